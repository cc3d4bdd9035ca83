"""Build the site, and start JupyterLab."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

from mafilters._book.folder import PARTS
from mafilters._checks import require
from mafilters.view.page import STATIC_VARIABLE

_STAMP = "_build/succeeded"


def kernel_environment() -> dict[str, str]:
    """Make notebooks run on this interpreter, whatever kernels the user has installed."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    return {**os.environ, "PATH": path, "JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1"}


def build_site(folder: Path) -> Path:
    """Run every notebook and write the pages. Any warning is an error."""
    require("jupyter_book", "book")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "."]
    options = ["--config", "book/_config.yml", "--toc", "book/_toc.yml"]
    strict = ["--all", "--warningiserror", "--nitpick", "--keep-going"]
    environment = {**kernel_environment(), STATIC_VARIABLE: "1"}
    stamp = folder / _STAMP
    stamp.unlink(missing_ok=True)
    subprocess.run([*command, *options, *strict], cwd=folder, env=environment, check=True)
    stamp.touch()
    return folder / "_build" / "html" / "index.html"


def current_site(folder: Path) -> Path:
    """Return the site's folder, building it unless it is newer than every source."""
    sources = [Path(__file__).parents[1], *(folder / part for part in PARTS)]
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
