"""One moving average."""

from __future__ import annotations

import numbers
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mafilters._checks import Floats, Integers, finite_array, integer
from mafilters.filters import response
from mafilters.filters.convolve import each_span, slide
from mafilters.inputs.data import as_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MovingAverage:
    """An immutable set of weights, each tied to an offset from the date being estimated.

    ``a + b`` and ``a - b`` add the outputs, ``2 * a`` and ``a / 2`` scale the output,
    and ``a * b`` applies one after the other.

    Parameters
    ----------
    weights
        The weights. The first multiplies the **oldest** observation.
    past
        How many weights come before the date being estimated. By default the filter is
        centred, which needs an odd number of weights.

    Examples
    --------
    >>> simple = MovingAverage.simple
    >>> simple(2, past=0) * simple(4, past=2)  # the 2x4 average
    MovingAverage([0.125, 0.25, 0.25, 0.25, 0.125], past=2)
    >>> simple(3).apply([1, 2, 6, 4])
    array([nan,  3.,  4., nan])
    """

    __slots__ = ("_bytes", "_past")
    __array_ufunc__ = None  # so that a NumPy scalar times a filter is a filter

    def __init__(self, weights: ArrayLike, *, past: int | None = None) -> None:
        array = finite_array("weights", weights)
        if array.ndim != 1 or array.size == 0:
            raise ValueError(f"weights has shape {array.shape}; give a flat list of numbers")
        if past is None and array.size % 2 == 0:
            raise ValueError(
                f"{array.size} weights have no middle one; say how many are in the past, "
                f"such as past={array.size // 2}"
            )
        self._past = array.size // 2 if past is None else integer("past", past, most=array.size - 1)
        self._bytes = (array + 0.0).tobytes()

    @classmethod
    def simple(cls, length: int, *, past: int | None = None) -> MovingAverage:
        """Return the plain mean of ``length`` observations. An even length needs ``past``."""
        length = integer("length", length, least=1)
        return cls(np.full(length, 1 / length), past=past)

    @property
    def weights(self) -> Floats:
        """The weights, oldest observation first. Read-only."""
        return np.frombuffer(self._bytes)

    @property
    def past(self) -> int:
        """How many earlier observations the filter uses."""
        return self._past

    @property
    def future(self) -> int:
        """How many later observations the filter uses."""
        return len(self) - 1 - self._past

    @property
    def offsets(self) -> Integers:
        """The offset of each weight, from ``-past`` to ``future``."""
        return np.arange(-self.past, self.future + 1)

    def at(self, offsets: ArrayLike) -> Floats:
        """Return the weights at the given offsets, with zero outside the window."""
        wanted = finite_array("offsets", offsets)
        if (wanted % 1).any():
            raise ValueError(f"offsets={offsets!r} are not whole numbers; give integers")
        places = wanted.astype(np.intp) + self.past
        inside = (places >= 0) & (places < len(self))
        return np.where(inside, self.weights[np.where(inside, places, 0)], 0.0)

    def mirror(self) -> MovingAverage:
        """Return the filter with past and future exchanged."""
        return MovingAverage(self.weights[::-1], past=self.future)

    def transfer(self, omega: ArrayLike) -> Any:
        """Return the sum of ``weight * exp(1j * omega * offset)``; omega in radians a period."""
        frequencies = finite_array("omega", omega)
        return response.transfer(self.weights, self.offsets.astype(float), frequencies)[()]

    def gain(self, omega: ArrayLike) -> Any:
        """Return the factor by which a wave of frequency ``omega`` is multiplied."""
        return np.abs(self.transfer(omega))

    def phase(self, omega: ArrayLike) -> Any:
        """Return the angle of the transfer function in (-pi, pi], and zero where the gain is."""
        value = self.transfer(omega)
        noise = np.abs(self.weights).sum()
        # Rounding must not choose between pi and -pi for a symmetric filter.
        imaginary = np.where(np.abs(value.imag) > 1e-15 * noise, value.imag, 0.0)
        angle = np.arctan2(imaginary, value.real)
        return np.where(np.abs(value) > response.VANISHING * noise, angle, 0.0)[()]

    def delay(self, omega: ArrayLike) -> Any:
        """Return how many periods late a wave comes out, for ``omega`` from 0 to pi.

        At frequency zero, and wherever the gain vanishes, this is the limit. A wave that comes
        out upside down is not counted as late, so a symmetric filter has no delay anywhere.
        Where no limit exists, as for a slope filter at frequency zero, the result is NaN.

        >>> MovingAverage.simple(12, past=11).delay([0, np.pi / 6, 1]).round(6)
        array([5.5, 5.5, 5.5])
        """
        frequencies = np.abs(finite_array("omega", omega))
        if (frequencies > np.pi + 1e-9).any():
            raise ValueError(
                f"omega={frequencies.max():g} is above pi; frequencies are in radians a period; "
                "for a cycle of n periods use 2 * pi / n"
            )
        return response.delay(self.weights, self.offsets.astype(float), frequencies)[()]

    @property
    def variance_ratio(self) -> float:
        """The share of the variance of white noise that gets through."""
        return float(self.weights @ self.weights)

    @property
    def smoothness(self) -> float:
        """Henderson's sum of squared third differences of the weights. Smaller is smoother."""
        return float((np.diff(np.pad(self.weights, 3), 3) ** 2).sum())

    def bias(self, power: int) -> float:
        """Return the error made at ``t = 0`` on the series ``t ** power``."""
        power = integer("power", power, most=100)
        return float(self.weights @ self.offsets.astype(float) ** power) - (power == 0)

    def indicators(self) -> pd.Series[float]:
        """Return the three first biases, the variance ratio and the smoothness."""
        return pd.Series(
            {
                "constant bias": self.bias(0),
                "linear bias": self.bias(1),
                "quadratic bias": self.bias(2),
                "variance ratio": self.variance_ratio,
                "smoothness": self.smoothness,
            }
        )

    def apply(self, y: Any) -> Any:
        """Filter a list, array, Series or DataFrame. Dates without a full window get NaN."""

        def run(values: Floats) -> Floats:
            result = np.full_like(values, np.nan)
            slide(self.weights, values, result[self.past : len(values) - self.future])
            return result

        data = as_data(y)
        return data.restore(each_span(data, run, length=len(self), needed=len(self)))

    def plot(self) -> Figure:
        """Draw the weights, the gain and the delay."""
        from mafilters.view.standard import filter_figure

        return filter_figure({"": self})

    def __len__(self) -> int:
        return len(self._bytes) // 8

    def __add__(self, other: MovingAverage) -> MovingAverage:
        if not isinstance(other, MovingAverage):
            return NotImplemented
        past = max(self.past, other.past)
        offsets = np.arange(-past, max(self.future, other.future) + 1)
        return MovingAverage(self.at(offsets) + other.at(offsets), past=past)

    def __neg__(self) -> MovingAverage:
        return self * -1

    def __sub__(self, other: MovingAverage) -> MovingAverage:
        return self + -other

    def __mul__(self, other: MovingAverage | float) -> MovingAverage:
        if isinstance(other, MovingAverage):
            weights = np.convolve(self.weights, other.weights)
            return MovingAverage(weights, past=self.past + other.past)
        if isinstance(other, numbers.Real):
            return MovingAverage(self.weights * float(other), past=self.past)
        return NotImplemented

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> MovingAverage:
        return self * (1 / float(divisor))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MovingAverage):
            return NotImplemented
        return (self._past, self._bytes) == (other._past, other._bytes)

    def __hash__(self) -> int:
        return hash((self._past, self._bytes))

    def __repr__(self) -> str:
        largest = np.abs(self.weights).max()
        decimals = 5 if largest == 0 or largest > 1e-3 else 3 - int(np.log10(largest))
        shown = [f"{weight:g}" for weight in self.weights.round(min(decimals, 15)) + 0.0]
        if len(shown) > 25:
            shown = [*shown[:4], f"... {len(shown) - 8} more ...", *shown[-4:]]
        return f"MovingAverage([{', '.join(shown)}], past={self.past})"
