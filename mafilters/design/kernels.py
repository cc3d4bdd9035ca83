"""Kernels: how much each observation counts in a local regression (chapter 4)."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mafilters._checks import Floats, Integers, choice, finite_array, odd_length
from mafilters._messages import InputError
from mafilters.filters import MovingAverage

Kernel: TypeAlias = str | Callable[[Integers], ArrayLike] | ArrayLike

# Two sides that differ by less than this share of the largest value differ only by rounding.
_ROUNDING = 1e-12


# Each kernel takes the offsets k, which run from -h to h.
def _beta(r: int, s: int, k: Integers, h: int) -> Floats:
    x = k / (h + 1)  # so that the kernel reaches zero one step outside the window
    return np.asarray((1 - np.abs(x) ** r) ** s)


def _henderson(k: Integers, h: int) -> Floats:
    factors = [1 - (k / (h + step)) ** 2 for step in (1, 2, 3)]
    return np.asarray(np.prod(factors, axis=0))


def _trapezoidal(k: Integers, h: int) -> Floats:
    """Rise from each end as 1, 2, 3, and stay flat between."""
    steps_from_outside = h + 1.0 - np.abs(k)
    return np.asarray(np.minimum(steps_from_outside, 3.0))


def _gaussian(k: Integers, h: int) -> Floats:
    """The window reaches two standard deviations to each side."""
    deviations = 2 * k / max(h, 1)
    return np.asarray(np.exp(-(deviations**2) / 2))


# The powers r and s in (1 - |x|^r)^s.
BETA_KERNELS = {
    "uniform": (1, 0),
    "triangular": (1, 1),
    "epanechnikov": (2, 1),
    "biweight": (2, 2),
    "triweight": (2, 3),
    "tricube": (3, 3),
}
KERNELS: dict[str, Callable[[Integers, int], Floats]] = {
    "henderson": _henderson,
    **{name: partial(_beta, r, s) for name, (r, s) in BETA_KERNELS.items()},
    "trapezoidal": _trapezoidal,
    "gaussian": _gaussian,
}


def kernel(shape: Kernel, *, length: int) -> MovingAverage:
    """Return a symmetric kernel, scaled to sum to one.

    Parameters
    ----------
    shape
        ``"henderson"``, ``"uniform"``, ``"triangular"``, ``"epanechnikov"``, ``"biweight"``,
        ``"triweight"``, ``"tricube"``, ``"trapezoidal"`` or ``"gaussian"``; or your own, as a
        function of the offsets or a list of ``length`` values.
    length
        An odd number of terms.

    Returns
    -------
    MovingAverage
        The kernel's value at each offset, for the ``kernel`` argument of ``fidelity``.

    Examples
    --------
    >>> from mafilters import design
    >>> design.kernel("triangular", length=3)
    MovingAverage([0.25, 0.5, 0.25], past=1)
    """
    half = odd_length(length) // 2
    offsets = np.arange(-half, half + 1)
    if isinstance(shape, str):
        name = choice("kernel", shape, KERNELS)
        values = KERNELS[name](offsets, half)
    elif isinstance(shape, MovingAverage):
        values = shape.weights
    elif callable(shape):
        values = finite_array("kernel", shape(offsets))
    else:
        values = finite_array("kernel", shape)

    if values.shape != offsets.shape:
        raise InputError(
            f"the kernel has {values.size} values", hint=f"give one for each of {length} terms"
        )
    if values.min() < 0 or values.max() == 0:
        raise InputError(
            f"the kernel holds {values.min():g}; its weights must not be negative, nor all zero"
        )
    asymmetry = np.abs(values - values[::-1]).max()
    if asymmetry > _ROUNDING * values.max():
        raise InputError(
            "the kernel is not symmetric", hint="give offsets k and -k the same weight"
        )
    return MovingAverage(values / values.sum())
