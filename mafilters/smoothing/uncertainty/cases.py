"""Past cases for a revision near a gap or a shock, or of a series with few revisions of its own."""

import numpy as np

from mafilters._checks import Floats, Integers
from mafilters.filters import MovingAverage
from mafilters.smoothing.adaptive.variable_ratio import VariableRatio
from mafilters.smoothing.uncertainty.ending import ENOUGH, MEMORY, Ending
from mafilters.smoothing.uncertainty.trials import bent_trials, clear_trials, mean_square

# Neighbouring revisions are alike, so the memory must span this many lengths of the filter.
_LENGTHS_REMEMBERED = 5
# Today's noise is measured on this many rows, or on as many as the filter has terms.
_RECENT = 24
# After a break the noise may be any size, and a variance measured on n rows may be too small.
# So it is raised by this number over n.
_DOUBT_AFTER_BREAK = 5


def past_cases(ending: Ending, now: MovingAverage, final: MovingAverage, ahead: Floats) -> Floats:
    """Return ``[case, series]``: how today's way of estimating would have been revised.

    ``now`` is today's fixed filter, and ``final`` the one that will follow it. A method that
    adapts to the data is ``ahead`` of ``now`` by a known distance, which counts in every case.
    """
    revision = final - now
    history, smoother = ending.history, ending.smoother
    memory = max(MEMORY, _LENGTHS_REMEMBERED * smoother.filters.length)
    # To make up for the disturbed dates, look twice as far back.
    dates = history.full_windows(revision)[-2 * memory :]
    rows, outputs = clear_trials(history, revision, dates)
    rows, outputs = rows[-memory:], outputs[-memory:]
    distances = np.broadcast_to(ahead, outputs.shape)
    if isinstance(smoother, VariableRatio) and len(rows):
        # What this kind of method would itself have done is cheap to find.
        outputs = _as_if(ending, smoother, final, now.future, rows)
        distances = np.zeros_like(outputs)

    if len(rows) < ENOUGH * min(memory, len(dates)):
        more_rows, more, scales = bent_trials(history, revision, dates[-memory:], ending.seasons)
        # Neither white noise nor a random walk may get too narrow a band.
        more *= scales.max(axis=1, initial=1)[:, None]
        rows, outputs = np.append(rows, more_rows), np.vstack([outputs, more])
        distances = np.vstack([distances, np.broadcast_to(ahead, more.shape)])
    return _at_todays_noise(ending, rows, outputs) - distances


def _as_if(
    ending: Ending, smoother: VariableRatio, final: MovingAverage, future: int, rows: Integers
) -> Floats:
    """Return the method's revisions at these rows, had each of them had today's shocks."""
    part, history = ending.part, ending.history
    today = dict(part.disturbances(smoother.filters[future], part.before_last(future)))
    dates = range(rows[0], rows[-1] + 1)
    first = smoother.end_if(history, future, dates, next(iter(today.values()), None))
    return np.asarray((history.apply(final, dates) - first)[rows - dates.start])


def _at_todays_noise(ending: Ending, rows: Integers, outputs: Floats) -> Floats:
    """Enlarge the older cases if the series has become rougher, lately or at its last break."""
    history = ending.history
    oldest = int(rows.min(initial=len(history)))
    since = len(history) - len(ending.part)
    doubt = _DOUBT_AFTER_BREAK
    if since <= oldest:
        doubt = 0
        since = len(history) - max(_RECENT, ending.smoother.filters.length)

    bend_rows, bends = ending.bends
    recent = bend_rows >= since
    before = ~recent & (bend_rows >= oldest)
    if recent.any() and before.any():
        new, old = mean_square(bends[recent]), mean_square(bends[before])
        new *= 1 + doubt / recent.sum()
        growth = np.divide(new, old, out=np.ones_like(new), where=(new > old) & (old > 0))
        outputs[rows < since] *= np.sqrt(growth)
    return outputs
