"""The rows above the body that name its columns."""

import numpy as np

from mafilters.office.files.dates import plain, read_date
from mafilters.office.files.layout import words
from mafilters.office.files.layout.axis import HEADER_ROWS, Axis
from mafilters.office.files.numbers import read_number


def line(axis: Axis, row: int, columns: list[int], shift: int = 0) -> list[str]:
    """Return a row's cells over some columns. A rule such as "-----" counts as empty."""
    cells = [""] * shift + axis.sheet.written[row].tolist()
    return [cells[column] if cells[column].strip("-_=") else "" for column in columns]


def header_rows(axis: Axis) -> list[int]:
    """Return the rows that could name the columns."""
    sheet = axis.sheet
    rows: list[int] = []
    # Stated rows may start in the middle of a table, or in a second one: stop at earlier data.
    for row in np.flatnonzero(~axis.options.skip.on(sheet)[0][: axis.top])[::-1].tolist():
        if not _holds_data(axis, row):
            rows.append(row)
        elif rows:
            break
    rows = rows[:HEADER_ROWS][::-1]
    if sheet.delimiter == " " and not sheet.turned:
        return _one_word_to_a_column(axis, rows)
    return rows


def _holds_data(axis: Axis, row: int) -> bool:
    dated = any(map(read_date, line(axis, row, list(axis.columns))))
    return dated and axis.has_numbers(row)


def _one_word_to_a_column(axis: Axis, rows: list[int]) -> list[int]:
    """Where spaces split the cells, a row of another length is prose, or cannot be lined up."""
    counts = axis.sheet.filled.sum(axis=1)
    width = np.bincount(counts[axis.rows]).argmax()
    # R writes no heading over the first column.
    fitting = [row for row in rows if counts[row] == width] or [
        row for row in rows[-1:] if counts[row] == width - 1
    ]
    return fitting if fitting or width > len(axis.columns) + 1 else rows


def row_of_names_below(axis: Axis, numeric: list[int]) -> list[int]:
    """With dates across, the names may stand after the last date."""
    if not axis.sheet.turned or len(numeric) < 2:
        return []
    for row in range(axis.rows[-1] + 1, len(axis.sheet.rows)):
        names = {name for name in line(axis, row, numeric) if name and not read_number(name)}
        if len(names) == len(numeric):
            return [row]
    return []


def main_row(axis: Axis, rows: list[int], numeric: list[int]) -> int | None:
    """Return the row that best tells the columns of numbers apart."""
    if len(rows) < 2:
        return rows[0] if rows else None
    return max(rows, key=lambda row: _merit(axis, row, numeric))


def names_the_dates(axis: Axis, row: int) -> bool:
    return any(words.TIME.fullmatch(plain(cell)) for cell in line(axis, row, list(axis.columns)))


def _merit(axis: Axis, row: int, numeric: list[int]) -> tuple[bool, int, bool, bool, int]:
    """Each item settles what those before it leave tied."""
    names = [name for name in line(axis, row, numeric) if name]
    labelled = names_the_dates(axis, row)
    is_full_header = labelled and len(names) == len(numeric) and not any(map(read_date, names))
    distinct = {name for name in names if labelled or not (read_number(name) or read_date(name))}
    no_gap_below = axis.sheet.rows[axis.top] - axis.sheet.rows[row] == axis.top - row
    is_caption = "".join(line(axis, row, list(axis.columns))).endswith(":")
    return is_full_header, len(distinct), bool(no_gap_below), not is_caption, -row


def naming_rows(axis: Axis, rows: list[int], main: int, columns: list[int]) -> list[int]:
    """Return every row that varies over the columns, for when the main one is not enough."""
    varying = [row for row in rows if len(set(_spread(line(axis, row, columns)))) > 1]
    return varying or [main]


def joined(axis: Axis, rows: list[int], columns: list[int], shift: int = 0) -> list[str]:
    """Return the name that some rows give to each of the columns."""
    lines = []
    for row in rows:
        cells = line(axis, row, columns, shift)
        spread = _spread(cells)
        lines.append(spread if len(set(spread)) > 1 else cells)
    if not lines:
        return [""] * len(columns)
    return [", ".join(part for part in parts if part) for parts in zip(*lines, strict=True)]


def _spread(cells: list[str]) -> list[str]:
    """A heading over several columns is written in the first of them."""
    spread, last = [], ""
    for cell in cells:
        last = cell or last
        spread.append(last)
    return spread
