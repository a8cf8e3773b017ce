import numpy as np
import pandas as pd
import pytest

from slowtrend.data.tables import read, table
from slowtrend.data.tables.choose import NoSuchSeries, SeveralSeries, choose
from slowtrend.data.tables.read import NoDates, read_file
from slowtrend.errors import InputError

MONTHS = pd.period_range("2018-01", periods=36, freq="M")
VALUES = np.round(100 + np.arange(36) / 7, 2).tolist()
NAMES = list(MONTHS[:12].strftime("%b"))
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
RUSSIAN = ["янв", "фев", "мар", "апр", "мая", "июн", "июл", "авг", "сен", "окт", "ноя", "дек"]
FRENCH = ["Jan", "Fév", "Mar", "Avr", "Mai", "Jui", "Jui", "Aoû", "Sep", "Oct", "Nov", "Déc"]


def only(path):
    (series,) = read_file(path).series
    return series.read().values


def dated(spell):
    return [[spell(month), value] for month, value in zip(MONTHS, VALUES, strict=True)]


@pytest.mark.parametrize(
    "spell",
    [
        lambda m: f"{m.year}年{m.month}月",
        lambda m: f"{m.year}년 {m.month:02d}월",
        lambda m: f"{m.year - 1911}年{m.month}月",
        lambda m: f"{m.year + 543}-{m.month:02d}",
        lambda m: f"{m.year}.{m.month}",
        lambda m: f"{ROMAN[m.month - 1]} {m.year}",
        lambda m: f"{RUSSIAN[m.month - 1]} {m.year} г.",
        lambda m: f"{FRENCH[m.month - 1]} {m.year}",
        lambda m: f"{m}*",
        lambda m: f"{m.year}{m.month:02d}.0",
    ],
)
def test_months_as_offices_spell_them(spell, write_rows):
    assert only(write_rows([["", "x"], *dated(spell)])).equals(pd.Series(VALUES, MONTHS))


def test_a_series_has_its_heading_id_position_and_metadata(write_rows):
    header = [
        ["", "Annual CPI growth", "Annual CPI growth"],
        ["", "1 year out", "11 years out"],
        ["Unit", "%", "%"],
        ["Series Id", "SOE.1", "SOE.2"],
    ]
    rows = [["A survey"], *header, *([*row, 2] for row in dated(str)), ["Source: a bank"]]
    first, second = series = read_file(write_rows(rows)).series
    assert (first.heading, first.id, first.position) == (
        "1 year out",
        "SOE.1",
        2,
    )
    assert first.labels == ("Annual CPI growth", "1 year out", "%", "SOE.1")
    assert first.metadata["Unit"] == "%" and first.titles == ["A survey", "Source: a bank"]
    for name, meant in {"#3": second, "soe.2": second, "1 year": first, "11 y": second}.items():
        assert choose(series, "file", name) is meant
    with pytest.raises(SeveralSeries, match=r"2 series fit.*1 year out' \(SOE.1, #2\)"):
        choose(series, "file", "CPI")
    with pytest.raises(NoSuchSeries, match="no series is called '#9'"):
        choose(series, "file", "#9")


def test_days_stay_days_and_targets_across_the_top_stay_headings(write_rows):
    days = pd.bdate_range("2013-01-01", "2013-12-31")
    rows = [["Data", *MONTHS.strftime("%b/%Y")], *([f"{x:%d/%m/%Y}", *[x.day] * 36] for x in days)]
    series = read_file(write_rows(rows)).series[1]
    found = series.read()
    assert (series.heading, found.step, len(found.values)) == ("Feb/2018", 0, len(days))
    assert found.by_month()["2013-02"] == np.mean(days[days.month == 2].day)


def test_two_calendars_that_disagree_need_a_heading(write_rows):
    body = [[str(month + 1), *row] for month, row in zip(MONTHS, dated(str), strict=True)]
    with pytest.raises(InputError, match="row 2: two columns could give the date"):
        only(write_rows([["a", "b", "x"], *body]))
    for header in (["a", "month", "x"], ["release", "b", "x"]):
        assert only(write_rows([header, *body])).index.equals(MONTHS)


def test_a_fiscal_year_is_read_only_where_it_says_so(write_rows):
    def years(spell):
        body = ([spell(2018 + n), *VALUES[12 * n : 12 * n + 12]] for n in range(3))
        return write_rows([["Year", *NAMES[3:], *NAMES[:3]], *body])

    assert only(years(lambda y: f"{y}-{y - 1999}")).equals(pd.Series(VALUES, MONTHS + 3))
    with pytest.raises(InputError, match="row 2: '2018 Jan' does not follow on"):
        only(years(str))


def test_counting_rows_is_advised_only_where_nothing_looks_like_a_date(write_rows):
    with pytest.raises(NoDates, match="--first-quarter"):
        only(write_rows([["x"], *([value] for value in VALUES)]))
    for spell in (
        lambda m: NAMES[m.month - 1],
        lambda m: f"w{m.ordinal}",
        lambda m: f"1397/{m.month}",
    ):
        with pytest.raises(InputError) as refusal:
            only(write_rows([["", "x"], *dated(spell)]))
        assert "--first-quarter" not in str(refusal.value)


def test_a_fault_in_one_sheet_does_not_refuse_another(write_workbook):
    good, bad = [["date", "a"], *dated(str)], [["date", "b"], *dated(str)]
    bad[9][0] = "2018-19"
    first, second = read_file(write_workbook("x.xlsx", {"one": good, "two": bad})).series
    assert first.read().values.count() == 36
    with pytest.raises(InputError, match="sheet 'two', row 10: '2018-19' is not a date"):
        second.read()


def test_only_the_series_that_is_asked_for_is_parsed(write_rows, monkeypatch):
    parsed = []
    monkeypatch.setattr(table, "number", lambda cell, *_, **__: parsed.append(cell) or 1.0)
    rows = [["date", *(f"c{n}" for n in range(600))], *([a, *[b] * 600] for a, b in dated(str))]
    choose(read_file(write_rows(rows)).series, "file", "c300").read()
    assert len(parsed) == len(MONTHS)


def test_a_refusal_quotes_the_limit_that_applies(write_rows):
    assert read_file(write_rows([["date", "x"], *dated(str) * 150])).tables
    with pytest.raises(InputError, match=f"limit of {read.LARGE.columns:,} columns"):
        read_file(write_rows([range(read.LARGE.columns + 1)] * 2))


def test_a_first_row_whose_date_is_lost_is_not_dropped_in_silence(write_rows):
    body = dated(str)
    for first, is_reported in ((["?", 99.9], True), (["Weight", 1000], False)):
        (found,) = read_file(write_rows([["date", "x"], first, *body])).tables
        assert any("row 2" in warning for warning in found.warnings) == is_reported
