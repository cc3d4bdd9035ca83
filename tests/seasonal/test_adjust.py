"""``adjust`` as a user calls it. tests/peers/test_x11.py compares it with the Census program."""

import pickle

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
TURNOVER = maf.load_data("euro_electrical")["turnover"]["1996-04":]
GDP = maf.load_data("brazil_gdp")["gdp"]["2003Q3":]


def test_it_gives_the_programs_figures_without_the_program():
    """X-13ARIMA-SEATS 1.1, build 61, with x11{}: D10, D11 and D12 of the last month."""
    found = maf.adjust(TURNOVER)
    last = [table.iloc[-1] for table in (found.seasonal, found.adjusted, found.trend)]
    close(last, [0.9515972798, 102.837620574, 102.6726243436], 1e-8)


@pytest.mark.parametrize("period", [4, 12])
@pytest.mark.parametrize("seasonal_filter", ["msr", "3x3", "3x5", "3x9", "stable"])
@pytest.mark.parametrize("mode", ["multiplicative", "additive"])
def test_a_fixed_pattern_on_a_constant_is_found_exactly(mode, seasonal_filter, period):
    effects = np.resize(np.arange(period) - (period - 1) / 2, 8 * period + 3)
    found = maf.adjust(100 + effects, mode=mode, seasonal_filter=seasonal_filter, period=period)
    close(found.seasonal, effects if mode == "additive" else 1 + effects / 100, 1e-9)
    close([found.adjusted, found.trend], 100, 1e-9)


@pytest.mark.parametrize("mode", ["multiplicative", "additive"])
@pytest.mark.parametrize("level", [5.0, 0.1, 123.456e9])
def test_a_constant_series_is_left_alone(mode, level):
    with pytest.warns(maf.DataWarning, match="no steady seasonality"):
        close(maf.adjust([level] * 150, mode=mode).adjusted / level, 1)


def test_each_series_of_a_ragged_panel_gets_what_it_gets_alone():
    rng = np.random.default_rng(0)
    noise = rng.standard_t(3, (len(TURNOVER), 20)) * np.geomspace(0.001, 0.05, 20)
    table = pd.DataFrame(TURNOVER.to_numpy()[:, None] * np.exp(noise), TURNOVER.index)
    table.iloc[:17, 3], table.iloc[-5:, 8], table.iloc[:-40, 9] = np.nan, np.nan, np.nan
    together = maf.adjust(table)
    assert together.summary()[["length", "seasonal_filter"]].nunique().min() > 1
    for name in table:
        alone = maf.adjust(table[name].dropna())
        for key, values in alone.tables.items():
            close(together.tables[key][name], values.reindex(table.index), 1e-9)
        pd.testing.assert_series_equal(together.summary().loc[name], alone.summary().iloc[0])


@pytest.mark.parametrize("y", [TURNOVER, GDP], ids=["monthly", "quarterly"])
def test_the_form_of_the_dates_does_not_matter(y):
    expected, period = maf.adjust(y).adjusted.to_numpy(), 12 if y is TURNOVER else 4
    years = (1970 + y.index.asi8 / period).round(3)
    for index in y.index.to_timestamp(), y.index.to_timestamp(how="end"), years:
        close(maf.adjust(y.set_axis(index)).adjusted, expected, 1e-9)
    close(maf.adjust(y[::-1]).adjusted[::-1], expected, 1e-9)
    assert not np.allclose(maf.adjust(y.to_numpy(), period=period).adjusted, expected)


@pytest.mark.parametrize("factor", [1e-12, 1e12])
@pytest.mark.parametrize("mode", ["multiplicative", "additive"])
def test_nor_do_the_units(mode, factor):
    close(
        maf.adjust(factor * GDP, mode=mode).trend / factor, maf.adjust(GDP, mode=mode).trend, 1e-8
    )


@pytest.mark.parametrize(
    ("options", "filters"),
    [
        ({"method": "cholette", "length": 13}, maf.cholette(13)),
        ({"method": "ql", "length": 9, "ic": 2}, maf.proietti_luati(9, ends="QL", ic=2)),
        ({"method": maf.musgrave(11, ic=0)}, maf.musgrave(11, ic=0)),
        ({"method": "cascade"}, maf.filter_set("cascade")),
    ],
    ids=["cholette", "ql", "custom", "cascade"],
)
def test_another_trend_filter_serves_every_pass(options, filters):
    t = maf.adjust(TURNOVER, **options).tables
    for trend, adjusted in (t["b7"], t["b6"]), (t["c7"], t["c6"]), (t["d12"], t["d1"] / t["d10"]):
        close(trend, filters.apply(adjusted), 1e-9)


def test_the_replaced_ratios_are_those_that_give_the_factors():
    t = maf.adjust(TURNOVER, mode="additive", seasonal_filter="stable").tables
    for raw, replacements, factors in ("b3", "b4", "b5"), ("b8", "b9", "b10"), ("c9", "c9", "c10"):
        assert t[replacements].count() > 5
        means = t[replacements].fillna(t[raw]).groupby(TURNOVER.index.month).mean()
        close(t[factors]["2000"], means - means.mean(), 1e-9)


def test_priors_and_forecasts_are_matched_by_date_and_name():
    table = pd.DataFrame({"a": TURNOVER, "b": TURNOVER[::-1].to_numpy()})
    priors = 1 + table / 1000
    options = {"priors": priors[["b", "a"]][::-1], "forecasts": table[["b", "a"]][-12:]}
    found = maf.adjust(table[10:-12], **options)
    for name in table:
        plain = {"priors": priors[name][10:].to_numpy(), "forecasts": list(table[name][-12:])}
        close(found.adjusted[name], maf.adjust(table[name][10:-12], **plain).adjusted, 1e-9)
    close(found.adjusted * found.seasonal * priors[10:-12], table[10:-12], 1e-9)
    one_for_all = maf.adjust(table, priors=priors["a"])
    close(one_for_all.tables["b1"], table.div(priors["a"], axis=0))


@pytest.mark.parametrize("quarters", ["Q-DEC", "Q-MAR", "Q-JUN"])
def test_a_prior_falls_on_its_own_date_in_a_fiscal_year_too(quarters):
    y = GDP.set_axis(pd.period_range("2003Q3", periods=len(GDP), freq=quarters))
    priors = 1.0 + (y == y.iloc[40])
    for series, factors in (y[5:], priors.to_timestamp()), (y[5:].to_timestamp(), priors):
        close(maf.adjust(series, priors=factors).tables["b1"], (y / priors)[5:])


def test_priors_go_by_an_xarrays_labels_and_by_place_among_equal_names():
    xr = pytest.importorskip("xarray")
    table = pd.DataFrame({"a": TURNOVER, "b": TURNOVER}).to_timestamp()
    priors = 0 * table + [1, 2]
    found = maf.adjust(xr.DataArray(table), priors=xr.DataArray(priors[["b", "a"]]))
    close(found.tables["b1"], table / priors)
    twins = [one.set_axis(["a", "a"], axis=1) for one in (table, priors)]
    close(maf.adjust(twins[0], priors=twins[1]).tables["b1"], table / priors)


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        (TURNOVER[:35], {}, "needs three years, or 36 observations; `turnover` has 35"),
        (TURNOVER.drop(pd.Period("2001-05")), {}, "no value at 2001-05; X-11 needs every date"),
        (TURNOVER.mask(TURNOVER.index == "2001-05", 0), {}, "is 0 at 2001-05.*mode='additive'"),
        (TURNOVER.set_axis(pd.date_range("2020", periods=len(TURNOVER))), {}, "quarterly.*suma"),
        (np.ones(70), {"period": 7}, "monthly and quarterly series only"),
        (TURNOVER, {"period": 4}, "period=4 is not that of the dates"),
        (TURNOVER, {"mode": "add"}, "additive"),
        (TURNOVER, {"seasonal_filter": "3x7"}, "3x9"),
        (TURNOVER, {"sigma_limits": (2.5, 1.5)}, "a lower and a higher"),
        (TURNOVER, {"sigma_limits": 2}, "a lower and a higher"),
        (TURNOVER, {"method": "blend"}, "fixed trend filters"),
        (TURNOVER, {"ic": "measured"}, "fixed trend filters"),
        (TURNOVER, {"log": True}, "option of smooth"),
        (TURNOVER, {"outliers": ["2001-05"]}, "option of smooth"),
        (TURNOVER, {"sigma_limit": (1, 2)}, "sigma_limits"),
        (GDP[:12], {"length": 13}, "needs 13 observations"),
        (TURNOVER, {"priors": TURNOVER[1:]}, "priors has no value at 1996-04; give 1"),
        (TURNOVER, {"priors": [1, 1]}, "priors has 2 rows"),
        (TURNOVER, {"priors": -TURNOVER}, "priors must be positive"),
        (TURNOVER, {"priors": GDP}, "another frequency"),
        (TURNOVER, {"priors": TURNOVER, "forecasts": [100]}, "at the forecasts' dates"),
        (TURNOVER[:-20], {"forecasts": TURNOVER[-12:]}, "must start just after 2014-09"),
        (TURNOVER, {"priors": 100 + 0 * TURNOVER}, "divide percentages by 100"),
        (TURNOVER, {"priors": {"2001-05": 0.9}}, "priors: got a dict"),
        (TURNOVER[:-6], {"forecasts": TURNOVER[-6:].to_frame("other")}, "under its name"),
        (
            GDP,
            {"priors": pd.Series(1.0, pd.period_range("2000", "2030", freq="Q-NOV"))},
            "other quarters",
        ),
        (maf.adjust(GDP), {}, "give its .adjusted or its .trend"),
        (np.ones((40, 2)), {"forecasts": np.ones(12)}, "one column for each series"),
    ],
)
def test_what_cannot_be_adjusted_is_refused_with_the_cause(y, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        maf.adjust(y, **options)


def test_it_warns_of_no_seasonality_and_of_seasonality_left():
    noise = np.random.default_rng(0).normal(size=240)
    with pytest.warns(maf.DataWarning, match="no steady seasonality was found in the series"):
        maf.adjust(noise, mode="additive")
    growing = np.resize(np.arange(12) - 5.5, 240) * np.linspace(1, 2, 240)
    with pytest.warns(maf.DataWarning, match="seasonality is left"):
        maf.adjust(growing + noise / 5, mode="additive", seasonal_filter="stable")


@pytest.mark.filterwarnings("error")
def test_an_ordinary_series_gives_no_warning_and_its_result_can_be_stored():
    found = maf.adjust(TURNOVER)
    again = pickle.loads(pickle.dumps(found))
    pd.testing.assert_series_equal(again.adjusted, found.adjusted)
    pd.testing.assert_frame_equal(again.summary(), found.summary())
