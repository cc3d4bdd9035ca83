"""The columns of a fit's table that describe its trend: growth, shocks and notes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats

NO_DATA_REVISIONS = "the band and the probability leave out revisions of the data"
_BAND_LEAVES_OUT = "the band leaves out revisions of the data"
_BAND_TAKES_IN = "the band takes in a year's revisions of the data"
_NO_INTERVAL = "no interval: too few residuals to measure the noise"
_FILLED = "filled: few observations lie near, so the estimate may be far off"
_SHOCK_NAMES = {"outliers": "outlier", "level_shifts": "level shift", "breaks": "break"}


def earlier(trend: Floats, span: int | None) -> Floats:
    """Return the trend ``span`` rows before each row; NaN if there is no such row."""
    before = np.full_like(trend, np.nan)
    if span:
        before[span:] = trend[:-span]
    return before


def growth(trend: Floats, span: int | None) -> Floats:
    """Return the change over ``span`` rows, in percent. It needs two positive levels."""
    before = earlier(trend, span)
    before[(before <= 0) | (trend <= 0)] = np.nan
    return 100 * (trend / before - 1)


def shock_names(
    shocks: dict[str, list[int]], weights: Floats | None, inside: Flags
) -> NDArray[Any]:
    """Name what was declared or found at each date; ``inside`` flags each series' span."""
    found = {}
    for kind, rows in shocks.items():
        if rows:
            found[_SHOCK_NAMES[kind]] = np.isin(np.arange(len(inside)), rows)[:, None]
    if weights is not None:
        found["extreme"] = weights < 1

    names = np.full(inside.shape, "", dtype=object)
    for name, flags in found.items():
        here = flags & inside
        names[here] = [f"{other}, {name}" if other else name for other in names[here]]
    return names


def notes(
    no_band: NDArray[Any], no_probability: NDArray[Any], provisional: Flags, no_interval: Flags
) -> NDArray[Any]:
    """Say why a row lacks a band, a probability or an interval, and what the others leave out."""
    table = np.full(provisional.shape, "", dtype=object)
    table[no_interval] = _NO_INTERVAL
    rows = zip(no_band[provisional], no_probability[provisional], table[provisional], strict=True)
    table[provisional] = [_note(*row) for row in rows]
    return table


def mark_filled(table: NDArray[Any], filled: Flags) -> None:
    table[filled] = [f"{note}; {_FILLED}" if note else _FILLED for note in table[filled]]


def _note(no_band: str, no_probability: str, no_interval: str) -> str:
    if not (no_band or no_probability):
        return NO_DATA_REVISIONS
    parts = [
        f"no band: {no_band}" if no_band else "",
        f"no probability: {no_probability}" if no_probability else "",
        no_interval,
        "" if no_band else _BAND_LEAVES_OUT,
        "" if no_probability else "the probability leaves out revisions of the data",
    ]
    return "; ".join(part for part in parts if part)


def with_data_revisions(note: str) -> str:
    """Reword a note for a band that a release has widened."""
    both = f"{_BAND_TAKES_IN}; the probability leaves them out"
    return note.replace(NO_DATA_REVISIONS, both).replace(_BAND_LEAVES_OUT, _BAND_TAKES_IN)
