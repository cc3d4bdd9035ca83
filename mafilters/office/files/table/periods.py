"""Settle what a column of dates leaves open, and put the dates on a regular index."""

import re

import numpy as np
import pandas as pd

from mafilters._messages import InputError, Message, Option
from mafilters.inputs.calendar import periods_at
from mafilters.inputs.spacing import ascending, periods_of
from mafilters.office.files import dates as kinds
from mafilters.office.files.dates import DAY, DECIMAL, HALF, MONTH, NUMBERED, QUARTER, SPAN, YEAR
from mafilters.office.files.options import give
from mafilters.office.files.table.days import Days, add_centuries, days_of
from mafilters.office.files.table.fiscal import settle_fiscal_years
from mafilters.office.files.table.timeline import Timeline

MAX_PERIODS = 200_000
# Each frequency, finest first, with the noun for one of its dates.
_FREQUENCIES = {
    DAY: ("daily", "day"),
    MONTH: ("monthly", "month"),
    QUARTER: ("quarterly", "quarter"),
    HALF: ("half-yearly", "half-year"),
    YEAR: ("annual", "year"),
}
_KINDS = {adjective: kind for kind, (adjective, _) in _FREQUENCIES.items()}
_BY_MONTHS_APART = {1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "annual"}


def settle(timeline: Timeline) -> pd.PeriodIndex:
    """Keep the entries of one frequency, and return the period of each."""
    _settle_look_alikes(timeline)
    add_centuries(timeline)
    _settle_decimals(timeline)
    _settle_numbered(timeline)
    kind = _keep_one_frequency(timeline)
    year = settle_fiscal_years(timeline)
    periods = _periods(timeline, days_of(timeline), kind, year)
    asked = timeline.axis.options.frequency
    return periods if asked is None else _at_frequency(periods, asked)


def _settle_look_alikes(timeline: Timeline) -> None:
    """Some other dates are written just as months are."""
    dates, axis, asked = timeline.dates, timeline.axis, timeline.axis.options.frequency
    if (dates["kind"] != MONTH).any() or np.ptp(dates["year"]) == 0 or asked == "monthly":
        return
    if len(axis.columns) != 1 or axis.seasons or axis.options.dates.first_date:
        return
    doubt = f"the dates from {timeline.place()} on may be"
    in_digits = not kinds.names_a_month(axis.sheet.cells[axis.top, axis.columns[0]])
    if in_digits and kinds.looks_like_spans(dates):
        if asked != "annual" and axis.options.fiscal_start is None:
            raise InputError(f"{doubt} fiscal years or months", hint=_either("annual", "monthly"))
        dates["kind"], dates["part"] = SPAN, 1
    elif in_digits and set(dates["part"].tolist()) == {1, 2, 3, 4}:
        if asked != "quarterly":
            raise InputError(f"{doubt} quarters or months", hint=_either("quarterly", "monthly"))
        dates["kind"] = QUARTER
    elif asked is None and _could_be_days(dates):
        offer = _either("annual" if np.ptp(dates["part"]) == 0 else "monthly")
        raise InputError(
            f"{doubt} days or years", hint=("write them in full, or if they are years ", offer)
        )


def _could_be_days(dates: kinds.Dates) -> bool:
    """In 10-Mar, 11-Mar, 12-Mar, it is the short number that moves, and not the month."""
    year_moves, month_moves = (np.count_nonzero(np.diff(dates[name])) for name in ("year", "part"))
    return bool(dates["year"].max() < 32 and year_moves > month_moves)


def _either(*frequencies: str) -> Message:
    return give(*({"frequency": frequency} for frequency in frequencies))


def _settle_decimals(timeline: Timeline) -> None:
    dates = timeline.dates
    if not (dates["kind"] == DECIMAL).any():
        return
    if periods := kinds.decimal_periods(dates["fraction"]):
        dates["kind"], dates["part"] = periods
        return
    counted = f"{timeline.axis.span()}, from {dates['year'][0]}-01"
    raise InputError(
        f"the decimal dates from {timeline.place()} on are neither months nor quarters",
        hint=("if they go one period at a time, name the first, as in ", Option("dates", counted)),
    )


def _settle_numbered(timeline: Timeline) -> None:
    dates, asked = timeline.dates, timeline.axis.options.frequency
    numbered = dates["kind"] == NUMBERED
    if not numbered.any():
        return
    highest, years = dates["part"][numbered].max(), len(np.unique(dates["year"][numbered]))
    fitting = [kind for kind in (MONTH, QUARTER, HALF) if highest <= kinds.PER_YEAR[kind]]
    if len(fitting) == 1 or (dates["kind"] == MONTH).any():
        kind = MONTH
    elif _KINDS.get(asked or "") in fitting:
        kind = _KINDS[asked or ""]
    elif highest == 4 and years > 1:
        kind = QUARTER
    elif highest == 2 and years > 2:
        kind = HALF
    else:
        offers = _either(*(_FREQUENCIES[kind][0] for kind in fitting))
        raise InputError(
            f"the periods from {timeline.place()} on never pass {highest}, so they may be months "
            "or quarters",
            hint=offers,
        )
    dates["kind"][numbered] = kind


def _keep_one_frequency(timeline: Timeline) -> int:
    """Keep the frequency that was asked for, or else the finest. Return its kind."""
    written = timeline.dates["kind"]
    frequencies = np.where(written == SPAN, YEAR, written)
    frequencies[~np.isin(frequencies, list(_FREQUENCIES))] = DAY
    if (frequencies == MONTH).any():  # a spreadsheet may have turned some months into days
        frequencies[frequencies == DAY] = MONTH
    counts = np.bincount(frequencies, minlength=YEAR + 1)
    present = [kind for kind in _FREQUENCIES if counts[kind]]
    asked = _KINDS.get(timeline.axis.options.frequency or "")
    kept = asked if asked in present else present[0]
    for kind in present:
        adjective, noun = _FREQUENCIES[kind]
        if counts[kind] == 1 and len(frequencies) > 24:
            timeline.refuse(frequencies == kind, f"is the only {noun} among the dates")
        if kind != kept:
            timeline.dropped.append(
                Message(
                    f"the {adjective} figures, which ", Option("frequency", adjective), " reads"
                )
            )
    timeline.keep(frequencies == kept)
    return kept


def _periods(timeline: Timeline, days: Days, kind: int, year: str) -> pd.PeriodIndex:
    if kind == DAY:
        periods = periods_of(days)
        _refuse_scattered(timeline, periods)
        return periods
    months = days.astype("datetime64[M]").astype(np.int64)
    unit = {QUARTER: "Q", YEAR: year}.get(kind, "M")
    if kind == MONTH and timeline.axis.options.frequency != "monthly":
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
        return Message("if they go the other way, ", give({"dayfirst": not axis.options.dayfirst}))
    if short and not axis.options.date_format:
        year_first = short[1].join(["%y", "%m", "%d"])
        return Message("if the year comes first, ", give({"date_format": year_first}))
    if periods.asfreq("M").nunique() == periods.nunique():
        return Message("if each stands for its month, ", _either("monthly"))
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
    if np.ptp(ordinals) < MAX_PERIODS:
        return
    far = np.abs(ordinals - np.median(ordinals)) >= MAX_PERIODS // 2
    timeline.refuse(far, f"makes the dates span more than {MAX_PERIODS:,} periods, the limit")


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


def describe(index: pd.PeriodIndex) -> str:
    """Say, for example, "monthly, 2010-01 to 2020-12"."""
    step = int(np.gcd.reduce(np.diff(index.asi8))) or 1
    unit = index.freqstr[0]
    months = {"M": 1, "Q": 3, "Y": 12}.get(unit, 0) * step
    noun = {"D": "days", "W": "weeks", "M": "months", "Q": "quarters", "Y": "years"}[unit]
    by_days = {"D": "daily", "W": "weekly"}.get(unit) if step == 1 else None
    frequency = _BY_MONTHS_APART.get(months) or by_days or f"every {step} {noun}"
    return f"{frequency}, {index[0]} to {index[-1]}"
