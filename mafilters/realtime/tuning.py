"""Choose among candidate filters by rolling-origin validation."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, integer, non_negative
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import as_data
from mafilters.realtime.history import Replay
from mafilters.realtime.replay import replay
from mafilters.series.settings import settings_for

TUNED = "tuned"
# A date's turning point and false signals are settled this long after its own trend is.
_SETTLING = 3


@dataclass(frozen=True)
class Tuning:
    """The outcome of ``tune``."""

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
    delay_cost, false_signal_cost
        For example, ``delay_cost=0.2`` accepts 20% more revision to gain one period.
    **options
        Arguments of ``smooth`` that all candidates share. The length defaults to the usual one.

    Examples
    --------
    >>> import mafilters as maf
    >>> payrolls = maf.load_data("us_monthly")["payrolls"][:"2019"]
    >>> tune(payrolls, candidates={ic: {"ic": ic} for ic in (3.5, 1, 8)}, log=True).best
    1
    """
    if not isinstance(candidates, Mapping) or not all(
        isinstance(c, Mapping) for c in candidates.values()
    ):
        raise ValueError("candidates maps labels to arguments, such as {'QL': {'method': 'ql'}}")
    if not candidates or TUNED in candidates:
        raise ValueError(f"give at least one candidate, and none labelled {TUNED!r}")
    costs = np.array(
        [
            1,
            non_negative("delay_cost", delay_cost),
            non_negative("false_signal_cost", false_signal_cost),
        ]
    )
    calendar = as_data(y).calendar
    count = len(calendar.dates)
    first = count // 3 if start is None else calendar.position(start, name="start")
    origins = range(first, count, integer("every", every, least=1))

    ledgers, wait, benchmark = [], 0, None
    for label, own in candidates.items():
        history = _replayed(y, label, {**options, **own}, calendar)
        benchmark = benchmark or history._settings
        if history._settings.length != benchmark.length:
            raise ValueError(
                f"candidate {label!r} has {history._settings.length} terms, and the first has "
                f"{benchmark.length}; a shorter filter is revised less only because it smooths "
                "less; give them one length"
            )
        ledgers.append(_ledger(history, log=benchmark.log))
        wait = max(wait, history._vintages.depth + _SETTLING)
    ledger = np.array(ledgers)  # [candidate, entry, date, series]
    shared = ~np.isnan(ledger[:, 0].sum(axis=0))
    ledger = np.where(shared, ledger, 0.0)
    if not shared[: max(first - wait, 0)].any() or not shared[first:].any():
        raise ValueError(
            f"start={calendar.label(first)} leaves nothing on one side; choose a middle date"
        )

    if not ledger[0, 0].any():
        raise ValueError("the first candidate is never revised, so it cannot be the benchmark")

    totals = ledger.cumsum(axis=2)
    picks = [
        int(np.argmin(np.nan_to_num(_scores(totals[:, :, origin - wait])) @ costs))
        for origin in origins
    ]
    tuned = sum(
        ledger[pick, :, at : at + origins.step].sum(axis=1)
        for pick, at in zip(picks, origins, strict=True)
    )
    scores = _scores(np.concatenate([ledger[:, :, first:].sum(axis=2), [tuned]]))
    labels = list(candidates)
    table = pd.DataFrame(
        scores,
        pd.Index([*labels, TUNED], tupleize_cols=False),
        ["revision", "delay", "false_signals"],
    )
    return Tuning(
        best=labels[int(np.argmin(np.nan_to_num(_scores(totals[:, :, -1])) @ costs))],
        choices=pd.Series(
            [labels[pick] for pick in picks], calendar.dates[list(origins)], dtype=object
        ),
        scores=table.assign(loss=np.nan_to_num(scores) @ costs),
    )


def _replayed(y: Any, label: Hashable, options: dict[str, Any], calendar: Calendar) -> Replay:
    if options.get("final"):
        raise ValueError(f"candidate {label!r} looks ahead, so it cannot be validated; drop it")
    # X-11's rule is not used: a length chosen at the end would leak into the past.
    for_smooth = {name: value for name, value in options.items() if name != "start"}
    length = settings_for(calendar, **for_smooth).usual_length
    history: Replay = replay(y, **{**options, "length": length})
    return history


def _ledger(history: Replay, *, log: bool) -> Floats:
    """Return, by date and series: squared revision, turning points, their delay, false signals."""
    found = history._signals(before=2, after=2, tolerance=1)
    final, first = history._settings.restored(history._final), history._estimates(0)
    revisions = np.log(final / first) if log else final - first
    revisions[np.abs(final - first) <= 1e-12 * np.abs(final)] = 0  # rounding
    turns = ~np.isnan(found.delay)
    return np.array([revisions**2, turns, np.nan_to_num(found.delay), found.false != 0])


def _scores(totals: Floats) -> Floats:
    """From ``[candidate, entry, series]`` to ``[candidate, score]``."""
    scaled = totals[0, 0] > 0
    turns, delays, false = totals[:, 1:].sum(axis=2).T
    with np.errstate(divide="ignore", invalid="ignore"):
        revision = np.sqrt(totals[:, 0, scaled] / totals[0, 0, scaled]).sum(axis=1) / scaled.sum()
        return np.column_stack([revision, delays / turns, np.where(turns, false / turns, np.nan)])
