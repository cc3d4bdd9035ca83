"""The trend filters of the Census Bureau's X-11 program (chapter 6).

They are Musgrave's, except that the 7-term filter ends with the filters of the quarterly 5-term
one. So a date with two later observations gets Henderson's symmetric 5 terms.
"""

from functools import partial

from mafilters.design import Constraints
from mafilters.design.designed_set import DesignedSet, designer
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.henderson import henderson_centre
from mafilters.methods.musgrave import checked_ratio, default_ratio, least_revision, musgrave

_QUARTERLY = 4


@designer
def x11(length: int, *, ic: float | None = None) -> FilterSet:
    """Return the program's symmetric filter and end filters."""
    if length != 7:
        return musgrave(length, ic=ic)
    ratio = x11_ratio(length, _QUARTERLY) if ic is None else checked_ratio(ic, length)

    def end(_: MovingAverage, future: int, extra: Constraints) -> MovingAverage:
        five_terms = henderson_centre(5, extra)
        if future == five_terms.future:
            return five_terms
        return least_revision(five_terms, future, extra, power=1, ic=ratio)

    return DesignedSet(partial(henderson_centre, 7), end)


def x11_ratio(length: int, period: int | None) -> float:
    """Return the I/C ratio that the program assumes for a length."""
    if length == 7:
        return default_ratio(5, _QUARTERLY)
    return default_ratio(length, period)
