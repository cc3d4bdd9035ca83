"""A regular grid of dates, and where a given date stands on it."""

import datetime
import numbers
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd

from mafilters._checks import Flags, Integers
from mafilters._messages import InputError, Option

# In 03/04/2021 the month could be either number.
_YEAR_LAST = re.compile(r"\s*\d\d?[-/.]\d\d?[-/.]")
_MONTH_OR_QUARTER = re.compile(r"\d{4}(-\d\d|Q\d)")


@dataclass(frozen=True)
class Calendar:
    """Every date from the first to the last, and where the user's rows stand among them."""

    dates: "pd.Index[Any]"
    rows: Integers  # for each of the user's rows, its position in ``dates``
    per_year: int | None = None  # observations a year, if the dates say so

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
        if self.per_year:
            return self.per_year
        return None if self.dated else 12

    def following(self, count: int) -> "pd.Index[Any]":
        """Return the dates that come after the last one."""
        dates = self.dates
        ahead = np.arange(1, count + 1)
        if isinstance(dates, pd.DatetimeIndex) and dates.freq is not None:
            return pd.date_range(dates[-1], periods=count + 1, freq=dates.freq)[1:]
        if isinstance(dates, pd.PeriodIndex):
            step = dates[-1].ordinal - dates[-2].ordinal if len(dates) > 1 else 1
            return periods_at(dates[-1].ordinal + step * ahead, dates.freq)
        if dates.dtype.kind in "iufm" and len(dates) > 1:
            labels = dates.to_numpy()
            step = labels[-1] - labels[-2]
            return cast("pd.Index[Any]", pd.Index(labels[-1] + step * ahead))
        return pd.Index([f"+{step}" for step in ahead])

    def position(self, date: Any, *, name: str) -> int:
        """Return the place of ``date`` on the grid. ``name`` is the option that gave it."""
        if isinstance(date, str) and (place := self._place_of_label(date)) is not None:
            return place
        matches = self._matches(date, name) if self.dated else self.dates.isin([date])
        found = np.flatnonzero(matches)
        if len(found) > 1:
            raise InputError(
                Option(name, date),
                " covers several dates of the series",
                hint=f"name one, such as '{self.label(found[0])}'",
            )
        if not len(found):
            raise InputError(
                Option(name, date),
                " is outside the series, or between two of its dates",
                hint=f"choose from {self.label(0)} to {self.label(-1)}",
            )
        return int(found[0])

    def _place_of_label(self, text: str) -> int | None:
        """A date that is written as the grid writes it needs no search."""
        if isinstance(self.dates, pd.PeriodIndex) and _MONTH_OR_QUARTER.fullmatch(text):
            with suppress(ValueError, KeyError):
                period = pd.Period(text, freq=self.dates.freqstr)
                if str(period) == text:
                    return cast(int, self.dates.get_loc(period))
        return None

    def first_from(self, date: Any, *, name: str) -> int:
        """Return the first place that is not before ``date``, which may precede the grid."""
        first, _ = _span(date, name, self.dates)
        if not re.search(r"\d{4}", str(date)):  # pandas would supply a year of its own
            raise InputError(Option(name, date), " has no year", hint="write it like '2020-03'")
        later = self._matches(date, name) | (instants(self.dates) >= first)
        if not later.any():
            raise InputError(Option(name, date), f" is after the last date, {self.label(-1)}")
        return int(np.argmax(later))

    def _matches(self, date: Any, name: str) -> Flags:
        """Flag the dates of the grid that overlap ``date``."""
        first, last = _span(date, name, self.dates)
        starts = instants(self.dates)
        if isinstance(self.dates, pd.PeriodIndex):
            # A month may stand for several, so it runs until the grid's next date. Other periods
            # cover only themselves: a day that stands for a week may be its first or its last.
            if self.dates.freqstr == "M":
                ends = instants(self.dates[1:].append(self.following(1)))
            else:
                ends = instants(self.dates + 1)
            return (starts <= last) & (ends > first)
        whole_days = (starts == starts.normalize()).all()
        if whole_days:
            first = first.normalize()
        return (starts >= first) & (starts <= last)


def periods_at(ordinals: Integers, freq: Any) -> pd.PeriodIndex:
    """Return the periods with these numbers, which pandas counts from the start of 1970."""
    return pd.PeriodIndex(pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype(freq)))


def instants(index: "pd.Index[Any]") -> pd.DatetimeIndex:
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    return pd.DatetimeIndex(index).tz_localize(None)


def _span(date: Any, name: str, grid: "pd.Index[Any]") -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the first and last instants of a date such as '2020-03'."""
    with suppress(ValueError):
        if isinstance(date, str | numbers.Integral) and not _YEAR_LAST.match(str(date)):
            date = _as_period(str(date), grid)
        if isinstance(date, pd.Period):
            return date.start_time, date.end_time.floor("s")
        if isinstance(date, datetime.date | np.datetime64) and not pd.isna(date):
            instant = _local_time(pd.Timestamp(date), grid)
            return instant, instant
    raise InputError(
        Option(name, date),
        " is not a date",
        hint="write it like '2020-03', '2020Q1' or '2020-03-31'",
    )


def _as_period(text: str, grid: "pd.Index[Any]") -> pd.Period:
    """Read a written date, using the grid's frequency for coded quarters and for fiscal years."""
    frequency = grid.freqstr if isinstance(grid, pd.PeriodIndex) else ""
    unit = frequency[:1]
    if unit == "Q":  # 20201 and 202001 are the first quarter
        text = re.sub(r"^(\d{4})0?([1-4])$", r"\1Q\2", text)
    text = re.sub(r"(?<=\d{4})[Mm]", "-", text)  # 2020M03 is 2020-03
    period = pd.Period(text)
    if unit in ("Q", "Y") and period.freqstr.startswith(unit):
        return pd.Period(str(period), freq=frequency)  # a fiscal year keeps its own labels
    return period


def _local_time(instant: pd.Timestamp, grid: "pd.Index[Any]") -> pd.Timestamp:
    """Return what a clock in the grid's time zone shows."""
    zone = getattr(grid, "tz", None)
    if instant.tz and zone:
        instant = instant.tz_convert(zone)
    return instant.tz_localize(None)
