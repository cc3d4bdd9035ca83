"""Rewrite a chapter's MyST as the Markdown that every notebook viewer shows."""

import base64
import mimetypes
import posixpath
import re
from collections.abc import Callable
from pathlib import Path

from myst_parser.mdit_to_docutils.base import default_slugify
from pybtex.database import parse_file  # type: ignore[import-untyped]
from pybtex.richtext import Text  # type: ignore[import-untyped]
from pybtex.style.formatting.plain import Style  # type: ignore[import-untyped]

from mafilters._book.myst import Block, blocks, numbers
from mafilters._book.notebooks import chapters
from mafilters._book.repository import find_repository
from mafilters._messages import InputError

_NOTES = ("note", "tip", "important", "warning")
_INLINE = re.compile(
    r"\{(?P<role>[\w:-]+)\}`(?P<target>[^`]+)`"
    r"|`[^`]+`|\$[^$\n]+\$"  # code and mathematics stay as they are
    r"|(?P<image>!?)\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]\((?P<address>[^)\s]+)\)"
)
_HEADING = re.compile(r"^#{1,3} (.+)$", re.MULTILINE)
_OTHER_MYST = re.compile(
    r"^[ >]*(?:`{3,}|:{3,}|~{3,})\{.*"  # a directive that is indented, or never closed
    r"|^.*\$\$ *\(\S+\) *$"  # the same for an equation with a label
    r"|^\(\S+\)=$|^: .*|^%.*|^\+\+\+.*"  # a target, a definition, a comment, a break
    r"|^\[\^\S+\]:.*",  # a footnote
    re.MULTILINE,
)


class Book:
    """What one chapter needs to know about the others."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.numbers = numbers(folder)
        self.works = parse_file(folder / "book" / "references.bib").entries
        self.repository = find_repository(folder)
        sources = "".join(path.read_text(encoding="utf-8") for path in chapters(folder))
        self.linked_sections = set(re.findall(r"\]\([^)#\s]*#([\w-]+)\)", sources))


def fold(title: str, body: str) -> str:
    """Of the ways to fold text, only this one works in every viewer."""
    return f"<details>\n<summary><b>{title}</b></summary>\n\n{body.strip()}\n\n</details>"


def embedded(alt: str, kind: str, encoded: str) -> str:
    return f"![{alt}](data:{kind};base64,{''.join(encoded.split())})"


class PlainText:
    """Converts the cells of one chapter, and remembers which works they cite."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._cited: set[str] = set()

    def convert(self, source: str) -> str:
        parts = (self._block(block).strip("\n") for block in blocks(source))
        return "\n\n".join(part for part in parts if part)

    def caption(self, label: str | None, text: str) -> str:
        number = f"**{self.number(label)}.** " if label else ""
        return number + self.convert(text)

    def number(self, label: str) -> str:
        if label not in self._book.numbers:
            raise InputError(
                f"no page of book/_toc.yml has the label {label!r}", hint="correct its name"
            )
        return self._book.numbers[label]

    def references(self) -> list[str]:
        entries = (Style().format_entry(key, self._book.works[key]) for key in self._cited)
        return sorted(entry.text.render_as("text") for entry in entries)

    def _block(self, block: Block) -> str:
        converters: dict[str, Callable[[Block], str]] = {
            "text": self._text,
            "code": lambda code: code.body,
            "equation": self._equation,
            "dropdown": self._dropdown,
            "exercise": self._exercise,
            "figure": self._figure,
            "table": self._table,
            **dict.fromkeys(_NOTES, self._note),
        }
        if block.kind not in converters:
            raise _unknown(f"the directive {{{block.kind}}}")
        return converters[block.kind](block)

    def _text(self, block: Block) -> str:
        if other := _OTHER_MYST.search(block.body):
            raise _unknown(f"the line {other[0]!r}")
        return _INLINE.sub(self._inline, _HEADING.sub(self._heading, block.body))

    def _heading(self, found: re.Match[str]) -> str:
        """Each viewer has its own rule for the address of a heading, so we state the site's."""
        name = default_slugify(found[1])
        if name not in self._book.linked_sections:
            return found[0]
        return f'<a id="{name}" name="{name}"></a>\n\n{found[0]}'

    def _equation(self, block: Block) -> str:
        tag = f" \\tag{{{self.number(block.label).strip('()')}}}" if block.label else ""
        return f"$$\n{block.body}{tag}\n$$"

    def _dropdown(self, block: Block) -> str:
        folded = fold(self.convert(block.argument), self.convert(block.body))
        return f"{folded}\n<br>"  # or the next paragraph looks like the content of the fold

    def _exercise(self, block: Block) -> str:
        number = self.number(block.label) if block.label else "Exercise"
        title = f" ({self.convert(block.argument)})" if block.argument else ""
        return f"### {number}{title}\n\n{self.convert(block.body)}"

    def _figure(self, block: Block) -> str:
        image = self._image(block.options.get("alt", ""), block.argument)
        return f"{image}\n\n{self.caption(block.label, block.body)}"

    def _table(self, block: Block) -> str:
        return f"{self.caption(block.label, block.argument)}\n\n{self.convert(block.body)}"

    def _note(self, block: Block) -> str:
        body = self.convert(f"{block.argument}\n{block.body}")
        lines = f"**{block.kind.capitalize()}**\n\n{body}".splitlines()
        return "\n".join(f"> {line}".rstrip() for line in lines)

    def _inline(self, found: re.Match[str]) -> str:
        if found["role"]:
            return self._role(found["role"], found["target"])
        if not found["address"] or re.match(r"\w+:|#", found["address"]):
            return found[0]
        if found["image"]:
            return self._image(found["text"], found["address"])
        return self._link(_INLINE.sub(self._inline, found["text"]), found["address"])

    def _role(self, role: str, target: str) -> str:
        if role in ("numref", "eq"):
            return self.number(target)
        if role in ("cite:t", "cite:p"):
            return self._citation(target, in_brackets=role == "cite:p")
        raise _unknown(f"the role {{{role}}}")

    def _citation(self, key: str, *, in_brackets: bool) -> str:
        if key not in self._book.works:
            raise InputError(
                f"{key!r} is cited, but is not in book/references.bib", hint="add it there"
            )
        self._cited.add(key)
        work = self._book.works[key]
        names = [str(Text.from_latex(" ".join(one.last_names))) for one in work.persons["author"]]
        authors = f"{names[0]} *et al.*" if len(names) > 2 else " and ".join(names)
        year = work.fields["year"]
        return f"[{authors}, {year}]" if in_brackets else f"{authors} [{year}]"

    def _image(self, alt: str, address: str) -> str:
        """The notebook travels alone, so it carries its pictures."""
        content = (self._book.folder / "chapters" / address).read_bytes()
        kind = mimetypes.guess_type(address)[0] or "image/png"
        return embedded(alt, kind, base64.b64encode(content).decode())

    def _link(self, text: str, address: str) -> str:
        file, mark, section = address.partition("#")
        path = posixpath.normpath(f"chapters/{file}")
        repository = self._book.repository
        if not text:
            raise _unknown(f"the link to {address} with no text")
        if path.endswith(".ipynb"):
            if repository and repository.plain_branch:  # Colab has no folder of chapters
                file = repository.file(posixpath.basename(path), repository.plain_branch)
            return f"[{text}]({file}{mark}{section})"
        if repository:
            return f"[{text}]({repository.file(path, repository.branch)}{mark}{section})"
        return f"{text} (on the book's site)"


def _unknown(what: str) -> ValueError:
    return InputError(
        f"{what} has no plain form, and Colab would show it raw",
        hint="write it another way, or add it to mafilters/_book/plain_text.py",
    )
