"""Write a folder whole or not at all, and keep a second writer out.

The files are written into a hidden draft, which then takes its name in one step. So whatever
stops a run, a reader finds the old folder or the new one.
"""

import ctypes
import errno
import os
import shutil
import stat
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_LOCK = ".lock"
_DRAFT = ".draft"
_SET_ASIDE = ".replaced-"
# Linux's renameat2: paths count from the working folder, and the two names are exchanged.
_WORKING_FOLDER, _EXCHANGE = -100, 2


@contextmanager
def sole_writer(parent: Path) -> Iterator[None]:
    """The system drops the lock when the process ends, however it ends."""
    if parent.exists() and not parent.is_dir():
        raise ValueError(f"{parent} is a file; name a folder for the releases")
    parent.mkdir(parents=True, exist_ok=True)
    lock = parent / _LOCK
    # A colleague's lock file may be read-only, and serves as well.
    mode = "rb" if lock.exists() and not os.access(lock, os.W_OK) else "ab"
    with lock.open(mode) as file:
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            raise ValueError(
                f"another run is writing a release into {parent}; wait until it has finished"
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


def write_folder(target: Path, files: Mapping[str, bytes], *, ours: Collection[str]) -> None:
    """Call it as the ``sole_writer``. Of a folder that it replaces, all but ``ours`` is kept."""
    draft = target.with_name(_DRAFT)
    if draft.exists():
        raise ValueError(f"{draft} is left from an earlier run, and cannot be removed; delete it")
    try:
        if target.exists():
            _copy_others(target, draft, ours)
        else:
            draft.mkdir()
        for name, content in files.items():
            _write_to_disk(draft / name, content)
        _sync_names(draft)
        _move_into_place(draft, target)
    except OSError as error:
        reason = error.strerror or str(error)
        if error.errno == errno.EACCES:
            reason += "; close any of its files that is open"
        raise OSError(error.errno, f"the release was not saved: {reason}", str(target)) from None
    finally:
        _clear_up(target.parent)
    _sync_names(target.parent)


def _copy_others(target: Path, draft: Path, ours: Collection[str]) -> None:
    def skipped(folder: str, _: list[str]) -> Collection[str]:
        return ours if Path(folder) == target else ()

    shutil.copytree(target, draft, symlinks=True, ignore=skipped)


def _write_to_disk(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # or a power cut could leave a named folder of empty files


def _sync_names(folder: Path) -> None:
    """Windows and some network drives cannot do this, and the files are on disk in any case."""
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
