"""Cholette's end filters: extend the series by a straight line, fitted in Henderson's manner."""

from functools import partial

import numpy as np

from mafilters import design
from mafilters._checks import Floats, flag, odd_length, suggests_options
from mafilters.design.designed_set import DesignedSet, designer, end_past
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.henderson import henderson_centre
from mafilters.methods.local_polynomial import local_fit


@suggests_options
@designer
def cholette(length: int, *, parabola: bool = False) -> FilterSet:
    """Return Henderson's filter with Cholette's end filters, which preserve straight lines.

    Parameters
    ----------
    length
        An odd number of terms.
    parabola
        Return the variant that he rejected: the last estimates all lie on the parabola fitted
        to the last ``length`` observations.

    Returns
    -------
    FilterSet
        The symmetric filter and its end filters. Item ``[q]`` knows ``q`` later observations.

    Notes
    -----
    Cholette (1985) fits a straight line to the known part of the window, by generalised least
    squares with the covariance matrix of third differences of white noise. The line supplies the
    unknown observations, and Henderson's filter is applied to the whole window (chapter 7).

    Examples
    --------
    >>> import mafilters as maf
    >>> newest = maf.cholette(5)[0]
    >>> newest
    MovingAverage([-0.1958, 0.39161, 0.8042], past=2)
    >>> newest.apply([10, 11, 12]).round(6)  # exact on a straight line
    array([nan, nan, 12.])
    """
    end = _on_the_parabola if flag("parabola", parabola) else _by_extrapolation
    return DesignedSet(partial(henderson_centre, odd_length(length)), end)


def _kernel(count: int) -> Floats:
    """Return the weights that make weighted least squares give Cholette's generalised fit."""
    place = np.arange(1.0, count + 1)
    return np.asarray(np.prod([(place + j) * (count + 1 - place + j) for j in range(3)], axis=0))


def _by_extrapolation(
    reference: MovingAverage, future: int, extra: design.Constraints
) -> MovingAverage:
    """Extending by the fitted line gives the least revision, if the variances are 1 / kernel."""
    known = reference.past + 1 + future
    variances = np.pad(1 / _kernel(known), (0, len(reference) - known))
    return design.solve(
        design.revision(reference, noise=variances),
        subject_to=design.preserve(1, like=reference) + extra,
        past=reference.past,
        future=future,
    )


def _on_the_parabola(
    reference: MovingAverage, future: int, extra: design.Constraints
) -> MovingAverage:
    kernel = MovingAverage(_kernel(len(reference)), past=end_past(reference, future, nearest=True))
    return local_fit(kernel, extra, degree=2)
