"""The built site, printed as one PDF."""

import subprocess
import sys
import unicodedata

import pytest
from pypdf import PdfReader

from mafilters._book.site import pages

pytestmark = pytest.mark.browser


def test_the_pdf_has_every_page_with_its_solutions_and_no_local_link(root, site):
    subprocess.run([sys.executable, "-m", "mafilters", "pdf", "--no-open"], cwd=root, check=True)
    book = PdfReader(root / "_build/handbook.pdf")
    assert len(book.outline) == len(pages(root))
    first, stop = (book.get_destination_page_number(entry) for entry in book.outline[1:3])
    text = " ".join(" ".join(page.extract_text() for page in book.pages[first:stop]).split())
    text = unicodedata.normalize("NFKC", text)  # "fi" is printed as one letter
    assert f"page {stop}" in book.pages[stop - 1].extract_text()  # numbered through the book
    assert "The trend peaks in February" in text  # a widget, played to its end
    assert "It ends six months earlier" in text  # a solution
    assert "The vintage of April is the first" in text  # a folded answer
    assert "No answer yet" not in text
    assert "first_error = ..." in text  # a starting cell
    last_question, explanation = "Why does the newest estimate often", "That would be right for 13"
    assert text.index(last_question) < text.index(explanation)
    links = [
        note.get_object().get("/A", {}).get("/URI", "")
        for page in book.pages
        for note in page.get("/Annots", [])
    ]
    assert not any(link.startswith("file:") or ".invalid" in link for link in links)
    front = (
        note.get_object().get("/Dest")
        for page in book.pages[:first]
        for note in page.get("/Annots", [])
    )
    assert book.pages[first].indirect_reference in [target[0] for target in front if target]
