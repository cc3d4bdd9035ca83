"""Look for the time axis. A bounded sample picks a few lines, and only those are read whole."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from mafilters.office.files import dates as kinds
from mafilters.office.files.cells.sheet import Sheet
from mafilters.office.files.dates import COULD_BE_A_VALUE, read_date, read_period
from mafilters.office.files.layout import words
from mafilters.office.files.layout.axis import (
    HEADER_ROWS,
    Axis,
    are_years,
    one_column,
    opened,
    with_periods,
    with_seasons,
)
from mafilters.office.files.layout.evidence import (
    Evidence,
    behaves_like_dates,
    evidence_for,
    fills_the_year,
)
from mafilters.office.files.options import Options

_FIRST_LINES, _FEW_LINES = 100, 10  # the columns, and the rows, in which dates are looked for
_SAMPLED_CELLS = 24  # of each line
# Steps of the golden ratio spread evenly, and never fall in with a pattern of the rows.
_SAMPLED_PLACES = np.arange(_SAMPLED_CELLS) * 0.618034 % 1
_SHORTLIST = 4  # the lines read whole, down and across
_MOST_SEASONS = 17  # in a grid: months, quarters and the year


@dataclass(frozen=True)
class Found:
    """The likeliest axis, and any others that fit about as well."""

    best: Evidence
    rivals: list[Axis]


def find_axis(sheet: Sheet, options: Options) -> Found | None:
    found = _candidates(sheet, options)
    height, width = sheet.cells.shape
    most_across = width * min(height, _MOST_SEASONS)
    if not any(one.sure and one.count > 2 * most_across for one in found):
        found += _candidates(sheet.transposed(), options)
    found = [one for one in found if not any(other.explains_away(one) for other in found)]
    if not found:
        return None
    best = max(found, key=lambda one: one.strength)
    return Found(best, [one.axis for one in found if one.rivals(best)])


def _candidates(sheet: Sheet, options: Options) -> list[Evidence]:
    """Return the axes that could run down this sheet."""
    closed = options.skip.on(sheet)[1] | options.values.on(sheet)[1] | options.names.on(sheet)[1]
    filled = np.where(closed, 0, sheet.filled.sum(axis=0))
    # Lines of one cell are mostly titles, of which there may be any number.
    used, fuller = np.flatnonzero(filled).tolist(), np.flatnonzero(filled > 1).tolist()
    columns = sorted({*used[:_FEW_LINES], *fuller[:_FIRST_LINES], *fuller[-_FEW_LINES:]})
    promise = {at: rank for at in columns if (rank := _promise(sheet, options, at))}
    ranked = sorted(promise, key=promise.__getitem__, reverse=True)
    leftmost = list(promise)[:1]

    axes = []
    for column in sorted({*leftmost, *ranked[:_SHORTLIST]}):
        axis = one_column(sheet, options, column)
        if len(axis.rows) and behaves_like_dates(axis):
            axes.append(axis)
            if are_years(axis):
                joined = [*_with_period_columns(axis, columns), *_grids(axis)]
                axes += filter(_years_are_in_place, joined)
    found = (evidence_for(axis) for axis in map(opened, axes) if len(axis.rows))
    return [one for one in found if one.enough]


def _years_are_in_place(axis: Axis) -> bool:
    """With no heading, years stand ahead of their periods or next to them, and not in a footer."""
    first_period = min(axis.seasons or axis.columns[1:])
    return axis.columns[0] <= first_period + 1 or axis.is_named()


def sample_of(sheet: Sheet, column: int) -> list[str]:
    rows = np.flatnonzero(sheet.filled[:, column])
    if len(rows) > _SAMPLED_CELLS:
        rows = rows[(_SAMPLED_PLACES * len(rows)).astype(np.intp)]
    return list(sheet.cells[rows, column])


def _promise(sheet: Sheet, options: Options, column: int) -> tuple[bool, bool, int] | None:
    """Rank a column by a sample: clear dates first, then years, then other numbers like dates."""
    if options.date_format:
        return True, False, 0
    sample = sample_of(sheet, column)
    counts = Counter(date.kind for date in map(read_date, sample) if date)
    total = counts.total()
    if total < len(sample) / 8:
        return None
    top = sheet.cells[:HEADER_ROWS, column]
    headings = takewhile(lambda cell: not read_date(cell), top)
    named = any(words.TIME.fullmatch(kinds.plain(cell)) for cell in headings)
    clear = total - sum(counts[kind] for kind in COULD_BE_A_VALUE)
    has_years = counts[kinds.YEAR] + counts[kinds.SPAN] > 0
    if total < 2 and not has_years and not named:
        return None
    return clear >= 2 or named, has_years, total


def _with_period_columns(years: Axis, columns: list[int]) -> Iterator[Axis]:
    """Yield the years joined to each column that could hold months, quarters or the like."""
    year = years.columns[0]
    named = {column: words.period_kind(years.headings(column)) for column in columns}
    day = next((column for column, kind in named.items() if kind == kinds.DAY), None)
    distinct_years = years.codes.max() + 1
    for column, kind in named.items():
        headings = years.headings(column)
        if column in (year, day) or headings[-1:] == ["series"]:
            continue
        # Plain numbers are periods under a heading that says so, or unnamed beside the years.
        if column == year + 1 and not headings and len(years.rows) > 1.5 * distinct_years:
            kind = kinds.NUMBERED
        if kind is None and not _names_seasons(years.sheet, column):
            continue
        axis = with_periods(years, column, kind, day)
        if len(axis.rows) >= len(years.rows) / 2 and fills_the_year(axis.dates, distinct_years):
            yield axis


def _names_seasons(sheet: Sheet, column: int) -> bool:
    sample = sample_of(sheet, column)
    return sum(read_period(cell) is not None for cell in sample) >= len(sample) / 8


def _grids(years: Axis) -> Iterator[Axis]:
    """Yield the years joined to each row above them that names four seasons or more."""
    for row in range(max(years.top - HEADER_ROWS, 0), years.top):
        if years.sheet.filled[row].sum() < 4:
            continue
        grid = with_seasons(years, row)
        seasons = np.array(list(set(grid.seasons.values())), kinds.DATE_FIELDS)
        if len(seasons) >= 4 and fills_the_year(seasons, len(years.rows)):
            yield grid
