import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf


def test_the_result_has_the_type_of_the_input(sales):
    trend = maf.smooth(sales).trend
    assert trend.index is sales.index or trend.index.equals(sales.index)
    assert trend.name == "sales"
    for y in (sales.to_numpy(), sales.to_list()):
        assert isinstance(maf.smooth(y).trend, np.ndarray)
        close(maf.smooth(y).trend, trend)
    close(maf.smooth(sales.to_frame()).trend["sales"], trend)
    close(maf.smooth(sales[::-1]).trend[::-1], trend)


def test_each_series_gets_its_own_length(sales):
    noise = np.random.default_rng(2).normal(size=60)
    frame = pd.DataFrame({"calm": np.arange(60) + 0.1 * noise, "sales": sales, "wild": noise})
    frame.iloc[:4, 2] = frame.iloc[-3:, 0] = np.nan
    fit = maf.smooth(frame)
    assert fit.length.to_list() == [9, 13, 23]
    assert fit.summary()["ic"].to_list() == [1, 3.5, 4.5]
    assert fit.provisional.sum().to_list() == [4, 6, 11]
    assert fit.provisional["calm"].to_list()[-8:] == [False] + [True] * 4 + [False] * 3
    for name in frame:
        alone = maf.smooth(frame[name].dropna())
        pd.testing.assert_series_equal(fit.trend[name].dropna(), alone.trend)
        close(fit.measured_ic[name], alone.measured_ic)


def test_only_provisional_points_are_revised(sales):
    before, after = maf.smooth(sales[:40], length=13), maf.smooth(sales, length=13)
    assert ((after.trend[:40] - before.trend).abs() > 1e-10).equals(before.provisional)


def test_logs(sales):
    fit = maf.smooth(sales, log=True)
    close(np.log(fit.trend), maf.smooth(np.log(sales)).trend)
    close(fit.trend * fit.irregular, sales)


def test_other_frequencies_need_a_length(sales):
    weekly = sales.set_axis(pd.date_range("2020-01-03", periods=60, freq="W-FRI"))
    with pytest.raises(ValueError, match="give an odd length"):
        maf.smooth(weekly)
    close(maf.smooth(weekly, length=13).trend, maf.smooth(sales, length=13).trend)
    assert maf.smooth(sales.to_numpy(), period=4).length in (5, 7)


def test_a_short_or_flat_series_gets_the_usual_length():
    assert maf.smooth([1, -1] * 9).length == 13
    assert maf.smooth(np.zeros(40)).length == maf.smooth(np.full(60, 7.3)).length == 13


def test_a_filter_set_is_a_method(sales):
    fit = maf.smooth(sales, method=maf.musgrave(9, ic=2))
    close(fit.trend, maf.smooth(sales, length=9, ic=2).trend)
    assert (fit.method, fit.length, fit.ic) == ("custom", 9, None)


def test_input_and_result_share_nothing(sales):
    values = sales.to_numpy(copy=True)
    fit = maf.smooth(values, log=True)
    close(values, sales, 0)
    values[:] = 1
    close(fit.observed, sales, 0)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda y: y[:9], {"length": 13}, "13 observations; `sales` has 9; use length=9 or less"),
        (lambda y: y[:10], {}, "use length=9 or less"),
        (lambda y: y - y.iloc[0], {"log": True}, "`sales` is 0 at 2010-01; log=True"),
        (lambda y: y * np.nan, {}, "only missing values"),
        (lambda y: y, {"length": 14}, "even"),
        (lambda y: y, {"length": 10**9 + 1}, "limit"),
        (lambda y: y, {"method": "spline"}, "choose from musgrave, x11"),
        (lambda y: y, {"lenght": 13}, "no option 'lenght'"),
        (lambda y: y, {"log": "no"}, "neither True nor False"),
        (lambda y: y, {"ic": -1}, "negative"),
        (lambda y: y, {"method": maf.musgrave(9), "ic": 2}, "cannot change"),
        (lambda y: y, {"method": maf.musgrave(9), "length": 13}, "cannot change"),
    ],
)
def test_refuses(sales, change, options, message):
    with pytest.raises(ValueError, match=message):
        maf.smooth(change(sales), **options)


@pytest.mark.parametrize(
    ("call", "meant"),
    [
        (lambda y: maf.smooth(y, lenght=13), "length"),
        (lambda y: maf.smooth(y, outlier="2011-01"), "outliers"),
        (lambda y: maf.smooth(y, method="musgrve"), "musgrave"),
        (lambda y: maf.smooth(y, method="fitted", shrinkge=1), "shrinkage"),
        (lambda y: maf.smooth(y, method=maf.musgrave(9), logs=True), "log"),
        (lambda y: maf.smooth(y, ic="mesured"), "measured"),
        (lambda y: maf.replay(y, strat="2012-01"), "start"),
        (lambda y: maf.replay(y).revisions(against="finl"), "final"),
        (lambda y: maf.tune(y, candidates={1: {}}, delay_costs=1), "delay_cost"),
        (lambda y: maf.tune(y, candidates={1: {"methd": "ql"}}), "method"),
        (lambda y: maf.filter_set("suma", peroid=4), "period"),
        (lambda y: maf.filter_set("Cholete"), "cholette"),
    ],
)
def test_a_misspelling_gets_a_suggestion(sales, call, meant):
    with pytest.raises(ValueError, match=f"did you mean '{meant}'"):
        call(sales)


def test_a_word_like_no_other_gets_no_suggestion(sales):
    with pytest.raises(ValueError, match="no option 'window'; its own options: ic"):
        maf.smooth(sales, window=13)


def test_seasonality_is_found_in_any_column_of_a_wide_panel():
    panel = np.random.default_rng(0).normal(size=(120, 600))
    panel[:, [3, 599]] += 5 * np.cos(np.arange(120) * np.pi / 6)[:, None]
    panel[:7, 599] = np.nan
    with pytest.warns(maf.DataWarning, match="shows in column 3, column 599, and method"):
        maf.smooth(panel, length=13)


@pytest.mark.reference
def test_equals_the_trend_published_with_publishtc(reference_folder):
    table = pd.read_csv(reference_folder / "real/france-ipi-2025-10.csv", index_col="date")
    close(maf.smooth(table["ipi_manufacturing"], length=13).trend, table["musgrave"], 1e-10)
