"""Statistics Canada's cascade filter, with its cut and normalised ends (chapter 12)."""

from mafilters.design import DesignError
from mafilters.filters import FilterSet, MovingAverage

# The published weights: one side, from the outside in, and the middle.
_SIDE = (-0.027, -0.007, 0.031, 0.067, 0.136, 0.188)
_MIDDLE = 0.224
# Dividing by a smaller sum would give weights in the millions.
_LEAST_SUM = 1e-6


def cascade() -> FilterSet:
    """Return the published 13 weights, with the ends cut and normalised."""
    symmetric = MovingAverage([*_SIDE, _MIDDLE, *reversed(_SIDE)])
    return cut_and_normalised(symmetric)


def cut_and_normalised(symmetric: MovingAverage) -> FilterSet:
    """Drop the weights that have no data, and rescale the rest to sum to one."""
    half = symmetric.past
    ends = []
    for future in range(half):
        kept = symmetric.weights[: half + 1 + future]
        if abs(kept.sum()) < _LEAST_SUM:
            raise DesignError(
                "the weights that remain sum to zero", hint="choose other end filters"
            )
        ends.append(MovingAverage(kept / kept.sum(), past=half))
    return FilterSet(symmetric, ends=ends)
