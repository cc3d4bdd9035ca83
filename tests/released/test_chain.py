"""A chain of release folders, saved by an earlier version, opens, verifies and is built on."""

import json
import pickle
import shutil
import subprocess
import sys
import tarfile

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from released.comparing import (
    NEWEST,
    SUPERSEDED,
    assert_same,
    assert_same_table,
    each_part,
    in_part,
    stored_pickle,
)
from released.make_files import QUARTERS, consumption, release_chain

import mafilters as maf
from mafilters.cli import main
from mafilters.office.releases.saved import checksum

each_quarter = pytest.mark.parametrize("quarter", QUARTERS)
# The file is opened before anything of mafilters is imported.
OPEN_AND_ASK = """
import lzma, pickle, sys
saved = pickle.loads(lzma.open(sys.argv[1]).read())
assert saved.superseded_columns
pickle.dump((saved.name, saved.previous, saved.alerts, saved.trends), sys.stdout.buffer)
"""


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    with tarfile.open(NEWEST / "releases.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder / "releases"


@pytest.fixture(scope="module")
def remade(tmp_path_factory):
    return release_chain(tmp_path_factory.mktemp("remade")).folder.parent


def manifest(folder, part):
    """Return ``release.json`` without what may differ: the versions, and checksums of outputs.

    The report may be written otherwise, and a table's last digit depends on the processor.
    """
    fields = json.loads((folder / "release.json").read_bytes())
    series = [{key: one[key] for key in one if in_part(key, part)} for one in fields["series"]]
    versions = {"made_with": None, "format": None}
    return fields | versions | {"checksums": sorted(fields["checksums"]), "series": series}


@each_quarter
def test_each_stored_release_opens_and_verifies(stored, quarter):
    saved = maf.SavedRelease(stored / quarter)
    assert saved.name == quarter
    assert saved.previous == dict(zip(QUARTERS[1:], QUARTERS, strict=False)).get(quarter)
    assert_allclose(saved.data.iloc[-20:], consumption(quarter).iloc[-20:], rtol=0)
    assert_allclose(saved.summary["trend"], saved.trends.iloc[-1], rtol=1e-14)
    assert maf.verify_release(saved.folder) == []
    assert saved.superseded_columns == ["final_lower", "final_upper", "probability_rising"]


def test_the_command_names_the_columns_that_it_cannot_check(stored, capfd):
    assert main(["verify", str(stored / QUARTERS[-1])]) == 0
    said = capfd.readouterr().err
    assert "final_lower, final_upper, probability_rising were made by an earlier method" in said
    assert "is as it was saved, and the other columns follow from its data" in said


@pytest.mark.parametrize("column", ["trend", "lower", "upper", "growth"])
def test_the_other_columns_are_still_checked(stored, tmp_path, column):
    folder = shutil.copytree(stored / QUARTERS[-1], tmp_path / "copy")
    table = pd.read_csv(folder / "trend.csv")
    table.loc[20, column] += 0.001
    table.to_csv(folder / "trend.csv", index=False)
    fields = json.loads((folder / "release.json").read_bytes())
    fields["checksums"]["trend.csv"] = checksum((folder / "trend.csv").read_bytes())
    (folder / "release.json").write_text(json.dumps(fields))
    (difference,) = maf.verify_release(folder)
    assert f"{column} differs at 1 dates" in difference


@pytest.mark.skipif(sys.platform == "win32", reason="the pickle holds a PosixPath")
def test_a_pickled_release_opens_in_a_fresh_process(stored):
    command = [sys.executable, "-c", OPEN_AND_ASK, stored_pickle(NEWEST.name, "saved-release")]
    # The pickle holds a relative path.
    said = pickle.loads(subprocess.check_output(command, cwd=stored.parent))
    saved = maf.SavedRelease(stored / QUARTERS[-1])
    assert_same(list(said), [QUARTERS[-1], QUARTERS[-2], saved.alerts, saved.trends])


def test_the_stored_chain_is_built_on(stored, tmp_path):
    into = shutil.copytree(stored, tmp_path / "releases")
    last = maf.SavedRelease(into / QUARTERS[-1])
    following = maf.release(last.folder / "spec.toml", consumption("2019Q3"), into=into)
    assert following.previous == last.name
    assert_allclose(following.changes["previous"], last.table["trend"], rtol=1e-14)
    assert following.changes["revised_data"].abs().max() > 0.1
    assert_allclose(following.changes["settings"], 0, atol=1e-9)
    assert maf.verify_release(following.folder) == following.superseded_columns == []
    assert {
        one["data_releases"] for one in manifest(following.folder, "uncertainty")["series"]
    } == {4}


@each_part
@each_quarter
def test_the_chain_made_again_has_the_same_files(stored, remade, quarter, part):
    old, new = stored / quarter, remade / quarter
    assert {path.name for path in new.iterdir()} == {path.name for path in old.iterdir()}
    for name in ("spec.toml", "data.csv"):
        assert (new / name).read_bytes() == (old / name).read_bytes()
    for table in old.glob("*.csv"):
        assert_same_table(pd.read_csv(new / table.name), pd.read_csv(table), part, NEWEST.name)
    today, released = manifest(new, part), manifest(old, part)
    for record, before in zip(today.pop("series"), released.pop("series"), strict=True):
        assert before.keys() <= record.keys()
        if part == "estimates" or NEWEST.name not in SUPERSEDED:
            assert_same({key: record[key] for key in before}, before)
    assert {key: today[key] for key in released} == released
