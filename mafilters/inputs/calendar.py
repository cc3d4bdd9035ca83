"""A regular grid of dates, and where a given date stands on it."""

import datetime
import numbers
import re
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd

from mafilters._checks import Integers


@dataclass(frozen=True)
class Calendar:
    """Every date from the first to the last, and where the user's rows stand among them."""

    dates: "pd.Index[Any]"
    rows: Integers
    per_year: int | None = None

    @property
    def dated(self) -> bool:
        return isinstance(self.dates, pd.PeriodIndex | pd.DatetimeIndex)

    @property
    def in_order(self) -> bool:
        return bool(np.array_equal(self.rows, np.arange(len(self.dates))))

    def label(self, position: int) -> str:
        date = self.dates[position]
        return str(date).removesuffix(" 00:00:00") if self.dated else f"position {date}"

    @property
    def period(self) -> int | None:
        """Observations a year. Data with no sign of dates are taken to be monthly."""
        return self.per_year or (None if self.dated else 12)

    def following(self, count: int) -> "pd.Index[Any]":
        """Return the dates that come after the last one."""
        ahead, dates = np.arange(1, count + 1), self.dates
        if isinstance(dates, pd.DatetimeIndex) and dates.freq is not None:
            return pd.date_range(dates[-1], periods=count + 1, freq=dates.freq)[1:]
        if isinstance(dates, pd.PeriodIndex):
            step = dates[-1].ordinal - dates[-2].ordinal if len(dates) > 1 else 1
            return periods_at(dates[-1].ordinal + step * ahead, dates.freq)
        if dates.dtype.kind in "iufm" and len(dates) > 1:
            labels = dates.to_numpy()
            return cast("pd.Index[Any]", pd.Index(labels[-1] + (labels[-1] - labels[-2]) * ahead))
        return pd.Index([f"+{step}" for step in ahead])

    def position(self, date: Any, *, name: str) -> int:
        """Return the place of ``date`` on the grid."""
        found = np.flatnonzero(self._matches(date, name) if self.dated else self.dates.isin([date]))
        if len(found) > 1:
            raise ValueError(
                f"{name}={date!r} covers several dates of the series; "
                f"name one, such as '{self.label(found[0])}'"
            )
        if not len(found):
            raise ValueError(
                f"{name}={date!r} is outside the series, or between two of its dates; "
                f"choose from {self.label(0)} to {self.label(-1)}"
            )
        return int(found[0])

    def _matches(self, date: Any, name: str) -> Any:
        first, last = _span(date, name, self.dates)
        starts = instants(self.dates)
        if isinstance(self.dates, pd.PeriodIndex):
            # A month or more runs until the next date; a day that stands for a week does not say
            # whether it starts it or ends it.
            stops = instants(self.dates[1:].append(self.following(1)))
            ends = stops if self.dates.freqstr == "M" else instants(self.dates + 1)
            return (starts <= last) & (ends > first)
        if (starts == starts.normalize()).all():
            first = first.normalize()
        return (starts >= first) & (starts <= last)


def periods_at(ordinals: Integers, freq: Any) -> pd.PeriodIndex:
    return pd.PeriodIndex(pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype(freq)))


def instants(index: "pd.Index[Any]") -> pd.DatetimeIndex:
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    return pd.DatetimeIndex(index).tz_localize(None)


def _spelt(date: Any, grid: "pd.Index[Any]") -> str:
    """On a quarterly grid, 20201 and 202001 are the first quarter."""
    quarterly = isinstance(grid, pd.PeriodIndex) and grid.freqstr[0] == "Q"
    return re.sub(r"^(\d{4})0?([1-4])$", r"\1Q\2", str(date)) if quarterly else str(date)


def _span(date: Any, name: str, grid: "pd.Index[Any]") -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the first and last instants of a date such as '2020-03'."""
    try:
        # In 03/04/2021 the month could be either number.
        if isinstance(date, str | numbers.Integral) and not re.match(
            r"\s*\d\d?[-/.]\d\d?[-/.]", str(date)
        ):
            date = pd.Period(re.sub(r"(?i)(?<=\d{4})m", "-", _spelt(date, grid)))
            if isinstance(grid, pd.PeriodIndex) and date.freqstr[0] == grid.freqstr[0] in "QY":
                date = pd.Period(str(date), freq=grid.freqstr)  # a fiscal year keeps its own labels
        if isinstance(date, pd.Period):
            return date.start_time, date.end_time.floor("s")
        if isinstance(date, datetime.date | np.datetime64) and not pd.isna(date):
            instant = pd.Timestamp(date)
            if instant.tz and (zone := getattr(grid, "tz", None)):
                instant = instant.tz_convert(zone)
            return instant.tz_localize(None), instant.tz_localize(None)
    except ValueError:
        pass
    raise ValueError(
        f"{name}={date!r} is not a date; write it like '2020-03', '2020Q1' or '2020-03-31'"
    )
