"""The probability that the final trend rises, learned from how past moves were revised.

A move is the trend at one date minus that at the date before. The revisions of past moves are
regressed on those moves as first seen, and the regression is applied to today's move.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats
from mafilters.filters import MovingAverage
from mafilters.filters.moving_average import window
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty import reasons
from mafilters.smoothing.uncertainty.ending import (
    ENOUGH,
    MEMORY,
    SCALE_SPAN,
    Ending,
    calm,
    filter_at,
    overlap,
)
from mafilters.smoothing.uncertainty.extremes import doubts, room_for
from mafilters.smoothing.uncertainty.regression import (
    FEWEST_CASES,
    Moves,
    by_regression,
    less_sure,
    recent,
)
from mafilters.smoothing.uncertainty.trials import clear_trials, level_known

# Near a shock, the cases must be worth this many independent ones.
_FEWEST_INDEPENDENT = 6


def newest_probabilities(ending: Ending) -> tuple[Floats, NDArray[Any]]:
    """Return ``[future, series]`` for the last vintage, and the reason for each that is missing."""
    part, smoother = ending.part, ending.smoother
    before = len(ending.history) - len(part)
    clear = calm(part, past=_reach(smoother), future=smoother.half)
    found = np.full((smoother.half, len(part.columns)), np.nan)
    for future in range(smoother.half):
        date = len(part) - 1 - future
        move = ending.trend[date] - ending.trend[date - 1]
        if _unusual(part, smoother, future, part.before_last(future), clear, before):
            found[future] = _by_trial(part, smoother, date, future)
        else:
            found[future] = _as_usual(ending, move, future, clear)
        found[future, np.isnan(move)] = np.nan

    found[_unobserved(ending)] = np.nan
    _allow_for_extremes(ending, found)
    return found, _reasons(ending, np.isnan(found))


def probabilities_rising(segment: Segment, smoother: Smoother, first: int, before: int) -> Floats:
    """Return ``[future, date, series]``, for the vintages of ``first`` rows or more.

    The series have ``before`` rows before the segment, if that starts at a break. The last
    ``future`` is that of the final trend, where the probability is zero or one.
    """
    half = smoother.half
    oldest_vintage = first - half - MEMORY - SCALE_SPAN
    estimates = smoother.successive(segment, oldest_vintage)
    # Rows before the oldest case take no part, so leave them out of the arithmetic.
    rows = slice(max(oldest_vintage - half - 2, 0), None)
    final = _moves(estimates, half)
    sizes = np.abs(estimates[half, rows])
    clear = calm(segment, past=_reach(smoother), future=half)

    table = np.full(estimates.shape, np.nan)
    table[half] = np.where(np.isnan(final), np.nan, final > 0)
    for future in range(half):
        seen = _moves(estimates[:, rows], future)
        moves = Moves(seen, final[rows], sizes, clear[rows], wait=half - future)
        table[future, rows] = by_regression(moves, seen, overlap=_usual_overlap(smoother))

        dates = range(max(first - 1 - future, 0), len(segment) - future)
        for date in _unusual(segment, smoother, future, dates, clear, before):
            found = _by_trial(segment, smoother, date, future)
            # With no observation from the date on, the regression is too sure of itself.
            unobserved = segment.skipped[date : date + future + 1].all()
            unknown = unobserved | np.isnan(seen[date - rows.start])
            table[future, date] = np.where(unknown, np.nan, found)
    return table


def _reach(smoother: Smoother) -> int:
    """Return how many earlier rows bear on a move."""
    return max(member.past for member in smoother.filters) + 1


def _unusual(
    segment: Segment, smoother: Smoother, future: int, dates: range, clear: Flags, before: int
) -> list[int]:
    """List the dates that are near a shock, or to which shocks or a break have left few cases."""
    if segment.undisturbed and not before:
        return []
    reach, wait = _reach(smoother), smoother.half - future
    dates = range(max(dates.start, reach), dates.stop)
    if not dates:
        return []
    rows = np.array(dates)
    near = segment.disturbed(window(past=reach, future=future), dates)
    cases = recent(clear[: max(dates.stop - wait, 0), None], MEMORY, len(dates))[:, 0]
    most = np.minimum(before + rows - wait - reach + 1, MEMORY)
    return list(map(int, rows[near | (cases < ENOUGH * most)]))


def _usual_overlap(smoother: Smoother) -> float:
    """The line is taken as known, except for a seasonal filter, whose cases are worth too few."""
    return overlap(smoother) if smoother.seasonal else 0.0


def _moves(estimates: Floats, future: int) -> Floats:
    """Return the move into each date, in the vintage that has ``future`` rows after it."""
    one_older = min(future + 1, len(estimates) - 1)
    moves = np.full(estimates.shape[1:], np.nan)
    moves[1:] = estimates[future, 1:] - estimates[one_older, :-1]
    return moves


def _as_usual(ending: Ending, move: Floats, future: int, clear: Flags) -> Floats:
    """Return the probability for today's move, from the method's own past moves."""
    half = ending.smoother.half
    rows = ending.estimates.shape[1]
    known = ending.estimates[:, : rows - future]
    moves = Moves(
        seen=_moves(known, future),
        final=_moves(known, half),
        sizes=np.abs(known[half]),
        clear=clear[-rows:][: rows - future],
        wait=half - future,
    )
    return np.asarray(by_regression(moves, move[None], overlap=_usual_overlap(ending.smoother))[0])


def _by_trial(segment: Segment, smoother: Smoother, date: int, future: int) -> Floats:
    """Filters that work around a shock are revised differently, so try them on the clear past.

    A method that adapts to the data is stood in for by fixed filters, which aim at the same
    final trend.
    """
    none = np.full(len(segment.columns), np.nan)
    known = segment.rows(max(date - 2 * MEMORY - 2 * smoother.needed, 0), date + future + 1)
    now = _move_filter(known, smoother, future, future)
    later = _move_filter(known, smoother, future, smoother.half)
    if now is None or later is None:
        return none
    revision = later - now
    dates = known.full_windows(revision)[-2 * MEMORY :]
    rows, revisions = clear_trials(known, revision, dates)
    fewest = max(FEWEST_CASES, _FEWEST_INDEPENDENT * overlap(smoother))
    if len(rows) < min(fewest, MEMORY) or not level_known(known, revision, future):
        return none

    seen = known.apply(now, dates)[rows - dates.start]
    every = np.ones(len(rows), dtype=bool)
    moves = Moves(seen, seen + revisions, np.abs(known.values[rows]), every, wait=0, packed=True)
    today = known.at(now, len(known) - 1 - future)[None]
    found = by_regression(
        moves, today, overlap=overlap(smoother), shifted=bool(segment.shifts[date])
    )
    return np.asarray(found[0])


def _move_filter(known: Segment, smoother: Smoother, age: int, future: int) -> MovingAverage | None:
    """Return the filter for the move into a date. The arguments are those of ``filter_at``."""
    own = filter_at(known, smoother, age, future)
    before = filter_at(known, smoother, age + 1, min(future + 1, smoother.half))
    if own is None or before is None:
        return None
    return own - MovingAverage(before.weights, past=before.past + 1)


def _unobserved(ending: Ending) -> Flags:
    """Flag, as ``[future, series]``, the dates with no observation in use from them on."""
    half = ending.smoother.half
    skipped = ending.part.skipped[::-1, None][:half]
    if ending.weights is not None:  # a rejected extreme is an outlier too
        skipped = skipped | (ending.weights[::-1][:half] == 0)
    flags = np.logical_and.accumulate(skipped)
    return np.broadcast_to(flags, (half, len(ending.part.columns)))


def _allow_for_extremes(ending: Ending, found: Floats) -> None:
    """Make the probabilities less sure where robust=True may change its verdict on a value."""
    part, smoother = ending.part, ending.smoother
    sizes = doubts(ending)
    if sizes is None:
        return
    for future in range(smoother.half):
        now = _move_filter(part, smoother, future, future)
        later = _move_filter(part, smoother, future, smoother.half)
        if now is not None and later is not None:
            move = ending.trend[-1 - future] - ending.trend[-2 - future]
            # The room is a bound, and a bound is about two standard deviations.
            deviation = room_for(sizes, now, later) / 2
            found[future] = less_sure(found[future], move, deviation)


def _reasons(ending: Ending, missing: Flags) -> NDArray[Any]:
    """Say why each probability is missing. Of several reasons, the last below is given."""
    why = np.full(missing.shape, "", dtype=object)
    for future in np.flatnonzero(missing.any(axis=1)).tolist():
        why[future, missing[future]] = _shared_reason(ending, future)
    why[_unobserved(ending)] = reasons.NOT_OBSERVED
    lost = np.isnan(ending.trend[::-1][: len(missing) + 1])
    why[lost[1:]] = reasons.NO_TREND_BEFORE
    why[lost[:-1]] = reasons.NO_TREND
    return why


def _shared_reason(ending: Ending, future: int) -> str:
    """Return the reason that lies in the dates of the gaps and shocks."""
    part, smoother = ending.part, ending.smoother
    if len(part) - 1 - future < _reach(smoother):
        return reasons.too_few(ending.history)
    now = _move_filter(part, smoother, future, future)
    later = _move_filter(part, smoother, future, smoother.half)
    if later is None:
        return reasons.NO_FINAL_TREND
    if now is None:
        return reasons.NO_STAND_IN
    if not level_known(part, later - now, future):
        return reasons.LEVEL_UNKNOWN
    return (
        reasons.SOON_AFTER_BREAK
        if len(part) < min(len(ending.history), MEMORY)
        else reasons.too_few(part)
    )
