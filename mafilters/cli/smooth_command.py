"""``mafilters smooth``: from a download to a table of trends, and a report."""

import argparse
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import probability
from mafilters._messages import InputError, Message, Option, SeriesName, first_few
from mafilters.cli import input_file
from mafilters.cli.arguments import in_flags, method_options
from mafilters.cli.output_table import check_outputs, write_outputs
from mafilters.cli.streams import say
from mafilters.office.files.extraction import Reading
from mafilters.office.report.facts import Facts
from mafilters.office.report.html_page import page
from mafilters.office.report.section import Section
from mafilters.office.smoothed import (
    OLDER_SHOCKS,
    Failure,
    SmoothedSeries,
    screened,
    settings_on,
    smooth_each,
)
from mafilters.smoothing.settings import SHOCKS, Settings
from mafilters.smoothing.table import NO_DATA_REVISIONS


def run_smooth(arguments: argparse.Namespace) -> int:
    check_outputs(arguments.output, arguments.report, sources=input_file.paths_of(arguments))
    probability("level", arguments.level)
    if arguments.units is not None and not arguments.report:
        raise InputError(
            Option("units"), " labels the figures of a report", hint="add --report FILE"
        )
    reading = input_file.read(arguments)
    settings = _settings(arguments, reading.table.index)
    # The wide table has no use for the intervals, which take most of the time.
    level = None if arguments.wide and not arguments.report else arguments.level

    done = _Sheets(reading.table, settings)
    sections: list[Section] = []
    failures: list[Message] = []
    for_each = {name: reading.faults.get(name, settings) for name in reading.table.columns}
    for outcome in smooth_each(reading.table, for_each, level=level):
        if isinstance(outcome, Failure):
            failures.append(_with_name(outcome))
            say("mafilters: ", failures[-1])
            continue
        # The search for shocks takes longer than all that the table needs.
        series = screened(outcome) if arguments.report else outcome
        _announce(series)
        done.add(series)
        if arguments.report:
            sections.append(_section(series, arguments.units))
    if not done:
        return 1

    # Everything is said before anything is written, so that no result goes out without it.
    if level is not None:
        say(f"note: {NO_DATA_REVISIONS}")
    input_file.say_layout(reading)
    report = {}
    if arguments.report:
        report[arguments.report] = _report(sections, failures, reading, arguments)
    sheets = {"trend": done.wide() if arguments.wide else done.long(), "method": done.methods()}
    write_outputs(arguments, sheets, report)
    return 1 if failures else 0


def _settings(arguments: argparse.Namespace, dates: "pd.Index[Any]") -> Settings:
    """Check the options on the dates alone, so that a mistake is one error, not one a series."""
    names = ("method", "log", "robust", "fill", *SHOCKS)
    chosen = {name: getattr(arguments, name) for name in names}
    settings = settings_on(dates, **chosen, **method_options(arguments))
    settings.smoother(settings.usual_length)  # the method checks its own options
    return settings


def _with_name(failure: Failure) -> Message:
    if failure.name in failure.reason.series:
        return failure.reason
    return Message(SeriesName(failure.name), ": ", failure.reason)


def _announce(series: SmoothedSeries) -> None:
    used = series.summary
    line = f"{series.name}: {used['method']}, {used['length']} terms"
    if used["ic"] is not None:
        line += f", I/C {used['ic']:.3g}"
    say(f"{line} (measured I/C {used['measured_ic']:.2f})")
    for message in series.warnings:
        say("  warning: ", message)


def _section(series: SmoothedSeries, units: str | None) -> Section:
    alerts = [one for one in series.warnings if one.code != OLDER_SHOCKS]
    remarks = [one for one in series.warnings if one.code == OLDER_SHOCKS]
    return Section(Facts(series, units), alerts, remarks)


def _report(
    sections: list[Section],
    failures: list[Message],
    reading: Reading,
    arguments: argparse.Namespace,
) -> bytes:
    files = [path.name for path in input_file.paths_of(arguments)]
    return page(
        sections,
        title=f"Trends from {first_few(files, most=3)}" if files else "Trends",
        level=arguments.level,
        alerts=[Message("Left out: ", failure) for failure in failures] + reading.warnings,
        remarks=reading.account,
        write=in_flags,
    )


class _Sheets:
    """The tables to write. It takes in the series one by one, and keeps each number once."""

    def __init__(self, table: pd.DataFrame, settings: Settings) -> None:
        self._dates = table.index.astype(str)
        self._settings = settings
        self._most_rows = table.size
        self._spans: dict[str, slice] = {}  # each series' rows in the file
        self._summaries: list[dict[Any, Any]] = []
        self._columns: dict[str, NDArray[Any]] = {}  # one series after another
        self._filled = 0

    def __len__(self) -> int:
        return len(self._spans)

    def add(self, series: SmoothedSeries) -> None:
        self._spans[series.name] = series.rows
        self._summaries.append({"series": series.name, **series.summary})
        place = slice(self._filled, self._filled + len(series.columns["trend"]))
        for key, values in series.columns.items():
            if key not in self._columns:
                self._columns[key] = np.empty(self._most_rows, dtype=values.dtype)
            self._columns[key][place] = values
        self._filled = place.stop

    def long(self) -> pd.DataFrame:
        """Return a row for each series and date. As categories, each text is stored once."""
        name_codes, date_codes = self._places()
        sheet: dict[str, Any] = {
            "series": pd.Categorical.from_codes(name_codes, pd.Index(list(self._spans))),
            "date": pd.Categorical.from_codes(date_codes, self._dates),
        }
        for key, values in self._columns.items():
            sheet[key] = pd.Series(values[: self._filled], dtype=values.dtype, copy=False)
        return pd.DataFrame(sheet, copy=False)

    def wide(self) -> pd.DataFrame:
        """Return a row for each date of the file, and a column with each series' trend."""
        name_codes, date_codes = self._places()
        trends = np.full((len(self._dates), len(self)), np.nan)
        trends[date_codes, name_codes] = self._columns["trend"][: self._filled]
        sheet = pd.DataFrame(trends, columns=list(self._spans), copy=False)
        sheet.insert(0, "date", self._dates, allow_duplicates=True)  # a series may be called date
        return sheet

    def _places(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the series' number and the date's, for each stored row."""
        spans = self._spans.values()
        name_codes = np.repeat(np.arange(len(spans)), [rows.stop - rows.start for rows in spans])
        date_codes = np.concatenate([np.arange(rows.start, rows.stop) for rows in spans])
        return name_codes, date_codes

    def methods(self) -> pd.DataFrame:
        """Return a row for each series, with all the settings that its trend depends on."""
        settings = self._settings
        sheet = pd.DataFrame(self._summaries)
        for kind in SHOCKS:
            sheet[kind] = ",".join(self._dates[sorted(set(settings.shocks[kind]))])
        sheet["robust"] = settings.robust
        sheet["fill"] = settings.fill
        sheet["options"] = ", ".join(f"{key}={value}" for key, value in settings.options.items())
        return sheet
