"""Say what was understood and what was left out, and warn if that looks like data."""

import re
from collections.abc import Iterator
from textwrap import shorten

import numpy as np
import pandas as pd

from mafilters._checks import Integers
from mafilters._messages import Message, Name, Part, SeriesName
from mafilters.office.files.cell_values import options_for_marks
from mafilters.office.files.date_parser import plain
from mafilters.office.files.irregularities import rows_of_numbers
from mafilters.office.files.layout import FLAG_HEADING, Layout, is_about_time
from mafilters.office.files.number_parser import distinct_sample
from mafilters.office.files.read_options import Options, offer
from mafilters.office.files.series_names import group_rows, headings_in, read_labels, varies
from mafilters.office.files.sheet import Cells
from mafilters.office.files.time_axis import TIME_HEADING, Axis
from mafilters.office.files.timeline import Timeline

_SHOWN = 6  # ranges, in a long list of them
BY_MONTHS_APART = {1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "annual"}
_DIGIT = re.compile(r"\d")
_CODES_FOR_NO_VALUE = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)
_SEVERAL = 3  # this many lines of numbers are more than a heading or a footer


def account_of(
    layout: Layout, timeline: Timeline, table: pd.DataFrame, notes: list[str]
) -> Message:
    """Say where things are, how dates and numbers were taken, and what was left out."""
    sheet = layout.axis.sheet
    sentences: list[Part] = [Message("Sheet ", Name(sheet.name), ":")] if sheet.name else []
    sentences.append(_where_things_are(layout, table))
    if taken := "; ".join(timeline.notes + notes):
        sentences.append(f"{taken[0].upper()}{taken[1:]}.")
    if left_out := _left_out(layout) + timeline.dropped:
        sentences.append(Message("Left out: ", Message.join("; ", left_out), "."))
    return Message.join(" ", sentences)


def warnings_about(layout: Layout, table: pd.DataFrame) -> list[Message]:
    options = layout.axis.options
    about_columns = _about_columns(layout) if options.series is None else ()
    return [*_about_rows(layout), *about_codes(table, options), *about_columns]


def _where_things_are(layout: Layout, table: pd.DataFrame) -> str:
    """Use the words that the options take, so that the user can correct them."""
    axis, sheet = layout.axis, layout.axis.sheet
    first = axis.options.dates.first_date
    where = f"counted from {first}" if first else f"in {axis.span()}"
    names = sheet.span(rows=layout.name_rows, columns=layout.name_columns, most=_SHOWN)
    body = range(axis.rows[0], axis.rows[-1] + 1)
    values = sheet.span(rows=body, columns=layout.value_columns, most=_SHOWN)
    parts = [
        f"Dates are {where} ({frequency_and_span(pd.PeriodIndex(table.index))})",
        f"names are in {names}" if names else "there are no names",
        f"values are in {values} ({table.shape[1]} series)",
    ]
    return "; ".join(parts) + "."


def frequency_and_span(index: pd.PeriodIndex) -> str:
    """Say, for example, "monthly, 2010-01 to 2020-12"."""
    return f"{frequency_of(index)}, {index[0]} to {index[-1]}"


def frequency_of(index: pd.PeriodIndex) -> str:
    step = int(np.gcd.reduce(np.diff(index.asi8))) or 1
    unit = index.freqstr[0]
    months = {"M": 1, "Q": 3, "Y": 12}.get(unit, 0) * step
    noun = {"D": "days", "W": "weeks", "M": "months", "Q": "quarters", "Y": "years"}[unit]
    by_days = {"D": "daily", "W": "weekly"}.get(unit) if step == 1 else None
    return BY_MONTHS_APART.get(months) or by_days or f"every {step} {noun}"


def _left_out(layout: Layout) -> list[Part]:
    """List the rows and the columns that were not used, with the headings of the columns."""
    axis, sheet = layout.axis, layout.axis.sheet
    unused = np.ones(len(sheet.rows), dtype=bool)
    unused[axis.rows] = unused[layout.name_rows] = False
    if axis.season_row is not None:
        unused[axis.season_row] = False
    rows = np.flatnonzero(unused & sheet.filled.any(axis=1))
    parts: list[Part] = [sheet.span(rows=rows, most=_SHOWN)] if len(rows) else []
    columns = _unused_columns(layout)
    if columns:
        headings = filter(None, _headings_of(layout, columns))
        names: list[Part] = [Name(shorten(name, 40, placeholder="...")) for name in headings]
        if len(names) > _SHOWN:
            names[_SHOWN:] = ["..."]
        listed = Message(" (", Message.join(", ", names), ")") if names else ""
        parts.append(Message(sheet.span(columns=columns, most=_SHOWN), listed))
    return parts


def _unused_columns(layout: Layout) -> list[int]:
    axis = layout.axis
    unused = np.ones(len(axis.sheet.columns), dtype=bool)
    unused[[*axis.columns, *layout.name_columns, *layout.value_columns]] = False
    return list(np.flatnonzero(unused & axis.sheet.filled.any(axis=0)).tolist())


def _headings_of(layout: Layout, columns: list[int]) -> list[str]:
    rows = layout.name_rows if layout.axis.season_row is None else [layout.axis.season_row]
    return headings_in(layout.axis, rows[0], columns, layout.shift) if rows else [""] * len(columns)


def _about_rows(layout: Layout) -> Iterator[Message]:
    axis, sheet = layout.axis, layout.axis.sheet
    undated = np.setdiff1d(rows_of_numbers(axis, layout.value_columns), layout.name_rows)
    if lost := _lost_rows(axis, undated):
        where = sheet.span(rows=lost, most=_SHOWN)
        hint = axis.offer_skip("if that is right, ", rows=lost)
        yield Message(
            f"there are numbers with no date in {where}, and they are left out", hint=hint
        )
    if axis.options.dates.first_date:
        empty = axis.rows[(sheet.block(axis.rows, layout.value_columns) == "").all(axis=1)]
        if len(empty):
            where = sheet.span(rows=empty, most=_SHOWN)
            hint = axis.offer_skip("if they are headings, ", rows=empty)
            yield Message(f"there are no values in {where}, but each counts as a period", hint=hint)
    unnamed = not (layout.name_rows or axis.seasons or axis.options.names)
    if unnamed and sheet.delimiter == " " and axis.top and len(layout.value_columns) > 1:
        yield Message(
            "no line has one heading for each column, so the series are left unnamed",
            hint=("if that is right, ", offer({"names": "none"})),
        )


def _lost_rows(axis: Axis, undated: Integers) -> list[int]:
    """Of the undated rows of numbers, return those that are unlikely to be headings or footers."""
    sheet, last = axis.sheet, axis.rows[-1]
    above = [row for row in undated if row < axis.top and _DIGIT.search(axis.date_text(row))]
    below = undated[undated > last].tolist()
    adjoining = bool(below) and sheet.rows[below[0]] == sheet.rows[last] + 1
    lost = above if len(above) >= _SEVERAL else []
    if adjoining or len(below) >= _SEVERAL:
        lost += below
    return lost


def about_codes(table: pd.DataFrame, options: Options) -> Iterator[Message]:
    """Warn of a value such as -99 in a series that otherwise stays far from it."""
    values = table.to_numpy()
    lowest = np.fmin.reduce(values, axis=0)
    suspects: dict[float, str] = {}
    for at in np.flatnonzero(np.isin(lowest, _CODES_FOR_NO_VALUE)).tolist():
        others = values[values[:, at] > lowest[at], at]
        if len(others) and others.min() > lowest[at] / 2:
            suspects.setdefault(lowest[at], table.columns[at])
    for code, name in suspects.items():
        hint = "if it means no value, ", offer({"missing": [*options.missing, f"{code:g}"]})
        yield Message(SeriesName(name), f" holds {code:g}, far from its other values", hint=hint)


def _about_columns(layout: Layout) -> Iterator[Message]:
    """Warn of each column that looks like a series, but could not be read as numbers."""
    axis, sheet = layout.axis, layout.axis.sheet
    if axis.seasons or axis.has_stated_columns:
        return
    skipped = axis.options.skip.on(sheet).columns
    columns = [column for column in _unused_columns(layout) if not skipped[column]]
    if not columns:
        return
    groups = group_rows(axis, read_labels(axis, layout.name_columns))
    for column, heading in zip(columns, _headings_of(layout, columns), strict=True):
        example = _unread_number(axis.body(column), plain(heading))
        if example and varies(axis, column, groups):
            name = Message(" (", Name(heading), ")") if heading else ""
            ways = options_for_marks(axis.body(column), axis.options)
            yield Message(
                sheet.span(columns=[column]),
                name,
                f" is left out, since cells such as {example!r:.40} are not numbers",
                hint=axis.offer_skip("correct them, or ", *ways, columns=[column]),
            )


def _unread_number(cells: Cells, heading: str) -> str | None:
    """Return a cell that shows the column to hold numbers in a form that is not known."""
    if TIME_HEADING.fullmatch(heading) or FLAG_HEADING.fullmatch(heading):
        return None
    sample = distinct_sample(cells)
    unread = [cell for cell in sample if _DIGIT.search(cell) and not cell.isdecimal()]
    if len(unread) < 2 or len(unread) <= len(sample) / 2 or is_about_time(cells):
        return None
    return unread[0]
