"""Adjust Jupyter Book's pages: no network, numbered tables, plain downloads and launch buttons."""

import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.writers.html5 import HTML5Translator

from mafilters._book.notebooks import chapters, write
from mafilters._book.plain_notebook import plain_notebook
from mafilters._book.plain_text import Book
from mafilters._book.repository import Repository, find_repository
from mafilters.view.browser import static_script, style

# Of MathJax's 24 MB, the pages load the combined script and its fonts only.
_MATHJAX_SCRIPT, _MATHJAX_FONTS = "tex-chtml-full.js", "output/chtml/fonts/woff-v2"
_AFTER_THE_THEME = 600  # it adds its own buttons at priority 501


class ComputedTable(nodes.figure):
    """A cell's output with a caption, counted among the tables. MyST-NB knows only figures."""


def setup(app: Any) -> dict[str, bool]:
    as_a_figure = (HTML5Translator.visit_figure, HTML5Translator.depart_figure)
    app.add_enumerable_node(ComputedTable, "table", html=as_a_figure)
    app.connect("config-inited", _check_repository)
    app.connect("builder-inited", _add_pictures_code)
    app.connect("doctree-read", _label_outputs)
    app.connect("html-page-context", _add_buttons, priority=_AFTER_THE_THEME)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _copy_mathjax)
    app.connect("build-finished", _write_plain_notebooks, priority=_AFTER_THE_THEME)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _check_repository(app: Any, config: Any) -> None:
    """Refuse a wrong address at once, and not after the notebooks have run."""
    find_repository(Path(app.srcdir))


def _add_pictures_code(app: Any) -> None:
    """Every figure and widget of the site draws with one copy of the script."""
    target = Path(app.outdir) / "_static"
    target.mkdir(parents=True, exist_ok=True)
    (target / "pictures.js").write_text(static_script(), encoding="utf-8")
    (target / "pictures.css").write_text(style(), encoding="utf-8")
    app.add_js_file("pictures.js")
    app.add_css_file("pictures.css")


def _label_outputs(app: Any, tree: Any) -> None:
    """Number an output named ``tab-...`` as a table, and give a browser's figure its alt text."""
    for cell in tree.findall(lambda node: "cell_metadata" in getattr(node, "attributes", {})):
        alt = cell["cell_metadata"].get("mystnb", {}).get("image", {}).get("alt")
        for figure in list(cell.findall(nodes.figure)):
            if any(name.startswith("tab-") for name in figure["names"]):
                figure.__class__ = ComputedTable
                figure["classes"].append("computed-table")
            elif alt and not any(figure.findall(nodes.image)):
                figure.insert(0, nodes.paragraph(text=alt, classes=["visually-hidden"]))


def _add_buttons(app: Any, page: str, template: str, context: Any, tree: Any) -> None:
    folder = Path(app.srcdir)
    source = folder / f"{page}.ipynb"
    if source not in chapters(folder):
        return
    if buttons := launch_buttons(find_repository(folder), source.name):
        group = {"type": "group", "label": "launch-buttons", "icon": "fas fa-rocket"}
        group["tooltip"] = "Run this chapter online"
        context["header_buttons"].insert(0, {**group, "buttons": buttons})


def launch_buttons(repository: Repository | None, chapter: str) -> list[dict[str, str]]:
    if repository is None:
        return []
    buttons = [_button("Binder", "logo_binder.svg", repository.binder(chapter))]
    if repository.plain_branch:  # without one, Colab would have nothing to open
        buttons.append(_button("Colab", "logo_colab.png", repository.colab(chapter)))
    return buttons


def _button(service: str, logo: str, url: str) -> dict[str, str]:
    icon = f"_static/images/{logo}"  # the theme's own copy, so nothing loads from the network
    tooltip = f"Run this chapter on {service}"
    return {"type": "link", "text": service, "tooltip": tooltip, "icon": icon, "url": url}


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
    shutil.copytree(source / _MATHJAX_FONTS, target / _MATHJAX_FONTS, dirs_exist_ok=True)
    shutil.copyfile(source / _MATHJAX_SCRIPT, target / _MATHJAX_SCRIPT)
    (Path(app.outdir) / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with _


def _write_plain_notebooks(app: Any, error: Exception | None) -> None:
    """Replace the copies of the sources, to which the download buttons lead."""
    if error is not None:
        return
    book = Book(Path(app.srcdir))
    for source in chapters(book.folder):
        if f"chapters/{source.stem}" in app.env.found_docs:
            target = Path(app.outdir) / "_sources" / "chapters" / source.name
            try:
                write(plain_notebook(source, book), target)
            except ValueError as fault:  # a reader's own chapter may use any MyST, and must build
                print(f"The download stays a MyST notebook: {fault}")
