"""The table of methods that ``smooth``, ``replay``, the command line and the widgets share."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from mafilters._messages import InputError, Option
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
    """All that the package knows about a method. Other files ask here, and name no method."""

    summary: str
    # ``build(length, **options)`` makes a FilterSet; or a Smoother, if it is a class. Its
    # keyword-only parameters are the method's options, except for those that ``fixed`` sets.
    build: Callable[..., Any]
    fixed: dict[str, Any] = field(default_factory=dict)
    full_name: str = ""  # if the name is an acronym
    # The I/C ratio that the end filters assume by default, from the length and the period.
    ratio: Callable[[int, int | None], float] = default_ratio
    # The default length, from the period and the options; None leaves it to X-11's rule.
    length: Callable[[int | None, dict[str, Any]], int | None] = lambda period, options: None
    only_length: int | None = None  # if the weights were published for one length
    lengths: dict[int, Sequence[int]] | None = None  # for a menu, if the usual ones do not suit
    handles_shocks: bool = True  # it takes ``outliers`` and ``level_shifts``
    slow: bool = False  # estimating at every past date takes minutes
    batched: bool = True  # among other series, a series gets the very digits that it gets alone
    exact_weights: bool = True  # the end filters that it reports give its estimates exactly
    requires: tuple[str, str] | None = None  # a package, and the extra that installs it

    @property
    def adaptive(self) -> bool:
        """Whether its end filters depend on the data."""
        return inspect.isclass(self.build)

    @property
    def offered_lengths(self) -> dict[int, Sequence[int]]:
        """The lengths for a menu to offer, for monthly and for quarterly data."""
        if self.only_length:
            return self.lengths or {12: [self.only_length]}
        # From the shortest Henderson filter that smooths to a little past X-11's choices.
        return self.lengths or {12: range(5, 27, 2), 4: [5, 7, 9]}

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
        raise InputError(
            "cancelling seasonality needs the number of seasons, and the dates do not give it",
            hint=["give period, such as ", Option("period", 7), " for the days of the week"],
        )
    return suma_length(period, options.get("seasonal_degree", 0))


def _if_seasonal(period: int | None, options: dict[str, Any]) -> int | None:
    return _two_years(period, options) if options.get("seasonal") else None


# These end filters minimise no revision, so the options of that criterion do not apply.
_NO_CRITERION = {"ic": None, "timeliness": 0.0, "passband": 1.0}

METHODS = {
    "musgrave": Method("Henderson's filter with Musgrave's ends", musgrave),
    "x11": Method("the same, with the Census program's ends for 7 terms", x11, ratio=x11_ratio),
    "cholette": Method("ends from a straight line fitted in Henderson's manner", cholette),
    "lc": Method(
        "least revision on a line; keeps constants",
        proietti_luati,
        {"ends": "LC"},
        full_name="linear-constant",
    ),
    "ql": Method(
        "least revision on a parabola; keeps lines",
        proietti_luati,
        {"ends": "QL"},
        full_name="quadratic-linear",
    ),
    "cq": Method(
        "least revision on a cubic; keeps parabolas",
        proietti_luati,
        {"ends": "CQ"},
        full_name="cubic-quadratic",
    ),
    "daf": Method(
        "the local fit, on the known dates",
        proietti_luati,
        {"ends": "DAF", **_NO_CRITERION},
        full_name="direct asymmetric filter",
    ),
    "cn": Method(
        "the symmetric weights, cut and normalised",
        proietti_luati,
        {"ends": "CN", "nearest": False, **_NO_CRITERION},
    ),
    "fst": Method("a mix of fidelity, smoothness and timeliness", fst_set, length=_if_seasonal),
    "suma": Method(
        "cancels seasonality, ends included",
        suma_set,
        full_name="seasonal unbiased moving average",
        length=_two_years,
        lengths={12: [25, 37], 4: [9, 13]},  # two or three whole years
    ),
    "rkhs": Method(
        "a reproducing kernel, stretched for each end",
        rkhs,
        full_name="reproducing kernel Hilbert space",
    ),
    "cascade": Method("Statistics Canada's 13 weights", lambda length: cascade(), only_length=13),
    "local-lc": Method("LC, with the slope estimated at each date", Local, {"ends": "LC"}),
    "local-ql": Method("QL, with the curvature estimated at each date", Local, {"ends": "QL"}),
    "arima": Method(
        "Henderson's filter on the series extended by an ARIMA model",
        Arima,
        handles_shocks=False,
        slow=True,
        batched=False,  # a batch gains nothing, and after a failure its models are fitted again
        exact_weights=False,
        requires=("pmdarima", "arima"),
    ),
    "fitted": Method("Musgrave's ends, corrected by a regression on the series' past", Fitted),
    "blend": Method(
        "Henderson's filter on a blend of forecasts, weighted by their past errors",
        Blend,
        batched=False,  # its matrix products round differently with the number of series
    ),
}

# What each of the methods' own options means, for ``--help``.
OPTION_MEANINGS = {
    "bandwidth": "how far the kernel is stretched, in periods, for every end filter; by default "
    "each gets its best",
    "criterion": (
        "what each bandwidth minimises: revision (the default), accuracy, smoothness or timeliness"
    ),
    "degree": "the degree of the polynomials to preserve; by default 1 for fst, 2 for suma and "
    "rkhs, and 3 for the others",
    "end_degree": "the degree of the polynomials that the end filters preserve; by default 1",
    "fidelity": "the priority of letting little noise through, from 0 (the default) to 1",
    "ic": (
        "the I/C ratio that the end filters assume: the irregular's mean change over the trend's, "
        "from 0 (a straight line) to inf (a flat trend), or 'measured' for the series' own; by "
        "default X-11's for the length, such as 3.5 for 13 terms"
    ),
    "kernel": (
        "the shape of the weights in the local fit, such as henderson, biweight, triangular or "
        "uniform; by default henderson, or biweight for rkhs"
    ),
    "max_ic": "a cap on the I/C ratio that is estimated at each date, or 'none'; by default 12",
    "nearest": "give every end filter the full length, by reaching further into the past",
    "order": "the order of the differences that measure smoothness; by default 3",
    "parabola": "put the last estimates on one fitted parabola",
    "passband": (
        "the frequencies at which delay counts, in radians: the top, such as pi/6, or LOW,HIGH; "
        "by default cycles of a year or more"
    ),
    "past": "how many of the newest changes the end estimates read; by default the length less "
    "one (at least 12) for blend, and twice the length less two for fitted",
    "seasonal": "also cancel seasonality, for data that are not adjusted",
    "seasonal_degree": "0 cancels a fixed seasonal pattern (the default), 1 a growing one",
    "shrinkage": "how strongly the fitted ends are held to Musgrave's, in observations; by "
    "default 100",
    "slope_degree": "the degree of the local fit that gives the slope or curvature; by default 2",
    "smoothness": "the priority of a smooth trend; by default what the others leave of one",
    "span": "fit the model on this many of the newest observations; by default 12 years",
    "timeliness": "the priority of a small delay, such as 3 for lc; by default 0, but for fst 0.99 "
    "of what fidelity leaves of one",
}


def list_methods() -> pd.DataFrame:
    """Return the methods that ``smooth`` knows, each with a summary and its own options.

    Returns
    -------
    DataFrame
        A row for each method, with the columns ``summary`` and ``options``.

    Examples
    --------
    >>> import mafilters as maf
    >>> maf.list_methods().loc["cholette", "options"]
    'parabola'
    """
    rows = {name: [method.summary, ", ".join(method.options)] for name, method in METHODS.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["summary", "options"])
