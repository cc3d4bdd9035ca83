"""The figure to publish: observations, trend, revision band and shocks."""

import numpy as np

from mafilters.office.report import chart, geometry, words
from mafilters.office.report.chart import BLUE, DARK_GREY, GREY, Chart
from mafilters.office.report.facts import STEPS, Facts, shock_noun

_HEIGHT = 200
# With more dates than this, a dot on each would hide the line.
_MOST_DOTS = 80
_DATES_NAMED = 6
_POINT_MARKS = {"outlier": chart.CROSS, "extreme": chart.DIAMOND}
_STEP_DASHES = {"level shift": chart.DOTTED, "break": ""}
_OBSERVED, _PROVISIONAL = "Observed", "Provisional\ntrend"


def trend_figure(facts: Facts, *, level: float, source: str | None) -> str:
    recent = facts.recent
    x = np.arange(recent.stop - recent.start, dtype=float)
    observed, low, high = facts.observed[recent], facts.low[recent], facts.high[recent]
    span = f"{facts.short_date(recent.start)} to {facts.short_date(facts.last)}"
    band_label = f"{words.coverage(level)} band"
    drawing = Chart(
        title=facts.name,
        subtitle=f"{span} ({facts.units})" if facts.units else span,
        x_range=(0, x[-1]),
        x_ticks=geometry.date_ticks(facts.dates[recent]),
        values=np.concatenate([observed, facts.trend[recent], low, high]),
        height=_HEIGHT,
        margin=chart.margin_for(_OBSERVED, _PROVISIONAL, band_label),
    )
    shocks = facts.shocks_from(recent.start)
    # The trend is not drawn across a step, which would look like growth.
    cuts = frozenset(row - recent.start for row in facts.step_rows)

    drawing.band(x, low, high, cuts)
    drawing.line(x, observed, GREY, 0.9)
    if len(x) <= _MOST_DOTS:
        drawing.dots(x, observed, GREY, 3.2)
    _draw_trend(drawing, facts, cuts)
    _draw_shocks(drawing, facts, shocks)

    drawing.label_end(x, observed, _OBSERVED, DARK_GREY)
    # Point at the side of the band that the last observation leaves free.
    edge = low if observed[-1] > facts.trend[-1] else high
    drawing.label_end(x, 0.8 * edge + 0.2 * facts.trend[recent], band_label, BLUE)
    drawing.caption(_band_note(facts))
    if source:
        credit = source if source.startswith("Source") else f"Source: {source}"
        drawing.caption(words.plain(credit))
    return drawing.svg(f"{facts.name}: the observations and the trend, {span}")


def _draw_trend(drawing: Chart, facts: Facts, cuts: frozenset[int]) -> None:
    trend, provisional = facts.trend[facts.recent], facts.provisional[facts.recent]
    x = np.arange(len(trend), dtype=float)
    final, newest = np.where(provisional, np.nan, trend), np.where(provisional, trend, np.nan)
    joined = provisional | np.append(provisional[1:], False)  # dashes start at the last final point
    drawing.line(x, final, BLUE, 2.4, cuts=cuts)
    drawing.line(x, np.where(joined, trend, np.nan), BLUE, 2, dashes=chart.DASHED, cuts=cuts)

    # A dot on the newest estimate, and on any that has no neighbour to be joined to.
    known = np.isfinite(trend)
    linked = known & np.append(False, known[:-1]) & ~np.isin(x, list(cuts))
    dotted = ~linked & ~np.append(linked[1:], False)
    dotted[-1] = True
    drawing.dots(x, np.where(dotted, trend, np.nan), BLUE, 5.5)

    settled = ~provisional
    if settled.any():
        observed = facts.observed[facts.recent]
        drawing.label_along(x[settled], final[settled], observed[settled], "Trend", BLUE)
    drawing.label_end(x, newest, _PROVISIONAL, BLUE)


def _draw_shocks(drawing: Chart, facts: Facts, shocks: dict[str, list[int]]) -> None:
    for kind, rows in shocks.items():
        x = np.array(rows, dtype=float) - facts.recent.start
        noun = words.capital(shock_noun(kind, len(rows)))
        key = f"{noun}: {facts.named(rows, most=_DATES_NAMED)}"
        if kind in STEPS:
            drawing.rules(x - 0.5, _STEP_DASHES[kind])  # between the old level and the new
            drawing.key(chart.UPRIGHT, key, _STEP_DASHES[kind])
        else:
            mark = _POINT_MARKS.get(kind, chart.DIAMOND)
            drawing.marks(x, facts.observed[rows], mark)
            drawing.key(mark, key)


def _band_note(facts: Facts) -> str:
    if not facts.half:
        return ""
    if not np.isfinite(facts.low).any():
        return "The provisional trend will be revised. No band can be given for it."
    left_out = "new shocks" if facts.entry.data_releases else "data revisions and new shocks"
    return f"Band: range for the final trend, leaving out {left_out}."
