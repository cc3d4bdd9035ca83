"""Try a filter on a series' past, to learn how large its output tends to be.

The filters tried here give a revision or a residual, so their weights sum to zero. Windows that
are clear of gaps and shocks serve best. Where those are few, the filter is bent around the gaps
and shocks of other windows, and its output is scaled to make up for the bending.
"""

import numpy as np

from mafilters._checks import Floats, Integers
from mafilters.filters import MovingAverage
from mafilters.filters.moving_average import window
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.redesign import Disturbance

# A bent filter responds to polynomials up to this degree as the filter itself does.
_DEGREE = 2
# A window is not used if bending changes the output's standard deviation by a larger factor.
_MOST_DISTORTION = 1.5
# A bent filter that misses its conditions by more had too few observations.
_TOLERANCE = 1e-8


def level_known(segment: Segment, revision: MovingAverage, future: int) -> bool:
    """Say whether a revision is free of the sizes of the shifts, which the past cannot tell.

    It is that of the date with ``future`` rows after it.
    """
    so_far = window(past=revision.past, future=future)
    for _, disturbance in segment.disturbances(so_far, segment.before_last(future)):
        responses = [revision.weights[revision.past + at :].sum() for at in disturbance.shifts]
        # The response to a constant is zero too, unless the filters are of a user's own making.
        allowed = _TOLERANCE + abs(revision.weights.sum())
        return bool((np.abs(responses) < allowed).all())
    return True


def clear_trials(segment: Segment, average: MovingAverage, dates: range) -> tuple[Integers, Floats]:
    """Return those of the dates whose window is undisturbed, and the output at each."""
    clear = np.flatnonzero(~segment.disturbed(average, dates))
    return dates.start + clear, segment.apply(average, dates)[clear]


def bent_trials(
    segment: Segment, average: MovingAverage, dates: range, seasons: int | None
) -> tuple[Integers, Floats, Floats]:
    """Return the disturbed dates that can be used, the output at each, and two scales for it.

    The scales, ``[date, 2]``, restore the size that the filter itself would give: the first on
    white noise, and the second on a random walk.
    """
    bending = _Bending(average, seasons)
    found = {date: bending.around(held) for date, held in segment.disturbances(average, dates)}
    usable = {date: weights for date, weights in found.items() if weights is not None}
    rows = np.array(list(usable), dtype=np.intp)
    weights = np.reshape(list(usable.values()), (len(rows), len(average)))

    with np.errstate(divide="ignore", invalid="ignore"):
        scales = _deviations(average.weights) / _deviations(weights)
    alike = ((scales < _MOST_DISTORTION) & (scales > 1 / _MOST_DISTORTION)).all(axis=1)
    rows, weights = rows[alike], weights[alike]

    outputs = np.zeros((len(rows), len(segment.columns)))
    for offset, column in zip(average.offsets, weights.T, strict=True):
        outputs += column[:, None] * segment.values[rows + offset]
    return rows, outputs, scales[alike]


def _deviations(weights: Floats) -> Floats:
    """Return the standard deviation of the output on white noise, and on a random walk."""
    on_steps = weights.cumsum(axis=-1)
    return np.stack([np.linalg.norm(weights, axis=-1), np.linalg.norm(on_steps, axis=-1)], axis=-1)


class _Bending:
    """Finds the weights nearest to a filter's that skip some rows and cancel some shifts."""

    def __init__(self, average: MovingAverage, seasons: int | None) -> None:
        self._average = average
        self._offsets = average.offsets
        shapes = [(self._offsets / len(average)) ** power for power in range(_DEGREE + 1)]
        if seasons:
            shapes += [self._offsets % seasons == season for season in range(1, seasons)]
        self._shapes = np.array(shapes, dtype=np.float64)
        self._responses = self._shapes @ average.weights
        self._known: dict[Disturbance, Floats | None] = {}

    def around(self, disturbance: Disturbance) -> Floats | None:
        if disturbance not in self._known:
            self._known[disturbance] = self._solve(disturbance)
        return self._known[disturbance]

    def _solve(self, disturbance: Disturbance) -> Floats | None:
        kept = np.ones(len(self._offsets))
        kept[[self._average.past + skip for skip in disturbance.skips]] = 0
        steps = [self._offsets >= shift for shift in disturbance.shifts]
        conditions = np.vstack([self._shapes, *steps]) * kept
        wanted = np.append(self._responses, np.zeros(len(steps)))

        # Least squares gives the smallest change that meets the conditions.
        weights = self._average.weights * kept
        weights += np.linalg.lstsq(conditions, wanted - conditions @ weights, rcond=None)[0]
        missed = np.abs(conditions @ weights - wanted).max()
        return weights if missed < _TOLERANCE else None


def mean_square(outputs: Floats) -> Floats:
    """A running sum adds in one order, so a series gets the same digits in any batch."""
    return np.asarray(np.square(outputs).cumsum(axis=0)[-1] / len(outputs))
