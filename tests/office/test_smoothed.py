"""One path leads from a series to its result, and takes each series once."""

import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mafilters as maf
from mafilters.cli import main
from mafilters.office.releases.release import release
from mafilters.office.smoothed import Failure, settings_on, smooth_each
from mafilters.smoothing.estimate import estimate


@pytest.fixture
def table(sales):
    """Of these, one starts late, and one has a gap and so a warning."""
    table = pd.DataFrame({"a": sales, "late": 2 * sales[9:], "gapped": 3 * sales})
    table.iloc[30, 2] = np.nan
    return table


@pytest.fixture
def filtered(monkeypatch, tmp_path):
    """Count how often each series, on each span of dates, is filtered."""
    monkeypatch.chdir(tmp_path)
    counts = Counter()

    def counting(*arguments, **options):
        found = estimate(*arguments, **options)
        counts.update(zip(found.data.names, (~np.isnan(found.trend)).sum(axis=0), strict=True))
        return found

    for name, module in list(sys.modules.items()):
        if name.startswith("mafilters.") and vars(module).get("estimate") is estimate:
            monkeypatch.setattr(module, "estimate", counting)
    return counts


def outcomes(table, **options):
    settings = settings_on(table.index, **options)
    return list(smooth_each(table, dict.fromkeys(table, settings), level=0.95))


@pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
@pytest.mark.parametrize("options", [{"log": True}, {"robust": True}, {"method": "blend"}])
def test_a_record_holds_what_smooth_gives_the_series_alone(table, options):
    for series in outcomes(table, **options):
        fit = maf.smooth(table[series.name], **options)
        expected = fit.table().drop(columns="series").set_index("date").iloc[series.rows]
        pd.testing.assert_frame_equal(series.table, expected, check_exact=True)
        assert series.notes.text().tolist() == expected["note"].tolist()
        assert series.summary == fit.summary().iloc[0].to_dict()
        np.testing.assert_array_equal(series.estimate.trend_in_units()[:, 0], fit.trend)
        assert ("gaps" in [one.code for one in series.warnings]) == (series.name == "gapped")


def test_an_error_stops_only_the_series_that_it_names(table):
    table["`a`"] = -table["a"]
    *good, bad = outcomes(table, log=True)
    assert not any(isinstance(series, Failure) for series in good)
    assert (bad.name, bad.reason.series) == ("`a`", ["`a`"])


def test_an_overflow_is_a_warning_of_its_own_series(sales):
    usual, huge = outcomes(pd.DataFrame({"usual": sales, "huge": sales * 1e300}), length=13)
    assert usual.warnings == []
    assert "overflow" in str(huge.warnings[0])


@pytest.mark.slow
def test_a_candidate_model_that_divides_by_zero_is_no_warning(sales, monkeypatch):
    pmdarima = pytest.importorskip("pmdarima")
    search = pmdarima.auto_arima

    def with_a_bad_candidate(*arguments, **options):
        np.log(0.0)
        return search(*arguments, **options)

    monkeypatch.setattr(pmdarima, "auto_arima", with_a_bad_candidate)
    (series,) = outcomes(sales[:30].to_frame("y"), method="arima")
    assert series.warnings == []


def test_a_report_filters_nothing_again(table, filtered):
    table.assign(short=table["a"][:5]).to_csv("in.csv")
    assert main(["smooth", "in.csv", "-o", "out.csv", "--report", "out.html"]) == 1
    # The others are the earlier vintages that the report draws.
    assert {("a", 60), ("late", 51), ("gapped", 60)} <= filtered.keys()
    assert set(filtered.values()) == {1}


def test_a_release_filters_todays_data_once(table, filtered):
    Path("spec.toml").write_text("format = 1\n[defaults]\nlength = 13")
    release("spec.toml", table[:-1], into="out")
    assert filtered == {("a", 59): 1, ("late", 50): 1, ("gapped", 59): 1}

    filtered.clear()
    release("spec.toml", table + 1, into="out")
    # To split the change, the previous span is filtered as it was published, and as revised.
    assert (filtered["a", 60], filtered["a", 59], filtered.total()) == (1, 2, 9)
