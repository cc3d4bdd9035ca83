"""The figures of real-time analysis: fans of vintages, implicit forecasts, delays."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mafilters.realtime.history import Replay
from mafilters.smoothing.fit import Fit
from mafilters.view.figures import STYLE, WIDTH, figure
from mafilters.view.layers import COLORS, Layer, line, points
from mafilters.view.panels import Panel

MAX_VINTAGES = 60
# A fan shows this many dates after its last vintage.
_DATES_AFTER = 2
# The box plots' height in inches: room for the titles and the axis, and for each box.
_FRAME_HEIGHT, _BOX_HEIGHT = 1.3, 0.27
_WHISKER_PERCENTILES = (5, 95)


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

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> history = maf.replay(maf.load_data("us_monthly")["employment"][:"2019"], length=13)
    >>> view.vintages_panel(history, start="2008-01", stop="2008-06").layers[-1].label
    'latest trend'
    """
    data = history._data
    dates = data.calendar.dates
    first = data.position(start, name="start")
    last = len(dates) - 1 if stop is None else data.position(stop, name="stop")
    if not data.single or not 0 <= last - first < MAX_VINTAGES:
        raise ValueError(f"a fan shows 1 to {MAX_VINTAGES} vintages of one series; narrow it")
    half = int(history._fit._lengths[0]) // 2
    after = half if forecasts else _DATES_AFTER
    rows = slice(max(first - half, 0), last + 1 + after)

    layers = [points(dates[rows], data.values[rows, 0], label="observed", color="grey")]
    for row in range(first, last + 1):
        if np.isnan(data.values[row, 0]):
            continue
        fit = history._fit_at(row)
        if not np.isnan(fit._trend[row, 0]):
            layers += _forecast_layers(fit) if forecasts else _vintage_layers(fit, rows.start)
    if not forecasts:
        latest = history._settings.restored(history._fit._trend[rows, 0])
        layers.append(line(dates[rows], latest, label="latest trend", color="ink"))
    return Panel(layers, **options)


def _vintage_layers(fit: Fit, first_row: int) -> list[Layer]:
    x = fit._data.calendar.dates[first_row:]
    y = fit._settings.restored(fit._trend[first_row:, 0])
    return [
        line(x, y, label="vintages", color="sky"),
        points(x[-1:], y[-1:], label="first estimates", color="blue"),
    ]


def _forecast_layers(fit: Fit) -> list[Layer]:
    """Draw from the last observation on. A redesigned filter has no implicit forecasts."""
    if fit._redesigned()[-1, 0]:
        return []
    calendar = fit._data.calendar
    forecasts = fit.implicit_forecasts()
    x = calendar.dates[-1:].append(calendar.following(len(forecasts)))
    y = np.append(fit._data.values[-1, 0], forecasts)
    return [line(x, y, label="implicit forecasts", color="orange")]


def replay_figure(history: Replay, start: Any, stop: Any, forecasts: bool) -> Figure:
    title = history._settings.name
    if history.looks_ahead:
        title += ", looking ahead"
    panel = vintages_panel(history, start=start, stop=stop, forecasts=forecasts, title=title)
    return figure([panel])


def show_delays(groups: Mapping[str, Mapping[str, ArrayLike]], *, unit: str = "month") -> None:
    """Draw box plots of delays: a panel for each title, and in it a box for each method.

    Parameters
    ----------
    groups
        For each title, the delays of each method.
    unit
        What one period is called.

    Returns
    -------
    None
        The figure is shown.

    Examples
    --------
    >>> from mafilters import view
    >>> view.show_delays({"Peaks": {"LC": [4, 5, 5, 6], "QL": [3, 4, 4, 7]}})
    """
    methods = list(next(iter(groups.values())))
    height = _FRAME_HEIGHT + _BOX_HEIGHT * len(methods)
    canvas = plt.figure(dpi=130, figsize=(WIDTH, height), layout="constrained")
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
