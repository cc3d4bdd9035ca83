import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")


@pytest.mark.parametrize("options", [{"method": "ql", "length": 13}, {"method": "suma"}])
def test_intervals_cover_a_line_at_their_level_at_every_date(options):
    truth = 0.2 * np.arange(70.0)[:, None]
    y = truth + np.random.default_rng(0).normal(size=(70, 4000))
    y += (options["method"] == "suma") * (np.arange(70)[:, None] % 12 - 5.5)
    y[66] = np.nan
    lower, upper = maf.smooth(y, **options).confidence_interval(level=0.9)
    close(((lower < truth) & (truth < upper)).mean(axis=1), 0.9, 0.02)


@pytest.mark.parametrize("method", ["musgrave", "local-lc"])
def test_the_revision_band_covers_the_final_estimate(method):
    y = maf.simulate(2000, years=15, amplitude=0, seed=7)
    lower, upper = maf.smooth(y[:-6], method=method, length=13).revision_band(level=0.9)
    final = maf.smooth(y, length=13).trend[:-6]
    assert lower[:-6].isna().all().all()
    close(((lower < final) & (final < upper))[-6:].mean(axis=1), 0.9, 0.025)


def test_an_adaptive_interval_follows_the_filter_used(sales):
    fit = maf.smooth(sales, method="local-lc", length=13)
    width = fit.confidence_interval()[1] - fit.trend
    ratio = fit.filters[0].variance_ratio / fit.filters[6].variance_ratio
    close(width.iloc[-1] / width.iloc[30], ratio**0.5)


def test_too_short_a_past_gives_no_band(sales):
    assert maf.smooth(sales[:25], length=13).revision_band()[0].iloc[-1:].isna().all()
    with pytest.raises(ValueError, match="level=95"):
        maf.smooth(sales).confidence_interval(level=95)


def test_what_if_equals_smoothing_the_longer_series(sales):
    table = maf.smooth(sales, log=True, outliers=["2014-10"]).what_if([90, 120])
    for value in (90, 120):
        longer = pd.concat([sales, pd.Series([value], [sales.index[-1] + 1])])
        expected = maf.smooth(longer, log=True, outliers=["2014-10"]).trend
        close(table[value], expected[table.index])
    assert str(table.index[-1]) == "2015-01"
