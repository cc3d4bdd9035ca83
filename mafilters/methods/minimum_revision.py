"""Proietti and Luati's general problem, in their notation."""

import numpy as np
from numpy.typing import ArrayLike

from mafilters import design
from mafilters._checks import (
    Floats,
    Integers,
    finite_array,
    integer,
    non_negative,
    suggests_options,
)
from mafilters._messages import InputError, Option
from mafilters.design.spectrum import PASSBAND, Band
from mafilters.filters import MovingAverage


@suggests_options
def minimum_revision(
    reference: MovingAverage,
    *,
    future: int,
    U: ArrayLike,
    Z: ArrayLike | None = None,
    delta: ArrayLike | None = None,
    D: ArrayLike | None = None,
    timeliness: float = 0.0,
    passband: Band = PASSBAND,
) -> MovingAverage:
    """Return the end filter with the least mean square revision under ``y = U g + Z delta + e``.

    The matrices have a row for each weight of the reference, oldest first.

    Parameters
    ----------
    reference
        The filter that gives the final estimate. It need not be symmetric.
    future
        How many future observations are known.
    U
        The columns on which the end filter must agree with the reference.
    Z
        The columns on which it may be biased, in exchange for less variance.
    delta
        The assumed coefficient of each column of ``Z``. Give both or neither.
    D
        The variances of the noise, or its covariance matrix. By default the identity.
    timeliness
        The priority of the timeliness criterion, which is added to the mean square revision.
    passband
        That criterion's top frequency in radians, or ``(low, high)``. The default, ``pi / 6``,
        covers cycles of 12 periods or more.

    Returns
    -------
    MovingAverage
        The end filter, with as many earlier observations as the reference.

    Notes
    -----
    Let ``d`` be the end filter's weights minus the reference's. The filter minimises
    ``d' D d + (d' Z delta)**2`` subject to ``U' d = 0`` (chapter 8). The source is Proietti and
    Luati (2008), as cited by Quartier-la-Tente (2024).

    Examples
    --------
    The newest estimate loses a weight of 0.25. If the trend is flat, the two known dates share
    it. If the trend is a line of slope 1, the newest date takes it all.

    >>> import mafilters as maf
    >>> w = maf.MovingAverage([0.25, 0.5, 0.25])
    >>> maf.minimum_revision(w, future=0, U=[1, 1, 1])
    MovingAverage([0.375, 0.625], past=1)
    >>> maf.minimum_revision(w, future=0, U=[1, 1, 1], Z=[-1, 0, 1], delta=1)
    MovingAverage([0.25, 0.75], past=1)
    """
    future = integer("future", future, most=reference.future)
    if (Z is None) != (delta is None):
        raise InputError(
            Option("Z"), " and ", Option("delta"), " go together", hint="give both or neither"
        )
    if D is not None:
        _columns("D", D, reference)  # only to check its shape

    criterion = design.revision(reference, noise=D)
    criterion += non_negative("timeliness", timeliness) * design.timeliness(passband)
    if Z is not None:
        criterion += _squared_bias(reference, Z, delta)

    exact = _columns("U", U, reference)

    def the_columns_of_U(offsets: Integers) -> Floats:  # an error shows this name
        return exact[offsets + reference.past]

    constraints = design.reproduce(the_columns_of_U, like=reference)
    return design.solve(criterion, subject_to=constraints, past=reference.past, future=future)


def _squared_bias(
    reference: MovingAverage, Z: ArrayLike, delta: ArrayLike | None
) -> design.Criterion:
    regressors = _columns("Z", Z, reference)
    coefficients = finite_array("delta", delta).ravel()
    if len(coefficients) != regressors.shape[1]:
        raise InputError(
            Option("delta"),
            f" has {len(coefficients)} values; ",
            Option("Z"),
            f" has {regressors.shape[1]} columns",
        )

    def trend(offsets: Integers) -> Floats:
        return regressors[offsets + reference.past] @ coefficients

    return design.bias(trend, like=reference)


def _columns(name: str, matrix: ArrayLike, reference: MovingAverage) -> Floats:
    """Return a matrix with a row for each weight. A flat list is one column."""
    array = finite_array(name, matrix)
    if array.ndim not in (1, 2) or len(array) != len(reference):
        raise InputError(
            Option(name),
            f" has shape {array.shape}",
            hint=f"give a row for each of the {len(reference)} weights",
        )
    return array if array.ndim == 2 else np.expand_dims(array, 1)
