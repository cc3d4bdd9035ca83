"""What ``smooth`` returns."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mafilters._checks import Floats, finite_array, flag, integer
from mafilters._messages import InputError
from mafilters.filters import FilterSet
from mafilters.inputs.data import PerDate, PerSeries
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.growth import as_change, break_even, change, next_vintage
from mafilters.smoothing.ic_ratio import measured_ratio
from mafilters.smoothing.settings import MEASURED
from mafilters.smoothing.table import table_columns
from mafilters.smoothing.uncertainty.noise import noise_margin
from mafilters.smoothing.uncertainty.outlook import Uncertainty

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Fit:
    """A trend, and how it was made. ``smooth`` returns one.

    Series have the type and the index of a pandas input. An xarray Dataset, or a polars frame
    with a date column, gives DataFrames; any other input gives arrays of its own shape. With
    several series, ``length``, ``ic`` and ``measured_ic`` hold one value for each.

    See Also
    --------
    smooth : Makes one.

    Notes
    -----
    A fit can be copied and pickled. It opens with its stored trend, and fits no model to do so.
    With ``method="arima"``, asking it for filters or intervals then searches for the model again.

    Examples
    --------
    >>> import mafilters as maf
    >>> fit = maf.smooth([1, 2, 3, 4, 5, 6, 7], length=5, ic=0)
    >>> fit.trend.round(6)
    array([1., 2., 3., 4., 5., 6., 7.])
    >>> fit.provisional
    array([False, False, False, False, False,  True,  True])
    """

    def __init__(self, estimate: Estimate) -> None:
        self._estimate = estimate
        self._data = estimate.data
        self._settings = estimate.settings

    # A value for each date.

    @cached_property
    def observed(self) -> PerDate:
        """The input, as floats."""
        return self._data.restore(self._data.values.copy())

    @cached_property
    def trend(self) -> PerDate:
        """The estimated trend, in the units of the input. It continues through short gaps."""
        return self._in_units(self._estimate.trend)

    def _in_units(self, values: Floats) -> PerDate:
        return self._data.restore(self._settings.restored(values))

    @property
    def irregular(self) -> PerDate:
        """``observed - trend``, or ``observed / trend`` with ``log=True``."""
        observed = self._data.values
        trend = self._estimate.trend_in_units()
        return self._data.restore(observed / trend if self.log else observed - trend)

    @property
    def provisional(self) -> PerDate:
        """True for the newest estimates, which further observations will revise."""
        return self._data.restore(self._estimate.provisional())

    @property
    def redesigned(self) -> PerDate:
        """True where the filter was designed again, around a gap, an outlier or a level shift."""
        return self._data.restore(self._estimate.redesigned())

    @property
    def extremes(self) -> pd.DataFrame:
        """The observations that ``robust=True`` down-weighted, with the weight that each kept."""
        weights = self._estimate.weights
        if weights is None:
            weights = np.ones((0, 0))
        columns, rows = np.nonzero(weights.T < 1)
        table = {
            "series": self._data.names[columns],
            "date": self._data.calendar.dates[rows],
            "observed": self._data.values[rows, columns],
            "weight": weights[rows, columns],
        }
        return pd.DataFrame(table)

    # How it was made.

    @property
    def method(self) -> str:
        """The method's name; ``"custom"`` for a ``FilterSet`` of your own."""
        return self._settings.name

    @property
    def log(self) -> bool:
        """Whether the logarithms were smoothed."""
        return self._settings.log

    @property
    def length(self) -> PerSeries:
        """The number of terms of the symmetric filter."""
        return self._data.per_series(self._estimate.lengths)

    @property
    def ic(self) -> PerSeries | None:
        """The I/C ratio that the end filters assume; None for a method without a fixed one."""
        ratios = [self._settings.ratio(length) for length in self._estimate.lengths.tolist()]
        if ratios[0] is None:
            return None
        if ratios[0] == MEASURED:
            return self.measured_ic
        return self._data.per_series(np.array(ratios))

    @cached_property
    def measured_ic(self) -> PerSeries:
        """The I/C ratio of the data, from which X-11's rule chooses the length.

        It is NaN for a flat series, and where no window is clear of gaps and shocks.
        """
        return self._data.per_series(self._estimate.measured_ic())

    @property
    def cyclical_dominance(self) -> PerSeries:
        """Months (or quarters) for cyclical dominance.

        It is the shortest span from which the trend's mean change exceeds the irregular's; NaN if
        a year is not enough.
        """
        year = self._settings.period or 12
        spans = np.ones(len(self._estimate.lengths))
        for segment in self._estimate.segments:
            lengths = self._estimate.lengths[segment.columns]
            for length in np.unique(lengths).tolist():
                alike = segment.select(lengths == length)
                symmetric = self._settings.smoother(length).filters.symmetric
                for span in range(1, year + 1):
                    dominant = measured_ratio(alike, symmetric, span=span)[0] < 1
                    spans[alike.columns[~dominant]] = span + 1
        spans[spans > year] = np.nan
        return self._data.per_series(spans)

    @property
    def filters(self) -> FilterSet:
        """The filters at the end of the series, before any redesign around a gap or a shock."""
        last_part, last_smoother = self._estimate.plan[-1]
        sets = {smoother.filters for _, smoother in self._estimate.plan}
        shared = len(sets) == 1 and not last_smoother.adaptive
        if len(self._estimate.lengths) > 1 and not shared:
            raise InputError("the series got different filters", hint="smooth one at a time")
        return last_smoother.chosen_filters(last_part)

    # Its uncertainty.

    def confidence_interval(self, *, level: float = 0.95) -> tuple[PerDate, PerDate]:
        """Return bounds that allow for white noise in the observations.

        They leave out the filter's bias, so they are too narrow at sharp turns and at the ends.

        Parameters
        ----------
        level
            The probability that the interval covers, between 0 and 1.

        Returns
        -------
        lower, upper
            The bounds at each date, in the form of ``trend``. Where a trend has none, the
            ``note`` column of ``table()`` says why.
        """
        trend, margin = self._estimate.trend, noise_margin(self._estimate, level)
        return self._in_units(trend - margin), self._in_units(trend + margin)

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return Uncertainty(self._estimate)

    def revision_band(self, *, level: float = 0.95) -> tuple[PerDate, PerDate]:
        """Return bounds for the final value of each provisional estimate.

        The band is wider when the newest observations have been surprising, and after a declared
        shock. It always holds the estimate, but need not be centred on it: an end filter that
        lags will be revised one way. It leaves out revisions of the data, and assumes that the
        length and the declared dates stay as they are.

        Parameters
        ----------
        level
            The probability that the band covers, between 0 and 1.

        Returns
        -------
        lower, upper
            The bounds, in the form of ``trend``. They are NaN where the estimate is final.
            Where a provisional date has none, the ``note`` column of ``table()`` says why:
            for example, a band needs 12 observations.

        See Also
        --------
        Replay.revision_band : The bands of every past vintage.

        Notes
        -----
        The final value is the symmetric filter's, over observations of which the last few are
        still to come. Those are forecast from running means of the series' changes. The final
        value then has Student's distribution with four degrees of freedom, whose scale follows
        the recent surprises. ``probability_rising`` and ``change_band`` come from the same model.
        """
        lower, upper = self._uncertainty.level().band(level)
        return self._in_units(lower), self._in_units(upper)

    def probability_rising(self) -> PerDate:
        """Return the probability that the final trend is higher than at the date before.

        It comes from the model of ``revision_band``, and leaves out revisions of the data. It is
        never nearer to 0 or 1 than 0.0001. A trend that stands still counts as half a rise.

        Returns
        -------
        Series, DataFrame or array
            A probability at each provisional date, in the form of ``trend``. It is NaN where the
            estimate is final. Where a provisional date has none, the ``note`` column of
            ``table()`` says why.
        """
        return self._data.restore(self._uncertainty.change().probability_positive())

    # How fast it grows.

    def change(self, over: int = 1, *, percent: bool = False) -> PerDate:
        """Return the trend minus the trend some dates before.

        Parameters
        ----------
        over
            The number of dates between the two: 12 for a year of monthly data.
        percent
            Give the change in percent of the earlier trend. Both levels must be positive.

        Returns
        -------
        Series, DataFrame or array
            The change over the whole span, in the form of ``trend``. A level shift or a break
            inside the span is part of it.

        Examples
        --------
        >>> import mafilters as maf
        >>> jobs = maf.load_data("us_monthly")["employment"][:"2019"]
        >>> fit = maf.smooth(jobs, length=13, log=True)
        >>> print(fit.change(12, percent=True).iloc[-1].round(1))
        1.4
        """
        over, percent = integer("over", over, least=1), flag("percent", percent)
        return self._data.restore(change(self._estimate, over, percent))

    def change_band(
        self, over: int = 1, *, level: float = 0.95, percent: bool = False
    ) -> tuple[PerDate, PerDate]:
        """Return bounds for the final value of each provisional change.

        Parameters
        ----------
        over
            The number of dates that the change spans.
        level
            The probability that the band covers, between 0 and 1.
        percent
            Give the bounds in percent, as for ``change``.

        Returns
        -------
        lower, upper
            The bounds, in the form of ``trend``. They are NaN where the change is final, and
            where either of its dates has no trend or the later one has no revision band.

        Notes
        -----
        The same observations will revise both dates of a short span, so this band cannot be made
        from their revision bands. Like them, it is stretched if need be to hold the estimate.
        Percentages are turned into units, and back, at the earlier
        date's estimate.
        """
        over, percent = integer("over", over, least=1), flag("percent", percent)
        bounds = self._uncertainty.change(over).band(level)
        lower, upper = (as_change(self._estimate, bound, over, percent) for bound in bounds)
        return self._data.restore(lower), self._data.restore(upper)

    # What may come next.

    def break_even(self) -> PerSeries:
        """Return the next observation that would leave the newest change of the trend at zero.

        A higher one would show a rise next time, and a lower one a fall.

        Returns
        -------
        float, array or Series
            A value for each series, in the units of the input. It is NaN if no observation would
            do so: ``robust=True``, for one, sets aside a value that lies far from the trend.

        See Also
        --------
        what_if : The trend that any next observation would give.

        Notes
        -----
        With fixed filters the change is linear in the observation, or in its logarithm, so the
        value is exact. Otherwise it is searched for, outward from the newest observation, and
        a value far from it may turn the trend again.

        Examples
        --------
        >>> import mafilters as maf
        >>> jobs = maf.load_data("us_monthly")["employment"][:"2001-03"]
        >>> round(maf.smooth(jobs, length=13).break_even())
        137501
        """
        columns = range(len(self._estimate.lengths))
        values = [break_even(self._estimate.one_series(column)) for column in columns]
        return self._data.per_series(np.array(values))

    def implicit_forecasts(self) -> PerDate:
        """Return the next observations that would leave the newest estimate unrevised.

        Returns
        -------
        Series or array
            A forecast for each of the next ``length // 2`` dates, in the units of the input.

        Raises
        ------
        ValueError
            If there are several series, or a gap or a shock lies in the last window.
        """
        filters = self.filters
        reach = max(member.past for member in filters) + 1
        last_part, _ = self._estimate.plan[-1]
        recent = last_part.rows(max(len(last_part) - reach, 0), len(last_part))
        if len(self._estimate.lengths) > 1 or not recent.undisturbed:
            raise InputError(
                f"implicit forecasts need one series whose last {reach} dates have no gap or shock"
            )
        forecasts = self._settings.restored(filters._forecasts(recent.values))
        known = self._data.head(last_part.stop)
        return known.labelled(forecasts, known.calendar.following(len(forecasts)))

    def what_if(self, values: ArrayLike) -> pd.DataFrame:
        """Return the end of the next vintage, for each supposed next observation.

        Parameters
        ----------
        values
            One number or several, in the units of the input.

        Returns
        -------
        DataFrame
            A row for each estimate that the observation affects, and a column for each value.
        """
        supposed = finite_array("values", values).ravel()
        if len(self._estimate.lengths) > 1 or not supposed.size:
            raise InputError("what_if takes the fit of one series, and one value or more")
        affected = int(self._estimate.lengths[0]) // 2 + 1
        return pd.DataFrame(Fit(next_vintage(self._estimate, supposed)).trend).iloc[-affected:]

    # Tables and figures.

    def table(self, *, level: float = 0.95) -> pd.DataFrame:
        """Return a row for each series and date, ready to save.

        Parameters
        ----------
        level
            The probability that the confidence interval and the revision band cover.

        Returns
        -------
        DataFrame
            The columns ``series``, ``date``, ``observed``, ``trend``, ``provisional`` and
            ``redesigned``, and then:

            - ``lower``, ``upper``: the confidence interval.
            - ``final_lower``, ``final_upper``: the revision band, at provisional dates.
            - ``change``: the trend minus that of the date before.
            - ``growth``, ``growth_year``: its change in percent since the date before, and since
              a year before. Both levels must be positive.
            - ``probability_rising``: at provisional dates, as the method of that name gives it.
            - ``shock``: what was declared or found at the date.
            - ``note``: why an interval, a band or a probability is missing, and what those
              given leave out.
        """
        names, dates = self._data.names, self._data.index
        rows = np.tile(np.arange(len(dates)), len(names))
        table: dict[str, Any] = {"series": names.repeat(len(dates)), "date": dates[rows]}
        columns, _ = table_columns(self._estimate, level)
        for name, values in columns.items():
            table[name] = self._data.in_given_order(values).ravel(order="F")  # series by series
        return pd.DataFrame(table)

    def summary(self) -> pd.DataFrame:
        """Return how each series was smoothed.

        Returns
        -------
        DataFrame
            A row for each series, with ``method``, ``length``, ``ic``, ``measured_ic`` and ``log``.
        """
        names = ("method", "length", "ic", "measured_ic", "log")
        return pd.DataFrame({name: getattr(self, name) for name in names}, index=self._data.names)

    def plot(self, *, last: int | None = None) -> Figure:
        """Draw each series and its trend.

        Parameters
        ----------
        last
            Draw only this many of the newest dates.

        Returns
        -------
        Figure
            A matplotlib figure, with a panel for each series.
        """
        from mafilters.view.trend_panels import figure_of, fit_panels

        return figure_of(fit_panels, self, last)

    def plot_change(
        self, over: int = 1, *, percent: bool = False, last: int | None = None
    ) -> Figure:
        """Draw the change of each trend, with its 95% band.

        Parameters
        ----------
        over, percent
            As for ``change``.
        last
            Draw only this many of the newest dates.

        Returns
        -------
        Figure
            A matplotlib figure, with a panel for each series.
        """
        from mafilters.view.trend_panels import change_panels, figure_of

        over, percent = integer("over", over, least=1), flag("percent", percent)
        return figure_of(change_panels, self, over, percent, last)

    def plot_break_even(self, *, last: int | None = 12) -> Figure:
        """Draw the end of each trend after a high, a low and the break-even next observation.

        The high and the low one are the ends of a 95% forecast interval, from the model of
        ``revision_band``. If the break-even value lies outside them, the direction is unlikely
        to change next time.

        Parameters
        ----------
        last
            Draw this many of the newest dates; all of them, with None.

        Returns
        -------
        Figure
            A matplotlib figure, with a panel for each series.
        """
        from mafilters.view.trend_panels import break_even_panels, figure_of

        return figure_of(break_even_panels, self, last)

    def __repr__(self) -> str:
        lengths = " or ".join(str(length) for length in np.unique(self._estimate.lengths))
        parts = [self.method, f"{lengths} terms"]
        if not self._data.single:
            parts.append(f"{len(self._estimate.lengths)} series")
        elif self.ic is not None:
            parts.append(f"I/C {self.ic:.3g}")
        if self.log:
            parts.append("in logs")
        return f"<Fit: {', '.join(parts)}>"


def estimate_of(fit: Fit) -> Estimate:
    """Return the plain record behind a fit, for the package's own use."""
    return fit._estimate
