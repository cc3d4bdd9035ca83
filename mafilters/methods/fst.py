"""The fidelity-smoothness-timeliness filters of Guggemos, Ladiray and Grun-Rehomme."""

from functools import partial

from mafilters import design
from mafilters._checks import flag, integer, non_negative, odd_length
from mafilters.design.convex import OutOfPhase, solve_convex
from mafilters.design.designed_set import DesignedSet, end_past
from mafilters.design.phase import FINE
from mafilters.design.spectrum import PASSBAND, Band, band_limits, quadrature
from mafilters.filters import FilterSet, MovingAverage


def fst(
    past: int,
    *,
    future: int,
    degree: int = 2,
    fidelity: float = 0.0,
    smoothness: float | None = None,
    timeliness: float = 0.0,
    passband: Band = PASSBAND,
    order: int = 3,
    period: int | None = None,
    seasonal_degree: int = 0,
    convex: bool = False,
) -> MovingAverage:
    """Return the filter that minimises a weighted sum of three criteria.

    Parameters
    ----------
    past, future
        How many earlier and later observations the filter uses.
    degree
        The degree of the polynomials to preserve.
    fidelity, smoothness, timeliness
        The three priorities. Only their ratios matter, and the first two may not both be zero.
        By default ``smoothness`` is what the other two leave of one.
    passband
        The top of the band in which delay is penalised, or ``(low, high)``. Use ``pi / 6`` for
        monthly data and ``pi / 2`` for quarterly.
    order
        The order of the differences that measure smoothness.
    period, seasonal_degree
        Also cancel seasonality of this period, evolving with this degree.
    convex
        Use the paper's criterion T0, which also penalises a wave that comes out upside down.
        It is minimised numerically.

    References
    ----------
    :cite:t:`Guggemos-et-al`.

    Examples
    --------
    >>> fst(past=6, future=0, degree=1, fidelity=0.2, timeliness=0.5).weights.round(3)
    array([-0.126, -0.186, -0.063,  0.197,  0.435,  0.476,  0.267])
    """
    steady = _steadiness(fidelity, smoothness, timeliness, order)
    constraints = _constraints(degree, period, seasonal_degree)
    mixed = steady + timeliness * design.timeliness(passband)
    found = design.solve(mixed, subject_to=constraints, past=past, future=future)
    if not flag("convex", convex):
        return found
    omega, mass = quadrature(*band_limits(passband), reach=FINE / 4 + 2 * len(found))
    penalty = OutOfPhase(omega, timeliness * mass)
    return solve_convex(steady, penalty, subject_to=constraints, start=found)


def fst_set(
    length: int,
    *,
    period: int | None = None,
    degree: int = 1,
    fidelity: float = 0.0,
    smoothness: float | None = None,
    timeliness: float | None = None,
    passband: Band = PASSBAND,
    order: int = 3,
    seasonal: bool = False,
    seasonal_degree: int = 0,
    nearest: bool = False,
) -> FilterSet:
    """Return one FST filter for each future. The symmetric one preserves at least cubics."""
    if timeliness is None:
        left = max(1 - non_negative("fidelity", fidelity), 0)
        timeliness = (
            0.99 * left
            if smoothness is None
            else max(left - non_negative("smoothness", smoothness), 0)
        )
    half, nearest = odd_length(length) // 2, flag("nearest", nearest)
    if flag("seasonal", seasonal) and period is None:
        raise ValueError("seasonal=True needs the number of seasons; give period, such as 52")
    steady = _steadiness(fidelity, smoothness, timeliness, order)
    period = period if seasonal else None
    middle = _constraints(max(integer("degree", degree), min(3, 2 * half)), period, seasonal_degree)
    mixed = steady + timeliness * design.timeliness(passband)
    end = partial(_end, mixed, _constraints(degree, period, seasonal_degree), nearest or seasonal)
    return DesignedSet(partial(_centre, steady, middle, half), end)


def _steadiness(
    fidelity: float, smoothness: float | None, timeliness: float, order: int
) -> design.Criterion:
    others = non_negative("fidelity", fidelity) + non_negative("timeliness", timeliness)
    if smoothness is None and others > 1 + 1e-12:
        raise ValueError(f"fidelity and timeliness sum to {others:g}, above 1; give smoothness too")
    smoothness = (
        max(1 - others, 0) if smoothness is None else non_negative("smoothness", smoothness)
    )
    if fidelity == smoothness == 0:
        raise design.DesignError(
            "timeliness alone is a singular criterion, which many filters minimise; "
            "give some priority to fidelity or smoothness"
        )
    return fidelity * design.fidelity() + smoothness * design.smoothness(order)


def _constraints(degree: int, period: int | None, seasonal_degree: int) -> design.Constraints:
    if period is not None:
        return design.preserve(degree) + design.cancel_seasonality(period, degree=seasonal_degree)
    if seasonal_degree:
        raise ValueError("seasonal_degree has no effect unless seasonality is cancelled")
    return design.preserve(degree)


def _centre(
    criterion: design.Criterion, own: design.Constraints, half: int, extra: design.Constraints
) -> MovingAverage:
    return design.solve(criterion, subject_to=own + extra, past=half, future=half)


def _end(
    criterion: design.Criterion,
    own: design.Constraints,
    nearest: bool,
    reference: MovingAverage,
    future: int,
    extra: design.Constraints,
) -> MovingAverage:
    past = end_past(reference, future, nearest)
    return design.solve(criterion, subject_to=own + extra, past=past, future=future)
