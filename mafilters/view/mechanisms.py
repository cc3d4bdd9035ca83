"""Two pictures for teaching: a filter at work on its window, and end filters at a turning point."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mafilters._checks import finite_array
from mafilters.filters import FilterSet, MovingAverage
from mafilters.view.layers import COLORS, Layer, coordinates, line, points, stems
from mafilters.view.panels import Panel


def window_panels(
    y: "pd.Series[float]",
    filters: MovingAverage | FilterSet,
    *,
    at: Any,
    start: Any = None,
    forecasts: ArrayLike | None = None,
    layers: Sequence[Layer] = (),
    weight_range: tuple[float, float] | None = None,
    **options: Any,
) -> list[Panel]:
    """The window on a series, the trend so far, and below them the weight of each observation.

    Parameters
    ----------
    y
        A Series indexed by periods or by consecutive integers. It ends at the last date known.
    filters
        One filter, or a set, whose end filters take over near the last date.
    at
        The date being estimated. Give it a ``Play``.
    start
        The first date shown. Earlier ones are still used.
    forecasts
        Values for the missing dates of this window. The symmetric filter then runs over them.
    layers
        More to draw on the series, such as a fitted curve.
    weight_range, **options
        The vertical range of the weights; options for the series' ``Panel``.
    """
    row, first = _row(y, at, "at"), 0 if start is None else _row(y, start, "start")
    whole = filters.symmetric if isinstance(filters, FilterSet) else filters
    used = whole
    if isinstance(filters, FilterSet) and forecasts is None:
        used = filters[min(len(y) - 1 - row, whole.future)]
    extra = finite_array("forecasts", [] if forecasts is None else forecasts)
    values = np.r_[y.to_numpy(dtype=float), extra]
    if row < used.past or row + used.future >= len(values):
        raise ValueError(
            f"the window around {y.index[row]} runs off the data; "
            "choose another date, or give end filters or forecasts"
        )
    rows = row + used.offsets
    estimate = used.weights @ values[rows]

    def dates(positions: Any) -> list[Any]:
        return [y.index[0] + int(position) for position in positions]

    known, ahead = rows[rows < len(y)], rows[rows >= len(y)]
    series = [
        points(y.iloc[first:], label="observed", color="grey"),
        points(y.iloc[known], color="ink"),
        points(dates(ahead), values[ahead], label="forecasts", color="orange", hollow=True),
        line(filters.apply(y).iloc[first : row + 1], label="trend", color="blue"),
        *layers,
        points(dates([row]), [estimate], label="estimate", color="red", sizes=2.2),
    ]
    weights = [
        stems(dates(known), used.at(known - row), color="blue"),
        stems(dates(ahead), used.at(ahead - row), color="orange"),
    ]
    if used is not whole:
        all_dates = dates(row + whole.offsets)
        weights.insert(0, line(all_dates, whole.weights, label="symmetric", color="grey"))

    beyond = whole.future if isinstance(filters, FilterSet) or len(extra) else 0
    x_range = options.pop("x_range", _around(dates([first, len(y) - 1 + beyond])))
    window = _around(dates(rows[[0, -1]]))
    defaults: dict[str, Any] = {"spans": {window: "window"}, "wide": True}
    above = Panel(series, x_range=x_range, **{**defaults, **options})
    below = Panel(
        weights,
        y_label="Weight",
        x_range=x_range,
        y_range=weight_range,
        level=0,
        spans={window: ""},
        wide=True,
        height=0.6,
    )
    return [above, below]


def turn_panel(
    y: "pd.Series[float]",
    rivals: Mapping[str, MovingAverage | FilterSet],
    *,
    final: MovingAverage,
    start: Any,
    stop: Any,
    known: Any = None,
    **options: Any,
) -> Panel:
    """What rival end filters make of a stretch of a series, beside the final trend.

    Parameters
    ----------
    y
        The whole series, with the later data that the final trend needs.
    rivals
        A label for each filter, or for each set of filters.
    final
        The filter that gives the final trend.
    start, stop
        The first and the last date shown.
    known
        The last date known. Each set then draws its vintage of that date. Without it, each
        filter is applied at every date, and a set draws its first estimates.
    **options
        Options for ``Panel``.
    """
    first, last = _row(y, start, "start"), _row(y, stop, "stop")
    shown = slice(first, last + 1)
    seen = y if known is None else y.iloc[: _row(y, known, "known") + 1]
    layers = [
        points(seen.iloc[shown], label="observed", color="grey"),
        line(final.apply(y).iloc[shown], label="final trend", color="ink", dashed=True),
    ]
    colors = [name for name in COLORS if name not in ("grey", "ink")]
    if len(rivals) > len(colors):
        raise ValueError(f"{len(rivals)} rivals cannot be told apart; give {len(colors)} or fewer")
    for (label, rival), color in zip(rivals.items(), colors, strict=False):
        used = rival[0] if known is None and isinstance(rival, FilterSet) else rival
        trend = used.apply(seen).iloc[shown]
        layers.append(line(trend, label=label, color=color))
        if known is not None:
            layers.append(points(trend.dropna().iloc[-1:], color=color))
    return Panel(layers, **{"x_range": _around([y.index[first], y.index[last]]), **options})


def _row(y: "pd.Series[float]", date: Any, name: str) -> int:
    index = y.index
    if not (isinstance(index, pd.PeriodIndex) or index.dtype.kind == "i"):
        raise ValueError("the series needs periods or integers as its index; use to_period()")
    if index[-1] != index[0] + len(index) - 1 or not index.is_monotonic_increasing:
        raise ValueError("the series skips a date or is out of order; give consecutive dates")
    row = index.get_loc(date) if date in index else None
    if not isinstance(row, int | np.integer):
        raise ValueError(f"{name}={date!r} is not one date from {index[0]} to {index[-1]}")
    return int(row)


def _around(ends: list[Any]) -> tuple[float, float]:
    """Return the coordinates half a period outside two dates."""
    first, last = ends
    places, _ = coordinates([first - 1, first, last, last + 1])
    return float(places[:2].mean()), float(places[2:].mean())
