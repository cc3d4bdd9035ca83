"""Marks around numbers whose meaning only the user knows: a flag, a unit, or a minus sign."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mafilters.office.files.cells.sheet import Cells, Sheet
from mafilters.office.files.dates import read_date, read_season
from mafilters.office.files.numbers import is_mark, read_number
from mafilters.office.files.options import Options

_AROUND_A_NUMBER = re.compile(r"([^\d\s.,-]{0,3})\s*-?\d[\d.,\s]*?\s*([^\d\s.,]{0,3})")
_DIGIT = re.compile(r"\d")
_MINUS_SIGNS = {"(", "△", "▲", "-"}
_MULTIPLIERS = {"k", "m", "mn", "bn"}
_MOST_MARKS = 8


def without_marks(sheet: Sheet, options: Options) -> Sheet:
    """Take the ``flags`` off numbers and dates, and turn the ``minus`` marks into signs."""
    if not options.flags and not options.minus:
        return sheet
    codes, distinct = pd.factorize(sheet.cells.ravel())
    bare = np.array([_bare(cell, options) for cell in distinct], dtype=object)
    return replace(sheet, cells=bare[codes].reshape(sheet.cells.shape))


def _bare(cell: str, options: Options) -> str:
    text = cell
    for flag in sorted(options.flags, key=len, reverse=True):
        text = text.removeprefix(flag).removesuffix(flag).strip()
    for mark in options.minus:
        unsigned = text.removeprefix(mark).removesuffix(")" if mark == "(" else mark).strip()
        if unsigned != text and read_number(f"-{unsigned}"):
            return f"-{unsigned}"
    return text if read_number(text) or read_date(text) or read_season(text) else cell


def ways_to_read(cells: Cells, options: Options) -> list[dict[str, Any]]:
    """Return the options, if there are any, that would make numbers of a series' odd cells."""
    filled = [cell for cell in pd.unique(cells) if not is_mark(cell)]
    odd = {cell: _AROUND_A_NUMBER.fullmatch(cell) for cell in filled if not read_number(cell)}
    marks = sorted({mark for found in odd.values() if found for mark in found.groups() if mark})
    words = [cell for cell, found in odd.items() if not found and cell not in options.missing]
    if not 0 < len(marks) <= _MOST_MARKS or any(map(_DIGIT.search, words)) or words[_MOST_MARKS:]:
        return []
    # 50M beside 900K is on another scale, and so is 50M beside a plain 7.
    one_scale = len(marks) == 1 and len(odd) == len(filled)
    if _MULTIPLIERS.intersection(map(str.lower, marks)) and not one_scale:
        return []

    signs = [mark for mark in marks if mark in _MINUS_SIGNS]
    flags = [mark for mark in marks if mark not in {*_MINUS_SIGNS, ")"}]
    ways = [{"minus": signs, "flags": flags, "missing": words}]
    if signs == ["("]:  # accountants put a negative figure in brackets, some offices a doubtful one
        ways.append({"flags": marks, "missing": words})
    return [
        {name: getattr(options, name) + added for name, added in way.items() if added}
        for way in ways
    ]
