"""What ``smooth`` returns."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mafilters._checks import Floats, finite_array
from mafilters._messages import InputError
from mafilters.filters import FilterSet
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data, PerDate, PerSeries
from mafilters.smoothing.estimate import Estimate, estimate
from mafilters.smoothing.ic_ratio import measured_ratio
from mafilters.smoothing.settings import MEASURED
from mafilters.smoothing.table import Uncertainty, table_columns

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
        return self._bounds(Uncertainty(self._estimate).noise(level))

    def _bounds(self, margin: Floats) -> tuple[PerDate, PerDate]:
        trend = self._estimate.trend
        return self._in_units(trend - margin), self._in_units(trend + margin)

    def revision_band(self, *, level: float = 0.95) -> tuple[PerDate, PerDate]:
        """Return bounds for the final value of each provisional estimate.

        They come from the method's last 120 revisions on this series. Near a gap or a shock,
        they come from trying the filters now in use on the series' past. They leave out
        revisions of the data, and assume that the length and the declared dates stay as they are.

        Parameters
        ----------
        level
            The share of revisions that the band covers, between 0 and 1.

        Returns
        -------
        lower, upper
            The bounds, in the form of ``trend``. They are NaN where the estimate is final.
            Where a provisional date has none, the ``note`` column of ``table()`` says why:
            for example, 95% needs 19 past revisions.
        """
        margin, _ = Uncertainty(self._estimate).band(level)
        return self._bounds(margin)

    def probability_rising(self) -> PerDate:
        """Return the probability that the final trend is higher than at the date before.

        It comes from how the method's last 120 moves on this series were revised. It leaves out
        revisions of the data, and shocks of a size that those dates did not see.

        Returns
        -------
        Series, DataFrame or array
            A probability at each provisional date, in the form of ``trend``. It is NaN where the
            estimate is final. Where a provisional date has none, the ``note`` column of
            ``table()`` says why: for example, at outliers that end the series, or with fewer
            than 20 past revisions.
        """
        rising, _ = Uncertainty(self._estimate).rising()
        return self._data.restore(rising)

    # What may come next.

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
        known = self._data.head(self._estimate.segments[0].stop)
        next_vintage = Fit(estimate(_continued(known, supposed), self._settings))
        affected = int(self._estimate.lengths[0]) // 2 + 1
        return pd.DataFrame(next_vintage.trend).iloc[-affected:]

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

            With ``method="arima"`` the band and the probability take over 120 model searches,
            so the table leaves them out. Their own methods still compute them.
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
        from mafilters.view.trend_panels import fit_figure

        return fit_figure(self, last)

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


def _continued(known: Data, supposed: Floats) -> Data:
    """Return a copy of one series for each supposed next observation, ending with it."""
    copies = np.repeat(known.values, len(supposed), axis=1)
    dates = known.calendar.dates.append(known.calendar.following(1))
    return Data(
        values=np.vstack([copies, supposed]),
        calendar=Calendar(dates, np.arange(len(dates)), known.calendar.per_year),
        index=dates,
        names=pd.Index(supposed, name="next observation"),
        single=False,
        complete=False,
        form="pandas",
    )
