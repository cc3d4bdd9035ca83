"""How far the trend of one series has been revised since the previous release, and why."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mafilters._checks import Flags, Floats
from mafilters.office.report.facts import Facts
from mafilters.office.report.formatting import RELATIVE_TOLERANCE, Digits

_CAUSES = {
    "revised_data": "revised data",
    "new_data": "new observations",
    "settings": "changed settings",
}
# Causes offset each other if the revision is less than this share of the largest one.
_OFFSETTING_SHARE = 0.25
# The table has the dates that were provisional and the last final one, within these limits.
_FEWEST_ROWS, _MOST_ROWS = 3, 8


class Revisions:
    """Arrays with a row for each date at which the previous release gave a trend, oldest first."""

    def __init__(self, changes: pd.DataFrame, were_provisional: int, digits: Digits) -> None:
        was_final = np.arange(len(changes)) < len(changes) - were_provisional
        given = changes["previous"].notna().to_numpy()
        self.final: Flags = was_final[given]
        self.dates = changes.index[given]
        self.previous: Floats = changes["previous"].to_numpy(dtype=float)[given]
        self.current: Floats = changes["current"].to_numpy(dtype=float)[given]
        self.total = self.current - self.previous
        self.by_cause = {
            cause: changes[column].to_numpy(dtype=float)[given] for column, cause in _CAUSES.items()
        }
        self._tolerance = RELATIVE_TOLERANCE * float(np.abs(self.previous).max())
        self._digits = digits

        # An estimate that is now missing has moved too.
        moved = self.final & ~(np.abs(self.total) <= self._tolerance)
        sizes = np.where(moved, np.abs(self.total), 0)
        self.final_count, self.final_moved = int(self.final.sum()), int(moved.sum())
        self.final_withdrawn = int(np.isnan(sizes).sum())
        self.largest_final = int(np.nanargmax(sizes)) if (sizes > 0).any() else None

    @property
    def table_rows(self) -> range:
        count = int(np.clip((~self.final).sum() + 1, _FEWEST_ROWS, _MOST_ROWS))
        return range(len(self.total))[::-1][:count]

    @property
    def table_digits(self) -> Digits:
        """One digit more than the series has, if the revisions would otherwise have only one."""
        largest = np.nanmax(np.abs(self.total[self.table_rows]), initial=0)
        if self._tolerance < largest < 10.0 ** (1 - self._digits.decimals):
            return replace(self._digits, decimals=self._digits.decimals + 1)
        return self._digits

    def causes(self, row: int) -> list[str]:
        """Return what contributed to a revision. The first added most in its direction."""
        sign = np.sign(self.total[row])
        added = {cause: sign * part[row] for cause, part in self.by_cause.items()}
        if np.isnan(list(added.values())).any():
            return []
        nonzero = [cause for cause, amount in added.items() if abs(amount) > self._tolerance]
        return sorted(nonzero, key=lambda cause: -added[cause])

    def offsetting(self, row: int) -> bool:
        """Say whether the causes nearly cancel, so that none can be called the main one."""
        largest = max(abs(part[row]) for part in self.by_cause.values())
        return bool(abs(self.total[row]) < _OFFSETTING_SHARE * largest)

    def because(self, row: int) -> str:
        """Return a clause such as ", mainly because of revised data", or nothing."""
        causes = self.causes(row)
        if not causes:
            return ""
        if self.offsetting(row):
            return ", as the net result of larger changes in opposite directions"
        return f", {'mainly ' if len(causes) > 1 else ''}because of {causes[0]}"


def revisions_of(
    facts: Facts, changes: pd.DataFrame, previous_trend: "pd.Series[float]", previous_length: int
) -> Revisions | None:
    """``changes`` has the columns of ``changes.csv``, and a row for each date of both releases."""
    if changes["previous"].isna().all():
        return None
    # If the series has got shorter, some of the dates that were provisional are gone.
    gone = int((previous_trend.dropna().index > facts.series.dates[-1]).sum())
    return Revisions(changes, previous_length // 2 - gone, facts.digits)
