"""Read a specification, check what can be checked without the data, and write in its language."""

import codecs
import datetime
import inspect
import json
import math
import numbers
import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mafilters._checks import probability, suggestion
from mafilters._messages import InputError, Message, Option, Part, message_of
from mafilters.office.files.read_options import Options, checked_options
from mafilters.smoothing.catalogue import METHODS
from mafilters.smoothing.smooth import smooth

FORMAT = 1
AUTOMATIC = "auto"  # lets a series have X-11's length where the defaults fix one
_TABLES = ("read", "defaults", "series")
_TEXTS = ("title", "source")
_TOP_KEYS = ("format", "level", *_TEXTS, *_TABLES)
_OF_METHODS = sorted({option for method in METHODS.values() for option in method.options})
_OF_SMOOTH = [
    name
    for name, parameter in inspect.signature(smooth).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY
]
DEFAULT_KEYS = (*_OF_SMOOTH, "start", "units", "rebased", *_OF_METHODS)


@dataclass(frozen=True)
class SeriesSpecification:
    """What a specification says about one series, with the defaults filled in."""

    settings: dict[str, Any]  # start, and the arguments of smooth, as they were written
    units: str | None
    parts: dict[str, float]  # the series that it is the sum of, with their weights
    rebased: list[Any]  # releases whose revisions of the data will not recur


@dataclass(frozen=True)
class Specification:
    name: str  # of its file, for messages
    text: str
    title: str | None
    source: str | None
    level: float
    read: dict[str, Any]
    defaults: dict[str, Any]
    series: dict[str, dict[str, Any]]  # empty stands for every series in the data

    def of_series(self, name: str) -> SeriesSpecification:
        own = self.series.get(name, {})
        settings = self._inherited(own.get("method")) | own
        parts = settings.pop("sum_of", {})
        rebased = settings.pop("rebased", [])
        units = settings.pop("units", None)
        return SeriesSpecification(
            settings,
            units=units,
            parts=dict.fromkeys(parts, 1.0) if isinstance(parts, list) else parts,
            rebased=rebased if isinstance(rebased, list) else [rebased],
        )

    def _inherited(self, method: Any) -> dict[str, Any]:
        """A series with a method of its own takes only those default options that it knows."""
        chosen = METHODS.get(str(method).lower())
        foreign = set(_OF_METHODS) - set(chosen.options) if chosen else set()
        return {key: value for key, value in self.defaults.items() if key not in foreign}


def read_specification(content: bytes, name: str) -> Specification:
    text = _decoded(content, name)
    try:
        found = _json_safe(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{name} is not valid TOML: {error}",
            hint='text and dates go in quotes, as in start = "2012-01", and true and false in '
            "small letters",
        ) from None
    refuse(name, list(_format_faults(found)))
    refuse(name, list(_top_faults(found)))
    specification = Specification(
        name,
        text,
        title=found.get("title"),
        source=found.get("source"),
        level=found.get("level", 0.95),
        read=found.get("read", {}),
        defaults=found.get("defaults", {}),
        series=found.get("series", {}),
    )
    refuse(name, list(_table_faults(specification)))
    return specification


def _decoded(content: bytes, name: str) -> str:
    """Windows' editors start a file with a byte order mark, and PowerShell writes UTF-16."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name} is not in UTF-8 (see line {line})", hint="save it as UTF-8"
        ) from None


def _json_safe(value: Any) -> Any:
    """Turn TOML's dates and infinities into text, so that the settings can be kept as JSON."""
    if isinstance(value, dict):
        return {key: _json_safe(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_json_safe(inner) for inner in value]
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _format_faults(found: dict[str, Any]) -> Iterator[str]:
    if "format" not in found:
        yield from _unknown("at the top", found, _TOP_KEYS)
        yield f"the key 'format' is missing; make the first line: format = {FORMAT}"
    elif type(found["format"]) is not int or found["format"] != FORMAT:
        yield (
            f"format = {found['format']!r} is unknown; this version of mafilters reads "
            f"format = {FORMAT}"
        )


def _top_faults(found: dict[str, Any]) -> Iterator[Part]:
    yield from _unknown("at the top", found, _TOP_KEYS)
    for key in _TEXTS:
        if not isinstance(found.get(key, ""), str):
            yield f"{key} = {found[key]!r} is not text; put it in quotes"
    for key in _TABLES:
        if not isinstance(found.get(key, {}), dict):
            example = heading("NAME") if key == "series" else f"[{key}]"
            yield f"{key} is not a table; start it with the line {example}"
    try:
        probability("level", found.get("level", 0.95))
    except ValueError as error:
        yield message_of(error)


def _table_faults(specification: Specification) -> Iterator[Part]:
    yield from _read_faults(specification.read)
    yield from _unknown("[defaults]", specification.defaults, DEFAULT_KEYS)
    yield from _value_faults("[defaults]", specification.defaults)
    for name, table in specification.series.items():
        if isinstance(table, dict):
            yield from _unknown(heading(name), table, (*DEFAULT_KEYS, "sum_of"))
            yield from _value_faults(heading(name), table)
        else:
            yield f"[series] has the key {name!r}; start each series with {heading('NAME')}"


def _read_faults(options: dict[str, Any]) -> Iterator[Part]:
    yield from _unknown("[read]", options, Options.__dataclass_fields__)
    for key in options.keys() & Options.__dataclass_fields__:
        try:
            checked_options(**{key: options[key]})
        except ValueError as error:
            yield Message("[read]: ", message_of(error))


def _unknown(place: str, table: dict[str, Any], valid: Iterable[str]) -> Iterator[str]:
    valid = list(valid)
    for key in table:
        if key not in valid:
            yield f"{place}: the key {key!r} is unknown{_hint(key, table[key], valid)}"


def _hint(key: str, value: Any, valid: list[str]) -> str:
    homes = {
        "at the top, before any table": _TOP_KEYS,
        "under [defaults], or under a series": DEFAULT_KEYS,
        "under [read]": Options.__dataclass_fields__,
        "under the series that is the total": ("sum_of",),
    }
    for home, keys in homes.items():
        if key in keys:
            return f" here; it belongs {home}"
    nearest = suggestion(key, valid)
    if isinstance(value, dict) and "sum_of" in valid:
        return f"{nearest}; a name with a dot in it goes in quotes, as in {heading('A.' + key)}"
    if nearest:
        return nearest
    if isinstance(value, dict) and "series" in valid:
        return f"; if it is a series, write {heading(key)}"
    return f"; choose from {', '.join(name for name in valid if name not in _OF_METHODS)}"


def _value_faults(place: str, table: dict[str, Any]) -> Iterator[str]:
    """Check the keys that ``smooth`` does not see."""
    if not isinstance(table.get("units", ""), str):
        yield f"{place}: units = {table['units']!r} is not text; put it in quotes"
    if "sum_of" in table and not _are_parts(table["sum_of"]):
        yield (
            f"{place}: sum_of = {table['sum_of']!r} does not name parts; list each once, as in "
            f"[{quoted('A')}, {quoted('B')}], or give weights, as in {{ A = 0.6, B = 0.4 }}"
        )


def _are_parts(parts: Any) -> bool:
    if isinstance(parts, dict):
        return bool(parts) and all(type(weight) in (int, float) for weight in parts.values())
    if isinstance(parts, list) and all(isinstance(name, str) for name in parts):
        return 0 < len(parts) == len(set(parts))
    return False


# Writing TOML, in a draft and in messages.


def quoted(text: str) -> str:
    """Write text as a TOML string. JSON escapes the same characters, except for DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def as_toml(value: Any, quote: Callable[[str], str] = quoted) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(as_toml(one, quote) for one in value)}]"
    if isinstance(value, dict):
        pairs = (f"{quote(key)} = {as_toml(one, quote)}" for key, one in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, numbers.Number):  # True and False too
        return str(value).lower()
    return quote(str(value))


def heading(name: str) -> str:
    return f"[series.{quoted(name)}]"


def in_toml(message: Message) -> str:
    """Write a message with its options as in a specification: ``log = true``."""
    return message.written(_as_key)


def _as_key(option: Option) -> str:
    def quote(text: str) -> str:
        """Python's quotes, as in the other messages, are TOML's too if nothing is escaped."""
        return quoted(text) if "\\" in repr(text) else repr(text)

    return option.name if option.value is ... else f"{option.name} = {as_toml(option.value, quote)}"


def refuse(source: str, faults: Sequence[Part]) -> None:
    """Raise one error with a line for each fault, so that one run shows them all."""
    if faults:
        lines = Message.join("\n", (Message(f"{source}: ", fault) for fault in faults))
        raise InputError(*(_as_key(part) if isinstance(part, Option) else part for part in lines))
