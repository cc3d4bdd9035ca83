"""Linear constraints on the weights: the ``C w = a`` of the chapters. Add them with ``+``.

A constraint is stated before the window is known, so it holds a function that writes its
equations for any offsets.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mafilters._checks import MAX_LENGTH, Floats, Integers, finite_array, integer
from mafilters._messages import InputError, Option
from mafilters.filters import MovingAverage

# A series as a function of the offset, such as ``lambda k: k**2``.
Shape: TypeAlias = Callable[[Integers], ArrayLike]
# From the offsets to the two sides of ``rows @ weights = values``.
Equations: TypeAlias = Callable[[Integers], tuple[Floats, Floats]]

# The filter that leaves every series as it is, and the one that turns every series into zero.
_IDENTITY = MovingAverage([1.0])
_ZERO = MovingAverage([0.0])


class DesignError(InputError):
    """No filter meets the request, or none can be computed accurately.

    It is a kind of ``ValueError``.

    Examples
    --------
    The weights cannot sum to one and to zero at once.

    >>> from mafilters import design
    >>> impossible = design.preserve(0) + design.cancel(lambda k: k**0)
    >>> try:
    ...     design.solve(design.fidelity(), subject_to=impossible, past=1, future=1)
    ... except design.DesignError:
    ...     print("There is no such filter.")
    There is no such filter.
    """


@dataclass(frozen=True)
class Condition:
    """One part of the constraints, with the name that errors call it by."""

    name: str
    equations: Equations


@dataclass(frozen=True, repr=False)
class Constraints:
    """Conditions that a filter must meet exactly.

    Make them with ``preserve``, ``reproduce``, ``cancel``, ``cancel_seasonality`` and ``skip``,
    and join them with ``+``. ``Constraints()`` asks for nothing.

    Parameters
    ----------
    conditions
        The parts, which those functions fill in. You do not give them yourself.

    Examples
    --------
    >>> from mafilters import design
    >>> design.preserve(1) + design.skip([0])
    <Constraints: preserve polynomials of degree 1; skip offsets [0]>
    """

    conditions: tuple[Condition, ...] = ()

    def __add__(self, other: Constraints) -> Constraints:
        if not isinstance(other, Constraints):
            return NotImplemented
        return Constraints(self.conditions + other.conditions)

    def __bool__(self) -> bool:
        return bool(self.conditions)

    def __repr__(self) -> str:
        names = "; ".join(condition.name for condition in self.conditions)
        return f"<Constraints: {names or 'none'}>"


NOTHING = Constraints()


def preserve(degree: int, *, like: MovingAverage | None = None, derivative: int = 0) -> Constraints:
    """Leave every polynomial up to ``degree`` unchanged.

    Parameters
    ----------
    degree
        0 for constants, 1 for straight lines, and so on.
    like
        Instead, give the same result as this filter on those polynomials.
    derivative
        Instead, return this derivative of the polynomial: 1 for its slope.

    Returns
    -------
    Constraints
        ``degree + 1`` equations on the weights.

    Notes
    -----
    The weights sum to one, and ``sum(k**j * w[k]) = 0`` for ``j`` from 1 to ``degree`` (chapter 2).

    Examples
    --------
    The least noisy filter that preserves constants is the mean. To preserve straight lines too,
    it must give more weight to the newest observation.

    >>> from mafilters import design
    >>> 6 * design.solve(design.fidelity(), subject_to=design.preserve(0), past=2, future=0)
    MovingAverage([2, 2, 2], past=2)
    >>> 6 * design.solve(design.fidelity(), subject_to=design.preserve(1), past=2, future=0)
    MovingAverage([-1, 2, 5], past=2)
    """
    degree = integer("degree", degree)
    derivative = integer("derivative", derivative, most=degree)
    if like is not None and derivative:
        raise InputError(
            Option("like"),
            "= and ",
            Option("derivative"),
            "= each set the result",
            hint="give only one",
        )
    name = f"preserve polynomials of degree {degree}"
    target = _IDENTITY if like is None else like

    def equations(offsets: Integers) -> tuple[Floats, Floats]:
        if degree >= len(offsets):
            raise DesignError(
                f"to {name} takes {degree + 1} constraints, more than the {len(offsets)} weights",
                hint=f"use a degree of {len(offsets) - 1} or less, or a longer filter",
            )
        rows, at_target, coefficients = _orthonormal_polynomials(offsets, degree, target.offsets)
        if derivative:
            # At zero, a polynomial's derivative of order d is d! times its coefficient of k^d.
            return rows, math.factorial(derivative) * coefficients[:, derivative]
        return rows, at_target @ target.weights

    return _constraint(name, equations)


def reproduce(shape: Shape, *, like: MovingAverage | None = None) -> Constraints:
    """Leave a series of your own unchanged at offset zero.

    Parameters
    ----------
    shape
        A function that takes an array of offsets, and returns the series' value at each.
        For several series it returns one column each.
    like
        Instead, give the same result as this filter on that series.

    Returns
    -------
    Constraints
        One equation for each series.

    Examples
    --------
    A series that doubles each period has the values 0.5 and 1 at the offsets -1 and 0.
    These weights give 0.4 * 0.5 + 0.8 * 1 = 1.

    >>> from mafilters import design
    >>> doubling = design.reproduce(lambda k: 2.0**k)
    >>> design.solve(design.fidelity(), subject_to=doubling, past=1, future=0)
    MovingAverage([0.4, 0.8], past=1)
    """
    equations = partial(shape_equations, shape, like=like)
    return _constraint(f"reproduce {_name_of(shape)}", equations)


def cancel(shape: Shape) -> Constraints:
    """Turn a series of your own into zero at offset zero.

    Parameters
    ----------
    shape
        A function that takes an array of offsets, and returns the series' value at each.
        For several series it returns one column each.

    Returns
    -------
    Constraints
        One equation for each series.

    Examples
    --------
    Keep constants, and remove the zigzag -1, 1, -1.

    >>> from mafilters import design
    >>> wanted = design.preserve(0) + design.cancel(lambda k: (-1.0) ** k)
    >>> design.solve(design.fidelity(), subject_to=wanted, past=1, future=1)
    MovingAverage([0.25, 0.5, 0.25], past=1)
    """
    equations = partial(shape_equations, shape, like=_ZERO)
    return _constraint(f"cancel {_name_of(shape)}", equations)


def cancel_seasonality(period: int, *, degree: int = 0) -> Constraints:
    """Turn every seasonal pattern into zero.

    Parameters
    ----------
    period
        The number of seasons: 12 for monthly data, 4 for quarterly.
    degree
        The pattern may change over time as a polynomial of this degree: 0 for a fixed pattern,
        1 for one that grows linearly.

    Returns
    -------
    Constraints
        ``period - 1`` equations for each degree from 0 to ``degree``.

    Notes
    -----
    A fixed pattern is cancelled if every season gets the same total weight. A changing one is
    cancelled if that also holds for ``k**j * w[k]``, for ``j`` up to ``degree`` (chapter 5).

    Examples
    --------
    Each quarter gets a total weight of 0.25. The first and the last term are the same quarter,
    so they share it. This is the 2x4 average.

    >>> from mafilters import design
    >>> wanted = design.preserve(0) + design.cancel_seasonality(4)
    >>> design.solve(design.fidelity(), subject_to=wanted, past=2, future=2)
    MovingAverage([0.125, 0.25, 0.25, 0.25, 0.125], past=2)
    """
    period = integer("period", period, least=2)
    degree = integer("degree", degree)
    name = f"cancel seasonality of period {period}"
    if degree:
        name += f" evolving with degree {degree}"

    def equations(offsets: Integers) -> tuple[Floats, Floats]:
        # A pattern sums to zero over a year, so season 0 follows from the others.
        in_season = np.equal.outer(np.arange(1, period), offsets % period)
        patterns = in_season - 1 / period
        highest = min(degree, len(offsets) - 1)  # n points hold only n independent polynomials
        polynomials, _, _ = _orthonormal_polynomials(offsets, highest, elsewhere=offsets[:0])
        rows = np.vstack([pattern * polynomials for pattern in patterns])
        return rows, np.zeros(len(rows))

    return _constraint(name, equations)


def skip(offsets: Iterable[int]) -> Constraints:
    """Give no weight to some observations, such as a missing value or an outlier.

    Parameters
    ----------
    offsets
        Their offsets: 0 for the date being estimated, -1 for the date before it.
        An offset outside the window has no effect.

    Returns
    -------
    Constraints
        One equation for each offset.

    Examples
    --------
    >>> from mafilters import design
    >>> wanted = design.preserve(0) + design.skip([0])
    >>> design.solve(design.fidelity(), subject_to=wanted, past=1, future=1)
    MovingAverage([0.5, 0, 0.5], past=1)
    """
    skipped = [integer("offset", offset, least=-MAX_LENGTH) for offset in offsets]
    if not skipped:
        return NOTHING

    def equations(window: Integers) -> tuple[Floats, Floats]:
        rows = np.equal.outer(skipped, window).astype(float)
        return rows, np.zeros(len(skipped))

    return _constraint(f"skip offsets {skipped}", equations)


def shape_equations(
    shape: Shape, offsets: Integers, like: MovingAverage | None
) -> tuple[Floats, Floats]:
    """Return the equations which say that a filter treats each series as ``like`` does."""

    def rows(at: Integers) -> Floats:
        returned = np.asarray(shape(at))
        values = finite_array("the shape", returned * 1.0)  # True and False count as 1 and 0
        if values.ndim not in (1, 2) or len(values) != len(at):
            raise InputError(
                f"the shape returned an array of {values.shape} for {len(at)} offsets",
                hint="return one row for each offset",
            )
        return values.reshape(len(at), -1).T

    target = _IDENTITY if like is None else like
    return rows(offsets), rows(target.offsets) @ target.weights


def _constraint(name: str, equations: Equations) -> Constraints:
    return Constraints((Condition(name, equations),))


def _name_of(shape: Shape) -> str:
    """Return what a message calls the function."""
    name = getattr(shape, "__name__", "a shape")
    return "a shape" if name == "<lambda>" else name


def _orthonormal_polynomials(
    offsets: Integers, degree: int, elsewhere: Integers
) -> tuple[Floats, Floats, Floats]:
    """Return polynomials up to ``degree`` that are orthonormal on the offsets, by Gram-Schmidt.

    They give the same constraints as 1, k, k^2, ..., which are nearly collinear. Each result has a
    row for each polynomial: its values at ``offsets``, those at ``elsewhere``, its coefficients.
    """
    middle = offsets.mean()
    points = np.concatenate([offsets, elsewhere]) - middle

    # A row holds a polynomial's values and then its coefficients, so one step changes both.
    table = np.zeros((degree + 1, len(points) + degree + 1))
    values = table[:, : len(points)]
    coefficients = table[:, len(points) :]
    count = len(offsets)
    on_window = values[:, :count]

    values[0] = 1 / np.sqrt(count)
    coefficients[0, 0] = 1 / np.sqrt(count)
    for row in range(1, degree + 1):
        # Multiply the last polynomial by (k - middle), which raises its degree by one.
        last = coefficients[row - 1]
        times_k = np.append(0, last[:-1])
        new = np.concatenate([points * values[row - 1], times_k - middle * last])
        for _ in range(2):  # the second pass removes the rounding errors of the first
            projections = on_window[:row] @ new[:count]
            new -= projections @ table[:row]
        table[row] = new / np.linalg.norm(new[:count])
    return on_window, values[:, count:], coefficients
