"""The blend, against a plain loop, a Kalman filter, and Musgrave's filter on real series."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from formulas import close
from panels import transformed
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
MODELS = list(product([0.7, 0.95, 1], [0.01, 0.1, 1, 10], [0, 0.5, 0.8, 1]))


def kalman_forecasts(changes, model, steps):
    """The state is the slope, the noise, and the noise before."""
    ar_coefficient, slope, share = model
    system = KalmanFilter(k_endog=1, k_states=3)
    system.bind(np.append(changes, [np.nan] * steps))
    system["design"] = [[1, 1, -1]]
    system["obs_cov"] = [[1 - share]]
    system["transition"] = [[ar_coefficient, 0, 0], [0, 0, 0], [0, 1, 0]]
    system["selection"] = np.eye(3)
    system["state_cov"] = np.diag([slope * (1 - ar_coefficient**2), share / 2, 0])
    system.initialize_known(np.zeros(3), np.diag([slope, share / 2, share / 2]))
    return system.filter().forecasts[0, -steps:]


def forecasts_by_loop(y, steps, past):
    changes = np.diff(y)
    losses, count, scale_sum, scale_count = 0, 0, 0, 0
    for row in range(1, len(changes)):
        known = changes[max(row - past, 0) : row]
        squares = np.array([changes[row] - kalman_forecasts(known, m, 1)[0] for m in MODELS]) ** 2
        scale_sum = scale_sum * 11 / 12 + squares.mean()
        scale_count = scale_count * 11 / 12 + 1
        losses = 0.99 * losses + squares / (scale_sum / scale_count)
        count = 0.99 * count + 1
    weights = losses ** (-count / 2)
    each = [kalman_forecasts(changes[-past:], model, steps) for model in MODELS]
    return y[-1] + np.cumsum(np.average(each, axis=0, weights=weights))


def walk(count, seed=0, columns=()):
    rng = np.random.default_rng(seed)
    shape = (count, *columns)
    return 100 + (0.3 + rng.normal(size=shape)).cumsum(axis=0) + rng.normal(size=shape)


@pytest.mark.parametrize(("count", "length", "past"), [(30, 13, 12), (7, 5, 12), (20, 9, 3)])
def test_both_ends_are_hendersons_filter_over_the_blended_forecasts(count, length, past):
    y, half = walk(count), length // 2
    before = forecasts_by_loop(y[::-1], half, past)[::-1]
    extended = np.concatenate([before, y, forecasts_by_loop(y, half, past)])
    expected = np.convolve(extended, maf.henderson(length).weights, "valid")
    close(maf.smooth(y, method="blend", length=length, past=past).trend, expected, 1e-8)


@pytest.mark.parametrize(("count", "length"), [(80, 13), (13, 13), (5, 5), (2500, 23), (400, 301)])
def test_the_weights_shown_give_the_trend(count, length):
    y = walk(count)
    fit = maf.smooth(y, method="blend", length=length)
    for future in range(length // 2):
        weights = fit.filters[future].weights
        close(weights @ y[-len(weights) :], fit.trend[-1 - future], 1e-8)


def test_units_and_neighbours_do_not_matter():
    y = walk(90, columns=(40,))
    trend = maf.smooth(y, method="blend", length=13).trend
    close(maf.smooth(y[:, 33], method="blend", length=13).trend, trend[:, 33], 1e-10)
    for factor in (1e-30, -1e30):
        close(maf.smooth(factor * y, method="blend", length=13).trend / factor, trend, 1e-8)


@pytest.mark.parametrize("length", [1, 3, 13])
def test_a_flat_series_is_its_own_trend(length):
    fit = maf.smooth(np.full(40, 7.0), method="blend", length=length)
    close(fit.trend, np.full(40, 7.0))
    assert fit.filters.length == length


def test_a_long_series_is_replayed_as_it_is_smoothed():
    y = walk(9000)
    first = maf.replay(y, method="blend", length=13).estimates()
    for stop in (1001, 1002, 9000):
        close(first[stop - 1], maf.smooth(y[:stop], method="blend", length=13).trend[-1], 1e-8)


@pytest.mark.parametrize("row", [0, 1, 30, 55, 58, 59])
def test_the_size_of_a_declared_shock_does_not_reach_the_rest(row):
    y = walk(60)
    spike, step = 1e3 * (np.arange(60) == row), 1e3 * (np.arange(60) >= row)
    options = {"method": "blend", "length": 13}
    plain = maf.smooth(y, outliers=[row], **options).trend
    assert np.isfinite(plain).all()
    close(maf.smooth(y + spike, outliers=[row], **options).trend, plain, 1e-8)
    plain = maf.smooth(y, level_shifts=[row], **options).trend
    assert np.isfinite(plain[1:-1]).all()
    close(maf.smooth(y + step, level_shifts=[row], **options).trend - step, plain, 1e-8)


@pytest.mark.parametrize(
    "shocks", [{"outliers": [58, 59]}, {"outliers": [57]}, {"level_shifts": [58]}], ids=str
)
def test_a_line_is_followed_through_shocks_at_the_end(shocks):
    line = np.arange(60.0)
    close(maf.smooth(line, method="blend", length=13, **shocks).trend[-8:], line[-8:], 0.02)


def test_a_new_level_with_no_observation_gets_no_trend():
    fit = maf.smooth(walk(60), method="blend", length=13, outliers=[59], level_shifts=[59])
    assert np.isnan(fit.trend[-1])
    assert np.isfinite(fit.trend[:-1]).all()


def test_a_long_run_of_outliers_at_the_end_leaves_the_earlier_trend():
    y = walk(80)
    fit = maf.smooth(y, method="blend", length=13, outliers=range(50, 80))
    close(fit.trend[6:44], maf.henderson(13).apply(y)[6:44])
    assert np.isnan(fit.trend[57:]).all()


def ratios(y, start, stop=None, length=13):
    blend, musgrave = (
        maf.replay(y, method=method, length=length).summary(start=start, stop=stop)
        for method in ("blend", "musgrave")
    )
    return blend["revision"] / musgrave["revision"], musgrave["delay"] - blend["delay"]


def test_it_is_revised_less_and_turns_sooner_on_the_us_panel():
    us = transformed("us_panel")
    before, sooner = ratios(us, "1965-01", "2019-06")
    after, _ = ratios(us, "2021-07")
    assert before.median() < 0.84
    assert after.median() < 0.91
    assert max(before.max(), after.max()) < 1.2
    assert sooner.mean() > 0.5


@pytest.mark.parametrize("length", [13, 61])
def test_it_does_not_lose_where_musgraves_model_is_true(length):
    noise = np.random.default_rng(1).normal(size=(1500, 3))
    lines = pd.DataFrame(noise + np.arange(1500)[:, None] * [0, 0.32, 2])
    assert (ratios(lines, 200, length=length)[0] < 1).all()


@pytest.mark.parametrize("past", [0, 241, 1.5])
def test_a_wrong_past_is_refused(past):
    with pytest.raises(ValueError, match="past"):
        maf.smooth(walk(30), method="blend", past=past)
