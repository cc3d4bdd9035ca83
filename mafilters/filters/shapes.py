"""Filters that serve as parts of others."""

import numpy as np

from mafilters._checks import Floats
from mafilters.filters.moving_average import MovingAverage


def window(*, past: int, future: int) -> MovingAverage:
    """Return a filter that serves only to mark out rows."""
    return MovingAverage(np.zeros(past + 1 + future), past=past)


def on_changes(coefficients: Floats, future: int) -> MovingAverage:
    """Turn coefficients on changes into weights on levels, the last ``future`` periods ahead."""
    # A level ends one change and starts the next.
    weights = -np.diff(np.pad(coefficients, 1))
    too_few = max(future + 1 - len(weights), 0)  # to reach back to the date estimated
    weights = np.pad(weights, (too_few, 0))
    return MovingAverage(weights, past=len(weights) - 1 - future)
