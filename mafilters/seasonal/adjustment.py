"""``adjust``: check the user's data and options, run X-11, and label its tables."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats, Integers, choice, enough_observations, finite_array
from mafilters._messages import DataWarning, InputError, Message, Option, first_few
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data, PerDate, as_data
from mafilters.seasonal.diagnostics import diagnostics
from mafilters.seasonal.factors import SEASONAL_FILTERS
from mafilters.seasonal.layout import Layout
from mafilters.seasonal.passes import MSR, Passes
from mafilters.seasonal.trend_cycle import TrendCycle
from mafilters.smoothing.ic_ratio import USUAL_LENGTH
from mafilters.smoothing.settings import MEASURED, SHOCKS, Settings, settings_for

MODES = ("multiplicative", "additive")
FEWEST_YEARS = 3
# The codes of the warnings.
NOT_SEASONAL, STILL_SEASONAL, BELOW_ZERO = "not seasonal", "still seasonal", "trend below zero"
# The Census program's limits: for M7, and for the p-value of seasonality that is left.
_MOST_M7, _LEAST_P = 1.0, 0.01
# A median prior factor above this is taken to be in percent.
_LARGEST_USUAL_PRIOR = 10
# So many series at a time keep the tables in the processor's cache.
_BATCH = 256


@dataclass(frozen=True, eq=False, repr=False)
class Adjustment:  # pickles name this class and its fields, so keep them
    """The components of a series, and the tables that led to them. ``adjust`` returns one.

    Series have the form that they have in a ``Fit``. It can be copied and pickled.

    Examples
    --------
    >>> import mafilters as maf
    >>> found = maf.adjust(maf.load_data("euro_electrical")["turnover"])
    >>> bool((found.observed / found.seasonal - found.adjusted).abs().max() < 1e-9)
    True
    """

    #: The input, as floats.
    observed: PerDate
    #: The numbered tables, from ``"b1"`` to ``"d13"``. Ratios and weights are not in percent.
    tables: dict[str, PerDate]
    _summary: pd.DataFrame = field(compare=False)

    @property
    def adjusted(self) -> PerDate:
        """Table D11: the series without its seasonal component, and without any prior factors."""
        return self.tables["d11"]

    @property
    def seasonal(self) -> PerDate:
        """Table D10: factors around one or, in the additive mode, amounts around zero."""
        return self.tables["d10"]

    @property
    def trend(self) -> PerDate:
        """Table D12: the trend of the adjusted series, after its extreme values are taken out."""
        return self.tables["d12"]

    @property
    def irregular(self) -> PerDate:
        """Table D13: the adjusted series without its trend."""
        return self.tables["d13"]

    def summary(self) -> pd.DataFrame:
        """Return what was chosen for each series, and whether to trust the result.

        Returns
        -------
        DataFrame
            A row for each series, with these columns:

            - ``mode``, and ``seasonal_filter``: the filter behind D10.
            - ``msr``: the moving seasonality ratio of the whole series.
            - ``length``, ``ic``: the terms of the filter behind D12, and the I/C ratio.
            - ``stable_f``: the F statistic for seasonality in D8. Above 7 it is clear.
            - ``m7``: below 1, the seasonality is steady enough to be estimated.
            - ``residual_p``, ``recent_residual_p``: p-values for seasonality in D11, over all its
              years and over the last three. Below 0.01, some is left.
        """
        return self._summary.copy()

    def __repr__(self) -> str:
        return f"<Adjustment: {self._summary['mode'].iloc[0]}, {len(self._summary)} series>"


def adjust(
    y: Any,
    *,
    mode: str = "multiplicative",
    period: int | None = None,
    seasonal_filter: str = "msr",
    length: int | None = None,
    method: Any = "x11",
    sigma_limits: tuple[float, float] = (1.5, 2.5),
    priors: Any = None,
    forecasts: Any = None,
    **options: Any,
) -> Adjustment:
    """Adjust monthly or quarterly series for seasonality, by X-11.

    The defaults give the results of the Census Bureau's X-13ARIMA-SEATS with ``x11{}`` and no
    ARIMA model. No trading days, holidays or regARIMA models are estimated; bring their effects as
    ``priors``, and their forecasts as ``forecasts``.

    Parameters
    ----------
    y
        One series or many, as for ``smooth``, with three years or more and no gaps. They may start
        and end at different dates.
    mode
        ``"multiplicative"`` if the seasonal swings grow with the level, or else ``"additive"``.
    period
        12 or 4. By default it is read from the dates. Data without dates are taken to be monthly,
        and to start a year, which matters, as extremes are judged by calendar years.
    seasonal_filter
        ``"3x3"``, ``"3x5"``, ``"3x9"`` or ``"stable"``; or ``"msr"``, to choose by the moving
        seasonality ratio. A series of under five years always gets the stable one.
    length
        The number of terms of the trend filter. By default each pass chooses it by the I/C ratio.
    method
        The trend filter: any method of ``smooth`` with fixed weights, or a ``FilterSet``.
    sigma_limits
        An irregular loses weight from the first number of standard deviations on, and has none
        beyond the second.
    priors
        Effects to take out first, and to leave out of the adjusted series: factors around one or,
        in the additive mode, amounts. Give one for each date, the forecasts' too. A single series
        of them serves a whole panel.
    forecasts
        Forecasts of ``y`` for the dates after its last. They extend it while it is filtered, and
        are left out of the results. All series must then end together.
    **options
        Those of the ``method``, such as ``ic``.

    Returns
    -------
    Adjustment
        The components, the numbered tables and the diagnostics.

    Raises
    ------
    ValueError
        If a series is too short, has a gap, or has another frequency; or if a multiplicative
        adjustment meets a value that is not positive.

    Warns
    -----
    DataWarning
        If a series shows no steady seasonality, or if some is left after the adjustment.

    See Also
    --------
    smooth : Gives the trend of the adjusted series, with its revision band.

    Examples
    --------
    >>> import mafilters as maf
    >>> found = maf.adjust(maf.load_data("euro_electrical")["turnover"])
    >>> print(*found.summary().loc["turnover", ["seasonal_filter", "length"]])
    3x5 13
    """
    data = as_data(y)
    multiplicative = choice("mode", mode, MODES) == MODES[0]
    seasonal_filter = choice("seasonal_filter", seasonal_filter, (MSR, *SEASONAL_FILTERS))
    settings = _trend_settings(data, period, method, length, options)
    limits = _sigma_limits(sigma_limits)
    period = settings.period or 0
    layout = Layout(multiplicative, period, _first_season(data.calendar, period))
    b1 = _prepared(data, layout, priors, forecasts)
    ahead = len(b1) - len(data.values)

    tables: dict[str, Floats] = {}
    facts = []
    for rows, columns in _groups(data, settings, ahead):
        own, observed = layout.from_row(rows.start), rows.stop - rows.start
        trend_cycle = TrendCycle(settings, own, observed, len(columns))
        passes = Passes(own, seasonal_filter, limits, trend_cycle, observed)
        found = passes.run(b1[rows.start : rows.stop + ahead, columns])
        for name, table in found.tables.items():
            if name not in tables:
                tables[name] = np.full(data.values.shape, np.nan)
            tables[name][rows, columns] = table
        chosen = {
            "mode": mode,
            "seasonal_filter": found.seasonal_filters,
            "msr": found.moving_seasonality_ratios,
            "length": trend_cycle.lengths,
            "ic": trend_cycle.ic,
            **diagnostics(found.tables["d8"], found.tables["d11"], own),
            BELOW_ZERO: trend_cycle.fell_below_zero,
        }
        facts.append(pd.DataFrame(chosen, index=columns))

    summary = pd.concat(facts).sort_index().set_axis(data.names)
    for message in _cautions(data, summary):
        warnings.warn(DataWarning(message), stacklevel=2)
    labelled = {name: data.restore(table) for name, table in tables.items()}
    return Adjustment(data.restore(data.values.copy()), labelled, summary.drop(columns=BELOW_ZERO))


def _trend_settings(
    data: Data, period: int | None, method: Any, length: int | None, options: dict[str, Any]
) -> Settings:
    if (data.calendar.period if period is None else period) not in tuple(USUAL_LENGTH):
        raise InputError(
            "X-11 adjusts monthly and quarterly series only",
            hint=["for other seasons, smooth with ", Option("method", "suma")],
        )
    if data.calendar.per_year and period not in (None, data.calendar.per_year):
        raise InputError(Option("period", period), " is not that of the dates", hint="leave it out")
    for name in options.keys() & {*SHOCKS, "log", "robust", "fill"}:
        raise InputError(
            Option(name),
            " is an option of smooth, not of adjust",
            hint=["see ", Option("mode"), ", ", Option("sigma_limits"), " and ", Option("priors")],
        )
    settings = settings_for(data, adjust, method=method, length=length, period=period, **options)
    if settings.entry.adaptive or options.get("ic") == MEASURED:
        raise InputError(
            "X-11 takes fixed trend filters, and these depend on the data",
            hint="adjust first, and then smooth the adjusted series with them",
        )
    return settings


def _sigma_limits(limits: Any) -> tuple[float, float]:
    values = finite_array("sigma_limits", limits)
    if values.shape != (2,) or not 0 < values[0] < values[1]:
        raise InputError(
            Option("sigma_limits", limits),
            " is not a lower and a higher positive number",
            hint="the default is 1.5 and 2.5",
        )
    return float(values[0]), float(values[1])


def _first_month(calendar: Calendar) -> int | None:
    """Count the months from the year 0 to the first date; None without months or quarters."""
    if calendar.per_year not in USUAL_LENGTH:
        return None
    first = calendar.dates[0]
    if calendar.dates.dtype.kind == "f":  # years with decimals, which may be rounded down
        return int(first * calendar.per_year + 0.2) * 12 // calendar.per_year
    day = first.start_time if isinstance(first, pd.Period) else first
    return int(12 * day.year + day.month - 1)


def _first_season(calendar: Calendar, period: int) -> int:
    first = calendar.dates[0]
    if isinstance(first, pd.Period) and first.freqstr.startswith("Q"):  # its year may be fiscal
        return first.quarter - 1
    return (_first_month(calendar) or 0) % 12 * period // 12


def _prepared(data: Data, layout: Layout, priors: Any, forecasts: Any) -> Floats:
    """Return table B1: the data, extended by the forecasts, and without the prior factors."""
    if layout.multiplicative and (data.values <= 0).any():
        raise InputError(
            data.where(data.values <= 0),
            "; a multiplicative adjustment needs positive values",
            hint=["use ", Option("mode", "additive")],
        )
    values, count = data.values, len(data.values)
    if forecasts is not None:
        given = _as_table("forecasts", forecasts)
        ahead = _matched("forecasts", given, range(count, count + len(given.values)), data, layout)
        if np.isnan(ahead).any() or np.isnan(values[-1]).any():
            raise InputError(
                Option("forecasts"),
                f" must start just after {data.calendar.label(count - 1)} and have no gap, "
                "and every series must reach that date",
            )
        values = np.vstack([values, ahead])
    if priors is None:
        return values
    factors = _matched("priors", _as_table("priors", priors), range(len(values)), data, layout)
    lacking = np.flatnonzero((np.isnan(factors) & ~np.isnan(values)).any(axis=1))
    if lacking.size:
        date = data.calendar.label(lacking[0]) if lacking[0] < count else "the forecasts' dates"
        raise InputError(
            Option("priors"),
            f" has no value at {date}",
            hint=f"give {layout.neutral:g} wherever there is no effect",
        )
    if layout.multiplicative and np.nanmedian(factors) > _LARGEST_USUAL_PRIOR:
        raise InputError(Option("priors"), " must lie around 1", hint="divide percentages by 100")
    return layout.without(values, factors)


def _as_table(name: str, given: Any) -> Data:
    try:
        return as_data(given)
    except InputError as error:
        raise InputError(Option(name), ": ", error.message) from None


def _matched(name: str, given: Data, rows: range, data: Data, layout: Layout) -> Floats:
    """Return a table's values at these rows of the data, or NaN. Dates and names decide, if any."""
    table = pd.DataFrame(given.values, columns=given.names)
    own, wanted = _first_month(given.calendar), _first_month(data.calendar)
    if given.calendar.per_year not in (None, layout.period):
        raise InputError(Option(name), " has another frequency than the series")
    if own is not None and wanted is not None:
        offset, odd_months = divmod(wanted - own, 12 // layout.period)
        if odd_months:
            hint = "date both alike: by the same quarters, or by the same month of each"
            raise InputError(Option(name), " has other quarters than the series", hint=hint)
        table = table.reindex(np.array(rows) + offset)
    elif len(table) != len(rows):
        raise InputError(Option(name), f" has {len(table)} rows, for {len(rows)} dates")
    elif not data.calendar.in_order:
        raise InputError(Option(name), " needs dates, as the series' own are not in order")

    if (
        given.has_name(0)
        and data.has_name(0)
        and not (given.single or given.names.equals(data.names))
    ):
        table = table.loc[:, [one for one in data.names if one in given.names]]
    serves_all = name == "priors" and given.single
    if table.shape[1] != len(data.names) and not serves_all:
        raise InputError(Option(name), " needs one column for each series, under its name")
    values: Floats = table.to_numpy()
    if layout.multiplicative and (values <= 0).any():
        raise InputError(Option(name), " must be positive, in a multiplicative adjustment")
    return values


def _groups(data: Data, settings: Settings, ahead: int) -> Iterator[tuple[slice, Integers]]:
    """Yield the rows and columns of series that can be adjusted together."""
    period = settings.period or 0
    for rows, columns in data.spans():
        name, count = data.name(columns[0]), rows.stop - rows.start
        hint = "fill the gap with an estimate for that season, or use the dates after it"
        data.refuse_gaps(rows, columns[0], purpose="X-11", hint=hint)
        if count < FEWEST_YEARS * period:
            raise InputError(
                f"X-11 needs three years, or {FEWEST_YEARS * period} observations; ",
                name,
                f" has {count}",
                hint=["after two years you can smooth with ", Option("method", "suma")],
            )
        length = settings.usual_length
        enough_observations(length, count + ahead, length=length, name=name)
        for first in range(0, len(columns), _BATCH):
            yield rows, columns[first : first + _BATCH]


def _cautions(data: Data, summary: pd.DataFrame) -> Iterator[Message]:
    still_seasonal = summary[["residual_p", "recent_residual_p"]].min(axis=1) < _LEAST_P
    findings = {
        NOT_SEASONAL: (
            ~(summary["m7"] <= _MOST_M7),
            "no steady seasonality was found in ",
            " (M7 is above 1), so the adjustment may do more harm than good",
        ),
        STILL_SEASONAL: (
            still_seasonal,
            "seasonality is left in ",
            "; its pattern may change faster than the seasonal filter, or the mode may be wrong",
        ),
        BELOW_ZERO: (
            summary[BELOW_ZERO],
            "a trend fell below zero beside a very large value in ",
            ", and was replaced there; take that value out with a prior factor",
        ),
    }
    for code, (flags, before, after) in findings.items():
        if names := [data.name(column) for column in np.flatnonzero(flags).tolist()]:
            yield Message(before, first_few(names), after, code=code)
