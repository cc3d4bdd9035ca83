"""Henderson's filter over a blend of forecasts, each weighted by how well it has done so far."""

from dataclasses import replace

import numpy as np

from mafilters._checks import Flags, Floats, integer
from mafilters.filters import FilterSet, MovingAverage
from mafilters.filters.moving_average import on_changes, window
from mafilters.smoothing.adaptive import slope_models
from mafilters.smoothing.adaptive.adaptive_smoother import Extended, over_forecasts
from mafilters.smoothing.segment import Segment

# By default a forecast reads as many changes as the symmetric filter spans, within these bounds.
_USUAL_PAST, _MOST_PAST = 12, 240
# The change across a level shift is replaced by the mean of this many before it.
_CHANGES_TO_FILL_BY = 12
# Series are taken a few at a time, so that their models' errors stay in the processor's cache.
_OBSERVATIONS_AT_ONCE = 2000


class Blend(Extended):
    """Each model forecasts from the ``past`` newest changes, or from all if there are fewer."""

    def __init__(self, length: int, *, period: int | None, past: int | None = None) -> None:
        super().__init__(length, period)
        if past is None:
            past = int(np.clip(length - 1, _USUAL_PAST, _MOST_PAST))
        self._past = integer("past", past, least=1, most=_MOST_PAST)

    def chosen_filters(self, segment: Segment) -> FilterSet:
        if not self.half:
            return self.filters
        changes, scored = _changes(segment)
        errors = slope_models.forecast_errors(changes, self._past)
        weights = slope_models.probabilities(errors, scored, len(scored) - 1)[0, :, 0]
        known = min(self._past, len(segment) - 1)
        rises = np.tensordot(weights, slope_models.coefficients(known, self.half), axes=1)

        ends = []
        for future in range(self.half):
            observed, missing = self.split(self.filters.symmetric, future)
            # A forecast is the newest observation, plus a rise.
            on_newest = np.zeros(len(observed))
            on_newest[-1] = missing.sum()
            flat = MovingAverage(observed.weights + on_newest, past=self.half)
            ends.append(flat + on_changes(missing @ rises[: len(missing)], future))
        return FilterSet(self.filters.symmetric, ends=ends)

    def applied_filters(self, segment: Segment) -> list[MovingAverage | None]:
        origin = max(int(segment.last_used()[-1]), 0)
        wait = min(len(segment) - 1 - origin, 2 * self.half)
        known = min(self._past, origin)

        # The changes are linear in the observations, so those of unit series are the weights.
        tail = segment.rows(_first_row_read(segment, origin - known), len(segment))
        units = np.diag(~tail.skipped).astype(np.float64)
        at_origin = origin - (tail.start - segment.start)
        forecasts = np.tile(units[at_origin], (self.half, 1))
        if known and self.half:
            on_units, _ = _changes(replace(tail, values=units))
            changes, scored = _changes(segment)
            errors = slope_models.forecast_errors(changes, self._past)
            weights = slope_models.probabilities(errors, scored, origin - 1)[0, :, 0]
            of_models = slope_models.coefficients(known, wait + self.half)
            rises = np.tensordot(weights, of_models, axes=1)[wait:]
            forecasts += rises @ on_units[:, at_origin - known : at_origin].T
        return over_forecasts(self, segment, forecasts)

    def forecasts(self, segment: Segment, newest: range) -> Floats:
        # A vintage that ends in outliers forecasts from the last row before them.
        origins = segment.last_used()[newest.start : newest.stop]
        waits = np.minimum(np.array(newest) - origins, 2 * self.half)
        horizon = self.half + int(waits.max())
        steps = waits[:, None, None] + np.arange(self.half)

        changes, scored = _changes(segment)
        forecast_from = range(max(origins[0], 0), max(origins[-1], 0) + 1)
        rises = np.empty((len(forecast_from), len(changes), horizon))
        at_once = max(_OBSERVATIONS_AT_ONCE // len(segment), 1)
        for first in range(0, len(changes), at_once):
            some = slice(first, first + at_once)
            rises[:, some] = self._rises(changes[some], scored, forecast_from, horizon)
        if not segment.undisturbed:
            places = np.maximum(origins - forecast_from.start, 0)
            rises = np.take_along_axis(rises[places], steps, axis=2)
        return np.asarray(segment.values[origins, :, None] + rises, dtype=np.float64)

    def _rises(self, changes: Floats, scored: Flags, origins: range, horizon: int) -> Floats:
        """Return ``[origin, series, step]``: the blended forecast of the rise after each origin."""
        rises = np.zeros((len(origins), len(changes), horizon))
        # Change ``n`` leads from row ``n`` to the next, so an origin knows as many as its row.
        informed = range(max(origins.start, 1), origins.stop)
        errors = slope_models.forecast_errors(changes, self._past)
        weights = slope_models.probabilities(errors, scored, informed.start - 1)

        for known, group in _by_changes_known(informed, self._past):
            of_models = slope_models.coefficients(known, horizon).reshape(weights.shape[1], -1)
            own_weights = weights[:, :, group.start - informed.start : group.stop - informed.start]
            blended = own_weights.swapaxes(1, 2) @ of_models  # [series, origin, step and lag]
            blended = blended.reshape(len(changes), len(group), horizon, known)
            windows = changes[:, np.array(group)[:, None] + np.arange(-known, 0)]
            places = slice(group.start - origins.start, group.stop - origins.start)
            rises[places] = np.einsum("sohl,sol->osh", blended, windows)
        return rises


def _by_changes_known(origins: range, past: int) -> list[tuple[int, range]]:
    """Group the origins by the number of changes that their forecasts read."""
    groups = [(row, range(row, row + 1)) for row in origins[: max(past - origins.start, 0)]]
    later = origins[len(groups) :]
    return [*groups, (past, later)] if later else groups


def _first_row_read(segment: Segment, row: int) -> int:
    """Return a row before which no observation bears on the changes from ``row`` on."""
    stretch = window(past=_CHANGES_TO_FILL_BY, future=0)
    ends = range(stretch.past, max(row + 1, stretch.past))
    clear = np.flatnonzero(~segment.disturbed(stretch, ends))
    return int(clear[-1]) if clear.size else 0


def _changes(segment: Segment) -> tuple[Floats, Flags]:
    """Return the changes as ``[series, row]``, and flag those on which models can be judged.

    The move across skipped rows is shared equally among its changes. A move across a level
    shift says nothing of the slope, so the recent mean stands in for it.
    """
    changes = np.ascontiguousarray(np.diff(segment.values, axis=0).T)
    seen = segment.seen_changes()
    changes[:, ~seen] = 0

    used = np.flatnonzero(~segment.skipped)
    unusual = (np.diff(used) > 1) | segment.shifts[used[1:]]
    for before, after in zip(used[:-1][unusual], used[1:][unusual], strict=True):
        if not segment.shifts[before + 1 : after + 1].any():
            move = segment.values[after] - segment.values[before]
            changes[:, before:after] = move[:, None] / (after - before)
        elif before > used[0]:
            recent = changes[:, max(before - _CHANGES_TO_FILL_BY, used[0]) : before]
            changes[:, before:after] = recent.mean(axis=1, keepdims=True)

    # Every model forecasts zero for the first change, so it cannot tell them apart.
    after_first = np.cumsum(seen) > 1
    return changes, seen & after_first
