"""The account of what changed in a series since the previous release."""

import numpy as np

from mafilters.office.report import dates, markup, words
from mafilters.office.report.digits import Digits
from mafilters.office.report.revisions import Revisions

# The table has the dates that were provisional and the last final one, within these limits.
_FEWEST_ROWS, _MOST_ROWS = 3, 8
_HEADINGS = (
    "Date",
    "Before",
    "Now",
    "Revision",
    "Revised data",
    "New data",
    "Settings",
)
_KEY = (
    "The last three columns add up to the revision, apart from rounding. "
    "New data are the observations added since."
)


def changes(revisions: Revisions, digits: Digits, previous: str | None) -> str:
    since = f"release {markup.name(previous)}" if previous else "the previous release"
    count = int(np.clip((~revisions.final).sum() + 1, _FEWEST_ROWS, _MOST_ROWS))
    newest_first = range(len(revisions.previous))[::-1][:count]
    # A digit more, if the revisions would otherwise have only one.
    largest = np.nanmax(np.abs(revisions.total[-count:]), initial=0)
    if revisions.rounding < largest < 10.0 ** (1 - digits.decimals):
        digits = digits.finer()
    rows = [_row(revisions, digits, row) for row in newest_first]
    return (
        f"<h3>What changed since {since}</h3>"
        + markup.table(_HEADINGS, rows)
        + markup.note(_KEY)
        + f"<p>{markup.text(final_values(revisions, digits))}</p>"
    )


def _row(revisions: Revisions, digits: Digits, row: int) -> list[str]:
    return [
        markup.text(dates.short(revisions.dates[row])),
        digits.level(revisions.previous[row]),
        digits.level(revisions.current[row]),
        f"<b>{digits.signed(revisions.total[row]) or markup.NOTHING}</b>",
        *(digits.signed(part[row]) for part in revisions.parts.values()),
    ]


def final_values(revisions: Revisions, digits: Digits) -> str:
    """Say how many of the values that were published as final have moved."""
    count = int(revisions.final.sum())
    moved = revisions.final & revisions.moved
    if not count:
        return ""
    among = f"Of {words.counted(count, 'value')} published as final"
    if not moved.any():
        return f"{among}, none moved."
    sentences = [f"{among}, {moved.sum():,} moved."]
    sizes = np.where(moved, np.abs(revisions.total), 0)
    if np.nanmax(sizes, initial=0) > 0:
        row = int(np.nanargmax(sizes))
        way = "up" if revisions.total[row] > 0 else "down"
        clauses = [
            f"The largest move is for {dates.in_full(revisions.dates[row])}: "
            f"{way} by {digits.size(sizes[row])}",
            revisions.main_cause(row),
        ]
        sentences.append(", ".join(filter(None, clauses)) + ".")
    if lost := int(np.isnan(sizes).sum()):
        sentences.append(f"The trend is now missing for {lost:,} of them.")
    return " ".join(sentences)
