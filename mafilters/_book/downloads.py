"""Give each chapter's page its plain notebook, and the buttons that launch it."""

from pathlib import Path
from typing import Any

from mafilters._book.notebooks import chapters, write
from mafilters._book.plain import plain_notebook
from mafilters._book.plain_text import Book
from mafilters._book.repository import Repository, find_repository

_AFTER_THE_THEME = 600  # it adds its own buttons at priority 501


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


def _add_buttons(app: Any, page: str, template: str, context: Any, tree: Any) -> None:
    folder = Path(app.srcdir)
    source = folder / f"{page}.ipynb"
    if source not in chapters(folder):
        return
    if buttons := launch_buttons(find_repository(folder), source.name):
        group = {"type": "group", "label": "launch-buttons", "icon": "fas fa-rocket"}
        group["tooltip"] = "Run this chapter online"
        context["header_buttons"].insert(0, {**group, "buttons": buttons})


def _check_repository(app: Any, config: Any) -> None:
    """Refuse a wrong address at once, and not after the notebooks have run."""
    find_repository(Path(app.srcdir))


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


def setup(app: Any) -> None:
    app.connect("config-inited", _check_repository)
    app.connect("html-page-context", _add_buttons, priority=_AFTER_THE_THEME)
    app.connect("build-finished", _write_plain_notebooks, priority=_AFTER_THE_THEME)
