"""The released readers of one grid still work, through today's."""

import pytest

from slowtrend.data.surveys.horizons import OwnHeadings
from slowtrend.data.tables.grid import read_grids
from slowtrend.released.surveys.layouts import is_wide_header, long_columns, read_long, read_wide
from slowtrend.released.surveys.table import Options, SurveyTable

QUARTERS = [f"{2010 + n // 4}Q{n % 4 + 1}" for n in range(12)]


def test_wide(write_rows):
    (grid,) = read_grids(write_rows([["quarter", "Later"], *([q, 2.5] for q in QUARTERS)]))
    header, options = grid.rows[0], Options(OwnHeadings("Later=y2"), "inflation")
    assert is_wide_header(header, options.own) and long_columns(header) is None
    reading = read_wide(grid, header, options)
    assert [(each.code, len(each.answers)) for each in reading.questions] == [("y2", 12)]
    assert SurveyTable.below(grid, header, [1], options, reading).numbers(1) == pytest.approx(2.5)


def test_long_with_the_callers_own_columns(write_rows):
    rows = [["quarter", "about", "said"], *([q, "h1", 2.5] for q in QUARTERS)]
    (grid,) = read_grids(write_rows(rows))
    reading = read_long(grid, grid.rows[0], (1, 2), Options(OwnHeadings(None), "inflation"))
    assert [(each.code, each.answers[0].value) for each in reading.questions] == [("h1", 2.5)]
