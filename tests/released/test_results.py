"""Results of many kinds still say what a release said, whether stored by it or made today."""

import copy
import lzma
import pickle
import re
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from released.comparing import (
    HERE,
    RELEASES,
    SUPERSEDED,
    assert_same,
    assert_same_table,
    each_part,
    each_release,
    in_part,
    stored_pickle,
)
from released.results import answers, arima_results, results

# The ARIMA model is a random walk with drift, and an optimiser finds the drift.
ARIMA_TOLERANCE = 1e-6
# The file is opened before anything of mafilters is imported.
OPEN_AND_ASK = """
import lzma, pickle, sys
stored = pickle.load(lzma.open(sys.argv[1]))
sys.path.append(sys.argv[2])
from released.results import answers
pickle.dump({name: answers(result) for name, result in stored.items()}, sys.stdout.buffer)
"""
CLONES = {"pickle": lambda made: pickle.loads(pickle.dumps(made)), "copy": copy.deepcopy}


def opened(release, name):
    return pickle.loads(lzma.decompress(stored_pickle(release, name).read_bytes()))


def asked(made):
    return {name: answers(result) for name, result in made.items()}


@cache
def said_in_a_fresh_process(release):
    command = [sys.executable, "-c", OPEN_AND_ASK, stored_pickle(release, "results"), HERE.parent]
    return pickle.loads(subprocess.check_output(command))


@cache
def made_today():
    return results()


@cache
def said_today(clone=None):
    return asked(CLONES[clone](made_today()) if clone else made_today())


def assert_all_agree(said, release, part, stored="answers", tolerance=1e-9):
    for name, released in opened(release, stored).items():
        for question, expected in released.items():
            found = said[name][question]
            try:
                if question == "table":
                    assert_same_table(found, expected, part, release, tolerance)
                elif not in_part(question, part):
                    continue
                elif question == "band" and release in SUPERSEDED:
                    assert_same(np.isnan(found), np.isnan(expected))
                else:
                    assert_same(found, expected, tolerance)
            except AssertionError as error:
                error.add_note(f"{name}: {question}")
                raise


@pytest.mark.slow
@each_part
@each_release
def test_a_releases_pickles_open_whole_in_a_fresh_process(release, part):
    assert_all_agree(said_in_a_fresh_process(release), release, part)


@pytest.mark.slow
@each_release
def test_an_opened_pickle_has_todays_band(release):
    for name, said in said_in_a_fresh_process(release).items():
        assert_same(said.get("table"), said_today()[name].get("table"))


@each_part
@each_release
def test_the_same_calls_give_the_same_answers(release, part):
    assert_all_agree(said_today(), release, part)


@pytest.mark.parametrize("clone", CLONES)
def test_todays_results_survive_a_round_trip(clone):
    assert_same(said_today(clone), said_today())


@each_part
def test_arima_results_give_the_same_answers_whether_stored_or_made_today(part):
    for made in (arima_results(), opened(RELEASES[-1], "arima-results")):
        assert_all_agree(asked(made), RELEASES[-1], part, "arima-answers", ARIMA_TOLERANCE)


def test_todays_pickles_name_no_machinery():
    today = made_today()
    stored = pickle.dumps([today["replay, gaps"], today["fit, robust"], today["releases"]])
    assert set(re.findall(rb"mafilters[a-z_.]*", stored)) == {b"mafilters._pickles"}
