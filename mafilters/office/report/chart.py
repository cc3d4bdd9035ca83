"""A small chart in SVG. It carries its own styles, so that it can stand alone in a file."""

from dataclasses import dataclass

import numpy as np

from mafilters._checks import Floats
from mafilters.office.report import geometry
from mafilters.office.report.geometry import Scale, Ticks
from mafilters.office.report.markup import text

# Shrunk to a phone's width, the labels are still 11 pixels high.
WIDTH, FONT, LINE = 430, 13, 16
_TITLE_FONT, _TITLE_LINE, _CAPTION_FONT = 15, 19, 12
_BOLD_WIDENING = 1.1
_MOST_LINES = 3
# The distance between words and what they name; the length of a tick; the indent of a key.
_GAP, _TICK, _KEY_INDENT = 6, 4, 18
# From the middle of a line of words down to its baseline.
_TO_BASELINE = 0.35 * FONT

# Okabe and Ito's blue and vermilion, darkened. Shape or dashes differ too, for print in grey.
BLUE, PALE_BLUE, VERMILION = "#005a94", "#b9d9ee", "#b84a00"
INK, DARK_GREY, GREY, _GRID = "#1c2127", "#565e68", "#8d949c", "#e4e7ea"
DASHED, DOTTED = "3 4.5", "1 3.5"
_LEADER = "0.6 2.4"  # fine dots, so that the line to a label is not taken for data
# Each mark is a path that starts from its centre.
CROSS = "m-4.5-4.5l9 9m0-9l-9 9"
DIAMOND = "m0-6l6 6l-6 6l-6-6z"
UPRIGHT = "m0-6v13"


@dataclass(frozen=True)
class Label:
    """Words in the right margin, with a thin line to the point that they name."""

    words: str  # a newline breaks them
    x: float
    y: float
    color: str


class Chart:
    """Make one, draw on it in the units of the data, and call ``svg``."""

    def __init__(
        self,
        *,
        title: str,
        subtitle: str,
        x_range: tuple[float, float],
        x_ticks: Ticks,
        values: Floats,
        height: int,
        margin: float,
    ) -> None:
        """``values`` must fit on the vertical axis. ``margin`` is the room for the labels."""
        self._parts: list[str] = []
        self._labels: list[Label] = []
        self._depth = 0.0  # how far down the figure is filled
        self._heading(title)
        self.caption(subtitle)

        low, high, y_ticks = geometry.value_axis(values)
        left = max(geometry.width(label, FONT) for _, label in y_ticks) + _GAP
        top = self._depth + LINE
        self.x = Scale(*x_range, left + _GAP, WIDTH - margin - _GAP)
        self.y = Scale(low, high, top + height, top)
        self._value_axis(y_ticks, left)
        self._bottom_axis(x_ticks, left)
        self._depth = self.y.start + LINE + 2 * _GAP

    # Words above and below.

    def _heading(self, title: str) -> None:
        style = f' font-size="{_TITLE_FONT}" font-weight="bold" fill="{INK}"'
        for line in geometry.wrapped(title, _TITLE_FONT * _BOLD_WIDENING, WIDTH, _MOST_LINES):
            self._depth += _TITLE_LINE
            self._write(0, self._depth - _TICK, line, style)

    def caption(self, words: str, indent: float = 0) -> None:
        for line in geometry.wrapped(words, _CAPTION_FONT, WIDTH - indent, _MOST_LINES):
            self._depth += LINE
            self._write(indent, self._depth - _TICK, line, f' font-size="{_CAPTION_FONT}"')

    def key(self, mark: str, words: str, dashes: str = "") -> None:
        self._stroke(f"M7 {self._depth + LINE / 2:.1f}{mark}", VERMILION, 1.5, dashes)
        self.caption(words, _KEY_INDENT)

    # Axes.

    def _value_axis(self, ticks: Ticks, left: float) -> None:
        for value, label in ticks:
            self._write(left - _GAP, self.y(value) + _TO_BASELINE, label, ' text-anchor="end"')
        right = self.x.end + _GAP
        grid = "".join(f"M{left:.1f} {self.y(value):.1f}H{right:.1f}" for value, _ in ticks)
        self._stroke(grid, _GRID, 1)
        if self.y.low < 0 < self.y.high:
            self._stroke(f"M{left:.1f} {self.y(0):.1f}H{right:.1f}", GREY, 0.8)

    def _bottom_axis(self, ticks: Ticks, left: float) -> None:
        bottom = self.y.start
        marks = f"M{left:.1f} {bottom:.1f}H{self.x.end + _GAP:.1f}"
        free_until = float(WIDTH)
        for value, label in reversed(ticks):
            x, reach = self.x(value), geometry.width(label, FONT) / 2
            marks += f"M{x:.1f} {bottom:.1f}v{_TICK}"
            if reach <= x <= free_until - reach:
                self._write(x, bottom + LINE + 2, label, ' text-anchor="middle"')
                free_until = x - reach - _GAP
        self._stroke(marks, DARK_GREY, 1)

    # Data.

    def line(
        self,
        x: Floats,
        y: Floats,
        color: str,
        width: float,
        *,
        dashes: str = "",
        cuts: frozenset[int] = frozenset(),
    ) -> None:
        self._stroke(geometry.path(self.x(x), self.y(y), cuts), color, width, dashes)

    def dots(self, x: Floats, y: Floats, color: str, diameter: float) -> None:
        self.line(x, y, color, diameter, cuts=frozenset(range(len(x))))

    def band(self, x: Floats, low: Floats, high: Floats, cuts: frozenset[int]) -> None:
        for run in geometry.runs(np.isfinite(low) & np.isfinite(high)):
            inner_cuts = sorted(cut for cut in cuts if run.start < cut < run.stop)
            for rows in np.split(np.arange(run.stop), [run.start, *inner_cuts])[1:]:
                self._area(self.x(x[rows]), self.y(low[rows]), self.y(high[rows]))

    def _area(self, x: Floats, low: Floats, high: Floats) -> None:
        if len(x) == 1:  # give a lone date some width
            x, low, high = x + np.array([-3, 3]), low.repeat(2), high.repeat(2)
        outline = geometry.path(np.append(x, x[::-1]), np.append(low, high[::-1]))
        self._parts.append(f'<path d="{outline}z" fill="{PALE_BLUE}"/>')

    def marks(self, x: Floats, y: Floats, mark: str) -> None:
        places = zip(self.x(x), self.y(y), strict=True)
        shapes = [f"M{across:.1f} {down:.1f}{mark}" for across, down in places if np.isfinite(down)]
        self._stroke("".join(shapes), VERMILION, 1.5)

    def rules(self, x: Floats, dashes: str) -> None:
        lines = [f"M{across:.1f} {self.y.end:.1f}V{self.y.start:.1f}" for across in self.x(x)]
        self._stroke("".join(lines), VERMILION, 1.3, dashes)

    # Labels.

    def label_end(self, x: Floats, y: Floats, words: str, color: str) -> None:
        """Name a curve in the margin, from its last point."""
        known = np.flatnonzero(np.isfinite(y))
        if known.size:
            self._labels.append(Label(words, self.x(x[known[-1]]), self.y(y[known[-1]]), color))

    def label_along(self, x: Floats, y: Floats, others: Floats, words: str, color: str) -> None:
        """Name a curve above or below it, at the place where the words come closest."""
        across, curve, rival = self.x(x), self.y(y), self.y(others)
        reach = geometry.width(words, FONT * _BOLD_WIDENING) / 2
        step = across[1] - across[0] if len(across) > 1 else 0
        # [centre, point]: the points whose lines may pass under words with that centre.
        under = np.abs(across[:, None] - across) < reach + step
        highest = np.where(under, np.fmin(curve, rival), np.inf)
        lowest = np.where(under, np.fmax(curve, rival), -np.inf)
        above = np.fmin.reduce(highest, axis=1) - LINE / 2
        below = np.fmax.reduce(lowest, axis=1) + LINE / 2
        places = np.array([above, below])
        inside = (places > self.y.end - _GAP) & (places < self.y.start - LINE / 2)
        inside &= (across > self.x.start + reach) & (across < across[-1] - reach)
        distances = np.where(inside & np.isfinite(curve), np.abs(places - curve), np.inf)
        side, point = np.unravel_index(distances.argmin(), distances.shape)
        if np.isinf(distances[side, point]):
            self.label_end(x, y, words, color)
            return
        down = places[side, point]
        if distances[side, point] > FONT:
            start = down + np.sign(curve[point] - down) * LINE / 2
            self._stroke(f"M{across[point]:.1f} {start:.1f}V{curve[point]:.1f}", color, 0.6)
        style = f' text-anchor="middle" font-weight="bold" fill="{color}"'
        self._write(across[point], down + _TO_BASELINE, words, style)

    def _place_labels(self) -> None:
        lines = [label.words.split("\n") for label in self._labels]
        heights = [(FONT + 1.0) * len(words) + _TICK for words in lines]
        wanted = [label.y for label in self._labels]
        centres = geometry.spread(wanted, heights, self.y.end - _GAP, self.y.start)
        left = self.x.end + 3 * _GAP
        for label, words, centre in zip(self._labels, lines, centres, strict=True):
            elbow = f"M{label.x + _TICK:.1f} {label.y:.1f}H{self.x.end + _TICK:.1f}"
            self._stroke(f"{elbow}L{left - 2:.1f} {centre:.1f}", GREY, 1, _LEADER)
            for number, line in enumerate(words):
                down = centre + (FONT + 1) * (number - (len(words) - 1) / 2)
                self._write(left, down + _TO_BASELINE, line, f' fill="{label.color}"')

    # Output.

    def _stroke(self, commands: str, color: str, width: float, dashes: str = "") -> None:
        if commands:
            style = f'fill="none" stroke="{color}" stroke-width="{width}"'
            if dashes:
                style += f' stroke-dasharray="{dashes}"'
            self._parts.append(f'<path d="{commands}" {style}/>')

    def _write(self, x: float, y: float, words: str, style: str = "") -> None:
        self._parts.append(f'<text x="{x:.0f}" y="{y:.0f}"{style}>{text(words)}</text>')

    def svg(self, description: str) -> str:
        """Finish the chart. ``description`` is for readers who cannot see it."""
        self._place_labels()
        height = round(self._depth + 2)
        return (
            f'<svg viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img" '
            f'aria-label="{text(description)}" font-family="Arial,Helvetica,sans-serif" '
            f'font-size="{FONT}" fill="{DARK_GREY}" stroke-linecap="round" '
            f'stroke-linejoin="round">{"".join(self._parts)}</svg>'
        )


def margin_for(*labels: str) -> float:
    """Return the room that labels need to the right of a chart."""
    lines = [line for label in labels for line in label.split("\n")]
    return max(geometry.width(line, FONT) for line in lines) + 2 * _GAP + 2


def as_file(svg: str) -> bytes:
    """Inside a page an SVG needs no namespace; in a file it does."""
    return svg.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1).encode()
