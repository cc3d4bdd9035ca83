"""The three passes of X-11, with the Census program's names for their tables.

Each pass takes the same steps: a rough trend gives rough seasonal factors, these give a better
trend, and that gives better factors. Passes B and C serve only to find the extreme values, which
pass D then leaves out of its estimates.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats
from mafilters.filters.convolve import slide
from mafilters.seasonal.extremes import extreme_part, extreme_weights, replaced
from mafilters.seasonal.factors import (
    chosen_filters,
    filter_in_use,
    moving_seasonality_ratio,
    seasonal_factors,
    yearly_average,
)
from mafilters.seasonal.layout import Layout
from mafilters.seasonal.trend_cycle import TrendCycle

# Leaves the final seasonal filter to the moving seasonality ratio.
MSR = "msr"


@dataclass
class Passes:
    """One run on series that share their dates. The first ``observed`` rows are not forecasts."""

    layout: Layout
    seasonal_filter: str
    sigma_limits: tuple[float, float]
    trend_cycle: TrendCycle
    observed: int

    def run(self, b1: Floats) -> "Decomposition":
        """Decompose a table of series, from which any prior factors have been taken."""
        without = self.layout.without
        t = {"b1": b1}

        # Pass B knows no extremes yet, so it replaces suspect SI ratios as it goes.
        t["b2"], t["b3"] = self._rough_trend(t["b1"])
        t["b4"], modified = self._without_extremes(t["b3"], rough=True)
        t["b5"] = self._factors(modified, rough=True)
        t["b6"] = without(t["b1"], t["b5"])
        t["b7"] = self.trend_cycle.smooth(t["b6"], first_pass=True)
        t["b8"] = without(t["b1"], t["b7"])
        t["b9"], modified = self._without_extremes(t["b8"], rough=False)
        t["b10"] = self._factors(modified, rough=False)
        t["b11"] = without(t["b1"], t["b10"])
        t["b13"] = without(t["b11"], t["b7"])
        t["b17"] = extreme_weights(t["b13"], self.layout, self.sigma_limits)
        t["b20"] = extreme_part(t["b13"], t["b17"], self.layout)

        # Pass C starts from the series without those extremes, and judges them all again.
        t["c1"] = without(t["b1"], t["b20"])
        t["c2"], t["c4"] = self._rough_trend(t["c1"])
        t["c5"] = self._factors(t["c4"], rough=True)
        t["c6"] = without(t["c1"], t["c5"])
        t["c7"] = self.trend_cycle.smooth(t["c6"])
        t["c9"] = without(t["c1"], t["c7"])
        t["c10"] = self._factors(t["c9"], rough=False)
        t["c11"] = without(t["b1"], t["c10"])
        t["c13"] = without(t["c11"], t["c7"])
        t["c17"] = extreme_weights(t["c13"], self.layout, self.sigma_limits)
        t["c20"] = extreme_part(t["c13"], t["c17"], self.layout)

        # Pass D gives the results. The extremes are in the adjusted series, but not in the trend.
        t["d1"] = without(t["b1"], t["c20"])
        t["d2"], t["d4"] = self._rough_trend(t["d1"])
        t["d5"] = self._factors(t["d4"], rough=True)
        t["d6"] = without(t["d1"], t["d5"])
        t["d7"] = self.trend_cycle.smooth(t["d6"])
        t["d8"] = without(t["b1"], t["d7"])
        modified = without(t["d1"], t["d7"])
        t["d9"] = np.where(t["c17"] < 1, modified, np.nan)
        t["d10"], filters = self._final_factors(modified)
        t["d11"] = without(t["b1"], t["d10"])
        t["d12"] = self.trend_cycle.smooth(without(t["d1"], t["d10"]))
        t["d13"] = without(t["d11"], t["d12"])

        ratios = moving_seasonality_ratio(modified[: self.observed], self.layout)
        return Decomposition({name: t[name][: self.observed] for name in t}, filters, ratios)

    def _rows_with_a_trend(self, count: int, rough: bool) -> tuple[slice, Layout]:
        """The rough trend is a yearly average, so it lacks half a year at each end."""
        lost = self.layout.period // 2 if rough else 0
        return slice(lost, count - lost), self.layout.from_row(lost)

    def _rough_trend(self, series: Floats) -> tuple[Floats, Floats]:
        """Return the centred yearly average, and the SI ratios: the series without it."""
        rows, _ = self._rows_with_a_trend(len(series), rough=True)
        trend = np.full_like(series, np.nan)
        trend[rows] = slide(yearly_average(self.layout.period).weights, series)
        return trend, self.layout.without(series, trend)

    def _factors(self, si: Floats, *, rough: bool) -> Floats:
        """Return seasonal factors. Where there is no SI ratio, repeat the nearest year's factor."""
        name = self.seasonal_filter
        if name == MSR:
            name = "3x3" if rough else "3x5"
        rows, layout = self._rows_with_a_trend(len(si), rough)
        found = seasonal_factors(si[rows], layout, name)
        lost, year = rows.start, layout.period
        return np.vstack([found[year - lost : year], found, found[-year:][:lost]])

    def _without_extremes(self, si: Floats, *, rough: bool) -> tuple[Floats, Floats]:
        """Return the replacements for extreme SI ratios alone, and all ratios with them put in."""
        rows, layout = self._rows_with_a_trend(len(si), rough)
        irregular = layout.without(si, self._factors(si, rough=rough))[rows]
        weights = extreme_weights(irregular, layout, self.sigma_limits)
        modified, replacements = si.copy(), np.full_like(si, np.nan)
        modified[rows] = replaced(si[rows], weights, layout.period)
        replacements[rows] = np.where(weights < 1, modified[rows], np.nan)
        return replacements, modified

    def _final_factors(self, si: Floats) -> tuple[Floats, list[str]]:
        """Return the factors, and the name of each series' filter."""
        names: NDArray[np.str_] = np.full(si.shape[1], self.seasonal_filter)
        if self.seasonal_filter == MSR:
            names = chosen_filters(si[: self.observed], self.layout)
        factors = np.empty_like(si)
        for name in set(names):
            factors[:, names == name] = seasonal_factors(si[:, names == name], self.layout, name)
        return factors, [
            filter_in_use(name, len(si), self.layout.period) for name in names.tolist()
        ]


@dataclass(frozen=True)
class Decomposition:
    tables: dict[str, Floats]
    seasonal_filters: list[str]
    moving_seasonality_ratios: Floats
