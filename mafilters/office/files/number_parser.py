"""Read cells as numbers, as offices and spreadsheets write them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Floats
from mafilters.office.files.sheet import Cells

_MISSING = {
    "",
    *[".", "..", "...", "…", ":", "---", "na", "n/a", "n.a.", "#n/a", "nan", "nca", "null", "nd"],
}
DASHES = {"-", "–", "—"}
# Status letters: after a space or in brackets, or for the commonest few right after the digits.
_FLAG = re.compile(
    r"(\s+(?!bn)[bcdefinprsuvz]{1,3}|\s+[AEPR]|\s*[(\[][a-zA-Z]{1,2}[)\]]|\s*\*+|[eprEPR])$"
)
_MARK_WITH_FLAG = re.compile(r":\s*@?[a-zA-Z]{1,3}|\[[a-z]\]")
_UNITS = re.compile(r"^([+-]?)[$€£]\s*|\s*[%$€£]$")
_TYPESET = str.maketrans("−–－＋．，０１２３４５６７８９", "---+.,0123456789")
_SAMPLED_CELLS = 200
_SPACES = " \u00a0\u202f\u2009'’"

# Nearly all numbers are plain, and are converted all at once. The group that fits gives the form.
_PLAIN = re.compile(
    r"-?(?:[1-9]\d{0,2}(?:(\.)|(,))\d{3}|\d{1,30}(?:(\.)\d+|(,)\d+|()))", re.ASCII
).fullmatch
_AS_ONES = str.maketrans("23456789", "11111111")
_OTHER, _POINT_OR_THOUSANDS, _COMMA_OR_THOUSANDS, _POINT, _COMMA, _WHOLE = range(6)


def _number_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    by_thousands = rf"[1-9]\d{{0,2}}(?:[{grouping}{_SPACES}]\d{{3}})+"
    by_lakhs = rf"[1-9]\d?(?:[{grouping}]\d\d)+[{grouping}]\d{{3}}"  # India: 12,34,567
    whole = rf"(?:{by_thousands}|{by_lakhs}|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_WITH_POINT, _WITH_COMMA = _number_pattern(".", ","), _number_pattern(",", ".")
_FROM_POINT = str.maketrans("", "", f",{_SPACES}")
_FROM_COMMA = str.maketrans(",", ".", f".{_SPACES}")


class Number(NamedTuple):
    """The value with a decimal point, and with a decimal comma; NaN if it cannot be that."""

    point: float
    comma: float


@lru_cache(maxsize=10_000)
def read_number(cell: str) -> Number | None:
    text = cell.translate(_TYPESET).lstrip("'")
    if not text[-1:].isdigit() or not text.lstrip("+-")[:1].isdigit():
        text = _UNITS.sub(r"\1", _FLAG.sub("", text))
    point = float(text.translate(_FROM_POINT)) if _WITH_POINT.fullmatch(text) else math.nan
    comma = float(text.translate(_FROM_COMMA)) if _WITH_COMMA.fullmatch(text) else math.nan
    return Number(point, comma) if math.isfinite(point) or math.isfinite(comma) else None


def read_numbers(table: NDArray[np.object_]) -> tuple[Floats, Floats]:
    """Do what ``read_number`` does, to a whole table. Both results are NaN where it gives None."""
    if table.ndim == 2 and not table.flags.c_contiguous and table.flags.f_contiguous:
        point, comma = read_numbers(table.T)  # the order of memory is the faster one
        return point.T, comma.T
    cells = table.ravel()
    forms = _forms(cells)
    with_comma = (forms == _COMMA) | (forms == _COMMA_OR_THOUSANDS)
    without_comma = (forms != _OTHER) & ~with_comma

    # First take each mark as a decimal one; then see what the other mark would make of it.
    values = np.full(len(cells), np.nan)
    values[without_comma] = cells[without_comma].astype(np.float64)
    values[with_comma] = [float(cell.replace(",", ".")) for cell in cells[with_comma]]
    point = np.where(with_comma, np.nan, values)
    comma = np.where(with_comma | (forms == _WHOLE), values, np.nan)
    for reading, form in ((point, _COMMA_OR_THOUSANDS), (comma, _POINT_OR_THOUSANDS)):
        reading[forms == form] = np.round(1000 * values[forms == form])

    others = forms == _OTHER
    if others.any():
        codes, distinct = pd.factorize(cells[others])
        numbers = np.array([read_number(cell) or (np.nan, np.nan) for cell in distinct])
        point[others], comma[others] = numbers[codes].T
    return point.reshape(table.shape), comma.reshape(table.shape)


def _forms(cells: NDArray[np.object_]) -> NDArray[np.int8]:
    """Return the form of each cell, such as ``_POINT`` or ``_WHOLE``."""
    # With the digits 2 to 9 written as 1, a million numbers have few distinct shapes to match.
    shapes = "\n".join(cells).translate(_AS_ONES).split("\n")
    form_of = {
        shape: found.lastindex if (found := _PLAIN(shape)) else _OTHER for shape in set(shapes)
    }
    return np.fromiter(map(form_of.__getitem__, shapes), np.int8, len(cells))


def are_numbers(table: NDArray[np.object_]) -> NDArray[np.bool_]:
    point, comma = read_numbers(table)
    return np.asarray(~(np.isnan(point) & np.isnan(comma)))


def is_missing_mark(cell: str) -> bool:
    """Say whether a cell stands for no value, or is a dash."""
    return cell.lower() in _MISSING or cell in DASHES or bool(_MARK_WITH_FLAG.fullmatch(cell))


def distinct_sample(cells: Cells) -> list[str]:
    """Return a bounded sample of the distinct cells, without the marks for no value."""
    distinct = pd.unique(cells)
    sample = distinct[:: len(distinct) // _SAMPLED_CELLS + 1]
    return [cell for cell in sample if not is_missing_mark(cell)]
