"""Choose a length from the data, where X-11 has no rule."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, enough_observations, odd_length, suggests_options
from mafilters.design.kernels import Kernel
from mafilters.inputs.data import as_data
from mafilters.methods.local_polynomial import local_polynomial

# A filter with more than this weight in the middle only copies the series.
_COPIES = 1 - 1e-9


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

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(0, 0.3, 1000)
    >>> scores = length_scores(np.sin(np.arange(1000) / 20) + noise, lengths=[11, 101, 301])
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
        raise ValueError(f"length {tried[0]} does not smooth at degree {degree}; start higher")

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
        raise ValueError(f"lengths={lengths!r} is one value; give several, such as range(5, 53, 2)")
    tried = sorted({odd_length(length) for length in lengths})
    if not tried:
        raise ValueError("lengths is empty; give some, such as range(5, 53, 2)")
    return tried
