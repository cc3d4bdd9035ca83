"""How the 95% revision band did on real series, in real time, by span.

    python benchmarks/bands.py

The model's settings were chosen on every other US series; the other panels had no part in that.
"Score" is the interval score over that of the rank band, as a mean over the series; lower is
better. The rank band is the estimate plus or minus the 115th smallest of its last 120 revisions.
"""

import warnings
from typing import Any

import numpy as np
import pandas as pd

import mafilters as maf

SPANS = {
    "to 2019": ("1975", "2019-06"),
    "2008-09": ("2008-01", "2009-06"),
    "2020-21": ("2020-04", "2021-06"),
    "from 2021": ("2021-07", "2026"),
}
SCORED = ("to 2019", "from 2021")
PENALTY = 2 / 0.05
RANK, MEMORY = 115, 120


def panel(name: str) -> pd.DataFrame:
    table = maf.load_data(name)
    in_logs = table.columns[maf.load_data("panel_series").loc[table.columns, "log"]]
    table[in_logs] = 100 * np.log(table[in_logs])
    return table


def interval_score(lower: Any, upper: Any, final: Any) -> Any:
    return upper - lower + PENALTY * ((lower - final).clip(0) + (final - upper).clip(0))


def by_span(table: pd.DataFrame, lags: list[int], **options: Any) -> pd.DataFrame:
    history = maf.replay(table, **options)
    final, half = history.final, options["length"] // 2
    rows = {}
    for lag in lags:
        lower, upper = history.revision_band(lag)
        covered = ((lower <= final) & (final <= upper)).astype(float).where((lower + final).notna())
        row = {name: 100 * np.nanmean(covered[slice(*dates)]) for name, dates in SPANS.items()}

        first = history.estimates(lag)
        sizes = (final - first).abs().rolling(MEMORY)
        margin = sizes.quantile((RANK - 1) / (MEMORY - 1), "nearest").shift(half - lag)
        ours = interval_score(lower, upper, final)
        by_rank = interval_score(first - margin, first + margin, final)
        both = (ours + by_rank).notna()
        for name in SCORED:
            dates = slice(*SPANS[name])
            row[f"score {name}"] = (ours[both][dates].sum() / by_rank[both][dates].sum()).mean()
        rows[f"lag {lag}"] = row
    return pd.DataFrame(rows).T


def when_short(table: pd.DataFrame, length: int) -> dict[int, float]:
    """Return the coverage of all provisional dates, in stretches of so many observations."""
    values = table[:"2019"].dropna(axis=1).to_numpy()
    shares = {}
    for count in (12, 24, 36, 60):
        rows = max(count, length)
        starts = range(0, len(values) - rows - length, 7)
        stretches = np.hstack([values[start : start + rows + length] for start in starts])
        final = maf.smooth(stretches, length=length).trend[:rows]
        lower, upper = maf.smooth(stretches[:rows], length=length).revision_band()
        shares[count] = 100 * ((lower <= final) & (final <= upper))[~np.isnan(lower)].mean()
    return shares


def main() -> None:
    warnings.simplefilter("ignore", maf.DataWarning)
    us = panel("us_panel")
    others = us.iloc[:, 1::2]
    quarters = others.groupby(others.index.asfreq("Q")).mean()[:-1]
    cases = {
        "US, chosen on": by_span(us.iloc[:, ::2], [0], length=13),
        "US, others": by_span(others, [0, 1, 2, 3, 4, 5], length=13),
        "  blend": by_span(others, [0, 3], method="blend", length=13),
        "  5 terms": by_span(others, [0, 1], length=5),
        "  9 terms": by_span(others, [0, 2], length=9),
        "  23 terms": by_span(others, [0, 3, 5, 10], length=23),
        "  quarterly, 5": by_span(quarters, [0, 1], length=5),
        "  quarterly, 7": by_span(quarters, [0, 2], length=7),
        "Brazil": by_span(panel("brazil_panel"), [0, 3, 5], length=13),
        "  quarterly, 5 terms": by_span(panel("brazil_quarterly"), [0, 1], length=5),
    }
    print(pd.concat(cases).round(2).to_string())
    short = {f"{length} terms": when_short(others, length) for length in (5, 13, 23)}
    print("\nShort series, by observations\n", pd.DataFrame(short).T.round(1), sep="")


if __name__ == "__main__":
    main()
