"""The end of the trend as earlier releases gave it, or as today's data would have."""

import warnings

import numpy as np

from mafilters._checks import Floats
from mafilters.office.report import chart, geometry, markup, words
from mafilters.office.report.chart import BLUE, DARK_GREY, GREY, Chart
from mafilters.office.report.facts import Facts
from mafilters.smoothing.estimate import estimate

# More earlier trends than this cannot each have a label.
_MOST_EARLIER = 6
# The figure starts this many dates before the oldest of them was provisional.
_LEAD_IN = 1
_HEIGHT = 160
_LABEL_ROOM = 110
_TODAY = "This release"


def vintages(facts: Facts) -> str:
    published = facts.entry.published
    if published is None:
        return _never_published(facts)
    if not published:
        return ""
    names = list(published)[-_MOST_EARLIER:]
    earlier = {words.plain(name): facts.aligned(published[name]) for name in names}
    drawn = _figure(facts, earlier, _TODAY, "Each dot is the newest estimate of its release.")
    return f"<h3>The trend as it was published</h3>{drawn}"


def _never_published(facts: Facts) -> str:
    earlier = _cut_short(facts)
    if not earlier:
        return ""
    drawn = _figure(facts, earlier, "All the data", "Never published: today's data, cut short.")
    warning = (
        "These lines were never published. They come from today's data and settings, cut short "
        "at each date, so they leave out revisions of the data. Real releases may have moved the "
        "other way."
    )
    return f"<h3>The trend with fewer observations</h3>{drawn}{markup.note(warning)}"


def _cut_short(facts: Facts) -> dict[str, Floats]:
    fit = facts.entry.fit
    earlier = {}
    for row in range(max(facts.last - _MOST_EARLIER, 0), facts.last):
        if np.isnan(facts.observed[row]):
            continue
        known = fit._data.head(facts.span.start + row + 1)
        with warnings.catch_warnings(action="ignore"):  # today's fit has given its own
            try:
                vintage = estimate(known, fit._settings, skip_short=True)
            except ValueError:  # a model may need more observations than are left
                continue
        trend = np.full(facts.last + 1, np.nan)
        trend[: row + 1] = fit._settings.restored(vintage.trend[facts.span.start :, 0])
        if np.isfinite(trend).any():
            earlier[f"To {facts.short_date(row)}"] = trend
    return earlier


def _figure(facts: Facts, earlier: dict[str, Floats], today: str, caption: str) -> str:
    ends = [np.flatnonzero(np.isfinite(trend)).max(initial=-1) for trend in earlier.values()]
    oldest_end = min((int(end) for end in ends if end >= 0), default=facts.last)
    shown = slice(max(oldest_end - facts.half - _LEAD_IN, 0), None)
    current = facts.trend[shown]
    x = np.arange(len(current), dtype=float)
    labels = ["".join(geometry.wrapped(name, chart.FONT, _LABEL_ROOM, 1)) for name in earlier]
    drawing = Chart(
        title="",
        subtitle=facts.units,
        x_range=(0, x[-1]),
        x_ticks=geometry.date_ticks(facts.dates[shown]),
        values=np.concatenate([current, *(trend[shown] for trend in earlier.values())]),
        height=_HEIGHT,
        margin=chart.margin_for(today, *labels),
    )
    for label, trend in zip(labels, earlier.values(), strict=True):
        drawing.line(x, trend[shown], GREY, 1.4)
        drawing.label_end(x, trend[shown], label, DARK_GREY)
    cuts = frozenset(row - shown.start for row in facts.step_rows)
    drawing.line(x, current, BLUE, 2.4, cuts=cuts)
    drawing.label_end(x, current, today, BLUE)
    for end, trend in zip(ends, earlier.values(), strict=True):
        drawing.dots(np.array([end - shown.start]), trend[[end]], DARK_GREY, 5)
    drawing.dots(x[-1:], current[-1:], BLUE, 5.5)
    drawing.caption(caption)
    return drawing.svg(f"{facts.name}: the end of the trend, beside earlier versions of it")
