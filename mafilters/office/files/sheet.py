"""A rectangle of cells, which knows where each one stood in the file; and the limits on size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, Integers
from mafilters._messages import InputError

Cells: TypeAlias = NDArray[np.object_]  # of text; an empty cell is ""
Lines: TypeAlias = Sequence[int] | Integers  # positions of rows, or of columns

HEADER_ROWS = 100  # how many rows are searched for headings
# Each limit is checked before the work that it guards.
MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_CELLS = 30_000_000


@dataclass(frozen=True)
class Sheet:
    """The cells of a text file or of a worksheet, without the empty rows.

    Where dates run across, the later stages work on the ``transposed`` sheet. They can then
    always take dates to run down, while messages still name the rows and columns of the file.
    """

    cells: Cells
    original: Cells  # the cells with their flags still on; names come from here
    filled: Flags
    rows: Integers  # the number of each row in the file, from 1
    columns: Integers
    is_transposed: bool = False
    delimiter: str = ""  # of a text file
    name: str = ""  # of a worksheet
    stored: Floats | None = None  # the cells that a workbook holds as numbers; NaN elsewhere
    day_zero: str = "1899-12-30"  # from which Excel's serial dates count

    @classmethod
    def of(cls, cells: Cells, numbers: Lines, **details: Any) -> Sheet:
        """Make a sheet of rows with these numbers, less the empty rows and last columns."""
        filled = cells.astype(bool)
        kept = filled.any(axis=1)
        width = np.flatnonzero(filled.any(axis=0)).max(initial=-1) + 1
        columns = np.arange(1, width + 1)
        kept_numbers = np.asarray(numbers, dtype=np.intp)[kept]
        cells = cells[kept, :width]
        return cls(cells, cells, filled[kept, :width], kept_numbers, columns, **details)

    def transposed(self) -> Sheet:
        return replace(
            self,
            cells=self.cells.T,
            original=self.original.T,
            filled=self.filled.T,
            rows=self.columns,
            columns=self.rows,
            is_transposed=not self.is_transposed,
            stored=None if self.stored is None else self.stored.T,
        )

    def block(self, rows: Lines, columns: Lines) -> Cells:
        return self.cells[np.ix_(np.asarray(rows, np.intp), np.asarray(columns, np.intp))]

    def place(self, row: int, column: int) -> str:
        """Name one cell, as in "row 3, column 2"."""
        where = self.span(rows=[row], columns=[column])
        return f"sheet {self.name!r}, {where}" if self.name else where

    def span(self, *, rows: Lines = (), columns: Lines = (), most: int | None = None) -> str:
        """Name rows and columns as the options do: "rows 2-9, column 4". List ``most`` ranges."""
        down, across = _runs(self.rows, rows), _runs(self.columns, columns)
        if self.is_transposed:
            down, across = across, down
        parts = [_with_noun("row", down, most), _with_noun("column", across, most)]
        return ", ".join(part for part in parts if part)


def _runs(numbers: Integers, lines: Lines) -> list[str]:
    """Write neighbouring lines as a range."""
    if not len(lines):
        return []
    if isinstance(lines, range) and len(lines) > 1:  # without listing a long range
        return [f"{numbers[lines[0]]}-{numbers[lines[-1]]}"]
    ordered = np.sort(lines)
    breaks = np.flatnonzero(np.diff(ordered) > 1)
    firsts = numbers[ordered[np.append(0, breaks + 1)]]
    lasts = numbers[ordered[np.append(breaks, -1)]]
    pairs = zip(firsts.tolist(), lasts.tolist(), strict=True)
    return [str(first) if first == last else f"{first}-{last}" for first, last in pairs]


def _with_noun(noun: str, runs: list[str], most: int | None) -> str:
    if not runs:
        return ""
    if len(runs) > 1 or "-" in runs[0]:
        noun += "s"
    if most is not None and len(runs) > most:
        runs = [*runs[: most - 1], "...", runs[-1]]
    return f"{noun} {', '.join(runs)}"


def last_filled(filled: Flags) -> Integers:
    """Return the position of the last filled cell so far, by which to fill a column down."""
    return np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))


def check_bytes(count: int) -> None:
    _check(count, MAX_BYTES, "bytes")


def check_unpacked(count: int) -> None:
    _check(count, MAX_UNPACKED_BYTES, "bytes once unpacked")


def check_cells(count: int) -> None:
    _check(count, MAX_CELLS, "cells from its first to its last")


def _check(count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise InputError(
            f"the file has more than {limit:,} {unit}, the limit",
            hint="download fewer series or dates",
        )
