"""Tell what kind of file this is, unpack it, and hand it to the reader of its kind."""

import gzip
import io
import os
import re
import zipfile
import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO, TypeAlias

from mafilters._messages import InputError, Option
from mafilters.office.files.cells import limits
from mafilters.office.files.cells.encoding import decoded
from mafilters.office.files.cells.sheet import Sheet
from mafilters.office.files.cells.text import text_sheet
from mafilters.office.files.cells.workbook import is_workbook, worksheets
from mafilters.office.files.options import Options, give

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str] | bytes | bytearray | memoryview

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
_ABOUT_THE_TABLE = re.compile(r"meta_?data|read_?me|__macosx", re.IGNORECASE)
_UNPACKING_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, EOFError, zlib.error, RuntimeError)
# How each format that is not a table starts.
_OTHER_FORMATS = {
    "a PDF": rb"%PDF",
    "in the PC-Axis (px) format": rb"(CHARSET|AXIS-VERSION|CODEPAGE|MATRIX)=",
    "JSON, or JSON-stat": rb'(\[\s*)?\{\s*"',
    "XML or a web page": rb"(?i)<(\?xml|!doctype|html|table)",
    "in the Parquet format": rb"PAR1\x15",
}


@dataclass(frozen=True)
class Book:
    """The sheets to read, and the names of those that the workbook hides."""

    sheets: list[Sheet]
    hidden: list[str] = field(default_factory=list)


def open_book(source: Source, options: Options) -> Book:
    content = _content(source)
    try:
        if content.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.MAX_UNPACKED_BYTES + 1)
            limits.check_unpacked(len(content))
        if content.startswith(_ZIP) and not is_workbook(content):
            content, options = _only_table(content, options)
        if is_workbook(content):
            return Book(*worksheets(content, options.sheet))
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
    return Book([text_sheet(decoded(content, options.encoding), options)])


def _content(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            limits.check_bytes(os.fstat(file.fileno()).st_size)
            return _content(file)
    content = source.read(limits.MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(content, str | bytes | bytearray | memoryview):
        raise InputError(
            f"cannot read a {type(source).__name__}", hint="give a path, an open file or bytes"
        )
    limits.check_bytes(len(content))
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
            offers = give(*({"sheet": name} for name in tables[:12]))
            raise InputError(f"the zip archive holds {len(tables)} tables", hint=offers)
        limits.check_unpacked(archive.getinfo(tables[0]).file_size)
        return archive.read(tables[0]), options


def _is_table(name: str) -> bool:
    suffix = PurePosixPath(name).suffix.lower()
    return suffix in _TABLE_SUFFIXES and not _ABOUT_THE_TABLE.search(name)


def _refuse_other_formats(content: bytes) -> None:
    start = content[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    for name, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, start):
            raise InputError(
                f"the file is {name}, which is not read", hint="download the table as CSV"
            )
