"""From a download to a second release, on the command line."""

import pytest

from mafilters.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capfd, shops):
    monkeypatch.chdir(tmp_path)
    shops.round(3)[:-1].to_csv("november.csv", sep=";", decimal=",")
    shops.round(3).to_csv("december.csv", sep=";", decimal=",")

    def command(line):
        return main(line.split()), *capfd.readouterr()

    return command


def test_two_months(run, tmp_path):
    assert run("specify november.csv --decimal , -o shops.toml")[0] == 0
    assert run("specify november.csv --decimal ,")[1] == (tmp_path / "shops.toml").read_text()
    assert run("release shops.toml november.csv --into out")[0] == 0
    status, _, said = run("release shops.toml december.csv --into out")
    assert status == 0 and "Saved 2 series" in said
    status, _, said = run("verify out/2020-12")
    assert status == 0 and "earlier method" not in said

    _, smoothed, _ = run("smooth november.csv --decimal ,")
    assert (tmp_path / "out/2020-11/trend.csv").read_text() == smoothed

    status, _, said = run("release shops.toml december.csv --into out")
    assert status == 1 and "--replace" in said and "no release was saved" in said
    assert run("release shops.toml december.csv --into out --replace")[0] == 0
    (tmp_path / "out/2020-12/trend.csv").unlink()
    status, _, said = run("verify out/2020-12")
    assert status == 1 and "trend.csv is missing" in said


def test_a_specification_is_never_overwritten(run, tmp_path):
    (tmp_path / "shops.toml").write_text("mine")
    assert run("specify november.csv --decimal , -o shops.toml")[0] == 1
    assert (tmp_path / "shops.toml").read_text() == "mine"


def test_mistakes_are_spelt_as_in_the_specification(run, tmp_path):
    text = "format = 1\n[read]\ndecimal = ','\n[series.Food]\nlength = 12\n[series.Fuel]\nic = -1"
    (tmp_path / "shops.toml").write_text(text)
    status, _, said = run("release shops.toml december.csv --into out")
    first, second, _ = said.splitlines()
    assert status == 1
    assert first.startswith('mafilters: shops.toml: [series."Food"]: length = 12 is even')
    assert second.startswith('mafilters: shops.toml: [series."Fuel"]: ic = -1 is negative')
