"""The things that a panel can hold: curves, dots, bars, bands and words."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from mafilters._checks import Floats, choice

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
        unit = index.freqstr[0] if index.freqstr[0] in "MQ" else "D"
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
            raise ValueError(f"{places.size} positions but {values.size} values; give one for each")
        return values[order]

    given: dict[str, Any] = {
        name: ordered(np.full(len(places), column) if np.ndim(column) == 0 else column)
        for name, column in columns.items()
        if column is not None
    }
    color = None if color is None else choice("color", color, COLORS)
    return Layer(kind, places[order], ordered(y), label, color, unit, **given)


def line(
    x: Any, y: Any = None, *, label: str = "", color: str | None = None, dashed: bool = False
) -> Layer:
    """A curve from left to right through ``x`` and ``y``, or through one pandas Series."""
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
    """A curve through the points in the order given, with an arrowhead at the last if asked."""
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
    """Dots at ``x`` and ``y``, or at the values of one pandas Series.

    ``sizes`` multiplies their area. ``drag`` marks the dots that the reader takes hold of,
    in an ``Explorer`` with a ``Drag`` or a ``Pick``.
    """
    layer = _layer("points", x, y, label, color, sizes=sizes)
    if layer.sizes is not None and not (layer.sizes >= 0).all():
        raise ValueError("sizes are areas, and one is negative or missing; give absolute values")
    return replace(layer, hollow=hollow, drag=drag)


def stems(
    x: Any, y: Any = None, *, label: str = "", color: str | None = None, base: Any = None
) -> Layer:
    """Thin bars to ``y`` from zero, or from ``base``."""
    return _layer("stems", x, y, label, color, other=base)


def band(x: Any, low: Any, high: Any, *, label: str = "", color: str | None = None) -> Layer:
    """The area between two curves."""
    return _layer("band", x, low, label, color, other=high)


def text(x: Any, y: Any, words: Any, *, color: str = "ink", side: str = "above") -> Layer:
    """Words beside one point, or beside each of several.

    ``side`` is ``"above"``, ``"below"``, ``"left"``, ``"right"`` or ``"centre"``.
    """
    if isinstance(words, str):
        x, y, words = [pd.Period(x) if isinstance(x, str) else x], [y], [words]
    layer = _layer("text", x, y, "", color)
    if len(words) != len(layer.x):
        raise ValueError(f"{len(layer.x)} positions but {len(words)} texts; give one for each")
    return replace(layer, words=tuple(map(str, words)), side=choice("side", side, SIDES))
