"""Slide weights down the columns of a table of finite numbers."""

from collections.abc import Callable

import numpy as np

from mafilters._checks import Floats, enough_observations
from mafilters.inputs.data import Data

# Blocks of this many dates keep the banded matrix in cache while wasting few products on zeros.
_BLOCK = 16


def slide(weights: Floats, values: Floats, out: Floats | None = None) -> Floats:
    """Return the weighted sum of every full window of rows."""
    count, width = max(len(values) - len(weights) + 1, 0), values.shape[1]
    if out is None:
        out = np.empty_like(values, shape=(count, width))
    if count == 0:
        return out
    if width < 8:
        for column in range(width):
            out[:, column] = np.correlate(values[:, column], weights)
        return out
    # A banded matrix product is fast in either memory order, with no transposed copy.
    block = min(_BLOCK, count)
    band = np.zeros((block, block + len(weights) - 1))
    for row in range(block):
        band[row, row : row + len(weights)] = weights
    for start in range(0, count, block):
        rows = min(block, count - start)
        span = rows + len(weights) - 1
        np.matmul(band[:rows, :span], values[start : start + span], out=out[start : start + rows])
    return out


def each_span(data: Data, run: Callable[[Floats], Floats], *, length: int, needed: int) -> Floats:
    """Run a filter on each series between its first and last observations."""
    if data.complete:
        enough_observations(needed, len(data.values), length=length, name=data.name(0))
        return run(data.values)
    result = np.full(data.values.shape, np.nan)
    for group in data.groups():
        data.refuse_gaps(group, mend="use smooth, which designs filters around gaps")
        name = data.name(group.columns[0])
        enough_observations(needed, group.stop - group.start, length=length, name=name)
        cells = slice(group.start, group.stop), group.columns
        result[cells] = run(data.values[cells])
    return result
