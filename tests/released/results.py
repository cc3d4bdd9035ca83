"""Results of many kinds, and the questions put to each. It uses public names only."""

import warnings

import numpy as np
import pandas as pd

import mafilters as maf

MONTHS = pd.period_range("2015-01", periods=48, freq="M")
# Each of these would cost an ARIMA fit many more model searches.
COSTLY = ("band", "what if")


def examples():
    """Return the arguments of ``smooth`` and ``replay`` for each kind of result."""
    noise = np.random.default_rng(0).normal(size=(3, 48))
    wave = 100 + 5 * np.sin(np.arange(48) / 4)
    sales = pd.Series(wave + 0.7 * noise[0], MONTHS, name="sales")
    panel = pd.DataFrame({"calm": wave + 0.05 * noise[1], "sales": sales, "wild": 50 + noise[2]})
    panel.iloc[:4, 2] = panel.iloc[-3:, 0] = np.nan
    backward = sales.to_timestamp().drop("2016-06-01")[::-1]
    with_gaps = sales.mask(MONTHS.isin(MONTHS[[14, 15, 44]]))
    with_extreme = sales + 15 * (MONTHS == "2016-09")
    quarterly = sales.set_axis(pd.period_range("2005Q1", periods=48, freq="Q"))
    return {
        "panel": (panel, {}),
        "array": (sales.to_numpy(), {"outliers": [20]}),
        "table": (panel.to_numpy(), {"length": 9, "log": True}),
        "backward": (backward, {}),
        "quarterly": (quarterly, {"method": "x11"}),
        "gaps": (with_gaps, {"method": "cholette"}),
        "shifts": (sales, {"level_shifts": ["2017-01"], "outliers": "2018-10"}),
        "breaks": (sales, {"breaks": ["2017-01"], "length": 9}),
        "robust": (with_extreme, {"robust": True, "log": True}),
        "custom": (sales, {"method": maf.musgrave(9, ic=2)}),
        "measured": (sales, {"ic": "measured"}),
        "local-lc": (with_gaps, {"method": "local-lc", "max_ic": 8}),
        "fitted": (sales, {"method": "fitted", "length": 7, "shrinkage": 10}),
        "suma": (quarterly, {"method": "suma"}),
        "blend": (sales, {"method": "blend", "length": 9}),
        "filled": (sales.mask(MONTHS.isin(MONTHS[20:28])), {"length": 9, "fill": True}),
    }


def results():
    """Return a Fit and a Replay of each kind, and the rarer results."""
    found, given = {}, examples()
    sales, _ = given["measured"]
    releases = pd.DataFrame({count: sales[:count] + count / 100 for count in range(30, 49, 2)})
    with warnings.catch_warnings(action="ignore", category=maf.DataWarning):
        for name, (y, options) in given.items():
            found[f"fit, {name}"] = maf.smooth(y, **options)
            if name != "robust":
                found[f"replay, {name}"] = maf.replay(y, **options)
    found["replay, start"] = maf.replay(sales, start="2017-03")
    found["replay, final"] = maf.replay(sales, method="local-ql", length=9, final=True)
    found["releases"] = maf.replay(releases, vintages=True, length=7)
    found["tuning"] = maf.tune(sales, candidates={1: {"ic": 1}, 8: {"ic": 8}}, length=5)
    found["average"] = maf.henderson(13)
    found["set, musgrave"] = maf.musgrave(9, ic=2)
    found["set, cholette"] = maf.cholette(13)
    return found


def arima_results():
    """Return the results that need pmdarima. A series this plain gets the same model anywhere."""
    steps = 1 + np.random.default_rng(1).normal(size=42)
    walk = pd.Series(100 + steps.cumsum(), MONTHS[:42], name="walk")
    return {
        "fit": maf.smooth(walk, method="arima", length=5),
        "replay": maf.replay(walk, method="arima", length=5, start=MONTHS[39]),
    }


def _late_date(replayed):
    return replayed.final.index.sort_values()[40] if hasattr(replayed.final, "index") else 40


QUESTIONS = {
    "Fit": {
        "table": lambda fit: fit.table(),
        "trend": lambda fit: fit.trend,
        "summary": lambda fit: fit.summary(),
        "extremes": lambda fit: fit.extremes,
        "dominance": lambda fit: fit.cyclical_dominance,
        "filters": lambda fit: fit.filters.table(),
        "forecasts": lambda fit: fit.implicit_forecasts(),
        "band": lambda fit: fit.revision_band(level=0.8)[1],
        "what if": lambda fit: fit.what_if([95, 105]),
        "repr": repr,
    },
    "Replay": {
        "final": lambda replayed: replayed.final,
        "estimates": lambda replayed: replayed.estimates(1),
        "as of": lambda replayed: replayed.as_of(_late_date(replayed)),
        "revisions": lambda replayed: replayed.revision_table(),
        "turns": lambda replayed: replayed.turning_points(),
        "summary": lambda replayed: replayed.summary(),
        "repr": repr,
    },
    "Releases": {
        "trends": lambda releases: releases.trends,
        "revisions": lambda releases: releases.revisions(1),
    },
    "MovingAverage": {"weights": lambda average: average.weights, "repr": repr},
    "FilterSet": {"weights": lambda filters: filters.table(), "repr": repr},
    "Tuning": {"best": lambda tuning: tuning.best, "scores": lambda tuning: tuning.scores},
}


def answers(result):
    """Return what a result says to each question, or "refused"."""
    said = {}
    kind = next(kind.__name__ for kind in type(result).__mro__ if kind.__name__ in QUESTIONS)
    for name, question in QUESTIONS[kind].items():
        if name in COSTLY and getattr(result, "method", None) == "arima":
            continue
        try:
            said[name] = question(result)
        except ValueError:
            said[name] = "refused"
    return said
