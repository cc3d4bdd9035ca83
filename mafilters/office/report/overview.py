"""The table of all series that opens the page."""

from collections.abc import Sequence

from mafilters.office.report import dates, markup, words
from mafilters.office.report.facts import Facts
from mafilters.office.report.revisions import Revisions

# The section of a series gives all its reasons; its row gives the gravest.
_REASONS_SHOWN = 3
_ARROWS = {"rising": "▲", "rose": "▲", "falling": "▼", "fell": "▼"}


def headings(level: float, *, revised: bool) -> list[str]:
    band = f"{words.coverage(level)} band"
    always = ["Series", "Newest trend", band, "Growth", "Direction"]
    return [*always, "Revision"] if revised else always


def row(
    number: int,
    facts: Facts,
    revisions: Revisions | None,
    reasons: Sequence[str],
    labels: list[str],
) -> str:
    """Return a group of rows, so that the reasons stay with their series in print."""
    digits = facts.digits
    date = markup.text(facts.short_date(facts.last))
    cells = [
        f"<b>{digits.level(facts.trend[-1]) or markup.NOTHING}</b>{markup.small(date)}",
        markup.between(digits.level(facts.low[-1]), digits.level(facts.high[-1])),
        _growth(facts),
        _direction(facts),
        _revision(facts, revisions),
    ]
    link = f'<a href="#series-{number}">{markup.name(facts.name)}</a>'
    units = markup.small(markup.name(facts.units) if facts.units else "")
    line = f'<th scope="row"><span class="number">{number}</span> {link}{units}</th>'
    # On a phone there is no row of headings, and each cell shows its label.
    for label, cell in zip(labels[1:], cells, strict=False):
        line += f'<td data-label="{label}">{cell or markup.NOTHING}</td>'
    if not reasons:
        return f"<tbody><tr>{line}</tr></tbody>"

    shown = [markup.message(reason) for reason in reasons[:_REASONS_SHOWN]]
    if len(reasons) > len(shown):
        shown.append(f"And {len(reasons) - len(shown)} more.")
    why = f'<td colspan="{len(labels)}"><b>Attention:</b> {" ".join(shown)}</td>'
    return f'<tbody class="attention"><tr>{line}</tr><tr class="why">{why}</tr></tbody>'


def table(rows: Sequence[str], labels: list[str]) -> str:
    body = "\n".join(rows)
    return f'<div class="wide"><table class="all">{markup.heading_row(labels)}{body}</table></div>'


def _growth(facts: Facts) -> str:
    newest = facts.signed_move(facts.last)
    if not newest:
        return ""
    if facts.step_at(facts.last):
        return newest + markup.small("a step, not growth")
    if facts.year is None or not (yearly := facts.signed_move(facts.last, facts.year)):
        return newest
    stepped = any(map(facts.step_at, range(facts.last - facts.year + 1, facts.last)))
    caution = "including a step" if stepped else ""
    return newest + markup.small(f"{yearly} on the year") + markup.small(caution)


def _direction(facts: Facts) -> str:
    said = facts.direction
    arrow = _ARROWS.get(said.split()[-1])
    mark = f'<span class="arrow" aria-hidden="true">{arrow}</span>&nbsp;' if arrow else ""
    chance = words.chance(facts.rising[-1])
    if facts.step_at(facts.last) or said == "unchanged":
        chance = ""
    elif not chance and said == words.UNCLEAR:
        return "Unclear" + markup.small("no probability")
    return mark + words.capital(said) + markup.small(chance and f"prob. rising {chance}")


def _revision(facts: Facts, revisions: Revisions | None) -> str:
    if revisions is None:
        return ""
    size = facts.digits.signed(revisions.total[-1]) or "withdrawn"
    date = markup.text(dates.short(revisions.dates[-1]))
    causes = revisions.causes(-1) if facts.digits.shows(revisions.total[-1]) else []
    if causes and revisions.offsetting(-1):
        causes = ["opposite causes"]
    return f'{size} <span class="date">for {date}</span>{markup.small("".join(causes[:1]))}'
