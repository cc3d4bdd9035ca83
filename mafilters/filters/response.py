"""The frequency response: what a set of weights does to a wave (chapter 2)."""

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats

# A gain below this share of the sum of the absolute weights is zero, and has no phase.
_VANISHING = 1e-9
# An imaginary part below this share is rounding error.
_REAL = 1e-15
# The phase is unwrapped on a grid so fine that it changes little between two points.
_POINTS_PER_WEIGHT = 128
_FEWEST_POINTS = 4096
# The grid covers this share of the circle. It runs past pi, to bridge a zero there.
_GRID_SHARE = 0.6


def transfer(weights: Floats, offsets: Floats, omega: Floats) -> NDArray[np.complex128]:
    return np.asarray(np.exp(1j * omega[..., None] * offsets) @ weights)


def phase(weights: Floats, offsets: Floats, omega: Floats) -> Floats:
    value = transfer(weights, offsets, omega)
    size = np.abs(weights).sum()
    # Rounding must not choose between pi and -pi for a symmetric filter.
    imaginary = np.where(np.abs(value.imag) > _REAL * size, value.imag, 0.0)
    angle = np.arctan2(imaginary, value.real)
    return np.where(np.abs(value) > _VANISHING * size, angle, 0.0)


def delay(weights: Floats, offsets: Floats, omega: Floats) -> Floats:
    """Return minus the phase over the frequency, with the phase unwrapped from frequency zero.

    Where the transfer function passes through zero, the wave turns upside down. That half turn
    is a change of sign, not a delay, so the phase is unwrapped modulo pi.
    """
    size = np.abs(weights).sum()
    if size == 0:
        return np.full(omega.shape, np.nan)
    # Measured from the middle of the weights, a symmetric filter has no phase at all.
    middle = np.abs(weights) @ offsets / size
    used = np.trim_zeros(weights)
    if np.array_equal(used, used[::-1]):
        exact_middle = np.round(2 * middle) / 2  # it is on a date, or halfway between two
        return np.full(omega.shape, 0.0 - exact_middle)
    angle = _unwrapped_phase(weights, offsets - middle, omega)

    total = weights.sum()
    at_zero = -(offsets @ weights) / total if abs(total) > _VANISHING * size else np.nan
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(omega == 0, at_zero, -angle / omega - middle)


def _unwrapped_phase(weights: Floats, offsets: Floats, omega: Floats) -> Floats:
    """Return the phase at ``omega``, with as many half turns as it has made since zero."""
    least_gain = _VANISHING * np.abs(weights).sum()

    # Unwrap it along a fine grid, and interpolate for a rough value.
    points = max(_POINTS_PER_WEIGHT * len(weights), _FEWEST_POINTS)
    grid = 2 * np.pi * np.arange(int(_GRID_SHARE * points)) / points
    on_grid = np.fft.fft(weights, points)[: len(grid)].conj()
    on_grid *= np.exp(1j * grid * offsets[0])
    has_phase = np.abs(on_grid) > least_gain
    unwrapped = np.unwrap(_angle_modulo_pi(on_grid[has_phase]), period=np.pi)
    rough = np.interp(omega, grid[has_phase], unwrapped)

    # Take the exact angle, plus the half turns that bring it nearest to the rough value.
    exact = transfer(weights, offsets, omega)
    angle = _angle_modulo_pi(exact)
    half_turns = np.round((rough - angle) / np.pi)
    return np.where(np.abs(exact) > least_gain, angle + np.pi * half_turns, rough)


def _angle_modulo_pi(values: NDArray[np.complex128]) -> Floats:
    """Squaring forgets the sign, and doubles the angle."""
    return np.angle(values**2) / 2
