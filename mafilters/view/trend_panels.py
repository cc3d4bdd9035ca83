"""Pictures of results: a trend with its bands and shocks, its growth, a fan of vintages, delays."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mafilters._checks import Flags, Floats, Integers, integer
from mafilters._messages import InputError, Option
from mafilters.inputs.calendar import Calendar
from mafilters.realtime.replay import Replay, vintages_of
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.fit import Fit, estimate_of
from mafilters.smoothing.growth import as_change, break_even, change, next_vintage
from mafilters.smoothing.uncertainty.outlook import Uncertainty
from mafilters.view.figures import DOTS_PER_INCH, STYLE, WIDTH, figure
from mafilters.view.layers import COLORS, Layer, band, line, points
from mafilters.view.panels import Panel

MAX_PANELS = 12
MAX_VINTAGES = 60
# Up to this many panels stand in one column.
_ONE_COLUMN = 3
_MOST_DATES = 10**9
_BAND_LEVEL = 0.95
# For each shock at one observation: its label, its colour, and whether its dot is a ring.
_SHOCK_DOTS = {"outlier": ("outlier", "ink", True), "extreme": ("down-weighted", "orange", False)}
# The words beside a vertical line take about this share of a panel's width.
_MARK_LABEL_WIDTH = 0.12
# A fan shows this many dates after its last vintage.
_DATES_AFTER = 2
# The box plots' height in inches: room for the titles and the axis, and for each box.
_FRAME_HEIGHT, _BOX_HEIGHT = 1.3, 0.27
_WHISKER_PERCENTILES = (5, 95)


def figure_of(panels_of: Callable[..., list[Panel]], fit: Fit, *arguments: Any) -> Figure:
    """Draw the panels that a function makes, one for each series of a fit."""
    count = len(estimate_of(fit).lengths)
    if count > MAX_PANELS:
        raise InputError(
            f"{count} series do not fit in a figure", hint=f"plot {MAX_PANELS} or fewer"
        )
    return figure(panels_of(fit, *arguments), columns=1 if count <= _ONE_COLUMN else 2)


def fit_panels(fit: Fit, last: int | None) -> list[Panel]:
    estimate = estimate_of(fit)
    rows, x = _newest_rows(estimate.data.calendar, last)
    observed = estimate.data.values[rows]
    trend = estimate.trend_in_units()[rows]
    provisional = estimate.provisional()[rows]
    shocks = estimate.shock_flags()
    bounds = Uncertainty(estimate).level().band(_BAND_LEVEL)
    lower, upper = (estimate.settings.restored(bound)[rows] for bound in bounds)

    panels = []
    for column, name in enumerate(estimate.data.names):
        layers = [
            line(x, observed[:, column], label="observed", color="grey"),
            *_trend_lines(x, trend[:, column], provisional[:, column]),
            *_revision_band(x, lower[:, column], upper[:, column]),
        ]
        title = f"{fit.method}, {estimate.lengths[column]} terms"
        panel = Panel(layers, title=_titled(name, title))
        own = {kind: flags[rows, column] for kind, flags in shocks.items()}
        panels.append(_with_shocks(panel, x, observed[:, column], own))
    return panels


def change_panels(fit: Fit, over: int, percent: bool, last: int | None) -> list[Panel]:
    estimate = estimate_of(fit)
    rows, x = _newest_rows(estimate.data.calendar, last)
    changes = change(estimate, over, percent)[rows]
    if np.isnan(changes).all():
        cause = "a percentage needs a positive trend" if percent else "it needs a trend"
        raise InputError(
            "there is no change ", Option("over", over), f" to draw: {cause} at both of its dates"
        )
    provisional = estimate.provisional()[rows]
    bounds = Uncertainty(estimate).change(over).band(_BAND_LEVEL)
    lower, upper = (as_change(estimate, bound, over, percent)[rows] for bound in bounds)
    unit = {12: "month", 4: "quarter"}.get(estimate.settings.period or 0, "period")
    title = f"change of the trend over {over} {unit}{'s' if over > 1 else ''}"

    panels = []
    for column, name in enumerate(estimate.data.names):
        layers = [
            *_trend_lines(x, changes[:, column], provisional[:, column], label="final"),
            *_revision_band(x, lower[:, column], upper[:, column]),
        ]
        y_label = "%" if percent else ""
        panels.append(Panel(layers, title=_titled(name, title), y_label=y_label, level=0))
    return panels


def break_even_panels(fit: Fit, last: int | None) -> list[Panel]:
    estimate = estimate_of(fit)
    return [
        _break_even_panel(estimate.one_series(column), name, last)
        for column, name in enumerate(estimate.data.names)
    ]


def _break_even_panel(series: Estimate, name: Any, last: int | None) -> Panel:
    """Draw the next vintage under each supposed observation. High and low bound the likely ones."""
    bounds = Uncertainty(series).next_observation().band(_BAND_LEVEL)
    low, high = (series.settings.restored(bound).item() for bound in bounds)
    supposed = {
        ("high", "green"): high,
        ("break-even", "red"): break_even(series),
        ("low", "purple"): low,
    }
    rows, x = _newest_rows(series.data.head(series.segments[0].stop).calendar, last)
    count = len(rows)
    layers = [
        points(x, series.data.values[rows, 0], label="observed", color="grey"),
        line(x, series.trend_in_units()[rows, 0], label="trend now", color="ink"),
    ]
    for (kind, color), value in supposed.items():
        if np.isfinite(value):
            vintage = next_vintage(series, np.array([value]))
            rows, x = _newest_rows(vintage.data.calendar, count + 1)
            trend = vintage.trend_in_units()[rows, 0]
            label = f"{kind}: {value:,.{_decimals_for(high - low, value)}f}"
            layers.append(line(x, trend, label=label, color=color, dashed=kind != "break-even"))
            layers.append(points(x[-1:], [value], color=color, hollow=True, sizes=2))
    return Panel(layers, title=_titled(name, "the trend after the next observation"))


def _decimals_for(spread: float, value: float) -> int:
    """Show two digits of the spread between values; with no spread, four of the value."""
    size = spread if spread > 0 else abs(value) / 100 or 1
    return max(1 - int(np.floor(np.log10(size))), 0)


def _newest_rows(calendar: Calendar, last: int | None) -> tuple[Integers, Any]:
    """Return the last rows that the input has, oldest first, and their places on an axis."""
    rows = np.sort(calendar.rows)
    if last is not None:
        rows = rows[-integer("last", last, least=2, most=_MOST_DATES) :]
    drawable = calendar.dated or calendar.dates.dtype.kind in "iuf"
    return rows, calendar.dates[rows] if drawable else rows


def _titled(name: Any, title: str) -> str:
    return f"{name}: {title}" if isinstance(name, str) else title


def table_panel(fit: Fit, last: int) -> Panel:
    """Draw the last rows of one series' table. It takes longer, and shows the interval too."""
    rows = fit.table(level=_BAND_LEVEL).set_index("date")[-last:]
    x = rows.index
    layers = [
        band(x, rows["lower"], rows["upper"], label=f"{_BAND_LEVEL:.0%} interval", color="sky"),
        *_revision_band(x, rows["final_lower"], rows["final_upper"]),
        points(rows["observed"], label="observed", color="grey"),
        *_trend_lines(x, rows["trend"], rows["provisional"].to_numpy()),
    ]
    estimate = estimate_of(fit)
    shown = estimate.data.calendar.rows[-last:]
    shocks = {kind: flags[shown, 0] for kind, flags in estimate.shock_flags().items()}
    return _with_shocks(Panel(layers), x, rows["observed"].to_numpy(), shocks)


def _trend_lines(x: Any, trend: ArrayLike, provisional: Flags, label: str = "trend") -> list[Layer]:
    dashed = provisional | np.append(provisional[1:], False)  # from the last final estimate on
    return [
        line(x, np.where(provisional, np.nan, trend), label=label, color="blue"),
        line(x, np.where(dashed, trend, np.nan), label="provisional", color="red", dashed=True),
    ]


def _revision_band(x: Any, lower: ArrayLike, upper: ArrayLike) -> list[Layer]:
    label = f"{_BAND_LEVEL:.0%} revision band"
    return [] if np.isnan(lower).all() else [band(x, lower, upper, label=label, color="red")]


def _with_shocks(panel: Panel, x: Any, observed: Floats, shocks: dict[str, Flags]) -> Panel:
    """Mark the dates of each kind of shock."""

    def rows_of(kind: str) -> list[int]:
        return np.flatnonzero(shocks[kind]).tolist() if kind in shocks else []

    layers = list(panel.layers)
    for kind, (label, color, hollow) in _SHOCK_DOTS.items():
        if rows := rows_of(kind):
            dots = points(x[rows], observed[rows], label=label, color=color, hollow=hollow, sizes=2)
            layers.append(dots)
    marks = {}
    for kind in ("level shift", "break"):
        rows = rows_of(kind)
        # Of marks that stand close together, only the last has room for its label.
        for row, following in pairwise([*rows, np.inf]):
            crowded = following - row < _MARK_LABEL_WIDTH * len(observed)
            marks[x[int(row)]] = "" if crowded else kind
    return replace(panel, layers=layers, marks=marks)


def replay_figure(history: Replay, start: Any, stop: Any, forecasts: bool) -> Figure:
    """Draw what ``Replay.plot`` shows."""
    title = vintages_of(history).latest.settings.name
    if history.looks_ahead:
        title += ", looking ahead"
    panel = vintages_panel(history, start=start, stop=stop, forecasts=forecasts, title=title)
    return figure([panel])


def vintages_panel(
    history: Replay, *, start: Any, stop: Any = None, forecasts: bool = False, **options: Any
) -> Panel:
    """Draw the end of each vintage of one series, or its implicit forecasts.

    Parameters
    ----------
    history
        What ``replay`` returned for one series.
    start
        The first vintage.
    stop
        The last one. By default, the latest.
    forecasts
        Draw each vintage's implicit forecasts in place of its trend.
    **options
        The keywords of ``Panel``, such as ``title`` and ``y_range``.

    Returns
    -------
    Panel
        For ``show``, or for the picture of an ``Explorer``.

    Raises
    ------
    ValueError
        ``history`` holds several series, or more than 60 vintages are asked for.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> history = maf.replay(maf.load_data("us_monthly")["employment"][:"2019"], length=13)
    >>> view.vintages_panel(history, start="2008-01", stop="2008-06").layers[-1].label
    'latest trend'
    """
    vintages = vintages_of(history)
    data = vintages.latest.data
    dates = data.calendar.dates
    first = data.position(start, name="start")
    last = len(dates) - 1 if stop is None else data.position(stop, name="stop")
    if not data.single or not 0 <= last - first < MAX_VINTAGES:
        raise InputError(
            f"a fan shows 1 to {MAX_VINTAGES} vintages of one series", hint="narrow it"
        )
    half = int(vintages.latest.lengths[0]) // 2
    after = half if forecasts else _DATES_AFTER
    rows = slice(max(first - half, 0), last + 1 + after)

    layers = [points(dates[rows], data.values[rows, 0], label="observed", color="grey")]
    for row in range(first, last + 1):
        if np.isnan(data.values[row, 0]):
            continue
        then = vintages.as_of(row)
        if not np.isnan(then.trend[row, 0]):
            layers += _forecast_layers(then) if forecasts else _vintage_layers(then, rows.start)
    if not forecasts:
        latest = vintages.latest.trend_in_units()[rows, 0]
        layers.append(line(dates[rows], latest, label="latest trend", color="ink"))
    return Panel(layers, **options)


def _vintage_layers(vintage: Estimate, first_row: int) -> list[Layer]:
    x = vintage.data.calendar.dates[first_row:]
    y = vintage.trend_in_units()[first_row:, 0]
    return [
        line(x, y, label="vintages", color="sky"),
        points(x[-1:], y[-1:], label="first estimates", color="blue"),
    ]


def _forecast_layers(vintage: Estimate) -> list[Layer]:
    """Draw from the last observation on. A redesigned filter has no implicit forecasts."""
    if vintage.redesigned()[-1, 0]:
        return []
    calendar = vintage.data.calendar
    forecasts = Fit(vintage).implicit_forecasts()
    x = calendar.dates[-1:].append(calendar.following(len(forecasts)))
    y = np.append(vintage.data.values[-1, 0], forecasts)
    return [line(x, y, label="implicit forecasts", color="orange")]


def show_delays(groups: Mapping[str, Mapping[str, ArrayLike]], *, unit: str = "month") -> None:
    """Draw box plots of delays: a panel for each title, and in it a box for each method.

    Parameters
    ----------
    groups
        For each title, the delays of each method.
    unit
        What one period is called.

    Notes
    -----
    A box holds the middle half of the delays, and its whiskers reach the 5th and 95th
    percentiles. The thick line is the median, and the diamond is the mean.

    Examples
    --------
    >>> from mafilters import view
    >>> view.show_delays({"Peaks": {"LC": [4, 5, 5, 6], "QL": [3, 4, 4, 7]}})
    """
    methods = list(next(iter(groups.values())))
    height = _FRAME_HEIGHT + _BOX_HEIGHT * len(methods)
    canvas = plt.figure(dpi=DOTS_PER_INCH, figsize=(WIDTH, height), layout="constrained")
    with mpl.rc_context(STYLE):
        panels = canvas.subplots(1, len(groups), sharex=True, sharey=True, squeeze=False)[0]
        for axes, (title, delays) in zip(panels, groups.items(), strict=True):
            _draw_boxes(axes, [delays[name] for name in methods])
            axes.set(title=title, xlabel=f"Delay in {unit}s")
            axes.xaxis.set_major_locator(mpl.ticker.MaxNLocator(integer=True))
        panels[0].set_yticks(range(1, len(methods) + 1), methods)
        panels[0].invert_yaxis()
    plt.show()


def _draw_boxes(axes: Axes, delays: list[ArrayLike]) -> None:
    samples = [pd.Series(np.asarray(sample, dtype=float)).dropna() for sample in delays]
    sideways: dict[str, Any] = {"orientation": "horizontal"}
    if mpl.__version_info__ < (3, 10):
        sideways = {"vert": False}
    axes.boxplot(
        samples,
        whis=_WHISKER_PERCENTILES,
        showfliers=False,
        showmeans=True,
        patch_artist=True,
        widths=0.6,
        boxprops={"facecolor": "#cfe6f5", "edgecolor": COLORS["blue"]},
        medianprops={"color": COLORS["blue"], "linewidth": 2.5},
        meanprops={"marker": "D", "markersize": 4, "mfc": COLORS["red"], "mec": "none"},
        **sideways,
    )
