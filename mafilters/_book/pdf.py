"""Print the site's pages in a browser, and bind them into one PDF."""

import io
import json
import os
import re
import shutil
from pathlib import Path
from string import Template
from typing import Any

from mafilters._book.site import current_site, pages
from mafilters._checks import require
from mafilters._progress import progress

_COMMANDS = ("google-chrome", "chromium", "chromium-browser", "chrome", "msedge", "microsoft-edge")
_MAC_FOLDERS = ("/Applications", "~/Applications")
_MAC_APPS = ("Google Chrome", "Chromium", "Microsoft Edge")
# Someone without an administrator's rights installs into the last of these.
_WINDOWS_FOLDER_VARIABLES = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
_WINDOWS_PROGRAMS = (
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)
NO_BROWSER = (
    "no Chromium, Chrome or Edge was found; install one, or set MAFILTERS_BROWSER to its path"
)

# A4 less the margins, in CSS pixels: widgets draw at the width at which they are printed.
_WIDTH = 665
_MARGINS = {"top": "18mm", "bottom": "20mm", "left": "17mm", "right": "17mm"}
_PREPARE = """async (pages) => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  document.querySelectorAll(".toggle-hidden").forEach((x) => x.classList.remove("toggle-hidden"));
  document.querySelectorAll(".sd-dropdown, .maf-answers").forEach((x) => { x.open = true; });
  // Paper cannot play, so it shows where the playing ends.
  for (const slider of document.querySelectorAll(".maf-track:has(.maf-play) input")) {
    slider.value = slider.max;
    slider.dispatchEvent(new Event("input"));
  }
  // A link to another file would be dead in the PDF, and would show this machine's folders.
  for (const link of document.querySelectorAll("a[href]")) {
    if (link.protocol !== "file:" || link.getAttribute("href").startsWith("#")) continue;
    const target = pages.findIndex((name) => link.pathname.endsWith(`/${name}.html`));
    if (target < 0) link.removeAttribute("href");
    else link.href = `https://page.invalid/${target}`;
  }
  // A figure that was folded takes a few frames to notice its width and draw itself.
  for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
  return document.querySelector("article.bd-article h1").textContent.replace(/#$/, "");
}"""
# The first sheet of each file adds its own number to the counter, so that the numbers run
# through the book. A footer written in CSS needs Chromium 131 or later.
_FOOTER = Template("""
@page { @bottom-center { content: $words counter(page); font: 8pt sans-serif; color: #555; } }
@page :first { counter-increment: page $first_number; }
""")
_NUMBER_CONTENTS = """(starts) => {
  for (const link of document.querySelectorAll(".toctree-wrapper a[href*='page.invalid']")) {
    const number = document.createElement("span");
    number.style.float = "right";  // adds no line, so the later pages stay where they are
    number.textContent = starts[link.pathname.slice(1)] + 1;
    link.after(number);
  }
}"""


def build_pdf(folder: Path) -> Path:
    require("playwright", "pdf")
    require("pypdf", "pdf")
    from playwright.sync_api import sync_playwright
    from pypdf import PdfReader, PdfWriter

    browser = find_browser()
    if browser is None:
        raise ValueError(NO_BROWSER)
    site = current_site(folder)
    names = pages(folder)
    printed = []  # the title and the sheets of each page of the site
    starts = []  # the first sheet of each, counted from 0
    sheets = 0
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=browser).new_page(
            viewport={"width": _WIDTH, "height": 1000}, device_scale_factor=2, color_scheme="light"
        )
        tab.emulate_media(media="print")
        for name in progress(names, "Printing"):
            title = _open(tab, site / f"{name}.html", names)
            part = PdfReader(_print(tab, title, sheets_before=sheets))
            printed.append((title, part))
            starts.append(sheets)
            sheets += len(part.pages)
        # Only now are the page numbers known, so the front page is printed again with them.
        title = _open(tab, site / f"{names[0]}.html", names)
        tab.evaluate(_NUMBER_CONTENTS, starts)
        printed[0] = (title, PdfReader(_print(tab, title, sheets_before=0)))
    book = PdfWriter()
    for title, part in printed:
        book.append(part, outline_item=title, import_outline=False)
    _link_pages(book, starts)
    book.add_metadata({"/Title": "Moving-average trend filters"})
    book.compress_identical_objects()
    target = folder / "_build" / "handbook.pdf"
    book.write(target)
    return target


def find_browser() -> str | None:
    """Return the path of a browser of the Chromium family, for Playwright to drive."""
    mac = [Path(os.path.expanduser(folder)) for folder in _MAC_FOLDERS]
    windows = [Path(os.environ[name]) for name in _WINDOWS_FOLDER_VARIABLES if name in os.environ]
    candidates = [
        os.environ.get("MAFILTERS_BROWSER"),
        *map(shutil.which, _COMMANDS),
        *(folder / f"{app}.app/Contents/MacOS/{app}" for app in _MAC_APPS for folder in mac),
        *(folder / program for program in _WINDOWS_PROGRAMS for folder in windows),
    ]
    return next((str(path) for path in candidates if path and os.path.isfile(path)), None)


def _link_pages(book: Any, starts: list[int]) -> None:
    """Point each link between the site's pages at the first sheet of its target."""
    from pypdf.generic import ArrayObject, NameObject

    for sheet in book.pages:
        for entry in sheet.get("/Annots", []):
            link = entry.get_object()
            address = link["/A"].get("/URI", "") if "/A" in link else ""
            if found := re.fullmatch(r"https://page\.invalid/(\d+)", address):
                first_sheet = starts[int(found[1])]
                target = book.pages[first_sheet].indirect_reference
                link[NameObject("/Dest")] = ArrayObject([target, NameObject("/Fit")])
                del link["/A"]


def _open(tab: Any, path: Path, names: list[str]) -> str:
    """Make a page of the site ready to print, and return its title."""
    tab.goto(path.as_uri())
    return re.sub(r"\s+", " ", tab.evaluate(_PREPARE, names))


def _print(tab: Any, title: str, sheets_before: int) -> io.BytesIO:
    words = json.dumps(f"{title}, page ", ensure_ascii=False)  # quoted, as CSS needs
    tab.add_style_tag(content=_FOOTER.substitute(words=words, first_number=sheets_before + 1))
    return io.BytesIO(tab.pdf(format="A4", margin=_MARGINS, print_background=True))
