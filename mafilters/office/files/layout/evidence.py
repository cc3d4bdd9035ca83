"""How good a claim a line has to be the time axis."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mafilters.office.files import dates as kinds
from mafilters.office.files.dates import COULD_BE_A_VALUE, Dates
from mafilters.office.files.layout import words
from mafilters.office.files.layout.axis import Axis, are_years, is_fiscal
from mafilters.office.files.numbers import are_numbers

# An axis is as strong as its count of distinct dates, times one of these.
_NAMED = 1.1  # under a heading such as "date"
_CLEAR = 1.0
_PLAIN_NUMBERS = 0.6  # which could be observations that look like years
_ABOUT_THE_SERIES = 0.3  # such as the dates of releases
_UNORDERED_NUMBERS = 0.05
_NO_VALUES = 0.01  # beside them
_SAMPLED_ROWS = 200
_TIE = 0.95  # of the best strength
_MOST = 0.6  # the share of steps that must be even
_SERIAL_STEPS = ([28, 29, 30, 31], [89, 90, 91, 92], [365, 366])  # days in a month, and so on


@dataclass(frozen=True)
class Evidence:
    axis: Axis
    count: int  # of distinct dates
    weight: float

    @property
    def strength(self) -> float:
        return self.count * self.weight

    @property
    def sure(self) -> bool:
        """Whether these are the dates of something, beyond doubt."""
        return self.weight > _PLAIN_NUMBERS

    @property
    def has_series(self) -> bool:
        """A contents sheet mentions dates too, but they describe the series, or have no values."""
        return self.weight not in (_ABOUT_THE_SERIES, _NO_VALUES)

    @property
    def enough(self) -> bool:
        return self.count >= (2 if self.sure or self.weight == _NO_VALUES else 3)

    def explains_away(self, other: Evidence) -> bool:
        """Numbers that look like years are values, if likelier dates stand beside them."""
        if self.weight < _PLAIN_NUMBERS or self.axis.sheet.turned != other.axis.sheet.turned:
            return False
        if set(self.axis.columns[1:]) & set(other.axis.columns[1:]):  # the same months
            return self.weight > other.weight
        if self.weight == _NAMED > other.weight and _could_be_codes(other.axis):
            return not are_years(self.axis)
        weaker = not other.sure if self.sure else other.weight == _UNORDERED_NUMBERS
        return weaker and bool(np.isin(other.axis.rows, self.axis.rows).mean() > 0.5)

    def rivals(self, best: Evidence) -> bool:
        """Say whether this axis might be meant, although the other is stronger."""
        same_way = self.axis.sheet.turned == best.axis.sheet.turned
        if same_way and self.axis.columns[0] == best.axis.columns[0]:
            return False
        if self.strength >= _TIE * best.strength:
            return True
        if self.count < 4 or self.weight < min(_PLAIN_NUMBERS, best.weight):
            return False
        # Dates usually run down, so dates across do not simply overrule them.
        overruled = self.sure and best.axis.sheet.turned and not same_way and not self.axis.repeats
        return overruled or not best.sure


def evidence_for(axis: Axis) -> Evidence:
    count = int(axis.codes.max() + 1) * max(len(axis.seasons), 1)
    if not _has_values(axis):
        return Evidence(axis, count, _NO_VALUES)
    headings = axis.headings(axis.columns[0])
    alone = len(axis.columns) == 1 and not axis.seasons
    if alone and headings and words.ABOUT_THE_SERIES.search(headings[-1]):
        return Evidence(axis, count, _ABOUT_THE_SERIES)
    if is_fiscal(axis):  # a calendar year beside it is the better choice
        return Evidence(axis, count, _CLEAR)
    if axis.is_named():
        return Evidence(axis, count, _NAMED)
    if alone and not _could_be_values(axis.dates):
        return Evidence(axis, count, _CLEAR)
    if not _in_order(axis):
        return Evidence(axis, count, _UNORDERED_NUMBERS)
    return Evidence(axis, count, _PLAIN_NUMBERS if alone else _CLEAR)


def _has_values(axis: Axis) -> bool:
    rows = axis.rows[:: len(axis.rows) // _SAMPLED_ROWS + 1]
    return any(map(axis.has_numbers, rows))


def _could_be_values(dates: Dates) -> bool:
    """A clear date or two among many plain numbers is likely a date in a heading."""
    return bool(np.isin(dates["kind"], COULD_BE_A_VALUE).mean() >= 2 / 3)


def _could_be_codes(axis: Axis) -> bool:
    """Q101 may be the first quarter of 2001, but as well the name of a series."""
    return bool((axis.dates["year"] < 100).all()) and axis.label(axis.top).isalnum()


def _in_order(axis: Axis) -> bool:
    """From row to row, years stay or move by one step; observations wander."""
    if (axis.dates["kind"] == kinds.SERIAL).any() or len(axis.rows) < 2:
        return True
    steps = np.abs(np.diff(axis.dates["year"]))
    return bool((steps <= max(np.gcd.reduce(steps), 1)).mean() >= _MOST)


def behaves_like_dates(axis: Axis) -> bool:
    """Numbers that look like dates must also fill their column, and go in even steps."""
    if not _could_be_values(axis.dates):
        return True
    column = axis.columns[0]
    if axis.top and axis.label(axis.top - 1) == str(axis.dates["year"][0] - 1):
        return False  # a counter that passes 1499 on its way
    between = axis.sheet.cells[axis.top : axis.rows[-1] + 1, column]
    if len(between) > 1.1 * len(axis.rows) and are_numbers(between).sum() > 1.1 * len(axis.rows):
        return False
    steps = np.diff(np.unique(axis.dates["year"]))
    if (axis.dates["kind"] == kinds.SERIAL).any():
        usual = [*_SERIAL_STEPS, [1, 3], [7]] if axis.is_named() else _SERIAL_STEPS
        return len(steps) > 1 and any(np.isin(steps, sizes).mean() > 0.8 for sizes in usual)
    fractions = axis.dates["fraction"]
    if fractions.any() and not kinds.decimal_periods(fractions) and not axis.is_named():
        return False
    every_few_years = len(steps) > 2 and set(steps.tolist()) in ({2}, {5}, {10})
    return every_few_years or bool((steps == 1).sum() >= _MOST * len(steps))


def fills_the_year(periods: Dates, years: int) -> bool:
    """Over several years, months cover the year; M1, M2 and M3 alone are names of series."""
    months = periods["part"][periods["kind"] == kinds.MONTH]
    return bool(years <= 2 or not len(months) or np.ptp(months) >= 6)
