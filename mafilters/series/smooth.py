"""Estimate the trend of one series or many."""

from typing import Any

from mafilters.filters import FilterSet
from mafilters.inputs.data import as_data
from mafilters.series.cautions import warn_about
from mafilters.series.fit import Fit
from mafilters.series.settings import settings_for


def smooth(
    y: Any,
    *,
    method: str | FilterSet = "musgrave",
    length: int | None = None,
    ic: float | str | None = None,
    log: bool = False,
    period: int | None = None,
    outliers: Any = None,
    level_shifts: Any = None,
    breaks: Any = None,
    robust: bool = False,
    **options: Any,
) -> Fit:
    """Estimate the trend up to the last date. Except for ``"suma"``, the data must be adjusted.

    Parameters
    ----------
    y
        A list, array, Series or DataFrame, with time down the rows. Missing values before the
        first observation and after the last are left out, and keep their place in the result.
        Around a missing value or an absent date inside a series, the filters are designed
        again, with a ``DataWarning``.
    method
        A name from ``list_methods()``, or a ``FilterSet`` of your own.
    length
        An odd number of terms. By default X-11's rule picks it from each series' I/C ratio:
        9, 13 or 23 for monthly data, 5 or 7 for quarterly data. Other data need a length.
    ic
        The I/C ratio that the end filters assume. By default X-11's value for the length;
        ``"measured"`` takes the series' own.
    log
        Smooth the logarithms, and return the trend in the original units.
    period
        Observations a year, or the number of seasons. By default it is read from the dates;
        data without dates are taken to be monthly.
    outliers
        Dates whose observations the trend ignores.
    level_shifts
        First dates at a new level. The trend jumps there, and keeps one shape across the jump.
    breaks
        First dates of new regimes. Each side is smoothed alone.
    robust
        Find extreme values and down-weight them. The result's ``extremes`` lists them.
    **options
        The method's own options, as ``list_methods()`` shows them.

    Examples
    --------
    >>> import mafilters as maf
    >>> jobs = maf.load_data("us_monthly")["employment"][:"2019"]
    >>> fit = maf.smooth(jobs, log=True)
    >>> fit
    <Fit: musgrave, 13 terms, I/C 3.5, in logs>
    >>> int(fit.provisional.sum())
    6
    """
    data = as_data(y).snapshot()
    shocks = {"outliers": outliers, "level_shifts": level_shifts, "breaks": breaks}
    settings = settings_for(
        data.calendar,
        method=method,
        length=length,
        ic=ic,
        log=log,
        period=period,
        robust=robust,
        **shocks,
        **options,
    )
    if settings.options.get("final"):
        raise ValueError("final=True looks ahead, which only replay can do; leave it out")
    fit = Fit(data, settings)
    warn_about(fit)
    return fit
