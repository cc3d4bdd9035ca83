"""Files are all written, or all left as they were."""

import errno
import os
from contextlib import suppress
from pathlib import Path

import pytest

from mafilters._atomic import write_whole

NEW = {Path("a"): b"new", Path("fresh"): b"new", Path("b"): [b"ne", b"w"]}
OLD = {"a": b"old", "b": b"old"}


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture(autouse=True)
def old_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in OLD.items():
        Path(name).write_bytes(content)


def fail_to_move(monkeypatch, failure, *calls):
    replace, count = Path.replace, iter(range(99))

    def sometimes(source, target):
        if next(count) in calls:
            raise failure
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", sometimes)


def test_success_leaves_no_draft_and_keeps_permissions():
    Path("a").chmod(0o640)
    mode = Path("a").stat().st_mode
    write_whole(NEW)
    assert folder() == {"a": b"new", "fresh": b"new", "b": b"new"}
    assert Path("a").stat().st_mode == mode


@pytest.mark.parametrize("place", range(3))
def test_a_locked_file_undoes_the_others(monkeypatch, place):
    fail_to_move(monkeypatch, PermissionError(errno.EACCES, "Denied", ".draft"), place)
    with pytest.raises(PermissionError, match="close it") as caught:
        write_whole(NEW)
    assert caught.value.filename == str(list(NEW)[place])
    assert folder() == OLD


@pytest.mark.parametrize("place", range(3))
def test_so_does_ctrl_c(monkeypatch, place):
    fail_to_move(monkeypatch, KeyboardInterrupt(), place)
    with pytest.raises(KeyboardInterrupt):
        write_whole(NEW)
    assert folder() == OLD


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(monkeypatch):
    fail_to_move(monkeypatch, PermissionError(errno.EACCES, "Denied"), 2, 3)
    with pytest.raises(OSError, match="could not be put back") as caught:
        write_whole(NEW)
    kept = Path(caught.value.strerror.partition("the old file is ")[2])
    assert folder() == {"a": b"new", "b": b"old", kept.name: b"old"}


def test_a_disk_that_fills_half_way():
    def pieces():
        yield b"ne"
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="make room") as caught:
        write_whole(NEW | {Path("b"): pieces()})
    assert caught.value.filename == "b"
    assert folder() == OLD


@pytest.mark.skipif(not Path("/dev/full").is_char_device(), reason="needs a device that is full")
def test_a_device_that_fails_undoes_the_files():
    device = Path("/dev/full")
    with pytest.raises(OSError) as caught:
        write_whole({device: b"new", **NEW})
    assert caught.value.filename == str(device)
    assert folder() == OLD


def test_a_device_takes_its_content_though_it_cannot_be_forced_to_disk():
    write_whole({Path(os.devnull): b"new", **NEW})
    assert folder() == {"a": b"new", "fresh": b"new", "b": b"new"}


@pytest.mark.parametrize("code", [errno.EINVAL, errno.EIO])
def test_a_draft_that_may_not_be_on_disk_replaces_nothing(monkeypatch, code):
    """EINVAL says only that this file system has no way to force a write."""

    def fail(descriptor):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fail)
    with suppress(OSError):
        write_whole(NEW)
    assert (folder() == OLD) == (code == errno.EIO)
