"""Read and write the chapters' notebooks. Run as a script, refresh the outputs that they store."""

import base64
import io
import os
import sys
from pathlib import Path
from typing import Any

import nbformat
from PIL import Image

from mafilters._atomic import write_whole
from mafilters._book.site import kernel_environment
from mafilters.inputs.datasets import HANDBOOK
from mafilters.view.explorer import STILL_VARIABLE

# JupyterLab folds a solution under this heading; the site drops it and has its own fold.
SOLUTION_HEADING = "#### Solution"
# The tag of the cell from which a coding exercise starts.
STARTER = "starter"
HIDING_TAGS = {"hide-input", "remove-input", "remove-cell"}
_CAPTION_TAGS = ["caption", "remove-cell"]
_PNG = "image/png"
_STORED_TYPES = ("text/plain", "text/html", _PNG)
_PALETTE_SIZE = 64
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def chapters(folder: Path) -> list[Path]:
    return sorted((folder / "chapters").glob("*.ipynb"))


def read(path: Path) -> Any:
    return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]


def write(notebook: Any, path: Path) -> None:
    text = nbformat.writes(notebook)  # type: ignore[no-untyped-call]
    write_whole({path: f"{text}\n".encode()})


def tags(cell: Any) -> list[str]:
    return list(cell.metadata.get("tags", []))


def figure_of(cell: Any) -> dict[str, str]:
    """Return the name and the caption of a cell's output, if it has them."""
    return dict(cell.metadata.get("mystnb", {}).get("figure", {}))


def refresh(path: Path) -> None:
    """Run a notebook and store its outputs. The tests compare later runs with their text."""
    from nbclient import NotebookClient

    notebook = read(path)
    # Fonts differ between computers, so a picture is kept while its checksum stays the same.
    stored = (output.data for output in _displayed(notebook))
    pictures = {data["text/plain"]: data[_PNG] for data in stored if _PNG in data}
    client = NotebookClient(notebook, kernel_name="python3", record_timing=False)
    client.coalesce_streams = True
    client.execute(cwd=path.parent, env={**os.environ, STILL_VARIABLE: "1"})
    notebook.metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    for output in _displayed(notebook):
        data = {kind: value for kind, value in output.data.items() if kind in _STORED_TYPES}
        if _PNG in data:
            data[_PNG] = pictures.get(data["text/plain"]) or _compact(data[_PNG])
        output.update(data=data, metadata={})
    for cell in notebook.cells:
        _fold_as_on_the_site(cell)
    notebook.cells = with_captions(notebook.cells)
    write(notebook, path)


def _displayed(notebook: Any) -> list[Any]:
    """Return the outputs that are not printed text or errors."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output for output in outputs if "data" in output]


def _compact(encoded: str) -> str:
    """A palette makes a picture a third of the size."""
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    content = io.BytesIO()
    image.quantize(_PALETTE_SIZE, Image.Quantize.FASTOCTREE).save(content, "PNG", optimize=True)
    return base64.b64encode(content.getvalue()).decode()


def _fold_as_on_the_site(cell: Any) -> None:
    """Make JupyterLab fold what the site folds."""
    cell.metadata.pop("jupyter", None)
    if cell.cell_type == "code" and HIDING_TAGS.intersection(tags(cell)):
        cell.metadata["jupyter"] = {"source_hidden": True}
    if cell.source == SOLUTION_HEADING:
        cell.metadata["jp-MarkdownHeadingCollapsed"] = True


def with_captions(cells: list[Any]) -> list[Any]:
    """JupyterLab does not show a caption from a cell's metadata, so repeat it in a cell below."""
    result = []
    for cell in cells:
        if tags(cell) != _CAPTION_TAGS:
            result.append(cell)
        if figure := figure_of(cell):
            name, caption = figure["name"], figure["caption"]
            if name.startswith("tab-"):  # a table with no body is not numbered
                source = f"```{{table}} {caption}\n:name: {name}\n\n&nbsp;\n```"
            else:
                source = f"```{{figure}}\n:name: {name}\n\n{caption}\n```"
            fields = {"id": f"{cell.id}-caption", "metadata": {"tags": _CAPTION_TAGS}}
            result.append(nbformat.from_dict({"cell_type": "markdown", "source": source, **fields}))  # type: ignore[no-untyped-call]
    return result


if __name__ == "__main__":
    os.environ.update(kernel_environment())
    for chosen in [Path(name) for name in sys.argv[1:]] or chapters(HANDBOOK):
        print(f"Running {chosen.name}", flush=True)
        refresh(chosen)
