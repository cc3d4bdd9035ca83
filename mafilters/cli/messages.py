"""Tell the user, in the command line's spelling."""

import ast
import re
import sys

from mafilters._checks import printable
from mafilters.cli.options import OWN_OPTIONS
from mafilters.office.files.options import Options

_OF_SMOOTH = [
    "length",
    "period",
    "method",
    "log",
    "robust",
    "fill",
    "level",
    "outliers",
    "level_shifts",
    "breaks",
]
_NAMES = "|".join([*OWN_OPTIONS, *_OF_SMOOTH, *Options.__dataclass_fields__])
_TEXT = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""  # as Python writes it
_VALUE = rf"True\b|False\b|{_TEXT}|\[{_TEXT}(?:, {_TEXT})*\]|\d+(?=, (?:{_NAMES})=)"
# A series' name between backticks is matched first, so that it is left as it is.
_OPTION = re.compile(
    rf"`[^`]*`|(?<![\w`'])(?P<name>{_NAMES})=(?:(?P<value>{_VALUE})(?:,(?= (?:{_NAMES})=))?)?"
)


def in_flags(message: str) -> str:
    """Respell the library's ``name=value`` as the command line's ``--name value``."""
    return _OPTION.sub(_as_flag, message)


def _as_flag(found: re.Match[str]) -> str:
    if found["name"] is None:
        return found[0]
    name = found["name"].replace("_", "-")
    if found["value"] is None:
        return f"--{name} "
    value = ast.literal_eval(found["value"])
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    return " ".join(
        _with_value(name, one) for one in (value if isinstance(value, list) else [value])
    )


def _with_value(name: str, value: str | int) -> str:
    text = repr(value)
    # Windows keeps words together only in double quotes, inside which other shells expand $ and `.
    if " " in str(value) and not re.search(r'["$`\\!]', text):
        text = f'"{value}"'
    return f"--{name}={text}" if str(value).startswith("-") else f"--{name} {text}"


def say(message: str, *, respell: bool = True) -> None:
    """Print one line to standard error."""
    line = printable(in_flags(message) if respell else message)
    if sys.stderr.isatty():
        line = f"\r\x1b[K{line}"  # over any progress bar
    print(line, file=sys.stderr)
