"""What the user says about a file, checked; and the options that a refusal offers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from mafilters._checks import choice, flag, integer, listed
from mafilters._messages import InputError, Message, Option
from mafilters.office.files.dates import MONTH, read_season
from mafilters.office.files.places import Places, places

FREQUENCIES = ("monthly", "quarterly", "half-yearly", "annual")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True)
class Options:
    """The options of ``read_series``, which explains them."""

    series: list[str] | None
    sheet: str | None
    encoding: str | None
    delimiter: str | None
    dates: Places
    names: Places
    values: Places
    skip: Places
    frequency: str | None
    dayfirst: bool | None
    date_format: str | None
    fiscal_start: int | None
    fiscal_label: str | None
    fiscal_numbers: bool | None
    decimal: str | None
    dash: str | None
    missing: list[str]
    flags: list[str]
    minus: list[str]


def checked_options(**given: Any) -> Options:
    """Check each option. One that is absent or None is left to be inferred."""
    options: dict[str, Any] = dict.fromkeys(Options.__dataclass_fields__)
    checks: dict[str, Callable[[Any], Any]] = {
        "series": lambda value: [str(name) for name in listed(value)],
        "delimiter": _delimiter,
        "frequency": lambda value: choice("frequency", value, FREQUENCIES),
        "dayfirst": lambda value: flag("dayfirst", value),
        "fiscal_start": _month,
        "fiscal_label": lambda value: choice("fiscal_label", value, ("start", "end")),
        "fiscal_numbers": lambda value: flag("fiscal_numbers", value),
        "decimal": lambda value: choice("decimal", value, (".", ",")),
        "dash": lambda value: choice("dash", value, ("zero", "missing")),
    }
    for name, value in given.items():
        choice("option", name, options)
        if value is not None:
            options[name] = checks.get(name, str)(value)
    for name in ("dates", "names", "values", "skip"):
        options[name] = places(name, given.get(name))
    for name in ("missing", "flags", "minus"):
        marks = given.get(name)
        options[name] = [] if marks is None else [str(mark) for mark in listed(marks)]
    return Options(**options)


def _delimiter(value: Any) -> str:
    delimiter = _DELIMITER_NAMES.get(str(value), str(value))
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(
            Option("delimiter", value),
            " cannot split cells",
            hint="use one character, 'tab' or 'space'",
        )
    return delimiter


def _month(value: Any) -> int:
    """Take a month's number or its name."""
    if isinstance(value, str):
        season = read_season(value)
        if season and season.kind == MONTH:
            return season.part
        value = int(value) if value.isdecimal() else value
    return integer("fiscal_start", value, least=1, most=12)


def give(*alternatives: Mapping[str, Any]) -> Message:
    """Write the end of a refusal: sets of options, any one of which lets the reading go on.

    The options of one set have the part ``", "`` between them, where a shell needs a space.
    """
    sets = [
        Message.join(", ", (Option(name, _alone(value)) for name, value in options.items()))
        for options in alternatives
    ]
    several = any(len(options) > 1 for options in alternatives)
    return Message("give ", Message.join("; or " if several else " or ", sets))


def _alone(value: Any) -> Any:
    return value[0] if isinstance(value, list) and len(value) == 1 else value
