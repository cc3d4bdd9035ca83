"""The search and the look-up pages of the built site, opened from a folder."""

import dataclasses
import html
import inspect
import math
import pkgutil
import re
from pathlib import Path

import pytest

from mafilters._book.site import pages
from mafilters.design import Constraints

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
DEFINED_IN = {
    "LC": "08-proietti-luati.html#the-members",
    "ql": "08-proietti-luati.html#the-members",
    "DAF": "08-proietti-luati.html#the-direct-fit",
    "FST": "09-timeliness.html#the-general-problem",
    "Musgrave": "06-musgrave.html#the-solution",
    "I/C ratio": "06-musgrave.html#the-i-c-ratio",
    "x11": "22-seasonal-adjustment.html#x-11-by-hand",
    "COVID": "20-shocks.html#a-filter-spreads-a-shock",
    "turning points": "13-revisions.html#turning-points",
    "millesime": "01-first-trend.html#watch-the-turn-appear",
    "maf.read_series": "23-own-series.html#read-the-download",
}
LOOK_UP = ["methods", "glossary", "which-filter", "equivalents"]
LOOK_UP += ["notation", "releases", "command-line", "speed"]
# The fewest words to a line in any cell that holds a sentence.
NARROWEST = """() => Math.min(...[...document.querySelectorAll("article td")].map((cell) => {
  const words = cell.innerText.trim().split(/\\s+/).length, text = cell.querySelector("p");
  if (words < 6 || cell.querySelector(".math")) return Infinity;
  const line = parseFloat(getComputedStyle(text).lineHeight);
  return words / Math.round(text.getBoundingClientRect().height / line);
}))"""


@pytest.fixture(scope="module")
def phone(browser):
    page = browser.new_page(offline=True, viewport={"width": 390, "height": 800})
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    yield page
    page.close()
    assert not faults


def search(page, site, query):
    page.goto(f"{(site / 'search.html').as_uri()}?q={query}")
    return page.locator("ul.search > li")


@pytest.mark.parametrize(("query", "section"), DEFINED_IN.items())
def test_search_finds_the_defining_section_first(phone, site, query, section):
    first = search(phone, site, query).first
    assert first.locator("a").first.get_attribute("href") == f"chapters/{section}"


def test_a_word_outside_the_glossary_is_found_with_an_excerpt(phone, site):
    found = search(phone, site, "actuary").filter(has_text="Henderson").first
    assert "the actuary Robert Henderson proposed" in found.locator(".context").inner_text()
    assert phone.locator("#definitions").count() == 0


def test_a_query_stays_text(phone, site):
    search(phone, site, "<zzz>(qqq*")
    phone.get_by_text("did not match any documents").wait_for()
    assert phone.locator("zzz").count() == 0


@pytest.mark.parametrize("name", LOOK_UP)
def test_a_look_up_table_is_readable_on_a_phone(phone, site, name):
    phone.goto((site / f"book/{name}.html").as_uri())
    phone.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    assert 2 <= phone.evaluate(NARROWEST) < math.inf
    for table in phone.locator(".pst-scrollable-table-container").all():
        assert table.evaluate("box => box.scrollWidth - box.clientWidth") <= 1


def default_of(thing, option):
    field = getattr(thing, "__dataclass_fields__", {}).get(option)
    if field and field.default is dataclasses.MISSING:
        return field.default_factory()
    return inspect.signature(thing).parameters[option].default


def test_the_reference_shows_true_readable_defaults_and_what_is_returned(site):
    names = [name for name in pages(ROOT) if name.startswith("book/api/")]
    text = "".join((site / f"{name}.html").read_text(encoding="utf-8") for name in names)
    known = {"pi": math.pi, "Constraints": Constraints}
    checked = 0
    for entry in re.split(r'<dt class="sig sig-object py" id="', text)[1:]:
        name, _, body = entry.partition('">')
        signature = html.unescape(re.sub("<[^>]*>", "", body.partition("</dt>")[0]))
        if "(" not in signature:
            continue
        thing = pkgutil.resolve_name(name)
        assert ("Returns\n" in thing.__doc__) == (">Returns<" in body), name
        assert not re.search(r"\d{8}", signature), name
        for option, shown in re.findall(r"(\w+)=(\([^()]*\)|.*?)(?:, (?=[\w*])|\)#)", signature):
            assert eval(shown, known) == default_of(thing, option), name
            checked += 1
    assert checked > 200
