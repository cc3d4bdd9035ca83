"""One self-contained page for a release."""

import base64
import io
from html import escape
from string import Template

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mafilters.realtime.turns import turning_points
from mafilters.series.fit import Fit
from mafilters.view.figures import figure
from mafilters.view.layers import band, line, points
from mafilters.view.panels import Panel
from mafilters.view.standard import gain_panel, table, weights_panel

VINTAGES = 6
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
    rows = fit.table(level=level).set_index("date").loc[: fit.observed.last_valid_index()]
    half, percent = fit.length // 2, f"{100 * level:g}%"
    digits = int(np.clip(4 - np.floor(np.log10(rows["trend"].abs().max() or 1)), 0, 12))
    recent = rows.iloc[-max(6 * half, 24) :]
    newest = rows.iloc[-half - 2 :][["observed", "trend", "provisional", "lower", "upper"]]
    if fit.method != "arima":  # its band would need a model search at each of 120 past dates
        newest["final from"], newest["final to"] = fit.revision_band(level=level)
    settled = turning_points(rows["trend"]).tail(8)
    settled["provisional"] = settled["date"].isin(rows.index[-half - 2 :])
    ratio = "" if fit.ic is None else f", I/C ratio {fit.ic:.3g} at the ends"
    summary = (
        f"Method {fit.method}, {fit.length} terms{ratio}{', in logarithms' * fit.log}. "
        f"The series' own I/C ratio is {fit.measured_ic:.2f}. "
        f"The last {half} estimates are provisional."
    )
    shown = {"newest date": fit.filters[0], "symmetric": fit.filters.symmetric}
    parts = [
        f"<section><h2>{escape(str(fit.observed.name))}</h2><p>{escape(summary)}</p>",
        notes(messages),
        _image(
            [trend_panel(recent, percent)], "The recent observations, the trend and its interval"
        ),
        f"<p>Lower and upper bound the {percent} interval due to noise; it leaves out the filter's "
        f"bias. Any columns after them give the range in which {percent} of recent revisions "
        "would leave the final estimate.</p>",
        _table(newest.reset_index(), digits),
        "<h3>The last vintages</h3>",
        _image([_vintages(fit, rows.index)], "The trend as it stood at each of the last dates"),
        "<h3>The last turning points</h3>",
        _table(settled, 0) if len(settled) else "<p>The trend has none.</p>",
        ""
        if fit.extremes.empty
        else "<h3>Down-weighted</h3>" + _table(fit.extremes.iloc[:, 1:], max(digits, 2)),
        "<h3>The filter</h3>",
        _image([weights_panel(shown), gain_panel(shown, unit="period")], "Its weights and gain"),
        "<details><summary>Weights, by future points known</summary>",
        _table(fit.filters.table().reset_index(), 5),
        "</details></section>",
    ]
    return "\n".join(parts)


def trend_panel(rows: pd.DataFrame, percent: str) -> Panel:
    newest = rows["provisional"]
    joined = newest | newest.shift(-1, fill_value=False)
    return Panel([
        band(rows.index, rows["lower"], rows["upper"], label=f"{percent} interval", color="sky"),
        points(rows["observed"], label="observed", color="grey"),
        line(rows["trend"].mask(newest), label="trend", color="blue"),
        line(rows["trend"].where(joined), label="provisional", color="red", dashed=True),
    ])  # fmt: skip


def _vintages(fit: Fit, dates: "pd.Index[pd.Period]") -> Panel:
    shown, layers = slice(dates[-min(2 * VINTAGES + fit.length // 2, len(dates))], None), []
    for count in range(max(len(dates) - VINTAGES, 1), len(dates)):
        earlier = Fit(fit._data.head(count), fit._settings, skip_short=True).trend[shown].dropna()
        layers += [line(earlier, label="earlier", color="sky"), points(earlier[-1:], color="sky")]
    return Panel([*layers, line(fit.trend[shown].dropna(), label="latest", color="ink")])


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
