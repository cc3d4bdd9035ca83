"""How fast a trend grows, and which next observation would stop it."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from mafilters._checks import Floats
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data
from mafilters.smoothing.estimate import Estimate, estimate
from mafilters.smoothing.segment import shifted

# The search for the break-even value steps by the mean of this many recent changes.
_RECENT = 24
# It goes so many steps from the newest observation, each distance half as much again as the last.
_DISTANCES = 1.5 ** np.arange(-2, 20)
# It stops at a change below this share of a step.
_TOLERANCE = 1e-9
# It stays within a factor of e to this power of the newest observation, in logarithms.
_FARTHEST_IN_LOGS = 50


def change(found: Estimate, over: int, percent: bool) -> Floats:
    """Return the trend minus the trend ``over`` rows before, in units or in percent."""
    trend = found.trend_in_units()
    if percent:
        return 100 * (trend / _base_of_percentages(trend, over) - 1)
    return np.asarray(trend - shifted(trend, -over))


def as_change(found: Estimate, differences: Floats, over: int, percent: bool) -> Floats:
    """Express differences on the scale that was smoothed as ``change`` expresses its own."""
    trend = found.trend_in_units()
    if found.settings.log:
        return np.expm1(differences) * (100 if percent else shifted(trend, -over))
    return 100 * differences / _base_of_percentages(trend, over) if percent else differences


def _base_of_percentages(trend: Floats, over: int) -> Floats:
    """A percentage needs two positive levels."""
    before = shifted(trend, -over)
    return np.where((before > 0) & (trend > 0), before, np.nan)


def next_vintage(series: Estimate, supposed: Floats) -> Estimate:
    """Smooth a copy of one series for each supposed next observation, ending with it."""
    known = series.data.head(series.segments[0].stop)
    copies = np.repeat(known.values, len(supposed), axis=1)
    dates = known.calendar.dates.append(known.calendar.following(1))
    continued = Data(
        values=np.vstack([copies, supposed]),
        calendar=Calendar(dates, np.arange(len(dates)), known.calendar.per_year),
        index=dates,
        names=pd.Index(supposed, name="next observation"),
        single=False,
        complete=False,
        form="pandas",
    )
    return estimate(continued, series.settings)


def break_even(series: Estimate) -> float:
    """Return the next observation of one series that makes the newest change zero, or NaN."""
    segment, settings = series.segments[0], series.settings
    recent = segment.values[~segment.skipped, 0][-_RECENT:]
    if len(recent) < 2:
        return np.nan
    step = np.abs(np.diff(recent)).mean() or abs(recent[-1]) or 1.0

    def observation(steps: float) -> Floats:
        return settings.restored(recent[-1:] + steps * step)

    @cache
    def newest_change(steps: float) -> float:
        if settings.log and abs(steps * step) > _FARTHEST_IN_LOGS:
            return np.nan
        before, newest = next_vintage(series, observation(steps)).trend[-2:, 0]
        return float((newest - before) / step)

    return float(observation(_nearest_root(newest_change)).item())


def _nearest_root(function: Callable[[float], float]) -> float:
    """Return a root near zero. Where the function jumps across zero, return that place."""
    from scipy.optimize import brentq

    start = function(0.0)
    slope = function(1.0) - start
    if not max(abs(start), abs(slope)) > _TOLERANCE:  # there is no change, whatever comes
        return np.nan
    # Fixed filters give a straight line, which two points determine.
    if abs(slope) > _TOLERANCE and abs(function(-start / slope)) < _TOLERANCE:
        return -start / slope
    # Others may have several roots. Take one above which the trend rises.
    distances = np.append(0, _DISTANCES) * (-1 if start > 0 else 1)
    for near, far in pairwise(distances):
        if function(near) * function(far) <= 0:
            return float(brentq(function, near, far, xtol=_TOLERANCE))
    return np.nan
