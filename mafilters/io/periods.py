"""Settle a column of dates: the century, the order of day and month, the frequency."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mafilters.inputs.calendar import instants
from mafilters.inputs.spacing import calendar_of
from mafilters.io.dates import PER_YEAR, Date

MAX_PERIODS = 200_000
FREQUENCIES = {"monthly": "month", "quarterly": "quarter", "annual": "year"}
_EXCEL_ZERO = datetime.date(1899, 12, 30)
Place = Callable[[int], str]


def settle(
    dates: Sequence[Date], place: Place, *, frequency: str | None, dayfirst: bool | None
) -> tuple[list[int], pd.PeriodIndex]:
    """Return which of the dates belong to the frequency that is read, and their periods."""
    _refuse_look_alikes(dates, place)
    dates = _with_centuries(dates)
    dates = _without_decimals(dates, place)
    dates = _without_numbered(dates, place, frequency)
    kinds = ["day" if date.kind in ("either", "serial", "week") else date.kind for date in dates]
    if "day" in kinds and "month" in kinds:  # a spreadsheet turned some of the months into days
        kinds = ["month" if kind == "day" else kind for kind in kinds]
    present = [kind for kind in ("day", "month", "quarter", "half", "year") if kind in kinds]
    wanted = (
        FREQUENCIES[frequency] if frequency and FREQUENCIES[frequency] in present else present[0]
    )
    for kind in present:
        if kinds.count(kind) == 1 and len(dates) > 24:
            raise ValueError(
                f"{place(kinds.index(kind))} is the only {kind} among the dates; "
                "correct or delete it"
            )
    kept = [row for row, kind in enumerate(kinds) if kind == wanted]
    days = _days([dates[row] for row in kept], lambda at: place(kept[at]), dayfirst)
    step = np.gcd.reduce(np.diff(days.year * 12 + days.month))
    if wanted == "day":
        periods = _periods_of(days)
        _refuse_scattered(periods, place(kept[0]))
    elif wanted == "month" and step in (3, 12) and frequency != "monthly":
        periods = days.to_period("Q" if step == 3 else "Y")  # named by one of their months
    else:
        periods = days.to_period({"quarter": "Q", "year": "Y"}.get(wanted, "M"))
    if frequency and periods.freqstr[0] != {"annual": "Y"}.get(frequency, frequency[0].upper()):
        periods = _coarsened(periods, frequency)
    return kept, periods


def _refuse_look_alikes(dates: Sequence[Date], place: Place) -> None:
    if len(set(dates)) < 2 or any(date.kind != "month" for date in dates):
        return
    if all(date.part == (date.year + 1) % 100 for date in dates):
        raise ValueError(
            f"the dates from {place(0)} on look like fiscal years; write one year each"
        )
    if all(date.year < 32 and date.part == dates[0].part for date in dates):
        raise ValueError(
            f"the dates from {place(0)} on may be days or years; write the year in full"
        )


def _refuse_scattered(periods: pd.PeriodIndex, where: str) -> None:
    """Daily data that fill few of their days are other dates, misread."""
    days = np.unique(periods.astype("int64"))
    if periods.freqstr == "D" and len(days) > 8:
        slots = np.ptp(days) / np.gcd.reduce(np.diff(days)) + 1
        if len(days) < slots / 5 and (np.diff(days) > 7).sum() > len(days) / 25:
            raise ValueError(
                f"the dates from {where} on, read as {periods.min()} to {periods.max()}, are not "
                "evenly spaced; write them like 2020-03-31, or give dayfirst"
            )


def _coarsened(periods: pd.PeriodIndex, frequency: str) -> pd.PeriodIndex:
    coarse = periods.asfreq({"annual": "Y"}.get(frequency, frequency[0].upper()))
    finer = coarse[0].end_time < periods[0].end_time or coarse[0].start_time > periods[0].start_time
    if finer or coarse.nunique() < periods.nunique():
        raise ValueError(
            f"frequency={frequency!r} is not in the file, and is not computed; leave it out"
        )
    return coarse


def regular_index(periods: pd.PeriodIndex) -> pd.PeriodIndex:
    """Return every period from the first to the last."""
    first, last = periods.min(), periods.max()
    if last.ordinal - first.ordinal >= MAX_PERIODS:
        raise ValueError(
            f"the dates from {first} to {last} span more than {MAX_PERIODS:,} periods, the limit; "
            "look for a mistyped year"
        )
    step = int(np.gcd.reduce(periods.astype("int64") - first.ordinal))
    full = pd.period_range(first, last)
    if step > 1 and (periods.nunique() > 3 or step == 6):  # half-years, fortnights
        return full[::step]
    if periods.freqstr == "D" and len(full) > 7 and (periods.day_of_week < 5).all():
        return full[full.day_of_week < 5]
    return full


def _with_centuries(dates: Sequence[Date]) -> list[Date]:
    """Follow two-digit years across a century's end, and end at most ten years from now."""
    short = [row for row, date in enumerate(dates) if date.year < 100]
    if not short:
        return list(dates)
    latest = datetime.date.today().year + 10
    years = np.unwrap([dates[row].year for row in short], period=100).astype(int)
    if np.abs(np.diff(years)).max(initial=0) > 1:  # not in order, so each year is on its own
        years = np.array([latest - (latest - dates[row].year) % 100 for row in short])
    years += (latest - years.max()) // 100 * 100
    settled = list(dates)
    for row, year in zip(short, years.tolist(), strict=True):
        settled[row] = dates[row]._replace(year=year)
    return settled


def _without_decimals(dates: list[Date], place: Place) -> list[Date]:
    """2020.167 is March as R writes it; 2020.03 and 2020.1 count periods."""
    if not any(date.kind == "decimal" for date in dates):
        return dates
    fractions = np.array([date.fraction for date in dates])
    readings = (
        ("quarter", 4, 1, 0.03),
        ("month", 12, 1, 0.061),
        ("numbered", 10, 0, 1e-9),
        ("numbered", 100, 0, 1e-9),
    )
    for kind, scale, first, tolerance in readings:
        parts = (fractions * scale).round().astype(int) + first
        most = 4 if scale == 10 else 12
        if (
            np.abs(fractions * scale + first - parts).max() < tolerance
            and 1 <= parts.min() <= parts.max() <= most
        ):
            return [
                Date(kind, date.year, part)
                for date, part in zip(dates, parts.tolist(), strict=True)
            ]
    raise ValueError(
        f"the decimal dates from {place(0)} on are neither months nor quarters; "
        "write them like 2020-03"
    )


def _without_numbered(dates: list[Date], place: Place, frequency: str | None) -> list[Date]:
    numbered = [date for date in dates if date.kind == "numbered"]
    if not numbered:
        return dates
    highest = max(date.part for date in numbered)
    if highest > 4 or frequency == "monthly" or any(date.kind == "month" for date in dates):
        kind = "month"
    elif frequency == "quarterly" or (highest == 4 and len({date.year for date in numbered}) > 1):
        kind = "quarter"
    else:
        raise ValueError(
            f"the periods from {place(0)} on never pass {highest}, so they may be months or "
            "quarters; give frequency='monthly' or frequency='quarterly'"
        )
    return [date._replace(kind=kind) if date.kind == "numbered" else date for date in dates]


def _days(dates: list[Date], place: Place, dayfirst: bool | None) -> pd.DatetimeIndex:
    either = [row for row, date in enumerate(dates) if date.kind == "either"]
    if dayfirst is None and either:
        proofs = [
            dates[row].part > 12 for row in either if max(dates[row].part, dates[row].day) > 12
        ]
        if not proofs and dates[either[0]].dotted:  # which by custom puts the day first
            proofs = [True]
        dayfirst = proofs[0] if proofs else _likelier_order(dates, place, either)
    days = []
    for row, date in enumerate(dates):
        try:
            days.append(_day(date, bool(dayfirst)))
        except ValueError:
            order = f" with the {'day' if dayfirst else 'month'} first" * (date.kind == "either")
            raise ValueError(
                f"{place(row)} is not a day of the calendar{order}; correct it"
            ) from None
    return pd.DatetimeIndex(np.array(days, dtype="datetime64[s]"))


def _day(date: Date, dayfirst: bool) -> datetime.date:
    if date.kind == "serial":
        return _EXCEL_ZERO + datetime.timedelta(date.year)
    if date.kind == "week":
        return datetime.date.fromisocalendar(date.year, date.part, 7)
    if date.kind in PER_YEAR:
        return datetime.date(date.year, (date.part - 1) * 12 // PER_YEAR[date.kind] + 1, 1)
    month, day = (
        (date.day, date.part) if date.kind == "either" and dayfirst else (date.part, date.day)
    )
    return datetime.date(date.year, month, day)


def _likelier_order(dates: list[Date], place: Place, either: list[int]) -> bool:
    """No number is above 12. Take the order that leaves far fewer dates absent."""
    readings = [_periods_of(_days(dates, place, dayfirst)) for dayfirst in (False, True)]
    filled = [
        p.nunique()
        / (1 + np.ptp(p.astype("int64")) / max(np.gcd.reduce(np.diff(p.astype("int64"))), 1))
        for p in readings
    ]
    if readings[0].equals(readings[1]) or max(filled) > 2 * min(filled):
        return bool(filled[1] > filled[0])
    row = next(row for row in either if dates[row].part != dates[row].day)
    raise ValueError(
        f"{place(row)} may have the day or the month first, and no other date settles it; "
        "give dayfirst=True or dayfirst=False"
    )


def _periods_of(days: pd.DatetimeIndex) -> pd.PeriodIndex:
    """Find the period that each day stands for."""
    distinct = days.unique().sort_values()
    gaps = np.diff(distinct.to_numpy()) / np.timedelta64(1, "D")
    usual: Any = np.quantile(gaps, 0.25, method="lower") if gaps.size else 1
    if usual >= 27 and not (gaps == 28).all():
        return days.to_period("Y" if usual > 300 else "Q" if 75 < usual < 110 else "M")
    if 6 <= usual <= 8:
        calendar = calendar_of(distinct)  # which forgives a date moved by a holiday
        weeks = instants(calendar.dates[calendar.rows])
        return weeks[distinct.get_indexer(days)].to_period(f"W-{weeks[0]:%a}".upper())
    return days.to_period("D")
