"""Options in messages are written as flags or as keys. All else stays as the user typed it."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mafilters._messages import Message, Option
from mafilters.cli.arguments import in_flags

LIKE_OPTIONS = ["period=2024", "log=True", "length=5, ic=2", "a`b` skip='x'", "replace=True"]
each_text = pytest.mark.parametrize("text", LIKE_OPTIONS)


@each_text
def test_a_path(download, run, text):
    Path("spec.toml").write_text("format = 1")
    absent = Path("data", text, "gdp.csv")
    for arguments in (
        ["smooth", absent],
        ["smooth", download, "-o", absent],
        ["specify", download, "-o", absent],
        ["release", absent, download, "--into", "out"],
        ["release", "spec.toml", absent, "--into", "out"],
        ["verify", absent],
    ):
        status, _, err = run(*arguments)
        assert status == 1
        assert str(absent) in err, arguments


@each_text
def test_the_path_of_a_faulty_specification_and_of_an_existing_release(download, run, text):
    spec = Path(f"{text}.toml")
    spec.write_text("format = 1\n[defaults]\nlength = 12")
    assert f"{spec}: [defaults]" in run("release", spec, download, "--into", text)[2]
    spec.write_text("format = 1")
    run("release", spec, download, "--into", text)
    first, _ = run("release", spec, download, "--into", text)[2].splitlines()
    assert str(Path(text, "2014-12")) in first
    assert first.endswith("replace it with --replace")


@each_text
def test_the_name_of_a_series(download, run, sales, text):
    gapped, short = f"{text} gapped", f"{text} short"
    table = pd.DataFrame({gapped: sales, short: sales[:5]})
    table.iloc[30, 0] = np.nan
    table.to_csv(download)
    err = run("smooth", download)[2]
    assert f"no value for `{gapped}` at 2012-07" in err
    assert f"`{short}` has 5; use --length 5 or less" in err

    Path("spec.toml").write_text(f'format = 1\n[series."{short}"]\nlength = 13')
    err = run("release", "spec.toml", download, "--into", "out")[2]
    assert f'[series."{short}"]: ' in err
    assert f"`{short}` has 5; use length = 5 or less" in err


@each_text
def test_the_text_of_a_cell(download, run, sales, text):
    table = pd.DataFrame({"good": sales, "bad": sales.astype(object)})
    table.iloc[7, 1] = text
    table.to_csv(download)
    Path("spec.toml").write_text("format = 1")
    for arguments in (["smooth"], ["specify"], ["release", "spec.toml", "--into", "out"]):
        assert f"holds {text!r}" in run(*arguments, download)[2]
    offer = re.search("--missing.*", run("layout", download)[2])[0]
    assert run("layout", download, *shlex.split(offer))[0] == 0


@pytest.mark.parametrize("text", ["a b", "it's", 'it\'s "so"', "$5 off", r"in\a.csv", "", "a`b"])
def test_a_shell_gets_a_value_back_from_its_flag(text):
    assert shlex.split(in_flags(Message(Option("sheet", text)))) == ["--sheet", text]


@pytest.mark.parametrize(
    ("parts", "written"),
    [
        ([Option("log", False)], "--no-log"),
        ([Option("level_shifts")], "--level-shifts"),
        ([Option("passband", (0, 0.5))], "--passband 0,0.5"),
        ([Option("missing", ["x", "-x"])], "--missing 'x' --missing='-x'"),
        (
            [Option("fiscal_start", 4), ", ", Option("dayfirst", True)],
            "--fiscal-start 4 --dayfirst",
        ),
        ([Option("log"), ", ", Option("fill")], "--log, --fill"),
    ],
)
def test_each_kind_of_value(parts, written):
    assert in_flags(Message(*parts)) == written
