"""What robust=True adds to a revision: its verdict on a recent observation is provisional too.

An extreme may be corrected by more or by less, and an observation that was let through may yet
prove to be one.
"""

import numpy as np

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.smoothing.ic_ratio import IDENTITY
from mafilters.smoothing.uncertainty.ending import MEMORY, Ending, filter_at
from mafilters.smoothing.uncertainty.trials import clear_trials, mean_square

# An extreme among this many newest rows may prove to be a step, and be taken back in whole.
_UNCONFIRMED = 2
# The correction of any recent one may move by about this many standard deviations of the noise.
_DRIFT = 2.0
# The variance of the second difference of white noise, over that of the noise.
_BEND_VARIANCE = 6
# A recent irregular of this many standard deviations may be judged extreme later. The bar is
# lower in the unconfirmed rows, where the trend follows an extreme most closely.
_SUSPECT, _UNCONFIRMED_SUSPECT = 2.5, 2.0


def doubts(ending: Ending) -> Floats | None:
    """Return, for the last rows, how far each corrected value may move; None if none may."""
    if ending.removed is None:
        return None
    sizes = np.abs(_suspected(ending)) + _unsettled(ending, ending.removed)
    return sizes if sizes.any() else None


def room_for(sizes: Floats, now: MovingAverage, final: MovingAverage) -> Floats:
    """Return how far an estimate may move if the last rows do, by these ``sizes``."""
    weights = np.maximum(np.abs(now.weights), np.abs(final.at(now.offsets)))
    for age, offset in enumerate(now.offsets[::-1][:_UNCONFIRMED]):
        on_step = final.weights[final.offsets >= offset].sum()
        seen_of_step = now.weights[now.offsets >= offset].sum()
        weights[-1 - age] = max(weights[-1 - age], abs(on_step), abs(on_step - seen_of_step))

    room = np.zeros(sizes.shape[1])
    for weight, size in zip(weights[::-1], sizes[::-1], strict=False):
        room += weight * size
    return room


def _suspected(ending: Ending) -> Floats:
    """Return, for the last rows, what would be taken from an observation if it proved extreme."""
    part, smoother = ending.part, ending.smoother
    amounts = np.zeros((smoother.needed, len(part.columns)))
    for age in range(smoother.half):
        average = filter_at(part, smoother, age, age)
        if average is None or part.skipped[-1 - age]:
            continue
        residual = IDENTITY - average
        own_share = residual.weights[residual.past]
        _, past = clear_trials(part, residual, part.full_windows(residual)[-MEMORY:-1])
        if len(past) and not np.isclose(own_share, 0):
            irregular = part.at(residual, len(part) - 1 - age)
            bar = _UNCONFIRMED_SUSPECT if age < _UNCONFIRMED else _SUSPECT
            large = irregular**2 > bar**2 * mean_square(past)
            # This is the distance from an estimate that leaves the observation out.
            amounts[-1 - age, large] = irregular[large] / own_share
    return amounts


def _unsettled(ending: Ending, removed: Floats) -> Floats:
    """Return, for the last rows, how far the correction of each extreme may move."""
    sizes = np.abs(removed[-ending.smoother.needed :])
    moves = np.zeros_like(sizes)
    _, bends = ending.bends
    if len(bends):
        noise = np.sqrt(mean_square(bends[-MEMORY:]) / _BEND_VARIANCE)
        moves = np.where(sizes > 0, _DRIFT * noise, 0)
    moves[-_UNCONFIRMED:] += sizes[-_UNCONFIRMED:]
    return moves
