"""Replays of a user's own estimator."""

import pickle
import warnings
from itertools import count

import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters import _progress

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")


def henderson(known):
    return maf.smooth(known, length=13).trend


def hodrick_prescott(known):
    """Every observation moves every estimate, so none is ever final."""
    identity = np.eye(len(known))
    second = np.diff(identity, 2, axis=0)
    return np.linalg.solve(identity + 30 * second.T @ second, np.asarray(known))


def ragged():
    values = 50 + np.random.default_rng(3).normal(size=(90, 3)).cumsum(axis=0)
    values[:20, 1] = values[-9:, 2] = np.nan
    return pd.DataFrame(values, pd.period_range("2000-01", periods=90, freq="M"), list("abc"))


@pytest.mark.parametrize("start", [None, "2001-06"])
def test_a_wrapped_method_has_the_measures_of_the_method(start):
    y = ragged()
    ours = maf.replay(y, length=13, start=start)
    wrapped = maf.replay(y, method=henderson, horizon=6, start=start)
    assert len(ours.turning_points()) > 10 and len(ours.false_signals()) > 1
    for name in ("revisions", "estimates", "revision_table", "summary"):
        pd.testing.assert_frame_equal(getattr(wrapped, name)(), getattr(ours, name)())
    for name in ("turning_points", "false_signals", "calls"):
        pd.testing.assert_frame_equal(getattr(wrapped, name)(), getattr(ours, name)())
    close(wrapped.revision_table(against="next"), ours.revision_table(against="next"))
    close(wrapped.final[26:], ours.final[26:])
    for date in ("2002-01", "2004-01", "2007-06"):
        pd.testing.assert_frame_equal(wrapped.as_of(date), ours.as_of(date))


def test_estimates_wait_during_a_gap(sales):
    sales.iloc[30:32] = np.nan
    ours, wrapped = maf.replay(sales, length=13), maf.replay(sales, method=henderson, horizon=6)
    for future in range(7):
        close(wrapped.estimates(future), ours.estimates(future))


def turns_of(trend):
    found = {}
    for t in range(2, len(trend) - 2):
        signs = np.sign(np.diff(trend[t - 2 : t + 3])).tolist()
        if signs in ([1, 1, -1, -1], [-1, -1, 1, 1]):
            found[t] = "peak" if signs[0] > 0 else "trough"
    return found


def test_an_estimator_that_is_never_final_against_a_loop():
    y = np.random.default_rng(8).normal(size=160).cumsum()
    history = maf.replay(y, method=hodrick_prescott, start=20)
    trends = {row: hodrick_prescott(y[: row + 1]) for row in range(20, 160)}
    final = trends[159][:-36]
    close(history.final, np.r_[final, np.full(36, np.nan)])
    table = history.revision_table()
    assert len(table) == 36
    for q in (0, 5, 35):
        revisions = [final[t] - trends[t + q][t] for t in range(max(20 - q, 0), 124)]
        close(table.loc[q, "root_mean_square"], np.sqrt(np.mean(np.square(revisions))))
    assert (history.revisions()[20:124] != 0).all()

    true, shown = turns_of(final), {row: turns_of(trend) for row, trend in trends.items()}
    expected = []
    for t, kind in true.items():
        if t >= 18:  # the vintage of row 20 is the first that could show it
            right = [shown[row].get(t) == kind for row in range(t + 2, 160)]
            settled = next(lag for lag in count() if all(right[lag:]))
            expected.append([t, kind, 2 + right.index(True), 2 + settled])
    assert len(expected) > 3
    assert history.turning_points().to_numpy().tolist() == expected
    false = {
        (t, kind)
        for turns in shown.values()
        for t, kind in turns.items()
        if 18 <= t < 121 and kind not in [true.get(t + step) for step in (-1, 0, 1)]
    }
    assert false
    assert set(history.false_signals()[["date", "kind"]].itertuples(index=False)) == false


@pytest.mark.parametrize("form", [pd.Series.copy, pd.Series.to_numpy, pd.Series.to_timestamp])
def test_the_function_gets_its_own_copy_of_the_past(sales, form):
    y, expected = form(sales.copy()), sales.to_numpy().copy()

    def spoil(known):
        assert type(known) is type(y)
        owner = np.asarray(known)
        while owner.base is not None:
            owner = owner.base
        assert owner.size == len(known)
        trend = known.copy()
        known[:] = 0
        return trend

    history = maf.replay(y, method=spoil)
    close(history.estimates(), expected)
    close(y, expected)


def test_newest_first_data_reach_the_function_oldest_first(sales):
    close(maf.replay(sales[::-1], method=np.cumsum).estimates(), sales.cumsum()[::-1])


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda y: y[1:], "returned 29 values for 30 dates"),
        (lambda y: y.shift(1, freq="M"), "the date .*2010-02.* in place of .*2010-01"),
        (lambda y: y[::-1], "the date .*2012-06.* in place of .*2010-01"),
        (lambda y: y.reset_index(drop=True), "the date 0 in place of"),
        (lambda y: (y, y), "a table of values"),
        (lambda y: None, "no trend: got a NoneType"),
        (maf.smooth, "no trend: got a whole Fit"),
        (lambda y: y * np.inf, "must be finite"),
        (lambda y: 1 / 0, "raised ZeroDivisionError"),
    ],
)
def test_a_fault_names_its_vintage(sales, fault, reason):
    with pytest.raises(ValueError, match=f"vintage of 2012-06 of `sales`, the function .*{reason}"):
        maf.replay(sales, method=lambda y: fault(y) if len(y) == 30 else y)


def test_short_vintages_are_left_out_unless_start_asks_for_them(sales):
    history = maf.replay(sales, method=henderson)
    assert repr(history) == "<Replay: henderson, 2011-01 to 2014-12>"
    with pytest.raises(ValueError, match="2010-12 was not replayed; the first is that of 2011-01"):
        history.as_of("2010-12")
    with pytest.raises(ValueError, match=r"vintage of 2010-06.*give a later start"):
        maf.replay(sales, method=henderson, start="2010-06")
    with pytest.raises(ValueError, match=r"vintage of 2014-12.*KeyError") as caught:
        maf.replay(sales, method=lambda y: {}["trend"])
    assert isinstance(caught.value.__cause__, KeyError)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"length": 13, "log": True}, "length, log cannot change a function"),
        ({"ic": 0}, "ic cannot change a function"),
        ({"vintages": True}, "cannot replay a function"),
        ({"horizon": 0}, "too small"),
        ({"horizon": 60}, "leaves none of the 60 dates"),
        ({"horizon": 6, "method": "musgrave"}, "horizon is for a function"),
    ],
)
def test_options_that_do_not_apply_are_refused(sales, options, reason):
    with pytest.raises(ValueError, match=reason):
        maf.replay(sales, **{"method": henderson, **options})


def test_what_needs_filters_is_refused_and_the_fan_is_drawn(sales):
    history = maf.replay(sales, method=hodrick_prescott)
    for ask in (
        history.revision_band,
        history.probability_rising,
        lambda: history.calls(threshold=0.7),
        lambda: history.plot("2014-01", forecasts=True),
    ):
        with pytest.raises(ValueError, match="a function gives only its trend"):
            ask()
    (axes,) = history.plot("2014-01").axes
    ends = [line.get_ydata()[-1] for line in axes.lines if len(line.get_ydata())]
    assert np.isclose(ends, hodrick_prescott(sales[:"2014-03"])[-1]).any()


def test_a_pickle_holds_the_vintages_and_not_the_function():
    history = maf.replay(ragged(), method=lambda y: hodrick_prescott(y), start="2001-01")
    opened = pickle.loads(pickle.dumps(history))
    assert repr(opened) == repr(history)
    pd.testing.assert_frame_equal(opened.summary(), history.summary())
    pd.testing.assert_frame_equal(opened.as_of("2003-01"), history.as_of("2003-01"))


def test_only_the_latest_vintage_warns_about_the_data(sales):
    def wary(known):
        warnings.warn(maf.DataWarning(f"{len(known)} dates"), stacklevel=1)
        return known

    with pytest.warns(maf.DataWarning) as caught:
        maf.replay(sales, method=wary)
    assert [str(warning.message) for warning in caught] == ["60 dates"]


def test_a_terminal_shows_progress(sales, monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(_progress.time, "monotonic", count(step=2).__next__)
    maf.replay(sales, method=np.cumsum)
    assert "58/59" in capsys.readouterr().err
