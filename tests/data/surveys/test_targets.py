"""Each target's weights, against price levels built month by month."""

import numpy as np
import pytest

from slowtrend.data.sample import Sample
from slowtrend.data.surveys.horizons import find_horizon, parse_horizon
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.targets import Target
from slowtrend.errors import InputError

FIRST_YEAR, YEARS = 2000, 20


class Prices:
    """A monthly index, with every rate worked out as a statistical office would."""

    def __init__(self, monthly_rates):
        self.level = 100 * np.exp(np.cumsum(monthly_rates) / 1200).reshape(YEARS, 12)

    def quarter(self, year, quarter):
        """`quarter` counts from 0, and may run past the year."""
        return self.level.reshape(-1, 3)[4 * (year - FIRST_YEAR) + quarter].mean()

    def month(self, year, month):
        return self.level.ravel()[12 * (year - FIRST_YEAR) + month]

    def year(self, year):
        return self.level[year - FIRST_YEAR].mean()

    def weighted(self, column, row, year, quarter):
        rates = [
            400 * np.log(self.quarter(year, quarter + h) / self.quarter(year, quarter + h - 1))
            for h in column.offsets
        ]
        return column.weights[row] @ rates


def growth(later, earlier, years=1):
    return 100 * np.log(later / earlier) / years


# Of the prices p, in a survey of year y and quarter q.
ON_QUARTERS = {
    "h0": lambda p, y, q: growth(p.quarter(y, q), p.quarter(y, q - 1), 1 / 4),
    "h3": lambda p, y, q: growth(p.quarter(y, q + 3), p.quarter(y, q + 2), 1 / 4),
    "h0-3": lambda p, y, q: growth(p.quarter(y, q + 3), p.quarter(y, q - 1)),
    "y1": lambda p, y, q: growth(p.quarter(y, q + 4), p.quarter(y, q)),
    "y2": lambda p, y, q: growth(p.quarter(y, q + 8), p.quarter(y, q + 4)),
    "y6-10": lambda p, y, q: growth(p.quarter(y, q + 40), p.quarter(y, q + 20), 5),
    "avg10": lambda p, y, q: growth(p.quarter(y, q + 40), p.quarter(y, q), 10),
    "q4cal1": lambda p, y, q: growth(p.quarter(y + 1, 3), p.quarter(y, 3)),
    "q4avg10": lambda p, y, q: growth(p.quarter(y + 9, 3), p.quarter(y - 1, 3), 10),
}
ON_YEARS = {
    "cal0": lambda p, y, q: growth(p.year(y), p.year(y - 1)),
    "cal4": lambda p, y, q: growth(p.year(y + 4), p.year(y + 3)),
}
ON_MONTHS = {
    "dec0": lambda p, y, q: growth(p.month(y, 11), p.month(y - 1, 11)),
    "dec2": lambda p, y, q: growth(p.month(y + 2, 11), p.month(y + 1, 11)),
    "m11": lambda p, y, q: growth(p.month(y, 3 * q + 11), p.month(y, 3 * q - 1)),
    "m12": lambda p, y, q: growth(p.month(y, 3 * q + 12), p.month(y, 3 * q)),
    "m25": lambda p, y, q: growth(p.month(y, 3 * q + 25), p.month(y, 3 * q + 13)),
}
DEFINITIONS = ON_QUARTERS | ON_YEARS | ON_MONTHS


def errors(code, monthly_rates):
    prices = Prices(monthly_rates)
    column = Survey.from_arrays("2003Q1", {code: np.zeros(16)}).columns[0]
    dates = [(2003 + row // 4, row % 4) for row in range(16)]
    return np.abs(
        [
            prices.weighted(column, row, *date) - DEFINITIONS[code](prices, *date)
            for row, date in enumerate(dates)
        ]
    )


def rough_rates(seed):
    rng = np.random.default_rng(seed)
    return 3 + np.cumsum(rng.normal(0, 0.3, 12 * YEARS)) + rng.normal(0, 3, 12 * YEARS)


@pytest.mark.parametrize("code", ON_QUARTERS)
def test_targets_made_of_quarters_are_exact(code):
    assert errors(code, rough_rates(1)).max() < 1e-10


@pytest.mark.parametrize("code", ON_YEARS)
def test_a_calendar_year_differs_only_as_a_mean_of_logs_does_from_a_log_of_means(code):
    assert errors(code, rough_rates(2)).max() < 0.02
    assert errors(code, rough_rates(2) / 100).max() < 0.02 / 100**2  # of second order


@pytest.mark.parametrize("code", ON_MONTHS)
def test_a_month_is_right_where_quarters_can_tell(code):
    """A quarter's mean hides its months' noise, but steadily rising inflation fixes the timing."""
    rising = np.linspace(0, 2.4, 12 * YEARS)  # a month's slip would be an error of 0.01
    assert errors(code, rising).max() < 1e-4
    cycle = 3 + 2 * np.sin(np.arange(12 * YEARS) * 2 * np.pi / 40)
    # Interpolating quarterly means misses each of the two log levels by 4/3 of its curvature.
    curvature = np.abs(np.diff(cycle)).max() / 12
    assert errors(code, cycle).max() < 8 / 3 * curvature  # 0.07; a month's slip would be 0.27


def test_the_textbook_weights():
    first, year = Target.year(2027).weights()
    assert first == 4 * 2026 + 1
    np.testing.assert_allclose(16 * year, [1, 2, 3, 4, 3, 2, 1])
    first, december = Target.month(12 * 2027 + 11).weights()
    assert first == 4 * 2027
    np.testing.assert_allclose(12 * december, [2, 3, 3, 3, 1])


@pytest.mark.parametrize("text", ["y0", "avg0", "h-1", "h121", "y5-2", "cal1-2", "y2020", "year_1"])
def test_what_is_no_horizon(text):
    assert find_horizon(text) is None
    with pytest.raises(InputError, match="is not a horizon"):
        parse_horizon(text)


def test_spans_and_centres_move_with_a_calendar_year():
    column = Survey.from_arrays("2020Q1", {"cal1": np.zeros(4)}).columns[0]
    assert column.spans.tolist() == [[1, 7], [0, 6], [-1, 5], [-2, 4]]
    np.testing.assert_allclose(column.centres, [4, 3, 2, 1])


def test_a_window_pads_with_the_weights_of_the_season_and_drops_empty_columns():
    survey = Survey.from_arrays("2020Q2", {"cal1": np.arange(6.0), "y1": [1, *[np.nan] * 5]})
    wider = survey.window("2019Q1", "2022Q4")
    expected = Survey.from_arrays("2019Q1", {"cal1": np.zeros(16)})
    assert wider.quarters == expected.quarters
    np.testing.assert_array_equal(wider.columns[0].weights, expected.columns[0].weights)
    np.testing.assert_array_equal(wider.values[:, 0], [*[np.nan] * 5, *range(6), *[np.nan] * 5])
    assert [column.heading for column in survey.window("2020Q3").columns] == ["cal1"]


def test_re_and_si_need_the_next_three_quarters():
    forecasts = np.column_stack([np.arange(15.0).reshape(5, 3), np.full(5, np.nan)])
    quarters = ("2020Q1", "2020Q2", "2020Q3", "2020Q4", "2021Q1")
    survey = Survey.from_sample(Sample("s", quarters, np.zeros(5), forecasts))
    assert [column.code for column in survey.columns] == ["h1", "h2", "h3"]
    np.testing.assert_array_equal(survey.quarterly_forecasts(), forecasts)
    assert Survey.from_arrays("2020Q1", {"h1": [1], "h2": [1]}).quarterly_forecasts() is None


@pytest.mark.parametrize("code", DEFINITIONS)
def test_weights_on_months_give_each_targets_growth(code):
    """Rates are made small, so that a mean of logs is the log of the mean."""
    rates = rough_rates(3) / 1000
    first, weights = parse_horizon(code).target(12 * 2004 + 3).monthly_weights()
    weighted = weights @ rates[first - 12 * FIRST_YEAR :][: len(weights)]
    assert weighted == pytest.approx(DEFINITIONS[code](Prices(rates), 2004, 1), abs=1e-7)
