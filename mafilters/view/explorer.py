"""A picture with controls, which moves both with a kernel and on the static site.

A page has no kernel. So it stores the picture for every combination of the controls' values, and
for dragged observations the matrices of weights by which it multiplies them.
"""

import base64
import itertools
import math
import os
import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from mafilters._checks import Floats
from mafilters._messages import InputError
from mafilters.view.browser import Packer, building_site, fragment
from mafilters.view.controls import Drag, Pick, Play, Slider, described
from mafilters.view.figures import as_png
from mafilters.view.panels import Number, Panel, Picture
from mafilters.view.stable_output import checksum

MAX_STATES = 5000
# Refreshing a notebook sets this variable: what is stored of a widget is a still picture.
STILL_VARIABLE = "MAFILTERS_STILL"
_OLDEST_IPYWIDGETS = 8
# A larger gap between a picture and its linear prediction is not rounding error.
_TOLERANCE = 1e-7


class Explorer:
    """A picture that follows its controls. Make it the last line of a notebook cell.

    With ipywidgets 8 and anywidget, each move calls ``draw``. Without them, and on Colab, every
    state is computed first, as on the handbook's site. So keep to a few hundred combinations
    of the controls' values.

    Parameters
    ----------
    draw
        A function that takes one keyword for each control and returns a list of panels.
        Any text or ``Number`` in the list is shown as a read-out.
    **controls
        For each keyword a ``Slider``, a ``Choice``, a ``Play``, a ``Drag`` or a ``Pick``.
        There may be one ``Play``, and one ``Drag`` or ``Pick``.

    See Also
    --------
    show : Draw a picture that has no controls.

    Examples
    --------
    >>> import mafilters as maf
    >>> from mafilters import view
    >>> def draw(length):
    ...     w = maf.henderson(length)
    ...     return [view.Panel([view.stems(w.offsets, w.weights)], x_range=(-7, 7))]
    >>> view.Explorer(draw, length=view.Slider("Terms", [5, 9, 13]))
    <Explorer: length>
    """

    def __init__(self, draw: Callable[..., Picture], /, **controls: Slider | Drag) -> None:
        self._draw = draw
        self._names = list(controls)
        # The page itself moves what is dragged; the other controls are a form above the picture.
        self._form: dict[str, Slider] = {}
        self._dragged: dict[str, Drag | Pick] = {}
        for name, control in controls.items():
            if isinstance(control, Drag | Pick):
                self._dragged[name] = control
            else:
                self._form[name] = control
        players = [control for control in controls.values() if isinstance(control, Play)]
        if len(self._dragged) > 1 or len(players) > 1:
            raise InputError(
                "an Explorer takes one Play, and one Drag or Pick", hint="make two widgets"
            )

    def __repr__(self) -> str:
        return f"<Explorer: {', '.join(self._names)}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if building_site():
            html = fragment("explorer", self._every_state())
            return {"text/plain": repr(self), "text/html": html}
        # A notebook's test compares this text, and so notices when the numbers change.
        text = {"text/plain": f"{repr(self)[:-1]}, checksum {checksum(self._checked_states())}>"}
        if os.environ.get(STILL_VARIABLE):
            return {**text, "image/png": self._png()}
        if live_widgets_work():
            return {**self._widget()._repr_mimebundle_(), **text}
        if self._state_count() > MAX_STATES:
            return {**text, "image/png": self._png()}
        return {**text, "text/html": self.to_html()}

    def _starting_values(self) -> dict[str, Any]:
        values = {name: control.values[control.start] for name, control in self._form.items()}
        for name, control in self._dragged.items():
            if isinstance(control, Drag):
                values[name] = control._moved(np.zeros(len(control.values)))
            else:
                values[name] = control.values[control.start]
        return values

    def _checked_states(self) -> Picture:
        """Return the first picture, and those with each control in turn at its two ends."""
        start = self._starting_values()
        parts = list(self._draw(**start))
        for name, control in (self._form | self._dragged).items():
            if not isinstance(control, Drag):
                for end in (0, -1):
                    parts += self._draw(**start | {name: control.values[end]})
        return parts

    def _png(self) -> str:
        return base64.b64encode(as_png(self._draw(**self._starting_values()))).decode()

    def _state_count(self) -> int:
        controls = (self._form | self._dragged).values()
        return math.prod(len(one.values) for one in controls if not isinstance(one, Drag))

    def to_html(self) -> str:
        """Compute every state of the picture, for a web page of your own.

        Returns
        -------
        str
            A fragment of HTML that holds its script, its style and its data. It needs no network.

        Raises
        ------
        ValueError
            The controls have more than 5,000 combinations of values, or the picture is not
            linear in the observations of a ``Drag``.
        """
        return fragment("explorer", self._every_state(), standalone=True)

    def _every_state(self) -> dict[str, Any]:
        sizes = [len(control.values) for control in self._form.values()]
        count = self._state_count()
        if count > MAX_STATES:
            raise InputError(
                f"the controls have {count:,} states; a page holds {MAX_STATES:,}",
                hint="give them fewer values",
            )
        packer = Packer()
        combinations = itertools.product(*(range(size) for size in sizes))
        states = [self._state(packer, positions) for positions in combinations]
        controls = [described(control) for control in self._form.values()]
        return {"controls": controls, "states": states, "pool": packer.pool}

    def _state(self, packer: Packer, positions: Iterable[int]) -> dict[str, Any]:
        """Pack the picture for one position of each control of the form."""
        pairs = zip(self._form.items(), positions, strict=True)
        chosen = {name: control.values[at] for (name, control), at in pairs}
        if not self._dragged:
            return packer.picture(self._draw(**chosen))
        ((name, control),) = self._dragged.items()

        def draw(value: Any) -> Picture:
            return _with_handles(self._draw(**chosen, **{name: value}))

        if isinstance(control, Drag):
            picture, matrices = _linearised(
                lambda change: draw(control._moved(change)), control.values
            )
            return {**packer.picture(picture, matrices), "observations": len(control.values)}
        pick = {"label": control.label, "places": control.places.tolist(), "start": control.start}
        states = [packer.picture(draw(value)) for value in control.values]
        return {"pick": pick, "states": states}

    def _widget(self) -> Any:
        from mafilters.view.live_widgets import live_explorer

        return live_explorer(list(self._form.values()), self._state)


def live_widgets_work() -> bool:
    """They need ipywidgets 8 and anywidget. Colab draws only its own ipywidgets 7."""
    if "google.colab" in sys.modules:
        return False
    try:
        import anywidget  # noqa: F401
        import ipywidgets
    except ImportError:
        return False
    return int(ipywidgets.__version__.partition(".")[0]) >= _OLDEST_IPYWIDGETS


def _with_handles(picture: Picture) -> Picture:
    panels = [part for part in picture if isinstance(part, Panel)]
    if not any(layer.drag for panel in panels for layer in panel.layers):
        raise InputError("the reader has nothing to hold", hint="draw it as points(..., drag=True)")
    return picture


def _linearised(draw: Callable[[Floats], Picture], values: Floats) -> tuple[Picture, list[Floats]]:
    """Return the picture, and for each of its ``_heights`` the matrix of weights on the values.

    ``draw`` takes the change in the values. Raising one value at a time gives the columns.
    """
    picture = draw(np.zeros(len(values)))
    fixed = _fixed_parts(picture)
    at_rest = _heights(picture)
    # A step of the data's own size is not lost in rounding. Flat data have no range to go by.
    step = float(np.ptp(values) or np.abs(values).max() or 1)

    def response(change: Floats) -> list[Floats]:
        moved = draw(step * change)
        if _fixed_parts(moved) != fixed:
            raise InputError(
                "a text, mark or position changes with the dragged observations, "
                "and the page can move only heights",
                hint="show such a figure as a Number",
            )
        pairs = zip(_heights(moved), at_rest, strict=True)
        return [np.nan_to_num(after - before) / step for after, before in pairs]

    columns = [response(unit) for unit in np.eye(len(values))]
    matrices = [np.column_stack(parts) for parts in zip(*columns, strict=True)]

    # If the picture is linear, the matrices also predict a change in all the values at once.
    trial = np.random.default_rng(0).uniform(-1, 1, len(values))
    for matrix, found in zip(matrices, response(trial), strict=True):
        if not np.allclose(matrix @ trial, found, rtol=_TOLERANCE, atol=_TOLERANCE):
            raise InputError(
                "the picture is not linear in the dragged observations",
                hint="use fixed filters, with a given length and ratio and no logarithms",
            )
    return picture, matrices


def _heights(picture: Picture) -> list[Floats]:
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


def _fixed_parts(picture: Picture) -> list[Any]:
    """Return everything that a dragged observation may not change."""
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
