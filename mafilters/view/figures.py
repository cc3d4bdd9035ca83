"""Draw panels with matplotlib, in the handbook's style."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mafilters.view.browser import building_site, figure_html
from mafilters.view.layers import COLORS, Layer
from mafilters.view.panels import Number, Panel, Picture, in_rows
from mafilters.view.stable_output import checksum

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
# In inches: the width of a figure, and the height of a row of panels or of a lone panel.
WIDTH = 7.2
_ROW_HEIGHT = 2.8
_LONE_HEIGHT = 3.4
DOTS_PER_INCH = 130
# In letters: the width of a legend, and the room that each entry needs besides its label.
_LEGEND_WIDTH = 92
_ENTRY_PADDING = 8
# In points. Grey is for the background, so its lines and dots are lighter.
_LINE_WIDTH, _GREY_LINE_WIDTH = 1.8, 1.0
_DOT_SIZE, _GREY_DOT_SIZE = 4.5, 3
# For text on each side of a point: its offset in points, and its two alignments.
_TEXT_PLACEMENT = {
    "above": ((0, 5), "center", "bottom"),
    "below": ((0, -6), "center", "top"),
    "left": ((-6, 0), "right", "center"),
    "right": ((6, 0), "left", "center"),
    "centre": ((0, 0), "center", "center"),
}


class _FigureWithChecksum(Figure):
    """A notebook stores a figure's repr beside its picture, and tests compare the repr."""

    checksum = ""

    def __repr__(self) -> str:
        return f"<Figure with {len(self.axes)} panel(s), checksum {self.checksum}>"


def show(*panels: Panel, columns: int = 2) -> None:
    """Draw the panels as one matplotlib figure, and display it.

    On the handbook's site the browser draws them, to fit the reader's screen and theme.

    Parameters
    ----------
    *panels
        The panels, which fill each row from the left.
    columns
        How many panels a row holds. A wide panel has a row to itself.

    See Also
    --------
    Explorer : A picture that follows its controls.

    Examples
    --------
    >>> from mafilters import view
    >>> rising = view.Panel([view.line([1, 2, 3], [10, 11, 12])], title="A line")
    >>> bending = view.Panel([view.line([1, 2, 3], [1, 4, 9])], title="A parabola")
    >>> view.show(rising, bending)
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
    row_height = _LONE_HEIGHT if len(panels) == 1 else _ROW_HEIGHT
    # A notebook's first figure switches on its display, which leaving a style context would undo.
    canvas = plt.figure(dpi=DOTS_PER_INCH, FigureClass=_FigureWithChecksum) if on is None else on
    if isinstance(canvas, _FigureWithChecksum):
        canvas.checksum = checksum(panels)
    with mpl.rc_context(STYLE):
        canvas.set_size_inches(WIDTH, sum(heights) * row_height)
        canvas.set_layout_engine("constrained")
        grid = canvas.add_gridspec(len(rows), columns, height_ratios=heights)
        for number, row in enumerate(rows):
            for column, panel in enumerate(row):
                # The last panel of a row takes the columns that are left.
                stop = columns if column == len(row) - 1 else column + 1
                _draw(canvas.add_subplot(grid[number, column:stop]), panel)
        _add_legends(canvas, panels)
    return canvas


def as_png(picture: Picture) -> bytes:
    """Draw one state of a widget, with its read-outs above it."""
    panels = [part for part in picture if isinstance(part, Panel)]
    notes = [part for part in picture if isinstance(part, str)]
    for part in picture:
        if isinstance(part, Number):
            notes.append(f"{part.label}: {part.value:z.{part.decimals}f}.")
    canvas = figure(panels, on=Figure(dpi=DOTS_PER_INCH))
    if text := textwrap.fill(" ".join(notes), _LEGEND_WIDTH):
        canvas.suptitle(text, x=0.01, ha="left", size=9.5, parse_math=False)
    content = io.BytesIO()
    canvas.savefig(content, format="png")
    return content.getvalue()


def _add_legends(canvas: Figure, panels: Sequence[Panel]) -> None:
    """Put one legend under the figure, where it hides no data, unless the panels disagree."""
    if _one_style_has_two_labels(panels):
        for axes in canvas.axes:
            _, labels = axes.get_legend_handles_labels()
            if labels:
                axes.legend()
        return
    entries: dict[str, Any] = {}
    for axes in canvas.axes:
        handles, labels = axes.get_legend_handles_labels()
        for label, handle in zip(labels, handles, strict=True):
            entries.setdefault(label, handle)
    if entries:
        columns = _legend_columns(list(entries))
        canvas.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def _one_style_has_two_labels(panels: Sequence[Panel]) -> bool:
    meanings: dict[tuple[str, bool, str], set[str]] = {}
    for panel in panels:
        for layer, color in panel.colored():
            if layer.label:
                style = (color, layer.dashed, layer.kind)
                meanings.setdefault(style, set()).add(layer.label)
    return any(len(labels) > 1 for labels in meanings.values())


def _legend_columns(labels: list[str]) -> int:
    """Use as few rows as the labels fit in, and fill those rows evenly."""
    entry_width = max(len(label) for label in labels) + _ENTRY_PADDING
    most_in_a_row = max(1, _LEGEND_WIDTH // entry_width)
    rows = math.ceil(len(labels) / most_in_a_row)
    return math.ceil(len(labels) / rows)


def _draw(axes: Axes, panel: Panel) -> None:
    if panel.level is not None:
        axes.axhline(panel.level, color=COLORS["grey"], linewidth=0.8)
    _draw_spans(axes, panel)
    for layer, color in panel.colored():
        _draw_layer(axes, layer, color)
    _draw_marks(axes, panel)
    _set_axes(axes, panel)


def _draw_spans(axes: Axes, panel: Panel) -> None:
    for ends, label in panel.spans.items():
        left, right = map(panel.place, ends)
        axes.axvspan(left, right, color=COLORS["sky"], alpha=0.15, linewidth=0)
        foot = axes.get_xaxis_transform()
        axes.text((left + right) / 2, 0.02, label, transform=foot, ha="center", size=8.5)


def _draw_marks(axes: Axes, panel: Panel) -> None:
    for position, label in panel.marks.items():
        x = panel.place(position)
        axes.axvline(x, color=COLORS["grey"], linewidth=0.9, linestyle=":")
        top = axes.get_xaxis_transform()
        axes.text(x, 0.99, f" {label}", transform=top, va="top", size=8.5, color="#555555")


def _set_axes(axes: Axes, panel: Panel) -> None:
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label, xlim=panel.x_limits())
    if panel.y_range is not None:
        axes.set_ylim(*panel.y_range)
    if panel.diagram:
        axes.set_aspect("equal")
        axes.set_axis_off()
    elif ticks := panel.ticks():
        places, texts = zip(*ticks, strict=True)
        axes.set_xticks(places, texts)
    elif panel.unit:
        _date_axis(axes)
    elif all((layer.x % 1 == 0).all() for layer in panel.layers):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _date_axis(axes: Axes) -> None:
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
        width = _GREY_LINE_WIDTH if color == "grey" else _LINE_WIDTH
        _draw_curve(axes, layer, width, style)
    elif layer.kind == "band":
        assert layer.other is not None
        axes.fill_between(layer.x, layer.y, layer.other, alpha=0.25, linewidth=0, **style)
    elif layer.kind == "text":
        shift, across, up = _TEXT_PLACEMENT[layer.side]
        style.update(textcoords="offset points", ha=across, va=up, size=9)
        for x, y, words in zip(layer.x, layer.y, layer.words, strict=True):
            axes.annotate(words, (x, y), shift, **style)
    else:
        diameter = _GREY_DOT_SIZE if color == "grey" else _DOT_SIZE
        _draw_dots(axes, layer, diameter, style)


def _draw_curve(axes: Axes, layer: Layer, width: float, style: dict[str, Any]) -> None:
    dashes = "--" if layer.dashed else "-"
    axes.plot(layer.x, layer.y, dashes, linewidth=width, **style)
    if layer.arrow:
        tail = (layer.x[-2], layer.y[-2])
        tip = (layer.x[-1], layer.y[-1])
        head = {"arrowstyle": "-|>", "color": style["color"], "lw": 0, "shrinkB": 0}
        axes.annotate("", tip, tail, arrowprops={**head, "mutation_scale": 16})


def _draw_dots(axes: Axes, layer: Layer, diameter: float, style: dict[str, Any]) -> None:
    if layer.kind == "stems":
        feet = np.zeros(len(layer.x)) if layer.other is None else layer.other
        axes.vlines(layer.x, feet, layer.y, color=style["color"], linewidth=1.2)
    face = "white" if layer.hollow else style["color"]
    if layer.sizes is None:
        axes.plot(layer.x, layer.y, "o", markersize=diameter, markerfacecolor=face, **style)
    else:
        axes.scatter(layer.x, layer.y, diameter**2 * layer.sizes, facecolor=face, zorder=2, **style)
