"""Warnings about the data: gaps, estimates that could not be made, seasonality."""

import warnings
from collections.abc import Iterator

import numpy as np

from mafilters._checks import DataWarning, Flags
from mafilters.inputs.data import Data
from mafilters.series.fit import Fit
from mafilters.series.seasonality import looks_seasonal

_NAMED = 5


def warn_about(fit: Fit) -> None:
    for message in _messages(fit):
        warnings.warn(message, DataWarning, stacklevel=3)


def _messages(fit: Fit) -> Iterator[str]:
    data, settings = fit._data, fit._settings
    if not all(stretch.block.plain for stretch in fit._stretches):
        inside = np.zeros(data.values.shape, dtype=bool)
        for stretch in fit._stretches:
            inside[stretch.rows, stretch.columns] = True
        if (gaps := inside & np.isnan(data.values)).any():
            yield f"no value for {_listed(data, gaps)}; the filters were redesigned around the gaps"
        if (lost := inside & np.isnan(fit._trend)).any():
            yield (
                f"the trend is left missing for {_listed(data, lost)}: the gap is too long, or the "
                "shocks too close, to leave enough observations in the window; "
                "a longer filter may span it"
            )
    exposed = np.zeros(len(data.names), dtype=bool)
    for piece in fit._pieces:
        exposed[piece.columns] = not piece.smoother.seasonal
    if settings.period and exposed.any():
        seasonal = np.flatnonzero(exposed & looks_seasonal(fit._values, settings.period))
        if seasonal.size:
            names = _shortened([data.name(column) for column in seasonal[:_NAMED]], len(seasonal))
            yield (
                f"seasonality shows in {names}, and method {settings.name!r} does not cancel it; "
                "adjust the data first, or use method 'suma'"
            )


def _listed(data: Data, flags: Flags) -> str:
    columns, parts = np.flatnonzero(flags.any(axis=0)), []
    for column in columns[:_NAMED]:
        edges = np.flatnonzero(np.diff(np.r_[0, flags[:, column], 0])).reshape(-1, 2)
        runs = [
            " to ".join(dict.fromkeys([data.calendar.label(first), data.calendar.label(stop - 1)]))
            for first, stop in edges[:_NAMED]
        ]
        parts.append(f"{data.name(column)} at {_shortened(runs, len(edges))}")
    return _shortened(parts, len(columns))


def _shortened(first: list[str], count: int) -> str:
    return ", ".join(first) + (f" and {count - len(first)} more" if count > len(first) else "")
