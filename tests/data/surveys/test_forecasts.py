"""Which series are forecasts and of what: names, rivals, levels, single months and fractions."""

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.data.surveys.read import read_monthly_survey
from slowtrend.data.surveys.targets import Target
from slowtrend.errors import InputError, Undecided

MONTHS = pd.period_range("2015-01", periods=40, freq="M")


def table(*headings, ids=None):
    """The column at position n holds n throughout."""
    rows = [["date", *headings], *([["Series ID", *ids]] if ids else [])]
    return rows + [[month, *np.arange(2.0, len(headings) + 2)] for month in MONTHS]


def positions(source, horizons=None):
    return slowtrend.read_survey(source, horizons=horizons).iloc[0].to_dict()


@pytest.mark.parametrize("name", ["Long-run view", "long run view", "Long-run", "Q.B.2", "#3"])
def test_a_column_is_named_by_heading_part_id_or_position(name, write_rows):
    path = write_rows(table("1 year out", "Long-run view", ids=["Q.A.1", "Q.B.2"]))
    assert positions(path, {name: "y5"}) == {"y1": 2, "y5": 3}


def test_naming_a_clear_heading_is_a_choice_among_them(write_rows):
    path = write_rows(table("1 year out", "2 years out"))
    assert positions(path, {"1 year": "m12"}) == {"m12": 2}
    assert positions(path, {"1 year": "skip"}) == {"y2": 3}


@pytest.mark.parametrize(
    ("horizons", "message"),
    [
        ({"Long": "y5"}, "names 'Long', but there is no such column"),
        ({"Long": "skip"}, "names 'Long', but there is no such column"),
        ({"#9": "y5"}, "names '#9', but there is no such column"),
        ({"view": "y5"}, "names 'view', which fits 2 series"),
        ({"Firms": "y5", "#3": "y2"}, "given two meanings"),
        ({"years": "dec"}, "years=dec applies to nothing"),
        ({"values": "fractions"}, "values=fractions applies to nothing"),
    ],
)
def test_a_name_must_fit_exactly_one_column(horizons, message, write_rows):
    with pytest.raises(InputError, match=message):
        positions(write_rows(table("y1", "Firms' view", "Unions' view")), horizons)


def test_a_position_needs_its_file_where_files_differ(write_rows):
    files = [write_rows(table("A"), name="a.csv"), write_rows(table("y1", "B"), name="b.csv")]
    with pytest.raises(InputError, match="fits 2 series"):
        positions(files, {"#2": "y5"})
    assert positions(files, {"a.csv;#2": "y5"}) == {"y5": 2, "y1": 2}


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["Mean 1 year ahead", "Median 1 year ahead", "75th percentile 1 year ahead"], {"y1": 3}),
        (["Under 40: inflation 1 year ahead", "Inflation 1 year ahead"], {"y1": 3}),
        (["CPI 1 year out", "Core CPI 1 year out", "Core CPI 2 years out"], {"y1": 2}),
        (["Inflation over 12 months", "Expected inflation, 12 months"], {"m12": 3}),
        (["Households' inflation 1 year ahead", "Wages 2 years ahead"], {"y1": 2}),
    ],
)
def test_the_plainest_forecast_of_inflation_is_taken(headings, expected, write_rows):
    assert positions(write_rows(table(*headings), ";")) == expected


@pytest.mark.parametrize(
    ("headings", "message"),
    [
        (["Firms 1 year ahead", "Unions 1 year ahead"], "several series forecast the same"),
        (["CPI 1 year ahead", "PCE 1 year ahead"], "several series forecast the same"),
        (["GDP growth 1 year ahead"], "no heading says"),
        (["Inflation uncertainty 1 year ahead"], "no heading says"),
    ],
)
def test_what_words_do_not_settle_is_refused(headings, message, write_rows):
    with pytest.raises(Undecided, match=message):
        positions(write_rows(table(*headings)))


def levels(*headings):
    """Prices that are forecast to rise by 5% a year from two months before the survey."""
    dates = pd.period_range("2000-06", periods=200, freq="M")[::6]
    body = [
        [date, *(100 * 1.02**n * 1.05 ** (np.array([0, 8, 14]) / 12)), 2.5]
        for n, date in enumerate(dates)
    ]
    return [["Date", *headings], *body]


def test_livingstons_levels_become_rates_over_their_true_spans(write_rows):
    path = write_rows(levels("CPI_BP", "CPI_6M", "CPI_12M", "CPI_10Y"))
    assert positions(path) == pytest.approx({"m6": 5, "m12": 5, "avg10": 2.5})
    assert positions(path, {"CPI_12M": "y1"})["y1"] == pytest.approx(5)
    june = 12 * 2000 + 5
    assert read_monthly_survey(path).columns[1].targets[0] == Target(june + 12, 1, 14)


def test_other_levels_need_their_base(write_rows):
    path = write_rows(levels("Latest", "Soon", "12 months ahead", "avg10"))
    with pytest.raises(Undecided, match=r"look like price levels.*NAME=base"):
        positions(path)
    assert positions(path, {"Latest": "base2"}) == pytest.approx({"m12": 5, "avg10": 2.5})


def months_across(title, value):
    targets = pd.period_range(MONTHS[0], periods=55, freq="M")
    rows = [[title], ["Data", *targets.strftime("%b/%Y")]]
    for month in MONTHS:
        cells = [value(target) if 0 <= (target - month).n <= 14 else "" for target in targets]
        rows += [[f"{day}/{month.month:02d}/{month.year}", *cells] for day in (14, 21)]
    return rows


def test_changes_on_the_month_are_shown_as_published_and_chained_for_models(write_rows):
    path = write_rows(months_across("Monthly change", lambda target: target.month / 10))
    shown = slowtrend.read_survey(path)
    np.testing.assert_allclose(shown["mom1"], (MONTHS + 1).month / 10)
    (column,) = read_monthly_survey(path).columns
    assert column.code == "m12"
    np.testing.assert_allclose(column.values, 100 * (np.prod(1 + np.arange(1, 13) / 1000) - 1))


def test_small_forecasts_of_months_are_open_unless_something_says(write_rows):
    path = write_rows(months_across("Prices", lambda _: 0.4))
    with pytest.raises(Undecided, match="months=mom"):
        positions(path)
    assert positions(path, "months=yoy")["m12"] == pytest.approx(0.4)
    assert positions(path, "months=mom")["m12"] == pytest.approx(100 * (1.004**12 - 1))


def test_years_as_targets_may_be_december_on_december(write_rows):
    rows = [["date", "target", "value"], *([month, month.year + 1, 3] for month in MONTHS)]
    assert positions(write_rows(rows)) == {"cal1": 3}
    assert positions(write_rows(rows), "years=dec") == {"dec1": 3}
    rows[0] = ["Data", "DataReferencia", "Mediana"]
    assert positions(write_rows(rows)) == {"dec1": 3}


def test_fractions_are_refused_with_the_flag_that_reads_them(write_rows):
    small = write_rows([["date", "y2"], *([month, 0.025] for month in MONTHS)], name="small.csv")
    with pytest.raises(Undecided) as refusal:
        positions(small)
    both = [write_rows(table("y1")), small]
    assert positions(both, refusal.value.flags[1]) == {"y1": 2, "y2": 2.5}


def test_the_ecbs_rolling_means_are_dated_by_their_round(write_rows):
    targets = pd.period_range("2010-12", periods=48, freq="M")[::3]
    rows = [["", "SPF.M.U2.HICP.POINT.P12M.Q.AVG"], *([target, 1.8] for target in targets)]
    (column,) = read_monthly_survey(write_rows(rows)).columns
    assert (column.code, column.months[0]) == ("m11", 12 * 2010)


def test_surveys_of_different_frequencies_keep_their_months_and_places(write_rows):
    quarters = [["quarter", "h1"], *([q, 2] for q in pd.period_range("2015Q1", "2018Q4", freq="Q"))]
    survey = read_monthly_survey([write_rows(quarters, name="q.csv"), write_rows(table("m12"))])
    assert [set(np.diff(column.months)) for column in survey.columns] == [{3}, {1}]
    assert survey.columns[0].months[0] == survey.columns[1].months[0] == 12 * 2015
    assert survey.quarterly.window("2014Q4").columns[0].places[2].endswith("q.csv, row 3")
    assert [survey.named(name)[0].code for name in ("q.csv", "m12")] == ["h1", "m12"]


@pytest.mark.parametrize(
    ("name", "horizons", "first", "code", "value"),
    [
        ("surveys/FRBNY-SCE-Data.xlsx", None, "2013-06", "y3", 3.4168),
        ("surveys/tbmpx1px5.csv", {"PX_MD": "m12"}, "1978-01", "m12", 5.2),
        ("surveys/livingston_means.xlsx", None, "1946Q2", "m6", 100 * (139.9 / 130.9) ** 1.5 - 100),
        ("new_zealand/hm14.xlsx", None, "1987Q3", "y2", 8.3),
    ],
)
def test_real_files(name, horizons, first, code, value, real_data):
    survey = slowtrend.read_survey(real_data / name, horizons=horizons)
    assert (str(survey.index[0]), survey[code].iloc[0]) == (first, pytest.approx(value, abs=1e-4))


def test_numbered_respondents_are_averaged_under_any_heading(write_rows):
    rows = [[month, person, person + 0.5] for month in MONTHS for person in range(11, 18)]
    assert positions(write_rows([["date", "Teilnehmer", "y1"], *rows])) == {"y1": 14.5}


def test_headline_forecasts_beside_core_prices_are_doubted(write_rows):
    path = write_rows(table("CPI 1 year out", "Core CPI 1 year out"))
    assert "core=keep" in read_monthly_survey(path, hint="CPILFESL").warnings[0]
    kept = read_monthly_survey(path, hint="CPILFESL", horizons="core=keep")
    assert kept.columns[0].values[0] == 3 and not kept.warnings
