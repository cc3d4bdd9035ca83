"""Read xarray's arrays and datasets along their dimension of time."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from mafilters.inputs.calendar import periods_at
from mafilters.inputs.time_labels import holds_dates, is_cftime, named_like_time

_DEFAULT_DIMENSIONS = ("dim_0", "dim_1")
_EPOCH = 1970  # pandas counts months from the start of this year


def time_dimension(array: Any) -> Hashable:
    """Return the dimension of a DataArray that stands for time."""
    dimensions = array.dims
    if len(dimensions) not in (1, 2):
        raise ValueError(
            f"the DataArray has the dimensions {dimensions}; it needs time, and at most one more; "
            "pick with .sel(...), or join the others with .stack(series=[...])"
        )
    if len(dimensions) == 1 or (dimensions == _DEFAULT_DIMENSIONS and not array.coords):
        first: Hashable = dimensions[0]
        return first

    dated = [name for name in dimensions if holds_dates(_labels(array, name))]
    named = [name for name in dated or dimensions if name == "t" or named_like_time(name)]
    not_text = [name for name in dimensions if _labels(array, name).dtype.kind != "O"]
    for candidates in (dated, named, not_text):  # the surest sign first
        if len(candidates) == 1:
            found: Hashable = candidates[0]
            return found
    raise ValueError(
        f"the labels do not say which of the dimensions {dimensions} is time; "
        f"call that one 'time', and no other, as in .rename({{{dimensions[0]!r}: 'time'}})"
    )


def array_table(array: Any, time: Hashable) -> "pd.Series[Any] | pd.DataFrame":
    """Return a DataArray with time down the rows."""
    dates = _dates(array, time)
    if array.ndim == 1:
        return pd.Series(array.to_numpy(), index=dates, name=array.name, copy=False)
    ordered = array.transpose(time, ...)
    names = ordered.get_index(ordered.dims[1])
    return pd.DataFrame(ordered.to_numpy(), index=dates, columns=names, copy=False)


def dataset_table(dataset: Any) -> pd.DataFrame:
    """Return a column for each variable."""
    dimensions = {name: variable.dims for name, variable in dataset.data_vars.items()}
    shapes = set(dimensions.values())
    if len(shapes) != 1 or len(min(shapes)) != 1:
        raise ValueError(
            f"the Dataset's variables have the dimensions {dimensions}; each must have time "
            "alone; pick one as dataset[name], or several as dataset[[name, ...]]"
        )
    (time,) = shapes.pop()
    columns = {name: variable.to_numpy() for name, variable in dataset.data_vars.items()}
    return pd.DataFrame(columns, index=_dates(dataset, time))


def _labels(array: Any, dimension: Hashable) -> "pd.Index[Any]":
    """Return the labels along a dimension. Dates count even under another name."""
    own: pd.Index[Any] = array.get_index(dimension)
    along = [found.to_index() for found in array.coords.values() if found.dims == (dimension,)]
    for labels in (own, *along):
        if holds_dates(labels):
            return labels
    return own


def _dates(array: Any, time: Hashable) -> "pd.Index[Any]":
    labels = _labels(array, time)
    if labels.empty:
        return labels
    if is_cftime(labels[0]):
        return _cftime_months(labels, time)
    if _only_counts(labels):
        return pd.RangeIndex(len(labels))
    return labels


def _only_counts(labels: "pd.Index[Any]") -> bool:
    """Labels such as 1, 2, 3 say nothing more than positions, and would be confused with them."""
    if labels.dtype.kind not in "iu" or labels[0] >= len(labels):
        return False
    steps = np.diff(labels)
    return labels.is_monotonic_increasing and len(set(steps)) == 1


def _cftime_months(labels: "pd.Index[Any]", time: Hashable) -> pd.PeriodIndex:
    """Every calendar has twelve months, but their days do not match."""
    ordinals = [12 * (label.year - _EPOCH) + label.month - 1 for label in labels]
    months = periods_at(np.array(ordinals), "M")
    if months.has_duplicates:
        raise ValueError(
            f"{time!r} holds cftime dates, several in a month, and only monthly or rarer ones "
            f"can be read; use .convert_calendar('standard'), or .drop_vars({time!r}) with a length"
        )
    return months
