"""A copy of an earlier edition still builds, although the package has corrected its numbers."""

import subprocess

import pytest

from mafilters._book import site


@pytest.mark.parametrize("earlier", [False, True])
def test_only_todays_edition_must_build_with_no_warning(tmp_path, monkeypatch, capsys, earlier):
    pytest.importorskip("jupyter_book")
    folder = site.handbook_folder(tmp_path)
    (folder / "_build").mkdir()
    if earlier:  # the released copies name no edition
        configuration = folder / "book" / "_config.yml"
        configuration.write_bytes(configuration.read_bytes().split(b"\n", 1)[1])
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))

    site.build_site(folder)
    assert ("--warningiserror" in commands[0]) != earlier
    assert ("another edition" in capsys.readouterr().out) == earlier
