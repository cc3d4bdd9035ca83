"""How results are pickled, and how the pickles of version 0.1.0 are opened.

A pickle of a Fit holds the question and the answer, in numpy, pandas and Python's own types.
The machinery between them is rebuilt, so it is free to change. Stored files name the ``load``
functions and the keys below: keep those.
"""

import copyreg
import sys
from types import ModuleType
from typing import Any

from mafilters._checks import Floats
from mafilters.design.designed_set import Call, DesignedSet
from mafilters.filters import FilterSet, MovingAverage
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data
from mafilters.realtime.history import Replay
from mafilters.realtime.releases import Releases
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import Settings
from mafilters.smoothing.smooth import estimate

_CALENDAR_KEYS = ("dates", "rows", "per_year")
_DATA_KEYS = ("values", "index", "names", "single", "complete", "form")
_SETTINGS_KEYS = ("method", "length", "period", "options", "log", "robust", "shocks", "fill")


def load_fit(
    calendar: dict[str, Any], data: dict[str, Any], settings: dict[str, Any], trend: Floats
) -> Fit:
    fit = estimate(Data(calendar=Calendar(**calendar), **data), Settings(**settings))
    fit._trend = trend
    return fit


def load_replay(fit: Fit, first: int) -> Replay:
    return Replay(fit, first)


def load_releases(fit: Fit, replayed: Replay) -> Releases:
    return Releases(fit, replayed)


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


def _store_fit(fit: Fit) -> tuple[Any, ...]:
    calendar = {key: getattr(fit._data.calendar, key) for key in _CALENDAR_KEYS}
    data = {key: getattr(fit._data, key) for key in _DATA_KEYS}
    settings = {key: getattr(fit._settings, key) for key in _SETTINGS_KEYS}
    return load_fit, (calendar, data, settings, fit._trend)


def _store_replay(replayed: Replay) -> tuple[Any, ...]:
    return load_replay, (replayed._fit, replayed._first)


def _store_releases(releases: Releases) -> tuple[Any, ...]:
    return load_releases, (releases._fit, releases._replayed)


class _FirstData:
    """Receives the attributes of version 0.1.0's ``Data``."""


def _load_first_fit(stored: _FirstData, settings: Settings) -> Fit:
    """Stand in for version 0.1.0's ``Fit(data, settings)``. Pickle then sets the stored trend."""
    fields = {**vars(stored), "form": "pandas"}
    if fields["index"] is None:  # an array had no index of its own
        fields |= {"index": fields["calendar"].dates, "form": "array"}
    return estimate(Data(**fields), settings)


# What version 0.1.0's pickles seek in modules that are gone. They also name Settings, Replay,
# Releases, Tuning, FilterSet and MovingAverage, which are still where they were.
_MOVED: dict[str, dict[str, Any]] = {
    "mafilters.filters.calendar": {"Calendar": Calendar},
    "mafilters.series": {},
    "mafilters.series.settings": {"Settings": Settings},
    "mafilters.filters.data": {"Data": _FirstData},
    "mafilters.series.fit": {"Fit": _load_first_fit},
}


def register() -> None:
    copyreg.pickle(DesignedSet, _store_designed_set)
    copyreg.pickle(Fit, _store_fit)
    copyreg.pickle(Replay, _store_replay)
    copyreg.pickle(Releases, _store_releases)
    for name, contents in _MOVED.items():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(contents)
