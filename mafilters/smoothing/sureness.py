"""Gather the interval, the band and the probability of a fit's parts into whole tables."""

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats, probability
from mafilters.smoothing.adaptive.base import Adaptive
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty.ending import Ending
from mafilters.smoothing.uncertainty.noise import noise_margin
from mafilters.smoothing.uncertainty.reasons import TOO_SLOW
from mafilters.smoothing.uncertainty.revision import revision_margins
from mafilters.smoothing.uncertainty.rising import newest_probabilities

# Numbers shaped like the data, and the reason for each that is missing at a provisional date.
Explained: TypeAlias = tuple[Floats, NDArray[Any]]


class Sureness:
    """How sure a trend is. All is on the scale that was smoothed, which may be logarithms.

    With robust=True, ``observed`` holds the values before their correction, and ``weights``
    what each kept.
    """

    def __init__(
        self,
        segments: list[Segment],
        plan: list[tuple[Segment, Smoother]],
        trend: Floats,
        observed: Floats,
        weights: Floats | None,
    ) -> None:
        self._segments = segments
        self._plan = plan
        self._trend = trend
        self._observed = observed
        self._weights = weights

    @property
    def slow(self) -> bool:
        """Whether the band and the probability take minutes."""
        return any(isinstance(smoother, Adaptive) and smoother.slow for _, smoother in self._plan)

    def noise(self, level: float) -> Floats:
        """Return the half-width of the confidence interval."""
        level = probability("level", level)
        margin = np.full_like(self._trend, np.nan)
        for part, smoother in self._plan:
            margin[part.cells] = noise_margin(part, smoother, level)
        return margin

    def band(self, level: float) -> Explained:
        """Return the half-width of the revision band."""
        level = probability("level", level)
        return self._gathered([revision_margins(ending, level) for ending in self._endings])

    def rising(self) -> Explained:
        """Return the probability that the final trend is higher than at the date before."""
        return self._gathered([newest_probabilities(ending) for ending in self._endings])

    def for_table(self, level: float) -> tuple[Explained, Explained]:
        """Return the band and the probability, unless the method would take minutes over them."""
        if self.slow:
            return self._left_out("revision_band"), self._left_out("probability_rising")
        return self.band(level), self.rising()

    def _left_out(self, name: str) -> Explained:
        values, reasons = self._gathered([])
        for ending in self._endings:
            reasons[_provisional_cells(ending)] = TOO_SLOW.format(name)
        return values, reasons

    def _gathered(self, found: list[Explained]) -> Explained:
        values = np.full_like(self._trend, np.nan)
        reasons = np.full(values.shape, "", dtype=object)
        for ending, (numbers, why) in zip(self._endings, found, strict=False):
            cells = _provisional_cells(ending)
            values[cells] = numbers[::-1]
            reasons[cells] = why[::-1]
        return values, reasons

    @cached_property
    def _endings(self) -> list[Ending]:
        """Return the parts that end their series. No estimate before a break is provisional."""
        owners = {column: whole for whole in self._segments for column in whole.columns.tolist()}
        endings = []
        for part, smoother in self._plan:
            whole = owners[int(part.columns[0])]
            if part.stop == whole.stop:
                history = whole.select(np.isin(whole.columns, part.columns))
                endings.append(self._ending(part, history, smoother))
        return endings

    def _ending(self, part: Segment, history: Segment, smoother: Smoother) -> Ending:
        removed = weights = None
        if self._weights is not None:
            weights = self._weights[history.cells]
            removed = np.where(weights < 1, self._observed[history.cells] - history.values, 0)
        return Ending(part, history, smoother, self._trend[part.cells], weights, removed)


def _provisional_cells(ending: Ending) -> tuple[slice, Any]:
    rows, columns = ending.part.cells
    return slice(rows.stop - ending.smoother.half, rows.stop), columns
