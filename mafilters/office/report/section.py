"""Compute what ``templates/series.html`` lays out for one series."""

import warnings
from typing import Any

import numpy as np

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.office.report import drawings
from mafilters.office.report.chart import Chart
from mafilters.office.report.facts import Facts
from mafilters.office.report.formatting import Digits
from mafilters.office.report.revision_account import revisions_of
from mafilters.realtime.turns import PEAK, kinds_in
from mafilters.smoothing.catalogue import METHODS
from mafilters.smoothing.estimate import estimate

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


class Section:
    """``alerts`` are the series' own reasons for attention, without those that all series share."""

    def __init__(self, facts: Facts, alerts: list[str]) -> None:
        self.facts = facts
        self.alerts = alerts
        self.revisions = revisions_of(facts)
        count = min(max(facts.half_length + _CHANGES_AROUND_A_TURN, _FEWEST_ROWS), _MOST_ROWS)
        self.newest_rows = range(facts.last, -1, -1)[:count]

        fit = facts.entry.fit
        self.fit = fit
        self.settings = fit._settings
        self.method = METHODS.get(fit.method)
        self.end_filters = fit._end_filters()  # of the provisional estimates, newest first
        self.symmetric = fit._plan[-1][1].filters.symmetric
        self.robust_weights = None if fit._weights is None else fit._weights[facts.span, 0]

    def reasons_for_no(self, what: str) -> list[str]:
        """Return each reason that the newest rows have for no "band", or no "probability"."""
        reasons = dict.fromkeys(self.facts.why_no(what, row) for row in self.newest_rows)
        return [reason for reason in reasons if reason]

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

    def additivity(self) -> dict[str, Any] | None:
        """Compare a total's trend with the sum of its parts'; None if they share no date."""
        facts, table = self.facts, self.facts.entry.additivity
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
        published = self.facts.entry.published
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
        facts, fit = self.facts, self.fit
        vintages = {}
        for row in range(max(facts.last - _MOST_VINTAGES, 0), facts.last):
            if np.isnan(facts.observed[row]):
                continue
            known = fit._data.head(facts.span.start + row + 1)
            with warnings.catch_warnings(action="ignore"):  # the whole series has given its own
                try:
                    vintage = estimate(known, self.settings, skip_short=True)
                except ValueError:  # a model may need more observations than are left
                    continue
            trend = np.full(facts.last + 1, np.nan)
            trend[: row + 1] = self.settings.restored(vintage.trend[facts.span.start :, 0])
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


def _written_weights(average: MovingAverage | None, offsets: Any) -> list[str]:
    weights = np.full(len(offsets), np.nan)
    if average is not None:
        inside = (offsets >= -average.past) & (offsets <= average.future)
        weights[inside] = average.at(offsets[inside])
    return [_WEIGHT_DIGITS.write(weight) for weight in weights.tolist()]
