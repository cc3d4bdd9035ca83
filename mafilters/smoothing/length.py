"""Choose the length of the filter: by X-11's rule, or by scores where it has none."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, Integers, enough_observations, odd_length, suggests_options
from mafilters._messages import InputError, Option
from mafilters.design.kernels import Kernel
from mafilters.inputs.data import as_data
from mafilters.methods.local_polynomial import local_polynomial
from mafilters.smoothing.ic_ratio import USUAL_LENGTH, measured_ratio, pilot
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.settings import Settings

# X-11's rule: the short filter below the first I/C ratio, and the long one from the second on.
SMOOTH_RATIO, NOISY_RATIO = 1.0, 3.5
# The lengths of those filters, for monthly and for quarterly data.
SHORT_LENGTH = {12: 9, 4: 5}
LONG_LENGTH = {12: 23, 4: 7}
# A filter with more than this weight in the middle only copies the series.
_COPIES = 1 - 1e-9


def choose_lengths(segments: list[Segment], settings: Settings, series: int) -> Integers:
    """Return a length for each of so many series; zero for one that is in no segment."""
    lengths = np.zeros(series, dtype=np.intp)
    for segment in segments:
        whole = range(len(segment), len(segment) + 1)
        lengths[segment.columns] = settings.length or x11_lengths(segment, settings, whole)[0]
    return lengths


def x11_lengths(segment: Segment, settings: Settings, counts: range) -> Integers:
    """Return ``[count, series]``: X-11's choice when only the first ``count`` rows were known."""
    period = settings.period
    assert period is not None  # the check asks for a length if there is no period
    usual = USUAL_LENGTH[period]
    ratios = measured_ratio(segment, pilot(period, usual), counts)
    # The Census program puts a quarterly ratio on the monthly scale by tripling it.
    ratios *= 12 / period
    long_fits = np.arange(counts.start, counts.stop)[:, None] >= LONG_LENGTH[period]

    lengths = np.full(ratios.shape, usual)
    lengths[ratios < SMOOTH_RATIO] = SHORT_LENGTH[period]
    lengths[(ratios >= NOISY_RATIO) & long_fits] = LONG_LENGTH[period]
    return lengths


@suggests_options
def length_scores(
    y: Any, *, lengths: Iterable[int], degree: int = 3, kernel: Kernel = "henderson"
) -> pd.DataFrame:
    """Score lengths by cross-validation, Mallows' Cp and Rice's T. Smaller is better.

    Every length is scored on the same dates, those where the longest has a full window. All
    three scores assume uncorrelated noise; correlated noise makes them choose too short.

    Parameters
    ----------
    y
        One series without gaps.
    lengths
        The odd lengths to try. Cp takes its estimate of the noise variance from the shortest.
    degree
        The degree of the polynomial fitted in each window.
    kernel
        The weights of that fit, as for ``local_polynomial``.

    Returns
    -------
    DataFrame
        A row for each length, with the columns ``cv``, ``cp`` and ``rice``.

    Raises
    ------
    ValueError
        If the series has gaps or is shorter than the longest filter, or if the shortest filter
        only copies it.

    Notes
    -----
    Let ``s`` be the mean squared residual over the ``n`` dates, ``w`` the filter's central
    weight, and ``v`` the noise variance. Then ``cv = s / (1 - w)**2``,
    ``cp = n * (s / v - 1 + 2 * w)`` and ``rice = s / (1 - 2 * w)``.

    Examples
    --------
    >>> import numpy as np
    >>> import mafilters as maf
    >>> noise = np.random.default_rng(0).normal(0, 0.3, 1000)
    >>> y = np.sin(np.arange(1000) / 20) + noise
    >>> scores = maf.length_scores(y, lengths=[11, 101, 301])
    >>> scores.idxmin().to_dict()
    {'cv': 101, 'cp': 101, 'rice': 101}
    """
    data = as_data(y)
    values = data.only_series("scoring lengths")
    tried = _sorted_lengths(lengths)
    longest = tried[-1]
    enough_observations(longest, len(values), length=longest, name=data.name(0))
    filters = [local_polynomial(length, degree=degree, kernel=kernel) for length in tried]
    centre = np.array([float(average.at(0)) for average in filters])
    if centre[0] > _COPIES:
        raise InputError(
            f"length {tried[0]} does not smooth at degree {degree}", hint="start higher"
        )

    scored = slice(longest // 2, len(values) - longest // 2)
    residuals: list[Floats] = [(values - average.apply(values))[scored] for average in filters]
    mean_square = np.mean(np.square(residuals), axis=1)
    # The residuals of the shortest filter keep this share of the noise variance.
    share = 1 - 2 * centre[0] + filters[0].variance_ratio
    variance = mean_square[0] / share
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = {
            "cv": mean_square / (1 - centre) ** 2,
            "cp": len(residuals[0]) * (mean_square / variance - 1 + 2 * centre),
            "rice": np.where(2 * centre < 1, mean_square / (1 - 2 * centre), np.inf),
        }
    return pd.DataFrame(scores, index=pd.Index(tried, name="length"))


def _sorted_lengths(lengths: Iterable[int]) -> list[int]:
    if not isinstance(lengths, Iterable):
        hint = "give several, such as range(5, 53, 2)"
        raise InputError(Option("lengths", lengths), " is one value", hint=hint)
    tried = sorted({odd_length(length) for length in lengths})
    if not tried:
        raise InputError(Option("lengths"), " is empty", hint="give some, such as range(5, 53, 2)")
    return tried
