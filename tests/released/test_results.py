"""Results of many kinds still say what the release said, whether stored by it or made today."""

import copy
import lzma
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from released.results import answers, results

RELEASE = Path(__file__).parent / "0271547"
# The release's band was wrong near a gap or a shock, and too narrow with few cases for its length.
# tests/smoothing/test_band.py holds today's to its level.
CORRECTED_BANDS = {f"fit, {name}" for name in ("panel", "gaps", "shifts", "breaks", "local-lc")}
# The file is opened before anything of mafilters is imported.
OPEN_AND_ASK = """
import lzma, pickle, sys
stored = pickle.load(lzma.open(sys.argv[1]))
sys.path.append(sys.argv[2])
from released.results import answers
pickle.dump({name: answers(result) for name, result in stored.items()}, sys.stdout.buffer)
"""


def stored(name):
    path = RELEASE / f"{name}-pandas-{pd.__version__}.pickle.xz"
    if not path.exists():
        pytest.skip("pickles are promised only under the pandas that made them")
    return path


@pytest.fixture(scope="module")
def released():
    return pickle.loads(lzma.decompress(stored("answers").read_bytes()))


@pytest.fixture(scope="module")
def today():
    return results()


def assert_same(found, expected):
    assert type(found) is type(expected)
    if isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(found, expected, rtol=1e-9, atol=1e-10)
    elif isinstance(expected, pd.Series):
        pd.testing.assert_series_equal(found, expected, rtol=1e-9, atol=1e-10)
    elif isinstance(expected, np.ndarray | float):
        np.testing.assert_allclose(found, expected, rtol=1e-9, strict=True)
    else:
        assert found == expected


def assert_all_agree(said, released):
    assert said.keys() == released.keys()
    for name, expected in released.items():
        for question in expected:
            try:
                if question == "band" and name in CORRECTED_BANDS:
                    assert_same(np.isnan(said[name][question]), np.isnan(expected[question]))
                else:
                    assert_same(said[name][question], expected[question])
            except AssertionError as error:
                error.add_note(f"{name}: {question}")
                raise


def test_the_releases_pickles_open_whole_in_a_fresh_process(released):
    command = [sys.executable, "-c", OPEN_AND_ASK, stored("results"), RELEASE.parents[1]]
    assert_all_agree(pickle.loads(subprocess.check_output(command)), released)


def test_the_same_calls_give_the_same_answers(today, released):
    assert_all_agree({name: answers(result) for name, result in today.items()}, released)


@pytest.mark.parametrize("clone", [lambda made: pickle.loads(pickle.dumps(made)), copy.deepcopy])
def test_todays_results_survive_a_round_trip(today, released, clone):
    assert_all_agree({name: answers(result) for name, result in clone(today).items()}, released)


def test_todays_pickles_name_no_machinery(today):
    stored = pickle.dumps([today["replay, gaps"], today["fit, robust"], today["releases"]])
    assert set(re.findall(rb"mafilters[a-z_.]*", stored)) == {b"mafilters._pickles"}
