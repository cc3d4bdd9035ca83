"""One self-contained page: what needs attention, all series in a table, and then each in turn.

Python computes the facts and the charts' geometry. The files in ``templates/`` hold all the markup,
and escape whatever they are given.
"""

import base64
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import jinja2
from markupsafe import Markup

from mafilters.office.report import drawings, formatting
from mafilters.office.report.facts import PROBABLE, VERY_LIKELY, Entry, Facts, shock_noun
from mafilters.office.report.section import Section
from mafilters.office.report.sentence import draft_sentence

# With this many series or more, a concern that they all share is given once.
_FEWEST_TO_SHARE = 3


@dataclass(frozen=True)
class Contents:
    title: str
    entries: Sequence[Entry]
    level: float = 0.95
    release: str | None = None  # its name, such as 2025-10
    previous: str | None = None  # the release that the changes are measured from
    source: str | None = None  # the line of credit under each figure
    alerts: Sequence[str] = ()  # about the whole, such as a vanished series
    remarks: Sequence[str] = ()  # such as how the file was read


def page(contents: Contents) -> str:
    """Return the HTML. The same contents always give the same text."""
    series = [Facts(entry) for entry in contents.entries]
    counts = Counter(concern for facts in series for concern in facts.concerns)
    shared = [each for each, count in counts.items() if count == len(series) >= _FEWEST_TO_SHARE]
    sections = []
    for facts in series:
        own = [concern for concern in facts.concerns if concern not in shared]
        sections.append(Section(facts, [*facts.entry.alerts, *own]))
    sections.sort(key=lambda section: not section.alerts)
    in_all = [f"In every series: {formatting.capital(concern)}" for concern in shared]
    return _template().render(
        report=contents, sections=sections, shared=shared, alerts=[*contents.alerts, *in_all]
    )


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
        chance=formatting.chance,
        counted=formatting.counted,
        coverage=formatting.coverage,
        long_date=formatting.long_date,
        short_date=formatting.short_date,
        sentence_parts=_sentence_parts,
        shock_noun=shock_noun,
        thousands="{:,}".format,
        two_decimals=formatting.Digits(2).write,
    )
    environment.tests["finite"] = math.isfinite
    environment.globals.update(
        draft_sentence=draft_sentence, drawings=drawings, PROBABLE=PROBABLE, VERY_LIKELY=VERY_LIKELY
    )
    return environment.get_template("page.html")


def _without_control_codes(value: object) -> object:
    """Clean each value that a template prints, unless it is another template's output."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return formatting.printable(value)
    return value


def _sentence_parts(message: str) -> list[tuple[str, bool]]:
    """Give a message its capital and its full stop, and say which of its parts name a series."""
    sentence = message.strip()
    if sentence.partition(" ")[0].isalpha():  # and so neither a name, a key nor a file
        sentence = formatting.capital(sentence)
    if not sentence.endswith((".", "?", "!", ":")):
        sentence += "."
    return [(part, n % 2 == 1) for n, part in enumerate(re.split("`([^`]+)`", sentence))]
