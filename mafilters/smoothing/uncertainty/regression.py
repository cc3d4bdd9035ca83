"""From past moves and their revisions to the probability that today's move ends up positive."""

from dataclasses import dataclass

import numpy as np

from mafilters._checks import Flags, Floats
from mafilters.filters.convolve import slide
from mafilters.smoothing.uncertainty.ending import MEMORY, SCALE_SPAN

# Fewer revisions say too little about a line and the spread around it.
FEWEST_CASES = 20
# Revisions have heavier tails than the normal distribution.
DEGREES_OF_FREEDOM = 6
# A move within this many standard deviations of the mean is ordinary.
_ORDINARY = 3
# Revisions and moves below this share of the level are rounding errors.
_ROUNDING = 1e-12
_TINY = 1e-100


@dataclass(frozen=True)
class Moves:
    """Tables with a row for each date, up to the last whose probability is wanted."""

    seen: Floats  # the move as first seen
    final: Floats
    sizes: Floats  # of the levels, to tell what is a rounding error
    clear: Flags  # for each row: no gap or shock bears on it
    wait: int  # a move is final this many dates after it is seen
    packed: bool = False  # the rows are the cases alone, all final and clear


def by_regression(
    moves: Moves, today: Floats, *, overlap: float = 0.0, shifted: bool = False
) -> Floats:
    """Return the probability for the moves ``today``, of the last dates, from the cases by then.

    If ``overlap`` cases are worth one independent case, the error of the fitted line counts too;
    zero takes the line as known. A ``shifted`` move holds a level shift, which may have any size,
    so the line is followed only as far as an ordinary move goes.
    """
    from scipy.special import stdtr

    def remembered(terms: Floats | Flags) -> Floats:
        return recent(terms[: len(terms) - moves.wait], MEMORY, len(today))

    usable = moves.clear[:, None] & ~np.isnan(moves.final - moves.seen)
    seen = np.where(usable, moves.seen, 0)
    revisions = np.where(usable, moves.final - moves.seen, 0)
    rounding = np.where(usable, _ROUNDING * moves.sizes, 0) + _TINY
    weights = _weights(np.abs(revisions), usable, rounding, packed=moves.packed)
    total = remembered(weights)
    total[total == 0] = 1

    def mean(terms: Floats) -> Floats:
        return remembered(weights * terms) / total

    # Weighted least squares of the revision on the move.
    mean_move, mean_revision = mean(seen), mean(revisions)
    spread = mean(seen**2) - mean_move**2
    covariance = mean(seen * revisions) - mean_move * mean_revision
    varies = spread > _ROUNDING * mean_move**2
    slope = np.divide(covariance, spread, out=np.zeros_like(spread), where=varies)
    variance = mean(revisions**2) - mean_revision**2 - slope * covariance

    departure = today - mean_move
    if shifted:
        limit = _ORDINARY * np.sqrt(np.maximum(spread, 0))
        departure = np.clip(departure, -limit, limit)
    informative = remembered(weights > 0)
    distance = np.divide(departure**2, spread, out=np.zeros_like(spread), where=varies)
    variance *= _inflation(distance, overlap / np.maximum(informative, 1))
    expected = today + mean_revision + slope * departure
    deviation = np.sqrt(np.maximum(variance, 0)) + remembered(rounding) + _TINY
    probability = stdtr(DEGREES_OF_FREEDOM, expected / deviation)

    never_revised = (informative == 0) & (remembered(usable) >= FEWEST_CASES)
    return np.where((informative >= FEWEST_CASES) | never_revised, probability, np.nan)


def less_sure(probability: Floats, move: Floats, deviation: Floats) -> Floats:
    """Return the probability if the move has a further error, of this standard deviation."""
    from scipy.special import stdtr, stdtrit

    score = stdtrit(DEGREES_OF_FREEDOM, np.clip(probability, _ROUNDING, 1 - _ROUNDING))
    # The score is about the move over its own deviation, and the two variances add.
    growth = np.hypot(1, score * deviation / (np.abs(move) + _TINY))
    return np.where(deviation > 0, stdtr(DEGREES_OF_FREEDOM, score / growth), probability)


def _weights(sizes: Floats, usable: Flags, rounding: Floats, *, packed: bool) -> Floats:
    """Weight each case by the inverse square of the size of the revisions around it."""
    if packed:
        # Among few cases, the first must not get a great weight from its own chance smallness.
        mirrored = np.vstack([sizes[SCALE_SPAN - 1 : 0 : -1], sizes])
        scale = recent(mirrored, SCALE_SPAN, len(sizes)) / SCALE_SPAN
    else:
        scale = recent(sizes, SCALE_SPAN, len(sizes))
        scale /= np.maximum(recent(usable, SCALE_SPAN, len(sizes)), 1)
    # A flat spell has no revisions at all, and says nothing of the dates that do have some.
    return np.where(usable & (scale > rounding), np.maximum(scale, rounding) ** -2, 0)


def _inflation(distance: Floats, share: Floats) -> Floats:
    """Return the variance of a prediction from a fitted line, over that of the line's residuals.

    ``share`` is one over the number of independent cases, and ``distance`` is the squared
    distance of today's move from their mean, in standard deviations.
    """
    # The residuals are too small, by the two parameters that were fitted to them.
    return np.asarray((1 + 2 * share) * (1 + share * (1 + distance)))


def recent(terms: Floats | Flags, span: int, count: int) -> Floats:
    """Sum the ``span`` terms that end at each of the last ``count`` rows."""
    padded = np.zeros((span - 1 + count, terms.shape[1]), order="F")
    used = terms[-len(padded) :]
    padded[len(padded) - len(used) :] = used
    return slide(np.ones(span), padded)
