"""Users' own surveys, wide and long."""

import calendar

import numpy as np
import pandas as pd
import pytest

from slowtrend.data.quarters import quarter_label
from slowtrend.data.surveys.horizons import parse_horizon
from slowtrend.data.surveys.read import read_survey
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.refusals import NoForecasts
from slowtrend.errors import InputError

QUARTERS = [quarter_label(4 * 2010 + i) for i in range(16)]
CODES = ["h0", "h1", "h4", "y1", "y2", "avg10", "cal0", "cal1", "cal4", "dec1", "dec3", "q4cal1"]
DATED_CODES = [code for code in CODES if code.startswith(("h", "cal", "dec"))]
QUARTER_FORMS = [
    lambda year, month: f"{year}Q{month // 3 + 1}",
    lambda year, month: f"Q{month // 3 + 1} {year}",
    lambda year, month: f"{year}:{month // 3 + 1:02d}",
]
MONTH_FORMS = [
    lambda year, month: f"{year}-{month + 1:02d}",
    lambda year, month: f"{year}M{month + 1}",
    lambda year, month: f"15/{month + 1}/{year}",
    lambda year, month: f"01/{month + 1:02d}/{year}",
    lambda year, month: f"{calendar.month_abbr[month + 1]} {year}",
]


def assert_same(survey, expected):
    assert survey.quarters == expected.quarters
    found = {column.code: column for column in survey.columns}
    assert sorted(found) == sorted(column.code for column in expected.columns)
    for column in expected.columns:
        np.testing.assert_allclose(found[column.code].values, column.values)
        np.testing.assert_array_equal(found[column.code].offsets, column.offsets)
        np.testing.assert_allclose(found[column.code].weights, column.weights)
        assert found[column.code].meaning == column.meaning


@pytest.mark.parametrize("seed", range(60))
def test_a_survey_written_in_a_random_shape_is_read_back(seed, write_rows, write_workbook):
    rng = np.random.default_rng(seed)
    is_long, monthly, individual, own_headings, shuffled = (rng.random(5) < 0.5).tolist()
    dated = is_long and not own_headings
    codes = list(rng.choice(DATED_CODES if dated else CODES, rng.integers(1, 5), replace=False))
    length, first = rng.integers(14, 24), rng.integers(4 * 1970, 4 * 2020)
    values = rng.normal(3, 1, (length, len(codes))).round(2)
    values[1:-1][rng.random((length - 2, len(codes))) < 0.05] = np.nan
    expected = Survey.from_arrays(quarter_label(first), dict(zip(codes, values.T, strict=True)))

    headings = [f"Question {'ABCD'[i]}" for i in range(len(codes))] if own_headings else codes
    write_date = rng.choice(MONTH_FORMS if monthly else QUARTER_FORMS)
    rows = []
    for quarter, answers in enumerate(values.tolist(), first):
        for step, drift in enumerate([-0.3, 0.1, 0.2] if monthly else [0]):
            month = 3 * quarter + step
            for person, bias in enumerate([-1, 0.25, 0.75] if individual else [0]):
                start = [write_date(*divmod(month, 12)), *[person][:individual]]
                cells = ["" if np.isnan(x) else round(x + drift + bias, 2) for x in answers]
                targets = [parse_horizon(code).target(month).label for code in codes]
                pairs = zip(targets if dated else headings, cells, strict=True)
                rows += [[*start, *pair] for pair in pairs] if is_long else [[*start, *cells]]
    if shuffled:
        rows = [rows[i] for i in rng.permutation(len(rows))]
    header = ["date", *["id"][:individual], *(["target", "value"] if is_long else headings)]
    sources = [
        lambda: write_rows([header, *rows]),
        lambda: write_rows(
            [["A title"], header, *([str(cell).replace(".", ",") for cell in r] for r in rows)], ";"
        ),
        lambda: write_workbook("s.xlsx", {"About": [["A survey"]], "Data": [header, *rows]}),
        lambda: pd.DataFrame(rows, columns=header),
    ]
    horizons = dict(zip(headings, codes, strict=True)) if own_headings else None
    survey = read_survey(rng.choice(sources)(), horizons=horizons)
    assert_same(survey, expected)
    assert not survey.warnings


def wide(*headings):
    numbers = np.random.default_rng(0).normal(3, 1, (len(QUARTERS), len(headings))).round(2)
    body = [[quarter, *row] for quarter, row in zip(QUARTERS, numbers.tolist(), strict=True)]
    return [["quarter", *headings], *body]


def long(targets):
    """`targets` gives the labels asked about in a year and quarter (from 1)."""
    rows = [[q, target, 2.5] for q in QUARTERS for target in targets(int(q[:4]), int(q[5]))]
    return [["quarter", "target", "value"], *rows]


def test_every_column_is_used_or_accounted_for(write_rows):
    rows = wide("inflation", "H4 (%)", "year_1", "M2", "Dec25", "y2", "y3")
    rows = [[*row, "comment" if row is rows[0] else "fine"] for row in rows]
    for row in rows[1:]:
        row[7] = ""
    survey = read_survey(write_rows(rows), horizons=["y2=skip"])
    assert [(column.heading, column.code) for column in survey.columns] == [("H4 (%)", "h4")]
    notes = " ".join(survey.notes)
    assert "not used: 'year_1', 'M2', 'Dec25'" in notes and not survey.warnings
    assert "as asked: 'y2'" in notes and "empty: 'y3'" in notes
    assert "inflation" not in notes


def test_the_users_meaning_overrides_a_code_and_signs_count(write_rows):
    horizons = ["y1=dec1", "t+1=h1", "t-1=skip", "a=b = avg5"]
    survey = read_survey(write_rows(wide("y1", "t+1", "t-1", "a=b")), horizons=horizons)
    assert [column.code for column in survey.columns] == ["dec1", "h1", "avg5"]


def test_a_rolling_target_in_a_monthly_survey_has_its_months_mean_weights(write_rows):
    months = pd.period_range("2010-01", "2014-01", freq="M")
    survey = read_survey(write_rows([["month", "m12"], *([m, 2 + m.month] for m in months)]))
    column = survey.columns[0]
    assert column.values[[0, 1, -1]].tolist() == [4, 7, 3]
    assert column.offsets.tolist() == [0, 1, 2, 3, 4, 5]
    np.testing.assert_allclose(
        36 * column.weights[0], [1, 9, 9, 9, 8, 0] + np.r_[0, -1, 0, 0, 0, 1]
    )
    np.testing.assert_allclose(12 * column.weights[-1], [1, 3, 3, 3, 2, 0])  # January alone
    assert "2014Q1 has 1 so far" in survey.notes[0]


def test_targets_are_grouped_into_the_questions_that_recur(write_rows):
    def targets(year, quarter):
        rolling = pd.Period(f"{year}-{3 * quarter - 2}", "M") + 11
        asked = [rolling.strftime("%Y%b"), f"{year + 2}Dec", f"{year + 1}Q4"]
        rare = [year + 20, year - 1] if (year, quarter) == (2011, 1) else []
        return [*asked, year + 4 + (quarter > 2), *rare]

    survey = read_survey(write_rows(long(targets)))
    headings = [column.heading for column in survey.columns]
    assert headings == ["m11", "Q4 of year 1", "dec2", "cal4 to cal5"]
    assert not np.isnan(survey.values).any()
    np.testing.assert_allclose(survey.columns[1].centres[:4], [7, 6, 5, 4])
    np.testing.assert_allclose(survey.columns[3].centres[:4], [16, 15, 18, 17])
    assert "calendar year 4 to 5 years ahead" in survey.columns[3].meaning
    assert "such as 2010" in survey.notes[0] and "left out: cal20" in survey.notes[1]


def test_days_that_may_stand_for_quarters_are_doubted(write_rows):
    rows = long(lambda year, quarter: [f"{year + 1}-{3 * quarter - 2:02d}-01"])
    assert "If they are quarters" in read_survey(write_rows(rows)).warnings[0]


def test_files_are_joined_on_their_dates(write_rows):
    rows = wide("y1")
    files = [write_rows(rows[:-2], name="a.csv"), write_rows([rows[0], *rows[4:]], name="b.csv")]
    survey = read_survey(files)
    assert (survey.name, survey.quarters) == ("a", tuple(QUARTERS))
    assert [column.heading for column in survey.columns] == ["y1 (1)", "y1 (2)"]
    assert np.isnan(survey.values).sum(axis=0).tolist() == [2, 3]


def test_half_yearly_and_undated_surveys(write_rows):
    rows = wide("y1")
    survey = read_survey(write_rows([rows[0], *rows[1::2]]), minimum=8)
    assert np.isnan(survey.values[1::2]).all() and "no survey for 2010Q2" in survey.notes[0]
    undated = write_rows([row[1:] for row in wide("y1", "y2")])
    assert read_survey(undated, first_quarter="2010Q1").quarters == tuple(QUARTERS)


def test_rows_that_may_be_about_different_things_are_not_averaged_in_silence(write_rows):
    def stacked(*names):
        header, *body = wide("y1")
        rows = [[name, q, y1 + k] for k, name in enumerate(names) for q, y1 in body]
        return write_rows([["Indicador", *header], *rows])

    first = wide("y1")[1][1]
    survey = read_survey(stacked("GDP", "CPI"))
    assert survey.values[0].tolist() == [first + 1] and "not used: 'GDP'" in survey.notes[0]
    with pytest.raises(InputError, match=r"(?s)several series.*'ES'.*'DE'") as refusal:
        read_survey(stacked("ES", "DE"))
    assert refusal.value.flags == ("--horizon", "NAME=keep")
    assert read_survey(stacked("ES", "DE"), horizons="DE=keep").values[0].tolist() == [first + 1]


def changed(rows, row, column, cell):
    rows[row][column] = cell
    return rows


def next_year():
    return long(lambda year, _: [year + 1])


@pytest.mark.parametrize(
    ("rows", "horizons", "message"),
    [
        (
            wide("Soon", "Later"),
            None,
            "row 1: no heading says .* 'Soon' .#2., 'Later' .#3..*--horizon",
        ),
        (wide("y1", "Later"), ["Latter=y2"], "names 'Latter', but there is no such.*'Later'"),
        (wide("Later"), ["Later=soon"], "'soon' is not a horizon"),
        (wide("Later"), ["Later"], "write it like"),
        (wide("y1", "Y1"), None, "y1: 'y1' .#2., 'Y1' .#3."),
        (wide("y1")[:6], None, "too few surveys: 5"),
        (changed(wide("y1"), 3, 1, "two"), None, "row 4: 'two' is not a number"),
        (changed(wide("y1"), 3, 1, 999), None, "row 4: 999 under 'y1' is not a credible rate"),
        (changed(wide("y1"), 3, 0, "2010Q2"), None, "row 4: duplicate date"),
        (changed(wide("y1"), 3, 0, "2101Q3"), None, "row 4: .*Is the year mistyped"),
        (changed(wide("y1"), 3, 0, "spring"), None, "row 4: 'spring' is not a"),
        ([["year", "y1"], *([2000 + i, 2.5] for i in range(16))], None, "when in the year"),
        ([["date", "y1"], *([q, 0.025] for q in QUARTERS)], None, "look like fractions"),
        (changed(next_year(), 3, 1, "later"), None, "row 4: 'later' is not a target"),
        (changed(next_year(), 3, 1, "2011.2"), None, "row 4: '2011.2' is not a target"),
        (changed(next_year(), 3, 1, "01/03/2011"), None, "row 4: '01/03/2011' is not a target"),
        (changed(next_year(), 3, 1, 2111), None, "row 4: .*Is the year mistyped"),
    ],
)
def test_what_is_refused(rows, horizons, message, write_rows):
    with pytest.raises(InputError, match=message) as refusal:
        read_survey(write_rows(rows), horizons=horizons)
    assert isinstance(refusal.value, NoForecasts) == ("no heading says" in message)
