"""What a set of weights does to a wave."""

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats

# Below this share of the weights' size, a transfer function's angle is rounding noise.
_VANISHING = 1e-9
# Below this share, its imaginary part is.
_REAL = 1e-15
# The phase is followed on a grid so fine that it never turns far between two points.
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
    """Return minus the phase over the frequency, following the phase continuously from zero.

    Where the transfer function passes through zero, the wave turns upside down. That half turn
    is a change of sign, not a delay, so the phase is followed modulo pi.
    """
    size = np.abs(weights).sum()
    if size == 0:
        return np.full(omega.shape, np.nan)
    # Measured from the middle of the weights, a symmetric filter has no phase left to follow.
    middle = np.abs(weights) @ offsets / size
    used = np.trim_zeros(weights)
    if np.array_equal(used, used[::-1]):
        exact_middle = np.round(2 * middle) / 2  # it is on a date, or halfway between two
        return np.full(omega.shape, 0.0 - exact_middle)
    angle = _followed_phase(weights, offsets - middle, omega)

    total = weights.sum()
    at_zero = -(offsets @ weights) / total if abs(total) > _VANISHING * size else np.nan
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(omega == 0, at_zero, -angle / omega - middle)


def _followed_phase(weights: Floats, offsets: Floats, omega: Floats) -> Floats:
    """Return the phase at ``omega``, with as many half turns as it has made since zero."""
    noise = _VANISHING * np.abs(weights).sum()

    # Follow it along a fine grid, for a guide.
    points = max(_POINTS_PER_WEIGHT * len(weights), _FEWEST_POINTS)
    grid = 2 * np.pi * np.arange(int(_GRID_SHARE * points)) / points
    on_grid = np.fft.fft(weights, points)[: len(grid)].conj()
    on_grid *= np.exp(1j * grid * offsets[0])
    sound = np.abs(on_grid) > noise
    followed = np.unwrap(_angle_modulo_pi(on_grid[sound]), period=np.pi)
    guide = np.interp(omega, grid[sound], followed)

    # Take the exact angle, plus the half turns that bring it nearest to the guide.
    exact = transfer(weights, offsets, omega)
    angle = _angle_modulo_pi(exact)
    half_turns = np.round((guide - angle) / np.pi)
    return np.where(np.abs(exact) > noise, angle + np.pi * half_turns, guide)


def _angle_modulo_pi(values: NDArray[np.complex128]) -> Floats:
    """Squaring forgets the sign, and doubles the angle."""
    return np.angle(values**2) / 2
