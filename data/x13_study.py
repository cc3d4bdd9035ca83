"""Score Henderson's filter over X-13's forecasts on the panels, and store it in x13_study.csv.

This needs the ``dev`` extra, and over an hour on one core. Give a folder as the argument to keep
each series' forecasts there, so that a second run takes up where the first one stopped.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import x13
from panels import LENGTHS, spans_of, transformed

import mafilters as maf
from mafilters._progress import progress
from mafilters.smoothing.adaptive.adaptive_smoother import Extended
from mafilters.smoothing.catalogue import METHODS, Method
from mafilters.smoothing.segment import Segment

# The search for outliers doubles the time, so on the US panel it covers only the later spans.
US_OUTLIERS_FROM = pd.Period("2019-01")


class Stored(Extended):
    """``table`` has a row of forecasts for each row of one series."""

    def __init__(self, length: int, *, period: int | None, table: np.ndarray) -> None:
        super().__init__(length, period)
        self._table = table

    def forecasts(self, segment: Segment, newest: range) -> np.ndarray:
        return self._table[newest.start : newest.stop, None]

    def applied_filters(self, segment: Segment) -> list:
        raise NotImplementedError("forecasts that were made elsewhere come with no weights")


def scores(y: "pd.Series[float]", forecasts: pd.DataFrame, spans: dict) -> pd.DataFrame:
    """Return ``Replay.summary`` for each span."""
    METHODS["stored"] = Method("Forecasts made elsewhere", Stored)
    try:
        table = forecasts.reindex(y.index).to_numpy()
        history = maf.replay(y, method="stored", length=2 * table.shape[1] + 1, table=table)
    finally:
        del METHODS["stored"]
    rows = {name: history.summary(start=a, stop=b).iloc[0] for name, (a, b) in spans.items()}
    return pd.DataFrame(rows).T


def study(y: "pd.Series[float]", panel: str, outliers: bool, kept: Path) -> pd.DataFrame:
    y = y[y.first_valid_index() : y.last_valid_index()]
    spans = spans_of(y, panel)
    start = min(first for first, _ in spans.values())
    if outliers and panel == "us_panel":
        start = US_OUTLIERS_FROM
        spans.pop("before", None)
    path = kept / f"{y.name}-{outliers:d}.pkl"
    if not path.exists():
        horizon = LENGTHS[panel] // 2
        x13.forecasts(y, start=str(start), horizon=horizon, outliers=outliers).to_pickle(path)
    forecasts = pd.read_pickle(path)[start:]
    return scores(y, forecasts, spans)


def main(kept: Path) -> None:
    warnings.simplefilter("ignore", maf.DataWarning)  # of the gap in 2025
    series = [(y, panel) for panel in LENGTHS for _, y in transformed(panel).items()]
    results = {
        (y.name, outliers): study(y, panel, outliers, kept)
        for y, panel in progress(series, "Series", always=True)
        for outliers in (False, True)
    }
    table = pd.concat(results, names=["series", "outliers", "span"])
    table.to_csv(Path(__file__).with_suffix(".csv"), float_format="%.5g", lineterminator="\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else folder))
