"""A draft of what to say about a series: no more than its figures support."""

from dataclasses import replace

import numpy as np

from mafilters.office.report import dates, words
from mafilters.office.report.contents import Entry
from mafilters.office.report.digits import Digits, digits_for, growth_digits
from mafilters.office.report.facts import STEPS, Facts, shock_noun
from mafilters.office.report.revisions import Revisions, revisions_of

_BOTH = "revisions of the data or a new shock"
_RECENT = 24  # dates, from which the digits of an earlier release are chosen


def draft_sentence(entry: Entry, *, level: float = 0.95) -> str:
    """Return a few sentences of plain text. ``level`` is that of the band in ``entry.rows``."""
    facts = Facts(entry)
    return draft(facts, revisions_of(facts), level)


def draft(facts: Facts, revisions: Revisions | None, level: float) -> str:
    digits = replace(facts.digits, minus="-")  # a spreadsheet may not know the true minus sign
    if np.isnan(facts.trend[-1]):
        sentences = _no_estimate(facts, digits)
    else:
        sentences = [
            _level(facts, digits),
            _set_aside(facts),
            _direction(facts),
            _over_the_year(facts),
            _band(facts, digits, level),
            _left_out(facts),
        ]
    if revisions is not None:
        sentences.append(_revision(revisions, digits))
    return " ".join(sentence for sentence in sentences if sentence)


def _in_units(facts: Facts, number: str) -> str:
    if facts.units == "%":
        return number + "%"
    return f"{number} ({facts.units})" if facts.units else number


def _no_estimate(facts: Facts, digits: Digits) -> list[str]:
    newest = dates.in_full(facts.dates[-1])
    sentences = [f"The trend of {facts.name} cannot be estimated for {newest}."]
    known = np.flatnonzero(~np.isnan(facts.trend))
    if known.size:
        row = int(known[-1])
        value = _in_units(facts, digits.level(facts.trend[row]))
        status = ", and is provisional" if facts.provisional[row] else ""
        date = dates.in_full(facts.dates[row])
        sentences.append(f"The last estimate, for {date}, is {value}{status}.")
    return sentences


def _level(facts: Facts, digits: Digits) -> str:
    value = _in_units(facts, digits.level(facts.trend[-1]))
    return f"The trend of {facts.name} stood at {value} {dates.when(facts.dates[-1])}."


def _set_aside(facts: Facts) -> str:
    newest = facts.shocks_from(facts.last)
    if "outlier" in newest:
        return "The newest observation is treated as an outlier, so the estimate does not use it."
    if "extreme" in newest:
        return "The newest observation is extreme, so the estimate gives it less weight."
    return ""


def _compared(facts: Facts, move: float) -> str:
    """Return words such as "0.3% higher than"."""
    if move == 0:
        return "the same as"
    if facts.in_percent:
        size = growth_digits(move).size(move) + "%"
    else:
        size = facts.digits.size(move) + (" percentage points" if facts.in_points else "")
    return f"{size} {'higher' if move > 0 else 'lower'} than"


def _direction(facts: Facts) -> str:
    move = facts.move(facts.last)
    if np.isnan(move):
        return "There is no estimate for the date before, so no direction is given."
    comparison = f"{_compared(facts, move)} {dates.when(facts.dates[-2])}"
    if step := facts.step_at(facts.last):
        return (
            f"That is {comparison}, but a {step} is declared between the two dates, "
            "so the difference is not a rate of growth."
        )
    if facts.direction == "unchanged" or not facts.half:
        return f"That is {comparison}."

    estimate = f"the estimate is {comparison}"
    if np.isnan(facts.rising[-1]):
        return f"Its direction cannot be judged: {estimate}, but no probability can be given."
    # Quote the probability of the move that the reader has just been told of.
    kind, probability = ("rise", facts.rising[-1]) if move > 0 else ("fall", 1 - facts.rising[-1])
    odds = f"the probability that the final figures will show a {kind} is"
    chance = words.chance(probability)
    if facts.direction == words.UNCLEAR:
        only = "" if chance.startswith("under") else "only "
        return f"Its direction is not yet clear: {estimate}, but {odds} {only}{chance}."
    return f"It is {facts.direction}: {estimate}, and {odds} {chance}."


def _over_the_year(facts: Facts) -> str:
    if facts.year is None:
        return ""
    move = facts.move(facts.last, facts.year)
    if np.isnan(move):
        return ""
    sentence = f"The estimate is {_compared(facts, move)} a year earlier"
    within = facts.shocks_from(facts.last - facts.year + 1)
    steps = []
    for kind in STEPS:
        if kind in within:
            named = [dates.in_full(facts.dates[row]) for row in within[kind]]
            steps.append(f"the {shock_noun(kind, len(named))} of {words.listed(named)}")
    if steps:
        return f"{sentence}, including {words.listed(steps)}."
    year_before = facts.trend[facts.last - facts.year]
    if move != 0 and facts.low[-1] <= year_before <= facts.high[-1]:
        return f"{sentence}, a difference that revision could reverse."
    return f"{sentence}."


def _band(facts: Facts, digits: Digits, level: float) -> str:
    if not facts.half:
        return ""
    if not facts.has_band(facts.last):
        reason = facts.why_no("band", facts.last)
        because = f" ({reason})" if reason else ""
        return f"The figure is provisional, and no range can be given for its final value{because}."
    low, high = digits.level(facts.low[-1]), digits.level(facts.high[-1])
    place = f"stay at {low}" if low == high else f"lie between {low} and {high}"
    return (
        f"The figure is provisional: its final value is expected to {place} "
        f"({words.coverage(level)} band)."
    )


def _left_out(facts: Facts) -> str:
    """Qualify the band and the probability, whichever of them the draft has quoted."""
    move = facts.move(facts.last)
    probability = abs(move) > 0 and not facts.step_at(facts.last) and facts.rising[-1] >= 0
    if not facts.has_band(facts.last):
        return f"The probability does not allow for {_BOTH}." if probability else ""
    if not facts.entry.data_releases:
        if probability:
            return f"Neither the band nor the probability allows for {_BOTH}."
        return f"The band does not allow for {_BOTH}."
    sentence = "The band allows for revisions of the data, but not for a new shock"
    return f"{sentence}; the probability allows for neither." if probability else f"{sentence}."


def _revision(revisions: Revisions, digits: Digits) -> str:
    subject = f"The estimate for {dates.in_full(revisions.dates[-1])}"
    before, now = digits.level(revisions.previous[-1]), digits.level(revisions.current[-1])
    own = replace(digits_for(revisions.previous[-_RECENT:]), minus=digits.minus)
    if own.power < digits.power - 1:  # the units have changed, and today's digits would round it
        before = own.level(revisions.previous[-1])
    if not now:
        return f"{subject}, published as {before}, is withdrawn."
    if before == now:
        return f"{subject} stays at {now}."
    way = "up" if revisions.total[-1] > 0 else "down"
    sentence = f"{subject} is revised {way} from {before} to {now}"
    cause = revisions.main_cause(-1)
    return f"{sentence}, {cause}." if cause else f"{sentence}."
