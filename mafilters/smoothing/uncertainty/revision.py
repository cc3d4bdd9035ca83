"""The revision band: how far the method's past estimates went on to move.

Near a gap or a shock the filters are other ones, and are revised otherwise. There the filter
used now and the one that will give the final estimate are both tried on the series' past. So are
they where the past is short for the filter, as trials allow for the overlap of their cases.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats
from mafilters.filters.moving_average import window
from mafilters.smoothing.adaptive.adaptive_smoother import Adaptive
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.uncertainty import reasons
from mafilters.smoothing.uncertainty.cases import past_cases
from mafilters.smoothing.uncertainty.ending import MEMORY, Ending, filter_at, overlap
from mafilters.smoothing.uncertainty.extremes import doubts, room_for
from mafilters.smoothing.uncertainty.trials import level_known

# Neighbouring revisions are alike, and more so with a longer filter. In simulations, the method's
# own revisions covered 93% once their number was this share of the length squared.
_CASES_PER_SQUARE = 0.25
# Once gaps or shocks have cost some cases, those left must span this many lengths of the filter.
_LENGTHS_NEEDED = 7
# The revisions of a filter up to this length are less alike, and so many cases are enough.
_SHORT, _CASES_IF_SHORT = 9, 24
# Cases that are worth fewer independent ones give a band too wide to be of use.
_FEWEST_INDEPENDENT = 2
# Keeps a product that should be whole, such as 0.95 * 20, from being rounded up.
_ROUNDING = 1e-9
# Weights below this are rounding errors, and so are revisions below this share of the level.
_NEGLIGIBLE = 1e-10


class _NoBandError(Exception):
    """No honest band can be given. The message is the reason."""


def revision_margins(ending: Ending, level: float) -> tuple[Floats, NDArray[Any]]:
    """Return the half-width as ``[future, series]``, and the reason for each that is missing."""
    margins = np.full((ending.smoother.half, len(ending.part.columns)), np.nan)
    why = np.full(margins.shape, "", dtype=object)
    for future in range(len(margins)):
        try:
            margins[future] = _margin(ending, future, level)
        except _NoBandError as reason:
            why[future] = str(reason)
    return margins + _room_for_extremes(ending), why


def _room_for_extremes(ending: Ending) -> Floats:
    part, smoother = ending.part, ending.smoother
    room = np.zeros((smoother.half, len(part.columns)))
    sizes = doubts(ending)
    if sizes is None:
        return room
    for future in range(smoother.half):
        now = filter_at(part, smoother, future, future)
        final = filter_at(part, smoother, future, smoother.half)
        if now is not None and final is not None:
            room[future] = room_for(sizes, now, final)
    return room


def _margin(ending: Ending, future: int, level: float) -> Floats:
    if np.isnan(ending.trend[-1 - future]).all():
        raise _NoBandError(reasons.NO_TREND)
    length = ending.smoother.filters.length
    fewest = _CASES_PER_SQUARE * length**2
    if _most_cases(ending, future) >= fewest and not _near_a_shock(ending, future):
        sizes = _own_revisions(ending, future)
        needed = _CASES_IF_SHORT if length <= _SHORT else _LENGTHS_NEEDED * length
        none_lost = len(sizes) >= _most_cases(ending, future)
        if none_lost or len(sizes) >= max(needed, conformal_rank(len(sizes), level)):
            return _bound(sizes, level, ending.history)
    return _by_trial(ending, future, level)


def _near_a_shock(ending: Ending, future: int) -> bool:
    """Say whether a gap or a shock bears on the estimate, now or when it is final."""
    part, smoother = ending.part, ending.smoother
    past = max(smoother.filters[future].past, smoother.half) + future
    if isinstance(smoother, Adaptive):
        past = max(past, smoother.lookback)
    read = window(past=min(past, len(part) - 1), future=0)
    return bool(part.disturbed(read, part.before_last(0)).item())


def _own_revisions(ending: Ending, future: int) -> Floats:
    """Return the sizes of the method's recent revisions, at dates that are clear of shocks."""
    half = ending.smoother.half
    recent = ending.estimates[:, -(MEMORY + half + future) :]
    sizes = np.abs(recent[half] - recent[future])
    return np.asarray(sizes[~np.isnan(sizes).any(axis=1)][-MEMORY:])


def _most_cases(ending: Ending, future: int) -> int:
    """Return how many revisions there would be with no gap, shock or break."""
    smoother = ending.smoother
    first = max(smoother.needed - 1 - future, smoother.half)
    return min(len(ending.history) - smoother.half - first, MEMORY)


def conformal_rank(count: int, level: float) -> int:
    """Return the conformal rank: for exchangeable revisions, coverage is at least ``level``."""
    return math.ceil(level * (count + 1) - _ROUNDING)


def _bound(sizes: Floats, level: float, history: Segment) -> Floats:
    """Return the size that the share ``level`` stayed within."""
    rank = conformal_rank(len(sizes), level)
    if rank > len(sizes):
        raise _NoBandError(reasons.too_few(history))
    return np.asarray(np.sort(sizes, axis=0)[rank - 1])


def _by_trial(ending: Ending, future: int, level: float) -> Floats:
    """Bound the revision by what today's pair of filters would have done in the past."""
    part, smoother = ending.part, ending.smoother
    final = filter_at(part, smoother, future, smoother.half)
    now = filter_at(part, smoother, future, future)
    if final is None:
        raise _NoBandError(reasons.NO_FINAL_TREND)
    if now is None:
        raise _NoBandError(reasons.NO_STAND_IN)
    revision = final - now
    if not level_known(part, revision, future):
        raise _NoBandError(reasons.LEVEL_UNKNOWN)

    estimate = ending.trend[-1 - future]
    ahead = estimate - part.at(now, len(part) - 1 - future)
    rounding = _NEGLIGIBLE * np.abs(estimate)
    if np.abs(revision.weights).max() < _NEGLIGIBLE:  # the stand-in is final already
        return np.asarray(np.abs(ahead) + rounding)
    cases = past_cases(ending, now, final, ahead)
    bound = _bound(np.abs(cases), level, ending.history)
    return np.asarray(bound * _allowance(ending, len(cases), level) + rounding)


def _allowance(ending: Ending, count: int, level: float) -> float:
    """Return the factor that makes up for overlapping windows, whose cases are not independent.

    It is the ratio of Student's quantiles for what the cases are worth, and for their count.
    """
    from scipy.special import stdtrit

    worth = count / overlap(ending.smoother)
    if worth < _FEWEST_INDEPENDENT:
        raise _NoBandError(reasons.too_few(ending.history))
    few, many = stdtrit([worth, count], (1 + level) / 2)
    return float(few / many)
