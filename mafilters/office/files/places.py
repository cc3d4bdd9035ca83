"""Rows and columns, as a user names them: "rows 2-9, column 4", or a column's heading."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from mafilters._checks import Flags, Integers, listed
from mafilters._messages import InputError, Option

if TYPE_CHECKING:
    from mafilters.office.files.cells.sheet import Sheet

_RANGE = r"\d{1,9}(?: ?- ?\d{0,9})?"
_LINES = re.compile(rf"(row|column)s? ?({_RANGE}(?:(?:, ?| and ){_RANGE})*)", re.IGNORECASE)
_COUNTING = re.compile(r"(?:^|, ?)(?:from (.+)|(months|quarters))$")
_NO_END = 10**9
_HEADER_ROWS = 100  # how far down a heading is looked for


@dataclass(frozen=True)
class Places:
    """The value of one option, such as ``dates`` or ``skip``."""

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

    def on(self, sheet: Sheet) -> tuple[Flags, Flags]:
        """Flag the rows and the columns of a sheet that are named."""
        if sheet.turned:
            columns, rows = self.on(sheet.transposed())
            return rows, columns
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
        return rows, columns

    def _column_under(self, heading: str, sheet: Sheet) -> int:
        for cells in sheet.cells[:_HEADER_ROWS]:
            folded = [cell.lower() for cell in cells]
            if heading.lower() in folded:
                return folded.index(heading.lower())
        raise InputError(
            Option(self.option, heading),
            " is not a heading in the file",
            hint="give one that is, or a place such as 'column 2', 'columns 2-5' or 'row 1'",
        )


def places(option: str, value: Any) -> Places:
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
