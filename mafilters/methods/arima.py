"""The fixed end filters that an ARIMA model implies."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mafilters import design
from mafilters._checks import (
    MAX_LENGTH,
    Floats,
    finite_array,
    flag,
    integer,
    odd_length,
    suggests_options,
)
from mafilters._messages import InputError, Option
from mafilters.design.criteria import Squares, criterion
from mafilters.design.designed_set import DesignedSet, designer
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.henderson import henderson_centre

# By default the forecasts use this many windows of data. Older observations add little.
_WINDOWS_IN_SPAN = 3


@suggests_options
@designer
def arima_filters(
    length: int,
    *,
    ar: ArrayLike = (),
    differences: int = 1,
    ma: ArrayLike = (),
    constant: bool = False,
    span: int | None = None,
) -> FilterSet:
    """Return Henderson's filter, with the ends that forecasts from a given model imply.

    The differenced series ``x`` follows ``x[t] = ar[0] x[t-1] + ... + e[t] + ma[0] e[t-1] + ...``.

    Parameters
    ----------
    length
        An odd number of terms.
    ar
        The autoregressive coefficients, from lag 1 on. They must describe a stationary series.
    differences
        How many times the series is differenced: 0, 1 or 2.
    ma
        The coefficients of the earlier errors, from lag 1 on.
    constant
        The differenced series has an unknown mean (a drift), estimated within the span.
    span
        How many observations the forecasts use; by default three times the length.

    Returns
    -------
    FilterSet
        The symmetric filter and its end filters. Item ``[q]`` knows ``q`` later observations.
        Each end filter has ``span`` terms.

    Raises
    ------
    ValueError
        The autoregression is not stationary.

    Notes
    -----
    Each end filter gives what Henderson's filter would give on the series extended by the model's
    best linear forecasts. That is the filter with the least mean square revision under the model.

    Examples
    --------
    The default model is a random walk, which is best forecast by its last value. So that value
    collects Henderson's last three weights: 0.559 + 0.294 - 0.073.

    >>> import mafilters as maf
    >>> maf.arima_filters(5, span=5)[0]
    MovingAverage([0, 0, -0.07343, 0.29371, 0.77972], past=4)
    """
    length = odd_length(length)
    differences = integer("differences", differences, most=2)
    ar = finite_array("ar", ar).ravel()
    ma = finite_array("ma", ma).ravel()
    if span is None:
        span = min(_WINDOWS_IN_SPAN * length, MAX_LENGTH)
    span = integer("span", span, least=length)

    # The covariance covers the span, and the dates that the newest estimate lacks.
    root = _covariance_root(ar, differences, ma, size=span + length // 2)
    # The model leaves a polynomial trend unknown, with a term for each difference and one for a
    # constant. The revision must not depend on it.
    constant = flag("constant", constant)
    unknown_terms = differences + int(constant)

    def end(reference: MovingAverage, future: int, extra: design.Constraints) -> MovingAverage:
        past = span - 1 - future
        final = reference.at(np.arange(-past, reference.future + 1))
        squares = Squares(root[:, :span], root[:, : len(final)] @ final)
        revision = criterion("revision", lambda _: squares)
        constraints = extra
        if unknown_terms:
            constraints = design.preserve(unknown_terms - 1, like=reference) + extra
        try:
            return design.solve(revision, subject_to=constraints, past=past, future=future)
        except design.DesignError:
            if extra.conditions:
                raise
        # A very smooth model is too near singular for the solver. Its forecasts give the filter.
        observed, missing = np.split(final, [span])
        forecasts = _forecast_weights(ar, differences, ma, constant, span=span, steps=len(missing))
        return MovingAverage(observed + missing @ forecasts, past=past)

    return DesignedSet(partial(henderson_centre, length), end)


def _forecast_weights(
    ar: Floats, differences: int, ma: Floats, constant: bool, *, span: int, steps: int
) -> Floats:
    """Return ``[step, row]``: the weights of the best forecasts on ``span`` observations."""
    known = span - differences
    covariance = _covariance(ar, ma, size=known + steps)
    correlation = covariance / covariance[0, 0]
    system, targets = correlation[:known, :known], correlation[:known, known:]
    if constant:  # the weights of each forecast must sum to one
        system = np.pad(system, (0, 1), constant_values=1)
        system[-1, -1] = 0
        targets = np.vstack([targets, np.ones(steps)])
    on_differences = np.linalg.lstsq(system, targets, rcond=None)[0][:known].T

    levels = np.eye(span)
    weights = on_differences @ np.diff(levels, differences, axis=0)
    for order in reversed(range(differences)):  # add up the changes, from the last one known
        weights = np.diff(levels, order, axis=0)[-1] + weights.cumsum(axis=0)
    return np.asarray(weights)


def _covariance_root(ar: Floats, differences: int, ma: Floats, *, size: int) -> Floats:
    """Return a matrix ``R`` such that ``R'R`` is the covariance of ``size`` observations.

    That covariance is never formed, as rounding would lose its small eigenvalues.
    """
    values, vectors = np.linalg.eigh(_covariance(ar, ma, size=size))
    root = np.sqrt(np.maximum(values, 0))[:, None] * vectors.T
    for _ in range(differences):  # a running sum undoes a difference
        root = root.cumsum(axis=1)
    return np.asarray(root)


def _covariance(ar: Floats, ma: Floats, *, size: int) -> Floats:
    """Return the covariance matrix of ``size`` differences, for errors of variance one."""
    dates = np.arange(size)
    lags = np.abs(np.subtract.outer(dates, dates))
    return _arma_autocovariances(ar, ma, size)[lags]


def _arma_autocovariances(ar: Floats, ma: Floats, count: int) -> Floats:
    """Return ``count`` autocovariances from lag 0: those of the AR and MA parts, convolved."""
    of_ar = _ar_autocovariances(ar, count + len(ma))
    at_negative_lags = of_ar[len(ma) : 0 : -1]
    both_ways = np.concatenate([at_negative_lags, of_ar])

    coefficients = np.append(1, ma)
    of_ma = np.correlate(coefficients, coefficients, "full")
    return np.convolve(both_ways, of_ma, "valid")[:count]


def _ar_autocovariances(ar: Floats, count: int) -> Floats:
    """Return at least ``count`` autocovariances of an autoregression, from lag 0."""
    roots = np.roots(np.append(1, -ar))
    if (np.abs(roots) >= 1).any():
        raise InputError(
            Option("ar", ar.tolist()), " is not stationary", hint="difference once more instead"
        )

    # Yule and Walker: each autocovariance is the autoregression on the earlier ones,
    # and the one at lag 0 adds the variance of the error.
    order = len(ar)
    system = np.eye(order + 1)
    for lag in range(order + 1):
        for step, coefficient in enumerate(ar, start=1):
            system[lag, abs(lag - step)] -= coefficient
    error_variance = np.append(1.0, np.zeros(order))
    values = list(np.linalg.solve(system, error_variance))

    while len(values) < count:
        latest = values[len(values) - order :]
        values.append(ar @ latest[::-1])
    return np.array(values)
