"""What a report is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from mafilters.smoothing.fit import Fit


@dataclass(frozen=True)
class Entry:
    """One series. Its tables are indexed by the dates of ``fit``."""

    name: str
    fit: Fit  # of one pandas Series
    rows: pd.DataFrame  # the columns of Fit.table, from the first observation to the last
    units: str | None = None
    alerts: Sequence[str] = ()  # why the series needs attention, the gravest first
    remarks: Sequence[str] = ()  # what is worth knowing, but needs no decision
    # The trends of the last releases by name, oldest first. None if no releases are kept.
    published: Mapping[str, "pd.Series[float]"] | None = None
    # previous, current, revised_data, new_data and settings, at each date of both releases.
    changes: pd.DataFrame | None = None
    data_releases: int = 0  # the band takes in revisions of the data from so many releases
    parts: Sequence[str] = ()  # the series of which this one is the total
    # trend, sum_of_parts, difference and observed_difference, if there are parts.
    additivity: pd.DataFrame | None = None
    # How many of the previous release's estimates were provisional. By default, as many as today.
    previous_provisional: int | None = None


@dataclass(frozen=True)
class Contents:
    title: str
    entries: Sequence[Entry]
    level: float = 0.95
    release: str | None = None  # its name, such as 2025-10
    previous: str | None = None  # the release that the changes are measured from
    source: str | None = None  # the line of credit under each figure
    alerts: Sequence[str] = ()  # about the whole, such as a vanished series
    remarks: Sequence[str] = ()  # such as how the file was read
