"""``ic="measured"``: end filters for the I/C ratio of all the data so far."""

from collections.abc import Callable

import numpy as np

from mafilters._checks import Floats
from mafilters.adaptive.variable_ratio import SIGNAL_SCALE, VariableRatio, rows_known
from mafilters.engine.ratio import measured_ratio, pilot
from mafilters.engine.segment import Segment
from mafilters.filters import FilterSet

# X-11's ratio for 13 terms, which is far from both extremes.
_PROBE = 3.5


class Measured(VariableRatio):
    """``family(ic)`` is any method that takes an I/C ratio."""

    def __init__(self, family: Callable[[float], FilterSet], period: int | None) -> None:
        super().__init__(family, period, probe=_PROBE)
        self._pilot = pilot(period, self.filters.length)

    def signal(self, segment: Segment, future: int, dates: range) -> Floats:
        ratio = measured_ratio(segment, self._pilot, rows_known(future, dates))
        with np.errstate(divide="ignore"):
            return SIGNAL_SCALE / ratio**2
