"""The layout is shown, can be stated, and leaves nothing out without a word."""

import re

import numpy as np
import pandas as pd
import pytest
from formulas import close
from tables import lines, months, offers, read

from mafilters import DataWarning

NAN = np.nan
LONG = (
    "id,geo,when,low,high\n7,FR,2020-01,1,5\n7,FR,2020-02,2,6\n8,DE,2020-01,3,7\n8,DE,2020-02,4,8\n"
)
ACROSS = "Sales\nname,unit,2020-01,2020-02,2020-03\ntea,kg,1,2,3\nrice,t,4,5,6\n"
GRID = "Year,Jan,Feb,Mar,Apr,Total\n2020,1,2,3,4,10\n"
STATED = [
    (LONG, {"names": "id", "values": "high"}, {"7": [5, 6], "8": [7, 8]}),
    (LONG, {"dates": "when", "names": ["geo", "column 1"], "values": "columns 4-"}, {"7, FR, low": [1, 2], "7, FR, high": [5, 6], "8, DE, low": [3, 4], "8, DE, high": [7, 8]}),
    (LONG, {"values": "rows 4-5, column 4"}, {"low": [3, 4]}),
    (LONG, {"skip": ["rows 2-3", "id", "low"]}, {"high": [7, 8]}),
    (ACROSS, {"dates": "row 2", "names": "columns 1 and 2"}, {"tea, kg": [1, 2, 3], "rice, t": [4, 5, 6]}),
    (ACROSS, {"values": "row 4, columns 3-4"}, {"rice": [4, 5]}),
    (ACROSS, {"names": "none"}, {"value": [1, 2, 3], "value (2)": [4, 5, 6]}),
    (GRID, {"dates": "row 1, column 1", "values": "columns 2-3"}, {"value": [1, 2]}),
    (",2020\nJan,1\nFeb,2\n", {"dates": "row 1, column 1"}, {"value": [1, 2]}),
    ("kk,vuosi,x\n1,2020,1\n2,2020,2\n", {"dates": "columns 1,2", "frequency": "monthly"}, {"x": [1, 2]}),
    ("x\n1\n\n3\nNA\n5\n", {"dates": "from 2020-01"}, {"x": [1, NAN, 3, NAN, 5]}),
    ("x\n1,5\n2,5\n", {"dates": "from 2020-01", "delimiter": ";"}, {"x": [1.5, 2.5]}),
    (",tammikuu,helmikuu\nx,1,2\n", {"dates": "row 1, from 2020-01"}, {"x": [1, 2]}),
    ("x:d\n1:2020|001\n2:2020|032\n", {"delimiter": ":", "date_format": "%Y|%j"}, {"x": [1, 2]}),
    ("y,d,x\n2020,1,1\n2020,32,2\n", {"dates": "columns 1-2", "date_format": "%Y %j"}, {"x": [1, 2]}),
    ("t,x\n2020,\nI.,1\nmore,\nII.,2\n", {"dates": "column 1, from 2020-01", "skip": "rows 2, 4"}, {"x": [1, 2]}),
    ("y,m,x\n2020,Jan,1\n,Feb r/,2\n", {"flags": "r/"}, {"x": [1, 2]}),
    ("d,M1\n2020-01,1M\n2020-02,2M\n", {"flags": "M"}, {"M1": [1, 2]}),
    ("y,m,x\n2020,Jan,oops\n,Feb,2\n,Mar,3\n", {"skip": "row 2"}, {"x": [2, 3]}),
]  # fmt: skip


@pytest.mark.parametrize(("text", "options", "expected"), STATED)
def test_any_part_can_be_stated(text, options, expected):
    table = read(text, **options)
    assert list(table) == list(expected)
    assert table.index[-1] in months("2020-02", 4)
    close(table, pd.DataFrame(expected))


def test_the_sentence():
    text = "Prices\ndate;tea;note\n02/01/2020;1,5;ok\n02/02/2020;2,5;late\n02/03/2019;2,5;ok\n"
    assert read(text).attrs["layout"] == (
        "Dates are in column 1 (monthly, 2019-03 to 2020-02); names are in row 2; values are in "
        "rows 3-5, column 2 (1 series). Dates are written with the day first; decimals follow a "
        "comma. Left out: row 1; column 3 (`note`)."
    )


@pytest.mark.parametrize("text", [LONG, ACROSS, GRID, "y,m,v\n2020,Jan,1\n,Feb,2\n"])
def test_the_places_in_the_sentence_are_options_that_give_the_same_table(text):
    table = read(text)
    pattern = r"(Dates|names|values) are in ([^;(]*\d)"
    stated = {name.lower(): place for name, place in re.findall(pattern, table.attrs["layout"])}
    assert {"dates", "values"} <= set(stated)
    pd.testing.assert_frame_equal(read(text, **stated), table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("d,x,Volume\n2020-01,1,50.0M\n2020-02,2,50.8M\n", r"column 3 \(`Volume`\).*'50.0M'"),
        (",2020-01,2020-02\nx,1,2\nVolume,5 bn,6 bn\n", r"row 3 \(`Volume`\)"),
        ("d,x\n2020-01,1\n2020-02,2\nlatest,3\n", "numbers with no date in row 4"),
        ("d,x\nP1,7\nP2,8\nP3,9\n2020-01,1\n2020-02,2\n", "numbers with no date in rows 2-4"),
    ],
)
def test_what_looks_like_data_is_not_left_out_without_a_warning(text, message):
    with pytest.warns(DataWarning, match=message) as caught:
        table = read(text)
    close(table["x"], [1, 2])
    assert read(text, **offers(caught[0].message)[-1]).equals(table)  # and warns no more


def test_other_frequencies_are_said_to_be_left_out():
    text = lines(["d", "x"], [2019, 9], [2020, 9], ["2020-01", 1], ["2020-02", 2])
    assert "Left out: the annual figures" in read(text).attrs["layout"]


def test_a_unit_on_every_number_can_be_taken_off():
    text = "d,x,Volume\n2020-01,1,50.0M\n2020-02,2,50.8M\n"
    with pytest.warns(DataWarning, match="give flags='M' or skip="):
        read(text)
    close(read(text, flags="M")["Volume"], [50, 50.8])


def test_a_likely_code_for_no_value_gets_a_warning():
    text = "d,x,y\n2020-01,1,-98\n2020-02,-99.99,-99.9\n2020-03,3,-97\n"
    with pytest.warns(DataWarning, match="`x` holds -99.99") as caught:
        read(text)
    (warning,) = caught
    close(read(text, **offers(warning.message)[0]), [[1, -98], [NAN, -99.9], [3, -97]])


def test_headings_that_cannot_be_lined_up_name_nothing():
    text = "Date     Exports  Imports  Other\n2020-01  1                 5\n2020-02  2                 6\n"
    with pytest.warns(DataWarning, match="left unnamed"):
        assert list(read(text)) == ["value", "value (2)"]


def test_a_heading_counted_as_a_period_gets_a_warning():
    with pytest.warns(DataWarning, match="no values in row 3"):
        read("t,x\na,1\nmore,\nb,2\n", dates="from 2020-01")


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("from 2020-11, every 2", months("2020-11", 7)[::2]),
        ("from 2020Q4", pd.period_range("2020Q4", periods=4, freq="Q")),
        ("from 1990, every 5", pd.period_range("1990", "2005", freq="Y")[::5]),
        ("from 2020-02-23, every 7", pd.period_range("2020-02-23", periods=4, freq="W")),
    ],
)
def test_counted_dates(dates, expected):
    assert read("x\n1\n2\n3\n4\n", dates=dates).index.equals(expected)


def test_names_that_look_like_short_dates_do_not_displace_the_dates():
    codes = [f"Q{quarter}{year:02}" for year in range(1, 9) for quarter in (1, 2, 3, 4)]
    rows = [f"2020-0{month},{code},{month}" for code in codes for month in (1, 2, 3)]
    table = read("\n".join(["date,question,value", *rows]))
    assert list(table) == codes
    assert table.index.equals(months("2020-01", 3))


def test_a_long_table_pasted_twice_offers_all_of_its_first_copy():
    rows = [f"2020-{month:02},{name},{month}" for name in "abcdef" for month in range(1, 13)]
    text = "\n".join(["date,name,value", *rows, *rows])
    with pytest.raises(ValueError, match="has two values") as refusal:
        read(text)
    assert read(text, **offers(refusal.value)[0]).shape == (12, 6)
