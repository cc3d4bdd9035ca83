"""Quartier-la-Tente's simulated series."""

import numpy as np
import pandas as pd

from mafilters._checks import integer, non_negative, suggests_options
from mafilters._messages import InputError, Option

_MOST_DRAWS = 1_000_000


@suggests_options
def simulate(
    draws: int = 1,
    *,
    amplitude: float = 2.0,
    noise: float = 0.3,
    walk: float = 0.08,
    years: int = 61,
    period: int = 12,
    seed: int = 0,
    cycle_years: float = 6,
) -> pd.DataFrame:
    """Return series that are a cycle, plus a random walk, plus white noise.

    Parameters
    ----------
    draws
        The number of series, one to a column. A draw does not depend on how many follow it.
    amplitude
        The factor on the cycle's cosine and sine.
    noise
        The standard deviation of the irregular.
    walk
        That of the walk's steps. With both at zero, the result is the cycle alone.
    years
        The length of each series, from 1960 on.
    period
        12 for monthly dates, or 4 for quarterly.
    seed
        The seed of the random numbers.
    cycle_years
        The length of one cycle. The paper has 6 for monthly series, and 4.5 for quarterly ones.

    Returns
    -------
    DataFrame
        A row for each date, and a column for each draw.

    Notes
    -----
    The design is that of the simulations of Quartier-la-Tente (2024).

    Examples
    --------
    >>> import mafilters as maf
    >>> maf.simulate(3).shape
    (732, 3)
    """
    if period not in (12, 4):
        raise InputError(
            Option("period", period), " is neither monthly nor quarterly", hint="use 12 or 4"
        )
    count = integer("years", years, least=1) * period
    draws = integer("draws", draws, least=1, most=_MOST_DRAWS)
    amplitude = non_negative("amplitude", amplitude)
    walk = non_negative("walk", walk)
    noise = non_negative("noise", noise)
    cycle_years = non_negative("cycle_years", cycle_years)
    if cycle_years * period < 2:
        raise InputError(
            Option("cycle_years", cycle_years),
            " is shorter than two dates",
            hint=f"use {2 / period:.2g} or more",
        )

    # Each draw takes all its random numbers before the next, so it does not depend on the rest.
    normal = np.random.default_rng(seed).standard_normal((draws, 2, count))
    steps = normal[:, 0].T
    irregular = normal[:, 1].T

    time = np.arange(1, count + 1)[:, None]
    angle = 2 * np.pi * time / (cycle_years * period)
    cycle = amplitude * (np.cos(angle) + np.sin(angle))
    values = cycle + walk * steps.cumsum(axis=0) + noise * irregular
    dates = pd.period_range("1960-01", periods=count, freq="M" if period == 12 else "Q")
    return pd.DataFrame(values, index=dates)
