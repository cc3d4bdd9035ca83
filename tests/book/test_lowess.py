"""The lowess that the chapter on shocks writes out is that of statsmodels, as the chapter says."""

import ast
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from statsmodels.nonparametric.smoothers_lowess import lowess

import mafilters as maf
from mafilters._book.notebooks import read


def chapters_lowess():
    cells = read(Path(__file__).parents[2] / "chapters/20-shocks.ipynb").cells
    (source,) = [cell.source for cell in cells if cell.source.startswith("def lowess(")]
    names = {"np": np, "pd": pd}
    exec(ast.unparse(ast.parse(source).body[0]), names)
    return names["lowess"]


@pytest.mark.parametrize("length", [9, 13])
@pytest.mark.parametrize("newest", ["2000-01", "2001-01", "2020-04", "2020-06", "2021-04"])
def test_the_chapters_lowess_equals_statsmodels(newest, length):
    y = maf.load_data("us_monthly")["employment"][:newest].iloc[-120:]
    expected = lowess(y, np.arange(len(y)), frac=length / len(y), return_sorted=False)
    np.testing.assert_allclose(chapters_lowess()(y, length)[0], expected, rtol=1e-7)
