"""Fiscal years land on the calendar, or are refused until the user says how."""

import pandas as pd
import pytest
from formulas import close
from tables import lines, months, read

FROM_OCTOBER = list(enumerate(months("2020-10", 36)))
# How an agency writes the month that is n months from the start of its fiscal 2021.
FORMS = {
    "names": lambda n, date: [2021 + n // 12, date.strftime("%b").upper()],
    "numbered names": lambda n, date: [2021 + n // 12, date.strftime(f"{n % 12 + 1:02} %B")],
    "calendar numbers": lambda n, date: [2021 + n // 12, date.month],
    "FY": lambda n, date: [f"FY{21 + n // 12}", date.strftime("%b")],
    "spans": lambda n, date: [f"{2020 + n // 12}-{21 + n // 12}", date.strftime("%b")],
}


@pytest.mark.parametrize("heading", ["Fiscal Year", "Year"])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_months(form, order, heading):
    rows = [[*form(n, date), 100 + n] for n, date in FROM_OCTOBER][::order]
    text = lines([heading, "Month", "Count"], *rows)
    with pytest.raises(ValueError, match="fiscal_start=10"):
        read(text)
    table = read(text, fiscal_start="October")
    assert table.index.equals(months("2020-10", 36))
    close(table["Count"], range(100, 136))


def test_a_heading_is_enough_to_refuse_months_sorted_from_january():
    text = lines(["Fiscal Year", "Month", "x"], *([2021, f"{d:%b}", d.month] for d in months("2021", 12).start_time))  # fmt: skip
    with pytest.raises(ValueError, match="are fiscal years"):
        read(text)
    close(read(text, fiscal_start=10)["x"], [10, 11, 12, *range(1, 10)])
    close(read(text, fiscal_start=1)["x"], range(1, 13))


def test_month_one_may_be_january_or_the_first_of_the_year():
    text = lines(["FY", "Month", "x"], *([2021, m, m] for m in range(1, 13)))
    with pytest.raises(ValueError, match="fiscal_numbers=True"):
        read(text, fiscal_start=10)
    assert read(text, fiscal_start=10, fiscal_numbers=True).loc["2020-10", "x"] == 1
    assert read(text, fiscal_start=10, fiscal_numbers=False).loc["2020-10", "x"] == 10


def test_a_year_from_april_may_be_named_by_its_start_or_its_end():
    text = "Fiscal year,Q1,Q2,Q3,Q4\n2021,1,2,3,4\n"
    with pytest.raises(ValueError, match="fiscal_label="):
        read(text, fiscal_start=4)
    japan, india = (read(text, fiscal_start=4, fiscal_label=label) for label in ("start", "end"))
    assert japan.index.equals(pd.period_range("2021Q2", "2022Q1", freq="Q"))
    assert india.index.equals(pd.period_range("2020Q2", "2021Q1", freq="Q"))
    assert "The fiscal year 2021 starts in 2021-04." in japan.attrs["layout"]


@pytest.mark.parametrize("form", ["{}-{:02}", "{}/{:02}", "FY {}-{:02}"])
def test_whole_years(form):
    text = lines(
        ["Year", "x"], *([form.format(y, (y + 1) % 100), y % 7] for y in range(1995, 2020))
    )
    table = read(text)
    assert table.index.equals(pd.period_range("1995", "2019", freq="Y"))
    close(table["x"], [year % 7 for year in range(1995, 2020)])
    assert read(text, fiscal_start=7).index[0].start_time == pd.Timestamp("1995-07-01")


def test_days_are_already_on_the_calendar():
    with pytest.raises(ValueError, match="are days; leave it out"):
        read("d,x\n2020-10-01,1\n2020-11-01,2\n", fiscal_start=10)
