"""The ``mafilters`` command."""

import argparse
import os
import re
import subprocess
import sys
from typing import NoReturn

from mafilters import __version__
from mafilters._checks import suggestion
from mafilters.cli import files, handbook, smooth, weights
from mafilters.cli.messages import say

_INTERRUPTED = 130  # the shell's status for Ctrl-C


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"mafilters: {message}; see '{self.prog} --help'\n")


def _parse(argv: list[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="mafilters", description="Moving-average trend filters.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (smooth, files, weights, handbook):
        module.add_commands(commands)
    arguments, unknown = parser.parse_known_args(argv)
    if unknown:
        flags = re.findall(r"--[\w-]+", arguments.parser.format_usage())
        misspelt, _, _ = unknown[0].partition("=")
        hint = suggestion(misspelt, flags)
        arguments.parser.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    return arguments


def main(argv: list[str] | None = None) -> int:
    arguments = _parse(argv)
    try:
        return int(arguments.run(arguments))
    except BrokenPipeError:  # as after `| head`; Python would complain again on closing
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        reason = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        say(f"mafilters: {reason}")
    except (ValueError, ImportError) as error:
        say(f"mafilters: {error}")
    except subprocess.CalledProcessError:
        say("mafilters: the command failed; its messages are above")
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 1
