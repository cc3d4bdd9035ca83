"""A symmetric filter with its end filters."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd

from mafilters._checks import Floats, enough_observations
from mafilters._messages import InputError
from mafilters.filters.convolve import each_span, multiply, slide
from mafilters.filters.moving_average import MovingAverage
from mafilters.inputs.data import PerDate, as_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Weights that differ by less than this are equal, but for rounding.
_SAME_WEIGHT = 1e-9
# A system with a smaller singular value has no unique solution.
_SINGULAR = 1e-10
# More curves would crowd a figure.
_PLOTTED_ENDS = 3


class FilterSet:
    """A symmetric filter, and the filters that stand in for it near the ends of a series.

    ``fs[q]`` is the filter that knows ``q`` future observations: ``fs[0]`` gives the newest
    estimate, and the last one is the symmetric filter.

    Parameters
    ----------
    symmetric
        The filter for the middle of the series, with ``2 * h + 1`` terms.
    ends
        The ``h`` end filters, for 0 to ``h - 1`` future observations. Their past may be
        longer or shorter than ``h``.

    Notes
    -----
    Near a gap or a shock, ``smooth`` changes the weights (chapter 20). A set from a method such as
    ``musgrave`` solves that method's problem again, and so do its copies and pickles. A set built
    from weights takes the nearest weights that fit. ``==`` compares the weights alone, so two
    equal sets that were made in different ways may differ near a shock.

    Examples
    --------
    >>> import mafilters as maf
    >>> simple = maf.MovingAverage.simple
    >>> fs = maf.FilterSet(simple(3), ends=[simple(2, past=1)])
    >>> fs.apply([1, 2, 6, 4])
    array([1.5, 3. , 4. , 5. ])
    """

    __slots__ = ("_filters",)

    def __init__(self, symmetric: MovingAverage, *, ends: Iterable[MovingAverage]) -> None:
        filters = (*ends, symmetric)
        for member in filters:
            if not isinstance(member, MovingAverage):
                raise InputError(
                    f"{member!r:.60} is not a MovingAverage", hint="wrap the weights in one"
                )
        asymmetry = np.abs((symmetric - symmetric.mirror()).weights).max()
        if asymmetry > _SAME_WEIGHT or symmetric.past != symmetric.future:
            raise InputError(f"{symmetric} is not symmetric; the middle filter must be")
        futures = [member.future for member in filters[:-1]]
        if futures != list(range(symmetric.future)):
            raise InputError(
                f"the end filters know {futures} future points; a {len(symmetric)}-term filter "
                f"needs one for each of 0 to {symmetric.future - 1}, in that order"
            )
        self._filters = filters

    @property
    def symmetric(self) -> MovingAverage:
        """The filter for the middle of the series."""
        return self._filters[-1]

    @property
    def length(self) -> int:
        """The number of terms of the symmetric filter."""
        return len(self.symmetric)

    def table(self) -> pd.DataFrame:
        """Return the weights of all the filters.

        Returns
        -------
        DataFrame
            A row for each offset, and a column for each number of future points.
        """
        past = max(member.past for member in self)
        offsets = np.arange(-past, self.symmetric.future + 1)
        return pd.DataFrame(
            np.column_stack([member.at(offsets) for member in self]),
            index=pd.Index(offsets, name="offset"),
            columns=pd.RangeIndex(len(self), name="future"),
        )

    @overload
    def apply(self, y: pd.Series[Any]) -> pd.Series[float]: ...
    @overload
    def apply(self, y: Any) -> PerDate: ...
    def apply(self, y: Any) -> PerDate:
        """Estimate every date of one series or many.

        The start of each series uses the mirrored end filters. Missing values before the
        first observation and after the last stay missing.

        Parameters
        ----------
        y
            A list, array, Series or DataFrame, or other data as for ``smooth``, without gaps.

        Returns
        -------
        Series, DataFrame or array
            The trend, in the form of the input.

        Raises
        ------
        ValueError
            A series has a gap, or is shorter than the longest filter. ``smooth`` takes gaps.
        """
        data = as_data(y)
        needed = max(len(member) for member in self)
        return data.restore(each_span(data, self._run, length=self.length, needed=needed))

    def _run(self, values: Floats) -> Floats:
        half = self.symmetric.future
        result = np.empty_like(values)
        slide(self.symmetric.weights, values, result[half : len(values) - half])
        if half:
            ends = self._end_matrix()
            span = ends.shape[1]
            mirrored = ends[::-1, ::-1].copy()  # BLAS cannot read backward
            multiply(ends, values[-span:], result[-half:])
            multiply(mirrored, values[:span], result[:half])
        return result

    def _end_matrix(self) -> Floats:
        """Return the weights on the last observations, with a row for each of the last dates."""
        ends = self._filters[:-1]
        matrix = np.zeros((len(ends), max(len(end) for end in ends)))
        for future, end in enumerate(ends):
            matrix[-1 - future, -len(end) :] = end.weights
        return matrix

    def implicit_forecasts(self, y: Any) -> PerDate:
        """Return the next ``h`` observations that would leave the newest estimate unrevised.

        If they came true one by one, every end filter in turn, and at last the symmetric filter,
        would give the last date of ``y`` the same estimate. This is JDemetra+'s definition.

        Parameters
        ----------
        y
            One series or many, as for ``apply``.

        Returns
        -------
        Series, DataFrame or array
            A forecast for each of the next ``h`` dates.

        Examples
        --------
        >>> import mafilters as maf
        >>> simple = maf.MovingAverage.simple
        >>> fs = maf.FilterSet(simple(3), ends=[simple(2, past=1)])
        >>> fs.implicit_forecasts([1, 2, 6, 4]).round(9)
        array([5.])
        """
        data = as_data(y)
        needed = max(member.past for member in self) + 1
        enough_observations(needed, len(data.values), length=self.length, name=data.name(0))
        unknown = np.isnan(data.values)
        unknown[:-needed] = False
        if unknown.any():
            raise InputError(data.where(unknown), f"; the forecasts need the last {needed} dates")
        forecasts = self._forecasts(data.values[-needed:])
        return data.labelled(forecasts, data.calendar.following(len(forecasts)))

    def _forecasts(self, recent: Floats) -> Floats:
        """Solve for the future that makes each end filter agree with the symmetric one."""
        table = self.table().to_numpy()
        differences = (table[:, :-1] - table[:, -1:]).T  # a row for each end filter
        known = differences[:, : len(recent)]
        ahead = differences[:, len(recent) :]
        if ahead.size and np.linalg.svd(ahead, compute_uv=False).min() < _SINGULAR:
            raise InputError(
                "these end filters imply no unique forecasts: two of them treat the future alike, "
                "as happens when a weight of zero is cut"
            )
        return np.asarray(np.linalg.solve(ahead, -known @ recent), dtype=np.float64)

    def plot(self) -> Figure:
        """Draw the weights, gain and delay of the first end filters and the symmetric filter.

        Returns
        -------
        Figure
            A matplotlib figure of three panels.
        """
        from mafilters.view.filter_panels import filter_figure

        ends = self._filters[:-1]
        shown = {f"q = {end.future}": end for end in ends[:_PLOTTED_ENDS]}
        return filter_figure({**shown, "symmetric": self.symmetric})

    def __getitem__(self, future: int) -> MovingAverage:
        if not -len(self) <= operator.index(future) < len(self):
            raise IndexError(f"no filter knows {future} future points; use 0 to {len(self) - 1}")
        return self._filters[future]

    def __iter__(self) -> Iterator[MovingAverage]:
        return iter(self._filters)

    def __len__(self) -> int:
        return len(self._filters)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FilterSet):
            return NotImplemented
        return self._filters == other._filters

    def __hash__(self) -> int:
        return hash(self._filters)

    def __repr__(self) -> str:
        return f"<FilterSet: {self.length} terms, {len(self) - 1} end filters>"
