"""Choose a length from the data, where X-11 has no rule."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import enough_observations, odd_length
from mafilters.design.kernels import Kernel
from mafilters.inputs.data import as_data
from mafilters.methods.local_polynomial import local_polynomial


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
    degree, kernel
        As for ``local_polynomial``.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(0, 0.3, 1000)
    >>> scores = length_scores(np.sin(np.arange(1000) / 20) + noise, lengths=[11, 101, 301])
    >>> scores.idxmin().to_dict()
    {'cv': 101, 'cp': 101, 'rice': 101}
    """
    data = as_data(y)
    values = data.only_series("scoring lengths")
    if not isinstance(lengths, Iterable):
        raise ValueError(f"lengths={lengths!r} is one value; give several, such as range(5, 53, 2)")
    tried = sorted({odd_length(length) for length in lengths})
    if not tried:
        raise ValueError("lengths is empty; give some, such as range(5, 53, 2)")
    enough_observations(tried[-1], len(values), length=tried[-1], name=data.name(0))
    scored = slice(tried[-1] // 2, len(values) - tried[-1] // 2)
    filters = [local_polynomial(length, degree=degree, kernel=kernel) for length in tried]
    centre = np.array([float(w.at(0)) for w in filters])
    if centre[0] > 1 - 1e-9:
        raise ValueError(f"length {tried[0]} does not smooth at degree {degree}; start higher")
    residual = np.array([np.mean((values - w.apply(values))[scored] ** 2) for w in filters])
    variance = residual[0] / (1 - 2 * centre[0] + filters[0].variance_ratio)
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = {
            "cv": residual / (1 - centre) ** 2,
            "cp": len(values[scored]) * (residual / variance - 1 + 2 * centre),
            "rice": np.where(centre < 0.5, residual / (1 - 2 * centre), np.inf),
        }
    return pd.DataFrame(scores, index=pd.Index(tried, name="length"))
