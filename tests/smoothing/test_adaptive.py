"""Methods whose end filters depend on the data."""

import importlib.util

import formulas
import numpy as np
import pandas as pd
import pytest
from formulas import close
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.statespace.sarimax import SARIMAX

import mafilters as maf
from mafilters import design

W = formulas.henderson(13)


@pytest.mark.parametrize("timeliness", [0, 10])
@pytest.mark.parametrize(("ends", "power"), [("LC", 1), ("QL", 2)])
@pytest.mark.parametrize(("degree", "cap"), [(2, 12), (3, None), (2, 1)])
def test_local_methods_equal_solving_at_each_date(sales, ends, power, degree, cap, timeliness):
    y = sales.to_numpy()
    variance = np.mean((y[6:-6] - np.convolve(y, W, "valid")) ** 2) / (1 - 2 * W[6] + W @ W)
    options = {"slope_degree": degree, "max_ic": cap, "timeliness": timeliness}
    trend = maf.smooth(y, method=f"local-{ends}", length=13, **options).trend
    for q in range(6):
        kernel = design.kernel("henderson", length=13).weights[: 7 + q]
        size = np.polyfit(np.arange(-6, q + 1), y[-7 - q :], degree, w=kernel**0.5)[-1 - power]
        ic = min(2 * np.sqrt(variance / np.pi) / abs(size), cap or np.inf)
        v = maf.proietti_luati(13, ends=ends, ic=ic, timeliness=timeliness)[q]
        close(trend[-1 - q], v.weights @ y[-7 - q :], 1e-9)


@pytest.mark.reference
def test_local_lc_equals_the_trend_published_with_publishtc(reference_folder):
    table = pd.read_csv(reference_folder / "real/france-ipi-2025-10.csv", index_col="date")
    fit = maf.smooth(table["ipi_manufacturing"], method="local-lc", slope_degree=3, max_ic=None)
    close(fit.trend, table["local_lc"], 1e-8)


def test_the_measured_ratio(sales):
    fit = maf.smooth(sales, length=13, ic="measured")
    trend = np.convolve(sales, W, "valid")
    close(fit.ic, np.abs(np.diff(sales[6:-6] - trend)).sum() / np.abs(np.diff(trend)).sum())
    close(fit.trend, maf.smooth(sales, length=13, ic=fit.ic).trend)


def test_fitted_filters_equal_a_ridge_regression():
    y = maf.simulate(years=10, seed=4)[0].to_numpy()[:114]  # 84 finished revisions: seven years
    musgrave, newest = formulas.musgrave(13, 0, 3.5), np.arange(24, 108)
    windows = np.array([y[t - 24 : t + 1] for t in newest])
    revisions = np.array([W @ y[t - 6 : t + 7] - musgrave @ y[t - 6 : t + 1] for t in newest])
    to_weights = np.diff(np.eye(25), axis=0).T
    penalty = np.sqrt(100 * np.mean(np.diff(windows) ** 2) / 2) * to_weights
    solved = np.linalg.lstsq(
        np.vstack([windows @ to_weights, penalty]), np.r_[revisions, np.zeros(25)]
    )
    expected = musgrave @ y[-7:] + to_weights @ solved[0] @ y[-25:]
    close(maf.smooth(y, method="fitted", length=13).trend[-1], expected)


@pytest.mark.parametrize(
    "options",
    [{"method": "local-lc"}, {"method": "fitted"}, {"ic": "measured"}, {"method": "arima"}],
)
def test_the_filters_reported_are_the_ones_applied(jobs, options):
    y = np.log(jobs["1989":"2001-05"])
    fit = maf.smooth(y, length=13, **options)
    # The drift of an ARIMA model comes from an optimiser, so it matches less closely.
    close(fit.filters.apply(y)[-7:], fit.trend[-7:], 1e-6 if "arima" in options.values() else 1e-11)


@pytest.mark.parametrize(
    ("ar", "differences", "ma"),
    [([], 1, [-0.4]), ([0.5, 0.2], 1, [0.3]), ([], 2, [-0.8]), ([0.7], 0, [])],
)
def test_arima_filters_equal_extending_by_statsmodels(sales, ar, differences, ma):
    y = sales.to_numpy()[-39:] - 100
    model = SARIMAX(np.diff(y, differences), order=(len(ar), 0, len(ma)))
    ahead = model.filter([*ar, *ma, 1.0]).forecast(6)
    for order in reversed(range(differences)):
        ahead = np.diff(y, order)[-1] + ahead.cumsum()
    filters = maf.arima_filters(13, ar=ar, differences=differences, ma=ma)
    close(filters.apply(y)[-6:], np.convolve(np.r_[y, ahead], W, "valid")[-6:], 1e-7)


@pytest.mark.parametrize("span", [39, 60, 300])
@pytest.mark.parametrize("constant", [False, True])
def test_arima_filters_of_a_very_smooth_model_equal_extending_by_statsmodels(constant, span):
    y = np.random.default_rng(0).normal(size=span).cumsum()
    ar, ma = [0.98], [0.9]
    curvature = np.diff(y, 2)
    inverse = np.linalg.inv(toeplitz(arma_acovf([1, -0.98], [1, 0.9], nobs=len(curvature))))
    mean = (inverse @ curvature).sum() / inverse.sum() if constant else 0
    ahead = mean + SARIMAX(curvature - mean, order=(1, 0, 1)).filter([*ar, *ma, 1.0]).forecast(6)
    ahead = y[-1] + (y[-1] - y[-2] + ahead.cumsum()).cumsum()
    filters = maf.arima_filters(13, ar=ar, differences=2, ma=ma, constant=constant, span=len(y))
    close(filters.apply(y)[-6:], np.convolve(np.r_[y, ahead], W, "valid")[-6:], 1e-5)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
@pytest.mark.parametrize("y", [1.05 ** np.arange(80), np.exp(np.arange(60) / 2)])
def test_arima_on_a_series_without_noise_has_a_table_and_filters(y):
    pytest.importorskip("pmdarima")
    fit = maf.smooth(y, method="arima", length=13)
    assert np.isfinite(fit.table()["upper"]).all()
    np.testing.assert_allclose(fit.filters.apply(y)[-6:], fit.trend[-6:], rtol=0.01)


def test_arima_in_real_time_and_through_a_gap(jobs):
    pytest.importorskip("pmdarima")
    y = np.log(jobs["1989":"2001-06"]).mask(lambda y: y.index == "2001-03")
    with pytest.warns(maf.DataWarning):
        history = maf.replay(y, method="arima", length=13, start="2001-04")
    with pytest.warns(maf.DataWarning):
        expected = maf.smooth(y[:"2001-05"], method="arima", length=13).trend
    close(history.estimates(2)["2001-03"], expected["2001-03"])
    close(history.as_of("2001-05"), expected)
    close(maf.smooth(np.arange(40.0), method="arima").trend, np.arange(40))


@pytest.mark.slow
def test_arima_dates_the_2001_peak_after_six_months_as_in_the_paper(jobs):
    history = maf.replay(np.log(jobs[:"2001-11"]), method="arima", length=13, start="2001-03")
    assert history.turning_points().set_index("date").loc["2001-02", "delay"] == 6


def test_arima_without_its_extra_gives_the_install_command(sales, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match=r'pip install "\.\[arima\]"'):
        maf.smooth(sales, method="arima", length=11, span=33)


def test_implicit_forecasts_leave_the_estimate_unrevised(sales):
    fit = maf.smooth(sales, method="ql", length=13, nearest=True, log=True)
    ahead = fit.implicit_forecasts()
    assert str(ahead.index[0]) == "2015-01"
    for count in range(1, 7):
        later = maf.smooth(pd.concat([sales, ahead[:count]]), method=fit.filters, log=True)
        close(later.trend["2014-12"], fit.trend.iloc[-1], 1e-9)
    with pytest.raises(ValueError, match="no unique forecasts"):
        maf.filter_set("cn").implicit_forecasts(sales)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: maf.smooth(y, method="local-ql", slope_degree=1), "slope_degree=1"),
        (lambda y: maf.smooth(y, method="local-lc", ic=2), "no option 'ic'"),
        (lambda y: maf.smooth(y, method="arima", outliers=["2011-01"]), "cannot honour outliers"),
        (lambda y: maf.replay(y, robust=True), "cannot honour robust"),
        (lambda y: maf.filter_set("fitted"), "depend on the data"),
        (lambda y: maf.arima_filters(13, ar=[1.0]), "not stationary"),
    ],
)
def test_refuses(sales, call, message):
    with pytest.raises(ValueError, match=message):
        call(sales)
