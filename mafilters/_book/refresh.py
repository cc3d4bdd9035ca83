"""Run notebooks and store their outputs. The tests hold them to the text of those."""

import base64
import io
import os
import sys
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbformat import from_dict
from PIL import Image

from mafilters._book.notebooks import SOLUTION_HEADING, chapters, read, write
from mafilters._book.site import kernel_environment
from mafilters.inputs.datasets import HANDBOOK
from mafilters.view.page import STILL_VARIABLE

_PNG = "image/png"
_STORED = ("text/plain", "text/html", _PNG)
_COLORS = 64
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_CAPTION_TAGS = ["caption", "remove-cell"]
_FOLDING_TAGS = {"hide-input", "remove-input", "remove-cell"}


def refresh(path: Path) -> None:
    notebook = read(path)
    # Fonts differ between computers, so a picture is kept while its checksum stays the same.
    pictures = {data["text/plain"]: data[_PNG] for data in _bundles(notebook) if _PNG in data}
    client = NotebookClient(notebook, kernel_name="python3", record_timing=False)
    client.coalesce_streams = True
    client.execute(cwd=path.parent, env={**os.environ, STILL_VARIABLE: "1"})
    notebook.metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    for data in _bundles(notebook):
        if _PNG in data:
            data[_PNG] = pictures.get(data["text/plain"]) or _compact(data[_PNG])
    for cell in notebook.cells:
        _drop_other_outputs(cell)
        _fold_as_on_the_site(cell)
    notebook.cells = with_captions(notebook.cells)
    write(notebook, path)


def _bundles(notebook: Any) -> list[Any]:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output.data for output in outputs if "data" in output]


def _compact(encoded: str) -> str:
    """A palette makes a picture a third of the size."""
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    content = io.BytesIO()
    image.quantize(_COLORS, Image.Quantize.FASTOCTREE).save(content, "PNG", optimize=True)
    return base64.b64encode(content.getvalue()).decode()


def _drop_other_outputs(cell: Any) -> None:
    for output in cell.get("outputs", []):
        if "data" in output:
            output.data = {k: v for k, v in output.data.items() if k in _STORED}
            output.metadata = {}


def _fold_as_on_the_site(cell: Any) -> None:
    """Make JupyterLab fold what the site folds."""
    tags = cell.metadata.get("tags", [])
    cell.metadata.pop("jupyter", None)
    if cell.cell_type == "code" and _FOLDING_TAGS.intersection(tags):
        cell.metadata["jupyter"] = {"source_hidden": True}
    if cell.source == SOLUTION_HEADING:
        cell.metadata["jp-MarkdownHeadingCollapsed"] = True


def with_captions(cells: list[Any]) -> list[Any]:
    """JupyterLab does not show a caption from a cell's metadata, so repeat it in a cell below."""
    result = []
    for cell in cells:
        if cell.metadata.get("tags") != _CAPTION_TAGS:
            result.append(cell)
        if figure := cell.metadata.get("mystnb", {}).get("figure"):
            name, caption = figure["name"], figure["caption"]
            if name.startswith("tab-"):  # a table with no body is not numbered
                source = f"```{{table}} {caption}\n:name: {name}\n\n&nbsp;\n```"
            else:
                source = f"```{{figure}}\n:name: {name}\n\n{caption}\n```"
            fields = {"id": f"{cell.id}-caption", "metadata": {"tags": _CAPTION_TAGS}}
            result.append(from_dict({"cell_type": "markdown", "source": source, **fields}))  # type: ignore[no-untyped-call]
    return result


def main(names: list[str]) -> None:
    os.environ.update(kernel_environment())
    paths = [Path(name) for name in names] if names else chapters(HANDBOOK)
    for path in paths:
        print(f"Running {path.name}", flush=True)
        refresh(path)


if __name__ == "__main__":
    main(sys.argv[1:])
