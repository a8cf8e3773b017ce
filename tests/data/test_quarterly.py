import numpy as np
import pytest

from slowtrend.data.quarterly import read_quarterly
from slowtrend.errors import InputError

LEVELS = np.round(9000 * 1.02 ** np.arange(24), 1)


def with_levels(rows, spell):
    body = [(row[0], spell(x), spell(2 * x)) for row, x in zip(rows[1:], LEVELS, strict=True)]
    return [("National accounts",), ("date", "GDP", "GDI"), *body]


@pytest.mark.parametrize(
    ("spell", "separator"),
    [
        (str, ","),
        (lambda x: f'"{x:,.1f}"', ","),
        (lambda x: f"{x:,.1f}".replace(",", "\xa0").replace(".", ","), ";"),
        (lambda x: f"{x:,.1f}".translate(str.maketrans(",.", ".,")), ";"),
    ],
)
def test_every_column_of_levels_is_found(rows, write_rows, spell, separator):
    table = read_quarterly(write_rows(with_levels(rows, spell), separator), rates=False)
    assert list(table.columns) == ["GDP", "GDI"]
    np.testing.assert_array_equal(table.columns["GDP"], LEVELS)


def test_thousands_that_may_be_decimals_are_not_guessed(rows, write_rows):
    path = write_rows(with_levels(rows, lambda x: f"{x:,.0f}"), "\t")
    with pytest.raises(InputError, match=r"row 3: '9,000' in column GDP may mean 9000 or 9\."):
        read_quarterly(path, rates=False)
    assert read_quarterly(path, rates=False, decimal=".").columns["GDP"][0] == 9000
    assert read_quarterly(path, rates=False, decimal=",").columns["GDP"][0] == 9


def test_a_title_that_names_the_only_column_is_not_the_header(rows, write_rows, values):
    path = write_rows([["Inflation"], *(row[:2] for row in rows)])
    table = read_quarterly(path, ["inflation"], ["h1"])
    assert list(table.columns) == ["inflation"]
    np.testing.assert_array_equal(table.columns["inflation"], values[:, 0])


def test_dates_are_found_under_any_heading(rows, write_rows):
    rows[0][0] = "Trimestre"
    assert read_quarterly(write_rows(rows), ["h1"]).quarters[0] == "1981Q3"


def test_a_required_column_needs_enough_values(rows, write_rows):
    for row in rows[6:]:
        row[2] = "NA"
    with pytest.raises(InputError, match="too few rows: 5 with a value for h1"):
        read_quarterly(write_rows(rows), ["inflation", "h1"])
