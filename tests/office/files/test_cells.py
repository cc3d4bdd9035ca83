"""Whole columns are converted at once. That must give what reading cell by cell gives."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mafilters.office.files.date_parser import NOT_A_DATE, Date, read_date, read_dates
from mafilters.office.files.number_parser import read_number, read_numbers

NUMBERS = st.from_regex(r"-?[0-9]{0,5}[.,]?[0-9]{0,4}( p|e3|,000)?", fullmatch=True)
DATES = (
    r"[0-3][0-9]{3}-[01][0-9]-[0-3][0-9](T00:00:00)?",
    r"[12][0-9]{3}/[01][0-9]/[0-3][0-9]( 12:30:00)?",
    r"[12][0-9]{3}[01][0-9][0-3][0-9]",
    r"[12][0-9]{3}M0[0-9]",
    r"(19|20|03)[0-9][1-8]-0[0-9]",
    r"[0-9]{1,2}/[0-9]{1,2}/[12][0-9]{3}",
    r"[0-9]{1,2}\.[0-9]{1,2}\.[12][0-9]{3}",
)


@given(st.lists(NUMBERS, min_size=1, max_size=30))
def test_numbers(cells):
    one_by_one = [read_number(cell) or (np.nan, np.nan) for cell in cells]
    at_once = read_numbers(np.array(cells, dtype=object))
    np.testing.assert_array_equal(np.transpose(at_once), one_by_one)


@given(st.one_of(*(st.lists(st.from_regex(form, fullmatch=True), min_size=1) for form in DATES)))
def test_dates(cells):
    cells = [cell for cell in cells if not cell.endswith("-00")] or ["x"]  # not 1999-00, a span
    one_by_one = [tuple(read_date(cell) or Date(NOT_A_DATE)) for cell in cells]
    assert read_dates(np.array(cells, dtype=object)).tolist() == one_by_one
