"""Programs written for a release, and files stored by it, still work."""

import json
import pickle
from pathlib import Path

import pandas as pd
import pytest
from formulas import close
from released.make_files import objects, signatures, smooth_to

RELEASE = Path(__file__).parent / "0271547"
# Its arguments were private types, so only smooth and pickle could call it.
NOT_BUILT_BY_USERS = {"mafilters.Fit"}


def test_every_released_argument_keeps_its_name_place_and_default():
    today = signatures()
    for name, released in json.loads((RELEASE / "signatures.json").read_text()).items():
        if name in NOT_BUILT_BY_USERS:
            continue
        in_order = [argument for argument in released if argument[1].startswith("POSITIONAL")]
        assert today[name][: len(in_order)] == in_order, name
        assert all(argument in today[name] for argument in released), name
        added = [argument for argument in today[name] if argument not in released]
        assert all(default is not None for _, _, default in added), name


def test_pickles_open_whole():
    path = RELEASE / f"pandas-{pd.__version__}.pickle"
    if not path.exists():
        pytest.skip("pickles are promised only under the pandas that made them")
    stored, today = pickle.loads(path.read_bytes()), objects()
    close(stored["average"].weights, today["average"].weights)
    close(stored["set"].table(), today["set"].table())
    pd.testing.assert_frame_equal(stored["fit"].table(), today["fit"].table(), rtol=1e-9)
    close(stored["replay"].as_of("2018-06"), today["replay"].as_of("2018-06"), 1e-6)


@pytest.mark.parametrize(
    ("name", "read"), [("trend.csv", pd.read_csv), ("trend.xlsx", pd.read_excel)]
)
def test_tables_keep_their_columns_and_values(tmp_path, name, read):
    smooth_to(tmp_path / name)
    stored, today = read(RELEASE / name), read(tmp_path / name)
    pd.testing.assert_frame_equal(today.iloc[:, : stored.shape[1]], stored, rtol=1e-9)
