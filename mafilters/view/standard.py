"""The pictures and tables that recur: weights, gain, delay, a trend."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mafilters._checks import integer
from mafilters.filters import MovingAverage
from mafilters.series.fit import Fit
from mafilters.view.figures import figure
from mafilters.view.layers import COLORS, Layer, line, points, stems
from mafilters.view.panels import Panel

MAX_PANELS = 12
Named = Mapping[str, MovingAverage]


def _colored(filters: Named) -> list[tuple[str, MovingAverage, str]]:
    """Keep ink for the symmetric reference, so that it looks the same in every figure."""
    free = iter([*COLORS][:-1] * len(filters))
    return [(k, w, "ink" if k == "symmetric" else next(free)) for k, w in filters.items()]


def weights_panel(filters: Named, **options: Any) -> Panel:
    """The weights of each labelled filter. Options go to ``Panel``."""
    layers: list[Layer] = []
    for label, average, color in _colored(filters):
        x, y = average.offsets, average.weights
        if len(filters) == 1:
            layers.append(stems(x, y, label=label, color=color))
        else:
            layers.append(line(x, y, label=label, color=color))
            if len(average) <= 31:
                layers.append(points(x, y, color=color))
    defaults = {"title": "Weights", "x_label": "Offset from the date estimated", "level": 0}
    return Panel(layers, **{**defaults, **options})


def gain_panel(
    filters: Named, *, unit: str = "month", shortest: float = 2, **options: Any
) -> Panel:
    """The gain of each labelled filter, down to cycles of ``shortest`` periods."""
    omega = np.linspace(0, 2 * np.pi / shortest, 145)
    layers = [line(omega, w.gain(omega), label=k, color=c) for k, w, c in _colored(filters)]
    defaults = {"title": "Gain", "x_label": f"{unit.capitalize()}s per cycle", "level": 1}
    return Panel(layers, cycles=True, **{**defaults, **options})


def delay_panel(
    filters: Named, *, unit: str = "month", shortest: float = 8, **options: Any
) -> Panel:
    """The delay of each labelled filter, down to cycles of ``shortest`` periods."""
    omega = np.linspace(0, 2 * np.pi / shortest, 37)
    layers = [
        line(omega, w.delay(omega).round(9), label=k, color=c) for k, w, c in _colored(filters)
    ]
    defaults = {"title": f"Delay in {unit}s", "x_label": f"{unit.capitalize()}s per cycle"}
    return Panel(layers, cycles=True, **{"level": 0, **defaults, **options})


def table(values: Any, *, decimals: int | Mapping[Any, int] = 3) -> pd.DataFrame:
    """Format a table's floats to fixed decimals, given for all columns or by column."""
    frame = pd.DataFrame(values)

    def formatted(column: "pd.Series[Any]") -> "pd.Series[Any]":
        digits = decimals if isinstance(decimals, int) else decimals.get(column.name, 3)
        if column.dtype.kind != "f":
            return column
        return column.map(lambda value: "" if np.isnan(value) else f"{value:z.{digits}f}")

    return frame.apply(formatted)


def filter_figure(filters: Named) -> Figure:
    panels = gain_panel(filters, unit="period"), delay_panel(filters, unit="period")
    return figure([*panels, weights_panel(filters)])


def fit_panels(fit: Fit, last: int | None) -> list[Panel]:
    observed, trend, provisional = (
        pd.DataFrame(values) for values in (fit.observed, fit.trend, fit.provisional)
    )
    calendar = fit._data.calendar
    order = np.argsort(calendar.rows)
    if last is not None:
        order = order[-integer("last", last, least=2, most=10**9) :]
    drawable = calendar.dated or calendar.dates.dtype.kind in "iuf"
    x = calendar.dates[calendar.rows[order]] if drawable else order
    panels = []
    for column, (name, used) in enumerate(fit.summary().iterrows()):
        values, newest = trend.iloc[order, column], provisional.iloc[order, column].to_numpy()
        joined = newest | np.r_[newest[1:], False]
        layers = [
            line(x, observed.iloc[order, column], label="observed", color="grey"),
            line(x, values.where(~newest), label="trend", color="blue"),
            line(x, values.where(joined), label="provisional", color="red", dashed=True),
        ]
        prefix = f"{name}: " if isinstance(name, str) else ""
        panels.append(Panel(layers, title=f"{prefix}{used['method']}, {used['length']} terms"))
    return panels


def fit_figure(fit: Fit, last: int | None) -> Figure:
    count = np.size(fit.length)
    if count > MAX_PANELS:
        raise ValueError(f"{count} series do not fit in a figure; plot {MAX_PANELS} or fewer")
    return figure(fit_panels(fit, last), columns=1 if count < 4 else 2)
