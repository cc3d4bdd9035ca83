"""The built site, opened from a folder in a real browser."""

import re
from pathlib import Path

import pytest

from mafilters._book.notebooks import read
from mafilters._book.repository import find_repository
from mafilters._book.site import pages

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
PAGES = pages(ROOT)
PHONE, DESKTOP = {"width": 375, "height": 667}, {"width": 1280, "height": 720}
PIXELS = "root => [...root.querySelectorAll('canvas')].map(c => c.toDataURL()).join()"
REDRAWN = "async () => { for (let k = 0; k < 4; k++) await new Promise(requestAnimationFrame); }"


@pytest.fixture(scope="module")
def tab(browser):
    """One tab serves every test, since a new one costs more than a short page."""
    page, faults = browser.new_page(offline=True), []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    yield page, faults
    page.close()


@pytest.fixture
def visit(tab, site):
    """Open a page; afterwards, fail on any outside request or error."""
    page, faults = tab

    def open_page(name, viewport=DESKTOP, color_scheme="light"):
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=color_scheme)
        page.goto((site / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    faults.clear()
    yield open_page
    seen = list(faults)
    page.goto("about:blank")  # so that nothing of this page is blamed on the next
    assert not seen


def test_every_notebook_is_in_the_contents():
    assert {f"chapters/{path.stem}" for path in (ROOT / "chapters").glob("*.ipynb")} <= set(PAGES)


@pytest.mark.parametrize("name", PAGES)
def test_page_works_offline_on_a_phone_and_on_a_desktop(visit, site, name):
    """Loading takes most of the time, so one visit serves every check."""
    page = visit(name, viewport=PHONE, color_scheme="dark")
    assert_it_fits_a_phone(page, name)
    page.set_viewport_size(DESKTOP)
    page.emulate_media(color_scheme="light")
    page.evaluate(REDRAWN)  # or the new size would pass for a widget's movement
    assert_formulas_are_set_and_widgets_move(page, name)
    if name.startswith("chapters/"):
        assert_light_downloadable_and_sound_in_every_state(page, site, name)


def assert_it_fits_a_phone(page, name):
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    if name.startswith("chapters/"):
        assert_the_controls_stay_in_view_with_each_panel(page)
    page.locator("button.primary-toggle:visible").first.click()
    page.locator(".bd-docs-nav a:visible").first.wait_for(timeout=3000)
    page.keyboard.press("Escape")


def assert_formulas_are_set_and_widgets_move(page, name):
    article = page.locator("article.bd-article")
    assert article.locator(".math").count() == article.locator(".math > mjx-container").count()
    assert article.locator("mjx-merror, mjx-mtext[style*='color: red']").count() == 0
    widgets = page.locator(".maf-explorer").all()
    assert widgets or not re.match(r"chapters/\d|book/index", name)
    for widget in widgets:
        for control in widget.locator("input, select").all():
            start, pictures = control.input_value(), set()
            for key in ("Home", "End"):
                control.press(key)
                pictures.add(widget.evaluate(PIXELS))
            assert len(pictures) == 2, control.get_attribute("aria-label")
            control.evaluate(
                "(c, v) => { c.value = v; c.dispatchEvent(new Event('input')); }", start
            )
        for handle in widget.locator(".maf-handle[tabindex='0']").all():
            pictures = set()
            for key in ("ArrowDown", "ArrowUp"):
                handle.press(key)
                pictures.add(widget.evaluate(PIXELS))
            assert len(pictures) == 2, handle.get_attribute("aria-label")
    for figure in page.locator("figure:has(.maf-figure)").all():
        assert figure.locator(".visually-hidden").text_content()  # its alt text
        assert figure.locator("canvas").count() or not figure.is_visible()


EVERY_STATE = """async (root) => {
  const controls = [...root.querySelectorAll("input, select")], faults = [];
  const sizes = controls.map((c) => c.options?.length ?? Number(c.max) + 1);
  for (let state = 0; state < sizes.reduce((a, b) => a * b, 1); state++) {
    let rest = state;
    controls.forEach((c, k) => { c.value = rest % sizes[k]; rest = Math.floor(rest / sizes[k]); });
    controls[0]?.dispatchEvent(new Event("input"));
    await null;  // the charts draw in a microtask
    if (!root.querySelector("canvas") || /\\b(nan|inf|NaN|None)\\b/.test(root.querySelector(".maf-note").textContent)) {
      faults.push(controls.map((c) => c.value).join());
    }
  }
  return faults;
}"""


def assert_numbered_alike(article, download):
    """The plain notebook computes its numbers and citations; Sphinx made those of the page."""
    text = "\n".join(cell.source for cell in download.cells if cell.cell_type == "markdown")
    prose = article.evaluate("""(article) => {
      const copy = article.cloneNode(true);
      copy.querySelectorAll(".cell_input, .output, .math, script").forEach((node) => node.remove());
      return copy.textContent;
    }""")
    named = r"(?:Fig\.|Table|Exercise) \d+(?:\.\d+)?|\(\d+\.\d+\)"
    assert re.findall(named, re.sub(r"\$\$?[^$]+\$\$?", "", text)) == re.findall(named, prose)
    equations = [re.search(r"[\d.]+", n)[0] for n in article.locator(".eqno").all_text_contents()]
    assert re.findall(r"\\tag\{(.*?)\}", text) == equations
    for citation in article.locator(".bibtex-citation").all_text_contents():
        assert citation in text.replace("*", "")


def assert_light_downloadable_and_sound_in_every_state(page, site, name):
    assert (site / f"{name}.html").stat().st_size < 2_000_000
    link = page.locator("a.btn-download-source-button").first.get_attribute("href")
    assert_numbered_alike(page.locator("article.bd-article"), read(site / "chapters" / link))
    assert page.locator(".dropdown-launch-buttons").count() == bool(find_repository(ROOT))
    for widget in page.locator(".maf-explorer").all():
        assert widget.evaluate(EVERY_STATE) == []


def test_widgets_are_legible_in_the_dark(visit):
    page = visit(PAGES[1], color_scheme="dark")
    lightness = """(node, property) => {
      while (getComputedStyle(node)[property].endsWith(", 0)")) node = node.parentElement;
      return Number(getComputedStyle(node)[property].match(/\\d+/)[0]);
    }"""
    for kind in (".maf-explorer", ".maf-figure", ".maf-question summary"):
        node = page.locator(kind).first
        assert node.evaluate(lightness, "color") > 180
        assert node.evaluate(lightness, "backgroundColor") < 60


def assert_the_controls_stay_in_view_with_each_panel(page):
    in_view = """(panel) => {
      const controls = panel.closest(".maf-explorer").querySelector(".maf-controls");
      panel.scrollIntoView({ block: "end", behavior: "instant" });
      const { left, top, bottom } = controls.getBoundingClientRect();
      return controls.contains(document.elementFromPoint(left + 5, top + 8))
        && bottom <= panel.getBoundingClientRect().top + 1;
    }"""
    for panel in page.locator(".maf-explorer:has(.maf-control) .maf-panel").all():
        assert panel.evaluate(in_view), panel.text_content()


def test_questions_and_folded_answers_open_by_keyboard(visit):
    page = visit("chapters/06-musgrave")
    question = page.locator(".maf-question").first
    assert "Right." not in page.locator(".maf-quiz").inner_text()
    assert question.locator("mjx-container").count() > 0
    question.locator("summary", has_text="too high").press("Enter")
    assert "✗ No. That would need more than the full tilt" in question.inner_text()
    question.locator("summary", has_text="too low").press("Space")
    assert "✓ Right." in question.inner_text()

    answer = page.get_by_text("the filter follows the fall closely")
    assert not answer.is_visible()
    page.locator(".sd-dropdown > summary", has_text="Answer").press("Enter")
    assert answer.is_visible()


def test_computed_and_written_tables_are_numbered_together(visit):
    numbers = visit("chapters/06-musgrave").locator(".caption-number").all_text_contents()
    tables = [number.strip() for number in numbers if "Table" in number]
    assert tables == ["Table 6.1", "Table 6.2", "Table 6.3"]


@pytest.mark.parametrize(
    ("old", "section"),
    [
        ("10-one-problem", "let-the-data-speak-the-direct-filter-approach"),
        ("11-neighbours", "on-real-series"),
        ("12-revisions", "when-the-data-are-revised-too"),
        ("13-local-parameters", "no-system-to-solve"),
        ("14-simulation", "arima"),
        ("15-choosing", "does-it-pay"),
        ("16-shocks", "the-search"),
        ("17-own-series", "exercises"),
        ("21-own-series", "two-releases"),
    ],
)
def test_a_published_address_still_leads_to_its_section(tab, site, old, section):
    page, _ = tab
    page.goto(f"{(site / 'chapters' / old).as_uri()}.html#{section}", wait_until="commit")
    page.locator(f"section#{section}").wait_for()
    assert page.url.endswith(f"{old[2:]}.html#{section}")


def test_a_published_address_of_a_name_still_leads_to_it(tab, site):
    page, _ = tab
    page.goto(f"{(site / 'book/api.html').as_uri()}#mafilters.Fit.trend", wait_until="commit")
    page.locator("[id='mafilters.Fit.trend']").wait_for()
