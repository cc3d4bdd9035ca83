"""The options of ``read_series``: their checks, and how a refusal offers them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mafilters._checks import Flags, Integers, choice, flag, integer, listed
from mafilters._messages import InputError, Message, Option
from mafilters.office.files.date_parser import MONTH, read_season
from mafilters.office.files.sheet import HEADER_ROWS, Sheet

_FREQUENCIES = ("monthly", "quarterly", "half-yearly", "annual")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}

_RANGE = r"\d{1,9}(?: ?- ?\d{0,9})?"
_LINES = re.compile(rf"(row|column)s? ?({_RANGE}(?:(?:, ?| and ){_RANGE})*)", re.IGNORECASE)
_COUNTING = re.compile(r"(?:^|, ?)(?:from (.+)|(months|quarters))$")
_NO_END = 10**9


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
        "frequency": lambda value: choice("frequency", value, _FREQUENCIES),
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
        options[name] = _parse_places(name, given.get(name))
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


def offer(*alternatives: Mapping[str, Any]) -> Message:
    """Return the end of a refusal: sets of options, any one of which lets the reading go on.

    The options of one set have the part ``", "`` between them, where a shell needs a space.
    """
    sets = [
        Message.join(", ", (Option(name, _unwrapped(value)) for name, value in options.items()))
        for options in alternatives
    ]
    several = any(len(options) > 1 for options in alternatives)
    return Message("give ", Message.join("; or " if several else " or ", sets))


def offer_one_of(name: str, values: Iterable[Any]) -> Message:
    return offer(*({name: value} for value in values))


def _unwrapped(value: Any) -> Any:
    return value[0] if isinstance(value, list) and len(value) == 1 else value


class Selection(NamedTuple):
    """A flag for each row of a sheet, and one for each column."""

    rows: Flags
    columns: Flags


@dataclass(frozen=True)
class Places:
    """The rows and columns that an option names: "rows 2-9, column 4", or a column's heading."""

    option: str
    texts: tuple[str, ...] = ()  # as given
    rows: tuple[range, ...] = ()
    columns: tuple[range, ...] = ()
    headings: tuple[str, ...] = ()
    first_date: str | None = None  # from dates="from 2020-01"
    periods: str | None = None  # from dates="column 1, months"

    def __bool__(self) -> bool:
        return bool(self.texts)

    def row_numbers(self, last: int) -> list[int]:
        return [number for run in self.rows for number in range(run.start, min(run.stop, last + 1))]

    def plus(self, more: str) -> list[str]:
        """Return the value that names these places and some more."""
        return [*self.texts, more]

    def on(self, sheet: Sheet) -> Selection:
        """Flag the rows and the columns of a sheet that are named."""
        if sheet.is_transposed:
            in_file = self.on(sheet.transposed())
            return Selection(rows=in_file.columns, columns=in_file.rows)
        rows, columns = _within(sheet.rows, self.rows), _within(sheet.columns, self.columns)
        for heading in self.headings:
            columns[self._column_under(heading, sheet)] = True
        absent = (self.rows and not rows.any()) or (self.columns and not columns.any())
        if absent and self.option != "skip":
            whole = sheet.span(rows=range(len(rows)), columns=range(len(columns)))
            raise InputError(
                Option(self.option, ", ".join(self.texts)),
                " names nothing in the file",
                hint=f"choose from {whole or 'another file'}",
            )
        return Selection(rows, columns)

    def _column_under(self, heading: str, sheet: Sheet) -> int:
        for cells in sheet.cells[:HEADER_ROWS]:
            folded = [cell.lower() for cell in cells]
            if heading.lower() in folded:
                return folded.index(heading.lower())
        raise InputError(
            Option(self.option, heading),
            " is not a heading in the file",
            hint="give one that is, or a place such as 'column 2', 'columns 2-5' or 'row 1'",
        )


def _parse_places(option: str, value: Any) -> Places:
    texts = [] if value is None else listed(value)
    lines: dict[str, list[range]] = {"row": [], "column": []}
    headings, first_date, periods = [], None, None
    for text in texts:
        if not isinstance(text, str):
            raise InputError(
                Option(option, text),
                " could be a row or a column",
                hint="say which, as in 'column 2'",
            )
        rest = text.strip()
        if option == "dates" and (found := _COUNTING.search(rest)):
            rest, (first_date, periods) = rest[: found.start()], found.groups()
        if _LINES.sub("", rest).strip(", ") in ("", "none"):
            for noun, ranges in _LINES.findall(rest):
                lines[noun.lower()] += _ranges(ranges)
        else:
            headings.append(rest)
    rows, columns = tuple(lines["row"]), tuple(lines["column"])
    return Places(option, tuple(texts), rows, columns, tuple(headings), first_date, periods)


def _ranges(text: str) -> list[range]:
    """Read "2,4-6,9-", where the last range has no end."""
    ranges = []
    for part in re.findall(_RANGE, text):
        first, dash, last = part.replace(" ", "").partition("-")
        stop = int(last or _NO_END) if dash else int(first)
        ranges.append(range(int(first), stop + 1))
    return ranges


def _within(numbers: Integers, ranges: Iterable[range]) -> Flags:
    flags = np.zeros(len(numbers), dtype=bool)
    for run in ranges:
        first, stop = np.searchsorted(numbers, [run.start, run.stop])
        flags[first:stop] = True
    return flags
