"""Write files whole or not at all, and never over the input."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

_CLOSE_IT = "if it is open in another program, such as Excel, close it and try again"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

Content: TypeAlias = bytes | Iterable[bytes]  # whole, or in pieces


def check_targets(targets: list[Path], *, source: Path | None = None) -> None:
    """Refuse, before any work is done, a file that cannot or must not be written."""
    for place, target in enumerate(targets):
        if source and _same_file(target, source):
            raise ValueError(f"{target} is the input; choose another name for the output")
        if any(_same_file(target, earlier) for earlier in targets[:place]):
            raise ValueError(f"{target} is named twice; choose another name for the output")
        if target.is_dir():
            raise ValueError(f"{target} is a folder; name a file")
        if not target.resolve().parent.is_dir():
            raise ValueError(f"the folder of {target} does not exist; make it first")
        if target.exists() and not os.access(target, os.W_OK):
            raise ValueError(f"{target} is read-only; choose another name")


def _same_file(one: Path, other: Path) -> bool:
    if one.resolve() == other.resolve():
        return True
    return one.exists() and other.exists() and one.samefile(other)  # a hard link


def write_whole(contents: Mapping[Path, Content]) -> None:
    """Write all the files, or leave them all as they were. An error names the one that failed."""
    # A pipe or a device cannot be replaced, nor a write to it undone, so those come last.
    devices = [target for target in contents if target.exists() and not target.is_file()]
    swaps = {target: _Swap(target.resolve()) for target in contents if target not in devices}
    try:
        for target, swap in swaps.items():
            with _naming(target, if_denied="choose a folder that you may write to"):
                swap.write_draft(contents[target])
        for target, swap in swaps.items():
            with _naming(target, if_denied=_CLOSE_IT):
                swap.move_in(keep_old=len(contents) > 1)
        for target in devices:
            with _naming(target, if_denied="choose another name"):
                _write(target, contents[target])
    except BaseException:  # Ctrl-C too
        with ExitStack() as each:  # one that fails does not stop the others
            for target, swap in swaps.items():
                each.callback(swap.undo, target)
        raise
    for swap in swaps.values():
        swap.tidy()


class _Swap:
    """The replacement of one file by a draft that is written beside it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._draft = path.with_name(f".{uuid.uuid4().hex}.part")
        self._old = self._draft.with_suffix(".old")
        self._existed = path.exists()
        self._moving = False

    def write_draft(self, content: Content) -> None:
        _write(self._draft, content)
        if self._existed:
            shutil.copymode(self._path, self._draft)

    def move_in(self, *, keep_old: bool) -> None:
        if self._existed and keep_old:
            # A copy and not a move, so that a kill at any moment leaves a whole file in place.
            shutil.copy2(self._path, self._old)
        self._moving = True
        self._draft.replace(self._path)

    def undo(self, target: Path) -> None:
        moved = self._moving and not self._draft.exists()
        if moved and not self._existed:
            self._path.unlink()
        elif moved and self._old.exists():
            try:
                self._old.replace(self._path)
            except OSError as error:
                reason = f"it could not be put back after a failure; the old file is {self._old}"
                raise OSError(error.errno, reason, str(target)) from error
        self.tidy()

    def tidy(self) -> None:
        for path in (self._draft, self._old):
            with suppress(OSError):  # this must not hide the outcome
                path.unlink()


def _write(path: Path, content: Content) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
        return
    with path.open("wb") as file:
        file.writelines(content)


@contextmanager
def _naming(target: Path, *, if_denied: str) -> Iterator[None]:
    """Make an error name the user's file, not a draft, and say what to do."""
    try:
        yield
    except OSError as error:
        mend = "choose another place"
        if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
            mend = if_denied
        elif error.errno in _NO_ROOM:
            mend = "make room, or choose another place"
        reason = f"{error.strerror or error}; {mend}; no file was changed"
        raise OSError(error.errno, reason, str(target)) from error
