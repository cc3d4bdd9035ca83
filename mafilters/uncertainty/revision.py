"""The revision band: how far the method's past estimates went on to move."""

import math

import numpy as np

from mafilters._checks import Floats
from mafilters.engine.segment import Segment
from mafilters.engine.smoother import Smoother

# Old revisions say little about a series whose level and noise have changed since.
MEMORY = 120
# Keeps a product that should be whole, such as 0.95 * 20, from being rounded up.
_ROUNDING = 1e-9


def revision_margin(segment: Segment, smoother: Smoother, level: float) -> Floats:
    """Return the size that the share ``level`` of recent revisions stayed within.

    The rank is the conformal one: for exchangeable revisions, coverage is at least ``level``.
    """
    half = smoother.half
    symmetric = smoother.filters.symmetric
    estimates = smoother.successive(segment, first=len(segment) - half - MEMORY + 1)
    dates = segment.full_windows(symmetric)
    calm = dates.start + np.flatnonzero(~segment.disturbed(symmetric, dates))

    margin = np.full(segment.values.shape, np.nan)
    for future in range(half):
        sizes = np.abs(estimates[half, calm] - estimates[future, calm])
        known = ~np.isnan(sizes).any(axis=1)
        recent = sizes[known][-MEMORY:]
        rank = math.ceil(level * (len(recent) + 1) - _ROUNDING)
        if rank <= len(recent):
            margin[-1 - future] = np.sort(recent, axis=0)[rank - 1]
    return margin
