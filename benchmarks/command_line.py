"""Time ``mafilters smooth`` on a large file, against pandas reading it and writing the result.

The command's time includes starting Python. The peak memory needs Linux or macOS.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from timing import walks

MONTHS, SERIES = 600, 5000
# Runs the command as a child of a small process, because a child inherits its parent's peak memory.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def files() -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield a tidy table, and then the same with the faults that real ones have."""
    rng = np.random.default_rng(1)
    dates = pd.period_range("1970-01", periods=MONTHS, freq="M", name="date")
    tidy = pd.DataFrame(1000 + walks(MONTHS, SERIES), dates).round(2).add_prefix("series ")
    yield "complete", tidy

    rows = np.arange(MONTHS)[:, None]
    ragged = tidy.mask(rows < rng.integers(0, MONTHS // 5, SERIES))
    yield "ragged starts", ragged

    with_gaps = ragged.mask(rng.random(tidy.shape) < 0.005)
    yield "ragged starts, 1 value in 200 missing", with_gaps

    too_short = np.arange(SERIES) % 20 == 0
    yield "the same, and 1 series in 20 too short", with_gaps.mask(too_short & (rows < MONTHS - 5))


def run_command(source: Path, target: Path) -> tuple[float, float]:
    """Return the seconds and the peak megabytes."""
    command = [sys.executable, "-m", "mafilters", "smooth", source, "-o", target]
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", MEASURE, *command])
    return time.perf_counter() - start, int(peak) * BYTES_PER_RSS_UNIT / 1e6


def run_pandas(source: Path, target: Path) -> float:
    """Return the seconds to read the command's input and to write its output again."""
    output = pd.read_csv(target)
    start = time.perf_counter()
    pd.read_csv(source)
    output.to_csv(target, index=False)
    return time.perf_counter() - start


def main() -> None:
    print(f"| {SERIES:,} series of {MONTHS} months | s | pandas, s | Ratio | Peak MB |")
    print("|---|---|---|---|---|")
    for name, table in files():
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "input.csv")
            target = Path(folder, "trend.csv")
            table.to_csv(source)
            ours, peak = run_command(source, target)
            theirs = run_pandas(source, target)
        print(f"| {name} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2g} | {peak:.0f} |")


if __name__ == "__main__":
    main()
