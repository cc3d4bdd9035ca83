"""Quartier-la-Tente's (2024) simulation, on his own draw, against the figures that he prints."""

import runpy

import pandas as pd
import pytest
from formulas import close

import mafilters as maf

SERIES = {12: "paper_monthly", 4: "paper_quarterly"}
# The settings of his scripts. The cap on the ratio applies to the real-time variants only.
METHODS = {
    "lc": {"method": "lc", "ic": "measured"},
    "ql": {"method": "ql", "ic": "measured"},
    "cq": {"method": "cq", "ic": "measured"},
    "daf": {"method": "daf"},
    "local-lc": {"method": "local-lc"},
    "local-ql": {"method": "local-ql"},
    "local-lc final": {"method": "local-lc", "final": True, "max_ic": None},
    "local-ql final": {"method": "local-ql", "final": True, "max_ic": None},
}


def replayed(period, name):
    options = METHODS[name]
    if (period, name) == (4, "daf"):
        options = {**options, "degree": 2}
    medium = maf.load_data(SERIES[period]).filter(like="medium")
    return maf.replay(medium, length=period + 1, **options)


def printed_cells(period, name):
    cells = maf.load_data("printed_revisions")
    return cells[(cells["period"] == period) & (cells["method"] == name)]


@pytest.fixture(scope="module")
def script(root):
    return runpy.run_path(str(root / "data/paper_series.py"))


def test_the_normal_deviates_are_those_of_r(script):
    close(script["normal"](script["seeded_as_in_r"](100), 2), [-0.50219235, 0.13153117], 5e-9)


@pytest.mark.parametrize(
    ("period", "first", "last"),
    [
        (12, [0.986663, 1.640785, 4.293090], [0.109798, 4.074974, 1.663345]),
        (4, [0.783484, 2.826210, 5.264107], [0.572816, -0.744782, 1.018434]),
    ],
)
def test_the_stored_series_are_his_draw(script, period, first, last):
    stored = maf.load_data(SERIES[period])
    close(stored, script["draw"](period), 1e-8)
    close(stored[["high 0.5", "medium 2", "low 4"]].iloc[[0, -1]], [first, last], 5e-7)


@pytest.mark.parametrize("period", SERIES)
@pytest.mark.parametrize("name", METHODS)
def test_every_printed_revision_comes_out_within_its_last_digit(period, name):
    history, cells = replayed(period, name), printed_cells(period, name)
    assert len(cells) == period
    for cell in cells.itertuples():
        revisions = history.revisions(cell.future, against=cell.against, relative=True)
        close(revisions["1962":].abs().mean().mean(), cell.revision, 0.01)


@pytest.mark.parametrize("name", METHODS)
def test_averaged_by_vintage_the_monthly_table_comes_out_to_the_digit(name):
    """He averages over the vintages from 1962 on, and takes the last vintage as final."""
    history = replayed(12, name)
    for cell in printed_cells(12, name).itertuples():
        is_final = cell.against == "final"
        later = history.as_of("2019-12") if is_final else history.estimates(cell.future + 1)
        sizes = (1 - history.estimates(cell.future) / later).abs()
        by_vintage = sizes.shift(cell.future)["1962":]
        close(by_vintage.mean().mean(), cell.revision, 0.005)


def test_his_counts_of_turning_points():
    cycle = maf.turning_points(maf.simulate(noise=0, walk=0, years=60)[0]["1961":])
    history = maf.replay(maf.load_data("paper_monthly"), length=13, **METHODS["lc"])
    turns = history.turning_points()
    exact = turns[turns["date"].isin(cycle["date"])]  # a peak may stand for a trough
    counts = exact["series"].str.split().str[0].value_counts()
    assert len(cycle) == 19
    assert counts.to_dict() == {"low": 18, "medium": 11, "high": 12}
    assert (exact["first_delay"] < exact["delay"]).sum() == 7


def test_the_quarterly_cycle_can_be_simulated():
    cycle = maf.simulate(noise=0, walk=0, period=4, cycle_years=4.5)[0]
    peaks = maf.turning_points(cycle).query("kind == 'peak'")["date"]
    assert set(pd.PeriodIndex(peaks).asi8[1:] - pd.PeriodIndex(peaks).asi8[:-1]) == {18}
    with pytest.raises(ValueError, match=r"cycle_years=0\.25 is shorter .* use 0\.5 or more"):
        maf.simulate(period=4, cycle_years=0.25)


def test_cq_with_three_observations_copies_the_newest_at_every_ratio():
    for ic in (0, 0.001, 3.5):
        close(maf.proietti_luati(5, ends="CQ", ic=ic)[0].weights, [0, 0, 1], 1e-9)


@pytest.mark.slow
def test_the_stored_arima_estimates_are_those_of_their_script(root):
    script = runpy.run_path(str(root / "data/paper_arima.py"))
    stored, vintages = maf.load_data("paper_arima"), script["vintages"]()
    assert (stored["future"] == 0).sum() == len(vintages)
    # The first two fits converge, and the file has six decimals. The last fit stops at the
    # optimiser's limit, where rounding errors have moved it by up to 0.008: see book/methods.md.
    for place, tolerance in {100: 1e-5, 679: 1e-5, -1: 0.03}.items():
        again = pd.DataFrame(script["newest_estimates"](vintages[place]))
        both = again.merge(stored, on=["period", "series", "estimated", "future"])
        assert len(both) == len(again)
        close(both["estimate_x"], both["estimate_y"], tolerance)


def test_the_stored_arima_study_has_the_draws_that_the_book_makes_again(root):
    measure = runpy.run_path(str(root / "data/arima_study.py"))["measure"]
    stored = maf.load_data("arima_study").query("period == 12 and method == 'lc'")
    for seed, row in enumerate(stored.itertuples()):
        y = maf.simulate(amplitude=row.amplitude, noise=row.noise, years=20, seed=seed)[0]
        close(measure(y, "lc", 13)["revision_0"], row.revision_0, 5e-5)
