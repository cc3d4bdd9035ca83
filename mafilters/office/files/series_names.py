"""What names the series: rows of headings, and in a long table the columns of labels."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafilters._checks import Integers
from mafilters.office.files.date_parser import plain, read_date
from mafilters.office.files.number_parser import read_number
from mafilters.office.files.sheet import Cells
from mafilters.office.files.time_axis import HEADER_ROWS, TIME_HEADING, Axis

CODE_HEADING = re.compile(r"(.*[ _])?(code|id|key|vector|coordinate|idbank)")


def headings_in(axis: Axis, row: int, columns: list[int], shift: int = 0) -> list[str]:
    """Return a row's cells over some columns. A rule such as "-----" counts as empty."""
    cells = [""] * shift + axis.sheet.written[row].tolist()
    return [cells[column] if cells[column].strip("-_=") else "" for column in columns]


def header_rows(axis: Axis) -> list[int]:
    """Return the rows that could name the columns."""
    sheet = axis.sheet
    rows: list[int] = []
    # Stated rows may start in the middle of a table, or in a second one: stop at earlier data.
    for row in np.flatnonzero(~axis.options.skip.on(sheet)[0][: axis.top])[::-1].tolist():
        if not _holds_data(axis, row):
            rows.append(row)
        elif rows:
            break
    rows = rows[:HEADER_ROWS][::-1]
    if sheet.delimiter == " " and not sheet.turned:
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


def row_of_names_below(axis: Axis, numeric: list[int]) -> list[int]:
    """With dates across, the names may stand after the last date."""
    if not axis.sheet.turned or len(numeric) < 2:
        return []
    for row in range(axis.rows[-1] + 1, len(axis.sheet.rows)):
        names = {name for name in headings_in(axis, row, numeric) if name and not read_number(name)}
        if len(names) == len(numeric):
            return [row]
    return []


def main_row(axis: Axis, rows: list[int], numeric: list[int]) -> int | None:
    """Return the row that best tells the columns of numbers apart."""
    if len(rows) < 2:
        return rows[0] if rows else None
    return max(rows, key=lambda row: _merit(axis, row, numeric))


def names_the_dates(axis: Axis, row: int) -> bool:
    return any(
        TIME_HEADING.fullmatch(plain(cell)) for cell in headings_in(axis, row, list(axis.columns))
    )


def _merit(axis: Axis, row: int, numeric: list[int]) -> tuple[bool, int, bool, bool, int]:
    """Each item settles what those before it leave tied."""
    names = [name for name in headings_in(axis, row, numeric) if name]
    labelled = names_the_dates(axis, row)
    is_full_header = labelled and len(names) == len(numeric) and not any(map(read_date, names))
    distinct = {name for name in names if labelled or not (read_number(name) or read_date(name))}
    no_gap_below = axis.sheet.rows[axis.top] - axis.sheet.rows[row] == axis.top - row
    is_caption = "".join(headings_in(axis, row, list(axis.columns))).endswith(":")
    return is_full_header, len(distinct), bool(no_gap_below), not is_caption, -row


def naming_rows(axis: Axis, rows: list[int], main: int, columns: list[int]) -> list[int]:
    """Return every row that varies over the columns, for when the main one is not enough."""
    varying = [row for row in rows if len(set(_spread(headings_in(axis, row, columns)))) > 1]
    return varying or [main]


def joined_headings(axis: Axis, rows: list[int], columns: list[int], shift: int = 0) -> list[str]:
    """Return the name that some rows give to each of the columns."""
    lines = []
    for row in rows:
        cells = headings_in(axis, row, columns, shift)
        spread = _spread(cells)
        lines.append(spread if len(set(spread)) > 1 else cells)
    if not lines:
        return [""] * len(columns)
    return [", ".join(part for part in parts if part) for parts in zip(*lines, strict=True)]


def _spread(cells: list[str]) -> list[str]:
    """A heading over several columns is written in the first of them."""
    spread, last = [], ""
    for cell in cells:
        last = cell or last
        spread.append(last)
    return spread


@dataclass(frozen=True)
class Label:
    """One column: the row at position ``i`` of the body has the label ``texts[codes[i]]``."""

    codes: Integers
    texts: Cells


def combined(axis: Axis, labels: Iterable[Label]) -> Integers:
    """Number the distinct combinations of labels, in the order in which they first come."""
    groups = np.zeros(len(axis.rows), dtype=np.intp)
    for label in labels:
        groups = pd.factorize(groups * len(label.texts) + label.codes)[0]
    return groups


def count_pairs(first: Integers, second: Integers) -> int:
    return len(pd.unique(first.astype(np.int64) * (second.max() + 1) + second))


def tell_apart(axis: Axis, labels: Iterable[Label]) -> bool:
    """Say whether the labels leave no series with a date twice."""
    return count_pairs(combined(axis, labels), axis.codes) == len(axis.rows)


def read_labels(axis: Axis, columns: list[int]) -> dict[int, Label]:
    written = {column: axis.sheet.written[axis.rows, column] for column in columns}
    labels = {column: _label(axis, cells) for column, cells in written.items()}
    if tell_apart(axis, labels.values()):
        return labels
    # Some tables give a label on its first row only.
    filled_down = {column: _label(axis, _filled_down(cells)) for column, cells in written.items()}
    return filled_down if tell_apart(axis, filled_down.values()) else labels


def _filled_down(cells: Cells) -> Cells:
    written = np.where(cells != "", np.arange(len(cells)), 0)
    return cells[np.maximum.accumulate(written)]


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
    clash = count_pairs(joined.codes, axis.codes) < count_pairs(codes, axis.codes)
    return Label(codes, texts) if clash else joined


def naming_columns(axis: Axis, columns: list[int]) -> list[int]:
    """Return as few of the columns as split the rows into the same series as all of them do."""
    labels = {
        column: label
        for column, label in read_labels(axis, columns).items()
        if len(label.texts) > 1 and not _follows_the_date(axis, label)
    }
    labels = _without_gappy_notes(axis, labels)
    series = _count(axis, labels.values())
    for column, label in labels.items():
        if len(label.texts) == series:
            return [column]
    chosen: dict[int, Label] = {}
    for column, label in labels.items():
        if _count(axis, [*chosen.values(), label]) > _count(axis, chosen.values()):
            chosen[column] = label
    return list(chosen)


def _count(axis: Axis, labels: Iterable[Label]) -> int:
    return int(combined(axis, labels).max() + 1)


def _follows_the_date(axis: Axis, label: Label) -> bool:
    return axis.repeats and count_pairs(label.codes, axis.codes) == axis.codes.max() + 1


def _without_gappy_notes(axis: Axis, labels: dict[int, Label]) -> dict[int, Label]:
    """Drop a column that is sometimes empty, such as a unit, if it only cuts series in pieces."""
    for column, label in list(labels.items()):
        rest = {other: kept for other, kept in labels.items() if other != column}
        if "" not in label.texts or not tell_apart(axis, rest.values()):
            continue
        # Its other entries must not separate series that merely follow one another.
        written = label.texts[label.codes] != ""
        groups = combined(axis, rest.values())
        one_each = count_pairs(groups[written], label.codes[written]) == len(set(groups[written]))
        if one_each and _count(axis, rest.values()) < _count(axis, labels.values()):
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
