"""Time ``read_series`` against ``pandas.read_csv``, and print the tables of book/speed.md."""

import io
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from timing import best_of_each, best_time

import mafilters as maf


def walks(dates: int, series: int, freq: str = "M") -> pd.DataFrame:
    steps = np.random.default_rng(0).normal(size=(dates, series))
    index = pd.period_range("1700-01-01", periods=dates, freq=freq, name="date")
    return pd.DataFrame(500 + steps.cumsum(axis=0), index).add_prefix("series ").round(2)


def down(dates: int, series: int, freq: str = "M") -> bytes:
    return walks(dates, series, freq).to_csv().encode()


def across(dates: int, series: int) -> bytes:
    return walks(dates, series).T.to_csv().encode()


def long(dates: int, series: int) -> bytes:
    return walks(dates, series).melt(var_name="name", ignore_index=False).to_csv().encode()


def against_pandas() -> None:
    files = {
        "600 months, one series": down(600, 1),
        "10,000 days, one series": down(10_000, 1, "D"),
        "600 months, 100 series": down(600, 100),
        "600 months, 5,000 series": down(600, 5000),
        "120 months across, 1,000 series": across(120, 1000),
        "Long, 20,000 rows": long(200, 100),
    }
    print("| File | ms | `read_csv`, ms | Ratio |\n|---|---|---|---|")
    for name, content in files.items():
        ours, theirs = best_of_each(
            partial(maf.read_series, content),
            lambda content=content: pd.read_csv(io.BytesIO(content)),
            rounds=3,
        )
        print(f"| {name} | {1000 * ours:.1f} | {1000 * theirs:.1f} | {ours / theirs:.1f} |")


def cost(make: Callable[[int, int], bytes], dates: int, series: int) -> np.ndarray:
    """Return the time, and the peak of memory."""
    read = partial(maf.read_series, make(dates, series))
    seconds = best_time(read)
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak])


def scaling(dates: int = 600, series: int = 100) -> None:
    print("\n| Layout | Ten times the | Time | Memory |\n|---|---|---|---|")
    for name, make in {"Dates down": down, "Dates across": across, "Long": long}.items():
        base = cost(make, dates, series)
        for what, shape in {"dates": (10 * dates, series), "series": (dates, 10 * series)}.items():
            time, memory = cost(make, *shape) / base
            print(f"| {name} | {what} | {time:.1f} | {memory:.1f} |")


if __name__ == "__main__":
    against_pandas()
    scaling()
