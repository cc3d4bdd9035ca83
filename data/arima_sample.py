"""Store in arima_sample.csv the first revisions of method="arima", at some dates before 2020.

A model search takes about a second, so each US series gets four dates, drawn at random.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from panels import spans_of, transformed

import mafilters as maf
from mafilters._progress import progress

DATES = 4


def revision(y: "pd.Series[float]", date: pd.Period) -> float:
    known = y[:date].dropna()
    first = maf.smooth(known, method="arima", length=13).trend[date]
    return maf.henderson(13).weights @ y[date - 6 : date + 6] - first


def main() -> None:
    rng = np.random.default_rng(0)
    rows = []
    for name, y in progress(list(transformed("us_panel").items()), "Series", always=True):
        span = spans_of(y, "us_panel").get("before")
        if span:
            for date in sorted(rng.choice(pd.period_range(*span), DATES, replace=False)):
                rows.append({"series": name, "month": date, "revision": revision(y, date)})
    path = Path(__file__).with_suffix(".csv")
    pd.DataFrame(rows).to_csv(path, index=False, float_format="%.5g", lineterminator="\n")


if __name__ == "__main__":
    main()
