"""Split text into cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from mafilters._checks import Integers
from mafilters._messages import InputError
from mafilters.office.files.cells.limits import check_cells
from mafilters.office.files.cells.sheet import Cells, Sheet
from mafilters.office.files.dates import read_date, read_period
from mafilters.office.files.numbers import read_number
from mafilters.office.files.options import Options, give

_ALIGNED = "  "  # runs of spaces, which let a heading hold single ones
_DELIMITERS = ("\t", ";", "|", ",", _ALIGNED, " ")
_COMMENT_SIGN = re.compile(r"^#\s+(?=[^\W\d])")  # before headings, it would shift them
_SAMPLED_LINES = 20  # from the top of the file, and as many again from the rest
_SAMPLED_CHARACTERS = 2000
_SAMPLED_CELLS = 40


def text_sheet(text: str, options: Options) -> Sheet:
    if "\r" in text:
        text = re.sub(r"\r*\n|\r", "\n", text)
    lines = io.StringIO(text).readlines()
    delimiter = options.delimiter or _delimiter(lines)
    lines = _evened(lines, delimiter)
    separator = "\t" if delimiter == _ALIGNED else delimiter
    lengths = np.array([line.count(separator) + 1 for line in lines], dtype=np.intp)
    check_cells(int(lengths.sum()))

    numbers: Sequence[int] = range(1, len(lines) + 1)
    if '"' in text:
        rows = dict(_quoted_rows(lines, separator, options))
        numbers, cells = list(rows), list(chain.from_iterable(rows.values()))
        lengths = np.array([len(row) for row in rows.values()], dtype=np.intp)
    else:
        cells = separator.join(lines).split(separator)
    return Sheet.of(_rectangle(cells, lengths), numbers, delimiter=delimiter[0])


def _rectangle(cells: list[str], lengths: Integers) -> Cells:
    """Lay the cells out in rows of these lengths, and pad the short ones."""
    width = int(lengths.max(initial=0))
    check_cells(len(lengths) * width)
    rectangle = np.full((len(lengths), width), "", dtype=object)
    in_a_row = np.arange(width) < lengths[:, None]
    rectangle[in_a_row] = np.fromiter(map(str.strip, cells), object, lengths.sum())
    return rectangle


def _evened(lines: list[str], delimiter: str) -> list[str]:
    """Where spaces split the cells, leave one character between each two."""
    if delimiter[0] != " ":
        return lines
    bare = (_COMMENT_SIGN.sub("", line.strip()) for line in lines)
    if delimiter == _ALIGNED:
        return [re.sub(r"\s{2,}", "\t", line) for line in bare]
    return [re.sub(r"[ \t]+", " ", line) for line in bare]


def _quoted_rows(
    lines: list[str], separator: str, options: Options
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of its first line: a quoted cell may span several."""
    for number in options.skip.row_numbers(len(lines)):
        if lines[number - 1].count('"') % 2:
            lines[number - 1] = lines[number - 1].replace('"', "")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if reader.line_num > number:
                if _holds_observations(row, separator):
                    raise csv.Error
                row = [cell.replace("\n", " ") for cell in row]
            yield number, row
            number = reader.line_num + 1
    except csv.Error:
        offer = give({"skip": options.skip.plus(f"row {number}")})
        raise InputError(
            f"row {number} opens a quote that swallows the next rows", hint=("close it, or ", offer)
        ) from None


def _holds_observations(row: list[str], separator: str) -> bool:
    """Say whether a cell has a later line that starts with a date and holds a number."""
    for line in (line for cell in row for line in cell.split("\n")[1:]):
        fields = [field.strip('" ') for field in line.split(separator)]
        if len(fields) > 1 and any(map(read_date, fields[:3])) and any(map(read_number, fields)):
            return True
    return False


def _delimiter(lines: list[str]) -> str:
    """Return the delimiter that makes the most dates and numbers of a sample of lines."""
    rest = lines[_SAMPLED_LINES:]
    sampled = lines[:_SAMPLED_LINES] + rest[:: len(rest) // _SAMPLED_LINES + 1]
    sample = [line[:_SAMPLED_CHARACTERS].rstrip("\n") for line in sampled]
    present = [mark for mark in _DELIMITERS if any(mark in line for line in sample)]
    if len(present) < 2:
        return present[0] if present else "\t"
    return max(present, key=lambda mark: sum(_understood(line, mark) for line in sample))


def _understood(line: str, delimiter: str) -> float:
    """Count the characters of a line that fall in cells that are dates or numbers."""
    separator = "\t" if delimiter == _ALIGNED else delimiter
    (row,) = csv.reader(_evened([line], delimiter), delimiter=separator, skipinitialspace=True)
    cells = [cell.strip() for cell in row[:_SAMPLED_CELLS]]
    known = [cell for cell in cells if read_number(cell) or read_date(cell) or read_period(cell)]
    count = sum(len(cell) for cell in known) if len(cells) > 1 else 0
    if delimiter[0] != " ":
        return count
    # Spaces also stand inside names, dates and numbers, so they must win clearly.
    only_numbers = "\t" not in line and all(map(read_number, cells))
    return 0.9 * count if only_numbers else 0.5 * count
