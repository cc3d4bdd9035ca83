"""The probability of a rise, and the rule that calls turns by it."""

import numpy as np
import pandas as pd
import pytest
from formulas import close
from panels import transformed

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
PRODUCTION = transformed("us_panel")["INDPRO"]["1990":"2012"]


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
    bands = [history.revision_band(future, level=0.9) for future in range(4)]
    for date in pd.PeriodIndex(["2008-02", "2008-05", "2009-01", "2009-03", "2012-12"], freq="M"):
        known = {
            kind: [day for day in options[kind] if pd.Period(day) <= date]
            for kind in ("outliers", "level_shifts") if kind in options
        }  # fmt: skip
        fit = maf.smooth(y[:date], **{**options, **known})
        then = fit.probability_rising()
        assert then[-4:].between(0, 1).sum() >= 3
        close([stated[future][date - future] for future in range(4)], then[::-1][:4], 1e-7)
        for side, bound in enumerate(fit.revision_band(level=0.9)):
            replayed = [bands[future][side][date - future] for future in range(4)]
            close(replayed, bound[::-1][:4], 1e-7)


def worst_gap(stated, rose, bins=10):
    """The largest gap between probability and frequency."""
    cases = pd.DataFrame({"stated": np.ravel(stated), "rose": np.ravel(rose)}).dropna()
    means = cases.groupby(np.minimum(bins * cases["stated"] // 1, bins - 1)).mean()
    return (means["stated"] - means["rose"]).abs().max()


def test_probabilities_are_within_five_points_of_frequencies_on_the_panel():
    history = maf.replay(transformed("us_panel"), length=13)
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
    fit = maf.smooth(y[:150], method=method, length=13, **shocks)
    stated = fit.probability_rising()[144:]
    rose = np.diff(maf.smooth(y, length=13, **shocks).trend, axis=0)[143:149] > 0
    assert (np.isnan(stated) == np.isnan(fit.change()[144:])).all()
    assert worst_gap(stated, rose, bins=5) < 0.05  # with ten bins, chance alone gives that gap


@pytest.mark.parametrize("method", ["blend", "daf", "local-lc"])
def test_methods_with_one_final_trend_state_one_probability(method):
    stated = [maf.smooth(PRODUCTION, method=name, length=13) for name in (method, "musgrave")]
    close(stated[0].probability_rising(), stated[1].probability_rising())


@pytest.mark.parametrize("step", [0.03, 0.1])
def test_and_on_rounded_data_where_a_tie_is_half_a_rise(step):
    y = (5 + step * np.random.default_rng(5).normal(size=(300, 200)).cumsum(axis=0)).round(1)
    history = maf.replay(y, length=13, start=60)
    moves = np.diff(history.final, axis=0, prepend=np.nan).round(9)
    rose = (1 + np.sign(moves)) / 2
    close(history.probability_rising(6)[60:], rose[60:])
    assert worst_gap([history.probability_rising(future) for future in range(6)], [rose] * 6) < 0.05


def test_a_rejected_extreme_at_the_end_leaves_the_direction_open():
    y = np.random.default_rng(0).normal(size=80) - 0.3 * np.arange(80)
    y[-1] += 20
    assert 0.3 < maf.smooth(y, length=13, robust=True).probability_rising()[-1] < 0.7


def test_too_short_a_past_gives_no_probability():
    newest = [maf.smooth(PRODUCTION[:n], length=5).probability_rising().iloc[-1] for n in (11, 12)]
    assert np.isnan(newest).tolist() == [True, False]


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


def test_a_threshold_buys_fewer_false_calls_with_more_delay():
    history = maf.replay(transformed("us_panel")[:"2019"], length=13, start="1965-01")
    plain, careful = history.calls(), history.calls(threshold=0.8)
    assert careful["false"].sum() < 0.8 * plain["false"].sum()
    assert careful.query("~false")["delay"].mean() > plain.query("~false")["delay"].mean()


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
