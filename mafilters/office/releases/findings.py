"""Say what is different about a series since the previous release, and what needs attention."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from mafilters._checks import listed
from mafilters.office.releases.changes import Published
from mafilters.office.releases.fitting import AUTOMATIC
from mafilters.office.releases.records import Basis
from mafilters.office.releases.wording import as_toml, some
from mafilters.realtime.turns import ROUNDING, directions, turning_points
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import SHOCKS
from mafilters.smoothing.smooth import smooth
from mafilters.smoothing.uncertainty.ending import MEMORY

_DIRECTIONS = {1.0: "a rise", -1.0: "a fall"}
# A turning point that moves is news for this many years; older ones move with every revision.
_RECENT_YEARS = 2
# A turning point within half a filter, and at least this many dates, is the same one moved.
_NEAR = 2
# A revision of the trend by this many usual moves of the data may be a mistake in the download.
_LARGE_REVISION = 3
_UNSTATED = {**(smooth.__kwdefaults__ or {}), "length": AUTOMATIC}


@dataclass(frozen=True)
class Finding:
    text: str
    alert: bool = True  # or else it is a remark, which needs no decision
    topic: Literal["direction", "turn", ""] = ""


def about_the_data(published: Published, data: "pd.Series[float]") -> Iterator[Finding]:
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
        yield Finding(f"it no longer has a value for {some(withdrawn.astype(str).tolist())}")


def about_the_settings(before: Basis, now: Basis, fit: Fit) -> Iterator[Finding]:
    changed = [
        f"{key} was {_setting(before, key)}, and is {_setting(now, key)}"
        for key in {**before.settings, **now.settings}
        if _meaning(before, key) != _meaning(now, key)
    ]
    if changed:
        yield Finding(f"the settings changed: {'; '.join(changed)}")
    if before.length != now.length and fit._settings.length is None:
        yield Finding(
            f"the length chosen for it went from {before.length} terms to {now.length}, which "
            "revises the whole trend; give a length to prevent that"
        )


def _meaning(basis: Basis, key: str) -> Any:
    """To write out a default, or to reorder dates, changes nothing."""
    if key in SHOCKS:
        return set(map(str, listed(basis.settings.get(key, []))))
    return basis.settings.get(key, _UNSTATED.get(key))


def _setting(basis: Basis, key: str) -> str:
    return as_toml(basis.settings[key]) if key in basis.settings else "not given"


def about_the_direction(published: Published, trend: "pd.Series[float]") -> Iterator[Finding]:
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


def about_the_turns(published: Published, trend: "pd.Series[float]", fit: Fit) -> Iterator[Finding]:
    half = int(fit._lengths[0]) // 2
    recent = trend.index[-min(_RECENT_YEARS * (fit._settings.period or half + 1), len(trend))]
    older = []
    for date, text in _turn_changes(published.trend, trend, max(half, _NEAR)):
        if date >= recent:
            yield Finding(text, topic="turn")
        else:
            older.append(text)
    if older:
        yield Finding(f"further back, {some(older)}", alert=False, topic="turn")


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


def about_the_last_band(published: Published, trend: "pd.Series[float]") -> Iterator[Finding]:
    date = published.trend.index[-1]
    lower, upper = published.newest_band
    if lower is None or upper is None or date not in trend.index:
        return
    value = trend[date]
    at_an_edge = np.isclose(value, [lower, upper], rtol=1e-12, atol=0).any()
    if (value < lower or value > upper) and not at_an_edge:
        yield Finding(f"the trend in {date} has left the band that was published for it")


def about_large_revisions(published: Published, changes: pd.DataFrame) -> Iterator[Finding]:
    sizes = changes["revised_data"].abs().dropna()
    usual_move = published.data.diff().abs().dropna()[-MEMORY:].median()
    rounding = ROUNDING * changes["previous"].abs().max()
    if len(sizes) and sizes.max() > _LARGE_REVISION * usual_move + rounding:
        date: Any = sizes.idxmax()
        yield Finding(
            f"revised data moved the trend in {date} by {changes['revised_data'][date]:+.4g}, "
            f"where the data usually change by {usual_move:.4g} from one date to the next"
        )
