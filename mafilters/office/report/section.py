"""The part of the page that is about one series."""

import base64
from collections.abc import Sequence

import numpy as np

from mafilters.office.report import markup, method, words
from mafilters.office.report.changes import changes
from mafilters.office.report.chart import as_file
from mafilters.office.report.contents import Contents
from mafilters.office.report.facts import Facts
from mafilters.office.report.revisions import Revisions
from mafilters.office.report.sentence import draft
from mafilters.office.report.trend_figure import trend_figure
from mafilters.office.report.vintages import vintages
from mafilters.realtime.turns import PEAK, kinds_in

# A turning point is judged by this many moves on each side.
_MOVES_AROUND_A_TURN = 2
_TURNING_POINTS = 6
_FEWEST_ROWS, _MOST_ROWS = 5, 13
_PARTS_NAMED = 12
_FIRST_RELEASE = "This is the first release of this series, so there is none to compare it with."


def section(
    number: int,
    facts: Facts,
    revisions: Revisions | None,
    reasons: Sequence[str],
    contents: Contents,
) -> str:
    entry = facts.entry
    ends = entry.fit._end_filters()
    account = "" if revisions is None else changes(revisions, facts.digits, contents.previous)
    first_release = entry.published is not None and not entry.published
    background = {
        "Earlier releases": _FIRST_RELEASE if first_release else "",
        "Last turning points": _turning_points(facts),
        "Sum of the parts": _additivity(facts),
        "Shocks": method.shocks(facts),
        "Settings": method.settings(facts),
        "Filter": method.newest_filter(facts, ends),
        "Notes": "<br>".join(map(markup.message, entry.remarks)),
    }
    parts = [
        f'<section class="series" id="series-{number}">',
        f'<header><h2><span class="number">{number}</span> {markup.name(facts.name)}</h2>',
        '<a class="screen" href="#overview">All series</a></header>',
        markup.bullets(map(markup.message, reasons), "alerts"),
        '<div class="draft"><h3>Draft wording</h3>',
        f"<p>{markup.text(draft(facts, revisions, contents.level))}</p></div>",
        markup.side_by_side(_figure(number, facts, contents), _newest(facts, contents.level)),
        _history(vintages(facts), account, markup.definitions(background)),
        method.extremes(facts),
        markup.folded("The filters really used", method.filters(facts, ends)),
        markup.folded("The interval due to noise", _noise(facts, contents.level)),
        "</section>",
    ]
    return "\n".join(part for part in parts if part)


def _history(earlier: str, account: str, background: str) -> str:
    """Put the account of changes beside the earlier trends, or else the background."""
    if earlier and not account:
        return markup.side_by_side(earlier, background)
    return markup.side_by_side(earlier, account) + background


def _figure(number: int, facts: Facts, contents: Contents) -> str:
    svg = trend_figure(facts, level=contents.level, source=contents.source)
    address = "data:image/svg+xml;base64," + base64.b64encode(as_file(svg)).decode()
    link = f'<a download="figure-{number}.svg" href="{address}">Save this figure (SVG)</a>'
    return f'<figure>{svg}<figcaption class="screen">{link}</figcaption></figure>'


def _newest_rows(facts: Facts) -> range:
    """The provisional dates and the last two final ones, newest first."""
    count = int(np.clip(facts.half + _MOVES_AROUND_A_TURN, _FEWEST_ROWS, _MOST_ROWS))
    return range(facts.last, -1, -1)[:count]


def _newest(facts: Facts, level: float) -> str:
    digits = facts.digits
    rows = []
    for row in _newest_rows(facts):
        shocks = "".join(markup.small(markup.text(kind)) for kind in facts.shocks[row].split(", "))
        band = markup.between(digits.level(facts.low[row]), digits.level(facts.high[row]))
        step = facts.step_at(row)
        rows.append([
            markup.text(facts.short_date(row)) + shocks,
            digits.whole().level(facts.observed[row]),
            f"<b>{digits.level(facts.trend[row]) or markup.NOTHING}</b>",
            facts.signed_move(row) + markup.small("step" if step else ""),
            band if facts.provisional[row] else "<i>final</i>",
            "" if step else words.chance(facts.rising[row]),
        ])  # fmt: skip
    move = "Growth" if facts.in_percent else "Change"
    headings = ["Date", "Observed", "Trend", move, f"{words.coverage(level)} band", "Prob. rising"]
    return "<h3>The newest estimates</h3>" + markup.table(headings, rows) + _band_notes(facts)


def _band_notes(facts: Facts) -> str:
    if not facts.half:
        return ""
    verb = "estimate is" if facts.half == 1 else f"{facts.half} estimates are"
    sentences = [f"The last {verb} provisional."]
    for what in ("band", "probability"):
        reasons = dict.fromkeys(facts.why_no(what, row) for row in _newest_rows(facts))
        if given := "; ".join(reason for reason in reasons if reason):
            sentences.append(f"Where there is no {what}: {given}.")
    if facts.entry.data_releases and np.isfinite(facts.low).any():
        releases = words.counted(facts.entry.data_releases, "release")
        sentences.append(f"The band takes in revisions of the data, as seen in {releases}.")
    return markup.note(markup.text(" ".join(sentences)))


def _noise(facts: Facts, level: float) -> str:
    columns = facts.trend, facts.column("lower"), facts.column("upper")
    rows = [
        [markup.text(facts.short_date(row)), *(facts.digits.level(each[row]) for each in columns)]
        for row in _newest_rows(facts)
    ]
    explanation = (
        f"This {words.coverage(level)} interval allows for noise in the observations. It leaves "
        "out the filter's bias, and does not say how far an estimate will be revised."
    )
    table = markup.table(["Date", "Trend", "Lower", "Upper"], rows)
    return markup.side_by_side(table + markup.note(explanation))


def _turning_points(facts: Facts) -> str:
    kinds = kinds_in(facts.trend[:, None], _MOVES_AROUND_A_TURN, _MOVES_AROUND_A_TURN)[:, 0]
    named = []
    for row in np.flatnonzero(kinds)[::-1][:_TURNING_POINTS].tolist():
        remarks = []
        if facts.provisional[row + _MOVES_AROUND_A_TURN]:
            remarks.append("provisional")
        if facts.step_rows & {row, row + 1}:
            remarks.append("at a declared step")
        turn = f"{'peak' if kinds[row] == PEAK else 'trough'} {facts.short_date(row)}"
        named.append(f"{turn} ({', '.join(remarks)})" if remarks else turn)
    return markup.text(words.capital("; ".join(named)) + "." if named else "The trend has none.")


def _additivity(facts: Facts) -> str:
    entry, digits = facts.entry, facts.digits
    if entry.additivity is None:
        return ""
    parts = words.listed([markup.name(part) for part in entry.parts], most=_PARTS_NAMED)
    opening = f"This is the total of {parts}. " if parts else ""
    difference = facts.aligned(entry.additivity["difference"])
    known = np.flatnonzero(np.isfinite(difference))
    if not known.size:
        return f"{opening}Their trends have no date in common with it."
    sums = facts.aligned(entry.additivity["sum_of_parts"])
    in_data = np.abs(facts.aligned(entry.additivity["observed_difference"]))
    data_gap = np.nanmax(in_data, initial=0)
    data = "The observations add up."
    if data_gap > facts.rounding:
        data = f"The observations themselves differ by at most {digits.size(data_gap)}."
    row, worst = int(known[-1]), int(np.nanargmax(np.abs(difference)))
    if abs(difference[worst]) <= facts.rounding:
        return f"{opening}Their trends add up to its trend at every date. {data}"
    return opening + markup.text(
        f"For {facts.short_date(row)} its trend is {digits.level(facts.trend[row])} and theirs "
        f"add up to {digits.level(sums[row])}, a difference of "
        f"{digits.signed(facts.trend[row] - sums[row])}. The largest difference is "
        f"{digits.size(difference[worst])}, for {facts.short_date(worst)}. {data}"
    )
