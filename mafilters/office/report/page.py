"""One self-contained page: what needs attention, all series in a table, and then each in turn."""

from collections import Counter
from pathlib import Path

from mafilters.office.report import markup, overview, words
from mafilters.office.report.attention import reasons_seen
from mafilters.office.report.contents import Contents
from mafilters.office.report.facts import Facts
from mafilters.office.report.guide import band_scope, guide
from mafilters.office.report.revisions import Revisions, revisions_of
from mafilters.office.report.section import section

_STYLE = Path(__file__).with_name("style.css")
# With this many series or more, a reason that they all share is given once.
_FEWEST_TO_SHARE = 3
# With more series than this, the browser is told to lay out only those on the screen.
_LONG_PAGE = 50
# Further alerts go among the notes, so that the table stays near the top.
_ALERTS_SHOWN = 6


def page(contents: Contents) -> str:
    """Return the HTML. The same contents always give the same text."""
    series = [Facts(entry) for entry in contents.entries]
    revisions = [revisions_of(facts) for facts in series]
    seen = [reasons_seen(facts) for facts in series]
    shared = _shared(seen)
    own = [
        [*facts.entry.alerts, *(reason for reason in found if reason not in shared)]
        for facts, found in zip(series, seen, strict=True)
    ]
    revised = any(found is not None for found in revisions)
    labels = overview.headings(contents.level, revised=revised)

    rows, sections = [], []
    attention_first = sorted(range(len(series)), key=lambda place: not own[place])
    for number, place in enumerate(attention_first, start=1):
        facts = series[place]
        rows.append(overview.row(number, facts, revisions[place], own[place], labels))
        sections.append(section(number, facts, revisions[place], own[place] + shared, contents))

    body = [
        _header(contents),
        _alerts([*contents.alerts, *(f"In every series: {reason}" for reason in shared)]),
        '<section id="overview">',
        f"<h2>{_verdict(len(series), sum(map(bool, own)), bool(shared))}</h2>",
        overview.table(rows, labels) if rows else "",
        markup.note(_totals(revisions) + band_scope(contents)) if rows else "",
        "</section>",
        guide(contents, revised=revised),
        _remarks(contents),
        *sections,
    ]
    return _document(contents, "\n".join(part for part in body if part))


def _shared(seen: list[list[str]]) -> list[str]:
    if len(seen) < _FEWEST_TO_SHARE:
        return []
    counts = Counter(reason for reasons in seen for reason in reasons)
    return [reason for reason, count in counts.items() if count == len(seen)]


def _header(contents: Contents) -> str:
    details = [f"{len(contents.entries):,} series"]
    if contents.release:
        details.insert(0, f"Release {markup.name(contents.release)}")
    if contents.previous:
        details.append(f"compared with release {markup.name(contents.previous)}")
    return f"<header><h1>{markup.name(contents.title)}</h1><p>{' · '.join(details)}</p></header>"


def _alerts(alerts: list[str]) -> str:
    items = [markup.message(alert) for alert in alerts]
    shown, others = items[:_ALERTS_SHOWN], items[_ALERTS_SHOWN:]
    if others:
        shown.append(f'And {len(others):,} more, under <a href="#notes">Notes</a>.')
    return markup.bullets(shown, "alerts")


def _verdict(count: int, flagged: int, shared: bool) -> str:
    if not count:
        return "There is no series to show"
    if count == 1:
        return "The series needs attention" if flagged else "The series at a glance"
    if not flagged:
        return "All series" if shared else "No series is flagged for attention"
    verb = "needs" if flagged == 1 else "need"
    return f"{flagged:,} of {count:,} series {verb} {'further ' if shared else ''}attention"


def _totals(revisions: list[Revisions | None]) -> str:
    compared = [found for found in revisions if found is not None]
    count = sum(int(found.final.sum()) for found in compared)
    moved = sum(int((found.final & found.moved).sum()) for found in compared)
    if not count:
        return ""
    among = f"Of {words.counted(count, 'value')} that the previous release called final"
    return f"{among}, {f'{moved:,}' if moved else 'none'} moved. "


def _remarks(contents: Contents) -> str:
    notes = [*contents.alerts[_ALERTS_SHOWN:], *contents.remarks]
    if not notes:
        return ""
    items = markup.bullets(map(markup.message, notes), "remarks")
    return f'<section id="notes"><h2>Notes</h2>{items}</section>'


def _document(contents: Contents, body: str) -> str:
    main = '<main class="long">' if len(contents.entries) > _LONG_PAGE else "<main>"
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{markup.text(contents.title)}</title>\n"
        f"<style>\n{_STYLE.read_text(encoding='utf-8')}</style></head>\n"
        f"<body>{main}\n{body}\n</main></body></html>\n"
    )
