"""The panels as the book scores them: their transformations, filter lengths and spans of dates."""

import numpy as np
import pandas as pd

import mafilters as maf

LENGTHS = {"us_panel": 13, "brazil_panel": 13, "brazil_quarterly": 5}
YEARS_TO_LEARN = 5  # that a series must have before a span, to be scored in it


def transformed(panel: str) -> pd.DataFrame:
    table = maf.load_data(panel)
    logged = table.columns[maf.load_data("panel_series").loc[table.columns, "log"]]
    table[logged] = 100 * np.log(table[logged])
    return table


def spans_of(y: "pd.Series[float]", panel: str) -> dict[str, tuple[pd.Period, pd.Period | None]]:
    """Return the first and last dates of each span in which the series is scored."""
    unit = y.index.freq
    first = "1990-01" if panel == "us_panel" else "2008-01"
    spans = {
        "before": (pd.Period(first, unit), pd.Period("2019-06", unit)),
        "during": (pd.Period("2019-07", unit), pd.Period("2021-06", unit)),
        "after": (pd.Period("2021-07", unit), None),
    }
    ready = y.first_valid_index().year + YEARS_TO_LEARN
    return {name: span for name, span in spans.items() if span[0].year >= ready}
