import base64
import re
from collections import Counter
from dataclasses import replace
from html import unescape
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hatchling.builders.wheel import WheelBuilder

from mafilters._messages import Message, Option, SeriesName
from mafilters.cli.arguments import in_flags
from mafilters.office.report.html_page import page
from mafilters.smoothing.catalogue import METHODS

EXACT = {"ic": 0}
AWKWARD = [
    '"><script>document.title = 1</script><img src="a.png"> & $x',
    "W" * 400,
    "الناتج المحلي 2020",
    "line\nbreak \x00 \x1b \u202e \ud800",
]
SVG = "{http://www.w3.org/2000/svg}"


def html_of(*sections, **fields):
    return page(sections, **{"title": "Trends", "level": 0.95} | fields).decode()


def words_of(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def saved_figures(html):
    found = re.findall(r"svg\+xml;base64,([^\"]*)", html)
    return [ElementTree.fromstring(base64.b64decode(each)) for each in found]


class Parsed(HTMLParser):
    """The tags of a page, and its text and descriptions; those of the saved figures too."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)
        for figure in re.findall(r"svg\+xml;base64,([^\"]*)", html):
            self.feed(base64.b64decode(figure).decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, [name for name, _ in attributes]))
        self.texts += [value for name, value in attributes if name == "aria-label"]

    def handle_data(self, text):
        self.texts.append(text)


def rows_after(heading, html):
    body = html.split(heading)[1].split("<tbody>")[1].split("</tbody>")[0]
    rows = [re.findall(r"<t[hd]>(.*?)</t[hd]>", row) for row in body.split("</tr>")[:-1]]
    return [[words_of(cell).replace("−", "-") for cell in row] for row in rows]


def test_series_that_need_attention_come_first_and_link_to_their_sections(section, sales):
    gap = sales.mask(sales.index == "2014-10")
    html = html_of(
        section(sales, "calm"),
        section(sales, "old shock", smooth={"outliers": ["2014-06"]}),
        section(sales, "told", alerts=["it got shorter"]),
        section(sales, "new shock", smooth={"outliers": ["2014-07"]}),
        section(gap, "gap"),
        section(sales[:9], "short", smooth={"length": 9}),
        section(sales, "lost", smooth=EXACT | {"length": 5, "outliers": ["2014-12"]}),
    )
    links = re.findall(r'href="#(series-\d+)"><bdi>(.*?)</bdi>', html)
    order = ["told", "new shock", "gap", "short", "lost", "calm", "old shock"]
    assert [name for _, name in links] == order
    assert re.findall(r'(?s)id="(series-\d+)">.*?<bdi>(.*?)</bdi>', html) == links
    assert "5 of 7 series need attention" in html
    reasons = re.findall(r"Attention: (.*?)[.:]", words_of(html))
    assert reasons == [
        "It got shorter",
        "Outlier near the end",
        "No observation for Oct 2014",
        "No revision band",
        "No trend for Dec 2014",
    ]


def test_a_reason_that_all_share_is_given_once(section, sales):
    html = html_of(*[section(sales, smooth={"outliers": ["2014-10"]})] * 3)
    assert "In every series: Outlier near the end: Oct 2014." in html
    assert "Attention:" not in html


def test_a_shared_reason_that_overflows_the_alerts_is_among_the_notes(section, sales):
    html = html_of(*[section(sales, smooth={"outliers": ["2014-10"]})] * 3, alerts=list("abcdef"))
    assert "And 1 more, under Notes" in words_of(html)
    assert "Notes In every series: Outlier near the end: Oct 2014." in words_of(html)


def test_the_band_comes_from_the_rows(section, ramp):
    newest = {"final_lower": 150, "final_upper": 168, "probability_rising": 0.75}
    html = html_of(section(ramp, smooth=EXACT, newest=newest))
    rows = rows_after("The newest estimates", html)
    assert rows[0] == ["Dec 2014", "159.0", "159.0", "+0.63%", "150.0 to 168.0", "75%"]
    assert [row[4] == "final" for row in rows] == [False] * 6 + [True] * 2


def test_changes_are_split_and_final_values_counted(section, ramp, changes):
    html = html_of(section(ramp, smooth=EXACT, changes=changes), previous="2014-11")
    newest = ["Nov 2014", "157.0", "158.0", "+1.0", "+2.0", "-2.5", "+1.5"]
    assert rows_after("What changed since", html)[0] == newest
    assert (
        "Of 53 values published as final, 2 moved. The largest move is for March 2011: down by "
        "0.7, because of revised data."
    ) in words_of(html)
    longer_then = section(ramp, smooth=EXACT, changes=changes, previous_length=23)
    assert "Of 48 values published as final, 1 moved." in html_of(longer_then)


def test_a_shorter_series_keeps_what_was_final(section, ramp, changes):
    shorter = section(ramp[:-5], changes=changes[:-4], published={"2014-11": changes["previous"]})
    assert "Of 53 values published as final" in html_of(shorter)


def test_vintages_say_whether_they_were_published(section, sales):
    assert "These lines were never published" in html_of(section(sales))
    assert "This is the first release" in html_of(section(sales, published={}))
    html = html_of(section(sales, published={"Autumn": sales[:-1] + 1000}))
    drawn = html.split("The trend as it was published")[1].split("</svg>")[0]
    assert ">Autumn<" in drawn
    assert ">1,000<" in drawn  # the axis reaches what was published
    assert "never published" not in html.lower()


def test_working_days_are_matched_with_those_of_an_earlier_release(section, ramp, changes):
    days = pd.bdate_range("2024-01-01", periods=60).to_period("D")
    before = changes.set_axis(days[:-1])
    made = section(ramp.set_axis(days), changes=before, published={"Then": before["previous"]})
    np.testing.assert_array_equal(made.facts.aligned(before["current"]), [*range(100, 159), np.nan])
    assert "Of 53 values published as final" in html_of(made)


def test_the_weights_shown_are_those_that_made_the_estimate(section, sales):
    made = section(sales, smooth={"outliers": ["2014-12"]})
    rows = rows_after("The filters really used", html_of(made))
    weights = np.array([float(row[1]) for row in rows[:7]])
    assert (rows[6][0], weights[-1]) == ("0", 0)
    assert weights @ sales[-7:] == pytest.approx(made.facts.series.columns["trend"][-1], abs=0.005)


def test_the_figure_stands_alone_and_its_axis_is_true(section, sales):
    shocks = {"outliers": ["2013-05"], "level_shifts": ["2014-02"]}
    html = html_of(section(sales, units="tonnes", smooth=shocks), source="Our survey")
    (figure,) = saved_figures(html)
    texts = {each.text: each for each in figure.iter(f"{SVG}text")}
    wanted = ["sales", "Dec 2011 to Dec 2014 (tonnes)", "Trend", "95% band", "Source: Our survey"]
    assert {*wanted, "Outlier: May 2013", "Level shift: Feb 2014"} <= set(texts)

    # Read the outlier's cross against the grid and the years, as a reader would.
    paths = [each.get("d") for each in figure.iter(f"{SVG}path")]
    grid = [float(y) for y in re.findall(r" ([\d.]+)H", paths[0])]
    ticks = [float(text) for text, each in texts.items() if each.get("text-anchor") == "end"]
    cross = next(path for path in paths if "l9 9" in path)
    x, y = map(float, re.match(r"M([\d.]+) ([\d.]+)", cross).groups())
    assert np.polyval(np.polyfit(grid, ticks, 1), y) == pytest.approx(sales["2013-05"], abs=0.02)
    start, end = (float(texts[year].get("x")) for year in ("2013", "2014"))
    assert 12 * (x - start) / (end - start) == pytest.approx(4, abs=0.2)


def test_a_total_is_set_beside_its_parts(section, ramp):
    difference = pd.Series(0.2, ramp.index).mask(ramp.index == "2012-02", -3)
    columns = {"trend": ramp, "sum_of_parts": ramp - difference, "difference": difference}
    table = pd.DataFrame(columns).assign(observed_difference=0.0)
    assert (
        "total of a and b . For Dec 2014 its trend is 159.0 and theirs add up to 158.8, a "
        "difference of +0.2. The largest difference is 3.0, for Feb 2012. The observations add up."
    ) in words_of(html_of(section(ramp, smooth=EXACT, parts=["a", "b"], additivity=table)))


def test_turning_points_are_listed_newest_first(section, ramp):
    wave = ramp * 0 + np.cos(2 * np.pi * (np.arange(60) - 5) / 24)
    html = html_of(section(wave, smooth={"length": 1}))
    turns = "Peak Jun 2014; trough Jun 2013; peak Jun 2012; trough Jun 2011; peak Jun 2010."
    assert turns in words_of(html)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("shape", "options"),
    [
        (lambda y: y[:13], {}),
        (lambda y: y[:1], {"length": 1}),
        (lambda y: y * 0, {}),
        (lambda y: y * 0 + 5, {"log": True}),
        (lambda y: y * 1e100, {}),
        (lambda y: y * -1e-100, {}),
        (lambda y: y.mask(y.index > "2014-06"), {"length": 3}),
        (lambda y: y.mask(y.index < "2011-06"), {"length": 23}),
        (lambda y: y.mask((y.index > "2013-12") & (y.index < "2014-12")), {}),
        (lambda y: y + 50 * (y.index == "2014-03"), {"robust": True}),
        (lambda y: y, {"breaks": ["2013-11"], "method": "blend"}),
        (lambda y: y, {"method": "suma", "length": None}),
        (lambda y: y, {"method": "fitted"}),
        (lambda y: y.drop(y.index[[-2, -9]]), {}),
    ],
)
def test_odd_series_give_a_clean_page_and_the_same_one_twice(section, sales, shape, options):
    html = html_of(section(shape(sales), smooth=options))
    assert len(saved_figures(html)) == 1
    assert not re.search(r"(?<![a-z])(nan|inf)(?![a-z])", re.sub(r'base64,[^"]*', "", html))
    assert html == html_of(section(shape(sales), smooth=options))


def test_users_text_is_escaped_once_wherever_it_appears(section, ramp, changes):
    def html_with(mark):
        def text(place):
            return place + mark

        messages = [text("Plain") + " text", Message("about ", SeriesName(text("quoted")))]
        total = pd.DataFrame({"sum_of_parts": ramp, "difference": 0.0, "observed_difference": 0.0})
        made = section(
            ramp,
            text("name"),
            units=text("units"),
            alerts=messages,
            remarks=messages,
            published={text("v"): changes["previous"]},
            changes=changes,
            parts=[text("part")],
            additivity=total,
        )
        fields = {place: text(place) for place in ("title", "release", "previous", "source")}
        return html_of(made, alerts=messages, remarks=messages, **fields)

    # The page must be the one for a harmless mark, with the awkward one in each of its places.
    awkward = "<i>&lt;\"'{{`"
    harmless, escaped = Parsed(html_with("QQ")), Parsed(html_with(awkward))
    assert escaped.tags == harmless.tags
    assert escaped.texts == [text.replace("QQ", awkward) for text in harmless.texts]
    places = Counter(re.findall(r"(\w+)QQ", " ".join(harmless.texts)))
    assert places == {
        "title": 2,  # the tab and the heading
        "release": 1,
        "previous": 2,
        "source": 2,  # the figure and its saved copy
        "name": 8,  # the table, the heading, the draft, 2 figures' titles and 3 descriptions
        "units": 5,
        "Plain": 5,
        "quoted": 5,
        "v": 1,
        "part": 1,
    }


def test_a_message_is_written_from_its_parts():
    alerts = [
        Message(SeriesName("a`b"), " needs ", Option("level_shifts"), hint="see `log=True`"),
        Message(Option("fill", True), " would help!"),
        "data/period=2024.csv is old",
    ]
    assert re.findall("<li>(.*)</li>", html_of(alerts=alerts, write=in_flags)) == [
        "“<bdi>a`b</bdi>” needs --level-shifts; see `log=True`.",
        "--fill would help!",
        "data/period=2024.csv is old.",
    ]


def test_weights_that_a_model_only_implies_are_called_approximate(section, sales, monkeypatch):
    assert "is approximate" not in html_of(section(sales))
    monkeypatch.setitem(METHODS, "musgrave", replace(METHODS["musgrave"], exact_weights=False))
    assert "is approximate" in html_of(section(sales))


def test_a_page_may_have_no_series():
    assert "It failed." in html_of(alerts=["it failed"])


@pytest.mark.browser
def test_the_page_fits_a_phone_asks_for_nothing_and_keeps_text(browser, tmp_path, section, sales):
    sections = [
        section(
            1e9 * sales, name, units=name, alerts=[name], remarks=[name], published={name: sales}
        )
        for name in AWKWARD
    ]
    everywhere = dict.fromkeys(["title", "release", "previous", "source"], AWKWARD[0])
    html = html_of(*sections, alerts=AWKWARD, remarks=AWKWARD, **everywhere)
    assert len(saved_figures(html)) == len(AWKWARD)
    path = tmp_path / "report.html"
    path.write_text(html, encoding="utf-8")

    tab = browser.new_page(viewport={"width": 390, "height": 800})
    requests = []
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(path.as_uri())
    tab.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert requests == [path.as_uri()]
    assert tab.title() == AWKWARD[0]
    assert tab.locator("script, img").count() == 0
    assert tab.locator(".series h2 bdi").all_text_contents()[:3] == AWKWARD[:3]
    assert tab.evaluate("document.documentElement.scrollWidth") == 390
    words = tab.evaluate("""[...document.querySelectorAll('svg text')].map(each => {
        const box = each.getBoundingClientRect()
        const frame = each.closest('svg').getBoundingClientRect()
        const size = parseFloat(getComputedStyle(each).fontSize) * each.getScreenCTM().a
        return [size, Math.max(frame.left - box.left, box.right - frame.right)]
    })""")
    sizes, overhangs = np.transpose(words)
    assert sizes.min() >= 10
    assert overhangs.max() < 1.5
    tab.close()


def test_the_templates_go_into_the_wheel(root):
    templates = {str(path) for path in (root / "mafilters/office/report/templates").iterdir()}
    assert templates
    assert templates <= {file.path for file in WheelBuilder(str(root)).recurse_included_files()}
