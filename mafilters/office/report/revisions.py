"""What changed in one series since the previous release."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mafilters._checks import Flags, Floats
from mafilters.office.report import dates
from mafilters.office.report.digits import ROUNDING
from mafilters.office.report.facts import Facts

CAUSES = {
    "revised_data": "revised data",
    "new_data": "new observations",
    "settings": "changed settings",
}
# Parts offset each other if less than this share of the largest is left.
_LEAST_SHARE = 0.25


@dataclass(frozen=True)
class Revisions:
    """A row for each date at which the previous release gave an estimate, oldest first."""

    dates: Any
    previous: Floats
    current: Floats
    parts: dict[str, Floats]  # by the words of CAUSES
    final: Flags  # as the previous release called them
    rounding: float

    @property
    def total(self) -> Floats:
        return self.current - self.previous

    @property
    def moved(self) -> Flags:
        """An estimate that is now missing has moved too."""
        return ~(np.abs(self.total) <= self.rounding)

    def causes(self, row: int) -> list[str]:
        """Return what contributed to a revision. The first pushed furthest in its direction."""
        sign = np.sign(self.total[row])
        pushes = {cause: sign * part[row] for cause, part in self.parts.items()}
        if np.isnan(list(pushes.values())).any():
            return []
        real = [cause for cause, push in pushes.items() if abs(push) > self.rounding]
        return sorted(real, key=lambda cause: -pushes[cause])

    def offsetting(self, row: int) -> bool:
        """Say whether the parts nearly cancel, so that none can be called the cause."""
        largest = max(abs(part[row]) for part in self.parts.values())
        return bool(abs(self.total[row]) < _LEAST_SHARE * largest)

    def main_cause(self, row: int) -> str:
        """Return words such as "mainly because of revised data", or none."""
        causes = self.causes(row)
        if not causes:
            return ""
        if self.offsetting(row):
            return "as the net result of larger changes in opposite directions"
        return f"{'mainly ' if len(causes) > 1 else ''}because of {causes[0]}"


def revisions_of(facts: Facts) -> Revisions | None:
    entry = facts.entry
    if entry.changes is None:
        return None
    previous = entry.changes["previous"].to_numpy(dtype=float)
    given = ~np.isnan(previous)
    if not given.any():
        return None

    def column(name: str) -> Floats:
        assert entry.changes is not None
        values: Floats = entry.changes[name].to_numpy(dtype=float)[given]
        return values

    index = entry.changes.index
    return Revisions(
        dates=dates.as_periods(index[given], entry.fit._data.calendar.per_year),
        previous=previous[given],
        current=column("current"),
        parts={cause: column(name) for name, cause in CAUSES.items()},
        final=_was_final(facts, len(index))[given],
        rounding=ROUNDING * float(np.abs(previous[given]).max()),
    )


def _was_final(facts: Facts, count: int) -> Flags:
    entry = facts.entry
    provisional = entry.previous_provisional
    if provisional is None:
        provisional = facts.half
    if entry.published:  # if the series has got shorter, some provisional dates are gone
        last_release = list(entry.published.values())[-1].dropna()
        provisional -= int((last_release.index > entry.rows.index.max()).sum())
    return np.arange(count) < count - provisional
