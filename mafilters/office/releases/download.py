"""The data of one release: read them, and pick the series that the specification names."""

import os
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters._checks import suggestion
from mafilters.inputs.data import as_data
from mafilters.office.files.reader import read_all
from mafilters.office.files.table.reading import Reading
from mafilters.office.releases.records import MANIFEST
from mafilters.office.releases.saved import DATA, SavedRelease, as_written
from mafilters.office.releases.specification import Specification
from mafilters.office.releases.wording import heading, in_toml, refuse, some_series


def read_download(data: Any, options: dict[str, Any]) -> Reading:
    """Take a file, or a table that is already in memory and so needs no options."""
    if isinstance(data, pd.Series | pd.DataFrame):
        return from_table(pd.DataFrame(data))
    if source := saved_source(data):
        return from_table(source.data)
    return read_all(data, **options)


def saved_source(data: Any) -> SavedRelease | None:
    """A release's own ``data.csv`` has a fixed form, whatever form the download had."""
    if not isinstance(data, str | os.PathLike):
        return None
    path = Path(data).expanduser()
    if path.name != DATA or not path.with_name(MANIFEST).is_file():
        return None
    source = SavedRelease(path.parent)
    return None if source._fault(DATA) else source


def read_as_specified(data: Any, specification: Specification) -> Reading:
    try:
        return read_download(data, specification.read)
    except ValueError as error:
        raise ValueError(_for_read_table(str(error), f"[read] in {specification.name}")) from None


def _for_read_table(message: str, place: str = "[read]") -> str:
    respelt = in_toml(message)
    return message if respelt == message else f"{respelt} (such options go under {place})"


def from_table(table: pd.DataFrame) -> Reading:
    data = as_data(table)
    dates = data.calendar.dates[data.calendar.rows]
    if isinstance(dates, pd.DatetimeIndex) and (dates == dates.normalize()).all():
        dates = dates.tz_localize(None).to_period("D")
    if not isinstance(dates, pd.PeriodIndex):
        raise ValueError(
            "a release is named after its newest date, and the index holds no days, months, "
            "quarters or years; give the table a PeriodIndex or a DatetimeIndex"
        )
    names = pd.Index([str(name) for name in data.names])
    if names.has_duplicates:
        twice = some_series(names[names.duplicated()].tolist())
        raise ValueError(f"two columns are called {twice}; give each series its own name")
    plain = pd.DataFrame(data.in_given_order(data.values), dates.rename("date"), names)
    return Reading(plain.sort_index(), {}, dict.fromkeys(names, ()), account=[], warnings=[])


def chosen_series(
    reading: Reading, specification: Specification, last_released: Callable[[], list[str]]
) -> pd.DataFrame:
    """Return the series to release, under the names that the specification gives them."""
    wanted = list(specification.series or reading.table.columns)
    columns = {name: _columns_called(name, reading) for name in wanted}
    vanished = [] if all(columns.values()) else last_released()
    faults = [
        fault
        for name in wanted
        for fault in _faults(name, columns[name], reading, name in vanished)
    ]
    faults += _sum_faults(specification, wanted)
    alike = pd.Index(as_written(wanted)).duplicated(keep=False)
    if alike.any():
        names = some_series(pd.Index(wanted)[alike].to_list())
        faults.append(f"{names} would be written alike in a CSV file; rename one in the data")
    refuse(specification.name, faults)
    table = reading.table[[found for (found,) in columns.values()]]
    return table.set_axis(wanted, axis="columns")


def _sum_faults(specification: Specification, released: list[str]) -> Iterator[str]:
    for name in released:
        for part in specification.recipe(name).parts:
            if part == name:
                yield f"{heading(name)}: sum_of names the series itself; list only its parts"
            elif part not in released:
                hint = suggestion(part, released) or f"; add the line {heading(part)}"
                yield f"{heading(name)}: sum_of names {part!r}, which is not in the release{hint}"


def _columns_called(name: str, reading: Reading) -> list[str]:
    """Match a whole name or ID. Part of a name would pass to another series if this one went."""
    if name in reading.aliases:
        return [name]
    wanted = _composed(name)
    return [
        column
        for column, aliases in reading.aliases.items()
        if wanted in map(_composed, [column, *aliases])
    ]


def _composed(name: str) -> str:
    """An accented letter has two spellings in Unicode, which look the same."""
    return unicodedata.normalize("NFC", name)


def _faults(name: str, columns: list[str], reading: Reading, vanished: bool) -> Iterator[str]:
    place = heading(name)
    if len(columns) > 1:
        yield f"{place}: this label fits {some_series(columns)}; use one of those names"
    elif columns and columns[0] in reading.faults:
        yield f"{place}: {_for_read_table(str(reading.faults[columns[0]]))}"
    elif not columns:
        hint = suggestion(name, reading.aliases)
        if vanished:
            yield (
                f"{place}: the series was in the previous release, and has vanished from the "
                f"data{hint}; to release the others, take its table out"
            )
        else:
            hint = hint or f"; they have {some_series(list(reading.aliases))}"
            yield f"{place}: the data have no such series{hint}"
