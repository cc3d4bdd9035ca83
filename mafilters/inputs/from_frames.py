"""Read a frame that has no index, and keeps its dates in a column, as polars and pyarrow do."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from mafilters.inputs.time_labels import holds_dates, named_like_time


def polars_columns(frame: Any) -> pd.DataFrame:
    """Copy a polars frame. Its own ``to_pandas`` needs pyarrow, which may be absent."""
    return pd.DataFrame({column.name: _polars_values(column) for column in frame.get_columns()})


def _polars_values(column: Any) -> Any:
    # Dates such as 202003 must stay whole numbers.
    if column.dtype.is_numeric() and not named_like_time(column.name):
        return column.cast(float).to_numpy()
    if column.dtype.is_nested():
        return pd.Series(column.to_list(), dtype=object)
    zone = getattr(column.dtype, "time_zone", None)
    if zone:  # numpy gets UTC, in which a month may start the evening before
        return pd.DatetimeIndex(column.to_numpy(), tz="UTC").tz_convert(zone)
    return column.to_numpy()


def date_column(frame: pd.DataFrame) -> Hashable | None:
    """Return the name of the one column that gives the dates, if there is any."""
    found = [
        name
        for name, column in frame.items()
        if named_like_time(name) or holds_dates(pd.Index(column))
    ]
    if len(found) > 1:
        raise ValueError(
            f"the columns {found} all look like dates, and a table takes one; drop the others, "
            "or join them into one, as polars.date('year', 'month', 1) does"
        )
    return found[0] if found else None


def refuse_text(frame: pd.DataFrame) -> None:
    for name, column in frame.items():
        if pd.api.types.infer_dtype(column) in ("string", "categorical"):
            raise ValueError(
                f"the column `{name}` holds text, and a series holds numbers; drop it, "
                f"convert it, or, if it names the series, pivot the table on {name!r}"
            )
