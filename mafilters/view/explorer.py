"""A picture with controls, which moves both with a kernel and on the static site."""

import base64
import itertools
import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from mafilters.view import page
from mafilters.view.checksum import checksum
from mafilters.view.controls import Choice, Drag, Pick, Play, Slider
from mafilters.view.figures import as_png
from mafilters.view.linear import linearised
from mafilters.view.panels import Panel, Picture
from mafilters.view.payload import Packer

# A page has no kernel, so it stores the picture for every combination of the controls' values.
MAX_STATES = 5000


class Explorer:
    """A picture that follows its controls. Make it the last line of a notebook cell.

    With ipywidgets 8 and anywidget, each move calls ``draw``. Without them, and on Colab, every
    state is computed first, as on the handbook's site.

    Parameters
    ----------
    draw
        A function that takes one keyword for each control and returns a list of panels.
        Any text or ``Number`` in the list is shown as a read-out.
    **controls
        For each keyword a ``Slider``, a ``Choice``, a ``Play``, a ``Drag`` or a ``Pick``.
        There may be one ``Play``, and one ``Drag`` or ``Pick``.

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
            raise ValueError("an Explorer takes one Play, and one Drag or Pick; make two widgets")

    def __repr__(self) -> str:
        return f"<Explorer: {', '.join(self._names)}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if page.building_site():
            html = page.fragment("explorer", self._every_state(), alone=False)
            return {"text/plain": repr(self), "text/html": html}
        # A notebook's test compares this text, and so notices when the numbers change.
        text = {"text/plain": f"{repr(self)[:-1]}, checksum {checksum(self._sample())}>"}
        if page.storing_notebook():
            return {**text, "image/png": self._still()}
        if page.live_widgets_work():
            return {**self._widget()._repr_mimebundle_(), **text}
        if self._count() > MAX_STATES:
            return {**text, "image/png": self._still()}
        return {**text, "text/html": self.to_html()}

    def _starting_values(self) -> dict[str, Any]:
        values = {name: control.values[control.start] for name, control in self._form.items()}
        for name, control in self._dragged.items():
            if isinstance(control, Drag):
                values[name] = control._moved(np.zeros(len(control.values)))
            else:
                values[name] = control.values[control.start]
        return values

    def _sample(self) -> Picture:
        """Return the first picture, and those with each control in turn at its two ends."""
        start = self._starting_values()
        parts = list(self._draw(**start))
        for name, control in (self._form | self._dragged).items():
            if not isinstance(control, Drag):
                for end in (0, -1):
                    parts += self._draw(**start | {name: control.values[end]})
        return parts

    def _still(self) -> str:
        return base64.b64encode(as_png(self._draw(**self._starting_values()))).decode()

    def _count(self) -> int:
        controls = (self._form | self._dragged).values()
        return math.prod(len(one.values) for one in controls if not isinstance(one, Drag))

    def to_html(self) -> str:
        """Compute every state of the picture, for a web page of your own.

        Returns
        -------
        str
            A fragment of HTML that holds its script, its style and its data. It needs no network.
        """
        return page.fragment("explorer", self._every_state(), alone=True)

    def _every_state(self) -> dict[str, Any]:
        sizes = [len(control.values) for control in self._form.values()]
        count = self._count()
        if count > MAX_STATES:
            raise ValueError(
                f"the controls have {count:,} states; a page holds {MAX_STATES:,}; "
                "give them fewer values"
            )
        packer = Packer()
        combinations = itertools.product(*(range(size) for size in sizes))
        states = [self._state(packer, positions) for positions in combinations]
        controls = [_described(control) for control in self._form.values()]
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
            picture, matrices = linearised(
                lambda change: draw(control._moved(change)), control.values
            )
            return {**packer.picture(picture, matrices), "observations": len(control.values)}
        pick = {"label": control.label, "places": control.places.tolist(), "start": control.start}
        states = [packer.picture(draw(value)) for value in control.values]
        return {"pick": pick, "states": states}

    def _widget(self) -> Any:
        import ipywidgets

        view = _view_class()()
        inputs = [_input(control) for control in self._form.values()]

        def redraw(_: Any = None) -> None:
            packer = Packer()
            positions = [control.index for control in inputs]
            state = self._state(packer, positions)
            view.picture = {"state": state, "pool": packer.pool, "positions": positions}

        def move(_: Any, message: dict[str, int], buffers: Any) -> None:
            inputs[message["control"]].index = message["position"]

        view.controls = [_described(control) for control in self._form.values()]
        view.on_msg(move)
        redraw()
        for control in inputs:
            control.observe(redraw, names="index")
        return ipywidgets.VBox([*inputs, view]).add_class("maf-live")


def _input(control: Slider) -> Any:
    """Return the control as a widget, for a notebook with a kernel."""
    import ipywidgets

    widget = ipywidgets.Dropdown if isinstance(control, Choice) else ipywidgets.SelectionSlider
    return widget(
        options=control.texts,
        index=control.start,
        description=control.label,
        style={"description_width": "min(11em, 40%)"},
        layout={"width": "min(98%, 36em)"},
    )


def _described(control: Slider) -> dict[str, Any]:
    """Return the control as data, for the page's script."""
    return {
        "label": control.label,
        "texts": control.texts,
        "start": control.start,
        "list": isinstance(control, Choice),
        "seconds": control.seconds if isinstance(control, Play) else None,
    }


def _with_handles(picture: Picture) -> Picture:
    panels = [part for part in picture if isinstance(part, Panel)]
    if not any(layer.drag for panel in panels for layer in panel.layers):
        raise ValueError("the reader has nothing to hold; draw it as points(..., drag=True)")
    return picture


@cache
def _view_class() -> Any:
    import anywidget
    import traitlets

    class View(anywidget.AnyWidget):
        _esm = page.live_script()
        _css = page.style()
        picture = traitlets.Dict().tag(sync=True)
        controls = traitlets.List[Any]().tag(sync=True)

    return View
