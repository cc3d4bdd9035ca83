import io
import re
import subprocess
import sys
from pathlib import Path

import formulas
import numpy as np
import openpyxl
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters import _atomic
from mafilters.cli.arguments import OWN_OPTIONS, parse
from mafilters.smoothing.catalogue import OPTION_MEANINGS

NAMES = ["=SUM(A1)", "<script>alert(1)</script> in $ and $"]  # those in the download
OF_THE_FILE = ("note: ", "Dates are")  # these lines are said once


def test_smooth_writes_csv_and_says_what_it_used(download, run, sales):
    flags = "--method local-lc --length 9 --log --slope-degree 3 --max-ic none"
    flags += " --outliers 2011-02,2012-03"
    status, out, err = run("smooth", download, "--series", NAMES[0], *flags.split())
    options = {"slope_degree": 3, "max_ic": None, "outliers": ["2011-02", "2012-03"]}
    fit, table = (
        maf.smooth(sales, method="local-lc", length=9, log=True, **options),
        pd.read_csv(io.StringIO(out)),
    )
    assert status == 0
    assert err.startswith("=SUM(A1): local-lc, 9 terms")
    assert set(table["series"]) == {"'=SUM(A1)"}
    close(table[["trend", "lower", "upper"]].T, [fit.trend, *fit.confidence_interval()])
    assert table["provisional"].to_list() == fit.provisional.to_list()


def test_names_stay_text_in_the_workbook_and_the_report(download, run):
    flags = "-o out.xlsx --report out.html --units <b>tonnes"
    assert run("smooth", download, *flags.split())[:2] == (0, "")
    for page in openpyxl.load_workbook("out.xlsx"):
        assert (page["A2"].value, page["A2"].data_type) == (NAMES[0], "s")
    report = Path("out.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;alert(1)&lt;/script&gt; in $ and $" in report
    assert "<script" not in report
    assert "://" not in report
    assert "&lt;b&gt;tonnes" in report


@pytest.mark.parametrize(
    "flags", ["--robust", "--method suma", "--breaks 2013-11", "--method fitted", "--length 1"]
)
def test_the_report_copes(download, run, flags):
    assert (
        run("smooth", download, "--series", NAMES[0], "--report", "out.html", *flags.split())[0]
        == 0
    )
    assert "<svg" in Path("out.html").read_text(encoding="utf-8")


def test_the_report_says_what_failed_and_how_the_file_was_read(download, run, sales):
    pd.DataFrame({"late": sales[9:], "short": sales[:5]}).to_csv(download)
    assert run("smooth", download, "--wide", "--report", "out.html")[0] == 1
    top, _, rest = Path("out.html").read_text(encoding="utf-8").partition('id="overview"')
    assert "Left out: a 13-term filter needs 13 observations" in top
    assert "use --length 5 or less" in top
    assert "Dates are in column 1" in rest
    assert f"{maf.smooth(sales[9:]).trend.iloc[-1]:.1f}" in rest


def test_its_own_output_can_be_read_again(download, run, sales):
    run("smooth", download, "-o", "out.csv", "--output-decimal", ",")
    close(maf.read_series("out.csv")[f"{NAMES[1]}, trend"], maf.smooth(2 * sales).trend)


def test_one_bad_series_does_not_sink_the_rest(download, run, sales):
    table = pd.DataFrame({"good": sales, "short": sales[:5], "word": sales.astype(object)})
    table.iloc[7, 2], table.iloc[30, 0] = "oops", np.nan
    table.to_csv(download)
    status, out, err = run("smooth", download)
    assert status == 1
    assert pd.read_csv(io.StringIO(out))["series"].to_list() == ["good"] * 60
    assert "`short` has 5; use --length 5 or less" in err
    assert "`word`: row 9, column 4 holds 'oops'" in err
    assert "warning: no value for `good` at 2012-07" in err


@pytest.mark.parametrize(
    "flags",
    [
        "--log",
        "--log --robust --length 23",
        "--log --method fitted",
        "--log --outliers 1962-06 --level-shifts 1965-09",
        "--log --method blend",
    ],
)
def test_a_series_gets_the_same_bytes_and_messages_alone_as_among_others(download, run, flags):
    table = (100 + maf.simulate(20, years=6, noise=1)).add_prefix("s")
    table.iloc[:4, 1:3] = table.iloc[30, 3:5] = table.iloc[5:, 5] = table.iloc[:, 6] = np.nan
    table.iloc[9, 7] = -1
    table.iloc[40, 8:10] += 30
    table["s17"] += 9 * np.cos(np.arange(72) * np.pi / 6)
    table.to_csv(download)
    status, out, err = run("smooth", download, *flags.split())

    rows, lines = [], []
    for name in table:
        table[name].to_csv("one.csv")
        if name != "s6":  # alone, an empty series is a file without numbers
            _, own_out, own_err = run("smooth", "one.csv", *flags.split())
            rows += own_out.splitlines()[1:]
            lines += [line for line in own_err.splitlines() if not line.startswith(OF_THE_FILE)]
    assert status == 1
    assert out.splitlines()[1:] == rows
    assert [line for line in err.splitlines()[:-2] if "`s6`" not in line] == lines
    assert len({row.split(",")[0] for row in rows}) == 17
    assert "seasonality shows in `s17`" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("smooth absent.csv", "absent.csv: No such file"),
        ("smooth in.csv --length 12", "--length 12 is even"),
        ("smooth in.csv --lenght 13", "did you mean '--length'?"),
        ("smooth in.csv --method local-lc --final", "looks ahead"),
        ("smooth in.csv --length x", "invalid int"),
        ("smooth in.csv --method spline", "choose from musgrave"),
        ("smooth in.csv --method daf --ic 2", "no option 'ic'"),
        ("smooth in.csv --timeliness much --method lc", "--timeliness 'much' is not a number"),
        ("smooth in.csv --series z", "is not in the file"),
        ("smooth in.csv --level 95", "between 0 and 1"),
        ("smooth in.csv --outliers 1999-01", "outside the series"),
        ("smooth in.csv -o ./in.csv", "is the input"),
        ("smooth in.csv --report in.csv", "is the input"),
        ("smooth in.csv -o a.csv --report a.csv", "named twice"),
        ("smooth in.csv -o no/a.csv", "does not exist"),
        ("smooth in.csv -o a.pdf", "name a .csv or .xlsx"),
        ("smooth in.csv --units tonnes", "add --report FILE"),
        ("weights local-lc", "depend on the data"),
        ("frobnicate", "invalid choice"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(download, run, arguments, message):
    before = download.read_bytes()
    status, out, err = run(*arguments.split())
    assert (status != 0, out, err.count("\n")) == (True, "", 1)
    assert message in err
    assert list(Path().iterdir()) == [download]
    assert download.read_bytes() == before


def test_a_link_to_the_input_is_the_input(download, run):
    Path("link.csv").hardlink_to(download)
    assert "is the input" in run("smooth", download, "-o", "link.csv")[2]


def test_a_failed_write_leaves_the_old_files(download, run, monkeypatch):
    Path("out.csv").write_text("old")
    write = _atomic._write

    def fill_the_disk(path, content):
        write(path, content)
        if path.read_bytes().startswith(b"<!doctype"):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(_atomic, "_write", fill_the_disk)
    assert run("smooth", download, "-o", "out.csv", "--report", "out.html")[0] == 1
    assert Path("out.csv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["in.csv", "out.csv"]


def test_weights(run):
    table = pd.read_csv(io.StringIO(run("weights", "musgrave", "--ic", "2")[1]), index_col="offset")
    close(table["q=1"][:8], formulas.musgrave(13, 1, 2))
    table = pd.read_csv(
        io.StringIO(run("weights", "fst", "--passband", "pi/12", "--period", "4")[1])
    )
    close(table["q=0"], maf.filter_set("fst", period=4, passband=np.pi / 12).table()[0])


def test_the_real_program_reads_standard_input(download):
    command = [sys.executable, "-m", "mafilters", "smooth", "-"]
    result = subprocess.run(command, input=download.read_bytes(), capture_output=True, check=True)
    assert result.stdout.count(b"\n") == 121


def test_the_layout_is_shown_and_so_is_what_was_left_out(download, run, sales):
    pd.DataFrame({"sales": sales, "Volume": sales.map("{:.1f}M".format)}).to_csv(download)
    sentence = "Dates are in column 1 (monthly, 2010-01 to 2014-12); names are in row 1;"
    for command in (["layout"], ["smooth", "--report", "out.html"]):
        status, _, err = run(*command, download)
        assert status == 0
        assert sentence in err
        assert "warning: column 3 (`Volume`) is left out" in err
        assert '--skip "column 3"' in err
    assert re.search(r"Volume\S*\) is left out", Path("out.html").read_text(encoding="utf-8"))
    first, last = (f"{value:.15g}" for value in sales.iloc[[0, -1]])
    listed = f"sales: 60 values, from {first} in 2010-01 to {last} in 2014-12\n"
    assert run("layout", download)[1] == listed


def test_the_new_columns_follow_the_old(download, run, sales):
    _, out, err = run("smooth", download, "--outliers", "2012-03", "--level", "0.8")
    assert out.splitlines()[0] == (
        "series,date,observed,trend,provisional,redesigned,lower,upper,"
        "final_lower,final_upper,change,growth,growth_year,probability_rising,shock,note"
    )
    table = pd.read_csv(io.StringIO(out), index_col="date")[:60]
    fit = maf.smooth(sales, outliers="2012-03")
    close(table[["final_lower", "final_upper"]].T, fit.revision_band(level=0.8))
    close(table["probability_rising"], fit.probability_rising())
    close(table["change"], fit.trend.diff())
    close(table["growth"], 100 * fit.trend.pct_change())
    close(table["growth_year"], 100 * fit.trend.pct_change(12))
    assert table["shock"].dropna().to_dict() == {"2012-03": "outlier"}
    assert table["note"].notna().equals(table["provisional"])
    assert err.count("revisions of the data") == 1


def test_fill_estimates_what_a_long_gap_leaves_out(download, run, sales):
    sales["2012-01":"2012-08"] = np.nan
    sales.to_csv(download)
    plain, filled = (
        pd.read_csv(io.StringIO(run("smooth", download, "--length", "13", *flags)[1]))["trend"]
        for flags in ([], ["--fill"])
    )
    assert (plain.isna().any(), filled.isna().any()) == (True, False)
    with pytest.warns(maf.DataWarning):
        close(filled, maf.smooth(sales, length=13, fill=True).trend)


def test_the_workbook_lists_the_shocks(download, run):
    flags = "--outliers 2012-03,2011-02 --level-shifts 2013-01 --robust --method lc --timeliness 9"
    assert run("smooth", download, "-o", "out.xlsx", *flags.split())[0] == 0
    workbook = openpyxl.load_workbook("out.xlsx")
    headings, first, _ = workbook["method"].values
    assert headings[:6] == ("series", "method", "length", "ic", "measured_ic", "log")
    assert dict(zip(headings[6:], first[6:], strict=True)) == {
        "outliers": "2011-02,2012-03",
        "level_shifts": "2013-01",
        "breaks": None,
        "robust": True,
        "fill": False,
        "options": "timeliness=9",
    }
    assert workbook["trend"]["P2"].value is None  # no note is an empty cell, not an empty text


def test_wide_holds_the_digits_of_long(download, run, sales):
    table = pd.DataFrame({"date": sales, "short": sales[:5], "=late": 2 * sales[20:50]})
    table.to_csv(download, index_label="month")
    status, out, err = run("smooth", download, "--wide", "--log")
    long = pd.read_csv(io.StringIO(run("smooth", download, "--log")[1]), dtype=str)
    trends = long.pivot(index="date", columns="series", values="trend")[["date", "'=late"]]
    assert status == 1
    assert out.splitlines() == trends.to_csv().splitlines()
    assert out.startswith("date,date,'=late\n")
    assert "band" not in err

    run("smooth", download, "--wide", "--log", "-o", "out.xlsx")
    page = openpyxl.load_workbook("out.xlsx")["trend"]
    assert [(cell.value, cell.data_type) for cell in page[1]] == [
        (name, "s") for name in ("date", "date", "=late")
    ]
    close(np.array(list(page.values)[1:])[:, 1:].astype(float), trends.astype(float))


@pytest.mark.parametrize("command", ["smooth", "adjust", "weights", "layout", "book", "exercises"])
def test_help_explains_every_flag_and_does_not_offer_final(run, command):
    status, out, _ = run(command, "--help")
    assert status == 0
    assert "--final" not in out
    assert all(action.help for action in parse([command, "x"]).parser._actions)


def test_every_option_of_a_method_has_its_meaning():
    assert set(OPTION_MEANINGS) == set(OWN_OPTIONS) - {"final"}


@pytest.mark.parametrize(("command", "office"), [("--help", []), ("weights musgrave", ["writer"])])
def test_a_command_that_reads_no_file_loads_no_reader_report_or_release(command, office):
    script = (
        "import atexit, sys; from mafilters.cli import main\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
        "main()"
    )
    said = subprocess.run([sys.executable, "-c", script, *command.split()], capture_output=True)
    loaded = [name.split(".") for name in said.stderr.decode().split()]
    assert said.returncode == 0
    assert [
        name[3] for name in loaded if name[:2] == ["mafilters", "office"] and name[3:]
    ] == office
