"""From the bytes of a text file to its cells: find the encoding, and then the delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from mafilters._checks import Integers
from mafilters._messages import InputError, Option
from mafilters.office.files.date_parser import read_date, read_period
from mafilters.office.files.number_parser import read_number
from mafilters.office.files.read_options import Options, offer, offer_one_of
from mafilters.office.files.sheet import Cells, Sheet, check_cells

_ALIGNED = "  "  # runs of spaces, which let a heading hold single ones
_DELIMITERS = ("\t", ";", "|", ",", _ALIGNED, " ")
_COMMENT_SIGN = re.compile(r"^#\s+(?=[^\W\d])")  # before headings, it would shift them
_SAMPLED_LINES = 20  # from the top of the file, and as many again from the rest
_SAMPLED_CHARACTERS = 2000
_SAMPLED_CELLS = 40

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# The code pages in which Windows saves text, outside western Europe and the Americas.
_ASIAN_PAGES = ("cp932", "gb18030", "cp949", "cp950")
_OTHER_PAGES = ("cp874", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257")
_STRAY_BYTE = "[\udc80-\udcff]"  # what decoding leaves of a byte that is not UTF-8


def text_sheet(content: bytes, options: Options) -> Sheet:
    text = _decoded(content, options.encoding)
    if "\r" in text:
        text = re.sub(r"\r*\n|\r", "\n", text)
    lines = io.StringIO(text).readlines()
    delimiter = options.delimiter or _delimiter(lines)
    lines = _single_spaced(lines, delimiter)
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


def _single_spaced(lines: list[str], delimiter: str) -> list[str]:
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
        skip = offer({"skip": options.skip.plus(f"row {number}")})
        raise InputError(
            f"row {number} opens a quote that swallows the next rows", hint=("close it, or ", skip)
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
    return max(present, key=lambda mark: sum(_delimiter_score(line, mark) for line in sample))


def _delimiter_score(line: str, delimiter: str) -> float:
    """Count the characters of a line that fall in cells that are dates or numbers."""
    separator = "\t" if delimiter == _ALIGNED else delimiter
    (row,) = csv.reader(
        _single_spaced([line], delimiter), delimiter=separator, skipinitialspace=True
    )
    cells = [cell.strip() for cell in row[:_SAMPLED_CELLS]]
    known = [cell for cell in cells if read_number(cell) or read_date(cell) or read_period(cell)]
    count = sum(len(cell) for cell in known) if len(cells) > 1 else 0
    if delimiter[0] != " ":
        return count
    # Spaces also stand inside names, dates and numbers, so they must win clearly.
    only_numbers = "\t" not in line and all(map(read_number, cells))
    return 0.9 * count if only_numbers else 0.5 * count


def _decoded(content: bytes, encoding: str | None) -> str:
    """Assume only the encoding that the file itself shows, and otherwise ask for it."""
    encoding = encoding or _evident_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _utf8_or_windows_1252(content)
    except UnicodeError:
        raise _not_text(content, encoding) from None
    except LookupError:
        raise InputError(
            Option("encoding", encoding), " is unknown", hint="try utf-8, cp1252 or cp1251"
        ) from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")  # old programs pad the end of a file
    if "\x00" in text:
        raise _not_text(content, encoding)
    return text


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16, every other byte of a digit or a Latin letter is zero.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _utf8_or_windows_1252(content: bytes) -> str:
    """Read UTF-8, and any byte that is not as Windows-1252: pasted files mix the two."""
    try:
        return content.decode()
    except UnicodeError:
        text = content.decode(errors="surrogateescape")
    if any(re.search(_STRAY_BYTE, run) for run in re.findall("[^\x00-\x7f]{4,}", text)):
        raise UnicodeError  # no Western word has four accented letters in a row
    return re.sub(_STRAY_BYTE, _as_windows_1252, text)


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252")


def _not_text(content: bytes, encoding: str | None) -> InputError:
    problem = f"the file is not text in {encoding or 'UTF-8, UTF-16 or Windows-1252'}"
    readings = {} if b"\x00" in content else _likely_encodings(content)
    if not readings:
        return InputError(problem, hint="save it as UTF-8")
    shown = ", ".join(f"{words!r} in {page}" for page, words in readings.items())
    return InputError(f"{problem}; it reads {shown}", hint=offer_one_of("encoding", readings))


def _likely_encodings(content: bytes) -> dict[str, str]:
    """Return a few words in each likely code page. A few headings seldom single one out."""
    from charset_normalizer import from_bytes

    lines = [line for line in content[:1_000_000].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])
    matches = list(from_bytes(sample, cp_isolation=[*_ASIAN_PAGES, *_OTHER_PAGES]))
    likely = [match.encoding for match in matches if match.chaos <= matches[0].chaos + 0.01]
    readings = {}
    # Few byte strings are valid in an Asian code page, so one that fits is worth offering.
    for page in dict.fromkeys([*likely, *_ASIAN_PAGES]):
        with suppress(UnicodeError):
            words = re.findall(r"\w*[^\x00-\x7f][^\x00-\x40]*", content.decode(page)[:1_000_000])
            readings[page] = " ".join(words)[:16]
    return readings
