"""Refuse a layout that would lose or misplace numbers, and offer the options that read it."""

import re

import numpy as np

from mafilters._checks import Integers
from mafilters._messages import InputError, Message, Option
from mafilters.office.files.date_parser import (
    COULD_BE_A_VALUE,
    NOT_A_DATE,
    plain,
    read_date,
    read_dates,
    read_season,
)
from mafilters.office.files.number_parser import (
    are_numbers,
    distinct_sample,
    is_missing_mark,
    read_numbers,
)
from mafilters.office.files.series_names import CODE_HEADING, header_rows
from mafilters.office.files.time_axis import METADATA_HEADING, Axis, allowed_rows, are_years

_GROUP_HEADING = re.compile(
    r"series|region|geo|country|state|area|sector|group|sex|age|item|type|class"
)
_YEARLY_SUMMARY_HEADING = re.compile(r"ann|year|jahr|total|av[eg]|mean|moy|sum|half|^[hs][12]$|^$")
_A_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")


def refuse_undated_rows(axis: Axis, numeric: list[int]) -> None:
    """A row of numbers with a faulty date must not vanish as if it were a heading or a footer."""
    faulty = [row for row in rows_of_numbers(axis, numeric).tolist() if _needs_a_date(axis, row)]
    if not faulty:
        return
    hint = axis.offer_skip("correct it, or ", rows=faulty)
    if len(faulty) > max(len(axis.rows), 2):  # it is the dates that are misread
        counted = f"{axis.span()}, from {axis.dates['year'][0]}Q1"
        hint = Message(
            "most lines are like it; if each is the next month or quarter, name the first, as in ",
            Option("dates", counted),
        )
    raise InputError(
        f"{axis.place(faulty[0])} holds {axis.date_text(faulty[0])!r:.60} where a date should be",
        hint=hint,
    )


def rows_of_numbers(axis: Axis, columns: list[int]) -> Integers:
    """Return the undated rows that hold a number in one of the columns."""
    rows = _undated_rows(axis)
    return rows[are_numbers(axis.sheet.block(rows, columns)).any(axis=1)]


def _undated_rows(axis: Axis) -> Integers:
    """Return the rows that have no date, apart from those that the options leave out."""
    undated = allowed_rows(axis.sheet, axis.options)
    undated[axis.rows] = undated[axis.rows - axis.merged] = False
    return np.flatnonzero(undated)


def _needs_a_date(axis: Axis, row: int) -> bool:
    first, last = axis.top, axis.rows[-1]
    if first < row < last:
        return True
    label = axis.date_text(row)
    if row == last + 1 and axis.sheet.rows[row] == axis.sheet.rows[last] + 1:
        return _is_like_a_date(axis, label) or (not label and axis.sheet.delimiter != " ")
    return row == first - 1 and not axis.seasons and _is_like_a_date(axis, label)


def _is_like_a_date(axis: Axis, label: str) -> bool:
    if read_season(label):
        return True
    if len(label) >= 30 or "=" in label or not re.search(r"\d\d", label):
        return False
    return len(label) <= len(axis.date_text(axis.top)) + 4 or _A_YEAR.search(label) is not None


def refuse_short_rows(axis: Axis, columns: list[int], *, unfinished: int = 0) -> None:
    """Where spaces split the cells, a missing one shifts the rest.

    The last ``unfinished`` rows may be short, as the current year of a grid is.
    """
    if axis.sheet.delimiter != " " or len(columns) < 2:
        return
    rows, filled = axis.rows[: len(axis.rows) - unfinished], axis.sheet.filled
    short = rows[filled[rows, columns[0]] & ~filled[rows, columns[-1]]]
    if len(short):
        raise InputError(
            f"{axis.sheet.place(short[0], 0)} starts a line with too few values, and spaces cannot "
            "show which are absent",
            hint=axis.offer_skip("write NA for them, or ", rows=short),
        )


def refuse_other_tables(axis: Axis, numeric: list[int], others: dict[int, str]) -> None:
    """A second table, beside the first or under it, has its own dates or its own headings."""
    if not numeric:
        return
    if not axis.has_stated_columns:
        for column, heading in others.items():
            if numeric[0] < column < numeric[-1] and not METADATA_HEADING.search(heading):
                _refuse_table_beside(axis, column, numeric)
    if not axis.runs_across:
        _refuse_table_below(axis, numeric)


def _refuse_table_beside(axis: Axis, column: int, numeric: list[int]) -> None:
    sheet = axis.sheet
    sample = [read_date(cell) for cell in distinct_sample(axis.body(column))]
    clear = [date for date in sample if date and date.kind not in COULD_BE_A_VALUE]
    if len(clear) <= len(sample) / 2:
        return
    own = read_dates(axis.body(column))
    if (own["kind"] != NOT_A_DATE).mean() <= 0.5 or np.array_equal(own, axis.dates):
        return
    left = sheet.span(columns=[at for at in numeric if at < column])
    right = [at for at in numeric if at > column]
    # Keep the columns up to the first gap: a third table may follow it.
    right = right[: np.searchsorted(np.array(right) - np.arange(len(right)), right[0], "right")]
    offers = axis.offer(
        {"dates": axis.span(), "values": left},
        {"dates": sheet.span(columns=[column]), "values": sheet.span(columns=right)},
    )
    raise InputError(
        f"{sheet.place(axis.top, column)} starts other dates",
        hint=("to read one table at a time, ", offers),
    )


def _refuse_table_below(axis: Axis, numeric: list[int]) -> None:
    sheet, undated = axis.sheet, _undated_rows(axis)
    inside = undated[(undated > axis.top) & (undated < axis.rows[-1])].tolist()
    above = {tuple(sheet.cells[row, numeric]) for row in header_rows(axis) if inside}
    starts = []
    for row in inside:
        cells = tuple(sheet.cells[row, numeric])
        if cells not in above and not any(map(is_missing_mark, cells)):
            starts.append(row)
    if not starts:
        return
    resumed = axis.rows[axis.rows > starts[0]][0]
    second = range(resumed, next((row for row in starts if row > resumed), axis.rows[-1] + 1))
    tables = [{"values": sheet.span(rows=rows)} for rows in (range(axis.top, starts[0]), second)]
    hint = axis.offer_skip("to read the first, the second, or all as one, ", *tables, rows=starts)
    raise InputError(f"{sheet.place(starts[0], 0)} starts another table", hint=hint)


def refuse_irregular_grid(axis: Axis, numeric: list[int]) -> None:
    """Each column of numbers in a grid must be a season, or a summary of the year."""
    sheet = axis.sheet
    if max(axis.seasons) >= len(sheet.columns):
        raise InputError(
            f"the grid from {axis.place(axis.top)} on lacks a column", hint="save it as CSV"
        )
    heading = [""] * len(sheet.columns)
    if axis.season_row is not None:
        heading = sheet.cells[axis.season_row].tolist()
    unknown = [
        column
        for column in numeric
        if column > min(axis.seasons)
        and column not in axis.seasons
        and not _YEARLY_SUMMARY_HEADING.search(plain(heading[column]))
    ]
    if unknown:
        raise InputError(
            f"{sheet.place(axis.top, unknown[0])} is under {heading[unknown[0]]!r}, "
            "which is not a month or a quarter",
            hint=axis.offer_skip("correct the heading, or ", columns=unknown),
        )
    refuse_short_rows(axis, sorted(axis.seasons), unfinished=1)


def refuse_possible_periods(axis: Axis) -> None:
    """Beside years or above them, 1, 2, 3, 4 may be quarters, or the codes of four series."""
    if axis.is_split or not are_years(axis) or axis.options.names:
        return
    span, year = axis.sheet.span, axis.columns[0]
    above = axis.sheet.cells[axis.top - 1, year + 1 :].tolist() if axis.top else []
    if [cell for cell in above if cell.isdecimal()] == ["1", "2", "3", "4"]:
        _refuse_periods(axis, span(rows=[axis.top - 1]), span(rows=[axis.top - 1], columns=[year]))
    width = len(axis.sheet.columns) - year - 1
    if width == 12 and not header_rows(axis):
        offers = axis.offer({"dates": f"{axis.span()}, months"}, {"dates": axis.span()})
        raise InputError(
            "the twelve columns beside the years may be months, or series", hint=offers
        )
    for column in (year - 1, year + 1):
        if 0 <= column < len(axis.sheet.columns) and _counts_through_each_year(axis, column):
            _refuse_periods(axis, span(columns=[column]), span(columns=[year, column]))


def _counts_through_each_year(axis: Axis, column: int) -> bool:
    heading = "".join(axis.headings(column)[-1:])
    names_series = CODE_HEADING.fullmatch(heading) or _GROUP_HEADING.search(heading)
    if names_series or not axis.has_repeated_dates:
        return False
    numbers = read_numbers(axis.body(column))[0]
    by_ones = (np.abs(np.diff(numbers)) == 1) & (np.diff(axis.dates["year"]) == 0)
    cycles = (set(range(1, per_year + 1)) for per_year in (2, 4, 12))
    return set(numbers.tolist()) in cycles and bool(by_ones.mean() > 0.4)


def _refuse_periods(axis: Axis, line: str, with_years: str) -> None:
    offers = axis.offer({"dates": with_years}, {"dates": axis.span(), "names": line})
    raise InputError(
        f"the numbers in {line} may be parts of the year, or the codes of several series",
        hint=offers,
    )
