"""Find extreme values and pull them toward the trend, in the manner of X-11.

Extremes are set aside one at a time, the worst of each neighbourhood first, so that a large one
cannot drag the trend and get its neighbours blamed.

A step in the level leaves large irregulars on both of its sides, though no observation is wrong.
So does a run of extremes, and one at an end. Where the rule acts near such a shock, it starts
again, and there only the regression of ``search`` may find an extreme. The same holds
where a series mostly stands still, as a policy rate or a rounded figure does: the median irregular
is then near zero, and every move would look extreme beside it.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mafilters._checks import Flags, Floats
from mafilters.filters import MovingAverage
from mafilters.methods.proietti_luati import proietti_luati
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.outlier_regression import IMPULSE, MAD_TO_SIGMA
from mafilters.smoothing.shocks.search import CRITICAL, search
from mafilters.smoothing.smoother import Smoother

# An irregular keeps its full weight below the first number of standard deviations, and has none
# above the second. X-11's own 1.5 and 2.5 would touch one normal observation in eight.
FULL_WEIGHT, NO_WEIGHT = 3.0, 5.0
# A shorter filter follows an extreme so closely that it hides it.
_SHORTEST_DETECTOR = 7
# X-11's ratio for its usual monthly filter.
_DETECTOR_IC = 3.5
# The noise is measured over about ten years of months, since its size drifts.
_SCALE_WINDOW = 121
# In a series with almost no noise, the trend's own curvature is not an extreme. So the scale is at
# least this share of the median second difference. For white noise that is two thirds of sigma.
_CURVATURE_SHARE = 0.4
# Nor is a rounding error: the scale is at least this share of the level, and above zero.
_ROUNDING = 1e-9
_TINY = 1e-300
# A series mostly stands still where this percentile of its changes is nothing beside that one.
_SMALL_CHANGE, _LARGE_CHANGE = 40, 90
# "Nothing" is less than this share. For normal changes the share is a third.
_NOTHING = 0.08
# Keeps a divisor above zero where a filter only copies the observation.
_LEAST_VARIANCE = 1e-6


def correct_extremes(
    segments: list[Segment], shape: tuple[int, ...], length: int
) -> tuple[list[Segment], Floats]:
    """Return the corrected segments, and a table of the weight that each irregular kept."""
    length = max(length, _SHORTEST_DETECTOR)
    weights = np.ones(shape)
    corrected = []
    for segment in segments:
        values = segment.values.copy(order="K")
        observations = (~segment.skipped).sum()
        if observations > length:
            for place, series in enumerate(segment.each_series()):
                irregular, kept = _extremes(series.unfilled, _detector(length))
                values[:, place] -= (1 - kept) * irregular
                weights[series.cells] = kept[:, None]
        corrected.append(replace(segment, values=values))
    return corrected, weights


@lru_cache(maxsize=4)
def _detector(length: int) -> Smoother:
    """QL ends, whatever the method: the lag of a slower end would pass for an extreme."""
    return Smoother(proietti_luati(length, ends="QL", ic=_DETECTOR_IC), None)


def _extremes(series: Segment, detector: Smoother) -> tuple[Floats, Floats]:
    """Return the irregular and the weight of each extreme; elsewhere, zero and one."""
    nowhere = np.zeros(len(series), dtype=bool)
    irregular, kept = _worst_first(series, detector, known=nowhere, protected=nowhere)
    if (kept == 1).all():
        return irregular, kept

    still = _mostly_still(series)
    outliers, steps = _shocks(series, detector, still)
    near_a_step = _widened(steps, detector.half)
    near = still | near_a_step | _widened(_not_isolated(outliers, series), detector.half)
    in_doubt = near_a_step | (near & ~outliers)
    if (kept[in_doubt] == 1).all():
        return irregular, kept
    stepped = replace(series, shifts=series.shifts | steps)
    return _worst_first(stepped, detector, known=near & outliers, protected=near)


def _mostly_still(series: Segment) -> Flags:
    """Flag the dates around which the series hardly changes, except in occasional moves."""
    from scipy.ndimage import percentile_filter

    used = np.flatnonzero(~series.skipped)
    values = series.values[used, 0]
    changes = np.abs(np.diff(values))
    small = percentile_filter(changes, _SMALL_CHANGE, _SCALE_WINDOW)
    large = percentile_filter(changes, _LARGE_CHANGE, _SCALE_WINDOW)
    still = small <= _NOTHING * large + _ROUNDING * np.abs(values).max()
    return np.asarray(np.interp(np.arange(len(series)), used[1:], still) > 0)


def _shocks(series: Segment, detector: Smoother, still: Flags) -> tuple[Flags, Flags]:
    """Flag the outliers and the steps, down to the size at which an extreme loses weight."""
    outliers = np.zeros(len(series), dtype=bool)
    steps = np.zeros(len(series), dtype=bool)
    for suspect in search(series, detector, critical=FULL_WEIGHT):
        clear = abs(suspect.score) >= CRITICAL
        if suspect.kind == IMPULSE and still[suspect.row]:
            # Here an outlier loses all its weight, so a pause among rises must not pass for one.
            outliers[suspect.row] = (
                clear and _sticks_out(series, suspect.row) > abs(suspect.size) / 2
            )
        elif suspect.kind == IMPULSE:
            outliers[suspect.row] = True
        elif suspect.decided or clear:  # a faint step may be an extreme
            steps[suspect.row] = True
    return outliers, steps


def _sticks_out(series: Segment, row: int) -> float:
    """Return the distance from the median of five observations: zero on any steady rise or fall."""
    observed = np.flatnonzero(~series.skipped)
    around = np.pad(observed, 2, "reflect")[np.searchsorted(observed, row) :][:5]
    return float(abs(series.values[row, 0] - np.median(series.values[around, 0])))


def _not_isolated(outliers: Flags, series: Segment) -> Flags:
    """Flag the outliers that do not have an ordinary observation on each side."""
    observed = np.flatnonzero(~series.skipped)
    ordinary = np.pad(~outliers[observed], 1)
    flags = outliers.copy()
    flags[observed] &= ~(ordinary[:-2] & ordinary[2:])
    return flags


def _widened(flags: Flags, reach: int) -> Flags:
    from scipy.ndimage import maximum_filter1d

    return np.asarray(maximum_filter1d(flags.astype(int), 2 * reach + 1) > 0)


def _worst_first(
    series: Segment, detector: Smoother, *, known: Flags, protected: Flags
) -> tuple[Floats, Floats]:
    """Set aside the ``known`` outliers, and then the worst rows that are not ``protected``."""
    from scipy.ndimage import maximum_filter1d

    neighbourhood = 2 * detector.needed
    aside = np.zeros(len(series), dtype=bool)
    tried = series.skipped | protected
    irregular = _irregular(series, aside, detector)
    sizes = _standardised(irregular, series, detector)
    sigma = _local_scale(series, sizes)
    if known.any():  # one stays if its date has no trend without it
        aside = known & ~np.isnan(_irregular(series, known, detector))
        irregular = _irregular(series, aside, detector)
        sizes = _standardised(irregular, series.skipping(aside), detector)
    while True:
        scores = np.nan_to_num(sizes / sigma)
        scores[tried] = 0
        worst = (scores > FULL_WEIGHT) & (scores == maximum_filter1d(scores, neighbourhood))
        if not worst.any():
            break
        tried |= worst

        # An observation stays if the trend near it cannot do without it.
        without_worst = _irregular(series, aside | worst, detector)
        lost = np.isnan(without_worst) & ~np.isnan(irregular)
        needed = maximum_filter1d(lost.astype(int), neighbourhood) > 0
        aside |= worst & ~needed

        irregular = _irregular(series, aside, detector)
        sizes = _standardised(irregular, series.skipping(aside), detector)

    kept = (NO_WEIGHT - sizes / sigma) / (NO_WEIGHT - FULL_WEIGHT)
    kept = np.clip(kept, 0, 1)
    return np.where(aside, irregular, 0.0), np.where(aside, kept, 1.0)


def _irregular(series: Segment, aside: Flags, detector: Smoother) -> Floats:
    """Return the distance of each observation from a trend that ignores those set aside."""
    trend = detector.trend(series.skipping(aside))
    return series.values[:, 0] - trend[:, 0]


def _standardised(irregular: Floats, series: Segment, detector: Smoother) -> Floats:
    """Return the size of each irregular, as a multiple of what unit noise would leave there."""
    variance = detector.measure(series, _residual_variance)
    return np.asarray(np.abs(irregular) / np.sqrt(np.maximum(variance, _LEAST_VARIANCE)))


def _residual_variance(average: MovingAverage) -> float:
    """The variance of an observation minus its estimate, for white noise of variance one."""
    centre = float(average.weights[average.past])
    return 1 - 2 * centre + average.variance_ratio


def _local_scale(series: Segment, sizes: Floats) -> Floats:
    """Return the standard deviation of the noise around each date."""
    from scipy.ndimage import median_filter

    used = np.flatnonzero(~series.skipped)
    values = series.values[used, 0]
    noise = MAD_TO_SIGMA * median_filter(np.nan_to_num(sizes[used]), _SCALE_WINDOW)

    second_differences = np.pad(np.diff(values, 2), 1, "edge")
    curvature = _CURVATURE_SHARE * median_filter(np.abs(second_differences), _SCALE_WINDOW)
    rounding = _ROUNDING * np.abs(values).max() + _TINY

    scale = np.maximum(noise, curvature)
    scale = np.maximum(scale, rounding)
    return np.asarray(np.interp(np.arange(len(series)), used, scale))
