"""End filters for an I/C ratio that is estimated at each date: locally, or on the whole past.

Along a family such as LC, the filter moves on a straight line as the ratio changes. Three fixed
filters therefore give every estimate, with no system to solve at each date.

Here "signal" is the squared signal-to-noise ratio. A signal of zero, or an infinite I/C ratio,
gives the "flat" filter. An infinite signal gives the "steep" one.
"""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from mafilters._checks import Floats
from mafilters.filters import FilterSet, MovingAverage
from mafilters.methods.musgrave import default_ratio
from mafilters.smoothing.adaptive.adaptive_smoother import Adaptive
from mafilters.smoothing.ic_ratio import measured_ratio, pilot
from mafilters.smoothing.segment import Segment
from mafilters.smoothing.shocks.redesign import Disturbance
from mafilters.smoothing.smoother import Smoother

# The signal is this constant over the squared I/C ratio.
SIGNAL_SCALE = 4 / np.pi
# Two filters are the same if their squared differences sum to less.
_SAME_FILTER = 1e-24
# Keeps a divisor above zero.
_TINY = 1e-300
# X-11's ratio for 13 terms, which is far from both extremes.
_PROBE = 3.5


class VariableRatio(Adaptive):
    """``family(ic)`` gives the filters for a ratio, and a subclass estimates the ``signal``.

    ``probe`` is any ratio whose filters lie well between the flat and the steep ones.
    """

    def __init__(
        self, family: Callable[[float], FilterSet], period: int | None, probe: float
    ) -> None:
        super().__init__(family(np.inf), period)
        self._steep = Smoother(family(0.0), period)
        self._probe = Smoother(family(probe), period)
        self._probe_signal = SIGNAL_SCALE / probe**2
        self._usual_signal = SIGNAL_SCALE / default_ratio(self.filters.length, period) ** 2
        self._lines = [
            self._line(flat, self._steep.filters[future], self._probe.filters[future])
            for future, flat in enumerate(self.filters)
        ]

    @abstractmethod
    def signal(self, segment: Segment, future: int, dates: range) -> Floats:
        """Return the signal at each date, NaN where it cannot be estimated."""

    def end(self, segment: Segment, future: int, dates: range) -> Floats:
        signal = self._signal_or_usual(segment, future, dates)
        tilt, halfway = self._lines[future]
        estimates = segment.apply(tilt, dates)
        estimates *= _share(signal, halfway)
        for date, disturbance in segment.disturbances(self.filters[future], dates):
            row = date - dates.start
            line = self._redesigned_line(future, disturbance)
            if line is None:
                estimates[row] = 0
            else:
                tilt, halfway = line
                estimates[row] = segment.at(tilt, date) * _share(signal[row], halfway)
        estimates += self.fixed(segment, future, dates)  # the flat filter's own estimates
        return estimates

    def chosen_filters(self, segment: Segment) -> FilterSet:
        ends = []
        for future in range(self.half):
            tilt, halfway = self._lines[future]
            signal = self._signal_or_usual(segment, future, segment.before_last(future))
            share = _share(signal, halfway).item()
            ends.append(self.filters[future] + share * tilt)
        return FilterSet(self.filters.symmetric, ends=ends)

    def applied_filters(self, segment: Segment) -> list[MovingAverage | None]:
        ends: list[MovingAverage | None] = [*self.chosen_filters(segment)]
        ends.pop()  # the symmetric filter
        for future in range(self.half):
            date = segment.before_last(future)
            for _, disturbance in segment.disturbances(self.filters[future], date):
                ends[future] = flat = self.redesigned(future, disturbance)
                line = self._redesigned_line(future, disturbance)
                if flat is not None and line is not None:
                    tilt, halfway = line
                    share = _share(self._signal_or_usual(segment, future, date), halfway).item()
                    ends[future] = flat + share * tilt
        return ends

    def _signal_or_usual(self, segment: Segment, future: int, dates: range) -> Floats:
        signal = self.signal(segment, future, dates)
        np.copyto(signal, self._usual_signal, where=np.isnan(signal))
        return signal

    def _line(
        self, flat: MovingAverage, steep: MovingAverage, probe: MovingAverage
    ) -> tuple[MovingAverage, float]:
        """Return the tilt from the flat filter to the steep, and the signal that gets half."""
        tilt = steep - flat
        if tilt.variance_ratio < _SAME_FILTER:
            return tilt, 1.0
        # The probe's share of the tilt is signal / (signal + halfway). Solve that for halfway.
        share = float((probe - flat).weights @ tilt.weights) / tilt.variance_ratio
        halfway = self._probe_signal * (1 - share) / share
        return tilt, max(halfway, _TINY)

    def _redesigned_line(
        self, future: int, disturbance: Disturbance
    ) -> tuple[MovingAverage, float] | None:
        flat = self.redesigned(future, disturbance)
        steep = self._steep.redesigned(future, disturbance)
        probe = self._probe.redesigned(future, disturbance)
        if flat is None or steep is None or probe is None:
            return None
        return self._line(flat, steep, probe)


def rows_known(future: int, dates: range) -> range:
    """Return how many rows are known when each date is estimated."""
    return range(dates.start + future + 1, dates.stop + future + 1)


def _share(signal: Floats, halfway: float) -> Floats:
    """Return ``signal / (signal + halfway)``, as ``1 - halfway / (signal + halfway)``.

    That form holds for an infinite signal too. The steps are in place, as the arrays are large.
    """
    share = signal + halfway
    np.divide(-halfway, share, out=share)
    share += 1
    return share


class Measured(VariableRatio):
    """``ic="measured"``: the series' own I/C ratio so far, for any method that takes one."""

    def __init__(self, family: Callable[[float], FilterSet], period: int | None) -> None:
        super().__init__(family, period, probe=_PROBE)
        self._pilot = pilot(period, self.filters.length)

    def signal(self, segment: Segment, future: int, dates: range) -> Floats:
        ratio = measured_ratio(segment, self._pilot, rows_known(future, dates))
        with np.errstate(divide="ignore"):
            return SIGNAL_SCALE / ratio**2
