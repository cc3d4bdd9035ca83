"""Find the time axis when the user does not say where it is.

A bounded sample picks a few lines that may hold dates. Only those are read whole, and scored.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from mafilters.office.files import date_parser as kinds
from mafilters.office.files.date_parser import (
    COULD_BE_A_VALUE,
    DATE_FIELDS,
    Dates,
    decimal_periods,
    plain,
    read_date,
    read_period,
)
from mafilters.office.files.number_parser import are_numbers
from mafilters.office.files.read_options import Options
from mafilters.office.files.sheet import HEADER_ROWS, Sheet
from mafilters.office.files.time_axis import (
    METADATA_HEADING,
    TIME_HEADING,
    Axis,
    are_years,
    column_axis,
    is_fiscal,
    period_kind,
    with_periods,
    with_seasons,
    within_allowed_rows,
)

_FIRST_LINES, _FEW_LINES = 100, 10  # the columns, and the rows, in which dates are looked for
_SAMPLED_CELLS = 24  # of each line
# Steps of the golden ratio spread evenly, and never fall in with a pattern of the rows.
_SAMPLED_PLACES = np.arange(_SAMPLED_CELLS) * 0.618034 % 1
_SHORTLIST = 4  # the lines read whole, down and across
_MOST_SEASONS = 17  # in a grid: months, quarters and the year

# The score of a candidate is its count of distinct dates, times one of these weights.
_NAMED = 1.1  # under a heading such as "date"
_CLEAR = 1.0  # such as 2020-03, which can only be a date
_PLAIN_NUMBERS = 0.6  # which could be observations that look like years
_METADATA = 0.3  # such as the dates of releases
_UNORDERED_NUMBERS = 0.05  # plain numbers that wander, as observations do
_NO_VALUES = 0.01  # dates with no numbers beside them
_SAMPLED_ROWS = 200
_TIE = 0.95  # a score of this share of the best is as good
_EVEN_SHARE = 0.6  # the share of steps that must be even
_SERIAL_STEPS = ([28, 29, 30, 31], [89, 90, 91, 92], [365, 366])  # days in a month, and so on


@dataclass(frozen=True)
class Candidate:
    """A line that may be the time axis."""

    axis: Axis
    count: int  # of distinct dates
    weight: float

    @property
    def score(self) -> float:
        return self.count * self.weight

    @property
    def is_certain(self) -> bool:
        """Whether the cells are certainly dates, and not values that look like them."""
        return self.weight > _PLAIN_NUMBERS

    @property
    def has_series(self) -> bool:
        """False on a sheet of contents, whose dates describe the series or have no values."""
        return self.weight not in (_METADATA, _NO_VALUES)

    @property
    def has_enough_dates(self) -> bool:
        return self.count >= (2 if self.is_certain or self.weight == _NO_VALUES else 3)

    def rules_out(self, other: Candidate) -> bool:
        """Numbers that look like years are values, if likelier dates stand beside them."""
        if self.weight < _PLAIN_NUMBERS or self.axis.runs_across != other.axis.runs_across:
            return False
        if set(self.axis.columns[1:]) & set(other.axis.columns[1:]):  # the same months
            return self.weight > other.weight
        if self.weight == _NAMED > other.weight and _could_be_codes(other.axis):
            return not are_years(self.axis)
        weaker = not other.is_certain if self.is_certain else other.weight == _UNORDERED_NUMBERS
        return weaker and bool(np.isin(other.axis.rows, self.axis.rows).mean() > 0.5)

    def is_rival_of(self, best: Candidate) -> bool:
        """Say whether this axis might be meant, although the other scores more."""
        same_way = self.axis.runs_across == best.axis.runs_across
        if same_way and self.axis.columns[0] == best.axis.columns[0]:
            return False
        if self.score >= _TIE * best.score:
            return True
        if self.count < 4 or self.weight < min(_PLAIN_NUMBERS, best.weight):
            return False
        # Dates usually run down, so dates across do not simply overrule them.
        overruled = best.axis.runs_across and not same_way and not self.axis.has_repeated_dates
        return (self.is_certain and overruled) or not best.is_certain


def find_axes(sheet: Sheet, options: Options) -> list[Candidate]:
    """Return the likeliest axis, if there is one, and then any that fit about as well."""
    found = _candidates(sheet, options)
    height, width = sheet.cells.shape
    most_across = width * min(height, _MOST_SEASONS)
    # Many clear dates down the sheet spare us the search across it.
    if not any(one.is_certain and one.count > 2 * most_across for one in found):
        found += _candidates(sheet.transposed(), options)
    found = [one for one in found if not any(other.rules_out(one) for other in found)]
    if not found:
        return []
    best = max(found, key=lambda one: one.score)
    return [best, *(one for one in found if one.is_rival_of(best))]


def _candidates(sheet: Sheet, options: Options) -> list[Candidate]:
    """Return the axes that could run down this sheet."""
    stated = [places.on(sheet).columns for places in (options.skip, options.values, options.names)]
    filled = np.where(np.any(stated, axis=0), 0, sheet.filled.sum(axis=0))
    # Lines of one cell are mostly titles, of which there may be any number.
    used, fuller = np.flatnonzero(filled).tolist(), np.flatnonzero(filled > 1).tolist()
    columns = sorted({*used[:_FEW_LINES], *fuller[:_FIRST_LINES], *fuller[-_FEW_LINES:]})
    ranks = {at: rank for at in columns if (rank := _rank_by_sample(sheet, options, at))}
    ranked = sorted(ranks, key=ranks.__getitem__, reverse=True)
    leftmost = list(ranks)[:1]

    axes = []
    for column in sorted({*leftmost, *ranked[:_SHORTLIST]}):
        axis = column_axis(sheet, options, column)
        if len(axis.rows) and _behaves_like_dates(axis):
            axes.append(axis)
            if are_years(axis):
                joined = [*_with_period_columns(axis, columns), *_grids(axis)]
                axes += filter(_years_are_in_place, joined)
    found = (_weighed(axis) for axis in map(within_allowed_rows, axes) if len(axis.rows))
    return [one for one in found if one.has_enough_dates]


def _years_are_in_place(axis: Axis) -> bool:
    """With no heading, years stand ahead of their periods or next to them, and not in a footer."""
    first_period = min(axis.seasons or axis.columns[1:])
    return axis.columns[0] <= first_period + 1 or axis.has_time_heading()


def _sample(sheet: Sheet, column: int) -> list[str]:
    rows = np.flatnonzero(sheet.filled[:, column])
    if len(rows) > _SAMPLED_CELLS:
        rows = rows[(_SAMPLED_PLACES * len(rows)).astype(np.intp)]
    return list(sheet.cells[rows, column])


def _rank_by_sample(sheet: Sheet, options: Options, column: int) -> tuple[bool, bool, int] | None:
    """Rank a column by a sample: clear dates first, then years, then other numbers like dates."""
    if options.date_format:
        return True, False, 0
    sample = _sample(sheet, column)
    counts = Counter(date.kind for date in map(read_date, sample) if date)
    total = counts.total()
    if total < len(sample) / 8:
        return None
    top = sheet.cells[:HEADER_ROWS, column]
    headings = takewhile(lambda cell: not read_date(cell), top)
    named = any(TIME_HEADING.fullmatch(plain(cell)) for cell in headings)
    clear = total - sum(counts[kind] for kind in COULD_BE_A_VALUE)
    has_years = counts[kinds.YEAR] + counts[kinds.SPAN] > 0
    if total < 2 and not has_years and not named:
        return None
    return clear >= 2 or named, has_years, total


def _with_period_columns(years: Axis, columns: list[int]) -> Iterator[Axis]:
    """Yield the years joined to each column that could hold months, quarters or the like."""
    year = years.columns[0]
    named = {column: period_kind(years.headings(column)) for column in columns}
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
        if len(axis.rows) >= len(years.rows) / 2 and _fills_the_year(axis.dates, distinct_years):
            yield axis


def _names_seasons(sheet: Sheet, column: int) -> bool:
    sample = _sample(sheet, column)
    return sum(read_period(cell) is not None for cell in sample) >= len(sample) / 8


def _grids(years: Axis) -> Iterator[Axis]:
    """Yield the years joined to each row above them that names four seasons or more."""
    for row in range(max(years.top - HEADER_ROWS, 0), years.top):
        if years.sheet.filled[row].sum() < 4:
            continue
        grid = with_seasons(years, row)
        seasons = np.array(list(set(grid.seasons.values())), DATE_FIELDS)
        if len(seasons) >= 4 and _fills_the_year(seasons, len(years.rows)):
            yield grid


def _weighed(axis: Axis) -> Candidate:
    count = int(axis.codes.max() + 1) * max(len(axis.seasons), 1)
    if not any(map(axis.has_numbers, axis.rows[:: len(axis.rows) // _SAMPLED_ROWS + 1])):
        return Candidate(axis, count, _NO_VALUES)
    headings = axis.headings(axis.columns[0])
    if not axis.is_split and headings and METADATA_HEADING.search(headings[-1]):
        return Candidate(axis, count, _METADATA)
    if is_fiscal(axis):  # a calendar year beside it is the better choice
        return Candidate(axis, count, _CLEAR)
    if axis.has_time_heading():
        return Candidate(axis, count, _NAMED)
    if not axis.is_split and not _could_be_values(axis.dates):
        return Candidate(axis, count, _CLEAR)
    if not _in_order(axis):
        return Candidate(axis, count, _UNORDERED_NUMBERS)
    return Candidate(axis, count, _CLEAR if axis.is_split else _PLAIN_NUMBERS)


def _could_be_values(dates: Dates) -> bool:
    """A clear date or two among many plain numbers is likely a date in a heading."""
    return bool(np.isin(dates["kind"], COULD_BE_A_VALUE).mean() >= 2 / 3)


def _could_be_codes(axis: Axis) -> bool:
    """Q101 may be the first quarter of 2001, but as well the name of a series."""
    return bool((axis.dates["year"] < 100).all()) and axis.date_text(axis.top).isalnum()


def _in_order(axis: Axis) -> bool:
    """From row to row, years stay or move by one step; observations wander."""
    if (axis.dates["kind"] == kinds.SERIAL).any() or len(axis.rows) < 2:
        return True
    steps = np.abs(np.diff(axis.dates["year"]))
    return bool((steps <= max(np.gcd.reduce(steps), 1)).mean() >= _EVEN_SHARE)


def _behaves_like_dates(axis: Axis) -> bool:
    """Numbers that look like dates must also fill their column, and go in even steps."""
    if not _could_be_values(axis.dates):
        return True
    column = axis.columns[0]
    if axis.top and axis.date_text(axis.top - 1) == str(axis.dates["year"][0] - 1):
        return False  # a counter that passes 1499 on its way
    between = axis.sheet.cells[axis.top : axis.rows[-1] + 1, column]
    if len(between) > 1.1 * len(axis.rows) and are_numbers(between).sum() > 1.1 * len(axis.rows):
        return False
    steps = np.diff(np.unique(axis.dates["year"]))
    if (axis.dates["kind"] == kinds.SERIAL).any():
        usual = [*_SERIAL_STEPS, [1, 3], [7]] if axis.has_time_heading() else _SERIAL_STEPS
        return len(steps) > 1 and any(np.isin(steps, sizes).mean() > 0.8 for sizes in usual)
    fractions = axis.dates["fraction"]
    if fractions.any() and not decimal_periods(fractions) and not axis.has_time_heading():
        return False
    every_few_years = len(steps) > 2 and set(steps.tolist()) in ({2}, {5}, {10})
    return every_few_years or bool((steps == 1).sum() >= _EVEN_SHARE * len(steps))


def _fills_the_year(periods: Dates, years: int) -> bool:
    """Over several years, months cover the year; M1, M2 and M3 alone are names of series."""
    months = periods["part"][periods["kind"] == kinds.MONTH]
    return bool(years <= 2 or not len(months) or np.ptp(months) >= 6)
