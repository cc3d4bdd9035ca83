"""``smooth``: check the data and the arguments, estimate, and warn. See ``estimate.py`` next."""

from typing import Any

from mafilters.filters import FilterSet
from mafilters.inputs.data import as_data
from mafilters.smoothing.cautions import warn_about
from mafilters.smoothing.estimate import estimate
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.settings import refuse_looking_ahead, settings_for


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
    fill: bool = False,
    **options: Any,
) -> Fit:
    """Estimate the trend up to the last date. Except for ``"suma"``, the data must be adjusted.

    Parameters
    ----------
    y
        A list, array, Series or DataFrame, with time down the rows; or xarray or polars data,
        whose labels say where time is. Missing values before the first observation and after
        the last are left out, and keep their place in the result. Around a missing value or an
        absent date inside a series, the filters are designed again, with a ``DataWarning``.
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
        Find extreme values and down-weight them. The result's ``extremes`` lists them. A step
        in the level is no extreme: both sides keep their weight, and the trend passes through it
        smoothly unless you declare it. A step at the newest date counts as one until it lasts.
    fill
        Estimate the dates that a long gap, or shocks close together, would leave without a trend.
        They get the redesigned filter however noisy it is, or else one of a lower degree. No
        other date changes. A date whose window has no observation at its level stays missing,
        and so does one where a seasonal method cannot cancel the seasons.
    **options
        The method's own options, as ``list_methods()`` shows them.

    Returns
    -------
    Fit
        The trend, with its intervals and the filters that made it.

    Raises
    ------
    ValueError
        If a series is shorter than the filter, the dates are not regular, or an option does not
        suit the method or the data. The message says what to change.

    Warns
    -----
    DataWarning
        If a series has gaps, looks seasonal, or has dates that are left without a trend.

    See Also
    --------
    replay : The trend as it would have been published at each earlier date.
    suspected_shocks : Dates that you may want to declare.
    list_methods : The methods, and the options of each.

    Notes
    -----
    With ``2h + 1`` terms, a date that has ``h`` observations on each side gets the symmetric
    filter. The last ``h`` dates get the method's asymmetric filters, and are revised as
    observations arrive. The first ``h`` get the same filters, mirrored.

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
    settings = settings_for(
        data,
        smooth,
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
    refuse_looking_ahead(settings)
    result = estimate(data, settings)
    warn_about(result)
    return Fit(result)
