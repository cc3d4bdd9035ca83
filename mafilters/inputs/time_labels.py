"""Tell whether a column or a dimension stands for time."""

import datetime
import re
from collections.abc import Hashable
from typing import Any

import pandas as pd

_TIME_NAME = re.compile(
    r"(time|date|datetime|timestamp|period|time_period|year|quarter|month|week|day)s?", re.I
)
_WRITTEN_DATE = re.compile(r"\d{4}(-?[MQ]|[-/])\d")  # 2020-03, 2020/03/31, 2020Q1, 2020M03


def named_like_time(name: Hashable) -> bool:
    return _TIME_NAME.fullmatch(str(name)) is not None


def holds_dates(labels: "pd.Index[Any]") -> bool:
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return True
    if labels.dtype.kind != "O":
        return False
    known = labels.dropna()
    return len(known) > 0 and all(_is_date(label) for label in known)


def is_cftime(label: Any) -> bool:
    """Climate models have calendars of their own, such as one of 360 days."""
    return hasattr(label, "calendar") and hasattr(label, "month")


def _is_date(label: Any) -> bool:
    if isinstance(label, str):
        return _WRITTEN_DATE.match(label) is not None
    return isinstance(label, datetime.date) or is_cftime(label)
