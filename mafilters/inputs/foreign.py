"""Read xarray, polars and pyarrow data with their dates and names, which numpy would drop.

None of those libraries is imported here. Results are arrays in the shape of the input, unless
the input keeps its dates or series in a way that an array cannot mirror; then they are pandas.
"""

import datetime
import re
import sys
from collections.abc import Hashable
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from mafilters._messages import InputError, SeriesName
from mafilters.inputs.calendar import periods_at

# The form of the results. "transposed" is an array with time across the columns.
Form: TypeAlias = Literal["pandas", "array", "transposed"]

# An object with one of these attributes has labels.
_LABELS = ("columns", "column_names", "colnames", "dims")
_TIME_NAME = re.compile(
    r"(time|date|datetime|timestamp|period|time_period|year|quarter|month|week|day)s?", re.I
)
_WRITTEN_DATE = re.compile(r"\d{4}(-?[MQ]|[-/])\d")  # 2020-03, 2020/03/31, 2020Q1, 2020M03
_DEFAULT_DIMENSIONS = ("dim_0", "dim_1")  # xarray's names for dimensions that were given none
_EPOCH = 1970  # pandas counts months from the start of this year


def to_pandas(y: Any) -> tuple[Any, Form]:
    """Return labelled data as pandas, other data as they are, and the form of the results."""
    if _is_a(y, "xarray", "DataArray"):
        time = _time_dimension(y)
        return _from_data_array(y, time), "array" if time == y.dims[0] else "transposed"
    if _is_a(y, "xarray", "Dataset"):
        return _from_dataset(y), "pandas"
    if _is_a(y, "polars", "LazyFrame"):
        return to_pandas(y.collect())
    if _is_a(y, "polars", "DataFrame"):
        return _by_date_column(_from_polars(y))
    if _is_a(y, "polars", "Series") and y.dtype == sys.modules["polars"].Struct:
        return to_pandas(y.struct.unnest())
    if _has_labels(y):
        return _by_own_conversion(y)
    return y, "array"


def _is_a(y: Any, library: str, kind: str) -> bool:
    """A library that nobody has imported cannot have made ``y``."""
    return isinstance(y, getattr(sys.modules.get(library), kind, ()))


def _has_labels(y: Any) -> bool:
    # A list has an index too, but that is a method.
    has_index = hasattr(y, "index") and not callable(y.index)
    return has_index or any(hasattr(y, name) for name in _LABELS)


# Tables: polars, pyarrow and their like. The dates are in a column.


def _from_polars(frame: Any) -> pd.DataFrame:
    """Copy a polars frame. Its own ``to_pandas`` needs pyarrow, which may be absent."""
    return pd.DataFrame({column.name: _polars_values(column) for column in frame.get_columns()})


def _polars_values(column: Any) -> Any:
    # Dates such as 202003 must stay whole numbers.
    if column.dtype.is_numeric() and not _named_like_time(column.name):
        return column.cast(float).to_numpy()
    if column.dtype.is_nested():
        return pd.Series(column.to_list(), dtype=object)
    zone = getattr(column.dtype, "time_zone", None)
    if zone:  # numpy gets UTC, in which a month may start the evening before
        return pd.DatetimeIndex(column.to_numpy(), tz="UTC").tz_convert(zone)
    return column.to_numpy()


def _by_own_conversion(y: Any) -> tuple[Any, Form]:
    """Read a pyarrow table, or anything else that can turn itself into pandas."""
    if not hasattr(y, "to_pandas"):
        raise InputError(
            f"got a {type(y).__name__}, whose labels cannot be read, so its dates are unknown",
            hint="convert it to a pandas Series or DataFrame, with the dates in the index",
        )
    table = y.to_pandas()
    if isinstance(table, pd.Series):
        return table, "array"
    if isinstance(table.index, pd.RangeIndex):
        return _by_date_column(table)
    return table, "pandas"


def _by_date_column(frame: pd.DataFrame) -> tuple[pd.DataFrame, Form]:
    """Move the column of dates, if there is one, to the index. The others must hold numbers."""
    dates = [
        name
        for name, column in frame.items()
        if _named_like_time(name) or _holds_dates(pd.Index(column))
    ]
    if len(dates) > 1:
        raise InputError(
            f"the columns {dates} all look like dates, and a table takes one",
            hint="drop the others, or join them into one, as polars.date('year', 'month', 1) does",
        )
    if dates:
        frame = frame.set_index(dates[0])
    for name, column in frame.items():
        if pd.api.types.infer_dtype(column) in ("string", "categorical"):
            raise InputError(
                "the column ",
                SeriesName(name),
                " holds text, and a series holds numbers",
                hint="drop it, convert it, or, if it names the series, "
                f"pivot the table on {name!r}",
            )
    return frame, "pandas" if dates else "array"


# xarray. The dates label a dimension.


def _from_data_array(array: Any, time: Hashable) -> "pd.Series[Any] | pd.DataFrame":
    """Return a DataArray with time down the rows."""
    dates = _dates(array, time)
    if array.ndim == 1:
        return pd.Series(array.to_numpy(), index=dates, name=array.name, copy=False)
    ordered = array.transpose(time, ...)
    names = ordered.get_index(ordered.dims[1])
    return pd.DataFrame(ordered.to_numpy(), index=dates, columns=names, copy=False)


def _from_dataset(dataset: Any) -> pd.DataFrame:
    """Return a column for each variable."""
    dimensions = {name: variable.dims for name, variable in dataset.data_vars.items()}
    shapes = set(dimensions.values())
    if len(shapes) != 1 or len(min(shapes)) != 1:
        raise InputError(
            f"the Dataset's variables have the dimensions {dimensions}; each must have time alone",
            hint="pick one as dataset[name], or several as dataset[[name, ...]]",
        )
    (time,) = shapes.pop()
    columns = {name: variable.to_numpy() for name, variable in dataset.data_vars.items()}
    return pd.DataFrame(columns, index=_dates(dataset, time))


def _time_dimension(array: Any) -> Hashable:
    """Return the dimension of a DataArray that stands for time."""
    dimensions = array.dims
    if len(dimensions) not in (1, 2):
        raise InputError(
            f"the DataArray has the dimensions {dimensions}; it needs time, and at most one more",
            hint="pick with .sel(...), or join the others with .stack(series=[...])",
        )
    if len(dimensions) == 1 or (dimensions == _DEFAULT_DIMENSIONS and not array.coords):
        first: Hashable = dimensions[0]
        return first

    dated = [name for name in dimensions if _holds_dates(_labels(array, name))]
    named = [name for name in dated or dimensions if name == "t" or _named_like_time(name)]
    not_text = [name for name in dimensions if _labels(array, name).dtype.kind != "O"]
    for candidates in (dated, named, not_text):  # the surest sign first
        if len(candidates) == 1:
            found: Hashable = candidates[0]
            return found
    raise InputError(
        f"the labels do not say which of the dimensions {dimensions} is time",
        hint=f"call that one 'time', and no other, as in .rename({{{dimensions[0]!r}: 'time'}})",
    )


def _labels(array: Any, dimension: Hashable) -> "pd.Index[Any]":
    """Return the labels along a dimension. Dates count even under another name."""
    own: pd.Index[Any] = array.get_index(dimension)
    along = [found.to_index() for found in array.coords.values() if found.dims == (dimension,)]
    for labels in (own, *along):
        if _holds_dates(labels):
            return labels
    return own


def _dates(array: Any, time: Hashable) -> "pd.Index[Any]":
    labels = _labels(array, time)
    if labels.empty:
        return labels
    if _is_cftime(labels[0]):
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
        raise InputError(
            f"{time!r} holds cftime dates, several in a month, and only monthly or rarer ones "
            "can be read",
            hint=f"use .convert_calendar('standard'), or .drop_vars({time!r}) with a length",
        )
    return months


# Signs of dates, for both.


def _named_like_time(name: Hashable) -> bool:
    return _TIME_NAME.fullmatch(str(name)) is not None


def _holds_dates(labels: "pd.Index[Any]") -> bool:
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return True
    if labels.dtype.kind != "O":
        return False
    known = labels.dropna()
    return len(known) > 0 and all(_is_date(label) for label in known)


def _is_date(label: Any) -> bool:
    if isinstance(label, str):
        return _WRITTEN_DATE.match(label) is not None
    return isinstance(label, datetime.date) or _is_cftime(label)


def _is_cftime(label: Any) -> bool:
    """Climate models have calendars of their own, such as one of 360 days."""
    return hasattr(label, "calendar") and hasattr(label, "month")
