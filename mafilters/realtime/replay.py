"""Replay a series as it was published."""

from typing import Any, Literal, overload

import numpy as np
import pandas as pd

from mafilters._checks import flag
from mafilters.inputs.data import as_data
from mafilters.realtime.history import Replay
from mafilters.realtime.releases import Releases
from mafilters.series.cautions import warn_about
from mafilters.series.fit import Fit
from mafilters.series.settings import settings_for


@overload
def replay(
    y: Any, *, start: Any = ..., vintages: Literal[False] = ..., **options: Any
) -> Replay: ...
@overload
def replay(y: Any, *, vintages: Literal[True], **options: Any) -> Releases: ...
def replay(
    y: Any, *, start: Any = None, vintages: bool = False, **options: Any
) -> Replay | Releases:
    """Compute the trend as it would have been published at every date.

    Whatever the method estimates (a length, a ratio, a variance, a model) is estimated from the
    data known at the time. Dates given as outliers, shifts or breaks count as known on arrival.

    Parameters
    ----------
    y
        One series or many, as for ``smooth``.
    start
        The first vintage to compute. Set it for ``"arima"``, which fits a model at each.
    vintages
        ``y`` is a DataFrame of real releases of one series, the oldest in the first column.
        The result is then a ``Releases``.
    **options
        The arguments of ``smooth``, except ``robust``. For ``"local-lc"`` and ``"local-ql"``,
        ``final=True`` takes the slope from later data, to show what its noise costs.

    Examples
    --------
    >>> import mafilters as maf
    >>> jobs = maf.load_data("us_monthly")["employment"]["1995":"2003"]
    >>> turns = maf.replay(jobs, length=13, log=True).turning_points()
    >>> turns.set_index("date").loc["2001-02", ["kind", "delay"]].to_list()
    ['peak', np.float64(6.0)]
    """
    data = as_data(y).snapshot()
    settings = settings_for(data.calendar, **options)
    if settings.robust:
        raise ValueError(
            "replay cannot honour robust=True, which may change any past estimate at any vintage; "
            "give the dates of smooth(...).extremes as outliers"
        )
    fit = Fit(data, settings)
    if not flag("vintages", vintages):
        warn_about(fit)
        return Replay(fit, 0 if start is None else data.calendar.position(start, name="start"))

    if not isinstance(y, pd.DataFrame) or start is not None or settings.options.get("final"):
        raise ValueError("vintages=True takes a DataFrame of releases, and neither start nor final")
    ends = len(data.values) - np.argmax(~np.isnan(data.values[::-1]), axis=0)
    if (np.diff(ends) < 0).any():
        late = data.name(int(np.argmax(np.diff(ends) < 0)) + 1)
        raise ValueError(f"release {late} ends before the one to its left; put the oldest first")
    warn_about(fit)
    latest = Fit(as_data(y.iloc[:, -1]).snapshot(), settings)
    return Releases(fit, Replay(latest, int(ends[0]) - 1))
