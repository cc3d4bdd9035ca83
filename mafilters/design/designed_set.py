"""A set of filters that remembers the problems that it solves."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from mafilters.design.constraints import NOTHING, Constraints
from mafilters.filters import FilterSet, MovingAverage

Centre: TypeAlias = Callable[[Constraints], MovingAverage]
End: TypeAlias = Callable[[MovingAverage, int, Constraints], MovingAverage]


def symmetrised(average: MovingAverage) -> MovingAverage:
    """Remove the rounding errors from the solution of a symmetric problem."""
    return (average + average.mirror()) / 2


def end_past(reference: MovingAverage, future: int, nearest: bool) -> int:
    """Return the reference's past, or with ``nearest`` the past that keeps its length."""
    return len(reference) - 1 - future if nearest else reference.past


class DesignedSet(FilterSet):
    """Solves ``centre(extra)`` for the middle and ``end(reference, future, extra)`` for the ends.

    Both take extra constraints, so that a filter can be designed again around a gap or a shock.
    """

    __slots__ = ("_centre", "_end")

    def __init__(self, centre: Centre, end: End) -> None:
        symmetric = symmetrised(centre(NOTHING))
        ends = [end(symmetric, future, NOTHING) for future in range(symmetric.future)]
        super().__init__(symmetric, ends=ends)
        self._centre = centre
        self._end = end

    def redesigned(self, future: int, extra: Constraints) -> MovingAverage:
        """Return the filter that knows ``future`` observations, and also meets ``extra``."""
        reference = self._centre(extra)
        if future == reference.future:
            return reference
        return self._end(reference, future, extra)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the weights alone, since a problem may hold a user's own functions."""
        *ends, symmetric = self
        return partial(FilterSet, ends=ends), (symmetric,)
