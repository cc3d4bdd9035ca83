"""Pieces of HTML. ``text`` and ``name`` take users' words; the others take HTML."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from mafilters.office.report.words import capital, plain

NOTHING = "\N{EN DASH}"
# Messages put a series' name between backticks.
_QUOTED_NAME = re.compile(r"`([^`]+)`")


def text(words: object) -> str:
    return escape(plain(words))


def name(words: object) -> str:
    """Isolate the words, so that right-to-left writing cannot reorder what stands beside it."""
    return f"<bdi>{text(words)}</bdi>"


def message(words: str) -> str:
    """Make a sentence of a message, which may lack its capital and its full stop."""
    sentence = words.strip()
    first_word = sentence.partition(" ")[0]
    if first_word.isalpha():  # and so neither a quoted name, a key nor the name of a file
        sentence = capital(sentence)
    if not sentence.endswith((".", "?", "!", ":")):
        sentence += "."
    return _QUOTED_NAME.sub(r"“<bdi>\1</bdi>”", text(sentence))


def small(content: str) -> str:
    return f" <small>{content}</small>" if content else ""


def note(content: str) -> str:
    return f'<p class="note">{content}</p>'


def bullets(items: Iterable[str], kind: str) -> str:
    inside = "".join(f"<li>{item}</li>" for item in items)
    return f'<ul class="{kind}">{inside}</ul>' if inside else ""


def folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>"


def side_by_side(*columns: str) -> str:
    inside = "".join(f"<div>{column}</div>" for column in columns if column)
    return f'<div class="pair">{inside}</div>' if inside else ""


def definitions(terms: dict[str, str]) -> str:
    pairs = [f"<dt>{term}</dt><dd>{meaning}</dd>" for term, meaning in terms.items() if meaning]
    return f"<dl>{''.join(pairs)}</dl>"


def heading_row(headings: Sequence[str]) -> str:
    return f"<thead><tr>{''.join(f'<th>{heading}</th>' for heading in headings)}</tr></thead>"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first cell of a row is its heading. A table too wide for the page scrolls by itself."""
    lines = []
    for first, *others in rows:
        cells = "".join(f"<td>{cell or NOTHING}</td>" for cell in others)
        lines.append(f"<tr><th>{first}</th>{cells}</tr>")
    body = "".join(lines)
    return f'<div class="wide"><table>{heading_row(headings)}<tbody>{body}</tbody></table></div>'


def between(low: str, high: str) -> str:
    return f"{low}&nbsp;to {high}" if low and high else ""
