"""Place the labels of an index on a regular grid, so that no absent date is closed up."""

import datetime
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Integers
from mafilters.inputs.calendar import Calendar, instants, periods_at

# An index with more absent dates than this holds a mistyped date.
MAX_ABSENT = 1_000_000
_WRITTEN_PERIOD = re.compile(r"\d{4}([-M]\d\d(-\d\d)?|-?Q[1-4])?")
_WRITTEN_INSTANT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_LIKE_A_DATE = re.compile(r"(?<!\d)(19|20)\d\d|[A-Za-z]{3}[- ]\d\d$|\d\d?[/.]\d\d?[/.]\d\d")


def calendar_of(index: "pd.Index[Any]") -> Calendar:
    if isinstance(index, pd.MultiIndex):
        raise ValueError("the index has several levels; unstack it, so that rows are dates")
    if index.hasnans:
        row = int(np.argmax(index.isna()))
        raise ValueError(f"row {row} has no date; every row needs one; drop or date that row")
    index = _as_dates(index)
    _refuse_duplicates(index, index)
    if len(index) < 2:
        return Calendar(index, np.arange(len(index)))
    if isinstance(index, pd.PeriodIndex):
        months = {"M": 1, "Q": 3, "Y": 12}.get(index.freqstr.split("-")[0])
        if months or index.freqstr.startswith("W"):
            return _of_periods(index, index, months or 0)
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
        raise ValueError(
            f"the index holds dates as text, such as {labels[0]!r}, so their order and gaps are "
            "unknown; convert them with pandas.to_datetime, or read the file with read_series"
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


def _by_its_frequency(index: "pd.Index[Any]") -> Calendar | None:
    """Take pandas' word for a regular index, unless it counts whole parts of a year."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3:
        return None
    ordered = index.sort_values()
    steps = set(np.diff(ordered.year * 12 + ordered.month).tolist())
    if len(steps) == 1 and steps <= {1, 2, 3, 4, 6, 12}:
        return None
    frequency = (index.freq if index.is_monotonic_increasing else None) or pd.infer_freq(ordered)
    if frequency is None:
        return None
    return Calendar(pd.DatetimeIndex(ordered, freq=frequency), ordered.get_indexer(index))


def _of_timestamps(index: "pd.Index[Any]") -> Calendar:
    stamps = instants(index)
    gaps = np.diff(np.sort(stamps.to_numpy())) / np.timedelta64(1, "D")
    usual = np.quantile(gaps, 0.25, method="lower")
    whole_weeks = bool((gaps % 7 == 0).all())
    if usual >= 27 and not whole_weeks:
        unit, months = ("Y", 12) if usual > 300 else ("Q", 3) if usual > 75 else ("M", 1)
        by_month = stamps.to_period("M")
        # Four-monthly dates keep a steady step in months but not in quarters.
        if np.gcd.reduce(np.diff(_ordinals(by_month))) == 4:
            return _of_periods(by_month, index, 1)
        return _of_periods(stamps.to_period(unit), index, months)
    if 6 <= usual <= 8 and np.median(gaps) == 7 and not whole_weeks:
        # A holiday may move a weekly date by a day or two.
        days = _ordinals(stamps.to_period("D"))
        weekday = np.bincount(days % 7).argmax()
        snapped = days - ((days - weekday + 3) % 7 - 3)
        return _of_periods(periods_at(snapped, "D"), index)
    if usual < 1:
        moments = pd.DatetimeIndex(index) if isinstance(index, pd.DatetimeIndex) else stamps
        rows, step = _rows(moments.as_unit("ns").astype("int64").to_numpy(), index)
        grid = pd.date_range(moments.min(), periods=rows.max() + 1, freq=pd.Timedelta(step))
        return Calendar(grid, rows)
    if usual == 1 and (stamps.day_of_week < 5).all():
        grid = pd.bdate_range(stamps.min(), stamps.max())
        return Calendar(grid, grid.get_indexer(stamps.normalize()))
    return _of_periods(stamps.to_period("D"), index)


def _of_periods(periods: pd.PeriodIndex, index: "pd.Index[Any]", months: int = 0) -> Calendar:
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
        raise ValueError(
            f"the index is unevenly spaced at {labels[order][np.argmax(uneven) + 1]}; "
            "a moving average needs equal steps; use dates, or pass the values alone"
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
    counted = ordinals - ordinals.min()
    step = int(np.gcd.reduce(counted))
    rows = counted // step
    if rows.max() - len(rows) > MAX_ABSENT:
        raise ValueError(
            f"the {len(rows)} dates from {index.min()} to {index.max()} would span "
            f"{rows.max() + 1:,} periods; at most {MAX_ABSENT:,} may be absent; "
            "look for a mistyped date"
        )
    if len(rows) > 8 and rows.max() > 4 * len(rows) and np.median(np.diff(np.sort(rows))) > 1:
        raise ValueError(
            f"the dates from {index.min()} to {index.max()} are unevenly spaced; a moving average "
            "needs equal steps; set the index's freq, or pass the values alone"
        )
    return rows, step


def _refuse_duplicates(periods: "pd.Index[Any]", index: "pd.Index[Any]") -> None:
    if periods.has_duplicates:
        row = int(np.argmax(periods.duplicated()))
        raise ValueError(
            f"the date {periods[row]} appears twice (again at {index[row]}); "
            "each date takes one row; drop or average the duplicates"
        )


def _ordinals(periods: pd.PeriodIndex) -> Integers:
    return np.asarray(periods.astype("int64"))
