"""How everything here is timed, and the data that it is timed on."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

POINTS, SERIES = 720, 10_000


def walks(points: int, series: int) -> np.ndarray:
    """Return random walks with noise, one to a column."""
    rng = np.random.default_rng(0)
    return rng.normal(size=(points, series)).cumsum(axis=0) + rng.normal(size=(points, series))


def _times(work: Callable[[], object], seconds: float) -> list[float]:
    """Time at least five calls, after a warm-up call."""
    work()
    times: list[float] = []
    while len(times) < 5 or sum(times) < seconds:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return times


def best_time(work: Callable[[], object], *, seconds: float = 2.0) -> float:
    return min(_times(work, seconds))


def best_of_each(*works: Callable[[], object], rounds: int = 8) -> list[float]:
    """Time some tasks in turns, so that a slow spell of the machine falls on all of them."""
    times = [[best_time(work, seconds=0.25) for work in works] for _ in range(rounds)]
    return list(np.min(times, axis=0))


def mean_time(work: Callable[[], object], *, seconds: float = 0.5) -> float:
    """Unlike the best time, this shows the calls that had to wait for a core."""
    return statistics.mean(_times(work, seconds))


@contextmanager
def busy_cores() -> Iterator[None]:
    """Keep every core at work in another process."""
    command = [sys.executable, "-c", "while True: pass"]
    workers = [subprocess.Popen(command) for _ in range(os.cpu_count() or 1)]
    try:
        yield
    finally:
        for worker in workers:
            worker.kill()
            worker.wait()
