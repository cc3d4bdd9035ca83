"""The band takes in revisions of the data, once there are enough releases."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mafilters as maf
from mafilters.office.releases.data_revisions import data_revisions
from mafilters.smoothing.fit import estimate_of


def by_release(vintages, name):
    table = vintages[name].unstack("release")
    return table.set_axis([str(table[day].last_valid_index()) for day in table], axis="columns")


def revisions_at(table, count, rebased=(), **options):
    y = table.iloc[:, count - 1].dropna()
    earlier = {name: table[name].to_numpy()[: len(y)] for name in table.columns[:count]}
    return data_revisions(estimate_of(maf.smooth(y, **options)), earlier, rebased, 0.95)


@pytest.mark.slow
@pytest.mark.parametrize("rebased", [[], ["2014Q4"]])
def test_coverage_on_the_brazilian_releases(vintages, rebased):
    """Each band is judged by the trend that was published four releases later."""
    plain, whole = [], []
    for name in vintages:
        table = by_release(vintages, name)
        fit = maf.smooth(table, length=5, log=True)
        trends, uppers = np.log(fit.trend), np.log(fit.revision_band()[1])
        for count in range(27, len(table.columns) - 3):
            now, later = table.columns[[count - 1, count + 3]]
            margins = uppers[now].dropna() - trends[now]
            revision = (trends[later] - trends[now]).abs().dropna()[-2:].to_numpy()
            of_data = revisions_at(table, count, rebased, length=5, log=True).margins[::-1]
            plain.append(revision <= margins.dropna().to_numpy())
            whole.append(revision <= margins.dropna().to_numpy() + of_data)
    assert np.mean(plain, axis=0).max() < 0.7
    assert np.mean(whole, axis=0).min() >= 0.95


@pytest.mark.slow
def test_saved_releases_widen_the_band_and_say_so(office, vintages):
    table = by_release(vintages, "pib")
    office.specify("[defaults]\nlength = 5\nlog = true")
    saved = [office.release(table[name].dropna().rename("GDP")) for name in table.columns[:23]]

    before, after = saved[-2].table.iloc[-1], saved[-1].table.iloc[-1]
    assert "leave out revisions of the data" in before["note"]
    assert "takes in a year's revisions" in after["note"]
    assert "Neither the band nor" in saved[-2].summary["sentence"].item()
    assert "The band allows for revisions of the data" in saved[-1].summary["sentence"].item()

    # With 19 cases the margin is the largest. Here each comes from smoothing both vintages.
    def newest(y):
        return np.log(maf.smooth(y, length=5, log=True).trend.iloc[-1])

    pairs = zip(table.columns[:19], table.columns[4:23], strict=True)
    largest = max(
        abs(newest(table[late][:early]) - newest(table[early][:early])) for early, late in pairs
    )
    _, plain = maf.smooth(table.iloc[:, 22].dropna(), length=5, log=True).revision_band()
    assert_allclose(after["final_upper"], plain.iloc[-1] * np.exp(largest), rtol=1e-12)
    assert maf.verify_release(saved[-1].folder) == []


def test_a_release_that_outweighs_the_others_is_named(vintages):
    table = by_release(vintages, "pib")
    found = revisions_at(table, 40, length=5, log=True)
    without = revisions_at(table, 40, ["2014Q4"], length=5, log=True)
    assert (found.dominant, without.dominant) == ("2014Q4", None)
    assert without.cases == found.cases - 4
    assert without.margins[0] < found.margins[0] / 3


@pytest.mark.parametrize("log", [False, True])
def test_a_change_of_units_leaves_the_margin_in_todays_units(vintages, log):
    table = by_release(vintages, "pib")
    rescaled = table * np.where(np.arange(65) < 30, 1000, 1)
    rebased = [table.columns[30]]
    expected = revisions_at(table, 50, rebased, length=5, log=log).margins
    assert_allclose(revisions_at(rescaled, 50, rebased, length=5, log=log).margins, expected, 1e-9)


def test_data_that_are_never_revised_add_nothing(sales):
    table = pd.DataFrame({str(sales.index[end]): sales[: end + 1] for end in range(25, 60)})
    assert (revisions_at(table, 35, length=13).margins == 0).all()
    assert np.isnan(revisions_at(table, 30, length=13).margins).all()
    assert revisions_at(table, 31, length=13).cases == 19
