"""The table that a command writes, and ``mafilters weights``, which writes nothing else."""

import argparse
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd

from mafilters._atomic import check_targets, write_whole
from mafilters._checks import require
from mafilters._messages import InputError
from mafilters.cli.arguments import method_options
from mafilters.office.files.writer import DIGITS, as_xlsx, csv_pieces
from mafilters.smoothing.settings import filter_set

_SUFFIXES = (".csv", ".txt", ".xlsx", "")


def run_weights(arguments: argparse.Namespace) -> int:
    check_outputs(arguments.output)
    table = filter_set(arguments.method, **method_options(arguments)).table()
    table = table.round(DIGITS) + 0.0  # adding zero turns -0.0 into 0.0
    write_outputs(arguments, {"weights": table.add_prefix("q=").reset_index()}, {})
    return 0


def check_outputs(table: Path | None, *others: Path | None, sources: Sequence[Path] = ()) -> None:
    """Refuse, before any work is done, outputs that cannot be written."""
    if table and table.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {table.suffix} files", hint="name a .csv or .xlsx file")
    check_targets([path for path in (table, *others) if path], sources=sources)
    if table and table.suffix.lower() == ".xlsx":
        require("openpyxl", "excel")


def write_outputs(
    arguments: argparse.Namespace, sheets: Mapping[str, pd.DataFrame], others: Mapping[Path, bytes]
) -> None:
    """Write the first table as CSV, or all of them as a workbook, along with other files."""
    target: Path | None = arguments.output
    first_table = next(iter(sheets.values()))
    if target is None:
        write_whole(others)
        sys.stdout.buffer.writelines(csv_pieces(first_table, decimal=arguments.output_decimal))
    elif target.suffix.lower() == ".xlsx":
        write_whole({target: _workbook(sheets), **others})
    else:
        content = csv_pieces(first_table, decimal=arguments.output_decimal, mark_encoding=True)
        write_whole({target: content, **others})


def _workbook(sheets: Mapping[str, pd.DataFrame]) -> Iterator[bytes]:
    """Made only as it is written, so that a failure in openpyxl's own files names the target."""
    yield as_xlsx(sheets)
