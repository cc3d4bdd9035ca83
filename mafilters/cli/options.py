"""What the commands share: the methods' options as flags, and output."""

import argparse
import inspect
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters._atomic import write_whole
from mafilters.cli.explanations import explained
from mafilters.office.files.writer import as_xlsx, csv_pieces
from mafilters.smoothing.catalogue import METHODS
from mafilters.smoothing.settings import option_value

OWN_OPTIONS = sorted({option for method in METHODS.values() for option in method.options})
_SUFFIXES = (".csv", ".txt", ".xlsx", "")


class _Lines(argparse.HelpFormatter):
    """Keeps the line breaks of an option's help, so that a list stays a list."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        lines = text.strip().splitlines()
        return [
            part
            for line in lines
            for part in argparse.HelpFormatter._split_lines(self, line, width)
        ]


def add_command(commands: Any, name: str, summary: str, run: Any) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False, formatter_class=_Lines
    )
    parser.set_defaults(run=run, parser=parser)
    return parser


def flag_for(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def add_method_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--length", type=int, metavar="N", help="an odd number of terms; by default X-11's choice")
    add("--period", type=int, metavar="N", help="observations a year, or the number of seasons")
    add = parser.add_argument_group("the methods' own options").add_argument
    for option in OWN_OPTIONS:
        users = [name for name, method in METHODS.items() if option in method.options]
        parameters = inspect.signature(METHODS[users[0]].build).parameters
        kind: dict[str, Any] = {"type": option_value, "metavar": "X"}
        if parameters[option].default is False:
            kind = {"action": "store_true"}
        add(flag_for(option), default=argparse.SUPPRESS, help=explained(option, users), **kind)


def method_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in OWN_OPTIONS if hasattr(arguments, name)}
    return {"length": arguments.length, "period": arguments.period, **given}


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write to this .csv or .xlsx file; by default, CSV goes to standard output",
    )
    parser.add_argument(
        "--output-decimal",
        choices=".,",
        default=".",
        metavar="MARK",
        help="',' writes CSV with decimal commas and semicolons",
    )


def targets(output: Path | None, *others: Path | None) -> list[Path]:
    if output and output.suffix.lower() not in _SUFFIXES:
        raise ValueError(f"cannot write {output.suffix} files; name a .csv or .xlsx file")
    return [path for path in (output, *others) if path]


def is_workbook(output: Path | None) -> bool:
    return output is not None and output.suffix.lower() == ".xlsx"


def deliver(
    arguments: argparse.Namespace, sheets: Mapping[str, pd.DataFrame], others: Mapping[Path, bytes]
) -> None:
    """Write the first table as CSV, or all of them as a workbook, along with other files."""
    target: Path | None = arguments.output
    first_table = next(iter(sheets.values()))
    if target is None:
        write_whole(others)
        sys.stdout.buffer.writelines(csv_pieces(first_table, decimal=arguments.output_decimal))
    elif is_workbook(target):
        write_whole({target: _workbook(sheets), **others})
    else:
        content = csv_pieces(first_table, decimal=arguments.output_decimal, mark_encoding=True)
        write_whole({target: content, **others})


def _workbook(sheets: Mapping[str, pd.DataFrame]) -> Iterator[bytes]:
    """Made only as it is written, so that a failure in openpyxl's own files names the target."""
    yield as_xlsx(sheets)
