"""Set each series beside the saved releases and its own parts, and gather what to say of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from mafilters._checks import Floats
from mafilters._messages import Message
from mafilters._progress import progress
from mafilters.office.releases.comparison import Finding, Published, basis_of, compare, direction_of
from mafilters.office.releases.data_revisions import (
    SCALE,
    DataRevisions,
    RevisionRecord,
    SavedVintages,
    data_revisions,
    span_for,
    widened,
)
from mafilters.office.releases.saved import Basis, SavedRelease
from mafilters.office.releases.specification import (
    SeriesSpecification,
    Specification,
    as_toml,
    in_toml,
)
from mafilters.office.releases.specified_series import release_names, some_series
from mafilters.office.report.facts import Facts
from mafilters.office.report.revision_account import revisions_of
from mafilters.office.report.section import Section
from mafilters.office.smoothed import EXTREMES, RECENT_SHOCK, SmoothedSeries, screened
from mafilters.smoothing.cautions import SEASONAL

# The report draws the trends of this many earlier releases.
_SHOWN_RELEASES = 6


@dataclass(frozen=True)
class Review:
    """A smoothed series, and what a release adds to it."""

    series: SmoothedSeries  # with the band that is published
    specified: SeriesSpecification
    revisions: DataRevisions
    data_margins: Floats  # what those add to the band's half-width, newest date first
    published: dict[str, "pd.Series[float]"]  # its trend in the last releases, oldest first
    findings: list[Finding]
    previous: Basis | None = None
    changes: pd.DataFrame | None = None
    additivity: pd.DataFrame | None = None

    @cached_property
    def attention(self) -> list[str]:
        """The alerts, and the concerns that the report finds in the newest dates."""
        alerts = [in_toml(Message(alert)) for alert in self.section.alerts]
        return alerts + self.section.facts.concerns

    @cached_property
    def section(self) -> Section:
        facts = Facts(
            self.series,
            self.specified.units,
            data_releases=self.revisions.releases,
            year_scale=SCALE * self.revisions.year,
        )
        revised = None
        if self.previous and self.changes is not None:
            previous_trend = list(self.published.values())[-1]
            revised = revisions_of(facts, self.changes, previous_trend, self.previous.length)
        return Section(
            facts,
            alerts=[finding.text for finding in self.findings if finding.alert],
            remarks=[finding.text for finding in self.findings if not finding.alert],
            published=self.published,
            revisions=revised,
            parts=list(self.specified.parts),
            additivity=self.additivity,
        )


def review_all(
    smoothed: list[SmoothedSeries],
    data: pd.DataFrame,
    specification: Specification,
    earlier: Sequence[SavedRelease],
    *,
    name: str,
) -> list[Review]:
    """``name`` is that of today's release, and ``earlier`` holds those before it, oldest first."""
    history = SavedVintages(earlier, data.index)
    span = span_for([series.estimate for series in smoothed])
    records = []
    for series in smoothed:
        rebased = release_names(specification.of_series(series.name).rebased, data.index)
        vintages = history.of_series(series.name, series.estimate)
        vintages[name] = series.estimate.data.values[:, 0]
        records.append(RevisionRecord(series.estimate, vintages, rebased, span))

    reviews = []
    for plain, revisions in zip(
        progress(smoothed, "Comparing"), data_revisions(records), strict=True
    ):
        specified = specification.of_series(plain.name)
        rebased = release_names(specified.rebased, data.index)
        series = screened(widened(plain, revisions, specification.level))
        margins = (
            _half_widths(series) - _half_widths(plain) if revisions.releases else revisions.level
        )
        published = {
            saved.name: saved._records[series.name].basis.over_span(saved.trends[series.name])
            for saved in earlier[-_SHOWN_RELEASES:]
            if series.name in saved._records
        }
        findings = list(_on_its_own(series, revisions, rebased))
        review = Review(series, specified, revisions, margins, published, findings)
        reviews.append(_with_changes(review, earlier[-1], data[series.name]) if earlier else review)
    tables = {review.series.name: review.series.table for review in reviews}
    return [_with_parts(review, tables) if review.specified.parts else review for review in reviews]


def _half_widths(series: SmoothedSeries) -> Floats:
    """Return those of the band, on the scale that was smoothed, newest date first."""
    facts = Facts(series)
    bounds = np.array([facts.final_lower, facts.final_upper])[:, ::-1][:, : facts.half_length]
    lower, upper = np.log(bounds) if series.estimate.settings.log else bounds
    return np.asarray((upper - lower) / 2)


def _on_its_own(
    series: SmoothedSeries, revisions: DataRevisions, rebased: list[str]
) -> Iterator[Finding]:
    for warning in series.warnings:
        if warning.code == SEASONAL:
            text = "it looks seasonal, and the method does not cancel seasonality"
            yield Finding(Message(text, hint=warning.hint or ()))
        if warning.code != EXTREMES:  # the report lists them with the other shocks
            # An old gap is told in every release, and must not ask for a decision each time.
            yield Finding(warning, alert=warning.code == RECENT_SHOCK)
    if revisions.dominant:
        yield Finding(
            f"its band is wide because release {revisions.dominant} revised the data far more "
            "than is usual; if it changed the base or the method, or corrected a mistake, "
            f"say so with rebased = {as_toml([*rebased, revisions.dominant])}",
            alert=False,
        )


def _with_changes(review: Review, last: SavedRelease, data: "pd.Series[float]") -> Review:
    name = review.series.name
    if name not in last._records:
        appeared = Finding(f"it has appeared: release {last.name} did not have it")
        return replace(review, findings=[appeared, *review.findings])
    record, trend = last._records[name], review.published[last.name]
    published = Published(last.name, record.basis, last.data[name], trend, record.newest_band)
    basis = basis_of(review.series, review.specified.settings)
    changes, found = compare(published, review.series, data, basis)
    return replace(review, previous=record.basis, changes=changes, findings=found + review.findings)


def _with_parts(review: Review, tables: Mapping[str, pd.DataFrame]) -> Review:
    """Compare the trend of a total with the sum of its parts' trends.

    They agree if the data add up and all go through the same fixed filters. Logarithms, different
    lengths, shocks of their own and filters that adapt to the data each set them apart.
    """
    parts = review.specified.parts
    total = review.series.table[["trend", "observed"]]
    summed = total * 0.0  # NaN wherever a part has no value
    for part, weight in parts.items():
        summed += weight * tables[part][["trend", "observed"]].reindex(total.index)
    additivity = {
        "trend": total["trend"],
        "sum_of_parts": summed["trend"],
        "difference": total["trend"] - summed["trend"],
        "observed_difference": total["observed"] - summed["observed"],
    }

    found = []
    own, of_parts = direction_of(total["trend"]), direction_of(summed["trend"])
    if own and summed["trend"].iloc[-2:].isna().any():
        short = Message("its parts (", some_series(parts), ") do not all reach its newest date")
        found.append(Finding(short))
    elif own and of_parts and own != of_parts:
        text = f"its trend shows {own}, but the sum of its parts' trends shows {of_parts}"
        found.append(Finding(text))
    return replace(review, additivity=pd.DataFrame(additivity), findings=review.findings + found)
