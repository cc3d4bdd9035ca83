"""The table of an estimate: the trend, its intervals, its growth, and notes on what is missing."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, probability
from mafilters.smoothing.estimate import Estimate, apply_filters
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty.ending import Ending
from mafilters.smoothing.uncertainty.noise import noise_margin
from mafilters.smoothing.uncertainty.reasons import TOO_SLOW
from mafilters.smoothing.uncertainty.revision import revision_margins
from mafilters.smoothing.uncertainty.rising import newest_probabilities

Columns: TypeAlias = dict[str, NDArray[Any]]
# A table of numbers, and a table of the reason for each that is missing at a provisional date.
WithReasons: TypeAlias = tuple[Floats, NDArray[Any]]

NO_DATA_REVISIONS = "the band and the probability leave out revisions of the data"
_BAND_LEAVES_OUT = "the band leaves out revisions of the data"
_BAND_TAKES_IN = "the band takes in a year's revisions of the data"
_PROBABILITY_LEAVES_OUT = "the probability leaves out revisions of the data"
_NO_INTERVAL = "no interval: too few residuals to measure the noise"
_FILLED = "filled: few observations lie near, so the estimate may be far off"


def table_columns(estimate: Estimate, level: float) -> tuple[Columns, Notes]:
    """Return the columns of ``Fit.table``, and the facts behind the last of them, ``note``.

    Each has a row for each date of the calendar. ``Data.in_given_order`` gives the user's rows.
    """
    uncertainty = Uncertainty(estimate)
    margin = uncertainty.noise(level)
    too_slow = estimate.settings.entry.slow
    if too_slow:
        band, no_band = uncertainty.left_out(TOO_SLOW.format("revision_band"))
        rising, no_probability = uncertainty.left_out(TOO_SLOW.format("probability_rising"))
    else:
        band, no_band = uncertainty.band(level)
        rising, no_probability = uncertainty.rising()
    notes = Notes(
        provisional=estimate.provisional(),
        no_band=no_band,
        no_probability=no_probability,
        no_interval=np.isnan(margin) & ~np.isnan(estimate.trend),
        filled=_filled(estimate),
        data_revisions=np.zeros(margin.shape, dtype=bool),
        too_slow=too_slow,
    )

    in_units = estimate.settings.restored
    trend = estimate.trend_in_units()
    columns: Columns = {
        "observed": estimate.data.values,
        "trend": trend,
        "provisional": notes.provisional,
        "redesigned": estimate.redesigned(),
        "lower": in_units(estimate.trend - margin),
        "upper": in_units(estimate.trend + margin),
        "final_lower": in_units(estimate.trend - band),
        "final_upper": in_units(estimate.trend + band),
        "change": trend - _lagged(trend, 1),
        "growth": _growth(trend, 1),
        "growth_year": _growth(trend, estimate.settings.period),
        "probability_rising": rising,
        "shock": estimate.shock_names(),
        "note": notes.text(),
    }
    return columns, notes


def _lagged(trend: Floats, lag: int | None) -> Floats:
    """Return the trend ``lag`` rows before each row; NaN if there is no such row."""
    before = np.full_like(trend, np.nan)
    if lag:
        before[lag:] = trend[:-lag]
    return before


def _growth(trend: Floats, lag: int | None) -> Floats:
    """Return the change over ``lag`` rows, in percent. It needs two positive levels."""
    before = _lagged(trend, lag)
    before[(before <= 0) | (trend <= 0)] = np.nan
    return 100 * (trend / before - 1)


def _filled(estimate: Estimate) -> Flags:
    """Flag the dates that have a trend only because of ``fill=True``."""
    filled = np.zeros(estimate.trend.shape, dtype=bool)
    if estimate.settings.fill:
        plan = [(part.unfilled, smoother) for part, smoother in estimate.plan]
        filled = np.isnan(apply_filters(plan, like=estimate.trend)) & ~np.isnan(estimate.trend)
    return filled


@dataclass(frozen=True, eq=False)
class Notes:
    """What the ``note`` column says, as facts. The arrays have one shape, that of the column."""

    provisional: Flags
    no_band: NDArray[Any]  # one of ``uncertainty.reasons``; empty if there is a band
    no_probability: NDArray[Any]  # likewise
    no_interval: Flags
    filled: Flags
    data_revisions: Flags  # a release has widened the band, to allow for revised data
    too_slow: bool  # the method would take minutes over the band and the probability

    def __getitem__(self, cells: Any) -> Notes:
        """Index every array alike."""
        arrays = {name: one for name, one in vars(self).items() if isinstance(one, np.ndarray)}
        return replace(self, **{name: array[cells] for name, array in arrays.items()})

    def text(self) -> NDArray[Any]:
        """Say why a row lacks a band, a probability or an interval, and what others leave out."""
        texts = np.full(self.provisional.shape, "", dtype=object)
        texts[self.no_interval] = _NO_INTERVAL
        facts = (self.no_band, self.no_probability, self.no_interval, self.data_revisions)
        newest = zip(*(fact[self.provisional] for fact in facts), strict=True)
        texts[self.provisional] = [_provisional_note(*row) for row in newest]
        filled = texts[self.filled]
        texts[self.filled] = [f"{note}; {_FILLED}" if note else _FILLED for note in filled]
        return texts


def _provisional_note(
    no_band: str, no_probability: str, no_interval: bool, data_revisions: bool
) -> str:
    if not (no_band or no_probability):
        if data_revisions:
            return f"{_BAND_TAKES_IN}; the probability leaves them out"
        return NO_DATA_REVISIONS
    about_band = _BAND_TAKES_IN if data_revisions else _BAND_LEAVES_OUT
    parts = [
        f"no band: {no_band}" if no_band else "",
        f"no probability: {no_probability}" if no_probability else "",
        _NO_INTERVAL if no_interval else "",
        "" if no_band else about_band,
        "" if no_probability else _PROBABILITY_LEAVES_OUT,
    ]
    return "; ".join(part for part in parts if part)


class Uncertainty:
    """Gathers the interval, the band and the probability of each part into whole tables.

    All is on the scale that was smoothed, which may be logarithms.
    """

    def __init__(self, estimate: Estimate) -> None:
        self._estimate = estimate

    def noise(self, level: float) -> Floats:
        """Return the half-width of the confidence interval."""
        level = probability("level", level)
        margin = np.full_like(self._estimate.trend, np.nan)
        for part, smoother in self._estimate.plan:
            margin[part.cells] = noise_margin(part, smoother, level)
        return margin

    def band(self, level: float) -> WithReasons:
        """Return the half-width of the revision band."""
        level = probability("level", level)
        return self._gathered([revision_margins(ending, level) for ending in self._endings])

    def rising(self) -> WithReasons:
        """Return the probability that the final trend is higher than at the date before."""
        return self._gathered([newest_probabilities(ending) for ending in self._endings])

    def left_out(self, reason: str) -> WithReasons:
        """Return no numbers, and one reason at every provisional date."""
        return self._gathered([(np.full(1, np.nan), np.array([reason]))] * len(self._endings))

    def _gathered(self, newest_first: list[WithReasons]) -> WithReasons:
        values = np.full_like(self._estimate.trend, np.nan)
        reasons = np.full(values.shape, "", dtype=object)
        for ending, (numbers, why) in zip(self._endings, newest_first, strict=True):
            rows, columns = ending.part.cells
            provisional = slice(rows.stop - ending.smoother.half, rows.stop)
            values[provisional, columns] = numbers[::-1]
            reasons[provisional, columns] = why[::-1]
        return values, reasons

    @cached_property
    def _endings(self) -> list[Ending]:
        """Return the parts that end their series. No estimate before a break is provisional."""
        segments = self._estimate.segments
        owners = {column: whole for whole in segments for column in whole.columns.tolist()}
        endings = []
        for part, smoother in self._estimate.plan:
            whole = owners[int(part.columns[0])]
            if part.stop == whole.stop:
                history = whole.select(np.isin(whole.columns, part.columns))
                endings.append(self._ending(part, history, smoother))
        return endings

    def _ending(self, part: Segment, history: Segment, smoother: Smoother) -> Ending:
        estimate = self._estimate
        weights = removed = None
        if estimate.weights is not None:  # the segments hold the corrected values
            observed = estimate.data.values[history.cells]
            if estimate.settings.log:
                observed = np.log(observed)
            weights = estimate.weights[history.cells]
            removed = np.where(weights < 1, observed - history.values, 0)
        return Ending(part, history, smoother, estimate.trend[part.cells], weights, removed)
