"""Compute a saved release again from its own folder."""

import os
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mafilters.office.releases import saved
from mafilters.office.releases.comparison import basis_of, trends_between
from mafilters.office.releases.data_revisions import DataRevisions, widened
from mafilters.office.releases.saved import SavedRelease
from mafilters.office.releases.specification import read_specification
from mafilters.office.releases.specified_series import smooth_as_specified

# Another machine may round differently. A real difference is far larger than this share.
_TOLERANCE = 1e-9


def verify_release(folder: str | os.PathLike[str]) -> list[str]:
    """Check that a release's files are as saved, and that its numbers follow from its data.

    Parameters
    ----------
    folder
        Such as ``"releases/2025-10"``.

    Returns
    -------
    list of str
        A line for each difference. It is empty if all is well.

    Raises
    ------
    ValueError
        If the folder is not a release, or its ``release.json`` cannot be read.

    See Also
    --------
    SavedRelease : Opens the tables of a release.

    Notes
    -----
    Only the release's own folder is read. So what came from earlier releases is taken as saved:
    the previous trend, and the standard deviations of revisions of the data. So is a band or a
    probability that an earlier method made; ``SavedRelease.superseded_columns`` names them.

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
    altered = list(filter(None, map(release._alteration, release._manifest.checksums)))
    if altered:
        return altered

    path = release.folder / saved.SPECIFICATION
    specification = read_specification(path.read_bytes(), str(path))
    tables = _by_series(release.table)
    changes = _by_series(release.changes)
    differences: list[str] = []
    for series in smooth_as_specified(release.data, specification):
        name, record = series.name, release._records[series.name]
        rows = series.table.drop(columns=release.superseded_columns)
        if not release.superseded_columns:
            level = np.array(record.data_deviations, dtype=float)
            change = np.array(record.data_change_deviations, dtype=float)
            half = int(series.summary["length"]) // 2
            if not len(level) == len(change) == half:
                differences.append(
                    f"{saved.MANIFEST}, `{name}`: the deviations of the data are not {half} of "
                    "each kind, one for each provisional date"
                )
                continue
            rows = widened(series, DataRevisions(level, change), specification.level).table
        differences += _differences(f"{saved.TREND}, `{name}`", tables[name], rows)
        if name in changes and record.previous:
            previous, current = changes[name]["previous"], rows["trend"]
            basis = basis_of(series, specification.of_series(name).settings)
            revised, extended, _ = trends_between(
                record.previous, basis, release.data[name], previous, current
            )
            new_data = (extended - revised).where(previous.notna() & current.notna())
            again = pd.DataFrame({"current": current, "new_data": new_data})
            differences += _differences(f"{saved.CHANGES}, `{name}`", changes[name], again)
    return differences


def _by_series(table: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    if table is None:
        return {}
    return {str(name): rows.set_index("date") for name, rows in table.groupby("series")}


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
