"""Smooth every series of a release, or say why each one that fails does."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats
from mafilters._progress import progress
from mafilters.inputs.spacing import calendar_of
from mafilters.office.releases.data_revisions import widened
from mafilters.office.releases.fitting import fit_series
from mafilters.office.releases.records import Basis
from mafilters.office.releases.saved import name_for
from mafilters.office.releases.specification import Recipe, Specification
from mafilters.office.releases.wording import heading, refuse, some_series
from mafilters.office.report.suspicions import Screened, screened
from mafilters.smoothing.fit import Fit


@dataclass(frozen=True)
class Estimate:
    name: str
    recipe: Recipe
    data: "pd.Series[float]"  # all of it, before any ``start`` too
    fit: Fit
    span: slice  # the rows from the first observation that was smoothed to the last
    rebased: list[str]  # names of releases
    warnings: list[str]

    @property
    def dates(self) -> "pd.Index[Any]":
        return self.data.index[self.span]

    @property
    def basis(self) -> Basis:
        first, last = (str(date) for date in self.dates[[0, -1]])
        return Basis(self.recipe.settings, int(self.fit._lengths[0]), first, last)

    def tabled(self, level: float, data_margins: Floats) -> Screened:
        """Return the columns of ``Fit.table``, with a band that is wider by the margins."""
        columns = {key: values[self.span, 0] for key, values in self.fit._by_date(level).items()}
        places = self.fit._data.calendar.rows[self.span]
        columns |= widened(columns, places[-1] - places, data_margins, log=self.fit.log)
        return screened(self.fit, pd.DataFrame(columns, self.dates.rename("date")))


def estimate_all(table: pd.DataFrame, specification: Specification) -> list[Estimate]:
    estimates = []
    failed: dict[tuple[bool, str], list[str]] = {}  # so that one mistake is told once
    for name in progress(list(table.columns), "Smoothing"):
        try:
            estimates.append(_estimate(table[name], specification.recipe(name)))
        except ValueError as error:
            key = str(error).partition("=")[0]
            inherited = key in specification.defaults.keys() - specification.series.get(name, {})
            failed.setdefault((inherited, str(error)), []).append(name)
    faults = [
        f"{_place(names, inherited)}: {reason}" for (inherited, reason), names in failed.items()
    ]
    refuse(specification.name, faults)
    return estimates


def _place(names: list[str], inherited: bool) -> str:
    if inherited:
        return f"[defaults], for {some_series(names)}"
    return heading(names[0]) if len(names) == 1 else f"for {some_series(names)}"


def _estimate(data: "pd.Series[float]", recipe: Recipe) -> Estimate:
    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = fit_series(data, recipe.settings)
    observed = np.flatnonzero(pd.Series(fit.observed).notna())
    span = slice(int(observed[0]), int(observed[-1]) + 1)
    messages = [str(warning.message) for warning in caught]
    return Estimate(str(data.name), recipe, data, fit, span, _rebased(recipe, data), messages)


def _rebased(recipe: Recipe, data: "pd.Series[float]") -> list[str]:
    if not recipe.rebased:
        return []
    calendar = calendar_of(data.index)
    places = [calendar.position(date, name="rebased") for date in recipe.rebased]
    return [name_for(calendar.dates[place]) for place in places]
