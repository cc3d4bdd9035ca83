"""The papers' printed tables. A misprint is pinned to its correction, never matched."""

import numpy as np
import pytest
from formulas import close, exact_regression

import mafilters as maf
from mafilters import design

MISPRINTS = {(7, 0, -3): -0.1940242, (23, 6, 0): 0.1288697}


def test_cholettes_weights_hold_to_seven_decimals_but_for_two_digits():
    table = maf.load_data("printed_cholette_weights").query("author == 'cholette'")
    sets, wrong = {length: maf.cholette(length) for length in (5, 7, 13, 23)}, {}
    for row in table.itertuples():
        ours = float(sets[row.length][row.future].at(row.offset))
        if abs(ours - row.weight) > 1e-7:
            wrong[row.length, row.future, row.offset] = round(ours, 7)
    assert len(table) == 314
    assert wrong == MISPRINTS


def test_shiskins_weights_are_musgraves_except_for_five_terms():
    table = maf.load_data("printed_cholette_weights").query("author == 'shiskin'")
    for length, rows in table.groupby("length"):
        ratios = np.linspace(0, 10, 101) if length == 5 else [None]
        gaps = [
            np.abs(maf.musgrave(length, ic=ic)[0].at(rows.offset) - rows.weight).max()
            for ic in ratios
        ]
        assert (min(gaps) <= 0.001) == (length != 5)


def test_cholettes_delays():
    for row in maf.load_data("printed_cholette_delays").itertuples():
        if row.author == "cholette":
            w = maf.cholette(row.length)[row.future]
        elif row.length == 5:
            w = maf.MovingAverage([-0.073, 0.403, 0.670], past=2)
        else:
            w = maf.musgrave(row.length)[0]
        close(w.delay(2 * np.pi * row.cycles / row.periods), row.delay, 0.01)


def test_chiricos_filter_and_variance_ratios():
    w = maf.suma(9, period=4, degree=2)
    close(w.weights[:5], [-0.057, 0.020, 0.125, 0.230, 0.364], 0.0005)
    close([w.variance_ratio, maf.henderson(9).variance_ratio], [0.277, 0.283], 0.0005)


@pytest.mark.parametrize("kernel", ["henderson", "biweight", "tricube", "uniform"])
def test_the_reports_variance_table_is_that_of_symmetric_filters_in_its_first_row_only(kernel):
    printed = maf.load_data("printed_variance_ratios").set_index("h")[kernel]
    for h in (2, 3, 30):
        weights = design.kernel(kernel, length=2 * h + 1)
        exact = (exact_regression(weights.offsets, weights.weights, 3) ** 2).sum()
        close(maf.local_polynomial(2 * h + 1, kernel=kernel).variance_ratio, exact)
        assert (abs(exact - printed[h]) <= 0.005) == (h == 2)


def test_the_reports_variance_table_is_that_of_lc_with_two_future_terms():
    for h, row in maf.load_data("printed_variance_ratios").set_index("h").iterrows():
        for name, printed in row.items():
            kernel = (lambda k, h=h: np.exp(-(k**2) / (4 * h))) if name == "gaussian" else name
            filters = maf.proietti_luati(2 * h + 1, ends="LC", ic=4.5, kernel=kernel)
            close(filters[2].variance_ratio, printed, 0.005)
