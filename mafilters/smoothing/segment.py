"""A run of rows of the data, for series that share their gaps and shocks."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, Integers
from mafilters.filters import MovingAverage
from mafilters.filters.convolve import slide
from mafilters.smoothing.shocks.redesign import Disturbance


@dataclass(frozen=True, eq=False)
class Segment:
    """Series in columns, cut from the data. Its methods count dates from its own first row."""

    values: Floats  # zero in the skipped rows
    start: int  # the row of the data at which it starts
    columns: Integers  # the columns of the data that it holds
    missing: Flags  # for each row: there is no observation
    skipped: Flags  # for each row: it is missing, or an outlier
    shifts: Flags  # for each row: it is the first at a new level
    fill: bool = False  # estimate a date even if its window leaves too few observations
    _memory: dict[Hashable, Floats] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.values)

    # Where it lies in the data.

    @property
    def stop(self) -> int:
        return self.start + len(self)

    @property
    def cells(self) -> tuple[slice, slice | Integers]:
        """Its place in any table that is shaped like the data."""
        return slice(self.start, self.stop), as_slice(self.columns)

    # Other segments, made from this one.

    def rows(self, first: int, stop: int) -> Segment:
        kept = slice(first, stop)
        return Segment(
            values=self.values[kept],
            start=self.start + first,
            columns=self.columns,
            missing=self.missing[kept],
            skipped=self.skipped[kept],
            shifts=self.shifts[kept],
            fill=self.fill,
        )

    def select(self, chosen: Flags) -> Segment:
        """Keep the chosen series."""
        places = as_slice(np.flatnonzero(chosen))
        return replace(self, values=self.values[:, places], columns=self.columns[places])

    def each_series(self) -> Iterator[Segment]:
        return (series for _, series in self.in_groups(1))

    def in_groups(self, size: int) -> Iterator[tuple[slice, Segment]]:
        """Yield so many of the series at a time, and their places among its own."""
        for first in range(0, len(self.columns), size):
            places = slice(first, first + size)
            yield places, replace(self, values=self.values[:, places], columns=self.columns[places])

    def between(self, breaks: list[int]) -> Iterator[Segment]:
        """Cut it before these rows of the data, and trim each part to its observations."""
        inside = sorted(row - self.start for row in breaks if self.start < row < self.stop)
        for first, stop in pairwise([0, *inside, len(self)]):
            observed = first + np.flatnonzero(~self.missing[first:stop])
            if observed.size:
                yield self.rows(int(observed[0]), int(observed[-1]) + 1)

    def skipping(self, rows: Flags) -> Segment:
        """Set more rows aside."""
        if not rows.any():
            return self
        values = np.where(rows[:, None], 0.0, self.values)
        return replace(self, values=values, skipped=self.skipped | rows)

    @cached_property
    def unfilled(self) -> Segment:
        return replace(self, fill=False)

    def reversed(self) -> Segment:
        """Run time backward, so that the end filters can serve the start."""
        # Read backward, the first row at a new level is the one before the shift.
        shifts = np.append(False, self.shifts[:0:-1])
        return replace(
            self,
            values=self.values[::-1],
            missing=self.missing[::-1],
            skipped=self.skipped[::-1],
            shifts=shifts,
        )

    # Filtering, with no regard for gaps and shocks.

    def full_windows(self, average: MovingAverage) -> range:
        """Return the dates at which the filter's whole window lies inside."""
        stop = len(self) - average.future
        return range(average.past, max(stop, average.past))

    def before_last(self, count: int) -> range:
        """Return the one date that has ``count`` rows after it."""
        return range(len(self) - 1 - count, len(self) - count)

    def apply(self, average: MovingAverage, dates: range, out: Floats | None = None) -> Floats:
        rows = slice(dates.start - average.past, dates.stop + average.future)
        return slide(average.weights, self.values[rows], out)

    def at(self, average: MovingAverage, date: int) -> Floats:
        window = self.values[date - average.past : date + average.future + 1]
        # A product for each series, so that its digits do not depend on its neighbours.
        products = window.T[:, None, :] @ average.weights
        return products[:, 0]

    def remembered(self, key: Hashable, compute: Callable[[], Floats]) -> Floats:
        """Share one computation between the end filters."""
        if key not in self._memory:
            self._memory[key] = compute()
        return self._memory[key]

    # Gaps and shocks. A shift in the first row of a window does not cross it.

    @cached_property
    def undisturbed(self) -> bool:
        """Whether it has no gap, outlier or level shift."""
        return not (self.skipped.any() or self.shifts[1:].any())

    def seen_changes(self) -> Flags:
        """Flag the changes from each row to the next that no gap, outlier or level shift hides."""
        seen: Flags = ~(self.skipped[:-1] | self.skipped[1:] | self.shifts[1:])
        return seen

    def last_used(self) -> Integers:
        """For each row, the last one up to it that is not skipped; -1 if there is none."""
        return np.maximum.accumulate(np.where(self.skipped, -1, np.arange(len(self))))

    def disturbed(self, average: MovingAverage, dates: range) -> Flags:
        """Flag the dates whose window holds a skipped row or crosses a shift."""
        if self.undisturbed:
            return np.zeros(len(dates), dtype=bool)
        rows = np.arange(dates.start, dates.stop)
        newest = rows + average.future
        flags: Flags = self._undisturbed_since[newest] > rows - average.past
        return flags

    @cached_property
    def _undisturbed_since(self) -> Integers:
        """For each row, the earliest start of an undisturbed window that ends there."""
        rows = np.arange(len(self))
        earliest = np.where(self.shifts, rows, 0)
        earliest[self.skipped] = rows[self.skipped] + 1
        return np.maximum.accumulate(earliest)

    def disturbances(
        self, average: MovingAverage, dates: range
    ) -> Iterator[tuple[int, Disturbance]]:
        """Yield each disturbed date, with what its window holds."""
        if self.undisturbed:
            return
        for place in self.disturbed(average, dates).nonzero()[0].tolist():
            date = dates[place]
            first = date - average.past
            last = date + average.future
            skips = _offsets(self._skipped_rows, first, last, date)
            shifts = _offsets(self._shifted_rows, first + 1, last, date)
            yield date, Disturbance(skips, shifts, self.fill)

    @cached_property
    def _skipped_rows(self) -> list[int]:
        return list(map(int, np.flatnonzero(self.skipped)))

    @cached_property
    def _shifted_rows(self) -> list[int]:
        return list(map(int, np.flatnonzero(self.shifts)))


def shifted(values: NDArray[Any], steps: int, fill: Any = np.nan) -> NDArray[Any]:
    """Return the table whose row ``t`` is row ``t + steps``."""
    result = np.full_like(values, fill)
    kept = max(len(values) - abs(steps), 0)
    if steps >= 0:
        result[:kept] = values[steps:]
    else:
        result[-steps:] = values[:kept]
    return result


def as_slice(columns: Integers) -> slice | Integers:
    """Index neighbouring columns by a slice, which copies nothing."""
    first, last = int(columns[0]), int(columns[-1])
    neighbours = last - first + 1 == len(columns)
    return slice(first, last + 1) if neighbours else columns


def _offsets(rows: list[int], first: int, last: int, date: int) -> tuple[int, ...]:
    """Return the sorted ``rows`` that lie from ``first`` to ``last``, as offsets from ``date``."""
    inside = rows[bisect_left(rows, first) : bisect_right(rows, last)]
    return tuple(row - date for row in inside)
