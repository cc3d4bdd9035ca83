"""The series of a release: read the download, pick those that are specified, and smooth them."""

import os
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Flags, listed, suggestion
from mafilters._messages import InputError, Message, Option, Part, SeriesName, first_few, message_of
from mafilters.inputs.data import as_data
from mafilters.inputs.spacing import calendar_of
from mafilters.office.files.extraction import Reading
from mafilters.office.files.reader import read_all
from mafilters.office.releases.saved import (
    DATA,
    MANIFEST,
    Basis,
    SavedRelease,
    as_written,
    name_for,
)
from mafilters.office.releases.specification import (
    AUTOMATIC,
    DEFAULT_KEYS,
    Specification,
    heading,
    in_toml,
    refuse,
)
from mafilters.office.smoothed import Failure, SmoothedSeries, settings_on, smooth_each
from mafilters.smoothing.estimate import Estimate, estimate
from mafilters.smoothing.settings import SHOCKS, Settings, option_value

# Reading.


def read_download(data: Any, options: dict[str, Any]) -> Reading:
    """Take a file, or a table that is already in memory and so needs no options."""
    if isinstance(data, pd.Series | pd.DataFrame):
        return _from_table(pd.DataFrame(data))
    if source := saved_source(data):
        return _from_table(source.data)
    return read_all(data, **options)


def saved_source(data: Any) -> SavedRelease | None:
    """A release's own ``data.csv`` has a fixed form, whatever form the download had."""
    if isinstance(data, list | tuple) and len(data) == 1:
        (data,) = data
    if not isinstance(data, str | os.PathLike):
        return None
    path = Path(data).expanduser()
    if path.name != DATA or not path.with_name(MANIFEST).is_file():
        return None
    source = SavedRelease(path.parent)
    return None if source._alteration(DATA) else source


def read_as_specified(data: Any, specification: Specification) -> Reading:
    try:
        return read_download(data, specification.read)
    except ValueError as error:
        place = f"[read] in {specification.name}"
        raise InputError(in_toml(_for_read_table(message_of(error), place))) from None


def _for_read_table(message: Message, place: str = "[read]") -> Message:
    if any(isinstance(part, Option) for part in message):
        return Message(message, f" (such options go under {place})")
    return message


def _from_table(table: pd.DataFrame) -> Reading:
    data = as_data(table)
    dates = data.calendar.dates[data.calendar.rows]
    if isinstance(dates, pd.DatetimeIndex) and (dates == dates.normalize()).all():
        dates = dates.tz_localize(None).to_period("D")
    if not isinstance(dates, pd.PeriodIndex):
        raise InputError(
            "a release is named after its newest date, and the index holds no days, months, "
            "quarters or years",
            hint="give the table a PeriodIndex or a DatetimeIndex",
        )
    names = pd.Index([str(name) for name in data.names])
    if names.has_duplicates:
        twice = some_series(names[names.duplicated()])
        raise InputError("two columns are called ", twice, hint="give each series its own name")
    plain = pd.DataFrame(data.in_given_order(data.values), dates.rename("date"), names)
    return Reading(plain.sort_index(), {}, dict.fromkeys(names, ()), account=[], warnings=[])


# Picking.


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
        for fault in _column_faults(name, columns[name], reading, name in vanished)
    ]
    faults += _sum_faults(specification, wanted)
    alike = pd.Index(as_written(wanted)).duplicated(keep=False)
    if alike.any():
        names = some_series(pd.Index(wanted)[alike])
        text = " would be written alike in a CSV file"
        faults.append(Message(names, text, hint="rename one in the data"))
    refuse(specification.name, faults)
    table = reading.table[[found for (found,) in columns.values()]]
    return table.set_axis(wanted, axis="columns")


def _sum_faults(specification: Specification, released: list[str]) -> Iterator[str]:
    for name in released:
        for part in specification.of_series(name).parts:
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


def _column_faults(
    name: str, columns: list[str], reading: Reading, vanished: bool
) -> Iterator[Part]:
    place = heading(name)
    if len(columns) > 1:
        fitting = some_series(columns)
        yield Message(f"{place}: this label fits ", fitting, hint="use one of those names")
    elif columns and columns[0] in reading.faults:
        yield Message(f"{place}: ", _for_read_table(reading.faults[columns[0]]))
    elif not columns:
        nearest = suggestion(name, reading.aliases)
        if vanished:
            yield (
                f"{place}: the series was in the previous release, and has vanished from the "
                f"data{nearest}; to release the others, take its table out"
            )
        else:
            others = nearest or Message("; they have ", some_series(reading.aliases))
            yield Message(f"{place}: the data have no such series", others)


def some_series(names: Iterable[str]) -> Message:
    return first_few([SeriesName(name) for name in names])


# Smoothing. ``written`` holds a series' settings as a specification writes them.


def smooth_as_specified(table: pd.DataFrame, specification: Specification) -> list[SmoothedSeries]:
    """Smooth every series, or raise one error that says why each one that fails does."""
    used = np.ones(table.shape, dtype=bool)
    distinct: dict[str, Settings] = {}  # series with the same settings are smoothed together
    settings: dict[str, Settings | Message] = {}
    for column, name in enumerate(table.columns):
        specified = specification.of_series(name)
        written, key = specified.settings, repr(specified.settings)
        try:
            used[:, column] = _from_start(written, table.index)
            if key not in distinct:
                distinct[key] = _checked(written, table.index)
            release_names(specified.rebased, table.index)
            settings[name] = distinct[key]
        except ValueError as error:
            settings[name] = message_of(error)

    outcomes = list(smooth_each(table.where(used), settings, level=specification.level))
    failures = [outcome for outcome in outcomes if isinstance(outcome, Failure)]
    refuse(specification.name, list(_placed(failures, specification)))
    return [outcome for outcome in outcomes if isinstance(outcome, SmoothedSeries)]


def _placed(failures: list[Failure], specification: Specification) -> Iterator[Message]:
    """Tell each mistake once, with the table of the specification in which to correct it."""
    alike: dict[tuple[bool, Message], list[str]] = {}
    for failure in failures:
        defaults = specification.defaults.keys() - specification.series.get(failure.name, {})
        inherited = failure.reason.option in defaults
        alike.setdefault((inherited, failure.reason), []).append(failure.name)
    for (inherited, reason), names in alike.items():
        if inherited:
            yield Message("[defaults], for ", some_series(names), ": ", reason)
        elif len(names) > 1:
            yield Message("for ", some_series(names), ": ", reason)
        else:
            yield Message(f"{heading(names[0])}: ", reason)


def release_names(rebased: list[Any], dates: "pd.Index[Any]") -> list[str]:
    """Check the dates of the key ``rebased``, and write each as the name of a release."""
    if not rebased:
        return []
    calendar = calendar_of(dates)
    return [name_for(calendar.dates[calendar.position(date, name="rebased")]) for date in rebased]


def estimate_with(
    y: "pd.Series[float]", written: dict[str, Any], *, length: int | None = None
) -> Estimate:
    """Try settings other than today's. ``length`` stands in for X-11's choice."""
    if "start" in written:
        y = y.where(_from_start(written, y.index))
    data = as_data(y).snapshot()  # one piece of memory, as the order there affects the rounding
    return estimate(data, _checked(written, y.index), length=length)


def trend_as_before(y: "pd.Series[float]", basis: Basis) -> "pd.Series[float]":
    """Smooth with the settings and the length of a saved release, as far as they still apply.

    These dates may no longer reach a shock, as when a download holds ten years; and a later
    version may have saved a setting that this one lacks.
    """
    calendar = calendar_of(y.index)

    def inside(date: Any) -> bool:
        try:
            calendar.position(date, name="date")
        except ValueError:
            return False
        return True

    written = {key: value for key, value in basis.settings.items() if key in DEFAULT_KEYS}
    for kind in written.keys() & SHOCKS:
        written[kind] = list(filter(inside, listed(written[kind])))
    return trend_of(estimate_with(y, written, length=basis.length))


def trend_of(found: Estimate) -> "pd.Series[float]":
    return pd.Series(found.data.restore(found.trend_in_units()))


def _from_start(written: dict[str, Any], dates: "pd.Index[Any]") -> Flags:
    if "start" not in written:
        return np.ones(len(dates), dtype=bool)
    calendar = calendar_of(dates)
    return calendar.rows >= calendar.first_from(written["start"], name="start")


def _checked(written: dict[str, Any], dates: "pd.Index[Any]") -> Settings:
    options = {}
    for key, value in written.items():
        if key != "start" and (key, value) != ("length", AUTOMATIC):
            options[key] = value if key in (*SHOCKS, "method") else _from_toml(value)
    return settings_on(dates, **options)


def _from_toml(value: Any) -> Any:
    """TOML has no None, pi or tuple."""
    if isinstance(value, list):
        return tuple(map(_from_toml, value))
    return option_value(value) if isinstance(value, str) else value
