"""Warn where something that looks like data is left out, or may have been misread."""

import re

import numpy as np

from mafilters._checks import Floats, Integers
from mafilters._messages import Message, SeriesName
from mafilters.office.files.dates import plain
from mafilters.office.files.layout import words
from mafilters.office.files.layout.account import SHOWN, headings_of, unused_columns
from mafilters.office.files.layout.axis import Axis
from mafilters.office.files.layout.columns import distinct_sample, is_about_time
from mafilters.office.files.layout.irregularities import rows_of_numbers
from mafilters.office.files.layout.labels import combined, read_labels
from mafilters.office.files.layout.roles import Layout, varies
from mafilters.office.files.marks import ways_to_read
from mafilters.office.files.options import Options, give

_DIGIT = re.compile(r"\d")
_CODES_FOR_NO_VALUE = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)
_SEVERAL = 3  # lines of numbers are more than a heading or a footer


def about_rows(layout: Layout) -> list[Message]:
    axis, sheet, warnings = layout.axis, layout.axis.sheet, []
    lost = _lost_rows(
        axis, np.setdiff1d(rows_of_numbers(axis, layout.value_columns), layout.name_rows)
    )
    if len(lost):
        warnings.append(
            Message(
                f"there are numbers with no date in {sheet.span(rows=lost, most=SHOWN)}, and "
                "they are left out",
                hint=("if that is right, ", axis.give(axis.skipping(rows=lost))),
            )
        )
    if axis.options.dates.first_date:
        empty = axis.rows[(sheet.block(axis.rows, layout.value_columns) == "").all(axis=1)]
        if len(empty):
            warnings.append(
                Message(
                    f"there are no values in {sheet.span(rows=empty, most=SHOWN)}, but each counts "
                    "as a period",
                    hint=("if they are headings, ", axis.give(axis.skipping(rows=empty))),
                )
            )
    unnamed = not (layout.name_rows or axis.seasons or axis.options.names)
    if unnamed and sheet.delimiter == " " and axis.top and len(layout.value_columns) > 1:
        warnings.append(
            Message(
                "no line has one heading for each column, so the series are left unnamed",
                hint=("if that is right, ", give({"names": "none"})),
            )
        )
    return warnings


def _lost_rows(axis: Axis, undated: Integers) -> Integers:
    """Of the undated rows of numbers, return those that are unlikely to be headings or footers."""
    sheet, last = axis.sheet, axis.rows[-1]
    above = [row for row in undated if row < axis.top and _DIGIT.search(axis.label(row))]
    below = undated[undated > last].tolist()
    adjoining = bool(below) and sheet.rows[below[0]] == sheet.rows[last] + 1
    lost = above if len(above) >= _SEVERAL else []
    if adjoining or len(below) >= _SEVERAL:
        lost += below
    return np.array(lost, dtype=np.intp)


def about_codes(table: Floats, names: list[str], options: Options) -> list[Message]:
    """Warn of a value such as -99 in a series that otherwise stays far from it."""
    lowest = np.fmin.reduce(table, axis=0)
    suspects: dict[float, str] = {}
    for at in np.flatnonzero(np.isin(lowest, _CODES_FOR_NO_VALUE)):
        others = table[table[:, at] > lowest[at], at]
        if len(others) and others.min() > lowest[at] / 2:
            suspects.setdefault(lowest[at], names[at])
    return [
        Message(
            SeriesName(name),
            f" holds {code:g}, far from its other values",
            hint=("if it means no value, ", give({"missing": [*options.missing, f"{code:g}"]})),
        )
        for code, name in suspects.items()
    ]


def about_columns(layout: Layout) -> list[Message]:
    """Warn of each column that looks like a series, but could not be read as numbers."""
    axis, sheet = layout.axis, layout.axis.sheet
    if axis.seasons or axis.options.values.on(sheet)[1].any():
        return []
    skipped = axis.options.skip.on(sheet)[1]
    columns = [column for column in unused_columns(layout) if not skipped[column]]
    if not columns:
        return []
    groups = combined(axis, read_labels(axis, layout.name_columns).values())
    warnings = []
    for column, heading in zip(columns, headings_of(layout, columns), strict=True):
        example = _unread_number(layout, column, plain(heading))
        if example and varies(axis, column, groups):
            name = f" (`{heading}`)" if heading else ""
            ways = ways_to_read(axis.body(column), axis.options)
            warnings.append(
                Message(
                    f"{sheet.span(columns=[column])}{name} is left out, since cells such as "
                    f"{example!r:.40} are not numbers",
                    hint=("correct them, or ", axis.give(*ways, axis.skipping(columns=[column]))),
                )
            )
    return warnings


def _unread_number(layout: Layout, column: int, heading: str) -> str | None:
    """Return a cell that shows the column to hold numbers in a form that is not known."""
    if words.TIME.fullmatch(heading) or words.FLAG.fullmatch(heading):
        return None
    cells = layout.axis.body(column)
    sample = distinct_sample(cells)
    unread = [cell for cell in sample if _DIGIT.search(cell) and not cell.isdecimal()]
    if len(unread) < 2 or len(unread) <= len(sample) / 2 or is_about_time(cells):
        return None
    return unread[0]
