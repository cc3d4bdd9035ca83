"""End filters fitted to the series' own past, and shrunk toward Musgrave's.

This is the direct filter approach in the time domain: regress the revisions that Musgrave's
filters have needed so far on the changes known at the time, and add the predicted revision.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mafilters._checks import Floats, integer, non_negative
from mafilters._messages import InputError, Option
from mafilters.filters import FilterSet, MovingAverage
from mafilters.filters.moving_average import on_changes, window
from mafilters.methods.musgrave import musgrave
from mafilters.smoothing.adaptive.adaptive_smoother import Adaptive
from mafilters.smoothing.segment import Segment

# Each series solves a system of this size every year.
_MOST_CHANGES = 500
# Data with no seasons are refitted as often as monthly data.
_USUAL_REFIT = 12


class Fitted(Adaptive):
    """The regression is on the ``past`` newest changes, and is fitted again once a year."""

    def __init__(
        self,
        length: int,
        *,
        period: int | None,
        ic: float | None = None,
        past: int | None = None,
        shrinkage: float = 100.0,
    ) -> None:
        super().__init__(musgrave(length, ic=ic), period)
        if past is None:
            self._past = 2 * (length - 1)
        else:
            self._past = integer("past", past, least=1, most=_MOST_CHANGES)
        if non_negative("shrinkage", shrinkage) == 0:
            raise InputError(
                Option("shrinkage", 0),
                " cannot be fitted on a short past",
                hint="use a positive number",
            )
        # The covariance of the changes of white noise: the penalty is a sum of squared weights.
        neighbours = np.eye(self._past, k=1) + np.eye(self._past, k=-1)
        covariance = 2 * np.eye(self._past) - neighbours
        self._penalty = shrinkage * covariance / 2
        self._regressors = window(past=self._past, future=0)
        self._refit_every = period if period and period > 1 else _USUAL_REFIT

    def end(self, segment: Segment, future: int, dates: range) -> Floats:
        predicted = segment.remembered(self, lambda: self._predicted_revisions(segment))
        newest_rows = slice(dates.start + future, dates.stop + future)
        return self.fixed(segment, future, dates) + predicted[newest_rows, :, future]

    def chosen_filters(self, segment: Segment) -> FilterSet:
        ends = list(self.filters)[:-1]
        coefficients = self._last_coefficients(segment)
        if coefficients is not None:
            for future in range(self.half):
                ends[future] += on_changes(coefficients[:, future], future)
        return FilterSet(self.filters.symmetric, ends=ends)

    def applied_filters(self, segment: Segment) -> list[MovingAverage | None]:
        used = self.chosen_filters(segment)
        ends: list[MovingAverage | None] = [used[future] for future in range(self.half)]
        for future in range(self.half):
            usual = self.filters[future]
            for _, disturbance in segment.disturbances(usual, segment.before_last(future)):
                fixed = self.redesigned(future, disturbance)
                ends[future] = None if fixed is None else fixed + (used[future] - usual)
        return ends

    def _last_coefficients(self, segment: Segment) -> Floats | None:
        """Return ``[lag, future]`` for one series, if its last row gets a correction."""
        if len(segment) <= self._past:
            return None
        if segment.disturbed(self._regressors, segment.before_last(0)).item():
            return None
        last = None
        for _, coefficients in self._yearly_fits(segment, self._changes(segment)):
            last = coefficients[0]
        return last

    def _changes(self, segment: Segment) -> Floats:
        """Return the regressors as ``[newest row - past, series, lag]``, in a view."""
        changes = np.diff(segment.values, axis=0)
        return sliding_window_view(changes, self._past, axis=0)

    def _predicted_revisions(self, segment: Segment) -> Floats:
        """Return ``[newest row, series, future]``; zero where the regressors are disturbed."""
        predicted = np.zeros((*segment.values.shape, self.half))
        if len(segment) <= self._past:
            return predicted
        changes = self._changes(segment)
        for rows, coefficients in self._yearly_fits(segment, changes):
            known = changes[rows.start - self._past : rows.stop - self._past]
            by_series = known.swapaxes(0, 1) @ coefficients
            predicted[rows] = by_series.swapaxes(0, 1)
        disturbed = segment.disturbed(self._regressors, segment.full_windows(self._regressors))
        predicted[self._past + np.flatnonzero(disturbed)] = 0
        return predicted

    def _yearly_fits(self, segment: Segment, changes: Floats) -> Iterator[tuple[slice, Floats]]:
        """Yield the newest rows that each fit serves, and its ``[series, lag, future]``."""
        # A case is a past vintage, named by its newest row. It needs earlier rows for its
        # regressors and its oldest end filter, and later ones for its final estimates.
        reach = window(past=max(self._past, 2 * self.half), future=self.half)
        cases = segment.full_windows(reach)
        if not cases or not self.half:
            return
        usable = ~segment.disturbed(reach, cases)
        revisions = self._revisions(segment, cases)

        width = len(segment.columns)
        gram = np.zeros((width, self._past, self._past))  # X'X, for each series
        cross = np.zeros((width, self._past, self.half))  # X'y
        year = self._refit_every
        for seen in range(year, len(cases) + 1, year):
            new = seen - year + np.flatnonzero(usable[seen - year : seen])
            x = changes[cases.start + new - self._past].swapaxes(0, 1)  # [series, case, lag]
            y = revisions[new].swapaxes(0, 1)  # [series, case, future]
            gram += x.swapaxes(1, 2) @ x
            cross += x.swapaxes(1, 2) @ y
            coefficients = self._shrunk_solution(gram, cross, int(usable[:seen].sum()))
            # The last of these revisions is first known `half` rows after its estimate.
            first = cases[seen - 1] + self.half
            yield slice(first, min(first + year, len(segment))), coefficients

    def _revisions(self, segment: Segment, cases: range) -> Floats:
        """Return ``[case, series, future]``: the final estimate minus Musgrave's."""
        revisions = []
        for future in range(self.half):
            difference = self.filters.symmetric - self.filters[future]
            dates = range(cases.start - future, cases.stop - future)
            revisions.append(segment.apply(difference, dates))
        return np.stack(revisions, axis=-1)

    def _shrunk_solution(self, gram: Floats, cross: Floats, count: int) -> Floats:
        """Solve a ridge regression, with the penalty in the units of each series' changes."""
        sum_of_squares = np.einsum("sii->s", gram)
        variance = sum_of_squares / (self._past * max(count, 1))
        scale = np.where(variance > 0, variance, 1)
        system = gram + scale[:, None, None] * self._penalty
        return np.asarray(np.linalg.solve(system, cross), dtype=np.float64)
