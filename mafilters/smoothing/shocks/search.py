"""Search one series for outliers and level shifts, largest first."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mafilters._checks import Floats
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.outlier_regression import (
    IMPULSE,
    MOST_ROWS,
    SCALE_WINDOW,
    STEP,
    Regression,
    Shock,
    best_forecaster,
    regressors_of,
)
from mafilters.smoothing.smoother import Smoother

# A shock is suspected from so many standard deviations on, if the deviation is known exactly.
# Normal errors pass it at one date in seven thousand.
CRITICAL = 3.8
# With fewer degrees of freedom, the standard deviation cannot be estimated.
FEWEST_OBSERVATIONS = 8
# Shocks are exceptions: at most this share of the observations.
_MOST_SHOCKS = 0.25
# A long series is searched in stretches that share at least so many rows.
_OVERLAP = 48
# A rounding error is no shock: the scale is at least this share of the level, and above zero.
_ROUNDING = 1e-9
_TINY = 1e-300
# A series is coarse if it stands still at this share of its dates, and yet moves so many times.
_OFTEN_STILL, _SEVERAL_MOVES = 0.25, 5
# A move does not count there if no other is within so many dates: it is a step of a staircase.
_ALONE = 12
# Two statistics that differ by less than this share are equal.
_TIE = 1e-7

# A kind is decided if its squared score beats the other kind's by this much: odds of 7 to 1.
DECISIVE = 4.0


class Suspect(NamedTuple):
    row: int
    kind: int
    size: float
    score: float  # in standard deviations, with the sign of the size
    decided: bool  # False where the other kind fits about as well


def search(
    series: Segment, smoother: Smoother, *, seasons: int | None = None, critical: float = CRITICAL
) -> list[Suspect]:
    """Return the suspects in a segment of one series, in the order of their rows.

    They are classified so that ``smoother`` can work around them. ``seasons`` allows for a fixed
    pattern of that period.
    """
    later: list[Suspect] = []
    for first, stop in _stretches(len(series)):
        found = _search_stretch(series.rows(first, stop).unfilled, smoother, seasons, critical)
        found = [suspect._replace(row=first + suspect.row) for suspect in found]
        border = stop if stop == len(series) else _border_row(stop, found + later)
        found = [suspect for suspect in found if suspect.row < border]
        later = found + [suspect for suspect in later if suspect.row >= border]
    return later


def _stretches(count: int) -> Iterator[tuple[int, int]]:
    """Yield the first row and the stop of each stretch, from the newest back."""
    stop = count
    while stop > MOST_ROWS:
        yield stop - MOST_ROWS, stop
        stop -= MOST_ROWS - _OVERLAP
    yield 0, min(count, MOST_ROWS)


def _border_row(stop: int, suspects: list[Suspect]) -> int:
    """Return where to pass from one stretch to the next, so as not to cut a run of shocks."""
    rows = np.arange(stop - 3 * _OVERLAP // 4, stop - _OVERLAP // 4)
    distances = np.abs(rows[:, None] - [suspect.row for suspect in suspects])
    return int(rows[distances.min(axis=1, initial=_OVERLAP).argmax()])


def _search_stretch(
    series: Segment, smoother: Smoother, seasons: int | None, critical: float
) -> list[Suspect]:
    always = _known_regressors(series, seasons)
    free = len(series) - always.shape[1]
    if free < FEWEST_OBSERVATIONS:
        return []
    critical = _for_an_estimated_scale(critical, free)
    observed = np.flatnonzero(~series.skipped)
    least_scale = _least_scale(series.values[observed, 0])
    # Straight lines bridge the skipped rows, until their own regressors correct them.
    values = np.interp(np.arange(len(series)), observed, series.values[observed, 0])
    values -= values[0]
    corrected = values
    if always.size:
        corrected = Regression(values, best_forecaster(values), always).corrected([])

    # Shocks spoil the choice of a model and the scale. So find them, take them out, and repeat.
    shocks: list[Shock] = []
    for again in (False, True):
        regression = Regression(values, best_forecaster(corrected), always)
        scale = np.maximum(regression.scale(shocks), least_scale)
        shocks = _forward_selection(regression, critical * scale, most=int(_MOST_SHOCKS * free))
        if not shocks:
            return []
        if not again:
            corrected = regression.corrected(shocks)
    shocks = _reconsidered(regression, critical * scale, shocks)
    return ShockClassifier(series, regression, scale, critical).suspects(shocks, smoother)


def _known_regressors(series: Segment, seasons: int | None) -> Floats:
    known = [Shock(IMPULSE, row) for row in np.flatnonzero(series.skipped).tolist()]
    known += [Shock(STEP, row) for row in np.flatnonzero(series.shifts).tolist() if row > 0]
    regressors = regressors_of(known, len(series))
    if seasons is None:
        return regressors
    in_season = np.arange(len(series))[:, None] % seasons == np.arange(1, seasons)
    return np.hstack([regressors, in_season])


def _for_an_estimated_scale(critical: float, observations: int) -> float:
    """Turn a normal quantile into Student's, by the first term of its expansion."""
    freedom = min(observations - 2, 2 * SCALE_WINDOW)
    return critical * (1 + (critical**2 + 1) / (4 * freedom))


def _least_scale(observations: Floats) -> float:
    """In small counts, or figures with few digits, a move of the usual size is no shock."""
    changes = np.abs(np.diff(observations))
    rounding = _ROUNDING * float(np.abs(observations).max()) + _TINY
    moves = np.flatnonzero(changes > rounding)
    soon = np.diff(moves) < _ALONE
    in_company = np.union1d(moves[:-1][soon], moves[1:][soon])
    coarse = len(in_company) >= _SEVERAL_MOVES and len(moves) <= (1 - _OFTEN_STILL) * len(changes)
    return float(np.median(changes[moves])) / 2 if coarse else rounding


def _forward_selection(regression: Regression, limits: Floats, *, most: int) -> list[Shock]:
    shocks: list[Shock] = []
    while len(shocks) < most:
        best = _best(regression, limits, shocks)
        if best is None:
            break
        shocks.append(best)
    return shocks


def _reconsidered(regression: Regression, limits: Floats, shocks: list[Shock]) -> list[Shock]:
    """Take each shock out in turn, and put in what is best now that the others are known."""
    for shock in shocks.copy():
        shocks = [other for other in shocks if other != shock]
        best = _best(regression, limits, shocks)
        if best is not None:
            shocks.append(best)
    return shocks


def _best(regression: Regression, limits: Floats, shocks: list[Shock]) -> Shock | None:
    """Return the shock that would explain most, of those that pass the limit at their row."""
    strength = np.abs(regression.effects_of_adding(shocks).t_values)
    strength[strength < limits] = 0
    if not strength.any():
        return None
    # Of those that fit alike, take an impulse; or the last step, which is the one after a gap.
    kinds, rows = np.nonzero(strength >= (1 - _TIE) * strength.max())
    place = 0 if kinds[0] == IMPULSE else -1
    return Shock(int(kinds[place]), int(rows[place]))


class ShockClassifier:
    """Decides which of the shocks found in one stretch are outliers, and which level shifts."""

    def __init__(
        self, series: Segment, regression: Regression, scale: Floats, critical: float
    ) -> None:
        self._series = series
        self._regression = regression
        self._scale = scale
        self._critical = critical
        observed = np.flatnonzero(~series.skipped).tolist()
        self._newest = observed[-1]
        self._next = dict(pairwise(observed))
        self._previous = dict(pairwise(reversed(observed)))
        # A shift that is declared at a skipped row shows at the next observation.
        levels = np.cumsum(series.shifts)[observed]
        self._declared = {observed[place + 1] for place in np.flatnonzero(np.diff(levels))}

    def suspects(self, shocks: list[Shock], smoother: Smoother) -> list[Suspect]:
        """Classify the shocks, so that declaring them leaves every observation with a trend."""
        no_outliers: set[int] = set()
        while True:
            named = self._restated(shocks, no_outliers)
            suspects = [self._described(shock, named, no_outliers) for shock in named]
            lost = self._left_without_trend(suspects, smoother) - no_outliers
            if not lost:
                return suspects
            no_outliers |= lost

    def _restated(self, shocks: list[Shock], no_outliers: set[int]) -> list[Shock]:
        """Write a run of shocks that holds a step as steps alone, unless it is a single spike."""
        impulses = {row for kind, row in shocks if kind == IMPULSE}
        steps = {row for kind, row in shocks if kind == STEP}
        if self._newest in impulses:  # there, the two kinds are one regressor
            impulses.remove(self._newest)
            steps.add(self._newest)
        while joined := {row for row in impulses if row in no_outliers or self._joins(row, steps)}:
            impulses -= joined
            steps |= joined | {self._next[row] for row in joined}

        jumps = steps | self._declared
        for row in sorted(jumps - no_outliers):
            if self._is_spike(row, jumps) and {row, self._next[row]} & steps:
                impulses.add(row)
                steps -= {row, self._next[row]} if row in self._declared else {row}
        # The first observation has no level to step from.
        steps = (steps & self._previous.keys()) - self._declared
        named = [Shock(IMPULSE, row) for row in impulses] + [Shock(STEP, row) for row in steps]
        return self._significant(sorted(named))

    def _joins(self, row: int, steps: set[int]) -> bool:
        """Say whether the change into a row, or the one out of it, is a step already."""
        return bool({row, self._next[row]} & (steps | self._declared))

    def _is_spike(self, row: int, jumps: set[int]) -> bool:
        """Say whether two jumps stand alone, and the level moved by less than either."""
        if row not in self._previous or row not in self._next:
            return False
        before, after = self._previous[row], self._next[row]
        if after not in jumps or before in jumps or self._next.get(after) in jumps:
            return False
        there, back = np.diff(self._series.values[[before, row, after], 0])
        return bool(abs(there + back) < min(abs(there), abs(back)))

    def _significant(self, shocks: list[Shock]) -> list[Shock]:
        """Drop the weakest shock until all pass the critical value."""
        while shocks:
            scores = np.abs(self._regression.t_values_of(shocks))
            scores /= self._scale[[shock.row for shock in shocks]]
            if scores.min() >= self._critical:
                break
            del shocks[int(scores.argmin())]
        return shocks

    def _described(self, shock: Shock, shocks: list[Shock], no_outliers: set[int]) -> Suspect:
        kind, row = shock
        others = [other for other in shocks if other != shock]
        effects = self._regression.effects_of_adding(others)
        scores = effects.t_values / self._scale[row]

        # The rivals are the shocks of the other kind that share a change with this one.
        # Beside another shock, a rival is only another way to write the same fit.
        taken = {other.row for other in others} | self._declared
        before, after = self._previous.get(row), self._next.get(row)
        if kind == IMPULSE:
            rivals = [] if {row, after} & taken else [scores[STEP, row], scores[STEP, after]]
        else:
            rows = [] if {before, after} & taken or row in no_outliers else [before, row]
            rivals = [scores[IMPULSE, rival] for rival in rows]
        beaten = all(scores[shock] ** 2 - rival**2 >= DECISIVE for rival in rivals)

        size, score = float(effects.sizes[shock]), float(scores[shock])
        if row == self._newest:
            return Suspect(row, IMPULSE, size, score, decided=False)
        return Suspect(row, kind, size, score, decided=beaten)

    def _left_without_trend(self, suspects: list[Suspect], smoother: Smoother) -> set[int]:
        """Return the rows that would get no trend as outliers. The newest must be one."""
        if len(self._series) < smoother.needed:
            return set()
        outliers = np.zeros(len(self._series), dtype=bool)
        shifts = self._series.shifts.copy()
        for suspect in suspects:
            flags = shifts if suspect.kind == STEP and suspect.decided else outliers
            flags[suspect.row] = True
        declared = replace(self._series.skipping(outliers), shifts=shifts)
        rows = np.flatnonzero(outliers[: self._newest]).tolist()
        return {row for row in rows if not smoother.can_estimate(declared, row)}
