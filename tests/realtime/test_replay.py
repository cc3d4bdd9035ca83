import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
METHODS = maf.list_methods().index.drop("arima")
SETTINGS = [
    *({"method": method} for method in METHODS),
    {"ic": "measured", "log": True},
    {"method": "local-ql", "length": 9, "nearest": True, "max_ic": None},
    {"method": "fitted", "length": 7, "past": 6},
    {"method": maf.cholette(9)},
]


def panel():
    """The noise grows, so that X-11's rule changes its mind on the way."""
    rng, t = np.random.default_rng(5), np.arange(84)[:, None]
    values = 50 + 2 * np.sin(t / 7) + rng.normal(size=(84, 3)) * (t / [90, 25, 50]) ** 2
    return pd.DataFrame(
        values.clip(1), pd.period_range("2000-01", periods=84, freq="M"), list("abc")
    )


def check_against_smoothing_every_cut(y, first=26, **options):
    history = maf.replay(y, **options)
    estimates = [history.estimates(q) for q in range(14)]
    for row in range(first, len(y)):
        cut, date = y[: row + 1], y.index[row]
        known = {
            kind: [d for d in options[kind] if pd.Period(d) <= date]
            for kind in ("outliers", "level_shifts", "breaks") if kind in options
        }  # fmt: skip
        expected = maf.smooth(cut, **{**options, **known}).trend
        close(history.as_of(date), expected)
        close([estimates[q].iloc[row - q] for q in range(14)], expected[::-1][:14], 1e-9)


@pytest.mark.parametrize("options", SETTINGS, ids=str)
def test_every_vintage_equals_smoothing_the_cut(options):
    check_against_smoothing_every_cut(panel(), **options)


@pytest.mark.parametrize("method", ["musgrave", "cascade", "local-lc", "fitted", "suma", "blend"])
def test_and_so_through_gaps_and_shocks(method):
    y = panel()
    y.iloc[[40, 60, 61], 0] = y.iloc[70, 1] = np.nan
    check_against_smoothing_every_cut(
        y, method=method, outliers=["2004-02"], level_shifts=["2002-10"]
    )


def test_the_length_does_change_in_these_tests():
    assert {length for stop in (30, 60, 84) for length in maf.smooth(panel()[:stop]).length} == {
        9,
        13,
        23,
    }


@pytest.mark.parametrize("options", SETTINGS, ids=str)
def test_later_values_change_no_earlier_vintage(options):
    y, changed = panel(), panel()
    changed[60:] = changed[60:] * 3 + np.arange(24)[:, None] % 2 * 40
    before, after = maf.replay(y, **options), maf.replay(changed, **options)
    for q in (0, 2, 7):
        close(after.estimates(q)[: 60 - q], before.estimates(q)[: 60 - q])
        assert not np.allclose(after.estimates(q)[60:70], before.estimates(q)[60:70])


def test_the_final_parametrisation_looks_ahead_and_says_so():
    y, changed = panel()["a"], panel()["a"]
    changed.iloc[60:] += 5
    before, after = (maf.replay(x, method="local-lc", length=13, final=True) for x in (y, changed))
    assert before.looks_ahead
    assert "LOOKS AHEAD" in repr(before)
    assert abs(before.as_of(y.index[59]).iloc[-1] - after.as_of(y.index[59]).iloc[-1]) > 1e-4
    with pytest.raises(ValueError, match="only replay"):
        maf.smooth(y, method="local-lc", final=True)


def test_ragged_series_are_replayed_each_on_its_own_dates():
    y = panel()
    y.iloc[:30, 0] = y.iloc[70:, 1] = np.nan
    history = maf.replay(y, length=13)
    for name in y:
        alone = maf.replay(y[name].dropna(), length=13)
        close(history.estimates(1)[name].dropna(), alone.estimates(1).dropna())
    assert history.as_of("2002-09").notna().any().to_list() == [False, True, True]


def test_a_break_freezes_the_old_regime_and_restarts_the_new():
    y = panel()["a"]
    history = maf.replay(y, length=13, breaks=["2003-07"])
    close(history.estimates(9)["2003-06"], maf.smooth(y[:"2003-06"], length=13).trend.iloc[-1])
    close(history.estimates(0)["2003-07":], maf.replay(y["2003-07":], length=13).estimates(0))


def test_revisions_follow_their_definitions(sales):
    history, filters = maf.replay(sales, length=13, start="2011-06"), maf.musgrave(13)
    final, first, second = (w.apply(sales) for w in (filters[6], filters[0], filters[1]))
    close(history.revisions()["2011-06":], (final - first)["2011-06":])
    assert history.revisions()[:"2011-05"].isna().all()
    relative = history.revisions(against="next", relative=True)
    close(relative["2011-06":], ((second - first) / second)["2011-06":])
    close(
        history.revision_table().loc[0, "mean_absolute"], (final - first)["2011-06":].abs().mean()
    )


def test_real_releases_split_into_data_and_filter_revisions():
    releases = maf.load_data("brazil_gdp_vintages")
    history, latest = maf.replay(releases, vintages=True, length=5), releases.iloc[:, -1]
    then = maf.smooth(releases["2012-03-05"].dropna(), length=5).trend
    close(history.as_of("2012-04-15"), then)
    final, cut = (maf.smooth(y, length=5).trend["2011Q4"] for y in (latest, latest[:"2011Q4"]))
    close(
        history.revisions().loc["2011Q4"], [final - then.iloc[-1], final - cut, cut - then.iloc[-1]]
    )
    with pytest.raises(ValueError, match="oldest first"):
        maf.replay(releases.iloc[:, ::-1], vintages=True)
    with pytest.raises(ValueError, match="no release at"):
        history.as_of("2001-01")


@pytest.mark.parametrize("method", ["musgrave", "local-lc", "fitted"])
def test_memory_grows_in_proportion_to_the_length(method):
    peaks = []
    for count in (2_000, 2_000, 20_000):  # the first run fills the caches
        y = np.random.default_rng(0).normal(size=count).cumsum()
        tracemalloc.start()
        maf.replay(y, method=method, length=13).summary()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 12 * peaks[1]


def test_plots(sales, figures):
    history = maf.replay(sales, length=13)
    fan = history.plot("2012-01", stop="2012-03").axes[0].lines
    close(fan[1].get_ydata()[-7:], history.as_of("2012-01")[-7:])
    ahead = history.plot("2012-01", stop="2012-01", forecasts=True).axes[0].lines[1]
    close(ahead.get_ydata()[1:], maf.musgrave(13).implicit_forecasts(sales[:"2012-01"]))


def test_vintages_beside_a_break_or_a_gap_still_draw(sales, figures):
    broken = maf.replay(sales, length=13, breaks=["2012-07"])
    assert broken.as_of("2012-09").isna().to_list() == [False] * 30 + [True] * 3
    holed = maf.replay(sales.mask(sales.index == "2013-01"), length=13)
    assert len(holed.plot("2012-11", stop="2013-08", forecasts=True).axes[0].lines) == 1 + 3
    assert (
        str(maf.smooth(sales[:-1].reindex(sales.index)).implicit_forecasts().index[0]) == "2014-12"
    )


def test_results_can_be_pickled(sales):
    fit, history = maf.smooth(sales, method="local-lc"), maf.replay(sales, ic="measured")
    close(pickle.loads(pickle.dumps(fit)).trend, fit.trend, 0)
    close(pickle.loads(pickle.dumps(history)).estimates(1), history.estimates(1), 0)
