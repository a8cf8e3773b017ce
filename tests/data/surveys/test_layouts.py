"""A known survey is read back from every layout, among decoys, however its columns are named."""

import json

import numpy as np
import pandas as pd
import pytest

import slowtrend

WORDS = {
    "m12": ["next 12 months", "12 months ahead", "próximos doce meses"],
    "y2": ["2 years out", "two-year ahead", "dans 2 ans"],
    "avg10": ["over the next ten years", "10-year average"],
}
DATE_FORMS = ["%Y-%m", "%Y%m", "%b %Y", "%YM%m", "%d/%m/%Y", "%Y-%m-%d"]
DECOYS = ["Wage growth", "House prices", "Unemployment rate"]


def down(dates, columns):
    header = ["date", *(f"{subject}, {horizon}" for subject, horizon in columns)]
    return [header, *zip(dates, *columns.values(), strict=True)]


def across(dates, columns):
    return [list(row) for row in zip(*down(dates, columns), strict=True)]


def two_header_rows(dates, columns):
    subjects = [subject for subject, _ in columns]
    upper = ["" if subject in subjects[:i] else subject for i, subject in enumerate(subjects)]
    lower = [horizon for _, horizon in columns]
    return [["A survey"], ["", *upper], ["date", *lower], *down(dates, columns)[1:]]


def repeated_header(dates, columns):
    header, *body = down(dates, columns)
    return [header, *body[:15], header, *body[15:]]


def dates_last(dates, columns):
    return [[*row[1:], row[0]] for row in down(dates, columns)]


def stacked_blocks(dates, columns):
    rows = []
    for subject in dict.fromkeys(subject for subject, _ in columns):
        own = {horizon: values for (of, horizon), values in columns.items() if of == subject}
        rows += [[subject], ["date", *own], *zip(dates, *own.values(), strict=True), []]
    return rows


def long_with_keys(dates, columns):
    rows = [["variable", "horizon", "date", "value"]]
    for key, values in columns.items():
        rows += [[*key, date, value] for date, value in zip(dates, values, strict=True)]
    return rows


LAYOUTS = [
    down,
    across,
    two_header_rows,
    repeated_header,
    dates_last,
    stacked_blocks,
    long_with_keys,
]


def truth(rng, frequency="M"):
    periods = pd.period_range(f"{rng.integers(1990, 2015)}-04", periods=30, freq=frequency)
    return pd.DataFrame(rng.normal(3, 0.7, (30, len(WORDS))).round(2), periods, list(WORDS))


def assert_read(found, expected):
    assert not found.attrs["warnings"]
    pd.testing.assert_frame_equal(found, expected, check_names=False, check_like=True)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_worded_forecasts_are_found_among_other_variables(layout, seed, write_rows, write_workbook):
    rng = np.random.default_rng([seed, LAYOUTS.index(layout)])
    expected = truth(rng, rng.choice(["M", "Q"]))
    words = {code: rng.choice(choices) for code, choices in WORDS.items()}
    columns = {}
    for subject in rng.permutation(["CPI inflation", "Core inflation", rng.choice(DECOYS)]):
        shift = 0 if subject == "CPI inflation" else 1
        columns |= {(subject, words[code]): (expected[code] + shift).round(2) for code in WORDS}
    rows = layout(expected.index.to_timestamp().strftime(str(rng.choice(DATE_FORMS))), columns)
    path = write_workbook("s.xlsx", {"Data": rows}) if seed == 0 else write_rows(rows, ";")
    found = slowtrend.read_survey(path)
    assert_read(found, expected)
    assert sum("at its word" in note for note in found.attrs["notes"]) == len(WORDS)
    assert sum("not used" in note for note in found.attrs["notes"]) == 1


def test_a_year_on_its_own_row_and_month_beside_year(write_rows):
    expected = truth(np.random.default_rng(1))
    under_years, beside = [["month", *WORDS]], [["Month", "YYYY", *WORDS]]
    for period, values in expected.iterrows():
        if period.month == 1 or period == expected.index[0]:
            under_years.append([period.year])
        under_years.append([period.strftime("%B"), *values])
        beside.append([period.strftime("%B"), period.year, *values])
    for rows in (under_years, beside):
        assert_read(slowtrend.read_survey(write_rows(rows)), expected)


def test_json_and_parquet(tmp_path):
    expected = truth(np.random.default_rng(2))
    table = expected.set_axis(expected.index.astype(str)).rename_axis("date").reset_index()
    (tmp_path / "s.json").write_text(json.dumps({"observations": table.to_dict("records")}))
    table.to_parquet(tmp_path / "s.parquet")
    for name in ("s.json", "s.parquet"):
        assert_read(slowtrend.read_survey(tmp_path / name), expected)


def test_days_are_averaged_into_months_and_a_title_may_give_the_horizon(write_rows):
    days = pd.bdate_range("2019-01-01", "2020-12-31")
    values = pd.Series(np.random.default_rng(3).normal(5, 1, len(days)).round(2), days)
    body = [[f"{day:%d/%m/%Y}", str(value).replace(".", ",")] for day, value in values.items()]
    expected = values.groupby(days.to_period("M")).mean().to_frame("m12")
    titled = [["Inflação nos próximos 12 meses"], ["Data", ""], *body]
    assert_read(slowtrend.read_survey(write_rows(titled, ";", "cp1252")), expected)
    assert_read(slowtrend.read_survey(write_rows(titled[1:], ";"), horizons="#2=m12"), expected)
