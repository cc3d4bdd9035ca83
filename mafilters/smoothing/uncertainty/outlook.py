"""Where provisional figures will end up: one distribution, for bands and probabilities alike."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats, probability
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.segment import Segment, shifted
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty.final_values import (
    FinalValues,
    errors_of_corrections,
    final_values,
)
from mafilters.smoothing.uncertainty.forecast import FEWEST_CASES, ROUNDING

# Revisions have heavier tails than the normal distribution.
DEGREES_OF_FREEDOM = 4
# No provisional direction is certain: a shock that nothing foretold is more common than this.
LEAST_PROBABILITY = 1e-4
# A scale below this share of the next observation's comes from rounding errors in the weights.
_NEGLIGIBLE = 1e-8
# The model keeps some forty numbers for each observation, so it takes only so many at a time.
_OBSERVATIONS_AT_ONCE = 50_000

# Why a provisional date has no band or no probability, in the words of a fit's table.
NO_TREND = "this date has no trend"
NO_TREND_BEFORE = "the date before has no trend"
NO_FINAL_TREND = "the gaps and shocks leave no final trend to foresee here"
NOT_SMOOTHED = "the final filter gives later observations no weight here"
TOO_SHORT = "the series is too short to show how it moves"
SOON_AFTER_BREAK = "too few observations since the last break"
TOO_DISTURBED = "too few changes are clear of gaps and shocks"
NO_NOISE = "the series has moved too seldom, or too evenly, to show its noise"


@dataclass(frozen=True, eq=False)
class Outlook:
    """Student's distribution for the final value of each provisional figure.

    The tables are shaped like the data, and on the scale that was smoothed. ``scale`` is NaN
    where the figure is final, and where ``reasons`` says why nothing can be said.
    """

    published: Floats
    centre: Floats
    scale: Floats
    reasons: NDArray[Any]

    def band(self, level: float) -> tuple[Floats, Floats]:
        """Return the central interval, stretched if need be to hold the published figure."""
        from scipy.special import stdtrit

        tail = (1 - probability("level", level)) / 2
        margin = stdtrit(DEGREES_OF_FREEDOM, 1 - tail) * self.scale
        lower = np.minimum(self.centre - margin, self.published)
        return lower, np.maximum(self.centre + margin, self.published)

    def probability_positive(self) -> Floats:
        from scipy.special import stdtr

        found = stdtr(DEGREES_OF_FREEDOM, self.centre / self.scale)
        return np.asarray(np.clip(found, LEAST_PROBABILITY, 1 - LEAST_PROBABILITY))

    def widened(self, scales: Floats) -> Outlook:
        """Add an independent error with these scales. NaN adds nothing."""
        return replace(self, scale=np.hypot(self.scale, np.nan_to_num(scales)))


def _scale_of(errors: Floats, of_next: Floats) -> Floats:
    """Add up independent errors, which run along the last axis. A scale of zero gives NaN."""
    scale = np.sqrt(np.einsum("...i,...i", errors, errors))
    return np.where(scale > _NEGLIGIBLE * of_next[..., None], scale, np.nan)


def _errors_of_change(errors: Floats, over: int) -> Floats:
    """Take away the errors of the date ``over`` rows before, unless that date is final."""
    if not over:
        return errors
    earlier = np.zeros_like(errors)
    earlier[..., :-over, :] = errors[..., over:, :]
    return errors - earlier


def _in_groups(part: Segment) -> Iterator[tuple[slice, Segment]]:
    return part.in_groups(max(_OBSERVATIONS_AT_ONCE // len(part), 1))


class Uncertainty:
    """The outlook for an estimate's provisional levels, and for its changes."""

    def __init__(self, estimate: Estimate) -> None:
        self._estimate = estimate

    def level(self) -> Outlook:
        return self._outlook(over=0)

    def change(self, over: int = 1) -> Outlook:
        """Return the outlook for the trend minus the trend ``over`` dates before."""
        return self._outlook(over)

    def next_observation(self) -> Outlook:
        """Return the outlook for each series' next observation, as tables of one row."""
        centre, scale = np.full((2, 1, len(self._estimate.lengths)), np.nan)
        for part, newest in self._endings:
            centre[:, part.columns], scale[:, part.columns] = newest.expected, newest.scale
        return Outlook(centre, centre, scale, reasons=np.array(""))

    def _outlook(self, over: int) -> Outlook:
        trend = self._estimate.trend
        centre, scale = trend.copy(), np.full_like(trend, np.nan)
        reasons = np.full(trend.shape, "", dtype=object)
        for part, newest in self._endings:
            half = newest.centres.shape[-1]
            cells = slice(part.stop - half, part.stop), part.cells[1]
            errors = _errors_of_change(newest.errors, over)
            centre[cells] = newest.centres[0].T[::-1]
            scale[cells] = _scale_of(errors, newest.scale)[0].T[::-1]
            reasons[cells] = self._reasons(part, newest, errors).T[::-1]

        published = trend
        if over:
            published, centre = trend - shifted(trend, -over), centre - shifted(centre, -over)
        provisional = self._estimate.provisional()
        reasons[provisional & np.isnan(published)] = NO_TREND_BEFORE
        reasons[provisional & np.isnan(trend)] = NO_TREND
        scale[np.isnan(published)] = np.nan
        reasons[~np.isnan(scale)] = ""
        return Outlook(published, centre, scale, reasons)

    def _reasons(self, part: Segment, newest: FinalValues, errors: Floats) -> NDArray[Any]:
        """Return ``[series, age]``: the reason that holds if a scale is missing."""
        reasons = np.full(errors.shape[1:3], NOT_SMOOTHED, dtype=object)
        reasons[np.isnan(errors[0]).any(axis=-1)] = NO_FINAL_TREND
        for place in np.flatnonzero(np.isnan(newest.scale[0])).tolist():
            reasons[place] = self._why_no_forecast(part, place)
        return reasons

    def _why_no_forecast(self, part: Segment, place: int) -> str:
        levels = part.values[~part.skipped, place]
        curved = np.abs(np.diff(levels, 2)) > ROUNDING * np.abs(levels).max(initial=0)
        if len(curved) >= FEWEST_CASES and curved.mean() < 1 / 2:
            return NO_NOISE
        if not part.undisturbed and len(part) >= FEWEST_CASES + 2:
            return TOO_DISTURBED
        earlier = self._estimate.data.values[: part.start, part.columns[place]]
        return TOO_SHORT if np.isnan(earlier).all() else SOON_AFTER_BREAK

    @cached_property
    def _endings(self) -> list[tuple[Segment, FinalValues]]:
        """List the parts that end their series. No estimate before a break is provisional."""
        provisional = self._estimate.provisional()
        return [
            (group, self._newest(group, smoother))
            for part, smoother in self._estimate.plan
            if provisional[part.stop - 1, part.columns[0]]
            for _, group in _in_groups(part)
        ]

    def _newest(self, part: Segment, smoother: Smoother) -> FinalValues:
        observed = self._estimate.observed(part)
        newest = next(final_values(part, smoother, observed, np.array([len(part) - 1])))
        if not self._estimate.settings.robust:
            return newest
        observed = np.where(part.skipped[:, None], np.nan, observed)
        irregular = observed - self._estimate.trend[part.cells]
        more = errors_of_corrections(newest, irregular, removed=observed - part.values)
        return replace(newest, errors=np.concatenate([newest.errors, more[None]], axis=-1))


def successive_outlook(
    part: Segment, smoother: Smoother, observed: Floats, estimates: Floats, first: int, over: int
) -> Outlook:
    """Return the outlook in the vintages of ``first`` rows or more, without its reasons.

    Its tables are ``[future, date, series]``, like the published ``estimates``. It is for the
    level if ``over`` is 0, and for the change from the date before if it is 1.
    """
    centre, scale = estimates.copy(), np.full_like(estimates, np.nan)
    for places, group in _in_groups(part) if smoother.half else ():
        vintages = np.arange(max(first, smoother.needed) - 1, len(part))
        for some in final_values(group, smoother, observed[:, places], vintages):
            rows, vintages = np.split(vintages, [len(some.centres)])
            scales = _scale_of(_errors_of_change(some.errors, over), some.scale)
            for age in range(smoother.half):
                centre[age, rows - age, places] = some.centres[..., age]
                scale[age, rows - age, places] = scales[..., age]

    published = estimates
    if over:
        published, centre = _moves(estimates), _moves(centre)
    scale[np.isnan(published)] = np.nan
    return Outlook(published, centre, scale, reasons=np.array(""))


def _moves(table: Floats) -> Floats:
    """Return the move into each date. In the same vintage, the date before is one period older."""
    one_older = np.concatenate([table[1:], table[-1:]])
    moves = np.full_like(table, np.nan)
    moves[:, 1:] = table[:, 1:] - one_older[:, :-1]
    return moves
