"""The input files of a command, and ``mafilters layout``, which shows how they are understood."""

import argparse
import glob
import os
import sys
from pathlib import Path
from typing import Any

from mafilters._checks import printable
from mafilters._messages import InputError
from mafilters.cli.streams import say
from mafilters.office.files.extraction import Reading
from mafilters.office.files.formats import Paths, Source
from mafilters.office.files.read_options import Options
from mafilters.office.files.reader import read_all


def run_layout(arguments: argparse.Namespace) -> int:
    reading = read(arguments)
    say_layout(reading)
    for name, column in reading.table.items():
        if name in reading.faults:
            say("mafilters: ", reading.faults[str(name)])
            continue
        known = column.dropna()
        summary = "no values"
        if len(known):
            first, last = (f"{known.iloc[at]:.15g} in {known.index[at]}" for at in (0, -1))
            summary = f"{len(known)} values, from {first} to {last}"
        sys.stdout.buffer.write(f"{printable(str(name))}: {summary}\n".encode(errors="replace"))
    return 1 if reading.faults else 0


def paths_of(arguments: argparse.Namespace) -> list[Path]:
    """Return the files to read; none for standard input."""
    given = [arguments.file, *arguments.more_files]
    if given == ["-"]:
        return []
    if "-" in given:
        raise InputError("standard input cannot be one of several files", hint="save it first")
    return [path for name in given for path in matching(name)]


def matching(name: str) -> list[Path]:
    """Expand a pattern such as *.d11, which the shells of Windows leave to the program."""
    path = Path(name).expanduser()
    if "*" not in name or os.path.exists(path):
        return [path]
    pattern = "*".join(map(glob.escape, str(path).split("*")))
    if found := sorted(glob.glob(pattern)):
        return list(map(Path, found))
    raise InputError(f"no file fits {name}", hint="check the folder and the pattern")


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in Options.__dataclass_fields__}
    # Before Python 3.12, argparse turns the value of --missing=-- into an empty list.
    options["missing"] = ["--" if mark == [] else mark for mark in arguments.missing or ()]
    return options


def source_of(arguments: argparse.Namespace) -> Source | Paths:
    paths = paths_of(arguments)
    if not paths and sys.stdin is None:
        raise InputError("standard input is closed", hint="name a file in place of -")
    return paths or sys.stdin.buffer


def read(arguments: argparse.Namespace) -> Reading:
    return read_all(source_of(arguments), **reading_options(arguments))


def say_layout(reading: Reading) -> None:
    """Say on standard error how the file was understood."""
    for line in reading.account:
        say(line)
    for message in reading.warnings:
        say("warning: ", message)
