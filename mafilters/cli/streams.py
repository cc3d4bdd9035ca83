"""Standard output and standard error, made to take all of a text or to fail.

Python's own streams do neither for sure. Unbuffered, they ignore a write that the system cuts
short. Buffered, they may fail only after the exit status is chosen.
"""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import (
    AbstractContextManager,
    contextmanager,
    redirect_stderr,
    redirect_stdout,
    suppress,
)
from typing import Any, TextIO

from mafilters._checks import printable
from mafilters._messages import Message, Part
from mafilters.cli.arguments import in_flags


def say(*parts: Part) -> None:
    """Print one line to standard error, with any options written as flags."""
    line = printable(in_flags(Message(*parts)))
    if sys.stderr.isatty():
        line = f"\r\x1b[K{line}"  # over any progress bar
    print(line, file=sys.stderr)


class _Checked(io.BufferedIOBase):
    """Passes bytes on at once. A failure names the stream, and is remembered."""

    def __init__(self, stream: TextIO, name: str) -> None:
        self._stream = stream
        self.name = name
        self.failure: OSError | None = None

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    def write(self, content: Any) -> int:
        try:
            self._write_all(memoryview(content))
        except OSError as error:
            self._discard_the_rest()
            reason = f"{error.strerror}; the output is incomplete"
            self.failure = OSError(error.errno, reason, self.name)
            raise self.failure from error
        return len(content)

    def _write_all(self, rest: memoryview) -> None:
        self._stream.flush()
        while rest:
            taken = self._stream.buffer.write(rest)
            if not taken:  # a full pipe that was set not to wait
                raise OSError(errno.EAGAIN, os.strerror(errno.EAGAIN))
            rest = rest[taken:]
        self._stream.buffer.flush()

    def _discard_the_rest(self) -> None:
        """Python would try its buffer again on exit, and print an error of its own."""
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self.fileno())


def checked_output() -> AbstractContextManager[None]:
    # If it was closed, a stand-in that is open for reading only makes each write fail.
    return _checking(sys.stdout, "standard output", redirect_stdout, if_closed=os.O_RDONLY)


def checked_messages() -> AbstractContextManager[None]:
    # If it was closed, the user wants no messages.
    return _checking(sys.stderr, "standard error", redirect_stderr, if_closed=os.O_WRONLY)


@contextmanager
def _checking(stream: TextIO | None, name: str, redirect: Any, if_closed: int) -> Iterator[None]:
    if stream is None:
        stream = os.fdopen(os.open(os.devnull, if_closed), "w", encoding="utf-8")
    if not hasattr(stream, "buffer"):  # such as a notebook's, which takes any text
        yield
        return

    binary = _Checked(stream, name)
    # A letter that the console lacks is written as its code, such as \u0141.
    text = io.TextIOWrapper(binary, stream.encoding, "backslashreplace", write_through=True)
    try:
        with redirect(text):
            yield
    finally:
        if binary.failure:  # argparse and warnings ignore a failed write
            raise binary.failure
