"""The HTML, script and style with which a browser draws pictures."""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mafilters.view.panels import Panel
from mafilters.view.payload import Packer

# The build sets this variable: a page has no kernel, so every state is computed beforehand.
STATIC_VARIABLE = "MAFILTERS_STATIC"
# Refreshing a notebook sets this one: what is stored of a widget is a still picture.
STILL_VARIABLE = "MAFILTERS_STILL"
_ASSETS = Path(__file__).parent / "assets"
_OLDEST_IPYWIDGETS = 8
_SHARED = ("theme", "layers", "labels", "handles", "chart", "picture", "player")


def building_site() -> bool:
    return bool(os.environ.get(STATIC_VARIABLE))


def storing_notebook() -> bool:
    return bool(os.environ.get(STILL_VARIABLE))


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


def asset(*names: str) -> str:
    return "\n".join((_ASSETS / name).read_text(encoding="utf-8") for name in names)


def script(entry: str) -> str:
    return asset("vendor/uPlot.iife.min.js", *(f"{name}.js" for name in (*_SHARED, entry)))


def live_script() -> str:
    return script("live")


def static_script() -> str:
    return f"var mountStatic = (function () {{\n{script('static')}\nreturn mountStatic;\n}})();"


def style() -> str:
    return asset("vendor/uPlot.min.css", "explorer.css")


def fragment(kind: str, packed: dict[str, Any], *, alone: bool) -> str:
    """The site loads the script and the style once; a fragment that stands alone carries them."""
    # A label must not be able to close the script.
    data = json.dumps(packed, separators=(",", ":")).replace("<", "\\u003c")
    carried = f"<style>{style()}</style><script>{static_script()}</script>" if alone else ""
    return (
        f'<div class="maf-picture maf-{kind}">{carried}'
        f"<script>mountStatic(document.currentScript, {data});</script>"
        "<noscript>This picture needs JavaScript.</noscript></div>"
    )


def figure_html(panels: Sequence[Panel], columns: int) -> str:
    packer = Packer()
    states = [packer.picture(panels, columns=columns)]
    return fragment("figure", {"controls": [], "states": states, "pool": packer.pool}, alone=False)
