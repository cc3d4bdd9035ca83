"""How often the 95% revision band covers the final trend, and how often sure calls come true.

    python benchmarks/coverage.py [MIXES] [METHOD ...]

Each kind of series gets fixed and random mixes of gaps, outliers, level shifts and breaks. The
truth is the trend when half a filter's length more has arrived, with the same dates declared.
A cell is one provisional date under one mix. "Width" is the band's mean half-width over the one
that would cover 95% of the cell exactly. "Sure" counts the calls made at 90% or more.
"""

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import mafilters as maf

ROWS, SERIES, LEVEL, SURE = 170, 1500, 0.95, 0.9
# Finding extremes takes a loop over the series.
ROBUST_SERIES = 300
# Methods that share a final filter share the model, so these differ in that filter.
METHODS: dict[str, dict[str, Any]] = {
    "musgrave": {"length": 13},
    "23 terms": {"length": 23},
    "quarterly": {"length": 5, "period": 4},
    "custom": {"method": maf.FilterSet(maf.henderson(9), ends=list(maf.musgrave(9, ic=2))[:-1])},
    "suma": {"method": "suma"},
    "quarterly suma": {"method": "suma", "period": 4},
    "robust": {"length": 13, "robust": True},
}
# Dates count back from the newest, which is 0.
FIXED_MIXES: list[dict[str, list[int]]] = [
    {},
    {"outliers": [0, 1]},
    {"level_shifts": [0]},
    {"level_shifts": [1], "outliers": [1]},
    {"gaps": [2], "outliers": [14]},
    {"breaks": [27]},
    {"gaps": list(range(3, ROWS - 2, 9))},
]


def kinds(count: int) -> Iterator[tuple[str, np.ndarray]]:
    """Yield tables of series, with a year of months beyond ``ROWS``."""
    rng = np.random.default_rng(0)
    shape = (ROWS + 12, count)
    yield "noise", rng.normal(size=shape)
    yield "walk", rng.normal(size=shape).cumsum(axis=0)
    yield "cycle", _stretches(maf.simulate(count // 10, years=40).to_numpy(), count)
    panel = maf.load_data("us_panel")[:"2019"]
    positive = panel.loc[:, (panel > 0).all()].dropna(axis=1)
    yield "US panel", _stretches(np.log(positive.to_numpy()), count)


def _stretches(table: np.ndarray, count: int) -> np.ndarray:
    """Cut stretches that start at random dates."""
    starts = np.random.default_rng(1).integers(len(table) - ROWS - 12, size=count)
    return table[starts + np.arange(ROWS + 12)[:, None], np.arange(count) % table.shape[1]]


def random_mix(rng: np.random.Generator) -> dict[str, list[int]]:
    mix = {}
    for kind in ("gaps", "outliers", "level_shifts"):
        near = rng.choice(10, size=rng.integers(3), replace=False) + (kind == "gaps")
        far = rng.integers(11, ROWS - 2, size=rng.integers(3))
        mix[kind] = sorted({*near.tolist(), *far.tolist()})
    if rng.random() < 0.3:
        mix["breaks"] = [int(rng.integers(27, 60))]
    return mix


def cells(y: np.ndarray, mix: dict[str, list[int]], options: dict[str, Any]) -> pd.DataFrame:
    """Return a row for each provisional date."""
    shocks = {kind: [ROWS - 1 - age for age in ages] for kind, ages in mix.items()}
    y = y.copy()
    sizes = np.diff(y, axis=0).std(axis=0) * np.random.default_rng(2).normal(size=y.shape)
    for row in shocks.get("level_shifts", []) + shocks.get("breaks", []):
        y[row:, ::2] += 3 * sizes[row, ::2]  # in every other series the shift is not real
    y[shocks.get("outliers", [])] += 10 * sizes[0]
    y[shocks.pop("gaps", [])] = np.nan

    fit = maf.smooth(y[:ROWS], **options, **shocks)
    half = int(fit.length[0]) // 2
    final = maf.smooth(y[: ROWS + half], **options, **shocks).trend[:ROWS]
    lower, upper = fit.revision_band(level=LEVEL)
    middle, margins = (lower + upper) / 2, (upper - lower) / 2
    rising = fit.probability_rising()
    rows = []
    for age in range(half):
        row = ROWS - 1 - age
        error = np.abs(final[row] - middle[row])
        if np.isnan(final[row] - fit.trend[row]).all():
            continue
        given = ~np.isnan(margins[row])
        sure = np.maximum(rising[row], 1 - rising[row])
        called = sure >= SURE
        right = (final[row] > final[row - 1]) == (rising[row] > 0.5)
        found = {"age": age, "given": given.mean(), "calls": called.sum()}
        found |= {"stated": sure[called].sum(), "true": right[called].sum()}
        if given.any():
            found["covered"] = (error <= margins[row])[given].mean()
        if given.any() and np.nanmax(error) > 1e-9:  # some estimates are never revised
            found["width"] = 1 / np.nanquantile(error / margins[row], LEVEL)
        rows.append(found)
    return pd.DataFrame(rows)


def study(name: str, mixes: int) -> pd.DataFrame:
    options = METHODS[name]
    rng = np.random.default_rng(3)
    chosen = FIXED_MIXES + [random_mix(rng) for _ in range(mixes)]
    found = []
    for kind, y in kinds(ROBUST_SERIES if "robust" in options else SERIES):
        for mix in chosen:
            told = {key: ages[:4] for key, ages in mix.items() if ages}
            found.append(cells(y, mix, options).assign(method=name, kind=kind, mix=str(told)))
    return pd.concat(found, ignore_index=True)


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each method and kind of series. All but the widths are percentages."""
    table = table.assign(shortfall=(table["stated"] - table["true"]) / table["calls"])
    table.loc[table["calls"] < 200, "shortfall"] = np.nan  # too few to judge a cell by
    groups = table.groupby(["method", "kind"], sort=False)
    columns = {
        "given": 100 * groups["given"].mean(),
        "covered": 100 * groups["covered"].mean(),
        "worst": 100 * groups["covered"].min(),
        "width": groups["width"].median(),
        "widest": groups["width"].max(),
        "sure, stated": 100 * groups["stated"].sum() / groups["calls"].sum(),
        "came true": 100 * groups["true"].sum() / groups["calls"].sum(),
        "worst shortfall": 100 * groups["shortfall"].max(),
    }
    return pd.DataFrame(columns).round(2)


def main() -> None:
    warnings.simplefilter("ignore", maf.DataWarning)
    mixes = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    table = pd.concat([study(name, mixes) for name in sys.argv[2:] or METHODS], ignore_index=True)
    print(summary(table).to_string())
    worst = table.nsmallest(12, "covered")[["method", "kind", "age", "covered", "mix"]]
    print("\nThe worst cells\n", worst.round(3).to_string(index=False), sep="")


if __name__ == "__main__":
    main()
