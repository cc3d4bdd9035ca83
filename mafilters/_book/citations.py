"""Cite the works of ``references.bib`` in plain text, as the site does."""

from pathlib import Path
from typing import Any

from pybtex.database import parse_file  # type: ignore[import-untyped]
from pybtex.richtext import Text  # type: ignore[import-untyped]
from pybtex.style.formatting.plain import Style  # type: ignore[import-untyped]


class Bibliography:
    def __init__(self, path: Path) -> None:
        self._entries = parse_file(path).entries

    def cite(self, key: str, *, in_brackets: bool) -> str:
        entry = self._entry(key)
        names = [_text(" ".join(person.last_names)) for person in entry.persons["author"]]
        authors = f"{names[0]} *et al.*" if len(names) > 2 else " and ".join(names)
        year = entry.fields["year"]
        return f"[{authors}, {year}]" if in_brackets else f"{authors} [{year}]"

    def in_full(self, key: str) -> str:
        formatted = Style().format_entry(key, self._entry(key))
        return str(formatted.text.render_as("text"))

    def _entry(self, key: str) -> Any:
        if key not in self._entries:
            raise ValueError(f"{key!r} is cited, but is not in book/references.bib; add it there")
        return self._entries[key]


def _text(latex: str) -> str:
    return str(Text.from_latex(latex))
