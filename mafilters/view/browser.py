"""Hand pictures to the browser: the scripts in ``assets/`` draw what ``Packer`` writes as JSON."""

import json
import math
import os
from collections.abc import Iterator, Sequence
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np

from mafilters._checks import Floats
from mafilters._messages import InputError, Option
from mafilters.view.layers import Layer
from mafilters.view.panels import Number, Panel, Picture, in_rows

# The build sets this variable: a page has no kernel, so every state is computed beforehand.
STATIC_VARIABLE = "MAFILTERS_STATIC"
_ASSETS = Path(__file__).parent / "assets"
_DRAWING_SCRIPTS = ("theme", "layers", "labels", "handles", "chart", "picture", "player")
# An array is rounded to this many digits after the first digit of its range. Three are finer than
# a pixel, but positions, and the values that the page computes with, need more.
_DRAWN, _POSITIONS, _COMPUTED = 3, 6, 10
# A narrower range is rounding noise, and must not give an array more decimal places.
_LEAST_RANGE = 1e-6
# A weight counts as exactly zero or one if it rounds to that at this many places.
_COPY_DECIMALS = 6
Matrices = Iterator[Floats | None]


def building_site() -> bool:
    return bool(os.environ.get(STATIC_VARIABLE))


def figure_html(panels: Sequence[Panel], columns: int) -> str:
    packer = Packer()
    state = packer.picture(panels, columns=columns)
    return fragment("figure", {"controls": [], "states": [state], "pool": packer.pool})


def fragment(kind: str, packed: dict[str, Any], *, standalone: bool = False) -> str:
    """Return the HTML of a picture. A standalone one holds the script and the style too."""
    carried = f"<style>{style()}</style><script>{static_script()}</script>" if standalone else ""
    return (
        f'<div class="maf-picture maf-{kind}">{carried}'
        f"<script>mountStatic(document.currentScript, {script_literal(packed)});</script>"
        "<noscript>This picture needs JavaScript.</noscript></div>"
    )


def script_literal(data: Any) -> str:
    """Write data as JSON in which no text can close the script that holds it."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def static_script() -> str:
    return f"var mountStatic = (function () {{\n{script('static')}\nreturn mountStatic;\n}})();"


def script(entry: str) -> str:
    return asset("vendor/uPlot.iife.min.js", *(f"{name}.js" for name in (*_DRAWING_SCRIPTS, entry)))


def style() -> str:
    return asset("vendor/uPlot.min.css", "explorer.css")


def asset(*names: str) -> str:
    return "\n".join((_ASSETS / name).read_text(encoding="utf-8") for name in names)


class Packer:
    """Stores each array or description once, in ``pool``. A packed picture holds indices of it."""

    def __init__(self) -> None:
        self.pool: list[Any] = []
        self._indices: dict[str | bytes, int] = {}

    def picture(
        self, parts: Picture, matrices: Sequence[Floats] = (), columns: int | None = None
    ) -> dict[str, Any]:
        """Pack one state. ``matrices`` are those of ``explorer._linearised``, for a ``Drag``."""
        pending: Matrices = iter(matrices) if matrices else repeat(None)
        panels = []
        numbers = []
        for part in parts:
            if isinstance(part, Panel):
                panels.append(self._panel(part, pending))
            elif isinstance(part, Number):
                value = self._heights(np.array([part.value], float), next(pending), _COMPUTED)
                numbers.append([part.label, part.decimals, value])
        if not panels:
            raise InputError(
                "the function returned no Panel", hint="return a list of panels and notes"
            )
        return {
            "panels": panels,
            "rows": _row_lengths([part for part in parts if isinstance(part, Panel)], columns),
            "note": " ".join(part for part in parts if isinstance(part, str)),
            "numbers": numbers,
        }

    def _panel(self, panel: Panel, pending: Matrices) -> int:
        frame = {
            "title": panel.title,
            "xLabel": panel.x_label,
            "yLabel": panel.y_label,
            "xRange": panel.x_limits(),
            "yRange": panel.y_range and [float(end) for end in panel.y_range],
            "level": panel.level,
            "ticks": panel.ticks(),
            "cycles": panel.cycles,
            "unit": panel.unit,
            "height": panel.height,
            "diagram": panel.diagram,
        }
        guides = {
            "marks": [[panel.place(x), label] for x, label in panel.marks.items()],
            "spans": [[*map(panel.place, ends), label] for ends, label in panel.spans.items()],
        }
        layers = [self._layer(layer, color, pending) for layer, color in panel.colored()]
        return self._pooled([self._pooled(frame), self._pooled(guides), layers])

    def _layer(self, layer: Layer, color: str, pending: Matrices) -> list[int]:
        look: dict[str, Any] = {"kind": layer.kind, "label": layer.label, "color": color}
        for flag in ("dashed", "hollow", "drag", "arrow"):
            if getattr(layer, flag):
                look[flag] = True
        if layer.sizes is not None:
            look["sizes"] = layer.sizes.round(2).tolist()
        if layer.words:
            look.update(words=layer.words, side=layer.side)
        matrix = next(pending)
        if layer.drag and matrix is not None and not _copies_observations(matrix):
            raise InputError(
                Option("drag", True), " is for the observations themselves; other layers follow"
            )
        packed = [self._pooled(look), self._array(layer.x, _POSITIONS)]
        packed.append(self._heights(layer.y, matrix, _DRAWN))
        if layer.other is not None:
            packed.append(self._heights(layer.other, next(pending), _DRAWN))
        return packed

    def _heights(self, values: Floats, matrix: Floats | None, digits: int) -> int:
        if matrix is None or not matrix.round(_COMPUTED).any():
            return self._array(values, digits)
        # A filter's rows are shifted copies, so each is stored as a start and shared weights.
        rows = []
        for row in matrix.round(_COMPUTED) + 0.0:  # adding zero turns -0.0 into 0.0
            first = int(np.argmax(row != 0))
            weights = np.trim_zeros(row).tolist()
            rows.append([first, self._pooled(weights)])
        return self._pooled({"rest": self._array(values, _COMPUTED), "rows": self._pooled(rows)})

    def _array(self, values: Floats, digits: int) -> int:
        key = values.tobytes() + bytes([digits])
        if key not in self._indices:
            rounded = values.round(_decimals(values, digits)).tolist()
            self._indices[key] = self._pooled([_for_json(value) for value in rounded])
        return self._indices[key]

    def _pooled(self, value: Any) -> int:
        key = json.dumps(value, allow_nan=False)
        if key not in self._indices:
            self._indices[key] = len(self.pool)
            self.pool.append(value)
        return self._indices[key]


def _decimals(values: Floats, digits: int) -> int:
    """Return the decimal places that keep ``digits`` places of the values' range."""
    finite = values[np.isfinite(values)]
    if finite.size == 0:
        return digits
    spread = np.ptp(finite)
    if spread == 0:
        # A lone point has no range, and may sit far from zero on a narrow axis.
        spread = abs(finite[0])
        digits = max(digits, _POSITIONS)
    magnitude = math.floor(math.log10(max(spread, _LEAST_RANGE)))
    return digits - magnitude


def _for_json(value: float) -> float | None:
    """JSON has no NaN or infinity, and writes a whole number more briefly as an integer."""
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() else value


def _copies_observations(matrix: Floats) -> bool:
    """Say whether each row has a single one, and zeros elsewhere."""
    rounded = matrix.round(_COPY_DECIMALS)
    only_zeros_and_ones = np.isin(rounded, (0, 1)).all()
    return bool(only_zeros_and_ones and (rounded.sum(axis=1) == 1).all())


def _row_lengths(panels: list[Panel], columns: int | None) -> list[int]:
    """Without ``columns``, give the first of an odd number of panels a whole row."""
    if columns is None and len(panels) % 2 and not any(panel.wide for panel in panels):
        return [1] + [2] * (len(panels) // 2)
    return [len(row) for row in in_rows(panels, columns or 2)]
