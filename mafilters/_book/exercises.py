"""Write the notebooks for a class: no solutions and no outputs, unless they are asked for.

Starting cells, their checks, questions and folded answers are part of the lesson, and stay.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from mafilters._book.notebooks import SOLUTION_HEADING, STARTER, chapters, read, tags, write
from mafilters._checks import require
from mafilters.inputs.datasets import HANDBOOK


def write_exercises(
    destination: Path, *, plain: bool = False, solutions: bool = False
) -> list[Path]:
    """Return the notebooks written. One that is already there is a trainee's, and is kept."""
    destination.mkdir(parents=True, exist_ok=True)
    written = []
    convert = _converter(plain, solutions)
    for source in chapters(HANDBOOK):
        target = destination / source.name
        if not target.exists():
            write(convert(source), target)
            written.append(target)
    return written


def _converter(plain: bool, solutions: bool) -> Callable[[Path], Any]:
    if not plain:
        return read if solutions else lambda source: _without_solutions(read(source))
    require("jupyter_book", "book")  # it brings the readers of the contents and the references
    from mafilters._book.plain_notebook import plain_notebook
    from mafilters._book.plain_text import Book

    book = Book(HANDBOOK)
    return lambda source: plain_notebook(source, book, solutions=solutions)


def _without_solutions(notebook: Any) -> Any:
    cells: list[Any] = []
    in_solution = False
    for cell in notebook.cells:
        # The cell that asserts the text's numbers uses the solutions, and gives them away.
        is_assertion = cell.cell_type == "code" and "remove-cell" in tags(cell)
        if cell.source == SOLUTION_HEADING:
            in_solution = True
            if STARTER not in tags(cells[-1]):
                cell.update(cell_type="code", source="# Your answer", metadata={})
                cells.append(cell)
        elif not in_solution and not is_assertion:
            cells.append(cell)
        if "{solution-end}" in cell.source:
            in_solution = False
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    notebook.cells = cells
    return notebook
