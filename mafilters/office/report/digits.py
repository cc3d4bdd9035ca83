"""How many digits a series deserves, and its numbers written with them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mafilters._checks import Floats

MINUS = "\N{MINUS SIGN}"
# A level has this many significant digits: more if its usual move would otherwise be hidden.
_FEWEST_DIGITS, _MOST_DIGITS = 3, 9
# An index is published with one decimal, so a level in the hundreds keeps it.
_INDEX_POWER = 2
# A usual move spans at least this many steps of the last digit.
_STEPS_IN_A_MOVE = 3
# Up to a million, no whole digit is rounded away.
_WHOLE_DIGITS_KEPT = 6
# Outside these powers of ten, a row of zeros is harder to read than an exponent.
_SMALLEST_POWER, _LARGEST_POWER = -6, 14
# Growth has one decimal from this percentage on, and two below it.
_LARGE_GROWTH = 1.0
# A difference below this share of the level is a rounding error.
ROUNDING = 1e-11


@dataclass(frozen=True)
class Digits:
    power: int  # of ten, at the first digit of the level
    decimals: int  # negative to round to tens or more
    minus: str = MINUS

    def level(self, value: float) -> str:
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

    def whole(self) -> "Digits":
        """Keep every whole digit, for observations: zeros would pass for the true ones."""
        if self.power > _LARGEST_POWER:
            return self
        return replace(self, decimals=max(self.decimals, 0))

    def finer(self) -> "Digits":
        """Return one more digit, for revisions, which are smaller than moves."""
        return replace(self, decimals=self.decimals + 1)

    def signed(self, value: float) -> str:
        return "+" + self.level(value) if value > 0 and self.shows(value) else self.level(value)

    def shows(self, value: float) -> bool:
        return math.isfinite(value) and round(float(value), self.decimals) != 0

    def size(self, value: float) -> str:
        """Write the size of a difference, which must not pass for zero."""
        if self.shows(value):
            return self.level(abs(value))
        return f"less than {self.level(10.0**-self.decimals)}"


def power_of(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def digits_for(recent: Floats) -> Digits:
    """Choose the digits from the recent values of a trend."""
    known = recent[np.isfinite(recent)]
    largest = float(np.abs(known).max(initial=0))
    power = power_of(largest)
    significant = _FEWEST_DIGITS
    usual_move = float(np.median(np.abs(np.diff(known)))) if len(known) > 1 else 0
    if usual_move > ROUNDING * largest:
        needed = power - power_of(usual_move / _STEPS_IN_A_MOVE) + 1
        significant = min(max(needed, _FEWEST_DIGITS), _MOST_DIGITS)
    decimals = significant - power - 1
    if power == _INDEX_POWER:
        decimals = max(decimals, 1)
    if power < _WHOLE_DIGITS_KEPT:
        decimals = max(decimals, 0)
    return Digits(power, decimals)


def growth_digits(percent: float) -> Digits:
    return Digits(0, 1 if round(abs(percent), 2) >= _LARGE_GROWTH else 2)
