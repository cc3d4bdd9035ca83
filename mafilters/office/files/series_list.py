"""JDemetra+'s "list" layout, which has no dates.

Each row is a series: its name, its periods a year, its first year and period, the number of its
values, and then those values.
"""

import re

import numpy as np
import pandas as pd

from mafilters._checks import Flags, Integers
from mafilters._messages import InputError, Message, Option, SeriesName
from mafilters.inputs.calendar import periods_at
from mafilters.office.files.account import BY_MONTHS_APART, about_codes, frequency_and_span
from mafilters.office.files.cell_values import read_values
from mafilters.office.files.extraction import UNNAMED, Reading
from mafilters.office.files.read_options import Options, offer, offer_one_of
from mafilters.office.files.series_names import distinct_names
from mafilters.office.files.sheet import HEADER_ROWS, Sheet, check_cells, last_filled

_FIRST_VALUE = 5  # its column
_OPENING = re.compile(r"(12|6|4|3|2|1);[12]\d{3};(1[0-2]|[1-9]);[1-9]\d{0,4}")


def read_list(sheet: Sheet, options: Options) -> Reading | None:
    """Return the series, or None if the sheet has another layout."""
    rows = _listed_rows(sheet, options)
    if not len(rows):
        return None
    unlisted = ~options.skip.on(sheet).rows
    unlisted[rows] = False
    rows, months_apart, other_frequencies = _of_one_frequency(sheet, rows, options)
    years, periods, counts = sheet.cells[rows, 2:_FIRST_VALUE].astype(np.int64).T
    starts = (years - 1970) * (12 // months_apart) + periods - 1
    ordinals = np.arange(starts.min(), (starts + counts).max())
    check_cells(len(ordinals) * len(rows))
    unit = {3: "Q", 12: "Y"}.get(months_apart, "M")
    index = periods_at(ordinals * months_apart, "M").asfreq(unit).rename("date")
    starts -= ordinals[0]

    cells = np.full((len(index), len(rows)), "", dtype=object)
    for at, (row, start, count) in enumerate(zip(rows, starts, counts, strict=True)):
        written = sheet.cells[row, _FIRST_VALUE : _FIRST_VALUE + count]
        cells[start : start + len(written), at] = written
    values = read_values(cells, None, options, sheet.delimiter)

    problems = {}
    for at, error in values.faults.items():
        cell = sheet.place(rows[at], _FIRST_VALUE + error.rows.argmax() - starts[at])
        problems[at] = Message(f"{cell} {error.problem}", hint=error.hint or "correct it")
    found = _counted(sheet, rows)
    for at in np.flatnonzero(found != counts).tolist():
        problem = f"promises {counts[at]} values, and the row has {found[at]}"
        place = sheet.place(rows[at], _FIRST_VALUE - 1)
        problems[at] = Message(f"{place} {problem}", hint="export the series again")
    values.table[:, list(problems)] = np.nan

    names = distinct_names([name or UNNAMED for name in sheet.original[rows, 0]])
    table = pd.DataFrame(values.table, index, names)
    faults = {names[at]: Message(SeriesName(names[at]), ": ", problems[at]) for at in problems}
    account = Message(
        f"This is JDemetra+'s list layout, with a series in each row ({len(names)} series, "
        f"{frequency_and_span(index)}).",
        *(f" {note[0].upper()}{note[1:]}." for note in sorted(values.notes)),
        *other_frequencies,
    )
    warnings = list(about_codes(table, options))
    if unlisted.any():  # JDemetra+ writes the name alone where an adjustment failed
        where = sheet.span(rows=np.flatnonzero(unlisted), most=6)
        skip = _offer_skip(sheet, np.flatnonzero(unlisted), options)
        warnings.append(
            Message(f"there is no series in {where}", hint=("if that is right, ", skip))
        )
    return Reading(table, faults, dict.fromkeys(names, ()), [account], warnings)


def _listed_rows(sheet: Sheet, options: Options) -> Integers:
    """Return the rows of the series. Their counts must bear the layout out, or there are none."""
    none = np.array([], dtype=np.intp)
    if options.dates or options.names or options.values or len(sheet.columns) <= _FIRST_VALUE + 1:
        return none
    rows = np.flatnonzero(sheet.filled[:, 1:].any(axis=1))
    sample = rows[:HEADER_ROWS]
    listed = sample[_open_rightly(sheet, sample)]
    agree = _counted(sheet, listed) == sheet.cells[listed, _FIRST_VALUE - 1].astype(np.int64)
    if not agree.any() or 2 * agree.sum() < len(sample):
        return none
    rows = rows[~options.skip.on(sheet).rows[rows]]
    faulty = rows[~_open_rightly(sheet, rows)]
    if len(faulty):
        raise InputError(
            f"this is JDemetra+'s list layout, but {sheet.span(rows=faulty[:1])} does not start "
            "with a name, the periods a year, a year, a period and a count",
            hint=("correct it, or ", _offer_skip(sheet, faulty, options)),
        )
    return rows


def _open_rightly(sheet: Sheet, rows: Integers) -> Flags:
    found = [_OPENING.fullmatch(";".join(cells)) for cells in sheet.cells[rows, 1:_FIRST_VALUE]]
    return np.array([bool(one and int(one[2]) <= int(one[1])) for one in found], dtype=bool)


def _offer_skip(sheet: Sheet, rows: Integers, options: Options) -> Message:
    return offer({"skip": options.skip.plus(sheet.span(rows=rows))})


def _counted(sheet: Sheet, rows: Integers) -> Integers:
    """Count the cells of each row from its first value to its last."""
    lasts = [last_filled(sheet.filled[row])[-1] for row in rows]
    return np.array(lasts, dtype=np.intp) + 1 - _FIRST_VALUE


def _of_one_frequency(
    sheet: Sheet, rows: Integers, options: Options
) -> tuple[Integers, int, list[Message]]:
    """Keep the frequency that was asked for, or else the finest, and say which are left out."""
    steps = 12 // sheet.cells[rows, 1].astype(np.int64)
    present = {BY_MONTHS_APART.get(step, ""): step for step in np.unique(steps).tolist()}
    if "" in present:
        odd = rows[~np.isin(steps, list(BY_MONTHS_APART))]
        raise InputError(
            f"series of 3 or 6 periods a year, as in {sheet.span(rows=odd[:1])}, are not read",
            hint=_offer_skip(sheet, odd, options),
        )
    kept = options.frequency or next(iter(present))
    if kept not in present:
        offers = offer_one_of("frequency", present)
        raise InputError(Option("frequency", kept), " is not in the file", hint=offers)
    left_out = [
        Message(f" Left out: the {other} series, which ", Option("frequency", other), " reads.")
        for other in present
        if other != kept
    ]
    return rows[steps == present[kept]], present[kept], left_out
