"""A fit, the command's table, its report and a first release give one band and one probability."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mafilters as maf
from mafilters.cli import main
from mafilters.office.releases.specification import as_toml

BAND = ["final_lower", "final_upper", "probability_rising"]
SPRING = ["2020-03", "2020-04"]


def monthly(values):
    return pd.Series(values, pd.period_range(end="2020-12", periods=len(values), freq="M"))


def walk(step=1.0):
    return 100 + step * np.random.default_rng(1).normal(size=150).cumsum()


def unemployment():
    return maf.load_data("us_panel")["UNRATE"]["2000":"2020-04"]


CASES = {
    "undeclared jump": lambda: (monthly(walk() + 40 * (np.arange(150) > 147)), {"length": 13}),
    "undeclared pandemic": lambda: (unemployment(), {"length": 13, "log": True}),
    "outliers": lambda: (unemployment(), {"length": 13, "log": True, "outliers": SPRING}),
    "level shifts": lambda: (unemployment(), {"length": 13, "level_shifts": SPRING}),
    "rounded": lambda: (monthly(walk(0.03).round(1)), {"length": 13}),
    "one step": lambda: (monthly([0.25] * 149 + [0.5]), {"length": 13}),
    "five terms": lambda: (
        maf.load_data("brazil_quarterly")["pib"][:"2018Q2"],
        {"length": 5, "outliers": ["2018Q2"]},
    ),
    "23 terms": lambda: (monthly(walk()), {"length": 23}),
    "steep": lambda: (monthly(walk(1e-4) + np.arange(150)), {"length": 13}),
}


def as_flags(options):
    for key, value in options.items():
        yield "--" + key.replace("_", "-")
        if value is not True:
            yield ",".join(value) if isinstance(value, list) else str(value)


def newest_rows(page):
    """Return the band and the probability in each row of the table of the newest estimates."""
    body = page.split("The newest estimates</h3>")[1].split("</tbody>")[0]
    cells = [html.unescape(cell) for cell in re.findall(r"<td>(.*?)</td>", body)]
    return list(zip(cells[3::5], cells[4::5], strict=True))


@pytest.mark.filterwarnings("ignore::mafilters.DataWarning")
@pytest.mark.parametrize("case", CASES)
def test_all_say_the_same_and_none_is_certain(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    y, options = CASES[case]()
    y.rename("y").to_csv("in.csv")
    lines = [f"{key} = {as_toml(value)}" for key, value in options.items()]
    (tmp_path / "spec.toml").write_text("\n".join(["format = 1", "[defaults]", *lines]))
    assert main(["smooth", "in.csv", *as_flags(options), "-o", "o.csv", "--report", "o.html"]) == 0
    saved = maf.release("spec.toml", "in.csv", into="releases")

    table = maf.smooth(y, **options).table()
    assert (saved.folder / "trend.csv").read_bytes() == (tmp_path / "o.csv").read_bytes()
    assert_allclose(saved.table[BAND], table[BAND], rtol=1e-9)
    assert_allclose(saved.summary[BAND], table[BAND][-1:], rtol=1e-9)
    assert saved.table["note"].tolist() == table["note"].tolist()

    page, released = (
        (path).read_text("utf-8") for path in (tmp_path / "o.html", saved.folder / "report.html")
    )
    assert newest_rows(page) == newest_rows(released)
    assert not re.search(r"\b(9[1-9]|100)%<", "".join(f"{cell}<" for _, cell in newest_rows(page)))
    provisional = saved.table[saved.table["provisional"]][::-1]
    for row, (band, chance) in zip(provisional.itertuples(), newest_rows(page), strict=False):
        if np.isnan(row.final_lower):
            assert band == "–" and "no band: " in row.note
        else:
            low, high = band.replace("−", "-").split("\N{NO-BREAK SPACE}to ")
            last_digit = 10.0 ** -len(low.partition(".")[2])
            assert row.final_lower < row.final_upper and float(low) < float(high)
            assert_allclose(
                [float(low), float(high)], [row.final_lower, row.final_upper], atol=last_digit
            )
        if np.isnan(row.probability_rising):
            assert chance == "–" and "no probability: " in row.note
        else:
            assert 0 < row.probability_rising < 1
