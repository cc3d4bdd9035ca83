"""Errors hold their options and series as fields, so that the command line can respell them."""

import numpy as np
import pandas as pd
import pytest

import mafilters as maf


def as_flag(option):
    return f"--{option.name}" if option.value is ... else f"--{option.name} {option.value}"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            {"method": "cascade", "length": 9},
            "--length 9: the cascade filter exists for 13 terms only",
        ),
        (
            {"method": "rkhs", "bandwidth": 0.5},
            "--bandwidth 0.5 leaves one weight; use 1 or more",
        ),
        (
            {"method": "fst", "fidelity": 1, "timeliness": 1},
            "--fidelity and --timeliness sum to 2, above 1; give --smoothness too",
        ),
        (
            {"outliers": "2011"},
            "--outliers 2011 covers several dates of the series; name one, such as '2011-01'",
        ),
    ],
)
def test_an_error_holds_its_options(sales, options, expected):
    with pytest.raises(ValueError) as caught:
        maf.smooth(sales, **options)
    assert caught.value.message.written(as_flag) == expected


@pytest.mark.parametrize("values", [[1, np.inf, 3], [1, "two", 3], [1, np.nan, 3], [np.nan] * 3])
def test_an_error_holds_its_series_whatever_the_name(values):
    with pytest.raises(ValueError) as caught:
        maf.henderson(3).apply(pd.Series(values, name="length=3"))
    assert caught.value.message.series == ["length=3"]
    assert caught.value.message.written(as_flag).startswith("`length=3` ")
