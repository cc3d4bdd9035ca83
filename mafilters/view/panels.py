"""A description of a picture, which matplotlib and the browser can both draw."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mafilters.view.layers import COLORS, Layer, coordinates


@dataclass(frozen=True)
class Panel:
    """One pair of axes.

    Parameters
    ----------
    layers
        Lines, paths, points, stems, bands and text. Colours are ``"blue"``, ``"orange"``,
        ``"green"``, ``"red"``, ``"purple"``, ``"sky"``, ``"grey"`` and ``"ink"``.
    title, x_label, y_label
        Plain text.
    x_range, y_range
        The ends of each axis. Fix them in a widget, so that the data move and the axes do not.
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
    wide, height
        Give the panel a row to itself; multiply its usual height.
    diagram
        Draw no axes, and use one scale across and up, so that angles are true.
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
        return next((layer.unit for layer in self.layers if len(layer.x)), "")

    def colored(self) -> list[tuple[Layer, str]]:
        """Pair each layer with its own colour, or the next one that is free."""
        taken = {layer.color for layer in self.layers}
        free = iter([name for name in COLORS if name not in taken] + [*COLORS] * len(self.layers))
        return [(layer, layer.color or next(free)) for layer in self.layers]

    def place(self, x: Any) -> float:
        """Return the coordinate of a mark or of an end of the range."""
        return float(coordinates([pd.Period(x) if isinstance(x, str) else x])[0][0])

    def x_limits(self) -> tuple[float, float]:
        if self.x_range is not None:
            return self.place(self.x_range[0]), self.place(self.x_range[1])
        places = np.concatenate([layer.x for layer in self.layers])
        low, high = float(places.min()), float(places.max())
        margin = 0.0 if self.cycles else 0.025 * (high - low) or 1.0
        return low - margin, high + margin

    def ticks(self) -> list[tuple[float, str]] | None:
        """Return the horizontal axis's ticks, unless the drawing program is to choose them."""
        if self.x_ticks:
            return [(self.place(x), label) for x, label in self.x_ticks.items()]
        return self.cycle_ticks() if self.cycles else None

    def cycle_ticks(self) -> list[tuple[float, str]]:
        top = self.x_limits()[1]
        ticks = [(0.0, "∞")]
        for periods in (12, 6, 4, 3, 2, 8, 24, 60, 36, 18):  # in order of preference
            omega = 2 * np.pi / periods
            if omega <= top + 1e-9 and all(abs(omega - at) > top / 12.5 for at, _ in ticks):
                ticks.append((omega, str(periods)))
        return sorted(ticks)


@dataclass(frozen=True)
class Number:
    """A labelled figure in a widget's read-out. Unlike text, it follows a dragged observation."""

    label: str
    value: float
    _: KW_ONLY
    decimals: int = 2


Picture = Sequence[Panel | Number | str]


def in_rows(panels: Sequence[Panel], columns: int) -> list[list[Panel]]:
    """Fill rows from the left. A wide panel has a row to itself."""
    rows: list[list[Panel]] = []
    for panel in panels:
        if not rows or panel.wide or rows[-1][0].wide or len(rows[-1]) == columns:
            rows.append([])
        rows[-1].append(panel)
    return rows
