"""What names the series: rows of headings, and in a long table the columns of labels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafilters._checks import Integers
from mafilters._messages import InputError
from mafilters.office.files.date_parser import plain, read_date
from mafilters.office.files.number_parser import is_missing_mark, read_number
from mafilters.office.files.sheet import HEADER_ROWS, Cells, last_filled
from mafilters.office.files.time_axis import TIME_HEADING, Axis

CODE_HEADING = re.compile(r"(.*[ _])?(code|id|key|vector|coordinate|idbank)")


def find_name_rows(
    axis: Axis, numeric: list[int], others: list[int]
) -> tuple[list[int], int | None, int]:
    """Return the rows that name the columns, the main one among them, and its shift."""
    stated = np.flatnonzero(axis.options.names.on(axis.sheet).rows).tolist()
    rows = stated or header_rows(axis) or _row_of_names_below(axis, numeric)
    main = _main_row(axis, rows, numeric)
    if main is None or axis.options.names.texts == ("none",):
        return [], None, 0
    if not any(headings_in(axis, main, numeric or others)) and not stated:
        return [], None, 0
    shift = _shift_of_headings(axis, rows, main, numeric)
    names = set(headings_in(axis, main, numeric, shift)) - {""}
    if stated or len(names) == len(numeric):
        return stated or [main], main, shift
    marked = [column for column in others if _has_missing_marks(axis.body(column))]
    return _naming_rows(axis, rows, main, sorted(numeric + marked)), main, shift


def headings_in(axis: Axis, row: int, columns: list[int], shift: int = 0) -> list[str]:
    """Return a row's cells over some columns. A rule such as "-----" counts as empty."""
    cells = [""] * shift + axis.sheet.original[row].tolist()
    return [cells[column] if cells[column].strip("-_=") else "" for column in columns]


def header_rows(axis: Axis) -> list[int]:
    """Return the rows that could name the columns."""
    sheet = axis.sheet
    rows: list[int] = []
    # Stated rows may start in the middle of a table, or in a second one: stop at earlier data.
    for row in np.flatnonzero(~axis.options.skip.on(sheet).rows[: axis.top])[::-1].tolist():
        if not _holds_data(axis, row):
            rows.append(row)
        elif rows:
            break
    rows = rows[:HEADER_ROWS][::-1]
    if sheet.delimiter == " " and not sheet.is_transposed:
        return _one_word_to_a_column(axis, rows)
    return rows


def _holds_data(axis: Axis, row: int) -> bool:
    dated = any(map(read_date, headings_in(axis, row, list(axis.columns))))
    return dated and axis.has_numbers(row)


def _one_word_to_a_column(axis: Axis, rows: list[int]) -> list[int]:
    """Where spaces split the cells, a row of another length is prose, or cannot be lined up."""
    counts = axis.sheet.filled.sum(axis=1)
    width = np.bincount(counts[axis.rows]).argmax()
    # R writes no heading over the first column.
    fitting = [row for row in rows if counts[row] == width] or [
        row for row in rows[-1:] if counts[row] == width - 1
    ]
    return fitting if fitting or width > len(axis.columns) + 1 else rows


def _row_of_names_below(axis: Axis, numeric: list[int]) -> list[int]:
    """With dates across, the names may stand after the last date."""
    if not axis.runs_across or len(numeric) < 2:
        return []
    for row in range(axis.rows[-1] + 1, len(axis.sheet.rows)):
        names = {name for name in headings_in(axis, row, numeric) if name and not read_number(name)}
        if len(names) == len(numeric):
            return [row]
    return []


def _main_row(axis: Axis, rows: list[int], numeric: list[int]) -> int | None:
    """Return the row that best tells the columns of numbers apart."""
    if len(rows) < 2:
        return rows[0] if rows else None
    return max(rows, key=lambda row: _rank_as_header(axis, row, numeric))


def _names_the_dates(axis: Axis, row: int) -> bool:
    return any(
        TIME_HEADING.fullmatch(plain(cell)) for cell in headings_in(axis, row, list(axis.columns))
    )


def _rank_as_header(axis: Axis, row: int, numeric: list[int]) -> tuple[bool, int, bool, bool, int]:
    """Return the criteria by which rows are compared, the most important first."""
    names = [name for name in headings_in(axis, row, numeric) if name]
    labelled = _names_the_dates(axis, row)
    is_full_header = labelled and len(names) == len(numeric) and not any(map(read_date, names))
    distinct = {name for name in names if labelled or not (read_number(name) or read_date(name))}
    no_gap_below = axis.sheet.rows[axis.top] - axis.sheet.rows[row] == axis.top - row
    is_caption = "".join(headings_in(axis, row, list(axis.columns))).endswith(":")
    return is_full_header, len(distinct), bool(no_gap_below), not is_caption, -row


def _shift_of_headings(axis: Axis, rows: list[int], main: int, numeric: list[int]) -> int:
    """Return 1 if the headings stand one cell to the left. Refuse other numbers with no heading."""
    sheet = axis.sheet
    if not sheet.delimiter or sheet.is_transposed or axis.has_stated_columns:
        return 0
    headed = sheet.filled[rows].sum(axis=0)
    unheaded = [column for column in numeric if not headed[column]]
    if unheaded[-1:] != [len(sheet.columns) - 1]:
        return 0
    # R writes no heading over the names of the rows.
    one_short = len(unheaded) == 1 and sheet.filled[main, 0] and sheet.filled[axis.top, -1]
    if one_short and sheet.delimiter != "," and not _names_the_dates(axis, main):
        return 1
    row = axis.rows[sheet.filled[axis.rows, unheaded[0]]][0]
    raise InputError(
        f"{sheet.place(row, unheaded[0])} has no heading, so a number may have been split at a "
        f"{sheet.delimiter!r}",
        hint=(
            "quote such numbers; if it is a series of its own, ",
            axis.offer({"values": sheet.span(columns=numeric)}),
        ),
    )


def _has_missing_marks(cells: Cells) -> bool:
    return any(cell and is_missing_mark(cell) for cell in pd.unique(cells))


def _naming_rows(axis: Axis, rows: list[int], main: int, columns: list[int]) -> list[int]:
    """Return every row that varies over the columns, for when the main one is not enough."""
    varying = [row for row in rows if len(set(_filled_right(headings_in(axis, row, columns)))) > 1]
    return varying or [main]


def joined_headings(axis: Axis, rows: list[int], columns: list[int], shift: int = 0) -> list[str]:
    """Return the name that some rows give to each of the columns."""
    lines = []
    for row in rows:
        cells = headings_in(axis, row, columns, shift)
        filled = _filled_right(cells)
        lines.append(filled if len(set(filled)) > 1 else cells)
    if not lines:
        return [""] * len(columns)
    return [", ".join(part for part in parts if part) for parts in zip(*lines, strict=True)]


def _filled_right(cells: list[str]) -> list[str]:
    """A heading over several columns is written in the first of them."""
    return [cells[at] for at in last_filled(np.array([cell != "" for cell in cells]))]


@dataclass(frozen=True)
class Label:
    """One column: the row at position ``i`` of the body has the label ``texts[codes[i]]``."""

    codes: Integers
    texts: Cells


def group_rows(axis: Axis, labels: dict[int, Label]) -> Integers:
    """Number the distinct combinations of labels, in the order in which they first come."""
    groups = np.zeros(len(axis.rows), dtype=np.intp)
    for label in labels.values():
        groups = pd.factorize(groups * len(label.texts) + label.codes)[0]
    return groups


def varies(axis: Axis, column: int, groups: Integers) -> bool:
    """Say whether a column changes within some group of rows."""
    return bool(_count_pairs(groups, pd.factorize(axis.body(column))[0]) > groups.max() + 1)


def _count_pairs(first: Integers, second: Integers) -> int:
    """Count the distinct pairs of codes."""
    return len(pd.unique(first.astype(np.int64) * (second.max() + 1) + second))


def labels_suffice(axis: Axis, labels: dict[int, Label]) -> bool:
    """Say whether the labels leave no series with a date twice."""
    return _count_pairs(group_rows(axis, labels), axis.codes) == len(axis.rows)


def read_labels(axis: Axis, columns: list[int]) -> dict[int, Label]:
    """Return the labels in each of these columns."""
    written = {column: axis.sheet.original[axis.rows, column] for column in columns}
    labels = {column: _label(axis, cells) for column, cells in written.items()}
    if labels_suffice(axis, labels):
        return labels
    # Some tables give a label on its first row only.
    filled_down = {
        column: _label(axis, cells[last_filled(cells != "")]) for column, cells in written.items()
    }
    return filled_down if labels_suffice(axis, filled_down) else labels


def _label(axis: Axis, cells: Cells) -> Label:
    """Join labels that differ only in case, accents or a last dot, unless their dates clash."""
    codes, texts = pd.factorize(cells)
    folded = [plain(text).rstrip(".") for text in texts]
    if len(set(folded)) == len(folded):
        return Label(codes, texts)
    commonest: dict[str, str] = {}
    for code in np.argsort(-np.bincount(codes), kind="stable"):
        commonest.setdefault(folded[code], texts[code])
    respelt = np.array([commonest[key] for key in folded], dtype=object)
    joined = Label(*pd.factorize(respelt[codes]))
    clash = _count_pairs(joined.codes, axis.codes) < _count_pairs(codes, axis.codes)
    return Label(codes, texts) if clash else joined


def naming_columns(axis: Axis, columns: list[int]) -> list[int]:
    """Return as few of the columns as split the rows into the same series as all of them do."""
    labels = {
        column: label
        for column, label in read_labels(axis, columns).items()
        if len(label.texts) > 1 and not _follows_the_date(axis, label)
    }
    labels = _without_notes(axis, labels)
    series = _count_series(axis, labels)
    for column, label in labels.items():
        if len(label.texts) == series:
            return [column]
    chosen: dict[int, Label] = {}
    for column, label in labels.items():
        if _count_series(axis, chosen | {column: label}) > _count_series(axis, chosen):
            chosen[column] = label
    return list(chosen)


def _count_series(axis: Axis, labels: dict[int, Label]) -> int:
    return int(group_rows(axis, labels).max() + 1)


def _follows_the_date(axis: Axis, label: Label) -> bool:
    """Say whether the date fixes the label, as it does the name of a month."""
    return axis.has_repeated_dates and _count_pairs(label.codes, axis.codes) == axis.codes.max() + 1


def _without_notes(axis: Axis, labels: dict[int, Label]) -> dict[int, Label]:
    """Drop a column that is sometimes empty, such as a unit, if it only cuts series in pieces."""
    for column, label in list(labels.items()):
        rest = {other: kept for other, kept in labels.items() if other != column}
        if "" not in label.texts or not labels_suffice(axis, rest):
            continue
        # Its other entries must not separate series that merely follow one another.
        written = label.texts[label.codes] != ""
        groups = group_rows(axis, rest)
        one_each = _count_pairs(groups[written], label.codes[written]) == len(set(groups[written]))
        if one_each and _count_series(axis, rest) < _count_series(axis, labels):
            labels = rest
    return labels


def distinct_names(names: Sequence[str]) -> list[str]:
    """Number the names that come again: x, x (2)."""
    seen: Counter[str] = Counter()
    taken, result = set(names), []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return result
