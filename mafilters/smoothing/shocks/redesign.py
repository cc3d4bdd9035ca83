"""Design a filter again, so that it works around gaps, outliers and level shifts."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from mafilters import design
from mafilters._checks import Flags, Integers
from mafilters.design.designed_set import DesignedSet
from mafilters.filters import FilterSet, MovingAverage

# Across a gap or a run of outliers, an estimate this much noisier than the data is left out.
MAX_VARIANCE_RATIO = 3.0
# No filter in use preserves more, and higher powers lose their digits.
_HIGHEST_DEGREE = 10
# Smaller biases, and smaller differences between seasons, are rounding errors.
_NO_BIAS = 1e-9
_NO_SEASON = 1e-8


class Disturbance(NamedTuple):
    """What a filter must work around, as offsets from the date that it estimates."""

    skips: tuple[int, ...]
    shifts: tuple[int, ...]
    fill: bool = False  # a noisy filter, or one of a lower degree, is better than none

    def constraints(self) -> design.Constraints:
        """A regressor in the fit is a constraint on the weights: they must cancel it."""
        constraints = design.skip(self.skips)
        for shift in self.shifts:
            constraints += design.cancel(partial(_other_side, shift))
        return constraints


def _other_side(shift: int, offsets: Integers) -> Flags:
    """A level shift belongs to the trend, so the date estimated keeps its own side's level."""
    return offsets < shift if shift <= 0 else offsets >= shift


def redesign(
    filters: FilterSet, period: int | None, future: int, disturbance: Disturbance
) -> MovingAverage | None:
    """Return the filter that stands in for ``filters[future]``, or None if none is usable."""
    original = filters[future]
    extra = disturbance.constraints()
    try:
        if isinstance(filters, DesignedSet):
            average = filters.redesigned(future, extra)
        else:
            average = _nearest(original, extra, period, _degree_preserved(original))
    except design.DesignError:
        return _of_lower_degree(original, extra, period) if disturbance.fill else None
    limit = MAX_VARIANCE_RATIO * max(original.variance_ratio, 1)
    too_noisy = disturbance.skips and average.variance_ratio > limit
    return None if too_noisy and not disturbance.fill else average


def _of_lower_degree(
    original: MovingAverage, extra: design.Constraints, period: int | None
) -> MovingAverage | None:
    """Preserve the highest degree that the observations allow.

    Even a constant needs one observation at the date's own level. Seasons are always cancelled,
    since an estimate that held one would not be a trend.
    """
    for degree in range(_degree_preserved(original), -1, -1):
        with suppress(design.DesignError):
            return _nearest(original, extra, period, degree)
    return None


def _nearest(
    original: MovingAverage, extra: design.Constraints, period: int | None, degree: int
) -> MovingAverage:
    """With no problem to solve again, stay close, and treat trends and seasons alike."""
    kept = design.preserve(degree, like=original)
    if period and cancels_seasonality(original, period):
        kept += design.cancel_seasonality(period)
    return design.solve(
        design.revision(original),
        subject_to=kept + extra,
        past=original.past,
        future=original.future,
    )


def _degree_preserved(average: MovingAverage) -> int:
    """Return the highest degree that passes unchanged, counting straight lines in any case."""
    reach = max(average.past, average.future, 1)
    highest = min(len(average) - 1, _HIGHEST_DEGREE)
    for power in range(2, highest + 1):
        if abs(average.bias(power)) >= _NO_BIAS * reach**power:
            return power - 1
    return highest


def cancels_seasonality(average: MovingAverage, period: int | None) -> bool:
    """A filter cancels a fixed seasonal pattern if it gives every season the same weight."""
    if period is None or period < 2:
        return False
    seasons = average.offsets % period
    totals = np.bincount(seasons, average.weights, minlength=period)
    return bool(np.ptp(totals) < _NO_SEASON)
