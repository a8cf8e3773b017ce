import numpy as np
import pytest

from slowtrend.data.downloads.publishers import read_fred, read_survey, read_vintage
from slowtrend.data.quarters import quarter_index
from slowtrend.errors import InputError, InputWarning


@pytest.mark.parametrize("header", [("DATE", "GDP"), ("observation_date", "GDP_20070927")])
@pytest.mark.parametrize("missing", [".", ""])
def test_fred_and_alfred_files(write_rows, header, missing):
    body = [("1999-10-01", missing), ("2000-01-01", 1.125), ("2000-04-01", missing)]
    series = read_fred(write_rows([header, *body, ("2000-10-01", 4)]), "GDP")
    assert list(map(str, series.index)) == ["2000Q1", "2000Q2", "2000Q3", "2000Q4"]
    np.testing.assert_array_equal(series, [1.125, np.nan, np.nan, 4])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("DATE", "GDPDEF"), ("2000-01-01", 1)], "one column of GDP, .* GDPDEF"),
        ([("DATE", "GDP"), ("2000-01-01", 1), ("2000-01-01", 2)], "row 3: 2000Q1 appears twice"),
        ([("DATE", "GDP"), ("2000-01-01", 1), ("2000-01-02", 2)], "row 3: .* not a month"),
        ([("DATE", "GDP"), ("2000-01-01", "high")], "row 2: 'high' in column GDP"),
        ([("DATE", "GDP")], "no values"),
    ],
)
def test_bad_fred_files(write_rows, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_fred(write_rows(rows), "GDP")


def test_a_vintage_in_the_files_name_is_checked(write_rows):
    def read(heading, last):
        rows = [("DATE", heading), ("2007-01-01", 1), (last, 2)]
        return read_fred(write_rows(rows, name="GDP_2007-09-18.csv"), "GDP")

    assert len(read("GDP_20070918", "2007-04-01")) == 2
    with pytest.raises(InputError, match="GDP_20261120 is not the vintage of 2007-09-18"):
        read("GDP_20261120", "2007-04-01")
    with pytest.warns(InputWarning, match="has a value for 2007Q3"):
        read("GDP", "2007-07-01")


def test_a_colon_marks_a_month_unless_a_q_follows(write_workbook):
    def periods(*dates):
        rows = [("DATE", "P19Q1", "P19Q2"), *((date, "#N/A", 100) for date in dates)]
        path = write_workbook("real-time.xlsx", {"P": rows})
        return list(map(str, read_vintage(path, "P", quarter_index("2019Q2")).index))

    assert periods("2018:03", "2018:04") == ["2018-03", "2018-04"]
    assert periods("2018:Q3", "2018:Q4") == ["2018Q3", "2018Q4"]


@pytest.mark.parametrize("vintage", ["2030Q1", "1919Q2"])
def test_an_absent_vintage_names_those_present(write_workbook, vintage):
    path = write_workbook("p.xlsx", {"P": [("DATE", "P19Q1", "P19Q2"), ("2018:Q4", 1, 2)]})
    with pytest.raises(InputError, match=f"{vintage}.* P19Q1 to P19Q2"):
        read_vintage(path, "P", quarter_index(vintage))


def test_the_survey_is_read_from_the_variables_sheet(write_workbook):
    header = ("YEAR", "QUARTER", "DPGDP3")
    sheet = [header, (1968.0, 4, "#N/A"), (1969.0, 1, 2.5)]
    path = write_workbook("growth.xlsx", {"NGDP": [header, (1969, 1, 9)], "PGDP": sheet})
    table = read_survey(path, "PGDP", ["dpgdp3"])
    assert {str(quarter): x for quarter, x in table["dpgdp3"].items()} == {"1969Q1": 2.5}
    with pytest.raises(InputError, match="no sheet 'CPI'; it has NGDP, PGDP"):
        read_survey(path, "CPI", ["CPI3"])


def test_a_workbook_with_malformed_properties_is_read(real_data):
    path = real_data / "awkward" / "meanGrowth_2022Q3.xlsx"
    if not path.exists():
        pytest.skip("needs the 2022Q3 release of meanGrowth.xlsx")
    old, new = (read_survey(p, "PGDP", ["dpgdp3"]) for p in (path, real_data / "meanGrowth.xlsx"))
    assert str(old.index[-1]) == "2022Q3"
    assert old.loc[:"2018Q4"].equals(new.loc[:"2018Q4"])
