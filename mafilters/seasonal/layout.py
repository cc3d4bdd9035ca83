"""What every step of X-11 must know: how the components combine, and where the years begin."""

from dataclasses import dataclass

import numpy as np

from mafilters._checks import Floats


@dataclass(frozen=True)
class Layout:
    """Tables have a row for each date, and a column for each series."""

    multiplicative: bool
    period: int  # 12 or 4
    first_season: int  # that of row 0, counted from 0 for January or the first quarter

    @property
    def neutral(self) -> float:
        """The value of a component that has no effect."""
        return 1.0 if self.multiplicative else 0.0

    def without(self, whole: Floats, component: Floats) -> Floats:
        return whole / component if self.multiplicative else whole - component

    def combined(self, one: Floats, other: Floats) -> Floats:
        return one * other if self.multiplicative else one + other

    def total_change(self, table: Floats) -> Floats:
        """Add up the sizes of the changes from row to row; relative ones, if multiplicative."""
        sizes = np.abs(np.diff(table, axis=0))
        return np.asarray((sizes / table[:-1] if self.multiplicative else sizes).sum(axis=0))

    def from_row(self, row: int) -> "Layout":
        """Return the layout of a table that starts at this row."""
        return Layout(self.multiplicative, self.period, (self.first_season + row) % self.period)

    def whole_years(self, count: int) -> range:
        """Return the rows from the first January to the last December, among so many."""
        incomplete_end = (self.first_season + count) % self.period
        return range(-self.first_season % self.period, count - incomplete_end)
