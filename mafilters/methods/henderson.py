"""Henderson's smoothest filter."""

from mafilters import design
from mafilters._checks import odd_length
from mafilters.design.constraints import NOTHING
from mafilters.design.designed_set import symmetrised
from mafilters.filters import MovingAverage
from mafilters.methods.local_polynomial import local_fit


def henderson(length: int) -> MovingAverage:
    """Return the smoothest centred filter that preserves cubics.

    Parameters
    ----------
    length
        An odd number of terms, up to 1,001. X-11 uses 9, 13 or 23 for monthly series
        and 5 or 7 for quarterly ones. Lengths 1 and 3 do not smooth at all.

    Returns
    -------
    MovingAverage
        The symmetric filter. It has no end filters; ``musgrave`` adds them.

    See Also
    --------
    local_polynomial : The same weights, as a weighted fit of a cubic.

    Notes
    -----
    It minimises the sum of the squared third differences of the weights, among the filters that
    preserve cubics (chapter 3). The source is Henderson (1916), as cited by Guggemos, Ladiray and
    Grun-Rehomme (undated).

    Examples
    --------
    >>> import mafilters as maf
    >>> maf.henderson(5)
    MovingAverage([-0.07343, 0.29371, 0.55944, 0.29371, -0.07343], past=2)
    >>> maf.henderson(5).apply([1, 8, 27, 64, 125]).round(6)  # a cubic comes out unchanged
    array([nan, nan, 27., nan, nan])
    """
    return symmetrised(henderson_centre(odd_length(length), NOTHING))


def henderson_centre(length: int, extra: design.Constraints) -> MovingAverage:
    """Solve Henderson's problem in its best conditioned form: a weighted fit of a cubic."""
    kernel = design.kernel("henderson", length=length)
    degree = min(3, length - 1)  # one or three points cannot determine a cubic
    return local_fit(kernel, extra, degree=degree)
