"""Moving averages and sets of them (chapter 2). Start with moving_average.py."""

from mafilters.filters.filter_set import FilterSet
from mafilters.filters.moving_average import MovingAverage

__all__ = ["FilterSet", "MovingAverage"]
