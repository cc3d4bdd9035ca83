"""An I/C ratio that lies exactly on one of X-11's limits picks the same length in any units."""

import formulas
import numpy as np
import pytest
from scipy.optimize import brentq

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
UNITS = [(size, level) for size in (1, 3, 0.1, -7, 1e-3, 1e6) for level in (0, 0.25, 100, 12345.6)]


def in_all_units(y):
    return np.column_stack([size * y + level for size, level in UNITS])


def with_ratio(ratio, terms):
    """Return a line plus just so much noise that the pilot filter measures this ratio."""
    line, noise = np.arange(60.0), np.random.default_rng(0).normal(size=60)

    def excess(size):
        y = line + size * noise
        trend = np.convolve(y, formulas.henderson(terms), "valid")
        irregular = y[terms // 2 : -(terms // 2)] - trend
        return np.abs(np.diff(irregular)).mean() / np.abs(np.diff(trend)).mean() - ratio

    return line + brentq(excess, 0, 20, xtol=1e-15) * noise


def test_a_flat_series_whose_newest_value_moves_has_a_ratio_of_one():
    y = in_all_units(np.append(np.zeros(149), 1))
    fit = maf.smooth(y, period=12)
    assert set(fit.measured_ic) == {1}
    assert set(fit.length) == {13}
    assert len(set(np.nan_to_num(fit.cyclical_dominance))) == 1


@pytest.mark.parametrize(
    ("period", "terms", "ratio", "length"),
    [
        (12, 13, 1, 13),
        (12, 13, 3.5, 23),
        (4, 5, 3.5 / 3, 7),
        (12, 13, 0.9999, 9),
        (12, 13, 3.4999, 13),
    ],
)
def test_a_limit_belongs_to_the_longer_filter_in_smooth_and_in_replay(period, terms, ratio, length):
    y = in_all_units(with_ratio(ratio, terms))
    assert set(maf.smooth(y, period=period).length) == {length}
    for series in y.T:
        longer = np.append(series, series[-3:])
        vintage = maf.replay(longer, period=period).as_of(len(series) - 1)
        expected = maf.smooth(series, length=length, period=period).trend
        np.testing.assert_allclose(vintage, expected, atol=1e-6)
