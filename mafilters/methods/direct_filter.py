"""Wildi's direct filter approach: fit the end filter to a spectrum."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters import design
from mafilters._checks import Floats, flag, non_negative, suggests_options
from mafilters._messages import InputError
from mafilters.design.convex import OutOfPhase, solve_convex
from mafilters.design.phase import FINE, weighted_masses
from mafilters.design.spectrum import PASSBAND, Density, Periodogram, Spectrum, band_limits, masses
from mafilters.filters import MovingAverage

# Two sums of weights that are closer than this differ only by the solver's rounding.
_SAME_SUM = 1e-8


@suggests_options
def direct_filter(
    reference: MovingAverage,
    *,
    future: int = 0,
    past: int | None = None,
    spectrum: Spectrum = "random-walk",
    degree: int = 0,
    timeliness: float = 0.0,
    weighting: Density | None = None,
    generalised: bool = True,
) -> MovingAverage:
    """Return the end filter whose transfer function is closest to the reference's.

    Parameters
    ----------
    reference
        The filter that gives the final estimate.
    future
        How many later observations to use: 0 for the newest estimate.
    past
        How many earlier observations to use. By default, as many as the reference uses.
    spectrum
        Which frequencies count: ``"white"``, ``"random-walk"``, a density as a function of
        the frequency, or ``design.periodogram(y)``.
    degree
        The end filter agrees with the reference on polynomials of this degree.
    timeliness
        Wildi's lambda, the extra weight on the error of phase. Zero gives the least revision.
    weighting
        A further weight, as a function of the frequency.
    generalised
        Penalise phase by the quadratic criterion. False gives the original one, which is
        minimised numerically.

    Returns
    -------
    MovingAverage
        The end filter, with ``past + future + 1`` weights.

    See Also
    --------
    decompose_revision : The revision of any end filter, in four parts.

    Notes
    -----
    It minimises the integral of ``|V - W|**2`` times the spectrum and the weighting, where ``V``
    and ``W`` are the transfer functions of the end filter and the reference. With ``phi`` for the
    difference of their phases, timeliness adds ``4 * timeliness * |W| * |V|**2 * sin(phi)**2`` to
    that square. The original form adds ``4 * timeliness * |W| * |V| * sin(phi / 2)**2`` instead
    (chapter 11). The source is Wildi (1998, 2011), as cited by Guggemos, Ladiray and Grun-Rehomme
    (undated), equations 2 to 5.

    Examples
    --------
    A random walk is best forecast by its last value, which collects the missing weights.

    >>> import mafilters as maf
    >>> maf.direct_filter(maf.MovingAverage.simple(5))
    MovingAverage([0.2, 0.2, 0.6], past=2)
    """
    timeliness = non_negative("timeliness", timeliness)
    generalised = flag("generalised", generalised)
    if past is None:
        past = reference.past
    constraints = design.preserve(degree, like=reference)

    if generalised or timeliness == 0:
        error = design.spectral_error(
            reference, spectrum=spectrum, timeliness=timeliness, weighting=weighting
        )
        return design.solve(error, subject_to=constraints, past=past, future=future)

    # The original penalty is not quadratic. Search for its minimum from the least revision.
    error = design.spectral_error(reference, spectrum=spectrum, weighting=weighting)
    start = design.solve(error, subject_to=constraints, past=past, future=future)
    omega, mass = weighted_masses(spectrum, weighting, len(start) + len(reference))
    penalty_mass = 2 * timeliness * reference.gain(omega) * mass
    penalty = OutOfPhase(omega, penalty_mass, reference.phase(omega))
    return solve_convex(error, penalty, subject_to=constraints, start=start)


@suggests_options
def decompose_revision(
    average: MovingAverage,
    *,
    reference: MovingAverage,
    spectrum: Spectrum = "white",
    passband: float = PASSBAND,
) -> "pd.Series[float]":
    """Split the mean square revision into errors of gain and of phase, in and out of the passband.

    Parameters
    ----------
    average
        The end filter.
    reference
        The filter that gives the final estimate.
    spectrum
        ``"white"``, ``"random-walk"``, a density as a function of the frequency, or
        ``design.periodogram(y)``. A density is integrated from ``-pi`` to ``pi``. For a series
        that wanders, the two filters' weights must have the same sum.
    passband
        The top frequency of the trend, in radians. The default, ``pi / 6``, covers cycles of
        12 periods or more.

    Returns
    -------
    pandas.Series
        ``accuracy`` and ``smoothness`` are the errors of gain, inside and outside the passband.
        ``timeliness`` and ``residual`` are the errors of phase, inside and outside it.

    Notes
    -----
    In the notation of ``direct_filter``, ``|V - W|**2`` is the error of gain, ``(|V| - |W|)**2``,
    plus the error of phase, ``4 * |V| * |W| * sin(phi / 2)**2`` (chapter 11).

    Examples
    --------
    A filter that returns the previous observation has the right gain, so all of its error is
    one of phase. On a random walk that error is one step, which is spread evenly over the
    frequencies. Their range is ``2 * pi``, and the passband holds a sixth of it.

    >>> from math import pi
    >>> import mafilters as maf
    >>> previous, current = maf.MovingAverage([1, 0], past=1), maf.MovingAverage([1])
    >>> parts = maf.decompose_revision(previous, reference=current, spectrum="random-walk")
    >>> (parts / (2 * pi)).round(3)
    accuracy      0.000
    smoothness    0.000
    timeliness    0.167
    residual      0.833
    dtype: float64
    """
    _, top = band_limits(non_negative("passband", passband))
    difference = average - reference
    if _is_integrated(spectrum) and abs(difference.weights.sum()) > _SAME_SUM:
        raise InputError(
            "the two filters' weights have different sums, so their gap on a series that "
            "wanders is unbounded",
            hint="rescale one, or use a stationary spectrum",
        )

    def errors_between(low: float, high: float) -> tuple[float, float]:
        omega, mass = masses(spectrum, low, high, reach=FINE + len(average) + len(reference))
        gain, phase = gain_and_phase_errors(average.transfer(omega), reference.transfer(omega))
        return float(mass @ gain), float(mass @ phase)

    accuracy, timeliness = errors_between(0.0, top)
    smoothness, residual = errors_between(top, math.pi)
    return pd.Series(
        [accuracy, smoothness, timeliness, residual],
        index=["accuracy", "smoothness", "timeliness", "residual"],
    )


def _is_integrated(spectrum: Spectrum) -> bool:
    if isinstance(spectrum, Periodogram):
        return spectrum.differences > 0
    return spectrum == "random-walk"


def gain_and_phase_errors(
    transfer: NDArray[np.complex128], target: NDArray[np.complex128]
) -> tuple[Floats, Floats]:
    """Split the squared distance between two transfer functions into gain's part and phase's."""
    gain_error = (np.abs(transfer) - np.abs(target)) ** 2
    # The size of this product is the two gains multiplied, and its angle is the shift of phase.
    product = transfer * target.conj()
    shift = np.angle(product)
    phase_error = 4 * np.abs(product) * np.sin(shift / 2) ** 2
    return gain_error, phase_error
