"""A description of a picture, which matplotlib and the browser can both draw."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mafilters.view.layers import COLORS, Layer, coordinates

# The space at each end of the horizontal axis, as a share of the data's range.
_MARGIN = 0.025
# The lengths of cycle that may get a tick, in order of preference.
_CYCLES = (12, 6, 4, 3, 2, 8, 24, 60, 36, 18)
# The axis has room for this many labels side by side.
_LABELS_ACROSS = 12.5
# A tick at the very end of the axis may pass it by this much, through rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Panel:
    """One pair of axes.

    Parameters
    ----------
    layers
        Lines, paths, points, stems, bands and text. Colours are ``"blue"``, ``"orange"``,
        ``"green"``, ``"red"``, ``"purple"``, ``"sky"``, ``"grey"`` and ``"ink"``.
    title
        The words above the panel, in plain text.
    x_label
        The name of the horizontal axis.
    y_label
        The name of the vertical axis.
    x_range
        The two ends of the horizontal axis: numbers or dates. By default they fit the layers.
    y_range
        The two ends of the vertical axis. Fix them in a widget, so that the data move and
        the axis does not.
    marks
        Vertical lines: a label for each position.
    level
        The height of a horizontal guide.
    cycles
        Read ``x`` as frequencies in radians, and label them as periods per cycle.
    spans
        Shaded stretches of the horizontal axis: a label for each pair of ends.
    x_ticks
        Your own ticks: a text for each position.
    wide
        Give the panel a row to itself.
    height
        Multiply its usual height by this number.
    diagram
        Draw no axes, and use one scale across and up, so that angles are true.

    Examples
    --------
    A layer with no colour of its own takes the next one that is free.

    >>> from mafilters import view
    >>> observed = view.points([1, 2, 3], [10, 14, 12], color="grey")
    >>> trend = view.line([1, 2, 3], [11, 12, 13])
    >>> panel = view.Panel([observed, trend], title="Sales", y_range=(0, 20))
    >>> [color for layer, color in panel.colored()]
    ['grey', 'blue']
    """

    layers: Sequence[Layer]
    _: KW_ONLY
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_range: tuple[Any, Any] | None = None
    y_range: tuple[float, float] | None = None
    marks: Mapping[Any, str] = field(default_factory=dict)
    level: float | None = None
    cycles: bool = False
    spans: Mapping[tuple[Any, Any], str] = field(default_factory=dict)
    x_ticks: Mapping[Any, str] = field(default_factory=dict)
    wide: bool = False
    height: float = 1.0
    diagram: bool = False

    @property
    def unit(self) -> str:
        """The dates' unit, ``"M"`` (months), ``"Q"`` (quarters), ``"D"`` (others), or ``""``."""
        for layer in self.layers:
            if len(layer.x):
                return layer.unit
        return ""

    def colored(self) -> list[tuple[Layer, str]]:
        """Pair each layer with its own colour, or the next one that is free.

        Returns
        -------
        list of tuple
            Each layer and the name of its colour. When no colour is free, they are used again.
        """
        taken = {layer.color for layer in self.layers}
        free = [name for name in COLORS if name not in taken]
        spare = itertools.chain(free, itertools.cycle(COLORS))
        return [(layer, layer.color or next(spare)) for layer in self.layers]

    def place(self, x: Any) -> float:
        """Turn a position on the horizontal axis into a coordinate.

        Parameters
        ----------
        x
            A number, or a date such as ``"2009-06"``.

        Returns
        -------
        float
            The number itself, or the days from the start of 1970 to the start of the date.
        """
        position = pd.Period(x) if isinstance(x, str) else x
        places, _ = coordinates([position])
        return float(places[0])

    def x_limits(self) -> tuple[float, float]:
        """Find the ends of the horizontal axis.

        Returns
        -------
        tuple of float
            The coordinates of ``x_range``. Without one, the range of the layers, with a small
            margin unless ``cycles`` is set.
        """
        if self.x_range is not None:
            return self.place(self.x_range[0]), self.place(self.x_range[1])
        places = np.concatenate([layer.x for layer in self.layers])
        low, high = float(places.min()), float(places.max())
        if self.cycles:
            return low, high
        margin = _MARGIN * (high - low) if high > low else 1.0  # a lone position has no range
        return low - margin, high + margin

    def ticks(self) -> list[tuple[float, str]] | None:
        """Find the ticks of the horizontal axis.

        Returns
        -------
        list of tuple or None
            The coordinate and the text of each tick. None leaves them to the drawing program.
        """
        if self.x_ticks:
            return [(self.place(x), label) for x, label in self.x_ticks.items()]
        return self.cycle_ticks() if self.cycles else None

    def cycle_ticks(self) -> list[tuple[float, str]]:
        """Choose ticks for an axis of frequencies, far enough apart to be read.

        Returns
        -------
        list of tuple
            The frequency of each tick, and its number of periods per cycle as a text.
        """
        _, top = self.x_limits()
        least_gap = top / _LABELS_ACROSS
        ticks = [(0.0, "∞")]
        for periods in _CYCLES:
            omega = 2 * np.pi / periods
            on_axis = omega <= top + _ROUNDING
            has_room = all(abs(omega - other) > least_gap for other, _ in ticks)
            if on_axis and has_room:
                ticks.append((omega, str(periods)))
        return sorted(ticks)


@dataclass(frozen=True)
class Number:
    """A labelled figure in a widget's read-out. Unlike text, it follows a dragged observation.

    Parameters
    ----------
    label
        The words before the figure.
    value
        The figure.
    decimals
        How many decimal places are shown.

    Examples
    --------
    >>> from mafilters import view
    >>> view.Number("Mean", (10 + 14 + 12) / 3, decimals=1)
    Number(label='Mean', value=12.0, decimals=1)
    """

    label: str
    value: float
    _: KW_ONLY
    decimals: int = 2


Picture = Sequence[Panel | Number | str]


def in_rows(panels: Sequence[Panel], columns: int) -> list[list[Panel]]:
    """Fill rows from the left. A wide panel has a row to itself."""
    rows: list[list[Panel]] = []
    has_room = False
    for panel in panels:
        if panel.wide or not has_room:
            rows.append([])
        rows[-1].append(panel)
        has_room = not panel.wide and len(rows[-1]) != columns
    return rows
