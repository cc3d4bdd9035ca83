"""Warnings about the data: gaps, estimates that could not be made, seasonality."""

import warnings

import numpy as np

from mafilters._checks import Flags, Floats, Integers
from mafilters._messages import DataWarning, Message, Option, first_few
from mafilters.inputs.calendar import Calendar
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.ic_ratio import USUAL_LENGTH, change_over, pilot
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.outlier_regression import STEP
from mafilters.smoothing.shocks.search import search

# The codes of the warnings.
GAPS, NO_TREND, LEVEL_SHIFT, SEASONAL = "gaps", "no trend", "level shift", "seasonal"
_HOW_TO_ADJUST = "(with maf.adjust, or the command 'mafilters adjust')"
# A message names this many series, and this many runs of dates in each.
_NAMED = 5

# The test for seasonality reads so many of the newest years.
_FEWEST_YEARS, _MOST_YEARS = 3, 20
# Changes are correlated, which inflates F, so these thresholds are far stricter than usual.
_LEAST_F = 7
_MOST_P = 1e-6
# Differences between seasons below this share of the level are rounding errors.
_ROUNDING = 1e-12
# So many series at a time stay in the processor's cache.
_BATCH = 256


def warn_about(estimate: Estimate) -> None:
    every_series = np.arange(len(estimate.data.names))
    for message in Cautions(estimate).about(every_series):
        warnings.warn(DataWarning(message), stacklevel=3)


class Cautions:
    """What bears on an estimate. It is found for all series at once, and told for any of them."""

    def __init__(self, estimate: Estimate) -> None:
        self._data = estimate.data
        self._settings = estimate.settings
        self.seasonal = _uncancelled_seasonality(estimate)
        self._ratio_unknown = np.zeros_like(self.seasonal)
        # For each series that has any, the rows that have no observation, no trend, or a shift.
        self._gaps: dict[int, Integers] = {}
        self._no_trend: dict[int, Integers] = {}
        self._shifts = _undeclared_shifts(estimate) if estimate.settings.robust else {}
        for segment in estimate.segments:
            if segment.undisturbed:
                continue
            gaps = segment.start + np.flatnonzero(segment.missing)
            if gaps.size:
                self._gaps |= dict.fromkeys(segment.columns.tolist(), gaps)
                self._ratio_unknown[segment.columns] = _never_clear(estimate, segment)
            for column in segment.columns.tolist():
                no_trend = np.isnan(estimate.trend[segment.start : segment.stop, column])
                if no_trend.any():
                    self._no_trend[column] = segment.start + np.flatnonzero(no_trend)

    def about(self, columns: Integers) -> list[Message]:
        """Return the warnings about these series."""
        messages = []
        if places := self._places(self._gaps, columns):
            text = "; the filters were redesigned around the gaps"
            message = Message("no value for ", places, text, code=GAPS)
            if names := self._names(self._ratio_unknown, columns):
                text = " is clear of gaps and shocks, so the I/C ratio cannot be measured"
                message = Message(message, "; no window of ", names, text)
            messages.append(message)
        if places := self._places(self._no_trend, columns):
            hint = Message("a longer filter may span it")
            if not self._settings.fill:
                hint = Message(hint, ", and ", Option("fill", True), " accepts a noisier estimate")
            text = (
                ": the gap is too long, or the shocks too close, to leave enough observations in "
                "the window"
            )
            start = "the trend is left missing for "
            messages.append(Message(start, places, text, hint=hint, code=NO_TREND))
        if places := self._places(self._shifts, columns):
            effect = Message(", and ", Option("robust", True), " smooths through a shift")
            hint = Message("if you know its cause, declare it in ", Option("level_shifts"))
            start = "the level seems to shift in "
            messages.append(Message(start, places, effect, hint=hint, code=LEVEL_SHIFT))
        if names := self._names(self.seasonal, columns):
            text = f", and method {self._settings.name!r} does not cancel it"
            how = f" {_HOW_TO_ADJUST}" if self._settings.period in USUAL_LENGTH else ""
            hint = Message(f"adjust the data first{how}, or use method 'suma'")
            messages.append(Message("seasonality shows in ", names, text, hint=hint, code=SEASONAL))
        return messages

    def _names(self, flags: Flags, columns: Integers) -> Message | None:
        flagged = columns[flags[columns]]
        names = [self._data.name(column) for column in flagged[:_NAMED]]
        return first_few(names, len(flagged)) if names else None

    def _places(self, rows: dict[int, Integers], columns: Integers) -> Message | None:
        """Name series and dates, as in "`sales` at 2020-03 to 2020-05, 2021-01"."""
        affected = [column for column in columns.tolist() if column in rows]
        places = []
        for column in affected[:_NAMED]:
            dates = _dates(self._data.calendar, rows[column])
            places.append(Message(self._data.name(column), " at ", dates))
        return first_few(places, len(affected)) if places else None


def _never_clear(estimate: Estimate, segment: Segment) -> bool:
    """Say whether a gap or a shock lies in each window on which the I/C ratio is measured."""
    change = change_over(1) * pilot(estimate.settings.period, int(estimate.lengths[0]))
    dates = segment.full_windows(change)
    return bool(dates) and bool(segment.disturbed(change, dates).all())


def _undeclared_shifts(estimate: Estimate) -> dict[int, Integers]:
    """Return the rows of suspected level shifts, for each series that has any."""
    steps: dict[int, list[int]] = {}
    for part, smoother in estimate.plan:
        for series in part.each_series():
            for suspect in search(series, smoother):
                if suspect.kind == STEP and suspect.decided:
                    steps.setdefault(int(series.columns[0]), []).append(part.start + suspect.row)
    return {column: np.array(rows) for column, rows in steps.items()}


def _uncancelled_seasonality(estimate: Estimate) -> Flags:
    exposed = np.zeros(len(estimate.data.names), dtype=bool)
    for part, smoother in estimate.plan:
        exposed[part.columns] = not smoother.seasonal
    period = estimate.settings.period
    if period is None or not exposed.any():
        return np.zeros_like(exposed)
    return exposed & looks_seasonal(estimate.data.values, period, log=estimate.settings.log)


def _dates(calendar: Calendar, rows: Integers) -> Message:
    """Name rising rows, joining consecutive ones into runs."""
    run_starts = np.flatnonzero(np.diff(rows) > 1) + 1
    runs = np.split(rows, run_starts)
    names = []
    for run in runs[:_NAMED]:
        name = calendar.label(run[0])
        if len(run) > 1:
            name += f" to {calendar.label(run[-1])}"
        names.append(name)
    return first_few(names, len(runs))


def looks_seasonal(values: Floats, period: int, *, log: bool) -> Flags:
    """Test each column's changes for a mean that differs by season, given three years or more."""
    seasonal = np.zeros(values.shape[1], dtype=bool)
    years = min((len(values) - 1) // period, _MOST_YEARS)
    if years < _FEWEST_YEARS or period < 2:
        return seasonal
    recent = values[-years * period - 1 :]
    for first in range(0, len(seasonal), _BATCH):
        batch = recent[:, first : first + _BATCH]
        seasonal[first : first + _BATCH] = _f_test(np.log(batch) if log else batch, period)
    return seasonal


def _f_test(values: Floats, period: int) -> Flags:
    """A one-way analysis of variance, of the changes by season."""
    with np.errstate(divide="ignore", invalid="ignore"):
        between, within, freedom = _variances(values, period)
        statistic = between / within
    suspect: Flags = statistic > _LEAST_F
    if not suspect.any():
        return suspect
    from scipy.special import fdtrc

    level = np.fmax.reduce(np.abs(values), axis=0)
    beyond_rounding = between > (_ROUNDING * level) ** 2
    significant = fdtrc(period - 1, freedom, statistic) < _MOST_P
    return np.asarray(suspect & beyond_rounding & significant)


def _variances(values: Floats, period: int) -> tuple[Floats, Floats, Floats]:
    """Return the variances between and within seasons, and the latter's degrees of freedom."""
    changes = np.subtract(values[1:], values[:-1], order="C")
    changes = changes.reshape(-1, period, values.shape[1])  # [year, season, series]
    unknown = np.isnan(changes)
    counts = np.full(changes.shape[1:], float(len(changes)))
    if unknown.any():
        counts -= unknown.sum(axis=0)
        changes[unknown] = 0

    means = changes.sum(axis=0) / np.maximum(counts, 1)
    effects = means - means.mean(axis=0)
    between = (counts * effects**2).sum(axis=0) / (period - 1)

    residuals = np.subtract(changes, means, out=changes)
    residuals[unknown] = 0
    sum_of_squares = np.einsum("ijk,ijk->k", residuals, residuals)
    freedom = counts.sum(axis=0) - period
    return between, sum_of_squares / freedom, freedom
