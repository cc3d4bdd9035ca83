"""Draw again the simulated series of Quartier-la-Tente (2024), and store them.

They were drawn in R, from the seed 100. R and numpy share the Mersenne Twister, but they seed it
differently and make normal deviates differently, so this script takes those two steps itself.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

SEED = 100
YEARS = 60
WALK = 0.08
# The series are drawn in this order.
AMPLITUDES = {"high": (0.5, 0.7, 1), "medium": (1.5, 2, 3), "low": (3, 3.5, 4)}
# For each number of dates in a year: the dates in one cycle, and the deviation of the noise.
CYCLE = {12: 72, 4: 18}
NOISE = {12: {"high": 0.4, "medium": 0.3, "low": 0.2}, 4: {"high": 0.6, "medium": 0.5, "low": 0.4}}

# R steps the seed this many times before it fills the generator's state.
DISCARDED_STEPS = 51
STATE_SIZE = 624


def seeded_as_in_r(seed: int) -> np.random.MT19937:
    steps = []
    for _ in range(DISCARDED_STEPS + STATE_SIZE):
        seed = (69069 * seed + 1) % 2**32
        steps.append(seed)
    key = np.array(steps[DISCARDED_STEPS:], dtype=np.uint32)
    generator = np.random.MT19937()
    generator.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": STATE_SIZE}}
    return generator


def normal(generator: np.random.MT19937, count: int) -> NDArray[np.float64]:
    """Join two uniform numbers into one with more digits, and take its normal quantile."""
    coarse, fine = generator.random_raw((count, 2)).T / 2**32
    uniform = (np.floor(2**27 * coarse) + fine) / 2**27
    return np.asarray(ndtri(uniform))


def draw(period: int) -> pd.DataFrame:
    """Return the nine series, under names such as ``medium 1.5``."""
    generator = seeded_as_in_r(SEED)
    count = YEARS * period
    angle = 2 * np.pi * np.arange(1, count + 1) / CYCLE[period]
    wave = np.cos(angle) + np.sin(angle)
    series = {}
    for variability, amplitudes in AMPLITUDES.items():
        for amplitude in amplitudes:
            steps = WALK * normal(generator, count - 1)
            walk = np.append(0, steps.cumsum())
            noise = NOISE[period][variability] * normal(generator, count)
            series[f"{variability} {amplitude:g}"] = amplitude * wave + walk + noise
    dates = pd.period_range("1960-01", periods=count, freq="M" if period == 12 else "Q")
    return pd.DataFrame(series, index=dates.rename("date"))


def main() -> None:
    for period, name in {12: "paper_monthly", 4: "paper_quarterly"}.items():
        path = Path(__file__).with_name(f"{name}.csv")
        draw(period).to_csv(path, float_format="%.8f", lineterminator="\n")


if __name__ == "__main__":
    main()
