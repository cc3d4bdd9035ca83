"""``mafilters weights``: a method's table of weights."""

import argparse
from typing import Any

from mafilters._atomic import check_targets
from mafilters.cli import options
from mafilters.cli.explanations import methods_explained
from mafilters.office.files.writer import DIGITS
from mafilters.smoothing.settings import filter_set


def add_commands(commands: Any) -> None:
    summary = "print a method's weights: a row for each offset, a column for each end filter"
    parser = options.add_command(commands, "weights", summary, _run)
    parser.add_argument("method", metavar="METHOD", help=methods_explained())
    options.add_output_options(parser)
    options.add_method_options(parser)
    parser.set_defaults(period=12)


def _run(arguments: argparse.Namespace) -> int:
    check_targets(options.targets(arguments.output))
    table = filter_set(arguments.method, **options.method_options(arguments)).table()
    table = table.round(DIGITS) + 0.0  # adding zero turns -0.0 into 0.0
    sheet = table.add_prefix("q=").reset_index()
    options.deliver(arguments, {"weights": sheet}, {})
    return 0
