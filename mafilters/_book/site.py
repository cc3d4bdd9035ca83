"""Find or copy the handbook's folder, and in it build the site or start JupyterLab."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

from mafilters._atomic import write_whole
from mafilters._checks import require
from mafilters._messages import InputError
from mafilters.inputs.datasets import HANDBOOK
from mafilters.view.browser import STATIC_VARIABLE

_SUBFOLDERS = ("book", "chapters", "data")
_NOT_COPIED = {"__pycache__", ".ipynb_checkpoints", "_build"}
_STAMP = "_build/succeeded"


def handbook_folder(destination: Path | None) -> Path:
    """Return the folder to work in, after adding the files that it lacks."""
    if destination is None:
        return _existing_handbook()
    kept = _copy_missing_files(destination)
    if kept:
        print(f"Kept your own version of {kept} file(s) in {destination}")
    return destination.resolve()


def _existing_handbook() -> Path:
    """Return the current folder if it holds a copy, or else the clone that the package is in."""
    if (Path.cwd() / "book" / "_toc.yml").is_file():
        return Path.cwd()
    if (HANDBOOK / "pyproject.toml").is_file():
        return HANDBOOK
    raise InputError(
        "there is no handbook here", hint="name a folder to copy it to, such as handbook"
    )


def _copy_missing_files(destination: Path) -> int:
    """Return how many files were there already, and differ from ours."""
    kept = 0
    for part in _SUBFOLDERS:
        for source in (HANDBOOK / part).rglob("*"):
            relative = source.relative_to(HANDBOOK)
            if source.is_dir() or _NOT_COPIED.intersection(relative.parts):
                continue
            target = destination / relative
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                write_whole({target: source.read_bytes()})  # half a copy would be kept for good
            elif target.read_bytes() != source.read_bytes():
                kept += 1
    return kept


def kernel_environment() -> dict[str, str]:
    """Make notebooks run on this interpreter, whatever kernels the user has installed."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    return {**os.environ, "PATH": path, "JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1"}


def build_site(folder: Path) -> Path:
    """Run every notebook and write the pages. Any warning is an error, in today's edition."""
    require("jupyter_book", "book")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "."]
    options = ["--config", "book/_config.yml", "--toc", "book/_toc.yml"]
    strict = ["--all", "--warningiserror", "--nitpick", "--keep-going"]
    if _edition(folder) != _edition(HANDBOOK):
        strict = ["--all"]
        print(
            f"{folder} holds another edition of the handbook. Its text may quote numbers that this "
            "package no longer gives, and the checks of those will warn. For today's chapters, "
            "name a new folder."
        )
    environment = {**kernel_environment(), STATIC_VARIABLE: "1"}
    stamp = folder / _STAMP
    stamp.unlink(missing_ok=True)
    subprocess.run([*command, *options, *strict], cwd=folder, env=environment, check=True)
    stamp.touch()
    return folder / "_build" / "html" / "index.html"


def _edition(folder: Path) -> list[str]:
    configuration = (folder / "book" / "_config.yml").read_text(encoding="utf-8")
    return re.findall(r"^# Edition (\d+)", configuration, re.MULTILINE)


def current_site(folder: Path) -> Path:
    """Return the site's folder, building it unless it is newer than every source."""
    sources = [Path(__file__).parents[1], *(folder / part for part in _SUBFOLDERS)]
    files = (path for source in sources for path in source.rglob("*") if path.suffix != ".pyc")
    newest = max(path.stat().st_mtime for path in files if path.is_file())
    stamp = folder / _STAMP
    if not stamp.exists() or stamp.stat().st_mtime < newest:
        build_site(folder)
    return folder / "_build" / "html"


def pages(folder: Path) -> list[str]:
    """Return the names of the pages, in reading order."""
    contents = (folder / "book" / "_toc.yml").read_text(encoding="utf-8")
    return re.findall(r"(?:root|file): (\S+)", contents)


def open_lab(folder: Path, *, browser: bool) -> None:
    require("jupyterlab", "book")
    first = min((folder / "chapters").glob("*.ipynb")).relative_to(folder).as_posix()
    command = [sys.executable, "-m", "jupyterlab", f"--LabApp.default_url=/lab/tree/{first}"]
    if not browser:
        command.append("--no-browser")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        command.append("--allow-root")
    subprocess.run(command, cwd=folder, env=kernel_environment(), check=True)
