"""``mafilters smooth``: from a download to a trend."""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import probability, require
from mafilters.cli import files, options
from mafilters.cli.batches import Failed, Smoothed, smooth_each
from mafilters.cli.messages import in_flags, say
from mafilters.inputs.data import as_data
from mafilters.io.writer import check_targets
from mafilters.series.catalogue import METHODS
from mafilters.series.settings import SHOCKS, Settings, settings_for
from mafilters.series.smooth import estimate, refuse_looking_ahead, smooth


def add_commands(commands: Any) -> None:
    parser = options.add_command(
        commands, "smooth", "estimate the trend of the series in a file", _run
    )
    add = parser.add_argument
    add("--method", default="musgrave", metavar="NAME", help=", ".join(METHODS))
    add("--log", action=argparse.BooleanOptionalAction, default=False, help="smooth the logarithms")
    add("--robust", action="store_true", help="find and down-weight extreme values")
    for kind in SHOCKS:
        add(
            options.flag_for(kind),
            action="extend",
            type=lambda text: text.split(","),
            metavar="DATES",
            help="such as 2020-03,2020-06",
        )
    add("--level", type=float, default=0.95, help="of the interval; by default 0.95")
    add("--report", type=Path, metavar="FILE", help="also write a self-contained HTML page")
    options.add_output_options(parser)
    options.add_method_options(parser)
    files.add_options(parser)


def _run(arguments: argparse.Namespace) -> int:
    _check_outputs(arguments)
    reading = files.read(arguments)
    settings = _settings(arguments, reading.table.index)

    done: list[Smoothed] = []
    sections: list[str] = []
    failures: list[str] = []
    for outcome in smooth_each(reading.table, reading.faults, settings, arguments.level):
        if arguments.report and isinstance(outcome, Smoothed):
            try:
                sections.append(_section(outcome, reading.table, settings, arguments.level))
            except ValueError as error:
                outcome = Failed(outcome.name, str(error))
        if isinstance(outcome, Failed):
            failures.append(_with_name(outcome))
            say(f"mafilters: {failures[-1]}")
        else:
            _announce(outcome)
            done.append(outcome)

    if done:
        files.account_for(reading)
        notes = [f"Left out: {failure}" for failure in failures] + reading.warnings
        sheets = {"trend": _trend_sheet(done, reading.table.index), "method": _method_sheet(done)}
        options.deliver(arguments, sheets, _report(arguments, sections, notes))
    return 1 if failures else 0


def _check_outputs(arguments: argparse.Namespace) -> None:
    targets = options.targets(arguments.output, arguments.report)
    check_targets(targets, source=files.path_of(arguments))
    if options.is_workbook(arguments.output):
        require("openpyxl", "excel")
    probability("level", arguments.level)


def _settings(arguments: argparse.Namespace, dates: "pd.Index[Any]") -> Settings:
    """Check the options on the dates alone, so that a mistake is one error, not one a series."""
    chosen = {name: getattr(arguments, name) for name in ("method", "log", "robust", *SHOCKS)}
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


def _trend_sheet(done: list[Smoothed], dates: "pd.Index[Any]") -> pd.DataFrame:
    """Stack the series. Names and dates are categories, so each text is stored once."""
    names = pd.Index([series.name for series in done])
    name_codes = np.repeat(np.arange(len(done)), [len(series.rows) for series in done])
    date_codes = np.concatenate([np.arange(series.rows.start, series.rows.stop) for series in done])
    sheet: dict[str, Any] = {
        "series": pd.Categorical.from_codes(name_codes, names),
        "date": pd.Categorical.from_codes(date_codes, dates.astype(str)),
    }
    for key in done[0].columns:
        sheet[key] = np.concatenate([series.columns[key] for series in done])
    return pd.DataFrame(sheet, copy=False)


def _method_sheet(done: list[Smoothed]) -> pd.DataFrame:
    return pd.DataFrame([{"series": series.name, **series.summary} for series in done])


def _section(series: Smoothed, table: pd.DataFrame, settings: Settings, level: float) -> str:
    from mafilters.view import report

    messages = [in_flags(message) for message in series.messages]
    with warnings.catch_warnings(action="ignore"):  # the page shows blanks, and the messages
        fit = estimate(as_data(table[series.name]), settings)
        return report.section(fit, level=level, messages=messages)


def _report(
    arguments: argparse.Namespace, sections: list[str], notes: list[str]
) -> dict[Path, bytes]:
    if not arguments.report:
        return {}
    from mafilters.view import report

    left_out = report.notes([in_flags(note) for note in notes])
    page = report.page(f"Trends from {Path(arguments.file).name}", [left_out, *sections])
    return {arguments.report: page.encode("utf-8", errors="replace")}
