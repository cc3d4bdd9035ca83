"""The change of a trend, its band, and what the next observation may do to it."""

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
PRODUCTION = maf.load_data("us_monthly")["production"]["2000":"2008-02"]


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("over", [1, 12, 1000])
def test_a_change_is_that_of_the_trend(log, over):
    fit = maf.smooth(PRODUCTION, log=log)
    close(fit.change(over), fit.trend.diff(over))
    close(fit.change(over, percent=True), 100 * (fit.trend / fit.trend.shift(over) - 1))


def test_it_goes_by_the_calendar_whatever_the_order_and_the_gaps():
    expected = maf.smooth(PRODUCTION.mask(PRODUCTION.index == "2007-12"), length=13)
    fit = maf.smooth(PRODUCTION.drop(pd.Period("2007-12"))[::-1], length=13)
    close(fit.change(3), expected.change(3)[fit.trend.index])
    close(fit.change_band(3)[0], expected.change_band(3)[0][fit.trend.index])


def test_a_percentage_needs_positive_levels():
    fit = maf.smooth(PRODUCTION - 200)
    assert np.isnan([fit.change(percent=True), *fit.change_band(percent=True)]).all()
    with pytest.raises(ValueError, match="needs a positive trend"):
        fit.plot_change(percent=True)


@pytest.mark.parametrize("log", [False, True])
def test_against_a_final_date_the_band_is_the_revision_band(log):
    fit = maf.smooth(PRODUCTION, length=13, log=log)
    levels, before = np.array(fit.revision_band()), fit.trend.shift(12).to_numpy()
    close(fit.change_band(12), levels - before, 1e-8)
    close(fit.change_band(12, percent=True), 100 * (levels / before - 1), 1e-8)


@pytest.mark.parametrize("over", [1, 3])
@pytest.mark.parametrize("log", [False, True])
def test_the_band_covers_the_final_change_of_real_series(over, log):
    table = maf.load_data("us_panel").dropna(axis=1, thresh=800)[:"2019"].to_numpy()
    y = np.hstack([table[start : start + 126] for start in range(0, 600, 25)])
    y = y[:, (y > 0).all(axis=0)]
    lower, upper = maf.smooth(y[:120], length=13, log=log).change_band(over, percent=True)
    final = maf.smooth(y, length=13, log=log).change(over, percent=True)[:120]
    shares = ((lower <= final) & (final <= upper))[-6:].mean(axis=1)
    assert ((shares > 0.92) & (shares < 0.98)).all()


@pytest.mark.parametrize("call", ["change", "change_band", "plot_change"])
@pytest.mark.parametrize("over", [0, -1, 1.5, "year"])
def test_a_wrong_span_is_refused(call, over):
    with pytest.raises(ValueError, match="over="):
        getattr(maf.smooth(PRODUCTION), call)(over)


@pytest.mark.parametrize("log", [False, True])
def test_the_break_even_value_of_fixed_filters_solves_one_equation(log):
    y = np.log(PRODUCTION.to_numpy()) if log else PRODUCTION.to_numpy()
    filters = maf.musgrave(13)
    weights = np.append(0, filters[0].weights) - filters[1].weights
    expected = -(weights[:-1] @ y[-7:]) / weights[-1]
    found = maf.smooth(PRODUCTION, length=13, log=log).break_even()
    close(found, np.exp(expected) if log else expected, 1e-9)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "blend"},
        {"method": "blend", "log": True},
        {"method": "local-lc"},
        {"method": "suma"},
        {"ic": "measured"},
        {"robust": True},
        {"outliers": ["2008-02"], "level_shifts": ["2007-11"]},
    ],
    ids=str,
)
def test_the_next_vintage_turns_at_the_break_even_value(options):
    value = maf.smooth(PRODUCTION, **options).break_even()

    def newest_change(observation):
        longer = pd.concat([PRODUCTION, pd.Series([observation], [PRODUCTION.index[-1] + 1])])
        return maf.smooth(longer, **options).trend.diff().iloc[-1]

    close(newest_change(value), 0, 1e-7)
    assert newest_change(value - 0.01) < 0 < newest_change(value + 0.01)


def test_each_series_has_its_own_from_its_own_last_date():
    table = pd.DataFrame({"whole": PRODUCTION, "early": PRODUCTION[:"2007-06"]})
    alone = [maf.smooth(table[name].dropna()).break_even() for name in table]
    close(maf.smooth(table).break_even()[["whole", "early"]], alone)


def test_there_is_none_if_no_observation_could_stop_the_trend():
    y = 10 * np.arange(60.0) + np.random.default_rng(0).normal(size=60)
    assert np.isnan(maf.smooth(y, length=13, robust=True).break_even())


def test_nor_if_every_observation_would():
    fit = maf.smooth(PRODUCTION, length=13, outliers=PRODUCTION.index[-7:])
    assert np.isnan(fit.break_even())
    labels = [one.get_label() for one in fit.plot_break_even(last=None).axes[0].lines]
    assert not any("break-even" in label for label in labels)


def test_of_several_it_is_one_above_which_the_trend_rises():
    jobs = maf.load_data("us_monthly")["employment"]["2000":]
    fits = [maf.smooth(jobs[:rows], method="local-lc", length=13) for rows in range(180, 190)]
    found = [(fit, value) for fit in fits if np.isfinite(value := fit.break_even())]
    assert len(found) > 5
    for fit, value in found:
        below, above = fit.what_if([value - 1, value + 1]).diff().iloc[-1]
        assert below < 0 < above


def test_the_figures_draw_those_numbers():
    fit = maf.smooth(PRODUCTION, length=13, log=True)
    lines = {one.get_label(): one.get_ydata() for one in fit.plot_break_even().axes[0].lines}
    ends = {label.split(":")[0]: y[-2:] for label, y in lines.items() if ":" in label}
    assert f"break-even: {fit.break_even():.1f}" in lines
    close(np.diff(ends["break-even"]), 0, 1e-8)
    assert ends["low"][-1] < ends["break-even"][-1] < ends["high"][-1]

    axes = fit.plot_change(3, percent=True, last=24).axes[0]
    provisional = next(one for one in axes.lines if one.get_label() == "provisional")
    close(provisional.get_ydata()[-6:], fit.change(3, percent=True)[-6:])
    lowest = axes.collections[0].get_paths()[0].vertices[:, 1].min()
    close(lowest, fit.change_band(3, percent=True)[0].min())


def test_what_if_equals_smoothing_the_longer_series(sales):
    table = maf.smooth(sales, log=True, outliers=["2014-10"]).what_if([90, 120])
    for value in (90, 120):
        longer = pd.concat([sales, pd.Series([value], [sales.index[-1] + 1])])
        expected = maf.smooth(longer, log=True, outliers=["2014-10"]).trend
        close(table[value], expected[table.index])
    assert str(table.index[-1]) == "2015-01"
