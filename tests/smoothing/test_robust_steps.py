"""``robust=True`` does not take the neighbours of a step for extremes."""

import numpy as np
import pytest
from formulas import close

import mafilters as maf
from mafilters.smoothing.estimate import estimate
from mafilters.smoothing.fit import estimate_of

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
T = np.arange(120)
# Bounded noise has no extremes of its own. Its standard deviation is one.
CLEAN = 9 * np.sin(T / 12) + np.random.default_rng(0).uniform(-(3**0.5), 3**0.5, len(T))


def blamed(y, length=13):
    return maf.smooth(y, length=length, robust=True).extremes["date"].to_list()


def test_us_employment_keeps_february_2020_in_every_vintage():
    jobs = maf.load_data("us_monthly")["employment"]["2005":"2024"]
    for newest in [*jobs["2020-03":"2021-03"].index, jobs.index[-1]]:
        dates = maf.smooth(jobs[:newest], log=True, robust=True).extremes["date"]
        assert set(dates[dates.between("2019-06", "2020-07")]) <= {newest}


@pytest.mark.parametrize("length", [5, 13, 23])
@pytest.mark.parametrize("size", [10, -30, 1e4])
@pytest.mark.parametrize("row", [2, 3, 60, 117, 118])
def test_a_lasting_step_leaves_the_trend_as_it_is_without_robust(row, size, length):
    y = CLEAN + size * (row <= T)
    close(maf.smooth(y, length=length, robust=True).trend, maf.smooth(y, length=length).trend)


@pytest.mark.parametrize("second", [3, 1, -3])
def test_two_steps_in_a_row_blame_nothing(second):
    assert blamed(CLEAN + 20 * (T >= 60) + 20 * second * (T >= 61)) == []


@pytest.mark.parametrize("depth", [15, 200])
@pytest.mark.parametrize("shape", [[1, 0.8, 0.6, 0.4, 0.2], [0.3, 0.7, 1, 0.7, 0.3], [1, 1, 1]])
def test_a_collapse_and_recovery_blames_no_date_outside_it(shape, depth):
    y = CLEAN.copy()
    y[60 : 60 + len(shape)] -= depth * np.array(shape)
    assert set(blamed(y)) <= set(range(60, 60 + len(shape)))


def test_a_step_is_an_extreme_only_while_it_is_the_newest_value():
    y = CLEAN - 25 * (T >= 100)
    assert [blamed(y[:count]) for count in range(100, 108)] == [[], [100], *[[]] * 6]


def test_an_extreme_beside_a_step_is_still_found():
    y = CLEAN + 30 * (T >= 60) + 15 * (T == 57) - 15 * (T == 90)
    extremes = maf.smooth(y, length=13, robust=True).extremes
    assert extremes["date"].to_list() == [57, 90]
    assert (extremes["weight"] == 0).all()


def test_repeating_a_length_leaves_the_search_for_extremes_alone():
    y = CLEAN + 5 * (T % 40 == 20)
    first = estimate_of(maf.smooth(y, robust=True))
    again = estimate(first.data, first.settings, length=23)
    assert (*first.lengths, *again.lengths) == (13, 23)
    close(again.weights, first.weights)
    longer = estimate_of(maf.smooth(y, length=23, robust=True))
    assert not np.allclose(longer.weights, first.weights)
    plain = estimate_of(maf.smooth(y))
    close(
        maf.Fit(estimate(plain.data, plain.settings, length=9)).trend, maf.smooth(y, length=9).trend
    )


STAIRS = [23, 31, 26, 29, 34, 25, 14, 20]


def policy_rate(seed):
    """Spells of rises or cuts, of a quarter or a half, between long pauses."""
    rng = np.random.default_rng(seed)
    direction = np.repeat(rng.choice([-1, 0, 0, 1], 20), 12)
    moves = direction * rng.choice([0, 0, 0.25, 0.25, 0.5], 240)
    return 12 + np.append(moves, np.zeros(3)).cumsum()


@pytest.mark.parametrize("levels", [5, 6, 8])
def test_a_staircase_has_all_its_steps_and_no_extreme(levels):
    y = np.repeat(np.arange(1.0, levels + 1), STAIRS[:levels])
    with pytest.warns(maf.DataWarning, match="level seems to shift"):
        fit = maf.smooth(y, length=13, robust=True)
    close(fit.trend, maf.smooth(y, length=13).trend)
    found = maf.suspected_shocks(y)
    assert found["date"].to_list() == np.cumsum(STAIRS[: levels - 1]).tolist()
    assert set(found["kind"]) == {"level shift"}


@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize("seed", range(4))
def test_a_policy_rate_has_no_extreme_but_its_typing_error(seed, noise):
    y = policy_rate(seed)
    y += noise * np.random.default_rng(seed).uniform(-1, 1, len(y))
    assert blamed(y) == []
    y[100] *= 10
    assert blamed(y) == [100]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("walk", "noise"), [(0.01, 0), (0.03, 0), (0, 0.035)])
def test_the_last_digit_of_a_rounded_series_is_no_extreme(walk, noise, seed):
    draws = np.random.default_rng(seed).uniform(-(3**0.5), 3**0.5, 240)
    y = np.round(5 + walk * draws.cumsum() + noise * draws, 1)
    assert blamed(y) == []
    y[100] += 1
    assert blamed(y) == [100]


def test_a_series_that_starts_to_move_is_not_judged_by_its_flat_years():
    y = np.append(np.zeros(120), CLEAN - 9 * np.sin(T / 12))
    assert blamed(y) == []
