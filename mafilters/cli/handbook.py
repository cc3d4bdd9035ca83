"""``mafilters book``, ``lab``, ``pdf`` and ``exercises``: the handbook itself."""

import argparse
import webbrowser
from pathlib import Path
from typing import Any

from mafilters._checks import require
from mafilters.cli.options import add_command


def add_commands(commands: Any) -> None:
    for name, run, summary in (
        ("book", _book, "build the handbook's site and open it"),
        ("lab", _lab, "open the handbook's notebooks in JupyterLab"),
        ("pdf", _pdf, "print the whole handbook to a PDF and open it"),
    ):
        parser = add_command(commands, name, summary, run)
        keeps = "copy the handbook here first; files already there are kept"
        parser.add_argument("folder", nargs="?", type=Path, metavar="DIR", help=keeps)
        parser.add_argument("--no-open", dest="open", action="store_false", help="open no browser")
    parser = add_command(commands, "exercises", "write the notebooks without solutions", _exercises)
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="write them here; files already there are kept"
    )
    plain = "write plain Markdown, for Colab, VS Code and other viewers than JupyterLab"
    parser.add_argument("--plain", action="store_true", help=plain)
    solutions = "keep the solutions, folded, and the stored outputs"
    parser.add_argument("--solutions", action="store_true", help=solutions)


def _book(arguments: argparse.Namespace) -> int:
    from mafilters._book.site import build_site, handbook_folder

    return _announce(build_site(handbook_folder(arguments.folder)), arguments)


def _pdf(arguments: argparse.Namespace) -> int:
    from mafilters._book.pdf import build_pdf
    from mafilters._book.site import handbook_folder

    return _announce(build_pdf(handbook_folder(arguments.folder)), arguments)


def _announce(path: Path, arguments: argparse.Namespace) -> int:
    print(f"The book is at {path}")
    if arguments.open:
        webbrowser.open(path.as_uri())
    return 0


def _exercises(arguments: argparse.Namespace) -> int:
    require("nbformat", "book")
    from mafilters._book.exercises import write_exercises

    written = write_exercises(
        arguments.folder, plain=arguments.plain, solutions=arguments.solutions
    )
    print(f"Wrote {len(written)} new notebooks to {arguments.folder}")
    return 0


def _lab(arguments: argparse.Namespace) -> int:
    from mafilters._book.site import handbook_folder, open_lab

    open_lab(handbook_folder(arguments.folder), browser=arguments.open)
    return 0
