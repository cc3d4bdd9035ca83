"""Forecast the next changes of a series, and say how far off the forecasts may be.

The next change is a mix of running means of past changes, plus an error. The size of the error
follows the series' recent surprises. Every figure for a date uses the rows up to that date alone,
so one pass serves every vintage of a replay.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafilters._checks import Flags, Floats, Integers
from mafilters.smoothing.segment import Segment, shifted

# The figures below were chosen on half of the US panel and on simulations; see the chapter
# "Uncertainty and growth".

# The weight of the newest change in each running mean. The last mean is the "usual change".
RATES = np.array([1, 0.5, 0.2, 0.06, 0.01])
# A surprise is a change minus the usual change. The variance is a mix of the recent squared
# surprises, of which the newest has this weight, and of a long-run variance.
RECENT_RATE, LONG_RUN_SHARE = 0.35, 0.4
# The long-run deviation comes from the median surprise over this many rows.
LONG_RUN = 240
_MEDIAN_TO_DEVIATION = 1.48
# In the regression, a case loses this share of its weight with each later row.
FORGETTING = 0.005
# Pulls the forecast toward the usual change, about as much as this many cases would.
RIDGE = 0.15
# With fewer cases there is no forecast.
FEWEST_CASES = 10
# Turns the spread of the regression's errors into the scale of Student's distribution.
CALIBRATION = 0.82
# An estimated slope is off in every step alike. This over the number of cases is the variance of
# that shared error, as a share of the variance of one error.
SHARED_ERROR = 10
# A change that a gap or a shock hides counts as a surprise of so many long-run deviations.
HIDDEN_SURPRISE = 1.5
# A declared shock may be the first of several. These shares of its size join the scale: while it
# is the newest row, and for the rows after.
AFTERSHOCKS = (0.5, 0.25, 0.125)
# The weight of the newest year in the seasonal pattern of the changes.
_SEASONAL_RATE = 0.1
# A change below this share of the level is a rounding error.
ROUNDING = 1e-11


@dataclass(frozen=True)
class Forecast:
    """Arrays by ``[vintage, series]``; the first two have a third axis, of steps."""

    changes: Floats
    responses: Floats  # how much of one error is in the change of its own step, and of later ones
    scale: Floats  # of one error; NaN with too few cases
    shared: Floats  # the scale of the error that all steps share


class ChangeModel:
    """The model of a segment, as it stood at each of the ``vintages``, which are ascending rows.

    ``observed`` holds the outliers too, which the segment does not. With ``seasons``, the changes
    are taken net of a seasonal pattern of that period.
    """

    def __init__(
        self, segment: Segment, observed: Floats, seasons: int | None, vintages: Integers
    ) -> None:
        # A vintage that ends in outliers forecasts from the last row before them.
        last_used = np.maximum(segment.last_used(), 0)
        self.origins = last_used[vintages]
        self._seasons = seasons

        # 1. The changes, and their running means.
        seen = np.append(False, segment.seen_changes())
        steps = np.where(seen[:, None], segment.values - shifted(segment.values, -1), np.nan)
        self._pattern = _seasonal_pattern(steps, seasons)
        seasonal = shifted(self._pattern, -seasons) if seasons else self._pattern
        changes = _changes(segment, seasonal)
        across_shift = _reached_across_a_shift(segment)
        changes[across_shift] = np.nan  # a jump says nothing of the slope
        means = np.stack([_exponential_mean(changes, rate) for rate in RATES], axis=-1)
        usual = means[..., -1]

        # 2. The size of the surprises.
        surprises = changes - shifted(usual, -1)
        rounding = ROUNDING * np.abs(segment.values)
        spread = _spread(surprises, seen, moved=np.abs(steps) > rounding)
        spread[spread <= rounding] = np.nan

        # 3. Regress each surprise on the means before it. Dividing by the spread, which includes
        # that surprise, keeps a crisis from deciding the fit.
        regressors = shifted(means[..., :-1] - usual[..., None], -1)
        cases = np.concatenate([regressors, surprises[..., None]], axis=-1) / spread[..., None]
        cases[~seen] = np.nan
        self._coefficients, variance, count = _regressions(cases, self.origins)
        self._means = means[self.origins]

        # 4. The scale of the next error.
        ordinary = CALIBRATION * np.sqrt(variance) * spread[self.origins]
        jumps = _jumps(observed - np.nancumsum(seasonal, axis=0), usual, last_used)
        jumps[~(segment.skipped | across_shift)] = 0
        shocks = [share * shifted(jumps, -age)[vintages] for age, share in enumerate(AFTERSHOCKS)]
        self._scale = np.hypot(ordinary, np.nan_to_num(shocks).max(axis=0))
        self._shared = ordinary * np.sqrt(SHARED_ERROR / count)

    def forecast(self, vintages: slice, steps: int) -> Forecast:
        """Forecast the changes after the origin of some of the vintages."""
        coefficients, means = self._coefficients[vintages], self._means[vintages]
        changes = _run_forward(coefficients, means, steps)
        if self._seasons:
            # Each step takes the pattern from the last time that its season came.
            back = -np.arange(1, steps + 1) % self._seasons
            rows = np.maximum(self.origins[vintages, None] - back, 0)
            changes += self._pattern[rows].swapaxes(1, 2)
        # An error of one moves each running mean by its rate, and so lives on.
        echoes = _run_forward(coefficients, np.broadcast_to(RATES, means.shape), steps)
        responses = np.concatenate([np.ones_like(echoes[..., :1]), echoes[..., :-1]], axis=-1)
        return Forecast(changes, responses, self._scale[vintages], self._shared[vintages])


def _exponential_mean(values: Floats, rate: float) -> Floats:
    """Return the exponentially weighted mean up to each row, which passes over NaN."""
    return pd.DataFrame(values).ewm(alpha=rate, ignore_na=True).mean().to_numpy()


def _seasonal_pattern(steps: Floats, seasons: int | None) -> Floats:
    """Return the mean change in each row's season, up to that row."""
    pattern = np.zeros_like(steps)
    for season in range(seasons or 0):
        pattern[season::seasons] = _exponential_mean(steps[season::seasons], _SEASONAL_RATE)
    return pattern


def _changes(segment: Segment, seasonal: Floats) -> Floats:
    """Return the change into each row. A move across unused rows is shared equally among them."""
    levels, used = segment.values, ~segment.skipped
    changes = np.where(used[:, None], levels - shifted(levels, -1) - seasonal, np.nan)
    rows = np.flatnonzero(used)
    changes[rows[:1]] = np.nan
    apart = np.diff(rows) > 1
    for before, after in zip(rows[:-1][apart], rows[1:][apart], strict=True):
        between = slice(before + 1, after + 1)
        move = levels[after] - levels[before] - seasonal[between].cumsum(axis=0)[-1]
        changes[between] = move / (after - before)
    return changes


def _reached_across_a_shift(segment: Segment) -> Flags:
    """Flag the rows whose change is part of a move that holds a level shift."""
    move = np.append(0, np.cumsum(~segment.skipped)[:-1])  # rows of one move share a number
    return np.isin(move, move[1:][segment.shifts[1:]])


def _spread(surprises: Floats, seen: Flags, *, moved: Flags) -> Floats:
    """Return the size of the surprises at each row, that row's own included."""
    # Rounded and stepwise data often stand still. The dates on which they move keep the long-run
    # deviation, and so the scale, above zero.
    sizes = pd.DataFrame(np.where(moved, np.abs(surprises), np.nan))
    median = sizes.rolling(LONG_RUN, min_periods=1).median().ffill().to_numpy()
    long_run = (_MEDIAN_TO_DEVIATION * median) ** 2

    squares = surprises**2
    squares[~seen] = np.nan_to_num(squares[~seen]) + HIDDEN_SURPRISE**2 * long_run[~seen]
    recent = _exponential_mean(squares, RECENT_RATE)
    return np.asarray(np.sqrt((1 - LONG_RUN_SHARE) * recent + LONG_RUN_SHARE * long_run))


def _regressions(cases: Floats, origins: Integers) -> tuple[Floats, Floats, Floats]:
    """Regress the last column of ``[row, series, column]`` on the others, up to each origin.

    Return the coefficients, the variance of the errors, and the weighted number of cases.
    """
    usable = ~np.isnan(cases.sum(axis=-1))
    # A column of ones counts the cases.
    cases = np.where(usable[..., None], np.insert(cases, 0, 1, axis=-1), 0)
    wanted, places = np.unique(origins, return_inverse=True)
    sums = _sums_of_products(cases, int(wanted[0]), int(wanted[-1]))[wanted - wanted[0]]
    count, products, targets = sums[..., 0, 0], sums[..., 1:-1, 1:-1], sums[..., 1:-1, -1]
    # On white noise of variance one, these are the variances of the running means.
    penalty = RIDGE * np.diag(RATES / (2 - RATES))[:-1, :-1]
    coefficients = np.linalg.solve(products + penalty, targets[..., None])[..., 0]
    unexplained = sums[..., -1, -1] - (coefficients * targets).sum(axis=-1)
    count = np.where(usable.cumsum(axis=0)[wanted] >= FEWEST_CASES, count, np.nan)
    variance = np.maximum(unexplained, 0) / (count - coefficients.shape[-1])
    return coefficients[places], variance[places], count[places]


def _sums_of_products(cases: Floats, first: int, last: int) -> Floats:
    """Return ``[row, series, column, column]``, over the cases up to each row from the first."""
    kept = 1 - FORGETTING
    sums = cases[first : last + 1, :, :, None] * cases[first : last + 1, :, None, :]
    # A product for each series, so that its digits do not depend on its neighbours.
    earlier = np.ascontiguousarray(cases[:first].swapaxes(0, 1))
    sums[0] += (earlier.swapaxes(1, 2) * kept ** np.arange(first, 0, -1)) @ earlier
    for row in range(1, len(sums)):
        sums[row] += kept * sums[row - 1]
    return sums


def _jumps(levels: Floats, usual: Floats, last_used: Integers) -> Floats:
    """Return each level's distance from where the usual change would have taken the series."""
    before = np.append(0, last_used[:-1])
    rows_since = np.arange(len(levels)) - before
    return np.asarray(np.abs(levels - levels[before] - rows_since[:, None] * usual[before]))


def _run_forward(coefficients: Floats, means: Floats, steps: int) -> Floats:
    """Forecast one change, let the running means take it in, and repeat."""
    mix = np.concatenate([coefficients, 1 - coefficients.sum(axis=-1, keepdims=True)], axis=-1)
    changes = np.empty((*means.shape[:-1], steps))
    for step in range(steps):
        changes[..., step] = np.einsum("...i,...i", mix, means)
        means = means + RATES * (changes[..., step, None] - means)
    return changes
