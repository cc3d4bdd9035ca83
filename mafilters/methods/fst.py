"""The fidelity-smoothness-timeliness filters of Guggemos, Ladiray and Grun-Rehomme."""

from mafilters import design
from mafilters._checks import flag, integer, non_negative, odd_length, suggests_options
from mafilters._messages import InputError, Option
from mafilters.design.convex import OutOfPhase, solve_convex
from mafilters.design.designed_set import DesignedSet, designer, end_past
from mafilters.design.phase import FINE_FOR_DESIGN
from mafilters.design.spectrum import PASSBAND, Band, band_limits, quadrature
from mafilters.filters import FilterSet, MovingAverage

# Timeliness is far smaller than smoothness, so it needs nearly all the priority to have an effect.
_TIMELINESS_SHARE = 0.99
# Priorities that should sum to one may exceed it by this much, through rounding.
_ROUNDING = 1e-12


@suggests_options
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

    Only the ratios of the three priorities matter. Those of fidelity and smoothness may not
    both be zero.

    Parameters
    ----------
    past
        How many earlier observations the filter uses.
    future
        How many later observations it uses: 0 for the newest estimate.
    degree
        The degree of the polynomials to preserve.
    fidelity
        The priority of letting little noise through.
    smoothness
        The priority of a smooth trend. By default, what the other two priorities leave of one.
    timeliness
        The priority of a small delay.
    passband
        The top of the band in which delay is penalised, in radians, or ``(low, high)``. The
        default, ``pi / 6``, covers cycles of 12 periods or more, and suits monthly data.
        Use ``pi / 2`` for quarterly data.
    order
        The order of the differences that measure smoothness.
    period
        Also cancel seasonality with this number of seasons.
    seasonal_degree
        With ``period``: 0 for a fixed seasonal pattern, 1 for one that grows linearly, and so on.
    convex
        Use the paper's criterion T0, which also penalises a wave that comes out upside down.
        It is minimised numerically.

    Returns
    -------
    MovingAverage
        The best filter, with ``past + future + 1`` weights.

    Raises
    ------
    DesignError
        The filter is too short for the constraints, or timeliness has all the priority.

    Notes
    -----
    It minimises ``fidelity * F + smoothness * S + timeliness * T``, where the three criteria are
    those of the same names in ``design`` (chapter 9). The source is Guggemos, Ladiray and
    Grun-Rehomme (undated).

    Examples
    --------
    Fidelity alone gives the plain mean. A priority on timeliness moves weight to the newest date.

    >>> import mafilters as maf
    >>> maf.fst(past=1, future=0, degree=0, fidelity=1)
    MovingAverage([0.5, 0.5], past=1)
    >>> maf.fst(past=1, future=0, degree=0, fidelity=0.022, timeliness=0.978).weights.round(2)
    array([0.25, 0.75])
    """
    noise = _noise_criterion(fidelity, smoothness, timeliness, order)
    constraints = _constraints(degree, period, seasonal_degree)
    mixed = noise + timeliness * design.timeliness(passband)
    found = design.solve(mixed, subject_to=constraints, past=past, future=future)
    if not flag("convex", convex):
        return found

    # T0 takes the place of the quadratic timeliness, whose minimum is a good start.
    low, high = band_limits(passband)
    omega, mass = quadrature(low, high, reach=FINE_FOR_DESIGN + 2 * len(found))
    penalty = OutOfPhase(omega, timeliness * mass)
    return solve_convex(noise, penalty, subject_to=constraints, start=found)


@designer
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
        timeliness = _default_timeliness(fidelity, smoothness)
    half = odd_length(length) // 2
    nearest = flag("nearest", nearest)
    if flag("seasonal", seasonal):
        if period is None:
            raise InputError(
                Option("seasonal", True),
                " needs the number of seasons",
                hint=["give ", Option("period"), ", such as 52"],
            )
        nearest = True  # cancelling seasonality would leave half a window almost no freedom
    else:
        period = None

    # A symmetric filter has no delay, so its criterion leaves timeliness out.
    noise = _noise_criterion(fidelity, smoothness, timeliness, order)
    cubic = min(3, length - 1)  # or the highest degree that a shorter window can hold
    centre_degree = max(integer("degree", degree), cubic)
    centre_constraints = _constraints(centre_degree, period, seasonal_degree)

    mixed = noise + timeliness * design.timeliness(passband)
    end_constraints = _constraints(degree, period, seasonal_degree)

    def centre(extra: design.Constraints) -> MovingAverage:
        return design.solve(noise, subject_to=centre_constraints + extra, past=half, future=half)

    def end(reference: MovingAverage, future: int, extra: design.Constraints) -> MovingAverage:
        past = end_past(reference, future, nearest)
        return design.solve(mixed, subject_to=end_constraints + extra, past=past, future=future)

    return DesignedSet(centre, end)


def _default_timeliness(fidelity: float, smoothness: float | None) -> float:
    """Make the priorities sum to one. If smoothness is not given either, it gets a small share."""
    left = max(1 - non_negative("fidelity", fidelity), 0)
    if smoothness is None:
        return _TIMELINESS_SHARE * left
    return max(left - non_negative("smoothness", smoothness), 0)


def _noise_criterion(
    fidelity: float, smoothness: float | None, timeliness: float, order: int
) -> design.Criterion:
    """Return the part of the criterion that is about noise: fidelity and smoothness."""
    others = non_negative("fidelity", fidelity) + non_negative("timeliness", timeliness)
    if smoothness is None:
        if others > 1 + _ROUNDING:
            raise InputError(
                Option("fidelity"),
                " and ",
                Option("timeliness"),
                f" sum to {others:g}, above 1",
                hint=["give ", Option("smoothness"), " too"],
            )
        smoothness = max(1 - others, 0)
    smoothness = non_negative("smoothness", smoothness)
    if fidelity == smoothness == 0:
        raise design.DesignError(
            Option("timeliness"),
            " alone is a singular criterion, which many filters minimise",
            hint=["give some priority to ", Option("fidelity"), " or ", Option("smoothness")],
        )
    return fidelity * design.fidelity() + smoothness * design.smoothness(order)


def _constraints(degree: int, period: int | None, seasonal_degree: int) -> design.Constraints:
    if period is not None:
        return design.preserve(degree) + design.cancel_seasonality(period, degree=seasonal_degree)
    if seasonal_degree:
        raise InputError(
            Option("seasonal_degree"), " has no effect unless seasonality is cancelled"
        )
    return design.preserve(degree)
