"""What the report may say of one series: its changes, direction, shocks and causes for concern."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from mafilters._checks import Floats
from mafilters.office.report.formatting import (
    RELATIVE_TOLERANCE,
    chance,
    digits_for,
    growth_digits,
    in_prose,
    printable,
    short_date,
)
from mafilters.office.smoothed import SmoothedSeries

# At these shocks the trend jumps, so its change is not growth.
STEPS = ("level shift", "break")
# From these percentages on, a direction is called probable, and then very likely. There is no
# higher grade, since the probability cannot foresee a new shock or a change of method.
PROBABLE, VERY_LIKELY = 70, 90
# The highest percentage that is quoted, once so many releases have shown how data are revised.
_SUREST, ENOUGH_RELEASES = 99, 4
# The figure shows this many times the number of provisional dates, and at least so many dates.
_RECENT_MULTIPLE, _FEWEST_RECENT = 6, 24
# With so many dates a year, the same date a year earlier is on the calendar.
_WHOLE_YEARS = (2, 3, 4, 6, 12)
# Units such as "% of the labour force", whose changes are percentage points.
_PERCENT = re.compile(r"%|\bper ?cent", re.IGNORECASE)


class Facts:
    """Reads a smoothed series. Rows count from its first observation, one for each calendar date.

    The band and the probability take in revisions of the data, as seen in ``data_releases``.
    ``year_scale`` is that of the error which they add to the change since a year before.
    """

    def __init__(
        self,
        series: SmoothedSeries,
        units: str | None = None,
        *,
        data_releases: int = 0,
        year_scale: float = 0.0,
    ) -> None:
        self.series = series
        self.name, self.units = printable(series.name), printable(units or "")
        self.data_releases, self._year_scale = data_releases, year_scale

        estimate = series.estimate
        calendar = estimate.data.calendar
        self.span = slice(int(series.calendar_rows[0]), int(series.calendar_rows[-1]) + 1)
        self._table_rows = series.calendar_rows - self.span.start
        dates = calendar.dates[self.span]
        if isinstance(dates, pd.DatetimeIndex):  # only working days, which pandas has no period for
            dates = dates.to_period("D")
        self.dates = pd.PeriodIndex(dates)
        self.last = len(self.dates) - 1
        self.per_year = calendar.per_year if calendar.per_year in _WHOLE_YEARS else None
        self.half_length = int(estimate.lengths[0]) // 2
        self._short_dates: dict[int, str] = {}

        # The estimate has a trend even for a date that the table skips.
        self.trend = estimate.trend_in_units()[self.span, 0]
        self.provisional = estimate.provisional()[self.span, 0]
        self.observed = self.column("observed")
        self.final_lower, self.final_upper = self.column("final_lower"), self.column("final_upper")
        self.probability_rising = self.column("probability_rising")

        shown = max(_RECENT_MULTIPLE * self.half_length, _FEWEST_RECENT) + 1
        self.recent = slice(max(len(self.dates) - shown, 0), len(self.dates))
        self.digits = digits_for(self.trend[self.recent])
        self.tolerance = RELATIVE_TOLERANCE * float(np.nanmax(np.abs(self.observed[self.recent])))

    def column(self, name: str) -> Floats:
        """Return a column of the series' table, with NaN at any date that the table skips."""
        values = np.full(len(self.dates), np.nan)
        values[self._table_rows] = self.series.columns[name]
        return values

    def aligned(self, other: "pd.Series[float]") -> Floats:
        """Return the value of another series at each of these dates."""
        return np.asarray(other.reindex(self.dates), dtype=np.float64)

    def date(self, row: int) -> str:
        if row not in self._short_dates:
            self._short_dates[row] = short_date(self.dates[row])
        return self._short_dates[row]

    def list_dates(self, rows: list[int], *, most: int) -> str:
        """If there are more than ``most``, name the newest and count the others."""
        names = [self.date(row) for row in rows[-most:]]
        return in_prose(names if len(rows) <= most else [*names, f"{len(rows) - most} earlier"])

    # Shocks.

    @cached_property
    def shocks(self) -> dict[str, list[int]]:
        """The rows of each kind of shock that the series has, from the earliest kind on."""
        found = {}
        for kind, flags in self.series.estimate.shock_flags().items():
            if rows := np.flatnonzero(flags[self.span, 0]).tolist():
                found[kind] = rows
        return dict(sorted(found.items(), key=lambda item: item[1][0]))

    def shocks_at(self, row: int) -> list[str]:
        return [kind for kind, rows in self.shocks.items() if row in rows]

    def shocks_from(self, first: int) -> dict[str, list[int]]:
        kept = {kind: [row for row in rows if row >= first] for kind, rows in self.shocks.items()}
        return {kind: rows for kind, rows in kept.items() if rows}

    @cached_property
    def steps(self) -> dict[int, str]:
        """The rows at which a level shift or a break starts, with its kind."""
        return {row: kind for kind in reversed(STEPS) for row in self.shocks.get(kind, ())}

    # Changes.

    @cached_property
    def in_points(self) -> bool:
        """Whether the series is a percentage, so that it changes by percentage points."""
        return bool(_PERCENT.search(self.units))

    @cached_property
    def in_percent(self) -> bool:
        """Whether growth rates make sense. They do not for a percentage, or across zero."""
        lowest = min(np.nanmin(self.observed), np.nanmin(self.trend, initial=np.inf))
        return bool(lowest > 0) and not self.in_points

    def change(self, row: int, lag: int = 1) -> float:
        """Return the trend's change since ``lag`` rows before, in percent if that makes sense."""
        if row < lag:
            return np.nan
        earlier = self.trend[row - lag]
        change = self.trend[row] - earlier
        if abs(change) <= self.tolerance:
            return 0.0
        return float(100 * change / earlier if self.in_percent else change)

    def signed_change(self, row: int, lag: int = 1) -> str:
        change = self.change(row, lag)
        if np.isnan(change):
            return ""
        if self.in_percent:
            return growth_digits(change).signed(change) + "%"
        return self.digits.signed(change)

    @property
    def steps_in_the_year(self) -> dict[str, list[int]]:
        """The level shifts and breaks that the change since a year before takes in."""
        within = self.shocks_from(self.last - (self.per_year or 0) + 1)
        return {kind: within[kind] for kind in STEPS if kind in within}

    def year_could_reverse(self, level: float) -> bool:
        """Say whether the band of the change since a year before holds zero."""
        assert self.per_year is not None
        outlook = self.series.uncertainty.change(self.per_year)
        lower, upper = outlook.widened(np.array(self._year_scale)).band(level)
        return bool(lower[self.span.stop - 1, 0] <= 0 <= upper[self.span.stop - 1, 0])

    @cached_property
    def direction(self) -> str:
        """What may be said of the newest change. The estimate and the probability must agree."""
        change, probability = self.change(self.last), self.probability_rising[-1]
        if np.isnan(self.trend[-1]):
            return "no estimate"
        if self.last in self.steps:
            return self.steps[self.last]
        if np.isnan(change) or (self.half_length and np.isnan(probability)):
            return "unclear"
        if change == 0:
            return "unchanged"
        if not self.half_length:  # no estimate is provisional
            return "rose" if change > 0 else "fell"
        rising = round(100 * probability)  # as printed, so that the words match the figure
        support = rising if change > 0 else 100 - rising
        if support < PROBABLE:
            return "unclear"
        grade = "very likely" if support >= VERY_LIKELY else "probably"
        return f"{grade} {'rising' if change > 0 else 'falling'}"

    def chance(self, probability: float) -> str:
        """Write a probability. It claims no near certainty until revised data are known."""
        known = self.data_releases >= ENOUGH_RELEASES
        return chance(probability, surest=_SUREST if known else VERY_LIKELY)

    @property
    def direction_is_clear(self) -> bool:
        return self.direction not in ("no estimate", "unclear", "unchanged", *STEPS)

    # What is missing, and what needs attention.

    @property
    def any_band(self) -> bool:
        return bool(np.isfinite(self.final_lower).any())

    @property
    def newest_has_band(self) -> bool:
        return bool(np.isfinite(self.final_lower[-1]) and np.isfinite(self.final_upper[-1]))

    def why_no(self, what: Literal["band", "probability"], rows: Iterable[int]) -> str:
        """Return the reasons why these rows lack a band, or a probability; each reason once."""
        notes = self.series.notes
        reasons = notes.no_band if what == "band" else notes.no_probability
        chosen = np.isin(self._table_rows, list(rows))
        given = dict.fromkeys(reason for reason in reasons[chosen][::-1] if reason)
        return "; ".join(given)

    @cached_property
    def concerns(self) -> list[str]:
        """What the newest dates show to need attention, the gravest first.

        An unclear direction is no cause for concern: it is too common.
        """
        concerns = []
        if np.isnan(self.trend[-1]):
            concerns.append(f"no trend for {self.date(self.last)}")
        elif self.half_length and not self.newest_has_band:
            why = self.why_no("band", [self.last])
            concerns.append(f"no revision band: {why}" if why else "no revision band")
        for kind, rows in self.shocks_from(self.last - max(self.half_length, 1) + 1).items():
            noun = shock_noun(kind, len(rows))
            concerns.append(f"{noun} near the end: {self.list_dates(rows, most=3)}")
        if gaps := np.flatnonzero(np.isnan(self.observed) & self.provisional).tolist():
            concerns.append(f"no observation for {self.list_dates(gaps, most=3)}")
        return concerns


def shock_noun(kind: str, count: int) -> str:
    return ("extreme value" if kind == "extreme" else kind) + ("s" if count > 1 else "")
