"""Pictures of filters: their weights, gain and delay, and their work on a series."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mafilters._checks import finite_array
from mafilters._messages import InputError, Option
from mafilters.filters import FilterSet, MovingAverage
from mafilters.view.figures import figure
from mafilters.view.layers import COLORS, Layer, coordinates, line, points, stems
from mafilters.view.panels import Panel

LabelledFilters = Mapping[str, MovingAverage]

# With more weights than this, a dot on each would hide the line.
_MOST_DOTS = 31
# How many frequencies a curve has. With 145, each seasonal frequency is one of them.
_GAIN_POINTS, _DELAY_POINTS = 145, 37
# Rounding to this many decimals keeps a flat curve of delays flat.
_DELAY_DECIMALS = 9
# The estimate's dot has this many times the area of the others, so that it stands out.
_ESTIMATE_SIZE = 2.2
# The weights need less room than the series: this share of a panel's usual height.
_WEIGHTS_HEIGHT = 0.6
# Grey is kept for the observations, and ink for the final trend.
_RIVAL_COLORS = [name for name in COLORS if name not in ("grey", "ink")]


def filter_figure(filters: LabelledFilters) -> Figure:
    """Draw what ``plot`` shows of a filter, or of a set of them."""
    gain = gain_panel(filters, unit="period")
    delay = delay_panel(filters, unit="period")
    return figure([gain, delay, weights_panel(filters)])


def weights_panel(filters: LabelledFilters, **options: Any) -> Panel:
    """Draw the weights of filters.

    Parameters
    ----------
    filters
        A filter for each label.
    **options
        The keywords of ``Panel``, such as ``title`` and ``y_range``.

    Returns
    -------
    Panel
        For ``show``, or for the picture of an ``Explorer``.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> view.weights_panel({"Henderson": maf.henderson(13)}).title
    'Weights'
    """
    layers: list[Layer] = []
    for label, average, color in _colored(filters):
        x, y = average.offsets, average.weights
        if len(filters) == 1:
            layers.append(stems(x, y, label=label, color=color))
        else:
            layers.append(line(x, y, label=label, color=color))
            if len(average) <= _MOST_DOTS:
                layers.append(points(x, y, color=color))
    defaults = {"title": "Weights", "x_label": "Offset from the date estimated", "level": 0}
    return Panel(layers, **{**defaults, **options})


def gain_panel(
    filters: LabelledFilters, *, unit: str = "month", shortest: float = 2, **options: Any
) -> Panel:
    """Draw the gain of filters.

    Parameters
    ----------
    filters
        A filter for each label.
    unit
        What one period is called.
    shortest
        The shortest cycle to draw, in periods.
    **options
        The keywords of ``Panel``, such as ``title`` and ``y_range``.

    Returns
    -------
    Panel
        For ``show``, or for the picture of an ``Explorer``.

    See Also
    --------
    mafilters.MovingAverage.gain : The numbers that are drawn.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> view.gain_panel({"Henderson": maf.henderson(5)}, unit="quarter").x_label
    'Quarters per cycle'
    """
    omega = np.linspace(0, 2 * np.pi / shortest, _GAIN_POINTS)
    layers = []
    for label, average, color in _colored(filters):
        layers.append(line(omega, average.gain(omega), label=label, color=color))
    defaults = {"title": "Gain", "x_label": f"{unit.capitalize()}s per cycle", "level": 1}
    return Panel(layers, cycles=True, **{**defaults, **options})


def delay_panel(
    filters: LabelledFilters, *, unit: str = "month", shortest: float = 8, **options: Any
) -> Panel:
    """Draw the delay of filters.

    Parameters
    ----------
    filters
        A filter for each label.
    unit
        What one period is called.
    shortest
        The shortest cycle to draw, in periods.
    **options
        The keywords of ``Panel``, such as ``title`` and ``y_range``.

    Returns
    -------
    Panel
        For ``show``, or for the picture of an ``Explorer``.

    See Also
    --------
    mafilters.MovingAverage.delay : The numbers that are drawn.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> view.delay_panel({"newest": maf.musgrave(13)[0]}).title
    'Delay in months'
    """
    omega = np.linspace(0, 2 * np.pi / shortest, _DELAY_POINTS)
    layers = []
    for label, average, color in _colored(filters):
        delays = average.delay(omega).round(_DELAY_DECIMALS)
        layers.append(line(omega, delays, label=label, color=color))
    x_label = f"{unit.capitalize()}s per cycle"
    defaults = {"title": f"Delay in {unit}s", "x_label": x_label, "level": 0}
    return Panel(layers, cycles=True, **{**defaults, **options})


def _colored(filters: LabelledFilters) -> Iterator[tuple[str, MovingAverage, str]]:
    """Keep ink for the symmetric reference, so that it looks the same in every figure."""
    free = cycle(color for color in COLORS if color != "ink")
    for label, average in filters.items():
        yield label, average, "ink" if label == "symmetric" else next(free)


def window_panels(
    y: "pd.Series[float]",
    filters: MovingAverage | FilterSet,
    *,
    at: Any,
    start: Any = None,
    forecasts: ArrayLike | None = None,
    layers: Sequence[Layer] = (),
    weight_range: tuple[float, float] | None = None,
    title: str = "",
    x_label: str = "",
    y_label: str = "",
    x_range: tuple[Any, Any] | None = None,
    y_range: tuple[float, float] | None = None,
    marks: Mapping[Any, str] | None = None,
    level: float | None = None,
    spans: Mapping[tuple[Any, Any], str] | None = None,
    x_ticks: Mapping[Any, str] | None = None,
    wide: bool = True,
    height: float = 1.0,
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
    weight_range
        The two ends of the weights' vertical axis.
    title, x_label, y_label, x_range, y_range, marks, level, spans, x_ticks, wide, height
        As for ``Panel``, for the series. ``x_range`` serves both panels; by default it runs from
        ``start`` to the last date that a window can reach. By default ``spans`` shades the window.

    Returns
    -------
    list of Panel
        The panel of the series, and the panel of the weights.

    Raises
    ------
    ValueError
        The window around ``at`` runs off the data, and no end filter or forecast makes up for it.

    Examples
    --------
    The window around date 2 holds 15, 11 and 16, whose mean is 14.

    >>> import pandas as pd
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> y = pd.Series([10, 15, 11, 16, 12])
    >>> series, weights = view.window_panels(y, maf.MovingAverage.simple(3), at=2)
    >>> estimate = series.layers[-1]
    >>> estimate.x, estimate.y
    (array([2.]), array([14.]))
    """
    row = _row(y, at, "at")
    first = 0 if start is None else _row(y, start, "start")
    symmetric = filters.symmetric if isinstance(filters, FilterSet) else filters
    used = symmetric
    if isinstance(filters, FilterSet) and forecasts is None:
        later_dates = len(y) - 1 - row
        used = filters[min(later_dates, symmetric.future)]

    extra = finite_array("forecasts", [] if forecasts is None else forecasts)
    values = np.append(y.to_numpy(dtype=float), extra)
    if row < used.past or row + used.future >= len(values):
        raise InputError(
            f"the window around {y.index[row]} runs off the data",
            hint="choose another date, or give end filters or forecasts",
        )
    rows = row + used.offsets
    estimate = used.weights @ values[rows]

    known = rows[rows < len(y)]
    ahead = rows[rows >= len(y)]
    series = [
        points(y.iloc[first:], label="observed", color="grey"),
        points(y.iloc[known], color="ink"),
        points(_dates(y, ahead), values[ahead], label="forecasts", color="orange", hollow=True),
        line(filters.apply(y).iloc[first : row + 1], label="trend", color="blue"),
        *layers,
        points([y.index[row]], [estimate], label="estimate", color="red", sizes=_ESTIMATE_SIZE),
    ]
    weights = [
        stems(_dates(y, known), used.at(known - row), color="blue"),
        stems(_dates(y, ahead), used.at(ahead - row), color="orange"),
    ]
    if used is not symmetric:
        full_window = _dates(y, row + symmetric.offsets)
        weights.insert(0, line(full_window, symmetric.weights, label="symmetric", color="grey"))

    if x_range is None:
        passes_the_end = isinstance(filters, FilterSet) or len(extra) > 0
        beyond = symmetric.future if passes_the_end else 0
        x_range = _axis_range(y, first, len(y) - 1 + beyond)
    window = _axis_range(y, rows[0], rows[-1])
    above = Panel(
        series,
        title=title,
        x_label=x_label,
        y_label=y_label,
        x_range=x_range,
        y_range=y_range,
        marks=marks or {},
        level=level,
        spans={window: "window"} if spans is None else spans,
        x_ticks=x_ticks or {},
        wide=wide,
        height=height,
    )
    below = Panel(
        weights,
        y_label="Weight",
        x_range=x_range,
        y_range=weight_range,
        level=0,
        spans={window: ""},
        wide=True,
        height=_WEIGHTS_HEIGHT,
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
    title: str = "",
    x_label: str = "",
    y_label: str = "",
    x_range: tuple[Any, Any] | None = None,
    y_range: tuple[float, float] | None = None,
    marks: Mapping[Any, str] | None = None,
    level: float | None = None,
    spans: Mapping[tuple[Any, Any], str] | None = None,
    x_ticks: Mapping[Any, str] | None = None,
    wide: bool = False,
    height: float = 1.0,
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
    start
        The first date shown.
    stop
        The last date shown.
    known
        The last date known. Each set then draws its vintage of that date. Without it, each
        filter is applied at every date, and a set draws its first estimates.
    title, x_label, y_label, x_range, y_range, marks, level, spans, x_ticks, wide, height
        As for ``Panel``. By default ``x_range`` lies just outside ``start`` and ``stop``.

    Returns
    -------
    Panel
        The observations, the final trend, and a curve for each rival.

    Examples
    --------
    The series peaks at date 3, and so does the centred mean. The mean of the last three
    observations peaks one date later.

    >>> import pandas as pd
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> y = pd.Series([0, 3, 6, 9, 6, 3, 0])
    >>> rivals = {"last three": maf.MovingAverage.simple(3, past=2)}
    >>> panel = view.turn_panel(y, rivals, final=maf.MovingAverage.simple(3), start=2, stop=5)
    >>> observed, final, rival = panel.layers
    >>> final.y, rival.y
    (array([6., 7., 6., 3.]), array([3., 6., 7., 6.]))
    """
    first = _row(y, start, "start")
    last = _row(y, stop, "stop")
    shown = slice(first, last + 1)
    seen = y
    if known is not None:
        seen = y.iloc[: _row(y, known, "known") + 1]
    if len(rivals) > len(_RIVAL_COLORS):
        raise InputError(
            f"{len(rivals)} rivals cannot be told apart", hint=f"give {len(_RIVAL_COLORS)} or fewer"
        )

    layers = [
        points(seen.iloc[shown], label="observed", color="grey"),
        line(final.apply(y).iloc[shown], label="final trend", color="ink", dashed=True),
    ]
    for (label, rival), color in zip(rivals.items(), _RIVAL_COLORS, strict=False):
        used = rival[0] if known is None and isinstance(rival, FilterSet) else rival
        trend = used.apply(seen).iloc[shown]
        layers.append(line(trend, label=label, color=color))
        if known is not None:
            newest = trend.dropna().iloc[-1:]
            layers.append(points(newest, color=color))
    return Panel(
        layers,
        title=title,
        x_label=x_label,
        y_label=y_label,
        x_range=_axis_range(y, first, last) if x_range is None else x_range,
        y_range=y_range,
        marks=marks or {},
        level=level,
        spans=spans or {},
        x_ticks=x_ticks or {},
        wide=wide,
        height=height,
    )


def _row(y: "pd.Series[float]", date: Any, name: str) -> int:
    index = y.index
    if not (isinstance(index, pd.PeriodIndex) or index.dtype.kind == "i"):
        raise InputError(
            "the series needs periods or integers as its index", hint="use to_period()"
        )
    if index[-1] != index[0] + len(index) - 1 or not index.is_monotonic_increasing:
        raise InputError(
            "the series skips a date or is out of order", hint="give consecutive dates"
        )
    row = index.get_loc(date) if date in index else None
    if not isinstance(row, int | np.integer):
        raise InputError(Option(name, date), f" is not one date from {index[0]} to {index[-1]}")
    return int(row)


def _dates(y: "pd.Series[float]", rows: Iterable[int]) -> list[Any]:
    """Return the date of each row, even of one outside the series."""
    return [y.index[0] + int(row) for row in rows]


def _axis_range(y: "pd.Series[float]", first: int, last: int) -> tuple[float, float]:
    """Return the coordinates half a period outside two rows."""
    places, _ = coordinates(_dates(y, [first - 1, first, last, last + 1]))
    return float(places[:2].mean()), float(places[2:].mean())
