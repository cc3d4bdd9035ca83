"""Minimise a quadratic criterion under linear constraints, accurately or not at all.

The chapters use Lagrange multipliers. That formula loses digits on long filters, so this module
finds the same weights by the null-space method for least squares under equality constraints.
"""

from dataclasses import dataclass

import numpy as np

from mafilters._checks import MAX_LENGTH, Flags, Floats, Integers, integer
from mafilters._messages import InputError, Message
from mafilters.design.constraints import NOTHING, Condition, Constraints, DesignError
from mafilters.design.criteria import Criterion
from mafilters.filters import MovingAverage

# How far the weights may miss a constraint that is scaled to unit length.
TOLERANCE = 1e-9
# Past this condition number, fewer than eight digits of the weights could be trusted.
MAX_CONDITION = 1e8
# A singular value below this belongs to a constraint that only repeats the others.
_REDUNDANT = 1e-12


def solve(
    criterion: Criterion, *, subject_to: Constraints = NOTHING, past: int, future: int
) -> MovingAverage:
    """Return the filter that minimises a criterion and meets the constraints.

    Parameters
    ----------
    criterion
        What to minimise.
    subject_to
        What must hold. Redundant constraints do no harm.
    past
        How many earlier observations the filter may use.
    future
        How many later observations it may use: 0 for the newest estimate.

    Returns
    -------
    MovingAverage
        The best filter, with ``past + future + 1`` weights.

    Raises
    ------
    DesignError
        A ``ValueError``: the constraints contradict each other, the criterion does not single
        out one filter, or the constraints (each scaled to unit length) cannot be met to 1e-9.

    Notes
    -----
    The problem is to minimise ``w' J w - 2 g' w`` subject to ``C w = a``. Where ``g`` is zero and
    ``J`` has an inverse, the solution is ``J^-1 C' (C J^-1 C')^-1 a`` (chapters 3 and 10).

    Examples
    --------
    The least noisy way to estimate a straight line at the last of three points:

    >>> from mafilters import design
    >>> design.solve(design.fidelity(), subject_to=design.preserve(1), past=2, future=0)
    MovingAverage([-0.16667, 0.33333, 0.83333], past=2)
    """
    past = integer("past", past)
    future = integer("future", future)
    integer("past + future + 1", past + future + 1, most=MAX_LENGTH)
    if not isinstance(criterion, Criterion) or not isinstance(subject_to, Constraints):
        raise InputError(
            f"solve takes a Criterion and Constraints, not {criterion!r:.40} and "
            f"{subject_to!r:.40}",
            hint="join the parts of each with +",
        )
    offsets = np.arange(-past, future + 1)

    objective, free = _gather(criterion, offsets)
    stated = [_equations(condition, offsets, free) for condition in subject_to.conditions]
    matrix, values = _independent(stated, int(free.sum()))
    if (objective.scale > 0).all():
        found = _minimise_in_span(objective, matrix, values)
    else:
        found = _minimise_in_full(objective, matrix, values)
    _verify(found, stated)

    weights = np.zeros(len(offsets))
    weights[free] = found
    return MovingAverage(weights, past=past)


@dataclass(frozen=True)
class _Objective:
    """A whole criterion, as ``|scale * (w - centre)|^2 + |rows @ w - target|^2``."""

    scale: Floats
    centre: Floats
    rows: Floats
    target: Floats


@dataclass(frozen=True)
class _Equations:
    """One condition, as ``rows @ w = values``."""

    name: str
    rows: Floats
    values: Floats


def _gather(criterion: Criterion, offsets: Integers) -> tuple[_Objective, Flags]:
    """Add up the terms. Also flag the free weights: those that no kernel's zero holds at zero."""
    diagonal = np.zeros(len(offsets))
    linear = np.zeros(len(offsets))
    rows = [np.empty((0, len(offsets)))]
    targets = [np.empty(0)]
    largest = max((term.weight for term in criterion.terms), default=1.0)
    for term in criterion.terms:
        squares = term.squares(offsets)
        weight = term.weight / largest  # only the ratios matter, and these cannot overflow
        if squares.rows.ndim == 1:
            finite = np.nan_to_num(squares.rows, posinf=0.0)
            diagonal += weight * squares.rows**2
            linear += weight * finite * squares.target
        else:
            target = np.broadcast_to(squares.target, len(squares.rows))
            rows.append(np.sqrt(weight) * squares.rows)
            targets.append(np.sqrt(weight) * target)

    # Complete the square: d w^2 - 2 g w is d (w - g / d)^2, apart from a constant.
    scale = np.sqrt(diagonal)
    centre = linear / np.where(diagonal > 0, diagonal, 1)
    free = np.isfinite(scale)  # fidelity divides by the kernel, so its zeros give infinities
    free_rows = np.vstack(rows)[:, free]
    return _Objective(scale[free], centre[free], free_rows, np.concatenate(targets)), free


def _equations(condition: Condition, offsets: Integers, free: Flags) -> _Equations:
    """Scale each row to unit length, so that one tolerance suits all, and keep the free weights."""
    rows, values = condition.equations(offsets)
    norms = np.linalg.norm(rows, axis=1)
    norms[norms == 0] = 1
    return _Equations(condition.name, rows[:, free] / norms[:, None], values / norms)


def _independent(parts: list[_Equations], size: int) -> tuple[Floats, Floats]:
    """Return the same conditions on ``size`` weights, as independent ``matrix @ w = values``."""
    reduced = _reduce(parts, size)
    if reduced is None:
        raise DesignError(_contradiction(parts, size))
    matrix, values, condition_number = reduced
    if condition_number > MAX_CONDITION:
        raise DesignError(
            f"the constraints to {_names(parts)} are so nearly "
            "dependent that the weights would be inaccurate",
            hint="lower the degree or drop one",
        )
    return matrix, values


def _reduce(parts: list[_Equations], size: int) -> tuple[Floats, Floats, float] | None:
    """Return orthonormal equivalents and their condition number; None if they contradict."""
    rows = np.vstack([np.empty((0, size)), *(part.rows for part in parts)])
    values = np.concatenate([np.empty(0), *(part.values for part in parts)])
    left, singular, right = np.linalg.svd(rows, full_matrices=False)
    kept = singular > _REDUNDANT

    projected = left[:, kept].T @ values
    reachable = left[:, kept] @ projected  # the nearest values that some weights can give
    if np.abs(reachable - values).max(initial=0) > TOLERANCE:
        return None
    condition_number = 1 / singular[kept].min(initial=1)
    return right[kept], projected / singular[kept], condition_number


def _contradiction(parts: list[_Equations], size: int) -> Message:
    """Return a message that names only the conditions which the contradiction needs."""
    needed = parts
    for part in parts:
        others = [other for other in needed if other is not part]
        if _reduce(others, size) is None:
            needed = others
    count = sum(len(part.rows) for part in needed)
    reason = f"{count} constraints, more than the weights" if count > size else "they contradict"
    return Message(
        f"no filter with {size} free weights can {_names(needed)} ({reason})",
        hint="drop or weaken a constraint, or use a longer filter",
    )


def _names(parts: list[_Equations]) -> str:
    return " and ".join(part.name for part in parts)


def _minimise_in_full(objective: _Objective, matrix: Floats, values: Floats) -> Floats:
    """Write the diagonal as more rows, and solve for every weight."""
    rows = np.vstack([objective.rows, np.diag(objective.scale)])
    target = np.concatenate([objective.target, objective.scale * objective.centre])
    return _least_squares(rows, target, matrix, values)


def _minimise_in_span(objective: _Objective, matrix: Floats, values: Floats) -> Floats:
    """Solve a smaller problem, which needs a diagonal with no zero.

    The diagonal then penalises every move away from the centre. A move that is orthogonal to the
    constraints and the other rows gains nothing, so the best lies in their span, often a small one.
    """
    scale, centre = objective.scale, objective.centre
    spanning = np.vstack([matrix, objective.rows]) / scale
    orthonormal, _ = np.linalg.qr(spanning.T)
    basis = orthonormal / scale[:, None]

    # With w = centre + basis @ move, the diagonal part of the criterion is |move|^2.
    size = basis.shape[1]
    rows = np.vstack([objective.rows @ basis, np.eye(size)])
    target = np.concatenate([objective.target - objective.rows @ centre, np.zeros(size)])
    move = _least_squares(rows, target, matrix @ basis, values - matrix @ centre)
    return np.asarray(centre + basis @ move)


def _least_squares(rows: Floats, target: Floats, matrix: Floats, values: Floats) -> Floats:
    """Minimise ``|rows @ x - target|^2`` subject to ``matrix @ x = values``."""
    left, singular, right = np.linalg.svd(matrix)
    count = len(singular)
    if count and singular[0] > MAX_CONDITION * singular[-1]:
        raise DesignError(
            "the criterion's weights are so uneven that the result would be inaccurate",
            hint="use a flatter kernel or a lower degree",
        )
    # One solution of the constraints, and a basis of the moves that keep it a solution.
    feasible = right[:count].T @ (left.T @ values / singular)
    null_space = right[count:].T
    if null_space.size == 0:
        return np.asarray(feasible)

    residuals = target - rows @ feasible
    step, _, _, singular = np.linalg.lstsq(rows @ null_space, residuals, rcond=0)
    # The largest row sets the size of the rounding errors, even if the constraints remove it.
    largest_row = np.linalg.norm(rows, axis=1).max(initial=0)
    too_few_rows = len(singular) < null_space.shape[1]
    if too_few_rows or not singular[-1] * MAX_CONDITION > max(singular[0], largest_row):
        raise DesignError(
            "the criterion is singular or nearly so: many filters do equally well",
            hint="give more weight to fidelity or smoothness, or add constraints",
        )
    return np.asarray(feasible + null_space @ step)


def _verify(found: Floats, stated: list[_Equations]) -> None:
    for part in stated:
        missed = np.abs(part.rows @ found - part.values).max(initial=0)
        if not missed <= TOLERANCE:  # written with "not", so that NaN fails too
            raise DesignError(
                f"the constraint to {part.name} is missed by {missed:.0e}, past the tolerance "
                f"of {TOLERANCE:.0e}",
                hint="lower the degree or shorten the filter",
            )
