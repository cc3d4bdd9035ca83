"""The figures of real-time analysis: fans of vintages, implicit forecasts, delays."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mafilters.realtime.history import Replay
from mafilters.view.figures import STYLE, WIDTH, figure
from mafilters.view.layers import COLORS, line, points
from mafilters.view.panels import Panel

MAX_VINTAGES = 60


def vintages_panel(
    history: Replay, *, start: Any, stop: Any = None, forecasts: bool = False, **options: Any
) -> Panel:
    """The end of each vintage of one series, or its implicit forecasts. Options go to ``Panel``."""
    data, calendar = history._data, history._data.calendar
    first = calendar.position(start, name="start")
    last = len(calendar.dates) - 1 if stop is None else calendar.position(stop, name="stop")
    if not data.single or not 0 <= last - first < MAX_VINTAGES:
        raise ValueError(f"a fan shows 1 to {MAX_VINTAGES} vintages of one series; narrow it")
    half = int(history._fit._lengths[0]) // 2
    rows = slice(max(first - half, 0), last + 1 + (half if forecasts else 2))
    layers = [points(calendar.dates[rows], data.values[rows, 0], label="observed", color="grey")]
    for row in range(first, last + 1):
        if np.isnan(data.values[row, 0]):
            continue
        fit = history._fit_at(row)
        if np.isnan(fit._trend[row, 0]) or (forecasts and fit._redesigned()[row, 0]):
            continue
        if forecasts:
            x = calendar.dates[row : row + 1].append(
                fit._data.calendar.following(int(fit.length) // 2)
            )
            y = np.r_[data.values[row, 0], fit.implicit_forecasts()]
            layers.append(line(x, y, label="implicit forecasts", color="orange"))
        else:
            x, y = calendar.dates[rows.start : row + 1], fit._settings.restored(fit._trend[rows, 0])
            layers.append(line(x, y, label="vintages", color="sky"))
            layers.append(points(x[-1:], y[-1:], label="first estimates", color="blue"))
    if not forecasts:
        latest = history._settings.restored(history._fit._trend[rows, 0])
        layers.append(line(calendar.dates[rows], latest, label="latest trend", color="ink"))
    return Panel(layers, **options)


def replay_figure(history: Replay, start: Any, stop: Any, forecasts: bool) -> Figure:
    title = history._settings.name + ", looking ahead" * history.looks_ahead
    return figure(
        [vintages_panel(history, start=start, stop=stop, forecasts=forecasts, title=title)]
    )


def show_delays(groups: Mapping[str, Mapping[str, ArrayLike]], *, unit: str = "month") -> None:
    """Draw box plots of delays: a panel for each title, and in it a box for each method."""
    methods = list(next(iter(groups.values())))
    canvas = plt.figure(dpi=130, figsize=(WIDTH, 1.3 + 0.27 * len(methods)), layout="constrained")
    with mpl.rc_context(STYLE):
        panels = canvas.subplots(1, len(groups), sharex=True, sharey=True, squeeze=False)[0]
        for axes, (title, delays) in zip(panels, groups.items(), strict=True):
            samples = [
                pd.Series(np.asarray(delays[name], dtype=float)).dropna() for name in methods
            ]
            sideways: Any = (
                {"orientation": "horizontal"}
                if mpl.__version_info__ >= (3, 10)
                else {"vert": False}
            )
            axes.boxplot(
                samples,
                whis=(5, 95),
                showfliers=False,
                showmeans=True,
                patch_artist=True,
                widths=0.6,
                boxprops={"facecolor": "#cfe6f5", "edgecolor": COLORS["blue"]},
                medianprops={"color": COLORS["blue"], "linewidth": 2.5},
                meanprops={"marker": "D", "markersize": 4, "mfc": COLORS["red"], "mec": "none"},
                **sideways,
            )
            axes.set(title=title, xlabel=f"Delay in {unit}s")
            axes.xaxis.set_major_locator(mpl.ticker.MaxNLocator(integer=True))
        panels[0].set_yticks(range(1, len(methods) + 1), methods)
        panels[0].invert_yaxis()
    plt.show()
