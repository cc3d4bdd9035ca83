"""Split the change of a trend since the previous release into its three causes.

Four trends lead from the one release to the other, and each differs from the last in one thing:
the published one; today's data over the previous span; all of today's data; today's settings.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafilters.office.releases.fitting import fit_series, with_shocks_inside
from mafilters.office.releases.records import Basis
from mafilters.office.releases.wording import in_toml

# A published trend has 15 digits, so it is this close to the same trend computed again.
_PRINTED = 1e-12


@dataclass(frozen=True)
class Published:
    """One series in the previous release."""

    release: str
    basis: Basis
    data: "pd.Series[float]"
    trend: "pd.Series[float]"  # from its first observation to its last
    newest_band: list[float | None]


def split_change(
    published: Published, data: "pd.Series[float]", current: "pd.Series[float]"
) -> tuple[pd.DataFrame, list[str]]:
    """Return the parts at each date of both releases, and what kept any two from being split."""
    dates = published.trend.index.intersection(current.index)
    previous = published.trend[dates]
    (revised, extended), cautions = steps_between(published.basis, data, previous)
    again = _trend_as_before(published.data, published.basis)[dates].fillna(previous)

    # A later version of this package may correct a result. That is a change of method.
    same = np.isclose(again, previous, rtol=0, atol=_PRINTED * previous.abs().max())
    corrected = (again - previous).mask(same, 0.0)
    if not same[previous.notna()].all():
        cautions.append(
            f"this version of mafilters computes release {published.release} differently, by up "
            f"to {corrected.abs().max():.3g}; that is counted with the settings"
        )
    parts = pd.DataFrame(
        {
            "revised_data": revised - again,
            "new_data": extended - revised,
            "settings": current[dates] - extended + corrected,
        }
    )
    parts[previous.isna() | current[dates].isna()] = np.nan
    table = pd.DataFrame({"previous": previous, "current": current[dates]}).join(parts)
    return table, cautions


def steps_between(
    basis: Basis, data: "pd.Series[float]", previous: "pd.Series[float]"
) -> tuple[list["pd.Series[float]"], list[str]]:
    """Return the second trend and the third, with a caution for each that cannot be had."""
    cut = basis.over_span(data).reindex(data.index)
    steps = [
        (cut, "revised data cannot be told from the other changes"),
        (data, "new observations are counted with the settings"),
    ]
    trends = []
    cautions = []
    for values, consequence in steps:
        try:
            trends.append(_trend_as_before(values, basis).reindex(previous.index))
        except ValueError as error:
            cautions.append(f"{consequence}, as the previous settings fail: {in_toml(str(error))}")
            trends.append(previous * np.nan)
    revised, extended = trends
    # Only withdrawn values can leave a date of the previous span without a trend.
    revised = revised.fillna(extended).fillna(previous)
    return [revised, extended.fillna(revised)], cautions


def _trend_as_before(data: "pd.Series[float]", basis: Basis) -> "pd.Series[float]":
    settings = with_shocks_inside(basis.settings, data.index)
    return pd.Series(fit_series(data, settings, length=basis.length).trend)
