"""Replay a series as it would have been published: ``replay``, and its result."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
import pandas as pd

from mafilters._checks import Floats, choice, flag, integer, probability
from mafilters._messages import InputError, Message, Option
from mafilters.filters import FilterSet
from mafilters.inputs.data import PerDate, as_data
from mafilters.realtime.function_vintages import replay_function
from mafilters.realtime.revised_data import Releases, replay_releases
from mafilters.realtime.signals import Signals, calls, signals
from mafilters.realtime.turns import listing, run_lengths
from mafilters.realtime.vintages import Vintages
from mafilters.smoothing.cautions import warn_about
from mafilters.smoothing.estimate import estimate
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import settings_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@overload
def replay(
    y: Any, *, start: Any = ..., vintages: Literal[False] = ..., **options: Any
) -> Replay: ...
@overload
def replay(y: Any, *, vintages: Literal[True], **options: Any) -> Releases: ...
def replay(
    y: Any,
    *,
    start: Any = None,
    vintages: bool = False,
    method: str | FilterSet | Callable[[Any], Any] = "musgrave",
    horizon: int | None = None,
    length: int | None = None,
    ic: float | str | None = None,
    log: bool = False,
    period: int | None = None,
    outliers: Any = None,
    level_shifts: Any = None,
    breaks: Any = None,
    robust: bool = False,
    fill: bool = False,
    **options: Any,
) -> Replay | Releases:
    """Compute the trend as it would have been published at every date.

    Whatever the method estimates (a length, a ratio, a variance, a model) is estimated from the
    data known at the time.

    Parameters
    ----------
    y
        One series or many, as for ``smooth``.
    start
        The first vintage to compute. Set it for ``"arima"``, which fits a model at each.
    vintages
        ``y`` is a DataFrame of real releases of one series, the oldest in the first column.
    method
        As for ``smooth``; or your own function, which takes one series as known so far and
        returns its trend. A function takes no other option than ``start`` and ``horizon``.
    horizon
        For a function: a date is judged once it has this many later periods. By default,
        three years.
    length, ic, log, period
        As for ``smooth``. Without a length, X-11's rule picks one again at each vintage.
    outliers, level_shifts, breaks
        As for ``smooth``. Each date counts as known when it arrives.
    robust
        Must be False, since finding extremes may change any past estimate at any vintage.
    fill
        As for ``smooth``.
    **options
        The method's own options. For ``"local-lc"`` and ``"local-ql"``, ``final=True`` takes
        the slope from later data, to show what its noise costs.

    Returns
    -------
    Replay or Releases
        A ``Replay``, or with ``vintages=True`` a ``Releases``.

    Raises
    ------
    ValueError
        For all that ``smooth`` refuses, and for ``robust=True``. If a function raises an error,
        or returns other dates than it was given; the message names the vintage.

    See Also
    --------
    smooth : The latest vintage alone.
    tune : Replays several candidates, and compares them.

    Notes
    -----
    Without ``vintages=True`` this is a pseudo-real-time study: each vintage is today's data, cut
    short. It shows the revisions that the filter causes, and not those of the data.

    **A function** gets a copy of one series, from its first observation to the newest of the
    vintage, oldest first and with NaN in the gaps. That is a Series if ``y`` is from pandas, and
    otherwise an array. It returns a number or NaN for each of those dates. Until it first gives
    a trend, an error is taken to mean that the series is too short, and that vintage is left
    out. With ``start``, it must succeed from there on, for every series that has begun.
    Turning points are judged only where it also estimates the newest dates.

    A function's estimates may never stop changing. Its ``final`` trend is **the latest vintage,
    without the last** ``horizon`` **dates**, and revisions and turning points are judged against
    that. The same holds for a filter of ``2h + 1`` terms, whose horizon is ``h``. To compare
    two replays, give ``summary`` a ``start`` and a ``stop`` between which both can be judged.
    A function has no bands, probabilities or implicit forecasts. Every vintage is kept, in
    ``4 n**2`` bytes for a series of ``n`` dates; a pickle holds them, and not the function.

    Examples
    --------
    >>> import mafilters as maf
    >>> jobs = maf.load_data("us_monthly")["employment"]["1995":"2003"]
    >>> turns = maf.replay(jobs, length=13, log=True).turning_points()
    >>> print(*turns.set_index("date").loc["2001-02", ["kind", "delay"]])
    peak 6.0
    >>> def centred_mean(known):
    ...     return known.rolling(13, center=True, min_periods=1).mean()
    >>> maf.replay(jobs, method=centred_mean, start="1998-01", horizon=6)
    <Replay: centred_mean, 1998-01 to 2003-12>
    """
    data = as_data(y).snapshot()
    options |= {"length": length, "ic": ic, "log": log, "period": period, "robust": robust}
    options |= {"outliers": outliers, "level_shifts": level_shifts, "breaks": breaks, "fill": fill}
    if callable(method):
        _refuse_options(options, vintages=flag("vintages", vintages))
        return Replay(replay_function(data, method, start, horizon))
    if horizon is not None:
        raise InputError(
            Option("horizon"), " is for a function; a filter has its own", hint="leave it out"
        )
    settings = settings_for(data, replay, method=method, **options)
    if settings.robust:
        raise InputError(
            "replay cannot honour ",
            Option("robust", True),
            ", which may change any past estimate at any vintage",
            hint="give the dates of smooth(...).extremes as outliers",
        )
    latest = estimate(data, settings)
    if flag("vintages", vintages):
        releases = replay_releases(latest, start)
        warn_about(latest)
        return releases
    warn_about(latest)
    first = 0 if start is None else data.position(start, name="start")
    return Replay(Vintages(latest, first))


def _refuse_options(options: dict[str, Any], *, vintages: bool) -> None:
    """Refuse what only the package's own methods can honour."""
    if vintages:
        raise InputError(
            Option("vintages", True), " cannot replay a function", hint="call it on each release"
        )
    given = [name for name, value in options.items() if value is not None and value is not False]
    if given:
        raise InputError(
            Message.join(", ", map(Option, given)),
            " cannot change a function",
            hint="make the choice inside it; replay takes only its start and horizon",
        )


class Replay:
    """The trend of one series or many, as it would have been published at each date.

    ``replay`` returns one. Series have the form that they have in a ``Fit``. The first ``h``
    dates, which only the mirrored filters can estimate, are left out of revisions and turning
    points. For what ``final`` means when a function is replayed, see ``replay``.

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

    def __init__(self, vintages: Vintages) -> None:
        self._vintages = vintages
        self._data = vintages.latest.data
        self._last_signals: dict[tuple[int, ...], Signals] = {}

    # The estimates.

    @property
    def looks_ahead(self) -> bool:
        """True with ``final=True``, whose estimates use later data and could not have been made."""
        return self._vintages.looks_ahead

    @property
    def final(self) -> PerDate:
        """The latest trend, without its provisional points."""
        return self._data.restore(self._vintages.in_units(None))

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
        return Fit(self._vintages.as_of(self._data.position(date, name="date"))).trend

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
        return self._data.restore(self._vintages.in_units(integer("future", future)))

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
            final by then. A final trend that stood still counts as half a rise.
        """
        return self._data.restore(self._vintages.rising_after(integer("future", future)))

    def revision_band(self, future: int = 0, *, level: float = 0.95) -> tuple[PerDate, PerDate]:
        """Return the revision band of each date, as published a fixed time after it.

        Parameters
        ----------
        future
            0 for the first estimate's band, 1 for the second's, and so on.
        level
            The probability that the band covers, between 0 and 1.

        Returns
        -------
        lower, upper
            What ``Fit.revision_band`` gave in that vintage. Set them beside ``final`` to see how
            often the band has covered on your own series.
        """
        lower, upper = self._vintages.band_after(integer("future", future), level)
        return self._data.restore(lower), self._data.restore(upper)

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
            later = self._vintages.in_units(None)
        else:
            later = self._vintages.in_units(future + 1)
        revisions = later - self._vintages.in_units(future)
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
        for future in range(int(self._vintages.latest.lengths.max()) // 2):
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
        before, after
            The numbers of moves that lead up to a turning point, and away from it.

        Returns
        -------
        DataFrame
            The table of ``turning_points``, with two more columns. ``first_delay`` counts the
            periods from the extreme to the first vintage that shows it at that date; ``delay``
            to the vintage from which it is never again revised away.
        """
        found = self._signals(before, after)
        return listing(self._data, found.turns, first_delay=found.first_delay, delay=found.delay)

    def false_signals(self, *, before: int = 2, after: int = 2, tolerance: int = 1) -> pd.DataFrame:
        """List the turning points that some vintage showed and the final trend lacks.

        Parameters
        ----------
        before, after
            The numbers of moves that lead up to a turning point, and away from it.
        tolerance
            A signal is excused if the final trend turns the same way within this many periods.

        Returns
        -------
        DataFrame
            The ``date`` and ``kind`` of each, and ``first_delay``: the periods until a vintage
            showed it.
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
        before, after
            The numbers of moves that lead up to a turning point, and away from it.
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
        found = calls(self._vintages, *rule)
        return listing(self._data, found.kinds, delay=found.delay, false=found.false)

    def _signals(self, before: int = 2, after: int = 2, tolerance: int = 1) -> Signals:
        before, after = run_lengths(before, after)
        rule = (before, after, integer("tolerance", tolerance))
        if rule not in self._last_signals:
            self._last_signals = {rule: signals(self._vintages, *rule)}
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
        before, after
            The numbers of moves that lead up to a turning point, and away from it.
        tolerance
            A signal is not false if the final trend turns that way within so many periods.
        start, stop
            The first date to score, and the last. By default, all that can be.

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
        last = (
            len(self._data.values) - 1 if stop is None else self._data.position(stop, name="stop")
        )
        if last < first:
            raise InputError(
                Option("stop", stop), " is before ", Option("start", start), hint="swap them"
            )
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
        dates = f"{calendar.label(self._vintages.first)} to {calendar.label(-1)}"
        parts = [self._vintages.latest.settings.name, dates]
        if self.looks_ahead:
            parts.append("LOOKS AHEAD")
        return f"<Replay: {', '.join(parts)}>"


def vintages_of(history: Replay) -> Vintages:
    """Return the plain arrays behind a replay, for the package's own use."""
    return history._vintages
