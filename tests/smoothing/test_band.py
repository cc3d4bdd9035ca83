"""The revision band and the probability of a rise, with gaps and shocks near the end.

The truth is the trend once more observations have come. benchmarks/coverage.py is the full study,
and tests/realtime/test_coverage.py tries real series.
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
    """Return the share covered at each provisional date that has a band."""
    lower, upper = fit.revision_band()
    dates = ~np.isnan(lower).all(axis=1)
    # Only a date with no trend, or one whose final filter ignores what is to come, may have none.
    assert (fit.provisional[:, 0] & ~dates & ~np.isnan(fit.trend + final)[:, 0]).sum() <= 1
    return ((lower <= final) & (final <= upper))[dates].mean(axis=1)


@pytest.mark.parametrize(("length", "rows"), [(5, 12), (13, 13), (17, 48), (23, 48), (23, 150)])
def test_the_band_covers_a_series_that_is_short_for_its_length(length, rows):
    y = simulated(3000, walk=1)
    assert coverage(*now_and_final(y, rows=rows, length=length)).min() >= 0.93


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
    fit, final = now_and_final(simulated(1000, walk=0.5), **options, **mix)
    assert coverage(fit, final).min() >= 0.93
    # It is not uselessly wide, in the series whose declared shifts are not real.
    lower, upper = (bound[:, 1::2] for bound in fit.revision_band())
    dates = ~np.isnan(lower).all(axis=1)
    needed = 2 * np.quantile(np.abs(final - fit.trend)[dates, 1::2], 0.95, axis=1)
    # After a break the model has 28 observations, and SUMA spends twelve on the seasons.
    assert np.median((upper - lower)[dates].mean(axis=1) / needed) < (3 if "breaks" in mix else 1.7)


def test_so_does_the_blends():
    fit, final = now_and_final(simulated(600, walk=1), method="blend", length=13, **MIXES[0])
    assert coverage(fit, final).min() >= 0.93


def test_on_white_noise_it_is_near_the_exact_bound():
    """With the mean known, only the weights on the observations to come leave an error."""
    exact = 1.96 * np.sqrt(np.cumsum(maf.henderson(13).weights[:6] ** 2))
    lower, upper = maf.smooth(simulated(500, walk=0), length=13).revision_band()
    ratios = (upper - lower)[-6:].mean(axis=1) / 2 / exact
    assert ((ratios > 1) & (ratios < 1.7)).all()


def test_a_declared_shock_widens_the_band_for_three_dates_whatever_its_size():
    y = simulated(1, walk=1)[:, 0]
    typo = y + 1e6 * (np.arange(len(y)) == 149)

    def width(series, rows):
        lower, upper = maf.smooth(series[:rows], length=13, outliers=[149]).revision_band()
        return upper[-1] - lower[-1]

    assert all(width(typo, rows) > 1000 * width(y, rows) for rows in (150, 151, 152))
    close(width(typo, 153), width(y, 153))


def test_after_a_break_the_band_follows_the_noise_since():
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


def test_a_filter_that_only_copies_gets_no_band_of_no_width():
    gdp = maf.load_data("brazil_quarterly")["pib"][:"2018Q2"]
    before = maf.smooth(gdp, length=5, outliers=["2018Q2"]).table().iloc[-2]
    assert before["trend"] == pytest.approx(before["observed"])
    assert before[["final_lower", "final_upper", "probability_rising"]].isna().all()
    assert before["note"].startswith("no band: the final filter gives later observations no weight")


@pytest.mark.parametrize(
    "y", [[0.25] * 149 + [0.5], [3.0] * 60, [0.0] * 60, 100 + 0.1 * np.arange(60)], ids=len
)
def test_nor_does_a_series_that_has_shown_no_noise(y):
    newest = maf.smooth(y, length=13).table()[-6:]
    assert newest[["final_lower", "probability_rising"]].isna().all().all()
    assert newest["note"].str.startswith("no band: the series has moved too seldom, or too").all()


def test_a_long_flat_spell_leaves_room_for_the_next_step():
    y = np.repeat([5.0, 4.75, 4.5, 0.25], [20, 3, 3, 100])
    newest = maf.smooth(y, length=13).table()[-6:]
    assert (newest["final_upper"] - newest["final_lower"] > 1e-4).all()
    assert newest["probability_rising"].between(0.2, 0.8).all()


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
        stated, count = sure[date, called[date]].mean(), called[date].sum()
        by_chance = np.sqrt(stated * (1 - stated) / count)
        assert right[date, called[date]].mean() > stated - 0.05 - by_chance


def test_a_large_shift_at_the_newest_date_is_a_sure_move():
    y = simulated(20, walk=0)[:ROWS]
    y[-1] -= 100
    assert maf.smooth(y, length=13, level_shifts=[149]).probability_rising()[-1].max() < 0.01


@pytest.mark.parametrize(
    ("rows", "options", "note"),
    [
        (150, {}, NO_DATA_REVISIONS),
        (11, {}, "no band: the series is too short to show how it moves; no probability: the s"),
        (150, {"outliers": [149]}, NO_DATA_REVISIONS),
        (150, {"outliers": [149], "level_shifts": [149]}, "no band: this date has no trend"),
        (150, {"breaks": [140]}, "no band: too few observations since the last break"),
        (15, {"outliers": [3, 7]}, "no band: too few changes are clear of gaps and shocks"),
    ],
)
def test_the_note_gives_the_reason(rows, options, note):
    table = maf.smooth(simulated(1, walk=1)[:rows], length=9, **options).table()
    assert table["note"].iloc[-1].startswith(note)
    assert not table["note"][:-4].str.contains("band").any()


def test_arimas_band_needs_no_search_for_past_models(monkeypatch, sales):
    pytest.importorskip("pmdarima")
    fit = maf.smooth(sales[-24:], method="arima", length=5)
    monkeypatch.setattr(Arima, "end", lambda *_: pytest.fail("a past vintage was estimated"))
    plain = maf.smooth(sales[-24:], length=5)
    close(fit.table()["probability_rising"][-2:], plain.probability_rising()[-2:])
    assert fit.table()["final_lower"][-2:].notna().all()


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
        assert not (ends["final_upper"] - ends["final_lower"] < 1e-6).any()
        assert not ends["probability_rising"].isin([0, 1]).any()
        together = random_fit(seed, method, count=3)[1].table()[: len(alone)]
        pd.testing.assert_frame_equal(together, alone, check_exact=True)
