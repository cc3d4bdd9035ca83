"""Turn a list, array, Series or DataFrame into a checked table of floats, and back."""

import decimal
import numbers
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, Integers
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.spacing import calendar_of


@dataclass(frozen=True)
class Group:
    """Columns that are observed on the same dates, from row ``start`` to row ``stop``."""

    columns: Integers
    start: int
    stop: int
    missing: Flags


@dataclass(frozen=True)
class Data:
    """Series in the columns of ``values``, oldest date first, NaN where missing."""

    values: Floats
    calendar: Calendar
    index: "pd.Index[Any] | None"
    names: "pd.Index[Any]"
    single: bool
    complete: bool

    def name(self, column: int) -> str:
        if self.index is None or self.names[column] is None:
            return "the series" if self.single else f"column {column}"
        return f"`{self.names[column]}`"

    def snapshot(self) -> "Data":
        """Return a copy that later changes to the caller's data cannot reach."""
        return replace(self, values=self.values.copy(order="K"))

    def head(self, count: int) -> "Data":
        """Return the data as they were when only ``count`` dates were known."""
        kept = self.calendar.rows < count
        calendar = replace(
            self.calendar, dates=self.calendar.dates[:count], rows=self.calendar.rows[kept]
        )
        index = None if self.index is None else self.index[kept]
        return replace(self, values=self.values[:count], calendar=calendar, index=index)

    def where(self, flags: Flags) -> str:
        """Describe the first flagged value, for an error."""
        row, column = np.argwhere(flags)[0]
        return f"{self.name(column)} is {self.values[row, column]:g} at {self.calendar.label(row)}"

    def groups(self, *, skip_empty: bool = False) -> Iterator[Group]:
        count, width = self.values.shape
        if self.complete:
            yield Group(np.arange(width), 0, count, np.zeros(count, dtype=bool))
            return
        missing = np.isnan(self.values)
        alike: dict[bytes, list[int]] = {}
        for column, pattern in enumerate(np.packbits(missing, axis=0).T):
            alike.setdefault(pattern.tobytes(), []).append(column)
        for columns in alike.values():
            observed = np.flatnonzero(~missing[:, columns[0]])
            if not observed.size:
                if skip_empty:
                    continue
                raise ValueError(f"{self.name(columns[0])} has only missing values; leave it out")
            start, stop = int(observed[0]), int(observed[-1]) + 1
            yield Group(np.array(columns), start, stop, missing[start:stop, columns[0]])

    def refuse_gaps(self, group: Group, *, purpose: str = "a fixed filter", mend: str) -> None:
        if group.missing.any():
            date = self.calendar.label(group.start + int(np.argmax(group.missing)))
            raise ValueError(
                f"{self.name(group.columns[0])} has no value at {date}; "
                f"{purpose} needs every date; {mend}"
            )

    def only_series(self, purpose: str) -> Floats:
        """Return the observed stretch of the one series that ``purpose`` needs."""
        if len(self.names) > 1:
            raise ValueError(f"{purpose} takes one series, not {len(self.names)}; pick a column")
        (group,) = self.groups()
        self.refuse_gaps(group, purpose=purpose, mend="use the dates on one side of it")
        return self.values[group.start : group.stop, 0]

    def restore(self, values: NDArray[Any]) -> Any:
        """Give a table the type, index and order of the input."""
        if not self.calendar.in_order:
            values = values[self.calendar.rows]
        return self.labelled(values, self.index)

    def labelled(self, values: NDArray[Any], index: "pd.Index[Any] | None") -> Any:
        """Give a table the type and names of the input, on another index."""
        if self.index is None:
            return values[:, 0] if self.single else values
        if self.single:
            return pd.Series(values[:, 0], index=index, name=self.names[0], copy=False)
        return pd.DataFrame(values, index=index, columns=self.names, copy=False)

    def per_series(self, values: NDArray[Any]) -> Any:
        """Give one value for each series: a scalar, an array or a Series."""
        if self.single:
            return values[0].item()
        return values if self.index is None else pd.Series(values, index=self.names)


def as_data(y: Any) -> Data:
    if isinstance(y, pd.Series):
        raw, index, names = (
            _from_pandas(y.to_frame())[:, 0],
            y.index,
            pd.Index([y.name], dtype=object, tupleize_cols=False),
        )
    elif isinstance(y, pd.DataFrame):
        raw, index, names = _from_pandas(y), y.index, y.columns
    else:
        raw, index = _from_sequence(y), None
        names = pd.RangeIndex(1 if raw.ndim == 1 else raw.shape[1])
    if raw.size == 0:
        raise ValueError("the data are empty; give at least one series with observations")
    calendar = calendar_of(pd.RangeIndex(len(raw)) if index is None else index)
    table = raw[:, None] if raw.ndim == 1 else raw
    if table.dtype.kind not in "iuf":
        unchecked = Data(np.empty(0), calendar, index, names, raw.ndim == 1, complete=False)
        table = _from_objects(table, unchecked)
    values = table.astype(np.float64, copy=False)
    if not calendar.in_order:
        rows, values = values, np.full((len(calendar.dates), len(names)), np.nan)
        values[calendar.rows] = rows
    # One sum is the cheapest proof that a large panel is all finite.
    with np.errstate(all="ignore"):
        complete = bool(np.isfinite(values.sum()))
    data = Data(values, calendar, index, names, raw.ndim == 1, complete)
    if not complete and np.isinf(values).any():
        raise ValueError(
            f"{data.where(np.isinf(values))}; values must be finite; correct it or make it NaN"
        )
    return data


def _from_pandas(frame: pd.DataFrame) -> NDArray[Any]:
    kinds = set(frame.dtypes.to_numpy())
    if not all(kind.kind in "iuf" for kind in kinds):
        return frame.astype(object).to_numpy()
    if all(isinstance(kind, np.dtype) for kind in kinds):
        return frame.to_numpy(dtype=np.float64)
    return frame.astype(np.float64).to_numpy()


def _from_sequence(y: Any) -> NDArray[Any]:
    if isinstance(y, np.ma.MaskedArray):
        y = np.where(np.ma.getmaskarray(y), np.nan, y.data)
    try:
        array = np.asarray(y)
    except ValueError:
        raise ValueError("the rows differ in length; give a list or a rectangular table") from None
    if array.ndim not in (1, 2):
        raise ValueError(
            f"got a {type(y).__name__} of {array.ndim} dimensions; give a list, an array, "
            "a Series or a DataFrame, with time down the rows"
        )
    # One word makes numpy turn every number of a list into text.
    return np.asarray(y, dtype=object) if array.dtype.kind in "US" else array


def _from_objects(table: NDArray[Any], data: Data) -> Floats:
    values = np.full(table.shape, np.nan)
    for (row, column), cell in np.ndenumerate(table):
        is_number = isinstance(cell, numbers.Real | decimal.Decimal)
        if is_number and not isinstance(cell, bool | np.timedelta64):
            values[row, column] = float(cell)
        elif cell is not None and cell is not pd.NA:
            date = data.calendar.label(int(data.calendar.rows[row]))
            raise ValueError(
                f"{data.name(column)} holds {cell!r} at {date}; values must be real numbers; "
                "convert them, and put dates in the index"
            )
    return values
