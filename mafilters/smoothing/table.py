"""The table of an estimate: the trend, its intervals, its growth, and notes on what is missing."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags
from mafilters.smoothing.estimate import Estimate, apply_filters
from mafilters.smoothing.growth import change
from mafilters.smoothing.uncertainty.noise import noise_margin
from mafilters.smoothing.uncertainty.outlook import Uncertainty

Columns: TypeAlias = dict[str, NDArray[Any]]

NO_DATA_REVISIONS = "the band and the probability leave out revisions of the data"
_DATA_REVISIONS = "the band and the probability take in a year's revisions of the data"
_NO_INTERVAL = "no interval: too few residuals to measure the noise"
_FILLED = "filled: few observations lie near, so the estimate may be far off"


def table_columns(estimate: Estimate, level: float) -> tuple[Columns, Notes]:
    """Return the columns of ``Fit.table``, and the facts behind the last of them, ``note``.

    Each has a row for each date of the calendar. ``Data.in_given_order`` gives the user's rows.
    """
    margin = noise_margin(estimate, level)
    uncertainty = Uncertainty(estimate)
    final, move = uncertainty.level(), uncertainty.change()
    final_lower, final_upper = final.band(level)
    notes = Notes(
        provisional=estimate.provisional(),
        no_band=final.reasons,
        no_probability=move.reasons,
        no_interval=np.isnan(margin) & ~np.isnan(estimate.trend),
        filled=_filled(estimate),
        data_revisions=np.zeros(margin.shape, dtype=bool),
    )

    in_units = estimate.settings.restored
    trend = estimate.trend_in_units()
    year = estimate.settings.period or len(trend)  # with no period, no date lies a year before
    columns: Columns = {
        "observed": estimate.data.values,
        "trend": trend,
        "provisional": notes.provisional,
        "redesigned": estimate.redesigned(),
        "lower": in_units(estimate.trend - margin),
        "upper": in_units(estimate.trend + margin),
        "final_lower": in_units(final_lower),
        "final_upper": in_units(final_upper),
        "change": change(estimate, 1, percent=False),
        "growth": change(estimate, 1, percent=True),
        "growth_year": change(estimate, year, percent=True),
        "probability_rising": move.probability_positive(),
        "shock": estimate.shock_names(),
        "note": notes.text(),
    }
    return columns, notes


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
    no_band: NDArray[Any]  # one of the reasons in ``outlook``; empty if there is a band
    no_probability: NDArray[Any]  # likewise
    no_interval: Flags
    filled: Flags
    data_revisions: Flags  # a release has widened the distribution, to allow for revised data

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
        return _DATA_REVISIONS if data_revisions else NO_DATA_REVISIONS
    revisions = ("takes in a year's" if data_revisions else "leaves out") + " revisions of the data"
    parts = [
        f"no band: {no_band}" if no_band else "",
        f"no probability: {no_probability}" if no_probability else "",
        _NO_INTERVAL if no_interval else "",
        "" if no_band else f"the band {revisions}",
        "" if no_probability else f"the probability {revisions}",
    ]
    return "; ".join(part for part in parts if part)
