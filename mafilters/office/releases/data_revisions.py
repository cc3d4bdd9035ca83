"""How far a year's revisions of the data may move the provisional estimates.

Each release revises the one before it. In the coming year the newest observation will be revised
as the newest one was then, next as the one before it was, and so on. So a single pair of releases
already shows a year of revisions, and their variances add. Today's filters turn them into
revisions of the trend, so neither a change of settings nor a shock spoils the record.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mafilters._checks import Floats, Integers
from mafilters.office.releases.saved import SavedRelease
from mafilters.office.smoothed import SmoothedSeries
from mafilters.realtime.turns import ROUNDING
from mafilters.smoothing.estimate import Estimate

# Six years of monthly releases.
KEPT_RELEASES = 72
# The scale of Student's distribution for each standard deviation. Equal variances would give 0.71,
# but a deviation is itself an estimate, and that covered only 90% on the Brazilian releases.
SCALE = 0.9
# Revisions are measured in median changes: the median size of the changes among so many dates.
_RECENT_DATES = 60
# A series' own record counts for more each month, and for everything after so many years.
_YEARS_TO_LEARN = 2
# A young record may not have met the yearly revision, which is the largest. Until then it is
# taken to have this standard deviation, with this correlation between any two dates.
_UNSEEN, _UNSEEN_CORRELATION = 0.6, 0.7
# In the pool, no variance counts for more than one, or than this many times the median.
_POOL_LIMIT = 4
# A release that moves most of the history by more than this has changed the base.
_LARGE = 2
# No revision counts for more than this. A larger one is likely to correct a mistake.
_MOST = 10
# Without a release that has this share of the variance, the standard deviation would halve.
_DOMINANT_SHARE = 0.75
# The change since a year before is reported for up to so many dates a year.
_MONTHS = 12


class SavedVintages:
    """The data of the last saved releases, on today's dates."""

    def __init__(self, releases: Sequence[SavedRelease], dates: "pd.Index[pd.Period]") -> None:
        self._tables = []
        for saved in releases[-KEPT_RELEASES:]:
            columns = {name: place for place, name in enumerate(saved.data.columns)}
            self._tables.append((saved.name, columns, saved.data.reindex(dates).to_numpy()))

    def of_series(self, name: str, today: Estimate) -> dict[str, Floats]:
        """Return one series as in each release that has it, on the calendar of today's estimate."""
        vintages = {}
        for release, columns, values in self._tables:
            if name in columns and not np.isnan(values[:, columns[name]]).all():
                vintages[release] = np.full(len(today.data.values), np.nan)
                vintages[release][today.data.calendar.rows] = values[:, columns[name]]
        return vintages


@dataclass(frozen=True)
class DataRevisions:
    """Standard deviations, on the scale that was smoothed. They are NaN with nothing to go by."""

    level: Floats  # of each provisional estimate, newest first
    change: Floats  # of its change from the date before
    year: float = np.nan  # of the newest estimate's change from a year before
    releases: int = 0  # how many were seen to revise the data, or to leave them alone
    dominant: str | None = None  # a release without whose revisions these would be much smaller


class RevisionRecord:
    """What the releases show of one series, in median changes.

    ``vintages`` are oldest first, and end with today's. ``span`` is the number of newest dates
    whose ``covariance`` is kept; series that are pooled must share it.
    """

    def __init__(
        self, today: Estimate, vintages: Mapping[str, Floats], rebased: Sequence[str], span: int
    ) -> None:
        self.today = today
        values = np.array(list(vintages.values()))
        if today.settings.log:
            values = np.log(np.where(values > 0, values, np.nan))
        ends = (~np.isnan(values)).cumsum(axis=1).argmax(axis=1)
        units = _median_changes(_newest(values, ends, _RECENT_DATES))
        self.median_change = float(units[-1])

        # A row for each release but the first. Each is in the units of the release before it.
        names = np.array(list(vintages)[1:], dtype=str)
        revisions = np.diff(values, axis=0) / units[:-1, None]
        routine = (np.abs(_medians(revisions)) <= _LARGE) & ~np.isin(names, rebased)
        wait = max(today.settings.period or 1, int(today.lengths[0]) // 2)
        newest = _newest(revisions, ends[:-1], span + wait - 1)[routine]
        # [release, step of the coming year, age of the observation]. A gap is not revised.
        steps = sliding_window_view(np.nan_to_num(newest).clip(-_MOST, _MOST), span, axis=1)

        self.releases = int(routine.sum())
        new_dates = int(np.maximum(np.diff(ends), 0)[routine].sum())
        self.years = new_dates / wait
        cases = steps.reshape(-1, span)
        self.covariance: Floats = cases.T @ cases / max(new_dates, 1)

        sizes = (steps[:, :, 0] ** 2).sum(axis=1)
        outweighs = sizes > max(_DOMINANT_SHARE * sizes.sum(), _LARGE**2 * wait)
        self.dominant = next(iter(names[routine][outweighs].tolist()), None)


def _newest(table: Floats, ends: Integers, count: int) -> Floats:
    """Return the ``count`` values of each row up to its end, newest first."""
    places = ends[:, None] - np.arange(count)
    return np.where(places >= 0, np.take_along_axis(table, places.clip(0), axis=1), np.nan)


def _median_changes(table: Floats) -> Floats:
    """Changes of zero are left out, or else a stepwise series would have no unit."""
    sizes = np.abs(np.diff(table, axis=1))
    return _medians(np.where(sizes > ROUNDING * np.abs(table[:, 1:]), sizes, np.nan))


def _medians(table: Floats) -> Floats:
    """Return the median of the known values in each row; NaN, and no warning, if it has none."""
    known = ~np.isnan(table).all(axis=1)
    medians = np.full(len(table), np.nan)
    medians[known] = np.nanmedian(table[known], axis=1)
    return medians


def span_for(estimates: Sequence[Estimate]) -> int:
    """Return how many of the newest dates enter the figures that a release gives."""
    return max(int(one.lengths[0]) for one in estimates) + _MONTHS


def data_revisions(records: Sequence[RevisionRecord]) -> list[DataRevisions]:
    """Return the deviations for each series, which learns from the others until it knows itself."""
    seen = [record.covariance for record in records if record.releases]
    releases = max(record.releases for record in records)
    borrowed = _pooled(seen) if seen else np.full_like(records[0].covariance, np.nan)
    found = []
    for record in records:
        own_share = min(record.years / _YEARS_TO_LEARN, 1)
        covariance = own_share * record.covariance + (1 - own_share) * borrowed
        level, change, year = _deviations(record, covariance)
        count = (record.releases or releases) if np.isfinite(level).any() else 0
        found.append(DataRevisions(level, change, year, count, record.dominant))
    return found


def _pooled(covariances: list[Floats]) -> Floats:
    """Return the mean, in which no one series counts for much, and add the unseen revision."""
    sizes = np.array([np.diag(one).max() for one in covariances])
    limit = max(1, _POOL_LIMIT * float(np.median(sizes)))
    shares = limit / np.maximum(sizes, limit) / len(sizes)
    mean = sum(share * one for share, one in zip(shares, covariances, strict=True))
    correlations = np.where(np.eye(len(covariances[0])), 1, _UNSEEN_CORRELATION)
    return np.asarray(mean + _UNSEEN**2 * correlations)


def _deviations(record: RevisionRecord, covariance: Floats) -> tuple[Floats, Floats, float]:
    """Return those of the provisional estimates, of their changes, and of the change in a year."""
    today = record.today
    filters, (_, smoother) = today.end_filters(), today.plan[-1]
    half, span = len(filters), len(covariance)
    filters += [smoother.filters.symmetric] * (_MONTHS + 1)
    weights = np.full((len(filters), span), np.nan)  # [age of the estimate, of the observation]
    for age, average in enumerate(filters):
        if average is not None:
            # A filter that reaches beyond the span has small weights there. They join the oldest.
            ages = np.clip(age - average.offsets, 0, span - 1)
            weights[age] = np.bincount(ages, average.weights, span)

    def deviation(rows: Floats) -> Floats:
        variance: Floats = ((rows @ covariance) * rows).sum(axis=-1)
        return record.median_change * np.sqrt(np.abs(variance))  # rounding may leave it below zero

    level, before = weights[:half], weights[1 : half + 1]
    year = weights[0] - weights[min(today.data.calendar.per_year or 1, _MONTHS)]
    return deviation(level), deviation(level - before), float(deviation(year))


def widened(series: SmoothedSeries, revisions: DataRevisions, level: float) -> SmoothedSeries:
    """Add revisions of the data to the band and the probability, as an independent error."""
    if np.isnan(revisions.level).all():
        return series
    rows, today = series.calendar_rows, series.estimate
    scales = np.full((2, *today.trend.shape), np.nan)
    provisional = rows[-1] - np.arange(len(revisions.level))
    scales[:, provisional, 0] = SCALE * np.array([revisions.level, revisions.change])
    lower, upper = series.uncertainty.level().widened(scales[0]).band(level)
    rising = series.uncertainty.change().widened(scales[1]).probability_positive()
    return series.amended(
        replace(series.notes, data_revisions=series.notes.provisional),
        final_lower=today.settings.restored(lower[rows, 0]),
        final_upper=today.settings.restored(upper[rows, 0]),
        probability_rising=rising[rows, 0],
    )
