"""From dates as they are written to periods of the calendar.

One cell may leave open its century, its frequency, or the order of day and month. The whole
column decides these.
"""

import datetime
import re
from dataclasses import dataclass, field
from typing import Any, NoReturn, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Flags, Integers
from mafilters._messages import InputError, Message, Option
from mafilters.inputs.calendar import periods_at
from mafilters.inputs.spacing import ascending, periods_of
from mafilters.office.files import date_parser as kinds
from mafilters.office.files.date_parser import (
    PER_YEAR,
    Dates,
    decimal_periods,
    looks_like_spans,
    names_a_month,
)
from mafilters.office.files.read_options import offer, offer_one_of
from mafilters.office.files.time_axis import Axis

_MAX_PERIODS = 200_000
_YEARS_AHEAD = 10  # a two-digit year may be a forecast's
# Each frequency, finest first, with the noun for one of its dates.
_FREQUENCIES = {
    kinds.DAY: ("daily", "day"),
    kinds.MONTH: ("monthly", "month"),
    kinds.QUARTER: ("quarterly", "quarter"),
    kinds.HALF: ("half-yearly", "half-year"),
    kinds.YEAR: ("annual", "year"),
}
_KINDS = {adjective: kind for kind, (adjective, _) in _FREQUENCIES.items()}

Days: TypeAlias = NDArray[np.datetime64]


@dataclass
class Timeline:
    """The dates of a table: an entry for each row, or for each cell of a grid."""

    axis: Axis
    dates: Dates
    lines: Integers  # which of the axis's rows each entry is on
    columns: Integers  # [entry, measure]: where its values are; one row of it if all are alike
    notes: list[str] = field(default_factory=list)  # on how the dates were taken
    dropped: list[Message] = field(default_factory=list)  # the frequencies that are not read

    @classmethod
    def of(cls, axis: Axis, value_columns: list[int]) -> "Timeline":
        lines, columns = np.arange(len(axis.rows)), np.array(value_columns)
        if not axis.seasons:
            return cls(axis, axis.dates.copy(), lines, columns[None, :])
        seasons = np.array([axis.seasons[column] for column in value_columns], axis.dates.dtype)
        dates = np.tile(seasons, len(lines))
        dates["year"] = axis.dates["year"].repeat(len(columns))
        return cls(axis, dates, lines.repeat(len(columns)), np.tile(columns, len(lines))[:, None])

    @property
    def rows(self) -> Integers:
        return self.axis.rows[self.lines]

    def keep(self, kept: Flags) -> None:
        self.dates, self.lines = self.dates[kept], self.lines[kept]
        if self.axis.seasons:
            self.columns = self.columns[kept]

    def place(self, entry: int = 0) -> str:
        return self.axis.place(self.rows[entry] - self.axis.merged)

    def refuse(self, faulty: Flags, problem: str, *offers: dict[str, Any]) -> NoReturn:
        """Name the first faulty date, and offer to skip them all."""
        hint = self.axis.offer_skip("correct it, or ", *offers, rows=self.rows[faulty])
        raise InputError(f"{self.place(int(np.argmax(faulty)))} {problem}", hint=hint)


def resolve_dates(timeline: Timeline) -> int:
    """Decide in place what each date is, and keep those of one frequency. Return their kind."""
    _resolve_apparent_months(timeline)
    _add_centuries(timeline)
    _resolve_decimals(timeline)
    _resolve_numbered(timeline)
    return _keep_one_frequency(timeline)


def to_periods(timeline: Timeline, kind: int, year_frequency: str) -> pd.PeriodIndex:
    """Return the period of each entry. Whole years get ``year_frequency``, such as "Y-SEP"."""
    periods = _periods(timeline, _days_of(timeline), kind, year_frequency)
    asked = timeline.axis.options.frequency
    return periods if asked is None else _at_frequency(periods, asked)


def _resolve_apparent_months(timeline: Timeline) -> None:
    """2008-09 may be a fiscal year, 2020/04 a quarter, and 10-Mar a day."""
    dates, axis, asked = timeline.dates, timeline.axis, timeline.axis.options.frequency
    if (dates["kind"] != kinds.MONTH).any() or np.ptp(dates["year"]) == 0 or asked == "monthly":
        return
    if axis.is_split or axis.options.dates.first_date:
        return
    may_be = f"the dates from {timeline.place()} on may be"
    in_digits = not names_a_month(axis.sheet.cells[axis.top, axis.columns[0]])
    if in_digits and looks_like_spans(dates):
        if asked != "annual" and axis.options.fiscal_start is None:
            offers = offer_one_of("frequency", ["annual", "monthly"])
            raise InputError(f"{may_be} fiscal years or months", hint=offers)
        dates["kind"], dates["part"] = kinds.SPAN, 1
    elif in_digits and set(dates["part"].tolist()) == {1, 2, 3, 4}:
        if asked != "quarterly":
            offers = offer_one_of("frequency", ["quarterly", "monthly"])
            raise InputError(f"{may_be} quarters or months", hint=offers)
        dates["kind"] = kinds.QUARTER
    elif asked is None and _could_be_days(dates):
        offers = offer({"frequency": "annual" if np.ptp(dates["part"]) == 0 else "monthly"})
        hint = Message("write them in full, or if they are years ", offers)
        raise InputError(f"{may_be} days or years", hint=hint)


def _could_be_days(dates: Dates) -> bool:
    """In 10-Mar, 11-Mar, 12-Mar, it is the short number that moves, and not the month."""
    year_moves, month_moves = (np.count_nonzero(np.diff(dates[name])) for name in ("year", "part"))
    return bool(dates["year"].max() < 32 and year_moves > month_moves)


def _resolve_decimals(timeline: Timeline) -> None:
    """Turn decimal years, such as 2020.25, into months or quarters."""
    dates = timeline.dates
    if not (dates["kind"] == kinds.DECIMAL).any():
        return
    if periods := decimal_periods(dates["fraction"]):
        dates["kind"], dates["part"] = periods
        return
    counted = f"{timeline.axis.span()}, from {dates['year'][0]}-01"
    raise InputError(
        f"the decimal dates from {timeline.place()} on are neither months nor quarters",
        hint=("if they go one period at a time, name the first, as in ", Option("dates", counted)),
    )


def _resolve_numbered(timeline: Timeline) -> None:
    """Decide whether periods such as 202002 are months, quarters or half-years."""
    dates, asked = timeline.dates, timeline.axis.options.frequency
    numbered = dates["kind"] == kinds.NUMBERED
    if not numbered.any():
        return
    highest, years = dates["part"][numbered].max(), len(np.unique(dates["year"][numbered]))
    fitting = [
        kind for kind in (kinds.MONTH, kinds.QUARTER, kinds.HALF) if highest <= PER_YEAR[kind]
    ]
    if len(fitting) == 1 or (dates["kind"] == kinds.MONTH).any():
        kind = kinds.MONTH
    elif _KINDS.get(asked or "") in fitting:
        kind = _KINDS[asked or ""]
    elif highest == 4 and years > 1:
        kind = kinds.QUARTER
    elif highest == 2 and years > 2:
        kind = kinds.HALF
    else:
        offers = offer_one_of("frequency", [_FREQUENCIES[kind][0] for kind in fitting])
        raise InputError(
            f"the periods from {timeline.place()} on never pass {highest}, so they may be months "
            "or quarters",
            hint=offers,
        )
    dates["kind"][numbered] = kind


def _keep_one_frequency(timeline: Timeline) -> int:
    """Keep the frequency that was asked for, or else the finest. Return its kind."""
    written = timeline.dates["kind"]
    frequencies = np.where(written == kinds.SPAN, kinds.YEAR, written)
    frequencies[~np.isin(frequencies, list(_FREQUENCIES))] = kinds.DAY
    if (frequencies == kinds.MONTH).any():  # a spreadsheet may have turned some months into days
        frequencies[frequencies == kinds.DAY] = kinds.MONTH
    counts = np.bincount(frequencies, minlength=kinds.YEAR + 1)
    present = [kind for kind in _FREQUENCIES if counts[kind]]
    asked = _KINDS.get(timeline.axis.options.frequency or "")
    kept = asked if asked in present else present[0]
    for kind in present:
        adjective, noun = _FREQUENCIES[kind]
        if counts[kind] == 1 and len(frequencies) > 24:
            timeline.refuse(frequencies == kind, f"is the only {noun} among the dates")
        if kind != kept:
            option = Option("frequency", adjective)
            timeline.dropped.append(Message(f"the {adjective} figures, which ", option, " reads"))
    timeline.keep(frequencies == kept)
    return kept


def _periods(timeline: Timeline, days: Days, kind: int, year_frequency: str) -> pd.PeriodIndex:
    if kind == kinds.DAY:
        periods = periods_of(days)
        _refuse_scattered(timeline, periods)
        return periods
    months = days.astype("datetime64[M]").astype(np.int64)
    unit = {kinds.QUARTER: "Q", kinds.YEAR: year_frequency}.get(kind, "M")
    if kind == kinds.MONTH and timeline.axis.options.frequency != "monthly":
        # A quarter or a year may be named by one of its months.
        unit = {3: "Q", 12: "Y"}.get(np.gcd.reduce(np.diff(months)), "M")
    return periods_at(months, "M").asfreq(unit)


def _refuse_scattered(timeline: Timeline, periods: pd.PeriodIndex) -> None:
    """Daily data that fill few of their days are other dates, misread."""
    days = ascending(periods.asi8)
    if periods.freqstr != "D" or len(days) <= 8 or timeline.axis.options.frequency:
        return
    steps = np.diff(days)
    slots = np.ptp(days) / np.gcd.reduce(steps) + 1
    if len(days) >= slots / 5 or (steps > 7).sum() <= len(days) / 25:
        return
    raise InputError(
        f"the dates from {timeline.place()} on, read as {periods.min()} to {periods.max()}, are "
        "not evenly spaced",
        hint=_hint_for_scatter(timeline, periods),
    )


def _hint_for_scatter(timeline: Timeline, periods: pd.PeriodIndex) -> Message:
    axis = timeline.axis
    short = re.fullmatch(r"\d\d([-/.])\d\d\1\d\d", axis.sheet.cells[axis.top, axis.columns[0]])
    if axis.options.dayfirst is not None and timeline.dates["kind"][0] == kinds.EITHER:
        return Message("if they go the other way, ", offer({"dayfirst": not axis.options.dayfirst}))
    if short and not axis.options.date_format:
        year_first = short[1].join(["%y", "%m", "%d"])
        return Message("if the year comes first, ", offer({"date_format": year_first}))
    if periods.asfreq("M").nunique() == periods.nunique():
        return Message("if each stands for its month, ", offer({"frequency": "monthly"}))
    return Message("a moving average needs equal steps, so download the series by week or by month")


def _at_frequency(periods: pd.PeriodIndex, asked: str) -> pd.PeriodIndex:
    """Take each date as standing for a longer period, if no two then fall in one."""
    unit = {"quarterly": "Q", "annual": "Y"}.get(asked, "M")
    if periods.freqstr[0] == unit and asked != "half-yearly":
        return periods
    coarse = periods.asfreq(unit)
    finer = coarse[0].end_time < periods[0].end_time or coarse[0].start_time > periods[0].start_time
    not_halves = asked == "half-yearly" and np.gcd.reduce(np.diff(coarse.asi8)) % 6
    if finer or not_halves or coarse.nunique() < periods.nunique():
        raise InputError(
            Option("frequency", asked),
            " is not in the file, and is not computed",
            hint="leave it out",
        )
    return coarse


def refuse_long_span(timeline: Timeline, periods: pd.PeriodIndex) -> None:
    ordinals = periods.asi8
    if np.ptp(ordinals) < _MAX_PERIODS:
        return
    far = np.abs(ordinals - np.median(ordinals)) >= _MAX_PERIODS // 2
    timeline.refuse(far, f"makes the dates span more than {_MAX_PERIODS:,} periods, the limit")


def regular_index(periods: pd.PeriodIndex) -> pd.PeriodIndex:
    """Return every period from the first to the last. Data with no weekends get none."""
    ordinals = ascending(periods.asi8)
    full = np.arange(ordinals[0], ordinals[-1] + 1)
    step = np.gcd.reduce(np.diff(ordinals))
    if step > 1 and (len(ordinals) > 3 or step == 6):  # half-years, fortnights
        full = full[::step]
    elif periods.freqstr == "D" and len(full) > 7 and np.is_busday(ordinals.view("M8[D]")).all():
        full = full[np.is_busday(full.view("M8[D]"))]
    return periods_at(full, periods.freq).rename("date")


def _add_centuries(timeline: Timeline) -> None:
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


def _days_of(timeline: Timeline) -> Days:
    """Return the day of each date, or the first day of its month, quarter or year."""
    dates, dayfirst = timeline.dates, timeline.axis.options.dayfirst
    either = np.isin(dates["kind"], (kinds.EITHER, kinds.DOTTED))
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
    swapped = np.isin(kind, (kinds.EITHER, kinds.DOTTED)) & dayfirst
    month = np.where(swapped, dates["day"], dates["part"]).astype(np.int64)
    day = np.where(swapped, dates["part"], dates["day"]).astype(np.int64)
    for coarse, per_year in PER_YEAR.items():
        month = np.where(kind == coarse, (month - 1) * (12 // per_year) + 1, month)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)

    serial, weekly = kind == kinds.SERIAL, kind == kinds.WEEK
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
    decisive = dates[np.maximum(dates["part"], dates["day"]) > 12]
    if len(decisive):
        return bool(decisive["part"][0] > 12)
    if dates["kind"][0] == kinds.DOTTED or (dates["part"] == dates["day"]).all():
        return True
    # No number is above 12. Take the order that leaves far fewer dates absent.
    month_first, day_first = (_coverage(timeline, dayfirst) for dayfirst in (False, True))
    if max(month_first, day_first) > 2 * min(month_first, day_first):
        return day_first > month_first
    entry = int(np.argmax(either & (timeline.dates["part"] != timeline.dates["day"])))
    raise InputError(
        f"{timeline.place(entry)} may have the day or the month first, and no other date settles "
        "it",
        hint=offer_one_of("dayfirst", [True, False]),
    )


def _coverage(timeline: Timeline, dayfirst: bool) -> float:
    """Return the share of the periods from the first to the last that have a date."""
    days = _days(timeline.dates, dayfirst, timeline.axis.sheet.day_zero)[0]
    ordinals = np.unique(periods_of(days).asi8)
    step = max(np.gcd.reduce(np.diff(ordinals)), 1)
    return float(len(ordinals) / (1 + np.ptp(ordinals) / step))
