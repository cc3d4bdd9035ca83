import os
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import mafilters as maf
from mafilters._book.pdf import NO_BROWSER, find_browser
from mafilters.smoothing.catalogue import METHODS, Method

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """Skip a test at the point where it needs pmdarima, which has no wheel for every Python."""
    try:
        return (yield)
    except ImportError as error:
        if "this needs pmdarima" in str(error) and find_spec("pmdarima") is None:
            pytest.skip("pmdarima is not installed; it has no wheel for Python 3.15")
        raise


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def reference_folder():
    """Other people's files, which may not be redistributed."""
    folder = Path(os.environ.get("MAFILTERS_REFERENCE", ROOT.parent / "shared"))
    if not (folder / "real").is_dir():
        pytest.skip("the reference material is absent; set MAFILTERS_REFERENCE to its folder")
    return folder


@pytest.fixture
def jobs():
    return maf.load_data("us_monthly")["employment"][:"2019"]


@pytest.fixture
def sales():
    values = 100 + np.random.default_rng(0).normal(size=60).cumsum()
    return pd.Series(values, pd.period_range("2010-01", periods=60, freq="M"), name="sales")


@pytest.fixture
def spencer(monkeypatch):
    """Add a method as a contributor would, and return its symmetric weights."""
    weights = np.array([-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3]) / 320
    cut = [weights[: 8 + future] for future in range(8)]
    *ends, symmetric = (maf.MovingAverage(kept / kept.sum(), past=7) for kept in cut)
    filters = maf.FilterSet(symmetric, ends=ends)
    entry = Method("Spencer's weights", lambda length: filters, only_length=15)
    monkeypatch.setitem(METHODS, "spencer", entry)
    return weights


@pytest.fixture(scope="module")
def browser():
    path = find_browser()
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
