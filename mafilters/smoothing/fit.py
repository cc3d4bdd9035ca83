"""What ``smooth`` returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from mafilters._checks import Flags, Floats, Integers, finite_array
from mafilters.filters import FilterSet, MovingAverage
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data, PerDate, PerSeries
from mafilters.smoothing.columns import earlier, growth, mark_filled, notes, shock_names
from mafilters.smoothing.ic_ratio import measured_ratio, pilot
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.settings import MEASURED, Settings
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.sureness import Sureness
from mafilters.smoothing.uncertainty.ending import end_filters

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each part of the data, with the smoother that treats it.
Plan: TypeAlias = list[tuple[Segment, Smoother]]


class Fit:
    """A trend, and how it was made. ``smooth`` returns one.

    Series have the type and the index of a pandas input. An xarray Dataset, or a polars frame
    with a date column, gives DataFrames; any other input gives arrays of its own shape. With
    several series, ``length``, ``ic`` and ``measured_ic`` hold one value for each.

    Examples
    --------
    >>> import mafilters as maf
    >>> fit = maf.smooth([1, 2, 3, 4, 5, 6, 7], length=5, ic=0)
    >>> fit.trend.round(6)
    array([1., 2., 3., 4., 5., 6., 7.])
    >>> fit.provisional
    array([False, False, False, False, False,  True,  True])
    """

    def __init__(
        self,
        *,
        data: Data,
        settings: Settings,
        segments: list[Segment],
        lengths: Integers,
        plan: Plan,
        trend: Floats,
        weights: Floats | None,
        estimate: Callable[[Data, Settings], Fit],
    ) -> None:
        self._data = data
        self._settings = settings
        self._segments = segments  # each from its series' first observation to the last
        self._lengths = lengths  # for each series
        self._plan = plan
        self._trend = trend  # shaped like the data, and in logarithms if those were smoothed
        self._weights = weights  # shaped like the data; None unless robust
        self._estimate = estimate  # the steps that made this fit, for what_if

    # A value for each date.

    @cached_property
    def observed(self) -> PerDate:
        """The input, as floats."""
        return self._data.restore(self._data.values.copy())

    @cached_property
    def trend(self) -> PerDate:
        """The estimated trend, in the units of the input. It continues through short gaps."""
        return self._in_units(self._trend)

    def _in_units(self, values: Floats) -> PerDate:
        return self._data.restore(self._settings.restored(values))

    @property
    def irregular(self) -> PerDate:
        """``observed - trend``, or ``observed / trend`` with ``log=True``."""
        observed = self._data.values
        trend = self._settings.restored(self._trend)
        return self._data.restore(observed / trend if self.log else observed - trend)

    @property
    def provisional(self) -> PerDate:
        """True for the newest estimates, which further observations will revise."""
        return self._data.restore(self._provisional())

    def _provisional(self) -> Flags:
        stops = np.zeros_like(self._lengths)
        for segment in self._segments:
            stops[segment.columns] = segment.stop
        starts = stops - self._lengths // 2
        rows = np.arange(len(self._trend))[:, None]
        return (starts <= rows) & (rows < stops)

    @property
    def redesigned(self) -> PerDate:
        """True where the filter was designed again, around a gap, an outlier or a level shift."""
        return self._data.restore(self._redesigned())

    def _redesigned(self) -> Flags:
        flags = np.zeros(self._trend.shape, dtype=bool)
        for part, smoother in self._plan:
            flags[part.cells] = smoother.touched(part)[:, None]
        return flags

    def _shocks(self) -> NDArray[Any]:
        inside = np.zeros(self._trend.shape, dtype=bool)
        for segment in self._segments:
            inside[segment.cells] = True
        return shock_names(self._settings.shocks, self._weights, inside)

    @property
    def extremes(self) -> pd.DataFrame:
        """The observations that ``robust=True`` down-weighted, with the weight that each kept."""
        weights = np.ones((0, 0)) if self._weights is None else self._weights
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
        return self._data.per_series(self._lengths)

    @property
    def ic(self) -> PerSeries | None:
        """The I/C ratio that the end filters assume; None for a method without a fixed one."""
        ratios = [self._settings.ratio(length) for length in self._lengths.tolist()]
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
        ratios = np.empty(len(self._lengths))
        trend_filter = pilot(self._settings.period, int(self._lengths[0]))
        for segment in self._segments:
            ratios[segment.columns] = measured_ratio(segment, trend_filter)[0]
        return self._data.per_series(ratios)

    @property
    def cyclical_dominance(self) -> PerSeries:
        """Months (or quarters) for cyclical dominance, the shortest span from which the trend's
        mean change exceeds the irregular's. NaN if a year is not enough.
        """
        year = self._settings.period or 12
        spans = np.ones(len(self._lengths))
        for segment in self._segments:
            lengths = self._lengths[segment.columns]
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
        last_part, last_smoother = self._plan[-1]
        sets = {smoother.filters for _, smoother in self._plan}
        shared = len(sets) == 1 and not last_smoother.adaptive
        if len(self._lengths) > 1 and not shared:
            raise ValueError("the series got different filters; smooth one at a time")
        return last_smoother.used(last_part)

    def _end_filters(self) -> list[MovingAverage | None]:
        """Return, for one series, the filter that made each provisional estimate, newest first.

        Applied to the observations (to their logarithms, with ``log=True``), each gives its
        estimate. With ``robust=True`` it applies to the corrected values. For ``"arima"`` it is
        the filter that the fitted model implies, which is close. None stands for no estimate.
        """
        part, smoother = self._plan[-1]
        estimates = self._trend[part.cells][::-1, 0]
        ends = end_filters(part, smoother)
        return [None if np.isnan(estimates[age]) else end for age, end in enumerate(ends)]

    # How sure it is.

    def _sureness(self) -> Sureness:
        observed = self._data.values
        if self.log and self._weights is not None:
            observed = np.log(observed)
        return Sureness(self._segments, self._plan, self._trend, observed, self._weights)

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
        margin = self._sureness().noise(level)
        return self._in_units(self._trend - margin), self._in_units(self._trend + margin)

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
        margin, _ = self._band(level)
        return self._in_units(self._trend - margin), self._in_units(self._trend + margin)

    def _band(self, level: float) -> tuple[Floats, NDArray[Any]]:
        """Return the band's half-width at each provisional date, and why any is missing."""
        return self._sureness().band(level)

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
        return self._data.restore(self._rising())

    def _rising(self) -> Floats:
        return self._sureness().rising()[0]

    # What may come next.

    def implicit_forecasts(self) -> PerDate:
        """Return the next observations that would leave the newest estimate unrevised.

        Returns
        -------
        Series or array
            A forecast for each of the next ``length // 2`` dates, in the units of the input.
        """
        filters = self.filters
        reach = max(member.past for member in filters) + 1
        last_part, _ = self._plan[-1]
        recent = last_part.rows(max(len(last_part) - reach, 0), len(last_part))
        if len(self._lengths) > 1 or not recent.plain:
            raise ValueError(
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
        if len(self._lengths) > 1 or not supposed.size:
            raise ValueError("what_if takes the fit of one series, and one value or more")
        known = self._data.head(self._segments[0].stop)
        next_vintage = self._estimate(_continued(known, supposed), self._settings)
        affected = int(self._lengths[0]) // 2 + 1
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
        for name, values in self._by_date(level).items():
            table[name] = values.ravel(order="F")  # one series after another
        return pd.DataFrame(table)

    def _by_date(self, level: float) -> dict[str, NDArray[Any]]:
        """Return each column of ``table``, with the input's rows and a column for each series."""
        sureness = self._sureness()
        margin = sureness.noise(level)
        (band, no_band), (rising, no_rising) = sureness.for_table(level)
        no_interval = np.isnan(margin) & ~np.isnan(self._trend)
        trend = self._settings.restored(self._trend)
        columns: dict[str, NDArray[Any]] = {
            "observed": self._data.values,
            "trend": trend,
            "provisional": self._provisional(),
            "redesigned": self._redesigned(),
            "lower": self._settings.restored(self._trend - margin),
            "upper": self._settings.restored(self._trend + margin),
            "final_lower": self._settings.restored(self._trend - band),
            "final_upper": self._settings.restored(self._trend + band),
            "change": trend - earlier(trend, 1),
            "growth": growth(trend, 1),
            "growth_year": growth(trend, self._settings.period),
            "probability_rising": rising,
            "shock": self._shocks(),
            "note": notes(no_band, no_rising, self._provisional(), no_interval),
        }
        if self._settings.fill:
            unfilled = self._estimate(self._data, replace(self._settings, fill=False))._trend
            mark_filled(columns["note"], np.isnan(unfilled) & ~np.isnan(trend))
        return {name: self._data.in_given_order(values) for name, values in columns.items()}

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
        lengths = " or ".join(str(length) for length in np.unique(self._lengths))
        parts = [self.method, f"{lengths} terms"]
        if not self._data.single:
            parts.append(f"{len(self._lengths)} series")
        elif self.ic is not None:
            parts.append(f"I/C {self.ic:.3g}")
        if self.log:
            parts.append("in logs")
        return f"<Fit: {', '.join(parts)}>"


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
