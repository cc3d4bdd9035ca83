"""Warnings about the data: gaps, estimates that could not be made, seasonality."""

import warnings

import numpy as np

from mafilters._checks import Flags, Floats, Integers
from mafilters._messages import DataWarning, first_few
from mafilters.inputs.calendar import Calendar
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.ic_ratio import change_over, pilot
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.outlier_regression import STEP
from mafilters.smoothing.shocks.search import search

# A message names this many series, and this many runs of dates in each.
_NAMED = 5


def warn_about(fit: Fit) -> None:
    every_series = np.arange(len(fit._data.names))
    for message in Cautions(fit).about(every_series):
        warnings.warn(message, DataWarning, stacklevel=3)


class Cautions:
    """What bears on a fit. It is found for all series at once, and told for any of them."""

    def __init__(self, fit: Fit) -> None:
        self._data = fit._data
        self._method = fit.method
        self._filled = fit._settings.fill
        self._steps = _undeclared_steps(fit) if fit._settings.robust else {}
        self.seasonal = _uncancelled_seasonality(fit)
        # For each series that has any: the rows with no observation, and those with no trend.
        self._gaps: dict[int, Integers] = {}
        self._lost: dict[int, Integers] = {}
        self._unmeasured = np.zeros_like(self.seasonal)
        for segment in fit._segments:
            if segment.plain:
                continue
            self._unmeasured[segment.columns] = segment.missing.any() and _never_clear(fit, segment)
            gaps = segment.start + np.flatnonzero(segment.missing)
            for column in segment.columns.tolist():
                lost = np.isnan(fit._trend[segment.start : segment.stop, column])
                if gaps.size:
                    self._gaps[column] = gaps
                if lost.any():
                    self._lost[column] = segment.start + np.flatnonzero(lost)

    def about(self, columns: Integers) -> list[str]:
        messages = []
        gaps = self._places(self._gaps, columns)
        if gaps:
            message = f"no value for {gaps}; the filters were redesigned around the gaps"
            messages.append(message + self._no_ratio(columns))
        lost = self._places(self._lost, columns)
        if lost:
            mend = "a longer filter may span it"
            if not self._filled:
                mend += ", and fill=True accepts a noisier estimate"
            messages.append(
                f"the trend is left missing for {lost}: the gap is too long, or the shocks too "
                f"close, to leave enough observations in the window; {mend}"
            )
        steps = self._places(self._steps, columns)
        if steps:
            messages.append(
                f"the level seems to shift in {steps}, and robust=True smooths through a shift; "
                "if you know its cause, declare it in level_shifts"
            )
        seasonal = columns[self.seasonal[columns]]
        if seasonal.size:
            names = [self._data.name(column) for column in seasonal[:_NAMED]]
            messages.append(
                f"seasonality shows in {first_few(names, len(seasonal))}, and method "
                f"{self._method!r} does not cancel it; adjust the data first, or use method 'suma'"
            )
        return messages

    def _no_ratio(self, columns: Integers) -> str:
        unmeasured = columns[self._unmeasured[columns]]
        if not unmeasured.size:
            return ""
        names = [self._data.name(column) for column in unmeasured[:_NAMED]]
        return (
            f"; no window of {first_few(names, len(unmeasured))} is clear of gaps and shocks, "
            "so the I/C ratio cannot be measured"
        )

    def _places(self, rows: dict[int, Integers], columns: Integers) -> str:
        """Name series and dates, as in "`sales` at 2020-03 to 2020-05, 2021-01"."""
        affected = [column for column in columns.tolist() if column in rows]
        places = []
        for column in affected[:_NAMED]:
            dates = _dates(self._data.calendar, rows[column])
            places.append(f"{self._data.name(column)} at {dates}")
        return str(first_few(places, len(affected)))


def _never_clear(fit: Fit, segment: Segment) -> bool:
    """Say whether a gap or a shock lies in each window on which the I/C ratio is measured."""
    change = change_over(1) * pilot(fit._settings.period, int(fit._lengths[0]))
    dates = segment.full_windows(change)
    return bool(dates) and bool(segment.disturbed(change, dates).all())


def _undeclared_steps(fit: Fit) -> dict[int, Integers]:
    """Return the rows of suspected level shifts, for each series that has any."""
    steps: dict[int, list[int]] = {}
    for part, smoother in fit._plan:
        for series in part.each_series():
            for suspect in search(series, smoother):
                if suspect.kind == STEP and suspect.decided:
                    steps.setdefault(int(series.columns[0]), []).append(part.start + suspect.row)
    return {column: np.array(rows) for column, rows in steps.items()}


def _uncancelled_seasonality(fit: Fit) -> Flags:
    exposed = np.zeros(len(fit._data.names), dtype=bool)
    for part, smoother in fit._plan:
        exposed[part.columns] = not smoother.seasonal
    period = fit._settings.period
    if period is None or not exposed.any():
        return np.zeros_like(exposed)
    return exposed & looks_seasonal(fit._data.values, period, log=fit.log)


def _dates(calendar: Calendar, rows: Integers) -> str:
    """Name rising rows, joining consecutive ones into runs."""
    run_starts = np.flatnonzero(np.diff(rows) > 1) + 1
    runs = np.split(rows, run_starts)
    names = []
    for run in runs[:_NAMED]:
        name = calendar.label(run[0])
        if len(run) > 1:
            name += f" to {calendar.label(run[-1])}"
        names.append(name)
    return str(first_few(names, len(runs)))


_FEWEST_YEARS = 3
# The recent years are the ones that get read.
_MOST_YEARS = 20
# Changes are correlated, which inflates F, so these thresholds are far stricter than usual.
_LEAST_F = 7
_MOST_P = 1e-6
# Differences between seasons below this share of the level are rounding errors.
_ROUNDING = 1e-12
# So many series at a time stay in the processor's cache.
_BATCH = 256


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
