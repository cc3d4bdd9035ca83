"""Tell from its cells and its heading what a column of the body holds."""

import re

import numpy as np
import pandas as pd

from mafilters.office.files.cells.sheet import Cells
from mafilters.office.files.dates import plain, read_date, read_season
from mafilters.office.files.layout import words
from mafilters.office.files.layout.axis import Axis
from mafilters.office.files.numbers import are_numbers, is_mark, read_number, read_numbers

_SAMPLED_ROWS = 8
_SAMPLED_CELLS = 200
_STATUS = re.compile(r"|[aeprb]|(final|def|prov|prel|revi|estim|normal)\w*\.?( value)?")
_FAULTY_NUMBER = re.compile(r"=.*|#[A-Z/0]+[!?]|[(<>~≈]\s*-?\d[\d.,]*\)?")


def distinct_sample(cells: Cells) -> list[str]:
    """Return a bounded sample of the distinct cells, without the marks for no value."""
    distinct = pd.unique(cells)
    sample = distinct[:: len(distinct) // _SAMPLED_CELLS + 1]
    return [cell for cell in sample if not is_mark(cell)]


def holding_numbers(axis: Axis, columns: list[int]) -> list[int]:
    """Return the columns of numbers. A few rows settle most; the rest get a closer look."""
    rows = axis.rows[:: len(axis.rows) // _SAMPLED_ROWS + 1]
    settled = np.asarray(are_numbers(axis.sheet.block(rows, columns)).all(axis=0))
    return [
        column
        for column, is_numeric in zip(columns, settled.tolist(), strict=True)
        if is_numeric or (_is_numeric(axis.body(column)) and not _is_caption(axis, column))
    ]


def _is_numeric(cells: Cells) -> bool:
    """A few words among numbers are faults to report; a few numbers among words are labels."""
    sample = distinct_sample(cells)
    count = sum(1 for cell in sample if read_number(cell) or _FAULTY_NUMBER.fullmatch(cell))
    return count > len(sample) / 5


def _is_caption(axis: Axis, column: int) -> bool:
    """With dates across, a title or a footer set apart from the table may have a year in it."""
    if not axis.sheet.turned or len(axis.rows) < 4:
        return False
    lines, first = axis.sheet.columns, min(axis.columns)
    apart = column < first or lines[column] - lines[first] > column - first
    filled = [cell for cell in axis.body(column) if cell]
    return bool(apart and len(filled) == 1 and read_date(filled[0]))


def is_flag(cells: Cells, heading: str) -> bool:
    if words.FLAG.fullmatch(heading):
        return True
    return all(_STATUS.fullmatch(plain(cell)) for cell in pd.unique(cells))


def is_empty_series(axis: Axis, column: int, heading: str) -> bool:
    """A series with no value has marks such as "..", or at least a heading of its own."""
    cells = pd.unique(axis.body(column))
    if words.FLAG.fullmatch(heading) or not all(map(is_mark, cells)):
        return False
    if heading == "shock" and not any(cells):  # in a table that we wrote, it holds words or nothing
        return False
    return any(cells) or (heading != "" and not axis.sheet.turned and axis.sheet.delimiter != " ")


def is_about_time(cells: Cells) -> bool:
    sample = distinct_sample(cells)
    return all((read_season(cell) or read_date(cell)) and not read_number(cell) for cell in sample)


def is_in_blocks(cells: Cells) -> bool:
    """Say whether each of several labels has one unbroken run of two rows or more."""
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    lengths = np.diff(starts, append=len(cells))
    labels = set(cells[starts])
    return "" not in labels and 1 < len(starts) == len(labels) and bool(lengths.min() > 1)


def is_bookkeeping(axis: Axis, column: int, heading: str) -> bool:
    """A row counter ahead of the dates, or the year or the month said again beside them."""
    ahead = column < min(axis.columns, default=0)
    if not (ahead or words.TIME.fullmatch(heading) or words.FISCAL.search(heading)):
        return False
    numbers = read_numbers(axis.body(column))[0]
    steps = np.diff(numbers)
    if ahead and heading in words.COUNTER and numbers[0] in (0, 1) and (steps == 1).all():
        return True
    years, parts = axis.dates["year"], axis.dates["part"]
    if words.FISCAL.search(heading) and (np.abs(numbers - years) <= 1).all():
        return True
    restatements = (years, parts, (parts + 2) // 3, 100 * years + parts)
    said_again = any(np.array_equal(numbers, other) for other in restatements)
    return said_again and words.TIME.fullmatch(heading) is not None


def are_time_codes(axis: Axis, column: int) -> bool:
    """Codes such as 2018000101 start with the year of the date beside them."""
    first = axis.sheet.cells[axis.rows[0], column]
    if len(first) < 6 or not first.isdecimal():
        return False
    # Within one year a series may well stay near 2,018,000, so only a column ahead counts.
    if column > min(axis.columns, default=-1) and np.ptp(axis.dates["year"]) < 2:
        return False
    pairs = zip(axis.body(column), axis.dates["year"].tolist(), strict=True)
    return all(cell.isdecimal() and cell.startswith(str(year)) for cell, year in pairs)


def has_marks(cells: Cells) -> bool:
    return any(cell and is_mark(cell) for cell in pd.unique(cells))
