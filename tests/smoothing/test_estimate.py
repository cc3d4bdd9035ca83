"""The record behind a fit: cutting one series out of it, and storing it."""

import copy
import pickle
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import mafilters as maf
from mafilters.smoothing import estimate as steps
from mafilters.smoothing.fit import estimate_of
from mafilters.smoothing.shocks import robust
from mafilters.smoothing.smoother import Smoother

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")

OPTIONS = {
    "plain": {},
    "logs and shocks": {"log": True, "outliers": ["2019-10"], "level_shifts": ["2012-03"]},
    "break": {"breaks": ["2013-01"], "method": "cholette"},
    "robust": {"robust": True, "log": True},
    "filled": {"fill": True, "length": 5},
    "adaptive": {"method": "local-lc"},
    "own filters": {"method": maf.cholette(13), "outliers": ["2019-10"]},
}
each_case = pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)
CLONES = {"pickle": lambda made: pickle.loads(pickle.dumps(made)), "copy": copy.deepcopy}
each_clone = pytest.mark.parametrize("clone", CLONES.values(), ids=CLONES)


@pytest.fixture(scope="module")
def panel():
    """Series that differ in span, gaps and X-11's length; the first and last share a segment."""
    jobs = maf.load_data("us_monthly")["employment"]["2005":"2019"]
    noisy = jobs * (1 + np.random.default_rng(0).normal(0, 0.02, len(jobs)))
    noisy["2019-08"] *= 1.3
    gappy = jobs[5:-1].mask(lambda y: y.index.isin(y.index[100:106]))
    return pd.DataFrame({"jobs": jobs, "gappy": gappy, "noisy": noisy})


@each_case
def test_a_series_cut_from_a_panel_is_the_series_smoothed_alone(panel, options):
    together = estimate_of(maf.smooth(panel, **options))
    for column, name in enumerate(panel):
        cut, alone = maf.Fit(together.one_series(column)), maf.smooth(panel[name], **options)
        labels = {"check_dtype": False, "check_index_type": False}  # a lone name is an object
        pd.testing.assert_frame_equal(cut.table(), alone.table(), rtol=1e-9, **labels)
        pd.testing.assert_frame_equal(cut.summary(), alone.summary(), rtol=1e-9, **labels)
        pd.testing.assert_frame_equal(cut.extremes, alone.extremes, rtol=1e-9, **labels)


def forbid_estimating(patch):
    def forbidden(*args, **options):
        raise AssertionError("it was estimated again")

    patch.setattr(Smoother, "trend", forbidden)
    patch.setattr(Smoother, "successive", forbidden)
    patch.setattr(robust, "_extremes", forbidden)
    patch.setattr(steps, "apply_filters", forbidden)


@each_clone
@each_case
def test_a_stored_fit_opens_without_estimating_and_says_the_same(panel, options, clone):
    fit = maf.smooth(panel, **options)
    with pytest.MonkeyPatch.context() as patch:
        forbid_estimating(patch)
        opened = clone(fit)
    pd.testing.assert_frame_equal(opened.table(), fit.table(), rtol=1e-12)
    pd.testing.assert_frame_equal(opened.trend, fit.trend, check_exact=True)
    pd.testing.assert_frame_equal(opened.extremes, fit.extremes, check_exact=True)


@each_clone
@pytest.mark.parametrize("case", ["plain", "logs and shocks", "break", "adaptive"])
def test_a_stored_replay_opens_without_estimating_and_says_the_same(panel, case, clone):
    history = maf.replay(panel, start="2008-01", **OPTIONS[case])
    with pytest.MonkeyPatch.context() as patch:
        forbid_estimating(patch)
        opened = clone(history)
    for future in (0, 3, 11):
        expected = history.estimates(future)
        pd.testing.assert_frame_equal(opened.estimates(future), expected, check_exact=True)
    pd.testing.assert_frame_equal(opened.summary(), history.summary())


WITHOUT_PMDARIMA = """
import pickle, sys
sys.modules["pmdarima"] = None
fit, history = pickle.load(sys.stdin.buffer)
try:
    fit.filters
except ImportError as error:
    pickle.dump((fit.trend, history.estimates(), str(error)), sys.stdout.buffer)
"""


def test_a_stored_arima_trend_opens_without_pmdarima(panel):
    pytest.importorskip("pmdarima")
    y = panel["jobs"]["2018":]
    fit = maf.smooth(y, method="arima", length=5)
    history = maf.replay(y, method="arima", length=5, start="2019-12")
    command = [sys.executable, "-c", WITHOUT_PMDARIMA]
    said = subprocess.check_output(command, input=pickle.dumps((fit, history)))
    trend, estimates, refusal = pickle.loads(said)
    pd.testing.assert_series_equal(trend, fit.trend, check_exact=True)
    pd.testing.assert_series_equal(estimates, history.estimates(), check_exact=True)
    assert "needs pmdarima" in refusal


def test_an_error_carries_its_series_and_its_hint(panel):
    with pytest.raises(ValueError, match="needs positive values") as caught:
        maf.smooth(panel.assign(**{"log=True": -1.0}), log=True)
    message = caught.value.message
    assert message.series == ["log=True"]
    assert str(message.hint) == "use log=False"
    as_flags = message.written(lambda option: f"--{option.name}")
    assert as_flags == "`log=True` is -1 at 2005-01; --log needs positive values; use --log"
    assert pickle.loads(pickle.dumps(caught.value)).message.series == ["log=True"]


def test_a_warning_carries_its_series_and_its_reason(panel):
    with warnings.catch_warnings(record=True, action="always") as caught:
        maf.smooth(panel, length=5)
    messages = [warning.message.message for warning in caught]
    assert [(one.code, one.series) for one in messages] == [
        ("gaps", ["gappy"]),
        ("no trend", ["gappy"]),
    ]


def test_changing_an_option_after_the_call_changes_no_copy(panel):
    kernel = np.array([1.0, 2, 3, 4, 5, 4, 3, 2, 1])
    fit = maf.smooth(panel["jobs"], method="lc", length=9, kernel=kernel)
    kernel **= 2
    assert copy.deepcopy(fit).filters == fit.filters
