"""Every estimate that a method would have published, in O(n h) time and memory.

Only the last h estimates of a vintage are new, so each date is stored h + 1 times: once for
each number of later periods that it has seen. A vintage is named by its newest row.

The steps are those of ``estimate``, on the same segments. But the length is chosen at each
vintage, and each filter is applied at every date.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from mafilters._checks import Flags, Floats, Integers
from mafilters.realtime.turns import directions
from mafilters.smoothing.estimate import Estimate, estimate
from mafilters.smoothing.length import x11_lengths
from mafilters.smoothing.segment import Segment, shifted
from mafilters.smoothing.settings import Settings
from mafilters.smoothing.smoother import Smoother
from mafilters.smoothing.uncertainty.outlook import Outlook, successive_outlook


class Vintages:
    """The estimates of every series, from the vintage ``first`` to the ``latest``.

    ``stored`` is what ``by_length`` returned earlier, and spares computing them again.
    """

    def __init__(
        self, latest: Estimate, first: int, stored: dict[int, Floats] | None = None
    ) -> None:
        self.latest = latest
        self.first = first
        self._shape = latest.trend.shape
        self._records: list[_Record] = []
        for segment in latest.segments:
            self._records += _records_of(segment, latest, first, stored or {})
        # No estimate changes more than this many periods after its date.
        self.depth = max((record.depth for record in self._records), default=0)

    @property
    def looks_ahead(self) -> bool:
        return any(smoother.looks_ahead for _, smoother in self.latest.plan)

    @cached_property
    def final(self) -> Floats:
        """The latest trend without its provisional points, on the scale that was smoothed."""
        return np.where(self.latest.provisional(), np.nan, self.latest.trend)

    def in_units(self, future: int | None) -> Floats:
        """Return each date's estimate ``future`` periods later, or with None its final one."""
        return self.latest.settings.restored(self.final if future is None else self.after(future))

    def as_of(self, row: int) -> Estimate:
        """Return the whole of one vintage."""
        data, settings = self.latest.data, self.latest.settings
        # A series or a regime that had barely begun had no trend yet, while the others did.
        lenient = not data.single or bool(settings.shocks["breaks"])
        vintage = estimate(data.head(row + 1), settings, skip_short=lenient)
        if self.looks_ahead:  # the newest estimates used data that this vintage has not seen
            for lag in range(min(self.depth, row + 1)):
                ahead = self.after(lag)[row - lag]
                np.copyto(vintage.trend[row - lag], ahead, where=~np.isnan(ahead))
        return vintage

    def by_length(self) -> dict[int, Floats]:
        """Return ``[future, date, series]`` for each length that was ever chosen."""
        tables: dict[int, Floats] = {}
        for record in self._records:
            if record.length not in tables:
                tables[record.length] = np.full((len(record.estimates), *self._shape), np.nan)
            tables[record.length][:, *record.part.cells] = record.estimates
        return tables

    def after(self, lag: int) -> Floats:
        """Return the estimate of each date as published ``lag`` periods later."""
        return self._gathered(lambda record: record.look_up(record.estimates, lag))

    def rising_after(self, lag: int) -> Floats:
        """Return the probability that the trend rose into each date, ``lag`` periods later."""
        return self._gathered(lambda record: record.look_up(record.rising, lag))

    def band_after(self, lag: int, level: float) -> tuple[Floats, Floats]:
        """Return the revision band of each date as published ``lag`` periods later."""
        bounds = {record: record.levels.band(level) for record in self._records}
        lower = self._gathered(lambda record: record.look_up(bounds[record][0], lag))
        upper = self._gathered(lambda record: record.look_up(bounds[record][1], lag))
        return self.latest.settings.restored(lower), self.latest.settings.restored(upper)

    def _gathered(self, of_record: "Callable[[_Record], Floats]") -> Floats:
        if len(self._records) == 1 and self._records[0].part.values.shape == self._shape:
            return of_record(self._records[0])
        estimates = np.full(self._shape, np.nan)
        for record in self._records:
            # At each vintage one length was chosen, and the records of the others hold NaN.
            cells = record.part.cells
            estimates[cells] = np.fmax(estimates[cells], of_record(record))
        return estimates


class _Record:
    """What one smoother published about one part. Rows count from the part's first.

    ``newest`` gives the last observed row at each vintage, and ``chosen`` flags, by vintage and
    series, where this smoother's length was the one chosen. None means everywhere.
    ``stored`` is as for ``Vintages``.
    """

    def __init__(
        self,
        part: Segment,
        smoother: Smoother,
        newest: Integers,
        chosen: Flags | None,
        first: int,
        latest: Estimate,
        stored: dict[int, Floats],
    ) -> None:
        self.part = part
        self.length = smoother.filters.length
        self._latest = latest
        self._smoother = smoother
        # After a break, the earlier part stays as it was when it ended.
        self._newest = np.minimum(newest, len(part) - 1)
        self._chosen = chosen
        self._first = first
        self._rows_at_first = _newest_at(first, self._newest) + 1
        if self.length in stored:
            self.estimates = stored[self.length][:, *part.cells]  # [future, date, series]
        else:
            self.estimates = smoother.successive(part, self._rows_at_first)

        # During a gap, the estimates wait for the next observation.
        waits = np.arange(len(part)) - self._newest[: len(part)]
        self.depth = smoother.half + int(waits.max())

    @cached_property
    def rising(self) -> Floats:
        """Once the trend is final, this is one or zero; or a half, if the trend stood still."""
        table = self._outlook(over=1).probability_positive()
        final = self.estimates[-1]
        table[-1] = (1 + directions(shifted(final, -1), final)) / 2
        return table

    @cached_property
    def levels(self) -> Outlook:
        return self._outlook(over=0)

    def _outlook(self, over: int) -> Outlook:
        observed = self._latest.observed(self.part)
        return successive_outlook(
            self.part, self._smoother, observed, self.estimates, self._rows_at_first, over
        )

    def look_up(self, table: Floats, lag: int) -> Floats:
        """From ``[future, date, series]``, pick what was published ``lag`` periods later."""
        half = self._smoother.half
        dates = np.arange(len(self.part))
        last_vintage = len(self._newest) - 1
        vintages = np.minimum(dates + lag, last_vintage)
        newest = self._newest[vintages]
        future = newest - dates
        estimates: Floats = table[np.clip(future, 0, half), dates]

        published = (dates + lag <= last_vintage) & (vintages >= self._first)
        reached = future >= 0
        long_enough = newest + 1 >= self._smoother.needed
        past_the_start = dates >= half
        estimates[~(published & reached & long_enough & past_the_start)] = np.nan
        if self._chosen is not None:
            estimates[~self._chosen[vintages]] = np.nan
        return estimates


def _records_of(
    segment: Segment, latest: Estimate, first: int, stored: dict[int, Floats]
) -> Iterator[_Record]:
    """Yield a record for each length that was ever chosen, and each part between breaks."""
    settings = latest.settings
    observed_rows = np.where(segment.missing, 0, np.arange(len(segment)))
    newest = np.maximum.accumulate(observed_rows)
    for length, users, chosen in _choices(segment, settings, newest, first - segment.start):
        smoother = settings.smoother(length)
        for part in users.between(settings.shocks["breaks"]):
            if len(part) < smoother.needed:
                continue
            offset = part.start - segment.start
            own_newest = newest[offset:] - offset
            own_chosen = None if chosen is None else chosen[offset:]
            own_first = first - part.start
            yield _Record(part, smoother, own_newest, own_chosen, own_first, latest, stored)


def _choices(
    segment: Segment, settings: Settings, newest: Integers, first: int
) -> list[tuple[int, Segment, Flags | None]]:
    """List each length in use from ``first`` on, the series that ever use it, and when."""
    if settings.length is not None:
        return [(settings.length, segment, None)]
    by_row = x11_lengths(segment, settings, range(1, len(segment) + 1))
    in_use = np.unique(by_row[_newest_at(first, newest) :]).tolist()
    if len(in_use) == 1:
        return [(in_use[0], segment, None)]

    by_vintage = by_row[newest]
    choices: list[tuple[int, Segment, Flags | None]] = []
    for length in in_use:
        chosen = by_vintage == length
        users = chosen.any(axis=0)
        choices.append((length, segment.select(users), chosen[:, users]))
    return choices


def _newest_at(vintage: int, newest: Integers) -> int:
    """Return the last observed row at a vintage, or at the nearest one that there is."""
    return int(newest[np.clip(vintage, 0, len(newest) - 1)])
