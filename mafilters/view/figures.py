"""Draw panels with matplotlib, in the handbook's style."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mafilters.view.layers import COLORS, Layer
from mafilters.view.page import building_site, figure_html
from mafilters.view.panels import Panel, in_rows

STYLE: Any = {
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#ebebeb",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.parse_math": False,  # a dollar sign in a series' name is a dollar sign
}
WIDTH = 7.2
# For words on each side of a point: their shift in points, and the edges that face it.
_BESIDE = {
    "above": ((0, 5), "center", "bottom"),
    "below": ((0, -6), "center", "top"),
    "left": ((-6, 0), "right", "center"),
    "right": ((6, 0), "left", "center"),
    "centre": ((0, 0), "center", "center"),
}


def show(*panels: Panel, columns: int = 2) -> None:
    """Draw the panels as one matplotlib figure, and display it.

    On the handbook's site the browser draws them, to fit the reader's screen and theme.
    """
    if building_site():
        from IPython.display import publish_display_data

        publish: Any = publish_display_data
        publish({"text/html": figure_html(panels, columns)})
    else:
        figure(panels, columns=columns)
        plt.show()


def figure(panels: Sequence[Panel], *, columns: int = 2, on: Figure | None = None) -> Figure:
    columns = min(columns, len(panels))
    rows = in_rows(panels, columns)
    heights = [max(panel.height for panel in row) for row in rows]
    # A notebook's first figure switches on its display, which leaving a style context would undo.
    canvas = plt.figure(dpi=130) if on is None else on
    with mpl.rc_context(STYLE):
        canvas.set_size_inches(WIDTH, sum(heights) * (3.4 if len(panels) == 1 else 2.8))
        canvas.set_layout_engine("constrained")
        grid = canvas.add_gridspec(len(rows), columns, height_ratios=heights)
        for number, row in enumerate(rows):
            for column, panel in enumerate(row):
                stop = columns if column == len(row) - 1 else column + 1
                _draw(canvas.add_subplot(grid[number, column:stop]), panel)
        _add_legends(canvas, panels)
    return canvas


def _add_legends(canvas: Figure, panels: Sequence[Panel]) -> None:
    """Put one legend under the figure, where it hides no data, unless the panels disagree."""
    entries: dict[str, Any] = {}
    meanings: dict[tuple[str, bool, str], set[str]] = {}
    for axes, panel in zip(canvas.axes, panels, strict=True):
        handles, labels = axes.get_legend_handles_labels()
        for label, handle in zip(labels, handles, strict=True):
            entries.setdefault(label, handle)
        for layer, color in panel.colored():
            if layer.label:
                meanings.setdefault((color, layer.dashed, layer.kind), set()).add(layer.label)
    if any(len(labels) > 1 for labels in meanings.values()):
        for axes in canvas.axes:
            if axes.get_legend_handles_labels()[1]:
                axes.legend()
    elif entries:
        fitting = max(1, 92 // (max(len(label) for label in entries) + 8))
        rows = -(-len(entries) // fitting)
        across = -(-len(entries) // rows)
        canvas.legend(entries.values(), entries, loc="outside lower center", ncols=across)


def _draw(axes: Axes, panel: Panel) -> None:
    if panel.level is not None:
        axes.axhline(panel.level, color=COLORS["grey"], linewidth=0.8)
    for ends, label in panel.spans.items():
        left, right = map(panel.place, ends)
        axes.axvspan(left, right, color=COLORS["sky"], alpha=0.15, linewidth=0)
        foot = axes.get_xaxis_transform()
        axes.text((left + right) / 2, 0.02, label, transform=foot, ha="center", size=8.5)
    for layer, color in panel.colored():
        _draw_layer(axes, layer, color)
    for position, label in panel.marks.items():
        x = panel.place(position)
        axes.axvline(x, color=COLORS["grey"], linewidth=0.9, linestyle=":")
        top = axes.get_xaxis_transform()
        axes.text(x, 0.99, f" {label}", transform=top, va="top", size=8.5, color="#555555")
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label, xlim=panel.x_limits())
    if panel.y_range is not None:
        axes.set_ylim(*panel.y_range)
    if panel.diagram:
        axes.set_aspect("equal")
        axes.set_axis_off()
    elif ticks := panel.ticks():
        axes.set_xticks(*zip(*ticks, strict=True))
    elif panel.unit:
        date_axis(axes)
    elif all((layer.x % 1 == 0).all() for layer in panel.layers):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def date_axis(axes: Axes) -> None:
    dates: Any = mdates
    locator = dates.AutoDateLocator(minticks=3, maxticks=7)
    formats = ["%Y", "%b\n%Y", "%d %b\n%Y", "%H:%M\n%d %b", "%H:%M", "%H:%M:%S"]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        dates.ConciseDateFormatter(
            locator, formats=formats, zero_formats=formats, show_offset=False
        )
    )


def _draw_layer(axes: Axes, layer: Layer, color: str) -> None:
    style: dict[str, Any] = {"color": COLORS[color], "label": layer.label}
    if layer.kind in ("line", "path"):
        width = 1.0 if color == "grey" else 1.8
        axes.plot(layer.x, layer.y, "--" if layer.dashed else "-", linewidth=width, **style)
        if layer.arrow:
            tail, tip = ((layer.x[at], layer.y[at]) for at in (-2, -1))
            head = {"arrowstyle": "-|>", "color": COLORS[color], "lw": 0, "shrinkB": 0}
            axes.annotate("", tip, tail, arrowprops={**head, "mutation_scale": 16})
    elif layer.kind == "band":
        assert layer.other is not None
        axes.fill_between(layer.x, layer.y, layer.other, alpha=0.25, linewidth=0, **style)
    elif layer.kind == "text":
        shift, across, up = _BESIDE[layer.side]
        style.update(textcoords="offset points", ha=across, va=up, size=9)
        for x, y, words in zip(layer.x, layer.y, layer.words, strict=True):
            axes.annotate(words, (x, y), shift, **style)
    else:
        _draw_dots(axes, layer, 3 if color == "grey" else 4.5, style)


def _draw_dots(axes: Axes, layer: Layer, diameter: float, style: dict[str, Any]) -> None:
    if layer.kind == "stems":
        feet = np.zeros(len(layer.x)) if layer.other is None else layer.other
        axes.vlines(layer.x, feet, layer.y, color=style["color"], linewidth=1.2)
    face = "white" if layer.hollow else style["color"]
    if layer.sizes is None:
        axes.plot(layer.x, layer.y, "o", markersize=diameter, markerfacecolor=face, **style)
    else:
        axes.scatter(layer.x, layer.y, diameter**2 * layer.sizes, facecolor=face, zorder=2, **style)
