"""What a release says of the one before it."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mafilters as maf
from mafilters.office.releases.saved import checksum

PARTS = ["revised_data", "new_data", "settings"]


def of(table, name):
    return table[table["series"] == name].set_index("date")


def adds_up(changes):
    total = changes["current"] - changes["previous"]
    assert_allclose(changes[PARTS].sum(axis=1, skipna=False), total, atol=1e-10)


def test_the_three_parts_on_real_releases(office, vintages):
    old, new = vintages.loc["2019-08-29"]["pib"], vintages.loc["2019-12-03"]["pib"]
    first = office.release(old, "[defaults]\nlength = 5\nlog = true")
    second = office.release(new, "[defaults]\nlength = 7\nlog = true\nlevel_shifts = ['2008Q4']")
    assert first.changes is None and not (first.folder / "changes.csv").exists()

    steps = [
        maf.smooth(old, length=5, log=True),
        maf.smooth(new[:"2019Q2"], length=5, log=True),
        maf.smooth(new, length=5, log=True),
        maf.smooth(new, length=7, log=True, level_shifts="2008Q4"),
    ]
    trends = np.array([fit.trend[:"2019Q2"] for fit in steps])
    written = pd.read_csv(second.folder / "changes.csv")
    assert list(written) == ["series", "date", "previous", "current", *PARTS]
    assert_allclose(written[["previous", "current"]].T, trends[[0, -1]], rtol=1e-13)
    assert_allclose(written[PARTS].T, np.diff(trends, axis=0), atol=1e-11)


def test_one_revised_value_moves_the_trend_by_the_weights(office, shops):
    office.release(shops[:-1])
    shops.loc["2017-06", "Food"] += 1
    changes = office.release(shops).changes
    food = of(changes, "Food")
    assert_allclose(
        food["revised_data"]["2016-12":"2017-12"], maf.henderson(13).weights, atol=1e-13
    )
    assert (food["revised_data"] != 0).sum() <= 13
    assert (of(changes, "Fuel")["revised_data"] == 0).all()
    assert (food["new_data"] != 0).to_list() == [False] * 65 + [True] * 6
    assert (changes["settings"] == 0).all()


@pytest.mark.parametrize("robust", [False, True])
def test_a_length_chosen_afresh_is_a_setting(office, shops, robust):
    smooth = shops["Food"].rolling(5).mean().dropna()
    smooth.iloc[30] += 3
    first = office.release(smooth[:-1], f"[defaults]\nrobust = {str(robust).lower()}")
    second = office.release(shops["Food"][4:] + np.random.default_rng(1).normal(0, 2, 68))
    assert (first.summary["length"].item(), second.summary["length"].item()) == (9, 23)
    assert any("from 9 terms to 23" in alert for alert in second.alerts)
    assert not any("differently" in alert for alert in second.alerts)
    assert second.changes["settings"].abs().max() > 1
    adds_up(second.changes)


def test_a_new_start_is_a_setting_and_earlier_data_are_new(office, shops):
    office.release(shops["2016":"2020-11"])
    text = "[series.Food]\nlength = 13\n[series.Fuel]\nlength = 13\nstart = '2017-01'"
    changes = office.release(shops, text).changes
    food, fuel = of(changes, "Food"), of(changes, "Fuel")
    assert food["new_data"].iloc[0] != 0 and (food[["revised_data", "settings"]] == 0).all().all()
    assert str(fuel.index[0]) == "2017-01" and fuel["settings"].iloc[0] != 0
    adds_up(changes)


def test_a_download_that_keeps_only_recent_years(office, shops):
    office.release(shops[:-1], "[defaults]\nlength = 13\noutliers = ['2015-03', '2018-01']")
    saved = office.release(shops["2016":], "[defaults]\nlength = 13\noutliers = ['2018-01']")
    assert "`Food`: it got shorter: it starts in 2016-01, and started in 2015-01" in saved.alerts
    assert (saved.changes["settings"] == 0).all()
    adds_up(saved.changes)
    assert maf.verify_release(saved.folder) == []


def test_settings_that_fail_on_the_new_data_still_add_up(office, shops):
    office.release(shops[:-1], "[defaults]\nlength = 13\nlog = true")
    shops.iloc[-1, 0] = -5
    saved = office.release(shops, "[defaults]\nlength = 13")
    assert any("new observations are counted with the settings" in one for one in saved.alerts)
    adds_up(saved.changes)


def test_a_date_without_a_trend_has_no_parts(office, shops):
    holed = shops.copy()
    holed.iloc[20:32, 0] = np.nan
    office.release(holed[:-1])
    changes = office.release(shops).changes
    assert changes["previous"].isna().any()
    adds_up(changes)


def test_a_corrected_computation_is_not_blamed_on_the_data(office, shops):
    saved = office.release(shops[:-1])
    # An earlier version computed a trend that was higher by 0.5.
    (saved.trends + 0.5).to_csv(saved.folder / "trend_wide.csv")
    manifest = json.loads((saved.folder / "release.json").read_text())
    manifest["checksums"]["trend_wide.csv"] = checksum(
        (saved.folder / "trend_wide.csv").read_bytes()
    )
    (saved.folder / "release.json").write_text(json.dumps(manifest))

    following = office.release(shops)
    assert_allclose(following.changes["settings"], -0.5)
    assert (following.changes["revised_data"] == 0).all()
    assert "computes release 2020-11 differently, by up to 0.5" in " ".join(following.alerts)


def test_series_that_vanish_appear_stall_or_shorten(office, shops):
    office.release(shops.assign(Old=shops["Food"], Late=shops["Fuel"], Holed=1.0)[:-1])
    now = shops.assign(New=shops["Food"], Late=shops["Fuel"][:-1], Holed=1.0)
    now.iloc[-3:, 1] = now.iloc[10, -1] = np.nan
    saved = office.release(now)
    for alert in [
        "in release 2020-11, but vanished from the data: `Old`",
        "`New`: it has appeared: release 2020-11 did not have it",
        "`Fuel`: it got shorter: it ends in 2020-09, and ended in 2020-11",
        "`Late`: it has no new observation: it still ends in 2020-11",
        "`Holed`: it no longer has a value for 2015-11",
    ]:
        assert alert in saved.alerts
    assert "vanished from the data" in (saved.folder / "report.html").read_text(encoding="utf-8")
    assert str(of(saved.changes, "Fuel").index[-1]) == "2020-09"
    adds_up(saved.changes)


def test_named_series_that_vanish_and_unnamed_ones_that_appear(office, shops):
    office.release(shops[:-1], "[series.Food]\n[series.Fuel]")
    renamed = shops.rename(columns={"Fuel": "Fuel and oil"})
    assert "has vanished from the data" in office.refusal(renamed, None)
    alerts = office.release(renamed, "[series.Food]").alerts
    assert "in release 2020-11, but left the specification: `Fuel`" in alerts
    assert "appeared in the data, but not in the specification: `Fuel and oil`" in alerts


def test_no_series_in_common(office, shops):
    office.release(shops["Food"][:-1])
    saved = office.release(shops["Fuel"])
    assert saved.changes.empty and maf.verify_release(saved.folder) == []


def wave(peak, count):
    dates = pd.period_range("2015-01", periods=count, freq="M")
    return pd.Series(100 + np.cos(2 * np.pi * (np.arange(count) - peak) / 60), dates, name="y")


def test_a_change_of_direction_is_flagged(office):
    office.release(wave(70, 69), "[defaults]\nlength = 9\nic = 0")
    still = office.release(wave(70, 70))
    turned = office.release(wave(70, 75))
    assert not still.summary["direction_changed"].item()
    assert "it shows a fall, and release 2020-10 showed a rise" in turned.alerts[0]
    assert "`y`: a peak now shows in 2020-11" in turned.alerts
    assert turned.summary["direction_changed"].item()


def test_a_moved_turning_point_is_flagged(office):
    office.release(wave(60, 71))
    saved = office.release(wave(62, 72))
    assert "`y`: the peak of 2020-01 moved to 2020-03" in saved.alerts
    assert saved.summary["turning_point_changed"].item()
    page = (saved.folder / "report.html").read_text(encoding="utf-8")
    assert "the trough of 2017-07 moved to 2017-09" in page  # too old for an alert
    assert not any("2017" in alert for alert in saved.alerts)


def test_an_undeclared_shock_and_a_broken_band_are_flagged(office, shops):
    office.release(shops[:-1])
    shops.iloc[-1, 0] -= 30
    alerts = " ".join(office.release(shops).alerts)
    assert "`Food`: 2020-12 looks like an outlier or a level shift" in alerts
    assert "`Food`: the trend in 2020-11 has left the band" in alerts
    declared = office.release(shops, "[defaults]\noutliers = ['2020-12']", replace=True)
    assert "looks like" not in " ".join(declared.alerts)


def test_totals_agree_under_one_linear_filter_and_not_otherwise(office, shops):
    table = shops.assign(All=shops.sum(axis=1), Mean=shops.mean(axis=1))
    text = """
        [defaults]
        length = 13
        [series.All]
        sum_of = ["Food", "Fuel"]
        [series.Mean]
        sum_of = { Food = 0.5, Fuel = 0.5 }
        [series.Food]
        [series.Fuel]
        """
    assert_allclose(office.release(table, text).totals["difference"], 0, atol=1e-11)
    totals = of(office.release(table, text + "length = 23", replace=True).totals, "All")
    gap = maf.smooth(shops["Fuel"], length=13).trend - maf.smooth(shops["Fuel"], length=23).trend
    assert_allclose(totals["difference"], gap, atol=1e-11)
    assert_allclose(totals["observed_difference"], 0, atol=1e-11)


def test_a_total_that_goes_against_its_parts_is_flagged(office, shops):
    table = pd.DataFrame({"All": -wave(90, 72), "Part": wave(90, 72)})
    saved = office.release(table, "[series.All]\nsum_of = ['Part']\n[series.Part]")
    assert "shows a fall, but the sum of its parts' trends shows a rise" in saved.alerts[-1]


def test_an_undeclared_shock_near_the_end_is_an_alert_and_an_older_one_a_remark(office, shops):
    shops.iloc[-2:, 0] -= 30
    shops.iloc[[30, 60], 1] += 30
    saved = office.release(shops)
    (alert,) = saved.alerts
    assert alert.startswith("`Food`: 2020-11 looks like a level shift")
    assert "band wider, at 2020-01." in (saved.folder / "report.html").read_text(encoding="utf-8")
    assert maf.verify_release(saved.folder) == []

    declared = office.release(shops, "[defaults]\nlevel_shifts = ['2020-11']", replace=True)
    assert declared.summary["final_lower"].notna().all()
    assert "`Food`: level shift near the end: Nov 2020" in declared.alerts


def test_a_withdrawn_newest_value_counts_as_revised_data(office, shops):
    office.release(shops[:-1])
    shops.iloc[-2, 0] = np.nan
    changes = office.release(shops).changes
    newest = of(changes, "Food").iloc[-1]
    assert newest["new_data"] == 0 != newest["revised_data"]
    adds_up(changes)


def test_a_slipped_decimal_in_old_data_needs_attention(office, shops):
    office.release(shops[:-1])
    shops.loc["2017-06"] *= [10, 1.01]
    alerts = [alert for alert in office.release(shops).alerts if "revised data moved" in alert]
    assert len(alerts) == 1 and "`Food`: revised data moved the trend in 2017-06 by +" in alerts[0]


def test_the_same_settings_in_other_words_are_no_change(office, shops):
    office.release(shops[:-1], "[defaults]\nlength = 13\noutliers = ['2016-01', '2017-01']")
    text = "[defaults]\nlength = 13\noutliers = ['2017-01', '2016-01']\nlog = false\nbreaks = []"
    assert not any("settings" in alert for alert in office.release(shops, text).alerts)


def test_a_lone_value_after_a_long_gap_gives_no_direction(office, shops):
    office.release(shops[:-10])
    shops.iloc[-10:-1] = np.nan
    summary = office.release(shops).summary
    assert not summary["direction_changed"].any()
    assert "cannot be judged" in summary["sentence"][0]


def test_the_draft_on_a_revision_with_no_plain_cause(office, shops):
    office.release(shops[:-1])
    shops.iloc[-1, 0] *= 3
    shops["Fuel"] *= 10_000
    text = "[series.Food]\nlength = 13\noutliers = ['2020-12']\n[series.Fuel]\nlength = 13"
    saved = office.release(shops, text)
    food, fuel = saved.summary["sentence"]
    assert "because of" not in food
    assert f"from {of(saved.changes, 'Fuel')['previous'].iloc[-1]:.1f}" in fuel


def test_filled_dates_say_so(office, shops):
    shops.loc["2018", "Food"] = np.nan
    table = of(office.release(shops, "[defaults]\nlength = 13\nfill = true").table, "Food")
    with pytest.warns(maf.DataWarning):
        lost = maf.smooth(shops["Food"], length=13).trend.isna()
    filled = table["note"].str.startswith("filled")
    assert filled.any() and (filled == (lost & table["trend"].notna())).all()
