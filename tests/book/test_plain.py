"""The chapters as plain notebooks, and the buttons that launch them.

test_site.py holds their numbers and citations to those of the built site.
"""

import ast
import json
import re
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from bs4 import BeautifulSoup
from IPython.core.inputtransformer2 import TransformerManager
from markdown_it import MarkdownIt
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mafilters import view
from mafilters._book.notebooks import chapters, read, write
from mafilters._book.plain_notebook import plain_notebook, plain_quiz
from mafilters._book.plain_text import Book, PlainText
from mafilters._book.repository import PLAIN_BRANCH_VARIABLE, URL_VARIABLE, find_repository
from mafilters._book.site import build_site
from mafilters._book.sphinx_extension import launch_buttons
from mafilters.cli import main

ROOT = Path(__file__).parents[2]
each_chapter = pytest.mark.parametrize("path", chapters(ROOT), ids=lambda path: path.stem)
RAW_MYST = r"[`:]{3}\{|\{[\w:-]+\}`|^:\w+:|\b(?:eq|fig|tab|ex)-[a-z]+-|\$\$ \(|\.\./book"
ADDRESS = "https://github.com/office/trends"


@pytest.fixture(scope="module", autouse=True)
def no_workflow():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv(URL_VARIABLE, raising=False)
        patch.delenv(PLAIN_BRANCH_VARIABLE, raising=False)
        yield


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    assert main(["exercises", str(folder), "--plain", "--solutions"]) == 0
    return {path.name: read(path) for path in folder.iterdir()}


def text_of(notebook, kind=None):
    return "\n\n".join(cell.source for cell in notebook.cells if kind in (None, cell.cell_type))


def solution_cells(notebook):
    inside = False
    for cell in notebook.cells:
        inside = inside and "{solution-end}" not in cell.source
        if inside:
            yield cell
        inside = inside or "{solution-start}" in cell.source


def longest_words(source):
    """A stretch of prose that no conversion changes."""
    return max(re.findall(r"[A-Za-z ,]+", source), key=len).strip()


@each_chapter
def test_no_myst_is_left_and_every_link_leads_somewhere(plain, path):
    nbformat.validate(plain[path.name])
    text = text_of(plain[path.name], "markdown")
    assert re.findall(RAW_MYST, text, re.MULTILINE) == []
    for file, section in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", text):
        if file.endswith(".ipynb") or not file:
            target = text_of(plain[file or path.name])
            assert not section or f'<a id="{section}"' in target


@each_chapter
def test_solutions_and_answers_are_there_but_out_of_sight(plain, path):
    source, notebook = read(path), plain[path.name]
    page = BeautifulSoup(MarkdownIt().render(text_of(notebook, "markdown")), "html.parser")
    assert not page.select("details[open], details details")
    folded = "".join(fold.extract().text for fold in page.select("details"))
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    prose = re.findall(r"\{dropdown\} Answer\n(.*?)```", text_of(source), re.DOTALL)
    for cell in solution_cells(source):
        if cell.cell_type == "markdown":
            prose.append(cell.source)
        else:
            assert cell.source in folded and cell.source not in code
            assert all(output.get("text", "").rstrip() in folded for output in cell.outputs)
    for words in map(longest_words, prose):
        assert words in folded
        assert page.text.count(words) < text_of(source, "markdown").count(words)
    assert folded.count("✓ Right.") == text_of(source).count("view.Question(")
    assert not any("view.Quiz(" in cell or "that the text quotes" in cell for cell in code)


@each_chapter
def test_hidden_code_stays_hidden_and_outputs_stay(plain, path):
    cells = {cell.source.partition("\n")[2]: cell for cell in plain[path.name].cells}
    for source in read(path).cells:
        if "hide-input" in source.metadata.get("tags", []):
            cell = cells[source.source]
            assert cell.source.startswith("#@title ")
            assert cell.metadata == {"cellView": "form", "jupyter": {"source_hidden": True}}
            assert [o.get("data") for o in cell.outputs] == [o.get("data") for o in source.outputs]


def names(source):
    """Return the names that a cell binds, and those that it takes from earlier cells."""
    bound, used = set(), set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Name):
            (used if isinstance(node.ctx, ast.Load) else bound).add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.alias):
            bound.add(getattr(node, "asname", None) or node.name)
        elif isinstance(node, ast.arg):
            bound.add(node.arg)
    return bound, used - bound


@each_chapter
def test_no_cell_takes_a_value_from_a_solution(path):
    """Not even under a name that the lesson has used before."""
    notebook = read(path)
    solutions = {cell.id for cell in solution_cells(notebook)}
    from_solutions = set()
    for cell in notebook.cells:
        if cell.cell_type == "code" and "remove-cell" not in cell.metadata.get("tags", []):
            bound, needed = names(cell.source)
            if cell.id in solutions:
                from_solutions |= bound
            else:
                assert not needed & from_solutions, cell.source
                from_solutions -= bound


def test_a_plain_chapter_runs_alone_in_a_folder(plain, tmp_path):
    notebook = NotebookClient(nbformat.from_dict(plain["primer.ipynb"])).execute(cwd=tmp_path)
    printed = json.dumps([cell.get("outputs") for cell in notebook.cells])
    assert printed.count("No answer yet") == 2
    assert "Correct." not in printed


def test_a_class_gets_no_solution_and_no_output_but_keeps_its_questions():
    path = ROOT / "chapters/06-musgrave.ipynb"
    notebook = plain_notebook(path, Book(ROOT), solutions=False)
    text = text_of(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    assert "Solution" not in text and "deserves less trust. The revisions" not in text
    assert text.count("# Your answer") == 2  # the other two exercises have a starting cell
    assert "✓ Right." in text and "<summary><b>Answer" in text


def test_a_chapter_ends_with_the_works_that_it_cites(plain):
    references = plain["06-musgrave.ipynb"].cells[-1].source
    assert "- Pierre A. Cholette. Non-central weights for the Henderson moving" in references
    assert "Chirico" not in references


def test_solutions_alone_gives_the_chapters_as_they_are(tmp_path):
    assert main(["exercises", str(tmp_path), "--solutions"]) == 0
    assert read(tmp_path / "primer.ipynb") == read(ROOT / "chapters/primer.ipynb")


@pytest.fixture
def small(tmp_path):
    """A book of one chapter, with the real settings."""
    shutil.copytree(ROOT / "book/_static", tmp_path / "book/_static")
    shutil.copy(ROOT / "book/references.bib", tmp_path / "book")
    config = (ROOT / "book/_config.yml").read_text(encoding="utf-8")
    config = re.sub(r"^(  (?:url|plain_branch):).*", r'\1 ""', config, flags=re.MULTILINE)
    (tmp_path / "book/_config.yml").write_text(config.replace(": force", ': "off"'))
    (tmp_path / "book/index.md").write_text("# Front\n")
    contents = "format: jb-book\nroot: book/index\noptions: {numbered: 1}\n"
    (tmp_path / "book/_toc.yml").write_text(f"{contents}chapters:\n- file: chapters/one\n")
    (tmp_path / "chapters").mkdir()
    write_chapter(tmp_path, "# One\n\n$$\nx = 1\n$$ (eq-x)\n\nSee {eq}`eq-x`.")
    return tmp_path


def write_chapter(folder, *cells):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    write(new_notebook(cells=cells), folder / "chapters/one.ipynb")
    return folder / "chapters/one.ipynb"


def configure(folder, **settings):
    path = folder / "book/_config.yml"
    for name, value in settings.items():
        path.write_text(path.read_text().replace(f'  {name}: ""', f"  {name}: {value}"))


@pytest.mark.parametrize(
    ("myst", "expected"),
    [
        ("$$\nx = 1\n$$ (eq-x)", "$$\nx = 1 \\tag{1.1}\n$$"),
        ("By {eq}`eq-x`, $a[0](b)$ and `f[0](y)`.", "By (1.1), $a[0](b)$ and `f[0](y)`."),
        ("```python\n{role}`x`\n```", "```python\n{role}`x`\n```"),
        (":::{note}\nSee {eq}`eq-x`.\n:::", "> **Note**\n>\n> See (1.1)."),
        (
            "````{dropdown} Proof\n```{table} Sums.\n\n| a |\n|---|\n```\n````",
            "<details>\n<summary><b>Proof</b></summary>\n\nSums.\n\n| a |\n|---|\n\n</details>"
            "\n<br>",
        ),
        ("{cite:t}`Guggemos-et-al`", "Guggemos *et al.* [2011 or later]"),
        ("[Files](../book/index.md)", "Files (on the book's site)"),
    ],
)
def test_each_kind_of_myst(small, myst, expected):
    assert PlainText(Book(small)).convert(myst) == expected


@pytest.mark.parametrize(
    ("myst", "named"),
    [
        ("```{tab-set}\nx\n```", "{tab-set}"),
        ("````{dropdown} A\n:::{margin}\nx\n:::\n````", "{margin}"),
        ("- item\n\n  ```{note}\n  x\n  ```", "{note}"),
        ("```{note}\nnever closed", "{note}"),
        ("- item\n  $$\n  x\n  $$ (eq-y)", "(eq-y)"),
        ("A {term}`trend`", "{term}"),
        ("(here)=\n## Here", "(here)="),
        ("Trend\n: the slow part", ": the slow part"),
        ("{numref}`fig-absent`", "fig-absent"),
        ("{cite:t}`Nobody`", "Nobody"),
        ("```{solution-start} ex-a\n```", "never ends"),
        ("```{solution-start} ex-a\n```\nIt is 2.", "{solution-start}"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(small, myst, named):
    with pytest.raises(ValueError, match=rf"one\.ipynb: .*{re.escape(named)}"):
        plain_notebook(write_chapter(small, myst), Book(small))


def test_a_solutions_picture_and_table_go_inside_its_fold(small):
    outputs = [
        new_output("display_data", {"image/png": "AAAA\n", "text/plain": "<Figure>"}),
        new_output("display_data", {"text/html": "<table>\n\n    <tr><td>7</td></tr></table>"}),
    ]
    path = write_chapter(
        small,
        "```{exercise}\n:label: ex-a\nDraw.\n```",
        "```{solution-start} ex-a\n```",
        new_code_cell("draw()", outputs=outputs),
        "```{solution-end}\n```",
    )
    last = plain_notebook(path, Book(small)).cells[-1]
    fold = BeautifulSoup(MarkdownIt().render(last.source), "html.parser").details
    assert fold.summary.text == "Solution to Exercise 1.1"
    assert fold.img["src"] == "data:image/png;base64,AAAA"
    assert fold.td.text == "7"


def test_the_text_of_a_quiz_stays_text():
    question = view.Question("Is $a<b$ for 2*3*4?", right={"<i>": "`x_1*y`"}, wrong={"No": "No."})
    html = MarkdownIt().render(plain_quiz(view.Quiz(question)._repr_html_()))
    page = BeautifulSoup(html, "html.parser")
    assert page.p.text == r"1. Is $a\lt b$ for 2*3*4?"
    assert {summary.text[4:] for summary in page.select("summary")} == {"<i>", "No"}
    assert page.code.text == "x_1*y"


@pytest.mark.parametrize("missing", [False, True])
def test_the_first_cell_installs_from_the_repository_only_if_it_must(small, monkeypatch, missing):
    configure(small, url=ADDRESS)
    first = plain_notebook(small / "chapters/one.ipynb", Book(small)).cells[0]
    if missing:
        monkeypatch.setitem(sys.modules, "mafilters", None)
    calls = []
    shell = SimpleNamespace(run_line_magic=lambda *call: calls.append(call))
    exec(TransformerManager().transform_cell(first.source), {"get_ipython": lambda: shell})
    assert calls == [("pip", f"install --quiet {ADDRESS}/archive/main.zip")] * missing


def test_a_button_appears_only_when_it_has_something_to_open(small, monkeypatch):
    def services():
        return [button["text"] for button in launch_buttons(find_repository(small), "one.ipynb")]

    monkeypatch.setenv(PLAIN_BRANCH_VARIABLE, "plain-notebooks")
    assert services() == []
    monkeypatch.setenv(URL_VARIABLE, f"{ADDRESS}.git")
    assert services() == ["Binder", "Colab"]
    assert find_repository(small).name == "office/trends"
    monkeypatch.delenv(PLAIN_BRANCH_VARIABLE)
    assert services() == ["Binder"]


@pytest.mark.parametrize("url", ["office/trends", f"{ADDRESS}/tree/main", "https://git.test/a/b"])
def test_an_address_that_colab_cannot_open_is_refused(small, url):
    configure(small, url=url)
    with pytest.raises(ValueError, match=r"https://github\.com/OWNER/NAME"):
        find_repository(small)


def test_a_built_page_has_its_buttons_and_its_plain_download(small):
    configure(small, url=ADDRESS, plain_branch="plain-notebooks")
    front = build_site(small).parent / "book/index.html"
    assert "launch-buttons" not in front.read_text(encoding="utf-8")
    folder = front.parents[1] / "chapters"
    page = BeautifulSoup((folder / "one.html").read_text(encoding="utf-8"), "html.parser")
    assert [link["href"] for link in page.select(".dropdown-launch-buttons a")] == [
        "https://mybinder.org/v2/gh/office/trends/main?urlpath=lab/tree/chapters/one.ipynb",
        "https://colab.research.google.com/github/office/trends/blob/plain-notebooks/one.ipynb",
    ]
    logos = page.select(".dropdown-launch-buttons img")
    assert [(folder / logo["src"]).is_file() for logo in logos] == [True, True]
    download = folder / page.select_one("a.btn-download-source-button")["href"]
    assert "See (1.1)." in text_of(read(download))
