"""Every estimate that a method would have published, in O(n h) time and memory.

Only the last h estimates of a vintage are new, so each date is stored h + 1 times: once for
each number of later periods that it has seen.
"""

from dataclasses import dataclass

import numpy as np

from mafilters._checks import Flags, Floats, Integers
from mafilters.inputs.data import Data
from mafilters.series.pieces import Piece, stretches
from mafilters.series.settings import Settings


@dataclass(frozen=True)
class _Table:
    piece: Piece
    successive: Floats  # [future, date, series]
    known: Integers  # at each vintage from the piece's first row on, its last observed row
    chosen: Flags | None  # [vintage, series]: whether this length was the one chosen
    first: int

    def after(self, lag: int) -> Floats:
        half, dates = self.piece.smoother.half, np.arange(len(self.piece.block))
        vintages = np.minimum(dates + lag, len(self.known) - 1)
        future = self.known[vintages] - dates
        estimates: Floats = self.successive[np.clip(future, 0, half), dates]
        unpublished = (dates + lag >= len(self.known)) | (vintages < self.first) | (future < 0)
        too_short = self.known[vintages] + 1 < self.piece.smoother.needed
        estimates[unpublished | too_short | (dates < half)] = np.nan
        if self.chosen is not None:
            estimates[~self.chosen[vintages]] = np.nan
        return estimates


class Vintages:
    def __init__(self, data: Data, values: Floats, settings: Settings, first: int) -> None:
        self.shape, self._tables = values.shape, list[_Table]()
        self.depth = 0
        for stretch in stretches(data, values, settings):
            rows = np.arange(len(stretch.block))
            last_seen = np.maximum.accumulate(np.where(stretch.block.missing, 0, rows))
            start = int(last_seen[np.clip(first - stretch.start, 0, rows[-1])])
            lengths = settings.lengths(stretch.block, range(1, len(rows) + 1))
            options = [settings.length] if settings.length else np.unique(lengths[start:]).tolist()
            for length in options:
                chosen = None if len(options) == 1 else lengths[last_seen] == length
                users = (
                    np.ones(len(stretch.columns), bool) if chosen is None else chosen.any(axis=0)
                )
                for piece in stretch.pieces(users, settings.smoother(length)):
                    offset = piece.start - stretch.start
                    own = None if chosen is None else chosen[offset:, users]
                    self._add(piece, last_seen[offset:] - offset, own, first - piece.start)

    def _add(self, piece: Piece, last_seen: Integers, chosen: Flags | None, first: int) -> None:
        count = len(piece.block)
        if count < piece.smoother.needed:
            return
        # After a break, the earlier piece stays as it was when it ended.
        known = np.minimum(last_seen, count - 1)
        rows_at_first = int(known[np.clip(first, 0, len(known) - 1)]) + 1
        successive = piece.smoother.successive(piece.block, rows_at_first)
        self._tables.append(_Table(piece, successive, known, chosen, first))
        waiting = int((np.arange(count) - known[:count]).max())
        self.depth = max(self.depth, piece.smoother.half + waiting)

    def after(self, lag: int) -> Floats:
        """Return the estimate of each date as published ``lag`` periods later."""
        if len(self._tables) == 1 and self._tables[0].successive.shape[1:] == self.shape:
            return self._tables[0].after(lag)
        estimates = np.full(self.shape, np.nan)
        for table in self._tables:
            estimates[table.piece.cells] = np.fmax(estimates[table.piece.cells], table.after(lag))
        return estimates
