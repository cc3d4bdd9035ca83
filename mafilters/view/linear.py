"""Measure how a picture depends on some observations, so that a page can move it by multiplying."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mafilters._checks import Floats
from mafilters.view.panels import Number, Panel, Picture

# A larger gap between a picture and its linear prediction is not rounding error.
_TOLERANCE = 1e-7


def heights(picture: Picture) -> list[Floats]:
    """Return everything that a dragged observation may move."""
    found: list[Floats] = []
    for part in picture:
        if isinstance(part, Number):
            found.append(np.array([part.value], dtype=float))
        elif isinstance(part, Panel):
            for layer in part.layers:
                found.append(layer.y)
                if layer.other is not None:
                    found.append(layer.other)
    return found


def _outline(picture: Picture) -> list[Any]:
    """Return everything that it may not."""
    found: list[Any] = []
    for part in picture:
        if isinstance(part, Panel):
            found.append((part.title, part.marks, part.spans, part.level))
            for layer in part.layers:
                sizes = None if layer.sizes is None else layer.sizes.tobytes()
                found.append((layer.x.tobytes(), layer.label, layer.color, layer.words, sizes))
        else:
            found.append(part.label if isinstance(part, Number) else part)
    return found


def linearised(draw: Callable[[Floats], Picture], values: Floats) -> tuple[Picture, list[Floats]]:
    """Return the picture, and for each of its ``heights`` the matrix of weights on the values.

    ``draw`` takes the change in the values. Raising one value at a time gives the columns.
    """
    picture = draw(np.zeros(len(values)))
    outline = _outline(picture)
    at_rest = heights(picture)
    # A step of the data's own size is not lost in rounding. Flat data have no range to go by.
    step = float(np.ptp(values) or np.abs(values).max() or 1)

    def response(change: Floats) -> list[Floats]:
        moved = draw(step * change)
        if _outline(moved) != outline:
            raise ValueError(
                "a text, mark or position changes with the dragged observations, and the page "
                "can move only heights; show such a figure as a Number"
            )
        pairs = zip(heights(moved), at_rest, strict=True)
        return [np.nan_to_num(after - before) / step for after, before in pairs]

    columns = [response(unit) for unit in np.eye(len(values))]
    matrices = [np.column_stack(parts) for parts in zip(*columns, strict=True)]

    # If the picture is linear, the matrices also predict a change in all the values at once.
    trial = np.random.default_rng(0).uniform(-1, 1, len(values))
    for matrix, found in zip(matrices, response(trial), strict=True):
        if not np.allclose(matrix @ trial, found, rtol=_TOLERANCE, atol=_TOLERANCE):
            raise ValueError(
                "the picture is not linear in the dragged observations; use fixed filters, "
                "with a given length and ratio and no logarithms"
            )
    return picture, matrices
