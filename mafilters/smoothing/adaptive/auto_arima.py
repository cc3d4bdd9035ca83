"""Extend the series by an automatically chosen ARIMA model, then apply Henderson's filter."""

import warnings
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

import numpy as np

from mafilters._checks import MAX_LENGTH, Floats, integer, require
from mafilters._progress import progress
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.arima import arima_filters
from mafilters.methods.musgrave import musgrave
from mafilters.smoothing.adaptive.adaptive_smoother import Adaptive, over_forecasts
from mafilters.smoothing.segment import Segment

# Fewer observations cannot tell one model from another.
_FEWEST_OBSERVATIONS = 16
# By default the model is fitted on this many recent years.
_YEARS = 12
# Enough forecasts for X-11's longest filter, so that one search serves all its lengths.
_HORIZON = 11
# Changes that vary by less than this share of the level make a straight line.
_STRAIGHT = 1e-12
_NO_TERMS = np.empty(0)


@dataclass(frozen=True)
class _Model:
    ar: Floats
    differences: int
    ma: Floats
    constant: bool
    forecasts: Floats


class Arima(Adaptive):
    """The model is chosen and fitted on the last ``span`` observations of each vintage."""

    def __init__(self, length: int, *, period: int | None, span: int | None = None) -> None:
        super().__init__(musgrave(length), period)
        self.needed = max(length, _FEWEST_OBSERVATIONS)
        if span is None:
            usual = _YEARS * (period or 12)
            self._span = int(np.clip(usual, self.needed, MAX_LENGTH))
        else:
            self._span = integer("span", span, least=self.needed)

    def end(self, segment: Segment, future: int, dates: range) -> Floats:
        estimates = []
        tasks = list(product(dates, segment.each_series()))
        for date, series in progress(tasks, "ARIMA models"):
            known = series.rows(0, date + future + 1)
            extended = self._extended(known, self.half - future)
            estimates.append(self.fixed(extended, self.half, range(date, date + 1)).item())
        return np.reshape(estimates, (len(dates), len(segment.columns)))

    def chosen_filters(self, segment: Segment) -> FilterSet:
        model = self._model(segment)
        return arima_filters(
            self.filters.length,
            ar=model.ar,
            differences=model.differences,
            ma=model.ma,
            constant=model.constant,
            span=min(self._span, len(segment)),
        )

    def applied_filters(self, segment: Segment) -> list[MovingAverage | None]:
        """They give the estimates nearly, not exactly, as they estimate any constant afresh."""
        used = self.chosen_filters(segment)
        rows = np.arange(len(segment))
        observed = rows[~segment.skipped]
        read = rows[-max(len(member) for member in used) :]
        first = observed[observed <= read[0]].max(initial=0)
        # A column for each observation: its share in each value, once the gaps are bridged.
        bridged = [np.interp(read, observed, observed == row) for row in rows[first:]]
        return over_forecasts(self, segment, used._forecasts(np.transpose(bridged)))

    def _extended(self, known: Segment, count: int) -> Segment:
        """Add ``count`` forecasts to one series."""
        forecasts = self._model(known).forecasts[:count, None]
        undisturbed = np.zeros(count, dtype=bool)
        return replace(
            known,
            values=np.vstack([known.values, forecasts]),
            missing=np.append(known.missing, undisturbed),
            skipped=np.append(known.skipped, undisturbed),
            shifts=np.append(known.shifts, undisturbed),
        )

    def _model(self, known: Segment) -> _Model:
        # The search cannot skip a date, so it alone sees gaps bridged by straight lines.
        rows = np.arange(len(known))
        observed = ~known.skipped
        values = np.interp(rows[-self._span :], rows[observed], known.values[observed, 0])
        return _search(values.tobytes(), max(self.half, _HORIZON))


@lru_cache(maxsize=100_000)
def _search(packed: bytes, horizon: int) -> _Model:
    """Run Hyndman and Khandakar's stepwise search, once for all end filters and lengths."""
    require("pmdarima", "arima")  # a stored fit opens without it, but cannot show its filters
    import pmdarima

    values = np.frombuffer(packed)
    scale = np.diff(values).std()
    if scale <= _STRAIGHT * np.abs(values).max():  # a line needs no search, and defeats one
        step = values[-1] - values[-2]
        line = values[-1] + step * np.arange(1, horizon + 1)
        return _Model(ar=_NO_TERMS, differences=1, ma=_NO_TERMS, constant=True, forecasts=line)
    # Candidates that fail to converge are part of the search.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        # Such a fit stops after 50 steps, at a place that varies by processor: see book/methods.md.
        found = pmdarima.auto_arima(
            (values - values.mean()) / scale,
            seasonal=False,
            information_criterion="aicc",
            error_action="ignore",
        )
        forecasts = values.mean() + scale * found.predict(horizon)
    ar_order, differences, ma_order = found.order
    return _Model(
        ar=found.arima_res_.arparams if ar_order else _NO_TERMS,
        differences=differences,
        ma=found.arima_res_.maparams if ma_order else _NO_TERMS,
        # A stationary model is fitted around the mean, which is a constant too.
        constant=bool(found.with_intercept) or differences == 0,
        forecasts=forecasts,
    )
