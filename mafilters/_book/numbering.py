"""Number the figures, tables, equations and exercises as the site does, without building it."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import-untyped]

from mafilters._book.myst import all_blocks
from mafilters._book.notebooks import read

_NAMES = {"figure": "Fig. {}", "table": "Table {}", "exercise": "Exercise {}", "equation": "({})"}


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
    notebook, text = page.with_suffix(".ipynb"), page.with_suffix(".md")
    if text.exists():
        yield from _in_text(text.read_text(encoding="utf-8"))
    elif notebook.exists():
        for cell in read(notebook).cells:
            yield from _in_cell(cell)


def _in_cell(cell: Any) -> Iterator[tuple[str, str | None]]:
    if "remove-cell" in cell.metadata.get("tags", []):
        return
    if cell.cell_type == "markdown":
        yield from _in_text(cell.source)
    elif figure := cell.metadata.get("mystnb", {}).get("figure"):
        name = figure.get("name", "")
        yield "table" if name.startswith("tab-") else "figure", name


def _in_text(source: str) -> Iterator[tuple[str, str | None]]:
    for block in all_blocks(source):
        caption = {"figure": block.body.strip(), "table": block.argument}.get(block.kind)
        if block.kind in _NAMES and (block.label or caption):
            yield block.kind, block.label
