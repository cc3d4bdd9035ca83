import warnings

import numpy as np
import pandas as pd
import pytest

import mafilters as maf
from mafilters.office.report.facts import Entry


@pytest.fixture
def entry():
    """Make an entry. ``newest`` overwrites cells of its last row, and ``smooth`` holds options."""

    def make(y, name="sales", smooth=None, newest=None, **fields):
        with warnings.catch_warnings(action="ignore", category=maf.DataWarning):
            fit = maf.smooth(y, **({"length": 13} | (smooth or {})))
        rows = fit.table().set_index("date").loc[y.first_valid_index() : y.last_valid_index()]
        for column, value in (newest or {}).items():
            rows.loc[rows.index[-1], column] = value
        return Entry(name, fit, rows, **fields)

    return make


@pytest.fixture
def ramp():
    """100 to 159, from January 2010 to December 2014. With ``ic=0`` it is its own trend."""
    return pd.Series(100.0 + np.arange(60), pd.period_range("2010-01", periods=60, freq="M"))


@pytest.fixture
def changes(ramp):
    """Changes of the ramp since November 2014: in that month, and in two that were final."""
    table = pd.DataFrame({"current": ramp[:-1], "revised_data": 0.0, "new_data": 0.0})
    table["settings"] = 0.0
    table.loc["2014-11", ["revised_data", "new_data", "settings"]] = [2.0, -2.5, 1.5]
    table.loc["2011-03", "revised_data"] = -0.7
    table.loc["2014-05", "settings"] = 0.2
    table["previous"] = table["current"] - table.drop(columns="current").sum(axis=1)
    return table
