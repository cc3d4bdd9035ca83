"""The end of a series: what the revision band and the probability of a rise are made from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mafilters._checks import Flags, Floats, Integers
from mafilters.filters import MovingAverage
from mafilters.filters.moving_average import window
from mafilters.smoothing.adaptive.adaptive_smoother import Adaptive, Extended
from mafilters.smoothing.ic_ratio import change_over
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty.trials import clear_trials

# Old revisions say little about a series whose level and noise have changed since.
MEMORY = 120
# In the regression for the probability, a case is weighted by the size of the revisions over
# this many dates, its own included. Without that, one crisis would decide it for ten years.
SCALE_SPAN = 12
# Cases are few if gaps, shocks and breaks leave less than this share of them.
ENOUGH = 0.75
# Cases whose windows overlap are alike. A filter's length of them counts as so many.
_WORTH_OF_A_LENGTH = 2.5


@dataclass(frozen=True, eq=False)
class Ending:
    """Series that share their smoother, their gaps and shocks, and their last date."""

    part: Segment  # since the last break
    history: Segment  # since the first observation; a break is a shift in it
    smoother: Smoother
    trend: Floats  # on the rows of ``part``
    # With robust=True, on the rows of ``history``: the weight that each irregular kept, and the
    # amount that was taken from each observation.
    weights: Floats | None
    removed: Floats | None

    @property
    def seasons(self) -> int | None:
        """The number of seasons in the data, if the filters cancel them."""
        return self.smoother.period if self.smoother.seasonal else None

    @cached_property
    def bends(self) -> tuple[Integers, Floats]:
        """The rows of the history with an undisturbed second difference, and those differences."""
        bend = change_over(1) * change_over(self.seasons or 1)
        return clear_trials(self.history, bend, self.history.full_windows(bend))

    @cached_property
    def estimates(self) -> Floats:
        """Return ``[future, date, series]`` for the recent dates that are clear of shocks.

        The dates are the part's last. The others hold NaN: they are not used, and each would
        cost a new filter.
        """
        part, smoother = self.part, self.smoother
        half = smoother.half
        first = max(len(part) - half - MEMORY - SCALE_SPAN, smoother.needed)
        oldest = max(first - half - 2, 0)
        clear = calm(part, past=half, future=half)
        if isinstance(smoother, Extended):  # one pass of forecasts serves all its end filters
            table = smoother.successive(part, first)[:, oldest:]
            return np.where(clear[oldest:, None], table, np.nan)

        table = np.full((half + 1, len(part) - oldest, len(part.columns)), np.nan)
        for run in _runs(clear, oldest):
            table[half, run.start - oldest : run.stop - oldest] = smoother.fixed(part, half, run)
            for future in range(half):
                dates = range(max(run.start, first - 1 - future), run.stop)
                if dates:
                    rows = slice(dates.start - oldest, dates.stop - oldest)
                    table[future, rows] = smoother.end(part, future, dates)
        return table


def _runs(flags: Flags, first: int) -> list[range]:
    """Return the runs of flagged rows, from the row ``first`` on."""
    edges = first + np.flatnonzero(np.diff(flags[first:], prepend=False, append=False))
    return [range(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def overlap(smoother: Smoother) -> float:
    """Return how many neighbouring cases are worth one independent case."""
    return max(smoother.filters.length / _WORTH_OF_A_LENGTH, 1)


def calm(segment: Segment, *, past: int, future: int) -> Flags:
    """Flag the dates whose window lies inside, and holds no gap or shock."""
    whole = window(past=past, future=future)
    dates = segment.full_windows(whole)
    flags = np.zeros(len(segment), dtype=bool)
    flags[dates.start : dates.stop] = ~segment.disturbed(whole, dates)
    return flags


def filter_at(known: Segment, smoother: Smoother, age: int, future: int) -> MovingAverage | None:
    """Return the fixed filter for the date ``age`` rows before the last.

    It is the one that will apply when that date has ``future`` rows after it, if no more shocks
    come. None means that the date will then have no trend. For a method that adapts to the
    data, it is the filter that stands in.
    """
    own = _fixed_filter(known, smoother, age, future)
    if own is None or future == smoother.half or not isinstance(smoother, Adaptive):
        return own
    better = _fixed_filter(known, smoother.stand_in, age, future)
    return own if better is None else better


def _fixed_filter(
    known: Segment, smoother: Smoother, age: int, future: int
) -> MovingAverage | None:
    average = smoother.filters[future]
    so_far = window(past=average.past, future=min(age, future))
    for _, disturbance in known.disturbances(so_far, known.before_last(age)):
        return smoother.redesigned(future, disturbance)
    return average


def end_filters(series: Segment, smoother: Smoother) -> list[MovingAverage | None]:
    """Return the filters behind the provisional estimates of one series, newest first."""
    if isinstance(smoother, Adaptive):
        # As in ``trend``, filling serves only the dates that would have no estimate without it.
        ends = smoother.applied_filters(series.unfilled)
        if series.fill:
            pairs = zip(ends, smoother.applied_filters(series), strict=True)
            ends = [filled if plain is None else plain for plain, filled in pairs]
        return ends
    return [filter_at(series, smoother, future, future) for future in range(smoother.half)]
