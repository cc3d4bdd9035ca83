"""The page for pasted data, in a real browser: its numbers, its messages, and its silence."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import mafilters as maf
from mafilters._book.paste import paste_html
from mafilters.smoothing.catalogue import METHODS

pytestmark = pytest.mark.browser

TOLERANCE = 1e-9
MONTHS = pd.period_range("2019-11", periods=15, freq="M")
VALUES = [1200.5 + 7 * k * (-1) ** k for k in range(15)]
FRENCH = ["janv.", "février", "mars", "avr.", "mai", "juin"]
FRENCH += ["juil.", "août", "sept.", "oct.", "nov.", "déc."]
# Sets the controls as a reader would, and returns the files that the two buttons hand over.
# Real clicks and downloads are too slow for every method; other tests use them.
SAVED = """async (settings) => {
  const part = (name) => document.querySelector(`[data-part=${name}]`), files = [];
  for (const [name, value] of Object.entries(settings)) {
    const property = name === "log" ? "checked" : "value";
    if (part(name)[property] === value) continue;
    part(name)[property] = value;
    part(name).dispatchEvent(new Event("input", { bubbles: true }));
  }
  if (part("result").hidden) return null;
  const address = URL.createObjectURL;
  URL.createObjectURL = (file) => { files.push(file); return "#"; };
  HTMLAnchorElement.prototype.click = () => {};
  part("saveTrend").click();
  part("saveVintages").click();
  URL.createObjectURL = address;
  delete HTMLAnchorElement.prototype.click;
  return Promise.all(files.map((file) => file.text()));
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("paste") / "paste.html"
    path.write_text(f'<!doctype html><meta charset="utf-8">{paste_html()}', encoding="utf-8")
    return path.as_uri()


@pytest.fixture(scope="module")
def tab(browser, address):
    context, faults = browser.new_context(viewport={"width": 390, "height": 800}), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(address)
    yield page
    context.close()
    assert not faults


@pytest.fixture
def page(tab):
    tab.evaluate(SAVED, {"text": "", "method": "musgrave", "log": False})
    return tab


@pytest.fixture
def fresh(tab):
    """For tests that need, or leave, what the page remembers of the reader's choices."""
    tab.reload()
    yield tab
    tab.reload()


def part(page, name):
    return page.locator(f"[data-part={name}]")


def said(page, name):
    return page.evaluate(f"document.querySelector('[data-part={name}]').textContent")


def table(text):
    semicolons = text.split("\n")[0].count(";")
    marks = {"sep": ";", "decimal": ","} if semicolons else {}
    return pd.read_csv(io.StringIO(text), dtype={"date": str}, **marks)


def saved(page, **settings):
    files = page.evaluate(SAVED, settings)
    assert files, said(page, "message")
    return [table(text) for text in files]


def downloaded(page, press):
    with page.expect_download() as download:
        press()
    return download.value.path().read_bytes().decode()


def lines(*columns, between="\t"):
    return "\n".join(between.join(map(str, row)) for row in zip(*columns, strict=True))


def changed(items, at, item):
    return [*items[:at], item, *items[at + 1 :]]


def close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=TOLERANCE)


def options(page, name):
    listed = f"document.querySelector('[data-part={name}]').options"
    return page.evaluate(f"[...{listed}].map(option => option.value)")


def fixed_methods():
    found = []
    for method in maf.list_methods().index:
        try:
            maf.filter_set(method)
            found.append(method)
        except (ValueError, ImportError):
            pass
    return found


@pytest.mark.parametrize(("period", "freq", "offered"), [(12, "M", 113), (4, "Q", 32)])
def test_every_method_and_length_gives_the_librarys_trend(fresh, period, freq, offered):
    values = 100 * np.exp(np.random.default_rng(period).normal(0, 0.05, 41).cumsum())
    y = pd.Series(values, pd.period_range("2001-04", periods=41, freq=freq))
    saved(fresh, text=lines(y.index, y))
    assert options(fresh, "method") == fixed_methods()
    tried = 0
    for place, method in enumerate(options(fresh, "method")):
        if period not in METHODS[method].offered_lengths:
            continue
        log = bool(place % 2) == (period == 12)  # logs in one period, and none in the other
        saved(fresh, method=method, log=log)
        lengths = list(map(int, options(fresh, "length")))
        assert lengths == list(METHODS[method].offered_lengths[period])
        for length in lengths:
            trend, vintages = saved(fresh, length=length)
            settings = {"method": method, "length": length, "log": log, "period": period}
            fit = maf.smooth(y, **settings)
            close(trend["trend"], fit.trend)
            assert trend["provisional"].to_list() == fit.provisional.to_list()
            tried += 1
        # The longest filter, which leaves the earlier vintages the least data to spare.
        history = maf.replay(y, **settings)
        for date in y.index[length - 1 :][-7:]:
            close(vintages[f"up to {date}"], history.as_of(date).reindex(y.index))
    assert tried >= offered  # a new method adds to these


def test_a_new_method_with_one_length_is_offered(browser, spencer):
    page = browser.new_page()
    page.set_content(paste_html())
    trend, _ = saved(page, text=lines(MONTHS, VALUES), method="spencer")
    assert options(page, "length") == ["15"]
    close(trend["trend"][7], spencer @ VALUES)
    page.close()


def test_the_example_by_keyboard_saves_the_trend_and_nothing_leaves_the_page(browser, address):
    context, requests = browser.new_context(viewport={"width": 390, "height": 800}), []
    context.on("request", lambda request: requests.append(request.url))
    page = context.new_page()
    page.on("websocket", lambda socket: requests.append(socket.url))
    page.goto(address)
    for key in ["Tab", "Tab", "Enter", *["Tab"] * 5, "Space", "Enter", *["Tab"] * 3]:
        page.keyboard.press(key)
    trend = table(downloaded(page, lambda: page.keyboard.press("Enter")))
    page.keyboard.press("Tab")
    vintages = table(downloaded(page, lambda: page.keyboard.press("Enter")))

    jobs = maf.load_data("us_monthly")["employment"]["2004":"2008-06"]
    assert list(trend) == ["series", "date", "observed", "trend", "provisional"]
    assert trend["date"].to_list() == jobs.index.astype(str).to_list()
    close(trend["trend"], maf.smooth(jobs, length=13, log=True).trend)
    history = maf.replay(jobs, length=13, log=True)
    assert list(vintages) == ["date", *(f"up to {month}" for month in jobs.index[-7:])]
    for month in jobs.index[-7:]:
        close(vintages[f"up to {month}"], history.as_of(month).reindex(jobs.index))
    assert "Bureau of Labor Statistics" in said(page, "credit")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    assert requests == [address]
    assert page.url == address
    stored = """async () => [localStorage.length, sessionStorage.length, document.cookie,
      await indexedDB.databases(), history.state, window.name, document.forms.length]"""
    assert page.evaluate(stored) == [0, 0, "", [], None, "", 0]
    private = "area => [area.spellcheck, area.translate, area.autocomplete]"
    assert part(page, "text").evaluate(private) == [False, False, "off"]
    context.close()


def test_the_script_has_no_way_to_send_or_store(page):
    ways = r"fetch\(|XMLHttp|sendBeacon|WebSocket|Storage|cookie|indexedDB|\.src\b|innerHTML"
    assert not re.findall(ways, page.content())


def test_the_tables_on_the_page_show_the_librarys_numbers(page):
    saved(page, text=lines(MONTHS, VALUES))
    cells = "node => [...node.tBodies[0].rows].map(row => [...row.cells].map(c => c.textContent))"
    y = pd.Series(VALUES, MONTHS)
    fit = maf.smooth(y, length=13)
    assert part(page, "trend").evaluate(cells) == [
        [str(m), str(y[m]), f"{fit.trend[m]:.2f}", "yes" if fit.provisional[m] else "no"]
        for m in MONTHS[-12:]
    ]
    first_vintage = [row[1] for row in part(page, "vintages").evaluate(cells)]
    expected = maf.smooth(y[:13], length=13).trend[3:]
    assert first_vintage == [*(f"{value:.2f}" for value in expected), "", ""]


DATES = {
    "2020M03": MONTHS.strftime("%YM%m"),
    "202003": MONTHS.strftime("%Y%m"),
    "2020-03-31 00:00:00": MONTHS.strftime("%Y-%m-%d 00:00:00"),
    "31/03/2020": MONTHS.strftime("%d/%m/%Y"),
    "31.03.20": MONTHS.strftime("%d.%m.%y"),
    "1/3/2020": [f"1/{m.month}/{m.year}" for m in MONTHS],
    "3/1/2020": [f"{m.month}/1/{m.year}" for m in MONTHS],
    "Mar-20": MONTHS.strftime("%b-%y"),
    "mars 2020": [f"{FRENCH[m.month - 1]} {m.year}" for m in MONTHS],
}


@pytest.mark.parametrize("form", DATES)
def test_monthly_dates_are_understood_and_kept(page, form):
    trend, _ = saved(page, text=lines(DATES[form], VALUES))
    assert said(page, "understood").startswith("15 monthly values, Nov 2019 to Jan 2021.")
    assert trend["date"].to_list() == list(DATES[form])


@pytest.mark.parametrize("form", ["%YQ%q", "T%q %Y", "%d/%m/%Y"])
def test_quarterly_dates_set_the_period(page, form):
    quarters = pd.period_range("2019Q4", periods=15, freq="Q")
    trend, _ = saved(page, text=lines(quarters.strftime(form), VALUES))
    assert said(page, "understood").startswith("15 quarterly values, 2019 Q4 to 2023 Q2.")
    close(trend["trend"], maf.smooth(VALUES, length=5, period=4).trend)


GROUPED = [f"{value:,}" for value in VALUES]
COMMAS = [str(value).replace(".", ",") for value in VALUES]
LAYOUTS = {
    "bare": lines(VALUES),
    "heading, CRLF, empty lines": f"\r\nSales, adjusted\n{lines(VALUES)}\n\n".replace("\n", "\r\n"),
    "commas": "date,sales\n" + lines(MONTHS, VALUES, between=","),
    "quoted": lines(MONTHS, [f'"{text}"' for text in GROUPED], between=","),
    "semicolons": "date;sales\n" + lines(MONTHS, COMMAS, between=";"),
    "a code as heading": "date\t4711\n" + lines(MONTHS, VALUES),
    "newest first": lines(MONTHS[::-1], VALUES[::-1]),
    "dates last": lines(VALUES, MONTHS),
    "dates still to come": lines(MONTHS, VALUES) + "\n2021-02\t\n2021-03",
    "across": lines(*zip(["", *MONTHS], ["sales", *VALUES], strict=True)),
    "across, bare": ",".join(map(str, VALUES)),
    "1234,5": lines(COMMAS),
    "1,234.5": lines(GROUPED),
    "1.234,5": lines([f"{text[0]}.{text[1:]}" for text in COMMAS]),
    "spaces": lines([text[0] + " \xa0\u202f"[k % 3] + text[1:] for k, text in enumerate(COMMAS)]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_and_numbers_are_read(page, layout):
    trend, _ = saved(page, text=LAYOUTS[layout])
    assert trend["observed"].to_list() == VALUES


def test_signs_and_powers_are_read(page):
    trend, _ = saved(page, text=lines(["\u22121,5", "-2", "+3", "1,5E-03", ",5"] * 3))
    assert trend["observed"].to_list() == [-1.5, -2, 3, 0.0015, 0.5] * 3


def test_an_ambiguous_mark_is_asked_for_and_the_answer_is_not_carried_over(page):
    text = lines(["1,234", "1,250", "998"] * 5)
    assert page.evaluate(SAVED, {"text": text}) is None
    assert "Row 1 holds “1,234”, which may mean 1234, or about 1" in said(page, "message")
    assert saved(page, mark=".")[0]["observed"][:3].to_list() == [1234, 1250, 998]
    assert saved(page, mark=",")[0]["observed"][:3].to_list() == [1.234, 1.25, 998]
    assert "The decimal mark was read as a comma" in said(page, "understood")
    for key in ["a", "c", "a", "v"]:
        part(page, "text").press(f"ControlOrMeta+{key}")
    assert "Choose the decimal mark" in said(page, "message")


def test_without_dates_the_page_says_what_it_did_not_check(fresh):
    saved(fresh, text=lines([f"wave {k}" for k in range(15)], VALUES))
    assert "the order and any gaps were not checked" in said(fresh, "understood")
    part(fresh, "period").select_option("quarterly")
    part(fresh, "order").select_option("newest first")
    close(saved(fresh)[0]["trend"], maf.smooth(VALUES[::-1], length=5, period=4).trend)


DATED = MONTHS.astype(str).to_list()
REFUSED = [
    (lines(changed(VALUES, 4, "")), "Row 5 has no value.*Fill it in"),
    ("date\tx\n" + lines(DATED, changed(VALUES, 4, "")), "Row 6 has no value"),
    (lines(changed(VALUES, 4, "n/a")), "Row 5 holds “n/a”, which is not a number. Put"),
    (lines(changed(VALUES, 0, "12O.5")), "Row 1 holds “12O.5”"),
    (lines(DATED, changed(VALUES, 0, "n/a")), "Row 1 holds “n/a”"),
    (lines(changed(VALUES, 4, "12 34")), "Row 5 holds “12 34”"),
    (lines(changed(VALUES, 4, "1e999")), "Row 5 holds “1e999”"),
    (lines(changed(VALUES, 4, "12,5")), "Row 5 holds “12,5”.*same decimal mark"),
    (lines(changed(COMMAS, 4, "102.345")), "Row 5 holds “102.345”.*Choose the decimal mark"),
    (lines([f"€ {text}" for text in COMMAS]), "Row 1 holds “€ 1200,5”"),
    (lines(DATED, ["10,5"] * 15, between=" "), "Row 1 holds “2019-11 10,5”.*put a tab"),
    (lines(range(1, 16), [250.5] * 15, between=","), "“1,250.5” may be one number, or two"),
    ("a,b\n" + lines(["107,25"] * 15), "“107,25” may be one number, or two"),
    (lines(["3,2%"] * 15), "Row 1 holds “3,2%”, which is not a number"),
    (lines(DATES["202003"], [250] * 15, between=","), "“201911,250” may be one number"),
    (lines(DATED[:4] + DATED[5:], VALUES[1:]), "Row 5 .*so Mar 2020 is absent.*Add"),
    (lines(DATED[:4:-1] + DATED[3::-1], VALUES[1:]), "Row 11 .*so Mar 2020 is absent"),
    (lines(changed(DATED, 4, DATED[3]), VALUES), "Row 5 .*repeats .* row 4.*Correct"),
    (lines([DATED[1], DATED[0], *DATED[2:]], VALUES), "Row 2 .*out of order.*sort"),
    (lines(changed(DATED, 4, "2020-13"), VALUES), "Row 5 holds “2020-13”, which is not a date"),
    (lines(changed(DATED, 4, ""), VALUES), "Row 5 has no date"),
    (lines([f"{day}/01/2020" for day in range(1, 16)], VALUES), "Row 2 .*repeats the month"),
    (lines([f"{2000 + k}-12" for k in range(15)], VALUES), "Row 2 .*12 months apart"),
    (lines(VALUES, VALUES), "2 columns of numbers: row 1 holds.*Paste one"),
    (lines(DATED, VALUES, VALUES), "2 columns of numbers: row 1 holds"),
    (lines(DATED, COMMAS, between=","), "2 columns of numbers"),
    (lines(VALUES[:10]), "needs 13 values, and this series has 10.*length of 9 or less"),
    ("sales", "There are no numbers"),
    (";;\n;;", "The cells are all empty"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=range(len(REFUSED)))
def test_bad_input_is_named_and_the_old_result_goes(page, text, message):
    saved(page, text=lines(VALUES))
    assert page.evaluate(SAVED, {"text": text}) is None
    assert re.search(message, said(page, "message"))
    assert not part(page, "result").is_visible()


def test_logs_refuse_zero_and_the_page_shows_where(page):
    text = lines(MONTHS[::-1], changed(VALUES, 2, "0.0"))
    assert page.evaluate(SAVED, {"text": text, "log": True}) is None
    assert said(page, "message").startswith("Row 3 holds “0.0”, and logs need values above zero")
    part(page, "find").click()
    selected = "area => area.value.slice(area.selectionStart, area.selectionEnd)"
    assert part(page, "text").evaluate(selected) == "0.0"


def test_a_monthly_method_refuses_quarters(page):
    text = lines(pd.period_range("2019Q4", periods=15, freq="Q"), VALUES)
    assert page.evaluate(SAVED, {"text": text, "method": "cascade"}) is None
    assert "not for quarterly data" in said(page, "message")


def test_labels_stay_text_in_the_page_and_in_a_file_with_decimal_commas(fresh):
    labels = [*"abcdefghijk", "=1+1", "<b>é</b>", 'say "x"; y', "-z"]
    part(fresh, "text").fill("when\t@<i>sales</i>\n" + lines(labels, VALUES))
    part(fresh, "written").select_option(",")
    assert fresh.locator("[data-part=trend] b, [data-part=heading] i").count() == 0
    assert "<b>é</b>" in said(fresh, "trend")
    text = downloaded(fresh, part(fresh, "saveTrend").click)
    assert text.startswith("\ufeffseries;date;observed;trend;provisional\n'@<i>sales</i>;a;1200,5;")
    trend = table(text)
    assert trend["date"][-4:].to_list() == ["'=1+1", "<b>é</b>", 'say "x"; y', "'-z"]
    close(trend["trend"], maf.smooth(VALUES, length=13).trend)


def test_paper_shows_the_example_and_no_controls(fresh):
    fresh.emulate_media(media="print")
    fresh.reload()
    shown = [part(fresh, name).is_visible() for name in ("figure", "trend", "text", "saveTrend")]
    fresh.emulate_media(media="screen")
    assert shown == [True, True, False, False]
