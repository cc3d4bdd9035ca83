"""What the report says of one series, as arrays with a row for each date of its calendar."""

import re
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Flags, Floats, Integers
from mafilters.office.report import dates, words
from mafilters.office.report.contents import Entry
from mafilters.office.report.digits import ROUNDING, digits_for, growth_digits
from mafilters.smoothing.uncertainty.reasons import TOO_SLOW

# At these shocks the trend jumps, so its change is not growth.
STEPS = ("level shift", "break")
_SHOCK_NOUNS = {"extreme": "extreme value"}
# The figure shows this many times the provisional stretch, and at least so many dates.
_RECENT_STRETCHES, _FEWEST_DATES = 6, 24
# With so many dates a year, the same date a year earlier is on the calendar.
_WHOLE_YEARS = (2, 3, 4, 6, 12)
_SLOW_IN_A_NOTE = TOO_SLOW.partition(",")[0]
_SLOW = "it takes too long to compute with this method"
# Units such as "% of the labour force", whose changes are percentage points.
_PERCENT = re.compile(r"%|\bper ?cent", re.IGNORECASE)


def shock_noun(kind: str, count: int = 1) -> str:
    return _SHOCK_NOUNS.get(kind, kind) + ("s" if count > 1 else "")


class Facts:
    """Rows count from the first observation. An absent date has a row too."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.name = words.plain(entry.name)
        self.units = words.plain(entry.units or "")

        fit = entry.fit
        calendar = fit._data.calendar
        places = self.places(entry.rows.index)
        self.span = slice(int(places.min()), int(places.max()) + 1)  # among the fit's rows
        self._rows = places - self.span.start
        self.index = calendar.dates[self.span]
        self.dates = dates.as_periods(self.index, calendar.per_year)
        self.last = len(self.index) - 1
        self.year = calendar.per_year if calendar.per_year in _WHOLE_YEARS else None
        self.half = int(fit._lengths[0]) // 2
        self._short_dates: dict[int, str] = {}

        self.observed = self.column("observed")
        self.trend = fit._settings.restored(fit._trend[self.span, 0])
        self.trend[self._rows] = entry.rows["trend"].to_numpy()
        self.provisional: Flags = np.arange(len(self.index)) > self.last - self.half
        self.low, self.high = self.column("final_lower"), self.column("final_upper")
        self.rising = self.column("probability_rising")
        self.shocks, self._notes = self._texts("shock"), self._texts("note")

        shown = max(_RECENT_STRETCHES * self.half, _FEWEST_DATES) + 1
        self.recent = slice(max(len(self.index) - shown, 0), len(self.index))
        self.digits = digits_for(self.trend[self.recent])
        self.rounding = ROUNDING * float(np.nanmax(np.abs(self.observed[self.recent])))

    def places(self, labels: "pd.Index[Any]") -> Integers:
        """Return where labels of the user's data stand among the fit's rows; -1 if nowhere."""
        data = self.entry.fit._data
        found = data.index.get_indexer(labels)
        on_calendar = data.calendar.dates.get_indexer(labels)
        return np.where(found >= 0, data.calendar.rows[found], on_calendar)

    def column(self, name: str) -> Floats:
        values = np.full(len(self.index), np.nan)
        values[self._rows] = self.entry.rows[name].to_numpy(dtype=float)
        return values

    def _texts(self, name: str) -> NDArray[Any]:
        texts = np.full(len(self.index), "", dtype=object)
        texts[self._rows] = self.entry.rows[name].to_numpy(dtype=object, na_value="")
        return texts

    def aligned(self, trend: "pd.Series[float]") -> Floats:
        """Return another trend's value at each of these dates."""
        rows = self.places(trend.index) - self.span.start
        inside = (rows >= 0) & (rows <= self.last)
        values = np.full(len(self.index), np.nan)
        values[rows[inside]] = trend.to_numpy(dtype=float)[inside]
        return values

    def short_date(self, row: int) -> str:
        if row not in self._short_dates:
            self._short_dates[row] = words.plain(dates.short(self.dates[row]))
        return self._short_dates[row]

    def named(self, rows: list[int], *, most: int) -> str:
        """List dates. If there are too many, name the newest."""
        names = [self.short_date(row) for row in rows[-most:]]
        return words.listed(names if len(rows) <= most else [*names, f"{len(rows) - most} earlier"])

    # Shocks.

    @cached_property
    def shock_rows(self) -> dict[str, list[int]]:
        """The rows of each kind of shock that the series has."""
        found: dict[str, list[int]] = {}
        for row in np.flatnonzero(self.shocks != "").tolist():
            for kind in self.shocks[row].split(", "):
                found.setdefault(kind, []).append(row)
        return found

    def shocks_from(self, first: int) -> dict[str, list[int]]:
        kept = {
            kind: [row for row in rows if row >= first] for kind, rows in self.shock_rows.items()
        }
        return {kind: rows for kind, rows in kept.items() if rows}

    @property
    def step_rows(self) -> set[int]:
        return {row for kind in STEPS for row in self.shock_rows.get(kind, ())}

    def step_at(self, row: int) -> str:
        """Name the level shift or break that starts at a row, if any does."""
        return next((kind for kind in STEPS if row in self.shock_rows.get(kind, ())), "")

    # Moves.

    @cached_property
    def in_points(self) -> bool:
        return bool(_PERCENT.search(self.units))

    @cached_property
    def in_percent(self) -> bool:
        """Whether growth rates make sense. They do not for a rate, or near zero."""
        lowest = min(np.nanmin(self.observed), np.nanmin(self.trend, initial=np.inf))
        return bool(lowest > 0) and not self.in_points

    def move(self, row: int, span: int = 1) -> float:
        """Return the trend's change over ``span`` rows, in percent if that makes sense."""
        if row < span:
            return np.nan
        earlier = self.trend[row - span]
        change = self.trend[row] - earlier
        if abs(change) <= self.rounding:
            return 0.0
        return float(100 * change / earlier if self.in_percent else change)

    def signed_move(self, row: int, span: int = 1) -> str:
        move = self.move(row, span)
        if np.isnan(move):
            return ""
        if self.in_percent:
            return growth_digits(move).signed(move) + "%"
        return self.digits.signed(move)

    # Uncertainty.

    def has_band(self, row: int) -> bool:
        return bool(np.isfinite(self.low[row]) and np.isfinite(self.high[row]))

    def why_no(self, what: str, row: int) -> str:
        """Return the reason for no "band" or no "probability", if the row's note gives one."""
        reason = re.search(f"no {what}: ([^;]*)", self._notes[row])
        if reason is None:
            return ""
        # The advice on what to call is for programmers, who do not read this page.
        return _SLOW if reason[1].startswith(_SLOW_IN_A_NOTE) else words.plain(reason[1])

    @property
    def direction(self) -> str:
        """What may be said of the newest move."""
        move = self.move(self.last)
        if np.isnan(self.trend[-1]):
            return "no estimate"
        if self.step_at(self.last):
            return self.step_at(self.last)
        if move == 0 and not (self.half and np.isnan(self.rising[-1])):
            return "unchanged"
        if not self.half and not np.isnan(move):  # no estimate is provisional
            return "rose" if move > 0 else "fell"
        return words.direction(self.rising[-1], move)
