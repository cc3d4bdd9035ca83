"""Criteria in the frequency domain: timeliness, and the distance between transfer functions."""

from collections.abc import Callable

import numpy as np

from mafilters._checks import Floats, Integers, choice, non_negative
from mafilters.design.criteria import Criterion, Squares, criterion
from mafilters.design.spectrum import (
    PASSBAND,
    Band,
    Density,
    Spectrum,
    band_limits,
    density_at,
    masses,
    quadrature,
)
from mafilters.filters import MovingAverage

# A gain has corners at its zeros, so its integrals get the nodes that cos(4000 * omega) would need.
FINE = 4000
# A criterion that is minimised is integrated many times over, so it takes fewer.
FINE_FOR_DESIGN = FINE / 4
_FAMILIES: dict[str, Callable[[Floats], Floats]] = {
    "angle": np.abs,
    "half-sine": lambda phi: np.sin(phi / 2),
    "sine": np.sin,
}


def timeliness(passband: Band = PASSBAND) -> Criterion:
    """The integral, over a band, of the squared imaginary part of the transfer function.

    The imaginary part is the part of a wave that comes out of step, and so causes delay.

    Parameters
    ----------
    passband
        The band's top frequency in radians, or ``(low, high)``. The default, ``pi / 6``, covers
        cycles of 12 periods or more.

    Returns
    -------
    Criterion
        The integral, to minimise with ``solve`` or to call on a filter.

    Notes
    -----
    The integrand is ``sum(w[k] * sin(omega * k)) ** 2``. The criterion is that of Guggemos,
    Ladiray and Grun-Rehomme (undated); see chapter 9.

    Examples
    --------
    A symmetric filter has no delay. For the mean of the last two observations, the imaginary
    part is ``-sin(omega) / 2``, and from 0 to ``pi`` its square has the integral ``pi / 8``.

    >>> from math import pi
    >>> from mafilters import MovingAverage, design
    >>> round(design.timeliness()(MovingAverage.simple(3)), 4)
    0.0
    >>> round(design.timeliness(pi)(MovingAverage.simple(2, past=1)), 4)
    0.3927
    """
    low, high = band_limits(passband)

    def squares(offsets: Integers) -> Squares:
        farthest = np.abs(offsets).max()
        # Squaring a sine doubles its frequency.
        omega, weights = quadrature(low, high, reach=2 * farthest)
        sines = np.sin(np.outer(omega, offsets))
        return Squares(np.sqrt(weights)[:, None] * sines)

    return criterion("timeliness", squares)


def spectral_error(
    reference: MovingAverage,
    *,
    spectrum: Spectrum = "white",
    timeliness: float = 0.0,
    weighting: Density | None = None,
) -> Criterion:
    """The squared gap to a reference's transfer function, integrated against a spectrum.

    Unweighted, it is the mean square revision on a series with that spectrum (chapter 11).

    Parameters
    ----------
    reference
        The filter that gives the final estimate.
    spectrum
        ``"white"``, ``"random-walk"``, a density as a function of the frequency, or a
        ``periodogram``.
    timeliness
        Wildi's lambda: the squared imaginary part of the gap counts ``1 + 4 * timeliness * gain``
        times, where the gain is the reference's.
    weighting
        A further weight, as a function of the frequency.

    Returns
    -------
    Criterion
        The integral from ``-pi`` to ``pi``, to minimise with ``solve`` or to call on a filter.

    Examples
    --------
    The density ``"white"`` is 1, so the integral is ``2 * pi`` times the sum of the squared
    differences of the weights. Here those differences are 0, 0.25 and -0.25.

    >>> from math import pi
    >>> from mafilters import MovingAverage, design
    >>> error = design.spectral_error(MovingAverage([0.25, 0.5, 0.25]))
    >>> round(error(MovingAverage([0.25, 0.75], past=1)) / (2 * pi), 6)
    0.125
    """
    timeliness = non_negative("timeliness", timeliness)

    def squares(offsets: Integers) -> Squares:
        omega, mass = weighted_masses(spectrum, weighting, len(offsets) + len(reference))
        gain = reference.gain(omega)
        # Measured from its own phase, the reference's transfer function is real: it is the gain.
        angles = np.outer(omega, offsets) - reference.phase(omega)[:, None]
        real_scale = np.sqrt(mass)
        imaginary_scale = np.sqrt(mass * (1 + 4 * timeliness * gain))
        real = real_scale[:, None] * np.cos(angles)
        imaginary = imaginary_scale[:, None] * np.sin(angles)
        target = np.concatenate([real_scale * gain, np.zeros(len(omega))])
        return Squares(np.vstack([real, imaginary]), target)

    return criterion("spectral error", squares)


def weighted_masses(
    spectrum: Spectrum, weighting: Density | None, span: int
) -> tuple[Floats, Floats]:
    """Return ``masses`` times the weighting. ``span`` is the sum of the two filters' lengths."""
    omega, mass = masses(spectrum, reach=FINE_FOR_DESIGN + span)
    if weighting is None:
        return omega, mass
    return omega, mass * density_at(weighting, omega, name="weighting")


def phase_penalty(
    average: MovingAverage,
    *,
    family: str = "sine",
    gain_power: float = 2,
    phase_power: float = 2,
    passband: Band = PASSBAND,
) -> float:
    """Integrate ``gain ** gain_power * abs(f(phase)) ** phase_power`` over a band.

    The defaults give the value of the ``timeliness`` criterion. Chapter 9 compares the families.

    Parameters
    ----------
    average
        The filter to measure.
    family
        The function ``f``: ``"angle"`` for the phase itself, ``"half-sine"`` for the sine of half
        of it, ``"sine"`` for its sine.
    gain_power
        The power of the gain. With 0, a wave counts even if little of it gets through.
    phase_power
        The power of ``f``. A higher power gives more importance to the largest shifts of phase.
    passband
        The band's top frequency in radians, or ``(low, high)``. The default, ``pi / 6``, covers
        cycles of 12 periods or more.

    Returns
    -------
    float
        The integral. It is zero if no wave in the band is shifted.

    Examples
    --------
    A filter that returns the previous observation has gain 1 and phase ``-omega``.
    The integral of ``omega ** 2`` from 0 to 3 is 9.

    >>> from mafilters import MovingAverage, design
    >>> previous = MovingAverage([1, 0], past=1)
    >>> round(design.phase_penalty(previous, family="angle", passband=3), 6)
    9.0
    """
    family = choice("family", family, _FAMILIES)
    low, high = band_limits(passband)
    gain_power = non_negative("gain_power", gain_power)
    phase_power = non_negative("phase_power", phase_power)

    omega, weights = quadrature(low, high, reach=FINE + len(average))
    gain = average.gain(omega)
    shift = np.abs(_FAMILIES[family](average.phase(omega)))
    penalty = gain**gain_power * shift**phase_power
    return float(weights @ penalty)
