"""Build the time axis where the user says that it is."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from mafilters._checks import Integers
from mafilters._messages import InputError, Option
from mafilters.office.files import dates as kinds
from mafilters.office.files.cells.sheet import Sheet
from mafilters.office.files.dates import DATE_FIELDS, PER_YEAR, Dates, read_date
from mafilters.office.files.layout import words
from mafilters.office.files.layout.axis import (
    Axis,
    are_years,
    formatted,
    one_column,
    open_rows,
    opened,
    with_periods,
    with_seasons,
)
from mafilters.office.files.numbers import are_numbers, read_numbers
from mafilters.office.files.options import Options


def stated_axis(sheet: Sheet, options: Options) -> Axis:
    rows, columns = (np.flatnonzero(flags) for flags in options.dates.on(sheet))
    if len(rows) and not len(columns):
        sheet, rows, columns = sheet.transposed(), columns, rows

    axis = _axis_at(sheet, options, rows.tolist(), columns.tolist())
    if axis is None or not len(opened(axis).rows):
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
    return opened(axis)


def _axis_at(sheet: Sheet, options: Options, rows: list[int], columns: list[int]) -> Axis | None:
    if options.dates.first_date:
        return _counted(sheet, options, columns)
    if len(rows) == len(columns) == 1:
        down = _grid(sheet, options, rows[0], columns[0])
        return down or _grid(sheet.transposed(), options, columns[0], rows[0])
    if rows or not 1 <= len(columns) <= 3:
        return None
    if options.dates.periods:
        return _grid_without_headings(one_column(sheet, options, columns[0]))
    if len(columns) == 1:
        return one_column(sheet, options, columns[0])
    if options.date_format:  # it describes the cells, with a space between each two
        texts = np.array([" ".join(cells) for cells in sheet.cells[:, columns]], dtype=object)
        dates = formatted(texts, options.date_format)
        dated = np.flatnonzero(dates["kind"] != kinds.NOT_A_DATE)
        return Axis(sheet, options, tuple(columns), dated, dates[dated])
    return _year_and_period(sheet, options, columns)


def _grid_without_headings(years: Axis) -> Axis | None:
    """The columns after the years, or else the stated ones, are the periods in their order."""
    kind = kinds.MONTH if years.options.dates.periods == "months" else kinds.QUARTER
    stated = np.flatnonzero(years.options.values.on(years.sheet)[1]).tolist()
    columns = stated or list(range(years.columns[0] + 1, len(years.sheet.columns)))
    if not are_years(years) or len(columns) < PER_YEAR[kind]:
        return None
    numbered = enumerate(columns[: PER_YEAR[kind]], start=1)
    return replace(years, seasons={at: kinds.Date(kind, part=part) for part, at in numbered})


def _grid(sheet: Sheet, options: Options, row: int, column: int) -> Axis | None:
    years = one_column(sheet, options, column)
    years = years.only(years.rows > row)
    if not are_years(years):
        return None
    grid = with_seasons(years, row, kinds.NUMBERED)
    return grid if grid.seasons else None


def _year_and_period(sheet: Sheet, options: Options, columns: list[int]) -> Axis | None:
    """The columns may come in any order: the years, and the days, show which they are."""
    candidates = (one_column(sheet, options, column) for column in columns)
    years = next(filter(are_years, candidates), None)
    if years is None:
        return None
    others = [column for column in columns if column != years.columns[0]]
    highest = {
        column: np.nanmax(read_numbers(sheet.cells[years.top :, column])[0], initial=0)
        for column in others
    }
    named = {column: words.period_kind(years.headings(column)) for column in others}
    period, *day = sorted(others, key=lambda at: (named[at] == kinds.DAY, highest[at] > 12))
    if day:
        return with_periods(years, period, kinds.MONTH, day[0])
    unnamed = kinds.WEEK if highest[period] in (52, 53) else kinds.NUMBERED
    return with_periods(years, period, named[period] or unnamed, None)


def _counted(sheet: Sheet, options: Options, columns: list[int]) -> Axis:
    """Date each line by its distance from the first that holds a number."""
    for_values = options.values.on(sheet)[1]
    if not for_values.any():
        for_values = ~options.skip.on(sheet)[1]
    for_values[columns] = False
    allowed = open_rows(sheet, options)
    has_numbers = np.asarray(are_numbers(sheet.cells[:, for_values]).any(axis=1))
    numeric = np.flatnonzero(allowed & has_numbers)
    rows = np.arange(numeric[0], numeric[-1] + 1) if len(numeric) else numeric

    # An empty line is a period too, so count by the file's own numbers; a skipped heading is not.
    headings = ~allowed[rows] & ~has_numbers[rows]
    steps = sheet.rows[rows] - sheet.rows[rows[:1]] - headings.cumsum()
    return Axis(sheet, options, tuple(columns), rows, _later(options.dates.first_date or "", steps))


def _later(start: str, steps: Integers) -> Dates:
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
