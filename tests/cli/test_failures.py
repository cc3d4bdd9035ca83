"""When the machine fails the command, it says so in one line, and harms no file."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from mafilters.cli import input_file, main

COMMANDS = ["smooth in.csv", "layout in.csv", "weights musgrave", "--help", "--version"]
COMMANDS += ["smooth --help", "exercises notebooks"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and signals")


class Disk(io.RawIOBase):
    """Takes a few bytes at a time, as the system may, until it is full."""

    def __init__(self, room):
        self.room, self.content = room, b""

    def writable(self):
        return True

    def write(self, content):
        taken = min(len(content), 100, self.room - len(self.content))
        if content and not taken:
            raise OSError(errno.ENOSPC, "No space left on device")
        self.content += bytes(content[:taken])
        return taken


@pytest.fixture
def attach(monkeypatch, capsys):
    def to_disk(stream, room=10**9, encoding="utf-8"):
        """This is how Python sets up a stream under PYTHONUNBUFFERED=1."""
        disk = Disk(room)
        monkeypatch.setattr(sys, stream, io.TextIOWrapper(disk, encoding, write_through=True))
        return disk

    yield to_disk
    monkeypatch.undo()


@pytest.fixture
def one_chapter(monkeypatch, root):
    chapter = root / "chapters" / "06-musgrave.ipynb"
    monkeypatch.setattr("mafilters._book.exercises.chapters", lambda folder: [chapter])


@pytest.mark.parametrize("command", COMMANDS)
def test_output_cut_short_is_a_failure(download, run, attach, one_chapter, command):
    attach("stdout", room=3)
    status, _, err = run(*command.split())
    assert status == 1
    assert err.endswith("standard output: No space left on device; the output is incomplete\n")


def test_a_short_write_is_continued(download, run, attach):
    _, whole, _ = run("smooth", download)
    disk = attach("stdout")
    assert run("smooth", download)[0] == 0
    assert disk.content.decode() == whole


def test_nothing_is_written_if_its_warnings_cannot_be_told(download, run, attach):
    attach("stderr", room=3)
    assert run("smooth", download, "-o", "out.csv")[0] == 1
    assert list(Path().iterdir()) == [download]


def test_closed_streams(download, run, monkeypatch):
    _, whole, _ = run("smooth", download)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", None)
        assert run("smooth", download) == (0, whole, "")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        assert run("smooth", download)[0] == 1
        assert run("smooth", download, "-o", "out.csv")[0] == 0
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", None)
        assert "standard input is closed" in run("smooth", "-")[2]


def with_small_files(root, *arguments, unbuffered=""):
    """Run the real program where no file may pass 4,096 bytes."""
    import resource

    with Path("stdout").open("wb") as output:
        return subprocess.run(
            [sys.executable, "-B", "-m", "mafilters", *arguments],
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONPATH": str(root)},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
        )


@pytest.mark.slow
@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_the_real_program_meets_a_limit_on_standard_output(download, root, unbuffered):
    result = with_small_files(root, "smooth", "in.csv", unbuffered=unbuffered)
    assert result.returncode == 1
    assert result.stderr.endswith("standard output: File too large; the output is incomplete\n")


@pytest.mark.slow
@posix
def test_the_real_program_meets_a_limit_on_a_workbook(download, root):
    result = with_small_files(root, "smooth", "in.csv", "-o", "out.xlsx")
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1].startswith("mafilters: out.xlsx: File too large; make")
    assert sorted(os.listdir()) == ["in.csv", "stdout"]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_console_that_lacks_a_letter(download, attach, one_chapter, sales, encoding):
    sales.rename("Łódź").to_csv(download)
    out, err = attach("stdout", encoding=encoding), attach("stderr", encoding=encoding)
    for command in ("exercises Łukasz", "layout in.csv", "smooth in.csv", "weights musgrave"):
        assert main(command.split()) == 0
    assert main(["smooth", "Łukasz.csv"]) == 1
    assert rb"notebooks to \u0141ukasz" in out.content
    assert "\nŁódź,2010-01,".encode() in out.content  # results are always UTF-8
    assert rb"\u0141ukasz.csv: No such file" in err.content


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [(MemoryError, 1, "mafilters: out of memory"), (KeyboardInterrupt, 130, "")],
)
def test_no_traceback_at_work(download, run, monkeypatch, failure, status, message):
    def fail(arguments):
        raise failure

    monkeypatch.setattr(input_file, "read", fail)
    found, out, err = run("smooth", download)
    assert (found, out, err.partition(";")[0]) == (status, "", message)


@pytest.mark.parametrize("locked", ["out.xlsx", "out.html"])
def test_a_locked_target_is_named_and_nothing_changes(download, run, monkeypatch, locked):
    for name in ("out.xlsx", "out.html"):
        Path(name).write_text("old")
    replace = Path.replace

    def as_on_windows(draft, target):
        if target.name == locked:
            raise PermissionError(errno.EACCES, "Access is denied", str(draft), None, str(target))
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    status, _, err = run("smooth", download, "-o", "out.xlsx", "--report", "out.html")
    assert status == 1
    assert err.splitlines()[-1] == (
        f"mafilters: {locked}: Access is denied; if it is open in another program, such as Excel, "
        "close it and try again; no file was changed"
    )
    assert [Path(name).read_text() for name in ("out.xlsx", "out.html")] == ["old", "old"]
    assert len(os.listdir()) == 3


@pytest.mark.slow
@posix
@pytest.mark.parametrize("command", ["exercises", "book"])
def test_no_half_file_of_the_handbook_is_left_to_be_kept(download, root, command):
    result = with_small_files(root, command, "copy")
    assert result.returncode == 1
    assert result.stderr.startswith("mafilters: copy/")
    assert all(path.stat().st_size != 4096 for path in Path("copy").rglob("*.*"))
