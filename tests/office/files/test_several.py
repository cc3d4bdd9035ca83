"""Several files at once, X-13's saved tables, and JDemetra+'s list layout."""

from pathlib import Path

import pandas as pd
import pytest

import mafilters as maf
from mafilters.office.files.reader import read_all

LIST = "north;12;2015;11;3;100,5;101;102,25\nsouth;12;2016;1;3;200;;202,5\n"


def saved_table(name, rows):
    lines = [f"date\t{name}", "------\t-----------------------"]
    Path(name).write_text("\n".join(lines + [f"{date}\t{value}" for date, value in rows]) + "\n")
    return name


def values(series):
    return series.dropna().rename(str).to_dict()


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved_table("north.d11", [(201911, "+0.100500000000000E+03"), (201912, "-0.25E+01")])
    saved_table("south.d11", [(201912, "+0.2E+03"), (202001, "+0.201E+03")])
    saved_table("gdp.d11", [(201903, "+0.1E+01"), (201904, "+0.2E+01"), (202001, "+0.3E+01")])


def test_files_are_set_side_by_side_under_the_names_that_they_have_alone():
    table = maf.read_series(["north.d11", Path("south.d11")])
    assert list(table) == ["north.d11", "south.d11"]
    assert values(table["north.d11"]) == {"2019-11": 100.5, "2019-12": -2.5}
    assert values(table["south.d11"]) == {"2019-12": 200, "2020-01": 201}
    assert table.attrs["layout"].startswith("north.d11: Dates are in column 1")
    pd.testing.assert_frame_equal(maf.read_series(["gdp.d11"]), maf.read_series("gdp.d11"))


def test_a_saved_table_also_answers_to_the_name_of_its_series():
    saved_table("northeast.d11", [(201911, "+0.1E+01"), (201912, "+0.2E+01")])
    assert list(maf.read_series(["north.d11", "northeast.d11"], series="north")) == ["north.d11"]


def test_among_several_files_a_series_with_no_name_takes_that_of_its_file():
    Path("east.dat").write_text("".join(f"2019 {month} {month}.5\n" for month in range(1, 13)))
    table = maf.read_series(["north.d11", "east.dat"])
    assert values(table["east"]) == {f"2019-{month:02}": month + 0.5 for month in range(1, 13)}


@pytest.mark.parametrize(
    ("files", "error"),
    [
        (["north.d11", "north.d11"], "`north.d11` is in both north.d11 and north.d11"),
        (["north.d11", "copy.csv"], "`north.d11` is in both north.d11 and copy.csv"),
        (["north.d11", "gdp.d11"], "north.d11 is monthly, and gdp.d11 is quarterly"),
        (["north.d11", "halves.csv"], "north.d11 is monthly, and halves.csv is half-yearly"),
        (["north.d11", "words.csv"], "^words.csv: found no dates"),
        (["north.d11", "slip.csv"], "^slip.csv: `x`: row 3, column 2 holds 'oops'"),
        ([], "the list of files is empty"),
    ],
)
def test_files_that_do_not_go_together_are_refused(files, error):
    Path("copy.csv").write_text("date,north.d11\n2020-01,1\n2020-02,2\n")
    Path("halves.csv").write_text("date,x\n2019-S1,1\n2019-S2,2\n2020-S1,3\n")
    Path("words.csv").write_text("nothing here\n")
    Path("slip.csv").write_text("date,x\n2020-01,1\n2020-02,oops\n2020-03,3\n")
    with pytest.raises(ValueError, match=error):
        maf.read_series(files)


@pytest.mark.parametrize(
    "text", [LIST, LIST.replace(",", "."), LIST.replace(",", ".").replace(";", ",")]
)
def test_a_list_gives_each_series_its_own_dates(text):
    table = maf.read_series(text.encode())
    assert values(table["north"]) == {"2015-11": 100.5, "2015-12": 101, "2016-01": 102.25}
    assert values(table["south"]) == {"2016-01": 200, "2016-03": 202.5}


@pytest.mark.parametrize(
    ("opening", "frequency", "dates"),
    [
        ("4;1969;4", "quarterly", ["1969Q4", "1970Q1"]),
        ("2;2015;2", "half-yearly", ["2015-07", "2016-01"]),
        ("1;2015;1", "annual", ["2015", "2016"]),
    ],
)
def test_a_list_of_two_frequencies_is_read_one_at_a_time(opening, frequency, dates):
    text = f"{LIST}slow;{opening};2;1,5;2,5\n".encode()
    finest = maf.read_series(text)
    assert list(finest) == ["north", "south"]
    assert f"which frequency='{frequency}' reads" in finest.attrs["layout"]
    slow = maf.read_series(text, frequency=frequency)["slow"]
    assert values(slow) == dict(zip(dates, [1.5, 2.5], strict=True))


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("bad;12;2016;1;4;1;2", "row 3, column 5 promises 4 values, and the row has 2"),
        ("bad;12;2016;1;1;1;2", "row 3, column 5 promises 1 values, and the row has 2"),
        ("bad;12;2016;2;2;1;oops", "row 3, column 7 holds 'oops'"),
    ],
)
def test_a_faulty_row_of_a_list_fails_alone(row, fault):
    reading = read_all(f"{LIST}{row}\n".encode())
    assert list(reading.faults) == ["bad"]
    assert fault in str(reading.faults["bad"])
    assert reading.table.count().to_dict() == {"north": 3, "south": 2, "bad": 0}


def test_a_name_with_no_series_is_not_passed_over_in_silence():
    text = f"{LIST}failed;\n".encode()
    with pytest.warns(maf.DataWarning, match="no series in row 3; .* give skip='row 3'"):
        maf.read_series(text)
    assert list(maf.read_series(text, skip="row 3")) == ["north", "south"]


@pytest.mark.parametrize("row", ["x;12;2016;13;2;1;2", "x;12;;1;2;1;2", "x;6;2016;1;2;1;2"])
def test_a_row_of_a_list_that_cannot_be_dated_is_named(row):
    text = f"{LIST}{row}\n".encode()
    with pytest.raises(ValueError, match=r"row 3\b.* give skip='row 3'"):
        maf.read_series(text)
    assert list(maf.read_series(text, skip="row 3")) == ["north", "south"]


def test_a_long_table_whose_columns_only_resemble_a_list_is_not_one():
    rows = [f"north,12,2015,{month},{40 + month},7.5,8.5" for month in range(1, 13)]
    table = maf.read_series("\n".join(rows).encode())
    assert len(table) == 12
    assert table.loc["2015-03"].to_list()[-3:] == [43, 7.5, 8.5]


@pytest.mark.reference
def test_the_shape_of_jdemetras_own_list(reference_folder):
    table = maf.read_series(reference_folder / "cases/jdemetra_list.csv")
    assert table.count().to_dict() == {"north": 30, "south": 27}
    assert (table.loc["2015-01", "north"], table.loc["2015-04", "south"]) == (100, 200)
