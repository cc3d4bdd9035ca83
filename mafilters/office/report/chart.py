"""Lay out a small line chart as paths and text, which ``templates/chart.svg`` writes.

matplotlib is too slow for a report on a thousand series. Lengths are in pixels, and y runs down.
"""

import math
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mafilters._checks import Floats, Integers
from mafilters.office.report.formatting import (
    MONTHS,
    RELATIVE_TOLERANCE,
    Digits,
    power_of,
    printable,
    short_date,
    time_unit,
)

Ticks = Sequence[tuple[float, str]]  # each tick's value and its label

# Okabe and Ito's blue and vermilion, darkened. Shape or dashes differ too, for print in grey.
BLUE, _PALE_BLUE, _VERMILION = "#005a94", "#b9d9ee", "#b84a00"
_BLACK, DARK_GREY, GREY, _PALE_GREY = "#1c2127", "#565e68", "#8d949c", "#e4e7ea"
DASHED, DOTTED = "3 4.5", "1 3.5"
_FINE_DOTS = "0.6 2.4"  # so that the line to a label is not taken for data
# Each marker is a path that starts from its centre.
CROSS = "m-4.5-4.5l9 9m0-9l-9 9"
DIAMOND = "m0-6l6 6l-6 6l-6-6z"
VERTICAL_BAR = "m0-6v13"

# Shrunk to a phone's width, the labels are still 11 pixels high.
_WIDTH, _FONT, _LINE_HEIGHT = 430, 13, 16
_TITLE_FONT, _TITLE_LINE_HEIGHT, _CAPTION_FONT = 15, 19, 12
_BOLD_WIDENING = 1.1
_GAP, _TICK_LENGTH, _LEGEND_INDENT = 6, 4, 18
# From the middle of a line of text down to its baseline.
_TO_BASELINE = 0.35 * _FONT

# The vertical axis reaches beyond the data by this share of their range; of their level, if flat.
_PADDING, _FLAT_PADDING = 0.06, 0.01
_MOST_INTERVALS = 8
# Ticks this far apart are counted in words, which leaves more room for the data than zeros do.
_LARGE_UNITS = {1e12: " trillion", 1e9: " billion", 1e6: " million"}
_LARGEST_IN_WORDS = 1e16
# Steps between the years or months that get a tick.
_YEAR_STEPS, _MONTH_STEPS = (1, 2, 5, 10, 20, 50, 100, 500), (1, 2, 3, 6)
_MOST_DATE_TICKS, _FEWEST_DATE_TICKS = 5, 3


class Path(NamedTuple):
    commands: str  # in SVG's notation: M moves the pen, and L, H and V draw
    color: str
    width: float = 0  # a path of no width is filled
    dashes: str = ""


class Text(NamedTuple):
    x: float
    y: float
    text: str
    color: str = ""
    anchor: str = ""
    size: int = 0
    bold: bool = False


@dataclass(frozen=True)
class _Scale:
    """Maps values from ``low`` to ``high`` onto pixels from ``start`` to ``end``."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, values: Any) -> Any:
        share = (values - self.low) / ((self.high - self.low) or 1)
        return self.start + share * (self.end - self.start)


class Chart:
    """Make one, draw on it in the units of the data, and call ``finish``.

    ``description`` is for readers who cannot see it. ``values`` must fit on the vertical axis, and
    ``labels`` in the right margin.
    """

    width, font, color = _WIDTH, _FONT, DARK_GREY

    def __init__(
        self,
        *,
        title: str = "",
        subtitle: str,
        description: str,
        x_range: tuple[float, float],
        x_ticks: Ticks,
        values: Floats,
        plot_height: int,
        labels: Sequence[str],
    ) -> None:
        self.description = description
        self.paths: list[Path] = []
        self.texts: list[Text] = []
        self.height = 0.0  # grows as the chart is filled from the top
        self._margin_labels: list[Text] = []  # each at the point that it names

        for line in wrapped(title, size=_TITLE_FONT * _BOLD_WIDENING):
            self.height += _TITLE_LINE_HEIGHT
            baseline = self.height - _TICK_LENGTH
            self.texts.append(Text(0, baseline, line, _BLACK, size=_TITLE_FONT, bold=True))
        self.caption(subtitle)

        low, high, y_ticks = value_axis(values)
        left = max(_text_width(label) for _, label in y_ticks) + _GAP
        margin = max(_text_width(line) for label in labels for line in label.split("\n"))
        top = self.height + _LINE_HEIGHT
        self.x = _Scale(*x_range, left + _GAP, _WIDTH - (margin + 2 * _GAP + 2) - _GAP)
        self.y = _Scale(low, high, top + plot_height, top)
        self._y_axis(y_ticks, left)
        self._x_axis(x_ticks, left)
        self.height = self.y.start + _LINE_HEIGHT + 2 * _GAP

    def _y_axis(self, ticks: Ticks, left: float) -> None:
        for value, label in ticks:
            self.texts.append(Text(left - _GAP, self.y(value) + _TO_BASELINE, label, anchor="end"))
        right = self.x.end + _GAP
        grid = "".join(f"M{left:.1f} {self.y(value):.1f}H{right:.1f}" for value, _ in ticks)
        self._stroke(grid, _PALE_GREY, 1)
        if self.y.low < 0 < self.y.high:
            self._stroke(f"M{left:.1f} {self.y(0):.1f}H{right:.1f}", GREY, 0.8)

    def _x_axis(self, ticks: Ticks, left: float) -> None:
        """Draw every tick, and label from the right those whose labels do not overlap."""
        bottom = self.y.start
        commands = f"M{left:.1f} {bottom:.1f}H{self.x.end + _GAP:.1f}"
        free_until = float(_WIDTH)
        for value, label in reversed(ticks):
            x, half_width = self.x(value), _text_width(label) / 2
            commands += f"M{x:.1f} {bottom:.1f}v{_TICK_LENGTH}"
            if half_width <= x <= free_until - half_width:
                self.texts.append(Text(x, bottom + _LINE_HEIGHT + 2, label, anchor="middle"))
                free_until = x - half_width - _GAP
        self._stroke(commands, DARK_GREY, 1)

    def _stroke(self, commands: str, color: str, width: float, dashes: str = "") -> None:
        if commands:
            self.paths.append(Path(commands, color, width, dashes))

    # Data. A line or a band is interrupted at a missing value, and before each point in ``jumps``.

    def line(
        self,
        x: Floats,
        y: Floats,
        color: str,
        width: float,
        *,
        dashes: str = "",
        jumps: Collection[int] = (),
    ) -> None:
        self._stroke(_through(self.x(x), self.y(y), jumps), color, width, dashes)

    def dots(self, x: Floats, y: Floats, color: str, diameter: float) -> None:
        self.line(x, y, color, diameter, jumps=range(len(x)))

    def band(self, x: Floats, low: Floats, high: Floats, jumps: Collection[int]) -> None:
        known = np.flatnonzero(np.isfinite(low) & np.isfinite(high))
        starts = (np.diff(known, prepend=-2) > 1) | np.isin(known, list(jumps))
        for points in np.split(known, np.flatnonzero(starts))[1:]:
            across = self.x(x[points])
            if len(points) == 1:  # give a lone date some width
                across, points = across + np.array([-3, 3]), points.repeat(2)
            edges = self.y(np.append(low[points], high[points][::-1]))
            outline = _through(np.append(across, across[::-1]), edges)
            self.paths.append(Path(outline + "z", _PALE_BLUE))

    def markers(self, x: Floats, y: Floats, marker: str) -> None:
        points = zip(self.x(x), self.y(y), strict=True)
        shapes = [f"M{left:.1f} {down:.1f}{marker}" for left, down in points if np.isfinite(down)]
        self._stroke("".join(shapes), _VERMILION, 1.5)

    def vertical_lines(self, x: Floats, dashes: str) -> None:
        lines = [f"M{across:.1f} {self.y.end:.1f}V{self.y.start:.1f}" for across in self.x(x)]
        self._stroke("".join(lines), _VERMILION, 1.3, dashes)

    # Captions and labels.

    def caption(self, text: str, indent: float = 0) -> None:
        for line in wrapped(text, size=_CAPTION_FONT, width=_WIDTH - indent):
            self.height += _LINE_HEIGHT
            self.texts.append(Text(indent, self.height - _TICK_LENGTH, line, size=_CAPTION_FONT))

    def legend(self, marker: str, text: str, dashes: str = "") -> None:
        self._stroke(f"M7 {self.height + _LINE_HEIGHT / 2:.1f}{marker}", _VERMILION, 1.5, dashes)
        self.caption(text, _LEGEND_INDENT)

    def label_end(self, x: Floats, y: Floats, text: str, color: str) -> None:
        """Name a curve in the margin, from its last point. A newline breaks the text."""
        known = np.flatnonzero(np.isfinite(y))
        if known.size:
            last = known[-1]
            self._margin_labels.append(Text(self.x(x[last]), self.y(y[last]), text, color))

    def label_along(self, x: Floats, y: Floats, avoid: Floats, text: str, color: str) -> None:
        """Name a curve above or below it, as close as the curve ``avoid`` allows."""
        across, curve, other = self.x(x), self.y(y), self.y(avoid)
        half_width, half_height = _text_width(text, _FONT * _BOLD_WIDENING) / 2, _LINE_HEIGHT / 2
        step = across[1] - across[0] if len(across) > 1 else 0
        # [centre, point]: the points whose lines may pass under a text with that centre.
        under = np.abs(across[:, None] - across) < half_width + step
        highest = np.fmin.reduce(np.where(under, np.fmin(curve, other), np.inf), axis=1)
        lowest = np.fmax.reduce(np.where(under, np.fmax(curve, other), -np.inf), axis=1)
        candidates = np.array([highest - half_height, lowest + half_height])
        inside = (candidates > self.y.end - _GAP) & (candidates < self.y.start - half_height)
        inside &= (across > self.x.start + half_width) & (across < across[-1] - half_width)
        distances = np.where(inside & np.isfinite(curve), np.abs(candidates - curve), np.inf)
        side, point = np.unravel_index(distances.argmin(), distances.shape)
        if np.isinf(distances[side, point]):
            self.label_end(x, y, text, color)
            return
        down = candidates[side, point]
        if distances[side, point] > _FONT:
            start = down + np.sign(curve[point] - down) * half_height
            self._stroke(f"M{across[point]:.1f} {start:.1f}V{curve[point]:.1f}", color, 0.6)
        self.texts.append(
            Text(across[point], down + _TO_BASELINE, text, color, anchor="middle", bold=True)
        )

    def finish(self) -> "Chart":
        """Set the labels in the margin, each with a dotted line to its point."""
        labels = self._margin_labels
        lines = [label.text.split("\n") for label in labels]
        heights = [(_FONT + 1.0) * len(each) + _TICK_LENGTH for each in lines]
        centres = _spread([label.y for label in labels], heights, self.y.end - _GAP, self.y.start)
        left = self.x.end + 3 * _GAP
        for label, label_lines, centre in zip(labels, lines, centres, strict=True):
            level = f"M{label.x + _TICK_LENGTH:.1f} {label.y:.1f}H{self.x.end + _TICK_LENGTH:.1f}"
            self._stroke(f"{level}L{left - 2:.1f} {centre:.1f}", GREY, 1, _FINE_DOTS)
            for number, line in enumerate(label_lines):
                down = centre + (_FONT + 1) * (number - (len(label_lines) - 1) / 2)
                self.texts.append(Text(left, down + _TO_BASELINE, line, label.color))
        self.height = round(self.height + 2)
        return self


def _through(x: Floats, y: Floats, jumps: Collection[int] = ()) -> str:
    """Return the commands of a path through the points."""
    commands = []
    pen_down = False
    for point, (across, down) in enumerate(zip(x.tolist(), y.tolist(), strict=True)):
        if not math.isfinite(down):
            pen_down = False
        elif pen_down and point not in jumps:
            commands.append(f"L{across:.1f} {down:.1f}")
        else:
            commands.append(f"M{across:.1f} {down:.1f}h0")  # so that a lone point shows as a dot
            pen_down = True
    return "".join(commands)


def _spread(wanted: list[float], heights: list[float], top: float, bottom: float) -> list[float]:
    """Return the centres of labels, near where they are wanted, but not overlapping."""
    order = sorted(range(len(wanted)), key=lambda label: wanted[label])
    centres = list(wanted)
    edge = top
    for label in order:
        centres[label] = max(centres[label], edge + heights[label] / 2)
        edge = centres[label] + heights[label] / 2
    edge = bottom
    for label in reversed(order):
        centres[label] = min(centres[label], edge - heights[label] / 2)
        edge = centres[label] - heights[label] / 2
    return centres


# Ticks.


def value_axis(values: Floats) -> tuple[float, float, Ticks]:
    """Return the ends of an axis that holds the values, and round ticks between them."""
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)
    size = max(abs(low), abs(high))
    padding = _PADDING * (high - low)
    if high - low <= RELATIVE_TOLERANCE * size:
        padding = _FLAT_PADDING * size or 1
    low, high = low - padding, high + padding

    least_step = (high - low) / _MOST_INTERVALS
    unit = 10.0 ** power_of(least_step)
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= least_step)
    large = [each for each in _LARGE_UNITS if each <= step and size < _LARGEST_IN_WORDS]
    divisor = max(large, default=1.0)
    digits = Digits(decimals=-power_of(step / divisor), power=power_of(size / divisor))
    word = _LARGE_UNITS.get(divisor, "")
    ticks = [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return low, high, [(tick, digits.write(tick / divisor) + word) for tick in ticks]


def date_ticks(index: pd.PeriodIndex) -> Ticks:
    """Return rows and their labels: the starts of years, or else of months, or else any dates."""
    years, months = np.asarray(index.year), np.asarray(index.month)
    unit = time_unit(index[0])
    rows = _round_starts(years, _YEAR_STEPS)
    if unit != "period" and len(rows) >= _FEWEST_DATE_TICKS:
        return [(row, str(years[row])) for row in rows]
    rows = _round_starts(12 * years + months - 1, _MONTH_STEPS)
    if unit in ("month", "week", "day") and len(rows) >= _FEWEST_DATE_TICKS - 1:
        return [(row, f"{MONTHS[months[row] - 1][:3]} {years[row]}") for row in rows]
    step = math.ceil(len(index) / _MOST_DATE_TICKS)
    return [(row, short_date(index[row])) for row in range(len(index) - 1, -1, -step)][::-1]


def _round_starts(counts: Integers, steps: tuple[int, ...]) -> list[int]:
    """Return the rows at which a count moves on to a multiple of a step: the first with few."""
    starts = np.flatnonzero(np.diff(counts)) + 1
    for step in steps:
        kept = starts[counts[starts] % step == 0]
        if len(kept) <= _MOST_DATE_TICKS:
            return [int(row) for row in kept]
    return []


# The width of text. It is estimated, since no font is at hand to measure it.


def wrapped(text: str, *, size: float = _FONT, width: float = _WIDTH, most: int = 3) -> list[str]:
    """Break a text into ``most`` lines or fewer. What does not fit is cut, with an ellipsis."""
    lines: list[str] = []
    rest = printable(text).strip()
    while rest and len(lines) < most:
        ends = size * np.cumsum([_letter_width(letter) for letter in rest])
        count = max(int(np.searchsorted(ends, width, side="right")), 1)
        if count < len(rest) and " " in rest[: count + 1]:
            count = rest.rindex(" ", 0, count + 1)
        lines.append(rest[:count])
        rest = rest[count:].lstrip()
    if rest:
        lines[-1] = lines[-1][:-1] + "\N{HORIZONTAL ELLIPSIS}"
    return lines


def _text_width(text: str, size: float = _FONT) -> float:
    return size * sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    """Return the width in Arial, in units of the font's size, rounded up."""
    if letter in " .,:;'ijlftr()/-":
        return 0.31
    if letter in "mwMW@%\ufffd" or unicodedata.east_asian_width(letter) in "WF":
        return 1.02
    return 0.74 if letter.isupper() or not letter.isascii() else 0.56
