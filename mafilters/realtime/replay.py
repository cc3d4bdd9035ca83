"""Replay a series as it was published."""

from typing import Any, Literal, overload

import numpy as np
import pandas as pd

from mafilters._checks import flag
from mafilters.filters import FilterSet
from mafilters.inputs.data import Data, as_data
from mafilters.realtime.history import Replay
from mafilters.realtime.releases import Releases
from mafilters.smoothing.cautions import warn_about
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import Settings, settings_for
from mafilters.smoothing.smooth import estimate


@overload
def replay(
    y: Any, *, start: Any = ..., vintages: Literal[False] = ..., **options: Any
) -> Replay: ...
@overload
def replay(y: Any, *, vintages: Literal[True], **options: Any) -> Releases: ...
def replay(
    y: Any,
    *,
    start: Any = None,
    vintages: bool = False,
    method: str | FilterSet = "musgrave",
    length: int | None = None,
    ic: float | str | None = None,
    log: bool = False,
    period: int | None = None,
    outliers: Any = None,
    level_shifts: Any = None,
    breaks: Any = None,
    robust: bool = False,
    fill: bool = False,
    **options: Any,
) -> Replay | Releases:
    """Compute the trend as it would have been published at every date.

    Whatever the method estimates (a length, a ratio, a variance, a model) is estimated from the
    data known at the time.

    Parameters
    ----------
    y
        One series or many, as for ``smooth``.
    start
        The first vintage to compute. Set it for ``"arima"``, which fits a model at each.
    vintages
        ``y`` is a DataFrame of real releases of one series, the oldest in the first column.
    method
        A name from ``list_methods()``, or a ``FilterSet``.
    length
        An odd number of terms. By default X-11's rule picks it again at each vintage.
    ic
        The I/C ratio that the end filters assume, or ``"measured"``.
    log
        Smooth the logarithms.
    period
        Observations a year. By default it is read from the dates.
    outliers
        Dates whose observations the trend ignores. Each counts as known when it arrives.
    level_shifts
        First dates at a new level, likewise.
    breaks
        First dates of new regimes, likewise.
    robust
        Must be False, since finding extremes may change any past estimate at any vintage.
    fill
        Estimate the dates that gaps and shocks would leave without a trend, as in ``smooth``.
    **options
        The method's own options. For ``"local-lc"`` and ``"local-ql"``, ``final=True`` takes
        the slope from later data, to show what its noise costs.

    Returns
    -------
    Replay or Releases
        A ``Replay``, or with ``vintages=True`` a ``Releases``.

    Examples
    --------
    >>> import mafilters as maf
    >>> jobs = maf.load_data("us_monthly")["employment"]["1995":"2003"]
    >>> turns = maf.replay(jobs, length=13, log=True).turning_points()
    >>> print(*turns.set_index("date").loc["2001-02", ["kind", "delay"]])
    peak 6.0
    """
    data = as_data(y).snapshot()
    settings = settings_for(
        data,
        replay,
        method=method,
        length=length,
        ic=ic,
        log=log,
        period=period,
        outliers=outliers,
        level_shifts=level_shifts,
        breaks=breaks,
        robust=robust,
        fill=fill,
        **options,
    )
    if settings.robust:
        raise ValueError(
            "replay cannot honour robust=True, which may change any past estimate at any vintage; "
            "give the dates of smooth(...).extremes as outliers"
        )
    fit = estimate(data, settings)
    if flag("vintages", vintages):
        _check_releases(data, settings, start)
        warn_about(fit)
        return _releases(fit)
    warn_about(fit)
    first = 0 if start is None else data.position(start, name="start")
    return Replay(fit, first)


def _check_releases(data: Data, settings: Settings, start: Any) -> None:
    is_frame = data.form == "pandas" and not data.single
    if not is_frame or start is not None or settings.options.get("final"):
        raise ValueError("vintages=True takes a DataFrame of releases, and neither start nor final")
    out_of_order = np.flatnonzero(np.diff(_last_rows(data)) < 0)
    if out_of_order.size:
        late = data.name(int(out_of_order[0]) + 1)
        raise ValueError(f"release {late} ends before the one to its left; put the oldest first")


def _last_rows(data: Data) -> list[int]:
    """Return the last observed row of each series."""
    return [int(np.flatnonzero(~np.isnan(column))[-1]) for column in data.values.T]


def _releases(fit: Fit) -> Releases:
    """Set the releases beside a replay of the latest one, from the date of the first."""
    latest = pd.DataFrame(fit.observed).iloc[:, -1]
    latest_fit = estimate(as_data(latest).snapshot(), fit._settings)
    first = _last_rows(fit._data)[0]
    return Releases(fit, Replay(latest_fit, first))
