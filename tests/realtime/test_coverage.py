"""The revision band on real series, in real time. benchmarks/bands.py is the full study."""

import numpy as np
import pandas as pd
import pytest
from panels import transformed

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
# The model's settings were chosen on the other half of the panel.
US = transformed("us_panel").iloc[:, 1::2]


def share_covered(lower, upper, final):
    return np.nanmean(((lower <= final) & (final <= upper)).astype(float)[(lower + final).notna()])


@pytest.fixture(scope="module")
def history():
    return maf.replay(US, length=13)


@pytest.mark.parametrize(
    ("start", "stop", "least", "most"),
    [
        ("1975-01", "2019-06", 0.93, 0.97),
        ("2008-01", "2009-06", 0.85, 0.97),
        ("2020-04", "2021-06", 0.90, 0.99),
        ("2021-07", "2026-01", 0.93, 0.97),
    ],
)
def test_the_newest_band_covers_in_each_span(history, start, stop, least, most):
    tables = [table[start:stop] for table in (*history.revision_band(), history.final)]
    assert least <= share_covered(*tables) <= most


@pytest.mark.parametrize("length", [5, 13, 23])
def test_so_does_that_of_every_lag(length):
    history = maf.replay(US[:"2019"], length=length, start="1975-01")
    for future in range(length // 2):
        assert 0.93 <= share_covered(*history.revision_band(future), history.final) <= 0.97


def test_with_the_length_left_to_x11_it_covers_what_is_published_a_year_later():
    history = maf.replay(US[:"2019"], start="1975-01")
    for future in range(6):
        assert 0.93 <= share_covered(*history.revision_band(future), history.estimates(11)) <= 0.97


@pytest.mark.parametrize(
    ("start", "stop", "most"), [("1975", "2019-06", 0.85), ("2021-07", "2026", 0.55)]
)
def test_it_scores_better_than_a_rank_among_past_revisions(history, start, stop, most):
    first, final = history.estimates(), history.final
    margin = (final - first).abs().rolling(120).quantile(114 / 119, "nearest").shift(6)

    def score(lower, upper):
        missed = (lower - final).clip(0) + (final - upper).clip(0)
        return (upper - lower + 40 * missed)[margin.notna()][start:stop].mean()

    assert (score(*history.revision_band()) / score(first - margin, first + margin)).mean() < most


@pytest.mark.parametrize("kind", ["outliers", "level_shifts"])
@pytest.mark.parametrize(("last", "now"), [("04", "04"), ("04", "05"), ("05", "05"), ("06", "06")])
def test_with_the_shocks_of_2020_declared(kind, last, now):
    options = {"length": 13, kind: list(pd.period_range("2020-03", f"2020-{last}", freq="M"))}
    now = pd.Period(f"2020-{now}")
    lower, upper = maf.smooth(US["2000":now], **options).revision_band()
    final = maf.smooth(US["2000":"2021"], **options).trend[:now]
    assert lower.loc[now].notna().all()
    assert share_covered(lower, upper, final) >= 0.85


def test_unemployment_with_march_and_april_2020_set_aside():
    y = maf.load_data("us_panel")["UNRATE"]["2000":"2021"]
    options = {"length": 13, "log": True, "outliers": ["2020-03", "2020-04"]}
    lower, upper = maf.smooth(y[:"2020-04"], **options).revision_band()
    final = maf.smooth(y, **options).trend["2020-04"]
    assert round(final, 2) == 7.67
    assert lower.iloc[-1] < final < upper.iloc[-1]


@pytest.mark.parametrize("age", range(6))
def test_an_undeclared_jump_among_the_provisional_dates(age):
    y = np.random.default_rng(age).normal(size=(156, 500)).cumsum(axis=0)
    y[149 - age :] += 12
    lower, upper = maf.smooth(y[:150], length=13).revision_band()
    final = maf.smooth(y, length=13).trend[:150]
    assert ((lower <= final) & (final <= upper))[-6:].mean(axis=1).min() >= 0.93
