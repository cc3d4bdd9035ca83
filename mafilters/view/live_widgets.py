"""The widgets that talk to a running kernel. This file needs ipywidgets 8 and anywidget."""

from collections.abc import Callable, Sequence
from typing import Any

import anywidget
import ipywidgets
import traitlets

from mafilters.office.files.sheet import MAX_BYTES
from mafilters.view.browser import Packer, asset, script, style
from mafilters.view.controls import Choice, Slider, described

PIECE_BYTES = 1_000_000


def live_explorer(
    controls: Sequence[Slider], pack: Callable[[Packer, list[int]], dict[str, Any]]
) -> Any:
    """Return the controls above a picture, which ``pack`` computes for their positions."""
    view = _Picture(controls=[described(control) for control in controls])
    inputs = [_input(control) for control in controls]

    def redraw(_: Any = None) -> None:
        packer = Packer()
        positions = [control.index for control in inputs]
        state = pack(packer, positions)
        view.picture = {"state": state, "pool": packer.pool, "positions": positions}

    def move(_: Any, message: dict[str, int], buffers: Any) -> None:
        inputs[message["control"]].index = message["position"]

    view.on_msg(move)
    redraw()
    for control in inputs:
        control.observe(redraw, names="index")
    return ipywidgets.VBox([*inputs, view]).add_class("maf-live")


class _Picture(anywidget.AnyWidget):
    _esm = script("live")
    _css = style()
    picture = traitlets.Dict().tag(sync=True)
    controls = traitlets.List[Any]().tag(sync=True)


def _input(control: Slider) -> Any:
    widget = ipywidgets.Dropdown if isinstance(control, Choice) else ipywidgets.SelectionSlider
    return widget(
        options=control.texts,
        index=control.start,
        description=control.label,
        style={"description_width": "min(11em, 40%)"},
        layout={"width": "min(98%, 36em)"},
    )


class FileButton(anywidget.AnyWidget):
    """Calls ``accept`` with the size of a chosen file, and if it agrees, ``load`` with the file.

    The file comes in pieces. ipywidgets' own button sends it as one message, and a Jupyter server
    drops any message over 10 MB without a word.
    """

    _esm = asset("upload.js")
    _css = ".maf-upload:has(.maf-waiting) > :not(:first-child) { display: none; }"
    limit = traitlets.Unicode(f"up to {MAX_BYTES // 1_000_000} MB").tag(sync=True)

    def __init__(self, accept: Callable[[int], bool], load: Callable[[bytes], None]) -> None:
        super().__init__()
        self._accept, self._load = accept, load
        self._transfer: str | None = None  # the browser's name for the one under way
        self._size = 0
        self._content = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], pieces: list[memoryview]) -> None:
        if "size" in message:
            self._transfer, self._size, self._content = message["id"], message["size"], bytearray()
            if not self._accept(self._size):
                self._finish()
                return
        elif message["id"] == self._transfer:
            self._content += pieces[0]
        else:  # a late piece of an earlier file
            return

        start = len(self._content)
        if start < self._size:
            self.send({"id": self._transfer, "start": start, "stop": start + PIECE_BYTES})
            return
        try:
            self._load(bytes(self._content))
        finally:
            self._finish()

    def _finish(self) -> None:
        self.send({"id": self._transfer, "done": True})
        self._transfer, self._content = None, bytearray()
