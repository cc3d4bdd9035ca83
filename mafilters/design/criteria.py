"""Quadratic criteria on the weights. Scale them with ``*`` and add them with ``+``.

Each is held as a sum of squares, never as the matrix of its quadratic form: forming that
matrix would square the condition number and halve the digits that the solver can deliver.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mafilters._checks import Floats, Integers, finite_array, integer, non_negative
from mafilters._messages import InputError, Option
from mafilters.design.constraints import Shape, shape_equations
from mafilters.filters import MovingAverage

# Each order of differences makes the problem harder to solve accurately; few above 3 are in use.
_MAX_ORDER = 20
# Rounding may make a covariance's eigenvalue negative, by this share of the largest eigenvalue.
_BELOW_ZERO = 1e-12
# An eigenvalue below this share, times the number of rows, counts as zero.
_ROUNDING_PER_ROW = 1e-15


@dataclass(frozen=True)
class Squares:
    """``|rows @ weights - target|^2 + constant``. A vector of ``rows`` means a diagonal matrix."""

    rows: Floats
    target: Floats | float = 0.0
    constant: float = 0.0

    def value(self, weights: Floats) -> float:
        if self.rows.ndim == 2:
            fitted = self.rows @ weights
        else:
            # A weight of zero costs nothing, even where the diagonal is infinite.
            diagonal = np.where(weights == 0, 0.0, self.rows)
            fitted = diagonal * weights
        residuals = fitted - self.target
        return float((residuals**2).sum()) + self.constant


@dataclass(frozen=True)
class Term:
    """One part of a criterion: ``weight`` times the value of ``squares(offsets)``."""

    name: str
    squares: Callable[[Integers], Squares]
    weight: float = 1.0


@dataclass(frozen=True, repr=False)
class Criterion:
    """A quantity to minimise. Call it on a ``MovingAverage`` to get its value.

    Make one with ``fidelity``, ``smoothness``, ``timeliness``, ``revision``, ``bias`` or
    ``spectral_error``. Multiply it by a priority, and add it to others with ``+``.

    Parameters
    ----------
    terms
        The parts, which those functions fill in. You do not give them yourself.

    Examples
    --------
    These weights have a fidelity of 0.5, and their squared first differences sum to 0.5 too.

    >>> from mafilters import MovingAverage, design
    >>> mixed = 3 * design.fidelity() + design.smoothness(1)
    >>> mixed
    <Criterion: 3 fidelity + 1 smoothness of order 1>
    >>> mixed(MovingAverage([0.5, 0.5], past=1))
    2.0
    """

    terms: tuple[Term, ...]
    __array_ufunc__ = None  # so that a NumPy scalar times a criterion is a criterion

    def __call__(self, average: MovingAverage) -> float:
        """Measure a filter by this criterion.

        Parameters
        ----------
        average
            The filter.

        Returns
        -------
        float
            The criterion's value. Smaller is better.
        """
        total = 0.0
        for term in self.terms:
            squares = term.squares(average.offsets)
            total += term.weight * squares.value(average.weights)
        return total

    def __add__(self, other: Criterion) -> Criterion:
        if not isinstance(other, Criterion):
            return NotImplemented
        return Criterion(self.terms + other.terms)

    def __mul__(self, factor: float) -> Criterion:
        factor = non_negative("a criterion's weight", factor)
        if factor == 0:
            return Criterion(())
        scaled = [Term(term.name, term.squares, factor * term.weight) for term in self.terms]
        return Criterion(tuple(scaled))

    __rmul__ = __mul__

    def __repr__(self) -> str:
        formula = " + ".join(f"{term.weight:g} {term.name}" for term in self.terms)
        return f"<Criterion: {formula or 0}>"


def criterion(name: str, squares: Callable[[Integers], Squares]) -> Criterion:
    return Criterion((Term(name, squares),))


def fidelity(*, kernel: MovingAverage | None = None) -> Criterion:
    """The sum of squared weights: the share of the variance of white noise that gets through.

    Parameters
    ----------
    kernel
        Divide each squared weight by this kernel's value at its offset. Where the kernel is zero,
        the weight must be zero. With ``preserve``, this gives a weighted least squares fit.

    Returns
    -------
    Criterion
        The sum, to minimise with ``solve`` or to call on a filter.

    Examples
    --------
    The squares are 1/16, 1/4 and 1/16.

    >>> from mafilters import MovingAverage, design
    >>> design.fidelity()(MovingAverage([0.25, 0.5, 0.25]))
    0.375
    """
    if kernel is not None and (kernel.weights < 0).any():
        raise InputError(
            f"the kernel holds {kernel.weights.min():g}", hint="use weights of zero or more"
        )

    def squares(offsets: Integers) -> Squares:
        if kernel is None:
            return Squares(np.ones(len(offsets)))
        with np.errstate(divide="ignore"):
            return Squares(1 / np.sqrt(kernel.at(offsets)))

    return criterion("fidelity", squares)


def smoothness(order: int = 3) -> Criterion:
    """The sum of squared differences of the weights, with zeros outside the window.

    Parameters
    ----------
    order
        How many times to take differences, at most 20. Henderson takes third differences.

    Returns
    -------
    Criterion
        The sum, to minimise with ``solve`` or to call on a filter.

    Examples
    --------
    The first differences of 0, 0.25, 0.5, 0.25, 0 are all 0.25 in size, and there are four.

    >>> from mafilters import MovingAverage, design
    >>> design.smoothness(1)(MovingAverage([0.25, 0.5, 0.25]))
    0.25
    """
    order = integer("order", order, most=_MAX_ORDER)

    def squares(offsets: Integers) -> Squares:
        outside = np.zeros((order, len(offsets)))
        padded = np.vstack([outside, np.eye(len(offsets)), outside])
        return Squares(np.diff(padded, order, axis=0))

    return criterion(f"smoothness of order {order}", squares)


def revision(reference: MovingAverage, *, noise: ArrayLike | None = None) -> Criterion:
    """The variance of the difference between the filter's output and the ``reference``'s.

    Parameters
    ----------
    reference
        The filter that gives the final estimate.
    noise
        The variance of each observation, or their covariance matrix, oldest first. The last
        entry belongs to the newest observation that either filter uses. By default, white
        noise of variance one.

    Returns
    -------
    Criterion
        The variance, to minimise with ``solve`` or to call on a filter.

    Notes
    -----
    For weights ``v`` and the reference's ``w``, it is ``(v - w)' noise (v - w)``. Add ``bias`` for
    the mean square revision on a trend plus noise (chapters 8 and 10).

    Examples
    --------
    The newest estimate loses a weight of 0.25. With white noise, it is best shared equally.
    Three differences remain: 0.125, 0.125 and -0.25.

    >>> from mafilters import MovingAverage, design
    >>> revised = design.revision(MovingAverage([0.25, 0.5, 0.25]))
    >>> end = design.solve(revised, subject_to=design.preserve(0), past=1, future=0)
    >>> end
    MovingAverage([0.375, 0.625], past=1)
    >>> round(revised(end), 5)
    0.09375
    """
    root = None if noise is None else _square_root(finite_array("noise", noise))

    def squares(offsets: Integers) -> Squares:
        oldest = min(offsets[0], -reference.past)
        newest = max(offsets[-1], reference.future)
        both = np.arange(oldest, newest + 1)
        inside = np.isin(both, offsets)
        final = reference.at(both)

        scale = np.ones(len(both)) if root is None else root[..., -len(both) :]
        if scale.shape[-1] < len(both):
            raise InputError(
                Option("noise"),
                f" covers {scale.shape[-1]} observations; the two filters span {len(both)}",
                hint=f"give it for offsets {oldest} to {newest}",
            )
        if scale.ndim == 2:
            return Squares(scale[:, inside], scale @ final)
        target = scale * final
        # The noise is uncorrelated, so no weight can make up for what lies outside the window.
        unavoidable = float((target[~inside] ** 2).sum())
        return Squares(scale[inside], target[inside], unavoidable)

    return criterion("revision", squares)


def bias(shape: Shape, *, like: MovingAverage | None = None) -> Criterion:
    """The squared error that the filter makes on a series of your own, at offset zero.

    Parameters
    ----------
    shape
        A function that takes an array of offsets, and returns the series' value at each.
        For several series it returns one column each, and the squared errors are added.
    like
        Measure the error from this filter's result, not from the series itself.

    Returns
    -------
    Criterion
        The squared error, to minimise with ``solve`` or to call on a filter.

    Examples
    --------
    The parabola 1, 0, 1 is zero in the middle, but this filter gives 0.5.

    >>> from mafilters import MovingAverage, design
    >>> design.bias(lambda k: k**2)(MovingAverage([0.25, 0.5, 0.25]))
    0.25
    """

    def squares(offsets: Integers) -> Squares:
        rows, target = shape_equations(shape, offsets, like)
        return Squares(rows, target)

    return criterion("bias", squares)


def _square_root(noise: Floats) -> Floats:
    """Return the roots of variances, or for a covariance a matrix ``R`` with ``R'R = noise``."""
    if noise.ndim == 1 and (noise >= 0).all():
        return np.sqrt(noise)
    is_square = noise.ndim == 2 and noise.shape[0] == noise.shape[1]
    if is_square and np.allclose(noise, noise.T):
        values, vectors = np.linalg.eigh(noise)
        smallest, largest = values[0], values[-1]
        if smallest >= -_BELOW_ZERO * largest:
            # Eigenvalues at rounding level are zeros; their roots would pass for information.
            rounding = _ROUNDING_PER_ROW * len(values) * largest
            kept = np.where(values > rounding, values, 0.0)
            return np.asarray(np.sqrt(kept)[:, None] * vectors.T)
    raise InputError(
        Option("noise"),
        " is not a covariance",
        hint="give variances of zero or more, or a symmetric matrix with no negative eigenvalue",
    )
