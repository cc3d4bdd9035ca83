"""X-11's trend: Henderson's filter, of a length that is chosen again in each pass."""

from dataclasses import replace

import numpy as np

from mafilters._checks import Floats
from mafilters.filters.convolve import slide
from mafilters.methods.henderson import henderson
from mafilters.methods.x11 import x11_ratio
from mafilters.seasonal.layout import Layout
from mafilters.smoothing.ic_ratio import USUAL_LENGTH
from mafilters.smoothing.length import LONG_LENGTH, NOISY_RATIO, SHORT_LENGTH, SMOOTH_RATIO
from mafilters.smoothing.settings import Settings


class TrendCycle:
    """Smooths a table of adjusted series, and remembers what it last chose for each.

    The first ``observed`` rows are data, and the others forecasts.
    """

    def __init__(self, settings: Settings, layout: Layout, observed: int, series: int) -> None:
        self._settings, self._layout, self._observed = settings, layout, observed
        self.lengths = np.full(series, settings.usual_length)
        self.ic = np.full(series, np.nan)
        self.fell_below_zero = np.zeros(series, dtype=bool)
        # The program's end filters assume an I/C ratio that it sets on choosing 9 or 23 terms, and
        # does not set back on choosing 13. We follow it.
        self._as_the_program = settings.entry.ratio is x11_ratio and "ic" not in settings.options
        self._ratio_from = self.lengths.copy()  # the length whose ratio is assumed

    def smooth(self, adjusted: Floats, *, first_pass: bool = False) -> Floats:
        period = self._layout.period
        self.ic = self._measured_ic(adjusted[: self._observed])
        if self._settings.length is None:
            monthly_ratio = self.ic * 12 / period
            self.lengths[:] = USUAL_LENGTH[period]
            self.lengths[monthly_ratio < SMOOTH_RATIO] = SHORT_LENGTH[period]
            if not first_pass:  # whose extremes would pass for noise
                self.lengths[monthly_ratio >= NOISY_RATIO] = LONG_LENGTH[period]
        changed = self.lengths != USUAL_LENGTH[period]
        self._ratio_from[changed] = self.lengths[changed]

        trend = np.empty_like(adjusted)
        for length, ratio_from in set(zip(self.lengths, self._ratio_from, strict=True)):
            settings = self._settings
            if self._as_the_program:
                settings = replace(settings, options={"ic": x11_ratio(ratio_from, period)})
            alike = (self.lengths == length) & (self._ratio_from == ratio_from)
            trend[:, alike] = settings.smoother(int(length)).filters.apply(adjusted[:, alike])
        if self._layout.multiplicative:
            self._make_positive(trend)
        return trend

    def _measured_ic(self, adjusted: Floats) -> Floats:
        """Return the irregular's mean change over the trend's, where the usual filter fits."""
        pilot = henderson(USUAL_LENGTH[self._layout.period])
        trend = slide(pilot.weights, adjusted)
        irregular = self._layout.without(adjusted[pilot.past : -pilot.future], trend)
        of_irregular, of_trend = map(self._layout.total_change, (irregular, trend))
        return np.divide(of_irregular, of_trend, out=of_trend + np.inf, where=of_trend != 0)

    def _make_positive(self, trend: Floats) -> None:
        """Negative weights can take a trend below zero beside a spike, and X-11 must divide by it.

        Such a value gives way to the mean of the positive ones on each side.
        """
        for row, series in np.argwhere(trend <= 0):
            later = trend[row : self._observed, series]
            trend[row, series] = np.mean([*trend[:row, series][-1:], *later[later > 0][:1]])
            self.fell_below_zero[series] = True
