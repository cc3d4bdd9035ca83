"""Turning points of a trend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Floats, integer
from mafilters.inputs.data import Data, as_data

Kinds = NDArray[np.int8]  # 1 at a peak, -1 at a trough, 0 elsewhere


def shifted(values: NDArray[Any], steps: int, fill: Any = np.nan) -> NDArray[Any]:
    """Return the table whose row ``t`` is row ``t + steps``."""
    result, count = np.full_like(values, fill), max(len(values) - abs(steps), 0)
    result[max(-steps, 0) :][:count] = values[max(steps, 0) :][:count]
    return result


def directions(earlier: Floats, later: Floats) -> Floats:
    """Return the sign of each move, with rounding errors as zero, and NaN where unknown."""
    move = later - earlier
    return np.asarray(np.sign(move) * (np.abs(move) > 1e-12 * np.abs(later)), dtype=np.float32)


def kinds_of(moves: Sequence[Floats], before: int) -> Kinds:
    """Apply the rule to the directions of the moves that lead up to a date and away from it."""
    kinds = -moves[before]
    found = np.abs(kinds) == 1
    for place, move in enumerate(moves):
        found &= (move * kinds >= 0) if place < before else (move * kinds <= 0)
    return np.where(found, kinds, 0).astype(np.int8)


def kinds_in(trend: Floats, before: int, after: int) -> Kinds:
    into = directions(shifted(trend, -1), trend)
    return kinds_of([shifted(into, step) for step in range(1 - before, after + 1)], before)


def run_lengths(before: int, after: int) -> tuple[int, int]:
    return integer("before", before, least=1), integer("after", after, least=1)


def listing(data: Data, kinds: Kinds, **extra: NDArray[Any]) -> pd.DataFrame:
    columns, rows = np.nonzero(kinds.T)
    table = {
        "series": data.names[columns],
        "date": data.calendar.dates[rows],
        "kind": np.where(kinds[rows, columns] > 0, "peak", "trough"),
        **{name: values[rows, columns] for name, values in extra.items()},
    }
    return pd.DataFrame(table).drop(columns=["series"] * data.single)


def turning_points(trend: Any, *, before: int = 2, after: int = 2) -> pd.DataFrame:
    """List the peaks and troughs of one trend or several.

    A peak follows ``before`` moves that do not fall, and precedes one fall and then
    ``after - 1`` moves that do not rise. A trough is the reverse. The date is that of the
    extreme itself. The defaults are the rule that :cite:t:`Quartier-la-Tente2024` uses.

    >>> turning_points([1, 2, 3, 2, 1, 2, 1])
       date  kind
    0     2  peak
    """
    data = as_data(trend)
    return listing(data, kinds_in(data.values, *run_lengths(before, after)))


def ripples(trend: Any, *, within: int = 10, before: int = 2, after: int = 2) -> Any:
    """Count the turning points that repeat their own kind after ``within`` periods or fewer.

    A cycle so short is taken for noise that the filter let through.

    >>> ripples(np.sin(np.arange(40) * np.pi / 4))
    7
    """
    data, within = as_data(trend), integer("within", within, least=1)
    kinds = kinds_in(data.values, *run_lengths(before, after))
    repeats = np.zeros(kinds.shape, dtype=bool)
    for step in range(1, within + 1):
        repeats |= (kinds != 0) & (kinds == shifted(kinds, -step, 0))
    return data.per_series(repeats.sum(axis=0))
