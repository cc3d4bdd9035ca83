"""Read xlsx, xls and ods workbooks, through python-calamine."""

import datetime
import io
import re
import zipfile
from typing import TYPE_CHECKING, Any

import numpy as np

from mafilters._messages import InputError, Option
from mafilters.office.files.cells import limits
from mafilters.office.files.cells.sheet import Sheet
from mafilters.office.files.options import give

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_XLS = b"\xd0\xcf\x11\xe0"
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


def is_workbook(content: bytes) -> bool:
    if not content.startswith(b"PK\x03\x04"):
        return content.startswith(_XLS)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return bool({"[Content_Types].xml", "content.xml"}.intersection(archive.namelist()))


def worksheets(content: bytes, wanted: str | None) -> tuple[list[Sheet], list[str]]:
    """Return the wanted sheet or all the visible ones, and the names of those left hidden."""
    from python_calamine import CalamineError, CalamineWorkbook

    is_xls = content.startswith(_XLS)
    if is_xls:
        mode = _XLS_DATE_MODE.search(content)
        from_1904 = mode is not None and mode[1] == b"\x01"
    else:
        content, from_1904 = _checked_archive(content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        chosen, hidden = _chosen(book, wanted)
        pages = [book.get_sheet_by_name(name) for name in chosen]
        return [_sheet(page, _DAY_ZERO[from_1904]) for page in pages], hidden
    except CalamineError as error:
        what = "an old .xls workbook, or a protected one," if is_xls else "a workbook"
        raise InputError(
            f"the file is {what} that cannot be opened ({error})", hint="save it again as xlsx"
        ) from None


def _chosen(book: "CalamineWorkbook", wanted: str | None) -> tuple[list[str], list[str]]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    names = [page.name for page in pages]
    if wanted is None:
        hidden = [page.name for page in pages if page.visible != SheetVisibleEnum.Visible]
        return [name for name in names if name not in hidden], hidden
    chosen = [name for name in names if name.lower() == wanted.lower()]
    if not chosen:
        raise InputError(
            Option("sheet", wanted), " is unknown", hint=give(*({"sheet": name} for name in names))
        )
    return chosen, []


def _checked_archive(content: bytes) -> tuple[bytes, bool]:
    """Check the size of an xlsx or ods file. Return it mended, and whether it counts from 1904."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked(sum(part.file_size for part in archive.infolist()))
        parts = {name: archive.read(name) for name in archive.namelist()}
    if "xl/workbook.bin" in parts:
        raise InputError(
            "the file is a binary (xlsb) workbook, which is not read", hint="save it as xlsx"
        )
    settings = parts.get("xl/workbook.xml") or parts.get("content.xml", b"")
    from_1904 = _XML_1904.search(settings) is not None

    mended = dict(parts)
    for name in filter(_WORKSHEET_PART.fullmatch, parts):
        limits.check_cells(_extent(parts[name]))
        mended[name] = _faults_as_text(parts[name])
    if mended == parts:
        return content, from_1904
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, part in mended.items():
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


def _faults_as_text(xml: bytes) -> bytes:
    """Calamine gives #DIV/0! and formulas never calculated as empty, which would pass for gaps."""
    if b't="e"' in xml:
        xml = _ERROR_CELL.sub(rb'\1t="str"', xml)
    if b"<f" in xml:
        xml = _UNCALCULATED.sub(rb'<c \1 t="str"><v>=\2 (not calculated)</v></c>', xml)
    return xml


def _sheet(page: "CalamineSheet", day_zero: str) -> Sheet:
    limits.check_cells(page.total_height * page.total_width)
    texts, numbers, stored = [], [], []
    for number, row in enumerate(page.to_python(skip_empty_area=False), start=1):
        text = [_text(cell) for cell in row]
        if any(text):
            texts.append(text)
            numbers.append(number)
            stored.append([cell if type(cell) in (int, float) else np.nan for cell in row])
    cells = np.array(texts or [[]], dtype=object)
    floats = np.array(stored or [[]], dtype=np.float64)
    floats[np.isinf(floats)] = np.nan
    return Sheet.of(cells, numbers or [1], name=page.name, stored=floats, day_zero=day_zero)


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat()
    if isinstance(cell, datetime.date):
        return f"{cell.isoformat()}T00:00:00"
    return str(cell).strip().replace("\n", " ")
