"""Turn a table of cells into floats: the decimal mark, dashes, and marks around numbers.

A series that cannot be read fails alone.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Flags, Floats
from mafilters._messages import Message
from mafilters.office.files.date_parser import read_date, read_season
from mafilters.office.files.number_parser import DASHES, is_missing_mark, read_number, read_numbers
from mafilters.office.files.read_options import Options, offer, offer_one_of
from mafilters.office.files.sheet import Cells, Sheet

_MOST_MARKS = 8  # offered in one refusal
_LONGEST_MARK = 60
_AROUND_A_NUMBER = re.compile(r"([^\d\s.,-]{0,3})\s*-?\d[\d.,\s]*?\s*([^\d\s.,]{0,3})")
_DIGIT = re.compile(r"\d")
_MINUS_SIGNS = {"(", "△", "▲", "-"}
_MULTIPLIERS = {"k", "m", "mn", "bn"}


class CellError(ValueError):
    """Some cells of a series cannot be read. ``hint`` is None if they can only be skipped."""

    def __init__(self, rows: Flags, problem: str, hint: Message | None = None) -> None:
        self.rows, self.problem, self.hint = rows, problem, hint


@dataclass
class Values:
    """The floats, the fault of each series that has one, and the conventions that were inferred."""

    table: Floats
    faults: dict[int, CellError] = field(default_factory=dict)
    notes: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class _Conventions:
    """What the user said, and what the file as a whole suggests."""

    options: Options
    delimiter: str
    decimal: str | None  # the only mark that any cell proves
    has_missing_marks: bool


def read_values(cells: Cells, stored: Floats | None, options: Options, delimiter: str) -> Values:
    """Read ``[date, series]``. Numbers that a workbook ``stored`` as such are not ambiguous."""
    point, comma = read_numbers(cells)
    if stored is not None:
        point = np.where(np.isnan(stored), point, stored)
        comma = np.where(np.isnan(stored), comma, stored)
    absent = _declared_missing(cells, point, options.missing)
    point[absent] = comma[absent] = np.nan
    not_numbers = np.isnan(point) & np.isnan(comma) & ~absent
    is_dash = _passing(cells, not_numbers, DASHES.__contains__)
    is_unread = not_numbers & ~_passing(cells, not_numbers, is_missing_mark)

    proven = {".": np.isnan(comma) & ~np.isnan(point), ",": np.isnan(point) & ~np.isnan(comma)}
    marks = [mark for mark, flags in proven.items() if flags.any()]
    has_missing_marks = bool((cells[not_numbers & ~is_dash & ~is_unread] != "").any())
    only_mark = marks[0] if len(marks) == 1 else None
    conventions = _Conventions(options, delimiter, only_mark, has_missing_marks)

    # Most series follow the file's one convention, and need no closer look.
    decimal = options.decimal or conventions.decimal
    values = Values((comma if decimal == "," else point).copy())
    ambiguous = ~np.isnan(point) & (point != comma) if decimal is None else False
    irregular = is_dash | is_unread | ambiguous | proven["." if decimal == "," else ","]
    for at in np.flatnonzero(irregular.any(axis=0)).tolist():
        try:
            _refuse_words(cells[:, at], is_unread[:, at], options)
            numbers = _with_one_mark(cells[:, at], point[:, at], comma[:, at], conventions)
            values.table[:, at] = _with_dashes(numbers, is_dash[:, at], conventions, values.notes)
        except CellError as error:
            values.table[:, at], values.faults[at] = np.nan, error
    if decimal == ",":
        values.notes.add("decimals follow a comma")
    elif decimal is None and not marks and delimiter != "," and np.any(ambiguous):
        row, at = np.argwhere(ambiguous)[0]
        values.notes.add(f"{str(cells[row, at])!r} is taken as {values.table[row, at]:g}")
    return values


def _passing(cells: Cells, among: Flags, test: Callable[[str], Any]) -> Flags:
    """Flag the cells that pass a test, which is put once to each distinct one."""
    codes, distinct = pd.factorize(cells[among])
    flags = np.zeros(cells.shape, dtype=bool)
    flags[among] = np.array([test(cell) for cell in distinct], dtype=bool)[codes]
    return flags


def _declared_missing(cells: Cells, point: Floats, marks: list[str]) -> Flags:
    absent = np.zeros(cells.shape, dtype=bool)
    for mark in marks:
        absent |= cells == mark
        if number := read_number(mark):  # -999 may also be written -999.0
            absent |= point == number.point
    return absent


def _refuse_words(cells: Cells, is_unread: Flags, options: Options) -> None:
    if not is_unread.any():
        return
    problem = f"holds {cells[is_unread][0]!r:.60}, which is not a number"
    marks = [*options.missing, *pd.unique(cells[is_unread])]
    few = len(marks) <= _MOST_MARKS and max(map(len, marks)) <= _LONGEST_MARK
    as_missing = [{"missing": marks}] if few else []
    hint = None
    if ways := options_for_marks(cells, options):
        hint = Message("to say what it means, ", offer(*ways, *as_missing))
    elif few:
        hint = Message("correct it, or if it means no value ", offer(*as_missing))
    raise CellError(is_unread, problem, hint)


def _with_one_mark(cells: Cells, point: Floats, comma: Floats, conventions: _Conventions) -> Floats:
    """Read a series with the decimal mark that the user gave, or that its cells show."""
    proofs = np.flatnonzero(np.isnan(point) != np.isnan(comma))
    if conventions.options.decimal:
        decimal = conventions.options.decimal
    elif len(proofs):
        decimal = "." if np.isnan(comma[proofs[0]]) else ","
    else:
        decimal = conventions.decimal or _likely_mark(cells, point, comma, conventions.delimiter)
    numbers, other = (point, comma) if decimal == "." else (comma, point)
    misfits = np.isnan(numbers) & ~np.isnan(other)
    if misfits.any():
        raise CellError(
            misfits, f"holds {cells[misfits][0]!r}, but the decimal mark here is {decimal!r}"
        )
    return numbers


def _likely_mark(cells: Cells, point: Floats, comma: Floats, delimiter: str) -> str:
    """Choose the decimal mark of a series whose every cell reads both ways, as 1.234 does."""
    ambiguous = ~np.isnan(point) & (point != comma)
    if not ambiguous.any():
        return "."
    first = cells[ambiguous][0]
    as_decimals = _largest_over_smallest(np.minimum(np.abs(point), np.abs(comma)))
    as_thousands = _largest_over_smallest(np.maximum(np.abs(point), np.abs(comma)))
    if as_thousands < 10 and as_decimals > 100:  # 987, then 1,012
        return "." if "," in first else ","
    # Semicolons go with decimal commas, and commas with decimal points.
    no_steadier_as_thousands = as_decimals <= 1.01 * as_thousands
    if "." in first and delimiter != ";" and (delimiter == "," or no_steadier_as_thousands):
        return "."
    raise CellError(
        ambiguous,
        f"holds {first!r}, and nothing says whether that mark is for decimals or thousands",
        offer_one_of("decimal", [".", ","]),
    )


def _largest_over_smallest(sizes: Floats) -> float:
    positive = sizes[sizes > 0]
    return float(positive.max() / positive.min())


def _with_dashes(
    numbers: Floats, is_dash: Flags, conventions: _Conventions, notes: set[str]
) -> Floats:
    """Some offices write a dash for zero, and others for no value."""
    if not is_dash.any():
        return numbers
    meaning = conventions.options.dash or _likely_dash(numbers[~np.isnan(numbers)], conventions)
    if meaning is None:
        raise CellError(
            is_dash,
            "holds a dash, which may mean zero or no value",
            offer_one_of("dash", ["zero", "missing"]),
        )
    notes.add(f"some dashes are taken as {meaning}")
    return np.where(is_dash, 0.0, numbers) if meaning == "zero" else numbers


def _likely_dash(known: Floats, conventions: _Conventions) -> str | None:
    """Return what a dash means among these values, or None if that cannot be told."""
    if not len(known):
        return "missing"
    if known.min() < 0 < known.max():  # zero is possible, and the file has another mark for none
        return "zero" if conventions.has_missing_marks else None
    stays_far_from_zero = np.abs(known).min() > np.abs(known).max() / 4
    return "missing" if stays_far_from_zero else None


def without_marks(sheet: Sheet, options: Options) -> Sheet:
    """Take the ``flags`` off numbers and dates, and turn the ``minus`` marks into signs."""
    if not options.flags and not options.minus:
        return sheet
    codes, distinct = pd.factorize(sheet.cells.ravel())
    bare = np.array([_without_mark(cell, options) for cell in distinct], dtype=object)
    return replace(sheet, cells=bare[codes].reshape(sheet.cells.shape))


def _without_mark(cell: str, options: Options) -> str:
    text = cell
    for flag in sorted(options.flags, key=len, reverse=True):
        text = text.removeprefix(flag).removesuffix(flag).strip()
    for mark in options.minus:
        unsigned = text.removeprefix(mark).removesuffix(")" if mark == "(" else mark).strip()
        if unsigned != text and read_number(f"-{unsigned}"):
            return f"-{unsigned}"
    return text if read_number(text) or read_date(text) or read_season(text) else cell


def options_for_marks(cells: Cells, options: Options) -> list[dict[str, Any]]:
    """Return the options, if there are any, that would make numbers of cells such as (5) or 5A."""
    filled = [cell for cell in pd.unique(cells) if not is_missing_mark(cell)]
    unread = {cell: _AROUND_A_NUMBER.fullmatch(cell) for cell in filled if not read_number(cell)}
    marks = sorted({mark for found in unread.values() if found for mark in found.groups() if mark})
    words = [cell for cell, found in unread.items() if not found and cell not in options.missing]
    if not 0 < len(marks) <= _MOST_MARKS or any(map(_DIGIT.search, words)) or words[_MOST_MARKS:]:
        return []
    # 50M beside 900K is on another scale, and so is 50M beside a plain 7.
    one_scale = len(marks) == 1 and len(unread) == len(filled)
    if _MULTIPLIERS.intersection(map(str.lower, marks)) and not one_scale:
        return []

    signs = [mark for mark in marks if mark in _MINUS_SIGNS]
    flags = [mark for mark in marks if mark not in {*_MINUS_SIGNS, ")"}]
    ways = [{"minus": signs, "flags": flags, "missing": words}]
    # Accountants put a negative figure in brackets, and some offices an uncertain one.
    if signs == ["("]:
        ways.append({"flags": marks, "missing": words})
    return [
        {name: getattr(options, name) + added for name, added in way.items() if added}
        for way in ways
    ]
