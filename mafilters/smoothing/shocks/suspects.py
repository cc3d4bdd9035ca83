"""Suggest outliers and level shifts to declare."""

from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import suggests_options
from mafilters.inputs.data import Data, as_data
from mafilters.smoothing.cautions import looks_seasonal
from mafilters.smoothing.estimate import split
from mafilters.smoothing.length import SHORT_LENGTH
from mafilters.smoothing.settings import Settings, settings_for
from mafilters.smoothing.shocks.outlier_regression import IMPULSE, STEP
from mafilters.smoothing.shocks.search import Suspect, search

KINDS = {IMPULSE: "outlier", STEP: "level shift"}
UNDECIDED = "undecided"
# A stretch of the search holds too few years of a longer pattern; that counts as noise.
_MOST_SEASONS = 53


@suggests_options
def suspected_shocks(
    y: Any,
    *,
    length: int | None = None,
    log: bool = False,
    period: int | None = None,
    outliers: Any = None,
    level_shifts: Any = None,
    breaks: Any = None,
) -> pd.DataFrame:
    """Find dates that look like outliers or level shifts, beyond those already declared.

    Each date is tried as an impulse and as a step, in a regression whose errors follow a trend
    with noise. The largest t-statistic is taken first, until none is above about four. A jump
    that goes on for several dates is listed as a level shift at each. The result is a list of
    questions: declare a shock when you know its cause.

    Parameters
    ----------
    y
        One series or many, as for ``smooth``. A series that looks seasonal is searched with a
        fixed seasonal pattern in the regression. One with under 8 observations is not searched.
    length
        The length that you will smooth with. It does not change what is found, only how shocks
        close together are named, so that declaring them all leaves no date without a trend.
        An outlier at the newest date may still need ``fill=True``, as it does with 5 terms.
    log
        Search the logarithms.
    period
        Observations a year. By default it is read from the dates.
    outliers
        Dates already declared as outliers.
    level_shifts
        First dates at a new level, already declared.
    breaks
        First dates of new regimes. Each side is searched alone.

    Returns
    -------
    DataFrame
        A row for each suspect, by series and date. ``kind`` is ``"outlier"``, ``"level shift"``,
        or ``"undecided"`` where both fit about as well, as they always do at the newest date;
        declare that as an outlier until you know more. ``size`` is in the units of the data, or
        in percent with ``log=True``. ``score`` is the size in standard deviations, with its sign.

    See Also
    --------
    smooth : Takes the dates as ``outliers`` and ``level_shifts``.

    Notes
    -----
    An outlier here is what X-13 calls an additive outlier (AO), and a level shift its LS.

    Examples
    --------
    >>> import mafilters as maf
    >>> y = maf.simulate(years=10)[0]
    >>> y["1963-05"] += 4
    >>> y["1967-02":] -= 3
    >>> maf.suspected_shocks(y)[["date", "kind"]]
          date         kind
    0  1963-05      outlier
    1  1967-02  level shift
    """
    data = as_data(y)
    settings = settings_for(
        data,
        suspected_shocks,
        length=length,
        log=log,
        period=period,
        outliers=outliers,
        level_shifts=level_shifts,
        breaks=breaks,
    )
    return suspects_in(data, settings)


def suspects_in(data: Data, settings: Settings) -> pd.DataFrame:
    """List what is not declared, whether or not ``robust=True`` would down-weight it."""
    period = settings.period or 1
    segments = split(data, settings, skip_empty=True)
    seasonal = looks_seasonal(data.values, period, log=settings.log) & (period <= _MOST_SEASONS)
    # Declaring shocks may shorten X-11's choice, so allow for its shortest filter.
    smoother = settings.smoother(settings.length or SHORT_LENGTH[period])
    found: list[tuple[int, Suspect]] = []
    for segment in segments:
        for part in segment.between(settings.shocks["breaks"]):
            for series in part.each_series():
                column = int(series.columns[0])
                for suspect in search(
                    series, smoother, seasons=period if seasonal[column] else None
                ):
                    found.append((column, suspect._replace(row=part.start + suspect.row)))
    return _table(sorted(found), data, settings.log)


def _table(found: list[tuple[int, Suspect]], data: Data, log: bool) -> pd.DataFrame:
    columns = np.array([column for column, _ in found], dtype=np.intp)
    suspects = [suspect for _, suspect in found]
    rows = np.array([suspect.row for suspect in suspects], dtype=np.intp)
    sizes = np.array([suspect.size for suspect in suspects])
    kinds = [KINDS[suspect.kind] if suspect.decided else UNDECIDED for suspect in suspects]
    table = {
        "series": data.names[columns],
        "date": data.calendar.dates[rows],
        "kind": pd.Index(kinds, dtype=str),
        "size": 100 * np.expm1(sizes) if log else sizes,
        "score": np.array([suspect.score for suspect in suspects]),
    }
    return pd.DataFrame(table)
