"""The probability of a rise, and the rule that calls turns by it."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from formulas import close
from panels import transformed
from scipy import stats

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
PRODUCTION = transformed("us_panel")["INDPRO"]["1990":"2012"]


@pytest.mark.parametrize("future", [0, 3, 5])
def test_it_is_a_weighted_regression_of_the_final_move_on_the_first(future):
    filters = maf.musgrave(13)
    seen = filters[future].apply(PRODUCTION) - filters[future + 1].apply(PRODUCTION).shift()
    final = filters.symmetric.apply(PRODUCTION).diff()
    scale = (final - seen).abs().rolling(12).mean()
    cases = final.dropna().index[-120:]
    weights = scale[cases] ** -2
    found = sm.WLS(final[cases], sm.add_constant(seen[cases].to_numpy()), weights).fit()
    deviation = np.average(found.resid**2, weights=weights) ** 0.5
    expected = stats.t(6).cdf(found.predict([1, seen.iloc[-1 - future]]) / deviation)

    stated = maf.smooth(PRODUCTION, length=13).probability_rising()
    close(stated.iloc[-1 - future], expected.item(), 1e-6)
    assert stated.notna().tolist() == [False] * (len(stated) - 6) + [True] * 6


@pytest.mark.parametrize(
    "options",
    [
        *({"method": method} for method in maf.list_methods().index.drop("arima")),
        {"log": True, "ic": "measured"},
        {"method": "ql", "nearest": True, "outliers": ["2008-09"]},
        {"method": "blend", "outliers": ["2008-09"], "level_shifts": ["2009-01"]},
        {"breaks": ["2004-01"]},
    ],
    ids=str,
)
def test_a_replay_states_what_each_vintage_did(options):
    y = PRODUCTION.mask(PRODUCTION.index == "2008-03")
    history = maf.replay(y, start="2008-01", **options)
    stated = [history.probability_rising(future) for future in range(4)]
    for date in pd.PeriodIndex(["2008-02", "2008-05", "2009-01", "2009-03", "2012-12"], freq="M"):
        known = {
            kind: [day for day in options[kind] if pd.Period(day) <= date]
            for kind in ("outliers", "level_shifts") if kind in options
        }  # fmt: skip
        then = maf.smooth(y[:date], **{**options, **known}).probability_rising()
        assert then[-4:].between(0, 1).sum() >= 3
        close([stated[future][date - future] for future in range(4)], then[::-1][:4], 1e-7)


def worst_gap(stated, rose, bins=10):
    """The largest gap between probability and frequency."""
    cases = pd.DataFrame({"stated": np.ravel(stated), "rose": np.ravel(rose)}).dropna()
    means = cases.groupby(np.minimum(bins * cases["stated"] // 1, bins - 1)).mean()
    return (means["stated"] - means["rose"]).abs().max()


@pytest.mark.parametrize("method", ["musgrave", "blend", "local-lc", "fitted", "ql"])
def test_probabilities_are_within_five_points_of_frequencies_on_the_panel(method):
    history = maf.replay(transformed("us_panel"), method=method, length=13)
    stated = [history.probability_rising(future) for future in range(6)]
    rose = history.final.diff().map(lambda move: move > 0, na_action="ignore").astype(float)
    close(history.probability_rising(6)["1995":"2024"], rose["1995":"2024"])
    assert worst_gap(stated, [rose] * 6) < 0.05


@pytest.mark.parametrize("method", ["musgrave", "ql"])
@pytest.mark.parametrize(
    "shocks",
    [{"outliers": [148, 149]}, {"outliers": [147]}, {"level_shifts": [148]}],
    ids=str,
)
def test_and_so_beside_a_shock_at_the_end(method, shocks):
    rng = np.random.default_rng(2)
    y = rng.normal(size=(156, 3000)).cumsum(axis=0) + rng.normal(size=(156, 3000))
    stated = maf.smooth(y[:150], method=method, length=13, **shocks).probability_rising()[144:]
    rose = np.diff(maf.smooth(y, length=13, **shocks).trend, axis=0)[143:149] > 0
    unobserved = 2 if shocks == {"outliers": [148, 149]} else 0
    assert np.isnan(stated).any(axis=1).tolist() == [False] * (6 - unobserved) + [True] * unobserved
    assert worst_gap(stated, rose, bins=5) < 0.05  # with ten bins, chance alone gives that gap


def test_a_rejected_extreme_at_the_end_gets_no_probability():
    y = np.random.default_rng(0).normal(size=80) - 0.3 * np.arange(80)
    y[-1] += 20
    stated = maf.smooth(y, length=13, robust=True).probability_rising()
    assert np.isnan(stated[-6:]).tolist() == [False] * 5 + [True]


def test_too_short_a_past_gives_no_probability():
    newest = [maf.smooth(PRODUCTION[:n], length=13).probability_rising().iloc[-1] for n in (37, 38)]
    assert np.isnan(newest).tolist() == [True, False]


@pytest.mark.parametrize(("slope", "expected"), [(1, 1), (-1, 0), (0, 0.5)])
@pytest.mark.parametrize("method", ["musgrave", "ql", "blend"])
def test_a_series_with_no_noise(method, slope, expected):
    fit = maf.smooth(100 + slope * np.arange(60.0), method=method, length=13)
    close(fit.probability_rising()[-6:], [expected] * 6, 1e-3)


@pytest.mark.parametrize("threshold", [None, 0.7, 0.95])
def test_calls_are_the_turns_that_each_vintage_lists(threshold):
    y = transformed("us_panel")["HOUST"]["2000":"2012"]
    options = {"method": "blend", "length": 13}
    first_called = {}
    for date in y["2004":].index:
        turns = maf.turning_points(maf.smooth(y[:date], **options), threshold=threshold)
        for turn in turns.itertuples(index=False, name=None):
            first_called.setdefault(turn, date)

    history = maf.replay(y, **options)
    true = set(maf.turning_points(history.final).itertuples(index=False, name=None))
    expected = {}
    for (date, kind), vintage in first_called.items():  # the earliest come first
        near = [(day, kind) for day in (date - 1, date, date + 1) if (day, kind) in true]
        turn = near[0] if near else (date, kind)
        expected.setdefault(turn, ((vintage - turn[0]).n, not near))

    def inside(table):
        return {turn: rest for turn, rest in table.items() if 2005 <= turn[0].year <= 2011}

    calls = history.calls(threshold=threshold)
    found = {(row.date, row.kind): (row.delay, row.false) for row in calls.itertuples()}
    assert inside(found) == inside(expected)
    assert len(inside(found)) > 5


def test_with_a_threshold_the_blend_is_sooner_and_surer_than_musgraves_plain_rule():
    us = transformed("us_panel")[:"2019"]
    options = {"length": 13, "start": "1965-01"}  # the first years have no probabilities
    plain = maf.replay(us, **options).calls()
    careful = maf.replay(us, method="blend", **options).calls(threshold=0.7)
    assert careful["false"].sum() < plain["false"].sum()
    assert careful.query("~false")["delay"].mean() < plain.query("~false")["delay"].mean()


def test_a_wrong_threshold_is_refused():
    fit = maf.smooth(PRODUCTION)
    with pytest.raises(ValueError, match="give fit, not"):
        maf.turning_points(fit.trend, threshold=0.7)
    with pytest.raises(ValueError, match="threshold=70"):
        maf.turning_points(fit, threshold=70)
    with pytest.raises(ValueError, match="threshold=70"):
        maf.replay(PRODUCTION).calls(threshold=70)


def test_a_summary_scores_only_the_dates_asked_for():
    history = maf.replay(PRODUCTION, length=13)
    scores = history.summary(start="2000-01", stop="2009-12").iloc[0]
    turns = history.turning_points().set_index("date")["2000":"2009"]
    false = history.false_signals().set_index("date")["2000":"2009"]
    size = (history.revisions()["2000":"2009"] ** 2).mean() ** 0.5
    close(scores, [size, len(turns), turns["delay"].mean(), len(false) / len(turns)])
    with pytest.raises(ValueError, match="before start"):
        history.summary(start="2009-12", stop="2000-01")
