"""The input file of a command, and the flags that say how to read it."""

import argparse
import sys
from pathlib import Path

from mafilters.io.reader import Reading, read_all

_READING = ("series", "sheet", "frequency", "dayfirst", "decimal", "dash", "missing", "encoding")


def add_options(parser: argparse.ArgumentParser) -> None:
    add, either = parser.add_argument, argparse.BooleanOptionalAction
    add("file", metavar="FILE", help="CSV, TSV, text or xlsx; - for standard input")
    add("--series", action="append", metavar="NAME", help="only this series; repeat for more")
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    add("--sheet", metavar="NAME")
    add("--frequency", metavar="NAME", help="monthly, quarterly or annual")
    add("--dayfirst", action=either, help="whether 01/02/2020 is in February")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--dash", metavar="MEANING", help="zero or missing")
    add(
        "--missing", action="append", default=[], metavar="MARK", help="a further mark for no value"
    )
    add("--encoding", metavar="NAME")


def path_of(arguments: argparse.Namespace) -> Path | None:
    return None if arguments.file == "-" else Path(arguments.file).expanduser()


def read(arguments: argparse.Namespace) -> Reading:
    options = {name: getattr(arguments, name) for name in _READING}
    return read_all(path_of(arguments) or sys.stdin.buffer, **options)
