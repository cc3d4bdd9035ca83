"""Write users' text, lists, probabilities, dates and numbers as the report shows them.

All is plain text, and in English whatever the machine's locale.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mafilters._checks import Floats

MINUS = "\N{MINUS SIGN}"
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
# A difference below this share of the level is a rounding error.
RELATIVE_TOLERANCE = 1e-11

# Control codes, marks that reverse the text after them, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_LINE_BREAKS = re.compile(r"[\t\n\r\u2028\u2029]+")

_ORDINALS = ("first", "second", "third", "fourth")
# Fiscal quarters and years are left out, so that they keep the labels that they came with.
_TIME_UNITS = {"M": "month", "Q-DEC": "quarter", "Y-DEC": "year", "D": "day", "B": "day"}

# A level has 3 significant digits, or up to 9 if its median change would otherwise be hidden.
_FEWEST_DIGITS, _MOST_DIGITS = 3, 9
# The median change must span this many units of the last digit.
_UNITS_IN_A_CHANGE = 3
# An index is published with one decimal, so a level in the hundreds keeps it.
_INDEX_POWER = 2
# Up to a million, no whole digit is rounded away.
_WHOLE_DIGITS_KEPT = 6
# Outside these powers of ten, a row of zeros is harder to read than an exponent.
_SMALLEST_POWER, _LARGEST_POWER = -6, 14


# Text.


def printable(text: object) -> str:
    """Return the text on one line, with a mark in place of each control code."""
    line = str(text)
    if line.isprintable():
        return line
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", _LINE_BREAKS.sub(" ", line))


def in_prose(items: Sequence[str], *, most: int | None = None) -> str:
    """Join items as in "a, b and c". Beyond ``most``, only count them."""
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def coverage(level: float) -> str:
    return f"{100 * level:.10g}%"


def chance(probability: float, *, surest: int) -> str:
    """Write a probability in percent. It is an estimate, so beyond ``surest`` it has no figure."""
    if np.isnan(probability):
        return ""
    percent = round(100 * probability)
    if percent > surest:
        return f"over {surest}%"
    return f"under {100 - surest}%" if percent < 100 - surest else f"{percent}%"


# Dates.


def time_unit(date: pd.Period) -> str:
    """Return month, quarter, year, week or day; or period, if the date has no usual name."""
    frequency = date.freqstr
    return "week" if frequency.startswith("W") else _TIME_UNITS.get(frequency, "period")


def short_date(date: pd.Period) -> str:
    """Write a date for a table: Oct 2025."""
    unit = time_unit(date)
    if unit == "month":
        return f"{MONTHS[date.month - 1][:3]} {date.year}"
    if unit == "quarter":
        return f"{date.year} Q{date.quarter}"
    if unit in ("week", "day"):  # a week's day is its last
        return f"{date.day} {MONTHS[date.month - 1][:3]} {date.year}"
    return str(date)


def long_date(date: pd.Period) -> str:
    """Write a date for a sentence: October 2025."""
    unit = time_unit(date)
    if unit == "month":
        return f"{MONTHS[date.month - 1]} {date.year}"
    if unit == "quarter":
        return f"the {_ORDINALS[date.quarter - 1]} quarter of {date.year}"
    if unit in ("week", "day"):
        day = f"{date.day} {MONTHS[date.month - 1]} {date.year}"
        return f"the week ending {day}" if unit == "week" else day
    return str(date)


def when(date: pd.Period) -> str:
    """Write a date with its preposition: in October 2025, on 5 October 2025."""
    return f"{'on' if time_unit(date) == 'day' else 'in'} {long_date(date)}"


# Numbers.


@dataclass(frozen=True)
class Digits:
    """How the numbers of one series are rounded and written. A missing one is an empty string."""

    decimals: int  # negative to round to tens or more
    power: int = 0  # of ten, at the first digit of the series' level
    minus: str = MINUS

    def write(self, value: float) -> str:
        if not math.isfinite(value):
            return ""
        rounded = round(float(value), self.decimals)
        if _SMALLEST_POWER <= self.power <= _LARGEST_POWER:
            text = f"{abs(rounded):,.{max(self.decimals, 0)}f}"
        elif rounded:
            text = f"{abs(rounded):.{max(power_of(rounded) + self.decimals, 0)}e}"
            text = text.replace("-", self.minus)  # a line would break at a hyphen
        else:
            text = "0"
        return self.minus + text if rounded < 0 else text

    def bounds(self, low: float, high: float) -> tuple[str, str]:
        """Write a band. One that would pass for a single value is rounded outward."""
        if math.isfinite(high - low) and self.write(low) == self.write(high):
            step, rounded = 10.0**-self.decimals, round(float(low), self.decimals)
            low, high = rounded - step * (low < rounded), rounded + step * (high >= rounded)
        return self.write(low), self.write(high)

    def observation(self, value: float) -> str:
        """Keep every whole digit, since zeros left by rounding would pass for the true ones."""
        if self.decimals < 0 and self.power <= _LARGEST_POWER:
            return replace(self, decimals=0).write(value)
        return self.write(value)

    def signed(self, value: float) -> str:
        return ("+" if value > 0 and self.is_visible(value) else "") + self.write(value)

    def absolute(self, value: float) -> str:
        """Write the size of a difference, which must not pass for zero."""
        if self.is_visible(value):
            return self.write(abs(value))
        return f"less than {self.write(10.0**-self.decimals)}"

    def is_visible(self, value: float) -> bool:
        """Say whether a value is still other than zero when it is rounded."""
        return math.isfinite(value) and round(float(value), self.decimals) != 0


def digits_for(recent: Floats) -> Digits:
    """Choose the digits from the recent values of a trend."""
    known = recent[np.isfinite(recent)]
    largest = float(np.abs(known).max(initial=0))
    power = power_of(largest)
    significant = _FEWEST_DIGITS
    median_change = float(np.median(np.abs(np.diff(known)))) if len(known) > 1 else 0
    if median_change > RELATIVE_TOLERANCE * largest:
        needed = power - power_of(median_change / _UNITS_IN_A_CHANGE) + 1
        significant = min(max(needed, _FEWEST_DIGITS), _MOST_DIGITS)
    decimals = significant - power - 1
    if power == _INDEX_POWER:
        decimals = max(decimals, 1)
    if power < _WHOLE_DIGITS_KEPT:
        decimals = max(decimals, 0)
    return Digits(decimals, power)


def growth_digits(percent: float) -> Digits:
    """Give growth one decimal from 1% on, and two below that."""
    return Digits(1 if round(abs(percent), 2) >= 1 else 2)


def power_of(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0
