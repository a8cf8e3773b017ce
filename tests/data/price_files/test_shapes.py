import gzip
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from price_layouts import MONTHS, layouts, monthly_index, true_rates, write
from slowtrend import InputError, read_prices

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
INDEX = monthly_index()
SHAPES = list(layouts(INDEX))


def check(found, index=INDEX):
    expected = true_rates(index)
    assert list(found.index) == list(expected.index) and found.index.freqstr.startswith("Q")
    np.testing.assert_allclose(found, expected, atol=1e-8)


@pytest.mark.parametrize("seed", range(4 * len(SHAPES)))
def test_a_known_series_in_a_random_shape_reads_back(seed, tmp_path):
    generator, shape = np.random.default_rng(seed), SHAPES[seed % len(SHAPES)]
    index = monthly_index(
        seed, int(generator.integers(9, 20)), f"{generator.integers(1995, 2006)}-01"
    )
    rows, column = layouts(index, generator.choice(list(MONTHS)))[shape]
    if generator.random() < 0.25 and shape != "R's row names":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(file := tmp_path / "prices.xlsx")
    else:
        separator = generator.choice([",", ";", "\t"])
        comma = separator != "," and generator.random() < 0.5
        encoding = generator.choice(["utf-8", "utf-16", "cp1252"])
        file = write(tmp_path / "prices.csv", rows, separator, comma, encoding)
    check(read_prices(file, column=column, seasonal="none"), index)


def test_stata_files_archives_and_series(tmp_path):
    frame = pd.DataFrame({"date": INDEX.index.to_timestamp(), "cpi": INDEX.to_numpy()})
    for version in (114, 118):
        frame.to_stata(tmp_path / "x.dta", version=version, convert_dates={"date": "tm"})
        check(read_prices(tmp_path / "x.dta"))
    text = frame.to_csv(index=False)
    (tmp_path / "x.gz").write_bytes(gzip.compress(text.encode()))
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        archive.writestr("values.csv", text)
        archive.writestr("about.csv", "unit,index")
    for source in (tmp_path / "x.gz", tmp_path / "x.zip", frame, INDEX):
        check(read_prices(source))
    (tmp_path / "cut.dta").write_bytes((tmp_path / "x.dta").read_bytes()[:300])
    with pytest.raises(InputError, match=r"cut\.dta: a Stata file, but damaged"):
        read_prices(tmp_path / "cut.dta")


@pytest.mark.parametrize("year_end", ["MAR", "JUN", "SEP", "DEC"])
def test_a_fiscal_period_index_is_read_by_the_calendar(year_end):
    rates = true_rates(INDEX)
    fiscal = rates.set_axis(rates.index.to_timestamp().to_period(f"Q-{year_end}"))
    check(read_prices(fiscal.to_frame("inflation")))


def test_a_file_of_sixty_countries_is_admitted(tmp_path):
    rows = [[f"C{n}", str(m), x * (1 + n)] for n in range(60) for m, x in INDEX.items()]
    file = write(tmp_path / "world.csv", [["country", "month", "value"], *rows])
    check(read_prices(file, column="C7"))
    with pytest.raises(InputError, match=r"60 series fit.*--column.*'C0', 'C1'.* and 30 more"):
        read_prices(file)
    with pytest.raises(InputError, match=r"no series is called 'Atlantis'\. It has 'C0'"):
        read_prices(file, column="Atlantis")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({20: ["2002-13-01", 90]}, "row 21: '2002-13-01' is not a date"),
        ({1: ["2OO1-01-01", 90]}, "row 2: '2OO1-01-01' is not a date"),
        ({20: ["", 90]}, "row 21: has values but no date"),
        ({20: ["2002-07-01", 90]}, "row 21: duplicate date: '2002-07-01' repeats row 20"),
        ({20: ["2002-08-01", "8O.1"]}, "row 21: '8O.1' is not a number"),
        ({20: ["2002-08-01", 84, 5]}, "row 21: has 3 cells, but the header has 2"),
        ({20: ["2102-08-01", 84]}, "row 21: there is no value between"),
        ({20: ["2002-08-01", 0]}, "0 is not a level"),
    ],
)
def test_a_fault_is_refused_with_its_place(change, message, tmp_path):
    rows = layouts(INDEX)["one column"][0]
    rows = [change.get(number, row) for number, row in enumerate(rows)]
    with pytest.raises(InputError, match=f"x.csv.*{re.escape(message)}"):
        read_prices(write(tmp_path / "x.csv", rows), values="index")


def test_annual_daily_and_survey_files_are_refused_for_what_they_are(tmp_path):
    tables = {
        "look annual": [["year", "cpi"], *([1990 + n, 80 + n] for n in range(30))],
        "look daily": [
            ["date", "cpi"],
            *([d.date(), 80] for d in pd.date_range("2000", periods=900)),
        ],
        "Survey of Professional Forecasters.*--prices": [
            ["YEAR", "QUARTER", *(f"CPI{n}" for n in range(1, 7))],
            *([2000 + n // 4, n % 4 + 1, *[2.0] * 6] for n in range(20)),
        ],
    }
    for message, rows in tables.items():
        with pytest.raises(InputError, match=message):
            read_prices(write(tmp_path / "x.csv", rows))


@pytest.mark.parametrize(
    ("file", "column", "values", "last", "low", "high"),
    [
        ("offices/ons_d7bt.csv", None, "index", "2025Q4", 8, 11),
        ("offices/ons_d7g7.csv", None, "year-on-year", "2025Q4", 8, 11),
        ("offices/abs_640101.xlsx", "Australia", "index", "2024Q2", 6, 8.5),
        ("offices/abs_640101.xlsx", "A2325850V", "quarterly", "2024Q2", 6, 8.5),
        ("offices/bls_series_report.xlsx", None, "index", "2023Q4", 6, 8),
        ("offices/ecb_portal_yoy.csv", None, "year-on-year", "2025Q2", 8, 11),
        ("offices/insee.csv", None, "year-on-year", "2024Q2", 5, 7),
        ("brazil/ipca_index.csv", None, "index", "2025Q4", 5, 7),
    ],
)
def test_the_offices_own_files(real_data, file, column, values, last, low, high):
    rates = read_prices(real_data / file, column=column)
    assert (rates.attrs["values"], str(rates.index[-1])) == (values, last)
    assert low < rates["2022"].mean() < high and rates.notna().all()
