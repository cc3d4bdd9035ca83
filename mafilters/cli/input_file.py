"""The input file of a command, and ``mafilters layout``, which shows how it is understood."""

import argparse
import sys
from pathlib import Path
from typing import Any

from mafilters._checks import printable
from mafilters._messages import InputError
from mafilters.cli.streams import say
from mafilters.office.files.extraction import Reading
from mafilters.office.files.formats import Source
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


def path_of(arguments: argparse.Namespace) -> Path | None:
    return None if arguments.file == "-" else Path(arguments.file).expanduser()


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in Options.__dataclass_fields__}
    # Before Python 3.12, argparse turns the value of --missing=-- into an empty list.
    options["missing"] = ["--" if mark == [] else mark for mark in arguments.missing or ()]
    return options


def source_of(arguments: argparse.Namespace) -> Source:
    path = path_of(arguments)
    if path is None and sys.stdin is None:
        raise InputError("standard input is closed", hint="name a file in place of -")
    return path or sys.stdin.buffer


def read(arguments: argparse.Namespace) -> Reading:
    return read_all(source_of(arguments), **reading_options(arguments))


def say_layout(reading: Reading) -> None:
    """Say on standard error how the file was understood."""
    for line in reading.account:
        say(line)
    for message in reading.warnings:
        say("warning: ", message)
