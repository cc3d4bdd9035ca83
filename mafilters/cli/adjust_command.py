"""``mafilters adjust``: from raw series to a table that ``smooth`` and ``release`` read."""

import argparse
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters._checks import choice
from mafilters._messages import InputError, Message, Option, SeriesName, message_of
from mafilters._progress import progress
from mafilters.cli import input_file
from mafilters.cli.arguments import method_options
from mafilters.cli.output_table import check_outputs, write_outputs
from mafilters.cli.streams import say
from mafilters.office.files.extraction import UNNAMED, Reading
from mafilters.office.files.reader import read_all
from mafilters.seasonal.adjustment import Adjustment, adjust

_COMPONENTS = {"adjusted": "d11", "seasonal": "d10", "trend": "d12", "irregular": "d13"}
_SUMMARY = "summary"
_X13_FORECASTS = ["forecast", "lowerci", "upperci"]  # the headings of its table fct
# A batch is as quick as a few series alone, and is run again for each five that get a message.
_BATCH = 50


def run_adjust(arguments: argparse.Namespace) -> int:
    extra_files = {
        option: [path for name in names for path in input_file.matching(name)]
        for option in ("priors", "forecasts")
        if (names := getattr(arguments, option))
    }
    sources = [path for paths in extra_files.values() for path in paths]
    check_outputs(arguments.output, sources=input_file.paths_of(arguments) + sources)
    reading = input_file.read(arguments)
    extras = {option: _for_each(option, paths, reading) for option, paths in extra_files.items()}
    own = ("mode", "seasonal_filter", "sigma_limits", "method")
    options = {name: getattr(arguments, name) for name in own} | method_options(arguments)

    names = list(reading.table.columns)
    run = _Run(reading, extras, options, arguments.table)
    for first in progress(range(0, len(names), _BATCH), "Series"):
        batch = names[first : first + _BATCH]
        run.adjust(batch)
        for name in batch:
            for line in run.lines[name]:
                say(line)
    done = {name: run.results[name] for name in names if name in run.results}
    if not done:
        return 1

    input_file.say_layout(reading)
    if arguments.table == _SUMMARY:
        sheet = pd.DataFrame(list(done.values())).reset_index(names="series")
    else:
        dates = reading.table.index
        sheet = pd.DataFrame(done, dates).set_axis(dates.astype(str))
        sheet = sheet.reset_index(names="date", allow_duplicates=True)
    # One sheet only: the other commands would read every sheet that has dates.
    write_outputs(arguments, {arguments.table: sheet}, {})
    return 0 if len(done) == len(names) else 1


@dataclass
class _Run:
    """Keeps the table that was asked for, and what is to be said, for each series."""

    reading: Reading
    extras: dict[str, pd.DataFrame]  # the priors and the forecasts
    options: dict[str, Any]
    table: str
    results: "dict[str, pd.Series[Any]]" = field(default_factory=dict)
    lines: dict[str, list[Message]] = field(default_factory=dict)

    def adjust(self, names: list[str]) -> None:
        """Adjust the series together. Any that may be the cause of a message is taken alone."""
        found = None
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                found = self._together(names)
            troubles = [
                message_of(one.message) for one in caught if isinstance(one.message, Warning)
            ]
        except ValueError as error:
            troubles = [message_of(error)]
        if troubles and len(names) > 1:
            named = {name for trouble in troubles for name in trouble.series}
            suspects = [name for name in names if name in named] or names
            others = [name for name in names if name not in suspects]
            for group in filter(None, [*([name] for name in suspects), others]):
                self.adjust(group)
        elif found is None:
            self._fail(names[0], troubles[0])
        else:
            self._keep(found, troubles)

    def _together(self, names: list[str]) -> Adjustment:
        for name in names:
            if name in self.reading.faults:
                raise InputError(self.reading.faults[name])
            for option, table in self.extras.items():
                if name not in table:
                    raise InputError(Option(option), " has no series for ", SeriesName(name))
        given: dict[str, Any] = {
            option: _observed(table[names]) for option, table in self.extras.items()
        }
        return adjust(_observed(self.reading.table[names]), **self.options, **given)

    def _fail(self, name: str, reason: Message) -> None:
        if not (reason.series or reason.option in self.extras):
            raise InputError(reason)  # a mistake in the options is one error, not one a series
        if name not in reason.series:
            reason = Message(SeriesName(name), ": ", reason)
        self.lines[name] = [Message("mafilters: ", reason)]

    def _keep(self, found: Adjustment, cautions: list[Message]) -> None:
        choice("table", self.table, [*_COMPONENTS, _SUMMARY, *found.tables])
        summary = found.summary()
        key = _COMPONENTS.get(self.table, self.table)
        for name in summary.index:
            used = summary.loc[name]
            self.results[name] = used if key == _SUMMARY else found.tables[key][name]
            line = (
                f"{name}: {used['mode']}, {used['seasonal_filter']} seasonal filter, "
                f"{used['length']} terms (I/C {used['ic']:.2f}, M7 {used['m7']:.2f})"
            )
            self.lines[name] = [Message(line), *(Message("  warning: ", one) for one in cautions)]


def _observed(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out the first and last dates that only other series of the file have."""
    return table.loc[table.first_valid_index() : table.last_valid_index()]


def _for_each(option: str, paths: list[Path], data: Reading) -> pd.DataFrame:
    """Return the priors or the forecasts in some files, under the names of the data's series."""
    frequency = {"M": "monthly", "Q": "quarterly"}.get(pd.PeriodIndex(data.table.index).freqstr[0])
    found: dict[str, pd.Series[float]] = {}
    for path in paths:
        for name, series in _series_in(path, frequency).items():
            if name in found:
                problem = Message(Option(option), " has two series for ", SeriesName(name))
                raise InputError(problem, hint="give one; combine several effects first")
            found[name] = series

    names = {name: _without_table(name, data) for name in data.table.columns}
    matched = {name: found[short] for name, short in names.items() if short in found}
    if not matched and len(found) == 1 and (option == "priors" or len(names) == 1):
        ((name, only),) = found.items()
        say("note: ", SeriesName(name), f" gives the {option} of every series")
        matched = dict.fromkeys(names, only)
    return pd.DataFrame(matched)


def _series_in(path: Path, frequency: str | None) -> "dict[str, pd.Series[float]]":
    """The flags for reading describe the data, so this file must be read without them."""
    try:
        reading = read_all(path, frequency=frequency)
        for fault in reading.faults.values():
            raise InputError(fault)
    except ValueError as error:
        advice = " (flags do not apply to this file; give it the dates of the data, in plain CSV)"
        raise InputError(f"{path}: ", message_of(error), advice) from None
    for warning in reading.warnings:
        say(f"warning: {path}: ", warning)
    table = reading.table
    if list(table.columns) in (_X13_FORECASTS, [UNNAMED]):
        return {path.stem: table.iloc[:, 0]}
    return {_without_table(name, reading): table[name] for name in table.columns}


def _without_table(name: str, reading: Reading) -> str:
    """X-13's tables north.a1 and north.d18 belong to one series, north."""
    short, _, _ = name.rpartition(".")
    return short if short and short in reading.aliases[name] else name
