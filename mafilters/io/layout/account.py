"""Tell the user what was understood, and what was left out."""

import re

import numpy as np

from mafilters.io.dates import plain
from mafilters.io.layout import headings, words
from mafilters.io.layout.columns import distinct_sample, is_about_time
from mafilters.io.layout.irregularities import rows_of_numbers
from mafilters.io.layout.labels import combined, read_labels
from mafilters.io.layout.roles import Layout, varies

_SHOWN = 6  # ranges, in a long list of them
_DIGIT = re.compile(r"\d")


def described(layout: Layout, dates: str, series: int) -> str:
    """Say where things are, in the words that the options take."""
    axis, sheet = layout.axis, layout.axis.sheet
    first = axis.options.dates.first_date
    where = f"counted from {first}" if first else f"in {axis.span()}"
    names = sheet.span(rows=layout.name_rows, columns=layout.name_columns, most=_SHOWN)
    body = range(axis.rows[0], axis.rows[-1] + 1)
    values = sheet.span(rows=body, columns=layout.value_columns, most=_SHOWN)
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
    parts = [sheet.span(rows=rows, most=_SHOWN)] if len(rows) else []
    columns = _unused_columns(layout)
    if columns:
        names = [f"`{name}`" for name in _headings(layout, columns) if name]
        if len(names) > _SHOWN:
            names[_SHOWN:] = ["..."]
        listed = f" ({', '.join(names)})" if names else ""
        parts.append(sheet.span(columns=columns, most=_SHOWN) + listed)
    return parts


def _unused_columns(layout: Layout) -> list[int]:
    axis = layout.axis
    unused = np.ones(len(axis.sheet.columns), dtype=bool)
    unused[[*axis.columns, *layout.name_columns, *layout.value_columns]] = False
    columns = np.flatnonzero(unused)
    return list(columns[axis.sheet.filled[np.ix_(axis.rows, columns)].any(axis=0)].tolist())


def _headings(layout: Layout, columns: list[int]) -> list[str]:
    rows = layout.name_rows if layout.axis.season_row is None else [layout.axis.season_row]
    return (
        headings.line(layout.axis, rows[0], columns, layout.shift) if rows else [""] * len(columns)
    )


def lost_rows(layout: Layout) -> list[str]:
    """Warn of numbers under the table. One line set apart from it is a footer."""
    axis, sheet = layout.axis, layout.axis.sheet
    rows = rows_of_numbers(axis, layout.value_columns)
    below = rows[rows > axis.rows[-1]]
    if not len(below):
        return []
    if len(below) < 3 and sheet.rows[below[0]] > sheet.rows[axis.rows[-1]] + 1:
        return []
    return [
        f"there are numbers with no date in {sheet.span(rows=below, most=_SHOWN)}, and they are "
        f"left out; if that is right, {axis.give(axis.skipping(rows=below))}"
    ]


def lost_columns(layout: Layout) -> list[str]:
    """Warn of each column that looks like a series, but could not be read as numbers."""
    axis, sheet = layout.axis, layout.axis.sheet
    if axis.seasons or axis.options.values.on(sheet)[1].any():
        return []
    skipped = axis.options.skip.on(sheet)[1]
    columns = [column for column in _unused_columns(layout) if not skipped[column]]
    if not columns:
        return []
    groups = combined(axis, read_labels(axis, layout.name_columns).values())
    warnings = []
    for column, heading in zip(columns, _headings(layout, columns), strict=True):
        example = _unread_number(layout, column, plain(heading))
        if example and varies(axis, column, groups):
            name = f" (`{heading}`)" if heading else ""
            warnings.append(
                f"{sheet.span(columns=[column])}{name} is left out, since cells such as "
                f"{example!r:.40} are not numbers; correct them, "
                f"or {axis.give(axis.skipping(columns=[column]))}"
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
