"""From bytes to cells: workbooks, archives, encodings and limits."""

import datetime
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from formulas import close
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from tables import book_of, edited, months, offers, read, saved, workbook, zipped

from mafilters import read_series
from mafilters.office.files import sheet

TEXT = "d,x\n2020-01,1.5\n2020-02,2.5\n"
ROWS = [["d", "x"], ["2020-01", 1.5], ["2020-02", 2.5], ["2020-03", 3.5]]


def test_workbooks():
    dates = [datetime.datetime(2020, month, 1) for month in (3, 6, 9, 12)] + [
        datetime.datetime(2021, 3, 1)
    ]
    heading = [
        [None, "Hours"],
        ["Series Start", dates[0]],
        ["Series End", dates[-1]],
        ["No. Obs", 5],
    ]
    data = [*heading, *zip(dates, [1.234, 2, "#N/A", "4", 5], strict=True)]
    content = workbook(Index=[["Hours", dates[0], dates[-1], 5]], Data=data)
    close(read_series(content)["Hours"], [1.234, 2, np.nan, 4, 5])
    assert read_series(content).index[0] == pd.Period("2020Q1")
    assert list(read_series(workbook(A=data, B=data[:-2]))) == ["A, Hours", "B, Hours"]
    assert list(read_series(workbook(A=data, B=data), sheet="b")) == ["Hours"]
    assert np.isnan(read_series(content, missing="5")["Hours"].iloc[-1])
    with pytest.raises(ValueError, match=r"sheet 'A', row 10, column 2.*not calculated"):
        read_series(workbook(A=[*data, [datetime.datetime(2021, 6, 1), "=B9+1"]]))


def test_limits_on_size(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(sheet.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="200,000,000 bytes"):
        read_series(tmp_path / "huge.csv")

    monkeypatch.setattr(sheet, "MAX_UNPACKED_BYTES", 10**6)
    swollen = io.BytesIO(workbook(A=[["d", "x"]]))
    with zipfile.ZipFile(swollen, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", " " * 10**6)
    with pytest.raises(ValueError, match="once unpacked"):
        read_series(swollen.getvalue())
    with pytest.raises(ValueError, match="30,000,000 cells"):
        read("2020-01,1\n" * 4000 + "," * 10_000 + "x")


def test_code_pages():
    assert list(
        read_series("d,été,".encode() + "août\n2020-01,1,2\n2020-02,3,4".encode("cp1252"))
    ) == ["été", "août"]
    russian = "d,Выпуск\n2020-01,1\n2020-02,3".encode("cp1251")
    with pytest.raises(ValueError, match="encoding='cp1251'"):
        read_series(russian)
    assert list(read_series(russian, encoding="cp1251")) == ["Выпуск"]


def test_other_formats_are_named():
    for content, message in [
        (b"\xd0\xcf\x11\xe0..", "old .xls"),
        (b"PK\x03\x04..", "damaged"),
        (b"\x81\x00\x8d" * 9, "not text"),
    ]:
        with pytest.raises(ValueError, match=message):
            read_series(content)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b'CHARSET="ANSI";\nMATRIX="X1";\nDATA=\n1 2;', "PC-Axis"),
        (b'{"version": "2.0", "class": "dataset"}', "JSON-stat"),
        (b"<html><table><tr><td>2020-01", "web page"),
        (b"%PDF-1.7", "PDF"),
    ],
)
def test_a_format_that_is_not_read_says_to_download_csv(content, name):
    with pytest.raises(ValueError, match=f"{name}.*download the table as CSV"):
        read_series(content)


def test_the_likely_code_page_is_offered_first():
    content = "品目,甲,乙\n重み,9,8\n2015-01,100,105\n2015-02,101,106\n".encode("cp932")
    with pytest.raises(ValueError, match="品目") as refusal:
        read_series(content)
    assert offers(refusal.value)[0] == {"encoding": "cp932"}
    assert read_series(content, encoding="cp932").iloc[0].to_dict() == {"甲": 100, "乙": 105}


def test_chinese_that_is_partly_valid_as_utf8_is_not_garbled():
    with pytest.raises(ValueError, match="encoding='gb18030'"):
        read_series("d,瓜官囱菊瓜官\n2020-01,1\n2020-02,2\n".encode("gbk"))


def test_archives():
    beside = {"14100287_MetaData.csv": "Cube Title,Start\nx,1976-01-01\n", "notes.pdf": "%PDF"}
    close(read(zipped({"14100287.csv": TEXT, **beside}))["x"], [1.5, 2.5])
    close(read(zipped({"in/a.xlsx": workbook(A=ROWS, B=ROWS)}), sheet="B")["x"], [1.5, 2.5, 3.5])
    close(read(gzip.compress(TEXT.encode()))["x"], [1.5, 2.5])
    with pytest.raises(ValueError, match="holds no CSV"):
        read(zipped(beside))
    with pytest.raises(ValueError, match="cut short"):
        read(gzip.compress(TEXT.encode())[:-9])


@pytest.mark.parametrize(("number", "style"), [(1e12, "[h]:mm"), (-1e12, "yyyy-mm-dd")])
def test_a_number_too_large_for_its_time_format_is_refused(number, style):
    book = book_of(Hours=ROWS)
    book["Hours"]["B3"].value, book["Hours"]["B3"].number_format = number, style
    with pytest.raises(ValueError, match=r"sheet 'Hours' has a number .* format it as a number"):
        read(saved(book))


def test_an_archive_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(sheet, "MAX_UNPACKED_BYTES", 1000)
    for content in (zipped({"a.csv": TEXT * 100}), gzip.compress(100 * TEXT.encode())):
        with pytest.raises(ValueError, match="1,000 bytes once unpacked"):
            read(content)


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_loaded(monkeypatch):
    book = book_of(A=ROWS)
    book["A"]["CA1000000"] = 1
    monkeypatch.delattr("python_calamine.CalamineWorkbook.from_filelike", raising=False)
    with pytest.raises(ValueError, match="30,000,000 cells"):
        read(saved(book))


def test_xls_and_ods():
    table = pd.DataFrame({"x": [1.234, 2.5, 3.0]}, months("2020-01", 3).to_timestamp())
    ods = io.BytesIO()
    table.to_excel(ods, engine="odf")
    xls = xlwt.Workbook()
    page = xls.add_sheet("A")
    page.write(0, 1, "x")
    for row, (day, value) in enumerate(table["x"].items(), start=1):
        page.write(row, 0, day.to_pydatetime(), xlwt.easyxf(num_format_str="D-MMM-YY"))
        page.write(row, 1, value)
    for content in (ods.getvalue(), saved(xls)):
        assert read(content).index.equals(months("2020-01", 3))
        close(read(content, decimal=",")["x"], table["x"])


def test_serial_dates_count_from_the_workbooks_own_day_zero():
    serials = [(day - pd.Timestamp("1904-01-01")).days for day in months("2020-01", 5).start_time]
    xlsx, xls = book_of(A=[[serial, 1] for serial in serials]), xlwt.Workbook()
    xlsx.epoch, xls.dates_1904 = CALENDAR_MAC_1904, True
    page = xls.add_sheet("A")
    for row, serial in enumerate(serials):
        page.write(row, 0, serial)
        page.write(row, 1, 1)
    for book in (xlsx, xls):
        assert read(saved(book)).index.equals(months("2020-01", 5))


def test_a_hidden_sheet_is_read_only_by_name():
    book = book_of(Shown=ROWS, Old=[["d", "y"], *ROWS[1:]])
    book["Old"].sheet_state = "hidden"
    table = read(saved(book))
    assert list(table) == ["x"]
    assert "as hidden: `Old`" in table.attrs["layout"]
    assert list(read(saved(book), sheet="Old")) == ["y"]


def test_odd_cells_of_a_workbook():
    close(read(edited(workbook(A=ROWS), {b"<v>2.5<": b"<v>NaN<"}))["x"], [1.5, np.nan, 3.5])
    for cell, message in [("#DIV/0!", "holds '#DIV/0!'"), (True, "holds 'True'")]:
        with pytest.raises(ValueError, match=f"row 5, column 2 {message}"):
            read(workbook(A=[*ROWS, ["2020-04", cell]]))
    calculated = {b"<f>B4+1</f><v />": b"<f>B4+1</f><v>4.5</v>"}
    assert read(edited(workbook(A=[*ROWS, ["2020-04", "=B4+1"]]), calculated))["x"].iloc[-1] == 4.5


def test_strict_open_xml():
    old, new = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    namespaces = {
        old + b"spreadsheetml/2006/main": new + b"spreadsheetml/main",
        old + b"officeDocument/2006/relationships": new + b"officeDocument/relationships",
    }
    close(read(edited(workbook(A=ROWS), namespaces))["x"], [1.5, 2.5, 3.5])


def test_a_contents_sheet_gives_no_series_and_an_empty_column_keeps_its_name():
    quarters = pd.date_range("2015-03-01", periods=8, freq="3MS").to_pydatetime()
    contents = [["Description", "ID", "Series Start", "Series End", "No. Obs."]]
    contents += [[f"Item {k}", f"Z{k}", quarters[k], quarters[-1], 8 - k] for k in range(7)]
    data = [[None, "Item 0", "Item 1", "Item 2"], ["Collection Month", 3, 3, 3]]
    data += [["Series ID", "Z0", "Z1", "Z2"], *([day, 1, None, 2] for day in quarters)]
    content = workbook(Index=contents, Data1=data)
    table = read(content)
    assert list(table) == ["Item 0, Z0", "Item 1, Z1", "Item 2, Z2"]
    assert "no series was found: `Index`" in table.attrs["layout"]
    close(read(content, series="Z2").iloc[:, 0], [2] * 8)
    assert read(content, dates="column 1").equals(table)
