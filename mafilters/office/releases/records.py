"""What ``release.json`` holds. Stored releases name these fields: add to them, and keep them."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

FORMAT = 1
MANIFEST = "release.json"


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
    # What revised data add to the band's half-width, newest date first, and from how many cases.
    data_margins: list[float | None]
    data_releases: int
    newest_band: list[float | None]
    alerts: list[str]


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

    def as_json(self) -> bytes:
        text = json.dumps(asdict(self), indent=1, ensure_ascii=False, allow_nan=False)
        return f"{text}\n".encode(errors="backslashreplace")


def checksum(content: bytes) -> str:
    """Version control and file transfers may change the ends of lines, which does no harm."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise ValueError(f"{folder} is not a release, as it has no {MANIFEST}")
    try:
        fields = json.loads(path.read_bytes())
        if fields["format"] == FORMAT:
            return Manifest(**fields | {"series": [_record(one) for one in fields["series"]]})
    except (ValueError, KeyError, TypeError):
        raise ValueError(
            f"{path} is damaged; restore it from a copy, or move its folder elsewhere"
        ) from None
    raise ValueError(
        f"{folder} has format {fields['format']!r}, and this version of mafilters reads format "
        f"{FORMAT}; upgrade mafilters"
    )


def _record(fields: dict[str, Any]) -> Record:
    bases: dict[str, Any] = {
        key: Basis(**fields[key]) for key in ("basis", "previous") if fields[key]
    }
    return Record(**fields | bases)
