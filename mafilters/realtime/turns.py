"""Turning points of a trend."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, integer, probability, suggests_options
from mafilters._messages import InputError, Option
from mafilters.inputs.data import Data, PerSeries, as_data
from mafilters.smoothing.fit import Fit, estimate_of
from mafilters.smoothing.segment import shifted
from mafilters.smoothing.uncertainty.outlook import Uncertainty

PEAK, TROUGH = 1, -1
Kinds: TypeAlias = NDArray[np.int8]  # PEAK, TROUGH, or 0 where the trend does not turn

# A move below this share of the level is a rounding error.
ROUNDING = 1e-12


@suggests_options
def turning_points(
    trend: Any, *, before: int = 2, after: int = 2, threshold: float | None = None
) -> pd.DataFrame:
    """List the peaks and troughs of one trend or several.

    A peak follows ``before`` moves that do not fall, and precedes one fall and then
    ``after - 1`` moves that do not rise. A trough is the reverse. The defaults are the rule
    that Quartier-la-Tente (2024) uses.

    Parameters
    ----------
    trend
        One series or many, as for ``smooth``; or a ``Fit``.
    before, after
        The numbers of moves that lead up to a turning point, and away from it.
    threshold
        With a ``Fit``, leave out a turn whose last move is provisional, unless that move has
        this probability or more of keeping its direction. See ``Fit.probability_rising``.

    Returns
    -------
    DataFrame
        The ``date`` of each extreme and its ``kind``, and with several trends its ``series``.

    See Also
    --------
    Replay.turning_points : How long each took to show.

    Examples
    --------
    >>> import mafilters as maf
    >>> maf.turning_points([1, 2, 3, 2, 1, 2, 1])
       date  kind
    0     2  peak
    """
    data = as_data(trend.trend if isinstance(trend, Fit) else trend)
    before, after = run_lengths(before, after)
    kinds = kinds_in(data.values, before, after)
    if threshold is not None:
        if not isinstance(trend, Fit):
            raise InputError(
                Option("threshold"),
                " needs the probabilities of a fit",
                hint="give fit, not fit.trend",
            )
        estimate = estimate_of(trend)
        rising = shifted(Uncertainty(estimate).change().probability_positive(), after)
        provisional = shifted(estimate.provisional(), after, fill=False)
        kinds[provisional & ~sure_enough(kinds, rising, probability("threshold", threshold))] = 0
    return listing(data, kinds)


def sure_enough(kinds: Kinds, rising: Floats, threshold: float) -> Flags:
    """Flag the turns whose last move is likely enough to be a fall after a peak, or else a rise."""
    flags: Flags = np.where(kinds == PEAK, 1 - rising, rising) >= threshold
    return flags


@suggests_options
def ripples(trend: Any, *, within: int = 10, before: int = 2, after: int = 2) -> PerSeries:
    """Count the turning points that soon repeat their own kind.

    A cycle so short is taken for noise that the filter let through.

    Parameters
    ----------
    trend
        One series or many, as for ``smooth``.
    within
        The most periods from one peak to the next, or one trough to the next, that count.
    before, after
        The numbers of moves that lead up to a turning point, and away from it.

    Returns
    -------
    int, array or Series
        The count for each series.

    Examples
    --------
    >>> import numpy as np
    >>> import mafilters as maf
    >>> maf.ripples(np.sin(np.arange(40) * np.pi / 4))
    7
    """
    data = as_data(trend)
    within = integer("within", within, least=1)
    before, after = run_lengths(before, after)
    kinds = kinds_in(data.values, before, after)
    repeats = np.zeros(kinds.shape, dtype=bool)
    for step in range(1, within + 1):
        earlier = shifted(kinds, -step, fill=0)
        repeats |= (kinds != 0) & (kinds == earlier)
    return data.per_series(repeats.sum(axis=0))


def run_lengths(before: int, after: int) -> tuple[int, int]:
    return integer("before", before, least=1), integer("after", after, least=1)


def kinds_in(trend: Floats, before: int, after: int) -> Kinds:
    """Mark the turning points of each column."""
    moves = directions(shifted(trend, -1), trend)
    window = [shifted(moves, step) for step in steps_around(before, after)]
    return kinds_of(window, before)


def steps_around(before: int, after: int) -> range:
    """Return the offsets of the moves that the rule reads. Move 0 ends on the date itself."""
    return range(1 - before, after + 1)


def kinds_of(moves: Sequence[Floats], before: int) -> Kinds:
    """Apply the rule to the directions of the moves that lead up to a date and away from it."""
    kinds = -moves[before]  # if the first move away is a fall, the date may be a peak
    found = np.abs(kinds) == 1
    for move in moves[:before]:
        found &= move * kinds >= 0
    for move in moves[before:]:
        found &= move * kinds <= 0
    return np.where(found, kinds, 0).astype(np.int8)


def directions(earlier: Floats, later: Floats) -> Floats:
    """Return the sign of each move, with rounding errors as zero, and NaN where unknown."""
    move = later - earlier
    beyond_rounding = np.abs(move) > ROUNDING * np.abs(later)
    signs = np.sign(move) * beyond_rounding
    return np.asarray(signs, dtype=np.float32)  # a replay keeps many of these tables


def listing(data: Data, kinds: Kinds, **extra: NDArray[Any]) -> pd.DataFrame:
    """Return a row for each turning point, with its value in each of the ``extra`` tables."""
    columns, rows = np.nonzero(kinds.T)
    table = {
        "series": data.names[columns],
        "date": data.calendar.dates[rows],
        "kind": np.where(kinds[rows, columns] == PEAK, "peak", "trough"),
    }
    for name, values in extra.items():
        table[name] = values[rows, columns]
    if data.single:
        del table["series"]
    return pd.DataFrame(table)
