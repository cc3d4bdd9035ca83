"""Write files and folders whole or not at all, and keep a second writer out of a folder.

Everything is written to a hidden draft beside its target, and forced to disk. The draft then takes
the target's name in one step. So whatever stops a run, a reader finds the old or the new.
"""

import ctypes
import errno
import os
import shutil
import stat
import sys
import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, TypeAlias

from mafilters._messages import InputError

Content: TypeAlias = bytes | Iterable[bytes]  # whole, or in pieces

# Earlier versions use these names in a folder of releases, and may share one with this version.
_LOCK, _DRAFT, _SET_ASIDE = ".lock", ".draft", ".replaced-"
# Linux's renameat2: paths count from the working folder, and the two names are exchanged.
_WORKING_FOLDER, _EXCHANGE = -100, 2
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_CLOSE_IT = "if it is open in another program, such as Excel, close it and try again"


# Files.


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


def check_targets(targets: list[Path], *, sources: Sequence[Path] = ()) -> None:
    """Refuse, before any work is done, a file that cannot or must not be written."""
    for place, target in enumerate(targets):
        if any(_same_file(target, source) for source in sources):
            raise InputError(f"{target} is the input", hint="choose another name for the output")
        if any(_same_file(target, earlier) for earlier in targets[:place]):
            raise InputError(f"{target} is named twice", hint="choose another name for the output")
        if target.is_dir():
            raise InputError(f"{target} is a folder", hint="name a file")
        if not target.resolve().parent.is_dir():
            raise InputError(f"the folder of {target} does not exist", hint="make it first")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{target} is read-only", hint="choose another name")


def _same_file(one: Path, other: Path) -> bool:
    if one.resolve() == other.resolve():
        return True
    return one.exists() and other.exists() and one.samefile(other)  # a hard link


class _Swap:
    """The replacement of one file by its draft."""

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


# Folders. Unlike a file, a folder cannot be renamed over another, so its writer needs a lock.


def write_folder(target: Path, files: Mapping[str, bytes], *, ours: Collection[str]) -> None:
    """Call it as the ``sole_writer``. Of a folder that it replaces, all but ``ours`` is kept."""
    draft = target.with_name(_DRAFT)
    if draft.exists():
        raise InputError(
            f"{draft} is left from an earlier run, and cannot be removed", hint="delete it"
        )
    try:
        with _naming(target, if_denied="close any of its files that is open"):
            if target.exists():
                _copy_others(target, draft, ours)
            else:
                draft.mkdir()
            for name, content in files.items():
                _write(draft / name, content)
            _sync_names(draft)
            _move_into_place(draft, target)
    finally:
        _clear_up(target.parent)
    _sync_names(target.parent)


@contextmanager
def sole_writer(parent: Path) -> Iterator[None]:
    """Lock a folder of releases. The system drops the lock however the process ends."""
    if parent.exists() and not parent.is_dir():
        raise InputError(f"{parent} is a file", hint="name a folder for the releases")
    parent.mkdir(parents=True, exist_ok=True)
    lock = parent / _LOCK
    # A colleague's lock file may be read-only, and serves as well.
    mode = "rb" if lock.exists() and not os.access(lock, os.W_OK) else "ab"
    with lock.open(mode) as file:
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            raise InputError(
                f"another run is writing a release into {parent}", hint="wait until it has finished"
            ) from None
        _clear_up(parent)
        yield


def _lock(file: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _clear_up(parent: Path) -> None:
    """Remove the draft, and put back a folder that was set aside but never replaced."""
    for old in parent.glob(f"{_SET_ASIDE}*"):
        target = parent / old.name.removeprefix(_SET_ASIDE)
        if target.exists():
            _remove(old)
        else:
            old.rename(target)
    _remove(parent / _DRAFT)


def _remove(folder: Path) -> None:
    """Copies of a user's own files may be read-only. What cannot go is left to ``write_folder``."""
    for inner, _, names in os.walk(folder):
        for path in (Path(inner), *(Path(inner, name) for name in names)):
            if not path.is_symlink():
                with suppress(OSError):
                    path.chmod(stat.S_IRWXU)
    shutil.rmtree(folder, ignore_errors=True)


def _copy_others(target: Path, draft: Path, ours: Collection[str]) -> None:
    def skipped(folder: str, _: list[str]) -> Collection[str]:
        return ours if Path(folder) == target else ()

    shutil.copytree(target, draft, symlinks=True, ignore=skipped)


def _sync_names(folder: Path) -> None:
    """Force a folder's list of names to disk. Windows and some network drives cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _move_into_place(draft: Path, target: Path) -> None:
    if target.exists():
        if _exchanged(draft, target):
            return
        # Two steps. After a kill between them, the next run puts the old folder back.
        target.rename(target.with_name(_SET_ASIDE + target.name))
    draft.rename(target)


def _exchanged(one: Path, other: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if swap is None:
        return False
    status = swap(_WORKING_FOLDER, bytes(one), _WORKING_FOLDER, bytes(other), _EXCHANGE)
    return bool(status == 0)


# What files and folders share.


def _write(path: Path, content: Content) -> None:
    with path.open("wb") as file:
        file.writelines([content] if isinstance(content, bytes) else content)
        file.flush()
        try:
            os.fsync(file.fileno())  # or a power cut could leave an empty file under the name
        except OSError as error:
            # Pipes, devices and some file systems have no such step.
            if path.is_file() and error.errno not in (errno.EINVAL, errno.ENOTSUP):
                raise


@contextmanager
def _naming(target: Path, *, if_denied: str) -> Iterator[None]:
    """Make an error name the user's target, not a draft, and say what to do."""
    try:
        yield
    except OSError as error:
        hint = "choose another place"
        if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
            hint = if_denied
        elif error.errno in _DISK_FULL:
            hint = "make room, or choose another place"
        reason = f"{error.strerror or error}; {hint}; no file was changed"
        raise OSError(error.errno, reason, str(target)) from error
