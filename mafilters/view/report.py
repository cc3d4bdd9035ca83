"""One self-contained page for a release."""

import base64
import io
from html import escape
from string import Template

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mafilters.realtime.turns import turning_points
from mafilters.series.result import Fit
from mafilters.series.smooth import estimate
from mafilters.view.figures import figure
from mafilters.view.layers import band, line, points
from mafilters.view.panels import Panel
from mafilters.view.standard import gain_panel, table, weights_panel

VINTAGES = 6
_TURNING_POINTS = 8
# The first figure shows this many times the provisional stretch, and at least so many dates.
_RECENT_STRETCHES, _FEWEST_DATES = 6, 24
# A turning point is judged by this many dates after it.
_DATES_AFTER_A_TURN = 2
_SIGNIFICANT_DIGITS, _MOST_DECIMALS = 5, 12
_WEIGHT_DECIMALS = 5
_PAGE = Template("""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em;
  color: #222; background: white; overflow-wrap: break-word; }
img { width: 100%; } .wide { overflow-x: auto; } section { border-top: 2px solid #0072b2; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.9em; }
th, td { padding: 0.2em 0.7em; text-align: right; border-bottom: 1px solid #ddd;
  white-space: nowrap; }
.note { border-left: 4px solid #e69f00; padding-left: 0.7em; }
</style></head><body><h1>$title</h1>
$body
</body></html>
""")


def page(title: str, sections: list[str]) -> str:
    return _PAGE.substitute(title=escape(title), body="\n".join(sections))


def notes(messages: list[str]) -> str:
    return "".join(f'<p class="note">{escape(message)}</p>' for message in messages)


def section(fit: Fit, *, level: float, messages: list[str]) -> str:
    """Describe the fit of one pandas Series."""
    rows = fit.table(level=level).set_index("date")
    rows = rows.loc[: rows["observed"].last_valid_index()]
    half = int(fit._lengths[0]) // 2
    unsettled = rows.iloc[-half - _DATES_AFTER_A_TURN :]
    recent = rows.iloc[-max(_RECENT_STRETCHES * half, _FEWEST_DATES) :]
    percent = f"{100 * level:g}%"
    decimals = _decimals(rows["trend"])
    parts = [
        f"<section><h2>{escape(str(fit._data.names[0]))}</h2><p>{escape(_summary(fit, half))}</p>",
        notes(messages),
        _image(
            [trend_panel(recent, percent)], "The recent observations, the trend and its interval"
        ),
        f"<p>Lower and upper bound the {percent} interval due to noise; it leaves out the filter's "
        f"bias. Any columns after them give the range in which {percent} of recent revisions "
        "would leave the final estimate.</p>",
        _table(_newest(fit, unsettled, level), decimals),
        "<h3>The last vintages</h3>",
        _image([_vintages(fit, rows, half)], "The trend as it stood at each of the last dates"),
        "<h3>The last turning points</h3>",
        _turning_points(rows, unsettled),
        _extremes(fit, decimals),
        *_filter_parts(fit),
    ]
    return "\n".join(parts) + "</section>"


def _decimals(trend: "pd.Series[float]") -> int:
    largest = trend.abs().max() or 1
    whole_digits = np.floor(np.log10(largest)) + 1
    return int(np.clip(_SIGNIFICANT_DIGITS - whole_digits, 0, _MOST_DECIMALS))


def _summary(fit: Fit, half: int) -> str:
    used = f"Method {fit.method}, {fit.length} terms"
    if fit.ic is not None:
        used += f", I/C ratio {fit.ic:.3g} at the ends"
    if fit.log:
        used += ", in logarithms"
    return (
        f"{used}. The series' own I/C ratio is {fit.measured_ic:.2f}. "
        f"The last {half} estimates are provisional."
    )


def _newest(fit: Fit, unsettled: pd.DataFrame, level: float) -> pd.DataFrame:
    newest = unsettled[["observed", "trend", "provisional", "lower", "upper"]].copy()
    if fit.method != "arima":  # its band would need a model search at each of 120 past dates
        lower, upper = fit.revision_band(level=level)
        newest["final from"] = pd.Series(lower)
        newest["final to"] = pd.Series(upper)
    return newest.reset_index()


def _turning_points(rows: pd.DataFrame, unsettled: pd.DataFrame) -> str:
    turns = turning_points(rows["trend"]).tail(_TURNING_POINTS)
    if turns.empty:
        return "<p>The trend has none.</p>"
    return _table(turns.assign(provisional=turns["date"].isin(unsettled.index)), 0)


def _extremes(fit: Fit, decimals: int) -> str:
    extremes = fit.extremes.drop(columns="series")
    if extremes.empty:
        return ""
    # The weights are fractions, however large the series.
    return "<h3>Down-weighted</h3>" + _table(extremes, max(decimals, 2))


def _filter_parts(fit: Fit) -> list[str]:
    filters = fit.filters
    shown = {"newest date": filters[0], "symmetric": filters.symmetric}
    return [
        "<h3>The filter</h3>",
        _image([weights_panel(shown), gain_panel(shown, unit="period")], "Its weights and gain"),
        "<details><summary>Weights, by future points known</summary>",
        _table(filters.table().reset_index(), _WEIGHT_DECIMALS),
        "</details>",
    ]


def trend_panel(rows: pd.DataFrame, percent: str) -> Panel:
    newest = rows["provisional"]
    joined = newest | newest.shift(-1, fill_value=False)
    return Panel([
        band(rows.index, rows["lower"], rows["upper"], label=f"{percent} interval", color="sky"),
        points(rows["observed"], label="observed", color="grey"),
        line(rows["trend"].mask(newest), label="trend", color="blue"),
        line(rows["trend"].where(joined), label="provisional", color="red", dashed=True),
    ])  # fmt: skip


def _vintages(fit: Fit, rows: pd.DataFrame, half: int) -> Panel:
    first_shown = rows.index[-min(2 * VINTAGES + half, len(rows))]

    def recent_trend(vintage: Fit) -> "pd.Series[float]":
        return pd.Series(vintage.trend).loc[first_shown:].dropna()

    layers = []
    for count in range(max(len(rows) - VINTAGES, 1), len(rows)):
        earlier = recent_trend(estimate(fit._data.head(count), fit._settings, skip_short=True))
        layers.append(line(earlier, label="earlier", color="sky"))
        layers.append(points(earlier.tail(1), color="sky"))
    layers.append(line(recent_trend(fit), label="latest", color="ink"))
    return Panel(layers)


def _image(panels: list[Panel], description: str) -> str:
    buffer = io.BytesIO()
    figure(panels, on=Figure()).savefig(buffer, format="svg", metadata={"Date": None})
    encoded = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{encoded}">'


def _table(values: pd.DataFrame, decimals: int) -> str:
    shown = table(values, decimals=decimals)
    for name in values.select_dtypes("bool"):
        shown[name] = values[name].map({True: "yes", False: ""})
    return f'<div class="wide">{shown.to_html(index=False, border=0)}</div>'
