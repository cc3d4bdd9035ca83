"""Every table of trends that we write can be read again."""

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters.cli import main

INDEXES = {
    "months": pd.period_range("2015-01", periods=30, freq="M"),
    "quarters": pd.period_range("2015Q1", periods=30, freq="Q"),
    "half-years": pd.period_range("2005-01", periods=180, freq="M")[::6],
    "years": pd.period_range("1990", periods=30, freq="Y"),
    "weeks": pd.period_range("2020-01-04", periods=30, freq="W-SAT"),
    "days": pd.period_range("2020-01-01", periods=30, freq="D"),
    "working days": pd.bdate_range("2020-01-01", periods=30).to_period("D"),
}
NAMES = [
    ["=SUM(A1)", "-5 years"],
    ["a", "b"],
    ["10", "20"],
    ["Jan", "Jul"],
    ["2019-05", "2020-05"],
    ['say "x"; y, z', "Ünï"],
    ["NA", "DE"],
]
NUMBERS = ["observed", "trend", "lower", "upper", "final_lower", "final_upper"]
NUMBERS += ["change", "growth", "growth_year", "probability_rising"]
OUTPUTS = [["out.csv"], ["out.csv", "--output-decimal", ","], ["out.xlsx"]]


def round_trip(folder, index, names, output):
    walks = 100 + np.random.default_rng(0).normal(size=(30, len(names))).cumsum(axis=0)
    table = pd.DataFrame(walks, index, names)
    table.to_csv(folder / "in.csv", index_label="date")
    target = folder / output[0]
    flags = ["--length", "5", "--names", "row 1", "-o", str(target), *output[1:]]
    assert main(["smooth", str(folder / "in.csv"), *flags]) == 0
    return table, maf.read_series(target)


@pytest.mark.parametrize("output", OUTPUTS, ids=" ".join)
@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_every_frequency(tmp_path, index, output):
    table, found = round_trip(tmp_path, index, ["x"], output)
    assert found.index.equals(index)
    assert "shock" not in found  # it is empty, but it is no series
    close(found["observed"], table["x"])
    close(found["trend"], maf.smooth(table["x"], length=5).trend)


@pytest.mark.parametrize("output", OUTPUTS, ids=" ".join)
@pytest.mark.parametrize("frequency", ["months", "years"])
@pytest.mark.parametrize("names", NAMES, ids=str)
def test_every_kind_of_name(tmp_path, names, frequency, output):
    table, found = round_trip(tmp_path, INDEXES[frequency], names, output)
    assert found.index.equals(table.index)
    assert list(found) == [f"{name}, {column}" for name in names for column in NUMBERS]
    close(found[[f"{name}, observed" for name in names]], table)


@pytest.mark.parametrize("output", OUTPUTS, ids=" ".join)
@pytest.mark.parametrize("names", [*NAMES, ["date", "x"], ["date"]], ids=str)
def test_the_wide_table(tmp_path, names, output):
    table, found = round_trip(tmp_path, INDEXES["months"], names, [*output, "--wide"])
    assert found.index.equals(table.index)
    assert list(found) == names
    close(found, maf.smooth(table, length=5).trend)


@pytest.mark.parametrize("output", OUTPUTS, ids=" ".join)
@pytest.mark.parametrize("names", [["x"], ["a", "b"]], ids=str)
@pytest.mark.parametrize(
    "flags",
    [
        "--outliers 2015-01 --level-shifts 2016-02",
        "--outliers 2017-06 --breaks 2016-02 --robust",
        "--length 3",  # this filter only copies, so the band's columns are empty
    ],
)
def test_shocks_and_notes_name_no_series(tmp_path, flags, names, output):
    table, found = round_trip(tmp_path, INDEXES["months"], names, [*output, *flags.split()])
    observed = ["observed"] if len(names) == 1 else [f"{name}, observed" for name in names]
    close(found[observed], table)


def test_the_table_of_a_fit_saved_by_pandas(sales):
    fit = maf.smooth(pd.DataFrame({"a": sales, "b": 2 * sales}))
    close(maf.read_series(fit.table().to_csv().encode())["b, trend"], fit.trend["b"])
