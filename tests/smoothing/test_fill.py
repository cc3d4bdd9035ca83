"""``fill=True`` gives a trend to the dates that gaps and shocks would leave without one."""

import pickle

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters import _pickles
from mafilters.smoothing import catalogue
from mafilters.smoothing.fit import estimate_of

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
METHODS = [name for name in maf.list_methods().index if name not in ("arima", "suma")]


def regression(y, date, *, half, degree, outliers=(), level_shifts=()):
    """Fit a polynomial, impulses and steps with Henderson's kernel, and read it at the date."""
    k = np.arange(-half, half + 1)
    kernel = np.prod([(half + j) ** 2 - k**2 for j in (1, 2, 3)], axis=0) ** 0.5
    rows = date + k
    impulses = [rows == row for row in outliers]
    steps = [(rows >= row) - float(date >= row) for row in level_shifts]
    X = np.column_stack([np.vander(k, degree + 1, increasing=True), *impulses, *steps])
    X = X[:, X.any(axis=0)]
    assert np.linalg.matrix_rank(X[:, 1:]) < np.linalg.matrix_rank(X), "the level is not known"
    return np.linalg.lstsq(X * kernel[:, None], y[rows] * kernel)[0][0]


def test_a_noisy_estimate_is_the_regressions_own(sales):
    y, shocks = sales.to_numpy(), {"outliers": [29, 30, 31], "level_shifts": [28, 29]}
    lost = np.flatnonzero(np.isnan(maf.smooth(y, length=13, **shocks).trend))
    assert lost.size
    trend = maf.smooth(y, length=13, fill=True, **shocks).trend
    close(trend[lost], [regression(y, t, half=6, degree=3, **shocks) for t in lost], 1e-8)


@pytest.mark.parametrize(
    ("shocks", "degree"),
    [
        ({"outliers": [30, 31]}, 2),
        ({"outliers": [30], "level_shifts": [30]}, 2),
        ({"outliers": [30, 31], "level_shifts": [30]}, 1),
        ({"outliers": [30, 31], "level_shifts": [29, 30]}, 0),
    ],
)
def test_with_too_few_observations_for_a_cubic_the_degree_falls(sales, shocks, degree):
    y = sales.to_numpy()
    assert np.isnan(maf.smooth(y, length=5, **shocks).trend[30])
    trend = maf.smooth(y, length=5, fill=True, **shocks).trend
    close(trend[30], regression(y, 30, half=2, degree=degree, **shocks), 1e-8)


def test_equals_publishtc_on_the_french_business_climate():
    # INSEE's index, and A. Quartier-la-Tente's trend of October 2025 (AQLT/publishTC.wp).
    values = [107, 106.7, 106.8, 106.1, 93.8, 45.8, 58.7, 84.5, 90.9, 94.5, 93.8, 90.5, 78, 93.3]
    y = pd.Series(values, pd.period_range("2019-11", periods=14, freq="M"))
    options = {
        "length": 13,
        "outliers": ["2020-05", "2020-06", "2020-11"],
        "level_shifts": ["2020-03", "2020-04", "2020-06"],
    }
    assert maf.smooth(y, **options).trend["2020-05":"2020-06"].isna().any()
    trend = maf.smooth(y, fill=True, **options).trend
    close(trend["2020-05":"2020-06"], [50.1621769489752, 90.4808284116295], 1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_fills_what_is_missing_and_changes_nothing_else(sales, method):
    options = {"method": method, "length": catalogue.METHODS[method].only_length or 13}
    options |= {"outliers": [1, 2, *range(25, 32), 56, 57, 58, 59], "level_shifts": [55]}
    plain, filled = (maf.smooth(sales.to_numpy(), fill=fill, **options) for fill in (False, True))
    known = ~np.isnan(plain.trend)
    assert not known.all()
    assert np.isfinite(filled.trend).all()
    assert (filled.trend[known] == plain.trend[known]).all()
    close(maf.smooth(np.full(60, 7.0), fill=True, **options).trend, 7, 1e-7)
    close(filled.table()["trend"], filled.trend)


@pytest.mark.parametrize("method", ["musgrave", "cascade", "local-lc", "blend"])
def test_a_date_with_no_observation_at_its_level_stays_missing(sales, method):
    shocks = {"outliers": [30, 59], "level_shifts": [30, 31, 59]}
    with pytest.warns(maf.DataWarning, match="left missing"):
        fit = maf.smooth(sales.to_numpy(), method=method, length=13, fill=True, **shocks)
    assert np.flatnonzero(np.isnan(fit.trend)).tolist() == [30, 59]


def test_a_seasonal_method_never_fills_with_a_season():
    t = np.arange(60.0)
    y = np.where((t >= 26) & (t < 32), np.nan, 10 * (t % 4 - 1.5))
    trend = maf.smooth(y, method="suma", period=4, fill=True).trend
    assert np.isnan(trend).any()
    close(trend[~np.isnan(trend)], 0, 1e-8)


@pytest.mark.parametrize("method", ["musgrave", "local-ql", "blend"])
def test_a_replay_fills_as_each_vintage_did(sales, method):
    options = {"method": method, "length": 5, "fill": True}
    history = maf.replay(sales, outliers=sales.index[40:42], **options)
    for stop in (41, 42, 43, 45):
        known = sales.iloc[:stop]
        expected = maf.smooth(known, outliers=known.index[40:42], **options).trend
        assert expected.notna().all()
        close(history.as_of(known.index[-1]).iloc[30:stop], expected.iloc[30:], 1e-9)


def test_pickles_keep_fill_and_older_ones_open_without_it(sales):
    fit = maf.smooth(sales, length=5, outliers=sales.index[30:32], fill=True)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).table(), fit.table())
    load, (calendar, data, settings, trend, *_) = _pickles._store_fit(maf.smooth(sales))
    del settings["fill"]
    assert estimate_of(load(calendar, data, settings, trend)).settings.fill is False


def test_fill_is_checked(sales):
    with pytest.raises(ValueError, match="fill='yes'"):
        maf.smooth(sales, fill="yes")
    with pytest.raises(ValueError, match="give it to smooth"):
        maf.filter_set("musgrave", fill=True)
