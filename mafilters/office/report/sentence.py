"""A draft of what to say about a series: no more than its figures support.

It is plain text, since a release's ``summary.csv`` holds it as well as the report.
"""

from dataclasses import replace

import numpy as np

from mafilters.office.report.facts import Facts, shock_noun
from mafilters.office.report.formatting import (
    Digits,
    coverage,
    digits_for,
    growth_digits,
    in_prose,
    long_date,
    when,
)
from mafilters.office.report.revision_account import Revisions

_LEFT_OUT = "revisions of the data or a new shock"
_RECENT = 24  # dates, from which the digits of an earlier release are chosen


def draft_sentence(facts: Facts, revisions: Revisions | None, level: float) -> str:
    """Return a few sentences. ``level`` is that of the series' revision band."""
    digits = replace(facts.digits, minus="-")  # a spreadsheet may not know the true minus sign
    if np.isnan(facts.trend[-1]):
        sentences = _no_estimate(facts, digits)
    else:
        value = _in_units(facts, digits.write(facts.trend[-1]))
        sentences = [
            f"The trend of {facts.name} stood at {value} {when(facts.dates[-1])}.",
            _newest_shock(facts),
            _direction(facts),
            _over_the_year(facts, level),
            _band(facts, digits, level),
            _caveat(facts),
        ]
    if revisions:
        sentences.append(_revision(revisions, digits))
    return " ".join(sentence for sentence in sentences if sentence)


def _in_units(facts: Facts, number: str) -> str:
    if facts.units == "%":
        return number + "%"
    return f"{number} ({facts.units})" if facts.units else number


def _no_estimate(facts: Facts, digits: Digits) -> list[str]:
    sentences = [f"The trend of {facts.name} cannot be estimated for {long_date(facts.dates[-1])}."]
    known = np.flatnonzero(~np.isnan(facts.trend))
    if known.size:
        row = int(known[-1])
        value = _in_units(facts, digits.write(facts.trend[row]))
        status = ", and is provisional" if facts.provisional[row] else ""
        date = long_date(facts.dates[row])
        sentences.append(f"The last estimate, for {date}, is {value}{status}.")
    return sentences


def _newest_shock(facts: Facts) -> str:
    newest = facts.shocks_from(facts.last)
    if "outlier" in newest:
        return "The newest observation is treated as an outlier, so the estimate does not use it."
    if "extreme" in newest:
        return "The newest observation is extreme, so the estimate gives it less weight."
    return ""


def _compared(facts: Facts, change: float) -> str:
    """Return words such as "0.3% higher than"."""
    if change == 0:
        return "the same as"
    if facts.in_percent:
        size = growth_digits(change).absolute(change) + "%"
    else:
        size = facts.digits.absolute(change) + (" percentage points" if facts.in_points else "")
    return f"{size} {'higher' if change > 0 else 'lower'} than"


def _direction(facts: Facts) -> str:
    change, rising = facts.change(facts.last), facts.probability_rising[-1]
    if np.isnan(change):
        return "There is no estimate for the date before, so no direction is given."
    comparison = f"{_compared(facts, change)} {when(facts.dates[-2])}"
    if step := facts.steps.get(facts.last):
        return (
            f"That is {comparison}, but a {step} is declared between the two dates, "
            "so the difference is not a rate of growth."
        )
    if facts.direction == "unchanged" or not facts.half_length:
        return f"That is {comparison}."

    estimate = f"the estimate is {comparison}"
    if np.isnan(rising):
        return f"Its direction cannot be judged: {estimate}, but no probability can be given."
    # Quote the probability of the change that the reader has just been told of.
    kind, support = ("rise", rising) if change > 0 else ("fall", 1 - rising)
    percent = facts.chance(support)
    probability = f"the probability that the final figures will show a {kind} is"
    if facts.direction == "unclear":
        only = "" if percent == facts.chance(0) else "only "  # not "only under 1%"
        return f"Its direction is not yet clear: {estimate}, but {probability} {only}{percent}."
    return f"It is {facts.direction}: {estimate}, and {probability} {percent}."


def _over_the_year(facts: Facts, level: float) -> str:
    if facts.per_year is None or np.isnan(change := facts.change(facts.last, facts.per_year)):
        return ""
    sentence = f"The estimate is {_compared(facts, change)} a year earlier"
    steps = []
    for kind, rows in facts.steps_in_the_year.items():
        dates = in_prose([long_date(facts.dates[row]) for row in rows])
        steps.append(f"the {shock_noun(kind, len(rows))} of {dates}")
    if steps:
        return f"{sentence}, including {in_prose(steps)}."
    if change != 0 and facts.year_could_reverse(level):
        return f"{sentence}, a difference that revision could reverse."
    return f"{sentence}."


def _band(facts: Facts, digits: Digits, level: float) -> str:
    if not facts.half_length:
        return ""
    if not facts.newest_has_band:
        reason = facts.why_no("band", [facts.last])
        because = f" ({reason})" if reason else ""
        return f"The figure is provisional, and no range can be given for its final value{because}."
    low, high = digits.bounds(facts.final_lower[-1], facts.final_upper[-1])
    return (
        f"The figure is provisional: its final value is expected to lie between {low} and {high} "
        f"({coverage(level)} band)."
    )


def _caveat(facts: Facts) -> str:
    """Qualify the band and the probability, whichever of them the draft has quoted."""
    changed = abs(facts.change(facts.last)) > 0 and facts.last not in facts.steps
    probability = changed and not np.isnan(facts.probability_rising[-1])
    both = probability and facts.newest_has_band
    subject = "The band" if facts.newest_has_band else "The probability"
    if not (probability or facts.newest_has_band):
        return ""
    if facts.data_releases:
        allows = "The band and the probability allow" if both else f"{subject} allows"
        return f"{allows} for revisions of the data, but not for a new shock."
    if both:
        return f"Neither the band nor the probability allows for {_LEFT_OUT}."
    return f"{subject} does not allow for {_LEFT_OUT}."


def _revision(revisions: Revisions, digits: Digits) -> str:
    subject = f"The estimate for {long_date(revisions.dates[-1])}"
    before, now = digits.write(revisions.previous[-1]), digits.write(revisions.current[-1])
    digits_then = replace(digits_for(revisions.previous[-_RECENT:]), minus=digits.minus)
    if digits_then.power < digits.power - 1:  # the units have changed, so keep the old digits
        before = digits_then.write(revisions.previous[-1])
    if not now:
        return f"{subject}, published as {before}, is withdrawn."
    if before == now:
        return f"{subject} stays at {now}."
    way = "up" if revisions.total[-1] > 0 else "down"
    return f"{subject} is revised {way} from {before} to {now}{revisions.because(-1)}."
