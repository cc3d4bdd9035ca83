"""The project's files agree with each other."""

import doctest
import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


@pytest.fixture
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text())["project"]


def test_conda_environment_agrees_with_pyproject(root, project):
    *conda, pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    # Binder's repo2docker reads a version only after "python=", and passes over ">=".
    python = "python=" + project["requires-python"].removeprefix(">=")
    assert conda == [python, *project["dependencies"], "pip"]
    assert pip == {"pip": ["-e .[book]"]}


@pytest.mark.parametrize("lock", ["book", "dev"])
def test_locks_meet_pyproject(root, project, lock):
    text = (root / f"requirements/{lock}.txt").read_text()
    assert "://" not in text
    pins = [Requirement(line) for line in text.splitlines()]
    locked = {p.name: str(p.specifier)[2:] for p in pins if not p.marker or p.marker.evaluate()}
    wanted = [*project["dependencies"], *project["optional-dependencies"][lock]]
    while wanted:
        need = Requirement(wanted.pop())
        if need.name == "mafilters":
            wanted += [r for extra in need.extras for r in project["optional-dependencies"][extra]]
        elif not need.marker or need.marker.evaluate():
            assert locked[canonicalize_name(need.name)] in need.specifier


def test_both_locks_pin_the_same_versions(root):
    book, dev = (
        set(re.findall(r"^\S+==\S+", (root / f"requirements/{name}.txt").read_text(), re.M))
        for name in ("book", "dev")
    )
    assert book <= dev


@pytest.mark.parametrize("page", ["README.md", "book/index.md"])
def test_front_page_examples_run(root, page):
    (code,) = re.findall(r"```python\n(.*?)```", (root / page).read_text(encoding="utf-8"), re.S)
    names = {}
    exec(code, names)
    assert names["fit"].provisional.sum() == 6


def test_the_examples_on_reading_files_run(root, tmp_path, monkeypatch):
    page = (root / "book/reading-files.md").read_text(encoding="utf-8")
    (tmp_path / "sales.csv").write_text(re.search(r"```text\n(.*?)```", page, re.S)[1])
    monkeypatch.chdir(tmp_path)
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.S))
    examples = doctest.DocTestParser().get_doctest(session, {}, "page", None, 0)
    # A long error is wrapped on the page.
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (outcome.failed, outcome.attempted) == (0, 8)
