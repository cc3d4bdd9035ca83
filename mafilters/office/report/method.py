"""How a trend was made: its settings, its shocks and the filters really used."""

import numpy as np

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.office.report import chart, markup, words
from mafilters.office.report.chart import BLUE, DARK_GREY, Chart
from mafilters.office.report.digits import Digits
from mafilters.office.report.facts import Facts, shock_noun
from mafilters.office.report.geometry import Ticks, value_axis
from mafilters.smoothing.catalogue import METHODS

_WEIGHT_DIGITS, _SHARE_DIGITS = Digits(0, 5), Digits(0, 2)
# The table has the end filters of up to 23 terms in full; of longer ones, the newest.
_MOST_FILTERS = 11
_EXTREMES_NAMED = 6
_HEIGHT = 120
# With more weights than this, a dot on each would hide the line.
_MOST_DOTS = 31
_GAIN_POINTS = 49
_CYCLES = (12, 6, 4, 3, 2)
_NEWEST, _FINAL = "Newest\nestimate", "Final\nestimate"


def settings(facts: Facts) -> str:
    fit = facts.entry.fit
    chosen = fit._settings
    method = f"Method {fit.method}"
    if fit.method in METHODS:
        method += f" ({METHODS[fit.method].summary})"
    length = words.counted(int(fit._lengths[0]), "term")
    used = [method, length + (", chosen by X-11's rule" if chosen.length is None else "")]
    if fit.ic is not None:
        used.append(f"I/C ratio {fit.ic:.3g} at the ends")
    used += [f"{name} = {value}" for name, value in chosen.options.items() if name != "ic"]
    if fit.log:
        used.append("in logarithms")
    if chosen.robust:
        used.append("extreme values down-weighted")
    sentence = "; ".join(used) + "."
    if np.isfinite(fit.measured_ic):
        sentence += f" The series' own I/C ratio is {fit.measured_ic:.2f}."
    return markup.text(sentence)


def shocks(facts: Facts) -> str:
    sentences = []
    for kind, rows in facts.shock_rows.items():
        noun = words.capital(shock_noun(kind, len(rows)))
        if kind == "extreme":  # there may be many, and they have a table of their own
            sentences.append(f"{noun}, down-weighted: {facts.named(rows, most=_EXTREMES_NAMED)}.")
        else:
            sentences.append(f"{noun}: {facts.named(rows, most=len(rows))}.")
    return markup.text(" ".join(sentences) or "None declared.")


def extremes(facts: Facts) -> str:
    weights = facts.entry.fit._weights
    if weights is None or "extreme" not in facts.shock_rows:
        return ""
    rows = [
        [
            markup.text(facts.short_date(row)),
            facts.digits.whole().level(facts.observed[row]),
            _SHARE_DIGITS.level(weights[facts.span.start + row, 0]),
        ]
        for row in reversed(facts.shock_rows["extreme"])
    ]
    table = markup.table(["Date", "Observed", "Weight kept"], rows)
    return markup.folded("The values down-weighted", markup.side_by_side(table))


def newest_filter(facts: Facts, ends: list[MovingAverage | None]) -> str:
    if not facts.half:
        return "A filter of one term returns each observation as it is."
    if ends[0] is None:
        return "No filter could be made for the newest date."
    weight = _SHARE_DIGITS.level(ends[0].weights[ends[0].past])
    sentence = f"The newest estimate gives the newest observation a weight of {weight}."
    if facts.column("redesigned")[-1]:
        sentence += " Its filter was designed again around a gap or a shock."
    if "extreme" in facts.shocks_from(facts.last - ends[0].past):
        sentence += " The weights apply after extreme values are pulled toward the trend."
    if facts.entry.fit.method == "arima":
        sentence += " That is the filter which the fitted model implies, and is approximate."
    return sentence


def filters(facts: Facts, ends: list[MovingAverage | None]) -> str:
    """Show the weights and the gain. ``ends`` made the provisional estimates, newest first."""
    _, smoother = facts.entry.fit._plan[-1]
    symmetric = smoother.filters.symmetric
    figures = ""
    if ends and ends[0] is not None:
        figures = markup.side_by_side(_weights(ends[0], symmetric), _gain(ends[0], symmetric))
    explanation = (
        "Each column is the filter that made the estimate for that date. An offset counts the "
        "dates from the estimate to the observation. The last column makes a final estimate, "
        "away from gaps and shocks."
    )
    if len(ends) > _MOST_FILTERS:
        explanation += f" Only the newest {_MOST_FILTERS} end filters are listed."
    return figures + _table(facts, ends[:_MOST_FILTERS], symmetric) + markup.note(explanation)


def _table(facts: Facts, ends: list[MovingAverage | None], symmetric: MovingAverage) -> str:
    members = [*ends, symmetric]
    # A method that forecasts may reach far back. The table stops at twice the filter's length.
    reach = max(member.past for member in members if member is not None)
    past = min(reach, 2 * len(symmetric))
    offsets = np.arange(-past, symmetric.future + 1)
    columns = [[str(offset).replace("-", _WEIGHT_DIGITS.minus) for offset in offsets.tolist()]]
    for member in members:
        weights = np.full(len(offsets), np.nan)
        if member is not None:
            inside = (offsets >= -member.past) & (offsets <= member.future)
            weights[inside] = member.at(offsets[inside])
        columns.append([_WEIGHT_DIGITS.level(weight) for weight in weights.tolist()])
    estimated = [markup.text(facts.short_date(facts.last - age)) for age in range(len(ends))]
    table = markup.table(["Offset", *estimated, "Symmetric"], zip(*columns, strict=True))
    if reach > past:
        table += markup.note(f"The filters reach back {reach} dates; the last {past} are listed.")
    return table


def _weights(newest: MovingAverage, symmetric: MovingAverage) -> str:
    curves = [(member.offsets.astype(float), member.weights) for member in (newest, symmetric)]
    _, _, ticks = value_axis(np.concatenate([offsets for offsets, _ in curves]))
    first = -max(newest.past, symmetric.past)
    whole = [
        (place, f"{place:z.0f}".replace("-", _WEIGHT_DIGITS.minus))
        for place, _ in ticks
        if place % 1 == 0 and first <= place <= symmetric.future
    ]
    return _two_curves("Weights", curves, whole, "Offset from the date estimated")


def _gain(newest: MovingAverage, symmetric: MovingAverage) -> str:
    omega = np.linspace(0, np.pi, max(_GAIN_POINTS, 2 * len(symmetric)))
    curves = [(omega, member.gain(omega)) for member in (newest, symmetric)]
    ticks = [(2 * np.pi / cycle, str(cycle)) for cycle in _CYCLES]
    return _two_curves("Gain: the share of a cycle that passes", curves, ticks, "Dates per cycle")


def _two_curves(title: str, curves: list[tuple[Floats, Floats]], ticks: Ticks, axis: str) -> str:
    newest, final = curves
    across = np.append(newest[0], final[0])
    drawing = Chart(
        title="",
        subtitle=title,
        x_range=(across.min(), across.max()),
        x_ticks=ticks,
        values=np.append(newest[1], final[1]),
        height=_HEIGHT,
        margin=chart.margin_for(_NEWEST, _FINAL),
    )
    drawing.line(*final, DARK_GREY, 1.2, dashes=chart.DASHED)
    drawing.line(*newest, BLUE, 2)
    if len(newest[0]) <= _MOST_DOTS:
        drawing.dots(*newest, BLUE, 5)
    drawing.label_end(*newest, _NEWEST, BLUE)
    drawing.label_end(*final, _FINAL, DARK_GREY)
    drawing.caption(axis, indent=drawing.x.start)
    return drawing.svg(f"{title}, for the newest estimate and for a final one")
