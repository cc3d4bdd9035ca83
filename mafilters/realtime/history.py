"""What ``replay`` returns."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, choice, flag, integer, probability
from mafilters.inputs.data import PerDate
from mafilters.realtime.signals import Signals, calls, signals
from mafilters.realtime.turns import listing, run_lengths
from mafilters.realtime.vintages import Vintages
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.smooth import estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Replay:
    """The trend of one series or many, as it would have been published at each date.

    ``replay`` returns one. Series have the form that they have in a ``Fit``. The first ``h``
    dates, which only the mirrored filters can estimate, are left out of revisions and turning
    points.

    Examples
    --------
    >>> import mafilters as maf
    >>> jobs = maf.load_data("us_monthly")["employment"]["2015":"2019"]
    >>> history = maf.replay(jobs, length=13)
    >>> history
    <Replay: musgrave, 2015-01 to 2019-12>
    >>> len(history.as_of("2017-12"))
    36
    """

    def __init__(self, fit: Fit, first: int) -> None:
        self._fit = fit  # of the latest vintage
        self._first = first  # the newest row of the first vintage
        self._data = fit._data
        self._settings = fit._settings
        self._vintages = Vintages(fit, first)
        self._last_signals: dict[tuple[int, ...], Signals] = {}

    # The estimates.

    @property
    def looks_ahead(self) -> bool:
        """True with ``final=True``, whose estimates use later data and could not have been made."""
        return any(smoother.looks_ahead for _, smoother in self._fit._plan)

    @property
    def final(self) -> PerDate:
        """The latest trend, without its provisional points."""
        return self._data.restore(self._final_in_units())

    @cached_property
    def _final(self) -> Floats:
        return np.where(self._fit._provisional(), np.nan, self._fit._trend)

    def _final_in_units(self) -> Floats:
        return self._settings.restored(self._final)

    def as_of(self, date: Any) -> PerDate:
        """Return one vintage of the trend.

        Parameters
        ----------
        date
            The last date that was known.

        Returns
        -------
        Series, DataFrame or array
            The trend up to that date, as published then.
        """
        return self._fit_at(self._data.position(date, name="date")).trend

    def _fit_at(self, row: int) -> Fit:
        # A series or a regime that had barely begun had no trend yet, while the others did.
        lenient = not self._data.single or bool(self._settings.shocks["breaks"])
        fit = estimate(self._data.head(row + 1), self._settings, skip_short=lenient)
        if self.looks_ahead:  # the newest estimates used data that this fit has not seen
            for lag in range(min(self._vintages.depth, row + 1)):
                ahead = self._vintages.after(lag)[row - lag]
                np.copyto(fit._trend[row - lag], ahead, where=~np.isnan(ahead))
        return fit

    def estimates(self, future: int = 0) -> PerDate:
        """Return the estimate of each date as published a fixed time after it.

        Parameters
        ----------
        future
            0 for the first estimate, 1 for the second, and so on.

        Returns
        -------
        Series, DataFrame or array
            An estimate for each date; NaN where none was published.
        """
        return self._data.restore(self._estimates(integer("future", future)))

    def _estimates(self, future: int) -> Floats:
        return self._settings.restored(self._vintages.after(future))

    def probability_rising(self, future: int = 0) -> PerDate:
        """Return the probability of a rise into each date, as stated a fixed time after it.

        Parameters
        ----------
        future
            0 for the first statement, 1 for the second, and so on.

        Returns
        -------
        Series, DataFrame or array
            What ``Fit.probability_rising`` gave in that vintage; or 1 or 0, if the trend was
            final by then.
        """
        return self._data.restore(self._vintages.rising_after(integer("future", future)))

    # Their revisions.

    def revisions(
        self, future: int = 0, *, against: str = "final", relative: bool = False
    ) -> PerDate:
        """Return the later estimate of each date minus the one made ``future`` periods after it.

        Parameters
        ----------
        future
            0 for the first estimate, 1 for the second, and so on.
        against
            ``"final"``, or the ``"next"`` estimate.
        relative
            Divide by the later estimate. This means nothing for a trend that nears zero.

        Returns
        -------
        Series, DataFrame or array
            A revision for each date; NaN where either estimate is lacking.
        """
        return self._data.restore(self._revisions(integer("future", future), against, relative))

    def _revisions(self, future: int, against: str = "final", relative: bool = False) -> Floats:
        if choice("against", against, ("final", "next")) == "final":
            later = self._final_in_units()
        else:
            later = self._estimates(future + 1)
        revisions = later - self._estimates(future)
        if flag("relative", relative):
            with np.errstate(divide="ignore", invalid="ignore"):
                revisions /= later
        return revisions

    def revision_table(self, *, against: str = "final", relative: bool = False) -> pd.DataFrame:
        """Return the bias and size of each successive estimate's revisions, over all series.

        Parameters
        ----------
        against
            ``"final"``, or the ``"next"`` estimate.
        relative
            Divide each revision by the later estimate.

        Returns
        -------
        DataFrame
            A row for each ``future``, with ``mean``, ``mean_absolute`` and ``root_mean_square``.
        """
        rows = []
        for future in range(int(self._fit._lengths.max()) // 2):
            revisions = pd.Series(self._revisions(future, against, relative).ravel())
            mean_square = (revisions**2).mean()
            rows.append([revisions.mean(), revisions.abs().mean(), mean_square**0.5])
        columns = ["mean", "mean_absolute", "root_mean_square"]
        return pd.DataFrame(rows, columns=columns).rename_axis("future")

    # Their turning points.

    def turning_points(self, *, before: int = 2, after: int = 2) -> pd.DataFrame:
        """List the final trend's turning points, and how long each took to show.

        Parameters
        ----------
        before
            The number of moves that lead up to a turning point.
        after
            The number of moves that lead away from it.

        Returns
        -------
        DataFrame
            That function's table, with two more columns. ``first_delay`` counts the periods from
            the extreme to the first vintage that shows it at that date; ``delay`` to the vintage
            from which it is never again revised away.
        """
        found = self._signals(before, after)
        return listing(self._data, found.turns, first_delay=found.first_delay, delay=found.delay)

    def false_signals(self, *, before: int = 2, after: int = 2, tolerance: int = 1) -> pd.DataFrame:
        """List the turning points that some vintage showed and the final trend lacks.

        Parameters
        ----------
        before
            The number of moves that lead up to a turning point.
        after
            The number of moves that lead away from it.
        tolerance
            A signal is excused if the final trend turns the same way within this many periods.

        Returns
        -------
        DataFrame
            That function's table, with ``first_delay``: the periods until a vintage showed it.
        """
        found = self._signals(before, after, tolerance)
        return listing(self._data, found.false, first_delay=found.false_delay)

    def calls(
        self, *, threshold: float | None = None, before: int = 2, after: int = 2, tolerance: int = 1
    ) -> pd.DataFrame:
        """List the turns that a rule would have announced, true and false.

        A vintage calls the turns that ``turning_points(fit, threshold=threshold)`` lists.

        Parameters
        ----------
        threshold
            The probability that a turn's last move must have. With None, every turn that a
            vintage shows is called.
        before
            The number of moves that lead up to a turning point.
        after
            The number of moves that lead away from it.
        tolerance
            A call is true if the final trend turns the same way within this many periods.

        Returns
        -------
        DataFrame
            A row for each turning point of the final trend, and for each ``false`` call.
            ``delay`` counts the periods from its ``date`` to the first call.
        """
        if threshold is not None:
            threshold = probability("threshold", threshold)
        rule = (*run_lengths(before, after), integer("tolerance", tolerance), threshold)
        found = calls(self._vintages, self._final, *rule)
        return listing(self._data, found.kinds, delay=found.delay, false=found.false)

    def _signals(self, before: int = 2, after: int = 2, tolerance: int = 1) -> Signals:
        before, after = run_lengths(before, after)
        rule = (before, after, integer("tolerance", tolerance))
        if rule not in self._last_signals:
            self._last_signals = {rule: signals(self._vintages, self._final, *rule)}
        return self._last_signals[rule]

    # Tables and figures.

    def summary(
        self,
        *,
        before: int = 2,
        after: int = 2,
        tolerance: int = 1,
        start: Any = None,
        stop: Any = None,
    ) -> pd.DataFrame:
        """Return the main scores of each series.

        Parameters
        ----------
        before
            The number of moves that lead up to a turning point.
        after
            The number of moves that lead away from it.
        tolerance
            A signal is not false if the final trend turns that way within so many periods.
        start
            The first date to score. By default, the first that can be.
        stop
            The last one, likewise.

        Returns
        -------
        DataFrame
            A row for each series, with the root mean square ``revision`` of the first estimate,
            the number of ``turning_points``, their mean ``delay``, and the ``false_signals``
            for each turning point.
        """
        found = self._signals(before, after, tolerance)
        rows = self._rows_between(start, stop)
        mean_square = pd.DataFrame(self._revisions(0)[rows] ** 2).mean()
        turns = pd.Series((found.turns[rows] != 0).sum(axis=0))
        false = (found.false[rows] != 0).sum(axis=0)
        table = {
            "revision": mean_square**0.5,
            "turning_points": turns,
            "delay": pd.DataFrame(found.delay[rows]).mean(),
            "false_signals": false / turns.where(turns > 0),
        }
        return pd.DataFrame(table).set_axis(self._data.names)

    def _rows_between(self, start: Any, stop: Any) -> slice:
        first = 0 if start is None else self._data.position(start, name="start")
        last = len(self._final) - 1 if stop is None else self._data.position(stop, name="stop")
        if last < first:
            raise ValueError(f"stop={stop!r} is before start={start!r}; swap them")
        return slice(first, last + 1)

    def plot(self, start: Any, *, stop: Any = None, forecasts: bool = False) -> Figure:
        """Draw a fan of the vintages of one series.

        Parameters
        ----------
        start
            The first vintage.
        stop
            The last one. By default, the latest.
        forecasts
            Draw each vintage's implicit forecasts in place of its trend.

        Returns
        -------
        Figure
            A matplotlib figure.
        """
        from mafilters.view.trend_panels import replay_figure

        return replay_figure(self, start, stop, forecasts)

    def __repr__(self) -> str:
        calendar = self._data.calendar
        parts = [self._settings.name, f"{calendar.label(self._first)} to {calendar.label(-1)}"]
        if self.looks_ahead:
            parts.append("LOOKS AHEAD")
        return f"<Replay: {', '.join(parts)}>"
