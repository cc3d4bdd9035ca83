"""Score the routes from raw data to a trend in real time, and store them in seasonal_study.csv.

Each route sees the series of ``us_unadjusted`` from 1985 to each month of 2000 to 2011. Its
estimates of those months are compared with its own final trend, from the data up to 2019, and
with the final trends of three rivals. A score is a root mean square, in percent.

This needs the ``dev`` extra, for statsmodels and the Census program, and about two minutes.
"""

import subprocess
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import x13
from statsmodels.tsa.seasonal import STL

import mafilters as maf

RAW = maf.load_data("us_unadjusted")["1985":]
MONTHS = pd.period_range("2000-01", "2011-12", freq="M")
TARGETS = ["X-11, smooth D11", "SUMA", "STL"]
END_FILTERS = {
    "Musgrave": {"method": "x11"},
    "Musgrave, ic=1": {"method": "x11", "ic": 1},
    "LC, timeliness=3": {"method": "lc", "timeliness": 3},
    "Cholette": {"method": "cholette"},
    "QL": {"method": "ql"},
    "DAF": {"method": "daf"},
}
Tables = dict[str, pd.DataFrame]


def henderson(adjusted: pd.DataFrame, **options: object) -> pd.DataFrame:
    return maf.smooth(adjusted, length=13, **options).trend


def by_x11(raw: pd.DataFrame) -> Tables:
    usual = maf.adjust(raw, length=13)
    without_extremes = usual.tables["d1"] / usual.seasonal  # D12 is the trend of this
    found = {
        "X-11, smooth D11": henderson(usual.adjusted),
        "X-11, D12": usual.trend,
        "X-11, blend on D11": henderson(usual.adjusted, method="blend"),
    }
    for name, options in END_FILTERS.items():
        inside = maf.adjust(raw, length=13, **options)
        found[f"{name}: every pass"] = inside.trend
        found[f"{name}: last step"] = henderson(without_extremes, **options)
        found[f"{name}: D11"] = inside.adjusted
    return found


def by_suma(raw: pd.DataFrame) -> Tables:
    return {
        "SUMA": maf.smooth(raw, method="suma", log=True).trend,
        "SUMA, 13 terms": maf.smooth(raw, method="suma", log=True, length=13, degree=1).trend,
    }


def by_stl(raw: pd.DataFrame) -> Tables:
    def part(name: str, **options: int) -> pd.DataFrame:
        logs = np.log(raw)
        return np.exp(logs.apply(lambda y: getattr(STL(y, period=12, **options).fit(), name)))

    # The shortest trend window, and seasons that are not extrapolated along a line at the ends.
    tuned = {"trend": 13, "seasonal_deg": 0}
    return {
        "STL": part("trend"),
        "STL, then Henderson": henderson(raw / part("seasonal")),
        "tuned STL": part("trend", **tuned),
        "tuned STL, then Henderson": henderson(raw / part("seasonal", **tuned)),
    }


def by_x13(raw: pd.DataFrame) -> Tables:
    """X-11 on the series extended by a year of forecasts from the airline model."""
    found: dict[str, dict[str, np.ndarray]] = {"d11": {}, "d12": {}}
    for name, y in raw.items():
        data = "\n".join(f"{value:.10g}" for value in y)
        with tempfile.TemporaryDirectory() as folder:
            run = Path(folder, "run")
            run.with_suffix(".spc").write_text(
                f"series{{start={y.index[0].year}.{y.index[0].month} data=(\n{data})}}\n"
                "transform{function=log}\narima{model=(0 1 1)(0 1 1)}\nforecast{maxlead=12}\n"
                "x11{trendma=13 save=(d11 d12)}\n"
            )
            subprocess.run([x13.program(), "run", "-n"], cwd=folder, capture_output=True)
            for table, columns in found.items():
                columns[name] = np.loadtxt(run.with_suffix(f".{table}"), skiprows=2, usecols=1)
    d11, d12 = (pd.DataFrame(columns, index=raw.index) for columns in found.values())
    return {"X-13, smooth D11": henderson(d11), "X-13, D12": d12}


def first_and_final(routes: Callable[[pd.DataFrame], Tables]) -> tuple[Tables, Tables]:
    final = routes(RAW)
    rows: dict[str, list[pd.Series]] = {name: [] for name in final}
    for month in MONTHS:
        for name, trend in routes(RAW[:month]).items():
            rows[name].append(trend.iloc[-1])
    return {name: pd.DataFrame(rows[name], index=MONTHS) for name in rows}, final


def size(differences: pd.DataFrame) -> "pd.Series[float]":
    return 100 * (differences.loc[MONTHS] ** 2).mean() ** 0.5


def main() -> None:
    warnings.simplefilter("ignore", maf.DataWarning)
    first, final = {}, {}
    for routes in (by_x11, by_suma, by_stl, by_x13):
        firsts, finals = first_and_final(routes)
        first |= firsts
        final |= finals
    scores = {}
    for name, estimates in first.items():
        targets = {"own": final[name], **{target: final[target] for target in TARGETS}}
        columns = {key: size(np.log(target / estimates)) for key, target in targets.items()}
        columns["roughness"] = size(np.log(final[name]).diff().diff())
        scores[name] = pd.DataFrame(columns)
    table = pd.concat(scores, names=["route", "series"])
    table.to_csv(Path(__file__).with_suffix(".csv"), float_format="%.5g", lineterminator="\n")


if __name__ == "__main__":
    main()
