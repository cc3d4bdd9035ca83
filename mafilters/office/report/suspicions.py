"""Search a series for shocks that are not declared, and withhold what they make unsafe.

With such a shock among the provisional dates, the band misses the final trend most of the time.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafilters.office.report import words
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.shocks.suspects import UNDECIDED, suspects_in
from mafilters.smoothing.uncertainty.ending import MEMORY

_KINDS = {"outlier": "an outlier", "level shift": "a level shift"}
_KINDS[UNDECIDED] = "an outlier or a level shift"
_DATES_NAMED = 5


@dataclass(frozen=True)
class Screened:
    rows: pd.DataFrame
    alerts: list[str]
    remarks: list[str]


def screened(fit: Fit, rows: pd.DataFrame) -> Screened:
    """``rows`` holds the columns of the table of a fit of one series, to its last observation."""
    calendar = fit._data.calendar
    suspects = suspects_in(fit._data, fit._settings)
    places = calendar.dates.get_indexer(pd.Index(suspects["date"]))
    ages = fit._segments[0].stop - 1 - places
    suspects["date"] = [calendar.label(place) for place in places.tolist()]
    half = int(fit._lengths[0]) // 2
    recent, older = suspects[ages < half], suspects[(half <= ages) & (ages < half + MEMORY)]

    unit = "%" if fit.log else ""
    alerts = [
        f"{date} looks like {_KINDS[kind]} ({size:+.3g}{unit}), and is not declared"
        for date, kind, size in recent[["date", "kind", "size"]].to_numpy()
    ]
    remarks = []
    if len(older) and half:
        dates = words.listed(older["date"].to_list(), most=_DATES_NAMED)
        remarks.append(f"undeclared shocks may be making the band wider, at {dates}")
    # With robust=True, the band has room for an extreme that turns out to last.
    if len(recent) and not fit._settings.robust:
        rows = _withheld(rows, f"{recent['date'].iloc[-1]} looks like a shock, and is not declared")
    return Screened(rows, alerts, remarks)


def _withheld(rows: pd.DataFrame, reason: str) -> pd.DataFrame:
    note = rows["note"].mask(rows["provisional"], f"no band: {reason}; no probability: {reason}")
    return rows.assign(final_lower=np.nan, final_upper=np.nan, probability_rising=np.nan, note=note)
