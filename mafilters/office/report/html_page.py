"""One self-contained page: what needs attention, all series in a table, and then each in turn.

Python computes the facts and the charts' geometry. The files in ``templates/`` hold all the markup,
and escape whatever they are given.
"""

import base64
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from typing import Any

import jinja2
from markupsafe import Markup

from mafilters._messages import Message, Name
from mafilters.office.report import drawings, formatting
from mafilters.office.report.facts import ENOUGH_RELEASES, PROBABLE, VERY_LIKELY, shock_noun
from mafilters.office.report.section import Section
from mafilters.office.report.sentence import draft_sentence

# With this many series or more, a concern that they all share is given once.
_FEWEST_TO_SHARE = 3


def page(
    sections: Sequence[Section],
    *,
    title: str,
    level: float,
    release: str | None = None,
    previous: str | None = None,
    source: str | None = None,
    alerts: Sequence[str | Message] = (),
    remarks: Sequence[str | Message] = (),
    write: Callable[[Message], str] = str,
) -> bytes:
    """Return the file. The same arguments always give the same bytes.

    ``release`` and ``previous`` are names, such as 2025-10, and ``source`` is the credit under each
    figure. ``alerts`` and ``remarks`` are about the whole, such as a vanished series or how the
    file was read. ``write`` spells the options in a message, as flags or as keys.
    """
    counts = Counter(concern for section in sections for concern in section.facts.concerns)
    shared = [each for each, count in counts.items() if count == len(sections) >= _FEWEST_TO_SHARE]
    with_concerns = []
    for section in sections:
        own = [concern for concern in section.facts.concerns if concern not in shared]
        with_concerns.append(replace(section, alerts=[*section.alerts, *own]))
    html = _template().render(
        title=title,
        level=level,
        release=release,
        previous=previous,
        source=source,
        sections=sorted(with_concerns, key=lambda section: not section.alerts),
        shared=shared,
        alerts=[*alerts, *(f"In every series: {formatting.capital(each)}" for each in shared)],
        remarks=list(remarks),
        sentence_parts=partial(_sentence_parts, write=write),
    )
    return html.encode()


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mafilters.office.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_without_control_codes,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        base64=lambda text: base64.b64encode(text.encode()).decode(),
        capital=formatting.capital,
        counted=formatting.counted,
        coverage=formatting.coverage,
        long_date=formatting.long_date,
        short_date=formatting.short_date,
        shock_noun=shock_noun,
        thousands="{:,}".format,
        two_decimals=formatting.Digits(2).write,
    )
    environment.tests["finite"] = math.isfinite
    environment.globals.update(
        draft_sentence=draft_sentence,
        drawings=drawings,
        PROBABLE=PROBABLE,
        VERY_LIKELY=VERY_LIKELY,
        ENOUGH_RELEASES=ENOUGH_RELEASES,
    )
    return environment.get_template("page.html")


def _without_control_codes(value: object) -> object:
    """Clean each value that a template prints, unless it is another template's output."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return formatting.printable(value)
    return value


def _sentence_parts(message: str | Message, write: Callable[[Message], str]) -> list[str | Name]:
    """Return a message as text and names, with a capital and a full stop."""
    parts: list[Any] = []
    for are_names, group in groupby(Message(message), lambda part: isinstance(part, Name)):
        run = list(group)
        parts += run if are_names else [write(Message(*run))]
    first, last = parts[0], str(parts[-1])
    # A first word that is not all letters may be a flag, a key or a file, and stays as it is.
    if isinstance(first, str) and first.partition(" ")[0].isalpha():
        parts[0] = formatting.capital(first)
    return parts if last.endswith((".", "?", "!", ":")) else [*parts, "."]
