"""Replay real releases, in which the data are revised too."""

from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, integer
from mafilters.realtime.history import Replay
from mafilters.smoothing.fit import Fit


class Releases:
    """The trend of each release of one series. ``replay(..., vintages=True)`` returns one.

    Examples
    --------
    >>> import mafilters as maf
    >>> jobs = maf.load_data("us_monthly")["employment"]["2015":"2019"]
    >>> table = pd.DataFrame({"first": jobs[:-1] - 50, "second": jobs})
    >>> maf.replay(table, vintages=True, length=13).trends.count().to_dict()
    {'first': 59, 'second': 60}
    """

    def __init__(self, fit: Fit, replayed: Replay) -> None:
        self._fit = fit  # of every release, one to a column
        self._replayed = replayed  # of the latest release

    @property
    def trends(self) -> pd.DataFrame:
        """A row for each date, and a column for each release."""
        return pd.DataFrame(self._fit.trend)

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
        latest = self._replayed
        total = latest._final_in_units() - self._published(future)
        by_filter = latest._revisions(future)
        parts = np.hstack([total, by_filter, total - by_filter])
        data = latest._data
        table = pd.DataFrame(data.in_given_order(parts), data.index, ["total", "filter", "data"])
        return table.dropna()

    def _published(self, future: int) -> Floats:
        """Return the estimate of each date in the release that ended ``future`` periods later."""
        trends = self._fit._trend
        published = np.full((len(trends), 1), np.nan)
        # Of several releases that end on one date, the earliest is written last.
        for segment in reversed(self._fit._segments):
            row = segment.stop - 1 - future
            if row >= 0:
                published[row] = trends[row, segment.columns[0]]
        return self._fit._settings.restored(published)

    def __repr__(self) -> str:
        return f"<Releases: {self._fit.method}, {len(self._fit._lengths)} releases>"


def _last_out(labels: "pd.Index[Any]", day: Any) -> Any:
    """Return the label of the last release that was out on a day."""
    try:
        deadline = pd.Period(day).end_time
        out = pd.to_datetime(labels.astype(str)) <= deadline
        return labels[out][-1]
    except (ValueError, TypeError, IndexError):
        raise ValueError(
            f"there is no release at {day!r}; they run from {labels[0]} to {labels[-1]}"
        ) from None
