"""Why a band or a probability is left out, in the words that a fit's table uses."""

from mafilters.smoothing.segment import Segment

NO_TREND = "this date has no trend"
NO_TREND_BEFORE = "the date before has no trend"
NO_FINAL_TREND = "the gaps and shocks will leave no final trend here"
NO_STAND_IN = "too few observations around this date"
LEVEL_UNKNOWN = "the size of the level shift is not yet known"
SOON_AFTER_BREAK = "too few revisions since the last break"
NOT_OBSERVED = "every value from this date on is missing or set aside"
TOO_SLOW = "too slow for a table, so call {}() in Python"


def too_few(history: Segment) -> str:
    """Say why a series has too few past revisions to learn from."""
    if history.undisturbed:
        return "the series is too short to show how it is revised"
    return "too few past dates are clear of gaps and shocks"
