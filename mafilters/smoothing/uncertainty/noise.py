"""The confidence interval: how far white noise in the observations moves each estimate."""

from collections.abc import Iterator
from functools import cache, lru_cache, partial

import numpy as np

from mafilters._checks import Floats, probability
from mafilters.filters import MovingAverage
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.ic_ratio import IDENTITY, change_over, running_mean
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.redesign import Disturbance
from mafilters.smoothing.smoother import Smoother

# A filter that passes all but this share of the noise leaves no residuals to measure it by.
_NO_RESIDUAL = 1e-12
_FEWEST_RESIDUALS = 2
# A residual filter that works around gaps responds to polynomials up to this degree as before.
_DEGREE = 2
# It is not used if that changes its standard deviation by a larger factor.
_MOST_DISTORTION = 1.5
# If it misses its conditions by more, it had too few observations.
_TOLERANCE = 1e-8


def noise_margin(estimate: Estimate, level: float) -> Floats:
    """Return the half-width of the interval around each estimate, on the scale smoothed."""
    level = probability("level", level)
    margin = np.full_like(estimate.trend, np.nan)
    for part, smoother in estimate.plan:
        margin[part.cells] = _margin_of_part(part, smoother, level)
    return margin


def _margin_of_part(segment: Segment, smoother: Smoother, level: float) -> Floats:
    from scipy.special import stdtrit

    seasons = smoother.period if smoother.seasonal else None
    residual = _residual_filter(smoother.filters.symmetric, seasons)
    if residual.variance_ratio < _NO_RESIDUAL:
        return np.full(segment.values.shape, np.nan)
    residual_variance, count = _residual_variance(segment, residual, seasons)

    noise_variance = residual_variance / residual.variance_ratio
    trend_variance = noise_variance * _variance_ratios(segment, smoother)
    quantile = stdtrit(_degrees_of_freedom(residual, count), (1 + level) / 2)
    return np.asarray(quantile * np.sqrt(trend_variance))


def _residual_variance(
    segment: Segment, residual: MovingAverage, seasons: int | None
) -> tuple[Floats, int]:
    """Return the mean squared residual of each series, and the number of residuals."""
    dates = segment.full_windows(residual)
    count = int((~segment.disturbed(residual, dates)).sum())
    if count >= _FEWEST_RESIDUALS:
        return running_mean(segment, residual, np.square), count

    # No window is clear, as when a long filter always spans a holiday.
    found = list(_residuals_around_gaps(segment, residual, seasons))
    if len(found) < _FEWEST_RESIDUALS:
        return np.full(len(segment.columns), np.nan), 0
    # A running sum adds in one order, so a series gets the same digits in any batch.
    return np.square(found).cumsum(axis=0)[-1] / len(found), len(found)


def _residuals_around_gaps(
    segment: Segment, residual: MovingAverage, seasons: int | None
) -> Iterator[Floats]:
    """Yield residuals of disturbed windows, each scaled to the variance of an ordinary one."""
    nearest = cache(partial(_nearest_weights, residual, seasons))
    for date, disturbance in segment.disturbances(residual, segment.full_windows(residual)):
        weights = nearest(disturbance)
        if weights is None or not weights.any():
            continue
        ratios = _deviations(residual.weights) / _deviations(weights)
        if ((ratios < _MOST_DISTORTION) & (ratios > 1 / _MOST_DISTORTION)).all():
            yield ratios[0] * segment.at(MovingAverage(weights, past=residual.past), date)


def _deviations(weights: Floats) -> Floats:
    """Return the standard deviation of the output on white noise, and on a random walk."""
    return np.array([np.linalg.norm(weights), np.linalg.norm(weights.cumsum())])


def _nearest_weights(
    average: MovingAverage, seasons: int | None, disturbance: Disturbance
) -> Floats | None:
    """Return the weights nearest to a filter's that skip some rows and cancel some shifts."""
    offsets = average.offsets
    shapes = [(offsets / len(average)) ** power for power in range(_DEGREE + 1)]
    shapes += [offsets % seasons == season for season in range(1, seasons)] if seasons else []
    steps = [offsets >= shift for shift in disturbance.shifts]
    kept = ~np.isin(offsets, disturbance.skips)
    conditions = np.vstack([*shapes, *steps]) * kept
    wanted = np.append(np.vstack(shapes) @ average.weights, np.zeros(len(steps)))

    # Least squares gives the smallest change that meets the conditions.
    weights = average.weights * kept
    weights += np.linalg.lstsq(conditions, wanted - conditions @ weights, rcond=None)[0]
    missed = np.abs(conditions @ weights - wanted).max()
    return weights if missed < _TOLERANCE else None


@lru_cache(maxsize=64)
def _residual_filter(symmetric: MovingAverage, seasons: int | None) -> MovingAverage:
    """Return the filter that leaves only noise. The change over a year removes any seasons."""
    residual = IDENTITY - symmetric
    return residual * change_over(seasons) if seasons else residual


def _degrees_of_freedom(residual: MovingAverage, count: int) -> float:
    """Residuals are correlated, so they are worth fewer than their count (Satterthwaite)."""
    covariances = np.correlate(residual.weights, residual.weights, "full")
    correlations = covariances / residual.variance_ratio
    return max(count / float(correlations @ correlations), 1.0)


def _variance_ratios(segment: Segment, smoother: Smoother) -> Floats:
    """Return the share of the noise variance that reaches each estimate of each series."""
    by_date = smoother.measure(segment, lambda average: average.variance_ratio)
    ratios = np.repeat(by_date[:, None], len(segment.columns), axis=1)
    if not smoother.adaptive:
        return ratios
    # The end filters that the data chose let through another share than the fixed ones.
    for column, series in enumerate(segment.each_series()):
        at_end = smoother.chosen_filters(series)
        at_start = smoother.chosen_filters(series.reversed())
        for future in range(smoother.half):
            fixed = smoother.filters[future].variance_ratio
            ratios[-1 - future, column] *= at_end[future].variance_ratio / fixed
            ratios[future, column] *= at_start[future].variance_ratio / fixed
    return ratios
