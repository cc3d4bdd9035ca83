"""The page that ``mafilters smooth --report`` writes."""

import argparse
import warnings

import pandas as pd

from mafilters.cli import files
from mafilters.cli.batches import Smoothed
from mafilters.cli.messages import in_flags
from mafilters.inputs.data import as_data
from mafilters.office.files.table.reading import Reading
from mafilters.office.report.contents import Contents, Entry
from mafilters.office.report.page import page
from mafilters.office.report.suspicions import screened
from mafilters.smoothing.estimate import estimate
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import Settings


def entry_for(
    series: Smoothed, table: pd.DataFrame, settings: Settings, units: str | None
) -> Entry:
    with warnings.catch_warnings(action="ignore"):  # they are among the series' messages
        fit = Fit(estimate(as_data(table[series.name]), settings))
    dates = table.index[series.rows.start : series.rows.stop]
    found = screened(fit, pd.DataFrame(series.columns, index=dates))
    alerts = [*found.alerts, *(in_flags(message) for message in series.messages)]
    return Entry(series.name, fit, found.rows, units=units, alerts=alerts, remarks=found.remarks)


def report_on(
    entries: list[Entry], failures: list[str], reading: Reading, arguments: argparse.Namespace
) -> bytes:
    path = files.path_of(arguments)
    alerts = [f"Left out: {failure}" for failure in failures] + list(map(str, reading.warnings))
    contents = Contents(
        f"Trends from {path.name}" if path else "Trends",
        entries,
        arguments.level,
        alerts=[in_flags(alert) for alert in alerts],
        remarks=[in_flags(str(line)) for line in reading.account],
    )
    return page(contents).encode("utf-8", errors="replace")
