"""The form that smooths a pasted column. Python supplies the weights, and the page multiplies."""

import base64
from pathlib import Path
from typing import Any

from mafilters.inputs.datasets import CREDITS, load_data
from mafilters.smoothing.catalogue import METHODS
from mafilters.smoothing.settings import filter_set
from mafilters.view.browser import script, script_literal, style

_SCRIPTS = ("cells", "numbers", "dates", "series", "trend", "figure", "tables", "form")


def paste_html() -> str:
    """Return the form as a fragment of HTML that holds its script, its style and its weights."""
    data = script_literal({**_weights(), "example": _example()})
    # The site's own copy of the chart code draws only what was computed beforehand.
    charts = script("static")
    own = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    start = f"mountPaste(document.currentScript.parentElement, {data});"
    return (
        '<div class="maf-picture maf-paste mathjax_ignore" translate="no">'
        f"<style>{style()}{_asset('form.css')}</style>"
        f"{_asset('form.html')}"
        f"<script>(function () {{\n{charts}\n{own}\n{start}\n}})();</script>"
        "<noscript>This form needs JavaScript.</noscript></div>"
    )


def _asset(name: str) -> str:
    return (Path(__file__).parent / "paste_assets" / name).read_text(encoding="utf-8")


def _weights() -> dict[str, Any]:
    """Pack every fixed method. A set of filters is a list of places in ``pool``, newest first."""
    places: dict[str, int] = {}  # many sets share a filter, which is stored once
    methods = {}
    for name, method in METHODS.items():
        if method.adaptive:
            continue
        periods = {}
        for period, lengths in method.offered_lengths.items():
            sets = {length: _packed(name, length, period, places) for length in lengths}
            periods[period] = {"usual": filter_set(name, period=period).length, "sets": sets}
        methods[name] = {"summary": method.summary, "periods": periods}
    return {"methods": methods, "pool": list(places)}


def _packed(method: str, length: int, period: int, places: dict[str, int]) -> list[int]:
    packed = []
    for member in filter_set(method, length=length, period=period):
        # The bytes are exact, and take half the room of the digits.
        text = base64.b64encode(member.weights.astype("<f8").tobytes()).decode()
        packed.append(places.setdefault(text, len(places)))
    return packed


def _example() -> dict[str, str]:
    """Return a series that ends just after a peak, where the vintages differ most."""
    jobs = load_data("us_monthly")["employment"].loc["2004":"2008-06"]
    rows = [f"{month}\t{value:.0f}" for month, value in jobs.items()]
    return {
        "text": "\n".join(["date\temployment", *rows]),
        "credit": f"US employment in thousands, adjusted. Source: {CREDITS['us_monthly']}.",
    }
