import formulas
import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters import design

quiet = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
FIXED = [
    "musgrave",
    "x11",
    "cholette",
    "lc",
    "ql",
    "cq",
    "daf",
    "cn",
    "fst",
    "suma",
    "rkhs",
    "cascade",
]
K = np.arange(-6, 7)
KERNEL = design.kernel("henderson", length=13).weights


def test_an_empty_value_and_an_absent_date_are_one_thing(sales):
    with pytest.warns(maf.DataWarning, match="`sales` at 2011-09"):
        empty = maf.smooth(sales.mask(sales.index == "2011-09"), length=13)
    with pytest.warns(maf.DataWarning, match="`sales` at 2011-09"):
        absent = maf.smooth(sales.drop(sales.index[20]), length=13)
    pd.testing.assert_series_equal(absent.trend, empty.trend.drop(sales.index[20]))
    assert np.flatnonzero(empty.redesigned).tolist() == list(range(14, 27))
    for t in (17, 20):
        known = K + t != 20
        weights = formulas.exact_regression(K, KERNEL * known, 3)
        close(empty.trend.iloc[t], weights @ sales.iloc[K + t], 1e-10)


@quiet
@pytest.mark.parametrize("method", FIXED)
@pytest.mark.parametrize("row", [1, 30, 58])
def test_a_gap_changes_only_the_marked_estimates(sales, method, row):
    options = {"method": method, "length": None if method == "suma" else 13}
    whole, holed = (
        maf.smooth(sales, **options),
        maf.smooth(sales.mask(np.arange(60) == row), **options),
    )
    close(holed.trend[~holed.redesigned], whole.trend[~holed.redesigned], 1e-12)
    assert holed.redesigned.iloc[row]
    assert holed.trend.notna().all()


@quiet
@pytest.mark.parametrize(
    ("method", "degree"),
    [
        ("musgrave", 0),
        ("cholette", 1),
        ("ql", 1),
        ("cq", 2),
        ("daf", 3),
        ("fst", 1),
        ("local-ql", 1),
        ("fitted", 0),
        (maf.FilterSet(maf.henderson(13), ends=list(maf.filter_set("cq"))[:-1]), 2),
    ],
)
def test_redesigned_filters_keep_their_polynomials(method, degree):
    truth = (np.arange(60) / 10 - 2) ** degree
    y = truth.copy()
    y[[3, 25, 26, 57]], y[10], y[40:] = np.nan, 99, y[40:] + 5
    trend = maf.smooth(y, method=method, length=13, outliers=[10], level_shifts=[40]).trend
    close(trend, truth + 5 * (np.arange(60) >= 40), 1e-8)


@quiet
def test_a_redesigned_suma_still_cancels_seasonality():
    t = np.arange(60.0)
    y = np.where(t == 55, np.nan, t + 10 * (t % 12 - 5.5))
    close(maf.smooth(y, method="suma").trend, t, 1e-8)


def test_too_long_a_gap_leaves_missing_values_and_says_why(sales):
    sales.iloc[20:32] = np.nan
    with pytest.warns(maf.DataWarning) as caught:
        trend = maf.smooth(sales, length=13).trend
    assert "left missing for `sales` at 2011-09 to 2012-08: the gap is too long" in str(
        caught[1].message
    )
    assert trend.isna().equals(sales.isna())


@pytest.mark.parametrize("method", [*FIXED, "local-lc", "local-ql", "fitted"])
def test_us_employment_simply_works(method):
    jobs = maf.load_data("us_monthly")["employment"]
    with pytest.warns(maf.DataWarning, match="2025-10"):
        history = maf.replay(jobs, method=method, log=True)
    assert history.as_of("2026-07")["2025-09":"2025-11"].between(163_000, 164_500).all()
    assert history.estimates(0)["2025":].isna().sum() == 1


def test_shocks_are_regressors_in_the_local_fit(sales):
    trend = maf.smooth(sales, length=13, outliers="2012-05", level_shifts=["2012-08"]).trend
    for t in (27, 28, 31, 33):
        step = (K + t >= 31) - float(t >= 31)
        X = np.column_stack([np.vander(K, 4, increasing=True), K + t == 28, step])
        fitted = np.linalg.lstsq(X * KERNEL[:, None] ** 0.5, sales.iloc[K + t] * KERNEL**0.5)[0]
        close(trend.iloc[t], fitted[0], 1e-9)


@pytest.mark.parametrize("method", ["musgrave", "ql", "local-lc", "fitted", "cascade"])
@pytest.mark.parametrize("row", [2, 30, 57, 59])
def test_the_size_of_a_declared_shock_does_not_matter(sales, method, row):
    date, options = sales.index[row], {"method": method, "length": 13}
    for kind, shock, kept in (
        ("outliers", sales.index == date, 0),
        ("level_shifts", sales.index >= date, 1),
    ):
        small, large = (
            maf.smooth(sales + size * shock, **options, **{kind: [date]}).trend for size in (0, 50)
        )
        assert small.notna().all()
        close(large, small + 50 * kept * shock, 1e-8)


@pytest.mark.reference
def test_equals_the_trend_published_with_publishtc(reference_folder):
    table = pd.read_csv(reference_folder / "real/france-ipi-2025-10.csv", index_col="date")
    shocks = {"outliers": ["2020-04", "2020-06"], "level_shifts": ["2020-03", "2020-06"]}
    close(
        maf.smooth(table["ipi_manufacturing"], length=13, **shocks).trend,
        table["musgrave_outliers"],
        1e-9,
    )


def test_breaks_smooth_each_side_alone(sales):
    sides = [maf.smooth(part, length=13).trend for part in (sales[:"2012-05"], sales["2012-06":])]
    fit = maf.smooth(sales, length=13, breaks=["2012-06"])
    close(fit.trend, pd.concat(sides))
    assert fit.provisional.sum() == 6
    with pytest.raises(ValueError, match="from 2014-09 to 2014-12, has 4"):
        maf.smooth(sales, length=13, breaks=["2014-09"])
    with pytest.raises(ValueError, match="outliers='2020-04' is outside the series"):
        maf.smooth(sales, outliers=["2020-04"])


def test_robust_smoothing_finds_and_reports_planted_extremes():
    clean = maf.simulate(2, years=20, seed=6)
    spoiled = clean.copy()
    spoiled.iloc[[50, 120, 238], 0] += [6, -9, 8]
    fit = maf.smooth(spoiled, length=13, robust=True)
    removed = fit.extremes.query("weight == 0")
    assert removed["date"].to_list() == clean.index[[50, 120, 238]].to_list()
    assert len(fit.extremes) < 10
    close(fit.trend, maf.smooth(clean, length=13).trend, 0.35)
    close(fit.trend[0], maf.smooth(spoiled[0], length=13, robust=True).trend)
    assert maf.smooth(spoiled).extremes.empty


def test_seasonal_input_draws_a_warning_unless_the_method_cancels_it():
    for name in ("euro_electrical", "brazil_gdp"):
        raw = maf.load_data(name)
        with pytest.warns(maf.DataWarning, match="seasonality shows"):
            maf.smooth(raw)
        assert maf.smooth(raw, method="suma").trend.notna().all().item()  # a warning would raise
        with pytest.raises(ValueError, match="name the dates with outliers"):
            maf.smooth(raw, method="suma", robust=True)


def test_robust_smoothing_leaves_clean_series_alone():
    t, noise = np.arange(120.0), np.random.default_rng(0).normal(size=120)
    for y in (t, t**2, 20 * t + noise, np.exp(t / 30) * (1 + 0.01 * noise)):
        robust, plain = (maf.smooth(y, length=13, robust=flag).trend for flag in (True, False))
        np.testing.assert_allclose(robust[20:], plain[20:], rtol=0.015)
    assert maf.smooth(0.3 * t + 0.2 * noise + 100 * (t == 60), robust=True).length == 9
    blip = noise + 30 * ((t >= 60) & (t < 62))
    close(maf.smooth(blip, length=13, level_shifts=[60, 62], robust=True).trend[60:62], 30, 2)


def test_a_run_of_outliers_is_treated_like_a_gap(sales):
    with pytest.warns(maf.DataWarning, match="left missing"):
        trend = maf.smooth(sales, length=13, outliers=sales.index[20:29]).trend
    with pytest.warns(maf.DataWarning):
        close(trend, maf.smooth(sales.mask(sales.index.isin(sales.index[20:29])), length=13).trend)


def test_robust_names_a_suspected_level_shift_until_it_is_declared(sales):
    sales["2012-06":] += 30
    with pytest.warns(maf.DataWarning, match="seems to shift in `sales` at 2012-06, and robust"):
        maf.smooth(sales, robust=True)
    maf.smooth(sales, robust=True, level_shifts=["2012-06"])  # a warning would raise


def test_fill_is_offered_only_if_it_was_not_given(sales):
    sales.iloc[20:35] = np.nan
    for fill in (False, True):
        with pytest.warns(maf.DataWarning) as caught:
            maf.smooth(sales, length=13, fill=fill)
        assert ("fill=True" in str(caught[1].message)) is not fill
