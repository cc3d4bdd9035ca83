"""How results are pickled, and how the pickles of earlier releases are opened.

A pickle holds the question and the answer, in numpy, pandas and Python's own types. The machinery
between them is rebuilt, so it is free to change, and no model is fitted again. Stored files name
the ``load`` functions, their arguments and the keys below: keep those. ``_moved.py`` leads the
pickles of format 1 to the classes at the end of this file.
"""

import copyreg
from dataclasses import replace
from typing import Any

import numpy as np

from mafilters._checks import Floats, Integers
from mafilters.design.designed_set import Call, DesignedSet
from mafilters.filters import FilterSet, MovingAverage
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data
from mafilters.realtime.function_vintages import FunctionVintages
from mafilters.realtime.replay import Replay, vintages_of
from mafilters.realtime.revised_data import Releases
from mafilters.realtime.vintages import Vintages
from mafilters.smoothing.estimate import Estimate, plan_for, split
from mafilters.smoothing.fit import Fit, estimate_of
from mafilters.smoothing.length import choose_lengths
from mafilters.smoothing.settings import Settings
from mafilters.smoothing.shocks.robust import correct_extremes

_CALENDAR_KEYS = ("dates", "rows", "per_year")
_DATA_KEYS = ("values", "index", "names", "single", "complete", "form")
_SETTINGS_KEYS = ("method", "length", "period", "options", "log", "robust", "shocks", "fill")


def register() -> None:
    copyreg.pickle(DesignedSet, _store_designed_set)
    copyreg.pickle(Fit, _store_fit)
    copyreg.pickle(Replay, _store_replay)
    copyreg.pickle(Releases, _store_releases)


def _stored_data(data: Data) -> tuple[dict[str, Any], dict[str, Any]]:
    calendar = {key: getattr(data.calendar, key) for key in _CALENDAR_KEYS}
    return calendar, {key: getattr(data, key) for key in _DATA_KEYS}


def _store_fit(fit: Fit) -> tuple[Any, ...]:
    estimate = estimate_of(fit)
    calendar, data = _stored_data(estimate.data)
    settings = {key: getattr(estimate.settings, key) for key in _SETTINGS_KEYS}
    corrected = None
    if estimate.settings.robust:
        corrected = np.full_like(estimate.trend, np.nan)
        for segment in estimate.segments:
            corrected[segment.cells] = segment.values
    answer = (estimate.trend, estimate.lengths, estimate.weights, corrected)
    return load_fit, (calendar, data, settings, *answer)


def load_fit(
    calendar: dict[str, Any], data: dict[str, Any], settings: dict[str, Any], *answer: Any
) -> Fit:
    return _restored(Data(calendar=Calendar(**calendar), **data), Settings(**settings), *answer)


def _restored(
    data: Data,
    settings: Settings,
    trend: Floats,
    lengths: Integers | None = None,
    weights: Floats | None = None,
    corrected: Floats | None = None,
) -> Fit:
    """Take the steps of ``estimate`` but the last. Formats 1 and 2 hold the trend alone."""
    segments = split(data, settings)
    if corrected is not None:
        segments = [replace(segment, values=corrected[segment.cells]) for segment in segments]
    elif settings.robust:
        segments, weights = correct_extremes(segments, trend.shape, settings.usual_length)
    if lengths is None:
        lengths = choose_lengths(segments, settings, len(data.names))
    plan = plan_for(segments, lengths, data, settings, skip_short=False)
    return Fit(Estimate(data, settings, segments, lengths, plan, trend, weights))


def _store_replay(history: Replay) -> tuple[Any, ...]:
    vintages = vintages_of(history)
    if isinstance(vintages, FunctionVintages):  # the function stays out: it may be a lambda
        latest = vintages.latest
        answer = (latest.settings.name, vintages.first, vintages.horizon, vintages.trends)
        return load_function_replay, (*_stored_data(latest.data), *answer)
    return load_replay, (Fit(vintages.latest), vintages.first, vintages.by_length())


def load_replay(fit: Fit, first: int, by_length: dict[int, Floats] | None = None) -> Replay:
    """Formats 1 and 2 do not hold the earlier vintages, so those are computed again."""
    return Replay(Vintages(estimate_of(fit), first, by_length))


def load_function_replay(calendar: dict[str, Any], data: dict[str, Any], *answer: Any) -> Replay:
    return Replay(FunctionVintages(Data(calendar=Calendar(**calendar), **data), *answer))


def _store_releases(releases: Releases) -> tuple[Any, ...]:
    return load_releases, (Fit(releases._by_release), Replay(releases._replayed))


def load_releases(fit: Fit, replayed: Replay) -> Releases:
    return Releases(estimate_of(fit), vintages_of(replayed))


def load_designed_set(
    name: str,
    args: tuple[Any, ...],
    options: dict[str, Any],
    kernel_by_length: dict[int, Floats],
    filters: tuple[MovingAverage, ...],
) -> FilterSet:
    designed = Call(name, args, options, kernel_by_length).repeat()
    designed._filters = filters  # to the last digit, whichever machine opens them
    return designed


def _store_designed_set(filters: DesignedSet) -> tuple[Any, ...]:
    if filters.call is None:
        raise TypeError("the function that made these filters lacks the @designer decorator")
    return load_designed_set, (*filters.call, tuple(filters))


class _FirstData:
    """Receives the attributes of format 1's ``Data``."""


class _FirstFit:
    """Receives format 1's ``Fit(data, settings)`` and then its trend, and turns into a ``Fit``."""

    def __init__(self, stored: _FirstData, settings: Settings) -> None:
        fields = {**vars(stored), "form": "pandas"}
        if fields["index"] is None:  # an array had no index of its own
            fields |= {"index": fields["calendar"].dates, "form": "array"}
        self._question = Data(**fields), settings

    def __setstate__(self, state: dict[str, Any]) -> None:
        _turn_into(self, _restored(*self._question, state["_trend"]))


class _FirstReleases:
    """Receives the attributes of format 1's ``Releases``, and turns into today's."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        _turn_into(self, load_releases(state["_fit"], state["_replayed"]))


def _turn_into(stand_in: object, result: object) -> None:
    """Pickle has already handed out the stand-in, so it must change in place."""
    stand_in.__class__, stand_in.__dict__ = type(result), vars(result)
