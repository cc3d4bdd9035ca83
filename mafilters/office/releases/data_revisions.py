"""How far revisions of the data moved the newest estimates of earlier releases.

A case is one earlier release. Its newest observations are compared with the same dates as they
stood a year later, and today's end filters turn those revisions into revisions of the trend.
So neither a change of settings since then, nor a shock near today's end, spoils the cases.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.office.releases.saved import SavedRelease
from mafilters.office.smoothed import SmoothedSeries
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.uncertainty.revision import conformal_rank

# Five years of monthly cases, and the year that it takes to complete the last of them.
KEPT_RELEASES = 72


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
    margins: Floats  # at each provisional date, newest first; NaN with too few cases
    cases: int
    # A release without whose revisions the margin would be much smaller.
    dominant: str | None = None


@dataclass(frozen=True)
class _Case:
    revisions: Floats  # of the newest observations, oldest first
    releases: list[str]  # those that made the revisions


def data_revisions(
    today: Estimate, vintages: dict[str, Floats], rebased: Sequence[str], level: float
) -> DataRevisions:
    """``vintages`` are oldest first, and end with today's."""
    half = int(today.lengths[0]) // 2
    wait = max(today.settings.period or 1, half)
    if half == 0 or conformal_rank(len(vintages) - 1, level) >= len(vintages):
        return DataRevisions(np.full(half, np.nan), 0)

    weights = _aligned(today.end_filters())
    cases = _cases(vintages, rebased, wait=wait, width=weights.shape[1], log=today.settings.log)
    margins = _margins(cases, weights, level)
    if np.isnan(margins).all():
        return DataRevisions(margins, 0)
    return DataRevisions(margins, len(cases), _dominant(cases, weights, margins))


def _aligned(filters: list[MovingAverage | None]) -> Floats:
    """Return a row of weights for each filter. They all end on the newest observation."""
    width = max((len(average) for average in filters if average is not None), default=1)
    weights = np.full((len(filters), width), np.nan)
    for future, average in enumerate(filters):
        if average is not None:
            weights[future] = np.pad(average.weights, (width - len(average), 0))
    return weights


def _cases(
    vintages: dict[str, Floats], rebased: Sequence[str], *, wait: int, width: int, log: bool
) -> list[_Case]:
    names = list(vintages)
    values = np.array(list(vintages.values()))
    ends = [int(np.flatnonzero(~np.isnan(vintage))[-1]) for vintage in values]
    if log:
        values = np.log(np.where(values > 0, values, np.nan))
    else:
        _bring_to_todays_base(values, names, rebased)

    cases = []
    for early, end in enumerate(ends):
        late = next((later for later in range(early, len(ends)) if ends[later] >= end + wait), None)
        repeated = early > 0 and ends[early - 1] == end
        if late is None or repeated or end < width:
            continue
        rows = slice(end + 1 - width, end + 1)
        revisions = values[late, rows] - values[early, rows]
        between = names[early + 1 : late + 1]
        if not np.isnan(revisions).all() and not set(between) & set(rebased):
            cases.append(_Case(np.nan_to_num(revisions), between))  # a gap is not revised
    return cases


def _bring_to_todays_base(values: Floats, names: list[str], rebased: Sequence[str]) -> None:
    """Rescale the releases before each rebasing, so that their revisions are in today's units."""
    for place, name in enumerate(names):
        if place > 0 and name in rebased:
            both = ~np.isnan(values[place] + values[place - 1])
            new, old = np.abs(values[place, both]).sum(), np.abs(values[place - 1, both]).sum()
            values[:place] *= new / old if old else np.nan


def _sizes(cases: list[_Case], weights: Floats) -> Floats:
    """Return ``[case, future]``: how far each case would move each provisional estimate."""
    revisions = np.array([case.revisions for case in cases]).reshape(-1, weights.shape[1])
    return np.abs(revisions @ weights.T)


def _margins(cases: list[_Case], weights: Floats, level: float) -> Floats:
    rank = conformal_rank(len(cases), level)
    if rank > len(cases):
        return np.full(len(weights), np.nan)
    margins: Floats = np.sort(_sizes(cases, weights), axis=0)[rank - 1]
    return margins


def _dominant(cases: list[_Case], weights: Floats, margins: Floats) -> str | None:
    """Return the release, if any, without whose cases none would reach half the margin."""
    large = _sizes(cases, weights)[:, 0] > margins[0] / 2
    suspects = [set(case.releases) for case, flag in zip(cases, large, strict=True) if flag]
    common = set.intersection(*suspects) if suspects else set()
    return common.pop() if len(common) == 1 else None


def widened(series: SmoothedSeries, margins: Floats) -> SmoothedSeries:
    """Add the data's margins, newest date first, to each side of the revision band.

    The two margins are added in full: added as independent errors, they covered as little as 90%
    on the Brazilian releases.
    """
    ages = series.calendar_rows[-1] - series.calendar_rows
    at_each_date = np.append(margins, np.nan)[np.minimum(ages, len(margins))]
    lower, upper = series.columns["final_lower"], series.columns["final_upper"]
    notes = replace(series.notes, data_revisions=~np.isnan(at_each_date) & ~np.isnan(upper))
    added = np.where(notes.data_revisions, at_each_date, 0.0)
    if series.estimate.settings.log:
        lower, upper = lower / np.exp(added), upper * np.exp(added)
    else:
        lower, upper = lower - added, upper + added
    return series.amended(notes, final_lower=lower, final_upper=upper)
