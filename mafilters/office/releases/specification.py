"""Read a specification, and check what can be checked without the data."""

import codecs
import datetime
import inspect
import math
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mafilters._checks import probability, suggestion
from mafilters.office.files.options import Options, checked_options
from mafilters.office.releases.wording import heading, quoted, refuse
from mafilters.smoothing.catalogue import METHODS
from mafilters.smoothing.smooth import smooth

FORMAT = 1
_TABLES = ("read", "defaults", "series")
_TEXTS = ("title", "source")
_TOP_KEYS = ("format", "level", *_TEXTS, *_TABLES)
_OF_METHODS = sorted({option for method in METHODS.values() for option in method.options})
_OF_SMOOTH = [
    name
    for name, parameter in inspect.signature(smooth).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY
]
_USUAL_KEYS = (*_OF_SMOOTH, "start", "units", "rebased")
_DEFAULT_KEYS = (*_USUAL_KEYS, *_OF_METHODS)


@dataclass(frozen=True)
class Recipe:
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

    def recipe(self, name: str) -> Recipe:
        own = self.series.get(name, {})
        settings = self._inherited(own.get("method")) | own
        parts = settings.pop("sum_of", {})
        rebased = settings.pop("rebased", [])
        units = settings.pop("units", None)
        return Recipe(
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
        found = _plain(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f"{name} is not valid TOML: {error}; text and dates go in quotes, as in "
            'start = "2012-01", and true and false in small letters'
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
        raise ValueError(f"{name} is not in UTF-8 (see line {line}); save it as UTF-8") from None


def _plain(value: Any) -> Any:
    """Turn TOML's dates and infinities into text, so that the settings can be kept as JSON."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_plain(inner) for inner in value]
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


def _top_faults(found: dict[str, Any]) -> Iterator[str]:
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
        yield str(error)


def _table_faults(specification: Specification) -> Iterator[str]:
    yield from _read_faults(specification.read)
    yield from _unknown("[defaults]", specification.defaults, _DEFAULT_KEYS)
    yield from _value_faults("[defaults]", specification.defaults)
    for name, table in specification.series.items():
        if isinstance(table, dict):
            yield from _unknown(heading(name), table, (*_DEFAULT_KEYS, "sum_of"))
            yield from _value_faults(heading(name), table)
        else:
            yield f"[series] has the key {name!r}; start each series with {heading('NAME')}"


def _read_faults(options: dict[str, Any]) -> Iterator[str]:
    yield from _unknown("[read]", options, Options.__dataclass_fields__)
    for key in options.keys() & Options.__dataclass_fields__:
        try:
            checked_options(**{key: options[key]})
        except ValueError as error:
            yield f"[read]: {error}"


def _unknown(place: str, table: dict[str, Any], valid: Iterable[str]) -> Iterator[str]:
    valid = list(valid)
    for key in table:
        if key not in valid:
            yield f"{place}: the key {key!r} is unknown{_hint(key, table[key], valid)}"


def _hint(key: str, value: Any, valid: list[str]) -> str:
    homes = {
        "at the top, before any table": _TOP_KEYS,
        "under [defaults], or under a series": _DEFAULT_KEYS,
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
