import gzip
import json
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


@pytest.mark.parametrize("seed", range(2 * len(SHAPES)))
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


def test_json_and_parquet(tmp_path):
    frame = pd.DataFrame({"date": INDEX.index.to_timestamp(), "cpi": INDEX.to_numpy()})
    records = [
        {"year": str(m.year), "period": f"M{m.month:02d}", "value": x} for m, x in INDEX.items()
    ]
    months = {f"{month.year}M{month.month:02d}": n for n, month in enumerate(INDEX.index)}
    documents = {
        "nested": {
            "status": "ok",
            "count": 1,
            "Results": {"series": [{"id": "A", "data": records}]},
        },
        "by date": {str(month): x for month, x in INDEX.items()},
        "columns": {"series": {"period": list(months), "value": list(INDEX)}},
        "JSON-stat": {
            "id": ["Tid"],
            "dimension": {"Tid": {"category": {"index": months}}},
            "value": list(INDEX),
        },
        "milliseconds": [{"date": day.value // 10**6, "cpi": x} for day, x in frame.to_numpy()],
    }
    for name, document in documents.items():
        (file := tmp_path / f"{name}.json").write_text(json.dumps(document))
        check(read_prices(file))
    for options in ({}, {"orient": "index"}, {"orient": "records", "lines": True}):
        frame.to_json(tmp_path / "x.json", date_format="iso", **options)
        check(read_prices(tmp_path / "x.json"))
    frame.to_parquet(tmp_path / "x.parquet")
    check(read_prices(tmp_path / "x.parquet"))


@pytest.mark.parametrize(
    ("encoding", "heading", "other"),
    [
        ("shift_jis", "総合", "食料"),
        ("gbk", "居民消费价格指数", "食品价格指数"),
        ("cp949", "소비자물가 총지수", "식료품 및 비주류음료"),
        ("cp1251", "Индекс потребительских цен", "Продовольственные товары"),
        ("cp1250", "Wskaźnik cen towarów i usług", "Żywność"),
        ("cp1252", "Índice geral de preços", "Alimentação"),
    ],
)
def test_a_legacy_encoding_keeps_its_headings(encoding, heading, other, tmp_path):
    rows = [["date", other, heading], *([str(m), x**2, x] for m, x in INDEX.items())]
    check(read_prices(write(tmp_path / "x.csv", rows, encoding=encoding), column=heading))


@pytest.mark.parametrize("spell", ["{0.year}Q{0.quarter}", "{0.end_time:%Y-%m}"])
def test_quarters_that_turn_into_months(spell, tmp_path):
    early, late = INDEX[:"2009-12"], INDEX["2010-01":]
    means = early.groupby(early.index.asfreq("Q")).mean()
    rows = [[spell.format(q), x] for q, x in means.items()] + [[str(m), x] for m, x in late.items()]
    file = write(tmp_path / "x.csv", [["date", "index"], *rows])
    check(read_prices(file))
    monthly = read_prices(file, frequency="monthly", seasonal="none")
    np.testing.assert_allclose(monthly, 1200 * np.diff(np.log(late)))


def test_every_other_month_is_filled_in():
    rates = read_prices(INDEX[1::2].rename("index"), seasonal="none")
    assert (rates - true_rates(INDEX)).abs().max() < 1.5 and rates.notna().all()


def test_dates_that_may_be_of_release_are_doubted():
    days = [month.start_time + pd.Timedelta(days=9 + month.ordinal % 7) for month in INDEX.index]
    assert "dates of release" in read_prices(INDEX.set_axis(days)).attrs["notes"][-1]
    assert "dates of release" not in str(read_prices(INDEX).attrs["notes"])
