"""How far revisions of the data moved the newest estimates of earlier releases.

A case is one earlier release. Its newest observations are compared with the same dates as they
stood a year later, and today's end filters turn those revisions into revisions of the trend.
So neither a change of settings since then, nor a shock near today's end, spoils the cases.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Floats, Integers
from mafilters.filters import MovingAverage
from mafilters.office.releases.saved import SavedRelease
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.table import with_data_revisions
from mafilters.smoothing.uncertainty.revision import conformal_rank

# Five years of monthly cases, and the year that it takes to complete the last of them.
KEPT_RELEASES = 72


class History:
    """The data of the last saved releases, on today's dates."""

    def __init__(self, releases: Sequence[SavedRelease], dates: "pd.Index[pd.Period]") -> None:
        self._tables = []
        for saved in releases[-KEPT_RELEASES:]:
            columns = {name: place for place, name in enumerate(saved.data.columns)}
            self._tables.append((saved.name, columns, saved.data.reindex(dates).to_numpy()))

    def vintages(self, name: str, fit: Fit) -> dict[str, Floats]:
        """Return one series as in each release that has it, on the calendar of today's fit."""
        vintages = {}
        for release, columns, values in self._tables:
            if name in columns and not np.isnan(values[:, columns[name]]).all():
                vintages[release] = np.full(len(fit._data.values), np.nan)
                vintages[release][fit._data.calendar.rows] = values[:, columns[name]]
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
    crossed: list[str]  # the releases that made them


def data_revisions(
    fit: Fit, vintages: dict[str, Floats], rebased: Sequence[str], level: float
) -> DataRevisions:
    """``vintages`` are oldest first, and end with today's."""
    half = int(fit._lengths[0]) // 2
    wait = max(fit._settings.period or 1, half)
    if half == 0 or conformal_rank(len(vintages) - 1, level) >= len(vintages):
        return DataRevisions(np.full(half, np.nan), 0)

    weights = _aligned(fit._end_filters())
    cases = _cases(vintages, rebased, wait=wait, width=weights.shape[1], log=fit.log)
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
        crossed = names[early + 1 : late + 1]
        if not np.isnan(revisions).all() and not set(crossed) & set(rebased):
            cases.append(_Case(np.nan_to_num(revisions), crossed))  # a gap is not revised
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
    suspects = [set(case.crossed) for case, flag in zip(cases, large, strict=True) if flag]
    common = set.intersection(*suspects) if suspects else set()
    return common.pop() if len(common) == 1 else None


def widened(
    columns: dict[str, NDArray[Any]], ages: Integers, margins: Floats, *, log: bool
) -> dict[str, NDArray[Any]]:
    """Return the band and the notes, where the data's margins join those of the filter.

    ``ages`` counts the dates after each row. The two margins are added in full: added as
    independent errors, they covered as little as 90% on the Brazilian releases.
    """
    lower, upper, notes = (columns[key].copy() for key in ("final_lower", "final_upper", "note"))
    for row in np.flatnonzero(~np.isnan(upper)):
        of_data = margins[ages[row]]
        if np.isnan(of_data):
            continue
        if log:
            lower[row], upper[row] = lower[row] / np.exp(of_data), upper[row] * np.exp(of_data)
        else:
            lower[row], upper[row] = lower[row] - of_data, upper[row] + of_data
        notes[row] = with_data_revisions(notes[row])
    return {"final_lower": lower, "final_upper": upper, "note": notes}
