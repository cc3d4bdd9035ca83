"""Where things go in a figure: scales, ticks, paths, and room for words."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, Integers
from mafilters.office.report import dates
from mafilters.office.report.digits import ROUNDING, Digits, power_of

Ticks = Sequence[tuple[float, str]]

_ROUND_STEPS = (1, 2, 5, 10)
_MOST_INTERVALS = 8
# Ticks this far apart are counted in words, which leaves more room for the data than zeros do.
_LARGE_UNITS = {1e12: " trillion", 1e9: " billion", 1e6: " million"}
_LARGEST_IN_WORDS = 1e16
# The room left above and below the data, as a share of their range.
_MARGIN = 0.06
# A flat line gets an axis that reaches this share of its level to each side.
_FLAT_REACH = 0.01
# Steps between the years or months that get a tick.
_YEAR_STEPS, _MONTH_STEPS = (1, 2, 5, 10, 20, 50, 100, 500), (1, 2, 3, 6)
_MOST_DATE_TICKS, _FEWEST_DATE_TICKS = 5, 3
# Widths of letters in Arial, in units of the font's size, rounded up.
_NARROW, _USUAL, _CAPITAL, _WIDE = 0.31, 0.56, 0.74, 1.02


@dataclass(frozen=True)
class Scale:
    """Maps values from ``low`` to ``high`` onto places from ``start`` to ``end``."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, values: Any) -> Any:
        share = (values - self.low) / ((self.high - self.low) or 1)
        return self.start + share * (self.end - self.start)


def value_axis(values: Floats) -> tuple[float, float, Ticks]:
    """Return the ends of an axis that holds the values, and round ticks between them."""
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)
    size = max(abs(low), abs(high))
    margin = _MARGIN * (high - low)
    if high - low <= ROUNDING * size:
        margin = _FLAT_REACH * size or 1
    low, high = low - margin, high + margin

    least_step = (high - low) / _MOST_INTERVALS
    unit = 10.0 ** power_of(least_step)
    step = next(unit * factor for factor in _ROUND_STEPS if unit * factor >= least_step)
    large = [each for each in _LARGE_UNITS if each <= step and size < _LARGEST_IN_WORDS]
    divisor = max(large, default=1.0)
    digits = Digits(power_of(size / divisor), -power_of(step / divisor))
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    word = _LARGE_UNITS.get(divisor, "")
    places = [count * step for count in multiples]
    return low, high, [(place, digits.level(place / divisor) + word) for place in places]


def date_ticks(index: "pd.Index[Any]") -> Ticks:
    """Return rows and their labels: the starts of years, or else of months, or else any dates."""
    if isinstance(index, pd.PeriodIndex):
        years, months = np.asarray(index.year), np.asarray(index.month)
        kind = dates.kind_of(index[0])
        rows = _round_starts(years, _YEAR_STEPS)
        if kind != "period" and len(rows) >= _FEWEST_DATE_TICKS:
            return [(row, str(years[row])) for row in rows]
        rows = _round_starts(12 * years + months - 1, _MONTH_STEPS)
        if kind in ("month", "week", "day") and len(rows) >= _FEWEST_DATE_TICKS - 1:
            return [(row, f"{dates.MONTHS[months[row] - 1][:3]} {years[row]}") for row in rows]
    step = math.ceil(len(index) / _MOST_DATE_TICKS)
    return [(row, dates.short(index[row])) for row in range(len(index) - 1, -1, -step)][::-1]


def _round_starts(counts: Integers, steps: tuple[int, ...]) -> list[int]:
    """Return the rows at which a count moves on to a round number."""
    starts = np.flatnonzero(np.diff(counts)) + 1
    for step in steps:
        kept = starts[counts[starts] % step == 0]
        if len(kept) <= _MOST_DATE_TICKS:
            return [int(row) for row in kept]
    return []


def path(x: Floats, y: Floats, cuts: frozenset[int] = frozenset()) -> str:
    """Return SVG path data. The pen lifts at a missing value, and before each place in ``cuts``."""
    commands = []
    drawing = False
    for place, (across, down) in enumerate(zip(x.tolist(), y.tolist(), strict=True)):
        if not math.isfinite(down):
            drawing = False
        elif drawing and place not in cuts:
            commands.append(f"L{across:.1f} {down:.1f}")
        else:
            commands.append(f"M{across:.1f} {down:.1f}h0")  # so that a lone point shows as a dot
            drawing = True
    return "".join(commands)


def runs(flags: Any) -> list[slice]:
    """Return each stretch of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def spread(wanted: list[float], heights: list[float], top: float, bottom: float) -> list[float]:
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


def width(words: str, size: float) -> float:
    """Estimate the width of a text, since no font is at hand to measure it."""
    return size * sum(map(_letter_width, words))


@cache
def _letter_width(letter: str) -> float:
    if letter in " .,:;'ijlftr()/-":
        return _NARROW
    if letter in "mwMW@%\ufffd" or unicodedata.east_asian_width(letter) in "WF":
        return _WIDE
    return _CAPITAL if letter.isupper() or not letter.isascii() else _USUAL


def wrapped(words: str, size: float, room: float, most: int) -> list[str]:
    """Break a text into ``most`` lines or fewer. What does not fit is cut, with an ellipsis."""
    lines: list[str] = []
    rest = words.strip()
    while rest and len(lines) < most:
        ends = size * np.cumsum([_letter_width(letter) for letter in rest])
        count = max(int(np.searchsorted(ends, room, side="right")), 1)
        if count < len(rest) and " " in rest[: count + 1]:
            count = rest.rindex(" ", 0, count + 1)
        lines.append(rest[:count])
        rest = rest[count:].lstrip()
    if rest:
        lines[-1] = lines[-1][:-1] + "\N{HORIZONTAL ELLIPSIS}"
    return lines
