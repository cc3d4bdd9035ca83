"""Turn the user's series into a checked table of floats, and results back into their form."""

import decimal
import numbers
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, Integers
from mafilters._messages import InputError, Message, SeriesName
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.foreign import Form, to_pandas
from mafilters.inputs.spacing import calendar_of

# A value for each date of each series, in the form of the input.
PerDate: TypeAlias = "NDArray[Any] | pd.Series[Any] | pd.DataFrame"
# A value for each series: a number if the input was one series.
PerSeries: TypeAlias = "float | NDArray[Any] | pd.Series[Any]"


@dataclass(frozen=True, eq=False)
class Data:
    """The user's whole table, with its labels."""

    values: Floats  # a column for each series, and a row for each date of the calendar
    calendar: Calendar
    index: "pd.Index[Any]"  # the labels of the user's rows, in the user's order
    names: "pd.Index[Any]"
    single: bool  # the input had one dimension
    complete: bool  # no value is NaN
    form: Form

    def has_name(self, column: int) -> bool:
        numbered = self.form != "pandas" and isinstance(self.names, pd.RangeIndex)
        return not numbered and self.names[column] is not None

    def name(self, column: int) -> SeriesName | str:
        """Return what messages call a series."""
        if not self.has_name(column):
            return "the series" if self.single else f"column {column}"
        return SeriesName(self.names[column])

    def position(self, date: Any, *, name: str) -> int:
        """Return the row of a date. Where results are arrays, their positions serve as dates."""
        is_position = isinstance(date, int | np.integer) and 0 <= date < len(self.index)
        if is_position and self.form != "pandas":
            return int(self.calendar.rows[int(date)])
        return self.calendar.position(date, name=name)

    def where(self, flags: Flags) -> Message:
        """Describe the first flagged value, for an error."""
        row, column = np.argwhere(flags)[0]
        value, date = self.values[row, column], self.calendar.label(row)
        return Message(self.name(column), f" is {value:g} at {date}")

    def snapshot(self) -> "Data":
        """Return a copy, which stays the same if the caller changes the data later."""
        return replace(self, values=self.values.copy(order="K"))

    def head(self, count: int) -> "Data":
        """Return the data as they were when only ``count`` dates were known."""
        kept = self.calendar.rows < count
        dates = self.calendar.dates[:count]
        calendar = replace(self.calendar, dates=dates, rows=self.calendar.rows[kept])
        return replace(self, values=self.values[:count], calendar=calendar, index=self.index[kept])

    def one_series(self, column: int) -> "Data":
        """Return one column, as if it had been given alone."""
        values = self.values[:, column : column + 1]
        complete = self.complete or not np.isnan(values).any()
        names = self.names[column : column + 1]
        return replace(self, values=values, names=names, single=True, complete=complete)

    def spans(self, *, skip_empty: bool = False) -> Iterator[tuple[slice, Integers]]:
        """Yield rows and columns for each group of series that are observed on the same dates.

        The rows run from the group's first observation to its last.
        """
        count, width = self.values.shape
        if self.complete:
            yield slice(0, count), np.arange(width)
            return
        missing = np.isnan(self.values)
        alike: dict[bytes, list[int]] = {}
        for column, pattern in enumerate(np.packbits(missing, axis=0).T):
            alike.setdefault(pattern.tobytes(), []).append(column)
        for columns in alike.values():
            observed = np.flatnonzero(~missing[:, columns[0]])
            if observed.size:
                yield slice(int(observed[0]), int(observed[-1]) + 1), np.array(columns)
            elif not skip_empty:
                raise InputError(
                    self.name(columns[0]), " has only missing values", hint="leave it out"
                )

    def refuse_gaps(self, rows: slice, column: int, *, purpose: str, hint: str) -> None:
        gaps = np.flatnonzero(np.isnan(self.values[rows, column]))
        if gaps.size:
            date = self.calendar.label(rows.start + int(gaps[0]))
            raise InputError(
                self.name(column), f" has no value at {date}; {purpose} needs every date", hint=hint
            )

    def only_series(self, purpose: str) -> Floats:
        """Return the observations of the one series that ``purpose`` needs."""
        if len(self.names) > 1:
            raise InputError(
                f"{purpose} takes one series, not {len(self.names)}", hint="pick a column"
            )
        rows, _ = next(self.spans())
        self.refuse_gaps(rows, 0, purpose=purpose, hint="use the dates on one side of it")
        values: Floats = self.values[rows, 0]
        return values

    def in_given_order(self, table: NDArray[Any]) -> NDArray[Any]:
        """Return the rows of a table that the input has, in the input's order."""
        return table if self.calendar.in_order else table[self.calendar.rows]

    def restore(self, table: NDArray[Any]) -> PerDate:
        """Give a table the form, dates and order of the input."""
        return self.labelled(self.in_given_order(table), self.index)

    def labelled(self, table: NDArray[Any], index: "pd.Index[Any]") -> PerDate:
        """Give a table the form and names of the input, on other dates."""
        if self.form == "transposed":
            return table.T
        if self.form == "array":
            return table[:, 0] if self.single else table
        if self.single:
            return pd.Series(table[:, 0], index=index, name=self.names[0], copy=False)
        return pd.DataFrame(table, index=index, columns=self.names, copy=False)

    def per_series(self, values: NDArray[Any]) -> PerSeries:
        """Give one value for each series: a number, an array or a Series."""
        if self.single:
            number: float = values[0].item()
            return number
        if self.form == "pandas":
            return pd.Series(values, index=self.names)
        return values


def as_data(y: Any) -> Data:
    """Check the user's series, and place them on a regular calendar."""
    form: Form = "pandas"
    if not isinstance(y, pd.Series | pd.DataFrame):
        y, form = to_pandas(y)
    cells, index, names = _cells_and_labels(y)
    if cells.size == 0:
        raise InputError("the data are empty", hint="give at least one series with observations")
    calendar = calendar_of(index)
    single = cells.ndim == 1
    table = cells[:, None] if single else cells
    # The labels come first, so that an error in the values can name its series and date.
    labels = Data(np.empty(0), calendar, index, names, single, complete=False, form=form)

    values = _on_calendar(_as_floats(table, labels), calendar)
    # One sum is the cheapest proof that a large panel is all finite.
    with np.errstate(all="ignore"):
        complete = bool(np.isfinite(values.sum()))
    data = replace(labels, values=values, complete=complete)
    if not complete and np.isinf(values).any():
        raise InputError(
            data.where(np.isinf(values)),
            "; values must be finite",
            hint="correct it or make it NaN",
        )
    return data


def _cells_and_labels(y: Any) -> tuple[NDArray[Any], "pd.Index[Any]", "pd.Index[Any]"]:
    """Return the unchecked values, the labels of the rows, and the names of the series."""
    if isinstance(y, pd.Series):
        names = pd.Index([y.name], dtype=object, tupleize_cols=False)
        return _from_pandas(y.to_frame())[:, 0], y.index, names
    if isinstance(y, pd.DataFrame):
        return _from_pandas(y), y.index, y.columns
    cells = _from_sequence(y)
    width = 1 if cells.ndim == 1 else cells.shape[1]
    return cells, pd.RangeIndex(len(cells)), pd.RangeIndex(width)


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
        raise InputError(
            "the rows differ in length", hint="give a list or a rectangular table"
        ) from None
    if array.ndim == 0 and hasattr(y, "trend"):
        series = ".adjusted or its .trend" if hasattr(y, "adjusted") else ".trend"
        raise InputError(f"got a whole {type(y).__name__}, not a series", hint=f"give its {series}")
    if array.ndim not in (1, 2):
        raise InputError(
            f"got a {type(y).__name__} of {array.ndim} dimensions",
            hint="give a list, an array, a Series or a DataFrame, with time down the rows",
        )
    # One word makes numpy turn every number of a list into text.
    return np.asarray(y, dtype=object) if array.dtype.kind in "US" else array


def _as_floats(table: NDArray[Any], labels: Data) -> Floats:
    if table.dtype.kind in "iuf":
        return table.astype(np.float64, copy=False)
    values = np.full(table.shape, np.nan)
    for (row, column), cell in np.ndenumerate(table):
        is_number = isinstance(cell, numbers.Real | decimal.Decimal)
        if is_number and not isinstance(cell, bool | np.timedelta64):
            values[row, column] = float(cell)
        elif cell is not None and cell is not pd.NA:
            date = labels.calendar.label(int(labels.calendar.rows[row]))
            raise InputError(
                labels.name(column),
                f" holds {cell!r} at {date}; values must be real numbers",
                hint="convert them, and put dates in the index",
            )
    return values


def _on_calendar(values: Floats, calendar: Calendar) -> Floats:
    """Put the oldest row first, and NaN at the absent dates."""
    if calendar.in_order:
        return values
    placed = np.full_like(values, np.nan, shape=(len(calendar.dates), values.shape[1]))
    placed[calendar.rows] = values
    return placed
