"""Real downloads. Each expected value was read off the file itself."""

import pytest

from mafilters import read_series

pytestmark = pytest.mark.reference
DOWNLOADS = [
    ("abs_6202021.xlsx", (148, 7), "Quarterly hours worked in all jobs ;", "1985Q1", 2938241.6313),
    ("bls_year_by_month_unrate.csv", (420, 1), "value", "1991-04", 6.7),
    ("destatis_table_de.csv", (408, 3), "Veränderung zum Vormonat", "1991-03", 0),
    ("eurostat_sdmx_une_rt_m.csv", (76, 3), "Austria", "2019-02", 6.0),
    ("eurostat_teilm020.tsv", (12, 105), "M,SA,TOTAL,T,PC_ACT,TR", "2023-02", 10.1),
    ("fred_md.csv", (729, 128), "RPI", "1959-02", 2446.902),
    ("fred_observation_date_UNRATE_gap.csv", (791, 1), "UNRATE", "2025-11", 4.6),
    ("insee_bdm_descending.csv", (434, 1), "Indice CVS-CJO", "2025-12", 107.47),
    ("ons_MGSX.csv", (654, 1), "Unemployment rate", "2025-07", 4.8),
    ("statcan_as_displayed_1410028701.csv", (5, 18), "Employment 9, Trend", "2018-06", 18630.4),
    ("statcan_long_1410028701.csv", (5, 10), "v2062809", "2018-06", 30271.0),
    ("x13_datevalue_monthly.dta", (144, 1), "value", "1960-12", 432.750299485866),
    ("x13_saved.d11", (73, 1), "Rout.d11", "1999Q2", 56.2692205171397),
]


@pytest.mark.parametrize(("file", "shape", "name", "date", "value"), DOWNLOADS)
def test_download(reference_folder, file, shape, name, date, value):
    table = read_series(reference_folder / "files" / file)
    assert table.shape == shape
    assert table.loc[date, next(column for column in table if column.startswith(name))] == value


def test_a_download_whose_series_cannot_be_told_apart(reference_folder):
    with pytest.raises(ValueError, match="download the table with a column for each series"):
        read_series(reference_folder / "files/destatis_flat_de.csv")


CASES = [
    ("fiscal_year_month.csv", {"fiscal_start": 10}, (36, 1), "Count", "2023-09", 135),
    ("fiscal_numbered_month.csv", {"fiscal_start": 10}, (168, 1), "Count", "2007-10", 50000),
    ("year_half.csv", {}, (30, 1), "value", "2005-07", 101.6),
    ("values_like_years.csv", {}, (7, 6), "R0", "2016", 1606),
    ("slow_daily.csv", {}, (4000, 1), "v", "2000-01-02", 100.013),
    ("slow_long_annual.csv", {}, (7, 100), "R0", "2016", 14100650),
    ("index_sheet_starts.xlsx", {}, (24, 8), "Item 0", "2015Q1", 100),
    ("empty_column_name.xlsx", {}, (24, 3), "Z902X", "2015Q1", 120),
    ("code_row_above_dates.csv", {}, (24, 3), "Alpha", "2018-01", 100),
    ("unit_blank_when_missing.csv", {}, (24, 2), "Change", "2019-02", 0.1),
    ("flag_before_value.xlsx", {}, (24, 3), "North", "2015Q1", 100),
    ("era_year_then_western.xlsx", {}, (36, 1), "Total", "2015-01", 100),
    ("weight_row_cp932.csv", {"encoding": "cp932"}, (36, 2), "Beta", "2015-01", 105),
    ("cbs_periods.csv", {}, (24, 1), "Waarde", "2019-01", 100),
    ("fiscal_years.csv", {}, (25, 1), "Value", "1999", 104.9),
]


@pytest.mark.parametrize(("file", "options", "shape", "series", "date", "value"), CASES)
def test_the_shape_of_a_download(reference_folder, file, options, shape, series, date, value):
    path = reference_folder / "cases" / file
    assert read_series(path, **options).shape == shape
    assert read_series(path, series=series, **options).loc[date].item() == value
