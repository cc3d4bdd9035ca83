"""Tell the user, in the command line's spelling."""

import re
import sys

from mafilters.cli.options import OWN_OPTIONS

_OTHERS = (
    "length period method log robust level outliers level_shifts breaks "
    "series sheet frequency dayfirst decimal dash missing encoding"
)
_KEYWORD = re.compile(
    rf"(?<![\w`'])({'|'.join([*OWN_OPTIONS, *_OTHERS.split()])})=(True\b|False\b)?"
)


def in_flags(message: str) -> str:
    """Respell the library's ``name=value`` as the command line's ``--name value``."""

    def as_flag(found: re.Match[str]) -> str:
        name = found[1].replace("_", "-")
        return {"True": f"--{name}", "False": f"--no-{name}"}.get(found[2], f"--{name} ")

    parts = re.split(r"(`[^`]*`)", message)  # a series' name is left as it is
    return "".join(part if part[:1] == "`" else _KEYWORD.sub(as_flag, part) for part in parts)


def say(message: str, *, respell: bool = True) -> None:
    """Print one line to standard error, with nothing in it that a terminal would act on."""
    line = "".join(
        c if c.isprintable() else " " for c in (in_flags(message) if respell else message)
    )
    print("\r\x1b[K" * sys.stderr.isatty() + line, file=sys.stderr)
