"""What a specification means, and what is said of a mistake in one."""

import math
import re
import tomllib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mafilters as maf


def test_each_series_gets_its_own_settings_over_the_defaults(office, shops):
    saved = office.release(
        shops.assign(Ignored=1.0),
        """
        [defaults]
        length = 13
        ic = 1.0
        outliers = ["2018-01"]
        [series."Food"]
        start = "2016-01"
        log = true
        outliers = [2020-04-01]
        level_shifts = ["2020-03", "2020-06"]
        [series."Fuel"]
        method = "fst"
        length = "auto"
        passband = "pi/12"
        """,
    )
    food = maf.smooth(
        shops["Food"]["2016":],
        length=13,
        ic=1.0,
        log=True,
        outliers="2020-04",
        level_shifts=["2020-03", "2020-06"],
    )
    fuel = maf.smooth(shops["Fuel"], method="fst", passband=math.pi / 12, outliers="2018-01")
    expected = pd.concat([food.table(), fuel.table()], ignore_index=True)
    pd.testing.assert_frame_equal(saved.table, expected, rtol=1e-12, check_dtype=False)


def test_with_no_series_table_every_series_is_released(office, shops):
    assert list(office.release(shops, "").trends) == ["Food", "Fuel"]


@pytest.mark.parametrize(("start", "first"), [("1990-01", "2015-01"), (2016, "2016-01")])
def test_a_start_may_be_a_year_or_precede_the_data(office, shops, start, first):
    saved = office.release(shops, f"[defaults]\nstart = {start!r}")
    assert str(saved.table["date"].min()) == first


MISTAKES = {
    '[series.Food]\nlenght = 13': '''[series."Food"]: the key 'lenght' is unknown (did you mean 'length'?)''',
    "[defaults]\nlevel_shift = []": "[defaults]: the key 'level_shift' is unknown (did you mean 'level_shifts'?)",
    "[default]\nlength = 13": "the key 'default' is unknown (did you mean 'defaults'?)",
    "length = 13": "'length' is unknown here; it belongs under [defaults]",
    "[defaults]\ndecimal = ','": "it belongs under [read]",
    "[read]\nshet = 'a'": "[read]: the key 'shet' is unknown (did you mean 'sheet'?)",
    "[read]\ndecimal = ';'": "[read]: decimal = ';' is unknown",
    "[series.Fod]": '''[series."Fod"]: the data have no such series (did you mean 'Food'?)''',
    "[series.Foo]\n[series.Fuel]": "no such series",
    "[series.Food]\nlength = 12": '[series."Food"]: length = 12 is even',
    "[series.Food]\nlength = '13 terms'": '''[series."Food"]: length = '13 terms' is not an integer''',
    "[defaults]\nlength = 12": "[defaults], for `Food`, `Fuel`: length = 12 is even",
    "[series.Food]\nmethod = 'musgrav'": '''[series."Food"]: method = 'musgrav' is unknown (did you mean 'musgrave'?)''',
    "[series.Food]\nmethod = 'cholette'\nic = 2": "method 'cholette' has no option 'ic'",
    "[series.Food]\nlog = 'yes'": '''[series."Food"]: log = 'yes' is neither''',
    "[series.Food]\noutliers = ['2052-04']": '''[series."Food"]: outliers = '2052-04' is outside''',
    "[series.Food]\nstart = 'soon'": '''[series."Food"]: start = 'soon' is not a date''',
    "[series.Food]\nstart = '2030-01'": "start = '2030-01' is after the last date",
    "[series.Food]\nstart = '2020-10'\nlength = 13": "needs 13 observations; `Food` has 3",
    "[series.Food]\nrebased = ['last year']": "rebased = 'last year' is not a date",
    "[series.Food]\nsum_of = ['Fuel']": '''sum_of names 'Fuel', which is not in the release; add the line [series."Fuel"]''',
    "[series.Food]\nsum_of = ['Food']": "names the series itself",
    "[Food]\nlength = 13": 'if it is a series, write [series."Food"]',
    "[series.Food]\nsum_of = 'Fuel'": "does not name parts",
    "[series.Food]\nunits = 100": "units = 100 is not text",
    "[series.St.Louis]": "a name with a dot in it goes in quotes",
    "[[series]]\nname = 'Food'": "series is not a table",
    "[series]\nlength = 13": "[series] has the key 'length'",
    "level = 95": "level = 95 is not a probability",
    "[defaults]\nlog = True": "spec.toml is not valid TOML: Invalid value (at line 3",
    "[defaults]\nmethod = 'local-lc'\nfinal = true": "looks ahead",
}  # fmt: skip


@pytest.mark.parametrize(("text", "message"), MISTAKES.items())
def test_a_mistake_is_named_and_leaves_no_trace(office, shops, text, message):
    assert message in office.refusal(shops, text)
    assert not office.into.exists()


@pytest.mark.parametrize("key", ["start", "length", "method", "outliers", "ic", "log", "rebased"])
@pytest.mark.parametrize("value", ["[[1]]", "{a = 1}", "nan", "12:00:00", "''", "-1.5"])
def test_a_value_of_any_wrong_type_names_its_key(office, shops, key, value):
    message = office.refusal(shops, f"[series.Food]\n{key} = {value}")
    assert f'[series."Food"]: {key} = ' in message


@pytest.mark.parametrize("value", ["[[1]]", "{a = true}", "-1.5", r"'a\b'", r'''"it's \"so\""'''])
def test_a_wrong_value_is_quoted_as_toml(office, shops, value):
    message = office.refusal(shops, f"[series.Food]\nlength = {value}")
    quoted = re.search("length = .*(?= is not an integer)", message)[0]
    assert tomllib.loads(quoted) == tomllib.loads(f"length = {value}")


def test_one_run_shows_every_mistake(office, shops):
    message = office.refusal(shops, "[series.Food]\nlength = 12\n[series.Fuel]\nmethod = 'x'")
    assert len(message.splitlines()) == 2


@pytest.mark.parametrize(
    ("first_line", "message"),
    [
        ("", "'format' is missing"),
        ("format = 2", "reads format = 1"),
        ("formt = 1", "mean 'format'"),
    ],
)
def test_the_format_is_required(office, shops, first_line, message):
    office.spec.write_text(first_line)
    assert message in office.refusal(shops, None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_specification_saved_on_windows_is_read(office, shops, encoding):
    office.spec.write_bytes('format = 1\r\n[series."Café"]\r\n'.encode(encoding))
    saved = office.release(shops.set_axis(["Cafe\u0301", "Fuel"], axis="columns"))
    assert list(saved.trends) == ["Café"]
    assert maf.verify_release(saved.folder) == []


def test_another_encoding_is_refused(office, shops):
    office.spec.write_bytes('format = 1\n[series."Café"]\n'.encode("cp1252"))
    assert "not in UTF-8 (see line 2)" in office.refusal(shops, None)


def test_the_reader_is_sent_to_its_table(office):
    ambiguous = b"date;sales\n2020-01;1,234\n2020-02;1,310\n2020-03;1,350"
    message = office.refusal(ambiguous, "[defaults]\nlength = 3")
    assert "decimal = ','" in message and "[read]" in message
    saved = office.release(ambiguous, "[read]\ndecimal = ','\n[defaults]\nlength = 3")
    assert saved.data["sales"].to_list() == [1.234, 1.31, 1.35]


def accepted(draft):
    return re.sub(r"^# (outliers|level_shifts|fill) =", r"\1 =", draft, flags=re.M)


def test_a_draft_suggests_shocks_and_applies_none(office, shops):
    shops.loc["2017-05", "Food"] += 15
    shops.loc["2019-02":, "Fuel"] -= 15
    draft = maf.draft_specification(shops)
    lengths = maf.smooth(shops).length
    assert tomllib.loads(draft)["series"] == {name: {"length": lengths[name]} for name in shops}

    series = tomllib.loads(accepted(draft))["series"]
    assert series["Food"] == {"length": lengths["Food"], "outliers": ["2017-05"]}
    assert series["Fuel"] == {"length": lengths["Fuel"], "level_shifts": ["2019-02"]}
    office.spec.write_text(accepted(draft))
    assert set(office.release(shops).table["shock"]) == {"", "outlier", "level shift"}


def test_a_draft_holds_the_options_of_the_reader(office, shops):
    download = shops.round(3).to_csv(sep=";", decimal=",").encode()
    office.spec.write_text(maf.draft_specification(download, decimal=",", missing=["n.d."]))
    assert tomllib.loads(office.spec.read_text())["read"] == {"decimal": ",", "missing": ["n.d."]}
    assert_allclose(office.release(download).data, shops.round(3), rtol=1e-15)


def test_a_draft_sets_aside_what_cannot_be_smoothed(office, shops):
    table = shops.assign(**{"Empty\nline": np.nan, "Balance": shops["Food"] - 110})
    office.spec.write_text(maf.draft_specification(table, log=True))
    assert "Left out" in office.spec.read_text()
    summary = office.release(table).summary.set_index("series")
    assert summary["log"].to_dict() == {"Food": True, "Fuel": True, "Balance": False}


@pytest.mark.parametrize(
    ("dates", "name"),
    [
        (pd.period_range(end="2020", periods=72, freq="Y"), "2020"),
        (pd.period_range(end="2020Q3", periods=72, freq="Q-JUN"), "2020Q3"),
        (pd.period_range(end="2020-07", periods=144, freq="M")[1::2], "2020-07"),
        (pd.period_range(end="2020-03-08", periods=72, freq="W"), "2020-03-08"),
        (pd.date_range(end="2020-03-01", periods=72, freq="MS"), "2020-03"),
        (pd.date_range(end="2020-03-06", periods=72, freq="W-FRI"), "2020-03-06"),
        (pd.bdate_range(end="2020-03-09", periods=73).delete(30), "2020-03-09"),
        (pd.date_range(end="2020-03-09", periods=72, freq="D")[::-1], "2020-03-09"),
    ],
)
def test_any_frequency_goes_from_a_draft_to_a_second_release(office, shops, dates, name):
    table = shops.set_axis(dates).sort_index()
    table.iloc[50, 0] += 15
    office.spec.write_text(accepted(maf.draft_specification(table)))
    office.release(table.iloc[:-1])
    saved = office.release(table.loc[dates])
    assert saved.folder.name == name
    assert (saved.table["shock"] == "outlier").sum() == 1
    assert len(saved.changes) == 2 * 71
    assert (saved.changes[["revised_data", "settings"]] == 0).all().all()
    assert maf.verify_release(saved.folder) == []


def test_data_without_dates_are_refused(office, shops):
    assert "holds no days" in office.refusal(shops.reset_index(drop=True), "")


def test_the_example_of_the_manual(office, root):
    page = (root / "book/releases.md").read_text(encoding="utf-8")
    office.spec.write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    table = maf.load_data("brazil_panel").iloc[:, :3].dropna()
    table.columns = ["Industry", "Manufacturing", "Mining"]
    saved = office.release(table.to_csv(sep=";", decimal=",").encode())
    assert set(saved.totals["series"]) == {"Industry"}
    assert "Index, 2021 = 100" in saved.summary["sentence"][0]


def test_a_draft_offers_fill_where_its_suggestions_would_lose_a_date(office, vintages):
    gdp = vintages.loc["2020-09-01"]["pib"]
    office.spec.write_text(accepted(maf.draft_specification(gdp, log=True)))
    newest = office.release(gdp).table.iloc[-1]
    assert newest["shock"] == "outlier" and np.isfinite(newest["trend"])
    assert "fill" not in maf.draft_specification(gdp[:"2019"], log=True)


def test_unadjusted_data_need_attention(office):
    alerts = office.release(maf.load_data("euro_electrical")).alerts
    assert (
        "`turnover`: it looks seasonal, and the method does not cancel seasonality; adjust the data "
        "first (with maf.adjust, or the command 'mafilters adjust'), or use method 'suma'"
    ) in alerts


def test_a_short_download_gets_a_shorter_filter(office, shops):
    office.spec.write_text(maf.draft_specification(shops[:12].assign(Flat=1.0)))
    assert office.release(shops[:12].assign(Flat=1.0)).summary["length"].to_list() == [11] * 3
