"""A button that brings a file from the browser in pieces.

A Jupyter server drops any message over 10 MB without a word, and ipywidgets' own button sends a
file as one message. Pieces work on every server, whoever started it.
"""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from mafilters.office.files.cells.limits import MAX_BYTES
from mafilters.view.page import asset

PIECE_BYTES = 1_000_000


class FileButton(anywidget.AnyWidget):
    """Calls ``accept`` with the size of a chosen file, and if it agrees, ``load`` with the file."""

    _esm = asset("upload.js")
    _css = ".maf-upload:has(.maf-waiting) > :not(:first-child) { display: none; }"
    limit = traitlets.Unicode(f"up to {MAX_BYTES // 1_000_000} MB").tag(sync=True)

    def __init__(self, accept: Callable[[int], bool], load: Callable[[bytes], None]) -> None:
        super().__init__()
        self._accept, self._load = accept, load
        self._choice: str | None = None  # the browser's name for the transfer that is under way
        self._size = 0
        self._content = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], pieces: list[memoryview]) -> None:
        if "size" in message:
            self._choice, self._size, self._content = message["id"], message["size"], bytearray()
            if not self._accept(self._size):
                self._finish()
                return
        elif message["id"] == self._choice:
            self._content += pieces[0]
        else:  # a late piece of an earlier file
            return

        start = len(self._content)
        if start < self._size:
            self.send({"id": self._choice, "start": start, "stop": start + PIECE_BYTES})
            return
        try:
            self._load(bytes(self._content))
        finally:
            self._finish()

    def _finish(self) -> None:
        self.send({"id": self._choice, "done": True})
        self._choice, self._content = None, bytearray()
