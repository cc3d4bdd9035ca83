"""Turn a chapter into a plain notebook, for Colab, VS Code, classic Jupyter and GitHub.

These viewers know no MyST, and cannot all hide a cell. So a solution becomes one folded cell
of text, which holds its code and its results and is never run.
"""

import re
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from typing import Any

from nbformat import from_dict

from mafilters._book.myst import blocks
from mafilters._book.notebooks import HIDING_TAGS, STARTER, figure_of, read, tags
from mafilters._book.plain_text import Book, PlainText, embedded, fold
from mafilters._book.repository import Repository
from mafilters._messages import InputError

_QUESTION = re.compile(r'<div class="maf-question">\n<p>(.*?)</p>\n(.*?)\n</div>', re.DOTALL)
_ANSWER = re.compile(r"<summary>(.*?)</summary><p>(.*?)</p>", re.DOTALL)
_MATH = re.compile(r'<span class="math">\\\((.*?)\\\)</span>')
# Markdown must not read these as emphasis, as a link or as mathematics.
_LITERALS = {ord(sign): f"&#{ord(sign)};" for sign in "*_[\\"} | {ord("$"): "<span>$</span>"}
_INSTALL_BY_HAND = """\
# This chapter needs the package mafilters, which is not on PyPI. If it is missing, run
#     %pip install "PATH"
# where PATH is the project's folder, or its wheel (a .whl file; in Colab, upload it first).
import mafilters"""
_INSTALL = """\
# Install the package mafilters from the book's repository, if it is missing. It is not on PyPI.
from importlib.util import find_spec

if find_spec("mafilters") is None:
    %pip install --quiet {address}"""


def plain_notebook(path: Path, book: Book, *, solutions: bool = True) -> Any:
    """Return the chapter at ``path``. Without its solutions it has no outputs either."""
    notebook = read(path)
    text = PlainText(book)
    try:
        cells = [_install_cell(book.repository), *_cells(notebook.cells, text, solutions)]
    except ValueError as error:
        raise InputError(f"{path.name}: {error}") from error
    if works := text.references():
        cells.append(_markdown("## References\n\n" + "\n".join(f"- {work}" for work in works)))
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
        if not solutions and cell["cell_type"] == "code":
            cell["outputs"] = []
    notebook.update(cells=from_dict(cells), nbformat_minor=5)  # type: ignore[no-untyped-call]
    return notebook


def _install_cell(repository: Repository | None) -> dict[str, Any]:
    return _code(_INSTALL.format(address=repository.archive()) if repository else _INSTALL_BY_HAND)


def _cells(source: list[Any], text: PlainText, solutions: bool) -> Iterator[dict[str, Any]]:
    # What the site removes goes here too: the assertions, and JupyterLab's headings and captions.
    shown = (cell for cell in source if "remove-cell" not in tags(cell))
    after_starter = False
    for cell in shown:
        if label := _lone_directive(cell, "solution-start"):
            solution = _solution(shown, text)  # takes its cells from the same stream
            if not after_starter:
                yield _code("# Your answer")
            if solutions:
                yield _markdown(fold(f"Solution to {text.number(label)}", solution))
        elif cell.cell_type == "code":
            yield from _code_cells(cell, text)
        else:
            yield _markdown(text.convert(cell.source))
        after_starter = STARTER in tags(cell)


def _lone_directive(cell: Any, name: str) -> str | None:
    """Return the directive's argument, or None if the cell holds anything else."""
    found = [block for block in blocks(cell.source) if block.kind != "text" or block.body.strip()]
    alone = [block.kind for block in found] == [name] and not found[0].body.strip()
    return found[0].argument if alone else None


def _solution(cells: Iterator[Any], text: PlainText) -> str:
    parts: list[str] = []
    for cell in cells:
        if _lone_directive(cell, "solution-end") is not None:
            return "\n\n".join(parts)
        if cell.cell_type == "code":
            parts.append(f"```python\n{cell.source}\n```")
            parts.extend(map(_output_as_text, _outputs(cell)))
            parts.extend(_caption(cell, text))
        else:
            parts.append(text.convert(cell.source))
    raise InputError("a solution never ends", hint="add a cell that holds only {solution-end}")


def _output_as_text(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        return embedded("The picture that the code draws", "image/png", data["image/png"])
    if "<table" in data.get("text/html", ""):
        return " ".join(data["text/html"].split())  # a blank line would end the HTML
    printed = output.get("text") or data.get("text/plain", "")
    return f"Output:\n\n```text\n{printed.rstrip()}\n```"


def _code_cells(cell: Any, text: PlainText) -> Iterator[dict[str, Any]]:
    if cell.source.startswith("view.Quiz("):
        pages = (output.get("data", {}).get("text/html", "") for output in cell.outputs)
        yield _markdown(plain_quiz("".join(pages)))
        return
    code = _code(cell.source)
    code["outputs"] = _outputs(cell)
    if HIDING_TAGS.intersection(tags(cell)):
        code["source"] = f"#@title {_title(cell, text)}\n{cell.source}"
        # The first is for Colab, which shows the title alone; the second for Jupyter and VS Code.
        code["metadata"] = {"cellView": "form", "jupyter": {"source_hidden": True}}
    yield code
    yield from map(_markdown, _caption(cell, text))


def plain_quiz(html: str) -> str:
    """Rewrite a quiz as folded text. As code, it would show its answers in some viewers."""
    questions = [_question(*found) for found in _QUESTION.findall(html)]
    if not questions:
        raise InputError("the quiz has no stored questions", hint="run and save the notebook")
    return "\n\n<br>\n\n".join(questions)


def _question(question: str, answers: str) -> str:
    folds = [
        f"<details>\n<summary>{_plain(answer)}</summary>\n\n> {_plain(verdict)}\n\n</details>"
        for answer, verdict in _ANSWER.findall(answers)
    ]
    return "\n\n".join([_plain(question), *folds])


def _plain(html: str) -> str:
    pieces = _MATH.split(html)  # text and mathematics, in turn
    pieces[::2] = [text.translate(_LITERALS) for text in pieces[::2]]
    pieces[1::2] = [_latex(escaped) for escaped in pieces[1::2]]
    return "".join(pieces)


def _latex(escaped: str) -> str:
    # A bare < would open a tag.
    latex = unescape(escaped).replace("<", r"\lt ").replace(">", r"\gt ")
    return f"${latex.strip()}$"


def _title(cell: Any, text: PlainText) -> str:
    if name := figure_of(cell).get("name"):
        return f"Code for {text.number(name)}"
    if "view.Check(" in cell.source:
        return "The check: run it, but do not read it, as it holds the answer"
    return "Supporting code"


def _caption(cell: Any, text: PlainText) -> list[str]:
    figure = figure_of(cell)
    return [text.caption(figure.get("name"), figure.get("caption", ""))] if figure else []


def _outputs(cell: Any) -> list[Any]:
    if "remove-output" in tags(cell):
        return []
    for output in cell.outputs:
        if "execution_count" in output:
            output["execution_count"] = None  # the cells have not been run in this order
    return list(cell.outputs)


def _markdown(source: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def _code(source: str) -> dict[str, Any]:
    return {**_markdown(source), "cell_type": "code", "execution_count": None, "outputs": []}
