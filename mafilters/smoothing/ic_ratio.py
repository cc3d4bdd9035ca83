"""Measure the I/C ratio: the mean change of the irregular over that of the trend.

A replay needs each measure as it stood at every date. So the functions take ``counts``, a range
of numbers of rows, and return a row for each: the measure on that many first rows. By default
there is one count, the whole segment.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.methods.henderson import henderson
from mafilters.smoothing.segment import Segment

# X-11's usual length, for monthly and for quarterly data.
USUAL_LENGTH = {12: 13, 4: 5}
IDENTITY = MovingAverage([1.0])
# Changes below this share of a series' level are rounding errors.
_ROUNDING = 1e-13
# Every ratio that decides something is a whole number of sixths: 1 and 3.5, and a third of each.
_SIXTHS = 6
# The least and the most by which rounding is taken to have moved a ratio.
_DOUBT = (1e-9, 1e-3)


@lru_cache(maxsize=8)
def pilot(period: int | None, length: int) -> MovingAverage:
    """Return the filter that splits trend from irregular: X-11's, or else one of ``length``."""
    return henderson(USUAL_LENGTH.get(period or 0, length))


def change_over(span: int) -> MovingAverage:
    weights = np.zeros(span + 1)
    weights[0] = -1
    weights[-1] = 1
    return MovingAverage(weights, past=span)


def measured_ratio(
    segment: Segment, trend: MovingAverage, counts: range | None = None, *, span: int = 1
) -> Floats:
    """Return the ratio of the changes over ``span`` periods; NaN if too short, or flat."""
    irregular_change, trend_change = _changes(trend, span)
    irregular_size = running_mean(segment, irregular_change, np.abs, counts)
    trend_size = running_mean(segment, trend_change, np.abs, counts)
    rounding = _ROUNDING * np.abs(segment.values[0])
    moves = np.maximum(irregular_size, trend_size) > rounding
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(moves, irregular_size / trend_size, np.nan)
        # A flat series whose newest value moves has a ratio of exactly 1. Restore such a ratio,
        # or rounding, and so the units, would decide on which side of a limit it falls.
        exact = np.round(_SIXTHS * ratio) / _SIXTHS
        doubt = np.clip(rounding / trend_size, *_DOUBT)
        return np.where((exact > 0) & (np.abs(ratio - exact) <= doubt), exact, ratio)


@lru_cache(maxsize=64)
def _changes(trend: MovingAverage, span: int) -> tuple[MovingAverage, MovingAverage]:
    """Return the filters that give the change of the irregular, and that of the trend."""
    change = change_over(span)
    return change * (IDENTITY - trend), change * trend


def running_mean(
    segment: Segment, average: MovingAverage, size: np.ufunc, counts: range | None = None
) -> Floats:
    """Return the mean size of a filter's output. ``size`` is ``np.abs`` or ``np.square``.

    Disturbed windows are left out; with none left the mean is NaN.
    """
    dates = segment.full_windows(average)
    usable = ~segment.disturbed(average, dates)
    sizes = segment.apply(average, dates)
    size(sizes, out=sizes)
    sizes[~usable] = 0

    if counts is None:
        counts = range(len(segment), len(segment) + 1)
    # So many windows fit in each count of rows.
    windows = range(counts.start - len(average) + 1, counts.stop - len(average) + 1)
    totals = _sums_of_first(sizes, windows)
    used = _sums_of_first(usable, windows)
    totals /= np.where(used > 0, used, np.nan)[:, None]
    return totals


def _sums_of_first(terms: NDArray[Any], counts: range) -> Floats:
    """Return the sum of the first ``count`` terms, for each count; zero if it is not positive."""
    sums = np.zeros_like(terms, dtype=np.float64, shape=(len(counts), *terms.shape[1:]))
    positive = range(max(counts.start, 1), counts.stop)
    if positive:
        # The first sum is taken whole, and each later one adds a term.
        running = sums[-len(positive) :]
        running[0] = terms[: positive[0]].sum(axis=0)
        running[1:] = terms[positive[0] : positive[-1]]
        np.cumsum(running, axis=0, out=running)
    return sums
