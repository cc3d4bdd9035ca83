"""The dates of a table, on their way from what the cells say to periods of the calendar."""

from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from mafilters._checks import Flags, Integers
from mafilters._messages import InputError, Message
from mafilters.office.files.dates import Dates
from mafilters.office.files.layout.axis import Axis


@dataclass
class Timeline:
    """An entry for each row of a table, or for each cell of a grid."""

    axis: Axis
    dates: Dates
    lines: Integers  # which of the axis's rows each entry is on
    columns: Integers  # [entry, measure]: where its values are; one row may serve every entry
    notes: list[str] = field(default_factory=list)  # on how the dates were taken
    dropped: list[Message] = field(default_factory=list)

    @classmethod
    def of(cls, axis: Axis, value_columns: list[int]) -> "Timeline":
        lines, columns = np.arange(len(axis.rows)), np.array(value_columns)
        if not axis.seasons:
            return cls(axis, axis.dates.copy(), lines, columns[None, :])
        seasons = np.array([axis.seasons[column] for column in value_columns], axis.dates.dtype)
        dates = np.tile(seasons, len(lines))
        dates["year"] = axis.dates["year"].repeat(len(columns))
        return cls(axis, dates, lines.repeat(len(columns)), np.tile(columns, len(lines))[:, None])

    @property
    def rows(self) -> Integers:
        return self.axis.rows[self.lines]

    def keep(self, kept: Flags) -> None:
        self.dates, self.lines = self.dates[kept], self.lines[kept]
        if self.axis.seasons:
            self.columns = self.columns[kept]

    def place(self, entry: int = 0) -> str:
        return self.axis.place(self.rows[entry] - self.axis.merged)

    def refuse(self, faulty: Flags, problem: str, *offers: dict[str, Any]) -> NoReturn:
        """Name the first faulty date, and offer to skip them all."""
        skip = self.axis.skipping(rows=self.rows[faulty])
        raise InputError(
            f"{self.place(int(np.argmax(faulty)))} {problem}",
            hint=("correct it, or ", self.axis.give(*offers, skip)),
        )
