"""The ``mafilters`` command."""

import argparse
import os
import subprocess
import sys
from typing import NoReturn

from mafilters import __version__
from mafilters.cli import files, handbook, smooth, weights
from mafilters.cli.messages import say


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"mafilters: {message}; see '{self.prog} --help'\n")


def main(argv: list[str] | None = None) -> int:
    parser = _Parser(
        prog="mafilters", description="Moving-average trend filters.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (smooth, files, weights, handbook):
        module.add_commands(commands)
    arguments = parser.parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except BrokenPipeError:  # as after `| head`; Python would complain again on closing
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        say(f"mafilters: {f'{error.filename}: {error.strerror}' if error.filename else error}")
    except (ValueError, ImportError) as error:
        say(f"mafilters: {error}")
    except subprocess.CalledProcessError:
        say("mafilters: the command failed; its messages are above")
    except KeyboardInterrupt:
        return 130
    return 1
