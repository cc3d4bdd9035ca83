"""What the reader of an ``Explorer`` can move."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, finite_array
from mafilters._messages import InputError, Option

# The picture is computed once more for each observation, in every state.
MAX_DRAGGED = 120


class Slider:
    """A control of an ``Explorer`` that steps through some values.

    Parameters
    ----------
    label
        The words beside the control.
    values
        Two or more different values, in the order shown. The function receives the one chosen.
    start
        The value chosen at first. By default, the first one.

    Raises
    ------
    ValueError
        Two values would be shown alike, or ``start`` is not among them.

    Examples
    --------
    >>> import math
    >>> from mafilters import view
    >>> view.Slider("I/C ratio", [1.0, 3.5, math.inf], start=3.5).texts
    ['1', '3.5', '∞']
    """

    def __init__(self, label: str, values: Iterable[Any], *, start: Any = None) -> None:
        self.label = label
        self.values = list(values)
        self.texts = [_text(value) for value in self.values]
        has_repeats = len(set(self.texts)) < len(self.texts)
        if len(self.texts) < 2 or has_repeats:
            raise InputError(
                f"{label!r} has the values {self.texts}", hint="give two or more, all distinct"
            )
        if start is not None and _text(start) not in self.texts:
            raise InputError(
                Option("start", start),
                f" is not a value of {label!r}",
                hint=f"use one of {self.texts}",
            )
        self.start = 0 if start is None else self.texts.index(_text(start))


class Choice(Slider):
    """A control of an ``Explorer``: a drop-down list of some values.

    Parameters
    ----------
    label
        The words beside the control.
    values
        Two or more different values, in the order shown. The function receives the one chosen.
    start
        The value chosen at first. By default, the first one.

    Examples
    --------
    >>> from mafilters import view
    >>> view.Choice("Method", ["musgrave", "cholette"], start="cholette").texts
    ['musgrave', 'cholette']
    """


class Play(Slider):
    """A slider with a button that runs through its values.

    Parameters
    ----------
    label
        The words beside the control.
    values
        Two or more different values, in the order shown. The function receives the one chosen.
    start
        The value chosen at first. By default, the first one.
    seconds
        How long each value is shown.

    Examples
    --------
    >>> import pandas as pd
    >>> from mafilters import view
    >>> months = pd.period_range("2020-01", "2020-03", freq="M")
    >>> view.Play("Month", months, seconds=1).texts
    ['2020-01', '2020-02', '2020-03']
    """

    def __init__(
        self, label: str, values: Iterable[Any], *, start: Any = None, seconds: float = 0.6
    ) -> None:
        super().__init__(label, values, start=start)
        if not 0 < seconds < math.inf:
            raise InputError(
                Option("seconds", seconds), " is not a duration", hint="give a positive number"
            )
        self.seconds = seconds


class Pick(Slider):
    """A dot that the reader drags about a panel, and that stops at the nearest of some places.

    The function receives the value of that place, and draws the dot there, as
    ``points([x], [y], drag=True)``.

    Parameters
    ----------
    label
        The dot's name, which a screen reader says.
    places
        The ``(x, y)`` of each value. Give two or more.
    start
        The value chosen at first. By default, the first one.

    Examples
    --------
    A dot that chooses a length, on the curve of a plain mean's variance ratio:

    >>> from mafilters import view
    >>> view.Pick("Terms", {length: (length, 1 / length) for length in (2, 4)}).places.tolist()
    [[2.0, 0.5], [4.0, 0.25]]
    """

    def __init__(
        self, label: str, places: Mapping[Any, tuple[float, float]], *, start: Any = None
    ) -> None:
        super().__init__(label, places, start=start)
        self.places = finite_array("places", list(places.values()))
        if self.places.shape != (len(self.values), 2):
            raise InputError(
                f"the places of {label!r} are not pairs", hint="give (x, y) for each value"
            )


class Drag:
    """Observations that the reader pulls up and down.

    The function draws those that may be pulled as ``points(..., drag=True)``. Every curve and
    ``Number`` that depends on them follows. It must depend on them linearly, as the output of
    a fixed filter does.

    Parameters
    ----------
    values
        The observations at first: from 1 to 120, with none missing. The function receives them
        as a Series if this is one, and otherwise as an array.

    Examples
    --------
    >>> from mafilters import view
    >>> def draw(y):
    ...     dots = view.points([1, 2, 3], y, drag=True)
    ...     return [view.Panel([dots]), view.Number("Mean", y.mean())]
    >>> view.Explorer(draw, y=view.Drag([10, 14, 12]))
    <Explorer: y>
    """

    def __init__(self, values: Any) -> None:
        self.values = finite_array("values", values)
        self._series = values if isinstance(values, pd.Series) else None
        if self.values.ndim != 1 or not 1 <= len(self.values) <= MAX_DRAGGED:
            raise InputError(
                f"the values have shape {self.values.shape}",
                hint=f"give one series of 1 to {MAX_DRAGGED} observations",
            )

    def _moved(self, change: Floats) -> Any:
        moved = np.asarray(self.values + change)
        if self._series is None:
            return moved
        return pd.Series(moved, self._series.index, name=self._series.name)


def described(control: Slider) -> dict[str, Any]:
    """Return a control as data, for the page's script."""
    return {
        "label": control.label,
        "texts": control.texts,
        "start": control.start,
        "list": isinstance(control, Choice),
        "seconds": control.seconds if isinstance(control, Play) else None,
    }


def _text(value: Any) -> str:
    if isinstance(value, float):
        return "∞" if value == math.inf else f"{value:zg}"
    return str(value)
