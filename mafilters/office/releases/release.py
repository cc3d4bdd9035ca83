"""Make a release: read, smooth, compare with the saved releases, and save."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mafilters._atomic import sole_writer, write_folder
from mafilters._checks import flag, suggests_options
from mafilters._version import __version__
from mafilters.office.files.table.reading import Reading
from mafilters.office.releases import saved
from mafilters.office.releases.download import chosen_series, read_as_specified, saved_source
from mafilters.office.releases.estimates import Estimate, estimate_all
from mafilters.office.releases.outputs import record_of, table_files
from mafilters.office.releases.records import FORMAT, MANIFEST, Manifest, checksum
from mafilters.office.releases.review import Review, review_all
from mafilters.office.releases.saved import SavedRelease, name_for, releases_in
from mafilters.office.releases.specification import Specification, read_specification
from mafilters.office.releases.wording import in_backticks, in_toml, some, some_series
from mafilters.office.report.contents import Contents
from mafilters.office.report.page import page


@dataclass(frozen=True)
class _Today:
    specification: Specification
    reading: Reading
    downloaded: list[str]  # every series of the download, released or not
    table: pd.DataFrame  # the series to release
    estimates: list[Estimate]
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
        A file, as for ``read_series``; or a DataFrame or Series whose index holds dates.
    into
        The folder that holds the releases. It is made if need be.
    replace
        Replace a release of the same name. Files of your own in its folder are kept.

    Returns
    -------
    SavedRelease
        The new folder, with its tables and its alerts.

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
        raise ValueError(f"{parent} is itself a release; name the folder that holds it")
    if "\n" in str(path):
        raise ValueError("the specification is a file; save this text, and give its path")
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
    estimates = estimate_all(table, specification)
    newest = max(estimate.dates[-1] for estimate in estimates)
    source = saved_source(data)
    downloaded = source._manifest.in_download if source else list(reading.table.columns)
    return _Today(specification, reading, downloaded, table, estimates, name_for(newest))


def _last_released(parent: Path) -> list[str]:
    releases, _ = releases_in(parent)
    return list(releases[-1]._records) if releases else []


def _refuse_overwriting(target: Path, replace: bool) -> None:
    if not os.path.lexists(target):
        return
    if target.is_symlink() or not (target / MANIFEST).is_file():
        raise ValueError(f"{target} exists, and is not a release's own folder; move it elsewhere")
    if not replace:
        raise ReleaseExists(
            f"the release {target} exists already; check that the data are the new ones, or "
            "replace it with replace=True"
        )


class ReleaseExists(ValueError):
    """The one refusal whose mend is an argument, and not a line of the specification."""


def _files(today: _Today, parent: Path) -> dict[str, bytes]:
    releases, strays = releases_in(parent)
    _refuse_other_frequency(releases, today)
    earlier = [one for one in releases if one.name < today.name]
    later = [one.name for one in releases if one.name > today.name]
    previous = earlier[-1] if earlier else None
    level = today.specification.level

    reviews = review_all(today.estimates, earlier, name=today.name, level=level)
    alerts = [
        *_about_the_series(today, previous),
        *_about_the_folder(later, strays),
        *map(in_toml, map(str, today.reading.warnings)),
    ]
    files = {
        saved.SPECIFICATION: today.specification.text.encode(),
        **table_files(reviews, today.table, level=level, compared=previous is not None),
        saved.REPORT: _report(today, reviews, alerts, previous),
    }
    manifest = Manifest(
        format=FORMAT,
        made_with=f"mafilters {__version__}",
        release=today.name,
        previous=previous.name if previous else None,
        frequency=today.frequency,
        in_download=today.downloaded,
        alerts=alerts,
        series=[record_of(review) for review in reviews],
        checksums={name: checksum(content) for name, content in files.items()},
    )
    return {**files, MANIFEST: manifest.as_json()}


def _refuse_other_frequency(releases: list[SavedRelease], today: _Today) -> None:
    for one in releases:
        if one._manifest.frequency != today.frequency:
            raise ValueError(
                f"{one.folder} has dates of another kind ({one._manifest.frequency}) than these "
                f"data ({today.frequency}), so the two cannot be compared; use another folder"
            )


def _about_the_series(today: _Today, previous: SavedRelease | None) -> Iterator[str]:
    if previous is None:
        return
    downloaded = pd.Index(today.downloaded)
    absent = [name for name in previous._records if name not in today.table]
    new = downloaded.difference([*previous._manifest.in_download, *today.table], sort=False)
    if absent:
        why = "left the specification" if today.specification.series else "vanished from the data"
        yield f"in release {previous.name}, but {why}: {in_backticks(absent)}"
    if len(new):
        yield f"appeared in the data, but not in the specification: {some_series(list(new))}"


def _about_the_folder(later: list[str], strays: list[str]) -> Iterator[str]:
    if later:
        yield (
            f"later releases exist ({some(later)}); check that these data are the ones you meant. "
            "The later releases stay as they are, and were not compared with this one"
        )
    if strays:
        yield f"these folders are not releases, and were left out: {some(strays)}"


def _report(
    today: _Today, reviews: list[Review], alerts: list[str], previous: SavedRelease | None
) -> bytes:
    specification = today.specification
    contents = Contents(
        title=specification.title or "Trend estimates",
        entries=[review.entry() for review in reviews],
        level=specification.level,
        release=today.name,
        previous=previous.name if previous else None,
        source=specification.source,
        alerts=alerts,
        remarks=[in_toml(str(line)) for line in today.reading.account],
    )
    return page(contents).encode("utf-8", errors="replace")
