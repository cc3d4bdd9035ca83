"""Make a release: read, smooth, compare with the saved releases, and save."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters._atomic import sole_writer, write_folder
from mafilters._checks import flag, suggests_options
from mafilters._messages import InputError, Message, Option, SeriesName, first_few
from mafilters._version import __version__
from mafilters.office.files.extraction import Reading
from mafilters.office.files.writer import as_csv
from mafilters.office.releases import saved
from mafilters.office.releases.comparison import basis_of
from mafilters.office.releases.review import Review, review_all
from mafilters.office.releases.saved import MANIFEST, SavedRelease, name_for, releases_in
from mafilters.office.releases.specification import Specification, in_toml, read_specification
from mafilters.office.releases.specified_series import (
    chosen_series,
    read_as_specified,
    saved_source,
    smooth_as_specified,
    some_series,
)
from mafilters.office.report.html_page import page
from mafilters.office.report.sentence import draft_sentence
from mafilters.office.smoothed import SmoothedSeries

# The columns of changes.csv, and those of the newest date that summary.csv repeats.
_CHANGES = ["series", "date", "previous", "current", "revised_data", "new_data", "settings"]
_NEWEST = ["trend", "final_lower", "final_upper", "growth", "probability_rising", "note"]


@dataclass(frozen=True)
class _Today:
    """What is known of a release before the saved ones are read."""

    specification: Specification
    reading: Reading
    downloaded: list[str]  # every series of the download, released or not
    table: pd.DataFrame  # the series to release
    smoothed: list[SmoothedSeries]
    name: str

    @property
    def frequency(self) -> str:
        return str(pd.PeriodIndex(self.table.index).freqstr)


@suggests_options
def release(
    specification: str | os.PathLike[str],
    data: Any,
    *,
    into: str | os.PathLike[str],
    replace: bool = False,
) -> SavedRelease:
    """Smooth a set of series as a specification says, and save the result as a release.

    The release is a folder, named after the newest date in the data. It is saved whole or not at
    all, so one series that fails stops it. Each change since the release before it is split into
    revised data, new observations and changed settings.

    Parameters
    ----------
    specification
        The path of a TOML file, such as ``draft_specification`` writes.
    data
        A file or a list of paths, as for ``read_series``; or a DataFrame or Series whose index
        holds dates.
    into
        The folder that holds the releases. It is made if need be.
    replace
        Replace a release of the same name. Files of your own in its folder are kept.

    Returns
    -------
    SavedRelease
        The new folder, with its tables and its alerts.

    Raises
    ------
    ValueError
        If the specification or the data have a fault, with a line for each. Also if the release
        exists already, or another run is writing into the folder.
    OSError
        If a file cannot be read or written. The saved releases are then as they were.

    See Also
    --------
    draft_specification : Writes a first specification.
    verify_release : Computes a saved release again, and compares.

    Notes
    -----
    What ``smooth`` would give as a warning goes into the report. What needs a decision is also
    among the result's ``alerts``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mafilters as maf
    >>> vintages = maf.load_data("brazil_vintages")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     spec = pathlib.Path(folder, "gdp.toml")
    ...     _ = spec.write_text("format = 1\\n[series.pib]\\nlength = 5\\nlog = true")
    ...     for day in ("2019-08-29", "2019-12-03"):
    ...         saved = maf.release(spec, vintages.loc[day], into=folder)
    ...     print(saved.changes.iloc[-1:, 2:].round(2))
        previous  current  revised_data  new_data  settings
    93    167.92   169.11          1.04      0.16       0.0
    """
    replace = flag("replace", replace)
    path, parent = Path(specification).expanduser(), Path(into).expanduser()
    if (parent / MANIFEST).is_file():
        raise InputError(f"{parent} is itself a release", hint="name the folder that holds it")
    if "\n" in str(path):
        raise InputError("the specification is a file", hint="save this text, and give its path")
    today = _prepare(read_specification(path.read_bytes(), str(path)), data, parent)

    target = parent / today.name
    with sole_writer(parent):
        _refuse_overwriting(target, replace)
        write_folder(target, _files(today, parent), ours=saved.FILES)
        return SavedRelease(target)


def _prepare(specification: Specification, data: Any, parent: Path) -> _Today:
    """Do all that needs no lock, so that a mistake leaves no trace."""
    reading = read_as_specified(data, specification)
    table = chosen_series(reading, specification, lambda: _last_released(parent))
    smoothed = smooth_as_specified(table, specification)
    newest = max(series.dates[-1] for series in smoothed)
    source = saved_source(data)
    downloaded = source._manifest.in_download if source else list(reading.table.columns)
    return _Today(specification, reading, downloaded, table, smoothed, name_for(newest))


def _last_released(parent: Path) -> list[str]:
    releases, _ = releases_in(parent)
    return list(releases[-1]._records) if releases else []


def _refuse_overwriting(target: Path, replace: bool) -> None:
    if not os.path.lexists(target):
        return
    if target.is_symlink() or not (target / MANIFEST).is_file():
        raise InputError(
            f"{target} exists, and is not a release's own folder", hint="move it elsewhere"
        )
    if not replace:
        hint = "check that the data are the new ones, or replace it with "
        raise InputError(
            f"the release {target} exists already", hint=[hint, Option("replace", True)]
        )


def _files(today: _Today, parent: Path) -> dict[str, bytes]:
    releases, not_releases = releases_in(parent)
    _refuse_other_frequency(releases, today)
    earlier = [one for one in releases if one.name < today.name]
    later = [one.name for one in releases if one.name > today.name]
    previous = earlier[-1] if earlier else None
    level = today.specification.level

    reviews = review_all(today.smoothed, today.table, today.specification, earlier, name=today.name)
    alerts = [
        *_about_the_series(today, previous),
        *map(Message, _about_the_folder(later, not_releases)),
        *today.reading.warnings,
    ]
    files = {
        saved.SPECIFICATION: today.specification.text.encode(),
        **_tables(reviews, today.table, level=level, compared=previous is not None),
        saved.REPORT: _report(today, reviews, alerts, previous),
    }
    manifest = saved.Manifest(
        format=saved.FORMAT,
        made_with=f"mafilters {__version__}",
        release=today.name,
        previous=previous.name if previous else None,
        frequency=today.frequency,
        in_download=today.downloaded,
        alerts=[in_toml(alert) for alert in alerts],
        series=[_record(review) for review in reviews],
        checksums={name: saved.checksum(content) for name, content in files.items()},
        band_method=saved.BAND_METHOD,
    )
    return {**files, MANIFEST: manifest.as_json()}


def _refuse_other_frequency(releases: list[SavedRelease], today: _Today) -> None:
    for one in releases:
        if one._manifest.frequency != today.frequency:
            raise InputError(
                f"{one.folder} has dates of another kind ({one._manifest.frequency}) than these "
                f"data ({today.frequency}), so the two cannot be compared",
                hint="use another folder",
            )


def _about_the_series(today: _Today, previous: SavedRelease | None) -> Iterator[Message]:
    if previous is None:
        return
    downloaded = pd.Index(today.downloaded)
    absent = [name for name in previous._records if name not in today.table]
    new = downloaded.difference([*previous._manifest.in_download, *today.table], sort=False)
    if absent:
        why = "left the specification" if today.specification.series else "vanished from the data"
        names = Message.join(", ", map(SeriesName, absent))
        yield Message(f"in release {previous.name}, but {why}: ", names)
    if len(new):
        yield Message("appeared in the data, but not in the specification: ", some_series(new))


def _about_the_folder(later: list[str], not_releases: list[str]) -> Iterator[str]:
    if later:
        yield (
            f"later releases exist ({first_few(later)}); check that these data are the ones you "
            "meant. The later releases stay as they are, and were not compared with this one"
        )
    if not_releases:
        yield f"these folders are not releases, and were left out: {first_few(not_releases)}"


# The files of the folder.


def _report(
    today: _Today, reviews: list[Review], alerts: list[Message], previous: SavedRelease | None
) -> bytes:
    specification = today.specification
    return page(
        [review.section for review in reviews],
        title=specification.title or "Trend estimates",
        level=specification.level,
        release=today.name,
        previous=previous.name if previous else None,
        source=specification.source,
        alerts=alerts,
        remarks=today.reading.account,
        write=in_toml,
    )


def _tables(
    reviews: list[Review], data: pd.DataFrame, *, level: float, compared: bool
) -> dict[str, bytes]:
    by_name = {review.series.name: review for review in reviews}
    trends = {name: review.series.table["trend"] for name, review in by_name.items()}
    tables = {
        saved.TREND: _stacked({name: review.series.table for name, review in by_name.items()}),
        saved.WIDE: _with_dates(pd.DataFrame(trends, data.index)),
        saved.SUMMARY: pd.DataFrame([_summary(review, level) for review in reviews]),
    }
    changes = {name: one.changes for name, one in by_name.items() if one.changes is not None}
    if compared:
        nothing = pd.DataFrame(columns=_CHANGES)
        tables[saved.CHANGES] = _stacked(changes) if changes else nothing
    totals = {name: one.additivity for name, one in by_name.items() if one.additivity is not None}
    if totals:
        tables[saved.TOTALS] = _stacked(totals)
    files = {name: as_csv(table, mark_encoding=True) for name, table in tables.items()}
    return {saved.DATA: _exact_csv(data), **files}


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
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
        "series": review.series.name,
        "date": review.series.dates[-1],
        **review.series.summary,
        **review.series.table[_NEWEST].iloc[-1],
        "direction_changed": "direction" in topics,
        "turning_point_changed": "turn" in topics,
        "attention": "; ".join(review.attention),
        "sentence": draft_sentence(review.section.facts, review.section.revisions, level),
    }


def _record(review: Review) -> saved.Record:
    return saved.Record(
        name=review.series.name,
        basis=basis_of(review.series, review.specified.settings),
        previous=review.previous,
        data_margins=_for_json(review.data_margins),
        data_releases=review.revisions.releases,
        newest_band=_for_json(review.series.table[["final_lower", "final_upper"]].iloc[-1]),
        alerts=review.attention,
        data_deviations=_for_json(review.revisions.level),
        data_change_deviations=_for_json(review.revisions.change),
    )


def _for_json(numbers: Iterable[float]) -> list[float | None]:
    return [float(number) if math.isfinite(number) else None for number in numbers]
