"""Compare the trend of a total with the sum of its parts' trends.

They agree if the data add up and all go through the same fixed filters. Logarithms, different
lengths, shocks of their own and filters that adapt to the data each set them apart.
"""

from collections.abc import Iterator, Mapping

import pandas as pd

from mafilters.office.releases.findings import Finding, direction_of
from mafilters.office.releases.wording import some_series


def additivity(
    name: str, parts: Mapping[str, float], tables: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """Return a row for each date of the total; the sums are NaN where a part has no value."""
    total = tables[name][["trend", "observed"]]
    summed = total * 0.0
    for part, weight in parts.items():
        summed += weight * tables[part][["trend", "observed"]].reindex(total.index)
    columns = {
        "trend": total["trend"],
        "sum_of_parts": summed["trend"],
        "difference": total["trend"] - summed["trend"],
        "observed_difference": total["observed"] - summed["observed"],
    }
    return pd.DataFrame(columns)


def about_the_parts(table: pd.DataFrame, parts: Mapping[str, float]) -> Iterator[Finding]:
    own, summed = direction_of(table["trend"]), direction_of(table["sum_of_parts"])
    if own and table["sum_of_parts"].iloc[-2:].isna().any():
        yield Finding(f"its parts ({some_series(list(parts))}) do not all reach its newest date")
    elif own and summed and own != summed:
        yield Finding(f"its trend shows {own}, but the sum of its parts' trends shows {summed}")
