"""A widget that smooths a reader's own file."""

import warnings
from html import escape
from typing import Any

import pandas as pd

from mafilters._messages import Option, message_of
from mafilters.office.files.reader import read_all
from mafilters.office.files.sheet import check_bytes
from mafilters.office.smoothed import about_undeclared_shocks
from mafilters.smoothing.catalogue import METHODS
from mafilters.smoothing.fit import estimate_of
from mafilters.smoothing.smooth import smooth
from mafilters.view.browser import building_site
from mafilters.view.controls import Choice, Slider
from mafilters.view.explorer import Explorer, live_widgets_work
from mafilters.view.layers import line
from mafilters.view.panels import Panel, Picture
from mafilters.view.trend_panels import table_panel

_AUTOMATIC = "auto"
_DATES_SHOWN = 72
_ON_THE_SITE = "In JupyterLab there is an upload button here."
_WITHOUT_WIDGETS = (
    "The upload button needs JupyterLab with ipywidgets 8 and anywidget. "
    'Here, read your file with <code>maf.read_series("my-file.csv")</code>.'
)


class Upload:
    """A button that reads a file and shows its trends. It needs a running kernel.

    The file may have up to 200 MB.
    Afterwards ``data`` holds what was read, and ``fit`` the trend on show.

    Parameters
    ----------
    **options
        The options of ``read_series``, for a file that needs them.

    See Also
    --------
    mafilters.read_series : Read the same files without a button.

    Examples
    --------
    >>> from mafilters import view
    >>> view.Upload(decimal=",").data is None  # until a file is chosen
    True
    """

    def __init__(self, **options: Any) -> None:
        self._options = options
        self.data: pd.DataFrame | None = None
        self.fit: Any = None

    def __repr__(self) -> str:
        return "<Upload>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if building_site() or not live_widgets_work():
            notice = _ON_THE_SITE if building_site() else _WITHOUT_WIDGETS
            return {"text/plain": repr(self), "text/html": f"<p><em>{notice}</em></p>"}
        return {**self._widget()._repr_mimebundle_(), "text/plain": repr(self)}

    def _widget(self) -> Any:
        import ipywidgets

        from mafilters.view.live_widgets import FileButton

        message, result = ipywidgets.HTML(), ipywidgets.VBox()

        def accept(size: int) -> bool:
            self.data, self.fit, result.children, message.value = None, None, [], ""
            try:
                check_bytes(size)
            except ValueError as error:
                message.value = escape(str(error))
                return False
            return True

        def load(content: bytes) -> None:
            try:
                reading = read_all(content, **self._options)
                result.children = [self._explorer(reading.table)._widget()]
            except Exception as error:  # JupyterLab would put it in a log that nobody sees
                message.value = escape(str(error) or type(error).__name__)
                return
            self.data = reading.table
            lines = [*reading.account, *reading.warnings, *reading.faults.values()]
            message.value = "<br>".join(escape(str(line)) for line in lines)

        return ipywidgets.VBox([FileButton(accept, load), message, result]).add_class("maf-upload")

    def _explorer(self, data: pd.DataFrame) -> Explorer:
        def draw(method: str, length: Any, scale: str, name: str = data.columns[0]) -> Picture:
            with warnings.catch_warnings(record=True, action="always") as caught:
                try:
                    chosen = None if length == _AUTOMATIC else length
                    self.fit = smooth(data[name], method=method, length=chosen, log=scale == "logs")
                    panel = table_panel(self.fit, _DATES_SHOWN)
                except ValueError as error:
                    self.fit = None
                    return [Panel([line(data[name])]), message_of(error).written(_as_control)]
            used = f"{self.fit.method}, {self.fit.length} terms."
            notes = [message_of(one.message) for one in caught if isinstance(one.message, Warning)]
            notes += about_undeclared_shocks(estimate_of(self.fit))
            return [panel, used, *(note.written(_as_control) for note in notes)]

        names = {"name": Choice("Series", data.columns)} if len(data.columns) > 1 else {}
        return Explorer(
            draw,
            **names,
            method=Choice("Method", [name for name, method in METHODS.items() if not method.slow]),
            scale=Choice("Scale", ["levels", "logs"]),
            length=Slider("Terms", [_AUTOMATIC, *range(5, 55, 2)]),
        )


def _as_control(option: Option) -> str:
    """Write an option as the reader would set it here, if one of the controls sets it."""
    if option.name == "log" and isinstance(option.value, bool):
        return "the scale “logs”" if option.value else "the scale “levels”"
    if option.name == "length" and option.value is not ...:
        return f"a length of {option.value} terms"
    return str(option)
