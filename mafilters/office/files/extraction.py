"""Apply a layout: date the rows, name the series, and move each cell to its place in the table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Flags, Integers
from mafilters._messages import InputError, Message, Option, SeriesName
from mafilters.office.files.account import account_of, warnings_about
from mafilters.office.files.cell_values import CellError, read_values
from mafilters.office.files.fiscal_years import resolve_fiscal_years
from mafilters.office.files.layout import Layout
from mafilters.office.files.series_names import (
    distinct_names,
    group_rows,
    header_rows,
    joined_headings,
    read_labels,
)
from mafilters.office.files.sheet import check_cells
from mafilters.office.files.timeline import (
    Timeline,
    refuse_long_span,
    regular_index,
    resolve_dates,
    to_periods,
)

UNNAMED = "value"
_FEW_REPEATS = 10  # more of them are another series, not a slip
_FORMULA_ESCAPE = re.compile(r"^'(?=\s*[=+\-@])")  # which the writer puts before such a name
_X13_HEADING = re.compile(r"(.+)\.[a-z][a-z\d]{1,2}")  # the series, and the table: north.d11


@dataclass(frozen=True)
class Reading:
    """Every series of a file. One that could not be read is all NaN, and is in ``faults``."""

    table: pd.DataFrame
    faults: dict[str, Message]
    aliases: dict[str, Sequence[str]]  # the other headings and labels of each series
    account: list[Message]  # what was understood and what was left out, a line for each sheet
    warnings: list[Message]


@dataclass(frozen=True)
class _Placement:
    """Where each entry of the timeline goes in the table.

    A group is the rows that share their labels, such as a region. A measure is a column of values.
    There is a series for each group and measure.
    """

    timeline: Timeline
    slots: Integers  # each entry's row of the table
    groups: Integers  # and its group
    shape: tuple[int, int, int]  # dates, groups, measures

    def arranged(self, of_sheet: NDArray[Any], fill: Any) -> NDArray[Any]:
        """Return ``[date, series]``, from an array shaped like the sheet."""
        sheet = self.timeline.axis.sheet
        # Copying is fastest in the order of the file.
        table = np.full(self.shape, fill, of_sheet.dtype, order="F" if sheet.is_transposed else "C")
        rows, columns = self.timeline.rows[:, None], self.timeline.columns
        table[self.slots, self.groups] = of_sheet[rows, columns]
        return table.reshape(self.shape[0], -1)

    def sources(self, entries: Integers, measure: int) -> tuple[Integers, Integers]:
        """Return the rows and the columns of the sheet that hold some entries' values."""
        columns = np.broadcast_to(self.timeline.columns[:, measure], len(self.slots))
        return self.timeline.axis.rows[self.timeline.lines[entries]], columns[entries]


def extract(layout: Layout) -> Reading:
    axis, sheet = layout.axis, layout.axis.sheet
    timeline = Timeline.of(axis, layout.value_columns)
    kind = resolve_dates(timeline)
    year_frequency = resolve_fiscal_years(timeline)
    periods = _without_padding(timeline, to_periods(timeline, kind, year_frequency))
    refuse_long_span(timeline, periods)
    index = regular_index(periods)

    groups, names, aliases = _series(layout)
    check_cells(len(index) * len(names))
    measures = timeline.columns.shape[1]
    slots = np.searchsorted(index.asi8, periods.asi8)
    shape = (len(index), len(names) // measures, measures)
    placement = _Placement(timeline, slots, groups[timeline.lines], shape)

    stored = None if sheet.stored is None else placement.arranged(sheet.stored, np.nan)
    values = read_values(placement.arranged(sheet.cells, ""), stored, axis.options, sheet.delimiter)
    faults = _cell_faults(placement, values.faults) | _repeated_date_faults(placement, index)
    values.table[:, list(faults)] = np.nan

    table = pd.DataFrame(values.table, index, names, copy=False)
    return Reading(
        table=table,
        faults={
            names[at]: Message(SeriesName(names[at]), ": ", faults[at]) for at in sorted(faults)
        },
        aliases=dict(zip(names, aliases, strict=True)),
        account=[account_of(layout, timeline, table, sorted(values.notes))],
        warnings=warnings_about(layout, table),
    )


def _without_padding(timeline: Timeline, periods: pd.PeriodIndex) -> pd.PeriodIndex:
    """The empty cells that pad the first and last years of a grid are not dates of the series."""
    if not timeline.axis.seasons:
        return periods
    filled = periods.asi8[timeline.axis.sheet.filled[timeline.rows, timeline.columns[:, 0]]]
    if not len(filled):
        raise InputError(f"the grid from {timeline.place()} on has dates but no values")
    inside = (periods.asi8 >= filled.min()) & (periods.asi8 <= filled.max())
    timeline.keep(inside)
    return pd.PeriodIndex(periods[inside])


def _series(layout: Layout) -> tuple[Integers, list[str], list[Sequence[str]]]:
    """Return the group of each row, and the name and the other labels of each series."""
    axis, cells = layout.axis, layout.axis.sheet.cells
    labels = read_labels(axis, layout.name_columns)
    groups = group_rows(axis, labels)
    firsts = np.unique(groups, return_index=True)[1]
    columns = layout.value_columns[:1] if axis.seasons else layout.value_columns
    measures = joined_headings(axis, layout.name_rows, columns, layout.shift)
    above = axis.sheet.block(header_rows(axis), columns).T.tolist()
    if axis.seasons or layout.shift:
        above = [[] for _ in columns]
    # In a long table, any column beside the values may hold an ID.
    beside = np.delete(cells[axis.rows[firsts]], [*axis.columns, *layout.value_columns], axis=1)
    if not layout.name_columns:
        beside = beside[:, :0]

    names, aliases = [], list[Sequence[str]]()
    for first, other_labels in zip(firsts.tolist(), beside.tolist(), strict=True):
        key = ", ".join(label.texts[label.codes[first]] for label in labels.values())
        for measure, other_headings in zip(measures, above, strict=True):
            names.append(_name(key, measure, alone=len(measures) == 1))
            aliases.append(other_headings + other_labels + _x13_name(layout, measure))
    return groups, distinct_names(names), aliases


def _x13_name(layout: Layout, heading: str) -> list[str]:
    """X-13 rules off the headings of a saved table, and adds the table's name to the series'."""
    found = _X13_HEADING.fullmatch(heading)
    return [found[1]] if found and layout.axis.sheet.cells[1, 0] == "------" else []


def _name(key: str, measure: str, *, alone: bool) -> str:
    if not key:
        return _FORMULA_ESCAPE.sub("", measure) or UNNAMED
    key = _FORMULA_ESCAPE.sub("", key)
    return key if alone else f"{key}, {measure or UNNAMED}"


def _cell_faults(placement: _Placement, errors: dict[int, CellError]) -> dict[int, Message]:
    """Describe each series' fault, with the place in the file of its first faulty cell."""
    if not errors:
        return {}
    axis, faults = placement.timeline.axis, {}
    entry_at = np.zeros(placement.shape[:2], dtype=np.intp)
    entry_at[placement.slots, placement.groups] = np.arange(len(placement.slots))
    for series, error in errors.items():
        group, measure = divmod(series, placement.shape[2])
        rows, columns = placement.sources(entry_at[error.rows, group], measure)
        whole_column = len(rows) > len(placement.slots) / 2 and not axis.seasons
        skip = {"columns": columns[:1]} if whole_column else {"rows": rows}
        hint = error.hint or axis.offer_skip("correct it, or ", **skip)
        cell = axis.sheet.place(rows[0], columns[0])
        faults[series] = Message(f"{cell} {error.problem}", hint=hint)
    return faults


def _repeated_date_faults(placement: _Placement, index: pd.PeriodIndex) -> dict[int, Message]:
    """Describe the fault of each series that has some date twice."""
    cell = placement.groups.astype(np.int64) * len(index) + placement.slots
    again: Flags = pd.Index(cell).duplicated()
    if not again.any():
        return {}
    faults, sheet = {}, placement.timeline.axis.sheet
    members = pd.Series(placement.groups).groupby(placement.groups).indices
    last_before_repeats = placement.sources(np.array([again.argmax() - 1]), 0)[0][0]
    for group in np.unique(placement.groups[again]).tolist():
        entries = np.asarray(members[group])
        repeats = entries[again[entries]]
        first = entries[cell[entries] == cell[repeats[0]]][0]
        block_end = last_before_repeats if first == entries[0] else None
        hint = _hint_for_repeats(placement, entries, repeats, block_end)
        for measure in range(placement.shape[2]):
            rows, columns = placement.sources(np.array([first, repeats[0]]), measure)
            one, other = map(sheet.place, rows, columns)
            faults[group * placement.shape[2] + measure] = Message(
                f"{index[placement.slots[first]]} has two values, at {one} and at {other}, "
                "and nothing tells them apart",
                hint=hint,
            )
    return faults


def _hint_for_repeats(
    placement: _Placement, entries: Integers, repeats: Integers, block_end: int | None
) -> Message:
    """If the series starts again from its first date, the first block ends at ``block_end``."""
    axis = placement.timeline.axis
    rows, repeated = placement.sources(entries, 0)[0], placement.sources(repeats, 0)[0]
    if len(repeats) <= min(_FEW_REPEATS, len(entries) / 3):
        return axis.offer_skip("delete one, or to keep the first ", rows=repeated)
    if block_end is not None and len(repeats) < len(entries) - 1 and repeats[0] > entries[1]:
        last = max(block_end, rows[rows < repeated[0]][-1])
        first_block = axis.sheet.span(rows=range(axis.top, last + 1))
        return Message("to read the first block of dates, ", axis.offer({"values": first_block}))
    return Message(
        "download the table with a column for each series, or if a column does tell them apart, "
        "say which, as in ",
        Option("names", "columns 2,5"),
    )
