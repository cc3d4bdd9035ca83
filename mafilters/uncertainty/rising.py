"""The probability that the final trend rises, learned from how past moves were revised.

A move is the trend at one date minus that at the date before. The revisions of past moves are
regressed on those moves as first seen, and the regression is applied to today's move.
"""

import numpy as np

from mafilters._checks import Flags, Floats
from mafilters.engine.segment import Segment
from mafilters.engine.smoother import Smoother
from mafilters.filters import MovingAverage
from mafilters.filters.convolve import slide
from mafilters.filters.shapes import window
from mafilters.uncertainty.revision import MEMORY

# Fewer revisions say too little about a line and the spread around it.
FEWEST_CASES = 20
# A case is weighted by the size of the revisions over this many dates, its own included.
# Without that, one crisis would decide the regression for ten years.
SCALE_SPAN = 12
# Revisions have heavier tails than the normal distribution.
DEGREES_OF_FREEDOM = 6
# Revisions and moves below this share of the level are rounding errors.
_ROUNDING = 1e-12
_TINY = 1e-100


def probabilities_rising(segment: Segment, smoother: Smoother, first: int) -> Floats:
    """Return ``[future, date, series]``, for the vintages of ``first`` rows or more.

    The last ``future`` is that of the final trend, where the probability is zero or one.
    """
    half = smoother.half
    oldest_vintage = first - half - MEMORY - SCALE_SPAN
    estimates = smoother.successive(segment, oldest_vintage)
    # Rows before the oldest case take no part, so leave them out of the arithmetic.
    rows = slice(max(oldest_vintage - half - 2, 0), None)
    final = _moves(estimates, half)
    sizes = np.abs(estimates[half, rows])
    reach = max(member.past for member in smoother.filters) + 1
    calm = _calm(segment, past=reach, future=half)[rows]

    table = np.full(estimates.shape, np.nan)
    table[half] = np.where(np.isnan(final), np.nan, final > 0)
    for future in range(half):
        seen = _moves(estimates[:, rows], future)
        table[future, rows] = _by_regression(seen, final[rows], sizes, calm, wait=half - future)

        dates = range(max(first - 1 - future, reach), len(segment) - future)
        for date, _ in segment.disturbances(window(past=reach, future=future), dates):
            found = _near_a_shock(segment, smoother, date, future)
            # With no observation from the date on, the regression is too sure of itself.
            unobserved = segment.skipped[date : date + future + 1].all()
            unknown = unobserved | np.isnan(seen[date - rows.start])
            table[future, date] = np.where(unknown, np.nan, found)
    return table


def _moves(estimates: Floats, future: int) -> Floats:
    """Return the move into each date, in the vintage that has ``future`` rows after it."""
    one_older = min(future + 1, len(estimates) - 1)
    moves = np.full(estimates.shape[1:], np.nan)
    moves[1:] = estimates[future, 1:] - estimates[one_older, :-1]
    return moves


def _by_regression(seen: Floats, final: Floats, sizes: Floats, calm: Flags, *, wait: int) -> Floats:
    """Return each date's probability, from the cases that lie ``wait`` dates or more before it."""
    from scipy.special import stdtr

    usable = calm[:, None] & ~np.isnan(final - seen)
    moves = np.where(usable, seen, 0)
    revisions = np.where(usable, final - seen, 0)
    rounding = np.where(usable, _ROUNDING * sizes, 0) + _TINY
    scale = _recent(np.abs(revisions), SCALE_SPAN) / np.maximum(_recent(usable, SCALE_SPAN), 1)
    # A flat spell has no revisions at all, and says nothing of the dates that do have some.
    weights = np.where(usable & (scale > rounding), np.maximum(scale, rounding) ** -2, 0)

    total = _recent(weights, MEMORY, wait)
    total[total == 0] = 1

    def mean(terms: Floats) -> Floats:
        return _recent(weights * terms, MEMORY, wait) / total

    # Weighted least squares of the revision on the move.
    mean_move, mean_revision = mean(moves), mean(revisions)
    spread = mean(moves**2) - mean_move**2
    covariance = mean(moves * revisions) - mean_move * mean_revision
    varies = spread > _ROUNDING * mean_move**2
    slope = np.divide(covariance, spread, out=np.zeros_like(spread), where=varies)
    variance = mean(revisions**2) - mean_revision**2 - slope * covariance

    expected = seen + mean_revision + slope * (seen - mean_move)
    deviation = np.sqrt(np.maximum(variance, 0)) + _recent(rounding, MEMORY, wait) + _TINY
    probability = stdtr(DEGREES_OF_FREEDOM, expected / deviation)

    informative = _recent(weights > 0, MEMORY, wait)
    never_revised = (informative == 0) & (_recent(usable, MEMORY, wait) >= FEWEST_CASES)
    return np.where((informative >= FEWEST_CASES) | never_revised, probability, np.nan)


def _recent(terms: Floats | Flags, count: int, wait: int = 0) -> Floats:
    """Sum the ``count`` terms that end ``wait`` rows before each row."""
    padded = np.vstack([np.zeros((count - 1 + wait, terms.shape[1])), terms], dtype=np.float64)
    return slide(np.ones(count), padded[: len(padded) - wait])


def _near_a_shock(segment: Segment, smoother: Smoother, date: int, future: int) -> Floats:
    """Filters that work around a shock are revised differently, so try them on the calm past.

    A method that adapts to the data is stood in for by its fixed filters, which aim at the same
    final trend.
    """
    half = smoother.half
    oldest = max(date - MEMORY - SCALE_SPAN - 2 * smoother.needed, 0)
    known = segment.rows(oldest, date + future + 1)
    now = _move_filter(known, smoother, future, future)
    later = _move_filter(known, smoother, future, half)
    if now is None or later is None:
        return np.full(len(segment.columns), np.nan)

    seen, final = (_applied(known, average) for average in (now, later))
    calm = _calm(known, past=now.past, future=half)
    found = _by_regression(seen, final, np.abs(known.values), calm, wait=half - future)
    return np.asarray(found[date - oldest], dtype=np.float64)


def _move_filter(known: Segment, smoother: Smoother, age: int, future: int) -> MovingAverage | None:
    """Return the filter for the move into the date ``age`` rows before the last.

    It is the one that will apply when that date has ``future`` rows after it, if no more shocks
    come.
    """
    pair = []
    for older in (0, 1):
        own_future = min(future + older, smoother.half)
        average: MovingAverage | None = smoother.filters[own_future]
        so_far = window(past=smoother.filters[own_future].past, future=min(age + older, own_future))
        for _, disturbance in known.disturbances(so_far, known.before_last(age + older)):
            average = smoother.redesigned(own_future, disturbance)
        if average is None:
            return None
        pair.append(average)
    own, before = pair
    return own - MovingAverage(before.weights, past=before.past + 1)


def _applied(segment: Segment, average: MovingAverage) -> Floats:
    result = np.full(segment.values.shape, np.nan)
    dates = segment.full_windows(average)
    result[dates.start : dates.stop] = segment.apply(average, dates)
    return result


def _calm(segment: Segment, *, past: int, future: int) -> Flags:
    """Flag the dates whose window lies inside, and holds no gap or shock."""
    whole = window(past=past, future=future)
    dates = segment.full_windows(whole)
    calm = np.zeros(len(segment), dtype=bool)
    calm[dates.start : dates.stop] = ~segment.disturbed(whole, dates)
    return calm
