"""Help a reader to look things up: the search's data, readable signatures, tables for phones.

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
_REFERENCE = "book/api/"
_DATA = "search-data.js"
# A signature shows each default as the source spells it, and a reader cannot see these constants.
_SPELLINGS = {"PASSBAND": "pi / 6", "NOTHING": "Constraints()", "_USUAL_DECIMALS": "3"}
_PROSE = ("paragraph", "term", "caption")
# A phone has room for two columns of sentences, or five of numbers and short names.
_MOST_WORDY_COLUMNS, _MOST_COLUMNS = 2, 5
_SENTENCE = 6  # words


def _spell_defaults(*event: Any) -> tuple[str, str | None] | None:
    _app, _kind, _name, thing, _options, signature, returned = event
    if signature is None:
        return None
    spelt = re.sub(r"(?<==)\w+", lambda name: _SPELLINGS.get(name[0], name[0]), signature)
    if dataclasses.is_dataclass(thing):
        for field in dataclasses.fields(thing):
            if callable(field.default_factory):
                made = f"{field.name}={field.default_factory()!r}"
                spelt = spelt.replace(f"{field.name}=<factory>", made)
    return spelt, returned


def _all(node: Any, *tags: str) -> list[Any]:
    return list(node.findall(lambda found: found.tagname in tags))


def _is_section(node: Any) -> bool:
    """The body of an exercise is a section too, but has no heading."""
    return bool(node.tagname == "section" and node.children and node[0].tagname == "title")


def _words(node: Any) -> str:
    """Return a node's text. A formula in LaTeX is unreadable there, so it becomes an ellipsis."""
    if node.tagname == "#text":
        return str(node)
    if node.tagname == "math" and re.search(r"[\\_^]", node.astext()):
        return "…"
    return "".join(_words(child) for child in node.children)


def _prose(node: Any) -> list[str]:
    """Return the paragraphs under a node, without those of its subsections."""
    found = []
    for child in node.children:
        if child.tagname in _PROSE:
            found.append(" ".join(_words(child).split()))
        elif not _is_section(child):
            found += _prose(child)
    return found


def _target(page: str, node: Any) -> str:
    """Return the address of a node's first link, from the root of the site."""
    link = _all(node, "reference")[0]
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link["refuri"]))


def _terms(tree: Any) -> list[dict[str, str]]:
    terms = []
    for row in _all(tree, "tbody")[0].children:
        name, french, meaning = (_words(cell) for cell in row.children)
        terms.append(
            {"name": name, "french": french, "meaning": meaning, "url": _target(_GLOSSARY, row)}
        )
    return terms


def _names(page: str, tree: Any) -> list[dict[str, str]]:
    """Each public name has a section: its heading, a link to a chapter, and its docstring."""
    names = []
    for section in list(tree.findall(_is_section))[1:]:
        summary = _prose(_all(section, "desc_content")[0])[0]
        entry = f"{page}.html#{section['ids'][0]}"
        name = _words(section[0])
        names.append(
            {"name": name, "meaning": summary, "url": _target(page, section), "entry": entry}
        )
    return names


def _collect(data: dict[str, Any], app: Any, tree: Any, page: str) -> None:
    data["pages"][f"{page}.html"] = [
        {"id": section["ids"][0], "title": _words(section[0]), "text": " ".join(_prose(section))}
        for section in tree.findall(_is_section)
    ]
    if page == _GLOSSARY:
        data["terms"] = _terms(tree)
    elif page.startswith(_REFERENCE):
        data["names"] += _names(page, tree)


def _stack_tables(app: Any, tree: Any, page: str) -> None:
    """Mark the tables too wide for a phone, and put a column's heading in each of its cells."""
    if not page.startswith("book/"):
        return
    for table in _all(tree, "table"):
        header, *rows = _all(table, "row")
        wordy = any(len(cell.astext().split()) >= _SENTENCE for cell in _all(table, "entry"))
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
        app.add_js_file(_DATA)
        app.add_js_file("search.js")


def _write(data: dict[str, Any], app: Any, error: Exception | None) -> None:
    """The site is always built whole, so every page has been collected."""
    if error is None:
        script = f"const HANDBOOK = {json.dumps(data)};\n"
        (Path(app.outdir) / "_static" / _DATA).write_text(script, encoding="utf-8")


def setup(app: Any) -> dict[str, bool]:
    data: dict[str, Any] = {"pages": {}, "terms": [], "names": []}
    app.setup_extension("sphinx.ext.autodoc")
    app.connect("autodoc-process-signature", _spell_defaults)
    app.connect("doctree-resolved", partial(_collect, data))
    app.connect("doctree-resolved", _stack_tables, priority=600)  # the search wants no labels
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", partial(_write, data))
    return {"parallel_read_safe": True, "parallel_write_safe": True}
