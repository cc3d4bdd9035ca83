import numpy as np
import pandas as pd
import pytest
from formulas import close

from mafilters.inputs.data import as_data

MONTHS = pd.period_range("2000-01", periods=30, freq="M")
QUARTERS = pd.period_range("2000Q1", periods=30, freq="Q")
INDEXES = {
    "periods": (MONTHS, 12),
    "month starts": (MONTHS.to_timestamp(), 12),
    "month ends": (pd.date_range("2000-01-31", periods=30, freq="ME"), 12),
    "business month ends": (pd.date_range("2000-01-31", periods=30, freq="BME"), 12),
    "with a time zone": (MONTHS.to_timestamp().tz_localize("Europe/Paris"), 12),
    "date objects": (pd.Index(MONTHS.to_timestamp().date), 12),
    "written months": (pd.Index(MONTHS.astype(str)), 12),
    "quarters": (QUARTERS, 4),
    "fiscal quarters": (QUARTERS.asfreq("Q-MAR"), 4),
    "quarters as months": (QUARTERS.asfreq("M"), 4),
    "middles of quarters": (QUARTERS.to_timestamp() + pd.Timedelta(days=45), 4),
    "half years": (pd.date_range("2000-01-01", periods=30, freq="6MS"), 2),
    "thirds of years": (pd.date_range("2000-01-01", periods=30, freq="4MS"), 3),
    "years": (pd.date_range("1980-01-01", periods=30, freq="YS"), 1),
    "weeks": (pd.date_range("2000-01-07", periods=30, freq="W-FRI"), None),
    "four weeks": (pd.date_range("2000-01-07", periods=30, freq="28D"), None),
    "days": (pd.date_range("2000-03-10", periods=30, tz="Europe/Paris"), None),
    "business days": (pd.bdate_range("2000-01-03", periods=30), None),
    "hours": (pd.date_range("2000-03-25 12:00", periods=30, freq="h", tz="Europe/Paris"), None),
    "coded months": (pd.Index(MONTHS.year * 100 + MONTHS.month), 12),
    "coded quarters": (pd.Index(QUARTERS.year * 10 + QUARTERS.quarter), 4),
    "months with an M": (pd.Index(MONTHS.strftime("%YM%m")), 12),
    "weekly periods": (pd.period_range("2000-01-07", periods=30, freq="W"), None),
    "durations": (pd.to_timedelta(range(30), unit="h"), None),
    "integers": (pd.Index(range(1960, 2110, 5)), None),
    "decimal years": (pd.Index((2000 + np.arange(30) / 12).round(3)), 12),
}


@pytest.mark.parametrize(("index", "per_year"), INDEXES.values(), ids=INDEXES)
def test_every_kind_of_index_keeps_its_gaps_and_its_order(index, per_year):
    full = pd.Series(np.arange(30.0), index)
    data = as_data(full)
    assert data.complete
    assert data.calendar.per_year == per_year
    shuffled = full.drop(index[11]).sample(frac=1, random_state=0)
    data = as_data(shuffled)
    close(data.values[:, 0], np.where(np.arange(30) == 11, np.nan, np.arange(30)))
    pd.testing.assert_series_equal(data.restore(data.values), shuffled)
    assert data.calendar.position(index[12], name="date") == 12


def test_a_holiday_may_move_a_weekly_date():
    weeks = pd.date_range("2000-01-07", periods=30, freq="W-FRI").to_list()
    weeks[4] -= pd.Timedelta(days=1)
    assert as_data(pd.Series(1.0, weeks)).values.shape == (30, 1)


@pytest.mark.parametrize(
    "y",
    [
        [1, None, 3],
        (1, np.nan, 3),
        np.ma.array([1, 99, 3], mask=[0, 1, 0]),
        pd.Series([1, pd.NA, 3], dtype="Int64"),
        pd.Series([1, pd.NA, 3], dtype=object),
    ],
)
def test_every_way_of_writing_a_missing_value(y):
    close(as_data(y).values[:, 0], [1, np.nan, 3])


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([1, "two", 3], "'two' at position 1"),
        (pd.Series([1.0, "2"], MONTHS[:2], name="x"), "`x` holds '2' at 2000-02"),
        (pd.DataFrame({"when": MONTHS.to_timestamp(), "x": 1.0}), "put dates in the index"),
        ([True, False], "real numbers"),
        ([1 + 1j, 2], "real numbers"),
        (pd.Series([1, np.inf], MONTHS[:2]), "inf at 2000-02"),
        (pd.Series(1.0, MONTHS[[0, 1, 1]]), "2000-02 appears twice"),
        (pd.Series(1.0, MONTHS.to_timestamp().insert(0, "2000-01-31")), "2000-01 appears twice"),
        (pd.Series(1.0, pd.DatetimeIndex(["2000-01-01", None])), "row 1 has no date"),
        (pd.Series(1.0, [0, 1, 10**12]), "mistyped date"),
        (pd.Series(1.0, [0.0, 1.0, 2.0, 3.0, 4.6]), "unevenly spaced"),
        (pd.Series(1.0, pd.MultiIndex.from_product([[1], [1, 2]])), "unstack"),
        (pd.Series(1.0, MONTHS.strftime("%b %Y")), "dates as text"),
        (pd.Series(1.0, pd.date_range("2000", periods=30, freq="SMS").delete(3)), "unevenly"),
        ([], "empty"),
        (3.0, "0 dimensions"),
        (np.zeros((2, 2, 2)), "3 dimensions"),
        ([[1, 2], [3]], "differ in length"),
    ],
)
def test_refuses(y, message):
    with pytest.raises(ValueError, match=message):
        as_data(y)


@pytest.mark.parametrize(
    ("date", "message"),
    [
        ("2001", "several dates"),
        ("1999-12", "outside"),
        ("2002-07", "outside"),
        ("soon", "not a"),
        ("03/04/2001", "not a"),
    ],
)
def test_a_date_must_name_one_period_of_the_series(date, message):
    with pytest.raises(ValueError, match=message):
        as_data(pd.Series(1.0, MONTHS)).calendar.position(date, name="date")


@pytest.mark.parametrize("freq", ["SMS", "5MS", "30D", "bh", "2W"])
def test_a_regular_pandas_frequency_has_no_gaps(freq):
    assert as_data(pd.Series(1.0, pd.date_range("2000-01-03", periods=40, freq=freq))).complete


def test_dates_are_found_in_the_indexs_own_terms():
    def position(index, date):
        return as_data(pd.Series(1.0, index)).calendar.position(date, name="date")

    assert position(pd.period_range("2000Q1", periods=9, freq="Q-MAR"), "2001Q1") == 4
    assert position(MONTHS, "2000M03") == position(QUARTERS, "2000-08-15") == 2
    hours = pd.date_range("2020-01-03", periods=30, freq="h", tz="Asia/Tokyo")
    assert position(hours, pd.Timestamp("2020-01-03", tz="UTC")) == 9
    with pytest.raises(ValueError, match="between two of its dates"):
        position(pd.date_range("2020-01-05", periods=30, freq="W"), "2020-03-04")
