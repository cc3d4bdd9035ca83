"""The API reference, the table of methods and the glossary agree with the package and the book."""

import ast
import inspect
import json
import math
import pkgutil
import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mafilters as maf
from mafilters import design, view
from mafilters._book.lookup import PAPER
from mafilters._book.site import pages
from mafilters.cli.arguments import methods_explained
from mafilters.smoothing.catalogue import METHODS, OPTION_MEANINGS

ROOT = Path(__file__).parents[2]
PUBLIC = sorted(
    f"{module.__name__}.{name}"
    for module in (maf, design, view)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
)
API_PAGES = [name for name in pages(ROOT) if name.startswith("book/api/")]
CHAPTER_LINK = re.compile(r"\[([^]]*)\]\((?:\.\./)+chapters/([\w-]+)\.ipynb(?:#([\w-]+))?\)")
SHAPES = ["constants", "lines", "parabolas", "cubics"]


def text_of(page):
    return (ROOT / f"{page}.md").read_text(encoding="utf-8")


def number_of(chapter):
    """Return the number in a chapter's heading, which is its place in the contents."""
    numbered = [page for page in pages(ROOT) if re.match(r"chapters/\d", page)]
    return numbered.index(f"chapters/{chapter}") + 1


def title_of(chapter):
    notebook = json.loads((ROOT / f"chapters/{chapter}.ipynb").read_text(encoding="utf-8"))
    return notebook["cells"][0]["source"][0].removeprefix("# ")


@cache
def sections_of(chapter):
    """Return the text and code under each heading, by its anchor; the opening has none."""
    notebook = json.loads((ROOT / f"chapters/{chapter}.ipynb").read_text(encoding="utf-8"))
    found, anchor = {}, ""
    for cell in notebook["cells"]:
        if "remove-cell" in cell["metadata"].get("tags", []):
            continue
        for line in "".join(cell["source"]).splitlines():
            if cell["cell_type"] == "markdown" and re.match("#{2,3} ", line):
                anchor = re.sub(r"[^\w\- ]", "", line.lower()).strip().replace(" ", "-")
            found[anchor] = found.get(anchor, "") + line
    return found


def entries():
    """Yield each documented name, with the text of its section."""
    for page in API_PAGES:
        opening, *sections = text_of(page).split("\n## ")
        module = re.search(r"module:: (\S+)", opening)[1]
        for section in sections:
            (name,) = re.findall(r"\.\. auto\w+:: (\w+)", section)
            assert section.startswith(f"`{name}`\n")
            yield f"{module}.{name}", section


def rows(page, columns):
    lines = [line for line in text_of(page).splitlines() if line.startswith("| ")]
    cells = [line[2:-2].split(" | ") for line in lines]
    return [row for row in cells if len(row) == columns][1:]


def monthly_length(name):
    """Return the length nearest to 13 that the method offers."""
    return min(METHODS[name].offered_lengths[12], key=lambda length: abs(length - 13))


TABLE = {row[0].split("`")[1]: row[1:] for row in rows("book/methods", 6)}


def test_every_public_name_is_on_exactly_one_page_and_in_the_index():
    assert sorted(name for name, _ in entries()) == PUBLIC
    in_index = re.findall(r"\{py:obj\}`~(\S+)`", text_of("book/api"))
    assert in_index == [name for name, _ in entries()]


def test_every_public_name_links_to_its_place_in_the_book():
    for name, section in entries():
        ((label, chapter, anchor),) = CHAPTER_LINK.findall(section)
        place = label.split(": ")[0]
        assert place == f"chapter {number_of(chapter)}" or title_of(chapter).startswith(place), name
        assert anchor in sections_of(chapter), name
        if "Used in" in section:
            assert name.removeprefix("mafilters.") in sections_of(chapter)[anchor]


def test_every_paper_that_a_docstring_names_is_in_the_bibliography():
    read = (ROOT / "book/references.bib").read_text(encoding="utf-8").split("\n@")
    works = read + text_of("book/bibliography").splitlines()
    named = set()
    for thing in map(pkgutil.resolve_name, PUBLIC):
        for part in [thing, *(vars(thing).values() if inspect.isclass(thing) else ())]:
            named.update(PAPER.findall(part.__doc__ or ""))
    assert {"Musgrave (1964)", "Chirico (undated)"} <= named
    for paper in named:
        words = re.findall(r"[A-Z][\w-]+|\d{4}", paper)
        assert any(all(word in work for word in words) for work in works), paper


def test_every_term_links_to_a_section():
    terms = rows("book/glossary", 3)
    assert len(terms) > 100
    for term, _, _ in terms:
        _, chapter, anchor = CHAPTER_LINK.fullmatch(term).groups()
        assert anchor in sections_of(chapter), term


def test_the_table_has_every_method_and_explains_every_option():
    assert list(TABLE) == list(METHODS)
    options = {option for method in METHODS.values() for option in method.options}
    assert [name.strip("`") for name, _ in rows("book/methods", 2)] == sorted(options)
    assert set(OPTION_MEANINGS) == options - {"final"}


@pytest.mark.parametrize("name", METHODS)
def test_the_table_gives_a_methods_options_defaults_and_chapter(name):
    *_, options, link = TABLE[name]
    stated = dict(re.findall(r"`(\w+)=?([^`]*)`", options))
    assert list(stated) == METHODS[name].options
    parameters = inspect.signature(METHODS[name].build).parameters
    for option, value in stated.items():
        if value:
            assert ast.literal_eval(value) == parameters[option].default, option
        else:  # it follows from the length, the period or the other options
            assert parameters[option].default is None or option == "passband"
    number, chapter, anchor = CHAPTER_LINK.fullmatch(link).groups()
    assert int(number) == int(chapter[:2])
    assert anchor in sections_of(chapter)


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("musgrave", {"ic": 3.5}),
        ("fst", {"timeliness": 0.99, "smoothness": 0.01, "passband": math.pi / 6}),
        ("fitted", {"past": 24}),
        ("blend", {"past": 12}),
    ],
)
def test_the_defaults_given_in_words_are_the_defaults(jobs, name, stated):
    default = maf.smooth(jobs, method=name, length=13).trend
    spelt_out = maf.smooth(jobs, method=name, length=13, **stated).trend
    np.testing.assert_allclose(spelt_out, default, rtol=1e-10)


@pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
@pytest.mark.parametrize("name", METHODS)
def test_a_method_preserves_what_the_table_says_and_no_more(name):
    middle, ends = (SHAPES.index(shape) for shape in TABLE[name][:2])
    length = monthly_length(name)
    degrees = range(middle + 2)
    if name == "arima":
        pytest.importorskip("pmdarima")
        degrees = [ends, ends + 1]  # each fit takes seconds, and its middle is Henderson's
    dates = pd.period_range("2000-01", periods=48, freq="M")
    for degree in degrees:
        y = pd.Series(5 + (np.arange(48) / 4) ** degree, dates)
        error = (maf.smooth(y, method=name, length=length).trend - y).abs().to_numpy()
        half = length // 2
        assert (error[half:-half].max() < 1e-9) == (degree <= middle), degree
        assert (error[-half:].max() < 1e-9) == (degree <= ends), degree


@pytest.mark.parametrize("name", METHODS)
def test_the_table_and_the_help_say_whose_weights_are_fixed(name):
    fixed, adaptive = methods_explained().split("depend on the data")
    if TABLE[name][2] == "fixed":
        assert isinstance(maf.filter_set(name, length=monthly_length(name)), maf.FilterSet)
        assert f"{name} (" in fixed
    else:
        with pytest.raises(ValueError, match="depend on"):
            maf.filter_set(name, length=13, period=4)
        assert f"{name} (" in adaptive
