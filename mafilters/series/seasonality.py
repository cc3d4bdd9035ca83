"""Test whether series look seasonal."""

import numpy as np

from mafilters._checks import Flags, Floats

_FEWEST_YEARS = 3
# The recent years are the ones that get read.
_MOST_YEARS = 20
# Changes are correlated, which inflates F, so these thresholds are far stricter than usual.
_LEAST_F = 7
_MOST_P = 1e-6
# Differences between seasons below this share of the level are rounding errors.
_ROUNDING = 1e-12
# So many series at a time stay in the processor's cache.
_BATCH = 256


def looks_seasonal(values: Floats, period: int, *, log: bool) -> Flags:
    """Test each column's changes for a mean that differs by season, given three years or more."""
    seasonal = np.zeros(values.shape[1], dtype=bool)
    years = min((len(values) - 1) // period, _MOST_YEARS)
    if years < _FEWEST_YEARS or period < 2:
        return seasonal
    recent = values[-years * period - 1 :]
    for first in range(0, len(seasonal), _BATCH):
        batch = recent[:, first : first + _BATCH]
        seasonal[first : first + _BATCH] = _f_test(np.log(batch) if log else batch, period)
    return seasonal


def _f_test(values: Floats, period: int) -> Flags:
    """A one-way analysis of variance, of the changes by season."""
    with np.errstate(divide="ignore", invalid="ignore"):
        between, within, freedom = _variances(values, period)
        statistic = between / within
    suspect: Flags = statistic > _LEAST_F
    if not suspect.any():
        return suspect
    from scipy.special import fdtrc

    level = np.fmax.reduce(np.abs(values), axis=0)
    beyond_rounding = between > (_ROUNDING * level) ** 2
    significant = fdtrc(period - 1, freedom, statistic) < _MOST_P
    return np.asarray(suspect & beyond_rounding & significant)


def _variances(values: Floats, period: int) -> tuple[Floats, Floats, Floats]:
    """Return the variances between and within seasons, and the latter's degrees of freedom."""
    changes = np.subtract(values[1:], values[:-1], order="C")
    changes = changes.reshape(-1, period, values.shape[1])  # [year, season, series]
    unknown = np.isnan(changes)
    counts = np.full(changes.shape[1:], float(len(changes)))
    if unknown.any():
        counts -= unknown.sum(axis=0)
        changes[unknown] = 0

    means = changes.sum(axis=0) / np.maximum(counts, 1)
    effects = means - means.mean(axis=0)
    between = (counts * effects**2).sum(axis=0) / (period - 1)

    residuals = np.subtract(changes, means, out=changes)
    residuals[unknown] = 0
    sum_of_squares = np.einsum("ijk,ijk->k", residuals, residuals)
    freedom = counts.sum(axis=0) - period
    return between, sum_of_squares / freedom, freedom
