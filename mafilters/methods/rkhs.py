"""Dagum and Bianconcini's filters, sampled from a reproducing kernel."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from mafilters._checks import Floats, choice, integer, non_negative, odd_length, suggests_options
from mafilters._messages import InputError, Option
from mafilters.design.kernels import BETA_KERNELS
from mafilters.design.spectrum import PASSBAND, band_limits, masses
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.direct_filter import gain_and_phase_errors

_CRITERIA = ("revision", "accuracy", "smoothness", "timeliness")
# The matrix of moments loses accuracy with each degree.
_MAX_DEGREE = 6
# The search tries bandwidths up to this many half-windows. Each round after the first scan is five
# times finer, so the last has steps of about 3e-6 half-windows.
_WIDEST = 3
_SCAN_POINTS = 201
_ZOOM_POINTS = 11
_ROUNDS = 6
# A gain has corners at its zeros, so its integral needs more nodes than its waves alone would.
_LEAST_REACH = 200
_REACH_PER_TERM = 4

Curve: TypeAlias = Callable[[Floats], Floats]


@suggests_options
def rkhs(
    length: int,
    *,
    criterion: str = "revision",
    kernel: str = "biweight",
    degree: int = 2,
    passband: float = PASSBAND,
    bandwidth: float | None = None,
) -> FilterSet:
    """Return a filter sampled from a continuous kernel, which is stretched anew for each end.

    Parameters
    ----------
    length
        An odd number of terms, ``2 * h + 1``. The symmetric filter has bandwidth ``h + 1``.
    criterion
        What each end's bandwidth minimises for white noise, between ``h`` and ``3 * h``: the whole
        ``"revision"``, or its ``"accuracy"``, ``"smoothness"`` or ``"timeliness"`` part.
    kernel
        ``"biweight"``, ``"triweight"``, ``"epanechnikov"``, ``"tricube"``, ``"triangular"``
        or ``"uniform"``.
    degree
        The continuous kernel preserves polynomials of this degree, at most 6. The sampled
        weights do so only nearly.
    passband
        The top of the band that the three parts refer to, in radians. The default, ``pi / 6``,
        covers cycles of 12 periods or more.
    bandwidth
        Use this bandwidth for every end, and search for none.

    Returns
    -------
    FilterSet
        The symmetric filter and its end filters. Item ``[q]`` knows ``q`` later observations.

    Notes
    -----
    The curve is the kernel times the polynomial that makes its moments of orders 1 to ``degree``
    zero. The weight at offset ``k`` is the curve's height at ``k / bandwidth``, rescaled so that
    the weights sum to one (chapter 12). The source is Dagum and Bianconcini (2008), as cited by
    Quartier-la-Tente (2024).

    Examples
    --------
    With bandwidth 4, the offsets -2, -1 and 0 read the curve ``(1 - x**2)**2 * (1 - 3 * x**2)``
    at -0.5, -0.25 and 0. Its heights there are 0.141, 0.714 and 1, and they sum to 1.855.

    >>> import mafilters as maf
    >>> maf.rkhs(5, bandwidth=4)[0].weights.round(3)
    array([0.076, 0.385, 0.539])
    """
    half = odd_length(length) // 2
    criterion = choice("criterion", criterion, _CRITERIA)
    kernel = choice("kernel", kernel, BETA_KERNELS)
    degree = integer("degree", degree, most=_MAX_DEGREE)
    _, top = band_limits(passband)
    if bandwidth is not None and non_negative("bandwidth", bandwidth) < 1:
        raise InputError(Option("bandwidth", bandwidth), " leaves one weight", hint="use 1 or more")

    curve = _curve(kernel, degree)
    symmetric = _filter(curve, past=half, future=half, bandwidth=half + 1.0)
    if bandwidth is None:
        bandwidths = _best_bandwidths(curve, symmetric, criterion, top)
    else:
        bandwidths = [bandwidth] * half
    ends = [_filter(curve, past=half, future=q, bandwidth=bandwidths[q]) for q in range(half)]
    return FilterSet(symmetric, ends=ends)


def _curve(kernel: str, degree: int) -> Curve:
    """Return the density times the polynomial that cancels its moments from 1 to ``degree``."""
    r, s = BETA_KERNELS[kernel]
    moments = np.array([_moment(order, r, s) for order in range(2 * degree + 1)])
    powers = np.arange(degree + 1)
    matrix = moments[np.add.outer(powers, powers)]
    wanted_moments = np.append(1.0, np.zeros(degree))
    coefficients = np.linalg.solve(matrix, wanted_moments)

    def curve(x: Floats) -> Floats:
        density = np.where(np.abs(x) < 1, (1 - np.abs(x) ** r) ** s, 0.0)
        polynomial = np.polyval(coefficients[::-1], x)  # it takes the highest power first
        return np.asarray(density * polynomial)

    return curve


def _moment(order: int, r: int, s: int) -> float:
    """Return a moment of ``(1 - |x|^r)^s``: a beta function, without a common factor."""
    if order % 2 == 1:
        return 0.0
    a = (order + 1) / r
    return math.gamma(a) / math.gamma(a + s + 1)


def _sampled(curve: Curve, past: int, future: int, bandwidths: Floats) -> Floats:
    """Return the curve's heights, rescaled to sum to one, in a column for each bandwidth."""
    offsets = np.arange(-past, future + 1)
    heights = curve(offsets[:, None] / bandwidths)
    return np.asarray(heights / heights.sum(axis=0))


def _filter(curve: Curve, *, past: int, future: int, bandwidth: float) -> MovingAverage:
    weights = _sampled(curve, past, future, np.array([bandwidth]))
    return MovingAverage(weights[:, 0], past=past)


def _best_bandwidths(
    curve: Curve, symmetric: MovingAverage, criterion: str, top: float
) -> list[float]:
    """Return the bandwidth that minimises the criterion, for each number of future observations."""
    half = symmetric.past
    low, high = _band(criterion, top)
    omega, mass = masses("white", low, high, reach=_LEAST_REACH + _REACH_PER_TERM * len(symmetric))
    waves = np.asarray(np.exp(1j * np.outer(omega, symmetric.offsets)))
    target = waves @ symmetric.weights

    def errors(future: int, bandwidths: Floats) -> Floats:
        weights = _sampled(curve, half, future, bandwidths)
        transfer = waves[:, : len(weights)] @ weights
        gain_error, phase_error = gain_and_phase_errors(transfer, target[:, None])
        if criterion == "revision":
            return mass @ (gain_error + phase_error)
        if criterion == "timeliness":
            return mass @ phase_error
        return mass @ gain_error

    return [_grid_search(partial(errors, future), half, _WIDEST * half) for future in range(half)]


def _band(criterion: str, top: float) -> tuple[float, float]:
    """Return the frequencies that a criterion counts: all, those above ``top``, or those below."""
    if criterion == "revision":
        return 0.0, math.pi
    if criterion == "smoothness":
        return top, math.pi
    return 0.0, top


def _grid_search(function: Curve, low: float, high: float) -> float:
    """Find the lowest of several local minima: scan the range, then zoom in on the best point."""
    tried = np.linspace(low, high, _SCAN_POINTS)
    for _ in range(_ROUNDS):
        at = int(np.argmin(function(tried)))
        best = float(tried[at])
        left = tried[max(at - 1, 0)]
        right = tried[min(at + 1, len(tried) - 1)]
        tried = np.linspace(left, right, _ZOOM_POINTS)
    return best
