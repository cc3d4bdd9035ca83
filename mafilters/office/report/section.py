"""Compute what ``templates/series.html`` lays out for one series."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, Integers
from mafilters._messages import Message
from mafilters.filters import MovingAverage
from mafilters.office.report import drawings
from mafilters.office.report.chart import Chart
from mafilters.office.report.facts import Facts
from mafilters.office.report.formatting import Digits
from mafilters.office.report.revision_account import Revisions
from mafilters.realtime.turns import PEAK, kinds_in
from mafilters.smoothing.estimate import Estimate, estimate

# A turning point is judged by this many changes on each side.
_CHANGES_AROUND_A_TURN = 2
_MOST_TURNING_POINTS = 6
# The table of the newest estimates has the provisional dates and two more, within these limits.
_FEWEST_ROWS, _MOST_ROWS = 5, 13
# More earlier trends than this cannot each have a label.
_MOST_VINTAGES = 6
# The table of weights has the end filters of up to 23 terms in full; of longer ones, the newest.
_MOST_FILTERS = 11
_WEIGHT_DIGITS = Digits(5)


@dataclass(frozen=True)
class Section:
    """One series, with what the command or a release has to add about it."""

    facts: Facts
    alerts: Sequence[str | Message] = ()  # why the series needs attention, the gravest first
    remarks: Sequence[str | Message] = ()  # what is worth knowing, but needs no decision
    # The trends of the last releases by name, oldest first. None if no releases are kept.
    published: Mapping[str, "pd.Series[float]"] | None = None
    revisions: Revisions | None = None
    parts: Sequence[str] = ()  # the series of which this one is the total
    additivity: pd.DataFrame | None = None  # the columns of totals.csv, if there are parts

    @property
    def estimate(self) -> Estimate:
        return self.facts.series.estimate

    @cached_property
    def end_filters(self) -> list[MovingAverage | None]:
        """The filter that made each provisional estimate, newest first."""
        return self.estimate.end_filters()

    @property
    def symmetric(self) -> MovingAverage:
        _, smoother = self.estimate.plan[-1]
        return smoother.filters.symmetric

    @property
    def newest_rows(self) -> range:
        count = min(max(self.facts.half_length + _CHANGES_AROUND_A_TURN, _FEWEST_ROWS), _MOST_ROWS)
        return range(self.facts.last, -1, -1)[:count]

    def turning_points(self) -> list[dict[str, Any]]:
        """Return the last peaks and troughs, newest first."""
        facts = self.facts
        kinds = kinds_in(facts.trend[:, None], _CHANGES_AROUND_A_TURN, _CHANGES_AROUND_A_TURN)[:, 0]
        return [
            {
                "kind": "peak" if kinds[row] == PEAK else "trough",
                "date": facts.date(row),
                "provisional": facts.provisional[row + _CHANGES_AROUND_A_TURN],
                "at_step": row in facts.steps or row + 1 in facts.steps,
            }
            for row in np.flatnonzero(kinds)[::-1][:_MOST_TURNING_POINTS].tolist()
        ]

    def sum_of_parts(self) -> dict[str, Any] | None:
        """Compare a total's trend with the sum of its parts'; None if they share no date."""
        facts, table = self.facts, self.additivity
        assert table is not None
        differences = np.abs(facts.aligned(table["difference"]))
        known = np.flatnonzero(np.isfinite(differences))
        if not known.size:
            return None
        in_the_data = np.abs(facts.aligned(table["observed_difference"]))
        return {
            "newest_row": int(known[-1]),
            "newest_sum": facts.aligned(table["sum_of_parts"])[known[-1]],
            "largest_row": int(np.nanargmax(differences)),
            "largest": np.nanmax(differences),
            "largest_in_data": np.nanmax(in_the_data, initial=0),
        }

    def vintages_chart(self) -> Chart | None:
        """Draw the trend as it was published. Without releases, draw it from fewer observations."""
        published = self.published
        if published is None:
            earlier = self._pseudo_vintages()
            today, caption = "All the data", "Never published: today's data, cut short."
        else:
            names = list(published)[-_MOST_VINTAGES:]
            earlier = {name: self.facts.aligned(published[name]) for name in names}
            today, caption = "This release", "Each dot is the newest estimate of its release."
        if not earlier:
            return None
        return drawings.vintages_chart(self.facts, earlier, today=today, caption=caption)

    def _pseudo_vintages(self) -> dict[str, Floats]:
        """Smooth today's data up to each of the last few dates."""
        facts, settings = self.facts, self.estimate.settings
        vintages = {}
        for row in range(max(facts.last - _MOST_VINTAGES, 0), facts.last):
            if np.isnan(facts.observed[row]):
                continue
            known = self.estimate.data.head(facts.span.start + row + 1)
            with warnings.catch_warnings(action="ignore"):  # the whole series has given its own
                try:
                    vintage = estimate(known, settings, skip_short=True)
                except ValueError:  # a model may need more observations than are left
                    continue
            trend = np.full(facts.last + 1, np.nan)
            trend[: row + 1] = vintage.trend_in_units()[facts.span.start :, 0]
            if np.isfinite(trend).any():
                vintages[f"To {facts.date(row)}"] = trend
        return vintages

    def weights_table(self) -> dict[str, Any]:
        """Return a row for each offset, with its weight in each end filter and the symmetric."""
        filters = [*self.end_filters[:_MOST_FILTERS], self.symmetric]
        reach = max(each.past for each in filters if each is not None)
        # A method that forecasts may reach far back. The table stops at twice the filter's length.
        past = min(reach, 2 * len(self.symmetric))
        offsets = np.arange(-past, self.symmetric.future + 1)
        columns = [[Digits(0).write(offset) for offset in offsets.tolist()]]
        columns += [_written_weights(each, offsets) for each in filters]
        return {
            "dates": [self.facts.date(self.facts.last - age) for age in range(len(filters) - 1)],
            "rows": list(zip(*columns, strict=True)),
            "reach": reach,
            "past": past,
        }


def _written_weights(average: MovingAverage | None, offsets: Integers) -> list[str]:
    weights = np.full(len(offsets), np.nan)
    if average is not None:
        inside = (offsets >= -average.past) & (offsets <= average.future)
        weights[inside] = average.at(offsets[inside])
    return [_WEIGHT_DIGITS.write(weight) for weight in weights.tolist()]
