"""Fiscal years: notice them, and move their dates onto the calendar."""

import calendar

import numpy as np
import pandas as pd

from mafilters._checks import Integers
from mafilters._messages import InputError, Message, Option
from mafilters.office.files.date_parser import (
    DAY,
    HALF,
    MONTH,
    PER_YEAR,
    QUARTER,
    SPAN,
    YEAR,
    names_a_month,
)
from mafilters.office.files.read_options import offer, offer_one_of
from mafilters.office.files.time_axis import is_fiscal
from mafilters.office.files.timeline import Timeline

# Years that start from July on are named after their end, as in the US and Australia. For those
# that start earlier there is no one custom: April 2021 opens 2021 in Japan, and 2022 in India.
_NAMED_BY_END_FROM = 7
_MONTH_CODES = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]


def resolve_fiscal_years(timeline: Timeline) -> str:
    """Correct the dates in place. Return the pandas frequency that whole years should get."""
    axis, dates = timeline.axis, timeline.dates
    start = axis.options.fiscal_start
    annual = dates["kind"][0] in (YEAR, SPAN)
    if start is None:
        if not annual:
            _refuse_if_fiscal(timeline)
        elif axis.year_spans:
            timeline.notes.append("each fiscal year is dated by the year in which it starts")
    if start is None or start == 1:
        dates["kind"][dates["kind"] == SPAN] = YEAR
        return "Y"

    first_years = dates["year"] - _named_by_its_end(timeline, start)
    example = str(dates["year"][0])
    if axis.year_spans:
        example += f"-{(first_years[0] + 1) % 100:02}"
    timeline.notes.append(f"the fiscal year {example} starts in {first_years[0]}-{start:02}")
    offsets = 0 if annual else _months_into_the_year(timeline, start)
    years, months = np.divmod(12 * first_years + start - 1 + offsets, 12)
    dates["year"], dates["part"] = years, months + 1
    dates["kind"][dates["kind"] != DAY] = MONTH
    return f"Y-{_MONTH_CODES[start - 2]}"


def _refuse_if_fiscal(timeline: Timeline) -> None:
    kind = timeline.dates["kind"][0]
    if kind not in PER_YEAR and not (kind == DAY and timeline.axis.is_split):
        return
    new_year = _new_year_within_each_year(timeline)
    if new_year is None and not is_fiscal(timeline.axis):
        return
    if new_year is None:
        start = 10
        problem = (
            f"the years from {timeline.place()} on are fiscal years, so say in which month they "
            "start (1 for calendar years); suppose that it is October"
        )
    else:
        entry, start = new_year
        problem = (
            f"{timeline.place(entry)} starts another calendar year, but stays under "
            f"{timeline.dates['year'][entry]}, so these are not calendar years; they seem to "
            f"start in {calendar.month_name[start]}"
        )
    raise InputError(problem, hint=_offer_start(timeline, start))


def _offer_start(timeline: Timeline, start: int) -> Message:
    if timeline.axis.year_spans:
        return offer({"fiscal_start": start})
    offers = ({"fiscal_start": start, "fiscal_label": label} for label in ("end", "start"))
    year = timeline.dates["year"][0]
    return Message(
        f"to say whether the year called {year} ends or starts in {year}, ", offer(*offers)
    )


def _new_year_within_each_year(timeline: Timeline) -> tuple[int, int] | None:
    """If December leads on to January within each year, return where, and the first month."""
    dates = timeline.dates
    if dates["kind"][0] not in (MONTH, QUARTER):
        return None
    per_year = PER_YEAR[dates["kind"][0]]
    entries = np.flatnonzero(~pd.Index(dates["year"] * 100 + dates["part"]).duplicated())
    entries = entries[np.argsort(dates["year"][entries], kind="stable")]
    years, parts = dates["year"][entries], dates["part"][entries]
    steps = np.diff(parts)[np.diff(years) == 0]
    if len(steps) < 2:
        return None
    for direction in (1, -1):  # the oldest date may come first, or last
        wraps = steps == direction * (1 - per_year)
        whole_years = np.intersect1d(years[parts == 1], years[parts == per_year])
        if wraps.sum() == len(whole_years) > 0 and (wraps | (steps == direction)).all():
            entry = entries[1:][np.diff(years) == 0][wraps][0]
            fullest = parts[years == np.bincount(years).argmax()][::direction]
            return int(entry), int(fullest[0] - 1) * 12 // per_year + 1
    return None


def _named_by_its_end(timeline: Timeline, start: int) -> bool:
    label = timeline.axis.options.fiscal_label
    if timeline.axis.year_spans:
        return False
    if label is None and start < _NAMED_BY_END_FROM:
        raise InputError(
            f"a year that starts in {calendar.month_name[start]} is named after its start in some "
            "countries, and after its end in others",
            hint=_offer_start(timeline, start),
        )
    return label != "start"


def _months_into_the_year(timeline: Timeline, start: int) -> Integers:
    dates = timeline.dates
    kind, parts = dates["kind"][0], dates["part"].astype(np.intp)
    if kind in (QUARTER, HALF):
        return (parts - 1) * 12 // PER_YEAR[kind]
    if kind != MONTH and not (kind == DAY and timeline.axis.is_split):
        raise InputError(
            Option("fiscal_start", start),
            f" is for years, quarters and months, but the dates from "
            f"{timeline.place()} on are days",
            hint="leave it out",
        )
    return parts - 1 if _months_are_counted_from_the_start(timeline) else (parts - start) % 12


def _months_are_counted_from_the_start(timeline: Timeline) -> bool:
    axis = timeline.axis
    if axis.options.fiscal_numbers is not None:
        return axis.options.fiscal_numbers
    if axis.options.dates.periods:
        return True
    if axis.season_row is None:
        written = axis.sheet.cells[axis.top, list(axis.columns)]
    else:
        written = axis.sheet.cells[axis.season_row]
    if any(map(names_a_month, written)) or _new_year_within_each_year(timeline):
        return False
    raise InputError(
        f"from {timeline.place()} on, month 1 may be the first of the fiscal year, or January",
        hint=offer_one_of("fiscal_numbers", [True, False]),
    )
