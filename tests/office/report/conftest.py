import numpy as np
import pandas as pd
import pytest

from mafilters.office.report.facts import Facts
from mafilters.office.report.revision_account import revisions_of
from mafilters.office.report.section import Section
from mafilters.office.smoothed import settings_on, smooth_each


@pytest.fixture
def section():
    """Make a section. ``smooth`` holds options, and ``newest`` overwrites cells of the last row."""

    def make(y, name="sales", smooth=None, newest=None, units=None, data_releases=0, **fields):
        settings = settings_on(y.index, **({"length": 13} | (smooth or {})))
        (series,) = smooth_each(y.to_frame(name), {name: settings}, level=0.95)
        for column, value in (newest or {}).items():
            series.columns[column][-1] = value
        facts = Facts(series, units, data_releases=data_releases)
        if (changes := fields.pop("changes", None)) is not None:
            before = fields.get("published", {"": changes["previous"]})
            length = fields.pop("previous_length", 13)
            fields["revisions"] = revisions_of(facts, changes, [*before.values()][-1], length)
        return Section(facts, **fields)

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
