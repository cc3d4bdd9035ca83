"""nbval runs the notebooks. These tests close the holes through which it could pass in vain."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from mafilters._book.notebooks import chapters, read, with_captions, write
from mafilters.cli import main

CHAPTERS = chapters(Path(__file__).parents[2])
each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
LESSONS = [path for path in CHAPTERS if path.stem != "appendix"]
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
FOLDS = {"hide-input", "remove-input", "remove-cell"}


def printed(cell):
    outputs = cell.get("outputs", [])
    return "".join(out.get("text") or out.data.get("text/plain", "") for out in outputs)


@each_chapter
def test_every_cell_was_run_and_is_compared(path):
    cells = [cell for cell in read(path).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        assert "NBVAL" not in cell.source
        assert set(cell.metadata.get("tags", [])) <= {*FOLDS, "starter", "remove-output"}
        for output in cell.outputs:
            assert output.output_type != "error"
            assert output.get("name") != "stderr"
            assert set(output.get("data", {})) <= {"text/plain", "text/html", "image/png"}


@each_chapter
def test_every_picture_is_stored_compactly_with_its_checksum(path):
    bundles = [out.get("data", {}) for cell in read(path).cells for out in cell.get("outputs", [])]
    for data in bundles:
        text = data.get("text/plain", "")
        assert text.startswith(("<Figure", "<Explorer")) == ("image/png" in data)
        if "image/png" in data:
            assert re.search(r"checksum -?\d+\.\d{4}>$", text)
            assert len(data["image/png"]) < 100_000


@each_chapter
def test_every_figure_has_a_caption_and_alt_text(path):
    for cell in read(path).cells:
        if any(
            "<Figure" in out.get("data", {}).get("text/plain", "")
            for out in cell.get("outputs", [])
        ):
            assert cell.metadata.mystnb.figure.caption
            assert cell.metadata.mystnb.image.alt


@pytest.mark.parametrize("path", [p for p in CHAPTERS if p.name[0].isdigit()], ids=lambda p: p.stem)
def test_a_chapter_has_a_slider_and_solved_exercises(path):
    notebook = read(path)
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "view.Slider(" in text or "view.Play(" in text
    assert 3 <= text.count("{exercise}") == text.count("{solution-start}") <= 5
    folds = [cell for cell in notebook.cells if cell.metadata.get("jp-MarkdownHeadingCollapsed")]
    assert len(folds) == text.count("{exercise}")


@each_chapter
def test_jupyterlab_has_the_captions_of_the_site(path):
    cells = read(path).cells
    assert with_captions(cells) == cells


@each_lesson
def test_a_lesson_captions_and_cites_each_table_figure_and_widget(path):
    cells = read(path).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for cell in cells:
        is_table = any(
            "<table" in out.get("data", {}).get("text/html", "") for out in cell.get("outputs", [])
        )
        if is_table or re.search("<(Figure|Explorer)", printed(cell)):
            name = cell.metadata.mystnb.figure.name
            assert name.startswith("tab-" if is_table else "fig-")
            assert f"{{numref}}`{name}`" in prose
    captioned = re.findall(r"\{table\} .*\n:name: \S+\s+\|", prose)
    assert len(captioned) == len(re.findall(r"^\|[-:| ]+\|$", prose, re.M))


@each_lesson
def test_a_lesson_has_questions_and_folds_its_answers(path):
    cells = read(path).cells
    text = "\n".join(cell.source for cell in cells)
    assert text.count("view.Question(") >= 3
    assert 1 <= text.count("**Predict first.**") == text.count("{dropdown} Answer")
    for cell in cells:
        if "view.Quiz(" in cell.source or "view.Check(" in cell.source:
            assert FOLDS.intersection(cell.metadata.tags)


@each_lesson
def test_each_starting_cell_is_unanswered_and_its_solution_passes_the_check(path):
    verdicts = []
    for cell in read(path).cells:
        if "starter" in cell.metadata.get("tags", []):
            assert "No answer yet" in printed(cell)
            assert "Correct." not in printed(cell)
            verdicts.append("")
        elif verdicts and "Correct." in printed(cell):
            verdicts[-1] = printed(cell)
    assert len(verdicts) >= 2
    assert all("Correct." in verdict and "Not yet" not in verdict for verdict in verdicts)


def test_changing_one_weight_turns_nbval_red(root, tmp_path):
    for folder in ("mafilters", "data"):
        shutil.copytree(root / folder, tmp_path / folder)
    shutil.copy(CHAPTERS[0], tmp_path)
    with (tmp_path / "mafilters/__init__.py").open("a") as source:
        source.write(
            "\n_exact = henderson\n"
            "def henderson(length):\n"
            "    return _exact(length) + MovingAverage([1e-5])\n"
        )
    command = [
        sys.executable,
        "-m",
        "pytest",
        "--nbval",
        "--nbval-current-env",
        CHAPTERS[0].name,
    ]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.returncode == 1
    assert "mismatch 'stdout'" in result.stdout
    assert "checksum" in result.stdout  # the pictures notice it too


PICTURES = [
    "from mafilters import view\nys = [1, 2, 4]",
    "view.show(view.Panel([view.line([0, 1, 2], ys)]))",
    "def draw(k):\n    return [view.Panel([view.line([0, 1], [0, ys[k]])])]\n"
    "view.Explorer(draw, k=view.Slider('k', [0, 1, 2]))",
]


def test_nbval_sees_the_numbers_behind_pictures_and_a_refresh_leaves_no_diff(tmp_path):
    path = tmp_path / "pictures.ipynb"
    write(new_notebook(cells=[new_code_cell(source) for source in PICTURES]), path)
    refresh = [sys.executable, "-m", "mafilters._book.notebooks", path]
    subprocess.run(refresh, check=True)
    stored = path.read_bytes()
    subprocess.run(refresh, check=True)
    assert path.read_bytes() == stored and stored.count(b"image/png") == 2

    # The widget shows the changed value only with its slider at the far end.
    (tmp_path / "changed.ipynb").write_bytes(stored.replace(b"[1, 2, 4]", b"[1, 2, 4.001]"))
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-rf"]
    result = subprocess.run(nbval, cwd=tmp_path, capture_output=True, encoding="utf-8")
    failed = re.findall(r"FAILED (\S+ \d)", result.stdout)
    assert failed == ["changed.ipynb::Cell 1", "changed.ipynb::Cell 2"]


def test_exercise_notebooks_have_no_solutions_and_still_run(tmp_path):
    (tmp_path / CHAPTERS[0].name).write_text("my answers")
    assert main(["exercises", str(tmp_path)]) == 0
    assert (tmp_path / CHAPTERS[0].name).read_text() == "my answers"
    for path in CHAPTERS[1:]:
        original, text = (
            "".join(c.source for c in read(p).cells) for p in (path, tmp_path / path.name)
        )
        assert "{solution" not in text
        for kept in ("{exercise}", "view.Question(", "view.Check(", "{dropdown} Answer"):
            assert text.count(kept) == original.count(kept)
        cells = read(tmp_path / path.name).cells
        starters = sum("starter" in cell.metadata.get("tags", []) for cell in cells)
        assert text.count("# Your answer") + starters == text.count("{exercise}")
        for solution in re.findall(
            r"\{solution-start\}.*?```(.*?)```\{solution-end", original, re.S
        ):
            assert solution[:80] not in text
    # No cell that remains may use a name that only a solution defined.
    check = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821"]
    subprocess.run([*check, *(tmp_path / path.name for path in CHAPTERS[1:])], check=True)
    notebook = NotebookClient(read(tmp_path / "06-musgrave.ipynb")).execute(cwd=tmp_path)
    outputs = "".join(map(printed, notebook.cells))
    assert outputs.count("No answer yet") == 2
    assert "<Quiz" in outputs
    assert "Correct." not in outputs
