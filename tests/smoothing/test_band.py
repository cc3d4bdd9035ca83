"""The revision band and the probability of a rise, with gaps and shocks near the end.

The truth is the trend once more observations have come. benchmarks/coverage.py is the full study.
"""

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters.smoothing.adaptive.auto_arima import Arima
from mafilters.smoothing.fit import estimate_of
from mafilters.smoothing.table import NO_DATA_REVISIONS

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
ROWS = 150
MIXES = [
    {"outliers": [148, 149]},
    {"level_shifts": [148]},
    {"level_shifts": [149], "outliers": [149], "gaps": [143]},
    {"gaps": [147], "outliers": [136], "breaks": [122]},
    {"gaps": list(range(2, 149, 9))},
]


def simulated(count, walk, seed=0):
    rng = np.random.default_rng(seed)
    shape = (ROWS + 12, count)
    return rng.normal(size=shape) + walk * rng.normal(size=shape).cumsum(axis=0)


def now_and_final(y, gaps=(), rows=ROWS, **options):
    y = y.copy()
    y[list(gaps)] = np.nan
    for row in options.get("level_shifts", []):
        y[row:, ::2] += 8
    return maf.smooth(y[:rows], **options), maf.smooth(y, **options).trend[:rows]


def coverage(fit, final):
    """Return the share covered at each provisional date that has a trend now and later."""
    lower, upper = fit.revision_band()
    dates = fit.provisional[:, 0] & ~np.isnan(fit.trend + final)[:, 0]
    return ((lower <= final) & (final <= upper))[dates].mean(axis=1)


@pytest.mark.parametrize(("length", "rows"), [(13, 36), (17, 48), (23, 48), (23, 60), (23, 150)])
def test_the_band_covers_with_few_revisions_for_the_length(length, rows):
    y = simulated(3000, walk=1)
    assert coverage(*now_and_final(y, rows=rows, length=length)).min() >= 0.94


@pytest.mark.parametrize("mix", MIXES, ids=lambda mix: str(mix)[:50])
@pytest.mark.parametrize(
    "options",
    [
        {"length": 13},
        {"length": 7, "period": 4},
        {"method": "suma"},
        {"method": "local-lc", "length": 13},
        {"method": "fitted", "length": 9},
        {"method": maf.FilterSet(maf.henderson(9), ends=list(maf.musgrave(9))[:-1])},
    ],
    ids=["musgrave", "quarterly", "suma", "local-lc", "fitted", "custom"],
)
def test_the_band_covers_every_provisional_date(options, mix):
    shares = coverage(*now_and_final(simulated(1500, walk=0.5), **options, **mix))
    assert shares.min() >= 0.93
    assert shares.min() < 0.99  # it is not uselessly wide


def test_so_does_the_blends():
    fit, final = now_and_final(simulated(600, walk=1), method="blend", length=13, **MIXES[0])
    assert coverage(fit, final).min() >= 0.93


def test_on_white_noise_it_is_near_the_exact_bound():
    """The revision's weights are read off the trends of unit impulses."""
    now, final = now_and_final(np.eye(ROWS + 12), length=13, **MIXES[0])
    exact = 1.96 * np.linalg.norm(final - now.trend, axis=1)[-6:]
    fit, _ = now_and_final(simulated(500, walk=0), length=13, **MIXES[0])
    ratios = (fit.revision_band()[1] - fit.trend)[-6:].mean(axis=1) / exact
    assert ((ratios > 1) & (ratios < 1.2)).all()


def test_the_past_before_a_break_is_scaled_to_the_noise_since():
    y = simulated(2000, walk=0)
    y[130:] *= 4
    assert coverage(*now_and_final(y, length=13, breaks=[130])).min() >= 0.93


def test_few_cases_beside_a_shock_still_cover():
    fit, final = now_and_final(simulated(2000, walk=1), rows=40, length=13, outliers=[38])
    assert coverage(fit, final).min() >= 0.93


@pytest.mark.slow
def test_a_long_filter_that_always_spans_a_gap_gets_an_interval_and_a_band():
    y = np.random.default_rng(0).normal(size=(430, 1000))
    fit, final = now_and_final(y, gaps=range(20, 400, 45), rows=400, length=61, period=52)
    lower, upper = fit.confidence_interval()
    close(((lower < 0) & (upper > 0)).mean(), 0.95, 0.01)
    assert coverage(fit, final).min() >= 0.93


def test_and_is_told_why_it_has_no_ratio():
    y = np.random.default_rng(0).normal(size=200)
    y[20::45] = np.nan
    with pytest.warns(maf.DataWarning, match="so the I/C ratio cannot be measured"):
        fit = maf.smooth(y, length=61, period=52)
    assert np.isnan(fit.measured_ic)


@pytest.mark.slow
@pytest.mark.parametrize("age", [0, 1])
def test_an_extreme_that_robust_may_judge_otherwise_later_is_allowed_for(age):
    y = simulated(150, walk=0)[30:]
    y[119 - age] += 5
    fit, final = now_and_final(y, rows=120, length=13, robust=True)
    assert coverage(fit, final).min() >= 0.93
    rising = fit.probability_rising()[-6:]
    right = (np.diff(final, axis=0)[-6:] > 0) == (rising > 0.5)
    assert right[np.abs(rising - 0.5) >= 0.4].mean() > 0.93


def test_an_estimate_that_cannot_be_revised_needs_no_past():
    y = simulated(1, walk=1)[:12, 0]
    fit, final = now_and_final(y, rows=8, length=5, method="daf", outliers=[5])
    lower, upper = fit.revision_band()
    close([lower[-2:], upper[-2:]], [final[-2:]] * 2, 1e-8)


@pytest.mark.parametrize("method", ["musgrave", "local-lc"])
@pytest.mark.parametrize(
    "mix",
    [{"level_shifts": [149]}, {"outliers": [92, 117, 140, 149], "gaps": [142]}, {"breaks": [95]}],
    ids=str,
)
def test_sure_calls_come_true(method, mix):
    fit, final = now_and_final(simulated(2000, walk=1), method=method, length=13, **mix)
    rising = fit.probability_rising()[-6:]
    right = (np.diff(final, axis=0)[-6:] > 0) == (rising > 0.5)
    sure = np.maximum(rising, 1 - rising)
    called = sure >= 0.9
    assert (called.sum(axis=1) > 100).sum() >= 4
    for date in np.flatnonzero(called.sum(axis=1) > 100):
        assert right[date, called[date]].mean() > sure[date, called[date]].mean() - 0.04


def test_a_large_shift_at_the_newest_date_is_a_sure_move():
    y = simulated(20, walk=0)[:ROWS]
    y[-1] -= 100
    assert maf.smooth(y, length=13, level_shifts=[149]).probability_rising()[-1].max() < 0.001


@pytest.mark.parametrize(
    ("rows", "options", "note"),
    [
        (150, {}, NO_DATA_REVISIONS),
        (25, {}, "no band: the series is too short to show how it is revised; no probability: "),
        (150, {"outliers": [149]}, "no probability: every value from this date on is missing"),
        (150, {"outliers": [149], "level_shifts": [149]}, "no band: this date has no trend"),
        (150, {"breaks": [130]}, "no probability: too few revisions since the last break; the b"),
        (22, {"outliers": [10, 20]}, "no band: too few past dates are clear of gaps and shocks"),
    ],
)
def test_the_note_gives_the_reason(rows, options, note):
    table = maf.smooth(simulated(1, walk=1)[:rows], length=13, **options).table()
    assert table["note"].iloc[-1].startswith(note)
    assert set(table["note"][:-6]) == {""}


def test_a_table_does_not_search_for_past_arima_models(monkeypatch):
    pytest.importorskip("pmdarima")
    fit = maf.smooth(np.arange(60.0), method="arima", length=5)
    assert np.isfinite(fit.revision_band()[0][-1])
    monkeypatch.setattr(Arima, "end", lambda *_: pytest.fail("a past vintage was estimated"))
    newest = fit.table().iloc[-1]
    assert newest["note"].startswith("no band: too slow for a table, so call revision_band()")
    assert pd.isna(newest["final_lower"])


def random_fit(seed, method, count=1):
    rng = np.random.default_rng(seed)
    rows = int(rng.choice([30, 60, 150]))
    y = np.asfortranarray(simulated(3, walk=1, seed=seed)[:rows, :count])

    def some(least):
        return sorted({*(rows - rng.integers(least, 16, size=rng.integers(4))).tolist()})

    y[some(2)] = np.nan
    options = {"outliers": some(1), "level_shifts": some(1), "length": 9, **method}
    return y, maf.smooth(y, **options)


METHODS = [{"method": name} for name in ("musgrave", "cq", "local-lc", "local-ql", "blend")]
METHODS += [{"ic": "measured"}, {"method": "fitted", "past": 3}, {"method": "lc", "nearest": True}]
METHODS += [{"method": "blend", "fill": True}, {"method": "local-lc", "fill": True}]


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_the_end_filters_give_the_estimates(method):
    for seed in range(12):
        y, fit = random_fit(seed, method)
        for age, average in enumerate(estimate_of(fit).end_filters()):
            estimate = fit.trend[-1 - age, 0]
            assert (average is None) == np.isnan(estimate)
            if average is not None:
                assert average.future == age
                close(np.nan_to_num(y[-len(average) :, 0]) @ average.weights, estimate, 1e-8)


def test_arimas_end_filters_give_them_nearly(sales):
    pytest.importorskip("pmdarima")
    y = sales.mask(sales.index == "2014-10")[-24:]
    fit = maf.smooth(y, method="arima", length=9)
    found = [
        y.fillna(0).to_numpy()[-len(end) :] @ end.weights for end in estimate_of(fit).end_filters()
    ]
    close(found, fit.trend[::-1][:4], 0.02)


@pytest.mark.parametrize("method", METHODS[1::2], ids=str)
def test_whatever_is_missing_has_a_reason_and_a_batch_changes_no_digit(method):
    for seed in range(10):
        alone = random_fit(seed, method)[1].table()
        ends = alone[alone["provisional"]]
        for column, words in ("final_lower", "no band: "), ("probability_rising", "no probab"):
            assert ends[column].isna().equals(ends["note"].str.contains(words).astype(bool))
        together = random_fit(seed, method, count=3)[1].table()[: len(alone)]
        pd.testing.assert_frame_equal(together, alone, check_exact=True)
