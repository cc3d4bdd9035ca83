"""Estimate the trend of one series or many: check, split, choose the length, filter, assemble."""

from typing import Any

import numpy as np

from mafilters._checks import Flags, Floats, Integers, enough_observations
from mafilters.filters import FilterSet
from mafilters.inputs.data import Data, as_data
from mafilters.smoothing.cautions import warn_about
from mafilters.smoothing.fit import Fit, Plan
from mafilters.smoothing.ic_ratio import USUAL_LENGTH, measured_ratio, pilot
from mafilters.smoothing.segment import Segment, as_slice
from mafilters.smoothing.settings import Settings, settings_for
from mafilters.smoothing.shocks.robust import correct_extremes
from mafilters.smoothing.smoother import Smoother

# X-11's rule: the short filter below the first I/C ratio, and the long one from the second on.
SMOOTH_RATIO, NOISY_RATIO = 1.0, 3.5
# The lengths of those filters, for monthly and for quarterly data.
SHORT_LENGTH = {12: 9, 4: 5}
LONG_LENGTH = {12: 23, 4: 7}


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
    # 1. Check the data and the arguments.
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
    fit = estimate(data, settings)
    warn_about(fit)
    return fit


def estimate(
    data: Data, settings: Settings, *, skip_short: bool = False, length: int | None = None
) -> Fit:
    """Take the other steps. With ``skip_short``, what is too short gets no trend, and no error.

    ``length`` stands in for X-11's choice, to repeat an earlier one. It changes nothing else, and
    yields to a length in the settings.
    """
    # 2. Split the table into segments: series that share their dates, and so their filters.
    segments = split(data, settings, skip_empty=skip_short)
    weights = None
    if settings.robust:
        segments, weights = correct_extremes(segments, data.values.shape, settings.usual_length)

    # 3. Choose the length for each series, and plan which smoother treats which part.
    lengths = np.zeros(len(data.names), dtype=np.intp)
    plan: Plan = []
    for segment in segments:
        chosen = choose_length(segment, settings)[0]
        if length is not None and settings.length is None:
            chosen = np.full_like(chosen, length)
        lengths[segment.columns] = chosen
        for terms in np.unique(chosen).tolist():
            plan += _plan_for(segment.select(chosen == terms), terms, data, settings, skip_short)

    # 4. Filter.
    trend = apply_filters(plan, like=data.values)

    # 5. Assemble the result.
    return Fit(
        data=data,
        settings=settings,
        segments=segments,
        lengths=lengths,
        plan=plan,
        trend=trend,
        weights=weights,
        estimate=estimate,
    )


def refuse_looking_ahead(settings: Settings) -> None:
    if settings.options.get("final"):
        raise ValueError("final=True looks ahead, which only replay can do; leave it out")


def split(data: Data, settings: Settings, *, skip_empty: bool = False) -> list[Segment]:
    """Return a segment for each group of series that are observed on the same dates."""
    values = _logarithms(data) if settings.log else data.values
    outliers = _flags_at(settings.shocks["outliers"], len(values))
    # A break is a shift too, so that no ratio is measured across it.
    shifts = _flags_at(settings.shocks["level_shifts"] + settings.shocks["breaks"], len(values))
    segments = []
    for rows, columns in data.spans(skip_empty=skip_empty):
        missing = np.isnan(values[rows, columns[0]])
        segment = Segment(
            values=values[rows, as_slice(columns)],
            start=rows.start,
            columns=columns,
            missing=missing,
            skipped=missing,
            shifts=shifts[rows],
            fill=settings.fill,
        )
        segments.append(segment.skipping(missing | outliers[rows]))
    return segments


def _logarithms(data: Data) -> Floats:
    not_positive = data.values <= 0
    if not_positive.any():
        raise ValueError(
            f"{data.where(not_positive)}; log=True needs positive values; use log=False"
        )
    return np.log(data.values)


def _flags_at(rows: list[int], count: int) -> Flags:
    flags = np.zeros(count, dtype=bool)
    flags[[row for row in rows if row < count]] = True  # an early vintage lacks the later shocks
    return flags


def choose_length(segment: Segment, settings: Settings, counts: range | None = None) -> Integers:
    """Return the length given, or else X-11's choice for each series.

    There is one row, for the whole segment. A replay gives ``counts``, and gets a row for each:
    the choice when only that many rows were known.
    """
    if counts is None:
        counts = range(len(segment), len(segment) + 1)
    if settings.length is not None:
        return np.broadcast_to(settings.length, (len(counts), len(segment.columns)))

    period = settings.period
    assert period is not None  # the check asks for a length if there is no period
    usual = USUAL_LENGTH[period]
    ratios = measured_ratio(segment, pilot(period, usual), counts)
    # The Census program puts a quarterly ratio on the monthly scale by tripling it.
    ratios *= 12 / period
    long_fits = np.arange(counts.start, counts.stop)[:, None] >= LONG_LENGTH[period]

    lengths = np.full(ratios.shape, usual)
    lengths[ratios < SMOOTH_RATIO] = SHORT_LENGTH[period]
    lengths[(ratios >= NOISY_RATIO) & long_fits] = LONG_LENGTH[period]
    return lengths


def _plan_for(
    segment: Segment, length: int, data: Data, settings: Settings, skip_short: bool
) -> Plan:
    """Cut series of one length at their breaks, and give each part the smoother."""
    name = data.name(segment.columns[0])
    if not skip_short:  # before any time is spent on designing a long filter
        enough_observations(length, len(segment), length=length, name=name)
    smoother = settings.smoother(length)

    plan = []
    for part in segment.between(settings.shocks["breaks"]):
        if len(part) >= smoother.needed:
            _refuse_robust_on_seasons(settings, smoother)
            plan.append((part, smoother))
        elif not skip_short:
            if len(part) < len(segment):
                first = data.calendar.label(part.start)
                last = data.calendar.label(part.stop - 1)
                name = f"{name} between its breaks, from {first} to {last},"
            enough_observations(smoother.needed, len(part), length=length, name=name)
    return plan


def _refuse_robust_on_seasons(settings: Settings, smoother: Smoother) -> None:
    if settings.robust and smoother.seasonal:
        raise ValueError(
            "robust=True cannot tell an extreme from a season in unadjusted data; "
            "name the dates with outliers= instead"
        )


def apply_filters(plan: Plan, *, like: Floats) -> Floats:
    """Return a table with the trend of each part in its place, and NaN elsewhere."""
    if len(plan) == 1:
        part, smoother = plan[0]
        if part.values.shape == like.shape:  # it is the whole table, so spare a copy
            return smoother.trend(part)
    trend = np.full_like(like, np.nan)
    for part, smoother in plan:
        trend[part.cells] = smoother.trend(part)
    return trend
