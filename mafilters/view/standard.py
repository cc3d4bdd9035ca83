"""The pictures and tables that recur: weights, gain, delay, a trend."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle, pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import NDArray

from mafilters._checks import Floats, integer
from mafilters.filters import MovingAverage
from mafilters.smoothing.fit import Fit
from mafilters.view.figures import figure
from mafilters.view.layers import COLORS, Layer, band, line, points, stems
from mafilters.view.panels import Panel

MAX_PANELS = 12
Named = Mapping[str, MovingAverage]

# With more weights than this, a dot on each would hide the line.
_MOST_DOTS = 31
# The frequencies on a curve. By default the gain's include each seasonal one exactly.
_GAIN_POINTS, _DELAY_POINTS = 145, 37
# Rounding to this many decimals keeps a flat curve of delays flat.
_DELAY_DECIMALS = 9
_USUAL_DECIMALS = 3
# Up to this many panels stand in one column.
_ONE_COLUMN = 3
_MOST_DATES = 10**9
_BAND_LEVEL = 0.95
# Around gaps, the band of a much longer filter takes seconds.
_LONGEST_WITH_BAND = 53
# For each shock at one observation: its label, its colour, and whether its dot is a ring.
_SHOCK_DOTS = {"outlier": ("outlier", "ink", True), "extreme": ("down-weighted", "orange", False)}
# The words beside a vertical line take about this share of a panel's width.
_ROOM_FOR_A_MARK = 0.12


def _colored(filters: Named) -> list[tuple[str, MovingAverage, str]]:
    """Keep ink for the symmetric reference, so that it looks the same in every figure."""
    free = cycle(color for color in COLORS if color != "ink")
    colored = []
    for label, average in filters.items():
        color = "ink" if label == "symmetric" else next(free)
        colored.append((label, average, color))
    return colored


def weights_panel(filters: Named, **options: Any) -> Panel:
    """Draw the weights of filters.

    Parameters
    ----------
    filters
        A filter for each label.
    **options
        The keywords of ``Panel``, such as ``title`` and ``y_range``.

    Returns
    -------
    Panel
        For ``show``, or for the picture of an ``Explorer``.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> view.weights_panel({"Henderson": maf.henderson(13)}).title
    'Weights'
    """
    layers: list[Layer] = []
    for label, average, color in _colored(filters):
        x, y = average.offsets, average.weights
        if len(filters) == 1:
            layers.append(stems(x, y, label=label, color=color))
        else:
            layers.append(line(x, y, label=label, color=color))
            if len(average) <= _MOST_DOTS:
                layers.append(points(x, y, color=color))
    defaults = {"title": "Weights", "x_label": "Offset from the date estimated", "level": 0}
    return Panel(layers, **{**defaults, **options})


def gain_panel(
    filters: Named, *, unit: str = "month", shortest: float = 2, **options: Any
) -> Panel:
    """Draw the gain of filters.

    Parameters
    ----------
    filters
        A filter for each label.
    unit
        What one period is called.
    shortest
        The shortest cycle to draw, in periods.
    **options
        The keywords of ``Panel``, such as ``title`` and ``y_range``.

    Returns
    -------
    Panel
        For ``show``, or for the picture of an ``Explorer``.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> view.gain_panel({"Henderson": maf.henderson(5)}, unit="quarter").x_label
    'Quarters per cycle'
    """
    omega = np.linspace(0, 2 * np.pi / shortest, _GAIN_POINTS)
    layers = []
    for label, average, color in _colored(filters):
        layers.append(line(omega, average.gain(omega), label=label, color=color))
    defaults = {"title": "Gain", "x_label": f"{unit.capitalize()}s per cycle", "level": 1}
    return Panel(layers, cycles=True, **{**defaults, **options})


def delay_panel(
    filters: Named, *, unit: str = "month", shortest: float = 8, **options: Any
) -> Panel:
    """Draw the delay of filters.

    Parameters
    ----------
    filters
        A filter for each label.
    unit
        What one period is called.
    shortest
        The shortest cycle to draw, in periods.
    **options
        The keywords of ``Panel``, such as ``title`` and ``y_range``.

    Returns
    -------
    Panel
        For ``show``, or for the picture of an ``Explorer``.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> view.delay_panel({"newest": maf.musgrave(13)[0]}).title
    'Delay in months'
    """
    omega = np.linspace(0, 2 * np.pi / shortest, _DELAY_POINTS)
    layers = []
    for label, average, color in _colored(filters):
        delays = average.delay(omega).round(_DELAY_DECIMALS)
        layers.append(line(omega, delays, label=label, color=color))
    x_label = f"{unit.capitalize()}s per cycle"
    defaults = {"title": f"Delay in {unit}s", "x_label": x_label, "level": 0}
    return Panel(layers, cycles=True, **{**defaults, **options})


def table(values: Any, *, decimals: int | Mapping[Any, int] = _USUAL_DECIMALS) -> pd.DataFrame:
    """Format a table's floats to fixed decimals.

    Parameters
    ----------
    values
        A DataFrame, or anything that makes one.
    decimals
        One number for all columns, or a number for each column's name. The others get 3.

    Returns
    -------
    DataFrame
        The table with its floats as text, and blanks for NaN.

    Examples
    --------
    >>> from mafilters import view
    >>> view.table({"gain": [1 / 3, 1.0]}, decimals=2)
       gain
    0  0.33
    1  1.00
    """

    def formatted(column: "pd.Series[Any]") -> "pd.Series[Any]":
        if column.dtype.kind != "f":
            return column
        if isinstance(decimals, int):
            digits = decimals
        else:
            digits = decimals.get(column.name, _USUAL_DECIMALS)
        return column.map(lambda value: "" if np.isnan(value) else f"{value:z.{digits}f}")

    return pd.DataFrame(values).apply(formatted)


def filter_figure(filters: Named) -> Figure:
    gain = gain_panel(filters, unit="period")
    delay = delay_panel(filters, unit="period")
    return figure([gain, delay, weights_panel(filters)])


def trend_panel(rows: pd.DataFrame, percent: str) -> Panel:
    """Draw the rows of ``Fit.table`` for one series, indexed by date."""
    newest = rows["provisional"]
    joined = newest | newest.shift(-1, fill_value=False)
    x = rows.index
    layers = [band(x, rows["lower"], rows["upper"], label=f"{percent} interval", color="sky")]
    if rows["final_lower"].notna().any():
        label = f"{percent} revision band"
        layers.append(band(x, rows["final_lower"], rows["final_upper"], label=label, color="red"))
    layers += [
        points(rows["observed"], label="observed", color="grey"),
        line(rows["trend"].mask(newest), label="trend", color="blue"),
        line(rows["trend"].where(joined), label="provisional", color="red", dashed=True),
    ]
    return _with_shocks(Panel(layers), x, rows["observed"].to_numpy(), rows["shock"].to_numpy())


def _with_shocks(panel: Panel, x: Any, observed: Floats, shocks: NDArray[Any]) -> Panel:
    """Mark what the ``shock`` column of a fit's table names."""

    def rows_of(kind: str) -> list[int]:
        return [row for row, names in enumerate(shocks) if kind in names.split(", ")]

    layers = list(panel.layers)
    for kind, (label, color, hollow) in _SHOCK_DOTS.items():
        if rows := rows_of(kind):
            dots = points(x[rows], observed[rows], label=label, color=color, hollow=hollow, sizes=2)
            layers.append(dots)
    marks = {}
    for kind in ("level shift", "break"):
        rows = rows_of(kind)
        # A line with the next one close behind has no room for words, so the last speaks for both.
        for row, following in pairwise([*rows, np.inf]):
            crowded = following - row < _ROOM_FOR_A_MARK * len(shocks)
            marks[x[int(row)]] = "" if crowded else kind
    return replace(panel, layers=layers, marks=marks)


def fit_panels(fit: Fit, last: int | None) -> list[Panel]:
    calendar = fit._data.calendar
    rows = np.sort(calendar.rows)  # those that the input has, oldest first
    if last is not None:
        rows = rows[-integer("last", last, least=2, most=_MOST_DATES) :]
    drawable = calendar.dated or calendar.dates.dtype.kind in "iuf"
    x = calendar.dates[rows] if drawable else rows
    observed = fit._data.values[rows]
    trends = fit._settings.restored(fit._trend[rows])
    provisional = fit._provisional()[rows]
    lower, upper = (bound[rows] for bound in _revision_band(fit))
    shocks = fit._shocks()[rows]

    panels = []
    for column, name in enumerate(fit._data.names):
        trend = trends[:, column]
        newest = provisional[:, column]
        joined = newest | np.append(newest[1:], False)  # the dashes start at the last final point
        layers = [
            line(x, observed[:, column], label="observed", color="grey"),
            line(x, np.where(newest, np.nan, trend), label="trend", color="blue"),
            line(x, np.where(joined, trend, np.nan), label="provisional", color="red", dashed=True),
        ]
        if not np.isnan(lower[:, column]).all():
            label = f"{_BAND_LEVEL:.0%} revision band"
            layers.append(band(x, lower[:, column], upper[:, column], label=label, color="red"))
        title = f"{fit.method}, {fit._lengths[column]} terms"
        if isinstance(name, str):
            title = f"{name}: {title}"
        panel = Panel(layers, title=title)
        panels.append(_with_shocks(panel, x, observed[:, column], shocks[:, column]))
    return panels


def _revision_band(fit: Fit) -> tuple[Floats, Floats]:
    """Leave the band out where the figure would have to wait for it."""
    slow = fit._sureness().slow or fit._lengths.max() > _LONGEST_WITH_BAND
    margin = np.nan if slow else fit._band(_BAND_LEVEL)[0]
    return fit._settings.restored(fit._trend - margin), fit._settings.restored(fit._trend + margin)


def fit_figure(fit: Fit, last: int | None) -> Figure:
    count = len(fit._lengths)
    if count > MAX_PANELS:
        raise ValueError(f"{count} series do not fit in a figure; plot {MAX_PANELS} or fewer")
    return figure(fit_panels(fit, last), columns=1 if count <= _ONE_COLUMN else 2)
