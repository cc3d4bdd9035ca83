"""Spectra, and integrals over frequencies (chapter 11).

Every integral becomes a sum over frequencies ``omega``, each with a ``mass``. For a spectral
density the masses come from Gauss-Legendre quadrature; a periodogram has its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mafilters._checks import Floats, choice, finite_array, integer
from mafilters._messages import InputError, Option
from mafilters.inputs.data import as_data

Band: TypeAlias = float | tuple[float, float]
Density: TypeAlias = Callable[[Floats], ArrayLike]
# The top frequency of the cycles of 12 periods or more, which make up a monthly trend.
PASSBAND = math.pi / 6

# Two frequencies closer than this are the same, apart from rounding.
_ROUNDING = 1e-12
# Gauss's rule with this many nodes is exact to rounding on a wave that turns by this many radians.
_NODES = 16
_RADIANS_PER_PIECE = 12
# A periodogram puts the mean, or the drift, at this frequency: at zero it would divide by zero.
_NEARLY_ZERO = 1e-3
# Fewer values than this give only one frequency above zero.
_FEWEST_VALUES = 4

_DENSITIES: dict[str, Density] = {
    "white": np.ones_like,
    "random-walk": lambda omega: 1 / (4 * np.sin(omega / 2) ** 2),
}


@dataclass(frozen=True)
class Periodogram:
    """A series' mean square, shared out as a ``mass`` for each frequency in ``omega``."""

    omega: Floats
    mass: Floats
    differences: int


Spectrum: TypeAlias = str | Density | Periodogram


def band_limits(band: Band) -> tuple[float, float]:
    """Return the lowest and the highest frequency. One number is the top of a band from zero."""
    given = finite_array("passband", band)
    limits = [0.0, float(given)] if given.ndim == 0 else given.ravel().tolist()
    if len(limits) != 2 or not 0 <= limits[0] < limits[1] <= math.pi + _ROUNDING:
        raise InputError(
            Option("passband", band),
            " is not a band of frequencies",
            hint="give its top, or (low, high), "
            "between 0 and pi; cycles of n periods or more are 2 * pi / n",
        )
    return limits[0], limits[1]


def quadrature(low: float, high: float, *, reach: float) -> tuple[Floats, Floats]:
    """Return nodes and weights that integrate ``cos(reach * omega)`` to rounding error."""
    radians = reach * (high - low)
    pieces = math.ceil(radians / _RADIANS_PER_PIECE) + 1
    half_width = (high - low) / pieces / 2
    middles = low + half_width * (1 + 2 * np.arange(pieces))

    nodes, weights = _gauss_rule()
    omega = middles[:, None] + half_width * nodes  # a row for each piece
    return omega.ravel(), np.tile(half_width * weights, pieces)


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    """Return the nodes and weights for an integral from -1 to 1."""
    return np.polynomial.legendre.leggauss(_NODES)


def masses(
    spectrum: Spectrum, low: float = 0.0, high: float = math.pi, *, reach: float
) -> tuple[Floats, Floats]:
    """Return frequencies in a band and their masses, which count ``-omega`` too.

    ``reach`` sets how many nodes a density gets, as for ``quadrature``.
    """
    if isinstance(spectrum, Periodogram):
        inside = (spectrum.omega > low + _ROUNDING) & (spectrum.omega <= high + _ROUNDING)
        return spectrum.omega[inside], spectrum.mass[inside]
    if not callable(spectrum):
        spectrum = _DENSITIES[choice("spectrum", spectrum, _DENSITIES)]
    omega, weights = quadrature(low, high, reach=reach)
    return omega, 2 * weights * density_at(spectrum, omega, name="spectrum")


def density_at(density: Density, omega: Floats, *, name: str) -> Floats:
    returned = np.asarray(density(omega))
    values = finite_array(name, returned * 1.0)  # True and False count as 1 and 0
    if (values < 0).any():
        raise InputError(
            Option(name), f" takes the value {values.min():g}; it must never be negative"
        )
    return values


def periodogram(y: Any, *, differences: int = 1) -> Periodogram:
    """Estimate the spectrum of one series, for the ``spectrum`` argument of other functions.

    Parameters
    ----------
    y
        A series without gaps.
    differences
        1 for an integrated series (one that wanders), as most economic series are: the periodogram
        of its changes is divided by ``2 - 2 * cos(omega)``. 0 for a stationary series.

    Returns
    -------
    Periodogram
        Its ``omega`` holds the frequencies in radians, and its ``mass`` holds the part of the
        mean square that each carries. The first frequency, which is tiny, stands for zero.

    Examples
    --------
    This series has a mean square of 1, all of it in the cycle of 2 periods.

    >>> from mafilters import design
    >>> zigzag = design.periodogram([1, -1, 1, -1], differences=0)
    >>> zigzag.omega.round(2)
    array([0.  , 1.57, 3.14])
    >>> zigzag.mass.round(2)
    array([0., 0., 1.])
    """
    differences = integer("differences", differences, most=1)
    data = as_data(y)
    values = np.diff(data.only_series("a periodogram"), differences)
    count = len(values)
    if count < _FEWEST_VALUES:
        raise InputError("a periodogram needs 5 observations or more; ", data.name(0), " has fewer")

    omega = 2 * np.pi * np.fft.rfftfreq(count)
    omega[0] = min(_NEARLY_ZERO, omega[1] / 2)
    mass = np.abs(np.fft.rfft(values) / count) ** 2
    # Each frequency strictly between zero and pi also stands for its negative.
    between = slice(1, (count + 1) // 2)
    mass[between] *= 2
    if differences:
        gain_of_differencing = 2 * np.sin(omega / 2)
        mass /= gain_of_differencing**2
    return Periodogram(omega, mass, differences)
