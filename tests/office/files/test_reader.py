import numpy as np
import pandas as pd
import pytest
from formulas import close
from hypothesis import given
from hypothesis import strategies as st
from tables import lines, months, read

from mafilters import read_series

FRENCH = [
    "janv.",
    "févr.",
    "mars",
    "avril",
    "mai",
    "juin",
    "juil.",
    "août",
    "sept.",
    "oct.",
    "nov.",
    "déc.",
]
GERMAN = [
    "Januar",
    "Februar",
    "März",
    "April",
    "Mai",
    "Juni",
    "Juli",
    "August",
    "September",
    "Oktober",
    "November",
    "Dezember",
]
MONTH_FORMS = [
    *(
        lambda p, form=form: p.strftime(form)
        for form in ("%Y-%m", "%YM%m", "%Y%m", "%b-%y", "%d/%m/%Y", "%Y/%m/%d", "%B %Y", "%m/%Y", "%d.%m.%y", "%Y%m%d", "%d %b %Y", "%Y.%m")
    ),
    lambda p: p.strftime("%Y %b").upper(),
    lambda p: f"{FRENCH[p.month - 1]} {p.year}",
    lambda p: f"{p.month}/1/{p.year}",
    lambda p: f"01/{p.month:02}/{p.year}",
    lambda p: f"{p}-15 00:00:00",
    lambda p: f"{p.year + (p.month - 1) / 12:.3f}",
    lambda p: str((p.start_time - pd.Timestamp("1899-12-30")).days),
]  # fmt: skip
QUARTER_FORMS = [
    *(lambda p, form=form: p.strftime(form) for form in ("%YQ%q", "%Y-T%q", "Q%q %Y", "%Y q%q", "%Y0%q", "%Y.%q", "%Y-%m-%d", "%b-%Y")),
    lambda p: f"{p.year + (p.quarter - 1) / 4}",
    lambda p: f"{p.quarter}e trimestre {p.year}",
]  # fmt: skip


@pytest.mark.parametrize(
    ("unit", "form"), [*(("M", f) for f in MONTH_FORMS), *(("Q", f) for f in QUARTER_FORMS)]
)
def test_every_form_of_date(unit, form):
    dates = pd.period_range("1998-11", periods=30, freq=unit)
    table = read("when,x\n" + "".join(f"{form(date)},{n}.5\n" for n, date in enumerate(dates)))
    assert table.index.equals(dates)
    close(table["x"], np.arange(30) + 0.5)


@pytest.mark.slow
@given(st.data())
def test_what_is_written_is_read_back(data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    unit = pick("M", "Q")
    dates = pd.period_range(
        pd.Period("1985-01", unit) + data.draw(st.integers(0, 60)),
        periods=data.draw(st.integers(26, 40)),
    )
    rng = np.random.default_rng(data.draw(st.integers(0, 1000)))
    names = ["Ventes été", "b;c, d", "=x"][: pick(1, 2, 3)]
    values = (rng.normal(pick(0, 2000, 5e6), pick(1, 40), (len(dates), len(names)))).round(2)
    values[rng.integers(1, len(dates) - 1, 2), 0] = np.nan
    expected = pd.DataFrame(values, dates.rename("date"), names)

    form, delimiter = (
        pick(*(MONTH_FORMS if unit == "M" else QUARTER_FORMS)),
        pick(",", ";", "\t", "|"),
    )
    marks = str.maketrans(
        {",": pick("", " ", "."), ".": ","} if pick(True, False) else {",": pick("", ",")}
    )
    mark, flag = pick("", ".", "..", "...", ":", "NA", "nca", ": c"), pick("", "", " p", " (e)")

    def written(value):
        return mark if np.isnan(value) else f"{value:,.2f}".translate(marks) + flag

    cells = expected.map(written).set_axis([form(date) for date in dates]).rename_axis("date")
    cells = cells.iloc[:: pick(1, -1)]
    layout = pick("down", "across", "long")
    if layout == "long":
        cells = cells.reset_index().melt("date", var_name="name").set_index("name")
    text = (cells.T if layout == "across" else cells).to_csv(
        sep=delimiter, lineterminator=pick("\n", "\r\n", "\r")
    )
    text = pick("", "Table 3: sales\n\n") + text + pick("", "\nSource: an office, 2021\n")
    found = read_series(text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")))
    if layout == "long" and len(names) == 1:
        found.columns = names
    pd.testing.assert_frame_equal(found, expected, check_exact=True)


LOOK_ALIKES = {
    "header rows, flags, newest first": (
        '"Libellé";"Indice";"Codes"\n"idBank";"010768135";""\n"Mise à jour";"03/04/2026 08:45";""\n'
        '"Période";"";""\n"2020-03";"3";"P"\n"2020-02";"2";"A"\n"2020-01";"1";"A"\n',
        {"Indice": [1, 2, 3]},
    ),
    "a row of codes and a row of commas": (
        "sasdate,A,B\nTransform:,5,2\n1/1/2020,1.125,4\n2/1/2020,2.250,5\n3/1/2020,3.375,6\n4/1/2021,,\n,,\n",
        {"A": [1.125, 2.25, 3.375] + [np.nan] * 13, "B": [4, 5, 6] + [np.nan] * 13},
    ),
    "across, with flags": (
        "unit,geo\\TIME\t2020-01 \t2020-02 \t2020-03 \r\r\nPC,AT\t1.5 \t2.5 b\t: \r\r\nPC,BE\t: c\t4 ep\t5 \r\r\n",
        {"PC,AT": [1.5, 2.5, np.nan], "PC,BE": [np.nan, 4, 5]},
    ),
    "long, with numeric codes and a date of update": (
        "LAST UPDATE,geo,UOM_ID,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        + "".join(f"06/06/25 23:00:00,{g},249,2020-0{m},{m * k},{'p' * (m == 3)}\n" for g, k in (("AT", 1), ("BE", 2)) for m in (1, 2, 3)),
        {"AT": [1, 2, 3], "BE": [2, 4, 6]},
    ),
    "long, with series that do not overlap": (
        "geo,date,value\nold,2020-01,1\nold,2020-02,2\nnew,2020-03,3\nnew,2020-04,4\n",
        {"old": [1, 2, np.nan, np.nan], "new": [np.nan, np.nan, 3, 4]},
    ),
    "long, with a label typed in two ways": (
        "s,d,value\ngdp,2020-01,1\nGDP.,2020-02,2\ngdp,2020-03,３\nb,2020-01,4\n",
        {"gdp": [1, 2, 3], "b": [4, np.nan, np.nan]},
    ),
    "years, quarters and months together": (
        '"Title","Rate"\n"Release date","14-10-2025"\n"2019","9"\n"2020","9"\n"2020 Q1","8"\n'
        '"2020 JAN","1"\n"2020 FEB","2"\n"2020 MAR","3"\n',
        {"Rate": [1, 2, 3]},
    ),
    "the year on its first row, and a dash for zero": (
        "Tabelle 1\n;;Index;;Rate;\n;;2020=100;;in (%);\n2020;Januar;60,5;e;.;\n;Februar;60,8;e;0,5;e\n"
        ";März;60,8;e;-;\n;April;...;;-0,1;e\n______\n© Amt, 2024\nStand: 22.11.2024 / 06:58:59\n",
        {"Index": [60.5, 60.8, 60.8, np.nan], "Rate": [np.nan, 0.5, 0, -0.1]},
    ),
    "a grid, with a yearly column": (
        "Year," + ",".join(GERMAN) + ",Annual\n2020," + ",".join(map(str, range(12))) + ",99\n2021,12,13,,,,,,,,,,,\n",
        {"value": list(range(14))},
    ),
    "year, period, value and no heading": (
        "".join(f"{2020 + n // 12} {n % 12 + 1}  {n}.5\n" for n in range(15)),
        {"value": np.arange(15) + 0.5},
    ),
    "year and coded period": (
        "id,year,period,value\n" + "".join(f"L1,2020,M{m:02},{m}\n" for m in range(1, 14)),
        {"value": range(1, 13)},
    ),
    "row numbers and a month said twice": (
        '"",date,month,x\n"1",2020-01-31,1,7\n"2",2020-02-29,2,8\n"3",2020-03-31,3,9\n',
        {"x": [7, 8, 9]},
    ),
    "values that look like years": ("date,x\n2020-01,2001\n2020-02,2002\n2020-03,2003\n", {"x": [2001, 2002, 2003]}),
    "thousands, settled by a smaller value": ('date,x\n2020-01,987\n2020-02,"1,012"\n', {"x": [987, 1012]}),
    "three decimals beside a whole number": ("date,v\n2020-01,2.125\n2020-02,100\n", {"v": [2.125, 100]}),
    "a date of release": ("released,month,v\n" + "".join(f"2020-0{m + 1}-15,20200{m},{m}\n" for m in range(1, 6)), {"v": [1, 2, 3, 4, 5]}),
    "dates in the title and the footer": ("Sales\nMarch 2024\ndate,a\n2020-01,1\n2020-02,2\n2024-05\n", {"a": [1, 2]}),
    "a source above the heading": ("Source:,Office\nRef,Sales\n2020-01,1\n2020-02,2\n", {"Sales": [1, 2]}),
    "long, with two measures": (
        "date,geo,value,volume,type\n2020-01,FR,1,7,final\n2020-02,FR,2,8,provisional\n2020-01,DE,3,9,final\n2020-02,DE,4,10,final\n",
        {"FR, value": [1, 2], "FR, volume": [7, 8], "DE, value": [3, 4], "DE, volume": [9, 10]},
    ),
    "long, with labels that look like periods": ("date,status,value\n2020-01,M1,1\n2020-02,M1,2\n2020-01,M2,3\n2020-02,M2,4\n", {"M1": [1, 2], "M2": [3, 4]}),
    "long, with numeric labels": ("date,code,sales\n2020-01,10,1\n2020-02,10,2\n2020-01,20,3\n2020-02,20,4\n", {"10": [1, 2], "20": [3, 4]}),
    "aligned text": ("Date     Retail sales   Car sales\n2020-01  1  2\n2020-02  3  4\n", {"Retail sales": [1, 3], "Car sales": [2, 4]}),
    "notes on dates, and a heading on two lines": ('date,"Index\n2015=100"\n2020-01,1\nFeb 2020 [note 1],2\n2020-03 (provisional),3\n', {"Index 2015=100": [1, 2, 3]}),
    "a new series across": ("name,2020-01,2020-02,2020-03,2020-04\nA,1,2,3,4\n\nB,,,,6\n", {"A": [1, 2, 3, 4], "B": [np.nan] * 3 + [6]}),
    "Dutch codes of periods": ("Perioden;Waarde\n2020MM01;1.5\n2020MM02;2.5\n2020JJ00;9.5\n", {"Waarde": [1.5, 2.5]}),
    "a row of time codes above the dates": (
        ",code,2020000101,2020000202,2020000303\nitem,weight,2020-01,2020-02,2020-03\nAlpha,500,1,2,3\nBeta,501,4,5,6\n",
        {"Alpha": [1, 2, 3], "Beta": [4, 5, 6]},
    ),
    "a unit that is empty where the value is": (
        "Month,Variable,Value,Unit\n2020-01,Level,1,Index\n2020-01,Change,,\n2020-02,Level,2,Index\n2020-02,Change,100,%\n",
        {"Level": [1, 2], "Change": [np.nan, 100]},
    ),
    "a flag before each value, under a merged date": (
        "Period,,2020-01,,2020-02,,2020-03,\nCountry,Unit\nNorth,%,,1,,2,,3\nSouth,%,(E),4,(E),5,,6\n",
        {"North": [1, 2, 3], "South": [4, 5, 6]},
    ),
    "the year of an era, then the Western year": ("Year,,,Total\n令和2年,1月,Jan.,1\n2020,2月,Feb.,2\n,3月,Mar.,3\n", {"Total": [1, 2, 3]}),
    "a row of weights under the headings": (
        "Item,Alpha,Beta\nWeight (share per 10000),10000,9600\n" + lines(*([f"20200{m}", m, 2 * m] for m in range(1, 6))),
        {"Alpha": [1, 2, 3, 4, 5], "Beta": [2, 4, 6, 8, 10]},
    ),
    "year, month and a decimal comma, split by spaces": (
        "".join(f"2020 {m} {m}12,416918384144\n" for m in range(1, 7)),
        {"value": [float(f"{m}12.416918384144") for m in range(1, 7)]},
    ),
    "long, with each label on its first row only": ("geo,date,v\nFR,2020-01,1\n,2020-02,2\nDE,2020-01,3\n,2020-02,4\n", {"FR": [1, 2], "DE": [3, 4]}),
    "the first and the last day of each period": ("from,to,v\n2020-01-01,2020-01-31,1\n2020-02-01,2020-02-29,2\n2020-03-01,2020-03-31,3\n", {"v": [1, 2, 3]}),
    "a fiscal year beside the calendar year": (
        "Fiscal Year,Calendar Year,Month,v\n" + lines(*([2020 + (m > 9), 2020, m, m] for m in range(1, 13))),
        {"v": range(1, 13)},
    ),
    "a grid with its months in the order of the alphabet": ("Year,Apr,Feb,Jan,Mar\n2020,4,2,1,3\n", {"value": [1, 2, 3, 4]}),
    "prose above aligned text": ("Some data are marked with a star\n# yyyy mm tmax tmin\n degC degC\n2020 1 8.5 ---\n2020 2 9.5 1.5\n", {"tmax": [8.5, 9.5], "tmin": [np.nan, 1.5]}),
    "names after the dates": ("2020-01,2020-02,item\n1,2,tea\n3,4,rice\n", {"tea": [1, 2], "rice": [3, 4]}),
    "two columns of one name": ("date,x,x\n2020-01,1,2\n2020-02,3,4\n", {"x": [1, 3], "x (2)": [2, 4]}),
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), LOOK_ALIKES.values(), ids=LOOK_ALIKES)
def test_layouts(text, expected):
    table = read(text)
    assert list(table) == list(expected)
    assert table.index.equals(pd.period_range("2020-01", periods=len(table), freq="M"))
    close(table, pd.DataFrame(expected))


def test_other_frequencies():
    assert read("year,x\n2001,3\n2002,4\n2003,1\n2004,2\n").index.freqstr == "Y-DEC"
    assert read("d,x\n2020-01-03,1\n2020-01-10,2\n2020-01-24,3\n").index.freqstr == "W-FRI"
    assert (
        len(
            read("".join(f"{day:%Y-%m-%d},1\n" for day in pd.bdate_range("2020-01-01", periods=30)))
        )
        == 30
    )
    assert list(
        read(
            "year,aggregate,value\n"
            + "".join(f"{y},M{k},5\n" for k in (1, 2) for y in (2018, 2019, 2020))
        )
    ) == ["M1", "M2"]
    assert (
        len(
            read(
                "".join(
                    f"{day:%Y-%m-%d},1\n"
                    for day in pd.date_range("2020-01-01", periods=20, freq="14D")
                )
            )
        )
        == 20
    )
    assert len(read("year,v\n2000,5\n2005,6\n2010,7\n2015,9\n")) == 4
    assert read("year,v,published\n2019,1,2020-03-15\n2020,2,2021-03-15\n").index[0].year == 2019
    mixed = LOOK_ALIKES["years, quarters and months together"][0]
    close(read(mixed, frequency="annual")["Rate"], [9, 9])


def test_halves_of_years():
    rows = [[2005 + n // 2, n % 2 + 1, n] for n in range(10)]
    for text in (
        lines(["year", "half", "x"], *rows),
        lines(["d", "x"], *([f"{y}-S{h}", n] for y, h, n in rows)),
    ):
        table = read(text)
        assert table.index.equals(months("2005-01", 60)[::6])
        close(table["x"], range(10))


def test_values_that_look_like_years_are_not_the_dates():
    rows = [[f"R{r}", 2016 + y, 1600 + 7 * r + (y + 6) % 7] for r in range(6) for y in range(7)]
    table = read(lines(["region", "year", "total"], *rows, delimiter=";"))
    assert (table.shape, table.loc["2016", "R0"], table.loc["2022", "R5"]) == ((7, 6), 1606, 1640)


@pytest.mark.parametrize(
    ("heading", "form", "first", "unit"),
    [
        ("year_week", "%G-%V", "2021-01-10", "W"),
        ("Week", "%G%V", "2021-01-10", "W"),
        ("Trimestre", "%Y/0%q", "2021Q1", "Q"),
        ("Quarter", "%Y-%m", "2021Q1", "Q"),
        ("Time", "%Y [YR%Y]", "2001", "Y"),
    ],
)
def test_a_heading_may_say_what_the_numbers_count(heading, form, first, unit):
    dates = pd.period_range(first, periods=9, freq=unit)
    written = dates.end_time.strftime(form) if unit == "W" else dates.strftime(form)
    assert read(lines([heading, "x"], *([date, 1] for date in written))).index.equals(dates)


def test_years_from_which_a_spreadsheet_dropped_the_zero():
    dates = months("2008-01", 36)
    text = lines(*([f"{date.year - 2000}-{date.strftime('%b')}", 1] for date in dates))
    assert read(text).index.equals(dates)


def test_thousands_of_numbered_columns_are_not_years():
    table = pd.DataFrame(np.arange(3)[:, None] + np.zeros(3100), months("2020-01", 3))
    found = read(table.to_csv())
    assert found.index.equals(table.index)
    assert list(found) == [str(number) for number in range(3100)]


def test_years_in_order_win_over_values_that_wander_among_the_years():
    values = np.random.default_rng(0).integers(1900, 2100, 500)
    rows = [[f"R{n // 5}", 2016 + n % 5, value] for n, value in enumerate(values)]
    close(read(lines(["r", "y", "v"], *rows)).T, values.reshape(100, 5))


def test_weeks_and_days():
    assert read("d,x\n2020-W52,1\n2020-W53,2\n2021-W01,3\n").index[-1].end_time.day == 10
    table = read("year,month,day,x\n2020,2,28,1\n2020,2,29,2\n2020,3,1,3\n")
    assert table.index.equals(pd.period_range("2020-02-28", periods=3))


def test_a_series_is_chosen_by_its_name_its_id_or_a_part_of_its_name():
    text = ",Retail sales,Car sales\nID,A1,A2\n2020-01,1,2\n2020-02,3,4\n"
    for wanted in ("Car sales", "car SALES", "a2", "car"):
        assert list(read(text, series=wanted)) == ["Car sales"]
    long = "date,name,id,value\n2020-01,Tea,T7,1\n2020-02,Tea,T7,2\n2020-01,Rice,R9,3\n2020-02,Rice,R9,4\n"
    assert list(read(long, series=["R9", "Tea"])) == ["Rice", "Tea"]
