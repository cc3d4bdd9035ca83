"""The time axis: the date of each row, from one column, from several, or from a grid."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Flags, Integers
from mafilters._messages import InputError, Message, Option
from mafilters.office.files import date_parser as kinds
from mafilters.office.files.date_parser import (
    DATE_FIELDS,
    PER_YEAR,
    Date,
    Dates,
    plain,
    read_date,
    read_dates,
    read_seasons,
)
from mafilters.office.files.number_parser import are_numbers, read_number, read_numbers
from mafilters.office.files.read_options import Options, offer
from mafilters.office.files.sheet import HEADER_ROWS, Cells, Lines, Sheet, last_filled

# Headings are matched as ``plain`` text: in lower case, without accents.
TIME_HEADING = re.compile(
    r"(.*[ _])?(sas)?(date|time|period|periode|perioden|periodo|month|quarter|year|week|day|mois|"
    r"annee|trimestre|datum|monat|jahr|zeit|fecha|ano|anno|jaar|yyyy)s?([ _].*)?"
)
_WEEK_HEADING = re.compile(r"(year|iso|epi)?[ _-]*(week|semaine|woche|semana)")
_QUARTER_HEADING = re.compile(r"(year)?[ _-]*(quarter|trimestre|quartal|kwartaal)")
FISCAL_HEADING = re.compile(
    r"(fiscal|financial|budget|crop|marketing|school|tax|water)[ _]?(year|yr|quarter|month|period)"
    r"|^fiscal$|(?<![a-z])fy(?![a-z])|年度|exercice|wirtschaftsjahr"
)
# Dates under these headings describe a series; they are not the dates of its values.
METADATA_HEADING = re.compile(
    r"releas|publi|updat|vintage|realtime|mise a jour|^series( start| end)?$"
)

_PERIOD_WORDS = {
    kinds.MONTH: "month months mon mo m mm mois monat mes",
    kinds.QUARTER: "quarter qtr q trimestre quartal",
    kinds.HALF: "half half-year halfyear semester semestre halbjahr",
    kinds.WEEK: "week wk semaine woche",
    kinds.DAY: "day jour tag dia",
    kinds.NUMBERED: "period periode per",
}
_PERIODS = {word: kind for kind, words in _PERIOD_WORDS.items() for word in words.split()}

_YEAR_AND_NUMBER = re.compile(r"(\d{4})(?:[-/ ]|(?=\d\d?$))(\d\d?)")
_HIGHEST_NUMBER = {kinds.QUARTER: 4, kinds.HALF: 2, kinds.DAY: 31, kinds.WEEK: 53}


@dataclass(frozen=True)
class Axis:
    """Dates that run down a sheet. In a grid they are years, and a row above holds the seasons."""

    sheet: Sheet
    options: Options
    columns: tuple[int, ...]  # the date; or the year, the period and perhaps the day
    rows: Integers
    dates: Dates  # one for each of the rows
    merged: bool = False  # each date's cell covers two lines: one of flags, then one of values
    year_spans: bool = False  # the years are written like 1995-96
    season_row: int | None = None
    seasons: dict[int, Date] = field(default_factory=dict)  # by column

    @property
    def top(self) -> int:
        """The first row of the body of the table."""
        return int(self.rows[0]) - self.merged

    @cached_property
    def codes(self) -> Integers:
        """Number the distinct dates, so that rows with one date get one number."""
        dates = self.dates
        day = (dates["year"].astype(np.int64) * 100 + dates["part"]) * 100 + dates["day"]
        key = (day * 100 + dates["kind"]) * 10_000 + (dates["fraction"] * 9999).astype(np.int64)
        return np.asarray(pd.factorize(key)[0])

    @property
    def has_repeated_dates(self) -> bool:
        """Whether some date has several rows."""
        return bool(self.codes.max() + 1 < len(self.rows))

    @property
    def runs_across(self) -> bool:
        """Whether the dates run across in the file."""
        return self.sheet.is_transposed

    @property
    def is_split(self) -> bool:
        """Whether the year and the period are written in separate cells."""
        return len(self.columns) > 1 or bool(self.seasons)

    @property
    def has_stated_columns(self) -> bool:
        """Whether the user has said which columns hold the values."""
        return bool(self.options.values.on(self.sheet).columns.any())

    def headings(self, column: int) -> list[str]:
        """Return the filled cells above the body, in plain text."""
        above = self.sheet.cells[max(self.top - HEADER_ROWS, 0) : self.top, column]
        return [plain(cell) for cell in above if cell]

    def has_time_heading(self) -> bool:
        """Say whether the dates, or their years, stand under a heading such as "date"."""
        return any(map(TIME_HEADING.fullmatch, self.headings(self.columns[0])))

    def body(self, column: int) -> Cells:
        """Return the cells of a column in the dated rows."""
        return self.sheet.cells[:, column].take(self.rows)

    def date_text(self, row: int) -> str:
        """Return what a row of the sheet holds in the columns of the dates."""
        return " ".join(self.sheet.cells[row, sorted(self.columns)]).strip()

    def has_numbers(self, row: int) -> bool:
        """Say whether a row of the sheet holds a number beside its date."""
        cells = enumerate(self.sheet.cells[row])
        return any(read_number(cell) for column, cell in cells if column not in self.columns)

    def span(self) -> str:
        """Name the axis as the ``dates`` option does."""
        if self.season_row is not None:
            return self.sheet.span(rows=[self.season_row], columns=self.columns)
        parts = self.sheet.span(columns=self.columns), self.options.dates.periods
        return ", ".join(part for part in parts if part)

    def place(self, row: int) -> str:
        """Name the cell that holds, or should hold, the date of a row of the sheet."""
        return self.sheet.place(row, min(self.columns, default=0))

    def offer(self, *alternatives: dict[str, Any]) -> Message:
        """Offer options. Places differ from sheet to sheet, so a worksheet is named with them."""
        if self.sheet.name and self.options.sheet is None:
            return offer(*({"sheet": self.sheet.name, **options} for options in alternatives))
        return offer(*alternatives)

    def offer_skip(
        self, advice: str, *others: dict[str, Any], rows: Lines = (), columns: Lines = ()
    ) -> Message:
        """After some advice, offer other options or to skip these lines as well."""
        skip = self.options.skip.plus(self.sheet.span(rows=rows, columns=columns))
        return Message(advice, self.offer(*others, {"skip": skip}))

    def subset(self, kept: Flags) -> "Axis":
        return replace(self, rows=self.rows[kept], dates=self.dates[kept])


def allowed_rows(sheet: Sheet, options: Options) -> Flags:
    """Flag the rows that the user's options leave for values."""
    stated, skipped = options.values.on(sheet).rows, options.skip.on(sheet).rows
    return stated & ~skipped if stated.any() else ~skipped


def column_axis(sheet: Sheet, options: Options, column: int) -> Axis:
    """Read a column of dates. ``within_allowed_rows`` later drops those that are skipped."""
    cells = sheet.cells[:, column]
    if options.date_format:
        dates = read_with_format(cells, options.date_format)
    else:
        dates = read_dates(_as_the_heading_says(cells))
    rows = np.flatnonzero(dates["kind"] != kinds.NOT_A_DATE)
    spans = bool((dates["kind"] == kinds.SPAN).any())
    axis = Axis(sheet, options, (column,), rows, dates[rows], year_spans=spans)
    if len(rows) and _values_follow_flags(axis):
        return replace(axis, rows=rows + 1, merged=True)
    return _without_captions(axis) if len(rows) else axis


def within_allowed_rows(axis: Axis) -> Axis:
    return axis.subset(allowed_rows(axis.sheet, axis.options)[axis.rows])


def are_years(axis: Axis) -> bool:
    return len(axis.rows) > 0 and bool(np.isin(axis.dates["kind"], (kinds.YEAR, kinds.SPAN)).all())


def _as_the_heading_says(cells: Cells) -> Cells:
    """Under "week", 2021-03 is a week; under "quarter" it is one if no number passes 4."""
    above = takewhile(lambda cell: not read_date(cell), cells[:HEADER_ROWS])
    heading = plain("".join([cell for cell in above if cell][-1:]))
    if _WEEK_HEADING.fullmatch(heading):
        letter = "W"
    elif _QUARTER_HEADING.fullmatch(heading):
        letter = "Q"
    else:
        return cells
    found = [_YEAR_AND_NUMBER.fullmatch(cell) for cell in cells]
    if letter == "Q" and any(int(one[2]) > 4 for one in found if one):
        return cells
    pairs = zip(found, cells, strict=True)
    return np.array([f"{one[1]}{letter}{one[2]}" if one else cell for one, cell in pairs], object)


def read_with_format(cells: Cells, date_format: str) -> Dates:
    codes, distinct = pd.factorize(cells)
    try:
        days = pd.to_datetime(pd.Index(distinct), format=date_format, errors="coerce")
    except (ValueError, OverflowError, re.error) as error:
        raise InputError(
            Option("date_format", date_format),
            f" cannot be used ({error})",
            hint="write it like '%d/%m/%Y'",
        ) from None
    dates = np.zeros(len(distinct), DATE_FIELDS)
    known = days.notna()
    dates["kind"][known] = kinds.DAY
    for name, numbers in {"year": days.year, "part": days.month, "day": days.day}.items():
        dates[name][known] = numbers[known]
    return dates[codes]


def _values_follow_flags(axis: Axis) -> bool:
    """Across a sheet, a date may be merged over two cells: a flag, and then the value."""
    sheet, rows = axis.sheet, axis.rows
    if not sheet.is_transposed or (np.diff(rows) < 2).any() or rows[-1] + 1 == len(sheet.rows):
        return False
    if sheet.filled[rows + 1, axis.columns[0]].any():
        return False
    others = np.delete(sheet.cells, axis.columns, axis=1)
    return bool(are_numbers(others[rows + 1]).any() and not are_numbers(others[rows]).any())


def _without_captions(axis: Axis) -> Axis:
    """Drop the dates of titles and footers: they have no values, and stand apart from the rest."""
    count = len(axis.rows)
    kept = np.ones(count, dtype=bool)
    for at in {*range(count)[:3], *range(count)[-3:]}:
        kept[at] = axis.has_numbers(axis.rows[at]) or _continues_a_run(axis, at)
    return axis.subset(kept) if kept.any() else axis


def _continues_a_run(axis: Axis, at: int) -> bool:
    """Say whether a date is of the usual kind, and follows on from one on the next line."""
    dates, lines = axis.dates, axis.sheet.rows[axis.rows]
    if dates["kind"][at] != np.bincount(dates["kind"]).argmax():
        return False
    for other in (at - 1, at + 1):
        beside = 0 <= other < len(lines) and abs(lines[other] - lines[at]) == 1
        if beside and abs(dates["year"][other] - dates["year"][at]) in (0, 1, 99):  # or 99 to 00
            return True
    return False


def period_kind(headings: list[str]) -> int | None:
    """Return what the plain numbers under these headings count, if they count parts of a year."""
    for heading in headings:
        word = re.sub(r"^(fiscal|calendar)[ _]", "", heading)
        if word in _PERIODS:
            return _PERIODS[word]
    return None


def with_periods(years: Axis, column: int, kind: int | None, day_column: int | None) -> Axis:
    """Join years to a column of periods. ``kind`` says what its plain numbers count, if any do."""
    sheet = years.sheet
    year_of_row = np.zeros(len(sheet.rows), dtype=np.intp)
    year_of_row[years.rows] = years.dates["year"]
    dates = _read_periods(sheet.cells[:, column], kind)
    # Some tables give a year on its first row only.
    dates["year"] = year_of_row[last_filled(sheet.filled[:, years.columns[0]])]
    columns = (*years.columns, column)
    if day_column is not None:
        days = _read_periods(sheet.cells[:, day_column], kinds.DAY)
        daily = (days["kind"] == kinds.DAY) & (dates["kind"] != kinds.NOT_A_DATE)
        dates["kind"][daily], dates["day"][daily] = kinds.DAY, days["part"][daily]
        columns = (*columns, day_column)
    rows = np.flatnonzero((dates["kind"] != kinds.NOT_A_DATE) & (dates["year"] > 0))
    return replace(years, columns=columns, rows=rows, dates=dates[rows])


def _read_periods(cells: Cells, kind: int | None) -> Dates:
    """Read names such as "Mar" or "Q1", and plain numbers too if their ``kind`` is given."""
    periods = read_seasons(cells)
    if kind is not None:
        numbers = read_numbers(cells)[0]
        counted = np.isin(numbers, np.arange(_HIGHEST_NUMBER.get(kind, 12)) + 1)
        periods["kind"][counted], periods["part"][counted] = kind, numbers[counted]
    return periods


def with_seasons(years: Axis, row: int, kind: int | None = None) -> Axis:
    """Make a grid of years by the months or quarters that a row names."""
    sheet = years.sheet
    numbers = read_numbers(sheet.cells[row])[0]
    if numbers[(numbers >= 1) & (numbers <= 12)].tolist() == list(range(1, 13)):
        kind = kinds.MONTH
    periods = _read_periods(sheet.cells[row], kind)
    columns = np.flatnonzero(~np.isin(periods["kind"], (kinds.NOT_A_DATE, kinds.YEAR, kinds.DAY)))
    # R prints no heading over the years, so its months stand one cell to the left.
    shift = int(years.columns[0] in columns)
    seasons = {int(column) + shift: Date(*periods[column].item()) for column in columns}
    return replace(years, season_row=row, seasons=seasons).subset(years.rows > row)


def is_fiscal(axis: Axis) -> bool:
    """Say whether the years are called fiscal, in their heading or in their cells."""
    if not axis.columns:
        return False
    year = axis.columns[0]
    texts = [*axis.headings(year)[-1:], plain(axis.sheet.cells[axis.top, year])]
    return axis.year_spans or any(map(FISCAL_HEADING.search, texts))


def stated_axis(sheet: Sheet, options: Options) -> Axis:
    """Build the axis where the option ``dates`` says that it is."""
    rows, columns = (np.flatnonzero(flags) for flags in options.dates.on(sheet))
    if len(rows) and not len(columns):
        sheet, rows, columns = sheet.transposed(), columns, rows

    axis = _axis_at(sheet, options, rows.tolist(), columns.tolist())
    if axis is None or not len(within_allowed_rows(axis).rows):
        raise InputError(
            Option("dates", ", ".join(options.dates.texts)),
            " gives no dates",
            hint=(
                "name one row or column of dates, or a year and a period as in 'columns 1,2'; "
                "for an unusual form of date, give ",
                Option("date_format", "%d/%m/%Y"),
                " or the like",
            ),
        )
    return within_allowed_rows(axis)


def _axis_at(sheet: Sheet, options: Options, rows: list[int], columns: list[int]) -> Axis | None:
    if options.dates.first_date:
        return _counted_axis(sheet, options, columns)
    if len(rows) == len(columns) == 1:
        down = _stated_grid(sheet, options, rows[0], columns[0])
        return down or _stated_grid(sheet.transposed(), options, columns[0], rows[0])
    if rows or not 1 <= len(columns) <= 3:
        return None
    if options.dates.periods:
        return _grid_without_headings(column_axis(sheet, options, columns[0]))
    if len(columns) == 1:
        return column_axis(sheet, options, columns[0])
    if options.date_format:  # it describes the cells, with a space between each two
        texts = np.array([" ".join(cells) for cells in sheet.cells[:, columns]], dtype=object)
        dates = read_with_format(texts, options.date_format)
        dated = np.flatnonzero(dates["kind"] != kinds.NOT_A_DATE)
        return Axis(sheet, options, tuple(columns), dated, dates[dated])
    return _year_and_period(sheet, options, columns)


def _grid_without_headings(years: Axis) -> Axis | None:
    """The columns after the years, or else the stated ones, are the periods in their order."""
    kind = kinds.MONTH if years.options.dates.periods == "months" else kinds.QUARTER
    stated = np.flatnonzero(years.options.values.on(years.sheet).columns).tolist()
    columns = stated or list(range(years.columns[0] + 1, len(years.sheet.columns)))
    if not are_years(years) or len(columns) < PER_YEAR[kind]:
        return None
    numbered = enumerate(columns[: PER_YEAR[kind]], start=1)
    return replace(years, seasons={at: Date(kind, part=part) for part, at in numbered})


def _stated_grid(sheet: Sheet, options: Options, row: int, column: int) -> Axis | None:
    years = column_axis(sheet, options, column)
    years = years.subset(years.rows > row)
    if not are_years(years):
        return None
    grid = with_seasons(years, row, kinds.NUMBERED)
    return grid if grid.seasons else None


def _year_and_period(sheet: Sheet, options: Options, columns: list[int]) -> Axis | None:
    """The columns may come in any order: the years, and the days, show which they are."""
    candidates = (column_axis(sheet, options, column) for column in columns)
    years = next(filter(are_years, candidates), None)
    if years is None:
        return None
    others = [column for column in columns if column != years.columns[0]]
    highest = {
        column: np.nanmax(read_numbers(sheet.cells[years.top :, column])[0], initial=0)
        for column in others
    }
    named = {column: period_kind(years.headings(column)) for column in others}
    period, *day = sorted(others, key=lambda at: (named[at] == kinds.DAY, highest[at] > 12))
    if day:
        return with_periods(years, period, kinds.MONTH, day[0])
    unnamed = kinds.WEEK if highest[period] in (52, 53) else kinds.NUMBERED
    return with_periods(years, period, named[period] or unnamed, None)


def _counted_axis(sheet: Sheet, options: Options, columns: list[int]) -> Axis:
    """Date each line by its distance from the first that holds a number."""
    for_values = options.values.on(sheet).columns
    if not for_values.any():
        for_values = ~options.skip.on(sheet).columns
    for_values[columns] = False
    allowed = allowed_rows(sheet, options)
    has_numbers = np.asarray(are_numbers(sheet.cells[:, for_values]).any(axis=1))
    numeric = np.flatnonzero(allowed & has_numbers)
    rows = np.arange(numeric[0], numeric[-1] + 1) if len(numeric) else numeric

    # An empty line is a period too, so count by the file's own numbers; a skipped heading is not.
    skipped = ~allowed[rows] & ~has_numbers[rows]
    steps = sheet.rows[rows] - sheet.rows[rows[:1]] - skipped.cumsum()
    dates = _dates_after(options.dates.first_date or "", steps)
    return Axis(sheet, options, tuple(columns), rows, dates)


def _dates_after(start: str, steps: Integers) -> Dates:
    """Return the dates that are so many steps after "2020-01", or after "2020-01, every 2"."""
    written, _, every = start.partition(", every ")
    first = read_date(written)
    known = first is not None and first.kind in (kinds.DAY, *PER_YEAR) and first.year >= 100
    if first is None or not known or not re.fullmatch(r"|[1-9]\d?", every):
        raise InputError(
            Option("dates"),
            f" cannot be counted from {start!r}",
            hint=(
                "name a day, a month, a quarter or a year, as in ",
                Option("dates", "from 2020Q1"),
                " or ",
                Option("dates", "from 2020-01-05, every 7"),
            ),
        )
    steps = steps * int(every or 1)
    dates = np.full(len(steps), np.array(tuple(first), DATE_FIELDS))
    if first.kind == kinds.DAY:
        days = pd.Timestamp(first.year, first.part, first.day) + pd.to_timedelta(steps, unit="D")
        dates["year"], dates["part"], dates["day"] = days.year, days.month, days.day
    else:
        years, parts = np.divmod(first.part - 1 + steps, PER_YEAR[first.kind])
        dates["year"], dates["part"] = first.year + years, parts + 1
    return dates
