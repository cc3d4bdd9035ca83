"""Dates in words, in English whatever the machine's locale."""

from typing import Any

import pandas as pd

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_ORDINALS = ("first", "second", "third", "fourth")
_PERIOD_OF_TIMESTAMPS = {12: "M", 4: "Q", 1: "Y"}


def as_periods(dates: "pd.Index[Any]", per_year: int | None) -> "pd.Index[Any]":
    """Name a timestamp by the month, quarter, year or day that it stands for."""
    if not isinstance(dates, pd.DatetimeIndex):
        return dates
    local = dates.tz_localize(None)
    if not (local == local.normalize()).all():
        return local
    periods = local.to_period(_PERIOD_OF_TIMESTAMPS.get(per_year or 0, "D"))
    return periods if periods.is_unique else local.to_period("D")


def kind_of(date: Any) -> str:
    """Return month, quarter, year, week or day; or period, if the date has no usual name."""
    if not isinstance(date, pd.Period):
        return "period"
    frequency = date.freqstr
    if frequency.startswith("W"):
        return "week"
    # Fiscal quarters and years are left with the labels that they came with.
    kinds = {"M": "month", "Q-DEC": "quarter", "Y-DEC": "year", "D": "day", "B": "day"}
    return kinds.get(frequency, "period")


def short(date: Any) -> str:
    """Write a date for a table: Oct 2025."""
    kind = kind_of(date)
    if kind == "month":
        return f"{MONTHS[date.month - 1][:3]} {date.year}"
    if kind == "quarter":
        return f"{date.year} Q{date.quarter}"
    if kind in ("week", "day"):  # a week's day is its last
        return f"{date.day} {MONTHS[date.month - 1][:3]} {date.year}"
    return str(date)


def in_full(date: Any) -> str:
    """Write a date for a sentence: October 2025."""
    kind = kind_of(date)
    if kind == "month":
        return f"{MONTHS[date.month - 1]} {date.year}"
    if kind == "quarter":
        return f"the {_ORDINALS[date.quarter - 1]} quarter of {date.year}"
    if kind in ("week", "day"):
        day = f"{date.day} {MONTHS[date.month - 1]} {date.year}"
        return f"the week ending {day}" if kind == "week" else day
    return str(date) if isinstance(date, pd.Period | pd.Timestamp) else f"period {date}"


def when(date: Any) -> str:
    """Write a date with its preposition: in October 2025, on 5 October 2025."""
    on_a_day = kind_of(date) == "day" or isinstance(date, pd.Timestamp)
    return f"{'on' if on_a_day else 'in'} {in_full(date)}"
