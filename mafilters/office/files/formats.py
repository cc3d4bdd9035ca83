"""From a file to its sheets: tell its format, unpack it, and read it if it is a workbook."""

import datetime
import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from mafilters._messages import InputError, Option
from mafilters.office.files.read_options import Options, offer_one_of
from mafilters.office.files.sheet import (
    MAX_BYTES,
    MAX_UNPACKED_BYTES,
    Sheet,
    check_bytes,
    check_cells,
    check_unpacked,
)
from mafilters.office.files.text_files import text_sheet

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str] | bytes | bytearray | memoryview
Paths: TypeAlias = Sequence[str | os.PathLike[str]]

_ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"  # how they start
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
_METADATA_FILE = re.compile(r"meta_?data|read_?me|__macosx", re.IGNORECASE)
_UNPACKING_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, EOFError, zlib.error, RuntimeError)
# How each format that is not a table starts.
_OTHER_FORMATS = {
    "a PDF": rb"%PDF",
    "in the PC-Axis (px) format": rb"(CHARSET|AXIS-VERSION|CODEPAGE|MATRIX)=",
    "JSON, or JSON-stat": rb'(\[\s*)?\{\s*"',
    "XML or a web page": rb"(?i)<(\?xml|!doctype|html|table)",
    "in the Parquet format": rb"PAR1\x15",
}

_DAY_ZERO = {False: "1899-12-30", True: "1904-01-01"}  # Excel for the Mac counted from 1904
_XML_1904 = re.compile(rb'date1904="(1|true)"|null-date[^>]*"1904-')
_XLS_DATE_MODE = re.compile(rb"\x22\x00\x02\x00([\x00\x01])\x00")

_WORKSHEET_PART = re.compile(r"xl/worksheets/[^/]+\.xml")
_USED_COLUMN = re.compile(rb'<c r="([A-Z]+)\d+"[^>/]*>')
_USED_ROW = re.compile(rb'<row r="(\d+)"[^>/]*>\s*<c')
_ERROR_CELL = re.compile(rb'(<c [^>]*)t="e"')
_UNCALCULATED = re.compile(
    rb'<c (?![^>]*t="str")[^>]*?(r="\w+")[^>]*>'  # a cell whose result is not text,
    rb"<f(?:[^>]*/>|[^>]*>([^<]*)</f>)"  # with a formula
    rb"(?:<v ?/>|<v></v>)?</c>"  # and no value
)


@dataclass(frozen=True)
class Book:
    """The sheets to read, and the names of those that the workbook hides."""

    sheets: list[Sheet]
    hidden: list[str] = field(default_factory=list)


def open_book(source: Source, options: Options) -> Book:
    content = _content(source)
    try:
        if content.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
            check_unpacked(len(content))
        if content.startswith(_ZIP) and not _is_workbook(content):
            content, options = _only_table(content, options)
        if _is_workbook(content):
            return _open_workbook(content, options.sheet)
    except _UNPACKING_ERRORS:
        raise InputError(
            "the file is damaged, cut short or locked with a password", hint="download it again"
        ) from None
    _refuse_other_formats(content)
    if options.sheet is not None:
        raise InputError(
            Option("sheet", options.sheet),
            " is for workbooks, and this is a text file",
            hint="leave it out",
        )
    return Book([text_sheet(content, options)])


def _content(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            check_bytes(os.fstat(file.fileno()).st_size)
            return _content(file)
    content = source.read(MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(content, str | bytes | bytearray | memoryview):
        raise InputError(
            f"cannot read a {type(source).__name__}",
            hint="give a path, an open file or bytes, or a list of paths",
        )
    check_bytes(len(content))
    return content.encode() if isinstance(content, str) else bytes(content)


def _only_table(content: bytes, options: Options) -> tuple[bytes, Options]:
    """Take the table out of a zip archive. Among several, ``sheet`` names the one to take."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if options.sheet in names:
            tables, options = [str(options.sheet)], replace(options, sheet=None)
        else:
            tables = [name for name in names if _is_table(name)]
        if not tables:
            raise InputError(
                "the zip archive holds no CSV file and no workbook", hint="download as CSV"
            )
        if len(tables) > 1:
            offers = offer_one_of("sheet", tables[:12])
            raise InputError(f"the zip archive holds {len(tables)} tables", hint=offers)
        check_unpacked(archive.getinfo(tables[0]).file_size)
        return archive.read(tables[0]), options


def _is_table(name: str) -> bool:
    suffix = PurePosixPath(name).suffix.lower()
    return suffix in _TABLE_SUFFIXES and not _METADATA_FILE.search(name)


def _refuse_other_formats(content: bytes) -> None:
    start = content[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    for name, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, start):
            raise InputError(
                f"the file is {name}, which is not read", hint="download the table as CSV"
            )


def _is_workbook(content: bytes) -> bool:
    if not content.startswith(_ZIP):
        return content.startswith(_XLS)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return bool({"[Content_Types].xml", "content.xml"}.intersection(archive.namelist()))


def _open_workbook(content: bytes, wanted: str | None) -> Book:
    """Read the wanted sheet of an xlsx, xls or ods file, or else all the visible ones."""
    from python_calamine import CalamineError, CalamineWorkbook

    is_xls = content.startswith(_XLS)
    if is_xls:
        mode = _XLS_DATE_MODE.search(content)
        from_1904 = mode is not None and mode[1] == b"\x01"
    else:
        content, from_1904 = _checked_archive(content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        chosen, hidden = _sheet_names(book, wanted)
        pages = [book.get_sheet_by_name(name) for name in chosen]
        return Book([_sheet(page, _DAY_ZERO[from_1904]) for page in pages], hidden)
    except CalamineError as error:
        what = "an old .xls workbook, or a protected one," if is_xls else "a workbook"
        raise InputError(
            f"the file is {what} that cannot be opened ({error})", hint="save it again as xlsx"
        ) from None


def _sheet_names(book: "CalamineWorkbook", wanted: str | None) -> tuple[list[str], list[str]]:
    """Return the names of the sheets to read, and of those left hidden."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    names = [page.name for page in pages]
    if wanted is None:
        hidden = [page.name for page in pages if page.visible != SheetVisibleEnum.Visible]
        return [name for name in names if name not in hidden], hidden
    chosen = [name for name in names if name.lower() == wanted.lower()]
    if not chosen:
        raise InputError(Option("sheet", wanted), " is unknown", hint=offer_one_of("sheet", names))
    return chosen, []


def _checked_archive(content: bytes) -> tuple[bytes, bool]:
    """Check an xlsx or ods file. Return it with errors as text, and if days count from 1904."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(sum(part.file_size for part in archive.infolist()))
        parts = {name: archive.read(name) for name in archive.namelist()}
    if "xl/workbook.bin" in parts:
        raise InputError(
            "the file is a binary (xlsb) workbook, which is not read", hint="save it as xlsx"
        )
    settings = parts.get("xl/workbook.xml") or parts.get("content.xml", b"")
    from_1904 = _XML_1904.search(settings) is not None

    patched = dict(parts)
    for name in filter(_WORKSHEET_PART.fullmatch, parts):
        check_cells(_extent(parts[name]))
        patched[name] = _errors_as_text(parts[name])
    if patched == parts:
        return content, from_1904
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, part in patched.items():
            archive.writestr(name, part)
    return buffer.getvalue(), from_1904


def _extent(xml: bytes) -> int:
    """Count the cells up to the last one used. Calamine takes memory for each of them."""
    width = 0
    for letters in set(_USED_COLUMN.findall(xml)):
        number = 0
        for letter in letters:
            number = 26 * number + letter - ord("A") + 1
        width = max(width, number)
    last_filled = xml.rfind(b"</c>")
    rows = _USED_ROW.findall(xml, 0, max(last_filled, 0))
    return width * int(rows[-1]) if rows else 0


def _errors_as_text(xml: bytes) -> bytes:
    """Calamine gives #DIV/0! and formulas never calculated as empty, which would pass for gaps."""
    if b't="e"' in xml:
        xml = _ERROR_CELL.sub(rb'\1t="str"', xml)
    if b"<f" in xml:
        xml = _UNCALCULATED.sub(rb'<c \1 t="str"><v>=\2 (not calculated)</v></c>', xml)
    return xml


def _sheet(page: "CalamineSheet", day_zero: str) -> Sheet:
    check_cells(page.total_height * page.total_width)
    texts, numbers, stored = [], [], []
    for number, row in enumerate(_rows(page), start=1):
        text = [_text(cell) for cell in row]
        if any(text):
            texts.append(text)
            numbers.append(number)
            stored.append([cell if type(cell) in (int, float) else np.nan for cell in row])
    cells = np.array(texts or [[]], dtype=object)
    floats = np.array(stored or [[]], dtype=np.float64)
    floats[np.isinf(floats)] = np.nan
    return Sheet.of(cells, numbers or [1], name=page.name, stored=floats, day_zero=day_zero)


def _rows(page: "CalamineSheet") -> list[list[Any]]:
    try:
        return page.to_python(skip_empty_area=False)
    except BaseException as error:
        # A hugely negative date makes calamine panic, and that exception cannot be imported.
        if type(error).__name__ not in ("OverflowError", "PanicException"):
            raise
        raise InputError(
            f"sheet {page.name!r} has a number that is too large for its date or time format",
            hint="find the cell that shows ####, and format it as a number",
        ) from None


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat()
    if isinstance(cell, datetime.date):
        return f"{cell.isoformat()}T00:00:00"
    return str(cell).strip().replace("\n", " ")
