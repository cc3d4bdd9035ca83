"""What the methods whose end filters depend on the data have in common."""

from abc import ABC, abstractmethod

import numpy as np

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.filters.moving_average import window
from mafilters.methods.musgrave import musgrave
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.redesign import Disturbance
from mafilters.smoothing.smoother import Smoother


class Adaptive(Smoother, ABC):
    """A subclass overrides ``end`` and ``chosen_filters``, and supplies ``applied_filters``."""

    adaptive = True

    @abstractmethod
    def applied_filters(self, segment: Segment) -> list[MovingAverage | None]:
        """Return the filters behind the last estimates, with what the data chose held fixed."""


class Extended(Adaptive):
    """Henderson's filter on the series extended by forecasts, which a subclass supplies."""

    def __init__(self, length: int, period: int | None) -> None:
        super().__init__(musgrave(length), period)

    @abstractmethod
    def forecasts(self, segment: Segment, newest: range) -> Floats:
        """Return ``[vintage, series, step]``: the ``half`` levels after each newest row."""

    def end(self, segment: Segment, future: int, dates: range) -> Floats:
        if not dates:
            return np.empty((0, len(segment.columns)))
        newest = range(dates.start + future, dates.stop + future)
        forecasts = segment.remembered((self, newest), lambda: self.forecasts(segment, newest))
        observed, missing = self.split(self.filters.symmetric, future)
        estimates = segment.apply(observed, dates) + forecasts[:, :, : len(missing)] @ missing

        # Around a gap or a shock, aim at the filter that will give the final estimate.
        for date, disturbance in segment.disturbances(observed, dates):
            row = date - dates.start
            final = self.redesigned(self.half, disturbance)
            if final is None or _level_is_unknown(disturbance, future):
                estimates[row] = np.nan
            else:
                known, unknown = self.split(final, future)
                estimates[row] = (
                    segment.at(known, date) + forecasts[row, :, : len(unknown)] @ unknown
                )
        return estimates

    def split(self, symmetric: MovingAverage, future: int) -> tuple[MovingAverage, Floats]:
        """Return the part of a filter that falls on observations, and its other weights."""
        observed, missing = np.split(symmetric.weights, [self.half + 1 + future])
        return MovingAverage(observed, past=self.half), missing


def _level_is_unknown(disturbance: Disturbance, future: int) -> bool:
    """Say whether the date's own level has no observation yet: all since its shift are skipped."""
    start = max((shift for shift in disturbance.shifts if shift <= 0), default=None)
    if start is None:
        return False
    return set(range(start, future + 1)) <= set(disturbance.skips)


def over_forecasts(
    smoother: Smoother, series: Segment, forecasts: Floats
) -> list[MovingAverage | None]:
    """Return the end filters, newest first, that apply the final filter over the forecasts.

    ``forecasts`` is ``[step, row]``: each forecast's weights on the last rows of the series.
    """
    half = smoother.half
    ends: list[MovingAverage | None] = []
    for future in range(half):
        final: MovingAverage | None = smoother.filters.symmetric
        so_far = window(past=half, future=future)
        for _, disturbance in series.disturbances(so_far, series.before_last(future)):
            final = smoother.redesigned(half, disturbance)
        ends.append(None if final is None else _implied_filter(final, forecasts, future))
    return ends


def _implied_filter(final: MovingAverage, forecasts: Floats, future: int) -> MovingAverage:
    """Pass the weights that fall on forecasts back to the observations that made them."""
    known, unknown = np.split(final.weights, [final.past + 1 + future])
    through_forecasts = np.trim_zeros(unknown @ forecasts[: len(unknown)], "f")
    weights = np.zeros(max(len(known), len(through_forecasts)))
    weights[-len(known) :] = known
    weights[len(weights) - len(through_forecasts) :] += through_forecasts
    return MovingAverage(weights, past=len(weights) - 1 - future)
