"""Regress a series on additive outliers and level shifts, with errors that follow a trend.

The errors follow the local linear trend model: white noise, plus a random walk, plus a slope that
is a random walk. Under the right variances the innovations (the errors of forecasts one date
ahead) are independent, so ordinary least squares on them is generalised least squares on the
series.
"""

from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mafilters._checks import Floats

# The most rows that one model describes: twenty years of months.
MOST_ROWS = 240
# The variances of the noise, of the walk's steps and of the changes of slope, in each model.
MODELS = [
    (1 - walk, walk, slope) for walk, slope in product((0, 0.15, 0.5, 1), (1e-5, 0.002, 0.04, 0.5))
] + [(0, 0, 1)]
# Models are compared without this share of their largest errors, which may be shocks.
_LEFT_OUT = 0.05
# The errors' standard deviation is measured over so many dates: four years of months.
SCALE_WINDOW = 48
# For normal noise, the standard deviation is this multiple of the median absolute value.
MAD_TO_SIGMA = 1.4826
# In that measure, no error counts as more than so many standard deviations.
_CLIPPED_AT = 3.0
# The kinds of regressor: an impulse is one at its date, and a step is one from its date on.
IMPULSE, STEP = 0, 1
# A regressor with less than this share of its sum of squares left is a mix of the others.
_NOTHING_LEFT = 1e-8
# An error that keeps less than this share of its variance says little of their deviation.
_LEAST_SHARE = 0.3


class Forecaster(NamedTuple):
    """The whitening filter of one model."""

    matrix: Floats  # times a series, it gives the errors from the third row on
    squares: Floats  # the sum of squared errors that an impulse [0] or a step [1] at a row causes


@cache
def _matrices() -> Floats:
    """Return ``[model, error, row]``. The first two rows give a level and a slope, and no error."""
    second = np.diff(np.eye(MOST_ROWS), 2, axis=0)
    first = np.diff(np.eye(MOST_ROWS - 1), axis=0)
    # The covariances of second differences, under each kind of movement alone.
    of_noise, of_walk, of_slope = second @ second.T, first @ first.T, np.eye(MOST_ROWS - 2)
    matrices = []
    for noise, walk, slope in MODELS:
        root = np.linalg.cholesky(noise * of_noise + walk * of_walk + slope * of_slope)
        matrices.append(np.linalg.solve(root, second))
    return np.array(matrices)


def best_forecaster(values: Floats) -> Forecaster:
    """Return the model that forecasts these values best."""
    count = len(values)
    # No error looks ahead, so the matrices for a shorter series are corners of the full ones.
    matrices = _matrices()[:, : count - 2, :count]
    # An error's weight on its own observation is one over its standard deviation. With a
    # geometric mean of one, the errors of every model are in the units of the data.
    own_weights = np.diagonal(matrices, offset=2, axis1=1, axis2=2)
    units = np.exp(np.log(own_weights).mean(axis=1))
    sizes = np.sort(np.abs(matrices @ values), axis=1)
    kept = sizes[:, : int((1 - _LEFT_OUT) * (count - 2))]
    best = int(np.argmin(np.square(kept).mean(axis=1) / units**2))
    return _forecaster(best, count, float(units[best]))


@lru_cache(maxsize=32)
def _forecaster(model: int, count: int, unit: float) -> Forecaster:
    matrix = _matrices()[model, : count - 2, :count] / unit
    of_steps = np.cumsum(matrix[:, ::-1], axis=1)[:, ::-1]
    squares = np.square([matrix, of_steps]).sum(axis=1)
    return Forecaster(matrix, squares)


def local_deviation(errors: Floats) -> Floats:
    """Return the standard deviation around each error.

    It is the larger of those before and after, so that the first dates of a turbulent period are
    not judged by the quiet dates before it.
    """
    windows = sliding_window_view(np.abs(errors), min(SCALE_WINDOW, len(errors)))
    width = windows.shape[1]
    medians = np.sort(windows, axis=1)[:, width // 2]
    limits = _CLIPPED_AT * MAD_TO_SIGMA * medians
    clipped = np.minimum(windows, limits[:, None])
    sigma = np.sqrt(np.square(clipped).mean(axis=1))

    places = np.arange(len(errors))
    before = sigma.take(places - width, mode="clip")
    after = sigma.take(places + 1, mode="clip")
    return np.asarray(np.maximum(before, after))


class Shock(NamedTuple):
    kind: int
    row: int


class Effects(NamedTuple):
    """For one more regressor, by ``[kind, row]``. Both are zero where it adds nothing."""

    sizes: Floats  # its coefficient
    t_values: Floats  # its t-statistic, if the errors had a standard deviation of one


class Regression:
    """Least squares on forecast errors, with some regressors that are ``always`` in."""

    def __init__(self, values: Floats, forecaster: Forecaster, always: Floats) -> None:
        self._values = values
        self._forecaster = forecaster
        self._always = always
        self._basis = _basis(forecaster.matrix @ always)
        self._errors = _without(forecaster.matrix @ values, self._basis)
        self._squares = forecaster.squares - np.square(self._products(self._basis)).sum(axis=-1)
        self._products_with_errors = self._products(self._errors)
        self._filtered_regressors: dict[Shock, tuple[Floats, Floats]] = {}

    def effects_of_adding(self, shocks: list[Shock]) -> Effects:
        """Return the effect of each possible shock, if it alone were added to ``shocks``."""
        products, squares = self._products_with_errors, self._squares
        if shocks:
            # Take out of each candidate what the shocks explain (Frisch and Waugh).
            cross = np.stack([self._filtered_regressor(shock)[1] for shock in shocks], axis=-1)
            kinds, rows = np.transpose(shocks)
            slopes = cross @ np.linalg.inv(cross[kinds, rows])
            products = products - slopes @ products[kinds, rows]
            squares = squares - np.einsum("krs,krs->kr", slopes, cross)
        squares = np.where(squares > _NOTHING_LEFT * self._forecaster.squares, squares, np.inf)
        squares[STEP, 0] = np.inf  # a step in the first row is only the level
        return Effects(products / squares, products / np.sqrt(squares))

    def t_values_of(self, shocks: list[Shock]) -> Floats:
        """Return the t-statistic of each shock beside the others, for a deviation of one."""
        kinds, rows = np.transpose(shocks)
        covariance = np.linalg.inv(
            [self._filtered_regressor(shock)[1][kinds, rows] for shock in shocks]
        )
        sizes = covariance @ self._products_with_errors[kinds, rows]
        return np.asarray(sizes / np.sqrt(np.diag(covariance)))

    def scale(self, shocks: list[Shock]) -> Floats:
        """Return, around each row, the standard deviation of the errors that ``shocks`` leave."""
        filtered = np.array([self._filtered_regressor(shock)[0] for shock in shocks])
        basis = _basis(filtered.reshape(-1, len(self._errors)).T)
        residuals = _without(self._errors, basis)
        shares = 1 - np.square(basis).sum(axis=1) - np.square(self._basis).sum(axis=1)
        used = np.flatnonzero(shares > _LEAST_SHARE)
        if not used.size:
            return np.full(len(self._values), np.inf)
        sigma = local_deviation(residuals[used] / np.sqrt(shares[used]))
        # The first two rows have no error.
        return np.asarray(np.interp(np.arange(len(self._values)), used + 2, sigma))

    def corrected(self, shocks: list[Shock]) -> Floats:
        """Return the series without the effects of any regressor."""
        regressors = np.hstack([self._always, regressors_of(shocks, len(self._values))])
        matrix = self._forecaster.matrix
        sizes = np.linalg.lstsq(matrix @ regressors, matrix @ self._values, rcond=_NOTHING_LEFT)[0]
        return np.asarray(self._values - regressors @ sizes)

    def _filtered_regressor(self, shock: Shock) -> tuple[Floats, Floats]:
        """Return what a shock of size one does to the errors, and ``_products`` of that."""
        if shock not in self._filtered_regressors:
            regressor = regressors_of([shock], len(self._values))[:, 0]
            filtered = _without(self._forecaster.matrix @ regressor, self._basis)
            self._filtered_regressors[shock] = filtered, self._products(filtered)
        return self._filtered_regressors[shock]

    def _products(self, errors: Floats) -> Floats:
        """Return the inner product of errors with each filtered regressor, by ``[kind, row]``."""
        with_impulses = self._forecaster.matrix.T @ errors
        with_steps = np.cumsum(with_impulses[::-1], axis=0)[::-1]  # a step is a sum of impulses
        return np.stack([with_impulses, with_steps])


def regressors_of(shocks: list[Shock], count: int) -> Floats:
    rows = np.arange(count)
    columns = [rows == row if kind == IMPULSE else rows >= row for kind, row in shocks]
    return np.array(columns, dtype=np.float64).reshape(-1, count).T


def _basis(columns: Floats) -> Floats:
    """Return orthonormal columns that span the same space."""
    if not columns.size:
        return columns
    directions, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(directions[:, lengths > _NOTHING_LEFT * lengths[0]])


def _without(errors: Floats, basis: Floats) -> Floats:
    return errors - basis @ (basis.T @ errors)
