"""Read series from the files that statistical offices serve and people save."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from mafilters._checks import suggests_options
from mafilters._messages import (
    DataWarning,
    InputError,
    Message,
    Name,
    Option,
    SeriesName,
    first_few,
    message_of,
)
from mafilters.office.files.account import frequency_of
from mafilters.office.files.axis_search import find_axes
from mafilters.office.files.cell_values import without_marks
from mafilters.office.files.extraction import UNNAMED, Reading, extract
from mafilters.office.files.formats import Book, Paths, Source, open_book
from mafilters.office.files.irregularities import refuse_possible_periods
from mafilters.office.files.layout import find_layout
from mafilters.office.files.read_options import Options, checked_options, offer_one_of
from mafilters.office.files.series_list import read_list
from mafilters.office.files.series_names import distinct_names
from mafilters.office.files.sheet import Sheet, check_cells
from mafilters.office.files.time_axis import Axis, stated_axis
from mafilters.office.files.timeline import regular_index

_MOST_OFFERED = 12  # names of series, in one refusal


@suggests_options
def read_series(
    source: Source | Paths,
    *,
    series: str | Iterable[str] | None = None,
    sheet: str | None = None,
    frequency: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    dash: str | None = None,
    missing: str | Iterable[str] = (),
    encoding: str | None = None,
    delimiter: str | None = None,
    dates: str | Iterable[str] | None = None,
    names: str | Iterable[str] | None = None,
    values: str | Iterable[str] | None = None,
    skip: str | Iterable[str] | None = None,
    date_format: str | None = None,
    fiscal_start: int | str | None = None,
    fiscal_label: str | None = None,
    fiscal_numbers: bool | None = None,
    flags: str | Iterable[str] = (),
    minus: str | Iterable[str] = (),
) -> pd.DataFrame:
    """Read a text file, a workbook, or a zip archive that holds one.

    Dates may run down or across, be split into year and period, or form a grid of years by
    months. What the options do not state is inferred. What the file leaves ambiguous is refused,
    with the options that decide it.

    The layout is stated by places, counted from 1 as in the file: ``"column 2"``,
    ``"columns 2-5,8"``, ``"rows 7-"``, ``"row 1, column 3"``, or the heading of a column.
    Several may be given in a list.

    Parameters
    ----------
    source
        A path, an open file, or bytes. Or a list of paths, whose series are set side by side.
        Those files are read with the same options, and must have one frequency and no name in
        common.
    series
        The series to keep: each by its name, by another of its labels such as an ID, or by a
        part of its name that fits no other. By default, all.
    sheet
        The sheet of a workbook, or the file in an archive. By default, every visible sheet that
        holds series.
    frequency
        ``"monthly"``, ``"quarterly"``, ``"half-yearly"`` or ``"annual"``. By default the finest
        in the file.
    dayfirst
        Whether ``01/02/2020`` is in February.
    decimal
        The decimal mark, ``"."`` or ``","``.
    dash
        Whether a lone dash is ``"zero"`` or ``"missing"``.
    missing
        Further marks that mean no value, such as ``"x"`` or ``"-999"``.
    encoding
        The text encoding, if it is not UTF-8, UTF-16 or Windows-1252.
    delimiter
        The character between the cells of a text file, or ``"tab"`` or ``"space"``.
    dates
        Where the dates are: one column or row; those of the year, the period and perhaps the
        day; or a column of years and a row of months. ``"column 1, months"`` is such a grid with
        no row of months. Where the dates are absent or unreadable, ``"from 2020-01"`` counts
        periods down the table, and ``"row 1, from 2020Q1"`` counts them along that row.
        ``"from 2020-01, every 2"`` counts two months to a line.
    names
        The rows and columns that name the series, or ``"none"``.
    values
        The columns that hold the values, their rows, or both.
    skip
        Rows and columns to leave out.
    date_format
        An unusual form of date, in the codes of ``strptime``, such as ``"%y-%m-%d"``.
    fiscal_start
        The month in which the file's years start, such as 10 or ``"October"``.
    fiscal_label
        Whether a fiscal year is named after the calendar year of its ``"start"`` or its
        ``"end"``. For a start from July on, the default is the end.
    fiscal_numbers
        Whether month 1 is the first of the fiscal year, and not January.
    flags
        Further marks before or after a number that leave its value alone, such as ``"A"``.
    minus
        Further marks that make a number negative, such as ``"("`` or ``"△"``.

    Returns
    -------
    pandas.DataFrame
        Floats on a sorted, regular ``PeriodIndex``, with NaN at absent dates. Daily data with no
        weekend dates keep none. ``.attrs["layout"]`` says what was understood and what was left
        out.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous, or a series holds a cell that is not a number. The
        message names the cell, and ends with the options that would read the file. To pass over
        a faulty series, name the others in ``series``.
    OSError
        If the path cannot be opened.

    Warns
    -----
    DataWarning
        If something left out looks like data, or a value such as -999 looks like a code.

    See Also
    --------
    smooth : Estimate the trend of each series in the table.
    load_data : The data sets that come with the handbook.

    Notes
    -----
    The limits are 200 MB (400 MB once unpacked), 30 million cells and 200,000 periods.

    Examples
    --------
    >>> import mafilters as maf
    >>> table = maf.read_series(b"Ventes\\nmois;total\\nmars 2020;1 204,5\\njanv. 2020;998")
    >>> table["total"].rename(str).to_dict()
    {'2020-01': 998.0, '2020-02': nan, '2020-03': 1204.5}
    >>> print(table.attrs["layout"])  # doctest: +NORMALIZE_WHITESPACE
    Dates are in column 1 (monthly, 2020-01 to 2020-03); names are in row 2; values are in
    rows 3-4, column 2 (1 series). Decimals follow a comma. Left out: row 1.

    In this file 1.234 may have a decimal point or a thousands separator, so say which:

    >>> text = b"month;x\\n2020-01;1.234\\n2020-02;1.240"
    >>> maf.read_series(text, decimal=",")["x"].to_list()
    [1234.0, 1240.0]
    """
    reading = read_all(**locals())  # the arguments, each under its own name
    if reading.faults:
        raise InputError(next(iter(reading.faults.values())))
    for message in reading.warnings:
        warnings.warn(DataWarning(message), stacklevel=3)
    reading.table.attrs["layout"] = "\n".join(map(str, reading.account))
    return reading.table


def read_all(source: Source | Paths, **given: Any) -> Reading:
    """Read as ``read_series`` does, but return each faulty series' error instead of raising it."""
    options = checked_options(**given)
    if isinstance(source, list | tuple) and all(
        isinstance(one, str | os.PathLike) for one in source
    ):
        reading = _read_files([Path(one) for one in source], options)
    else:
        reading = _read_file(cast("Source", source), options)
    return reading if options.series is None else _chosen(reading, options.series)


def _read_file(source: Source, options: Options) -> Reading:
    book = open_book(source, options)
    if len(book.sheets) == 1 and (
        listed := read_list(without_marks(book.sheets[0], options), options)
    ):
        return listed
    readings = {axes[0].sheet.name: _read_sheet(*axes) for axes in _axes(book, options)}
    reading = _joined(readings) if len(readings) > 1 else next(iter(readings.values()))
    return _with_unread_sheets(reading, book, list(readings))


def _axes(book: Book, options: Options) -> list[list[Axis]]:
    """Return, for each sheet that holds series, its time axis and then any that fit as well."""
    sheets = [without_marks(sheet, options) for sheet in book.sheets]
    if len(sheets) > 1:
        sheets = _holding_series(sheets, options)
    if options.dates:
        return [[stated_axis(sheet, options)] for sheet in sheets]

    found = [[one.axis for one in find_axes(sheet, options)] for sheet in sheets]
    found = [axes for axes in found if axes]
    if not found:
        raise _no_dates(book)
    for axes in found:
        refuse_possible_periods(axes[0])
    return found


def _holding_series(sheets: list[Sheet], options: Options) -> list[Sheet]:
    """Leave out the contents and the notes. The stated places may not fit those, so ignore them."""
    unstated = checked_options(date_format=options.date_format)
    found = [(sheet, find_axes(sheet, unstated)) for sheet in sheets]
    dated = [sheet for sheet, candidates in found if candidates]
    holding = [sheet for sheet, candidates in found if candidates and candidates[0].has_series]
    return holding or dated[:1] or sheets[:1]


def _no_dates(book: Book) -> InputError:
    problem = (
        "found no dates running down or across the file, written like 2020, 2020-03, 2020Q1 or "
        "31/03/2020"
    )
    if book.hidden:
        offers = offer_one_of("sheet", book.hidden)
        return InputError(problem, hint=("to read a hidden sheet, ", offers))
    hint = Message(
        "describe them, as in ",
        Option("date_format", "%Y%j"),
        "; or if each line is the next period, name the first, as in ",
        Option("dates", "from 2020-01"),
        " down the file or ",
        Option("dates", "row 1, from 2020Q1"),
        " across it",
    )
    return InputError(problem, hint=hint)


def _read_sheet(best: Axis, *rivals: Axis) -> Reading:
    """Read along the best axis, unless a rival gives another table with no fault."""
    reading = extract(find_layout(best))
    for rival in rivals:
        try:
            other = extract(find_layout(rival))
        except ValueError:
            continue
        if not other.faults and not _agree(reading.table, other.table):
            offers = best.offer({"dates": best.span()}, {"dates": rival.span()})
            raise InputError(
                f"two layouts fit: the dates may start at {best.place(best.top)}, or at "
                f"{rival.place(rival.top)}",
                hint=offers,
            )
    return reading


def _agree(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Two axes agree if, say, one has the first day of each period and the other the last."""
    first, second = one.index[0], other.index[0]
    overlap = first.start_time <= second.end_time and second.start_time <= first.end_time
    return bool(overlap) and np.array_equal(one, other, equal_nan=True)


def _with_unread_sheets(reading: Reading, book: Book, read: list[str]) -> Reading:
    """Add to the account the sheets that were left out."""
    unread = [sheet for sheet in book.sheets if sheet.name not in read]
    reasons = {
        "where no series was found": [sheet.name for sheet in unread if sheet.filled.any()],
        "as hidden": book.hidden,
    }
    lines = [
        Message(f"Sheets left out, {reason}: ", Message.join(", ", map(Name, names)), ".")
        for reason, names in reasons.items()
        if names
    ]
    return replace(reading, account=reading.account + lines)


def _chosen(reading: Reading, wanted: list[str]) -> Reading:
    names = list(dict.fromkeys(_one_series(reading, name) for name in wanted))
    faults = {name: reading.faults[name] for name in names if name in reading.faults}
    return replace(reading, table=reading.table[names], faults=faults)


def _one_series(reading: Reading, wanted: str) -> str:
    """Find a series by its name, by another label such as its ID, or by a part of its name."""
    if wanted in reading.aliases:
        return wanted
    folded, names = wanted.lower(), list(reading.aliases)
    fitting = (
        [name for name in names if name.lower() == folded]
        or [name for name in names if folded in map(str.lower, reading.aliases[name])]
        or [name for name in names if folded in name.lower()]
        or [name for name in names if folded in "\n".join(reading.aliases[name]).lower()]
    )
    if len(fitting) == 1:
        return fitting[0]
    problem = f"fits {len(fitting)} series" if fitting else "is not in the file"
    offered = fitting or get_close_matches(wanted, names) or names
    if len(offered) > _MOST_OFFERED:
        problem += f" ({len(offered) - _MOST_OFFERED} more are not shown)"
    offers = offer_one_of("series", offered[:_MOST_OFFERED])
    raise InputError(Option("series", wanted), f" {problem}", hint=offers)


def _joined(readings: dict[str, Reading]) -> Reading:
    """Set the series of several sheets side by side. If names clash, each gains its sheet's."""
    tables = [reading.table for reading in readings.values()]
    if len({table.index.dtype for table in tables}) > 1:
        offers = offer_one_of("sheet", readings)
        raise InputError("the sheets differ in frequency", hint=offers)
    owners = [(sheet, name) for sheet, reading in readings.items() for name in reading.aliases]
    clash = len({name for _, name in owners}) < len(owners)
    names = distinct_names([f"{sheet}, {name}" if clash else name for sheet, name in owners])
    return _side_by_side(list(readings.values()), names)


def _side_by_side(readings: list[Reading], names: list[str]) -> Reading:
    """Put readings of one frequency into one table, whose series get these names."""
    tables = [reading.table for reading in readings]
    index = regular_index(pd.PeriodIndex(tables[0].index.append([t.index for t in tables[1:]])))
    check_cells(len(index) * len(names))
    owners = [(reading, name) for reading in readings for name in reading.aliases]
    faults, aliases = {}, {}
    for new, (reading, old) in zip(names, owners, strict=True):
        aliases[new] = reading.aliases[old]
        if old in reading.faults:
            faults[new] = reading.faults[old]
    values = np.hstack([table.reindex(index).to_numpy() for table in tables])
    account = [line for reading in readings for line in reading.account]
    warnings = [warning for reading in readings for warning in reading.warnings]
    return Reading(pd.DataFrame(values, index, names), faults, aliases, account, warnings)


# Several files.


def _read_files(paths: list[Path], options: Options) -> Reading:
    """A clash of names is refused: numbered, they could change places by next month."""
    if not paths:
        raise InputError("the list of files is empty", hint="check the folder and the pattern")
    if len(paths) == 1:
        return _read_file(paths[0], options)
    readings = [_read_one_of_several(path, options) for path in paths]
    _refuse_other_frequencies(paths, readings)
    owners: dict[str, Path] = {}
    for path, reading in zip(paths, readings, strict=True):
        for heading in reading.aliases:
            name = path.stem if list(reading.aliases) == [UNNAMED] else heading
            if name in owners:
                raise InputError(
                    SeriesName(name),
                    f" is in both {owners[name]} and {path}",
                    hint="give each file once, and each series a name of its own",
                )
            owners[name] = path

    alike: dict[Message, list[str]] = {}  # files from one program get one account
    for path, reading in zip(paths, readings, strict=True):
        for line in reading.account:
            alike.setdefault(line, []).append(str(path))
    account = [Message(first_few(files), ": ", line) for line, files in alike.items()]
    return replace(_side_by_side(readings, list(owners)), account=account)


def _read_one_of_several(path: Path, options: Options) -> Reading:
    """Each error and warning says which file it is about."""
    try:
        reading = _read_file(path, options)
    except ValueError as error:
        raise InputError(f"{path}: ", message_of(error)) from None
    faults = {name: Message(f"{path}: ", fault) for name, fault in reading.faults.items()}
    cautions = [Message(f"{path}: ", warning) for warning in reading.warnings]
    return replace(reading, faults=faults, warnings=cautions)


def _refuse_other_frequencies(paths: list[Path], readings: list[Reading]) -> None:
    indexes = [pd.PeriodIndex(reading.table.index) for reading in readings]
    kinds = [frequency_of(index) for index in indexes]
    if len(set(kinds)) == 1:  # years and weeks may still end on different days
        kinds = [f"{kinds[0]}, {index.freqstr}" for index in indexes]
    for path, kind in zip(paths, kinds, strict=True):
        if kind != kinds[0]:
            raise InputError(
                f"the files differ in frequency: {paths[0]} is {kinds[0]}, and {path} is {kind}",
                hint="give the files of each frequency in a run of their own",
            )
