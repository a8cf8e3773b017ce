"""Headings are taken at their word, and only where the words have one meaning."""

import pytest

from slowtrend.data.surveys import wording


@pytest.mark.parametrize(
    ("heading", "code"),
    [
        ("B1. 1 year out", "y1"),
        ("Two years out", "y2"),
        ("10 years ahead (%)", "y10"),
        ("Median three-year ahead expected inflation rate", "y3"),
        ("Year-ahead inflation", "y1"),
        ("In five years' time", "y5"),
        ("12-month inflation, 2 years from now", "y2"),
        ("1-year inflation expectations", "y1"),
        ("next_12_months", "m12"),
        ("Expected change in prices over the next twelve months", "m12"),
        ("Twenty-four months ahead", "m24"),
        ("Average over the next 10 years", "avg10"),
        ("5-year average", "avg5"),
        ("5 to 10 years ahead", "y6-10"),
        ("5-Year, 5-Year Forward Inflation Expectation Rate", "y6-10"),
        ("5y5y", "y6-10"),
        ("Next calendar year", "cal1"),
        ("End of this year", "dec0"),
        ("2 quarters ahead", "h2"),
        ("Next quarter, annualised", "h1"),
        ("Inflação para os próximos 12 meses", "m12"),
        ("Expectativas de inflación a veinticuatro meses", "m24"),
        ("Inflación para diciembre del siguiente año", "dec1"),
        ("Inflation dans 3 ans", "y3"),
        ("Inflation in den nächsten zwölf Monaten", "m12"),
        ("24 ay sonrasının yıllık TÜFE beklentisi", "m24"),
        ("Ожидаемая инфляция в ближайшие 12 месяцев", "m12"),
    ],
)
def test_a_clear_heading_gives_its_horizon(heading, code):
    assert wording.stated_horizon(heading).code == code


@pytest.mark.parametrize(
    "heading",
    [
        "Next year",
        "Current year",
        "year_1",
        "5-year inflation expectations",
        "Expected inflation, next 5-10 years",
        "Expected inflation over the next five to ten years",
        "Over the ten years ahead",
        "Next 6 months",
        "Expected inflation, next 24 months",
        "3 months ahead",
        "Next quarter, year on year",
        "One-year ahead and three-year ahead",
        "2-3 years ahead",
        "Variação em 12 meses",
        "CPI, 1-year change",
        "A year ago",
    ],
)
def test_a_heading_with_two_meanings_or_about_the_past_gives_none(heading):
    assert wording.stated_horizon(heading) is None
