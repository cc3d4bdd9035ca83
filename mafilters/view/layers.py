"""The things that a panel can hold: curves, dots, bars, bands and words."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from mafilters._checks import Floats, choice
from mafilters._messages import InputError

# Okabe and Ito's palette stays distinct under the common forms of colour blindness.
COLORS = {
    "blue": "#0072b2",
    "orange": "#e69f00",
    "green": "#009e73",
    "red": "#d55e00",
    "purple": "#cc79a7",
    "sky": "#56b4e9",
    "grey": "#8c8c8c",
    "ink": "#222222",
}
SIDES = ("above", "below", "left", "right", "centre")


@dataclass(frozen=True)
class Layer:
    """One thing drawn in a panel, with its positions as ``coordinates`` gives them."""

    kind: Literal["line", "path", "points", "stems", "band", "text"]
    x: Floats
    y: Floats
    label: str
    color: str | None
    unit: str
    dashed: bool = False
    other: Floats | None = None  # the top of a band, or the feet of stems
    sizes: Floats | None = None
    hollow: bool = False
    drag: bool = False
    arrow: bool = False
    words: tuple[str, ...] = ()
    side: str = "above"


def coordinates(x: Any) -> tuple[Floats, str]:
    """Return numbers, with dates as days since 1970, and the dates' unit: M, Q, D or none."""
    index = pd.Index(x)
    unit = "D"
    if isinstance(index, pd.PeriodIndex):
        if index.freqstr.startswith(("M", "Q")):
            unit = index.freqstr[0]
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        since = index.tz_localize(None).to_numpy() - np.datetime64("1970-01-01")
        return since / np.timedelta64(1, "D"), unit
    return index.to_numpy(dtype=float), ""


def _layer(kind: Any, x: Any, y: Any, label: str, color: str | None, **columns: Any) -> Layer:
    """Each of ``columns`` is one number, or one for each position, or None."""
    if y is None:
        x, y = x.index, x
    places, unit = coordinates(x)
    in_order_given = kind in ("path", "text")
    order = np.arange(len(places)) if in_order_given else np.argsort(places, kind="stable")

    def ordered(column: Any) -> Floats:
        values = np.asarray(column, dtype=float)
        if values.shape != places.shape:
            raise InputError(
                f"{places.size} positions but {values.size} values", hint="give one for each"
            )
        return values[order]

    given: dict[str, Any] = {}
    for name, column in columns.items():
        if column is None:
            continue
        if np.ndim(column) == 0:
            column = np.full(len(places), column)
        given[name] = ordered(column)
    color = None if color is None else choice("color", color, COLORS)
    return Layer(kind, places[order], ordered(y), label, color, unit, **given)


def line(
    x: Any, y: Any = None, *, label: str = "", color: str | None = None, dashed: bool = False
) -> Layer:
    """A curve from left to right.

    Parameters
    ----------
    x
        The positions: numbers or dates. Or one pandas Series, whose index gives the positions.
    y
        The height at each position. Leave it out if ``x`` is a Series.
    label
        The name in the legend. Without one, the layer has no entry there.
    color
        One of the colours listed under ``Panel``. By default, the next one that is free.
    dashed
        Draw dashes, not a solid line.

    Returns
    -------
    Layer
        The curve, to put in a ``Panel``.

    Examples
    --------
    The points are joined in the order of their positions.

    >>> from mafilters import view
    >>> view.line([3, 1, 2], [30, 10, 20], label="trend").y
    array([10., 20., 30.])
    """
    return replace(_layer("line", x, y, label, color), dashed=dashed)


def path(
    x: Any,
    y: Any,
    *,
    label: str = "",
    color: str | None = None,
    dashed: bool = False,
    arrow: bool = False,
) -> Layer:
    """A curve through the points in the order given, which may turn back.

    Parameters
    ----------
    x
        The positions: numbers or dates.
    y
        The height at each position.
    label
        The name in the legend. Without one, the layer has no entry there.
    color
        One of the colours listed under ``Panel``. By default, the next one that is free.
    dashed
        Draw dashes, not a solid line.
    arrow
        Draw an arrowhead at the last point.

    Returns
    -------
    Layer
        The curve, to put in a ``Panel``.

    Examples
    --------
    An arrow that points to the left:

    >>> from mafilters import view
    >>> view.path([3, 1], [0, 0], arrow=True).x
    array([3., 1.])
    """
    return replace(_layer("path", x, y, label, color), dashed=dashed, arrow=arrow)


def points(
    x: Any,
    y: Any = None,
    *,
    label: str = "",
    color: str | None = None,
    sizes: Any = None,
    hollow: bool = False,
    drag: bool = False,
) -> Layer:
    """A dot at each position.

    Parameters
    ----------
    x
        The positions: numbers or dates. Or one pandas Series, whose index gives the positions.
    y
        The height at each position. Leave it out if ``x`` is a Series.
    label
        The name in the legend. Without one, the layer has no entry there.
    color
        One of the colours listed under ``Panel``. By default, the next one that is free.
    sizes
        What to multiply the dots' area by: one number, or one for each dot.
    hollow
        Draw rings, not filled dots.
    drag
        These are the dots that the reader takes hold of, in an ``Explorer`` with a ``Drag``
        or a ``Pick``.

    Returns
    -------
    Layer
        The dots, to put in a ``Panel``.

    Examples
    --------
    >>> import pandas as pd
    >>> from mafilters import view
    >>> dots = view.points(pd.Series([10, 12], index=[2020, 2021]), label="observed")
    >>> dots.x, dots.y
    (array([2020., 2021.]), array([10., 12.]))
    """
    layer = _layer("points", x, y, label, color, sizes=sizes)
    if layer.sizes is not None and not (layer.sizes >= 0).all():
        raise InputError(
            "sizes are areas, and one is negative or missing", hint="give absolute values"
        )
    return replace(layer, hollow=hollow, drag=drag)


def stems(
    x: Any, y: Any = None, *, label: str = "", color: str | None = None, base: Any = None
) -> Layer:
    """Thin vertical bars, each with a dot at its end.

    Parameters
    ----------
    x
        The positions: numbers or dates. Or one pandas Series, whose index gives the positions.
    y
        The height at each position. Leave it out if ``x`` is a Series.
    label
        The name in the legend. Without one, the layer has no entry there.
    color
        One of the colours listed under ``Panel``. By default, the next one that is free.
    base
        The height at which the bars begin: one number, or one for each bar. By default zero.

    Returns
    -------
    Layer
        The bars, to put in a ``Panel``.

    Examples
    --------
    The weights of a filter, at their offsets:

    >>> from mafilters import view
    >>> view.stems([-1, 0, 1], [0.25, 0.5, 0.25]).y
    array([0.25, 0.5 , 0.25])
    """
    return _layer("stems", x, y, label, color, other=base)


def band(x: Any, low: Any, high: Any, *, label: str = "", color: str | None = None) -> Layer:
    """The shaded area between two curves.

    Parameters
    ----------
    x
        The positions: numbers or dates.
    low
        The height of the lower curve at each position.
    high
        The height of the upper curve at each position, or one height for all.
    label
        The name in the legend. Without one, the layer has no entry there.
    color
        One of the colours listed under ``Panel``. By default, the next one that is free.

    Returns
    -------
    Layer
        The area, to put in a ``Panel``.

    Examples
    --------
    One unit to each side of a trend. The layer's ``y`` is the lower curve.

    >>> import numpy as np
    >>> from mafilters import view
    >>> trend = np.array([10, 11, 13])
    >>> view.band([1, 2, 3], trend - 1, trend + 1, label="interval").y
    array([ 9., 10., 12.])
    """
    return _layer("band", x, low, label, color, other=high)


def text(x: Any, y: Any, words: Any, *, color: str = "ink", side: str = "above") -> Layer:
    """Words beside one point, or beside each of several.

    Parameters
    ----------
    x
        The position: a number or a date, such as ``"2009-06"``. For several points, a list of
        numbers or of pandas dates.
    y
        The height of the point, or a list of heights.
    words
        One text, or a list with a text for each point.
    color
        One of the colours listed under ``Panel``.
    side
        Where the words go: ``"above"``, ``"below"``, ``"left"``, ``"right"`` or ``"centre"``.

    Returns
    -------
    Layer
        The words, to put in a ``Panel``.

    Examples
    --------
    >>> from mafilters import view
    >>> view.text([1, 4], [12, 8], ["peak", "trough"], side="right").words
    ('peak', 'trough')
    """
    if isinstance(words, str):
        position = pd.Period(x) if isinstance(x, str) else x
        x, y, words = [position], [y], [words]
    layer = _layer("text", x, y, "", color)
    if len(words) != len(layer.x):
        raise InputError(
            f"{len(layer.x)} positions but {len(words)} texts", hint="give one for each"
        )
    texts = tuple(str(word) for word in words)
    return replace(layer, words=texts, side=choice("side", side, SIDES))
