"""What the reader of an ``Explorer`` can move."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, finite_array

# The picture is computed once more for each observation, in every state.
MAX_DRAGGED = 120


class Slider:
    """A control that steps through ``values``, beginning at ``start`` or at the first."""

    def __init__(self, label: str, values: Iterable[Any], *, start: Any = None) -> None:
        self.label, self.values = label, list(values)
        self.texts = [_text(value) for value in self.values]
        if len(set(self.texts)) < max(len(self.texts), 2):
            raise ValueError(
                f"{label!r} has the values {self.texts}; give two or more, all distinct"
            )
        if start is not None and _text(start) not in self.texts:
            raise ValueError(
                f"start={start!r} is not a value of {label!r}; use one of {self.texts}"
            )
        self.start = 0 if start is None else self.texts.index(_text(start))


class Choice(Slider):
    """A drop-down list of ``values``."""


class Play(Slider):
    """A slider with a button that runs through its values, one every ``seconds``."""

    def __init__(
        self, label: str, values: Iterable[Any], *, start: Any = None, seconds: float = 0.6
    ) -> None:
        super().__init__(label, values, start=start)
        if not 0 < seconds < math.inf:
            raise ValueError(f"seconds={seconds!r} is not a duration; give a positive number")
        self.seconds = seconds


class Pick(Slider):
    """A dot that the reader drags about a panel, and that stops at the nearest of some places.

    ``places`` gives the ``(x, y)`` of each value. The function draws the dot there, as
    ``points([x], [y], drag=True)``.
    """

    def __init__(
        self, label: str, places: Mapping[Any, tuple[float, float]], *, start: Any = None
    ) -> None:
        super().__init__(label, places, start=start)
        self.places = finite_array("places", list(places.values()))
        if self.places.shape != (len(self.values), 2):
            raise ValueError(f"the places of {label!r} are not pairs; give (x, y) for each value")


class Drag:
    """Observations that the reader pulls up and down.

    The function receives them as an array, or as a Series if ``values`` is one, and draws those
    that may be pulled as ``points(..., drag=True)``. Every curve and ``Number`` that depends on
    them follows. It must depend on them linearly, as the output of a fixed filter does.
    """

    def __init__(self, values: Any) -> None:
        self.values = finite_array("values", values)
        self._series = values if isinstance(values, pd.Series) else None
        if self.values.ndim != 1 or not 1 <= len(self.values) <= MAX_DRAGGED:
            raise ValueError(
                f"the values have shape {self.values.shape}; "
                f"give one series of 1 to {MAX_DRAGGED} observations"
            )

    def _moved(self, change: Floats) -> Any:
        moved = np.asarray(self.values + change)
        if self._series is None:
            return moved
        return pd.Series(moved, self._series.index, name=self._series.name)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return "∞" if value == math.inf else f"{value:zg}"
    return str(value)
