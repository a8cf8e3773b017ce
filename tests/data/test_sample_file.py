import random

import numpy as np
import pandas as pd
import pytest
import xlwt

from slowtrend.data.sample_file import read_sample
from slowtrend.errors import InputError, InputWarning

quietly = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")


def assert_holds(sample, values):
    assert (sample.quarters[0], sample.quarters[-1]) == ("1981Q3", "1987Q2")
    np.testing.assert_array_equal(np.column_stack([sample.inflation, sample.forecasts]), values)


def respell(rows, spell):
    return [[spell(x) if isinstance(x, float) else x for x in row] for row in rows]


def split_year(rows, once=False):
    def year(row):
        return "" if once and row is not rows[1] and row[0][-1] != "1" else row[0][:4]

    return [["Year", *rows[0]], *([year(row), row[0][-1], *row[1:]] for row in rows[1:])]


HABITS = {
    "year and quarter columns": split_year,
    "newest first": lambda rows: [rows[0], *rows[:0:-1]],
    "an extra column": lambda rows: [[*r, "révisé" if i else "Note"] for i, r in enumerate(rows)],
    "row numbers": lambda rows: [[i or "", *row] for i, row in enumerate(rows)],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "capitals and spaces": lambda rows: [
        [f" {heading.upper().replace('H', 'H ')} " for heading in rows[0]],
        *rows[1:],
    ],
    "percent signs": lambda rows: respell(rows, lambda x: f"{x} %"),
    "empty rows": lambda rows: [*rows[:5], [], ["", ""], *rows[5:], [""] * 6],
    "titles": lambda rows: [["Enquête 2024"], ["percent a year", "seasonally adjusted"], [], *rows],
    "a footer": lambda rows: [*rows, [], ["Source: a survey"]],
}


def test_a_clean_file(rows, write_rows, values):
    sample = read_sample(write_rows(rows, name="R&D_50% <b>.csv"))
    assert_holds(sample, values)
    assert (sample.name, sample.notes, sample.observations) == ("R&D_50% <b>", (), 23)


@quietly
@pytest.mark.parametrize("habit", HABITS)
def test_each_habit_in_text_and_in_a_workbook(rows, write_rows, write_workbook, values, habit):
    assert_holds(read_sample(write_rows(HABITS[habit](rows))), values)
    assert_holds(read_sample(write_workbook("a.xlsx", {"one": HABITS[habit](rows)})), values)


@quietly
@pytest.mark.parametrize("seed", range(60))
def test_habits_encodings_and_separators_in_any_mix(rows, write_rows, values, seed):
    generator = random.Random(seed)
    for habit in HABITS.values():
        rows = habit(rows) if generator.random() < 0.4 else rows
    separator = generator.choice(",;\t|")
    if separator != "," and generator.random() < 0.5:
        rows = [[str(cell).replace(".", ",") for cell in row] for row in rows]
    encoding = generator.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    newline = generator.choice(["\n", "\r\n", "\r"])
    assert_holds(read_sample(write_rows(rows, separator, encoding, newline)), values)


def test_quarters_across_the_top(rows, write_rows, values):
    assert_holds(read_sample(write_rows(zip(*rows, strict=True))), values)


def test_a_year_written_once_for_its_quarters(rows, write_rows, values):
    rows = split_year(rows, once=True)
    assert_holds(read_sample(write_rows(rows)), values)
    rows[3][0] = ""
    with pytest.raises(InputError, match="row 6: duplicate quarter: 1981Q3"):
        read_sample(write_rows(rows))


def test_an_xls_workbook_with_date_cells(rows, tmp_path, values):
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("one"), xlwt.easyxf(num_format_str="mmm-yy")
    for i, row in enumerate(rows):
        sheet.write(i, 0, *((pd.Period(row[0]).start_time, as_date) if i else ("date",)))
        for j, cell in enumerate(row[1:], 1):
            sheet.write(i, j, cell)
    book.save(tmp_path / "old.xls")
    assert_holds(read_sample(tmp_path / "old.xls"), values)


def test_the_sheet_that_fits_is_used_and_two_need_a_choice(rows, write_workbook, values):
    assert_holds(read_sample(write_workbook("a.xlsx", {"Notes": [["hi"]], "US": rows})), values)
    path = write_workbook("b.xlsx", {"UK": rows[:20], "US": rows})
    with pytest.raises(InputError, match="sheets 'UK', 'US' all fit"):
        read_sample(path)
    assert_holds(read_sample(path, sheet="us"), values)


def test_dataframes(rows, values):
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    periods = pd.PeriodIndex(frame["quarter"], freq="Q").rename(None)
    undated = frame.drop(columns="quarter")
    indexed = (undated.set_axis(periods), undated.set_axis(periods.to_timestamp(how="end")))
    for form in (frame, frame.set_index("quarter"), frame.convert_dtypes()[::-1], *indexed):
        assert_holds(read_sample(form), values)
    assert_holds(read_sample(undated, first_quarter="1981Q3"), values)


@pytest.mark.parametrize("separator", ["   ", "\t", ","])
def test_the_authors_files(write_rows, values, separator):
    values[2, 4] = np.nan
    path = write_rows(
        [[9.9, *row[1:], row[0]] for row in np.nan_to_num(values, nan=-99)], separator
    )
    assert_holds(read_sample(path, first_quarter="1981Q3"), values)
    with pytest.raises(InputError, match="give the first quarter"):
        read_sample(path)


def test_six_columns_of_another_kind_are_not_taken_for_the_authors(rows, write_rows):
    other_headings = [list("abcdef"), *([*row[1:], 1] for row in rows[1:])]
    for table in (
        rows[1:],
        [[row[0].replace("Q", "."), *row[1:]] for row in rows[1:]],
        other_headings,
    ):
        with pytest.raises(InputError, match="no column called inflation"):
            read_sample(write_rows(table), first_quarter="1981Q3")


@pytest.mark.parametrize("code", ["", "#N/A", "NA", "n/a", ".", "NaN", "-99.0", "-99", '"-99,0"'])
def test_missing_values(rows, write_rows, values, code):
    rows[3][2], values[2, 1] = code, np.nan
    sample = read_sample(write_rows(rows))
    assert_holds(sample, values)
    assert sample.notes == ("The column h1 has no value for 1982Q1.",)


def test_h4_is_optional_and_early_inflation_is_kept(rows, write_rows, values):
    rows[1][2:] = rows[2][2:] = [""] * 4
    values[:2, 1:] = values[:, 4] = np.nan
    assert_holds(read_sample(write_rows([row[:5] for row in rows])), values)


def test_a_skipped_quarter_is_missing(rows, write_rows, values):
    del rows[4]
    values[3] = np.nan
    with pytest.warns(InputWarning, match="no row .* 1982Q2"):
        assert_holds(read_sample(write_rows(rows)), values)


def test_empty_quarters_at_the_ends_are_cut_but_for_the_row_of_lags(rows, write_rows, values):
    rows[1][1:], values[0] = [""] * 5, np.nan
    padded = [rows[0], ["1981Q2", *[""] * 5], *rows[1:], ["1987Q3", *["NA"] * 5]]
    with pytest.warns(InputWarning, match="left out: 1981Q2, 1987Q3"):
        assert_holds(read_sample(write_rows(padded)), values)


@pytest.mark.parametrize(
    ("row", "column", "cell", "cause"),
    [
        (5, 2, "about 2", "row 6: 'about 2' in column h1 is not a number"),
        (5, 2, "inf", "row 6: 'inf' in column h1 is not a number"),
        (5, 2, "1_0", "row 6: '1_0' in column h1 is not a number"),
        (5, 2, "2.5²", "row 6: '2.5²' in column h1 is not a number"),
        (5, 2, -999, "row 6: '-999' in column h1 is not a credible rate"),
        (5, 2, "2,5", "row 6: has 7 cells, but the header has 6"),
        (5, 0, "1982Q2", "row 6: duplicate quarter: 1982Q2 is also in row 5"),
        (0, 3, "H1", "row 1: no column called h2"),
        (0, 5, "H1", "row 1: columns 3 and 6 are both called h1"),
    ],
)
def test_a_wrong_cell_is_named(rows, write_rows, row, column, cell, cause):
    rows[row][column] = cell
    with pytest.raises(InputError, match=f"survey.csv, {cause}"):
        read_sample(write_rows(rows))


@pytest.mark.parametrize(
    ("convert", "cause"),
    [
        (lambda rates: 90 * np.exp(np.cumsum(rates) / 400), "price levels"),
        (lambda rates: 100 + rates / 5, "price levels"),
        (lambda rates: 12 * np.exp(np.cumsum(rates + 30) / 400), "price levels"),
        (lambda rates: rates / 100, "fractions"),
    ],
)
def test_other_units_are_refused_unless_the_user_insists(rows, write_rows, values, convert, cause):
    for row, x in zip(rows[1:], convert(values[:, 0]), strict=True):
        row[1] = x
    with pytest.raises(InputError, match=f"row 2: .*inflation.* {cause}"):
        read_sample(write_rows(rows))
    assert read_sample(write_rows(rows), check_units=False).inflation[0] == rows[1][1]


@pytest.mark.parametrize(("scale", "shift"), [(8, 40), (0.2, -0.3)])
def test_high_and_low_inflation_pass_as_rates(rows, write_rows, values, scale, shift):
    sample = read_sample(write_rows(respell(rows, lambda x: scale * x + shift)))
    assert_holds(sample, scale * values + shift)


def test_a_slipped_decimal_mark_is_pointed_out(rows, write_rows):
    rows[5][1] = 350
    with pytest.warns(InputWarning, match="far from the rest of inflation .* row 6"):
        read_sample(write_rows(rows))


@quietly
@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda rows: rows[:6], {}, "too few rows: 5 .* at least 12"),
        (lambda rows: rows[:1], {}, "too few rows"),
        (
            lambda rows: [rows[0], *([*r[:2], *"...."] for r in rows[1:])],
            {},
            "0 with a value for h1",
        ),
        (lambda rows: [*rows, ["Mean", 1, 2, 3, 4, 5]], {}, "row 26: 'Mean' is not a quarter"),
        (lambda rows: rows, {"first_quarter": "1990Q1"}, "the dates start in 1981Q3"),
        (
            lambda rows: [row[1:] for row in [*rows[:5], [""] * 6, *rows[5:]]],
            {"first_quarter": "1981Q3"},
            "row 7: follows an empty row",
        ),
    ],
)
def test_a_wrong_table_is_refused(rows, write_rows, change, options, cause):
    with pytest.raises(InputError, match=cause):
        read_sample(write_rows(change(rows)), **options)
