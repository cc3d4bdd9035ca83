"""Turn the reviews of a release into the tables of its folder."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from mafilters.office.files.writer import as_csv
from mafilters.office.releases import saved
from mafilters.office.releases.records import Record
from mafilters.office.releases.review import Review
from mafilters.office.report.sentence import draft_sentence

_PARTS = ["previous", "current", "revised_data", "new_data", "settings"]
_NEWEST = ["trend", "final_lower", "final_upper", "growth", "probability_rising", "note"]


def table_files(
    reviews: list[Review], data: pd.DataFrame, *, level: float, compared: bool
) -> dict[str, bytes]:
    by_name = {review.estimate.name: review for review in reviews}
    trends = {name: review.rows["trend"] for name, review in by_name.items()}
    tables = {
        saved.TREND: stacked({name: review.rows for name, review in by_name.items()}),
        saved.WIDE: _with_dates(pd.DataFrame(trends, data.index)),
        saved.SUMMARY: pd.DataFrame([_summary(review, level) for review in reviews]),
    }
    changes = {name: one.changes for name, one in by_name.items() if one.changes is not None}
    if compared:
        nothing = pd.DataFrame(columns=["series", "date", *_PARTS])
        tables[saved.CHANGES] = stacked(changes) if changes else nothing
    totals = {name: one.additivity for name, one in by_name.items() if one.additivity is not None}
    if totals:
        tables[saved.TOTALS] = stacked(totals)
    files = {name: as_csv(table, mark_encoding=True) for name, table in tables.items()}
    return {saved.DATA: _exact_csv(data), **files}


def stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["series", "date"]).reset_index()


def _with_dates(table: pd.DataFrame) -> pd.DataFrame:
    return table.reset_index(names="date", allow_duplicates=True)


def _exact_csv(data: pd.DataFrame) -> bytes:
    """The other tables round to 15 digits, which would not give the same trend again."""
    headings = as_csv(_with_dates(data.head(0)), mark_encoding=True)
    return headings + data.to_csv(header=False, lineterminator="\n").encode()


def _summary(review: Review, level: float) -> dict[str, Any]:
    topics = {finding.topic for finding in review.findings}
    return {
        "series": review.estimate.name,
        "date": review.rows.index[-1],
        **review.estimate.fit.summary().iloc[0],
        **review.rows[_NEWEST].iloc[-1],
        "direction_changed": "direction" in topics,
        "turning_point_changed": "turn" in topics,
        "attention": "; ".join(review.attention),
        "sentence": draft_sentence(review.entry(), level=level),
    }


def record_of(review: Review) -> Record:
    return Record(
        name=review.estimate.name,
        basis=review.estimate.basis,
        previous=review.previous.basis if review.previous else None,
        data_margins=_for_json(review.revisions.margins),
        data_releases=review.revisions.cases,
        newest_band=_for_json(review.rows[["final_lower", "final_upper"]].iloc[-1]),
        alerts=review.attention,
    )


def _for_json(numbers: Iterable[float]) -> list[float | None]:
    return [float(number) if math.isfinite(number) else None for number in numbers]
