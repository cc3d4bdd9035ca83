"""The steps from checked data to a trend: split, choose the length, plan, filter.

``smooth``, ``replay``, the command, the report and a release all take these steps, and all get
an ``Estimate``.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, Integers, enough_observations
from mafilters._messages import InputError, Message, Option, Part
from mafilters.filters import MovingAverage
from mafilters.inputs.data import Data
from mafilters.smoothing.ic_ratio import measured_ratio, pilot
from mafilters.smoothing.length import choose_lengths
from mafilters.smoothing.segment import Segment, as_slice
from mafilters.smoothing.settings import Settings
from mafilters.smoothing.shocks.robust import correct_extremes
from mafilters.smoothing.smoother import Smoother

# Each part of the data, with the smoother that treats it.
Plan: TypeAlias = list[tuple[Segment, Smoother]]

_SHOCK_NAMES = {"outliers": "outlier", "level_shifts": "level shift", "breaks": "break"}


def estimate(
    data: Data, settings: Settings, *, skip_short: bool = False, length: int | None = None
) -> Estimate:
    """Estimate the trend. With ``skip_short``, what is too short gets no trend, and no error.

    ``length`` stands in for X-11's choice, to repeat an earlier one. It changes nothing else, and
    yields to a length in the settings.
    """
    # 1. Split the table into segments: series that share their dates, and so their filters.
    segments = split(data, settings, skip_empty=skip_short)
    weights = None
    if settings.robust:
        segments, weights = correct_extremes(segments, data.values.shape, settings.usual_length)

    # 2. Choose the length for each series.
    lengths = choose_lengths(segments, settings, len(data.names))
    if length is not None and settings.length is None:
        lengths[lengths > 0] = length

    # 3. Cut each segment at its breaks, and give each part the filters of its length.
    plan = plan_for(segments, lengths, data, settings, skip_short=skip_short)

    # 4. Filter.
    trend = apply_filters(plan, like=data.values)
    return Estimate(data, settings, segments, lengths, plan, trend, weights)


def split(data: Data, settings: Settings, *, skip_empty: bool = False) -> list[Segment]:
    """Return a segment for each group of series that are observed on the same dates."""
    values = _logarithms(data) if settings.log else data.values
    outliers = _flags_at(settings.shocks["outliers"], len(values))
    # A break is a shift too, so that no ratio is measured across it.
    shifts = _flags_at(settings.shocks["level_shifts"] + settings.shocks["breaks"], len(values))
    segments = []
    for rows, columns in data.spans(skip_empty=skip_empty):
        missing = np.isnan(values[rows, columns[0]])
        segment = Segment(
            values=values[rows, as_slice(columns)],
            start=rows.start,
            columns=columns,
            missing=missing,
            skipped=missing,
            shifts=shifts[rows],
            fill=settings.fill,
        )
        segments.append(segment.skipping(missing | outliers[rows]))
    return segments


def _logarithms(data: Data) -> Floats:
    not_positive = data.values <= 0
    if not_positive.any():
        raise InputError(
            data.where(not_positive),
            "; ",
            Option("log", True),
            " needs positive values",
            hint=["use ", Option("log", False)],
        )
    return np.log(data.values)


def _flags_at(rows: list[int], count: int) -> Flags:
    flags = np.zeros(count, dtype=bool)
    flags[[row for row in rows if row < count]] = True  # an early vintage lacks the later shocks
    return flags


def plan_for(
    segments: list[Segment], lengths: Integers, data: Data, settings: Settings, *, skip_short: bool
) -> Plan:
    """Group the series of each segment by their length, and cut each group at its breaks."""
    plan: Plan = []
    for segment in segments:
        chosen = lengths[segment.columns]
        for length in np.unique(chosen).tolist():
            plan += _parts(segment.select(chosen == length), length, data, settings, skip_short)
    if settings.robust and any(smoother.seasonal for _, smoother in plan):
        raise InputError(
            Option("robust", True),
            " cannot tell an extreme from a season in unadjusted data",
            hint=["name the dates with ", Option("outliers"), " instead"],
        )
    return plan


def _parts(segment: Segment, length: int, data: Data, settings: Settings, skip_short: bool) -> Plan:
    name: Part = data.name(segment.columns[0])
    if not skip_short:  # before any time is spent on designing a long filter
        enough_observations(length, len(segment), length=length, name=name)
    smoother = settings.smoother(length)

    plan = []
    for part in segment.between(settings.shocks["breaks"]):
        if len(part) >= smoother.needed:
            plan.append((part, smoother))
        elif not skip_short:
            if len(part) < len(segment):
                first = data.calendar.label(part.start)
                last = data.calendar.label(part.stop - 1)
                name = Message(name, f" between its breaks, from {first} to {last},")
            enough_observations(smoother.needed, len(part), length=length, name=name)
    return plan


def apply_filters(plan: Plan, *, like: Floats) -> Floats:
    """Return a table with the trend of each part in its place, and NaN elsewhere."""
    if len(plan) == 1:
        part, smoother = plan[0]
        if part.values.shape == like.shape:  # it is the whole table, so spare a copy
            return smoother.trend(part)
    trend = np.full_like(like, np.nan)
    for part, smoother in plan:
        trend[part.cells] = smoother.trend(part)
    return trend


@dataclass(frozen=True, eq=False)
class Estimate:
    """A trend and how it was made, in plain arrays. Users get it as a ``Fit``.

    Tables have a row for each date of the calendar, and a column for each series.
    """

    data: Data
    settings: Settings
    segments: list[Segment]  # each from its series' first observation to the last
    lengths: Integers  # of each series' symmetric filter
    plan: Plan
    trend: Floats  # in logarithms, if those were smoothed
    weights: Floats | None  # what each irregular kept under robust=True; otherwise None

    def trend_in_units(self) -> Floats:
        return self.settings.restored(self.trend)

    def observed(self, part: Segment) -> Floats:
        """Return a part's observations on the scale smoothed, outliers and extremes included."""
        values: Floats = self.data.values[part.cells]
        return np.log(values) if self.settings.log else values

    def provisional(self) -> Flags:
        """Flag the newest estimates, which an asymmetric filter made."""
        stops = np.zeros_like(self.lengths)
        for segment in self.segments:
            stops[segment.columns] = segment.stop
        starts = stops - self.lengths // 2
        rows = np.arange(len(self.trend))[:, None]
        return (starts <= rows) & (rows < stops)

    def redesigned(self) -> Flags:
        """Flag the estimates whose filter was designed again, around a gap or a shock."""
        flags = np.zeros(self.trend.shape, dtype=bool)
        for part, smoother in self.plan:
            flags[part.cells] = smoother.redesigned_dates(part)[:, None]
        return flags

    def shock_flags(self) -> dict[str, Flags]:
        """Flag the dates of each kind of shock that was declared or found, by its name."""
        inside = np.zeros(self.trend.shape, dtype=bool)
        for segment in self.segments:
            inside[segment.cells] = True
        flags = {}
        for kind, rows in self.settings.shocks.items():
            if rows:
                flags[_SHOCK_NAMES[kind]] = inside & _flags_at(rows, len(inside))[:, None]
        if self.weights is not None:
            flags["extreme"] = self.weights < 1
        return flags

    def shock_names(self) -> NDArray[Any]:
        """Name the shocks at each date, as in "outlier, level shift"."""
        names = np.full(self.trend.shape, "", dtype=object)
        for name, flags in self.shock_flags().items():
            names[flags] = [f"{other}, {name}" if other else name for other in names[flags]]
        return names

    def measured_ic(self) -> Floats:
        """Return each series' own I/C ratio."""
        ratios = np.empty(len(self.lengths))
        trend_filter = pilot(self.settings.period, int(self.lengths[0]))
        for segment in self.segments:
            ratios[segment.columns] = measured_ratio(segment, trend_filter)[0]
        return ratios

    def end_filters(self) -> list[MovingAverage | None]:
        """Return, for one series, the filter that made each provisional estimate, newest first.

        Applied to the observations (to their logarithms, with ``log=True``), each gives its
        estimate. With ``robust=True`` it applies to the corrected values. For ``"arima"`` it is
        the filter that the fitted model implies, which is close. None stands for no estimate.
        """
        part, smoother = self.plan[-1]
        estimates = self.trend[part.cells][::-1, 0]
        ends = smoother.applied_filters(part.unfilled)
        if part.fill:  # as in the trend, filling serves only the dates that need it
            pairs = zip(ends, smoother.applied_filters(part), strict=True)
            ends = [filled if plain is None else plain for plain, filled in pairs]
        return [None if np.isnan(estimates[age]) else end for age, end in enumerate(ends)]

    def one_series(self, column: int) -> Estimate:
        """Return what this estimate holds about one series. Nothing is filtered again."""

        def alone(segment: Segment) -> Segment:
            return replace(segment.select(segment.columns == column), columns=np.array([0]))

        one = slice(column, column + 1)
        return Estimate(
            data=self.data.one_series(column),
            settings=self.settings,
            segments=[alone(segment) for segment in self.segments if column in segment.columns],
            lengths=self.lengths[one],
            plan=[
                (alone(part), smoother) for part, smoother in self.plan if column in part.columns
            ],
            trend=self.trend[:, one],
            weights=None if self.weights is None else self.weights[:, one],
        )
