"""Extreme values in X-11: weights from the irregular, and replacements for SI ratios."""

import numpy as np

from mafilters._checks import Flags, Floats
from mafilters.seasonal.layout import Layout

# The irregular's standard deviation is measured over so many years, for the year in their middle.
_YEARS = 5
# An extreme SI ratio is averaged with this many of full weight, from the same month of other years.
_NEIGHBOURS = 4
# A standard deviation below this share of the ratios is a rounding error.
_ROUNDING = 1e-13


def extreme_weights(irregular: Floats, layout: Layout, limits: tuple[float, float]) -> Floats:
    """Return 1 within the lower limit, 0 beyond the upper one, and a straight line in between.

    The limits count standard deviations, which are measured twice: the second time without the
    values that lay beyond the upper limit.
    """
    lower, upper = limits
    sizes = np.abs(irregular - layout.neutral)
    windows = _windows(len(sizes), layout)

    def in_deviations(judged: slice, measured: slice, set_aside: Flags) -> Floats:
        kept = ~set_aside[measured]
        squares = (sizes[measured] ** 2 * kept).sum(axis=0)
        deviation = np.sqrt(squares / np.maximum(kept.sum(axis=0), 1))
        return sizes[judged] / np.where(deviation > _ROUNDING * layout.neutral, deviation, np.inf)

    nothing = np.zeros(sizes.shape, dtype=bool)
    set_aside = np.vstack([in_deviations(*window, nothing) for window in windows]) > upper

    weights = np.empty_like(sizes)
    for judged, measured in windows:
        scores = in_deviations(judged, measured, set_aside)
        # A value that was set aside comes back if it now lies between the limits.
        set_aside[judged] &= (scores <= lower) | (scores > upper)
        weights[judged] = np.clip((upper - scores) / (upper - lower), 0, 1) * ~set_aside[judged]
    return weights


def _windows(count: int, layout: Layout) -> list[tuple[slice, slice]]:
    """List the rows of each calendar year, with the rows that measure its standard deviation.

    The first three years share the first five whole years, and any months before those. The last
    three years do likewise.
    """
    year, span, whole = layout.period, _YEARS * layout.period, layout.whole_years(count)
    # The first rows of the five-year spans. The first of them may lie before the series.
    starts = range(-layout.first_season, count - span + year, year)
    if len(whole) < span or len(starts) == 1:
        return [(slice(count), slice(count))]
    first = slice(starts[0] + 3 * year), slice(whole.start + span)
    middle = [(slice(row + 2 * year, row + 3 * year), slice(row, row + span)) for row in starts]
    last = slice(starts[-1] + 2 * year, count), slice(whole.stop - span, count)
    return [first, *middle[1:-1], last]


def replaced(si: Floats, weights: Floats, period: int) -> Floats:
    """Average each SI ratio that lacks full weight with the nearest that have it.

    Two come from earlier years and two from later ones, or more from one side if the other has too
    few. If its season has fewer than four, the plain mean of the season takes its place.
    """
    result = si.copy()
    for season in range(period):
        values, weight = si[season::period], weights[season::period]
        full = weight == 1
        years, series = np.nonzero(~full)
        # Each series' values of full weight, moved to the top in their order.
        packed = np.take_along_axis(values, np.argsort(~full, axis=0, kind="stable"), axis=0)
        earlier, total = full.cumsum(axis=0)[years, series], full.sum(axis=0)[series]
        first = np.clip(earlier - _NEIGHBOURS // 2, 0, total - _NEIGHBOURS)
        places = np.maximum(first + np.arange(_NEIGHBOURS)[:, None], 0)

        own = weight[years, series]
        average = (own * values[years, series] + packed[places, series].sum(axis=0)) / (
            own + _NEIGHBOURS
        )
        mean = values.mean(axis=0)[series]
        result[season::period][years, series] = np.where(total >= _NEIGHBOURS, average, mean)
    return result


def extreme_part(irregular: Floats, weights: Floats, layout: Layout) -> Floats:
    """Return what to take out of the series, so that each irregular keeps its weight's share."""
    kept = layout.neutral + weights * (irregular - layout.neutral)
    return np.where(weights < 1, layout.without(irregular, kept), layout.neutral)
