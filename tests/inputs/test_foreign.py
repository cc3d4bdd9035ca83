"""Other libraries' containers give what the same data give in pandas, or are refused."""

import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from formulas import close

import mafilters as maf

QUARTERS = pd.date_range("2005-01-01", periods=60, freq="QS", name="time")
DAYS = list(QUARTERS.date)


@pytest.fixture
def frame(sales):
    """As many regions as would pass for a short series."""
    noise = np.random.default_rng(1).normal(size=(60, 15))
    return pd.DataFrame(sales.to_numpy()[:, None] + noise, QUARTERS).add_prefix("r")


@pytest.fixture
def cube(frame):
    return xr.DataArray(frame.to_numpy().T, {"region": list(frame), "time": QUARTERS})


def in_polars(frame, **dates):
    return pl.DataFrame({**dates, **{name: frame[name].to_list() for name in frame}})


@pytest.mark.parametrize(
    "change",
    [
        lambda cube: cube,
        lambda cube: cube.rename(time="when"),
        lambda cube: cube.swap_dims(time="row"),
        lambda cube: cube.assign_coords(time=QUARTERS.to_period().astype(str).to_list()),
        lambda cube: cube.assign_coords(time=2005 + np.arange(60) / 4),
    ],
)
def test_an_array_is_smoothed_along_time_at_its_own_frequency(frame, cube, change):
    expected = maf.smooth(frame)
    fit = maf.smooth(change(cube))
    close(fit.trend, expected.trend.T)
    close(maf.smooth(change(cube).T).trend, expected.trend)
    assert set(fit.length) <= {5, 7}
    assert fit.summary().index.to_list() == list(frame)


@pytest.mark.parametrize("time", ["time", "t", "step"])
def test_time_is_found_without_dates(frame, cube, time):
    undated = cube.drop_vars("time").rename(time=time)
    close(maf.smooth(undated).trend.T, maf.smooth(frame.to_numpy()).trend)


def test_an_array_without_labels_has_time_down_the_rows(frame):
    values = frame.to_numpy()
    close(maf.smooth(xr.DataArray(values)).trend, maf.smooth(values).trend)


def test_a_dataset_gives_a_column_for_each_variable(frame, cube):
    trend = maf.smooth(cube.to_dataset("region")).trend
    pd.testing.assert_frame_equal(trend, maf.smooth(frame).trend, check_freq=False)


@dataclass(frozen=True)
class ModelDate:
    """What is read of a cftime date."""

    year: int
    month: int
    day: int = 30
    calendar: str = "360_day"


def test_cftime_is_read_by_its_months(frame, cube):
    dates = [ModelDate(date.year, date.month) for date in QUARTERS]
    fit = maf.smooth(cube.assign_coords(time=dates), outliers="2010-04")
    close(fit.trend.T, maf.smooth(frame, outliers="2010-04").trend)


@pytest.mark.parametrize(
    "dates",
    [
        {"when": DAYS},
        {"when": pl.Series(DAYS).cast(pl.Datetime).dt.replace_time_zone("Asia/Tokyo")},
        {"when": QUARTERS.to_period().astype(str).to_list()},
        {"period": (QUARTERS.year * 10 + QUARTERS.quarter).to_list()},
    ],
)
@pytest.mark.parametrize("lazy", [False, True])
def test_a_date_column_is_the_dates(frame, dates, lazy):
    table = in_polars(frame, **dates).reverse()
    trend = maf.smooth(table.lazy() if lazy else table, outliers="2010Q2").trend
    assert list(trend) == list(frame)
    close(trend[::-1], maf.smooth(frame, outliers="2010Q2").trend)


def test_a_null_is_a_gap():
    table = pl.DataFrame({"date": DAYS[:9], "count": [1, 2, 3, 4, None, 6, 7, 8, 9]})
    with pytest.warns(maf.DataWarning, match="`count` at 2006Q1"):
        close(maf.smooth(table, length=5).trend.iloc[4], [5])


@pytest.mark.parametrize(
    "wrap",
    [
        lambda y: xr.DataArray(y.to_timestamp()),
        lambda y: xr.DataArray(y.to_numpy(), {"time": np.arange(1, 61)}),
        lambda y: pl.Series(y.to_numpy()),
        lambda y: pl.DataFrame({"a": y.to_numpy()}),
    ],
)
def test_programs_that_treat_the_data_as_an_array_keep_working(sales, wrap):
    y = wrap(sales)
    values = np.asarray(y)
    trend = maf.smooth(y, outliers=[30]).trend
    assert (type(trend), trend.shape) == (np.ndarray, values.shape)
    close(trend, maf.smooth(values, outliers=[30]).trend)
    close(maf.replay(y, start=20).as_of(40), maf.replay(values, start=20).as_of(40))


ENTRY_POINTS = {
    "average": lambda y: np.sort(maf.henderson(5).apply(y), axis=None),
    "set": lambda y: np.sort(maf.musgrave(5).apply(y), axis=None),
    "forecasts": lambda y: np.sort(maf.musgrave(5).implicit_forecasts(y), axis=None),
    "table": lambda y: maf.smooth(y).table()["upper"],
    "replay": lambda y: maf.replay(y).summary(),
    "tune": lambda y: maf.tune(y, candidates={1: {"ic": 1}, 8: {"ic": 8}}).scores,
    "turns": lambda y: maf.turning_points(y)["date"].astype("int64"),
    "ripples": maf.ripples,
    "lengths": lambda y: maf.length_scores(y, lengths=[5, 9]),
    "periodogram": lambda y: maf.design.periodogram(y).mass,
}


@pytest.mark.parametrize("call", ENTRY_POINTS.values(), ids=ENTRY_POINTS)
def test_every_entry_point_reads_the_labels(frame, cube, call):
    expected = call(frame[["r0"]])
    close(call(cube[:1]), expected)
    close(call(in_polars(frame[["r0"]], date=DAYS)), expected)


def test_a_figure_has_a_panel_for_each_series(frame, cube, figures):
    found, expected = (maf.smooth(y).plot().axes for y in (cube[:2], frame[["r0", "r1"]]))
    assert len(found) == 2
    close(found[1].lines[1].get_xydata(), expected[1].lines[1].get_xydata())


class Arrow:
    """What is read of a pyarrow table."""

    def __init__(self, frame):
        self.column_names = list(frame)
        self.to_pandas = frame.copy


def test_another_table_is_read_by_way_of_pandas(frame):
    close(maf.smooth(Arrow(frame.reset_index())).trend, maf.smooth(frame).trend)


class Opaque:
    columns = ("date", "sales")

    def __array__(self, dtype=None, copy=None):
        return np.ones((30, 2))


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (xr.DataArray(np.ones((2, 2, 30)), dims=["x", "y", "time"]), r"\.stack"),
        (xr.DataArray(np.ones((30, 30)), dims=["a", "b"]), "which of the dimensions"),
        (xr.DataArray(np.ones((60, 60)), {"a": DAYS, "b": DAYS}), "which of the dimensions"),
        (xr.DataArray([1, 2], {"time": [ModelDate(1, 1, 1), ModelDate(1, 1, 2)]}), "convert_cal"),
        (xr.Dataset({"sales": (("x", "time"), np.ones((2, 30)))}), r"dataset\[name\]"),
        (xr.Dataset({"a": ("time", np.ones(30)), "b": ("x", np.ones(30))}), "time alone"),
        (xr.Dataset(), "time alone"),
        (pl.DataFrame({"from": DAYS, "to": DAYS, "x": 1}), r"\['from', 'to'\] all look like"),
        (pl.DataFrame({"year": 2020, "month": range(1, 13), "x": 1}), "join them into one"),
        (pl.DataFrame({"date": DAYS, "region": "North", "x": 1}), "pivot the table on 'region'"),
        (pl.DataFrame({"date": DAYS, "open": True}), "real numbers"),
        (pl.DataFrame({"date": [DAYS[0], None], "x": 1}), "row 1 has no date"),
        (pl.DataFrame({"date": DAYS}), "empty"),
        (pl.Series(DAYS), "real numbers"),
        (Opaque(), "convert it to a pandas"),
    ],
)
def test_refuses(y, message):
    with pytest.raises(ValueError, match=message):
        maf.smooth(y)


def test_neither_library_is_imported_for_other_data():
    code = (
        "import sys, mafilters; mafilters.smooth(range(30)); "
        "print({'xarray', 'polars'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
