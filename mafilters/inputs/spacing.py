"""Place the labels of an index on a regular grid, so that an absent date becomes a gap."""

import datetime
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Integers
from mafilters._messages import InputError
from mafilters.inputs.calendar import Calendar, instants, periods_at

# An index with more absent dates than this holds a mistyped date.
MAX_ABSENT = 1_000_000
_MONTHS_IN = {"M": 1, "Q": 3, "Y": 12}
_SHORTEST_MONTH = 27  # days; a weekend may bring the end of February forward
_WEEKDAYS = ("THU", "FRI", "SAT", "SUN", "MON", "TUE", "WED")  # day 0 was a Thursday
_WRITTEN_PERIOD = re.compile(r"\d{4}([-M]\d\d(-\d\d)?|-?Q[1-4])?")
_WRITTEN_INSTANT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_LIKE_A_DATE = re.compile(r"(?<!\d)(19|20)\d\d|[A-Za-z]{3}[- ]\d\d$|\d\d?[/.]\d\d?[/.]\d\d")


def calendar_of(index: "pd.Index[Any]") -> Calendar:
    """Return the grid of an index. Labels that are neither dates nor numbers keep their order."""
    if isinstance(index, pd.MultiIndex):
        raise InputError("the index has several levels", hint="unstack it, so that rows are dates")
    if index.hasnans:
        row = int(np.argmax(index.isna()))
        raise InputError(
            f"row {row} has no date; every row needs one", hint="drop or date that row"
        )
    index = _as_dates(index)
    _refuse_duplicates(index, index)
    if len(index) < 2:
        return Calendar(index, np.arange(len(index)))
    if isinstance(index, pd.PeriodIndex) and index.freqstr[0] in "WMQY":
        return _of_periods(index, index)
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return _by_its_frequency(index) or _of_timestamps(index)
    if isinstance(index, pd.TimedeltaIndex):
        seconds = _of_numbers(pd.Index(index.total_seconds()))
        return Calendar(pd.to_timedelta(seconds.dates, unit="s"), seconds.rows)
    if index.dtype.kind in "iuf":
        return _in_years(_of_numbers(index))
    return Calendar(index, np.arange(len(index)))


def _as_dates(index: "pd.Index[Any]") -> "pd.Index[Any]":
    if index.dtype.kind in "iu" and len(index) > 4:
        return _coded_periods(index)
    if isinstance(index, pd.PeriodIndex) or index.dtype.kind != "O" or index.empty:
        return index
    labels = index.to_list()
    if all(isinstance(label, datetime.date) for label in labels):
        return pd.DatetimeIndex(labels)
    if not all(isinstance(label, str) for label in labels):
        return index.infer_objects()
    if all(map(_WRITTEN_PERIOD.fullmatch, labels)):
        return pd.PeriodIndex([pd.Period(label.replace("M", "-")) for label in labels])
    if all(map(_WRITTEN_INSTANT.fullmatch, labels)):
        return pd.DatetimeIndex(labels)
    if all(map(_LIKE_A_DATE.search, labels)):
        raise InputError(
            f"the index holds dates as text, such as {labels[0]!r}, so their order and gaps are "
            "unknown",
            hint="convert them with pandas.to_datetime, or read the file with read_series",
        )
    return index


def _coded_periods(index: "pd.Index[Any]") -> "pd.Index[Any]":
    """Read 202003 as a month, and 20201 or 202001 (never past 4) as a quarter."""
    for base in (100, 10):
        if 1800 * base < index.min() and index.max() < 2200 * base:
            years, parts = np.divmod(index.to_numpy(dtype=np.int64), base)
            if 1 <= parts.min() <= parts.max() <= (12 if base == 100 else 4):
                unit, count = ("M", 12) if parts.max() > 4 else ("Q", 4)
                return periods_at((years - 1970) * count + parts - 1, unit)
    return index


def ascending(numbers: NDArray[Any]) -> NDArray[Any]:
    """Return the distinct numbers in order, several times faster than ``np.unique`` does."""
    return np.sort(pd.unique(numbers))


def periods_of(days: NDArray[np.datetime64]) -> pd.PeriodIndex:
    """Return the year, quarter, month, week or day that each day stands for.

    This is the one inference of frequency, for files and for indexes in memory.
    """
    ordinals = days.astype("datetime64[D]").astype(np.int64)
    daily = periods_at(ordinals, "D")
    distinct = ascending(ordinals)
    gaps = np.diff(distinct)
    # The shorter gaps show the frequency, since absent dates only lengthen the others.
    usual = np.sort(gaps)[(len(gaps) - 1) // 4] if len(gaps) else 1
    if usual >= _SHORTEST_MONTH:
        return _by_months(daily, distinct, usual)
    if 6 <= usual <= 8 and (np.median(gaps) == 7 or np.gcd.reduce(gaps) == 7):
        # A holiday may move a weekly date by a day or two.
        weekday = int(np.bincount(distinct % 7).argmax())
        moved = (ordinals - weekday + 3) % 7 - 3
        return periods_at(ordinals - moved, "D").asfreq(f"W-{_WEEKDAYS[weekday]}")
    return daily


def _by_months(daily: pd.PeriodIndex, distinct: Integers, usual: int) -> pd.PeriodIndex:
    """Any day may stand for its month, quarter or year; but every four weeks is not monthly."""
    months = distinct.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    unit = "M"
    if usual > 300:
        unit = "Y"
    elif 75 < usual < 110:
        unit = "Q"
    periods = daily.asfreq(unit)
    step = np.gcd.reduce(np.diff(distinct))
    if step % 7 or step < 28 or len(distinct) < 3:
        return periods
    fits_months = np.ptp(np.diff(months)) == 0 and periods.nunique() == len(distinct)
    return periods if fits_months and step > 28 else daily


def _by_its_frequency(index: "pd.Index[Any]") -> Calendar | None:
    """Use the frequency that pandas finds, unless the step is months that divide a year."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3:
        return None
    ordered = index.sort_values()
    steps = set(np.diff(ordered.year * 12 + ordered.month).tolist())
    if len(steps) == 1 and steps <= {1, 2, 3, 4, 6, 12}:
        return None
    if index.freq is not None and index.is_monotonic_increasing:
        return Calendar(index, np.arange(len(index)))
    inferred = pd.DatetimeIndex(ordered.copy(), freq="infer")
    if inferred.freq is None:
        return None
    # pandas infers "the first Friday of each month" even where a month is absent.
    if len(pd.date_range(ordered[0], ordered[-1], freq=inferred.freq)) != len(index):
        return None
    return Calendar(inferred, ordered.get_indexer(index))


def _of_timestamps(index: "pd.Index[Any]") -> Calendar:
    stamps = instants(index)
    gaps = np.diff(np.sort(stamps.to_numpy())) / np.timedelta64(1, "D")
    usual = np.quantile(gaps, 0.25, method="lower")
    if usual < 1:
        moments = pd.DatetimeIndex(index) if isinstance(index, pd.DatetimeIndex) else stamps
        rows, step = _rows(moments.as_unit("ns").astype("int64").to_numpy(), index)
        grid = pd.date_range(moments.min(), periods=rows.max() + 1, freq=pd.Timedelta(step))
        return Calendar(grid, rows)
    if usual == 1 and (stamps.day_of_week < 5).all():
        grid = pd.bdate_range(stamps.min(), stamps.max())
        return Calendar(grid, grid.get_indexer(stamps.normalize()))
    periods = periods_of(stamps.to_numpy())
    if periods.freqstr.startswith("W"):  # results name a week by the day that stood for it
        periods = periods.asfreq("D")
    elif periods.freqstr == "M" and np.gcd.reduce(np.diff(_ordinals(periods))) % 3 == 0:
        periods = periods.asfreq("Q")  # and a half-year by a quarter
    return _of_periods(periods, index)


def _of_periods(periods: pd.PeriodIndex, index: "pd.Index[Any]") -> Calendar:
    months = _MONTHS_IN.get(periods.freqstr.split("-")[0], 0)
    _refuse_duplicates(periods, index)
    ordinals = _ordinals(periods)
    rows, step = _rows(ordinals, index)
    grid = periods_at(ordinals.min() + step * np.arange(rows.max() + 1), periods.freq)
    whole = months and 12 % (months * step) == 0
    return Calendar(grid, rows, 12 // (months * step) if whole else None)


def _of_numbers(index: "pd.Index[Any]") -> Calendar:
    labels = index.to_numpy()
    if labels.dtype.kind in "iu":
        rows, step = _rows(labels.astype(np.int64), index)
        return Calendar(pd.Index(labels.min() + step * np.arange(rows.max() + 1)), rows)
    order = np.argsort(labels)
    gaps = np.diff(labels[order])
    # Labels such as 2020.167 are rounded, so the step is an average of the short gaps.
    steps = gaps / gaps[gaps < 1.5 * gaps.min()].mean()
    uneven = np.abs(steps - steps.round()) > 0.25
    if uneven.any():
        raise InputError(
            f"the index is unevenly spaced at {labels[order][np.argmax(uneven) + 1]}; "
            "a moving average needs equal steps",
            hint="use dates, or pass the values alone",
        )
    counted = np.concatenate([[0], steps.round().cumsum()]).astype(np.int64)
    rows, _ = _rows(counted[np.argsort(order)], index)
    grid = np.linspace(labels.min(), labels.max(), rows.max() + 1)
    grid[rows] = labels
    return Calendar(pd.Index(grid), rows)


def _in_years(calendar: Calendar) -> Calendar:
    """Labels such as 1990, 1991 or 1990.25, 1990.5 give the frequency."""
    first, last = calendar.dates[[0, -1]]
    per_year = (len(calendar.dates) - 1) / (last - first)
    if 1800 <= first < last <= 2200 and abs(per_year - round(per_year)) < 0.1 < per_year:
        return replace(calendar, per_year=round(per_year))
    return calendar


def _rows(ordinals: Integers, index: "pd.Index[Any]") -> tuple[Integers, int]:
    """Return each number's place on the coarsest grid that holds them all, and the grid's step."""
    counted = ordinals - ordinals.min()
    step = int(np.gcd.reduce(counted))
    rows = counted // step
    if rows.max() - len(rows) > MAX_ABSENT:
        raise InputError(
            f"the {len(rows)} dates from {index.min()} to {index.max()} would span "
            f"{rows.max() + 1:,} periods; at most {MAX_ABSENT:,} may be absent",
            hint="look for a mistyped date",
        )
    if len(rows) > 8 and rows.max() > 4 * len(rows) and np.median(np.diff(np.sort(rows))) > 1:
        raise InputError(
            f"the dates from {index.min()} to {index.max()} are unevenly spaced; a moving average "
            "needs equal steps",
            hint="set the index's freq, or pass the values alone",
        )
    return rows, step


def _refuse_duplicates(periods: "pd.Index[Any]", index: "pd.Index[Any]") -> None:
    if periods.has_duplicates:
        row = int(np.argmax(periods.duplicated()))
        raise InputError(
            f"the date {periods[row]} appears twice (again at {index[row]}); "
            "each date takes one row",
            hint="drop or average the duplicates",
        )


def _ordinals(periods: pd.PeriodIndex) -> Integers:
    return np.asarray(periods.astype("int64"))
