"""Small models of a series' changes, and the probability that each one is right.

In every model, a change is an autoregressive slope, plus a step in the level, plus the change of a
white noise. The models differ only in three numbers, and none of them is estimated.
"""

from functools import lru_cache
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mafilters._checks import Flags, Floats

# The slope is an AR(1) process, with one of these coefficients.
AR_COEFFICIENTS = (0.7, 0.95, 1.0)
# The variance of the slope, over that of the rest of a change.
SLOPE_VARIANCES = (0.01, 0.1, 1.0, 10.0)
# The share of that rest which comes from noise, and not from steps.
NOISE_SHARES = (0.0, 0.5, 0.8, 1.0)
MODELS = np.array(list(product(AR_COEFFICIENTS, SLOPE_VARIANCES, NOISE_SHARES)))

# An error loses this share of its weight in each period.
FORGETTING = 0.01
# Errors are measured against the recent ones, its own included. So no error, however large,
# counts for more than this many ordinary ones.
SCALE_MEMORY = 12
# Keeps a ratio of two zeros, on a flat series, equal to one.
_TINY = 1e-300
# Over more rows than this, undoing the discount could overflow.
_BLOCK = 1000


def covariances(size: int, known: int) -> Floats:
    """Return ``[model, change, change]``: each of ``size`` changes against the first ``known``."""
    ar_coefficient, slope_variance, noise_share = MODELS.T[:, :, None]
    lags = np.arange(size)
    by_lag = slope_variance * ar_coefficient**lags + (lags == 0) - noise_share / 2 * (lags == 1)
    distances = np.abs(lags[:, None] - lags[:known])
    return np.asarray(by_lag[:, distances], dtype=np.float64)


@lru_cache(maxsize=128)
def coefficients(known: int, horizon: int) -> Floats:
    """Return ``[model, step, lag]``: the regression of the rise over each step on known changes."""
    of_known, with_future = np.split(covariances(known + horizon, known), [known], axis=1)
    of_each_change = np.linalg.solve(of_known, with_future.swapaxes(1, 2)).swapaxes(1, 2)
    return np.ascontiguousarray(of_each_change.cumsum(axis=1))


@lru_cache(maxsize=8)
def _first_errors(count: int) -> Floats:
    """Return ``[model, error, change]``, which gives the errors of a series' first changes.

    Row ``n`` of the inverse Cholesky factor is the residual of change ``n`` on those before it.
    """
    factor = np.linalg.cholesky(covariances(count, count))
    deviations = np.diagonal(factor, axis1=1, axis2=2)
    return np.asarray(deviations[:, :, None] * np.linalg.inv(factor), dtype=np.float64)


def forecast_errors(changes: Floats, past: int) -> Floats:
    """From ``[series, row]`` to ``[series, model, row]``: each change minus its forecast."""
    count = changes.shape[1]
    errors = np.empty((len(changes), len(MODELS), count))
    first = min(past, count)
    weights = _first_errors(past)[:, :first, :first].reshape(-1, first)
    errors[:, :, :first] = (weights @ changes[:, :first, None]).reshape(len(changes), -1, first)
    if count > past:
        forecast = coefficients(past, 1)[:, 0]
        weights = np.column_stack([-forecast, np.ones(len(MODELS))])
        windows = sliding_window_view(changes, past + 1, axis=1)
        errors[:, :, past:] = weights @ np.ascontiguousarray(windows.swapaxes(1, 2))
    return errors


def probabilities(errors: Floats, scored: Flags, first: int) -> Floats:
    """Return ``[series, model, row]`` from row ``first`` on, by the ``scored`` errors so far."""
    squares = np.square(errors)
    recent = 1 - 1 / SCALE_MEMORY
    recent_total = _discounted(scored * squares.mean(axis=1), recent)
    scale = recent_total / np.maximum(_discounted(scored, recent), 1)
    squares *= (scored / (scale + _TINY))[:, None]

    losses = _discounted(squares, 1 - FORGETTING, first)
    counts = _discounted(scored, 1 - FORGETTING, first)
    # The normal log-likelihood, at each model's best variance, less that of the best model.
    log_likelihoods = np.log(losses + _TINY)
    log_likelihoods -= log_likelihoods.min(axis=1, keepdims=True)
    log_likelihoods *= -counts / 2
    likelihoods = np.exp(log_likelihoods, out=log_likelihoods)
    likelihoods /= likelihoods.sum(axis=1, keepdims=True)
    return np.asarray(likelihoods, dtype=np.float64)


def _discounted(terms: Floats | Flags, factor: float, first: int = 0) -> Floats:
    """Return running sums along the last axis, from row ``first`` on.

    At each row, the sum so far is multiplied by ``factor``, and the new term is added.
    """
    sums = np.empty_like(terms[..., first:], dtype=np.float64)
    carried = terms[..., :first] @ factor ** np.arange(first, 0, -1)
    for start in range(0, sums.shape[-1], _BLOCK):
        block = sums[..., start : start + _BLOCK]
        decay = factor ** np.arange(block.shape[-1])
        # A plain running sum does it, if later terms are first made larger.
        np.multiply(terms[..., first + start : first + start + _BLOCK], 1 / decay, out=block)
        block[..., 0] += carried
        np.cumsum(block, axis=-1, out=block)
        block *= decay
        carried = factor * block[..., -1]
    return sums
