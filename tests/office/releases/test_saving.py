"""A release is saved whole or not at all, and can be computed again."""

import errno
import json
import os
import shutil
import signal
import sys
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mafilters as maf
from mafilters import _atomic
from mafilters.office.releases.saved import checksum

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="kills a forked process")


def test_the_folder_is_named_after_the_newest_observation(office, shops):
    shops.iloc[-1] = np.nan
    saved = office.release(shops)
    assert saved.folder == office.into / "2020-11"
    assert json.loads((saved.folder / "release.json").read_text())["format"] == 2
    wide = pd.read_csv(saved.folder / "trend_wide.csv", index_col="date")
    assert_allclose(wide, maf.smooth(shops, length=13).trend, rtol=1e-14)


def test_an_existing_release_is_replaced_only_on_request(office, shops):
    office.release(shops[:-1])
    saved = office.release(shops)
    (saved.folder / "signed.txt").write_text("approved")
    before = office.files()
    assert "exists already" in office.refusal(shops + 1, None)
    assert office.files() == before

    replaced = office.release(shops + 1, replace=True)
    assert_allclose(replaced.changes["revised_data"], 1)  # from November's, not from its own
    assert (saved.folder / "signed.txt").read_text() == "approved"
    assert sorted(path.name for path in office.into.iterdir()) == [".lock", "2020-11", "2020-12"]


def test_a_replaced_release_keeps_no_file_of_the_old_one(office, shops):
    office.release(shops, "[series.Food]\nsum_of = ['Fuel']\n[series.Fuel]")
    assert not (office.release(shops, "", replace=True).folder / "totals.csv").exists()


def test_another_folder_of_that_name_is_never_replaced(office, shops):
    (office.into / "2020-12").mkdir(parents=True)
    with pytest.raises(ValueError, match="not a release's own folder"):
        office.release(shops, replace=True)


def test_one_failed_series_stops_the_release(office, shops):
    office.release(shops[:-1], "[defaults]\nlog = true")
    before = office.files()
    shops.iloc[5, 1] = 0
    assert '[series."Fuel"]: `Fuel` is 0 at 2015-06; log = true' in office.refusal(shops, None)
    assert office.files() == before


def test_an_older_release_is_compared_with_the_one_before_it(office, shops):
    office.release(shops[:-2])
    office.release(shops + 50)
    shutil.copytree(office.into / "2020-10", office.into / "2020-10 - Copy")
    saved = office.release(shops[:-1])
    assert (saved.changes["revised_data"] == 0).all()
    assert "later releases exist (2020-12)" in saved.alerts[0]
    assert "2020-10 - Copy" in saved.alerts[1]


def test_two_frequencies_cannot_share_a_folder(office, shops):
    office.release(shops)
    assert "dates of another kind" in office.refusal(maf.load_data("brazil_quarterly"), None)


def test_a_second_run_at_once_is_refused(office, shops):
    with _atomic.sole_writer(office.into):
        assert "another run is writing" in office.refusal(shops, None)
    assert office.files() == {}
    assert office.release(shops).name == "2020-12"


def test_the_lock_is_the_one_that_earlier_versions_take(office, shops):
    fcntl = pytest.importorskip("fcntl")
    office.into.mkdir()
    with (office.into / ".lock").open("ab") as theirs:
        with _atomic.sole_writer(office.into), pytest.raises(BlockingIOError):
            fcntl.flock(theirs, fcntl.LOCK_EX | fcntl.LOCK_NB)
        fcntl.flock(theirs, fcntl.LOCK_EX | fcntl.LOCK_NB)
        assert "another run is writing" in office.refusal(shops, None)


@pytest.mark.parametrize("replacing", [False, True])
@pytest.mark.parametrize("room", [0, 3, 7])
def test_a_full_disk_leaves_nothing(office, shops, monkeypatch, replacing, room):
    office.release(shops[:-1])
    if replacing:
        office.release(shops + 1)
    before, write = office.files(), _atomic._write

    def until_full(path, content):
        write(path, content)
        if len(list(path.parent.iterdir())) > room:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(_atomic, "_write", until_full)
    with pytest.raises(OSError, match=r"No space left.*no file was changed.*2020-12"):
        office.release(shops, replace=True)
    assert office.files() == before
    assert [path.name for path in office.into.glob(".*")] == [".lock"]


def killed_at(step, work):
    """Kill a copy of this process at a line of the code that writes. Say if it got that far."""
    process = os.fork()
    if process:
        return os.WIFSIGNALED(os.waitpid(process, 0)[1])
    lines = iter(range(step))

    def trace(frame, event, argument):
        if frame.f_code.co_filename != _atomic.__file__:
            return None
        if next(lines, None) is None:
            os.kill(os.getpid(), signal.SIGKILL)
        return trace

    try:
        sys.settrace(trace)
        work()
    finally:
        os._exit(0)


@pytest.mark.slow
@needs_fork
@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
@pytest.mark.parametrize("system", ["new", "exchange", "two steps"])
def test_a_kill_at_any_line_leaves_the_old_or_the_new(office, monkeypatch, system):
    target = office.into / "2020-12"
    old = {} if system == "new" else {"2020-12/a": b"old", "2020-12/mine": b"kept"}
    new = old | {"2020-12/a": b"new", "2020-12/b": b"new"}
    if system == "two steps":
        monkeypatch.setattr(_atomic, "_exchanged", lambda *_: False)

    def write():
        with _atomic.sole_writer(office.into):
            _atomic.write_folder(target, {"a": b"new", "b": b"new"}, ours=["a", "b"])

    seen, step, killed = [], 0, True
    while killed:
        shutil.rmtree(office.into, ignore_errors=True)
        for name, content in old.items():
            target.mkdir(parents=True, exist_ok=True)
            (office.into / name).write_bytes(content)
        killed, step = killed_at(step, write), step + 1
        assert office.files() in (old, new, {})  # between two steps, it is set aside
        with _atomic.sole_writer(office.into):  # the next run gets the lock, and clears up
            seen.append(office.files())
        assert seen[-1] in (old, new)
        assert [path.name for path in office.into.glob(".*")] == [".lock"]
    assert seen[0] == old and seen[-1] == new


NAMES = [
    "../../outside", "/etc/x", "C:\\x", "CON", "=1+1", "-2", 'a "b", c', "two\nlines", "a\rb",
    "<script>alert(1)</script>", "date", "series", "NA", "001", " padded ", "Łódź 東京", "x" * 300,
]  # fmt: skip


@pytest.mark.slow
def test_names_stay_text_and_never_become_paths(office, shops, tmp_path):
    table = pd.DataFrame({name: shops["Food"] + place for place, name in enumerate(NAMES)})
    office.spec.write_text(maf.draft_specification(table), encoding="utf-8")
    office.release(table[:-1])
    saved = office.release(table)

    assert {path.name for path in tmp_path.rglob("*") if path.is_dir()} == {
        "releases", "2020-11", "2020-12",
    }  # fmt: skip
    assert len(list(saved.folder.iterdir())) == 8
    for read in (saved.table, saved.changes, saved.summary):
        assert list(read["series"].unique()) == NAMES
    assert_array_equal(saved.data, table)
    assert (saved.changes["revised_data"] == 0).all()
    assert maf.verify_release(saved.folder) == []
    assert "<script>alert" not in (saved.folder / "report.html").read_text(encoding="utf-8")
    for path in saved.folder.glob("*.csv"):
        cells = pd.read_csv(path, header=None, dtype=str, keep_default_na=False).to_numpy()
        assert not any(cell.startswith("=") for cell in cells.ravel())


def test_a_release_is_made_again_from_its_own_folder(office, shops, tmp_path):
    download = tmp_path / "download.csv"
    shops.to_csv(download, sep=";", decimal=",")
    saved = office.release(download, "[read]\ndecimal = ','\n[series.Fuel]\nlog = true # why")
    alone = shutil.move(saved.folder, tmp_path / "anywhere")
    download.unlink()
    again = maf.release(alone / "spec.toml", alone / "data.csv", into=tmp_path / "again")
    for name in ("trend.csv", "data.csv", "spec.toml", "summary.csv"):
        assert (again.folder / name).read_bytes() == (alone / name).read_bytes()
    assert maf.verify_release(alone) == []


def test_an_edited_file_is_noticed(office, shops):
    saved = office.release(shops[:-1])
    path = saved.folder / "data.csv"
    content = path.read_bytes()
    path.write_bytes(content.replace(b"\n", b"\r\n"))
    assert maf.verify_release(saved.folder) == []
    path.write_bytes(content.replace(b"2016-01,1", b"2016-01,2"))
    assert maf.verify_release(saved.folder) == [f"{path} has been changed since it was saved"]
    assert "restore it from a copy" in office.refusal(shops, None)


@pytest.mark.parametrize(
    ("file", "column"),
    [
        ("trend.csv", "trend"),
        ("trend.csv", "final_lower"),
        ("trend.csv", "probability_rising"),
        ("changes.csv", "new_data"),
    ],
)
def test_verify_computes_the_numbers(office, shops, file, column):
    office.release(shops[:-1])
    saved = office.release(shops)
    table = pd.read_csv(saved.folder / file)
    table.loc[70, column] += 0.001
    table.to_csv(saved.folder / file, index=False)
    manifest = json.loads((saved.folder / "release.json").read_text())
    manifest["checksums"][file] = checksum((saved.folder / file).read_bytes())
    (saved.folder / "release.json").write_text(json.dumps(manifest))
    (difference,) = maf.verify_release(saved.folder)
    assert f"{file}, `Food`: {column} differs" in difference and "2020-11" in difference
    assert saved.superseded_columns == []


@pytest.mark.parametrize(("text", "message"), [("{", "damaged"), ('{"format": 3}', "upgrade")])
def test_an_unreadable_release_is_not_passed_over(office, shops, text, message):
    (office.release(shops[:-1]).folder / "release.json").write_text(text)
    assert message in office.refusal(shops, None)


@contextmanager
def editing_the_manifest(saved):
    path = saved.folder / "release.json"
    manifest = json.loads(path.read_text())
    yield manifest
    path.write_text(json.dumps(manifest))


def test_fields_that_a_later_version_adds_are_not_damage(office, shops):
    office.release(shops[:-2])
    saved = office.release(shops[:-1])
    with editing_the_manifest(saved) as manifest:
        food = manifest["series"][0]
        for level in (manifest, food, food["basis"], food["previous"], food["basis"]["settings"]):
            level["added_later"] = {"any": [1]}
    assert maf.SavedRelease(saved.folder).alerts == saved.alerts
    assert maf.verify_release(saved.folder) == []
    following = office.release(shops)
    assert following.previous == "2020-11"
    assert (following.changes[["revised_data", "settings"]] == 0).all().all()
    assert "the settings changed: added_later was" in " ".join(following.alerts)


@pytest.mark.parametrize("field", ["data_deviations", "data_change_deviations"])
@pytest.mark.parametrize("count", [0, 1, 7])
def test_verify_notices_a_wrong_number_of_deviations(office, shops, field, count):
    saved = office.release(shops)
    with editing_the_manifest(saved) as manifest:
        manifest["series"][0][field] = [None] * count
    (difference,) = maf.verify_release(saved.folder)
    assert difference.startswith("release.json, `Food`: the deviations of the data are not 6")


@pytest.mark.parametrize(
    "fields", [{"data_margins": None}, {"data_margins": ["x"] * 6}, {"basis": None}, {"basis": {}}]
)
def test_a_field_of_the_wrong_kind_is_damage(office, shops, fields):
    saved = office.release(shops)
    with editing_the_manifest(saved) as manifest:
        manifest["series"][0] |= fields
    with pytest.raises(ValueError, match="is damaged"):
        maf.verify_release(saved.folder)


def test_a_stored_release_of_format_1_opens_and_is_built_on(office, root, vintages):
    shutil.copytree(root / "tests/office/releases/format_1", office.into)
    stored = maf.SavedRelease(office.into / "2017Q3")
    assert (len(stored.table), len(stored.changes), len(stored.summary)) == (50, 48, 2)
    assert maf.verify_release(stored.folder) == []

    data = vintages.loc["2018-03-01"].loc["2011":]
    following = maf.release(stored.folder / "spec.toml", data, into=office.into)
    assert_allclose(following.changes["previous"], stored.table["trend"], rtol=1e-14)
    assert (following.changes["settings"] == 0).all()


def test_a_renamed_or_a_nested_release_is_noticed(office, shops):
    first = office.release(shops[:-1])
    with pytest.raises(ValueError, match="is itself a release"):
        maf.release(office.spec, shops, into=first.folder)
    first.folder.rename(office.into / "November")
    saved = office.release(shops)
    assert saved.previous is None and "were left out: November" in saved.alerts[0]


def test_names_that_a_csv_file_would_confuse_are_refused(office, shops):
    assert "written alike" in office.refusal(shops.set_axis(["=1", "'=1"], axis="columns"), None)


def test_a_release_made_again_remembers_the_whole_download(office, shops):
    saved = office.release(shops[:-1], "[series.Food]")
    office.release(saved.folder / "data.csv", replace=True)
    assert not any("appeared" in alert for alert in office.release(shops).alerts)


def test_a_draft_folder_that_will_not_go_is_named(office, shops, monkeypatch):
    (office.into / ".draft" / "signed").mkdir(parents=True, mode=0o500)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda *_, **__: None)
        assert ".draft is left from an earlier run" in office.refusal(shops, None)
    assert maf.verify_release(office.release(shops)) == []
