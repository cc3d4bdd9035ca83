"""Number a cell's table as a table, and give a figure drawn by the browser its alt text."""

from typing import Any

from docutils import nodes


class ComputedTable(nodes.figure):
    """A cell's output with a caption, counted among the tables."""


def _visit(writer: Any, node: ComputedTable) -> None:
    writer.visit_figure(node)


def _depart(writer: Any, node: ComputedTable) -> None:
    writer.depart_figure(node)


def _sort_outputs(app: Any, tree: Any) -> None:
    """MyST-NB can caption an output only as a figure. A name in ``tab-`` makes it a table."""
    for cell in tree.findall(lambda node: "cell_metadata" in getattr(node, "attributes", {})):
        alt = cell["cell_metadata"].get("mystnb", {}).get("image", {}).get("alt")
        for figure in list(cell.findall(nodes.figure)):
            if any(name.startswith("tab-") for name in figure["names"]):
                figure.__class__ = ComputedTable
                figure["classes"].append("computed-table")
            elif alt and not any(figure.findall(nodes.image)):
                figure.insert(0, nodes.paragraph(text=alt, classes=["visually-hidden"]))


def setup(app: Any) -> None:
    app.add_enumerable_node(ComputedTable, "table", html=(_visit, _depart))
    app.connect("doctree-read", _sort_outputs)
