"""The confidence interval: how far white noise in the observations moves each estimate."""

from functools import lru_cache

import numpy as np

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.smoothing.ic_ratio import IDENTITY, change_over, running_mean
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty.trials import bent_trials, mean_square

# A filter that passes all but this share of the noise leaves no residuals to measure it by.
_NO_RESIDUAL = 1e-12
_FEWEST_RESIDUALS = 2


def noise_margin(segment: Segment, smoother: Smoother, level: float) -> Floats:
    """Return the half-width of the interval around each estimate."""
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
    _, bent, scales = bent_trials(segment, residual, dates, seasons)
    if len(bent) < _FEWEST_RESIDUALS:
        return np.full(len(segment.columns), np.nan), 0
    return mean_square(bent * scales[:, :1]), len(bent)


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
