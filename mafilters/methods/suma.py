"""Chirico's seasonal unbiased moving average: a trend straight from unadjusted data."""

from mafilters import design
from mafilters._checks import integer, odd_length, suggests_options
from mafilters.design.designed_set import DesignedSet, designer, end_past, symmetrised
from mafilters.filters import FilterSet, MovingAverage


@suggests_options
def suma(length: int, *, period: int, degree: int = 2, seasonal_degree: int = 0) -> MovingAverage:
    """Return the least noisy centred filter that preserves polynomials and cancels seasonality.

    Parameters
    ----------
    length
        An odd number of terms. Two years and one observation is a sound choice: 25 for monthly
        data, 9 for quarterly.
    period
        The number of seasons, odd or even.
    degree
        The degree of the trends to preserve.
    seasonal_degree
        0 for a fixed seasonal pattern, 1 for one that grows linearly, and so on. Each degree
        needs about one more year of terms.

    Returns
    -------
    MovingAverage
        The symmetric filter. ``filter_set("suma", ...)`` adds end filters.

    Raises
    ------
    DesignError
        The filter is too short to meet all the constraints.

    Notes
    -----
    It minimises ``sum(w**2)``, subject to ``design.preserve`` and ``design.cancel_seasonality``
    (chapter 5). The sources are Chirico (undated) and, for evolving seasonality, Guggemos, Ladiray
    and Grun-Rehomme (undated).

    Examples
    --------
    For straight lines and five quarters, it is the 2x4 average.

    >>> import mafilters as maf
    >>> maf.suma(5, period=4, degree=1)
    MovingAverage([0.125, 0.25, 0.25, 0.25, 0.125], past=2)

    A level of 10 with the seasonal pattern 3, -1, 0, -2 comes out as 10.

    >>> maf.suma(9, period=4).apply([13, 9, 10, 8, 13, 9, 10, 8, 13]).round(6)
    array([nan, nan, nan, nan, 10., nan, nan, nan, nan])
    """
    constraints = _constraints(degree, period, seasonal_degree)
    half = odd_length(length) // 2
    return symmetrised(_least_noisy(half, constraints))


@designer
def suma_set(
    length: int, *, period: int, degree: int = 2, seasonal_degree: int = 0, end_degree: int = 1
) -> FilterSet:
    """Return SUMA with end filters of its own length: seasonality cancelled, least revision."""
    centre_constraints = _constraints(degree, period, seasonal_degree)
    end_degree = min(degree, integer("end_degree", end_degree))
    end_constraints = _constraints(end_degree, period, seasonal_degree)
    half = odd_length(length) // 2

    def centre(extra: design.Constraints) -> MovingAverage:
        return _least_noisy(half, centre_constraints + extra)

    def end(reference: MovingAverage, future: int, extra: design.Constraints) -> MovingAverage:
        revision = design.revision(reference)
        past = end_past(reference, future, nearest=True)
        return design.solve(revision, subject_to=end_constraints + extra, past=past, future=future)

    return DesignedSet(centre, end)


def suma_length(period: int, seasonal_degree: int = 0) -> int:
    """Return the usual length: two years, and one more for each degree, made odd."""
    years = 2 + integer("seasonal_degree", seasonal_degree)
    half = years * period // 2
    return 2 * half + 1


def _constraints(degree: int, period: int, seasonal_degree: int) -> design.Constraints:
    return design.preserve(degree) + design.cancel_seasonality(period, degree=seasonal_degree)


def _least_noisy(half: int, constraints: design.Constraints) -> MovingAverage:
    return design.solve(design.fidelity(), subject_to=constraints, past=half, future=half)
