"""Given the time axis, settle the rest of the layout: which cells are names, and which values."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mafilters._messages import InputError, Option
from mafilters.office.files.dates import plain
from mafilters.office.files.layout import columns as content
from mafilters.office.files.layout import headings, irregularities, words
from mafilters.office.files.layout.axis import Axis
from mafilters.office.files.layout.labels import (
    combined,
    count_pairs,
    naming_columns,
    read_labels,
    tell_apart,
)


@dataclass(frozen=True)
class Layout:
    """Where everything is, as positions in the sheet of the axis."""

    axis: Axis
    name_rows: list[int]  # headings
    name_columns: list[int]  # the labels of a long table
    value_columns: list[int]
    shift: int = 0  # 1 where the headings stand one cell to the left, as R writes them


@dataclass(frozen=True)
class _Columns:
    """The columns that hold no dates and are not skipped, with their headings in plain text."""

    numeric: list[int]
    others: list[int]
    heading: dict[int, str]


def find_layout(axis: Axis) -> Layout:
    """Infer whatever the user has not stated."""
    sheet, options = axis.sheet, axis.options
    stated_names = np.flatnonzero(options.names.on(sheet)[1]).tolist()
    stated_values = set(np.flatnonzero(options.values.on(sheet)[1]).tolist())
    unskipped = np.flatnonzero(~options.skip.on(sheet)[1]).tolist()
    free = [column for column in unskipped if column not in (*axis.columns, *stated_names)]
    if stated_values:
        numeric = [column for column in free if column in stated_values]
    else:
        free = [column for column in free if not content.are_time_codes(axis, column)]
        numeric = content.holding_numbers(axis, free)
    others = sorted(set(free) - set(numeric))
    irregularities.refuse_undated_rows(axis, numeric)

    if axis.seasons:
        layout = _grid(axis, numeric, others, stated_values or set(free))
    else:
        layout = _table(axis, numeric, others, stated_names)
    if not layout.value_columns:
        raise InputError(
            f"there are dates from {axis.place(axis.top)} on, but no numbers beside them",
            hint=(
                "if the dates are elsewhere, say where, as in ",
                Option("dates", "column 2"),
                " or ",
                Option("dates", "row 1"),
            ),
        )
    if stated_names or options.names.texts == ("none",):
        return replace(layout, name_columns=stated_names)
    return layout


def _grid(axis: Axis, numeric: list[int], others: list[int], allowed: set[int]) -> Layout:
    irregularities.refuse_odd_grid(axis, numeric)
    labels = [column for column in others if column not in axis.seasons]
    if not axis.repeats:
        labels = [column for column in labels if content.is_in_blocks(axis.body(column))]
    values = [column for column in axis.seasons if column in allowed]
    return Layout(axis, [], naming_columns(axis, labels), values)


def _table(axis: Axis, numeric: list[int], others: list[int], stated_names: list[int]) -> Layout:
    irregularities.refuse_short_rows(axis, numeric)
    name_rows, main, shift = _name_rows(axis, numeric, others)
    free = sorted(numeric + others)
    titles = [""] * len(free) if main is None else headings.line(axis, main, free, shift)
    heading = dict(zip(free, map(plain, titles), strict=True))
    irregularities.refuse_other_tables(axis, numeric, {at: heading[at] for at in others})

    stated_values = bool(axis.options.values.on(axis.sheet)[1].any())
    found = _Columns(numeric, others, heading)
    if not stated_values:
        found = _without_bookkeeping(axis, found)
    labels = stated_names or _label_columns(axis, found)
    values = [column for column in found.numeric if column not in labels]
    if not stated_names:
        labels = naming_columns(axis, labels)
    if not stated_values:
        values = _value_columns(axis, replace(found, numeric=values), labels)
    return Layout(axis, name_rows, labels, values, shift)


def _name_rows(
    axis: Axis, numeric: list[int], others: list[int]
) -> tuple[list[int], int | None, int]:
    """Return the rows that name the columns, the main one among them, and its shift."""
    stated = np.flatnonzero(axis.options.names.on(axis.sheet)[0]).tolist()
    rows = stated or headings.header_rows(axis) or headings.row_of_names_below(axis, numeric)
    main = headings.main_row(axis, rows, numeric)
    if main is None or axis.options.names.texts == ("none",):
        return [], None, 0
    if not any(headings.line(axis, main, numeric or others)) and not stated:
        return [], None, 0
    shift = irregularities.shift_of_headings(axis, rows, main, numeric)
    names = set(headings.line(axis, main, numeric, shift)) - {""}
    if stated or len(names) == len(numeric):
        return stated or [main], main, shift
    marked = [column for column in others if content.has_marks(axis.body(column))]
    return headings.naming_rows(axis, rows, main, sorted(numeric + marked)), main, shift


def _without_bookkeeping(axis: Axis, found: _Columns) -> _Columns:
    numeric, others = [], list(found.others)
    for column in found.numeric:
        heading = found.heading[column]
        if heading == "series" and column < min(axis.columns, default=0) < found.numeric[-1]:
            others.append(column)  # names such as 10 and 20, in a table that we wrote
        elif not content.is_bookkeeping(axis, column, heading):
            numeric.append(column)
    return _Columns(numeric, sorted(others), found.heading)


def _label_columns(axis: Axis, found: _Columns) -> list[int]:
    """Return the columns that may say which series a row belongs to."""
    heading = found.heading
    is_flag = {at: content.is_flag(axis.body(at), heading[at]) for at in found.others}
    flags = [at for at in found.others if is_flag[at]]
    texts = [at for at in found.others if not is_flag[at] or heading[at] == "series"]
    if not axis.repeats:
        # Series that do not overlap may still follow one another.
        first_number = min(found.numeric, default=0)
        ahead = [at for at in texts if at < first_number]
        blocks = [at for at in ahead if content.is_in_blocks(axis.body(at))]
        return [at for at in blocks if not content.is_about_time(axis.body(at))]

    codes = [at for at in found.numeric if words.CODE.fullmatch(heading[at])]
    named = [at for at in found.numeric if heading[at] in words.VALUE]
    spare = [at for at in found.numeric if at not in named] if named else []
    repeating = [at for at in texts if len(pd.unique(axis.body(at))) <= len(axis.rows) / 2]
    # Labels are brought in, the likeliest first, until no series has a date twice.
    for tried in (repeating + codes, texts + codes, texts + codes + flags, texts + spare):
        if tell_apart(axis, read_labels(axis, tried).values()):
            return sorted(set(tried))
    return texts


def _value_columns(axis: Axis, found: _Columns, labels: list[int]) -> list[int]:
    named = [at for at in found.numeric if found.heading[at] in words.VALUE]
    has_text = any(
        not content.is_flag(axis.body(at), found.heading[at]) for at in found.others if named
    )
    if not (labels or axis.repeats or has_text):
        empty = [at for at in found.others if content.is_empty_series(axis, at, found.heading[at])]
        return sorted(found.numeric + empty)
    if not named:
        return found.numeric
    # Beside a column called "value", a number that never changes within a series describes it.
    groups = combined(axis, read_labels(axis, labels).values())
    return [
        at
        for at in found.numeric
        if at in named or (varies(axis, at, groups) and not words.FLAG.fullmatch(found.heading[at]))
    ]


def varies(axis: Axis, column: int, groups: np.ndarray) -> bool:
    """Say whether a column changes within some group of rows."""
    return bool(count_pairs(groups, pd.factorize(axis.body(column))[0]) > groups.max() + 1)
