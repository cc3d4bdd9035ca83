"""Run the ARIMA part of the simulation study, and store it in arima_study.csv.

Each draw has 20 years. The last 8 are replayed, with a new model search at every date, and LC is
replayed on the same draws for a paired comparison. This takes about 40 minutes on one core.

The LC rows have X-11's fixed ratio, and the quarterly rows have the monthly cycle and noise. Those
are not the paper's settings. The book takes the monthly ARIMA rows, and replays LC itself with
a measured ratio.
"""

import itertools
from pathlib import Path

import pandas as pd

import mafilters as maf
from mafilters._progress import progress

DESIGNS = {0.2: (3.0, 3.5, 4.0), 0.3: (1.5, 2.0, 3.0), 0.4: (0.5, 0.7, 1.0)}
DRAWS = 2


def measure(y: "pd.Series[float]", method: str, length: int) -> dict[str, float]:
    history = maf.replay(y, method=method, length=length, start=y["1972":].index[0])
    delays = history.turning_points()["delay"].dropna()
    result = {
        "turning_points": len(delays),
        "total_delay": delays.sum(),
        "false_signals": len(history.false_signals()),
    }
    for future, size in history.revision_table()["mean_absolute"].items():
        result[f"revision_{future}"] = size
    return result


def main() -> None:
    designs = [(noise, amplitude) for noise, sizes in DESIGNS.items() for amplitude in sizes]
    cases, rows = list(itertools.product((12, 4), designs, range(DRAWS))), []
    for seed, (period, (noise, amplitude), draw) in enumerate(
        progress(cases, "Draws", always=True)
    ):
        case = {"period": period, "noise": noise, "amplitude": amplitude}
        y = maf.simulate(**case, years=20, seed=seed)[0]
        for method in ("arima", "lc"):
            found = measure(y, method, 13 if period == 12 else 5)
            rows.append({**case, "draw": draw, "method": method, **found})
    path = Path(__file__).with_suffix(".csv")
    pd.DataFrame(rows).to_csv(path, index=False, float_format="%.4g", lineterminator="\n")


if __name__ == "__main__":
    main()
