"""Compute a saved release again from its own folder."""

import os
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mafilters.office.releases import saved
from mafilters.office.releases.changes import steps_between
from mafilters.office.releases.estimates import Estimate, estimate_all
from mafilters.office.releases.records import Record
from mafilters.office.releases.saved import SavedRelease
from mafilters.office.releases.specification import read_specification

# Another machine may round differently. A real difference is far larger than this share.
_TOLERANCE = 1e-9


def verify_release(folder: str | os.PathLike[str]) -> list[str]:
    """Check that a release's files are as saved, and that its numbers follow from its data.

    Only the release's own folder is read.

    Parameters
    ----------
    folder
        Such as ``"releases/2025-10"``.

    Returns
    -------
    list of str
        A line for each difference. It is empty if all is well.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mafilters as maf
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     spec = pathlib.Path(folder, "all.toml")
    ...     _ = spec.write_text("format = 1")
    ...     saved = maf.release(spec, maf.load_data("brazil_quarterly"), into=folder)
    ...     maf.verify_release(saved.folder)
    []
    """
    release = SavedRelease(folder)
    altered = [fault for name in release._manifest.checksums if (fault := release._fault(name))]
    if altered:
        return altered

    path = release.folder / saved.SPECIFICATION
    specification = read_specification(path.read_bytes(), str(path))
    tables = _by_series(release.table)
    changes = _by_series(release.changes)
    differences: list[str] = []
    for estimate in estimate_all(release.data, specification):
        name, record = estimate.name, release._records[estimate.name]
        rows = estimate.tabled(specification.level, np.array(record.data_margins, dtype=float)).rows
        differences += _differences(f"{saved.TREND}, `{name}`", tables[name], rows)
        if name in changes:
            split = _split_again(estimate, record, changes[name]["previous"], rows["trend"])
            differences += _differences(f"{saved.CHANGES}, `{name}`", changes[name], split)
    return differences


def _by_series(table: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    if table is None:
        return {}
    return {str(name): rows.set_index("date") for name, rows in table.groupby("series")}


def _split_again(
    estimate: Estimate, record: Record, previous: "pd.Series[float]", current: "pd.Series[float]"
) -> pd.DataFrame:
    assert record.previous is not None  # only such series have changes
    (revised, extended), _ = steps_between(record.previous, estimate.data, previous)
    new_data = (extended - revised).where(previous.notna() & current.notna())
    return pd.DataFrame({"current": current, "new_data": new_data})


def _differences(place: str, stored: pd.DataFrame, again: pd.DataFrame) -> Iterator[str]:
    numbers = [str(key) for key in again.select_dtypes("float") if key in stored]
    level = again[numbers[0]].abs().max()
    for key in numbers:
        old, new = stored[key].to_numpy(dtype=float), again[key].reindex(stored.index).to_numpy()
        # Percentages and probabilities are of size one, whatever the level of the series.
        scale = 1 if key.startswith(("growth", "probability")) else level
        differs = ~np.isclose(old, new, rtol=_TOLERANCE, atol=_TOLERANCE * scale, equal_nan=True)
        if differs.any():
            row = int(np.argmax(differs))
            yield (
                f"{place}: {key} differs at {differs.sum()} dates; in {stored.index[row]} it was "
                f"saved as {old[row]:.12g}, and is now {new[row]:.12g}"
            )
