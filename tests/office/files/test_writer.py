import codecs

import numpy as np
import pandas as pd
import pytest

from mafilters.office.files.writer import as_csv, as_xlsx


@pytest.mark.parametrize(("decimal", "separator"), [(".", ","), (",", ";")])
def test_csv_is_what_pandas_writes(decimal, separator):
    rng = np.random.default_rng(0)
    count = 110_000  # several chunks
    numbers = rng.normal(size=count) * 10.0 ** rng.integers(-20, 20, count)
    numbers[:5] = [np.nan, np.inf, -np.inf, -0.0, 100]
    texts = rng.choice(["banana", 'a "b"', "c, d.", "e; f", "g\nh", "", None], count)
    table = pd.DataFrame({"a, b": texts, "x": numbers, "n": -np.arange(count), "is": numbers > 0})
    expected = table.to_csv(
        index=False, sep=separator, decimal=decimal, float_format="%.15g", lineterminator="\n"
    )
    assert as_csv(table, decimal=decimal).splitlines() == expected.encode().splitlines()


def test_only_a_file_with_accents_gets_the_byte_order_mark():
    assert as_csv(pd.DataFrame({"a": ["e"]}), mark_encoding=True) == b"a\ne\n"
    assert as_csv(pd.DataFrame({"a": ["é"]})) == "a\né\n".encode()
    for table in (pd.DataFrame({"a": ["é"]}), pd.DataFrame({"é": [1.5]})):
        assert as_csv(table, mark_encoding=True).startswith(codecs.BOM_UTF8)


def test_headings_stay_text_too():
    table = pd.DataFrame([[1.0, np.nan, 3.0]], columns=["=1+1", "a\rb", "=1+1"])
    assert as_csv(table) == b"'=1+1,\"a\rb\",'=1+1\n1,,3\n"


def test_a_workbook_has_only_so_many_columns():
    with pytest.raises(ValueError, match="16,384 columns, and the result has 16,385; write CSV"):
        as_xlsx({"wide": pd.DataFrame(np.zeros((1, 16_385)))})
