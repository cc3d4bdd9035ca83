"""``suspected_shocks`` finds outliers and level shifts, tells them apart, and little else."""

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters.smoothing.fit import estimate_of
from mafilters.smoothing.shocks import outlier_regression
from mafilters.smoothing.shocks.outlier_regression import IMPULSE, STEP, Regression, Shock
from mafilters.smoothing.shocks.suspects import suspects_in

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
T = np.arange(120)
CLEAN = maf.simulate(years=10, seed=1)[0].to_numpy() / 0.3  # the noise has a deviation of one
OUTLIER, SHIFT, UNDECIDED = "outlier", "level shift", "undecided"


def found(y, **options):
    table = maf.suspected_shocks(y, **options)
    dates = [date if isinstance(date, int) else str(date) for date in table["date"]]
    return dict(zip(dates, table["kind"], strict=True))


def accepted(y, **options):
    table = maf.suspected_shocks(y, **options)
    shifts = table["kind"] == SHIFT
    dates = {"outliers": list(table["date"][~shifts]), "level_shifts": list(table["date"][shifts])}
    return maf.smooth(y, **dates, **options)


def test_sizes_and_statistics_are_those_of_generalised_least_squares():
    # The covariance of the levels, written out: noise, a walk, and a walk of the slope.
    model = 6
    noise, walk, bend = outlier_regression.MODELS[model]
    t, y = T[:40], CLEAN[:40]
    total = np.tril(np.ones((40, 40)))
    twice = total @ total
    precision = np.linalg.inv(noise * np.eye(40) + walk * total @ total.T + bend * twice @ twice.T)
    gap = (t == 5)[:, None] * 1.0
    regression = Regression(y, outlier_regression._forecaster(model, 40, 1.0), gap)
    effects = regression.effects_of_adding([Shock(STEP, 20)])
    for shock, regressor in [((IMPULSE, 22), t == 22), ((STEP, 38), t >= 38)]:
        X = np.column_stack([regressor, t >= 20, gap, t, np.ones(40)])
        covariance = np.linalg.inv(X.T @ precision @ X)
        size = (covariance @ X.T @ precision @ y)[0]
        close(effects.sizes[shock], size, 1e-8)
        close(effects.t_values[shock], size / covariance[0, 0] ** 0.5, 1e-8)
        both = regression.t_values_of([Shock(*shock), Shock(STEP, 20)])
        close(both[0], size / covariance[0, 0] ** 0.5, 1e-8)


@pytest.mark.parametrize("row", [2, 60, 117, 118])
@pytest.mark.parametrize("size", [12, -1e4])
@pytest.mark.parametrize("kind", [OUTLIER, SHIFT])
def test_a_shock_is_found_named_and_measured(kind, size, row):
    table = maf.suspected_shocks(CLEAN + size * (row == T if kind == OUTLIER else row <= T))
    assert table[["date", "kind"]].to_numpy().tolist() == [[row, kind]]
    close(table["size"], size, 4)
    assert table["score"].item() * np.sign(size) > 4


@pytest.mark.parametrize("row", [0, 119])
def test_at_either_end_the_kind_cannot_be_known(row):
    assert found(CLEAN + 15 * (row == T)) == {row: UNDECIDED}


def test_few_false_alarms():
    rng = np.random.default_rng(0)
    noise, t = rng.normal(size=(240, 40)), np.arange(240)[:, None]
    simulated = maf.simulate(40, years=20).to_numpy()
    for y in (
        noise,
        noise.cumsum(axis=0),
        simulated,
        np.sin(t / 6) + 0.001 * noise,
        noise * np.where(t < 140, 1, 3),
        np.where(rng.random(noise.shape) < 0.1, np.nan, simulated),
        simulated + 3 * (t % 12 == 11),
        np.round(0.3 * noise.cumsum(axis=0)),
    ):
        assert len(maf.suspected_shocks(y)) < y.size / 2000


def test_series_with_no_noise():
    for y in (0 * T, 0 * T + 1e9, 0.1 * T, T**2, np.exp(T / 30), [1, 2, 90, 4, 5]):
        assert found(y) == {}
    assert found(0.1 * T + (T >= 50) + (T == 80)) == {50: SHIFT, 80: OUTLIER}


def test_what_is_declared_is_not_suggested_again():
    y = CLEAN + 15 * (T == 30) + 15 * (T >= 60) - 15 * (T >= 90)
    assert found(y) == {30: OUTLIER, 60: SHIFT, 90: SHIFT}
    assert found(y, outliers=[30], level_shifts=[60]) == {90: SHIFT}
    assert found(y, breaks=[60]) == {30: OUTLIER, 90: SHIFT}
    assert found(y - 20 * (T >= 91), level_shifts=[60, 90]) == {30: OUTLIER, 91: SHIFT}


def test_a_step_inside_a_gap_is_dated_at_the_next_observation():
    y = CLEAN + 20 * (T >= 60) + 20 * (T == 81)
    y[[0, 1, 59, 60, 61, 80, 82]] = np.nan
    assert found(y) == {62: SHIFT, 81: OUTLIER}


def test_a_long_series_loses_no_shock_where_its_stretches_meet():
    clean = maf.simulate(years=50, seed=2)[0].to_numpy() / 0.3
    t = np.arange(600)
    for row in range(356, 412, 3):
        y = clean + 20 * (t >= row) + 30 * (t > row) + 20 * (t == 200)
        assert found(y) == {200: OUTLIER, row: SHIFT, row + 1: SHIFT}


def test_a_spike_beside_a_step_is_an_outlier():
    assert found(CLEAN + 60 * (T == 60) + 15 * (T > 60)) == {60: OUTLIER, 61: SHIFT}


def test_unadjusted_data_are_searched_around_their_seasons():
    assert found(CLEAN + 30 * (T % 12 == 11) + 12 * (T == 50)) == {50: OUTLIER}
    assert found(maf.load_data("brazil_gdp"), log=True) == {"2020Q2": OUTLIER}


def test_the_table_names_series_and_gives_percent_in_logs():
    dates = pd.period_range("2000Q1", periods=120, freq="Q")
    level = 100 * np.exp(CLEAN / 1000)
    panel = pd.DataFrame({"b": level * np.where(T < 70, 1, 0.5), "a": level, "c": level}, dates)
    panel.iloc[10, 2] *= 1.25
    table = maf.suspected_shocks(panel, log=True)
    assert table.columns.to_list() == ["series", "date", "kind", "size", "score"]
    assert table["series"].to_list() == ["b", "c"]
    assert table["date"].to_list() == [dates[70], dates[10]]
    close(table["size"], [-50, 25], 0.4)
    robust = estimate_of(maf.smooth(panel, log=True, robust=True))
    pd.testing.assert_frame_equal(suspects_in(robust.data, robust.settings), table)
    assert maf.suspected_shocks(panel[["a"]]).dtypes.equals(table.dtypes)


def test_us_employment():
    jobs = maf.load_data("us_monthly")["employment"]
    suspects = found(jobs, log=True)
    # New population controls raised the series in January 2000.
    for date in ("2000-01", "2020-03", "2020-04", "2020-05", "2020-06"):
        assert suspects[date] == SHIFT
    assert "2020-02" not in suspects
    assert found(jobs["2015":"2020-04"], log=True) == {"2020-03": SHIFT, "2020-04": UNDECIDED}
    before = accepted(jobs, log=True).trend["2019-09":"2020-02"]
    close(before / jobs[before.index], 1, 0.01)


def test_the_brazilian_lorry_strike_is_an_outlier_and_the_crisis_of_2008_a_shift():
    assert found(maf.load_data("brazil_panel")["pim_geral"], log=True)["2018-05"] == OUTLIER
    gdp = maf.load_data("brazil_gdp_vintages").iloc[:, -1]
    assert found(gdp, log=True) == {"2008Q4": SHIFT, "2020Q2": OUTLIER}


@pytest.mark.parametrize("length", [5, 9, 13])
def test_accepting_every_suggestion_loses_no_date(length):
    for months in range(1, 8):
        y = CLEAN - 40 * ((T >= 60) & (60 + months > T)) * (1 + T % 3)
        assert np.isfinite(accepted(y, length=length).trend).all()
    cars = maf.load_data("brazil_panel")["pim_veiculos"].dropna()
    assert accepted(cars, length=length, log=True).trend.notna().all()


@pytest.mark.reference
def test_french_production_gets_the_main_shocks_that_publishtc_declares(reference_folder):
    table = pd.read_csv(reference_folder / "real/france-ipi-2025-10.csv", index_col="date")
    declared = {"2020-03": SHIFT, "2020-04": OUTLIER, "2020-06": SHIFT}
    assert declared.items() <= found(table["ipi_manufacturing"]).items()
