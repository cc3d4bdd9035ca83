"""A set of filters that keeps its minimisation problems, to solve them again near a shock."""

import copy
import functools
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeAlias

import numpy as np

from mafilters._checks import Floats, Integers
from mafilters.design.constraints import NOTHING, Constraints
from mafilters.filters import FilterSet, MovingAverage

Centre: TypeAlias = Callable[[Constraints], MovingAverage]
End: TypeAlias = Callable[[MovingAverage, int, Constraints], MovingAverage]
Arguments = ParamSpec("Arguments")

# The functions that design a set of filters, by the names that pickles know them by.
DESIGNERS: dict[str, Callable[..., FilterSet]] = {}


class DesignedSet(FilterSet):
    """The solutions of two problems, which each method states as functions.

    ``centre(extra)`` returns the symmetric filter. ``end(reference, future, extra)`` returns the
    end filter that stands in for that ``reference`` when ``future`` later observations are known.
    ``extra`` holds the constraints that a gap or a shock adds (chapter 20); at first it is empty.
    """

    __slots__ = ("_centre", "_end", "call")

    def __init__(self, centre: Centre, end: End) -> None:
        symmetric = symmetrised(centre(NOTHING))
        ends = [end(symmetric, future, NOTHING) for future in range(symmetric.future)]
        super().__init__(symmetric, ends=ends)
        self._centre = centre
        self._end = end
        self.call: Call | None = None  # set by @designer

    def redesigned(self, future: int, extra: Constraints) -> MovingAverage:
        """Return the filter that knows ``future`` observations, and also meets ``extra``."""
        reference = self._centre(extra)
        if future == reference.future:
            return reference
        return self._end(reference, future, extra)


def symmetrised(average: MovingAverage) -> MovingAverage:
    """Remove the rounding errors from the solution of a symmetric problem."""
    return (average + average.mirror()) / 2


def end_past(reference: MovingAverage, future: int, nearest: bool) -> int:
    """Return how many earlier observations an end filter uses.

    It uses as many as the reference, or with ``nearest`` enough more to keep the same length.
    """
    return len(reference) - 1 - future if nearest else reference.past


class Call(NamedTuple):
    """The call that designed a set. A kernel that was a function is held as its values."""

    name: str
    args: tuple[Any, ...]
    options: dict[str, Any]
    kernel_by_length: dict[int, Floats]

    def repeat(self) -> FilterSet:
        options = dict(self.options)
        if self.kernel_by_length:
            options["kernel"] = lambda offsets: self.kernel_by_length[len(offsets)]
        return DESIGNERS[self.name](*self.args, **options)


def designer(function: Callable[Arguments, FilterSet]) -> Callable[Arguments, FilterSet]:
    """Make a method's sets remember the call that designed them.

    The weights alone do not say how to design a filter again near a shock, so a copy or a pickle
    repeats the call.
    """

    @functools.wraps(function)
    def remembering(*args: Arguments.args, **options: Arguments.kwargs) -> FilterSet:
        kernel_by_length: dict[int, Floats] = {}
        given: dict[str, Any] = dict(options)
        if callable(given.get("kernel")):
            options["kernel"] = _tabulated(given.pop("kernel"), kernel_by_length)
        filters = function(*args, **options)
        if isinstance(filters, DesignedSet):
            filters.call = Call(function.__name__, args, copy.deepcopy(given), kernel_by_length)
        return filters

    DESIGNERS[function.__name__] = remembering
    return remembering


def _tabulated(kernel: Callable[[Integers], Any], table: dict[int, Floats]) -> Any:
    """Keep the values of a user's kernel, since the function itself may not be picklable."""

    def looked_up(offsets: Integers) -> Floats:
        if len(offsets) not in table:
            table[len(offsets)] = np.array(kernel(offsets))
        return table[len(offsets)]

    return looked_up
