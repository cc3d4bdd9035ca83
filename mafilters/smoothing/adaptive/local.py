"""Quartier-la-Tente's local parametrisation: the slope or curvature is estimated at each date."""

import numpy as np

from mafilters import design
from mafilters._checks import Floats, flag, integer, non_negative
from mafilters._messages import InputError, Option
from mafilters.design.spectrum import PASSBAND, Band
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.local_polynomial import local_fit
from mafilters.methods.proietti_luati import POWERS, proietti_luati
from mafilters.smoothing.adaptive.variable_ratio import SIGNAL_SCALE, VariableRatio, rows_known
from mafilters.smoothing.ic_ratio import IDENTITY, running_mean
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.redesign import Disturbance

# A cap is kept within these bounds, so that its square is a finite number above zero.
_CAP_BOUNDS = (1e-100, 1e100)


class Local(VariableRatio):
    """The signal is the squared slope (for QL, half the curvature) over the noise variance."""

    def __init__(
        self,
        length: int,
        *,
        ends: str,
        period: int | None,
        slope_degree: int = 2,
        max_ic: float | None = 12,
        final: bool = False,
        timeliness: float = 0.0,
        passband: Band = PASSBAND,
        nearest: bool = False,
    ) -> None:
        self._power = POWERS[ends]
        self._degree = integer("slope_degree", slope_degree, least=self._power, most=length - 1)
        self._least_signal = _least_signal(max_ic)
        self.looks_ahead = flag("final", final)
        if self.looks_ahead and nearest:
            raise InputError(
                Option("final", True), " has no nearest-neighbour form", hint="use one or the other"
            )

        def family(ic: float) -> FilterSet:
            return proietti_luati(
                length, ends=ends, ic=ic, timeliness=timeliness, passband=passband, nearest=nearest
            )

        # At this ratio, the trend's move over half a window is about as large as the noise.
        super().__init__(family, period, probe=(length / 2) ** self._power)
        self._slope_filters = [
            self._slope_filter(end, design.Constraints()) for end in self.filters
        ]
        self._residual = IDENTITY - self.filters.symmetric

    def signal(self, segment: Segment, future: int, dates: range) -> Floats:
        if self.looks_ahead:
            slopes = self._final_slopes(segment, dates)
        else:
            slopes = self._slopes(segment, future, dates)
        # The noise variance is the mean squared residual over the residual's variance ratio.
        signal = np.square(slopes, out=slopes)
        signal *= self._residual.variance_ratio
        with np.errstate(divide="ignore", invalid="ignore"):
            signal /= self._mean_squared_residual(segment, rows_known(future, dates))
        np.maximum(signal, self._least_signal, out=signal)
        return signal

    def _mean_squared_residual(self, segment: Segment, counts: range) -> Floats:
        if len(counts) == 1:
            return running_mean(segment, self._residual, np.square, counts)
        # In a replay, the end filters ask for nearly the same counts.
        every_count = range(len(segment) + 1)
        means = segment.remembered(
            self, lambda: running_mean(segment, self._residual, np.square, every_count)
        )
        return means[counts.start : counts.stop]

    def _slopes(self, segment: Segment, future: int, dates: range) -> Floats:
        """Estimate the slope at each date, from the rows up to ``future`` after it."""
        slopes = segment.apply(self._slope_filters[future], dates)
        for date, disturbance in segment.disturbances(self._slope_filters[future], dates):
            average = self._slope_around(future, disturbance)
            slopes[date - dates.start] = np.nan if average is None else segment.at(average, date)
        return slopes

    def _slope_around(self, future: int, disturbance: Disturbance | None) -> MovingAverage | None:
        if disturbance is None:
            return self._slope_filters[future]
        try:
            return self._slope_filter(self.filters[future], disturbance.constraints())
        except design.DesignError:
            return None

    def _final_slopes(self, segment: Segment, dates: range) -> Floats:
        """Estimate the slope at each date from all the rows, later ones included."""
        first_provisional = len(segment) - self.half
        settled = dates[: max(first_provisional - dates.start, 0)]
        slopes = [self._slopes(segment, self.half, settled)]
        for date in dates[len(settled) :]:
            future = len(segment) - 1 - date
            slopes.append(self._slopes(segment, future, segment.before_last(future)))
        return np.vstack(slopes)

    def _slope_filter(self, window: MovingAverage, extra: design.Constraints) -> MovingAverage:
        """The coefficient of the traded power; for QL, that is half the second derivative."""
        kernel = design.kernel("henderson", length=2 * window.past + 1)
        degree = min(self._degree, len(window) - 1)
        degree = max(degree, self._power)
        derivative = local_fit(
            kernel, extra, degree=degree, derivative=self._power, future=window.future
        )
        return derivative / self._power


def _least_signal(max_ic: float | None) -> float:
    """A cap on the I/C ratio is a floor under the signal."""
    if max_ic is None:
        return 0.0
    if non_negative("max_ic", max_ic, infinite=True) == 0:
        raise InputError(
            Option("max_ic", 0), " leaves nothing to estimate", hint="use a positive cap, or None"
        )
    cap = float(np.clip(max_ic, *_CAP_BOUNDS))
    return SIGNAL_SCALE / cap**2
