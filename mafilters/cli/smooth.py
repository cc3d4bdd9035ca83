"""``mafilters smooth``: from a download to a trend."""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters._atomic import check_targets
from mafilters._checks import probability, require
from mafilters.cli import files, options
from mafilters.cli.batches import Failed, Smoothed, smooth_each
from mafilters.cli.explanations import methods_explained
from mafilters.cli.messages import say
from mafilters.cli.reporting import entry_for, report_on
from mafilters.cli.sheets import Sheets
from mafilters.inputs.data import as_data
from mafilters.office.report.contents import Entry
from mafilters.smoothing.settings import SHOCKS, Settings, refuse_looking_ahead, settings_for
from mafilters.smoothing.smooth import smooth
from mafilters.smoothing.table import NO_DATA_REVISIONS

_SHOCK_MEANINGS = {
    "outliers": "dates whose observations the trend ignores",
    "level_shifts": "first dates at a new level, where the trend jumps",
    "breaks": "first dates of new regimes, where each side is smoothed alone",
}


def add_commands(commands: Any) -> None:
    parser = options.add_command(
        commands, "smooth", "estimate the trend of the series in a file", _run
    )
    add = parser.add_argument
    add(
        "--method",
        default="musgrave",
        metavar="NAME",
        help=f"by default musgrave; one of {methods_explained()}",
    )
    add(
        "--log",
        action=argparse.BooleanOptionalAction,
        default=False,
        help="smooth the logarithms, and give the trend in the original units",
    )
    add("--robust", action="store_true", help="find and down-weight extreme values")
    for kind in SHOCKS:
        add(
            options.flag_for(kind),
            action="extend",
            type=lambda text: text.split(","),
            metavar="DATES",
            help=f"{_SHOCK_MEANINGS[kind]}; write them like 2020-03,2020-06",
        )
    add(
        "--fill",
        action="store_true",
        help="also estimate the dates that a long gap, or shocks close together, would leave "
        "without a trend; those estimates are noisy",
    )
    add(
        "--level",
        type=float,
        default=0.95,
        help="the coverage of the confidence interval and the revision band; by default 0.95",
    )
    add(
        "--wide",
        action="store_true",
        help="write only the trends: a row for each date, a column for each series",
    )
    add("--report", type=Path, metavar="FILE", help="also write a self-contained HTML page")
    add("--units", metavar="TEXT", help="the units of the series, for the report's figures")
    options.add_output_options(parser)
    options.add_method_options(parser)
    files.add_options(parser)


def _run(arguments: argparse.Namespace) -> int:
    _check_outputs(arguments)
    reading = files.read(arguments)
    settings = _settings(arguments, reading.table.index)
    # The wide table has no use for the intervals, which take most of the time.
    level = None if arguments.wide and not arguments.report else arguments.level

    done = Sheets(reading.table, settings)
    entries: list[Entry] = []
    failures: list[str] = []
    faults = {name: str(fault) for name, fault in reading.faults.items()}
    for outcome in smooth_each(reading.table, faults, settings, level):
        if isinstance(outcome, Failed):
            failures.append(_with_name(outcome))
            say(f"mafilters: {failures[-1]}")
            continue
        _announce(outcome)
        done.add(outcome)
        if arguments.report:
            entries.append(entry_for(outcome, reading.table, settings, arguments.units))
    if not done:
        return 1

    # Everything is said before anything is written, so that no result goes out without it.
    if level is not None:
        say(f"note: {NO_DATA_REVISIONS}")
    files.account_for(reading)
    report = {}
    if arguments.report:
        report[arguments.report] = report_on(entries, failures, reading, arguments)
    sheets = {"trend": done.wide() if arguments.wide else done.long(), "method": done.methods()}
    options.deliver(arguments, sheets, report)
    return 1 if failures else 0


def _check_outputs(arguments: argparse.Namespace) -> None:
    targets = options.targets(arguments.output, arguments.report)
    check_targets(targets, source=files.path_of(arguments))
    if options.is_workbook(arguments.output):
        require("openpyxl", "excel")
    probability("level", arguments.level)
    if arguments.units is not None and not arguments.report:
        raise ValueError("--units labels the figures of a report; add --report FILE")


def _settings(arguments: argparse.Namespace, dates: "pd.Index[Any]") -> Settings:
    """Check the options on the dates alone, so that a mistake is one error, not one a series."""
    names = ("method", "log", "robust", "fill", *SHOCKS)
    chosen = {name: getattr(arguments, name) for name in names}
    chosen |= options.method_options(arguments)
    settings = settings_for(as_data(pd.Series(0.0, dates)), smooth, **chosen)
    refuse_looking_ahead(settings)
    settings.smoother(settings.usual_length)
    return settings


def _with_name(failed: Failed) -> str:
    name = f"`{failed.name}`"
    return failed.reason if name in failed.reason else f"{name}: {failed.reason}"


def _announce(series: Smoothed) -> None:
    used = series.summary
    line = f"{series.name}: {used['method']}, {used['length']} terms"
    if used["ic"] is not None:
        line += f", I/C {used['ic']:.3g}"
    say(f"{line} (measured I/C {used['measured_ic']:.2f})", respell=False)
    for message in series.messages:
        say(f"  warning: {message}")
