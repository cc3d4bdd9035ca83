"""Word messages for someone who is editing a specification."""

import json
import re
from collections.abc import Sequence
from typing import Any

from mafilters._checks import shortened
from mafilters.office.files.options import Options
from mafilters.smoothing.catalogue import METHODS

_NAMED = 5
_KEYS = {"method", "length", "log", "period", "robust", "fill", "level", "start", "rebased"}
_KEYS |= {"outliers", "level_shifts", "breaks", *Options.__dataclass_fields__}
_KEYS |= {option for method in METHODS.values() for option in method.options}
# A series' name between backticks is matched first, so that it is left as it is.
_OPTION = re.compile(rf"`[^`]*`|(?<![\w`'])(?P<key>{'|'.join(_KEYS)})=(?P<flag>True|False)?")


def in_toml(message: str) -> str:
    """Respell Python's ``log=True`` as a specification's ``log = true``."""

    def respelt(found: re.Match[str]) -> str:
        if found["key"] is None:
            return found[0]
        return f"{found['key']} = {(found['flag'] or '').lower()}"

    return _OPTION.sub(respelt, message)


def quoted(text: str) -> str:
    """Write text as a TOML string. JSON escapes the same characters, except for DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def as_toml(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, bool | int | float):
        return str(value).lower()
    return quoted(str(value))


def heading(name: str) -> str:
    return f"[series.{quoted(name)}]"


def some(items: Sequence[str]) -> str:
    return shortened(items[:_NAMED], len(items))


def some_series(names: Sequence[str]) -> str:
    return some([f"`{name}`" for name in names])


def in_backticks(names: Sequence[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def refuse(source: str, faults: Sequence[str]) -> None:
    """Raise one error for all the faults, so that one run shows them all."""
    if faults:
        raise ValueError("\n".join(f"{source}: {in_toml(fault)}" for fault in faults))
