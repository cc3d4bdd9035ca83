"""What ``smooth`` returns."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mafilters._checks import Floats, enough_observations, finite_array
from mafilters.filters import FilterSet
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data
from mafilters.series.pieces import Piece, Stretch, stretches
from mafilters.series.ratio import measured_ratio
from mafilters.series.robust import corrected
from mafilters.series.settings import MEASURED, Settings, pilot
from mafilters.series.uncertainty import checked_level, noise_margin, revision_margin

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Fit:
    """A trend, and how it was made. Series have the type and the index of the input.

    With several series, ``length``, ``ic`` and ``measured_ic`` hold one value for each.
    """

    def __init__(self, data: Data, settings: Settings, *, skip_short: bool = False) -> None:
        self._data, self._settings = data, settings
        self._values = settings.transformed(data)
        self._trend = np.full_like(self._values, np.nan)
        self._weights = np.ones_like(self._values) if settings.robust else None
        self._lengths = np.zeros(len(data.names), dtype=np.intp)
        found = stretches(data, self._values, settings, skip_empty=skip_short)
        self._stretches = [self._without_extremes(stretch) for stretch in found]
        self._pieces: list[Piece] = []
        for stretch in self._stretches:
            self._lengths[stretch.columns] = lengths = settings.lengths(
                stretch.block, stretch.whole
            )[0]
            for length in np.unique(lengths).tolist():
                name = data.name(stretch.columns[lengths == length][0])
                if not skip_short:  # before any time is spent on a long filter
                    enough_observations(length, len(stretch.block), length=length, name=name)
                for piece in stretch.pieces(lengths == length, settings.smoother(length)):
                    if not skip_short or len(piece.block) >= piece.smoother.needed:
                        self._estimate(piece, name, broken=bool(stretch.breaks[1:].any()))

    def _without_extremes(self, stretch: Stretch) -> Stretch:
        if self._weights is None:
            return stretch
        length = self._settings.usual_length
        block, self._weights[stretch.rows, stretch.columns] = corrected(stretch.block, length)
        return replace(stretch, block=block)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the question and the answer; the machinery between them is rebuilt."""
        return Fit, (self._data, self._settings), {"_trend": self._trend}

    def _estimate(self, piece: Piece, name: str, *, broken: bool) -> None:
        if broken:
            first, last = (self._data.calendar.label(row) for row in (piece.start, piece.stop - 1))
            name = f"{name} between its breaks, from {first} to {last},"
        smoother = piece.smoother
        enough_observations(
            smoother.needed, len(piece.block), length=smoother.filters.length, name=name
        )
        if self._settings.robust and smoother.seasonal:
            raise ValueError(
                "robust=True cannot tell an extreme from a season in unadjusted data; "
                "name the dates with outliers= instead"
            )
        self._trend[piece.cells] = smoother.trend(piece.block)
        self._pieces.append(piece)

    @cached_property
    def observed(self) -> Any:
        """The input, as floats."""
        return self._data.restore(self._data.values.copy())

    @cached_property
    def trend(self) -> Any:
        """The estimated trend, in the units of the input. It continues through short gaps."""
        return self._data.restore(self._settings.restored(self._trend))

    @property
    def irregular(self) -> Any:
        """``observed - trend``, or ``observed / trend`` with ``log=True``."""
        return self.observed / self.trend if self.log else self.observed - self.trend

    @property
    def provisional(self) -> Any:
        """True for the newest estimates, which further observations will revise."""
        return self._data.restore(self._provisional())

    def _provisional(self) -> Any:
        stops = np.empty_like(self._lengths)
        for stretch in self._stretches:
            stops[stretch.columns] = stretch.rows.stop
        rows = np.arange(len(self._trend))[:, None]
        return (rows < stops) & (rows >= stops - self._lengths // 2)

    @property
    def redesigned(self) -> Any:
        """True where the filter was designed again, around a gap, an outlier or a level shift."""
        return self._data.restore(self._redesigned())

    def _redesigned(self) -> Any:
        flags = np.zeros(self._trend.shape, dtype=bool)
        for piece in self._pieces:
            flags[piece.cells] = piece.smoother.touched(piece.block)[:, None]
        return flags

    @property
    def extremes(self) -> pd.DataFrame:
        """The observations that ``robust=True`` down-weighted, with the weight that each kept."""
        weights = np.ones((0, 0)) if self._weights is None else self._weights
        columns, rows = np.nonzero(weights.T < 1)
        return pd.DataFrame({
            "series": self._data.names[columns],
            "date": self._data.calendar.dates[rows],
            "observed": self._data.values[rows, columns],
            "weight": weights[rows, columns],
        })  # fmt: skip

    @property
    def method(self) -> str:
        """The method's name; ``"custom"`` for a ``FilterSet`` of your own."""
        return self._settings.name

    @property
    def log(self) -> bool:
        """Whether the logarithms were smoothed."""
        return self._settings.log

    @property
    def length(self) -> Any:
        """The number of terms of the symmetric filter."""
        return self._data.per_series(self._lengths)

    @property
    def ic(self) -> Any:
        """The I/C ratio that the end filters assume; None for a method without a fixed one."""
        ratios = [self._settings.ratio(length) for length in self._lengths.tolist()]
        if ratios[0] == MEASURED:
            return self.measured_ic
        return None if ratios[0] is None else self._data.per_series(np.array(ratios))

    @cached_property
    def measured_ic(self) -> Any:
        """The I/C ratio of the data, from which X-11's rule chooses the length."""
        ratios = np.empty(len(self._lengths))
        split = pilot(self._settings.period, int(self._lengths[0]))
        for stretch in self._stretches:
            ratios[stretch.columns] = measured_ratio(stretch.block, split, stretch.whole)[0]
        return self._data.per_series(ratios)

    @property
    def cyclical_dominance(self) -> Any:
        """Months (or quarters) for cyclical dominance: the shortest span from which the trend's
        mean change exceeds the irregular's. NaN if a year is not enough.
        """
        spans, longest = np.ones(len(self._lengths)), self._settings.period or 12
        for stretch in self._stretches:
            for length in np.unique(self._lengths[stretch.columns]).tolist():
                symmetric = self._settings.smoother(length).filters.symmetric
                for span in range(1, longest + 1):
                    ratios = measured_ratio(stretch.block, symmetric, stretch.whole, span)[0]
                    noisy = ~(ratios < 1) & (self._lengths[stretch.columns] == length)
                    spans[stretch.columns[noisy]] = span + 1 if span < longest else np.nan
        return self._data.per_series(spans)

    @property
    def filters(self) -> FilterSet:
        """The filters at the end of the series, before any redesign around a gap or a shock."""
        sets = {piece.smoother.filters for piece in self._pieces}
        last = self._pieces[-1]
        if len(self._lengths) > 1 and (len(sets) > 1 or last.smoother.adaptive):
            raise ValueError("the series got different filters; smooth one at a time")
        return last.smoother.used(last.block)

    def implicit_forecasts(self) -> Any:
        """Return the next observations that would leave the newest estimate unrevised."""
        filters, data = self.filters, self._data.head(self._pieces[-1].stop)
        reach = max(member.past for member in filters) + 1
        recent = self._pieces[-1].block.part(slice(-reach, None))
        if len(self._lengths) > 1 or not recent.plain:
            raise ValueError(
                f"implicit forecasts need one series whose last {reach} dates have no gap or shock"
            )
        forecasts = self._settings.restored(filters._forecasts(recent.values))
        return data.labelled(forecasts, data.calendar.following(len(forecasts)))

    def confidence_interval(self, *, level: float = 0.95) -> tuple[Any, Any]:
        """Return lower and upper bounds that allow for white noise in the observations.

        They leave out the filter's bias, so they are too narrow at sharp turns and at the ends.
        """
        margin = np.full_like(self._trend, np.nan)
        for piece in self._pieces:
            margin[piece.cells] = noise_margin(piece.block, piece.smoother, checked_level(level))
        return self._around_trend(margin)

    def revision_band(self, *, level: float = 0.95) -> tuple[Any, Any]:
        """Return bounds for the final value of each provisional estimate; NaN elsewhere.

        They come from the method's last 120 revisions on this series, and are NaN too where
        there are too few of those: 95% needs 19.
        """
        margin = np.full_like(self._trend, np.nan)
        for piece in self._pieces:
            margin[piece.cells] = revision_margin(piece.block, piece.smoother, checked_level(level))
        return self._around_trend(np.where(self._provisional(), margin, np.nan))

    def _around_trend(self, margin: Floats) -> tuple[Any, Any]:
        lower, upper = (self._settings.restored(self._trend + side * margin) for side in (-1, 1))
        return self._data.restore(lower), self._data.restore(upper)

    def what_if(self, values: ArrayLike) -> pd.DataFrame:
        """Return the end of the next vintage, with a column for each supposed next observation."""
        supposed = finite_array("values", values).ravel()
        if len(self._lengths) > 1 or not supposed.size:
            raise ValueError("what_if takes the fit of one series, and one value or more")
        known = self._data.head(self._stretches[0].rows.stop)
        dates = known.calendar.dates.append(known.calendar.following(1))
        table = np.vstack([np.repeat(known.values, len(supposed), axis=1), supposed])
        calendar = Calendar(dates, np.arange(len(dates)), known.calendar.per_year)
        names = pd.Index(supposed, name="next observation")
        data = Data(table, calendar, dates, names, single=False, complete=False)
        trend: pd.DataFrame = Fit(data, self._settings).trend
        return trend.iloc[-(int(self._lengths[0]) // 2 + 1) :]

    def table(self, *, level: float = 0.95) -> pd.DataFrame:
        """Return a row for each series and date, ready to save, with the confidence interval."""
        lower, upper = self.confidence_interval(level=level)
        names = ("observed", "trend", "provisional", "redesigned")
        columns = {name: getattr(self, name) for name in names} | {"lower": lower, "upper": upper}
        dates = self._data.calendar.dates if self._data.index is None else self._data.index
        return pd.DataFrame({
            "series": self._data.names.repeat(len(dates)),
            "date": dates[np.tile(np.arange(len(dates)), len(self._lengths))],
            **{name: np.asarray(values).ravel(order="F") for name, values in columns.items()},
        })  # fmt: skip

    def summary(self) -> pd.DataFrame:
        """Return the method, length and ratios, with a row for each series."""
        names = ("method", "length", "ic", "measured_ic", "log")
        return pd.DataFrame({name: getattr(self, name) for name in names}, index=self._data.names)

    def plot(self, *, last: int | None = None) -> Figure:
        """Draw each series and its trend, or only their ``last`` dates."""
        from mafilters.view.standard import fit_figure

        return fit_figure(self, last)

    def __repr__(self) -> str:
        lengths = " or ".join(str(length) for length in np.unique(self._lengths))
        parts = [self.method, f"{lengths} terms"]
        if not self._data.single:
            parts.append(f"{len(self._lengths)} series")
        elif self.ic is not None:
            parts.append(f"I/C {self.ic:.3g}")
        return f"<Fit: {', '.join(parts)}{', in logs' * self.log}>"
