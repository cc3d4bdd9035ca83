"""Set each series beside the saved releases: its band, its changes and its findings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from mafilters._progress import progress
from mafilters.office.releases import findings
from mafilters.office.releases.changes import Published, split_change
from mafilters.office.releases.data_revisions import DataRevisions, History, data_revisions
from mafilters.office.releases.estimates import Estimate
from mafilters.office.releases.findings import Finding
from mafilters.office.releases.saved import SavedRelease
from mafilters.office.releases.totals import about_the_parts, additivity
from mafilters.office.releases.wording import as_toml, in_toml
from mafilters.office.report.attention import reasons_seen
from mafilters.office.report.contents import Entry
from mafilters.office.report.facts import Facts
from mafilters.office.report.suspicions import Screened
from mafilters.smoothing.cautions import Cautions

# The report draws the trends of this many earlier releases.
_SHOWN_RELEASES = 6


@dataclass(frozen=True)
class Review:
    """All that a release says about one series."""

    estimate: Estimate
    rows: pd.DataFrame
    revisions: DataRevisions
    previous: Published | None
    changes: pd.DataFrame | None
    published: dict[str, "pd.Series[float]"]
    findings: list[Finding]
    additivity: pd.DataFrame | None = None

    def texts(self, *, alert: bool) -> list[str]:
        return [finding.text for finding in self.findings if finding.alert == alert]

    @cached_property
    def attention(self) -> list[str]:
        """The alerts, and the reasons that the report finds in the rows themselves."""
        seen = reasons_seen(Facts(self.entry()))
        return [*self.texts(alert=True), *(reason[0].lower() + reason[1:] for reason in seen)]

    def entry(self) -> Entry:
        return Entry(
            self.estimate.name,
            self.estimate.fit,
            self.rows,
            units=self.estimate.recipe.units,
            alerts=self.texts(alert=True),
            remarks=self.texts(alert=False),
            published=self.published,
            changes=self.changes,
            previous_provisional=self.previous.basis.length // 2 if self.previous else None,
            data_releases=self.revisions.cases,
            parts=list(self.estimate.recipe.parts),
            additivity=self.additivity,
        )


def review_all(
    estimates: list[Estimate], earlier: Sequence[SavedRelease], *, name: str, level: float
) -> list[Review]:
    history = History(earlier, estimates[0].data.index)
    reviews = []
    for estimate in progress(estimates, "Comparing"):
        vintages = history.vintages(estimate.name, estimate.fit)
        vintages[name] = estimate.fit._data.values[:, 0]
        revisions = data_revisions(estimate.fit, vintages, estimate.rebased, level)
        reviews.append(_review(estimate, earlier, revisions, level))
    tables = {review.estimate.name: review.rows for review in reviews}
    return [_with_parts(review, tables) for review in reviews]


def _review(
    estimate: Estimate, earlier: Sequence[SavedRelease], revisions: DataRevisions, level: float
) -> Review:
    tabled = estimate.tabled(level, revisions.margins)
    rows = tabled.rows
    published = {
        saved.name: _published_trend(saved, estimate.name)
        for saved in earlier[-_SHOWN_RELEASES:]
        if estimate.name in saved._records
    }
    previous, changes = None, None
    found: list[Finding] = []
    if earlier and earlier[-1].name in published:
        previous = _as_published(earlier[-1], estimate.name, published[earlier[-1].name])
        changes, cautions = split_change(previous, estimate.data, rows["trend"])
        found += findings.about_large_revisions(previous, changes)
        found += [*_compared(previous, estimate, rows["trend"]), *map(Finding, cautions)]
    elif earlier:
        found.append(Finding(f"it has appeared: release {earlier[-1].name} did not have it"))
    found += _on_its_own(estimate, tabled, revisions)
    return Review(estimate, rows, revisions, previous, changes, published, found)


def _published_trend(saved: SavedRelease, name: str) -> "pd.Series[float]":
    basis = saved._records[name].basis
    return basis.over_span(saved.trends[name])


def _as_published(saved: SavedRelease, name: str, trend: "pd.Series[float]") -> Published:
    record = saved._records[name]
    return Published(saved.name, record.basis, saved.data[name], trend, record.newest_band)


def _compared(
    previous: Published, estimate: Estimate, trend: "pd.Series[float]"
) -> Iterator[Finding]:
    yield from findings.about_the_data(previous, estimate.data)
    yield from findings.about_the_direction(previous, trend)
    yield from findings.about_the_turns(previous, trend, estimate.fit)
    yield from findings.about_the_last_band(previous, trend)
    yield from findings.about_the_settings(previous.basis, estimate.basis, estimate.fit)


def _on_its_own(
    estimate: Estimate, tabled: Screened, revisions: DataRevisions
) -> Iterator[Finding]:
    yield from map(Finding, tabled.alerts)
    cautions = Cautions(estimate.fit._estimate)
    if cautions.seasonal.any():
        yield Finding("it looks seasonal, and the method does not cancel seasonality")
    # An old gap is told in every release, and must not ask for a decision each time.
    for message in [
        *list(map(str, cautions.about(np.array([0])))),
        *estimate.warnings,
        *tabled.remarks,
    ]:
        yield Finding(in_toml(message), alert=False)
    if revisions.dominant:
        yield Finding(
            f"its band is wide because release {revisions.dominant} revised the data far more "
            "than any other; if that was a change of base or method, say so with "
            f"rebased = {as_toml([*estimate.rebased, revisions.dominant])}",
            alert=False,
        )


def _with_parts(review: Review, tables: dict[str, pd.DataFrame]) -> Review:
    parts = review.estimate.recipe.parts
    if not parts:
        return review
    table = additivity(review.estimate.name, parts, tables)
    found = [*review.findings, *about_the_parts(table, parts)]
    return replace(review, additivity=table, findings=found)
