"""Files and indexes in memory get their frequency from one inference."""

import pandas as pd
import pytest
from tables import lines, read

from mafilters.inputs.spacing import calendar_of

DAYS = {
    "first Fridays": ("WOM-1FRI", 12),
    "last working days": ("BME", 12),
    "ends of quarters": ("QE", 4),
    "half-years": ("6MS", 2),
    "thirds of years": ("4MS", 3),
    "years": ("YE", 1),
    "weeks": ("W-SAT", None),
    "fortnights": ("14D", None),
    "four weeks": ("28D", None),
    "working days": ("B", None),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("absent", [[], [11]])
@pytest.mark.parametrize(("freq", "per_year"), DAYS.values(), ids=DAYS)
def test_both_find_the_frequency_and_the_absent_date(freq, per_year, absent):
    days = pd.DatetimeIndex(list(pd.date_range("1990-01-03", periods=30, freq=freq).delete(absent)))
    table = read(lines(*([day.date(), 1] for day in days)))
    for calendar in (calendar_of(days), calendar_of(table.dropna().index)):
        assert (len(calendar.dates), calendar.per_year) == (30, per_year)
        assert sorted(set(range(30)) - set(calendar.rows)) == absent
    assert len(table) == 30
