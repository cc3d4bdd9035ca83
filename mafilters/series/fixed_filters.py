"""A method's filters, with no series to apply them to."""

from typing import Any

from mafilters._checks import integer
from mafilters.filters import FilterSet
from mafilters.series.settings import settings_for


def filter_set(
    method: str,
    *,
    length: int | None = None,
    ic: float | None = None,
    period: int = 12,
    **options: Any,
) -> FilterSet:
    """Return the fixed filters that ``smooth`` would use for a method and its options.

    Parameters
    ----------
    method
        A name from ``list_methods()``, of a method whose filters do not depend on the data.
    length
        An odd number of terms. By default the method's usual one, which for most is 13 for
        monthly data and 5 for quarterly.
    ic
        The I/C ratio that the end filters assume. By default X-11's value for the length.
    period
        Observations a year, or the number of seasons.
    **options
        The method's own options, as ``list_methods()`` shows them.

    Returns
    -------
    FilterSet
        The symmetric filter and its end filters.

    Examples
    --------
    >>> filter_set("suma", period=4)
    <FilterSet: 9 terms, 4 end filters>
    """
    for name in ("log", "robust"):
        if name in options:
            raise ValueError(f"{name} acts on the data, not on the weights; give it to smooth")
    period = integer("period", period, least=1)
    settings = settings_for(
        None, filter_set, method=method, length=length, ic=ic, period=period, **options
    )
    smoother = settings.smoother(settings.usual_length)
    if smoother.adaptive:
        raise ValueError(
            f"the end filters of {method!r} with these options depend on the data; "
            "smooth a series, and read the result's filters"
        )
    return smoother.filters
