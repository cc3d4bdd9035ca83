"""The ``mafilters`` command."""

import pkgutil
import subprocess

from mafilters import _startup
from mafilters._messages import Part, message_of
from mafilters.cli.arguments import parse
from mafilters.cli.streams import checked_messages, checked_output, say

_INTERRUPTED = 130  # the shell's status for Ctrl-C


def main(argv: list[str] | None = None) -> int:
    try:
        _startup.finish()
        with checked_messages():
            return _run(argv)
    except OSError:  # standard error has failed, so nothing can be said
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED


def _run(argv: list[str] | None) -> int:
    reason: Part
    try:
        with checked_output():
            arguments = parse(argv)
            return int(pkgutil.resolve_name(arguments.run)(arguments))
    except BrokenPipeError:  # as after `| head`, which needs no comment
        return 1
    except OSError as error:
        reason = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except (ValueError, ImportError) as error:
        reason = message_of(error)
    except subprocess.CalledProcessError:
        reason = "the command failed; its messages are above"
    except MemoryError:
        reason = "out of memory; close other programs, or split the work into smaller files"
    # Only here has Python let go of the failed work, and of the memory that it held.
    say("mafilters: ", reason)
    return 1
