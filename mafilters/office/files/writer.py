"""Write tables as CSV or xlsx, so that a spreadsheet shows text as text and runs none of it."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import require
from mafilters._messages import InputError

# A float holds this many significant digits for sure; more would show its rounding errors.
DIGITS = 15
_EXCEL_ROWS = 1_048_576
_EXCEL_COLUMNS = 16_384
# Text takes ten times the memory of numbers, so only this many cells are text at a time.
_CHUNK_CELLS = 200_000
_NEEDS_QUOTES = re.compile(r'["\r\n]')
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def as_csv(table: pd.DataFrame, *, decimal: str = ".", mark_encoding: bool = False) -> bytes:
    """With a decimal comma, fields are split by semicolons, as spreadsheets then expect.

    ``mark_encoding`` starts a file that is not all ASCII with the byte order mark, without which
    Excel garbles accents.
    """
    return b"".join(csv_pieces(table, decimal=decimal, mark_encoding=mark_encoding))


def csv_pieces(
    table: pd.DataFrame, *, decimal: str = ".", mark_encoding: bool = False
) -> Iterator[bytes]:
    """Yield what ``as_csv`` returns a few rows at a time, so that it is never all in memory."""
    separator = ";" if decimal == "," else ","
    if mark_encoding and not _is_ascii(table):
        yield codecs.BOM_UTF8
    header = [_quoted(_escape_formula(str(name)), separator) for name in table.columns]
    yield _encoded([header], separator)

    is_float = np.array([dtype.kind == "f" for dtype in table.dtypes], dtype=bool)
    step = max(_CHUNK_CELLS // len(table.columns), 1)
    for first in range(0, len(table), step):
        chunk = table.iloc[first : first + step]
        cells = np.full(chunk.shape, "", dtype=object)
        numbers = chunk.iloc[:, is_float].to_numpy(dtype=float)
        known = np.zeros(chunk.shape, dtype=bool)
        known[:, is_float] = ~np.isnan(numbers)  # whole columns may be nearly empty
        cells[known] = _formatted(numbers[known[:, is_float]].tolist(), decimal)
        for place in np.flatnonzero(~is_float).tolist():
            cells[:, place] = _texts(chunk.iloc[:, place], separator)
        yield _encoded(cells.tolist(), separator)


def _is_ascii(table: pd.DataFrame) -> bool:
    texts: list[Any] = list(table.columns)
    for _, column in table.select_dtypes(exclude="number").items():
        texts.extend(column.unique())
    return all(str(text).isascii() for text in texts)


def _texts(column: "pd.Series[Any]", separator: str) -> NDArray[Any]:
    codes, distinct = pd.factorize(column)  # each distinct value is turned into text once
    texts = distinct.astype(str).to_list()
    if not pd.api.types.is_numeric_dtype(column):
        texts = [_quoted(_escape_formula(text), separator) for text in texts]
    texts.append("")  # a missing value has the code -1
    return np.array(texts, dtype=object).take(codes)


def _formatted(numbers: list[float], decimal: str) -> list[str]:
    """One call that formats all the numbers is much faster than a call for each."""
    template = f"%.{DIGITS}g " * len(numbers)
    text = template % tuple(numbers)
    return text.replace(".", decimal).split()


def _escape_formula(text: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe prevents it."""
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def _quoted(text: str, separator: str) -> str:
    if separator in text or _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text


def _encoded(rows: Iterable[Iterable[str]], separator: str) -> bytes:
    text = "\n".join(map(separator.join, rows)) + "\n"
    return text.encode("utf-8", errors="replace")


def as_xlsx(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    require("openpyxl", "excel")
    from openpyxl import Workbook

    for table in sheets.values():
        _refuse_too_many("rows", len(table) + 1, _EXCEL_ROWS)
        _refuse_too_many("columns", len(table.columns), _EXCEL_COLUMNS)
    workbook = Workbook(write_only=True)
    try:
        for title, table in sheets.items():
            _fill(workbook.create_sheet(title), table)
    finally:
        _close_sheets(workbook)
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _refuse_too_many(lines: str, count: int, most: int) -> None:
    if count > most:
        raise InputError(
            f"a sheet holds {most:,} {lines}, and the result has {count:,}", hint="write CSV"
        )


def _fill(page: Any, table: pd.DataFrame) -> None:
    page.append([_excel_cell(page, str(name)) for name in table.columns])
    for row in table.itertuples(index=False, name=None):
        page.append([_excel_cell(page, value) for value in row])
    page.close()


def _close_sheets(workbook: Any) -> None:
    """After a failure, a sheet left open would fail again on exit, with a traceback."""
    for page in workbook.worksheets:
        if not page.closed:
            with suppress(Exception):
                page.close()


def _excel_cell(page: Any, value: Any) -> Any:
    if pd.isna(value) or value == "":
        return None
    if isinstance(value, str):
        from openpyxl.cell import WriteOnlyCell

        cell = WriteOnlyCell(page, _CONTROL.sub("\ufffd", value))
        cell.data_type = "s"  # or a leading = makes it a formula
        return cell
    return str(value) if value in (np.inf, -np.inf) else value  # a workbook has no such number
