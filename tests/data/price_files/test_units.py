import numpy as np
import pandas as pd
import pytest

from price_layouts import monthly_index, true_rates
from slowtrend import InputError, InputWarning, read_prices, read_sample
from slowtrend.data.inputs import read_inputs
from slowtrend.data.price_files.seasons import seasonality

INDEX = monthly_index(years=25)
RATES = true_rates(INDEX)
QUARTERLY = INDEX.groupby(INDEX.index.asfreq("Q")).mean()


def change(series, periods):
    return 100 * (series / series.shift(periods) - 1)


def read(series, heading, **options):
    return read_prices(series.rename(heading), **options)


@pytest.mark.parametrize(
    ("series", "heading", "values"),
    [
        (QUARTERLY, "CPI", "index"),
        (INDEX / 100, "Price index", "index"),
        (RATES, "inflation", "annualised"),
        (RATES, "Percent change from preceding period, at annual rates", "annualised"),
        (change(QUARTERLY, 1), "Inflation (% q/q, not annualised)", "quarterly"),
        (change(QUARTERLY, 1), "CPIAUCSL_PCH", "quarterly"),
        (change(INDEX, 1), "Veränderung zum Vormonat", "monthly"),
        (change(INDEX, 1) + 100, "Index, previous month = 100", "previous-100"),
        (1200 * np.log(INDEX).diff(), "monthly change, annualised", "annualised"),
    ],
)
def test_every_unit_gives_the_same_rates(series, heading, values):
    found = read(series, heading)
    assert found.attrs["values"] == values and "They were read as" in found.attrs["notes"][0]
    np.testing.assert_allclose(found, RATES, atol=1e-8)


@pytest.mark.parametrize("series", [change(QUARTERLY, 4), change(INDEX, 12)])
def test_changes_on_the_year_give_back_the_quarterly_rates(series):
    found = read(series.round(2), "Inflation (y/y, %)")
    assert found.corr(RATES) > 0.9 and abs((found - RATES).mean()) < 0.02
    assert "index itself would be better" in found.attrs["notes"][0]
    with pytest.warns(InputWarning, match="move as changes on the year.*--values annualised"):
        assert read(series.round(2), "rate").equals(found)
    series = series.copy()
    series["2010":"2010"] = np.nan
    gapped = read(series, "y/y")
    assert gapped["2010"].isna().all() and gapped.corr(RATES) > 0.9


@pytest.mark.parametrize(
    ("series", "heading", "message"),
    [
        (RATES / 4, "CPI", "--values annualised.*--values quarterly"),
        (np.log(INDEX), "lp", "look like price levels.*--values index"),
        (INDEX, "CPI, y/y", "headed as percent changes on the year, but looks like price levels"),
        (change(INDEX, 12), "12-month moving average", "a moving average"),
        (RATES / 100, "inflation", "look like fractions"),
    ],
)
def test_what_is_left_open_names_the_readings_and_the_flag(series, heading, message):
    with pytest.raises(InputError, match=message):
        read(series, heading)


def test_a_sample_files_inflation_column_has_units_too():
    table = pd.DataFrame(
        {"Inflation (% q/q)": change(QUARTERLY, 1), "h1": 3.0, "h2": 3.0, "h3": 3.0}
    )
    sample = read_sample(table)
    np.testing.assert_allclose(sample.inflation[1:], RATES)
    assert sample.forecasts[1, 0] == pytest.approx(100 * np.log(1.03))
    bare = table.rename(columns={"Inflation (% q/q)": "inflation"})
    with pytest.warns(InputWarning, match="--values quarterly"):
        read_sample(bare)
    np.testing.assert_allclose(read_sample(bare, values="quarterly").inflation[1:], RATES)


def test_a_file_without_a_header_says_its_order_and_takes_another(tmp_path):
    np.savetxt(
        file := tmp_path / "x.txt", np.column_stack([RATES, *[RATES.ewm(span=12).mean()] * 5])
    )
    with pytest.warns(InputWarning, match="order of the columns looks wrong: column 1"):
        assert "h0, h1, h2, h3, h4, inflation" in read_sample(file, first_quarter="2001Q2").notes[0]
    sample = read_sample(file, first_quarter="2001Q2", order="inflation,h0,h1,h2,h3,h4")
    np.testing.assert_allclose(sample.inflation, RATES)


def test_high_inflation_is_an_index_or_a_rate_as_it_should_be():
    index = monthly_index(level=60.0) * np.exp(np.sin(np.arange(168) / 9) / 4)
    rates = read(index, "TUFE")
    np.testing.assert_allclose(rates, true_rates(index))
    assert any("continuously compounded" in note for note in rates.attrs["notes"])
    assert abs((read(change(index, 12), "annual change") - rates).mean()) < 0.1


def test_a_rebased_or_coarse_index_is_noted():
    rebased = INDEX.where(INDEX.index < pd.Period("2012-02"), INDEX * 100 / INDEX["2012-02"])
    with pytest.warns(InputWarning, match="jumps from .* to 100 in 2012-02"):
        rates = read(rebased, "index")
    assert list(map(str, rates.index[rates.isna()])) == ["2012Q1", "2012Q2"]
    np.testing.assert_allclose(rates.dropna(), RATES[rates.notna()])
    assert any(
        "rounded to 0.1" in x for x in read((QUARTERLY / 8).round(1), "index").attrs["notes"]
    )


def test_the_seasonal_test_keeps_its_size():
    generator, quarters = np.random.default_rng(1), pd.period_range("2000Q1", periods=48, freq="Q")
    p = np.array(
        [seasonality(pd.Series(generator.standard_normal(48), quarters)) for _ in range(400)]
    )
    assert abs(np.mean(p < 0.05) - 0.05) < 3.5 * np.sqrt(0.05 * 0.95 / 400)


def test_a_pattern_is_taken_out_only_where_there_is_one():
    swinging = monthly_index(years=25, pattern=4.0)
    adjusted = read(swinging, "index")
    assert np.std(adjusted - RATES) < 0.15 * np.std(true_rates(swinging) - RATES)
    np.testing.assert_allclose(read(INDEX, "index"), RATES)
    assert not np.allclose(read(INDEX, "index", seasonal="adjust"), RATES)
    for heading, seasonal in (("index", "none"), ("index, seasonally adjusted", "auto")):
        with pytest.warns(InputWarning, match="seasonal pattern .* was left in"):
            np.testing.assert_allclose(
                read(swinging, heading, seasonal=seasonal), true_rates(swinging)
            )


@pytest.mark.parametrize("followed", [0.0, 0.5, 1.0])
def test_forecasts_lose_as_much_of_their_targets_season_as_they_have(followed):
    pattern, level = np.array([-2.0, 3.0, -1.5, 0.5]), RATES.ewm(span=12).mean()
    season = RATES.index.quarter.to_numpy() - 1
    table = pd.DataFrame({f"h{h}": level + followed * pattern[(season + h) % 4] for h in (1, 2, 3)})
    sample = read_inputs(table.assign(inflation=RATES + pattern[season])).adjusted().sample
    assert np.abs(sample.forecasts[:, :3] - level.to_numpy()[:, None]).mean() < 0.05
    assert np.std(sample.inflation - RATES) < 0.4


def test_real_series_against_their_publishers_own(real_data):
    hicp = real_data / "euro_area/ecb_hicp_euro_area_monthly.csv"
    ours, theirs = (read_prices(hicp, column=x) for x in ("hicp_nsa_eurostat", "hicp_sa_ecb"))
    assert ours.corr(theirs) > 0.95
    uk = (read_prices(real_data / f"offices/ons_{x}.csv") for x in ("d7bt", "d7g7"))
    assert pd.Series.corr(*uk) > 0.98
    for name in ("CPIAUCSL", "CPILFESL", "GDPCTPI", "PCECTPI", "PCEPILFE"):
        file = real_data / f"{name}.csv"
        assert read_prices(file).equals(read_prices(file, seasonal="none"))
