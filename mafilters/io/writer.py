"""Write tables so that text stays text, and files whole or not at all."""

import codecs
import csv
import io
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import require

# A float holds this many significant digits for sure; more would show its rounding errors.
DIGITS = 15
_EXCEL_ROWS = 1_048_576
# Text takes ten times the memory of numbers, so only this many rows are text at a time.
_CHUNK_ROWS = 20_000
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def as_csv(table: pd.DataFrame, *, decimal: str = ".", mark_encoding: bool = False) -> bytes:
    """With a decimal comma, fields are split by semicolons, as spreadsheets then expect.

    ``mark_encoding`` starts a file that is not all ASCII with the byte order mark, without which
    Excel garbles accents.
    """
    separator = ";" if decimal == "," else ","
    content = io.BytesIO()
    if mark_encoding and not _is_ascii(table):
        content.write(codecs.BOM_UTF8)
    header = [_quoted(str(name), separator) for name in table.columns]
    content.write(_encoded([header], separator))
    for first in range(0, len(table), _CHUNK_ROWS):
        chunk = table.iloc[first : first + _CHUNK_ROWS]
        columns = [_cells(column, separator, decimal) for _, column in chunk.items()]
        content.write(_encoded(zip(*columns, strict=True), separator))
    return content.getvalue()


def _is_ascii(table: pd.DataFrame) -> bool:
    texts: list[Any] = list(table.columns)
    for _, column in table.select_dtypes(exclude="number").items():
        texts.extend(column.unique())
    return all(str(text).isascii() for text in texts)


def _cells(column: "pd.Series[Any]", separator: str, decimal: str) -> list[str]:
    if column.dtype.kind == "f":
        return _formatted(column.to_numpy(dtype=float).tolist(), decimal)
    codes, distinct = pd.factorize(column)  # each distinct value is turned into text once
    texts = distinct.astype(str).to_list()
    if not pd.api.types.is_numeric_dtype(column):
        texts = [_quoted(_defused(text), separator) for text in texts]
    texts.append("")  # a missing value has the code -1
    return [texts[code] for code in codes.tolist()]


def _formatted(numbers: list[float], decimal: str) -> list[str]:
    """One call that formats all the numbers is much faster than a call for each."""
    template = " ".join([f"%.{DIGITS}g"] * len(numbers))
    text = template % tuple(numbers)
    text = text.replace("nan", "").replace(".", decimal)
    return text.split(" ")


def _defused(text: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe prevents it."""
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def _quoted(text: str, separator: str) -> str:
    if not text:
        return text
    line = io.StringIO()
    csv.writer(line, delimiter=separator, lineterminator="\n").writerow([text])
    return line.getvalue().removesuffix("\n")


def _encoded(rows: Iterable[Iterable[str]], separator: str) -> bytes:
    text = "\n".join(map(separator.join, rows)) + "\n"
    return text.encode("utf-8", errors="replace")


def as_xlsx(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    require("openpyxl", "excel")
    from openpyxl import Workbook

    if max(map(len, sheets.values())) >= _EXCEL_ROWS:
        raise ValueError(f"a sheet holds {_EXCEL_ROWS:,} rows, and the result has more; write CSV")
    workbook = Workbook(write_only=True)
    for title, table in sheets.items():
        page = workbook.create_sheet(title)
        page.append([_excel_cell(page, str(name)) for name in table.columns])
        for row in table.astype(object).to_numpy().tolist():
            page.append([_excel_cell(page, value) for value in row])
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _excel_cell(page: Any, value: Any) -> Any:
    if isinstance(value, str):
        from openpyxl.cell import WriteOnlyCell

        cell = WriteOnlyCell(page, _CONTROL.sub("\ufffd", value))
        cell.data_type = "s"  # or a leading = makes it a formula
        return cell
    if pd.isna(value):
        return None
    return "inf" if value == np.inf else value  # a workbook has no such number


def check_targets(targets: list[Path], *, source: Path | None = None) -> None:
    """Refuse, before any work is done, a file that cannot or must not be written."""
    for place, target in enumerate(targets):
        if source and _same_file(target, source):
            raise ValueError(f"{target} is the input; choose another name for the output")
        if any(_same_file(target, earlier) for earlier in targets[:place]):
            raise ValueError(f"{target} is named twice; choose another name for the output")
        if target.is_dir():
            raise ValueError(f"{target} is a folder; name a file")
        if not target.resolve().parent.is_dir():
            raise ValueError(f"the folder of {target} does not exist; make it first")
        if target.exists() and not os.access(target, os.W_OK):
            raise ValueError(f"{target} is read-only; choose another name")


def _same_file(one: Path, other: Path) -> bool:
    if one.resolve() == other.resolve():
        return True
    return one.exists() and other.exists() and one.samefile(other)  # a hard link


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Write beside each target, and move into place only once everything is written."""
    drafts: dict[Path, Path] = {}
    try:
        for target, content in contents.items():
            if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
                target.write_bytes(content)
                continue
            real = target.resolve()
            drafts[real] = real.with_name(f".{uuid.uuid4().hex}.part")
            drafts[real].write_bytes(content)
            if real.exists():
                shutil.copymode(real, drafts[real])
        for real, draft in drafts.items():
            draft.replace(real)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
