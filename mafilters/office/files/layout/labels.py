"""In a long table, the columns of labels that say which series each row belongs to."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafilters._checks import Integers
from mafilters.office.files.cells.sheet import Cells
from mafilters.office.files.dates import plain
from mafilters.office.files.layout.axis import Axis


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
