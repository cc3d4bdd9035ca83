"""Programs and commands written for a release still work, and write the same tables."""

import importlib
import json
import pickle
from functools import cache

import pandas as pd
import pytest
from formulas import close
from released.comparing import HERE, NEWEST, assert_same_table, each_part, each_release
from released.make_files import TABLES, flags, objects, public_names, signatures, smooth_to

from mafilters import _moved

# The constructors of results are private: only the package and pickle call them.
NOT_BUILT_BY_USERS = {"mafilters.Fit", "mafilters.Replay", "mafilters.Releases"}
STORED_TABLES = sorted(
    f"{path.parent.name}/{name}" for name in TABLES for path in HERE.glob(f"*/{name}")
)


@each_release
def test_every_released_argument_keeps_its_name_place_and_default(release):
    today = signatures()
    for name, released in json.loads((HERE / release / "signatures.json").read_text()).items():
        if name in NOT_BUILT_BY_USERS:
            continue
        in_order = [argument for argument in released if argument[1].startswith("POSITIONAL")]
        assert today[name][: len(in_order)] == in_order, name
        assert all(argument in today[name] for argument in released), name
        added = [argument for argument in today[name] if argument not in released]
        assert all(default is not None for _, _, default in added), name


def test_every_released_name_keeps_its_methods_and_attributes():
    today = public_names()
    for name, released in json.loads((NEWEST / "names.json").read_text()).items():
        assert set(released) <= set(today[name]), name


def test_every_released_flag_keeps_its_default_and_choices():
    today, released = flags(), json.loads((NEWEST / "flags.json").read_text())
    assert {flag: today.get(flag) for flag in released} == released
    commands = {flag.split()[0] for flag in released}
    added = [flag for flag in today if flag not in released and flag.split()[0] in commands]
    assert not [flag for flag in added if today[flag]["required"]]


@each_release
def test_pickles_open_whole(release):
    path = HERE / release / f"pandas-{pd.__version__}.pickle"
    if not path.exists():
        pytest.skip("pickles are promised only under the pandas that made them")
    stored, today = pickle.loads(path.read_bytes()), objects()
    close(stored["average"].weights, today["average"].weights)
    close(stored["set"].table(), today["set"].table())
    pd.testing.assert_frame_equal(stored["fit"].table(), today["fit"].table(), rtol=1e-9)
    close(stored["replay"].as_of("2018-06"), today["replay"].as_of("2018-06"), 1e-6)


def sheets(path):
    if path.suffix == ".xlsx":
        return pd.read_excel(path, sheet_name=None, engine="openpyxl")
    if "--output-decimal" in TABLES[path.name][1]:
        return {"": pd.read_csv(path, sep=";", decimal=",")}
    return {"": pd.read_csv(path)}


@pytest.fixture(scope="module")
def written_today(tmp_path_factory):
    @cache
    def written(name):
        target = tmp_path_factory.mktemp("tables") / name
        smooth_to(target)
        return sheets(target)

    return written


@each_part
@pytest.mark.parametrize("table", STORED_TABLES)
def test_tables_keep_their_columns_and_values(written_today, table, part):
    path = HERE / table
    for sheet, stored in sheets(path).items():
        assert_same_table(written_today(path.name)[sheet], stored, part, path.parent.name)


def test_every_old_address_leads_somewhere():
    """Among them are the extensions that a copy of the handbook from 30a6e52 gives to Sphinx."""
    assert callable(importlib.import_module("mafilters.handbook.sphinx_extension").setup)
    for module, names in _moved._MOVED.items():
        assert all(callable(getattr(importlib.import_module(module), name)) for name in names)
