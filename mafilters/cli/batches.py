"""Smooth a file's series several at a time, so that a bad one does not sink the rest."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters._progress import progress
from mafilters.filters.convolve import FEW_SERIES
from mafilters.inputs.data import as_data
from mafilters.smoothing.cautions import Cautions
from mafilters.smoothing.estimate import estimate
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import Settings

# In a batch of this size a series gets exactly the digits that it gets alone, so its output does
# not depend on what else the file holds.
BATCH = FEW_SERIES
# ARIMA has no use for a batch, and would fit its models again after a failure. The blend's matrix
# products round differently with the number of series.
_ONE_AT_A_TIME = ("arima", "blend")


@dataclass(frozen=True)
class Smoothed:
    """What the command writes and says about one series."""

    name: str
    summary: dict[Any, Any]  # its row of Fit.summary
    rows: range  # of the file, from its first observation to its last
    columns: dict[str, NDArray[Any]]  # those of Fit.table, on these rows
    messages: list[str]


@dataclass(frozen=True)
class Failed:
    name: str
    reason: str


def smooth_each(
    table: pd.DataFrame, faults: dict[str, str], settings: Settings, level: float | None
) -> Iterator[Smoothed | Failed]:
    """Yield the outcome for each series, in the file's order. With no level, only its trend."""
    size = 1 if settings.name in _ONE_AT_A_TIME else BATCH
    for first in progress(range(0, len(table.columns), size), "Series"):
        batch = table.iloc[:, first : first + size]
        outcomes = _outcomes(batch, faults, settings, level)
        by_name = {outcome.name: outcome for outcome in outcomes}
        for name in batch.columns:
            yield by_name[name]


def _outcomes(
    batch: pd.DataFrame, faults: dict[str, str], settings: Settings, level: float | None
) -> list[Smoothed | Failed]:
    """Smooth the series together, setting aside those that cause an error or a warning."""
    outcomes: list[Smoothed | Failed] = []
    for name in batch.columns:
        if name in faults:
            outcomes.append(Failed(name, faults[name]))
            batch = batch.drop(columns=name)

    while len(batch.columns) > 1:
        try:
            with warnings.catch_warnings(action="error"):
                return outcomes + list(_smoothed(batch, settings, level))
        except (ValueError, Warning) as trouble:
            # An error names its series. If none is named, any of them may be the cause.
            named = [name for name in batch.columns if f"`{name}`" in str(trouble)]
        suspects = named or list(batch.columns)
        outcomes += [_alone(batch[name], settings, level) for name in suspects]
        batch = batch.drop(columns=suspects)
    return outcomes + [_alone(batch[name], settings, level) for name in batch.columns]


def _alone(
    series: "pd.Series[float]", settings: Settings, level: float | None
) -> Smoothed | Failed:
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            (smoothed,) = _smoothed(series, settings, level)
    except ValueError as error:
        return Failed(str(series.name), str(error))
    smoothed.messages.extend(str(warning.message) for warning in caught)
    return smoothed


def _smoothed(y: Any, settings: Settings, level: float | None) -> Iterator[Smoothed]:
    data = as_data(y)
    # Each series in one piece of memory, as it is when alone: the order affects the rounding.
    data = replace(data, values=np.asfortranarray(data.values))
    fit = Fit(estimate(data, settings))
    cautions = Cautions(fit._estimate)
    by_date = _trend_only(fit) if level is None else fit._by_date(level)
    summaries = fit.summary().to_dict("records")
    extremes = _extreme_dates(fit)

    for column, name in enumerate(data.names):
        observed = np.flatnonzero(~np.isnan(by_date["observed"][:, column]))
        rows = range(observed[0], observed[-1] + 1)
        columns = {key: values[rows.start : rows.stop, column] for key, values in by_date.items()}
        messages = list(map(str, cautions.about(np.array([column]))))
        if name in extremes:
            messages.append(f"down-weighted {', '.join(extremes[name])}")
        yield Smoothed(name, summaries[column], rows, columns, messages)


def _trend_only(fit: Fit) -> dict[str, NDArray[Any]]:
    columns = {"observed": fit._data.values, "trend": fit._settings.restored(fit._trend)}
    return {name: fit._data.in_given_order(values) for name, values in columns.items()}


def _extreme_dates(fit: Fit) -> dict[str, list[str]]:
    dates: dict[str, list[str]] = {}
    if fit._settings.robust:
        extremes = fit.extremes
        for name, date in zip(extremes["series"], extremes["date"].astype(str), strict=True):
            dates.setdefault(name, []).append(date)
    return dates
