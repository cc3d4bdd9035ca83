"""From dates to days of the calendar: the century, and the order of day and month."""

import datetime
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags
from mafilters._messages import InputError
from mafilters.inputs.spacing import periods_of
from mafilters.office.files.dates import DOTTED, EITHER, PER_YEAR, SERIAL, WEEK, Dates
from mafilters.office.files.options import give
from mafilters.office.files.table.timeline import Timeline

Days: TypeAlias = NDArray[np.datetime64]
_YEARS_AHEAD = 10  # a two-digit year may be a forecast's


def add_centuries(timeline: Timeline) -> None:
    """Follow two-digit years across a century's end."""
    short = timeline.dates["year"] < 100
    if not short.any():
        return
    written = timeline.dates["year"][short].astype(np.int64)
    latest = datetime.date.today().year + _YEARS_AHEAD
    years = np.unwrap(written, period=100).astype(np.int64)
    if np.abs(np.diff(years)).max(initial=0) > 1:  # not in order, so each year is on its own
        years = latest - (latest - written) % 100
    timeline.dates["year"][short] = years + (latest - years.max()) // 100 * 100


def days_of(timeline: Timeline) -> Days:
    """Return the day of each date, or the first day of its month, quarter or year."""
    dates, dayfirst = timeline.dates, timeline.axis.options.dayfirst
    either = np.isin(dates["kind"], (EITHER, DOTTED))
    order = ""
    if either.any():
        dayfirst = _day_is_first(timeline, either) if dayfirst is None else dayfirst
        order = " with the day first" if dayfirst else " with the month first"
        timeline.notes.append(f"dates are written{order}")
    days, valid = _days(dates, bool(dayfirst), timeline.axis.sheet.day_zero)
    if not valid.all():
        other_way_fits = _days(dates, not dayfirst, timeline.axis.sheet.day_zero)[1].all()
        offers = [{"dayfirst": not dayfirst}] if other_way_fits else []
        timeline.refuse(~valid, f"is not a day of the calendar{order}", *offers)
    return days


def _days(dates: Dates, dayfirst: bool, day_zero: str) -> tuple[Days, Flags]:
    """Return the days, and which of them exist."""
    kind, year = dates["kind"], dates["year"].astype(np.int64)
    swapped = np.isin(kind, (EITHER, DOTTED)) & dayfirst
    month = np.where(swapped, dates["day"], dates["part"]).astype(np.int64)
    day = np.where(swapped, dates["part"], dates["day"]).astype(np.int64)
    for coarse, per_year in PER_YEAR.items():
        month = np.where(kind == coarse, (month - 1) * (12 // per_year) + 1, month)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)

    serial, weekly = kind == SERIAL, kind == WEEK
    days[serial] = np.datetime64(day_zero) + year[serial].astype("timedelta64[D]")
    if weekly.any():
        days[weekly], valid[weekly] = _sundays(year[weekly], month[weekly])
    return days, valid


def _sundays(year: NDArray[np.int64], week: NDArray[np.int64]) -> tuple[Days, Flags]:
    """An ISO week belongs to the year of its Thursday."""
    years = (year - 1970).astype("datetime64[Y]")
    first_thursdays = np.busday_offset(years, 0, roll="forward", weekmask="Thu")
    thursdays = first_thursdays + (week - 1).astype("timedelta64[W]")
    return thursdays + np.timedelta64(3, "D"), thursdays.astype("datetime64[Y]") == years


def _day_is_first(timeline: Timeline, either: Flags) -> bool:
    dates = timeline.dates[either]
    telling = dates[np.maximum(dates["part"], dates["day"]) > 12]
    if len(telling):
        return bool(telling["part"][0] > 12)
    if dates["kind"][0] == DOTTED or (dates["part"] == dates["day"]).all():
        return True
    # No number is above 12. Take the order that leaves far fewer dates absent.
    month_first, day_first = (_fullness(timeline, dayfirst) for dayfirst in (False, True))
    if max(month_first, day_first) > 2 * min(month_first, day_first):
        return day_first > month_first
    entry = int(np.argmax(either & (timeline.dates["part"] != timeline.dates["day"])))
    raise InputError(
        f"{timeline.place(entry)} may have the day or the month first, and no other date settles "
        "it",
        hint=give({"dayfirst": True}, {"dayfirst": False}),
    )


def _fullness(timeline: Timeline, dayfirst: bool) -> float:
    """Return the share of the periods from the first to the last that have a date."""
    days = _days(timeline.dates, dayfirst, timeline.axis.sheet.day_zero)[0]
    ordinals = np.unique(periods_of(days).asi8)
    step = max(np.gcd.reduce(np.diff(ordinals)), 1)
    return float(len(ordinals) / (1 + np.ptp(ordinals) / step))
