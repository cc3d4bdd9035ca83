"""Apply weights quickly to many series at once: a row for each date, a column for each series.

There is no statistics here. ``slide`` is ``np.correlate`` on each column, arranged for speed.
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mafilters._checks import Floats, enough_observations
from mafilters.inputs.data import Data

# Up to this many series, one at a time is the faster way. It also gives each series exactly the
# digits that it gets alone.
FEW_SERIES = 16
# The rows of the banded matrix. With more, most of its products would be with zeros.
_BAND_DATES = 16
# OpenBLAS starts threads for a matrix product of more multiplications than this. For products
# so small they gain little, and on a busy machine waiting for them triples the time.
_ONE_THREAD = 2**18
# More series than this in one product would not stay in the processor's cache.
_MOST_SERIES = 128


def slide(weights: Floats, values: Floats, out: Floats | None = None) -> Floats:
    """Return the weighted sum of every full window of rows."""
    count = max(len(values) - len(weights) + 1, 0)
    width = values.shape[1]
    if out is None:
        out = np.empty_like(values, shape=(count, width))
    if count == 0:
        return out
    if width <= FEW_SERIES:
        for column in range(width):
            out[:, column] = np.correlate(values[:, column], weights)
    elif count == 1:
        np.einsum("i,ij->j", weights, values, out=out[0])
    else:
        _slide_by_bands(weights, values, out)
    return out


def _slide_by_bands(weights: Floats, values: Floats, out: Floats) -> None:
    """Filter several dates at once, by a matrix whose rows are shifted copies of the weights."""
    dates = min(_BAND_DATES, len(out))
    span = dates + len(weights) - 1
    band = np.zeros((dates, span), order="F")  # BLAS is twice as fast with this order
    for row in range(dates):
        band[row, row : row + len(weights)] = weights

    # These are views, indexed by [band, row, series].
    windows = sliding_window_view(values, span, axis=0)[::dates].swapaxes(1, 2)
    covered = len(windows) * dates
    results = out[:covered].reshape(len(windows), dates, -1)
    multiply(band, windows, results)
    if covered < len(out):  # one more band, which ends on the last date
        multiply(band, values[-span:], out[-dates:])


def multiply(matrix: Floats, values: Floats, out: Floats) -> None:
    """Write ``matrix @ values`` to ``out``, by products small enough to stay on one thread."""
    step = min(_ONE_THREAD // matrix.size, _MOST_SERIES)
    step = max(step, FEW_SERIES)  # only end filters hundreds of terms long need this
    for first in range(0, values.shape[-1], step):
        series = slice(first, first + step)
        np.matmul(matrix, values[..., series], out=out[..., series])


def each_span(data: Data, run: Callable[[Floats], Floats], *, length: int, needed: int) -> Floats:
    """Run a filter on each series between its first and last observations.

    A series must have ``needed`` observations. The filter's ``length`` is only for the error.
    """
    if data.complete:
        enough_observations(needed, len(data.values), length=length, name=data.name(0))
        return run(data.values)
    result = np.full(data.values.shape, np.nan)
    hint = "use smooth, which designs filters around gaps"
    for rows, columns in data.spans():
        data.refuse_gaps(rows, columns[0], purpose="a fixed filter", hint=hint)
        values = data.values[rows, columns]
        enough_observations(needed, len(values), length=length, name=data.name(columns[0]))
        result[rows, columns] = run(values)
    return result
