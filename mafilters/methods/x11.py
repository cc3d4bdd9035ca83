"""The trend filters of the Census Bureau's program, quirk included."""

from functools import partial

from mafilters.design import Constraints
from mafilters.design.designed_set import DesignedSet, designer
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.henderson import henderson_centre
from mafilters.methods.musgrave import checked_ratio, default_ratio, least_revision, musgrave

# The quirk: a filter of 7 terms borrows its ends from the quarterly filter of 5 terms.
_BORROWER = 7
_LENDER = 5
_QUARTERLY = 4


@designer
def x11(length: int, *, ic: float | None = None) -> FilterSet:
    """Return Musgrave's set, except that 7 terms end with the whole 5-term set."""
    if length != _BORROWER:
        return musgrave(length, ic=ic)
    if ic is None:
        ic = x11_ratio(length, _QUARTERLY)
    end = partial(_borrowed_end, checked_ratio(ic, _LENDER))
    return DesignedSet(partial(henderson_centre, _BORROWER), end)


def _borrowed_end(ic: float, _: MovingAverage, future: int, extra: Constraints) -> MovingAverage:
    lender = henderson_centre(_LENDER, extra)
    if future == lender.future:
        return lender
    return least_revision(lender, future, extra, power=1, ic=ic)


def x11_ratio(length: int, period: int | None) -> float:
    """Return the I/C ratio that the program assumes for a length."""
    if length == _BORROWER:
        return default_ratio(_LENDER, _QUARTERLY)
    return default_ratio(length, period)
