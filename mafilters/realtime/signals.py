"""When each turning point was seen, and which signals came to nothing."""

from dataclasses import dataclass

import numpy as np

from mafilters._checks import Flags, Floats
from mafilters.realtime.turns import (
    PEAK,
    TROUGH,
    Kinds,
    directions,
    kinds_in,
    kinds_of,
    shifted,
    steps_around,
)
from mafilters.realtime.vintages import Vintages


@dataclass(frozen=True)
class Signals:
    """Tables by date and series. Delays count periods from the date of the extreme."""

    turns: Kinds  # those of the final trend
    first_delay: Floats  # until a vintage first showed the turn
    delay: Floats  # until every later vintage showed it
    false: Kinds  # turns that some vintage showed, and the final trend lacks
    false_delay: Floats  # until a vintage first showed the false one


def signals(vintages: Vintages, final: Floats, before: int, after: int, tolerance: int) -> Signals:
    """Compare the turning points of every vintage with those of the final trend."""
    # A turn can show once `after` more dates are known, and is fixed once they are final.
    lags = range(after, vintages.depth + after + 1)
    steps = steps_around(before, after)
    moves = _published_moves(vintages, count=lags[-1] + before)

    # A date is judged only if it was watched from the start, and its final trend is known.
    first_move = shifted(moves[after - steps[0]], steps[0])
    judged = ~np.isnan(first_move) & _known_ahead(final, after)
    truth = kinds_in(final, before, after)
    turns = np.where(judged, truth, 0).astype(np.int8)
    is_turn = turns != 0

    # A signal is false if the final trend is known around it, and has no such turn there.
    settled = judged & _known_ahead(final, after + tolerance)
    no_peak = settled & ~_nearby(truth == PEAK, tolerance)
    no_trough = settled & ~_nearby(truth == TROUGH, tolerance)

    first_delay = np.full(final.shape, np.nan)
    delay = np.full(final.shape, np.nan)
    false = np.zeros_like(turns)
    false_delay = np.full(final.shape, np.nan)
    held = is_turn.copy()  # shown by every vintage from this lag on
    for lag in reversed(lags):  # so that the earliest is written last
        window = [shifted(moves[lag - step], step) for step in steps]
        seen = kinds_of(window, before)

        right = is_turn & (seen == turns)
        first_delay[right] = lag
        yet_to_come = np.isnan(window[0]) | np.isnan(window[-1])
        held &= right | yet_to_come
        delay[held & right] = lag

        wrong = ((seen == PEAK) & no_peak) | ((seen == TROUGH) & no_trough)
        false[wrong] = seen[wrong]
        false_delay[wrong] = lag
    return Signals(turns, first_delay, delay, false, false_delay)


def _published_moves(vintages: Vintages, count: int) -> list[Floats]:
    """Return ``moves[lag][t]``: the direction from ``t - 1`` to ``t``, as seen at ``t + lag``."""
    moves = []
    estimates = vintages.after(0)
    for lag in range(count):
        # In the same vintage, the date before is one period older.
        older = vintages.after(lag + 1)
        moves.append(directions(shifted(older, -1), estimates))
        estimates = older
    return moves


def _known_ahead(final: Floats, steps: int) -> Flags:
    known: Flags = ~np.isnan(shifted(final, steps))
    return known


def _nearby(flags: Flags, reach: int) -> Flags:
    """Flag the dates that have a flagged one within ``reach`` periods."""
    near = np.zeros_like(flags)
    for step in range(-reach, reach + 1):
        near |= shifted(flags, step, fill=False)
    return near
