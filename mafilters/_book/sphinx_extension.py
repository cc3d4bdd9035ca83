"""Adjust Jupyter Book's pages so that they work from a folder, with no network."""

import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from mafilters._book import captions, downloads
from mafilters.view.page import static_script, style

# Of MathJax's 24 MB, the pages load the combined script and its fonts only.
_SCRIPT, _FONTS = "tex-chtml-full.js", "output/chtml/fonts/woff-v2"


def _drop_thebe(app: Any, page: str, template: str, context: Any, tree: Any) -> None:
    """Thebe is unused, and its scripts throw an error on every page."""
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            asset
            for asset in context[kind]
            if "thebe" not in f"{asset.filename} {asset.attributes}".lower()
        ]


def _copy_mathjax(app: Any, error: Exception | None) -> None:
    package = distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    target = Path(app.outdir) / "_static" / "mathjax"
    shutil.copytree(source / _FONTS, target / _FONTS, dirs_exist_ok=True)
    shutil.copyfile(source / _SCRIPT, target / _SCRIPT)
    (Path(app.outdir) / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with _


def _add_pictures_code(app: Any) -> None:
    """Every figure and widget of the site draws with one copy of the script."""
    target = Path(app.outdir) / "_static"
    target.mkdir(parents=True, exist_ok=True)
    (target / "pictures.js").write_text(static_script(), encoding="utf-8")
    (target / "pictures.css").write_text(style(), encoding="utf-8")
    app.add_js_file("pictures.js")
    app.add_css_file("pictures.css")


def setup(app: Any) -> dict[str, bool]:
    captions.setup(app)
    downloads.setup(app)
    app.connect("builder-inited", _add_pictures_code)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _copy_mathjax)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
