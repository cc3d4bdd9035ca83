"""Read and write the chapters' notebooks."""

from pathlib import Path
from typing import Any

import nbformat

from mafilters._atomic import write_whole

# JupyterLab folds a solution under this heading; the site drops it and has its own fold.
SOLUTION_HEADING = "#### Solution"
# The tag of the cell from which a coding exercise starts.
STARTER = "starter"


def chapters(folder: Path) -> list[Path]:
    return sorted((folder / "chapters").glob("*.ipynb"))


def read(path: Path) -> Any:
    return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]


def write(notebook: Any, path: Path) -> None:
    text = nbformat.writes(notebook)  # type: ignore[no-untyped-call]
    write_whole({path: f"{text}\n".encode()})
