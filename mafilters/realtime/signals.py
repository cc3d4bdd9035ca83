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
    steps_around,
    sure_enough,
)
from mafilters.realtime.vintages import Vintages
from mafilters.smoothing.segment import shifted


@dataclass(frozen=True)
class Signals:
    """Tables by date and series. Delays count periods from the date of the extreme."""

    turns: Kinds  # those of the final trend
    first_delay: Floats  # until a vintage first showed the turn
    delay: Floats  # until every later vintage showed it
    false: Kinds  # turns that some vintage showed, and the final trend lacks
    false_delay: Floats  # until a vintage first showed the false one


@dataclass(frozen=True)
class Calls:
    """Tables by date and series, as in ``Signals``."""

    kinds: Kinds  # the turns of the final trend, and the false calls
    delay: Floats  # until the first call, which for a true turn may name a date near it
    false: Flags


class _TurnsByVintage:
    """The turning points that each vintage showed, and those of the final trend."""

    def __init__(self, vintages: Vintages, before: int, after: int, tolerance: int) -> None:
        final = vintages.final
        # A turn can show once `after` more dates are known, and is fixed once they are final.
        self.lags = range(after, vintages.depth + after + 1)
        self._before = before
        self._steps = steps_around(before, after)
        self._moves = _published_moves(vintages, count=self.lags[-1] + before)

        # A date is judged only if all its vintages were replayed, and its final trend is known.
        first_move = shifted(self._moves[after - self._steps[0]], self._steps[0])
        judged = ~np.isnan(first_move) & _known_ahead(final, after)
        truth = kinds_in(final, before, after)
        self.turns: Kinds = np.where(judged, truth, 0).astype(np.int8)

        # A signal is false if the final trend is known around it, and has no such turn there.
        settled = judged & _known_ahead(final, after + tolerance)
        self._no_peak = settled & ~_nearby(truth == PEAK, tolerance)
        self._no_trough = settled & ~_nearby(truth == TROUGH, tolerance)

    def shown(self, lag: int) -> tuple[Kinds, Flags]:
        """Return the turns shown ``lag`` periods after each date, and flag vintages yet to come."""
        window = [shifted(self._moves[lag - step], step) for step in self._steps]
        return kinds_of(window, self._before), np.isnan(window[0]) | np.isnan(window[-1])

    def wrong(self, seen: Kinds) -> Flags:
        flags: Flags = ((seen == PEAK) & self._no_peak) | ((seen == TROUGH) & self._no_trough)
        return flags


def signals(vintages: Vintages, before: int, after: int, tolerance: int) -> Signals:
    """Compare the turning points of every vintage with those of the final trend."""
    by_vintage = _TurnsByVintage(vintages, before, after, tolerance)
    is_turn = by_vintage.turns != 0
    first_delay = np.full(vintages.final.shape, np.nan)
    delay = np.full(vintages.final.shape, np.nan)
    false = np.zeros_like(by_vintage.turns)
    false_delay = np.full(vintages.final.shape, np.nan)
    held = is_turn.copy()  # shown by every vintage from this lag on
    for lag in reversed(by_vintage.lags):  # so that the earliest is written last
        seen, yet_to_come = by_vintage.shown(lag)
        right = is_turn & (seen == by_vintage.turns)
        first_delay[right] = lag
        held &= right | yet_to_come
        delay[held & right] = lag

        wrong = by_vintage.wrong(seen)
        false[wrong] = seen[wrong]
        false_delay[wrong] = lag
    return Signals(by_vintage.turns, first_delay, delay, false, false_delay)


def calls(
    vintages: Vintages,
    before: int,
    after: int,
    tolerance: int,
    threshold: float | None,
) -> Calls:
    """Call each turn that a vintage shows, once its last move is likely enough."""
    by_vintage = _TurnsByVintage(vintages, before, after, tolerance)
    kinds = by_vintage.turns.copy()
    delay = np.full(vintages.final.shape, np.nan)
    for lag in reversed(by_vintage.lags):
        called, _ = by_vintage.shown(lag)
        if threshold is not None and lag < by_vintage.lags[-1]:  # at the last lag, all is final
            rising = shifted(vintages.rising_after(lag - after), after)
            called = np.where(sure_enough(called, rising, threshold), called, 0)

        for step in range(-tolerance, tolerance + 1):  # from the true date to the date called
            found = (by_vintage.turns != 0) & (shifted(called, step, fill=0) == by_vintage.turns)
            delay[found] = np.fmin(delay[found], lag + step)

        wrong = by_vintage.wrong(called) & (by_vintage.turns == 0)
        kinds[wrong] = called[wrong]
        delay[wrong] = lag
    return Calls(kinds, delay, false=kinds != by_vintage.turns)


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
