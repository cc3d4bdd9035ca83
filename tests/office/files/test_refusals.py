"""A doubt is refused, and the options that the refusal ends with read the file."""

import re
import shlex

import numpy as np
import pytest
from formulas import close
from tables import lines, months, offers, read, workbook, zipped

from mafilters._messages import Option
from mafilters.cli import main

NAN = np.nan
YEAR = ["Oct", "Nov", "Dec", "Jan"]
# The file, what the refusal says, and the first series under each set of options that it offers.
DOUBTS = [
    ("d,x\n01/01/2020,1\n01/02/2020,2\n01/03/2020,3\n", "row 3, column 1.*dayfirst=True", [[1, 2, 3], [1, 2, 3]]),
    ('d,x\n2020-01,"1,234"\n2020-02,"1,240"\n', "row 2, column 2.*decimal=", [[1234, 1240], [1.234, 1.24]]),
    ("d;x\n2020-01;1.234\n2020-02;1.240\n", "row 2, column 2.*decimal=", [[1.234, 1.24], [1234, 1240]]),
    ("d;v\n2020-01;5,125\n2020-02;48,375\n2020-03;100\n", "decimal=", [[5125, 48375, 100], [5.125, 48.375, 100]]),
    ("d\tv\n2020-01\t987\n2020-02\t12.345\n2020-03\t11.300\n", "decimal=", [[987, 12.345, 11.3], [987, 12345, 11300]]),
    ("d,x\n202001,1\n202002,2\n202003,3\n", "frequency='monthly'", [[1, 2, 3], [1, 2, 3]]),
    ("d,x\n2020-01,1\n2020-02,-\n2020-03,9\n", "row 3, column 2.*dash='zero'", [[1, 0, 9], [1, NAN, 9]]),
    ("d,x\n2020-01,1\n2020-02,strike\n2020-03,3\n", "row 3, column 2 holds 'strike'", [[1, NAN, 3]]),
    ("d,x\n2020-01,1\n2020-02,on strike\n2020-03,-x\n2020-04,4\n2020-05,5\n", "holds 'on strike'", [[1, NAN, NAN, 4, 5]]),
    ("d,x\n2020-01,1\n2020-02,inf\n2020-03,3\n", "holds 'inf'", [[1, NAN, 3]]),
    ("date,b\n2020-01,(5.2)\n2020-02,3.1\n", "`b`: row 2", [[-5.2, 3.1], [5.2, 3.1], [NAN, 3.1]]),
    ("d,x\n2020-01,△ 1.5\n2020-02,-2.5\n2020-03,3.5-\n2020-04,4\n", "holds '△ 1.5'", [[-1.5, -2.5, -3.5, 4], [NAN, -2.5, NAN, 4]]),
    ("d,x\n2020-01,1.5A\n2020-02,2.5#\n2020-03,x\n2020-04,4.5\n", "holds '1.5A'", [[1.5, 2.5, NAN, 4.5], [NAN, NAN, NAN, 4.5]]),
    ("d,x\n2020-01,900\n2020-02,1.1K\n2020-03,950\n", "holds '1.1K'", [[900, NAN, 950]]),
    ("d,x\n2020-01,1\n2020-02,--\n2020-03,3\n", "holds '--'", [[1, NAN, 3]]),
    (workbook(A=[[str(d), n, f"=B{n}"] for n, d in enumerate(months("2020-01", 12))]), "not calculated", [range(12)]),
    (lines(*([f"{2020 + n // 4}/0{n % 4 + 1}", n] for n in range(5))), "quarters or months", [range(5), [0, 1, 2, 3, *[NAN] * 8, 4]]),
    (lines([2020, *range(12)], [2021, *range(12, 24)], [2022, *range(24, 36)]), "twelve columns", [range(36), [0, 12, 24]]),
    ("d;x\n2020-01;1,5\n2020-02;2.5\n2020-03;3,5\n", "row 3, column 2 holds '2.5'", [[1.5, NAN, 3.5]]),
    ("date,a,date,b\n2020-01,1,2019-01,10\n2020-02,2,2019-02,20\n", "column 3 starts other dates", [[1, 2], [10, 20]]),
    ("date,sales\n2020-01,1\n2020-02,2\n\ndate,costs\n2020-03,10\n2020-04,20\n", "row 5.*another table", [[1, 2], [10, 20], [1, 2, 10, 20]]),
    (lines(["Year", *YEAR], [2020, 1, 2, 3, 4]), "not calendar years", [[1, 2, 3, 4], [1, 2, 3, 4]]),
    ("y,m,v\n2020,Nov,1\n,Dec,2\n,Jan,3\n", "row 4.*another calendar year", [[1, 2, 3], [1, 2, 3]]),
    ("Year,Jan,Feb,Mar,Apr,Mya,Jun\n2020,1,2,3,4,5,6\n", "under 'Mya'", [[1, 2, 3, 4, NAN, 6]]),
    ("d,v\n2008-09,1\n2009-10,2\n", "fiscal years", [[1, 2], [1, *[NAN] * 12, 2]]),
    ("d,v\n10-Mar,1\n11-Mar,2\n12-Mar,3\n", "days or years", [[1, 2, 3]]),
    (lines(["d", "v"], *([f"{d.year - 2000}-{d.month:02}-01", n] for n, d in enumerate(months("2020-01", 24)))), "not evenly spaced", [range(24)]),
    ("d,v\nJan-20,1\nFeb-20,2\nMar-20,3\nArp-20,4\n", "holds 'Arp-20'", [[1, 2, 3]]),
    ("d,x\n2020-01,1\nFbe 2020,2\n2020-03,3\nArp 2020,4\n2020-05,5\n", "row 3, column 1 holds 'Fbe 2020'", [[1, NAN, 3, NAN, 5]]),
    ("d,x\n2020-11,1\n2020-12,2\n2020-13,3\n", "row 4, column 1 holds '2020-13'", [[1, 2]]),
    ("d,x\n2012-11,1\n2012-12,2\n2012-13,3\n", "row 4, column 1 holds '2012-13'", [[1, 2]]),
    ("d,x\n2020-01,1\n2020-02,2\n,3\n", "row 4, column 1", [[1, 2]]),
    ("d,x\n2021-01-31,1\n2021-02-31,2\n2021-03-31,3\n", "row 3, column 1 is not a day", [[1, NAN, 3]]),
    ("d,x\n1500-01-01,1\n2999-01-01,2\n2999-01-02,3\n", "200,000 periods", [[2, 3]]),
    (lines(["d", "x"], *([d, 1] for d in months("2020-01", 30)), ["2023", 9]), "row 32.*the only year", [[1] * 30]),
    ("d,x\n2020-01,1\n2020-01,2\n2020-02,3\n", "2020-01 has two values, at row 2.*row 3", [[1, 3]]),
    (lines(["d", "x"], *([d, k] for k in (1, 2) for d in months("2020-01", 12))), "two values", [[1] * 12]),
    ("d,x\n2020-01,1,234\n2020-02,1,240\n", "split at a ','", [[1, 1]]),
    ('date,a,note\nJan-20,1,\nFeb-20,3,"rev\nMar-20,5,\n', "opens a quote", [[1, NAN, 5]]),
    ('d,x\n2020-01,1\n2020-02,2\n2020-03,"3\n2020-04,4\n', "row 4 opens a quote", [[1, 2, NAN, 4]]),
    ("d x y\n2020-01 1 2\n2020-02 3\n2020-03 5 6\n", "row 3.*too few values", [[1, NAN, 5]]),
    ("a,b\n2001,1950\n2002,1951\n2003,1952\n", "two layouts fit", [[1950, 1951, 1952], [2001, 2002, 2003]]),
    (",2019-01,2019-02\n2020-01,1,2\n2020-02,3,4\n", "two layouts fit", [[1, 3], [1, 2]]),
    ("sold,paid,v\n2020-01,2020-03,1\n2020-02,2020-04,2\n", "two layouts fit", [[1, 2], [1, 2]]),
    (lines(["year", "kv", "sales"], *([2020 + n // 4, n % 4 + 1, n] for n in range(8))), "parts of the year, or the codes", [range(8), [0, 4]]),
    (",1,2,3,4\n2020,5,6,7,8\n2021,9,8,7,6\n2022,5,4,3,2\n", "row 1 may be parts of the year", [[5, 6, 7, 8, 9, 8, 7, 6, 5, 4, 3, 2], [5, 9, 5]]),
    (zipped({"a.csv": "2020-01,1\n2020-02,2", "b.csv": "2020-01,3\n2020-02,4"}), "holds 2 tables", [[1, 2], [3, 4]]),
    (workbook(M=[["2020-01", 1], ["2020-02", 2]], Q=[["2020Q1", 3], ["2020Q2", 4]]), "differ in frequency", [[1, 2], [3, 4]]),
    (workbook(A=[["2020-01", 1], ["x", 2], ["2020-03", 3]], B=[["2020-01", 4], ["2020-02", 5]]), "sheet 'A', row 2", [[1, NAN, 3]]),
    ("d,Выпуск\n2020-01,1\n2020-02,3".encode("cp1251"), "encoding='cp1251'", None),
]  # fmt: skip
IDS = [message for _, message, _ in DOUBTS]


@pytest.mark.parametrize(("text", "message", "results"), DOUBTS, ids=IDS)
def test_each_offer_reads_the_file(text, message, results):
    with pytest.raises(ValueError, match=message) as refusal:
        read(text)
    parts = [part for part in refusal.value.message.hint if isinstance(part, Option)]
    written = [option for options in offers(refusal.value) for option in options.items()]
    assert [(part.name, part.value) for part in parts] == written
    found = [read(text, **options).iloc[:, 0] for options in offers(refusal.value)]
    for series, expected in zip(found, results or [[1, 3]] * len(found), strict=True):
        close(series, list(expected))


@pytest.mark.parametrize("text", [text for text, _, _ in DOUBTS], ids=IDS)
def test_each_offer_can_be_pasted_on_the_command_line(text, tmp_path, capsys):
    path = tmp_path / "download"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    assert main(["layout", str(path)]) == 1
    ending = capsys.readouterr().err.splitlines()[-1].rpartition("give ")[2]
    for flags in re.split(r";? or ", ending):
        assert main(["layout", str(path), *shlex.split(flags)]) == 0, flags


def test_text_from_the_file_is_not_taken_for_an_option():
    with pytest.raises(ValueError, match="not a number") as refusal:
        read("d,log=True\n2020-01,1\n2020-02,dash=zero\n2020-03,3\n")
    message = refusal.value.message
    assert message.series == ["log=True"]
    assert message.written(lambda option: f"<{option.name}>") == (
        "`log=True`: row 3, column 2 holds 'dash=zero', which is not a number; "
        "correct it, or if it means no value give <missing>"
    )


def test_an_offer_keeps_what_was_skipped_already():
    text = "d,x\n2020-01,1\nFbe,2\n2020-03,3\nArp,4\n2020-05,5\n"
    with pytest.raises(ValueError, match="'Arp'") as refusal:
        read(text, skip="row 3")
    close(read(text, **offers(refusal.value)[0])["x"], [1, NAN, 3, NAN, 5])


def test_a_faulty_series_need_not_be_asked_for():
    text = "d,x,y\n2020-01,1,1\n2020-02,2,2k\n"
    with pytest.raises(ValueError, match="`y`: row 3, column 3"):
        read(text)
    close(read(text, series="X")["x"], [1, 2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"series": "sales"}, "fits 2 series; give series='car sales' or series='tea sales'"),
        ({"series": "car slaes"}, "not in the file; give series='car sales'"),
        ({"dates": 1}, "could be a row or a column"),
        ({"dates": "column 9"}, "names nothing in the file; choose from rows 1-3, columns 1-3"),
        ({"dates": "column 2"}, "gives no dates"),
        ({"dates": "from soon"}, "cannot be counted from 'soon'"),
        ({"values": "B:C"}, "not a heading in the file"),
        ({"delimiter": "||"}, "one character"),
        ({"fiscal_start": 13}, "12 or less"),
        ({"date_format": "%Q"}, "date_format='%Q'"),
        ({"date_format": "%Y %Y"}, "cannot be used"),
        ({"sheet": "A"}, "this is a text file"),
        ({"frequency": "annual"}, "is not computed"),
    ],
)
def test_a_mistaken_option(options, message):
    with pytest.raises(ValueError, match=message):
        read("d,car sales,tea sales\n2020-01,1,2\n2020-02,3,4\n", **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "no dates"), ("a,b\n1,2\n3,4\n", "no dates"), ("d,x\n2020-01,a\n2020-02,b\n", "no numbers")],
)  # fmt: skip
def test_a_file_with_no_series(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("date,x\n2020.13,1\n2020.37,2\n2020.81,3\n", {}, "neither months nor quarters.*dates='column 1, from 2020-01'"),
        ("d,x\n2020-01-01,1\n2020-01-02,2\n", {"fiscal_start": 10}, "fiscal_start=10 is for years.*are days"),
        (lines(*([f"01/{n % 12 + 1:02}/{2020 + n // 12}", n] for n in range(24))), {"dayfirst": False}, "go the other way, give dayfirst=True"),
        (lines(*([f"2020-{n:02}-{n * n % 27 + 1:02}", n] for n in range(1, 13)), ["2020-12-30", 1]), {}, "needs equal steps"),
        ("Year,Jan,Feb,Mar,Apr\n2020,,,,\n2021,,,,\n", {"dates": "row 1, column 1"}, "has dates but no values"),
        (lines(["d", *(f"s{n}" for n in range(15))], ["2020-01", *range(15)], ["2020-02", *range(15)]), {"series": "s"}, r"fits 15 series \(3 more are not shown\)"),
    ],
)  # fmt: skip
def test_a_rarer_refusal(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_days_with_no_year_are_not_taken_for_years():
    with pytest.raises(ValueError, match="days or years"):
        read("d,x\n30-Jan,1\n31-Jan,2\n1-Feb,3\n2-Feb,4\n")


def test_skipping_is_not_offered_when_most_dates_are_unread():
    quarters = ["/ 1- 3.", "4- 6.", "7- 9.", "10-12."]
    text = lines(*([f"{1994 + n // 4}" if n % 4 == 0 else quarters[n % 4], n] for n in range(12)))
    with pytest.raises(ValueError, match="as in dates='column 1, from 1994Q1'"):
        read(text.replace("\n", ".5\n"))
    close(read(text, dates="column 1, from 1994Q1")["value"], range(12))


@pytest.mark.parametrize("count", [16, 24, 1000])
def test_dates_are_found_whatever_the_rhythm_of_the_rows(count):
    with pytest.raises(ValueError, match="row 4, column 1 starts another table"):
        read("".join(f"date,s{n}\n2020-01,1\n2020-02,2\n" for n in range(count)))
