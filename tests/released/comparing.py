"""The stored releases, and how their files are compared with today's."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

HERE = Path(__file__).parent
RELEASES = ["0271547", "30a6e52"]
NEWEST = HERE / RELEASES[-1]
# Processors differ by about a twentieth of this share of a table's largest number.
ROUNDING = 1e-13

# The columns, questions and fields that hold the revision band and the probability, or put them
# into words. Each test compares them apart, so that a corrected band cannot hide a moved trend.
UNCERTAINTY = {
    *("final_lower", "final_upper", "probability_rising", "note", "sentence"),
    *("band", "newest_band", "data_margins", "data_releases"),
}
# These releases took them from quantiles of past revisions, which failed whenever a series turned.
# Today's numbers must differ; the tests of the band and of revised data hold them to their level.
SUPERSEDED = {"0271547", "30a6e52"}
each_part = pytest.mark.parametrize("part", ["estimates", "uncertainty"])
each_release = pytest.mark.parametrize("release", RELEASES)


def in_part(name, part):
    return (name in UNCERTAINTY) == (part == "uncertainty")


def stored_pickle(release, name):
    path = HERE / release / f"{name}-pandas-{pd.__version__}.pickle.xz"
    if not path.exists():
        pytest.skip("pickles are promised only under the pandas that made them")
    return path


def assert_same(found, expected, tolerance=1e-9):
    assert type(found) is type(expected)
    near_zero = tolerance / 10
    if isinstance(expected, pd.DataFrame):
        # A small change is a difference of two large levels, and has their rounding errors.
        largest = np.nan_to_num(expected.select_dtypes(float).abs(), posinf=0).max(initial=0)
        near_zero = max(near_zero, ROUNDING * largest)
        pd.testing.assert_frame_equal(found, expected, rtol=tolerance, atol=near_zero)
    elif isinstance(expected, pd.Series):
        pd.testing.assert_series_equal(found, expected, rtol=tolerance, atol=near_zero)
    elif isinstance(expected, np.ndarray | float):
        assert np.shape(found) == np.shape(expected)
        assert np.asarray(found).dtype == np.asarray(expected).dtype
        # Two of Henderson's 13 weights are zero, so what is stored of them is rounding error.
        np.testing.assert_allclose(found, expected, rtol=tolerance, atol=1e-14)
    elif isinstance(expected, dict):
        assert found.keys() == expected.keys()
        for key in expected:
            assert_same(found[key], expected[key], tolerance)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair, tolerance)
    else:
        assert found == expected


def assert_same_table(found, expected, part, release, tolerance=1e-9):
    """A later version may add columns, after those that were released."""
    assert list(found)[: expected.shape[1]] == list(expected)
    columns = [column for column in expected if in_part(column, part)]
    if part == "estimates" or release not in SUPERSEDED:
        assert_same(found[columns], expected[columns], tolerance)
    elif "probability_rising" in columns:
        assert_still_given(found, expected)


def assert_still_given(found, expected):
    """No date has lost its band or its probability, and no final date has gained one."""
    given = found[["final_lower", "final_upper", "probability_rising"]].notna()
    assert (given | expected[given.columns].isna()).all(axis=None)
    if "provisional" in found:
        assert not given[~found["provisional"]].any(axis=None)
    band = found[given["final_lower"]]
    assert band.eval("final_lower <= trend <= final_upper and final_lower < final_upper").all()
    assert found["probability_rising"].dropna().between(0, 1, inclusive="neither").all()
