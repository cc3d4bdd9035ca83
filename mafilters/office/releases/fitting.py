"""Smooth one series with the settings that a specification wrote down."""

from typing import Any

import pandas as pd

from mafilters._checks import listed
from mafilters.inputs.data import as_data
from mafilters.inputs.spacing import calendar_of
from mafilters.smoothing.estimate import estimate
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import SHOCKS, option_value, refuse_looking_ahead, settings_for
from mafilters.smoothing.smooth import smooth

AUTOMATIC = "auto"  # lets a series have X-11's length where the defaults fix one


def fit_series(
    y: "pd.Series[float]", settings: dict[str, Any], *, length: int | None = None
) -> Fit:
    """``length`` stands in for the one that X-11's rule would choose."""
    if "start" in settings:
        y = y.where(_since(y.index, settings["start"]))
    data = as_data(y).snapshot()  # one piece of memory, as the order there affects the rounding
    checked = settings_for(data, smooth, **_arguments(settings))
    refuse_looking_ahead(checked)
    return Fit(estimate(data, checked, length=length))


def _since(dates: "pd.Index[Any]", start: Any) -> Any:
    calendar = calendar_of(dates)
    return calendar.rows >= calendar.first_from(start, name="start")


def _arguments(settings: dict[str, Any]) -> dict[str, Any]:
    arguments = {}
    for key, value in settings.items():
        if key == "start" or (key, value) == ("length", AUTOMATIC):
            continue
        arguments[key] = value if key in (*SHOCKS, "method") else _from_toml(value)
    return arguments


def _from_toml(value: Any) -> Any:
    """TOML has no None, pi or tuple."""
    if isinstance(value, list):
        return tuple(map(_from_toml, value))
    return option_value(value) if isinstance(value, str) else value


def with_shocks_inside(settings: dict[str, Any], dates: "pd.Index[Any]") -> dict[str, Any]:
    """Drop the shocks that these dates no longer reach, as when a download holds ten years."""
    calendar = calendar_of(dates)

    def inside(date: Any) -> bool:
        try:
            calendar.position(date, name="date")
        except ValueError:
            return False
        return True

    kinds = [kind for kind in SHOCKS if kind in settings]
    return settings | {kind: list(filter(inside, listed(settings[kind]))) for kind in kinds}
