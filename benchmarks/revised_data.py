"""How often a release's 95% band covers, and its sure directions hold, when the data are revised.

    python benchmarks/revised_data.py [FOLDER ...]

Without a folder it takes the 65 releases of nine Brazilian series, with 5 terms. A folder holds a
monthly download for each release, in files that sort by date, and gets 13 terms. All is in logs,
and no shock is declared. Each release is made with the last few before it as its saved ones, and
judged by the trend published a year later; or by the last release, if that has a final trend for
the date. The Brazilian rebasing of 2014Q4 is declared once it has happened. No band allows for
one, so the year before it is not judged.
"""

import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import mafilters as maf
from mafilters.office.releases.data_revisions import (
    RevisionRecord,
    data_revisions,
    span_for,
    widened,
)
from mafilters.office.smoothed import SmoothedSeries, settings_on, smooth_each

SAVED = (0, 1, 2, 4, 8, 16, 32)
LEVEL = 0.95
Downloads = dict[str, pd.DataFrame]


def smoothed(table: pd.DataFrame, length: int) -> list[SmoothedSeries]:
    settings = settings_on(table.index, length=length, log=True)
    outcomes = smooth_each(table, dict.fromkeys(table, settings), level=LEVEL)
    return [one for one in outcomes if isinstance(one, SmoothedSeries)]


def released(
    today: list[SmoothedSeries], downloads: Downloads, rebased: Sequence[str]
) -> Iterator[SmoothedSeries]:
    """Yield each series as a release gives it. ``downloads`` end with today's."""
    span = span_for([series.estimate for series in today])
    records = []
    for series in today:
        dates = series.estimate.data.index
        vintages = {
            name: table[series.name].reindex(dates).to_numpy() for name, table in downloads.items()
        }
        records.append(RevisionRecord(series.estimate, vintages, rebased, span))
    for series, revisions in zip(today, data_revisions(records), strict=True):
        yield widened(series, revisions, LEVEL)


def cases(downloads: Downloads, length: int, year: int, rebased: Sequence[str]) -> pd.DataFrame:
    names, half = list(downloads), length // 2
    results = [smoothed(table, length) for table in downloads.values()]
    rows = []
    for now in range(len(names) - 1):
        later = min(now + year, len(names) - 1)
        if set(names[now + 1 : later + 1]) & set(rebased):
            continue
        truths = {series.name: series.table for series in results[later]}
        for saved in (count for count in SAVED if count <= now):
            known = {name: downloads[name] for name in names[now - saved : now + 1]}
            for series in released(results[now], known, rebased):
                said = series.table[::-1][:half]
                truth = truths[series.name].loc[said.index]
                case = {
                    "saved": saved,
                    "lag": range(half),
                    "covered": truth["trend"].between(said["final_lower"], said["final_upper"]),
                    "width": 100 * np.log(said["final_upper"] / said["final_lower"]),
                    "stated": np.maximum(
                        said["probability_rising"], 1 - said["probability_rising"]
                    ),
                    "reversed": (said["probability_rising"] > 0.5) != (truth["change"] > 0),
                }
                rows.append(pd.DataFrame(case)[~truth["provisional"]].dropna())
    return pd.concat(rows)


def show(title: str, found: pd.DataFrame) -> None:
    table = (100 * found.pivot_table("covered", "saved", "lag")).round().add_prefix("% at lag ")
    table["cases"] = found.groupby("saved").size()
    table["median width, %"] = found.groupby("saved")["width"].median().round(2)
    for least in (0.9, 0.99):
        sure = found[found["stated"] > least].groupby("saved")["reversed"]
        counts = sure.sum().astype(str) + " of " + sure.size().astype(str)
        table[f"over {least:.0%}, reversed"] = counts
    print(f"\n{title}\n{table.to_string()}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", maf.DataWarning)
    for folder in sys.argv[1:]:
        files = {path.stem: maf.read_series(path) for path in sorted(Path(folder).iterdir())}
        show(folder, cases(files, length=13, year=12, rebased=[]))
    if not sys.argv[1:]:
        vintages = maf.load_data("brazil_vintages")
        tables = [vintages.loc[day] for day in vintages.index.unique("release")]
        by_name = {str(table.index[-1]): table for table in tables}
        show("Brazil", cases(by_name, length=5, year=4, rebased=["2014Q4"]))
