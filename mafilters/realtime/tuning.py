"""Choose among candidate filters by rolling-origin validation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, integer, non_negative
from mafilters._messages import InputError, Option
from mafilters.filters import FilterSet
from mafilters.inputs.data import Data, as_data
from mafilters.realtime.replay import replay, vintages_of
from mafilters.realtime.signals import signals
from mafilters.realtime.turns import ROUNDING
from mafilters.realtime.vintages import Vintages
from mafilters.smoothing.settings import Settings, settings_for

TUNED = "tuned"
SCORES = ["revision", "delay", "false_signals"]
# A date's turning point and false signals are settled this long after its own trend is.
_SETTLING = 3
# The outcomes that are recorded for a candidate, at each date of each series.
_SQUARED_REVISION, _TURN, _DELAY, _FALSE_SIGNAL = range(4)


@dataclass(frozen=True)
class Tuning:
    """The outcome of ``tune``.

    Examples
    --------
    >>> import mafilters as maf
    >>> tuning = maf.tune(maf.simulate(), candidates={"LC": {}, "QL": {"method": "ql"}})
    >>> tuning.scores.index.to_list()
    ['LC', 'QL', 'tuned']
    """

    best: Any
    """The label of the candidate to use from now on."""
    choices: "pd.Series[Any]"
    """The candidate picked at each origin, from the data known then."""
    scores: pd.DataFrame
    """Scores from the first origin on, for each candidate and, as ``"tuned"``, for those picks."""


def tune(
    y: Any,
    *,
    candidates: Mapping[Any, Mapping[str, Any]],
    start: Any = None,
    every: int = 12,
    delay_cost: float = 0.0,
    false_signal_cost: float = 0.0,
    method: str | FilterSet = "musgrave",
    length: int | None = None,
    ic: float | str | None = None,
    log: bool = False,
    period: int | None = None,
    outliers: Any = None,
    level_shifts: Any = None,
    breaks: Any = None,
    **options: Any,
) -> Tuning:
    """Compare filters on a series or a panel, and test whether choosing among them pays.

    At each origin, the candidate with the lowest loss on the past is used until the next.
    The loss is ``revision + delay_cost * delay + false_signal_cost * false_signals``, where
    ``revision`` is the root mean square revision of the first estimate relative to the first
    candidate's, averaged over the series, and false signals are counted per turning point.

    Parameters
    ----------
    y
        One series, or several that should share one filter.
    candidates
        The arguments of ``smooth`` for each label. The first is the benchmark, and sets
        the scale, levels or logs. All must have the same length.
    start
        The first origin. By default, a third of the way through.
    every
        The number of periods between origins.
    delay_cost
        The loss from one period of delay: 0.2 accepts 20% more revision to gain one period.
    false_signal_cost
        The loss from one false signal for each true turning point.
    method, length, ic, log, period, outliers, level_shifts, breaks
        As for ``replay``, for every candidate that does not give its own. The length is by
        default the usual one, such as 13 for monthly data.
    **options
        Options of the method that all candidates share.

    Returns
    -------
    Tuning
        The best candidate, the pick at each origin, and the scores.

    Raises
    ------
    ValueError
        If the candidates differ in length, or one of them looks ahead.

    See Also
    --------
    replay : The revisions and turning points of one candidate, in full.

    Examples
    --------
    >>> import mafilters as maf
    >>> payrolls = maf.load_data("us_monthly")["payrolls"][:"2019"]
    >>> maf.tune(payrolls, candidates={ic: {"ic": ic} for ic in (3.5, 1, 8)}, log=True).best
    1
    """
    _check_candidates(candidates)
    delay_cost = non_negative("delay_cost", delay_cost)
    false_signal_cost = non_negative("false_signal_cost", false_signal_cost)
    costs = np.array([1, delay_cost, false_signal_cost])
    data = as_data(y)
    count = len(data.values)
    first = count // 3 if start is None else data.position(start, name="start")
    origins = range(first, count, integer("every", every, least=1))
    shared = {
        "method": method,
        "length": length,
        "ic": ic,
        "log": log,
        "period": period,
        "outliers": outliers,
        "level_shifts": level_shifts,
        "breaks": breaks,
        **options,
    }

    outcomes, wait = _outcomes_of_all(y, data, candidates, shared)
    outcomes = _on_common_dates(outcomes, data, first, wait)
    totals = outcomes.cumsum(axis=2)  # up to each date
    picks = [_least_loss(totals[:, :, origin - wait], costs) for origin in origins]
    best = _least_loss(totals[:, :, -1], costs)
    scores = _scores_from_first_origin(outcomes, origins, picks)

    labels = list(candidates)
    table = pd.DataFrame(scores, pd.Index([*labels, TUNED], tupleize_cols=False), SCORES)
    table["loss"] = _losses(scores, costs)
    picked = [labels[pick] for pick in picks]
    choices = pd.Series(picked, data.calendar.dates[list(origins)], dtype=object)
    return Tuning(best=labels[best], choices=choices, scores=table)


def _check_candidates(candidates: Any) -> None:
    is_mapping = isinstance(candidates, Mapping)
    if not is_mapping or not all(isinstance(own, Mapping) for own in candidates.values()):
        raise InputError("candidates maps labels to arguments, such as {'QL': {'method': 'ql'}}")
    if not candidates or TUNED in candidates:
        raise InputError(f"give at least one candidate, and none labelled {TUNED!r}")


def _outcomes_of_all(
    y: Any, data: Data, candidates: Mapping[Any, Mapping[str, Any]], shared: dict[str, Any]
) -> tuple[Floats, int]:
    """Return ``[candidate, outcome, date, series]``, and how long an outcome takes to settle."""
    outcomes = []
    wait = 0
    benchmark: Settings | None = None
    for label, own in candidates.items():
        vintages = _replayed(y, data, label, {**shared, **own})
        settings = vintages.latest.settings
        benchmark = benchmark or settings
        if settings.length != benchmark.length:
            raise InputError(
                f"candidate {label!r} has {settings.length} terms, and the first has "
                f"{benchmark.length}; a shorter filter is revised less only because it smooths "
                "less",
                hint="give them one length",
            )
        outcomes.append(_outcomes(vintages, log=benchmark.log))
        wait = max(wait, vintages.depth + _SETTLING)
    return np.array(outcomes), wait


def _replayed(y: Any, data: Data, label: Any, options: dict[str, Any]) -> Vintages:
    if options.get("final"):
        raise InputError(
            f"candidate {label!r} looks ahead, so it cannot be validated", hint="drop it"
        )
    start = options.pop("start", None)
    # X-11's rule is not used: a length chosen at the end would leak into the past.
    options["length"] = settings_for(data, tune, **options).usual_length
    return vintages_of(replay(y, start=start, **options))


def _outcomes(vintages: Vintages, *, log: bool) -> Floats:
    """Return ``[outcome, date, series]`` for one candidate."""
    final = vintages.in_units(None)
    first = vintages.in_units(0)
    revisions = np.log(final / first) if log else final - first
    revisions[np.abs(final - first) <= ROUNDING * np.abs(final)] = 0
    found = signals(vintages, before=2, after=2, tolerance=1)

    outcomes = np.empty((4, *final.shape))
    outcomes[_SQUARED_REVISION] = revisions**2
    outcomes[_TURN] = ~np.isnan(found.delay)
    outcomes[_DELAY] = np.nan_to_num(found.delay)
    outcomes[_FALSE_SIGNAL] = found.false != 0
    return outcomes


def _on_common_dates(outcomes: Floats, data: Data, first: int, wait: int) -> Floats:
    """Blank the dates at which some candidate has no revision, and check that enough are left."""
    common = ~np.isnan(outcomes[:, _SQUARED_REVISION].sum(axis=0))
    to_choose_by = common[: max(first - wait, 0)]
    to_score_by = common[first:]
    if not to_choose_by.any() or not to_score_by.any():
        raise InputError(
            Option("start", data.calendar.label(first)),
            " leaves nothing on one side",
            hint="choose a middle date",
        )
    outcomes = np.where(common, outcomes, 0.0)
    if not outcomes[0, _SQUARED_REVISION].any():
        raise InputError("the first candidate is never revised, so it cannot be the benchmark")
    return outcomes


def _scores_from_first_origin(outcomes: Floats, origins: range, picks: list[int]) -> Floats:
    """Score each candidate, and last the picks, each used from its origin until the next."""
    by_candidate = outcomes[:, :, origins.start :].sum(axis=2)
    tuned = np.zeros_like(by_candidate[0])
    for origin, pick in zip(origins, picks, strict=True):
        tuned += outcomes[pick, :, origin : origin + origins.step].sum(axis=1)
    return _scores(np.concatenate([by_candidate, [tuned]]))


def _scores(totals: Floats) -> Floats:
    """From ``[candidate, outcome, series]`` to ``[candidate, score]``."""
    squares = totals[:, _SQUARED_REVISION]
    revised = squares[0] > 0  # the series in which the benchmark gives a scale
    turns = totals[:, _TURN].sum(axis=1)
    turns[turns == 0] = np.nan
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = np.sqrt(squares[:, revised] / squares[0, revised])
        revision = relative.sum(axis=1) / revised.sum()
    delay = totals[:, _DELAY].sum(axis=1) / turns
    false_signals = totals[:, _FALSE_SIGNAL].sum(axis=1) / turns
    return np.column_stack([revision, delay, false_signals])


def _losses(scores: Floats, costs: Floats) -> Floats:
    """A score that cannot be measured yet costs nothing."""
    return np.nan_to_num(scores) @ costs


def _least_loss(totals: Floats, costs: Floats) -> int:
    return int(np.argmin(_losses(_scores(totals), costs)))
