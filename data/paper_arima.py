"""Run the ARIMA method on Quartier-la-Tente's own series, and store its estimates.

Each vintage needs a model search of its own, on its last 12 years. So only some are computed:
every vintage of the three quarterly series behind his table, and a sample of the monthly ones.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import mafilters as maf
from mafilters._progress import progress

# Revisions this many months apart share no observation, and fall on all phases of the cycle.
MONTHS_APART = 17
# The search needs 16 observations.
FIRST_QUARTER = "1963Q4"


def vintages() -> list["pd.Series[float]"]:
    """Return each series as it was known at each chosen date."""
    quarterly = maf.load_data("paper_quarterly").filter(like="medium")
    monthly = maf.load_data("paper_monthly")
    samples = [
        (quarterly, quarterly[FIRST_QUARTER:].index),
        (monthly, monthly["1972":"2019-06"].index[::MONTHS_APART]),
    ]
    return [table[name][:date] for table, dates in samples for name in table for date in dates]


def newest_estimates(known: "pd.Series[float]") -> list[dict[str, object]]:
    """Return a row for each estimate of this vintage that rests on forecasts."""
    period, length = (12, 13) if known.index.dtype == "period[M]" else (4, 5)
    trend = np.asarray(maf.smooth(known, method="arima", length=length).trend)
    return [
        {
            "period": period,
            "series": known.name,
            "estimated": str(known.index[-1 - future]),
            "future": future,
            "estimate": trend[-1 - future],
        }
        for future in range(length // 2)
    ]


def main() -> None:
    rows = []
    for known in progress(vintages(), "Vintages", always=True):
        rows += newest_estimates(known)
    path = Path(__file__).with_suffix(".csv")
    pd.DataFrame(rows).to_csv(path, index=False, float_format="%.6f", lineterminator="\n")


if __name__ == "__main__":
    main()
