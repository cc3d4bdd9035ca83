"""A copied or pickled set of filters gives the original's trend, near shocks and gaps too."""

import copy
import inspect
import pickle
import subprocess
import sys

import numpy as np
import pytest

import mafilters as maf
from mafilters.design.designed_set import DESIGNERS

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")

JOBS = maf.load_data("us_monthly")["employment"]["2005":"2019"]
RECENT = JOBS["2016":]
SHOCKS = {
    "outliers": (RECENT, {"outliers": ["2016-02", "2018-01", "2019-10"]}),
    "level shifts": (RECENT, {"level_shifts": ["2016-04", "2018-01", "2019-09"]}),
    "gaps": (RECENT.mask(RECENT.index.isin(RECENT.index[[2, 24, -3]])), {}),
}
COPIERS = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda filters: pickle.loads(pickle.dumps(filters)),
}
# Each starts with the name of the function that it calls.
SETS = {
    "arima_filters": lambda: maf.arima_filters(9, ar=[0.5], ma=np.array([0.3]), constant=True),
    "cholette": lambda: maf.cholette(13),
    "cholette parabola": lambda: maf.cholette(length=9, parabola=True),
    "musgrave": lambda: maf.musgrave(9, ic=np.float64(2)),
    "rkhs": lambda: maf.rkhs(9),
    "proietti_luati": lambda: maf.proietti_luati(9, ends="QL", timeliness=5, passband=(0.1, 1)),
    "proietti_luati lambda": lambda: maf.proietti_luati(9, kernel=lambda k: 1 / (1 + k**2)),
    "proietti_luati lambda of several lengths": lambda: maf.proietti_luati(
        9, ends="DAF", degree=1, nearest=True, kernel=lambda k: len(k) - abs(k)
    ),
    "proietti_luati lambda, cut": lambda: maf.proietti_luati(
        9, ends="CN", kernel=lambda k: 9 - abs(k)
    ),
    "filter_set x11 of 7 terms": lambda: maf.filter_set("x11", length=7),
    "filter_set seasonal fst": lambda: maf.filter_set("fst", seasonal=True),
    "filter_set lambda": lambda: maf.filter_set("ql", kernel=lambda k: np.exp(-abs(k))),
    "FilterSet": lambda: maf.FilterSet(maf.henderson(9), ends=list(maf.cholette(9))[:-1]),
}
IN_A_FRESH_PROCESS = """
import pickle, sys
sets, shocks = pickle.load(sys.stdin.buffer)
from mafilters import smooth
trends = [[smooth(y, method=one, **dates).trend for y, dates in shocks] for one in sets]
pickle.dump(trends, sys.stdout.buffer)
"""


def trends(filters):
    return np.array([maf.smooth(y, method=filters, **dates).trend for y, dates in SHOCKS.values()])


def assert_copies_agree(filters):
    expected = trends(filters)
    assert np.isfinite(expected).mean() > 0.9
    for name, copier in COPIERS.items():
        copied = copier(filters)
        np.testing.assert_array_equal(trends(copied), expected, name)
        assert copied == filters and hash(copied) == hash(filters), name


@pytest.mark.parametrize("copier", COPIERS.values(), ids=COPIERS)
def test_a_copy_of_cholettes_set_ends_where_the_original_does(copier):
    copied = copier(copier(maf.cholette(13)))
    newest = maf.smooth(JOBS, method=copied, outliers=["2019-10"]).trend.iloc[-1]
    assert round(newest, 2) == 158950.58  # the weights alone give 158934.33


@pytest.mark.parametrize("name", SETS)
def test_copies_give_the_same_trends(name):
    assert_copies_agree(SETS[name]())


def test_every_public_function_that_returns_a_set_is_tried():
    functions = [name for name in maf.__all__ if inspect.isfunction(getattr(maf, name))]
    returned = {name: inspect.signature(getattr(maf, name)).return_annotation for name in functions}
    makers = {name for name, kind in returned.items() if kind in (maf.FilterSet, "FilterSet")}
    assert makers == {name.split()[0] for name in SETS} - {"FilterSet"}


@pytest.mark.parametrize("method", maf.list_methods().index)
def test_copies_of_a_fits_filters_give_the_same_trends(method):
    assert_copies_agree(maf.smooth(RECENT, method=method).filters)


@pytest.mark.slow
def test_pickles_give_the_same_trends_in_a_fresh_process():
    sets = [make() for make in SETS.values()] + [maf.filter_set("suma")]
    stored = pickle.dumps((sets, list(SHOCKS.values())))
    answer = subprocess.check_output([sys.executable, "-c", IN_A_FRESH_PROCESS], input=stored)
    np.testing.assert_array_equal(pickle.loads(answer), [trends(filters) for filters in sets])


def test_the_names_that_stored_pickles_use_are_kept():
    named = [
        "arima_filters",
        "cholette",
        "fst_set",
        "musgrave",
        "proietti_luati",
        "suma_set",
        "x11",
    ]
    assert set(named) <= set(DESIGNERS)


TRIANGLE = [1.0, 2, 3, 4, 5, 4, 3, 2, 1]


@pytest.mark.parametrize(
    ("values", "make"),
    [
        (TRIANGLE, lambda values: maf.proietti_luati(9, kernel=values)),
        (TRIANGLE, lambda values: maf.proietti_luati(9, ends="DAF", degree=1, kernel=values)),
        (TRIANGLE, lambda values: maf.proietti_luati(9, ends="DAF", kernel=lambda k: values)),
        ([0.1, 1], lambda values: maf.proietti_luati(9, timeliness=5, passband=values)),
        ([0.1, 1], lambda values: maf.filter_set("fst", passband=values)),
        ([0.5], lambda values: maf.arima_filters(9, ar=values, ma=values)),
    ],
    ids=["kernel", "kernel of DAF", "kernel's function", "passband", "passband of FST", "ARMA"],
)
def test_an_argument_that_changes_after_the_call_reaches_neither_set_nor_copy(values, make):
    given = np.array(values)
    filters = make(given)
    given **= 2
    np.testing.assert_array_equal(trends(filters), trends(make(np.array(values))))
    assert_copies_agree(filters)


def test_the_same_problem_gives_equal_sets_however_it_is_asked_for():
    musgrave = maf.musgrave(13)
    assert musgrave == maf.musgrave(13, ic=3.5) == maf.proietti_luati(13) == maf.filter_set("x11")
    assert musgrave == maf.smooth(JOBS, length=13).filters
    assert musgrave != maf.cholette(13) and musgrave != "musgrave"
    assert maf.musgrave(1) == maf.musgrave(1)


def test_equality_compares_the_weights_alone():
    """Earlier releases pickled the bare weights, and those pickles equal the set made today."""
    designed = maf.cholette(13)
    bare = maf.FilterSet(designed.symmetric, ends=list(designed)[:-1])
    assert bare == designed
    assert np.abs(trends(bare) - trends(designed)).max() > 1
