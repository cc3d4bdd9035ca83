"""``mafilters book``, ``lab``, ``pdf`` and ``exercises``: the handbook itself."""

import argparse
import webbrowser
from pathlib import Path

from mafilters._checks import require


def run_book(arguments: argparse.Namespace) -> int:
    from mafilters._book.site import build_site, handbook_folder

    return _announce(build_site(handbook_folder(arguments.folder)), arguments)


def run_pdf(arguments: argparse.Namespace) -> int:
    from mafilters._book.pdf import build_pdf
    from mafilters._book.site import handbook_folder

    return _announce(build_pdf(handbook_folder(arguments.folder)), arguments)


def run_exercises(arguments: argparse.Namespace) -> int:
    require("nbformat", "book")
    from mafilters._book.exercises import write_exercises

    written = write_exercises(
        arguments.folder, plain=arguments.plain, solutions=arguments.solutions
    )
    print(f"Wrote {len(written)} new notebooks to {arguments.folder}")
    return 0


def run_lab(arguments: argparse.Namespace) -> int:
    from mafilters._book.site import handbook_folder, open_lab

    open_lab(handbook_folder(arguments.folder), browser=arguments.open)
    return 0


def _announce(path: Path, arguments: argparse.Namespace) -> int:
    print(f"The book is at {path}")
    if arguments.open:
        webbrowser.open(path.as_uri())
    return 0
