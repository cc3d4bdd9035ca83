"""Integrals over frequencies, as weighted sums."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mafilters._checks import Floats, choice, finite_array, integer
from mafilters.inputs.data import as_data

Band: TypeAlias = float | tuple[float, float]
Density: TypeAlias = Callable[[Floats], ArrayLike]
PASSBAND = math.pi / 6

_DENSITIES: dict[str, Density] = {
    "white": np.ones_like,
    "random-walk": lambda omega: 1 / (4 * np.sin(omega / 2) ** 2),
}
_gauss = cache(lambda: np.polynomial.legendre.leggauss(16))


@dataclass(frozen=True)
class Periodogram:
    """A series' mean square, shared out as a ``mass`` for each frequency in ``omega``."""

    omega: Floats
    mass: Floats
    differences: int


Spectrum: TypeAlias = str | Density | Periodogram


def band_limits(band: Band) -> tuple[float, float]:
    ends = finite_array("passband", band)
    limits = [0.0, float(ends)] if ends.ndim == 0 else ends.ravel().tolist()
    if len(limits) != 2 or not 0 <= limits[0] < limits[1] <= math.pi + 1e-12:
        raise ValueError(
            f"passband={band!r} is not a band of frequencies; give its top, or (low, high), "
            "between 0 and pi; cycles of n periods or more are 2 * pi / n"
        )
    return limits[0], limits[1]


def quadrature(low: float, high: float, *, reach: float) -> tuple[Floats, Floats]:
    """Return nodes and weights that integrate ``cos(reach * omega)`` to rounding error."""
    pieces = math.ceil(reach * (high - low) / 12) + 1
    nodes, weights = _gauss()
    half = (high - low) / pieces / 2
    middles = low + half * (1 + 2 * np.arange(pieces))
    return (middles[:, None] + half * nodes).ravel(), np.tile(half * weights, pieces)


def masses(
    spectrum: Spectrum, low: float = 0.0, high: float = math.pi, *, reach: float
) -> tuple[Floats, Floats]:
    """Return frequencies in a band and their masses, negative frequencies counted too."""
    if isinstance(spectrum, Periodogram):
        inside = (spectrum.omega > low + 1e-12) & (spectrum.omega <= high + 1e-12)
        return spectrum.omega[inside], spectrum.mass[inside]
    if not callable(spectrum):
        spectrum = _DENSITIES[choice("spectrum", spectrum, _DENSITIES)]
    omega, weights = quadrature(low, high, reach=reach)
    return omega, 2 * weights * density_at(spectrum, omega, name="spectrum")


def density_at(density: Density, omega: Floats, *, name: str) -> Floats:
    values = finite_array(name, np.asarray(density(omega)) * 1.0)
    if (values < 0).any():
        raise ValueError(f"{name} takes the value {values.min():g}; it must never be negative")
    return values


def periodogram(y: Any, *, differences: int = 1) -> Periodogram:
    """Estimate the spectrum of one series, for the ``spectrum`` argument of other functions.

    Parameters
    ----------
    y
        A series without gaps.
    differences
        1 for a series that wanders, as most economic series do: the periodogram of its changes
        is divided by the squared gain of differencing. 0 for a stationary series.
    """
    differences = integer("differences", differences, most=1)
    data = as_data(y)
    values = np.diff(data.only_series("a periodogram"), differences)
    count = len(values)
    if count < 4:
        raise ValueError(f"a periodogram needs 5 observations or more; {data.name(0)} has fewer")
    omega = 2 * np.pi * np.fft.rfftfreq(count)
    mass = np.abs(np.fft.rfft(values) / count) ** 2
    mass[1 : (count + 1) // 2] *= 2
    # A drift is a wave too slow to see; a small frequency stands in for the limit at zero.
    omega[0] = min(1e-3, omega[1] / 2)
    return Periodogram(omega, mass / (2 * np.sin(omega / 2)) ** (2 * differences), differences)
