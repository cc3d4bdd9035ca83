"""Users' text, lists and probabilities, as plain words."""

import re
from collections.abc import Sequence

import numpy as np

# From these percentages on, a direction is called probable, and then very likely. There is no
# higher grade, since the probability leaves out revisions of the data and new shocks.
PROBABLE, VERY_LIKELY = 70, 90
UNCLEAR = "unclear"

# Control codes, marks that reverse the text after them, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_LINE_BREAKS = re.compile(r"[\t\n\r\u2028\u2029]+")


def plain(text: object) -> str:
    """Return one printable line."""
    one_line = _LINE_BREAKS.sub(" ", str(text))
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", one_line)


def listed(items: Sequence[str], *, most: int | None = None) -> str:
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


def chance(probability: float) -> str:
    """Write a probability in percent. It is an estimate, so it is never called 0% or 100%."""
    if np.isnan(probability):
        return ""
    percent = round(100 * probability)
    if percent > 99:
        return "over 99%"
    return "under 1%" if percent < 1 else f"{percent}%"


def direction(probability: float, move: float) -> str:
    """Name a direction only if the estimated move and the probability agree on it."""
    if np.isnan(probability):
        return UNCLEAR
    rising = round(100 * probability)  # as printed, so that the words match the figure
    support = rising if move > 0 else 100 - rising
    if support < PROBABLE or not abs(move) > 0:
        return UNCLEAR
    grade = "very likely" if support >= VERY_LIKELY else "probably"
    return f"{grade} {'rising' if move > 0 else 'falling'}"
