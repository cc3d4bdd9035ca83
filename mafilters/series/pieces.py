"""Cut the data into blocks that one smoother can treat in one pass."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mafilters._checks import Flags, Floats, Integers
from mafilters.inputs.data import Data
from mafilters.series.block import Block
from mafilters.series.settings import SHOCKS, Settings
from mafilters.series.smoother import Smoother


@dataclass(frozen=True)
class Stretch:
    """Series observed on the same dates, from row ``start`` on. Breaks count as shifts here."""

    columns: Integers
    start: int
    block: Block
    breaks: Flags

    @property
    def rows(self) -> slice:
        return slice(self.start, self.start + len(self.block))

    @property
    def whole(self) -> range:
        """The one count of rows that covers all of it."""
        return range(len(self.block), len(self.block) + 1)

    def pieces(self, chosen: Flags, smoother: Smoother) -> Iterator["Piece"]:
        """Yield the chosen series between each pair of breaks."""
        edges = [0, *np.flatnonzero(self.breaks).tolist(), len(self.block)]
        for first, stop in pairwise(edges):
            observed = first + np.flatnonzero(~self.block.missing[first:stop])
            if observed.size:
                rows = slice(int(observed[0]), int(observed[-1]) + 1)
                block = self.block.part(rows, as_slice(np.flatnonzero(chosen)))
                yield Piece(self.columns[chosen], self.start + rows.start, block, smoother)


@dataclass(frozen=True)
class Piece:
    columns: Integers
    start: int
    block: Block
    smoother: Smoother

    @property
    def stop(self) -> int:
        return self.start + len(self.block)

    @property
    def cells(self) -> tuple[slice, slice | Integers]:
        return slice(self.start, self.stop), as_slice(self.columns)


def as_slice(columns: Integers) -> slice | Integers:
    """Index neighbouring columns by a slice, which copies nothing."""
    first, last = int(columns[0]), int(columns[-1])
    return slice(first, last + 1) if last - first + 1 == len(columns) else columns


def stretches(
    data: Data, values: Floats, settings: Settings, *, skip_empty: bool = False
) -> Iterator[Stretch]:
    marks = np.zeros((len(SHOCKS), len(values)), dtype=bool)
    for flags, kind in zip(marks, SHOCKS, strict=True):
        flags[[row for row in settings.shocks.get(kind, []) if row < len(values)]] = True
    for group in data.groups(skip_empty=skip_empty):
        rows = slice(group.start, group.stop)
        outliers, shifts, breaks = marks[:, rows]
        block = Block.of(
            values[rows, as_slice(group.columns)], group.missing, outliers, shifts | breaks
        )
        yield Stretch(group.columns, group.start, block, breaks)
