"""Replay real releases, in which the data are revised too."""

from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, integer
from mafilters._messages import InputError, Option
from mafilters.inputs.data import as_data
from mafilters.realtime.vintages import Vintages
from mafilters.smoothing.estimate import Estimate, estimate
from mafilters.smoothing.fit import Fit


def replay_releases(by_release: Estimate, start: Any) -> "Releases":
    """Set the releases beside a replay of the latest one, from the date of the first."""
    data, settings = by_release.data, by_release.settings
    is_frame = data.form == "pandas" and not data.single
    if not is_frame or start is not None or settings.options.get("final"):
        raise InputError(
            Option("vintages", True), " takes a DataFrame of releases, and neither start nor final"
        )
    last_rows = [int(np.flatnonzero(~np.isnan(column))[-1]) for column in data.values.T]
    out_of_order = np.flatnonzero(np.diff(last_rows) < 0)
    if out_of_order.size:
        late = data.name(int(out_of_order[0]) + 1)
        raise InputError(
            "release ", late, " ends before the one to its left", hint="put the oldest first"
        )
    newest = pd.DataFrame(Fit(by_release).observed).iloc[:, -1]
    latest = estimate(as_data(newest).snapshot(), settings)
    return Releases(by_release, Vintages(latest, last_rows[0]))


class Releases:
    """The trend of each release of one series. ``replay(..., vintages=True)`` returns one.

    Examples
    --------
    >>> import pandas as pd
    >>> import mafilters as maf
    >>> jobs = maf.load_data("us_monthly")["employment"]["2015":"2019"]
    >>> table = pd.DataFrame({"first": jobs[:-1] - 50, "second": jobs})
    >>> maf.replay(table, vintages=True, length=13).trends.count().to_dict()
    {'first': 59, 'second': 60}
    """

    def __init__(self, by_release: Estimate, replayed: Vintages) -> None:
        self._by_release = by_release  # a column for each release
        self._replayed = replayed  # the latest release, cut at each date

    @property
    def trends(self) -> pd.DataFrame:
        """A row for each date, and a column for each release."""
        return pd.DataFrame(Fit(self._by_release).trend)

    def as_of(self, release: Any) -> "pd.Series[float]":
        """Return the trend of one release.

        Parameters
        ----------
        release
            The label of a release, or a day, which stands for the last release out by then.

        Returns
        -------
        Series
            The trend, at the dates that the release covers.
        """
        trends = self.trends
        if release not in trends.columns:
            release = _last_out(trends.columns, release)
        return pd.Series(trends[release]).dropna()

    def revisions(self, future: int = 0) -> pd.DataFrame:
        """Split each revision into the filter's part and the data's.

        Parameters
        ----------
        future
            0 for the first estimate of each date, 1 for the second, and so on.

        Returns
        -------
        DataFrame
            A row for each date. ``total`` is the final trend of the latest release minus that
            estimate. ``filter`` is the revision that the latest data, cut at the same date,
            would have needed. ``data`` is the rest: the effect of the revised observations.
        """
        future = integer("future", future)
        final = self._replayed.in_units(None)
        total = final - self._published(future)
        by_filter = final - self._replayed.in_units(future)
        parts = np.hstack([total, by_filter, total - by_filter])
        data = self._replayed.latest.data
        table = pd.DataFrame(data.in_given_order(parts), data.index, ["total", "filter", "data"])
        return table.dropna()

    def _published(self, future: int) -> Floats:
        """Return the estimate of each date in the release that ended ``future`` periods later."""
        trends = self._by_release.trend
        published = np.full((len(trends), 1), np.nan)
        # Of several releases that end on one date, the earliest is written last.
        for segment in reversed(self._by_release.segments):
            row = segment.stop - 1 - future
            if row >= 0:
                published[row] = trends[row, segment.columns[0]]
        return self._by_release.settings.restored(published)

    def __repr__(self) -> str:
        method, count = self._by_release.settings.name, len(self._by_release.lengths)
        return f"<Releases: {method}, {count} releases>"


def _last_out(labels: "pd.Index[Any]", day: Any) -> Any:
    """Return the label of the last release that was out on a day."""
    try:
        deadline = pd.Period(day).end_time
        out = pd.to_datetime(labels.astype(str)) <= deadline
        return labels[out][-1]
    except (ValueError, TypeError, IndexError):
        raise InputError(
            f"there is no release at {day!r}; they run from {labels[0]} to {labels[-1]}"
        ) from None
