"""Say what was understood and what was left out, and warn if that looks like data."""

import re
from textwrap import shorten

import numpy as np

from mafilters._checks import Floats, Integers
from mafilters._messages import Message, SeriesName
from mafilters.office.files.cell_values import ways_to_read
from mafilters.office.files.date_parser import plain
from mafilters.office.files.irregularities import rows_of_numbers
from mafilters.office.files.layout import FLAG_HEADING, Layout, is_about_time, varies
from mafilters.office.files.number_parser import distinct_sample
from mafilters.office.files.read_options import Options, give
from mafilters.office.files.series_names import combined, headings_in, read_labels
from mafilters.office.files.time_axis import TIME_HEADING, Axis

SHOWN = 6  # ranges, in a long list of them

_DIGIT = re.compile(r"\d")
_CODES_FOR_NO_VALUE = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)
_SEVERAL = 3  # lines of numbers are more than a heading or a footer


def described(layout: Layout, dates: str, series: int) -> str:
    """Say where things are, in the words that the options take."""
    axis, sheet = layout.axis, layout.axis.sheet
    first = axis.options.dates.first_date
    where = f"counted from {first}" if first else f"in {axis.span()}"
    names = sheet.span(rows=layout.name_rows, columns=layout.name_columns, most=SHOWN)
    body = range(axis.rows[0], axis.rows[-1] + 1)
    values = sheet.span(rows=body, columns=layout.value_columns, most=SHOWN)
    parts = [
        f"Dates are {where} ({dates})",
        f"names are in {names}" if names else "there are no names",
        f"values are in {values} ({series} series)",
    ]
    return "; ".join(parts) + "."


def left_out(layout: Layout) -> list[str]:
    """List the rows and the columns that were not used, with the headings of the columns."""
    axis, sheet = layout.axis, layout.axis.sheet
    unused = np.ones(len(sheet.rows), dtype=bool)
    unused[axis.rows] = unused[layout.name_rows] = False
    if axis.season_row is not None:
        unused[axis.season_row] = False
    rows = np.flatnonzero(unused & sheet.filled.any(axis=1))
    parts = [sheet.span(rows=rows, most=SHOWN)] if len(rows) else []
    columns = unused_columns(layout)
    if columns:
        names = [
            f"`{shorten(name, 40, placeholder='...')}`"
            for name in headings_of(layout, columns)
            if name
        ]
        if len(names) > SHOWN:
            names[SHOWN:] = ["..."]
        listed = f" ({', '.join(names)})" if names else ""
        parts.append(sheet.span(columns=columns, most=SHOWN) + listed)
    return parts


def unused_columns(layout: Layout) -> list[int]:
    axis = layout.axis
    unused = np.ones(len(axis.sheet.columns), dtype=bool)
    unused[[*axis.columns, *layout.name_columns, *layout.value_columns]] = False
    return list(np.flatnonzero(unused & axis.sheet.filled.any(axis=0)).tolist())


def headings_of(layout: Layout, columns: list[int]) -> list[str]:
    rows = layout.name_rows if layout.axis.season_row is None else [layout.axis.season_row]
    return headings_in(layout.axis, rows[0], columns, layout.shift) if rows else [""] * len(columns)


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
    if TIME_HEADING.fullmatch(heading) or FLAG_HEADING.fullmatch(heading):
        return None
    cells = layout.axis.body(column)
    sample = distinct_sample(cells)
    unread = [cell for cell in sample if _DIGIT.search(cell) and not cell.isdecimal()]
    if len(unread) < 2 or len(unread) <= len(sample) / 2 or is_about_time(cells):
        return None
    return unread[0]
