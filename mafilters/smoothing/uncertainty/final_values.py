"""From forecasts of a series to the final values of its provisional estimates.

Whatever the method, a final estimate is the symmetric filter's: a weighted sum of observations,
of which the last few have yet to come. So its centre is that sum over their forecasts, and its
error is a weighted sum of the forecasts' errors.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mafilters._checks import Floats, Integers
from mafilters.filters.moving_average import window
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty.forecast import LONG_RUN, ChangeModel

# Weights below this are rounding errors.
_NEGLIGIBLE = 1e-9
# Vintages are taken a few at a time, so that no table has many more cells than this.
_CELLS_AT_ONCE = 200_000
# With robust=True, an irregular of this many times the median one may be judged otherwise later.
# This share of it, or of what was removed from it, is the scale of that correction.
_SUSPECT, _SHARE_IN_DOUBT = 3.0, 0.6
# In this many newest rows, an extreme may prove to be a step. In older ones it will stay an
# extreme, so no more than this many scales are in doubt.
_UNCONFIRMED, _MOST_IN_DOUBT = 2, 1.0


@dataclass(frozen=True)
class FinalValues:
    """Arrays by ``[vintage, series, age]``. The newest date has age 0."""

    centres: Floats
    # A fourth axis has the part of each independent error in the final value.
    errors: Floats
    weights: Floats  # ``[vintage, age, row]``, as ``final_weights`` gives them
    # ``[vintage, series]``: the forecast of the next observation, and the scale of one error.
    expected: Floats
    scale: Floats


def final_values(
    part: Segment, smoother: Smoother, observed: Floats, vintages: Integers
) -> Iterator[FinalValues]:
    """Yield the final values as seen from these consecutive rows, a few rows at a time."""
    half = smoother.half
    model = ChangeModel(part, observed, smoother.period if smoother.seasonal else None, vintages)
    # After a longer run of outliers, no provisional date has a trend.
    waits = np.minimum(vintages - model.origins, 2 * half)
    at_once = max(_CELLS_AT_ONCE // (3 * half**2 * len(part.columns)), 1)
    for first in range(0, len(vintages), at_once):
        some = slice(first, first + at_once)
        weights = final_weights(part, smoother, vintages[some])
        steps = half + int(waits[some].max())
        forecast = model.forecast(some, steps)

        # An unknown observation is the last one used, plus the changes since. So the weight of a
        # change is the sum of the weights on the unknown observations from its date on.
        on_known, on_unknown = np.split(weights, [2 * half], axis=-1)
        onward = np.pad(_sums_onward(on_unknown), ((0, 0), (0, 0), (0, 1)))
        places = np.clip(np.arange(steps) - waits[some, None], 0, half)
        on_changes = np.take_along_axis(onward, places[:, None], axis=-1)[:, None]

        known = part.values[vintages[some, None] + np.arange(1 - 2 * half, 1)].swapaxes(1, 2)
        centres = _weighted(on_known[:, None], known) + _weighted(on_changes, forecast.changes)
        last = part.values[model.origins[some]]
        centres += last[..., None] * onward[:, None, :, 0]

        # An error enters the change of its own step, and echoes in the later ones.
        on_errors = on_changes @ _lower_triangle(forecast.responses)
        own = on_errors * forecast.scale[..., None, None]
        shared = on_errors.sum(axis=-1, keepdims=True) * forecast.shared[..., None, None]
        errors = np.concatenate([own, shared], axis=-1)

        rise = np.take_along_axis(forecast.changes.cumsum(axis=-1), waits[some, None, None], -1)
        yield FinalValues(centres, errors, weights, last + rise[..., 0], forecast.scale)


def final_weights(part: Segment, smoother: Smoother, vintages: Integers) -> Floats:
    """Return ``[vintage, age, row]``: the weights that will give each final estimate.

    The rows are the vintage's last ``2 * half``, and the next ``half``. The weights suppose that
    no more shocks come. They are NaN where there will be no final trend, or no way to foresee it.
    """
    half = smoother.half
    weights = np.zeros((len(vintages), half, 3 * half))
    for age in range(half):
        rows = slice(half - 1 - age, 3 * half - age)
        weights[:, age, rows] = smoother.filters.symmetric.weights
        dates = range(vintages[0] - age, vintages[-1] - age + 1)
        for date, disturbance in part.disturbances(window(past=half, future=age), dates):
            final = smoother.redesigned(half, disturbance)
            weights[date - dates.start, age, rows] = np.nan if final is None else final.weights

    # A level shift with no observation since may have any size, so the weights must cancel it.
    shifts = np.cumsum(part.shifts)
    unmeasured = shifts[vintages] > shifts[part.last_used()[vintages]]
    depends_on_level = np.abs(weights[..., 2 * half :].sum(axis=-1)) > _NEGLIGIBLE
    weights[unmeasured[:, None] & depends_on_level] = np.nan
    weights[np.isnan(weights).any(axis=-1)] = np.nan
    return weights


def _sums_onward(weights: Floats) -> Floats:
    return np.asarray(weights[..., ::-1].cumsum(axis=-1)[..., ::-1])


def _weighted(weights: Floats, values: Floats) -> Floats:
    """A product for each series, so that its digits do not depend on its neighbours."""
    return np.asarray((weights @ np.ascontiguousarray(values)[..., None])[..., 0])


def _lower_triangle(responses: Floats) -> Floats:
    """Return matrices whose entry ``[step, error]`` is the response ``step - error`` steps on."""
    steps = responses.shape[-1]
    padded = np.concatenate([np.zeros_like(responses[..., 1:]), responses], axis=-1)
    return np.ascontiguousarray(sliding_window_view(padded, steps, axis=-1)[..., ::-1])


def errors_of_corrections(newest: FinalValues, irregular: Floats, removed: Floats) -> Floats:
    """Return ``[series, age, error]``: what robust=True adds, as its verdicts are provisional too.

    The tables end with the newest row, and hold each observation minus its trend, and minus its
    corrected value.
    """
    weights, scale = newest.weights[0], newest.scale[0]
    known = slice(None, 2 * len(weights))
    sizes = np.abs(irregular)
    suspect = sizes > _SUSPECT * pd.DataFrame(sizes[-LONG_RUN:]).median().to_numpy()
    doubts = _SHARE_IN_DOUBT * np.fmax(np.where(suspect, sizes, 0), np.abs(removed))[-known.stop :]
    doubts[:-_UNCONFIRMED] = np.minimum(doubts[:-_UNCONFIRMED], _MOST_IN_DOUBT * scale)
    as_spikes = weights[:, known] * doubts.T[:, None]
    as_steps = _sums_onward(weights)[:, known] * doubts.T[:, None]
    return np.concatenate([as_spikes, as_steps[..., -_UNCONFIRMED:]], axis=-1)
