"""Given the time axis, find the rest of the layout: which cells are names, and which values."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mafilters._messages import InputError, Option
from mafilters.office.files.date_parser import plain, read_date, read_season
from mafilters.office.files.irregularities import (
    refuse_irregular_grid,
    refuse_other_tables,
    refuse_short_rows,
    refuse_undated_rows,
)
from mafilters.office.files.number_parser import (
    are_numbers,
    distinct_sample,
    is_missing_mark,
    read_number,
    read_numbers,
)
from mafilters.office.files.series_names import (
    CODE_HEADING,
    find_name_rows,
    group_rows,
    headings_in,
    labels_suffice,
    naming_columns,
    read_labels,
    varies,
)
from mafilters.office.files.sheet import Cells
from mafilters.office.files.time_axis import FISCAL_HEADING, TIME_HEADING, Axis

_VALUE_HEADINGS = {"value", "obs_value", "obs value", "obsvalue", "valeur", "wert", "valor"}
FLAG_HEADING = re.compile(
    r"(.*[ _])?(flags?|status|symbols?|q|terminated|(foot)?notes?|comments?)([ _].*)?"
    r"|codes|last update|provisional|redesigned"
)
_COUNTER_HEADINGS = {"", "index", "id", "no", "#", "unnamed: 0"}
_SAMPLED_ROWS = 8
_STATUS = re.compile(r"|[aeprb]|(final|def|prov|prel|revi|estim|normal)\w*\.?( value)?")
_FAULTY_NUMBER = re.compile(r"=.*|#[A-Z/0]+[!?]|[(<>~≈]\s*-?\d[\d.,]*\)?")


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
    stated_names = np.flatnonzero(options.names.on(sheet).columns).tolist()
    stated_values = set(np.flatnonzero(options.values.on(sheet).columns).tolist())
    unskipped = np.flatnonzero(~options.skip.on(sheet).columns).tolist()
    free = [column for column in unskipped if column not in (*axis.columns, *stated_names)]
    if stated_values:
        numeric = [column for column in free if column in stated_values]
    else:
        free = [column for column in free if not _are_time_codes(axis, column)]
        numeric = _numeric_columns(axis, free)
    others = sorted(set(free) - set(numeric))
    refuse_undated_rows(axis, numeric)

    if axis.seasons:
        layout = _grid_layout(axis, numeric, others, stated_values or set(free))
    else:
        layout = _table_layout(axis, numeric, others, stated_names)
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


def _grid_layout(axis: Axis, numeric: list[int], others: list[int], allowed: set[int]) -> Layout:
    refuse_irregular_grid(axis, numeric)
    labels = [column for column in others if column not in axis.seasons]
    if not axis.has_repeated_dates:
        labels = [column for column in labels if _is_in_blocks(axis.body(column))]
    values = [column for column in axis.seasons if column in allowed]
    return Layout(axis, [], naming_columns(axis, labels), values)


def _table_layout(
    axis: Axis, numeric: list[int], others: list[int], stated_names: list[int]
) -> Layout:
    refuse_short_rows(axis, numeric)
    name_rows, main, shift = find_name_rows(axis, numeric, others)
    free = sorted(numeric + others)
    titles = [""] * len(free) if main is None else headings_in(axis, main, free, shift)
    heading = dict(zip(free, map(plain, titles), strict=True))
    refuse_other_tables(axis, numeric, {at: heading[at] for at in others})

    found = _Columns(numeric, others, heading)
    if not axis.has_stated_columns:
        found = _without_counters(axis, found)
    labels = stated_names or _label_columns(axis, found)
    values = [column for column in found.numeric if column not in labels]
    if not stated_names:
        labels = naming_columns(axis, labels)
    if not axis.has_stated_columns:
        values = _value_columns(axis, replace(found, numeric=values), labels)
    return Layout(axis, name_rows, labels, values, shift)


def _without_counters(axis: Axis, found: _Columns) -> _Columns:
    """Take out of the numeric columns those that are not series."""
    numeric, others = [], list(found.others)
    for column in found.numeric:
        heading = found.heading[column]
        if heading == "series" and column < min(axis.columns, default=0) < found.numeric[-1]:
            others.append(column)  # names such as 10 and 20, in a table that we wrote
        elif not _is_counter_or_date_part(axis, column, heading):
            numeric.append(column)
    return _Columns(numeric, sorted(others), found.heading)


def _label_columns(axis: Axis, found: _Columns) -> list[int]:
    """Return the columns that may say which series a row belongs to."""
    heading = found.heading
    is_flag = {at: _is_flag(axis.body(at), heading[at]) for at in found.others}
    flags = [at for at in found.others if is_flag[at]]
    texts = [at for at in found.others if not is_flag[at] or heading[at] == "series"]
    if not axis.has_repeated_dates:
        # Series that do not overlap may still follow one another.
        first_number = min(found.numeric, default=0)
        ahead = [at for at in texts if at < first_number]
        blocks = [at for at in ahead if _is_in_blocks(axis.body(at))]
        return [at for at in blocks if not is_about_time(axis.body(at))]

    codes = [at for at in found.numeric if CODE_HEADING.fullmatch(heading[at])]
    named = [at for at in found.numeric if heading[at] in _VALUE_HEADINGS]
    other_numbers = [at for at in found.numeric if at not in named] if named else []
    repeating = [at for at in texts if len(pd.unique(axis.body(at))) <= len(axis.rows) / 2]
    # Labels are brought in, the likeliest first, until no series has a date twice.
    for tried in (repeating + codes, texts + codes, texts + codes + flags, texts + other_numbers):
        if labels_suffice(axis, read_labels(axis, tried)):
            return sorted(set(tried))
    return texts


def _value_columns(axis: Axis, found: _Columns, labels: list[int]) -> list[int]:
    named = [at for at in found.numeric if found.heading[at] in _VALUE_HEADINGS]
    has_text = any(not _is_flag(axis.body(at), found.heading[at]) for at in found.others if named)
    if not (labels or axis.has_repeated_dates or has_text):
        empty = [at for at in found.others if _is_empty_series(axis, at, found.heading[at])]
        return sorted(found.numeric + empty)
    if not named:
        return found.numeric
    # Beside a column called "value", a number that never changes within a series describes it.
    groups = group_rows(axis, read_labels(axis, labels))
    return [
        at
        for at in found.numeric
        if at in named
        or (varies(axis, at, groups) and not FLAG_HEADING.fullmatch(found.heading[at]))
    ]


def _numeric_columns(axis: Axis, columns: list[int]) -> list[int]:
    """Return the columns of numbers. A few rows decide most; the rest get a closer look."""
    rows = axis.rows[:: len(axis.rows) // _SAMPLED_ROWS + 1]
    all_numbers = np.asarray(are_numbers(axis.sheet.block(rows, columns)).all(axis=0))
    return [
        column
        for column, is_numeric in zip(columns, all_numbers.tolist(), strict=True)
        if is_numeric or (_is_numeric(axis.body(column)) and not _is_caption(axis, column))
    ]


def _is_numeric(cells: Cells) -> bool:
    """A few words among numbers are faults to report; a few numbers among words are labels."""
    sample = distinct_sample(cells)
    count = sum(1 for cell in sample if read_number(cell) or _FAULTY_NUMBER.fullmatch(cell))
    return count > len(sample) / 5


def _is_caption(axis: Axis, column: int) -> bool:
    """With dates across, a title or a footer set apart from the table may have a year in it."""
    if not axis.runs_across or len(axis.rows) < 4:
        return False
    lines, first = axis.sheet.columns, min(axis.columns)
    apart = column < first or lines[column] - lines[first] > column - first
    filled = [cell for cell in axis.body(column) if cell]
    return bool(apart and len(filled) == 1 and read_date(filled[0]))


def _is_flag(cells: Cells, heading: str) -> bool:
    if FLAG_HEADING.fullmatch(heading):
        return True
    return all(_STATUS.fullmatch(plain(cell)) for cell in pd.unique(cells))


def _is_empty_series(axis: Axis, column: int, heading: str) -> bool:
    """A series with no value has marks such as "..", or at least a heading of its own."""
    cells = pd.unique(axis.body(column))
    if FLAG_HEADING.fullmatch(heading) or not all(map(is_missing_mark, cells)):
        return False
    if heading == "shock" and not any(cells):  # in a table that we wrote, it holds words or nothing
        return False
    return any(cells) or (heading != "" and not axis.runs_across and axis.sheet.delimiter != " ")


def is_about_time(cells: Cells) -> bool:
    sample = distinct_sample(cells)
    return all((read_season(cell) or read_date(cell)) and not read_number(cell) for cell in sample)


def _is_in_blocks(cells: Cells) -> bool:
    """Say whether each of several labels has one unbroken run of two rows or more."""
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    lengths = np.diff(starts, append=len(cells))
    labels = set(cells[starts])
    return "" not in labels and 1 < len(starts) == len(labels) and bool(lengths.min() > 1)


def _is_counter_or_date_part(axis: Axis, column: int, heading: str) -> bool:
    """A row counter ahead of the dates, or the year or the month said again beside them."""
    ahead = column < min(axis.columns, default=0)
    if not (ahead or TIME_HEADING.fullmatch(heading) or FISCAL_HEADING.search(heading)):
        return False
    numbers = read_numbers(axis.body(column))[0]
    steps = np.diff(numbers)
    if ahead and heading in _COUNTER_HEADINGS and numbers[0] in (0, 1) and (steps == 1).all():
        return True
    years, parts = axis.dates["year"], axis.dates["part"]
    if FISCAL_HEADING.search(heading) and (np.abs(numbers - years) <= 1).all():
        return True
    restatements = (years, parts, (parts + 2) // 3, 100 * years + parts)
    said_again = any(np.array_equal(numbers, other) for other in restatements)
    return said_again and TIME_HEADING.fullmatch(heading) is not None


def _are_time_codes(axis: Axis, column: int) -> bool:
    """Codes such as 2018000101 start with the year of the date beside them."""
    first = axis.sheet.cells[axis.rows[0], column]
    if len(first) < 6 or not first.isdecimal():
        return False
    # Within one year a series may well stay near 2,018,000, so only a column ahead counts.
    if column > min(axis.columns, default=-1) and np.ptp(axis.dates["year"]) < 2:
        return False
    pairs = zip(axis.body(column), axis.dates["year"].tolist(), strict=True)
    return all(cell.isdecimal() and cell.startswith(str(year)) for cell, year in pairs)
