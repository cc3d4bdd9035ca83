import pandas as pd
import pytest

import mafilters as maf
from mafilters.inputs.datasets import CREDITS


def test_every_file_is_loadable_credited_and_documented(root):
    assert {path.stem for path in (root / "data").glob("*.csv")} == set(CREDITS)
    for name in CREDITS:
        assert maf.load_data(name).attrs["credit"] == CREDITS[name]
        assert f"`{name}.csv`" in (root / "data/README.md").read_text(encoding="utf-8")


def test_known_features():
    jobs = maf.load_data("us_monthly")["employment"]
    assert jobs.index[jobs.isna()].astype(str).to_list() == ["2025-10"]
    assert maf.load_data("brazil_gdp_vintages").shape == (122, 65)
    assert maf.load_data("us_recessions")["trough"].iloc[-1] == pd.Period("2020-04")


@pytest.mark.reference
def test_employment_equals_the_vintage_of_the_paper(reference_folder, jobs):
    paper = pd.read_csv(reference_folder / "real/fred-md-2022-11.csv")["CE16OV"]
    assert jobs[:"2017"].to_list() == paper[: len(jobs[:"2017"])].to_list()
