"""What the commands share: the methods' options as flags, and output."""

import argparse
import codecs
import inspect
import math
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters.io.writer import as_csv, as_xlsx, write_whole
from mafilters.series.catalogue import METHODS

OWN_OPTIONS = sorted({option for method in METHODS.values() for option in method.options})


def add_command(commands: Any, name: str, summary: str, run: Any) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False
    )
    parser.set_defaults(run=run)
    return parser


def add_method_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--length", type=int, help="an odd number of terms")
    parser.add_argument("--period", type=int, help="observations a year, or seasons")
    group = parser.add_argument_group("the methods' own options")
    for option in OWN_OPTIONS:
        users = {name: method for name, method in METHODS.items() if option in method.options}
        default = inspect.signature(next(iter(users.values())).build).parameters[option].default
        kind: dict[str, Any] = (
            {"action": "store_true"} if default is False else {"type": _value, "metavar": "X"}
        )
        flag = f"--{option.replace('_', '-')}"
        group.add_argument(flag, default=argparse.SUPPRESS, help=f"for {', '.join(users)}", **kind)


def method_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in OWN_OPTIONS if hasattr(arguments, name)}
    return {"length": arguments.length, "period": arguments.period, **given}


def _value(text: str) -> Any:
    if "," in text:  # a band, or a kernel
        return tuple(_value(part) for part in text.split(","))
    if found := re.fullmatch(r"(\d*)pi(?:/([1-9]\d*))?", text):
        return int(found[1] or 1) * math.pi / int(found[2] or 1)
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return None if text.lower() == "none" else text


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="a .csv or .xlsx file; by default, standard output",
    )
    parser.add_argument(
        "--output-decimal",
        choices=".,",
        default=".",
        metavar="MARK",
        help="',' writes CSV with decimal commas and semicolons",
    )


def targets(*paths: Path | None) -> list[Path]:
    if paths[0] and paths[0].suffix.lower() not in (".csv", ".txt", ".xlsx", ""):
        raise ValueError(f"cannot write {paths[0].suffix} files; name a .csv or .xlsx file")
    return [path for path in paths if path]


def deliver(
    arguments: argparse.Namespace, sheets: Mapping[str, pd.DataFrame], others: Mapping[Path, bytes]
) -> None:
    """Write the first table as CSV, or all of them as a workbook, along with other files."""
    target: Path | None = arguments.output
    if target and target.suffix.lower() == ".xlsx":
        write_whole({target: as_xlsx(sheets), **others})
        return
    content = as_csv(next(iter(sheets.values())), decimal=arguments.output_decimal)
    if target:  # without the mark, Excel garbles accents
        write_whole({target: content if content.isascii() else codecs.BOM_UTF8 + content, **others})
        return
    write_whole(others)
    sys.stdout.buffer.write(content)
    sys.stdout.flush()
