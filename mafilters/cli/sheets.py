"""The tables that ``mafilters smooth`` writes."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mafilters.cli.batches import Smoothed
from mafilters.smoothing.settings import SHOCKS, Settings


class Sheets:
    """Takes in the series one by one, and keeps each number once."""

    def __init__(self, table: pd.DataFrame, settings: Settings) -> None:
        self._dates = table.index.astype(str)
        self._settings = settings
        self._most_rows = table.size
        self._spans: dict[str, range] = {}  # each series' rows in the file
        self._summaries: list[dict[Any, Any]] = []
        self._columns: dict[str, NDArray[Any]] = {}  # one series after another
        self._filled = 0

    def __len__(self) -> int:
        return len(self._spans)

    def add(self, series: Smoothed) -> None:
        self._spans[series.name] = series.rows
        self._summaries.append({"series": series.name, **series.summary})
        place = slice(self._filled, self._filled + len(series.rows))
        for key, values in series.columns.items():
            if key not in self._columns:
                self._columns[key] = np.empty(self._most_rows, dtype=values.dtype)
            self._columns[key][place] = values
        self._filled = place.stop

    def long(self) -> pd.DataFrame:
        """Return a row for each series and date. As categories, each text is stored once."""
        name_codes, date_codes = self._places()
        sheet: dict[str, Any] = {
            "series": pd.Categorical.from_codes(name_codes, pd.Index(list(self._spans))),
            "date": pd.Categorical.from_codes(date_codes, self._dates),
        }
        for key, values in self._columns.items():
            sheet[key] = pd.Series(values[: self._filled], dtype=values.dtype, copy=False)
        return pd.DataFrame(sheet, copy=False)

    def wide(self) -> pd.DataFrame:
        """Return a row for each date of the file, and a column with each series' trend."""
        name_codes, date_codes = self._places()
        trends = np.full((len(self._dates), len(self)), np.nan)
        trends[date_codes, name_codes] = self._columns["trend"][: self._filled]
        sheet = pd.DataFrame(trends, columns=list(self._spans), copy=False)
        sheet.insert(0, "date", self._dates, allow_duplicates=True)  # a series may be called date
        return sheet

    def _places(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the series' number and the date's, for each stored row."""
        spans = self._spans.values()
        name_codes = np.repeat(np.arange(len(spans)), [len(rows) for rows in spans])
        date_codes = np.concatenate([np.arange(rows.start, rows.stop) for rows in spans])
        return name_codes, date_codes

    def methods(self) -> pd.DataFrame:
        """Return a row for each series, with all the settings that its trend depends on."""
        settings = self._settings
        sheet = pd.DataFrame(self._summaries)
        for kind in SHOCKS:
            sheet[kind] = ",".join(self._dates[sorted(set(settings.shocks[kind]))])
        sheet["robust"] = settings.robust
        sheet["fill"] = settings.fill
        sheet["options"] = ", ".join(f"{key}={value}" for key, value in settings.options.items())
        return sheet
