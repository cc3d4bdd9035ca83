"""Compare a series with the previous release: split its change by cause, and say what differs.

Four trends lead from the one release to the other, and each differs from the last in one thing:
the published one; today's data over the previous span; all of today's data; today's settings.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from mafilters._checks import listed
from mafilters._messages import Message, first_few, message_of
from mafilters.office.releases.saved import Basis
from mafilters.office.releases.specification import AUTOMATIC, as_toml
from mafilters.office.releases.specified_series import trend_as_before
from mafilters.office.smoothed import SmoothedSeries
from mafilters.realtime.turns import ROUNDING, directions, turning_points
from mafilters.smoothing.settings import SHOCKS
from mafilters.smoothing.smooth import smooth

# A published trend has 15 digits, so it is this close to the same trend computed again.
_PRINTED = 1e-12
_DIRECTIONS = {1.0: "a rise", -1.0: "a fall"}
# A turning point that moves is news for this many years; older ones move with every revision.
_RECENT_YEARS = 2
# A turning point within half a filter, and at least this many dates, is the same one moved.
_NEAR = 2
# A revision of the trend by this many usual moves of the data may be a mistake in the download.
_LARGE_REVISION = 3
# The usual move is the median of so many of the newest.
_USUAL_MOVES = 120
_DEFAULTS = {**(smooth.__kwdefaults__ or {}), "length": AUTOMATIC}


@dataclass(frozen=True)
class Finding:
    text: str | Message
    alert: bool = True  # or else it is a remark, which needs no decision
    topic: Literal["direction", "turn", ""] = ""


@dataclass(frozen=True)
class Published:
    """One series in the previous release."""

    release: str
    basis: Basis
    data: "pd.Series[float]"
    trend: "pd.Series[float]"  # from its first observation to its last
    newest_band: list[float | None]


def compare(
    published: Published, series: SmoothedSeries, data: "pd.Series[float]", basis: Basis
) -> tuple[pd.DataFrame, list[Finding]]:
    """Return the change at each date of both releases, split by cause, and what is worth saying.

    ``data`` holds all of today's observations, those before any ``start`` too.
    """
    trend = series.table["trend"]
    changes, unsplit = _split_change(published, data, trend, basis)
    findings = [
        *_about_large_revisions(published, changes),
        *_about_the_data(published, data),
        *_about_the_direction(published, trend),
        *_about_the_turns(published, series),
        *_about_the_last_band(published, trend),
        *_about_the_settings(published.basis, basis, series),
        *unsplit,
    ]
    return changes, findings


def basis_of(series: SmoothedSeries, written: dict[str, Any]) -> Basis:
    first, last = (str(date) for date in series.dates[[0, -1]])
    return Basis(written, int(series.summary["length"]), first, last)


# The three causes of a change.


def _split_change(
    published: Published, data: "pd.Series[float]", trend: "pd.Series[float]", basis: Basis
) -> tuple[pd.DataFrame, list[Finding]]:
    dates = published.trend.index.intersection(trend.index)
    previous, current = published.trend[dates], trend[dates]
    revised, extended, findings = trends_between(published.basis, basis, data, previous, current)
    again = trend_as_before(published.data, published.basis)[dates].fillna(previous)

    # A later version of this package may correct a result. That is a change of method.
    same = np.isclose(again, previous, rtol=0, atol=_PRINTED * previous.abs().max())
    corrected = (again - previous).mask(same, 0.0)
    if not same[previous.notna()].all():
        text = (
            f"this version of mafilters computes release {published.release} differently, by up "
            f"to {corrected.abs().max():.3g}; that is counted with the settings"
        )
        findings.append(Finding(text))
    parts = pd.DataFrame(
        {
            "revised_data": revised - again,
            "new_data": extended - revised,
            "settings": current - extended + corrected,
        }
    )
    parts[previous.isna() | current.isna()] = np.nan
    return pd.DataFrame({"previous": previous, "current": current}).join(parts), findings


def trends_between(
    before: Basis,
    now: Basis,
    data: "pd.Series[float]",
    previous: "pd.Series[float]",
    current: "pd.Series[float]",
) -> tuple["pd.Series[float]", "pd.Series[float]", list[Finding]]:
    """Return the second trend and the third, with a finding for each that cannot be had."""
    findings = []

    def as_before(values: "pd.Series[float]", consequence: str) -> "pd.Series[float]":
        try:
            return trend_as_before(values, before).reindex(previous.index)
        except ValueError as error:
            text = Message(consequence, ", as the previous settings fail: ", message_of(error))
            findings.append(Finding(text))
            return previous * np.nan

    old_span = before.over_span(data).reindex(data.index)
    revised = as_before(old_span, "revised data cannot be told from the other changes")
    if (before.settings, before.length) == (now.settings, now.length):
        extended = current.reindex(previous.index)
    else:
        extended = as_before(data, "new observations are counted with the settings")
    # Only withdrawn values can leave a date of the previous span without a trend.
    revised = revised.fillna(extended).fillna(previous)
    return revised, extended.fillna(revised), findings


# The findings.


def _about_the_data(published: Published, data: "pd.Series[float]") -> Iterator[Finding]:
    before, now = published.data.dropna().index, data.dropna().index
    lost = before.difference(now)
    if now[-1] < before[-1]:
        yield Finding(f"it got shorter: it ends in {now[-1]}, and ended in {before[-1]}")
    elif now[-1] == before[-1]:
        yield Finding(f"it has no new observation: it still ends in {now[-1]}")
    if now[0] > before[0]:
        yield Finding(f"it got shorter: it starts in {now[0]}, and started in {before[0]}")
    withdrawn = lost[(now[0] < lost) & (lost < now[-1])]
    if len(withdrawn):
        yield Finding(f"it no longer has a value for {first_few(withdrawn.astype(str).tolist())}")


def _about_the_settings(before: Basis, now: Basis, series: SmoothedSeries) -> Iterator[Finding]:
    changed = [
        f"{key} was {_setting(before, key)}, and is {_setting(now, key)}"
        for key in {**before.settings, **now.settings}
        if _meaning(before, key) != _meaning(now, key)
    ]
    if changed:
        yield Finding(f"the settings changed: {'; '.join(changed)}")
    if before.length != now.length and series.estimate.settings.length is None:
        yield Finding(
            f"the length chosen for it went from {before.length} terms to {now.length}, which "
            "revises the whole trend; give a length to prevent that"
        )


def _meaning(basis: Basis, key: str) -> Any:
    """To write out a default, or to reorder dates, changes nothing."""
    if key in SHOCKS:
        return set(map(str, listed(basis.settings.get(key, []))))
    return basis.settings.get(key, _DEFAULTS.get(key))


def _setting(basis: Basis, key: str) -> str:
    return as_toml(basis.settings[key]) if key in basis.settings else "not given"


def _about_the_direction(published: Published, trend: "pd.Series[float]") -> Iterator[Finding]:
    date = published.trend.index[-1]
    then = direction_of(published.trend)
    now, revised = direction_of(trend), direction_of(trend.loc[:date])
    if then and now and now != then:
        text = (
            f"the direction changed: it shows {now}, and release {published.release} showed {then}"
        )
        yield Finding(text, topic="direction")
    elif then and revised and revised != then and date in trend.index:
        text = f"the direction changed: {date} was published as {then}, and now shows {revised}"
        yield Finding(text, topic="direction")


def direction_of(trend: "pd.Series[float]") -> str | None:
    """Name the last move, if it is a rise or a fall."""
    values = trend.to_numpy()
    if len(values) < 2:
        return None
    return _DIRECTIONS.get(float(directions(values[-2], values[-1])))


def _about_the_turns(published: Published, series: SmoothedSeries) -> Iterator[Finding]:
    trend, half = series.table["trend"], series.summary["length"] // 2
    year = series.estimate.settings.period or half + 1
    recent = trend.index[-min(_RECENT_YEARS * year, len(trend))]
    older = []
    for date, text in _turn_changes(published.trend, trend, max(half, _NEAR)):
        if date >= recent:
            yield Finding(text, topic="turn")
        else:
            older.append(text)
    if older:
        yield Finding(f"further back, {first_few(older)}", alert=False, topic="turn")


def _turn_changes(
    before: "pd.Series[float]", now: "pd.Series[float]", near: int
) -> list[tuple[Any, str]]:
    """Return a date and a description for each turning point that came, went or moved."""
    start = max(before.index[0], now.index[0])
    old, new = _turns(before.loc[start:]), _turns(now.loc[start:])
    gone, come = sorted(old - new), sorted(new - old)
    dates = before.index.union(now.index)

    changes = []
    for date, kind in gone:
        distances = {
            other: abs(dates.searchsorted(other) - dates.searchsorted(date))
            for other, other_kind in come
            if other_kind == kind
        }
        nearest = min(distances, key=lambda other: int(distances[other]), default=None)
        if nearest is not None and distances[nearest] <= near:
            come.remove((nearest, kind))
            changes.append((max(date, nearest), f"the {kind} of {date} moved to {nearest}"))
        else:
            changes.append((date, f"the {kind} of {date} is gone"))
    changes += [(date, f"a {kind} now shows in {date}") for date, kind in come]
    return sorted(changes, reverse=True)


def _turns(trend: "pd.Series[float]") -> set[tuple[Any, str]]:
    if trend.empty:
        return set()
    turns = turning_points(trend)
    return set(zip(_as_periods(turns["date"], trend.index), turns["kind"], strict=True))


def _as_periods(dates: "pd.Series[Any]", like: "pd.Index[Any]") -> pd.PeriodIndex:
    """The calendar of working days has instants for dates, where a release has periods."""
    return pd.PeriodIndex(dates.to_list(), freq=pd.PeriodIndex(like).freqstr)


def _about_the_last_band(published: Published, trend: "pd.Series[float]") -> Iterator[Finding]:
    date = published.trend.index[-1]
    lower, upper = published.newest_band
    if lower is None or upper is None or date not in trend.index:
        return
    value = trend[date]
    at_an_edge = np.isclose(value, [lower, upper], rtol=1e-12, atol=0).any()
    if (value < lower or value > upper) and not at_an_edge:
        yield Finding(f"the trend in {date} has left the band that was published for it")


def _about_large_revisions(published: Published, changes: pd.DataFrame) -> Iterator[Finding]:
    sizes = changes["revised_data"].abs().dropna()
    usual_move = published.data.diff().abs().dropna()[-_USUAL_MOVES:].median()
    rounding = ROUNDING * changes["previous"].abs().max()
    if len(sizes) and sizes.max() > _LARGE_REVISION * usual_move + rounding:
        date: Any = sizes.idxmax()
        yield Finding(
            f"revised data moved the trend in {date} by {changes['revised_data'][date]:+.4g}, "
            f"where the data usually change by {usual_move:.4g} from one date to the next"
        )
