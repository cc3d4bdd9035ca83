"""Measure speed as ratios within one run, and print the tables of book/speed.md.

The JDemetra+ rows need Java 17 and ``pip install pydemetra==0.1.1``.
"""

import json
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.ndimage import correlate1d
from threadpoolctl import threadpool_limits
from timing import POINTS, SERIES, best_of_each, best_time, busy_cores, mean_time, walks

import mafilters as maf

# The two sides take turns, so that a change in the machine's load falls on both.
ROUNDS = 8


def peak_memory(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def jdemetra() -> dict[str, float]:
    script = Path(__file__).with_name("jdemetra.py")
    result = subprocess.run([sys.executable, script], capture_output=True, text=True)
    if result.returncode:
        print("JDemetra+ did not run:", result.stderr.splitlines()[-1], file=sys.stderr)
        return {"panel": np.nan, "replay": np.nan}
    return json.loads(result.stdout.splitlines()[-1])


def heading() -> None:
    print("\n| Task | ms | Compared with | ms | Ratio |\n|---|---|---|---|---|")


def row(task: str, ours: float, other: str, theirs: float) -> None:
    print(f"| {task} | {1000 * ours:.1f} | {other} | {1000 * theirs:.1f} | {ours / theirs:.2g} |")


def in_both_orders() -> dict[str, np.ndarray]:
    panel = walks(POINTS, SERIES)
    return {"dates contiguous": np.asfortranarray(panel), "series contiguous": panel}


def against_others() -> None:
    java = jdemetra()
    filters = maf.musgrave(13)
    panels = in_both_orders()
    by_series = panels["dates contiguous"]
    with_scipy = partial(correlate1d, by_series.T, filters.symmetric.weights)
    heading()
    for order, values in panels.items():
        ours, scipy = best_of_each(partial(filters.apply, values), with_scipy)
        row(f"`apply`, {order}", ours, "JDemetra+", java["panel"])
        row(f"`apply`, {order}", ours, "SciPy", scipy)

    frame = pd.DataFrame(by_series, pd.period_range("1960-01", periods=POINTS, freq="M"))
    applied, given, chosen = best_of_each(
        partial(filters.apply, frame),
        lambda: maf.smooth(frame, length=13).trend,
        lambda: maf.smooth(frame).trend,
    )
    row("`smooth`, 13 terms", given, "`apply`", applied)
    row("`smooth`, length chosen", chosen, "`apply`", applied)

    one = best_time(partial(maf.replay, frame[0], length=13))
    row("`replay`, one series", one, "JDemetra+", java["replay"])
    replay_part = partial(maf.replay, frame.iloc[:, :1000], length=13)
    with_lc = partial(replay_part, method="lc")
    for method in ("local-lc", "local-ql", "fitted"):
        ours, fixed = best_of_each(partial(replay_part, method=method), with_lc, rounds=2)
        row(f"`replay`, 1,000 series, {method}", ours, "lc", fixed)


def blend_against_fitted() -> None:
    panel = walks(POINTS, 200)
    cases = {"one series": panel[:, 0], "200 series": panel, "200 series of 60 months": panel[:60]}
    heading()
    for task in (maf.smooth, maf.replay):
        for name, values in cases.items():
            works = (partial(task, values, method=way, length=13) for way in ("blend", "fitted"))
            blend, fitted = best_of_each(*works, rounds=2)
            row(f"`{task.__name__}`, {name}, blend", blend, "fitted", fitted)


def steadiness() -> None:
    """Set `apply`, with BLAS as it comes, against `apply` with BLAS held to one thread."""
    filters = maf.musgrave(13)
    heading()
    for state, load in {"idle": nullcontext, "busy": busy_cores}.items():
        for order, values in in_both_orders().items():
            work = partial(filters.apply, values)
            ours = one_thread = 0.0
            with load():
                for _ in range(ROUNDS):
                    ours += mean_time(work) / ROUNDS
                    with threadpool_limits(1):
                        one_thread += mean_time(work) / ROUNDS
            row(f"`apply`, {order}, cores {state}", ours, "one BLAS thread", one_thread)


def scaling() -> None:
    print("\n| Task | Ten times the | Time | Memory |\n|---|---|---|---|")
    tasks = {
        "`apply`": maf.musgrave(13).apply,
        "`smooth`": maf.smooth,
        "`replay`": partial(maf.replay, length=13),
        "`replay`, local-lc": partial(maf.replay, method="local-lc", length=13),
    }
    for name, task in tasks.items():
        small = partial(task, walks(POINTS, 1000))
        for what, shape in {"length": (10 * POINTS, 1000), "series": (POINTS, 10_000)}.items():
            large = partial(task, walks(*shape))
            time = best_time(large) / best_time(small)
            memory = peak_memory(large) / peak_memory(small)
            print(f"| {name} | {what} | {time:.1f} | {memory:.1f} |")


if __name__ == "__main__":
    against_others()
    blend_against_fitted()
    steadiness()
    scaling()
