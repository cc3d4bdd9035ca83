"""``mafilters smooth``: from a download to a trend."""

import argparse
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters._checks import require
from mafilters._progress import progress
from mafilters.cli import files, options
from mafilters.cli.messages import in_flags, say
from mafilters.inputs.spacing import calendar_of
from mafilters.io.table.reading import Reading
from mafilters.io.writer import check_targets
from mafilters.series.catalogue import METHODS
from mafilters.series.fit import Fit
from mafilters.series.settings import SHOCKS, settings_for
from mafilters.series.smooth import smooth
from mafilters.series.uncertainty import checked_level


def add_commands(commands: Any) -> None:
    parser = options.add_command(
        commands, "smooth", "estimate the trend of the series in a file", _run
    )
    add, either = parser.add_argument, argparse.BooleanOptionalAction
    add("--method", default="musgrave", metavar="NAME", help=", ".join(METHODS))
    add("--log", action=either, default=False, help="smooth the logarithms")
    add("--robust", action="store_true", help="find and down-weight extreme values")
    for kind in SHOCKS:
        flag = f"--{kind.replace('_', '-')}"
        add(
            flag,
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
    check_targets(
        options.targets(arguments.output, arguments.report), source=files.path_of(arguments)
    )
    if arguments.output and arguments.output.suffix.lower() == ".xlsx":
        require("openpyxl", "excel")
    checked_level(arguments.level)
    reading = files.read(arguments)
    chosen = {name: getattr(arguments, name) for name in ("method", "log", "robust", *SHOCKS)}
    chosen |= options.method_options(arguments)
    # A mistake in the options is one error, not one for each series.
    settings = settings_for(calendar_of(reading.table.index), **chosen)
    settings.smoother(settings.usual_length)

    tables, summaries, sections, failures = [], [], [], []
    for name in progress(list(reading.table), "Series"):
        try:
            fit, table, messages = _smoothed(reading, str(name), chosen, arguments.level)
            if arguments.report:
                sections.append(_section(fit, arguments.level, messages))
        except ValueError as error:
            failures.append(str(error) if f"`{name}`" in str(error) else f"`{name}`: {error}")
            say(f"mafilters: {failures[-1]}")
            continue
        ratio = "" if fit.ic is None else f", I/C {fit.ic:.3g}"
        say(
            f"{name}: {fit.method}, {fit.length} terms{ratio} (measured I/C {fit.measured_ic:.2f})",
            respell=False,
        )
        for message in messages:
            say(f"  warning: {message}")
        tables.append(table)
        summaries.append(fit.summary().rename_axis("series").reset_index())
    if tables:
        sheets = {"trend": pd.concat(tables), "method": pd.concat(summaries)}
        options.deliver(arguments, sheets, _report(arguments, sections, failures))
    return 1 if failures else 0


def _smoothed(
    reading: Reading, name: str, chosen: dict[str, Any], level: float
) -> tuple[Fit, pd.DataFrame, list[str]]:
    if name in reading.faults:
        raise ValueError(reading.faults[name])
    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = smooth(reading.table[name], **chosen)
        table = fit.table(level=level)
    messages = [str(warning.message) for warning in caught]
    if not fit.extremes.empty:
        messages.append(f"down-weighted {', '.join(fit.extremes['date'].astype(str))}")
    known = table["date"].between(fit.observed.first_valid_index(), fit.observed.last_valid_index())
    return fit, table[known].astype({"date": str}), messages


def _section(fit: Fit, level: float, messages: list[str]) -> str:
    from mafilters.view import report

    with warnings.catch_warnings(action="ignore"):  # the page shows blanks, and the messages
        return report.section(fit, level=level, messages=list(map(in_flags, messages)))


def _report(
    arguments: argparse.Namespace, sections: list[str], failures: list[str]
) -> dict[Path, bytes]:
    if not arguments.report:
        return {}
    from mafilters.view import report

    left_out = report.notes([f"Left out: {in_flags(failure)}" for failure in failures])
    page = report.page(f"Trends from {Path(arguments.file).name}", [left_out, *sections])
    return {arguments.report: page.encode("utf-8", errors="replace")}
