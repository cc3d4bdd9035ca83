"""Read the labels of other libraries' containers, which numpy would strip without a word.

None of those libraries is imported here. Results are arrays in the shape of the input, unless
the input keeps its dates or series in a way that an array cannot mirror; then they are pandas.
"""

import sys
from typing import Any, Literal, TypeAlias

import pandas as pd

from mafilters.inputs.from_frames import date_column, polars_columns, refuse_text
from mafilters.inputs.from_xarray import array_table, dataset_table, time_dimension

# The form of the results. "transposed" is an array with time across the columns.
Form: TypeAlias = Literal["pandas", "array", "transposed"]

_LABELS = ("columns", "column_names", "colnames", "dims")


def to_pandas(y: Any) -> tuple[Any, Form]:
    """Return labelled data as pandas, other data as they are, and the form of the results."""
    if _is_a(y, "xarray", "DataArray"):
        time = time_dimension(y)
        return array_table(y, time), "array" if time == y.dims[0] else "transposed"
    if _is_a(y, "xarray", "Dataset"):
        return dataset_table(y), "pandas"
    if _is_a(y, "polars", "LazyFrame"):
        return to_pandas(y.collect())
    if _is_a(y, "polars", "DataFrame"):
        return _by_date_column(polars_columns(y))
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


def _by_own_conversion(y: Any) -> tuple[Any, Form]:
    """Read a pyarrow table, or anything else that can turn itself into pandas."""
    if not hasattr(y, "to_pandas"):
        raise ValueError(
            f"got a {type(y).__name__}, whose labels cannot be read, so its dates are unknown; "
            "convert it to a pandas Series or DataFrame, with the dates in the index"
        )
    table = y.to_pandas()
    if isinstance(table, pd.Series):
        return table, "array"
    if isinstance(table.index, pd.RangeIndex):
        return _by_date_column(table)
    return table, "pandas"


def _by_date_column(frame: pd.DataFrame) -> tuple[pd.DataFrame, Form]:
    dates = date_column(frame)
    if dates is None:
        refuse_text(frame)
        return frame, "array"
    series = frame.set_index(dates)
    refuse_text(series)
    return series, "pandas"
