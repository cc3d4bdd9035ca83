"""The format of a release's folder, and how the releases that a folder holds are opened."""

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mafilters._messages import InputError
from mafilters.inputs.calendar import periods_at
from mafilters.office.files.writer import as_csv

# Format 2 records how the band and the probability were made.
FORMAT, _READABLE = 2, (1, 2)
# Give BAND_METHOD a new name whenever the numbers in these columns change.
BAND_METHOD, _FIRST_BAND_METHOD = "student-t", "past-quantiles"
_BAND_COLUMNS = ("final_lower", "final_upper", "probability_rising")
MANIFEST = "release.json"
SPECIFICATION, DATA, REPORT = "spec.toml", "data.csv", "report.html"
TREND, WIDE, SUMMARY = "trend.csv", "trend_wide.csv", "summary.csv"
CHANGES, TOTALS = "changes.csv", "totals.csv"
FILES = (MANIFEST, SPECIFICATION, DATA, REPORT, TREND, WIDE, SUMMARY, CHANGES, TOTALS)
_LIKE_A_RELEASE = re.compile(r"\d{4}(Q\d|(-\d\d){1,2})?")
_TEXTS = ("series", "date", "method", "shock", "note", "attention", "sentence")
_FLAGS = ("provisional", "redesigned", "log", "direction_changed", "turning_point_changed")
_TYPES = {**dict.fromkeys(_TEXTS, "str"), **dict.fromkeys(_FLAGS, "bool"), "length": "int"}
_NUMBERS = {"data_margins", "newest_band", "data_deviations", "data_change_deviations"}


class SavedRelease:
    """The folder of one release, read back. ``release`` returns one.

    Parameters
    ----------
    folder
        Such as ``"releases/2025-10"``.

    Raises
    ------
    ValueError
        If the folder is not a release, or has a later format. A table whose file has been changed
        since the release was saved is refused when it is asked for.

    See Also
    --------
    release : Makes a release.
    verify_release : Computes a release again, and compares.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mafilters as maf
    >>> gdp = maf.load_data("brazil_quarterly")["pib"][:"2019"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     spec = pathlib.Path(folder, "gdp.toml")
    ...     _ = spec.write_text("format = 1")
    ...     _ = maf.release(spec, gdp, into=folder)
    ...     maf.SavedRelease(pathlib.Path(folder, "2019Q4"))
    <SavedRelease: 2019Q4, 1 series>
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).expanduser()
        self._manifest = _read_manifest(self._folder)
        self._records: dict[str, Record] = {one.name: one for one in self._manifest.series}

    @property
    def folder(self) -> Path:
        """Where it is. The page to read is ``report.html``, in this folder."""
        return self._folder

    @property
    def name(self) -> str:
        """The newest date in its data, such as ``"2025-10"``."""
        return self._manifest.release

    @property
    def previous(self) -> str | None:
        """The name of the release that it was compared with; None for a first release."""
        return self._manifest.previous

    @property
    def alerts(self) -> list[str]:
        """What needs attention: first in the release as a whole, and then series by series."""
        own = [f"`{one.name}`: {alert}" for one in self._manifest.series for alert in one.alerts]
        return [*self._manifest.alerts, *own]

    @property
    def superseded_columns(self) -> list[str]:
        """The columns that were made by another method than today's; empty for a new release.

        They stay as they were published, and ``verify_release`` cannot compute them again.
        """
        return [] if self._manifest.band_method == BAND_METHOD else list(_BAND_COLUMNS)

    @cached_property
    def data(self) -> pd.DataFrame:
        """The observations, exactly as they were read, with a column for each series."""
        return self._wide(DATA)

    @cached_property
    def trends(self) -> pd.DataFrame:
        """The trends, with a column for each series."""
        return self._wide(WIDE)

    @property
    def table(self) -> pd.DataFrame:
        """``trend.csv``: the columns of ``Fit.table``, with a row for each series and date."""
        return self._long(TREND)

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each series: its method, its newest figures, its flags and a draft sentence."""
        return self._long(SUMMARY)

    @property
    def changes(self) -> pd.DataFrame | None:
        """Each change since the previous release, split by its cause; None in a first release."""
        return self._long(CHANGES) if CHANGES in self._manifest.checksums else None

    @property
    def totals(self) -> pd.DataFrame | None:
        """The trend of each total beside the sum of its parts'; None without ``sum_of``."""
        return self._long(TOTALS) if TOTALS in self._manifest.checksums else None

    def _alteration(self, name: str) -> str | None:
        """Say how a file is not as it was saved, if it is not."""
        path = self._folder / name
        if not path.is_file():
            return f"{path} is missing"
        if checksum(path.read_bytes()) != self._manifest.checksums.get(name):
            return f"{path} has been changed since it was saved"
        return None

    def _content(self, name: str) -> bytes:
        if fault := self._alteration(name):
            remedy = "move the release's folder elsewhere"
            if name not in (DATA, SPECIFICATION):
                remedy = f"make the release again from its own {SPECIFICATION} and {DATA}"
            raise InputError(fault, hint=f"restore it from a copy, or {remedy}")
        return (self._folder / name).read_bytes()

    def _wide(self, name: str) -> pd.DataFrame:
        """The headings may have been made safe for spreadsheets, so columns go by position."""
        text = io.StringIO(self._content(name).decode("utf-8-sig"), newline="")
        _, *rows = csv.reader(text)
        # Python's own float gives back every bit, which not all versions of pandas do.
        values = [[float(cell or "nan") for cell in row[1:]] for row in rows]
        dates = self._dates(pd.Series([row[0] for row in rows]))
        return pd.DataFrame(np.array(values), dates.rename("date"), list(self._records))

    def _long(self, name: str) -> pd.DataFrame:
        table = _read_table(self._content(name))
        names = dict(zip(as_written(list(self._records)), self._records, strict=True))
        table["series"] = table["series"].map(names)
        if table["series"].isna().any():
            raise InputError(
                f"{self._folder / MANIFEST} has been changed", hint="restore it from a copy"
            )
        return table.assign(date=self._dates(table["date"]))

    def _dates(self, labels: "pd.Series[str]") -> pd.PeriodIndex:
        codes, distinct = pd.factorize(labels)
        frequency = self._manifest.frequency
        ordinals = np.array([_ordinal(label, frequency) for label in distinct], dtype=np.int64)
        return periods_at(ordinals[codes], frequency)

    def __fspath__(self) -> str:
        return str(self._folder)

    def __repr__(self) -> str:
        return f"<SavedRelease: {self.name}, {len(self._records)} series>"


@lru_cache(maxsize=20_000)
def _ordinal(label: str, frequency: str) -> int:
    """Reading a date is slow, and each saved release repeats the dates of the others."""
    return pd.Period(label, freq=frequency).ordinal


def _read_table(content: bytes) -> pd.DataFrame:
    """Text stays as it is, even if it is empty, or a name such as NA or 001."""
    headings = pd.read_csv(io.BytesIO(content), nrows=0).columns
    return pd.read_csv(
        io.BytesIO(content),
        dtype={key: _TYPES.get(key, "float") for key in headings},
        keep_default_na=False,
        na_values={key: [""] for key in headings if _TYPES.get(key) != "str"},
    )


def as_written(names: list[str]) -> list[str]:
    """Return the names as a CSV file holds them: one like a formula has gained an apostrophe."""
    return _read_table(as_csv(pd.DataFrame({"series": names, "date": ""})))["series"].to_list()


def releases_in(parent: Path) -> tuple[list[SavedRelease], list[str]]:
    """Return the releases, oldest first, and the folders that look like one but are none.

    Names are dates, so they sort as text. A copy under another name is not a release.
    """
    folders = sorted(parent.glob("[!.]*/"))
    holding = [folder for folder in folders if os.path.isfile(folder / MANIFEST)]
    dated = [folder for folder in folders if _LIKE_A_RELEASE.fullmatch(folder.name)]
    saved = [SavedRelease(folder) for folder in holding if folder in dated]
    releases = [one for one in saved if one.name == one.folder.name]
    others = {folder.name for folder in holding + dated} - {one.name for one in releases}
    return releases, sorted(others)


def name_for(date: pd.Period | pd.Timestamp) -> str:
    """A week is written as two days with a slash between; its release takes the last."""
    return str(date).rpartition("/")[2].removesuffix(" 00:00:00")


# What release.json holds. Stored releases name these fields: add to them, and keep them.


@dataclass(frozen=True)
class Basis:
    """All that decides a trend, apart from the values of the data."""

    settings: dict[str, Any]  # as in the specification, with the defaults filled in
    length: int  # given, or chosen by X-11's rule
    first: str  # the dates of the first and the last observation
    last: str

    def over_span(self, values: "pd.Series[float]") -> "pd.Series[float]":
        """Return the values from the first date to the last."""
        frequency = pd.PeriodIndex(values.index).freqstr
        first, last = (pd.Period(date, freq=frequency) for date in (self.first, self.last))
        return values[(values.index >= first) & (values.index <= last)]


@dataclass(frozen=True)
class Record:
    """One series of a release."""

    name: str
    basis: Basis
    previous: Basis | None
    # What revised data add to the band's half-width, newest date first, and from how many releases.
    data_margins: list[float | None]
    data_releases: int
    newest_band: list[float | None]
    alerts: list[str]
    # The standard deviations that revised data give each estimate and its change, newest first.
    data_deviations: Sequence[float | None] = ()
    data_change_deviations: Sequence[float | None] = ()


@dataclass(frozen=True)
class Manifest:
    format: int
    made_with: str
    release: str
    previous: str | None
    frequency: str  # pandas' name for it
    in_download: list[str]  # every series of the data, released or not
    alerts: list[str]
    series: list[Record]  # in the order of the columns of data.csv and trend_wide.csv
    checksums: dict[str, str]
    band_method: str = _FIRST_BAND_METHOD

    def as_json(self) -> bytes:
        text = json.dumps(asdict(self), indent=1, ensure_ascii=False, allow_nan=False)
        return f"{text}\n".encode(errors="backslashreplace")


def checksum(content: bytes) -> str:
    """Version control and file transfers may change the ends of lines, which does no harm."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder} is not a release, as it has no {MANIFEST}")
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] in _READABLE:
            stored["series"] = [_record(one) for one in stored["series"]]
            return Manifest(**_known_fields(Manifest, stored))
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} is damaged", hint="restore it from a copy, or move its folder elsewhere"
        ) from None
    raise InputError(
        f"{folder} has format {stored['format']!r}, and this version of mafilters reads up to "
        f"format {FORMAT}",
        hint="upgrade mafilters",
    )


def _record(stored: dict[str, Any]) -> Record:
    known = _known_fields(Record, stored)
    known["basis"] = Basis(**_known_fields(Basis, known["basis"]))
    if known["previous"]:
        known["previous"] = Basis(**_known_fields(Basis, known["previous"]))
    for key in known.keys() & _NUMBERS:
        known[key] = [None if number is None else float(number) for number in known[key]]
    return Record(**known)


def _known_fields(kind: type[Any], stored: dict[str, Any]) -> dict[str, Any]:
    """A later version may add fields without changing the format. They are passed over."""
    return {field.name: stored[field.name] for field in fields(kind) if field.name in stored}
