"""The check before a fit: what it must name, and what it must let be."""

import warnings

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.data.inputs import read_inputs
from slowtrend.data.monthly_files import MonthlyReading, read_monthly_inputs
from slowtrend.measure.observed import Observed
from slowtrend.measure.prepare import prepare
from slowtrend.measure.screening.screen import objections_to, screen
from slowtrend.models.trend_models import TREND_MODELS

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")


def country(frequency="Q", seed=1, level=2.5):
    """Twenty years of prices around a slow trend, and two forecasts of them."""
    periods = pd.period_range("2006-01", "2025-12", freq=frequency)
    generator, size = np.random.default_rng(seed), len(periods)
    trend = level + np.cumsum(generator.normal(0, 0.3 / np.sqrt(size), size))
    spreads = {"inflation": 1.0, "y1": 0.15, "y6-10": 0.05}
    columns = {name: trend + generator.normal(0, sd, size) for name, sd in spreads.items()}
    return pd.DataFrame(columns, periods).round(2)


def observed(table, biased=False):
    return [
        Observed("prices" if name == "inflation" else "survey", name, table[name], biased=biased)
        for name in table
    ]


def checked(table, **options):
    return screen("country", observed(table), logged=False, **options)


@pytest.mark.parametrize("frequency", ["Q", "M"])
@pytest.mark.parametrize(
    ("column", "rows", "spoil", "cause"),
    [
        ("y1", slice(-8, None), lambda x: x / 100, "fractions"),
        ("y1", slice(0, 20), lambda x: x / 100, "fractions"),
        ("y1", slice(30, 35), lambda x: 100 * x, "basis points"),
        ("y1", slice(-3, None), lambda x: 1 + x / 100, "gross"),
        ("y1", slice(-1, None), lambda x: 0 * x, "placeholder"),
        ("y1", slice(40, 42), lambda x: 0 * x + 99, "placeholder"),
        ("y6-10", slice(-6, None), lambda x: x / 4, "for a quarter"),
        ("y6-10", slice(-1, None), lambda x: 10 * x, "decimal point"),
        ("y6-10", slice(2, 3), lambda x: 10 * x, "decimal point"),
        ("y6-10", slice(50, 51), lambda x: -x, "wrong sign"),
        ("y6-10", slice(-1, None), lambda x: x + 5, "typo"),
        ("inflation", slice(-1, None), lambda x: 0 * x + 25, "decimal point"),
        ("inflation", slice(-8, None), lambda x: x / 100, "fractions"),
        ("inflation", slice(-5, None), lambda x: 100 * x, "basis points"),
        ("inflation", slice(-2, None), lambda x: 0 * x, "placeholder"),
        ("inflation", slice(-6, None), lambda x: 0 * x + 3.33, "copied down"),
    ],
)
def test_spoilt_cells_are_named_with_their_cause(frequency, column, rows, spoil, cause):
    table = country(frequency)
    periods = table.index[rows]
    table.loc[periods, column] = spoil(table.loc[periods, column])
    (suspect,) = checked(table).suspects
    assert list(suspect.periods) == list(periods)
    assert all(part in suspect.doubt.warning for part in (column, str(periods[0]), cause))


@pytest.mark.parametrize("position", [100, -1])
def test_a_mistyped_price_level_is_named_through_a_strong_season(position):
    months = pd.period_range("2006-01", "2025-12", freq="M")
    season = np.tile([-9, 6, 9, 3, 0, 0, -9, 3, 3, 0, -6, 0], 20)
    levels = 100 * np.exp(np.cumsum(country("M")["inflation"].to_numpy() + season) / 1200)
    levels[position] *= 1.03
    table = pd.DataFrame({"month": months, "CPI index": levels})
    inputs = read_monthly_inputs(table, MonthlyReading())
    (suspect,) = prepare(TREND_MODELS["monthly"], inputs).screening.suspects
    assert suspect.periods[0] == months[position]


@pytest.mark.parametrize("level", [0.0, 1.0, 2.5, 12.0])
def test_sound_data_pass(level):
    for seed in range(5):
        table = country(seed=seed, level=level)
        assert not checked(table).doubts
        assert not checked(table.assign(y1=(2 * table["y1"]).round() / 2)).doubts


def test_real_shocks_are_not_called_errors():
    crash, new_target, disinflation = country(), country(level=4.5), country()
    crash.iloc[-1] += [-12, -1.5, -0.1]
    new_target.iloc[-1:] -= 2.5
    disinflation.iloc[:24] += np.geomspace(60, 0.5, 24)[:, None]
    for table in (crash, new_target, disinflation):
        assert not checked(table).doubts


def test_a_column_of_gross_rates_is_refused_unless_it_is_vouched_for():
    table = country()
    table["y1"] = 1 + table["y1"] / 100
    with pytest.raises(slowtrend.InputError, match=r"y1 is 1\.02.* in 2006Q1.*gross rates"):
        checked(table)
    assert not any(doubt.objection for doubt in checked(table, trusted=True).doubts)


@pytest.mark.parametrize("frequency", ["Q", "M"])
def test_forecasts_that_sit_away_from_prices(frequency):
    always, lately = country(frequency), country(frequency)
    always[["y1", "y6-10"]] += 1
    lately.loc["2022":, "inflation"] += 3
    for table, words in (
        (always, "above prices for 20 years"),
        (lately, "below prices for 4 years"),
    ):
        (doubt,) = checked(table).doubts
        assert words in doubt.warning and doubt.objection
    assert not screen("country", observed(always, biased=True), logged=False).doubts
    (doubt,) = checked(always.assign(y1=always["y1"] - 1)).doubts
    assert "(y6-10)" in doubt.warning and not doubt.objection


@pytest.mark.parametrize(
    ("model", "ended", "words", "objects"),
    [
        ("joint", ["h1", "h2", "h3"], "The forecasts end in 2019Q4", True),
        ("joint", ["inflation"], "The prices end in 2019Q4", True),
        ("re", ["h1", "h2", "h3"], "The forecasts end in 2019Q4", False),  # its trend ends then too
    ],
)
def test_data_that_ended_long_ago(model, ended, words, objects):
    table = country()
    table = table.assign(h1=table["y1"], h2=table["y1"], h3=table["y1"]).drop(
        columns=["y1", "y6-10"]
    )
    table.loc["2020":, ended] = np.nan
    inputs = read_inputs(table.rename_axis("quarter").reset_index(), TREND_MODELS[model].needs)
    (doubt,) = prepare(TREND_MODELS[model], inputs).screening.doubts
    assert words in doubt.warning and bool(doubt.objection) == objects
    assert not prepare(TREND_MODELS[model], inputs, last="2019Q4").screening.doubts


@pytest.mark.parametrize(("position", "objects"), [(-1, True), (30, False)])
def test_only_a_cell_that_drives_the_trend_is_objected_to(position, objects):
    table = country()
    table.iloc[position, 0] = 25

    def mean_of_last_year(series):
        return {"trend": series[0].values.dropna()[-4:].mean()}

    suspects = checked(table).suspects
    found = objections_to(suspects, observed(table), mean_of_last_year, {"trend": 0.2})
    assert len(suspects) == 1 and bool(found) == objects


@pytest.mark.parametrize(
    "model", ["ucsv", *(pytest.param(x, marks=pytest.mark.whole_run) for x in ("re", "joint"))]
)
def test_the_cell_is_named_before_the_fit_and_the_trend_is_marked(model):
    table = country()[-32:].drop(columns="y6-10").rename(columns={"y1": "h1"})
    table = table.assign(h2=table["h1"] + 0.01, h3=table["h1"][::-1].to_numpy())
    if model == "ucsv":  # one short chain may take a single wrong quarter for noise
        table.loc["2025", "inflation"] *= 100
    else:
        table.loc["2025Q4", ["h1", "h2", "h3"]] *= 10
    table = table.rename_axis("quarter").reset_index()
    options = {"draws": 50, "chains": 1, "column": "inflation" if model == "ucsv" else None}
    with warnings.catch_warnings(), pytest.raises(slowtrend.InputWarning, match="Check"):
        warnings.filterwarnings("error", "(?s).*Check")
        slowtrend.estimate(table, model, **options)
    result = slowtrend.estimate(table, model, **options)
    assert "2025Q4" in result.cautions[0]
    follows_the_slip = result.paths["median"].iloc[-1] > 5
    # Under `joint` a chain may settle in a second mode, which takes the slip for a survey error.
    assert follows_the_slip or model == "joint"
    assert any("2025Q4" in objection for objection in result.objections) == follows_the_slip
    assert "DO NOT QUOTE" in repr(result)


def test_the_us_data_raise_no_alarm_even_in_their_worst_quarter(real_data):
    surveys = [real_data / "Mean_CPI_Level.xlsx", real_data / "Mean_CPI10_Level.xlsx"]
    inputs = read_inputs(surveys, "survey", prices=real_data / "CPIAUCSL.csv")
    for last in ("2008Q4", "2009Q1", "2020Q2", "2022Q2", "2024Q4"):
        assert not prepare(TREND_MODELS["joint"], inputs, last=last).screening.doubts


@pytest.mark.whole_run
def test_fifty_countries_prices_raise_no_alarm(real_data):
    table = pd.read_csv(real_data / "offices/oecd_dp_live.csv")
    for place, rows in table.groupby("LOCATION"):
        quarters = pd.PeriodIndex(rows["TIME"].str.replace("-", ""), freq="Q")
        levels = pd.Series(rows["Value"].to_numpy(), quarters)
        inputs = read_inputs(levels, "prices", values="index")
        assert not prepare(TREND_MODELS["ucsv"], inputs, "none").screening.doubts, place
    assert table["LOCATION"].nunique() >= 50
