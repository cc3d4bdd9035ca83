"""The reasons to look at a series that its own rows show."""

import numpy as np

from mafilters.office.report import words
from mafilters.office.report.facts import Facts, shock_noun

_DATES_NAMED = 3


def reasons_seen(facts: Facts) -> list[str]:
    """Return the reasons, the gravest first. An unclear direction is none: it is too common."""
    reasons = []
    if np.isnan(facts.trend[-1]):
        reasons.append(f"No trend for {facts.short_date(facts.last)}")
    elif facts.half and not facts.has_band(facts.last):
        why = facts.why_no("band", facts.last)
        reasons.append(f"No revision band: {why}" if why else "No revision band")

    first = facts.last - max(facts.half, 1) + 1
    for kind, rows in facts.shocks_from(first).items():
        noun = words.capital(shock_noun(kind, len(rows)))
        reasons.append(f"{noun} near the end: {facts.named(rows, most=_DATES_NAMED)}")
    gaps = np.flatnonzero(np.isnan(facts.observed) & facts.provisional).tolist()
    if gaps:
        reasons.append(f"No observation for {facts.named(gaps, most=_DATES_NAMED)}")
    return reasons
