"""Say what was understood, and what was left out."""

from textwrap import shorten

import numpy as np

from mafilters.office.files.layout import headings
from mafilters.office.files.layout.roles import Layout

SHOWN = 6  # ranges, in a long list of them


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
    return (
        headings.line(layout.axis, rows[0], columns, layout.shift) if rows else [""] * len(columns)
    )
