"""Filters from a polynomial fitted to the window by weighted least squares."""

from mafilters import design
from mafilters._checks import integer, odd_length, suggests_options
from mafilters.design.constraints import NOTHING
from mafilters.design.designed_set import symmetrised
from mafilters.design.kernels import Kernel
from mafilters.filters import MovingAverage


@suggests_options
def local_polynomial(
    length: int,
    *,
    degree: int = 3,
    kernel: Kernel = "henderson",
    derivative: int = 0,
    future: int | None = None,
) -> MovingAverage:
    """Return the filter that fits a polynomial to the window and reads it at offset zero.

    Parameters
    ----------
    length
        An odd number of terms.
    degree
        The degree of the polynomial, below the number of observations used.
    kernel
        The regression weights: a name or your own, as for ``design.kernel``.
    derivative
        0 for the fitted level, 1 for its slope per period, 2 for its second derivative.
    future
        Cut the window after this many future observations. By default it is whole.

    Returns
    -------
    MovingAverage
        The weights that give the fitted level, or its derivative.

    Notes
    -----
    With the powers of the offsets in the columns of ``X``, and the kernel on the diagonal of ``K``,
    the weights for the level are the first column of ``K X (X' K X)^-1`` (chapter 4). The source
    is Proietti and Luati (2008), as cited by Quartier-la-Tente (2024).

    Examples
    --------
    >>> import mafilters as maf
    >>> 35 * maf.local_polynomial(5, degree=2, kernel="uniform")  # Macaulay's filter
    MovingAverage([-3, 12, 17, 12, -3], past=2)
    >>> maf.local_polynomial(3, degree=1, derivative=1)
    MovingAverage([-0.5, 0, 0.5], past=1)
    """
    half = odd_length(length) // 2
    future = half if future is None else integer("future", future, most=half)
    weights = design.kernel(kernel, length=length)
    fitted = local_fit(weights, NOTHING, degree=degree, derivative=derivative, future=future)
    is_symmetric = future == half and derivative % 2 == 0  # a slope's two sides differ in sign
    return symmetrised(fitted) if is_symmetric else fitted


def local_fit(
    kernel: MovingAverage,
    extra: design.Constraints,
    *,
    degree: int,
    derivative: int = 0,
    future: int | None = None,
) -> MovingAverage:
    """Return the weights of a weighted least squares fit.

    By Gauss and Markov, they minimise ``sum(w**2 / kernel)`` among those that preserve polynomials.
    """
    return design.solve(
        design.fidelity(kernel=kernel),
        subject_to=design.preserve(degree, derivative=derivative) + extra,
        past=kernel.past,
        future=kernel.future if future is None else future,
    )
