"""The one criterion that is convex but not quadratic, and Newton's method for it.

It is the integral of the gain minus the real part of the transfer function: T0 in chapter 9, and
Wildi's original penalty on phase in chapter 11.
"""

from dataclasses import dataclass

import numpy as np

from mafilters._checks import Floats, Integers
from mafilters.design.constraints import Constraints, DesignError
from mafilters.design.criteria import Criterion, Squares, criterion
from mafilters.design.solver import solve
from mafilters.filters import MovingAverage

_MAX_STEPS = 500
# The quadratic approximation divides by the gain and by the damping, so neither may reach zero.
_LEAST_GAIN = 1e-9
_LEAST_DAMPING = 1e-8
# A fall of less than this share of the criterion is rounding error.
_LEAST_PROGRESS = 1e-14
# As in Levenberg and Marquardt's method, the damping falls after a step that helps, or else rises.
_DAMPING_FALL = 10
_DAMPING_RISE = 100


@dataclass(frozen=True)
class OutOfPhase:
    """The sum of ``mass * gain * (1 - cos(phase - target))`` over the frequencies ``omega``."""

    omega: Floats
    mass: Floats
    target: Floats | float = 0.0

    def __call__(self, average: MovingAverage) -> float:
        error = average.phase(self.omega) - self.target
        # 2 sin(x / 2)^2 equals 1 - cos(x), and keeps its digits when x is small.
        penalty = 2 * average.gain(self.omega) * np.sin(error / 2) ** 2
        return float(self.mass @ penalty)

    def approximation(self, average: MovingAverage, damping: float) -> Criterion:
        """Return a quadratic with the same gradient at ``average``.

        At ``damping=1`` it lies above this criterion everywhere, so its minimum is a safe step.
        Toward zero it becomes the second-order expansion, and its minimum is Newton's step.
        """
        gain = np.maximum(average.gain(self.omega), _LEAST_GAIN)
        phase = average.phase(self.omega)
        error = phase - self.target

        # Picture the transfer function as an arrow. A step across the arrow turns it, and a step
        # along it changes its length. Only the second is damped.
        across_scale = np.sqrt(self.mass / (2 * gain))
        along_scale = np.sqrt(damping) * across_scale
        shrunk_gain = gain * (1 - 2 * np.sin(error / 2) ** 2 / damping)
        across_target = -across_scale * gain * np.sin(error)
        along_target = along_scale * shrunk_gain

        def squares(offsets: Integers) -> Squares:
            angles = np.outer(self.omega, offsets) - phase[:, None]
            across = across_scale[:, None] * np.sin(angles)
            along = along_scale[:, None] * np.cos(angles)
            rows = np.vstack([across, along])
            return Squares(rows, np.concatenate([across_target, along_target]))

        return criterion("phase", squares)


def solve_convex(
    quadratic: Criterion, penalty: OutOfPhase, *, subject_to: Constraints, start: MovingAverage
) -> MovingAverage:
    """Minimise the sum by a damped Newton method whose every step is a call of ``solve``."""
    best = start
    value = quadratic(start) + penalty(start)
    damping = 1.0
    for _ in range(_MAX_STEPS):
        model = quadratic + penalty.approximation(best, damping)
        trial = solve(model, subject_to=subject_to, past=best.past, future=best.future)
        progress = value - quadratic(trial) - penalty(trial)
        if progress > _LEAST_PROGRESS * value:
            best = trial
            value -= progress
            damping = max(damping / _DAMPING_FALL, _LEAST_DAMPING)
        elif damping == 1:  # even the safe step finds nothing better
            return best
        else:
            damping = min(_DAMPING_RISE * damping, 1.0)
    raise DesignError(
        f"the convex criterion did not settle in {_MAX_STEPS} steps",
        hint="lower its weight, narrow its band, or use the quadratic form",
    )
