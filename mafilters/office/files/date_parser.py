"""Read cells as dates. What only the whole column can settle is left open."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# The kinds of date. The first six say all that is needed.
NOT_A_DATE, DAY, WEEK, MONTH, QUARTER, HALF, YEAR = range(7)
EITHER = 7  # 01/02/2020: `part` and `day` are the day and the month, in an order not yet known
DOTTED = 8  # 01.02.2020: the same, but by custom the day is first
SPAN = 9  # 1995-96: a fiscal year, which starts in `year`
NUMBERED = 10  # 202003: `part` counts months, quarters or half-years
DECIMAL = 11  # 2020.167, a `fraction` of the year; or 2020.03, a period
SERIAL = 12  # 43831: `year` counts days, as Excel does
PER_YEAR = {MONTH: 12, QUARTER: 4, HALF: 2, YEAR: 1}
COULD_BE_A_VALUE = (YEAR, NUMBERED, DECIMAL, SERIAL)


class Date(NamedTuple):
    kind: int
    year: int = 0  # below 100, it lacks its century
    part: int = 1  # the month, quarter, half or week
    day: int = 1
    fraction: float = 0.0


Dates: TypeAlias = NDArray[Any]  # an array with the fields of Date
DATE_FIELDS = np.dtype(
    [("kind", "i1"), ("year", "i4"), ("part", "i2"), ("day", "i2"), ("fraction", "f8")]
)

_MONTH_NAMES = (
    "january janvier januar janner enero gennaio janeiro januari",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz maerz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
# Any start of three letters or more, except the one that fits both June and July.
_MONTHS = {
    name[:size]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for size in range(3, len(name) + 1)
    if name[:size] != "jui"
}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_WHOLE_YEAR = ("m13", "annual", "year", "annee", "jahr", "jj00")  # a yearly figure among months
_JAPANESE_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018}  # the year before each one's first

_ORDINAL = r"(?:st|nd|rd|th|er|e|eme|o)?"
_QUARTER = r"(?:q|t|k|kw|qtr|quarter|quartal|kwartaal|trim|trimestre)"
_HALF = r"(?:half|hj|halbjahr|semester|semestre)"
_SEASONS = (
    (MONTH, re.compile(r"(?:mm?|month|monat|mois) ?(\d\d?)|(\d\d?) ?月")),
    (QUARTER, re.compile(rf"{_QUARTER} ?0?(\d)|(\d) ?{_ORDINAL} ?{_QUARTER}")),
    (HALF, re.compile(rf"(?:s|h|{_HALF}) ?0?(\d)|(\d) ?{_ORDINAL} ?{_HALF}")),
)
_TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[+-]\d\d:?\d\d)?$")
_FLAG = re.compile(r" ?(\*+|[(\[](?![qtms]\d)[a-z][a-z .]*\d?[)\]]|\[yr\w+\])$|(?<=\d) [pre]$")
_WEEKDAY_OR_ORDINAL = re.compile(
    r"^(mon|tues|wednes|thurs|fri|satur|sun)day,? |(?<=\d)(st|nd|rd|th|er)\b(?! [qths])"
)
_YEAR_AND_REST = (
    re.compile(r"(?P<year>\d{4}) ?(?P<rest>.+)"),
    re.compile(r"(?P<rest>.+?) ?(?P<year>\d{4})"),
    re.compile(r"(?P<rest>.+?) ?(?P<year>\d\d)"),
    re.compile(r"(?P<year>\d\d) ?(?P<rest>\D.*)"),
    re.compile(r"(?P<year>\d) (?P<rest>[a-z]{3})"),  # Excel drops the zero of 08-Jan
)

_YEAR = r"(?P<year>[12]\d{3})"
_MONTH = r"(?P<part>0[1-9]|1[0-2])"
# Dates in digits. The first pattern that fits gives the kind.
_FORMS = [
    (kind, re.compile(pattern))
    for kind, pattern in (
        (YEAR, rf"{_YEAR}(?:[.,]0+| ?年度?)?"),
        (DECIMAL, rf"{_YEAR}[.,](?P<fraction>\d+)"),
        (NUMBERED, rf"{_YEAR}{_MONTH}(?:\.0)?"),
        (SERIAL, r"(?P<year>[1-7]\d{4})(?:\.0)?"),
        (DAY, rf"{_YEAR}[-/.m年] ?(?P<part>\d\d?)[-/.d月] ?(?P<day>\d\d?)[.日]?"),
        (DAY, rf"{_YEAR}{_MONTH}(?P<day>[0-3]\d)"),
        (DAY, rf"\d{{4}}-\d\d-\d\d/{_YEAR}-{_MONTH}-(?P<day>\d\d)"),  # a week, as pandas writes it
        (DOTTED, r"(?P<part>\d\d?)\. ?(?P<day>\d\d?)\. ?(?P<year>\d{4}|\d\d)"),
        (EITHER, r"(?P<part>\d\d?)([-/]) ?(?P<day>\d\d?)\2 ?(?P<year>\d{4}|\d\d)"),
        (MONTH, rf"{_YEAR}[-/: ]{_MONTH}"),
        (NUMBERED, rf"{_YEAR}[-/: ](?P<part>[1-9])"),
        (MONTH, rf"(?P<part>0?[1-9]|1[0-2])[-/.]{_YEAR}"),
        (WEEK, rf"{_YEAR}[- ]?w(?P<part>\d\d?)"),
    )
]
_FISCAL_YEAR = re.compile(r"(?:fy ?)?(\d{4}) ?[-/] ?(\d\d|\d{4})|fy ?'?(\d\d|\d{4})")
# Some of those forms again. Daily files hold thousands, so these are converted all at once.
_FULL_YEAR = r"(1[5-9]\d\d|2\d\d\d)"
_COMMON_FORMS = (
    (DAY, ("year", "part", "day"), rf"{_FULL_YEAR}[-/](\d\d)[-/](\d\d)(?:[T ]\d\d:\d\d:\d\d)?"),
    (DAY, ("year", "part", "day"), rf"{_FULL_YEAR}(0[1-9]|1[0-2])([0-3]\d)"),
    (MONTH, ("year", "part"), rf"{_FULL_YEAR}[-M](0[1-9]|1[0-2])"),
    (EITHER, ("part", "day", "year"), rf"(\d\d?)/(\d\d?)/{_FULL_YEAR}"),
    (DOTTED, ("part", "day", "year"), rf"(\d\d?)\.(\d\d?)\.{_FULL_YEAR}"),
)
# The ways to read 2020.25: (kind, periods in the fraction, number of the first, most, rounding).
_DECIMAL_READINGS = (
    (QUARTER, 4, 1, 4, 0.03),
    (MONTH, 12, 1, 12, 0.061),
    (NUMBERED, 10, 0, 4, 1e-9),
    (NUMBERED, 100, 0, 12, 1e-9),
)
_NUMBER_AND_WORD = re.compile(r"([0-2]?\d|3[01])[-. ]+([^\W\d]{3,12})\.?")
_DIGIT = re.compile(r"\d")
_PLAIN_NUMBER = re.compile(r"-[\d.]+|\d{0,3}\.\d{1,3}|\d{0,3}\.\d{5,}")  # for a quick no


def plain(text: str) -> str:
    """Return the text in lower case, without accents or repeated spaces."""
    text = text.lower()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("–", "-").replace("−", "-"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.split())


def read_dates(cells: NDArray[np.object_]) -> Dates:
    """Read a whole column. Each distinct cell is read once."""
    codes, distinct = pd.factorize(cells)
    dates = np.zeros(len(distinct), DATE_FIELDS)
    if len(distinct):
        _read_common_form(distinct, dates)
    rest = dates["kind"] == NOT_A_DATE
    dates[rest] = _each(read_date, distinct[rest])
    _settle_spans(dates)
    return dates[codes]


def read_seasons(cells: NDArray[np.object_]) -> Dates:
    """Read a whole column of periods that have no year."""
    codes, distinct = pd.factorize(cells)
    seasons = _each(read_period, distinct)
    # "01 October" is a day, unless each month has just one number: then it is a month.
    days = seasons["kind"] == DAY
    if len(set(seasons["part"][days])) == days.sum():
        seasons["kind"][days], seasons["day"][days] = MONTH, 1
    return seasons[codes]


def read_period(cell: str) -> Date | None:
    """Read a season, or a number with the name of a month."""
    numbered = _NUMBER_AND_WORD.fullmatch(cell)
    if numbered and (day := _day_and_month(plain(f"{numbered[1]} {numbered[2]}"))):
        return day
    return read_season(cell)


def names_a_month(cell: str) -> bool:
    return "月" in cell or any(word in _MONTHS for word in re.findall(r"[a-z]+", plain(cell)))


def _each(read: Callable[[str], Date | None], cells: NDArray[np.object_]) -> Dates:
    return np.array([read(cell) or Date(NOT_A_DATE) for cell in cells], DATE_FIELDS)


def _read_common_form(cells: NDArray[np.object_], dates: Dates) -> None:
    """If the middle cell has a common form, read every cell of that form into ``dates``."""
    for kind, fields, pattern in _COMMON_FORMS:
        fits = re.compile(pattern, re.ASCII).fullmatch
        if fits(cells[len(cells) // 2]):
            found = list(map(fits, cells))
            same = np.array([one is not None for one in found])
            digits = " ".join([" ".join(one.groups()) for one in found if one])
            numbers = np.fromstring(digits, dtype=np.int64, sep=" ").reshape(-1, len(fields))
            dates["kind"][same], dates["day"][same] = kind, 1
            for field, column in zip(fields, numbers.T, strict=True):
                dates[field][same] = column


def decimal_periods(fractions: NDArray[np.float64]) -> tuple[int, NDArray[np.float64]] | None:
    """Return their kind and parts: 2020.167 is March as R writes it, but 2020.03 counts periods."""
    for kind, scale, first, most, rounding in _DECIMAL_READINGS:
        exact = fractions * scale + first
        parts = exact.round()
        if np.abs(exact - parts).max() < rounding and 1 <= parts.min() <= parts.max() <= most:
            return kind, parts
    return None


def looks_like_spans(dates: Dates) -> bool:
    """Say whether each month could be the end of the next year, as in 2008-09 and 2009-10."""
    return bool((dates["part"] == (dates["year"] + 1) % 100).all())


def _settle_spans(dates: Dates) -> None:
    """Beside 1999-00, 2000-01 is a fiscal year. Among true months, 2012-13 is a mistake."""
    spans, months = dates["kind"] == SPAN, dates["kind"] == MONTH
    if spans.any() and looks_like_spans(dates[months]):
        dates["kind"][months], dates["part"][months] = SPAN, 1
    else:
        dates["kind"][spans] = NOT_A_DATE


@lru_cache(maxsize=10_000)
def read_season(cell: str) -> Date | None:
    """Read a month, a quarter or a half-year that has no year."""
    if not cell or len(cell) > 20 or (cell[0].isdigit() and cell[-1].isdigit()):
        return None
    text = " ".join(_FLAG.sub("", plain(cell)).replace(".", " ").split())
    if text in _MONTHS:
        return Date(MONTH, part=_MONTHS[text])
    if text in _ROMAN:
        return Date(QUARTER, part=_ROMAN[text])
    if text in _WHOLE_YEAR:
        return Date(YEAR)
    for kind, pattern in _SEASONS:
        found = pattern.fullmatch(text)
        if found and 1 <= int(found[1] or found[2]) <= PER_YEAR[kind]:
            return Date(kind, part=int(found[1] or found[2]))
    return None


@lru_cache(maxsize=10_000)
def read_date(cell: str) -> Date | None:
    if not 4 <= len(cell) <= 40 or not _DIGIT.search(cell) or _PLAIN_NUMBER.fullmatch(cell):
        return None
    text = plain(cell.rstrip("¹²³⁴⁵⁶⁷⁸⁹"))
    text = _TIME.sub("", _FLAG.sub("", text)).lstrip("'")
    if not text.isascii():
        text = re.sub(rf"({'|'.join(_JAPANESE_ERAS)}) ?(\d\d?|元)", _western_year, text)
    date = _in_digits(text) or _fiscal_year(text) or _in_words(text)
    if date and (date.kind == SERIAL or date.year < 100 or 1500 <= date.year <= 2999):
        return date
    return None


def _western_year(era_and_year: re.Match[str]) -> str:
    era, year = era_and_year.groups()
    return str(_JAPANESE_ERAS[era] + (1 if year == "元" else int(year)))


def _in_digits(text: str) -> Date | None:
    for kind, pattern in _FORMS:
        if found := pattern.fullmatch(text):
            fields = found.groupdict()
            part, day = int(fields.get("part", 1)), int(fields.get("day", 1))
            return Date(
                kind, int(fields["year"]), part, day, float(f"0.{fields.get('fraction', 0)}")
            )
    return None


def _fiscal_year(text: str) -> Date | None:
    found = _FISCAL_YEAR.fullmatch(text)
    if not found:
        return None
    first, second, alone = found.groups()
    if alone:
        return Date(YEAR, int(alone))
    follows = int(second) in (int(first) + 1, (int(first) + 1) % 100)
    return Date(SPAN, int(first)) if follows else None


def _in_words(text: str) -> Date | None:
    words = _WEEKDAY_OR_ORDINAL.sub("", text).removeprefix("fy")
    words = re.sub(r"[-/_,.:' 年]+|\bde\b", " ", words).strip()
    for pattern in _YEAR_AND_REST:
        found = pattern.fullmatch(words)
        if not found:
            continue
        year, rest = int(found["year"]), found["rest"].strip()
        if season := read_season(rest):
            return season._replace(year=year)
        if day := _day_and_month(rest):
            return day._replace(year=year)
    return None


def _day_and_month(text: str) -> Date | None:
    day, _, month = " ".join(sorted(text.split())).partition(" ")  # digits sort first
    if day.isdecimal() and len(day) <= 2 and month in _MONTHS:
        return Date(DAY, part=_MONTHS[month], day=int(day))
    return None
