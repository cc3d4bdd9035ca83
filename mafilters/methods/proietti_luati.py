"""Proietti and Luati's end filters for local polynomial regression."""

from collections.abc import Callable
from functools import cache, partial

from mafilters import design
from mafilters._checks import choice, flag, integer, non_negative, odd_length, suggests_options
from mafilters._messages import InputError, Option
from mafilters.design.designed_set import DesignedSet, designer, end_past
from mafilters.design.kernels import Kernel
from mafilters.design.spectrum import PASSBAND, Band
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.cascade import cut_and_normalised
from mafilters.methods.local_polynomial import local_fit, local_polynomial
from mafilters.methods.musgrave import checked_ratio, least_revision

# The power of time whose bias each family trades against variance.
POWERS = {"LC": 1, "QL": 2, "CQ": 3}


@suggests_options
@designer
def proietti_luati(
    length: int,
    *,
    ends: str = "LC",
    ic: float | None = None,
    degree: int = 3,
    kernel: Kernel = "henderson",
    timeliness: float = 0.0,
    passband: Band = PASSBAND,
    nearest: bool = False,
) -> FilterSet:
    """Return a local polynomial filter with one of five families of end filters.

    Parameters
    ----------
    length
        An odd number of terms.
    ends
        ``"LC"``, ``"QL"`` and ``"CQ"`` have the least revision on a line, a parabola and a cubic,
        and preserve one degree less. ``"DAF"`` fits the polynomial to the known observations.
        ``"CN"`` cuts the symmetric weights and rescales them.
    ic
        The I/C ratio, from 0 to infinity; by default X-11's for the length. It plays no part in
        ``"DAF"`` and ``"CN"``.
    degree
        The degree of the polynomial that the symmetric filter fits.
    kernel
        The regression weights of that fit: a name or your own, as for ``design.kernel``.
    timeliness
        The priority of the timeliness criterion, for ``"LC"``, ``"QL"`` and ``"CQ"`` only.
    passband
        That criterion's top frequency in radians, or ``(low, high)``. The default, ``pi / 6``,
        covers cycles of 12 periods or more.
    nearest
        Give every end filter ``length`` terms, by reaching further into the past.

    Returns
    -------
    FilterSet
        The symmetric filter and its end filters. Item ``[q]`` knows ``q`` later observations.

    See Also
    --------
    minimum_revision : Their general problem, for any model of the trend and the noise.

    Notes
    -----
    LC, QL and CQ minimise ``sum((v - w)**2) + rho**2 * sum(k**p * (v - w))**2``, for ``p`` of 1, 2
    and 3, in the notation of ``musgrave``. The end filter ``v`` must agree with the symmetric ``w``
    on lower powers of ``k``. So LC with the defaults is Musgrave's (chapter 8). The source is
    Proietti and Luati (2008), as cited by Quartier-la-Tente (2024), who adds timeliness.

    Examples
    --------
    QL preserves straight lines, and for that it trusts the newest month more than LC does.

    >>> import mafilters as maf
    >>> maf.proietti_luati(13, ends="LC")[0].weights.round(2)
    array([-0.09, -0.06,  0.01,  0.12,  0.24,  0.35,  0.42])
    >>> maf.proietti_luati(13, ends="QL")[0].weights.round(2)
    array([ 0.11, -0.09, -0.15, -0.08,  0.11,  0.38,  0.71])
    """
    length = odd_length(length)
    ends = choice("ends", ends, [*POWERS, "DAF", "CN"])
    ic = checked_ratio(ic, length)
    timeliness = non_negative("timeliness", timeliness)
    nearest = flag("nearest", nearest)
    degree = integer("degree", degree)
    if timeliness and ends not in POWERS:
        raise InputError(
            Option("ends", ends),
            " cannot use ",
            Option("timeliness"),
            hint=f"choose from {', '.join(POWERS)}",
        )

    if ends == "CN":
        if nearest:
            raise InputError(
                Option("ends", ends),
                " has no weights for a longer past",
                hint=["use ", Option("nearest", False)],
            )
        symmetric = local_polynomial(length, degree=degree, kernel=kernel)
        return cut_and_normalised(symmetric)

    weights = design.kernel(kernel, length=length)
    centre = partial(local_fit, weights, degree=degree)
    if ends == "DAF":
        # The cache keeps the kernel as it is now, even if the caller changes its values later.
        kernels = cache(partial(design.kernel, kernel))
        return DesignedSet(centre, partial(_direct_fit, degree, kernels, nearest))
    penalty = timeliness * design.timeliness(passband)
    end = partial(least_revision, power=POWERS[ends], ic=ic, penalty=penalty, nearest=nearest)
    return DesignedSet(centre, end)


def _direct_fit(
    degree: int,
    kernels: Callable[..., MovingAverage],
    nearest: bool,
    reference: MovingAverage,
    future: int,
    extra: design.Constraints,
) -> MovingAverage:
    """Return the direct asymmetric filter (DAF): the fit to the known observations alone."""
    past = end_past(reference, future, nearest)
    # With too few points the polynomial passes through them all, whatever its degree.
    degree = min(degree, past + future)
    return local_fit(kernels(length=2 * past + 1), extra, degree=degree, future=future)
