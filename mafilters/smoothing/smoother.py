"""Apply a set of filters to a segment: the symmetric one in the middle, the others at the ends."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np

from mafilters._checks import Flags, Floats
from mafilters.filters import FilterSet, MovingAverage
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.redesign import Disturbance, cancels_seasonality, redesign

# The same patterns of gaps recur, and each costs a system to solve.
_REMEMBERED_FILTERS = 4096


class Smoother:
    """Fixed filters. Methods whose end filters depend on the data build on ``Adaptive``."""

    adaptive = False
    looks_ahead = False

    def __init__(self, filters: FilterSet, period: int | None) -> None:
        self.filters = filters
        self.period = period
        self.half = filters.symmetric.future
        self.needed = max(len(member) for member in filters)
        self.seasonal = cancels_seasonality(filters.symmetric, period)
        self.redesigned = lru_cache(_REMEMBERED_FILTERS)(partial(redesign, filters, period))

    def trend(self, segment: Segment) -> Floats:
        """Estimate every date of the segment."""
        trend = np.empty_like(segment.values)
        middle = segment.full_windows(self.filters.symmetric)
        self.fixed(segment, self.half, middle, out=trend[middle.start : middle.stop])
        backward = segment.reversed()
        for future in range(self.half):
            date = segment.before_last(future)
            trend[-1 - future] = self._filled_end(segment, future, date)
            trend[future] = self._filled_end(backward, future, date)
        return trend

    def fixed(
        self, segment: Segment, future: int, dates: range, out: Floats | None = None
    ) -> Floats:
        """Apply ``filters[future]``, designed again wherever its window is disturbed."""
        estimates = segment.apply(self.filters[future], dates, out)
        for date, disturbance in segment.disturbances(self.filters[future], dates):
            average = self.redesigned(future, disturbance)
            row = date - dates.start
            estimates[row] = np.nan if average is None else segment.at(average, date)
        return estimates

    def end(self, segment: Segment, future: int, dates: range) -> Floats:
        """Estimate each date from the rows up to ``future`` after it, and from no later row."""
        return self.fixed(segment, future, dates)

    def _filled_end(self, segment: Segment, future: int, dates: range) -> Floats:
        """Fill only what is missing. Given noisier filters, a method might change the rest too."""
        if not segment.fill:
            return self.end(segment, future, dates)
        estimates = self.end(segment.unfilled, future, dates)
        missing = np.isnan(estimates)
        if missing.any():
            return np.where(missing, self.end(segment, future, dates), estimates)
        return estimates

    def chosen_filters(self, segment: Segment) -> FilterSet:
        """Return the filters for the end of one series, before any redesign."""
        return self.filters

    def applied_filters(self, segment: Segment) -> list[MovingAverage | None]:
        """Return the filters behind the last estimates of one series, newest first.

        Unlike ``chosen_filters``, they work around gaps and shocks. None stands for no estimate.
        """
        ends: list[MovingAverage | None] = [self.filters[future] for future in range(self.half)]
        for future in range(self.half):
            date = segment.before_last(future)
            for _, disturbance in segment.disturbances(self.filters[future], date):
                ends[future] = self.redesigned(future, disturbance)
        return ends

    def successive(self, segment: Segment, first: int) -> Floats:
        """Return ``[future, date, series]``, for the vintages of ``first`` rows or more."""
        first = max(first, self.needed)
        table = np.empty((self.half + 1, *segment.values.shape))
        for future, estimates in enumerate(table):
            if future == self.half:
                dates = segment.full_windows(self.filters.symmetric)
                found = self.fixed(segment, future, dates)
            else:
                dates = range(first - 1 - future, len(segment) - future)
                found = self._filled_end(segment, future, dates)
            estimates[: dates.start] = np.nan
            estimates[dates.start : dates.stop] = found
            estimates[dates.stop :] = np.nan
        return table

    def redesigned_dates(self, segment: Segment) -> Flags:
        """Flag the dates whose filter is designed again."""
        flags = np.zeros(len(segment), dtype=bool)
        for row, _, _ in self._disturbed_rows(segment):
            flags[row] = True
        return flags

    def can_estimate(self, segment: Segment, row: int) -> bool:
        """Say whether a row has a filter, in a segment of at least ``needed`` rows."""
        if row < self.half:
            segment, row = segment.reversed(), len(segment) - 1 - row
        future = min(len(segment) - 1 - row, self.half)
        found = segment.disturbances(self.filters[future], range(row, row + 1))
        return all(self.redesigned(future, disturbance) is not None for _, disturbance in found)

    def measure(self, segment: Segment, quantity: Callable[[MovingAverage], float]) -> Floats:
        """Return a property of the filter at each date; NaN where there is none."""
        result = np.full(len(segment), quantity(self.filters.symmetric))
        for future in range(self.half):
            result[future] = result[-1 - future] = quantity(self.filters[future])
        for row, future, disturbance in self._disturbed_rows(segment):
            average = self.redesigned(future, disturbance)
            result[row] = np.nan if average is None else quantity(average)
        return result

    def _disturbed_rows(self, segment: Segment) -> Iterator[tuple[int, int, Disturbance]]:
        """Yield each row at which ``trend`` meets a disturbance, with its filter's future."""
        if segment.undisturbed:
            return
        symmetric = self.filters.symmetric
        for row, disturbance in segment.disturbances(symmetric, segment.full_windows(symmetric)):
            yield row, self.half, disturbance
        backward = segment.reversed()
        for future in range(self.half):
            date = segment.before_last(future)
            for row, disturbance in segment.disturbances(self.filters[future], date):
                yield row, future, disturbance
            for _, disturbance in backward.disturbances(self.filters[future], date):
                yield future, future, disturbance
