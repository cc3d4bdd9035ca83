"""One moving average: its weights, its algebra, and what it does to trends, noise and waves."""

from __future__ import annotations

import numbers
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from mafilters._checks import Floats, Integers, finite_array, integer
from mafilters._messages import InputError, Option
from mafilters.filters import response
from mafilters.filters.convolve import each_span, slide
from mafilters.inputs.data import PerDate, as_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BYTES_PER_WEIGHT = 8
# Lets pi itself through, however it was rounded.
_HIGHEST_FREQUENCY = np.pi + 1e-9
# The repr of a filter of over 25 weights shows only 4 at each end.
_MOST_SHOWN, _SHOWN_AT_EACH_END = 25, 4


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

    See Also
    --------
    FilterSet : A symmetric filter with end filters, which estimates every date.

    Notes
    -----
    The output at date ``t`` is the sum of ``w[k] * y[t + k]``, over the offsets ``k`` from
    ``-past`` to ``future`` (chapter 2).

    Examples
    --------
    >>> import mafilters as maf
    >>> simple = maf.MovingAverage.simple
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
            raise InputError(
                Option("weights"), f" has shape {array.shape}", hint="give a flat list of numbers"
            )
        if past is None and array.size % 2 == 0:
            raise InputError(
                f"{array.size} weights have no middle one",
                hint=["say how many are in the past, such as ", Option("past", array.size // 2)],
            )
        if past is None:
            past = array.size // 2
        self._past = integer("past", past, most=array.size - 1)
        # Bytes cannot be changed, and can be hashed. Adding zero turns -0.0 into 0.0.
        self._bytes = (array + 0.0).tobytes()

    @classmethod
    def simple(cls, length: int, *, past: int | None = None) -> MovingAverage:
        """Return the plain mean of ``length`` observations.

        Parameters
        ----------
        length
            The number of terms.
        past
            How many come before the date being estimated. An even length needs it.

        Returns
        -------
        MovingAverage
            Equal weights that sum to one.
        """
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
        """Return the weights at the given offsets.

        Parameters
        ----------
        offsets
            Whole numbers: negative for the past, and 0 for the date being estimated.

        Returns
        -------
        array
            A weight for each offset, which is zero outside the window.
        """
        wanted = finite_array("offsets", offsets)
        if (wanted % 1).any():
            raise InputError(
                Option("offsets", offsets), " are not whole numbers", hint="give integers"
            )
        places = wanted.astype(np.intp) + self.past
        inside = (places >= 0) & (places < len(self))
        nearest = self.weights.take(places, mode="clip")
        return np.where(inside, nearest, 0.0)

    def mirror(self) -> MovingAverage:
        """Return the filter with past and future exchanged.

        Returns
        -------
        MovingAverage
            The same weights, in reverse order.
        """
        return MovingAverage(self.weights[::-1], past=self.future)

    @overload
    def transfer(self, omega: float) -> complex: ...
    @overload
    def transfer(self, omega: ArrayLike) -> NDArray[np.complex128]: ...
    def transfer(self, omega: ArrayLike) -> complex | NDArray[np.complex128]:
        """Return the transfer function: the sum of ``weight * exp(1j * omega * offset)``.

        Parameters
        ----------
        omega
            One frequency or several, in radians a period.

        Returns
        -------
        complex or array
            A value for each frequency.
        """
        frequencies = finite_array("omega", omega)
        return response.transfer(self.weights, self.offsets.astype(float), frequencies)[()]

    @overload
    def gain(self, omega: float) -> float: ...
    @overload
    def gain(self, omega: ArrayLike) -> Floats: ...
    def gain(self, omega: ArrayLike) -> float | Floats:
        """Return the factor by which a wave is multiplied: the transfer function's modulus.

        Parameters
        ----------
        omega
            One frequency or several, in radians a period.

        Returns
        -------
        float or array
            A gain for each frequency.
        """
        return np.abs(self.transfer(omega))

    @overload
    def phase(self, omega: float) -> float: ...
    @overload
    def phase(self, omega: ArrayLike) -> Floats: ...
    def phase(self, omega: ArrayLike) -> float | Floats:
        """Return the angle of the transfer function.

        Parameters
        ----------
        omega
            One frequency or several, in radians a period.

        Returns
        -------
        float or array
            An angle in (-pi, pi] for each frequency, and zero where the gain is zero.
        """
        frequencies = finite_array("omega", omega)
        return response.phase(self.weights, self.offsets.astype(float), frequencies)[()]

    @overload
    def delay(self, omega: float) -> float: ...
    @overload
    def delay(self, omega: ArrayLike) -> Floats: ...
    def delay(self, omega: ArrayLike) -> float | Floats:
        """Return how many periods late a wave comes out: ``-phase / omega``.

        At frequency zero, and wherever the gain vanishes, this is the limit. A wave that comes
        out upside down is not counted as late, so a symmetric filter has no delay anywhere.
        Where no limit exists, as for a slope filter at frequency zero, the result is NaN.

        Parameters
        ----------
        omega
            One frequency or several, from 0 to pi radians a period.

        Returns
        -------
        float or array
            A delay for each frequency, in periods.

        Examples
        --------
        >>> import mafilters as maf
        >>> maf.MovingAverage.simple(12, past=11).delay([0, 0.5, 1]).round(6)
        array([5.5, 5.5, 5.5])
        """
        frequencies = np.abs(finite_array("omega", omega))
        if (frequencies > _HIGHEST_FREQUENCY).any():
            raise InputError(
                Option("omega"),
                f"={frequencies.max():g} is above pi; frequencies are in radians a period",
                hint="for a cycle of n periods use 2 * pi / n",
            )
        return response.delay(self.weights, self.offsets.astype(float), frequencies)[()]

    @property
    def variance_ratio(self) -> float:
        """The sum of squared weights: the share of white noise's variance that gets through."""
        return float(self.weights @ self.weights)

    @property
    def smoothness(self) -> float:
        """Henderson's sum of squared third differences of the weights. Smaller is smoother."""
        padded = np.pad(self.weights, 3)  # the weights outside the window are zero
        third_differences = np.diff(padded, 3)
        return float((third_differences**2).sum())

    def bias(self, power: int) -> float:
        """Return the error made at ``t = 0`` on the series ``t ** power``.

        Parameters
        ----------
        power
            0 for a constant, 1 for a straight line, 2 for a parabola, and so on.

        Returns
        -------
        float
            The estimate minus the true value.
        """
        power = integer("power", power, most=100)
        series = self.offsets.astype(float) ** power
        truth = 1.0 if power == 0 else 0.0
        return float(self.weights @ series) - truth

    def indicators(self) -> pd.Series[float]:
        """Return the biases at powers 0, 1 and 2, the variance ratio and the smoothness.

        Returns
        -------
        Series
            The five numbers, by name.
        """
        return pd.Series(
            {
                "constant bias": self.bias(0),
                "linear bias": self.bias(1),
                "quadratic bias": self.bias(2),
                "variance ratio": self.variance_ratio,
                "smoothness": self.smoothness,
            }
        )

    @overload
    def apply(self, y: pd.Series[Any]) -> pd.Series[float]: ...
    @overload
    def apply(self, y: Any) -> PerDate: ...
    def apply(self, y: Any) -> PerDate:
        """Filter one series or many.

        Parameters
        ----------
        y
            A list, array, Series or DataFrame, or other data as for ``smooth``, without gaps.

        Returns
        -------
        Series, DataFrame or array
            The output, in the form of the input. Dates without a full window get NaN.
        """

        def run(values: Floats) -> Floats:
            result = np.full_like(values, np.nan)
            slide(self.weights, values, result[self.past : len(values) - self.future])
            return result

        data = as_data(y)
        return data.restore(each_span(data, run, length=len(self), needed=len(self)))

    def plot(self) -> Figure:
        """Draw the weights, the gain and the delay.

        Returns
        -------
        Figure
            A matplotlib figure of three panels.
        """
        from mafilters.view.filter_panels import filter_figure

        return filter_figure({"": self})

    def __len__(self) -> int:
        return len(self._bytes) // _BYTES_PER_WEIGHT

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
        decimals = 5
        if 0 < largest <= 1e-3:  # show three digits of tiny weights too
            decimals = min(3 - int(np.log10(largest)), np.finfo(float).precision)
        rounded = self.weights.round(decimals) + 0.0
        shown = [f"{weight:g}" for weight in rounded]
        if len(shown) > _MOST_SHOWN:
            hidden = len(shown) - 2 * _SHOWN_AT_EACH_END
            shown[_SHOWN_AT_EACH_END:-_SHOWN_AT_EACH_END] = [f"... {hidden} more ..."]
        return f"MovingAverage([{', '.join(shown)}], past={self.past})"


def window(*, past: int, future: int) -> MovingAverage:
    """Return a filter of zeros, for code that needs only the dates that a filter would cover."""
    return MovingAverage(np.zeros(past + 1 + future), past=past)


def on_changes(coefficients: Floats, future: int) -> MovingAverage:
    """Return the filter that gives a weighted sum of the changes ``y[t] - y[t - 1]``.

    The coefficients come oldest first, and the newest change ends at the offset ``future``.
    """
    # A level ends one change and starts the next.
    weights = -np.diff(np.pad(coefficients, 1))
    zeros = max(future + 1 - len(weights), 0)  # the window must reach back to offset 0
    weights = np.pad(weights, (zeros, 0))
    return MovingAverage(weights, past=len(weights) - 1 - future)
