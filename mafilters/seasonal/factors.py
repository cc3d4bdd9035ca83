"""From SI ratios, which hold the seasonal and the irregular, to seasonal factors.

Each month is smoothed alone, from year to year. The factors are then centred, so that those of any
twelve months in a row have no effect on average.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from mafilters._checks import Floats
from mafilters.filters import FilterSet, MovingAverage
from mafilters.filters.convolve import slide
from mafilters.seasonal.layout import Layout

STABLE = "stable"
# With fewer years of SI ratios, every seasonal filter gives way to the stable one.
_FEWEST_YEARS = 5
# The Census program's end weights, oldest first, for 0, 1, ... later years. Each row is divided by
# its sum. Those of the 3x9 filter were published to three decimals, and the program uses no more.
_END_WEIGHTS = {
    "3x3": [[5, 11, 11], [3, 7, 10, 7]],
    "3x5": [[9, 17, 17, 17], [4, 11, 15, 15, 15], [4, 8, 13, 13, 13, 9]],
    "3x9": [
        [51, 112, 173, 197, 221, 246],
        [28, 92, 144, 160, 176, 192, 208],
        [32, 79, 123, 133, 143, 154, 163, 173],
        [34, 75, 113, 117, 123, 128, 132, 137, 141],
        [34, 73, 111, 113, 114, 116, 117, 118, 120, 84],
    ],
}
SEASONAL_FILTERS = (*_END_WEIGHTS, STABLE)

# The moving seasonality ratios for which each filter is chosen. Between them, X-11 tries again.
_RATIOS = {"3x3": (0, 2.5), "3x5": (3.5, 5.5), "3x9": (6.5, np.inf)}
_IF_UNDECIDED = "3x5"
# That ratio splits each month's SI ratios by a plain mean of seven years.
# The ends of that mean make the changes of both parts too small. The program scales up those of
# the irregular and of the seasonal: by these factors for 2 to 5 changes, and by a formula for more.
_FEW_CHANGES = {2: (1, 1), 3: (1.02584, 3), 4: (1.01779, 1.55291), 5: (1.01383, 1.30095)}


def yearly_average(period: int) -> MovingAverage:
    """Return the 2x12 or 2x4 average, which gives each season the same weight."""
    return MovingAverage(np.convolve(np.ones(2), np.ones(period)) / (2 * period))


@cache
def seasonal_filters(name: str) -> FilterSet:
    """Return a seasonal filter with its ends. Its offsets count years."""
    half = len(_END_WEIGHTS[name])
    symmetric = MovingAverage.simple(3) * MovingAverage.simple(2 * half - 1)
    ends = [MovingAverage(np.divide(row, sum(row)), past=half) for row in _END_WEIGHTS[name]]
    return FilterSet(symmetric, ends=ends)


@cache
def _smoothing_matrix(name: str, years: int) -> Floats:
    """Return the weights for each year. Where the years are too few for a filter, take the mean."""
    matrix = np.full((years, years), 1 / years)
    if name == STABLE:
        return matrix
    filters = seasonal_filters(name)
    half = filters.symmetric.future
    for year in range(years // 2, years):
        average = filters[min(years - 1 - year, half)]
        if year >= half:
            matrix[year] = average.at(np.arange(years) - year)
            matrix[years - 1 - year] = matrix[year, ::-1]
    return matrix


def seasonal_factors(si: Floats, layout: Layout, name: str) -> Floats:
    """Smooth the SI ratios of each season with the named filter, and centre the results."""
    period = layout.period
    name = filter_in_use(name, len(si), period)
    factors = np.empty_like(si)
    for season in range(period):
        years = si[season::period]
        factors[season::period] = _smoothing_matrix(name, len(years)) @ years

    # At each end, the nearest yearly average stands in for the half year that has none.
    means = slide(yearly_average(period).weights, factors)
    means = np.pad(means, ((period // 2, period // 2), (0, 0)), mode="edge")
    return layout.without(factors, means)


def filter_in_use(name: str, count: int, period: int) -> str:
    return STABLE if count < _FEWEST_YEARS * period else name


def moving_seasonality_ratio(si: Floats, layout: Layout) -> Floats:
    """Return the irregular's mean change from year to year, over that of the seasonal."""
    of_irregular, of_seasonal = np.zeros((2, si.shape[1]))
    rows = np.arange(len(si))
    # Each season has one of two numbers of years, and those with the same number go together.
    more_years = rows % layout.period < len(si) % layout.period
    for alike in (more_years, ~more_years):
        seasons = int(alike[: layout.period].sum())
        if seasons:
            years = si[alike].reshape(-1, seasons * si.shape[1])
            seasonal = _mean_of_seven(len(years)) @ years
            changes = map(layout.total_change, (layout.without(years, seasonal), seasonal))
            totals = np.reshape(list(changes), (2, seasons, -1)).sum(axis=1)
            for_irregular, for_seasonal = _corrections(len(years) - 1)
            of_irregular += for_irregular * totals[0]
            of_seasonal += for_seasonal * totals[1]
    return np.divide(of_irregular, of_seasonal, out=of_irregular + np.inf, where=of_seasonal > 0)


@cache
def _mean_of_seven(years: int) -> Floats:
    """Return the weights for each year. The mean of the three nearest stands in beyond each end."""
    units = np.pad(np.eye(years), ((3, 3), (0, 0)), mode="mean", stat_length=3)
    return slide(MovingAverage.simple(7).weights, units)


def _corrections(changes: int) -> tuple[float, float]:
    if changes in _FEW_CHANGES:
        return _FEW_CHANGES[changes]
    # Six changes, three at each end, count for less than the others.
    for_irregular = changes / (changes - 6 + 73.239334 / 12.247449)
    for_seasonal = changes / (changes - 6 + 8.485281 / 1.732051)
    return for_irregular, for_seasonal


def chosen_filters(si: Floats, layout: Layout) -> NDArray[np.str_]:
    """Choose each series' filter by its ratio. While that is undecided, drop the newest year."""
    names = np.full(si.shape[1], _IF_UNDECIDED)
    undecided = np.arange(si.shape[1])
    stop = layout.whole_years(len(si)).stop
    while undecided.size and stop >= _FEWEST_YEARS * layout.period:
        ratios = moving_seasonality_ratio(si[:stop, undecided], layout)
        decided = np.zeros(len(ratios), dtype=bool)
        for name, (least, most) in _RATIOS.items():
            fits = (least <= ratios) & (ratios <= most)
            names[undecided[fits]] = name
            decided |= fits
        undecided = undecided[~decided]
        stop -= layout.period
    return names
