"""The commands and their flags: how they are parsed, explained, and written in a message."""

import argparse
import inspect
import re
import shlex
from collections.abc import Collection
from pathlib import Path
from typing import Any, NoReturn

from mafilters._checks import suggestion
from mafilters._messages import Message, Option
from mafilters._version import __version__
from mafilters.smoothing.catalogue import METHODS, OPTION_MEANINGS
from mafilters.smoothing.settings import SHOCKS, option_value

OWN_OPTIONS = sorted({option for method in METHODS.values() for option in method.options})
# Only a replay can look ahead. The flag stays, so that its refusal can say so.
_NOT_OFFERED = {"final"}
_SHOCK_MEANINGS = {
    "outliers": "dates whose observations the trend ignores",
    "level_shifts": "first dates at a new level, where the trend jumps",
    "breaks": "first dates of new regimes, where each side is smoothed alone",
}
_PLACES = (
    "A PLACE is written like 'column 2', 'columns 2-5,8', 'rows 7-' or 'row 1, column 3', or is "
    "the heading of a column. Whatever is not given is inferred; 'mafilters layout FILE' shows it."
)
_MORE_FILES: dict[str, Any] = {
    "nargs": "*",
    "default": [],
    "metavar": "MORE",
    "help": "further files of the same frequency, such as X-13's *.d11; their series are joined",
}


def parse(argv: list[str] | None) -> argparse.Namespace:
    """The result's ``run`` names the command's function. Its module loads only if it is run."""
    parser = _Parser(
        prog="mafilters", description="Moving-average trend filters.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _add_smooth(commands)
    _add_adjust(commands)
    _add_release_commands(commands)
    summary = "show how a file is understood, and list its series"
    _add_file_options(_add_command(commands, "layout", summary, "input_file"))
    _add_weights(commands)
    _add_book_commands(commands)

    arguments, unknown = parser.parse_known_args(argv)
    if unknown:
        flags = re.findall(r"--[\w-]+", arguments.parser.format_usage())
        misspelt, _, _ = unknown[0].partition("=")
        hint = suggestion(misspelt, flags)
        arguments.parser.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    return arguments


def method_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in OWN_OPTIONS if hasattr(arguments, name)}
    return {"length": arguments.length, "period": arguments.period, **given}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"mafilters: {message}; see '{self.prog} --help'\n")


class _ListFormatter(argparse.HelpFormatter):
    """Keeps the line breaks of an option's help, so that a list stays a list."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        lines = text.strip().splitlines()
        return [
            part
            for line in lines
            for part in argparse.HelpFormatter._split_lines(self, line, width)
        ]


# The commands.


def _add_command(commands: Any, name: str, summary: str, module: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False, formatter_class=_ListFormatter
    )
    parser.set_defaults(run=f"mafilters.cli.{module}:run_{name}", parser=parser)
    return parser


def _add_smooth(commands: Any) -> None:
    summary = "estimate the trend of the series in a file"
    parser = _add_command(commands, "smooth", summary, "smooth_command")
    add = parser.add_argument
    add(
        "--method",
        default="musgrave",
        metavar="NAME",
        help=f"by default musgrave; one of {methods_explained()}",
    )
    add(
        "--log",
        action=argparse.BooleanOptionalAction,
        default=False,
        help="smooth the logarithms, and give the trend in the original units",
    )
    add("--robust", action="store_true", help="find and down-weight extreme values")
    for kind in SHOCKS:
        add(
            _flag(kind),
            action="extend",
            type=lambda text: text.split(","),
            metavar="DATES",
            help=f"{_SHOCK_MEANINGS[kind]}; write them like 2020-03,2020-06",
        )
    add(
        "--fill",
        action="store_true",
        help="also estimate the dates that a long gap, or shocks close together, would leave "
        "without a trend; those estimates are noisy",
    )
    add(
        "--level",
        type=float,
        default=0.95,
        help="the coverage of the confidence interval and the revision band; by default 0.95",
    )
    add(
        "--wide",
        action="store_true",
        help="write only the trends: a row for each date, a column for each series",
    )
    add("--report", type=Path, metavar="FILE", help="also write a self-contained HTML page")
    add("--units", metavar="TEXT", help="the units of the series, for the report's figures")
    _add_output_options(parser)
    _add_method_options(parser)
    _add_file_options(parser)


def _add_adjust(commands: Any) -> None:
    summary = "adjust the monthly or quarterly series in a file for seasonality, by X-11"
    parser = _add_command(commands, "adjust", summary, "adjust_command")
    add = parser.add_argument
    add(
        "--mode",
        default="multiplicative",
        metavar="NAME",
        help="multiplicative, the default, if the swings grow with the level; or additive",
    )
    add(
        "--seasonal-filter",
        default="msr",
        metavar="NAME",
        help="3x3, 3x5, 3x9 or stable; by default msr, the choice by the moving seasonality ratio",
    )
    add(
        "--sigma-limits",
        type=option_value,
        default=(1.5, 2.5),
        metavar="LOW,HIGH",
        help="the standard deviations between which an extreme loses weight; by default 1.5,2.5",
    )
    for name, meaning in (
        ("--priors", "effects to take out first, such as X-13's *.d18"),
        ("--forecasts", "forecasts that extend the series, such as X-13's *.fct"),
    ):
        add(name, action="extend", nargs="+", metavar="FILE", help=f"{meaning}; matched by name")
    fixed = [name for name, method in METHODS.items() if not method.adaptive]
    add(
        "--method",
        default="x11",
        metavar="NAME",
        help=f"the trend filter, by default x11; one of {', '.join(fixed)}",
    )
    add(
        "--table",
        default="adjusted",
        type=str.lower,
        metavar="NAME",
        help="what to write: adjusted, the default; seasonal, trend or irregular; a numbered "
        "table, such as d8; or summary, the choices and the diagnostics",
    )
    _add_output_options(parser)
    _add_method_options(parser, fixed)
    _add_file_options(parser)


def _add_release_commands(commands: Any) -> None:
    summary = "write a first specification for the series in a file"
    parser = _add_command(commands, "specify", summary, "release_commands")
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="SPEC", help="a new file; by default, standard output")
    add("--log", action="store_true", help="smooth the logarithms of the positive series")
    _add_file_options(parser)

    summary = "smooth the series of a specification, and save them as a release"
    add = _add_command(commands, "release", summary, "release_commands").add_argument
    add("specification", type=Path, metavar="SPEC", help="a TOML file; 'specify' writes one")
    add("file", metavar="DATA", help="this month's download; - for standard input")
    add("more_files", **_MORE_FILES)
    add("--into", type=Path, metavar="DIR", required=True, help="the folder of the releases")
    add("--replace", action="store_true", help="replace a release of the same name")

    summary = "compute a release again from its own folder, and compare"
    add = _add_command(commands, "verify", summary, "release_commands").add_argument
    add("folder", type=Path, metavar="RELEASE", help="such as releases/2025-10")


def _add_weights(commands: Any) -> None:
    summary = "print a method's weights: a row for each offset, a column for each end filter"
    parser = _add_command(commands, "weights", summary, "output_table")
    parser.add_argument("method", metavar="METHOD", help=methods_explained())
    _add_output_options(parser)
    _add_method_options(parser)
    parser.set_defaults(period=12)


def _add_book_commands(commands: Any) -> None:
    for name, summary in (
        ("book", "build the handbook's site and open it"),
        ("lab", "open the handbook's notebooks in JupyterLab"),
        ("pdf", "print the whole handbook to a PDF and open it"),
    ):
        add = _add_command(commands, name, summary, "book_commands").add_argument
        keeps = "copy the handbook here first; files already there are kept"
        add("folder", nargs="?", type=Path, metavar="DIR", help=keeps)
        add("--no-open", dest="open", action="store_false", help="open no browser")

    summary = "write the notebooks without solutions"
    add = _add_command(commands, "exercises", summary, "book_commands").add_argument
    add("folder", type=Path, metavar="DIR", help="write them here; files already there are kept")
    plain = "write plain Markdown, for Colab, VS Code and other viewers than JupyterLab"
    add("--plain", action="store_true", help=plain)
    solutions = "keep the solutions, folded, and the stored outputs"
    add("--solutions", action="store_true", help=solutions)


# The flags that commands share.


def _add_file_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="text, xlsx, xls, ods, zip or gz; - for standard input")
    add("more_files", **_MORE_FILES)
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


def _add_output_options(parser: argparse.ArgumentParser) -> None:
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


def _add_method_options(
    parser: argparse.ArgumentParser, methods: Collection[str] = METHODS
) -> None:
    add = parser.add_argument
    add("--length", type=int, metavar="N", help="an odd number of terms; by default X-11's choice")
    add("--period", type=int, metavar="N", help="observations a year, or the number of seasons")
    add = parser.add_argument_group("the methods' own options").add_argument
    for option in OWN_OPTIONS:
        users = [name for name in methods if option in METHODS[name].options]
        if not users:
            continue
        parameters = inspect.signature(METHODS[users[0]].build).parameters
        kind: dict[str, Any] = {"type": option_value, "metavar": "X"}
        if parameters[option].default is False:
            kind = {"action": "store_true"}
        meaning = OPTION_MEANINGS.get(option, "see the method's chapter")
        text = (
            argparse.SUPPRESS if option in _NOT_OFFERED else f"{meaning} [for {', '.join(users)}]"
        )
        add(_flag(option), default=argparse.SUPPRESS, help=text, **kind)


def methods_explained() -> str:
    fixed, adaptive = "", ""
    for name, method in METHODS.items():
        spelt_out = f"{method.full_name}: " if method.full_name else ""
        line = f"* {name} ({spelt_out}{method.summary})\n"
        if method.adaptive:
            adaptive += line
        else:
            fixed += line
    return (
        f"\n{fixed}The weights of the others depend on the data, so 'weights' cannot print them:\n"
        f"{adaptive}The handbook's page 'All the methods' compares them"
    )


# Options in messages.


def in_flags(message: Message) -> str:
    """Write a message with its options as flags, ready to paste."""
    parts = list(message)
    has_value = [isinstance(part, Option) and part.value is not ... for part in parts]
    for place in range(1, len(parts) - 1):
        if parts[place] == ", " and has_value[place - 1] and has_value[place + 1]:
            parts[place] = " "  # options that are to be given together
    return Message(*parts).written(_as_flag)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _as_flag(option: Option) -> str:
    flag, value = _flag(option.name), option.value
    if value is ... or value is True:
        return flag
    if value is False:
        return _flag(f"no_{option.name}")
    if isinstance(value, list):  # the flag is repeated
        return " ".join(_as_flag(Option(option.name, one)) for one in value)
    if isinstance(value, tuple):
        return f"{flag} {','.join(map(str, value))}"
    if not isinstance(value, str):
        return f"{flag} {value}"
    return flag + ("=" if value.startswith("-") else " ") + _quoted(value)


def _quoted(text: str) -> str:
    if not text.isprintable():
        return repr(text)
    # Windows keeps words together only in double quotes, inside which other shells expand $ and `.
    if re.search("[ ']", text) and not re.search(r'["$`\\!]', text):
        return f'"{text}"'
    return shlex.quote(text) if "'" in text else f"'{text}'"
