"""Musgrave's end filters: least revision when the trend is a straight line."""

import math
from functools import partial

import numpy as np

from mafilters import design
from mafilters._checks import Floats, Integers, non_negative, odd_length, suggests_options
from mafilters.design.constraints import NOTHING
from mafilters.design.designed_set import DesignedSet, designer, end_past
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.henderson import henderson_centre

_NO_PENALTY = design.Criterion(())
# If the trend changes by more standard deviations of the noise than this within the window, its
# bias is zero to twelve digits. It becomes a constraint, as a penalty would swamp the variance.
_STEEP = 1e6

# X-11's I/C ratios: the longest filter that takes each, and the ratio of all longer filters.
_MONTHLY_RATIOS = {9: 1.0, 13: 3.5}
_QUARTERLY_RATIOS = {5: 0.001}
_LONG_FILTER_RATIO = 4.5


@suggests_options
@designer
def musgrave(length: int, *, ic: float | None = None) -> FilterSet:
    """Return Henderson's filter with Musgrave's end filters.

    Parameters
    ----------
    length
        An odd number of terms, up to 1,001.
    ic
        The I/C ratio assumed at the ends, from 0 (follow a straight line exactly) to infinity
        (assume a flat trend). By default X-11's value for monthly series: 1 up to 9 terms,
        3.5 for 11 and 13, and 4.5 beyond.

    Returns
    -------
    FilterSet
        The symmetric filter and its end filters. Item ``[q]`` knows ``q`` later observations.

    See Also
    --------
    proietti_luati : The same idea for parabolas and cubics, and for other kernels.
    cholette : End filters that preserve straight lines.

    Notes
    -----
    Each end filter ``v`` sums to one, and has the least mean square revision on a straight line
    plus white noise. With Henderson's weights ``w``, and ``v`` zero at the unknown dates, it
    minimises ``sum((v - w)**2) + rho**2 * sum(k * (v - w))**2``. Here ``k`` is the offset, and
    ``rho = 2 / (sqrt(pi) * ic)`` is the slope over the noise's standard deviation (chapter 6).
    The sources are Musgrave (1964) and Doherty (2001), as cited by Guggemos, Ladiray and
    Grun-Rehomme (undated).

    Examples
    --------
    X-11's weights for the newest month:

    >>> import mafilters as maf
    >>> maf.musgrave(13, ic=3.5)[0].weights.round(3)
    array([-0.092, -0.058,  0.012,  0.12 ,  0.244,  0.353,  0.421])

    With a ratio of zero, the newest estimate is exact on a straight line.

    >>> maf.musgrave(5, ic=0)[0].apply([10, 11, 12]).round(6)
    array([nan, nan, 12.])
    """
    length = odd_length(length)
    end = partial(least_revision, power=1, ic=checked_ratio(ic, length))
    return DesignedSet(partial(henderson_centre, length), end)


def default_ratio(length: int, period: int | None = 12) -> float:
    """Return the I/C ratio that X-11 assumes for a length."""
    ratios = _QUARTERLY_RATIOS if period == 4 else _MONTHLY_RATIOS
    for longest, ratio in ratios.items():
        if length <= longest:
            return ratio
    return _LONG_FILTER_RATIO


def checked_ratio(ic: float | None, length: int) -> float:
    return default_ratio(length) if ic is None else non_negative("ic", ic, infinite=True)


def least_revision(
    reference: MovingAverage,
    future: int,
    extra: design.Constraints = NOTHING,
    *,
    power: int,
    ic: float,
    penalty: design.Criterion = _NO_PENALTY,
    nearest: bool = False,
) -> MovingAverage:
    """Return the end filter of least mean square revision, on a polynomial of degree ``power``.

    It agrees with the reference on lower degrees, and trades its bias on ``k**power`` against its
    variance. Musgrave's power is 1; Proietti and Luati also take 2 and 3.
    """
    # With normal noise, I/C = 2 / (sqrt(pi) * signal_to_noise).
    signal_to_noise = 2 / (math.sqrt(math.pi) * ic) if ic else math.inf

    def trend(offsets: Integers) -> Floats:
        return np.power(offsets, power, dtype=np.float64)

    criterion = design.revision(reference) + penalty
    past = end_past(reference, future, nearest)
    if signal_to_noise * reference.past**power > _STEEP:
        # With only ``power`` weights, the lower degrees fix them all, whatever the ratio.
        has_a_free_weight = past + 1 + future != power
        exact_degree = power if has_a_free_weight else power - 1
    else:
        exact_degree = power - 1
        criterion += signal_to_noise**2 * design.bias(trend, like=reference)
    return design.solve(
        criterion,
        subject_to=design.preserve(exact_degree, like=reference) + extra,
        past=past,
        future=future,
    )
