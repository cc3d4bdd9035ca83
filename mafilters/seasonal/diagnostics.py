"""The Census program's tests: is there seasonality to remove, and is any left?"""

import numpy as np

from mafilters._checks import Floats
from mafilters.seasonal.layout import Layout

# M7 counts neither of its two terms for more than this.
_LARGEST_TERM = 9
_RECENT_YEARS = 3
_ROUNDING = 1e-11


def diagnostics(si: Floats, adjusted: Floats, layout: Layout) -> dict[str, Floats]:
    """Return the tests of each series, from its tables D8 and D11."""
    level = np.abs(adjusted).max(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):  # a series may have no noise at all
        stable_f, _ = _between_seasons(
            si, layout.period, np.ones(1) if layout.multiplicative else level
        )
        terms = np.minimum([7 / stable_f, 3 * _between_years(si, layout) / stable_f], _LARGEST_TERM)

        # A change over a quarter of a year leaves little of the trend.
        lag = layout.period // 4
        changes = adjusted[lag:] - adjusted[:-lag]
        _, residual_p = _between_seasons(changes, layout.period, level)
        _, recent_p = _between_seasons(
            changes[-_RECENT_YEARS * layout.period :], layout.period, level
        )
    return {
        "stable_f": stable_f,
        "m7": np.sqrt(terms.mean(axis=0)),
        "residual_p": residual_p,
        "recent_residual_p": recent_p,
    }


def _between_seasons(values: Floats, period: int, level: Floats) -> tuple[Floats, Floats]:
    """Return F and its p-value, from an analysis of variance of the seasons' means."""
    from scipy.special import fdtrc

    seasons = [values[season::period] for season in range(period)]
    mean = values.mean(axis=0)
    between = sum(len(one) * (one.mean(axis=0) - mean) ** 2 for one in seasons) / (period - 1)
    within = sum(len(one) * one.var(axis=0) for one in seasons) / (len(values) - period)
    # Seasons that differ by rounding errors do not differ.
    f = np.where(between > (_ROUNDING * level) ** 2, between / within, 0)
    return f, fdtrc(period - 1, len(values) - period, f)


def _between_years(si: Floats, layout: Layout) -> Floats:
    """Return F for moving seasonality: does the size of the pattern differ from year to year?"""
    whole = layout.whole_years(len(si))
    sizes = np.abs(si[whole.start : whole.stop] - layout.neutral)
    sizes = sizes.reshape(-1, layout.period, si.shape[1])
    sizes -= sizes.mean(axis=0)  # each season's own mean
    by_year = sizes.mean(axis=1, keepdims=True)
    between = (by_year**2).sum(axis=(0, 1)) * layout.period
    residual = ((sizes - by_year) ** 2).sum(axis=(0, 1)) / (layout.period - 1)
    return np.asarray(between / residual)
