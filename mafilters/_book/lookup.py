"""A Sphinx extension for looking things up: the search, the API's pages, and tables for phones.

Sphinx's search ranks pages by their words, and fetches each page for its excerpt, which a browser
forbids in a folder. So the build writes the glossary and the text of every section into a script,
and ``book/_static/search.js`` shows definitions and excerpts from that.
"""

import dataclasses
import json
import posixpath
import re
from functools import partial
from pathlib import Path
from typing import Any

from docutils import nodes

_GLOSSARY = "book/glossary"
_API_PAGES = "book/api/"
_SEARCH_DATA = "search-data.js"
# A signature shows each default as the source spells it, and a reader cannot see these constants.
_DEFAULT_VALUES = {"PASSBAND": "pi / 6", "NOTHING": "Constraints()", "_USUAL_DECIMALS": "3"}
# A docstring names a paper in plain text: "Proietti and Luati (2008)" or "Chirico (undated)".
PAPER = re.compile(
    r"[A-Z][\w-]+(?:(?:,|\s+and)\s+[A-Z][\w-]+)*(?:\s+et\s+al\.)?"
    r"\s+\((?:undated|(?:19|20)\d\d[^()]*)\)"
)
_PROSE = ("paragraph", "term", "caption")
# A phone has room for two columns of sentences, or five of numbers and short names.
_MOST_WORDY_COLUMNS, _MOST_COLUMNS = 2, 5
_WORDS_IN_A_SENTENCE = 6


def setup(app: Any) -> dict[str, bool]:
    data: dict[str, Any] = {"pages": {}, "terms": [], "names": []}
    app.setup_extension("sphinx.ext.autodoc")
    app.connect("autodoc-process-signature", _spell_defaults)
    app.connect("autodoc-process-docstring", _link_papers)
    app.connect("doctree-resolved", partial(_collect_for_search, data))
    app.connect("doctree-resolved", _stack_tables, priority=600)  # the search wants no labels
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", partial(_write_search_data, data))
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _spell_defaults(*event: Any) -> tuple[str, str | None] | None:
    _app, _kind, _name, thing, _options, signature, returned = event
    if signature is None:
        return None
    spelt = re.sub(r"(?<==)\w+", lambda name: _DEFAULT_VALUES.get(name[0], name[0]), signature)
    if dataclasses.is_dataclass(thing):
        for field in dataclasses.fields(thing):
            if callable(field.default_factory):
                made = f"{field.name}={field.default_factory()!r}"
                spelt = spelt.replace(f"{field.name}=<factory>", made)
    return spelt, returned


def _link_papers(app: Any, kind: str, name: str, thing: Any, options: Any, lines: Any) -> None:
    lines[:] = PAPER.sub(r":doc:`\g<0> </book/bibliography>`", "\n".join(lines)).split("\n")


def _descendants(node: Any, *tags: str) -> list[Any]:
    return list(node.findall(lambda found: found.tagname in tags))


def _is_section(node: Any) -> bool:
    """The body of an exercise is a section too, but has no heading."""
    return bool(node.tagname == "section" and node.children and node[0].tagname == "title")


def _text(node: Any) -> str:
    """Return a node's text. A formula in LaTeX is unreadable there, so it becomes an ellipsis."""
    if node.tagname == "#text":
        return str(node)
    if node.tagname == "math" and re.search(r"[\\_^]", node.astext()):
        return "…"
    return "".join(_text(child) for child in node.children)


def _prose(node: Any) -> list[str]:
    """Return the paragraphs under a node, without those of its subsections."""
    found = []
    for child in node.children:
        if child.tagname in _PROSE:
            found.append(" ".join(_text(child).split()))
        elif not _is_section(child):
            found += _prose(child)
    return found


def _target(page: str, node: Any) -> str:
    """Return the address of a node's first link, from the root of the site."""
    link = _descendants(node, "reference")[0]
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link["refuri"]))


def _glossary_terms(tree: Any) -> list[dict[str, str]]:
    terms = []
    for row in _descendants(tree, "tbody")[0].children:
        name, french, meaning = (_text(cell) for cell in row.children)
        terms.append(
            {"name": name, "french": french, "meaning": meaning, "url": _target(_GLOSSARY, row)}
        )
    return terms


def _public_names(page: str, tree: Any) -> list[dict[str, str]]:
    """Each public name has a section: its heading, a link to a chapter, and its docstring."""
    names = []
    for section in list(tree.findall(_is_section))[1:]:
        summary = _prose(_descendants(section, "desc_content")[0])[0]
        entry = f"{page}.html#{section['ids'][0]}"
        name = _text(section[0])
        names.append(
            {"name": name, "meaning": summary, "url": _target(page, section), "entry": entry}
        )
    return names


def _collect_for_search(data: dict[str, Any], app: Any, tree: Any, page: str) -> None:
    data["pages"][f"{page}.html"] = [
        {"id": section["ids"][0], "title": _text(section[0]), "text": " ".join(_prose(section))}
        for section in tree.findall(_is_section)
    ]
    if page == _GLOSSARY:
        data["terms"] = _glossary_terms(tree)
    elif page.startswith(_API_PAGES):
        data["names"] += _public_names(page, tree)


def _stack_tables(app: Any, tree: Any, page: str) -> None:
    """Mark the tables too wide for a phone, and put a column's heading in each of its cells."""
    if not page.startswith("book/"):
        return
    for table in _descendants(tree, "table"):
        header, *rows = _descendants(table, "row")
        wordy = any(
            len(cell.astext().split()) >= _WORDS_IN_A_SENTENCE
            for cell in _descendants(table, "entry")
        )
        if len(header) <= (_MOST_WORDY_COLUMNS if wordy else _MOST_COLUMNS):
            continue
        table["classes"].append("stacked")
        for row in rows:
            for heading, cell in zip(header[1:], row[1:], strict=True):
                if cell.astext() and heading.astext():
                    label = nodes.inline(text=f"{heading.astext()}: ", classes=["cell-label"])
                    cell[0].insert(0, label)


def _add_scripts(app: Any, page: str, *_: Any) -> None:
    if page == "search":
        app.add_js_file(_SEARCH_DATA)
        app.add_js_file("search.js")


def _write_search_data(data: dict[str, Any], app: Any, error: Exception | None) -> None:
    """The site is always built whole, so every page has been collected."""
    if error is None:
        script = f"const HANDBOOK = {json.dumps(data)};\n"
        (Path(app.outdir) / "_static" / _SEARCH_DATA).write_text(script, encoding="utf-8")
