"""The table of methods that ``smooth``, ``replay``, the command line and the widgets share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from mafilters.methods.cascade import cascade
from mafilters.methods.cholette import cholette
from mafilters.methods.fst import fst_set
from mafilters.methods.musgrave import default_ratio, musgrave
from mafilters.methods.proietti_luati import proietti_luati
from mafilters.methods.rkhs import rkhs
from mafilters.methods.suma import suma_length, suma_set
from mafilters.methods.x11 import x11, x11_ratio
from mafilters.smoothing.adaptive.auto_arima import Arima
from mafilters.smoothing.adaptive.blend import Blend
from mafilters.smoothing.adaptive.fitted import Fitted
from mafilters.smoothing.adaptive.local import Local


@dataclass(frozen=True)
class Method:
    """``build(length, **options)`` makes a FilterSet or a Smoother; its keywords are options."""

    summary: str
    build: Callable[..., Any]
    fixed: dict[str, Any] = field(default_factory=dict)
    ratio: Callable[[int, int | None], float] = default_ratio
    # The default length, from the period and the options; None leaves it to X-11's rule.
    length: Callable[[int | None, dict[str, Any]], int | None] = lambda period, options: None

    @cached_property
    def keywords(self) -> list[str]:
        parameters = inspect.signature(self.build).parameters.values()
        names = [found.name for found in parameters if found.kind is found.KEYWORD_ONLY]
        return [name for name in names if name not in self.fixed]

    @cached_property
    def options(self) -> list[str]:
        return [name for name in self.keywords if name != "period"]


def _two_years(period: int | None, options: dict[str, Any]) -> int:
    if period is None or period < 2:
        raise ValueError(
            "cancelling seasonality needs the number of seasons, and the dates do not give it; "
            "give period, such as period=7 for the days of the week"
        )
    return suma_length(period, options.get("seasonal_degree", 0))


def _if_seasonal(period: int | None, options: dict[str, Any]) -> int | None:
    return _two_years(period, options) if options.get("seasonal") else None


_NO_TRADE = {"ic": None, "timeliness": 0.0, "passband": 1.0}

METHODS = {
    "musgrave": Method("Henderson's filter with Musgrave's ends", musgrave),
    "x11": Method("the same, with the Census program's ends for 7 terms", x11, ratio=x11_ratio),
    "cholette": Method("ends from a straight line fitted in Henderson's manner", cholette),
    "lc": Method("least revision on a line; keeps constants", proietti_luati, {"ends": "LC"}),
    "ql": Method("least revision on a parabola; keeps lines", proietti_luati, {"ends": "QL"}),
    "cq": Method("least revision on a cubic; keeps parabolas", proietti_luati, {"ends": "CQ"}),
    "daf": Method(
        "the local fit, on the known dates", proietti_luati, {"ends": "DAF", **_NO_TRADE}
    ),
    "cn": Method(
        "the symmetric weights, cut and normalised",
        proietti_luati,
        {"ends": "CN", "nearest": False, **_NO_TRADE},
    ),
    "fst": Method("a mix of fidelity, smoothness and timeliness", fst_set, length=_if_seasonal),
    "suma": Method("cancels seasonality, ends included", suma_set, length=_two_years),
    "rkhs": Method("a reproducing kernel, stretched for each end", rkhs),
    "cascade": Method("Statistics Canada's 13 weights", cascade, length=lambda *_: 13),
    "local-lc": Method("LC, with the slope estimated at each date", Local, {"ends": "LC"}),
    "local-ql": Method("QL, with the curvature estimated at each date", Local, {"ends": "QL"}),
    "arima": Method("Henderson's filter on the series extended by an ARIMA model", Arima),
    "fitted": Method("Musgrave's ends, corrected by a regression on the series' past", Fitted),
    "blend": Method(
        "Henderson's filter on a blend of forecasts, weighted by their past errors", Blend
    ),
}


def list_methods() -> pd.DataFrame:
    """Return the methods that ``smooth`` knows, each with a summary and its own options.

    Returns
    -------
    DataFrame
        A row for each method, with the columns ``summary`` and ``options``.

    Examples
    --------
    >>> list_methods().loc["cholette", "options"]
    'parabola'
    """
    rows = {name: [method.summary, ", ".join(method.options)] for name, method in METHODS.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["summary", "options"])
