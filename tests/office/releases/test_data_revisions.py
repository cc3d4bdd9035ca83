"""The band and the probability take in revisions of the data, from the second release on."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mafilters as maf
from mafilters.office.releases.data_revisions import RevisionRecord, data_revisions, span_for
from mafilters.smoothing.fit import estimate_of

MONTHS = pd.period_range("2010-01", periods=140, freq="M")
LINE = pd.Series(100.0 + np.arange(140), MONTHS)  # its median change is 1
BAND = ["final_lower", "final_upper", "probability_rising"]


def revisions_of(*tables, rebased=(), **options):
    """Each table is a series, with a column for each release."""
    todays = [estimate_of(maf.smooth(table.iloc[:, -1], **options)) for table in tables]
    records = [
        RevisionRecord(today, {str(key): table[key] for key in table}, rebased, span_for(todays))
        for today, table in zip(todays, tables, strict=True)
    ]
    return data_revisions(records)


def first_figures_off_by(error, releases):
    """Each release of the line has a wrong newest value, which the next one corrects."""
    ends = range(100, 100 + releases)
    return pd.DataFrame({end: LINE[:end] + error * (np.arange(end) == end - 1) for end in ends})


def by_release(vintages, name):
    table = vintages[name].unstack("release")
    return table.set_axis([str(table[day].last_valid_index()) for day in table], axis="columns")


@pytest.mark.parametrize("length", [5, 13, 23, 31])
def test_one_wrong_value_moves_each_estimate_by_its_weight(length):
    (found,) = revisions_of(first_figures_off_by(0.5, 32), length=length)
    filters = maf.smooth(LINE, length=length).filters
    weights = np.array([filters[future].weights[-1] for future in range(length // 2)] + [0] * 12)
    assert_allclose(found.level, 0.5 * np.abs(weights[: length // 2]), atol=1e-12)
    assert_allclose(found.change[:-1], 0.5 * np.abs(np.diff(weights[: length // 2])), atol=1e-12)
    assert_allclose(found.year, 0.5 * (weights[0] - weights[12]))
    assert found.releases == 31


def test_the_revisions_of_successive_releases_add_up_to_those_of_a_year():
    """Each release moves the last two years by a common amount, and each value by its own."""
    rng, found, real = np.random.default_rng(0), [], []
    for _ in range(30):
        values, table = LINE.copy(), {}
        for end in range(100, 141):
            values.iloc[end - 24 : end] += rng.normal(0, 0.05) + rng.normal(0, 0.05, 24)
            table[end] = values[:end].copy()
        table = pd.DataFrame(table)
        (one,) = revisions_of(table, length=13)
        found.append([one.level[0], one.change[0], one.year])
        for end in range(100, 129, 4):
            moved = maf.smooth((table[end + 12] - table[end]).dropna(), length=13).trend.to_numpy()
            real.append([moved[-1], moved[-1] - moved[-2], moved[-1] - moved[-13]])
    assert_allclose(*(np.sqrt(np.mean(np.square(each), axis=0)) for each in (found, real)), 0.15)


def test_data_that_are_never_revised_add_less_each_month_and_nothing_after_two_years():
    found = [revisions_of(first_figures_off_by(0, count), length=13)[0] for count in (1, 2, 13, 25)]
    first, second, after_a_year, after_two = (one.level for one in found)
    assert np.isnan(first).all() and found[0].releases == 0
    assert (second > after_a_year).all() and (after_a_year > 0).all() and (after_two == 0).all()


def test_a_young_record_borrows_from_the_other_series_but_not_much_from_any_one():
    def quiet_beside(*errors, releases=3):
        tables = [first_figures_off_by(error, releases) for error in (0, *errors)]
        return revisions_of(*tables, length=13)[0].level[0]

    assert quiet_beside(3, 3, 3) > 1.5 * quiet_beside(0, 0, 0)
    assert quiet_beside(0, 0, 1000) < 1.1 * quiet_beside(0, 0, 0)
    assert quiet_beside(3, 3, 3, releases=25) == 0


def test_a_corrected_mistake_counts_for_ten_median_changes():
    table = first_figures_off_by(0, 26)
    table.iloc[99, 0] *= 1000
    (found,) = revisions_of(table, length=13)
    assert_allclose(found.level[0], 10 / np.sqrt(25) * maf.musgrave(13)[0].weights[-1])
    assert found.dominant == "101"


def test_the_pool_is_in_each_series_own_units():
    table = first_figures_off_by(2, 4)
    small, large = revisions_of(table, 1e6 * table, length=13)
    assert_allclose(large.level, 1e6 * small.level)


def test_a_new_series_borrows_everything(office, shops):
    office.release(shops[["Food"]][:-1])
    fuel = office.release(shops).summary.iloc[1]
    plain = maf.smooth(shops["Fuel"], length=13).table().iloc[-1]
    assert fuel["final_lower"] < plain["final_lower"] < plain["final_upper"] < fuel["final_upper"]


@pytest.mark.parametrize("log", [False, True])
def test_a_change_of_base_is_no_revision_even_if_it_is_not_declared(vintages, log):
    table = by_release(vintages, "pib").iloc[:, :50]
    rescaled = table * np.where(np.arange(50) < 30, 1.3, 1)
    (expected,) = revisions_of(table, rebased=[table.columns[30]], length=5, log=log)
    (found,) = revisions_of(rescaled, length=5, log=log)
    assert_allclose(found.level, expected.level, 1e-9)


def test_a_release_that_outweighs_the_others_is_named(office, shops):
    office.release(shops[:-2])
    shops.iloc[-30:, 0] += 10
    office.release(shops[:-1])
    wide = office.release(shops)
    page = (wide.folder / "report.html").read_text(encoding="utf-8")
    assert page.count("revised the data far more") == 1 and "rebased = [&#34;2020-11&#34;]" in page
    width = wide.summary.eval("final_upper - final_lower")
    text = "[defaults]\nlength = 13\n[series.Food]\nrebased = ['2020-11']\n[series.Fuel]"
    declared = office.release(shops, text, replace=True)
    assert declared.summary.eval("final_upper - final_lower")[0] < width[0] / 1.5
    assert "far more" not in (declared.folder / "report.html").read_text(encoding="utf-8")


def test_the_second_release_is_wider_and_less_sure_and_says_so(office, vintages):
    table = by_release(vintages, "pib")
    office.specify("[defaults]\nlength = 5\nlog = true")
    first, second = (
        office.release(table[name].dropna().rename("GDP")) for name in table.columns[:2]
    )
    assert "leave out revisions of the data" in first.table["note"].iloc[-1]
    assert "Neither the band nor" in first.summary["sentence"].item()
    assert "revisions of the data" in second.table["note"].iloc[-1]
    assert "leave" not in second.table["note"].iloc[-1]
    assert "The band and the probability allow for revisions" in second.summary["sentence"].item()

    plain = maf.smooth(second.data["GDP"], length=5, log=True).table()[BAND][-2:].to_numpy().T
    lower, upper, rising = second.table[BAND][-2:].to_numpy().T
    assert (lower < plain[0]).all() and (upper > plain[1]).all()
    assert (np.abs(rising - 0.5) < np.abs(plain[2] - 0.5)).all()
    (record,) = json.loads((second.folder / "release.json").read_text())["series"]
    assert_allclose(record["data_margins"][::-1], np.log(upper / lower * plain[0] / plain[1]) / 2)
    assert maf.verify_release(second.folder) == []


@pytest.mark.slow
def test_a_level_that_is_revised_as_a_whole_leaves_the_yearly_change_alone(office, shops):
    def qualified(revision):
        for end in range(46, 73):
            saved = office.release((shops["Food"] + revision * (-1) ** end)[:end], replace=True)
        return "revision could reverse" in saved.summary["sentence"].item()

    assert not qualified(0.4)
    assert qualified(0.4 * np.cos(np.pi * np.arange(72) / 12))


def test_series_with_no_median_change_or_no_provisional_date_are_released(office, shops):
    table = shops.assign(Flat=3.0, Steps=np.repeat([1.0, 2.0, 1.5], 24))
    text = "[series.Flat]\n[series.Steps]\n[series.Food]\nlength = 1"
    office.release(table[:-1], text)
    saved = office.release(table)
    assert saved.summary["final_lower"].notna().tolist()[1:] == [True, False]
    assert maf.verify_release(saved.folder) == []


@pytest.mark.slow
def test_coverage_on_the_brazilian_releases(office, vintages):
    """From 2015 to 2019, each band is judged by the trend that was published a year later."""
    office.specify("[defaults]\nlength = 5\nlog = true")
    days = [day for day in vintages.index.unique("release") if "2015" < str(day) < "2020"]
    tables = [office.release(vintages.loc[day]).table.set_index(["series", "date"]) for day in days]
    covered = []
    for then, later in zip(tables[1:], tables[5:], strict=False):
        said = then[then["provisional"]]
        final = later["trend"][said.index]
        covered += final.between(said["final_lower"], said["final_upper"]).tolist()
    by_lag = np.reshape(covered, (-1, 2))
    assert len(by_lag) > 100 and by_lag.mean(axis=0).min() >= 0.9
