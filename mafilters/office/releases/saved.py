"""Open the releases that a folder holds."""

import csv
import io
import os
import re
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from mafilters.inputs.calendar import periods_at
from mafilters.office.files.writer import as_csv
from mafilters.office.releases.records import MANIFEST, Record, checksum, read_manifest

SPECIFICATION, DATA, REPORT = "spec.toml", "data.csv", "report.html"
TREND, WIDE, SUMMARY = "trend.csv", "trend_wide.csv", "summary.csv"
CHANGES, TOTALS = "changes.csv", "totals.csv"
FILES = (MANIFEST, SPECIFICATION, DATA, REPORT, TREND, WIDE, SUMMARY, CHANGES, TOTALS)
_LIKE_A_RELEASE = re.compile(r"\d{4}(Q\d|(-\d\d){1,2})?")
_TEXTS = ("series", "date", "method", "shock", "note", "attention", "sentence")
_FLAGS = ("provisional", "redesigned", "log", "direction_changed", "turning_point_changed")
_TYPES = {**dict.fromkeys(_TEXTS, "str"), **dict.fromkeys(_FLAGS, "bool"), "length": "int"}


class SavedRelease:
    """The folder of one release, read back. ``release`` returns one.

    A file that has been changed since the release was saved is refused.

    Parameters
    ----------
    folder
        Such as ``"releases/2025-10"``.

    Examples
    --------
    >>> import mafilters as maf
    >>> maf.SavedRelease("nowhere")
    Traceback (most recent call last):
    ValueError: nowhere is not a release, as it has no release.json
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).expanduser()
        self._manifest = read_manifest(self._folder)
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

    def _fault(self, name: str) -> str | None:
        path = self._folder / name
        if not path.is_file():
            return f"{path} is missing"
        if checksum(path.read_bytes()) != self._manifest.checksums.get(name):
            return f"{path} has been changed since it was saved"
        return None

    def _content(self, name: str) -> bytes:
        if fault := self._fault(name):
            mend = "move the release's folder elsewhere"
            if name not in (DATA, SPECIFICATION):
                mend = f"make the release again from its own {SPECIFICATION} and {DATA}"
            raise ValueError(f"{fault}; restore it from a copy, or {mend}")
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
            raise ValueError(f"{self._folder / MANIFEST} has been changed; restore it from a copy")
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
    strays = {folder.name for folder in holding + dated} - {one.name for one in releases}
    return releases, sorted(strays)


def name_for(date: pd.Period | pd.Timestamp) -> str:
    """A week is written as two days with a slash between; its release takes the last."""
    return str(date).rpartition("/")[2].removesuffix(" 00:00:00")
