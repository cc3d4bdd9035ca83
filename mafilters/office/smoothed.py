"""The one path from a table of series to their results, for the command, the report and a release.

Series are smoothed several at a time, for speed. Yet each gets the digits and the messages that it
would get alone, and one that fails does not stop the others.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._checks import Integers
from mafilters._messages import Message, first_few, message_of
from mafilters._progress import progress
from mafilters.filters.convolve import FEW_SERIES
from mafilters.inputs.data import as_data
from mafilters.smoothing.cautions import Cautions
from mafilters.smoothing.estimate import Estimate, estimate
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import Settings, refuse_looking_ahead, settings_for
from mafilters.smoothing.shocks.suspects import UNDECIDED, suspects_in
from mafilters.smoothing.smooth import smooth
from mafilters.smoothing.table import Columns, Notes, table_columns
from mafilters.smoothing.uncertainty.outlook import Uncertainty

# The codes of the warnings that this file adds to those of ``Cautions``.
EXTREMES, RECENT_SHOCK, OLDER_SHOCKS = "extremes", "recent shock", "older shocks"
# A shock within so many dates before the provisional ones may still widen the band.
_REMEMBERED = 12
_KINDS = {
    "outlier": "an outlier",
    "level shift": "a level shift",
    UNDECIDED: "an outlier or a level shift",
}


@dataclass(frozen=True, eq=False)
class SmoothedSeries:
    """One series and its result. Its arrays run from its first observation to its last."""

    name: str
    rows: slice  # where those dates lie in the table that was given
    columns: Columns  # those of ``Fit.table``
    notes: Notes  # the facts behind the column ``note``
    summary: dict[Any, Any]  # its row of ``Fit.summary``
    warnings: list[Message]
    _batch: Estimate  # of all the series that were smoothed together
    _column: int

    @cached_property
    def estimate(self) -> Estimate:
        """The estimate of this series alone, with a row for each date of its calendar."""
        return self._batch.one_series(self._column)

    @cached_property
    def uncertainty(self) -> Uncertainty:
        """The outlook for that estimate. It leaves out revisions of the data."""
        return Uncertainty(self.estimate)

    @property
    def calendar_rows(self) -> Integers:
        """The estimate's row for each row here. The two differ where the table skips a date."""
        return self._batch.data.calendar.rows[self.rows]

    @property
    def dates(self) -> pd.Index[Any]:
        return self._batch.data.index[self.rows].rename("date")

    @cached_property
    def table(self) -> pd.DataFrame:
        """The columns, indexed by date."""
        return pd.DataFrame(self.columns, self.dates)

    def amended(self, notes: Notes, **columns: NDArray[Any]) -> SmoothedSeries:
        """Return a copy with other numbers in some columns, and with the notes that say so."""
        return replace(self, columns=self.columns | columns | {"note": notes.text()}, notes=notes)


@dataclass(frozen=True)
class Failure:
    """A series that could not be read or smoothed."""

    name: str
    reason: Message


def smooth_each(
    table: pd.DataFrame, settings: Mapping[str, Settings | Message], *, level: float | None
) -> Iterator[SmoothedSeries | Failure]:
    """Yield the outcome for each column, in order. The table's dates must be sorted.

    ``settings`` holds each series' settings, or else why it is known to fail. Series that share
    one object there are smoothed together. With no ``level``, the only columns are ``observed``
    and ``trend``, which take far less time than the intervals.
    """
    batched = all(one.entry.batched for one in settings.values() if isinstance(one, Settings))
    size = FEW_SERIES if batched else 1  # more at once would change the last digits
    for first in progress(range(0, len(table.columns), size), "Series"):
        names = list(table.columns[first : first + size])
        outcomes: dict[str, SmoothedSeries | Failure] = {}
        for name in names:
            chosen = settings[name]
            if isinstance(chosen, Message):
                outcomes[name] = Failure(name, chosen)
            elif name not in outcomes:
                alike = [other for other in names if settings[other] is chosen]
                outcomes |= {one.name: one for one in _outcomes(table[alike], chosen, level)}
            yield outcomes[name]


def settings_on(dates: pd.Index[Any], /, **options: Any) -> Settings:
    """Check the options of ``smooth``, for any series with these dates."""
    settings = settings_for(as_data(pd.Series(0.0, dates)), smooth, **options)
    refuse_looking_ahead(settings)
    return settings


def _outcomes(
    batch: pd.DataFrame, settings: Settings, level: float | None
) -> list[SmoothedSeries | Failure]:
    """Smooth the series together. Any that may be the cause of trouble is taken alone."""
    names = list(batch.columns)
    arithmetic: list[str] = []  # such as "overflow", from values near the largest float
    try:
        with np.errstate(all="call", under="ignore", call=lambda kind, _: arithmetic.append(kind)):
            smoothed = _smooth_together(batch, settings, level)
    except ValueError as error:
        reason = message_of(error)
        if len(names) == 1:
            return [Failure(names[0], reason)]
        suspects = [name for name in names if name in reason.series] or names
    else:
        if len(names) == 1 or not arithmetic:
            for kind in dict.fromkeys(arithmetic):
                smoothed[0].warnings.append(Message(f"{kind} encountered in the arithmetic"))
            return list(smoothed)
        suspects = names

    others = [name for name in names if name not in suspects]
    groups = [[name] for name in suspects] + [others]
    return [one for group in groups if group for one in _outcomes(batch[group], settings, level)]


def _smooth_together(
    batch: pd.DataFrame, settings: Settings, level: float | None
) -> list[SmoothedSeries]:
    data = as_data(batch)
    # Each series in one piece of memory, as it is when alone: the order affects the rounding.
    found = estimate(replace(data, values=np.asfortranarray(data.values)), settings)
    columns, notes = _trend_only(found) if level is None else table_columns(found, level)
    columns = {key: data.in_given_order(values) for key, values in columns.items()}
    cautions = Cautions(found)
    summaries = Fit(found).summary().to_dict("records")

    smoothed = []
    for column, name in enumerate(batch.columns):
        observed = np.flatnonzero(~np.isnan(columns["observed"][:, column]))
        rows = slice(int(observed[0]), int(observed[-1]) + 1)
        series = SmoothedSeries(
            name,
            rows,
            columns={key: values[rows, column] for key, values in columns.items()},
            notes=notes[rows if data.calendar.in_order else data.calendar.rows[rows], column],
            summary=summaries[column],
            warnings=cautions.about(np.array([column])) + _about_extremes(found, column),
            _batch=found,
            _column=column,
        )
        smoothed.append(series)
    return smoothed


def _trend_only(found: Estimate) -> tuple[Columns, Notes]:
    never, no_reason = (np.broadcast_to(blank, found.trend.shape) for blank in (False, ""))
    notes = Notes(never, no_reason, no_reason, never, never, never)
    return {"observed": found.data.values, "trend": found.trend_in_units()}, notes


def _about_extremes(found: Estimate, column: int) -> list[Message]:
    if found.weights is None:
        return []
    dates = found.data.calendar.dates[found.weights[:, column] < 1].astype(str)
    return [Message(f"down-weighted {', '.join(dates)}", code=EXTREMES)] if len(dates) else []


def screened(series: SmoothedSeries) -> SmoothedSeries:
    """Add the warnings of shocks that are not declared; those of the provisional dates first."""
    shocks = about_undeclared_shocks(series.estimate)
    recent = [one for one in shocks if one.code == RECENT_SHOCK]
    return replace(series, warnings=recent + series.warnings + shocks[len(recent) :])


def about_undeclared_shocks(found: Estimate) -> list[Message]:
    """Search one series for shocks that are not declared, and warn of those near its end."""
    calendar = found.data.calendar
    suspects = suspects_in(found.data, found.settings)
    rows = calendar.dates.get_indexer(pd.Index(suspects["date"]))
    ages = found.segments[0].stop - 1 - rows
    suspects["date"] = [calendar.label(row) for row in rows.tolist()]
    half = int(found.lengths[0]) // 2
    recent, older = suspects[ages < half], suspects[(half <= ages) & (ages < half + _REMEMBERED)]

    unit = "%" if found.settings.log else ""
    warnings = []
    for date, kind, size in recent[["date", "kind", "size"]].to_numpy():
        text = f"{date} looks like {_KINDS[kind]} ({size:+.3g}{unit}), and is not declared"
        warnings.append(Message(text, code=RECENT_SHOCK))
    if len(older) and half:
        text = "undeclared shocks may be making the band wider, at "
        warnings.append(Message(text, first_few(older["date"].to_list()), code=OLDER_SHOCKS))
    return warnings
