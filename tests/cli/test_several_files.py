"""The commands, given a file for each series."""

from pathlib import Path

import pandas as pd
import pytest

import mafilters as maf


@pytest.fixture
def files(tmp_path, monkeypatch, sales):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"north": sales, "south": 2 * sales[5:]})
    table.to_csv("both.csv")
    for name in table:
        table[name].dropna().to_csv(f"{name}.sa")
    return ["north.sa", "south.sa"]


def test_several_files_are_smoothed_as_one_that_holds_them_all(run, files):
    status, expected, _ = run("smooth", "both.csv")
    assert status == 0
    assert run("smooth", *files)[:2] == (0, expected)
    assert run("smooth", "--length", 13, *files, "--report", "page.html")[0] == 0
    assert "Trends from north.sa, south.sa" in Path("page.html").read_text(encoding="utf-8")
    assert run("smooth", "*.sa")[:2] == (0, expected)  # as Windows passes it on


def test_a_release_from_several_files_verifies(run, files):
    assert run("specify", *files, "-o", "spec.toml")[0] == 0
    assert run("release", "spec.toml", *files, "--into", "releases")[0] == 0
    (folder,) = Path("releases").glob("2*")
    assert run("verify", folder)[0] == 0
    for data, into in (("both.csv", "one"), (files, "listed")):
        other = maf.release("spec.toml", data, into=into)
        pd.testing.assert_frame_equal(other.table, maf.SavedRelease(folder).table)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["north.sa", "south.sa", "-o", "both.csv", "--report", "south.sa"], "is the input"),
        (["north.sa", "-"], "standard input cannot be one of several files"),
        (["north.sa", "west.sa"], "west.sa: No such file"),
        (["*.d11"], "no file fits *.d11"),
        (["north.sa", "both.csv"], "`north` is in both north.sa and both.csv"),
    ],
)
def test_a_mistake_among_the_files_is_named(run, files, arguments, error):
    status, out, err = run("smooth", *arguments)
    assert (status, out) == (1, "")
    assert error in err
