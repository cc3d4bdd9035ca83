"""A symmetric filter with its end filters."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, enough_observations
from mafilters.filters.convolve import each_span, slide
from mafilters.filters.moving_average import MovingAverage
from mafilters.inputs.data import as_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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

    Examples
    --------
    >>> fs = FilterSet(MovingAverage.simple(3), ends=[MovingAverage.simple(2, past=1)])
    >>> fs.apply([1, 2, 6, 4])
    array([1.5, 3. , 4. , 5. ])
    """

    __slots__ = ("_filters",)

    def __init__(self, symmetric: MovingAverage, *, ends: Iterable[MovingAverage]) -> None:
        filters = (*ends, symmetric)
        for member in filters:
            if not isinstance(member, MovingAverage):
                raise ValueError(f"{member!r:.60} is not a MovingAverage; wrap the weights in one")
        lopsided = np.abs((symmetric - symmetric.mirror()).weights).max() > 1e-9
        if lopsided or symmetric.past != symmetric.future:
            raise ValueError(f"{symmetric} is not symmetric; the middle filter must be")
        futures = [member.future for member in filters[:-1]]
        if futures != list(range(symmetric.future)):
            raise ValueError(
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
        """Return the weights: a row for each offset, a column for each number of future points."""
        offsets = np.arange(-max(member.past for member in self), self.symmetric.future + 1)
        return pd.DataFrame(
            np.column_stack([member.at(offsets) for member in self]),
            index=pd.Index(offsets, name="offset"),
            columns=pd.RangeIndex(len(self), name="future"),
        )

    def apply(self, y: Any) -> Any:
        """Estimate every date of a list, array, Series or DataFrame, with time down the rows.

        The start of each series uses the mirrored end filters. Missing values before the
        first observation and after the last stay missing.
        """
        data = as_data(y)
        needed = max(len(member) for member in self)
        return data.restore(each_span(data, self._run, length=self.length, needed=needed))

    def _run(self, values: Floats) -> Floats:
        half, count = self.symmetric.future, len(values)
        result = np.empty_like(values)
        slide(self.symmetric.weights, values, result[half : count - half])
        if half:
            span = max(len(end) for end in self._filters[:-1])
            ends = np.array([np.pad(e.weights, (span - len(e), 0)) for e in self._filters[:-1]])
            result[count - half :] = ends[::-1].copy() @ values[-span:]
            result[:half] = ends[:, ::-1].copy() @ values[:span]
        return result

    def implicit_forecasts(self, y: Any) -> Any:
        """Return the next ``h`` observations that would leave the newest estimate unrevised.

        If they came true one by one, every end filter in turn, and at last the symmetric filter,
        would give the last date of ``y`` the same estimate. This is JDemetra+'s definition.

        >>> fs = FilterSet(MovingAverage.simple(3), ends=[MovingAverage.simple(2, past=1)])
        >>> fs.implicit_forecasts([1, 2, 6, 4]).round(9)
        array([5.])
        """
        data, needed = as_data(y), max(member.past for member in self) + 1
        enough_observations(needed, len(data.values), length=self.length, name=data.name(0))
        unknown = np.isnan(data.values)
        unknown[:-needed] = False
        if unknown.any():
            raise ValueError(f"{data.where(unknown)}; the forecasts need the last {needed} dates")
        forecasts = self._forecasts(data.values[-needed:])
        return data.labelled(forecasts, data.calendar.following(len(forecasts)))

    def _forecasts(self, recent: Floats) -> Floats:
        table = self.table().to_numpy()
        gaps = (table[:, :-1] - table[:, -1:]).T
        known, ahead = gaps[:, : len(recent)], gaps[:, len(recent) :]
        if ahead.size and np.linalg.svd(ahead, compute_uv=False)[-1] < 1e-10:
            raise ValueError(
                "these end filters imply no unique forecasts: two of them treat the future alike, "
                "as happens when a weight of zero is cut"
            )
        return np.asarray(np.linalg.solve(ahead, -known @ recent), dtype=np.float64)

    def plot(self) -> Figure:
        """Draw the weights, gain and delay of the first end filters and the symmetric filter."""
        from mafilters.view.standard import filter_figure

        shown = {f"q = {end.future}": end for end in self._filters[:-1][:3]}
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
