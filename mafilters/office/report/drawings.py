"""The charts of one series: its trend, its earlier vintages, and its filters' weights and gain."""

import numpy as np

from mafilters._checks import Floats
from mafilters.filters import MovingAverage
from mafilters.office.report import chart
from mafilters.office.report.chart import BLUE, DARK_GREY, DASHED, GREY, Chart, Ticks
from mafilters.office.report.facts import STEPS, Facts, shock_noun
from mafilters.office.report.formatting import Digits, capital, coverage

# With more points than this, a dot on each would hide the line.
_MOST_OBSERVATION_DOTS, _MOST_WEIGHT_DOTS = 80, 31
_OBSERVED, _PROVISIONAL = "Observed", "Provisional\ntrend"
_NEWEST, _FINAL = "Newest\nestimate", "Final\nestimate"
_VINTAGE_LABEL_WIDTH = 110
_FEWEST_FREQUENCIES = 49
_CYCLE_LENGTHS = (12, 6, 4, 3, 2)


def trend_chart(facts: Facts, *, level: float, source: str | None) -> Chart:
    """Draw the figure to publish: observations, trend, revision band and shocks."""
    recent = facts.recent
    observed, trend = facts.observed[recent], facts.trend[recent]
    low, high = facts.final_lower[recent], facts.final_upper[recent]
    x = np.arange(len(trend), dtype=float)
    dates = f"{facts.date(recent.start)} to {facts.date(facts.last)}"
    band_label = f"{coverage(level)} band"
    drawing = Chart(
        title=facts.name,
        subtitle=f"{dates} ({facts.units})" if facts.units else dates,
        description=f"{facts.name}: the observations and the trend, {dates}",
        x_range=(0, x[-1]),
        x_ticks=chart.date_ticks(facts.dates[recent]),
        values=np.concatenate([observed, trend, low, high]),
        plot_height=200,
        labels=[_OBSERVED, _PROVISIONAL, band_label],
    )
    # The trend is not drawn across a step, which would look like growth.
    jumps = {row - recent.start for row in facts.steps}
    drawing.band(x, low, high, jumps)
    drawing.line(x, observed, GREY, 0.9)
    if len(x) <= _MOST_OBSERVATION_DOTS:
        drawing.dots(x, observed, GREY, 3.2)
    _draw_trend(drawing, facts, jumps)
    _draw_shocks(drawing, facts)

    drawing.label_end(x, observed, _OBSERVED, DARK_GREY)
    # Point at the side of the band that the last observation leaves free.
    edge = low if observed[-1] > trend[-1] else high
    drawing.label_end(x, 0.8 * edge + 0.2 * trend, band_label, BLUE)
    if facts.any_band:
        left_out = "new shocks" if facts.data_releases else "data revisions and new shocks"
        drawing.caption(f"Band: range for the final trend, leaving out {left_out}.")
    elif facts.half_length:
        drawing.caption("The provisional trend will be revised. No band can be given for it.")
    if source:
        drawing.caption(source if source.startswith("Source") else f"Source: {source}")
    return drawing.finish()


def _draw_trend(drawing: Chart, facts: Facts, jumps: set[int]) -> None:
    trend, provisional = facts.trend[facts.recent], facts.provisional[facts.recent]
    x = np.arange(len(trend), dtype=float)
    dashed = provisional | np.append(provisional[1:], False)  # from the last final point
    drawing.line(x, np.where(provisional, np.nan, trend), BLUE, 2.4, jumps=jumps)
    drawing.line(x, np.where(dashed, trend, np.nan), BLUE, 2, dashes=DASHED, jumps=jumps)

    # A dot on the newest estimate, and on any that has no neighbour to be joined to.
    known = np.isfinite(trend)
    joined_to_previous = known & np.append(False, known[:-1]) & ~np.isin(x, list(jumps))
    dotted = ~joined_to_previous & ~np.append(joined_to_previous[1:], False)
    dotted[-1] = True
    drawing.dots(x, np.where(dotted, trend, np.nan), BLUE, 5.5)

    final = ~provisional
    if final.any():
        observed = facts.observed[facts.recent]
        drawing.label_along(x[final], trend[final], observed[final], "Trend", BLUE)
    drawing.label_end(x, np.where(provisional, trend, np.nan), _PROVISIONAL, BLUE)


def _draw_shocks(drawing: Chart, facts: Facts) -> None:
    for kind, rows in facts.shocks_from(facts.recent.start).items():
        x = np.array(rows, dtype=float) - facts.recent.start
        text = f"{capital(shock_noun(kind, len(rows)))}: {facts.list_dates(rows, most=6)}"
        if kind in STEPS:
            dashes = "" if kind == "break" else chart.DOTTED
            drawing.vertical_lines(x - 0.5, dashes)  # between the old level and the new
            drawing.legend(chart.VERTICAL_BAR, text, dashes)
        else:
            marker = chart.CROSS if kind == "outlier" else chart.DIAMOND
            drawing.markers(x, facts.observed[rows], marker)
            drawing.legend(marker, text)


def vintages_chart(facts: Facts, earlier: dict[str, Floats], *, today: str, caption: str) -> Chart:
    """Draw the end of the trend beside its ``earlier`` vintages. ``today`` is its own label."""
    ends = [np.flatnonzero(np.isfinite(trend)).max(initial=-1) for trend in earlier.values()]
    oldest_end = min((int(end) for end in ends if end >= 0), default=facts.last)
    shown = slice(max(oldest_end - facts.half_length - 1, 0), None)
    current = facts.trend[shown]
    x = np.arange(len(current), dtype=float)
    labels = ["".join(chart.wrapped(name, width=_VINTAGE_LABEL_WIDTH, most=1)) for name in earlier]
    drawing = Chart(
        subtitle=facts.units,
        description=f"{facts.name}: the end of the trend, beside earlier versions of it",
        x_range=(0, x[-1]),
        x_ticks=chart.date_ticks(facts.dates[shown]),
        values=np.concatenate([current, *(trend[shown] for trend in earlier.values())]),
        plot_height=160,
        labels=[today, *labels],
    )
    for label, trend in zip(labels, earlier.values(), strict=True):
        drawing.line(x, trend[shown], GREY, 1.4)
        drawing.label_end(x, trend[shown], label, DARK_GREY)
    drawing.line(x, current, BLUE, 2.4, jumps={row - shown.start for row in facts.steps})
    drawing.label_end(x, current, today, BLUE)
    for end, trend in zip(ends, earlier.values(), strict=True):
        drawing.dots(np.array([end - shown.start]), trend[[end]], DARK_GREY, 5)
    drawing.dots(x[-1:], current[-1:], BLUE, 5.5)
    drawing.caption(caption)
    return drawing.finish()


def weights_chart(newest: MovingAverage, symmetric: MovingAverage) -> Chart:
    curves = [(each.offsets.astype(float), each.weights) for each in (newest, symmetric)]
    offsets = np.append(newest.offsets, symmetric.offsets).astype(float)
    _, _, round_ticks = chart.value_axis(offsets)
    ticks = [
        (offset, Digits(0).write(offset))
        for offset, _ in round_ticks
        if offset % 1 == 0 and offsets.min() <= offset <= offsets.max()
    ]
    return _two_filters("Weights", curves, ticks, "Offset from the date estimated")


def gain_chart(newest: MovingAverage, symmetric: MovingAverage) -> Chart:
    omega = np.linspace(0, np.pi, max(_FEWEST_FREQUENCIES, 2 * len(symmetric)))
    curves = [(omega, each.gain(omega)) for each in (newest, symmetric)]
    ticks = [(2 * np.pi / length, str(length)) for length in _CYCLE_LENGTHS]
    return _two_filters("Gain: the share of a cycle that passes", curves, ticks, "Dates per cycle")


def _two_filters(title: str, curves: list[tuple[Floats, Floats]], ticks: Ticks, axis: str) -> Chart:
    """Draw the x and y of a curve for the newest filter, and of one for the symmetric filter."""
    newest, final = curves
    x = np.append(newest[0], final[0])
    drawing = Chart(
        subtitle=title,
        description=f"{title}, for the newest estimate and for a final one",
        x_range=(x.min(), x.max()),
        x_ticks=ticks,
        values=np.append(newest[1], final[1]),
        plot_height=120,
        labels=[_NEWEST, _FINAL],
    )
    drawing.line(*final, DARK_GREY, 1.2, dashes=DASHED)
    drawing.line(*newest, BLUE, 2)
    if len(newest[0]) <= _MOST_WEIGHT_DOTS:
        drawing.dots(*newest, BLUE, 5)
    drawing.label_end(*newest, _NEWEST, BLUE)
    drawing.label_end(*final, _FINAL, DARK_GREY)
    drawing.caption(axis, indent=drawing.x.start)
    return drawing.finish()
