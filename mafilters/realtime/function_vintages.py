"""The vintages of a user's own estimator, which is called once for each series and vintage.

Nothing says when such an estimate stops changing, so every vintage is kept whole. That takes
O(n^2) memory for each series.
"""

import warnings
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from mafilters._checks import Floats, Integers, integer
from mafilters._messages import DataWarning, InputError, Message, Option
from mafilters._progress import progress
from mafilters.inputs.data import Data, as_data
from mafilters.realtime.vintages import Vintages
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.settings import Settings

# X-11's 3x5 seasonal filter reaches three years ahead.
_HORIZON_YEARS = 3


def _refuse(what: str) -> NoReturn:
    raise InputError(
        f"{what} come from a method's filters, and a function gives only its trend",
        hint="replay one of list_methods(), or a FilterSet",
    )


class _TrendAlone(Estimate):
    """An estimate with no filters behind it."""

    def redesigned(self) -> NoReturn:  # implicit forecasts ask this first
        _refuse("implicit forecasts")


class FunctionVintages(Vintages):
    """``trends`` holds the vintages from ``first`` on, end to end, with a column for each series.

    The measures treat them as those of a filter that reaches ``horizon`` periods ahead.
    """

    def __init__(self, data: Data, name: str, first: int, horizon: int, trends: Floats) -> None:
        self.first, self.horizon, self.trends = first, horizon, trends
        self._data = data
        self._settings = Settings(name, 2 * horizon + 1, None, {}, False, False, {})
        self._offsets = _offsets(first, len(data.values))
        self._last_observed = _newest_rows(data)[-1]
        self.depth = len(data.values) - 1
        self.latest = self.as_of(self.depth)
        settled = np.arange(len(data.values))[:, None] + horizon <= self._last_observed
        self.final = np.where(settled, self.latest.trend, np.nan)

    def as_of(self, row: int) -> Estimate:
        if row < self.first:
            asked, first = map(self._data.calendar.label, (row, self.first))
            raise InputError(
                f"the vintage of {asked} was not replayed", hint=f"the first is that of {first}"
            )
        trend = self.trends[self._offsets[row] : self._offsets[row + 1]]
        lengths = np.full(trend.shape[1], self._settings.length)
        return _TrendAlone(self._data.head(row + 1), self._settings, [], lengths, [], trend, None)

    def after(self, lag: int) -> Floats:
        estimates = np.full(self._data.values.shape, np.nan)
        rows = np.arange(max(self.first, lag), len(estimates))
        published = rows[:, None] <= self._last_observed
        found = self.trends[self._offsets[rows] + rows - lag]
        estimates[rows - lag] = np.where(published, found, np.nan)
        return estimates

    def rising_after(self, lag: int) -> NoReturn:
        _refuse("probabilities")

    def band_after(self, lag: int, level: float) -> NoReturn:
        _refuse("revision bands")


def replay_function(
    data: Data, function: Callable[[Any], Any], start: Any, horizon: int | None
) -> FunctionVintages:
    count, width = data.values.shape
    horizon = _checked_horizon(data, horizon)
    first = 0 if start is None else data.position(start, name="start")
    list(data.spans())  # refuses an empty series
    newest, offsets = _newest_rows(data), _offsets(first, count)
    trends = np.full((offsets[-1], width), np.nan)

    def publish(row: int, column: int) -> None:
        # During a gap, the estimates wait for the next observation.
        rows = slice(int(np.argmax(newest[:, column] >= 0)), newest[row, column] + 1)
        trends[offsets[row] :][rows, column] = _trend(function, data, rows, column)

    # The latest vintage comes first, so a faulty function fails at once. It alone may warn.
    for column in progress(range(width), "Latest vintage"):
        publish(count - 1, column)
    must_succeed = (newest[first] >= 0) & (start is not None)
    earlier = np.argwhere(newest[first:-1].T >= 0) + np.array([0, first])
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        for column, row in progress(earlier.tolist(), "Vintages"):
            try:
                publish(row, column)
                must_succeed[column] = True
            except InputError as error:  # until its first trend, a series may be too short
                if must_succeed[column] or error.message.code != "function_raised":
                    raise

    with_a_trend = np.logical_or.reduceat(~np.isnan(trends).all(axis=1), offsets[first:-1])
    first += int(np.argmax(with_a_trend))
    name = getattr(function, "__name__", "function")
    return FunctionVintages(data, name, first, horizon, trends[offsets[first] :])


def _trend(function: Callable[[Any], Any], data: Data, rows: slice, column: int) -> Floats:
    """Call the function on some rows of one series, and check its answer."""
    # Copies, because a view would let it alter the data, and reach their later values.
    known: Any = data.values[rows, column].copy()
    dates, dated = data.calendar.dates[rows], data.form == "pandas"
    if dated:
        known = pd.Series(known, dates.copy(deep=True), name=data.names[column])
    vintage = data.calendar.label(rows.stop - 1)
    where = Message(f"in the vintage of {vintage} of ", data.name(column), ", the function ")
    try:
        answer = function(known)
    except Exception as error:
        later = Message(f"if {len(dates)} dates are too few for it, give a later ", Option("start"))
        raise InputError(
            where,
            f"raised {type(error).__name__}: {error}",
            hint=later if rows.stop < len(data.values) else (),
            code="function_raised",
        ) from error

    hint = "return the trend alone, with a number or NaN for each date that the function was given"
    try:
        trend = as_data(answer.reset_index(drop=True) if isinstance(answer, pd.Series) else answer)
    except InputError as error:
        raise InputError(where, "returned no trend: ", error.message, hint=hint) from None
    if not trend.single or len(trend.values) != len(dates):
        size = len(trend.values) if trend.single else "a table of"
        raise InputError(where, f"returned {size} values for {len(dates)} dates", hint=hint)
    if dated and isinstance(answer, pd.Series) and not answer.index.equals(dates):
        row = int(np.argmax(answer.index.astype(object) != dates.astype(object)))
        wrong = f"returned the date {answer.index[row]!r} in place of {dates[row]!r}"
        raise InputError(where, wrong, hint="keep the index that the function was given")
    return trend.values[:, 0]


def _checked_horizon(data: Data, horizon: int | None) -> int:
    if horizon is None and data.calendar.period:
        horizon = _HORIZON_YEARS * data.calendar.period
    if horizon is None:
        hint = Message("give as ", Option("horizon"), " the periods that a trend takes to settle")
        raise InputError("these dates have no usual horizon", hint=hint)
    count = len(data.values)
    if integer("horizon", horizon, least=1, most=np.iinfo(np.intp).max) >= count:
        none_left = f" leaves none of the {count} dates with a final estimate"
        raise InputError(Option("horizon", horizon), none_left, hint="give a smaller one")
    return int(horizon)


def _offsets(first: int, count: int) -> Integers:
    """Return where each vintage starts among the trends, and then where the last one ends."""
    sizes = np.arange(count + 1)
    return np.cumsum(np.where(sizes > first, sizes, 0))


def _newest_rows(data: Data) -> Integers:
    """Return the last observed row by vintage and series, or -1 before a series begins."""
    rows = np.arange(len(data.values))[:, None]
    return np.maximum.accumulate(np.where(np.isnan(data.values), -1, rows))
