"""Split the book's MyST into blocks, and number them as the site does, without building it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import-untyped]

from mafilters._book.notebooks import figure_of, read, tags

_BLOCK = re.compile(
    r"^(?P<fence>`{3,}|:{3,})(?![`:])(?:\{(?P<name>[\w:-]+)\})?(?P<argument>[^\n]*)\n"
    r"(?P<body>.*?)^(?P=fence)[`:]*[ ]*$"
    r"|^\$\$(?P<math>.*?)\$\$(?:[ ]*\((?P<label>[^)\s]+)\))?[ ]*$",
    re.MULTILINE | re.DOTALL,
)
_OPTION = re.compile(r":([\w-]+):[ ]*(.*)\n")
_NAMES = {"figure": "Fig. {}", "table": "Table {}", "exercise": "Exercise {}", "equation": "({})"}


@dataclass(frozen=True)
class Block:
    """``kind`` is "text", "code", "equation", or the name of a directive."""

    kind: str
    body: str
    argument: str = ""
    options: dict[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str | None:
        return self.options.get("name") or self.options.get("label")


def blocks(source: str) -> Iterator[Block]:
    """Yield the outermost blocks. Those inside a directive stay in its body."""
    position = 0
    for found in _BLOCK.finditer(source):
        yield Block("text", source[position : found.start()])
        yield _block(found)
        position = found.end()
    yield Block("text", source[position:])


def _block(found: re.Match[str]) -> Block:
    if found["math"] is not None:
        options = {"label": found["label"]} if found["label"] else {}
        return Block("equation", found["math"].strip(), options=options)
    if found["name"] is None:
        return Block("code", found[0])
    body, options = found["body"], {}
    while option := _OPTION.match(body):
        options[option[1]] = option[2]
        body = body[option.end() :]
    return Block(found["name"], body, found["argument"].strip(), options)


def numbers(folder: Path) -> dict[str, str]:
    """Return what the text calls each label: ``{"fig-musgrave-steps": "Fig. 6.2", ...}``."""
    counts: Counter[tuple[str, str]] = Counter()
    names = {}
    for page, prefix in _pages(folder):
        for kind, label in _numbered_items(folder / page):
            counts[prefix, kind] += 1  # the pages that have no number share one count
            if label:
                names[label] = _NAMES[kind].format(f"{prefix}{counts[prefix, kind]}")
    return names


def _pages(folder: Path) -> Iterator[tuple[str, str]]:
    """Yield each page with the start of its numbers, such as "6.", in reading order."""
    contents = yaml.safe_load((folder / "book" / "_toc.yml").read_text(encoding="utf-8"))
    everywhere = {**contents.get("defaults", {}), **contents.get("options", {})}
    chapter_numbers = count(1)
    yield contents["root"], ""
    for part in contents.get("parts", [contents]):
        numbered = part.get("numbered", everywhere.get("numbered"))
        for chapter in part.get("chapters", []):
            prefix = f"{next(chapter_numbers)}." if numbered else ""
            yield from ((page, prefix) for page in _with_sections(chapter))


def _with_sections(entry: dict[str, Any]) -> Iterator[str]:
    if "file" in entry:
        yield entry["file"]
    for section in entry.get("sections", []):
        yield from _with_sections(section)


def _numbered_items(page: Path) -> Iterator[tuple[str, str | None]]:
    """Yield the kind and the label of each figure, table, equation and exercise."""
    notebook, text = page.with_suffix(".ipynb"), page.with_suffix(".md")
    if text.exists():
        yield from _in_text(text.read_text(encoding="utf-8"))
    elif notebook.exists():
        for cell in read(notebook).cells:
            yield from _in_cell(cell)


def _in_cell(cell: Any) -> Iterator[tuple[str, str | None]]:
    if "remove-cell" in tags(cell):
        return
    if cell.cell_type == "markdown":
        yield from _in_text(cell.source)
    elif figure := figure_of(cell):
        name = figure.get("name", "")
        yield "table" if name.startswith("tab-") else "figure", name


def _in_text(source: str) -> Iterator[tuple[str, str | None]]:
    for block in blocks(source):
        caption = {"figure": block.body.strip(), "table": block.argument}.get(block.kind)
        if block.kind in _NAMES and (block.label or caption):
            yield block.kind, block.label
        if block.kind not in ("text", "code", "equation"):
            yield from _in_text(block.body)
