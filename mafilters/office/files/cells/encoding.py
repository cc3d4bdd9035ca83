"""From bytes to text. Only what the file itself shows is assumed; the rest is asked."""

import codecs
import re
from contextlib import suppress

from mafilters._messages import InputError, Option
from mafilters.office.files.options import give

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


def decoded(content: bytes, encoding: str | None) -> str:
    encoding = encoding or _declared(content)
    try:
        text = content.decode(encoding) if encoding else _western(content)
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


def _declared(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16, every other byte of a digit or a Latin letter is zero.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _western(content: bytes) -> str:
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
    readings = {} if b"\x00" in content else _likely_readings(content)
    if not readings:
        return InputError(problem, hint="save it as UTF-8")
    shown = ", ".join(f"{words!r} in {page}" for page, words in readings.items())
    return InputError(
        f"{problem}; it reads {shown}", hint=give(*({"encoding": page} for page in readings))
    )


def _likely_readings(content: bytes) -> dict[str, str]:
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
