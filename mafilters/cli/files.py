"""The input file of a command, the flags that say how to read it, and ``mafilters layout``."""

import argparse
import sys
from pathlib import Path
from typing import Any

from mafilters._checks import printable
from mafilters.cli.messages import say
from mafilters.cli.options import add_command
from mafilters.office.files.cells.formats import Source
from mafilters.office.files.options import Options
from mafilters.office.files.reader import read_all
from mafilters.office.files.table.reading import Reading

_PLACES = (
    "A PLACE is written like 'column 2', 'columns 2-5,8', 'rows 7-' or 'row 1, column 3', or is "
    "the heading of a column. Whatever is not given is inferred; 'mafilters layout FILE' shows it."
)


def add_commands(commands: Any) -> None:
    summary = "show how a file is understood, and list its series"
    add_options(add_command(commands, "layout", summary, _show_layout))


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="text, xlsx, xls, ods, zip or gz; - for standard input")
    add(
        "--series",
        action="append",
        metavar="NAME",
        help="take only this series: its name, part of it, or its ID; repeat for more",
    )

    add = parser.add_argument_group("where things are in the file", _PLACES).add_argument
    add("--sheet", metavar="NAME", help="one sheet of a workbook, or one file of an archive")
    add(
        "--dates",
        action="append",
        metavar="PLACE",
        help="where the dates are, or 'from 2020-01' if there are none",
    )
    add("--names", action="append", metavar="PLACE", help="where the series' names are, or 'none'")
    add(
        "--values",
        action="append",
        metavar="PLACE",
        help="where the values are: columns, rows, or both",
    )
    add("--skip", action="append", metavar="PLACE", help="rows or columns to leave out")

    add = parser.add_argument_group("how the file is written").add_argument
    either = argparse.BooleanOptionalAction
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1251 or cp932")
    add(
        "--delimiter", metavar="MARK", help="what splits the cells: one character, 'tab' or 'space'"
    )
    add(
        "--frequency",
        metavar="NAME",
        help="take the monthly, quarterly, half-yearly or annual values; by default the finest",
    )
    add("--dayfirst", action=either, help="whether 01/02/2020 is in February")
    add("--date-format", metavar="CODES", help="an unusual form of date, such as %%y-%%m-%%d")
    add("--fiscal-start", metavar="MONTH", help="the month in which the years start")
    add("--fiscal-label", metavar="WHICH", help="whether a year is named by its start or its end")
    add("--fiscal-numbers", action=either, help="whether month 1 is the first of the fiscal year")
    add("--decimal", metavar="MARK", help="the decimal mark, '.' or ','")
    add("--dash", metavar="MEANING", help="what a lone dash means: zero or missing")
    add("--missing", action="append", metavar="MARK", help="a further mark for no value; repeat")
    add("--flags", action="append", metavar="MARK", help="a mark to take off numbers; repeat")
    add("--minus", action="append", metavar="MARK", help="a mark for a negative number; repeat")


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
        raise ValueError("standard input is closed; name a file in place of -")
    return path or sys.stdin.buffer


def read(arguments: argparse.Namespace) -> Reading:
    return read_all(source_of(arguments), **reading_options(arguments))


def account_for(reading: Reading) -> None:
    """Say on standard error how the file was understood."""
    for line in reading.account:
        say(str(line))
    for message in reading.warnings:
        say(f"warning: {message}")


def _show_layout(arguments: argparse.Namespace) -> int:
    reading = read(arguments)
    account_for(reading)
    for name, column in reading.table.items():
        if name in reading.faults:
            say(f"mafilters: {reading.faults[str(name)]}")
            continue
        known = column.dropna()
        summary = "no values"
        if len(known):
            first, last = (f"{known.iloc[at]:.15g} in {known.index[at]}" for at in (0, -1))
            summary = f"{len(known)} values, from {first} to {last}"
        sys.stdout.buffer.write(f"{printable(str(name))}: {summary}\n".encode(errors="replace"))
    return 1 if reading.faults else 0
