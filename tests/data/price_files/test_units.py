import numpy as np
import pandas as pd
import pytest

from price_layouts import monthly_index, true_rates
from slowtrend import InputError, InputWarning, read_prices, read_sample
from slowtrend.data.inputs import read_inputs
from slowtrend.data.price_files import seasons
from slowtrend.data.price_files.decide import OpenUnits
from slowtrend.data.price_files.record import VALUES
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
        (RATES, "Percent Change", "--values annualised.*--values quarterly"),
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


def in_units(index, values):
    """The index as a file would hold it."""
    year = 12 if index.index.freqstr == "M" else 4
    return {
        "index": index,
        "annualised": 100 * year * np.log(index).diff(),
        "monthly": change(index, 1),
        "quarterly": change(index, 1),
        "previous-100": change(index, 1) + 100,
        "year-on-year": change(index, year),
        "year-ago-100": change(index, year) + 100,
    }[values].dropna()


@pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
@pytest.mark.parametrize("values", VALUES)
@pytest.mark.parametrize("seed", range(4))
def test_any_unit_is_read_rightly_or_left_open_but_never_misread(values, seed):
    generator = np.random.default_rng(seed)
    level, pattern = generator.choice([2.0, 3.0, 8.0, 30.0]), generator.choice([0.0, 4.0])
    months = monthly_index(seed, int(generator.integers(10, 25)), level=level, pattern=pattern)
    index = months.groupby(months.index.asfreq("Q")).mean() if values == "quarterly" else months
    series, truth = in_units(index, values), true_rates(months)
    asked = read(series, "CPI", values=values, seasonal="none")
    if values.startswith("year"):  # single quarters are known only up to their seasons
        asked, truth = asked.rolling(4).mean(), truth.rolling(4).mean()
    assert (asked - truth).abs().max() < 0.02
    if values == "quarterly":  # nothing in the values tells these from annualised rates
        return
    try:
        assert read(series, "CPI").attrs["values"] == values
    except OpenUnits as refusal:
        shown = {each.values: each.mean for each in refusal.readings}
        assert shown[values] == pytest.approx(truth.mean(), abs=0.3)
        assert f"--values {values}" in str(refusal) and values != "index"


@pytest.mark.parametrize("values", ["index", "annualised", "monthly", "previous-100"])
def test_monthly_rates_are_1200_times_the_change_in_the_log(values):
    found = read(in_units(INDEX, values), "CPI", values=values, frequency="monthly")
    assert found.index.equals(INDEX.index[1:])
    np.testing.assert_allclose(found, 1200 * np.diff(np.log(INDEX)), atol=1e-8)
    with pytest.raises(InputError, match="is quarterly, and monthly prices are needed"):
        read(QUARTERLY, "CPI", frequency="monthly")


def test_months_are_adjusted_by_their_own_pattern():
    swinging, truth = monthly_index(years=25, pattern=4.0), 1200 * np.log(INDEX).diff()
    assert (read(swinging, "index", frequency="monthly") - truth).std() < 0.7


def test_an_index_that_was_long_under_25_is_no_rate():
    swinging = monthly_index(years=60, start="1964-01", level=8.5, pattern=25.0) / 130
    quarters = swinging.groupby(swinging.index.asfreq("Q")).mean()
    assert quarters.median() < 25 and (quarters.diff() < 0).mean() > 0.2
    assert read(quarters, "Value").attrs["values"] == "index"


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Poprzedni miesiąc = 100", "previous-100"),
        ("в % к предыдущему месяцу", "previous-100"),
        ("价格指数(上年同月=100)", "year-ago-100"),
        ("Variación interanual", "year-on-year"),
    ],
)
def test_headings_in_other_languages(heading, values):
    found = read(in_units(INDEX, values).round(1), heading)
    assert found.attrs["values"] == values and "by its heading" in found.attrs["notes"][0]


def test_a_ratio_that_is_called_a_change_is_not_taken_for_100_percent():
    with pytest.warns(InputWarning, match="lie around 100.*--values previous-100"):
        found = read(in_units(INDEX, "previous-100"), "CPI", values="monthly")
    np.testing.assert_allclose(found, RATES, atol=1e-8)


def test_changes_since_december_are_refused():
    since = (
        100 * INDEX / INDEX.groupby(INDEX.index.year).last().shift()[INDEX.index.year].to_numpy()
    )
    for series in (since, since - 100):
        with pytest.raises(InputError, match="a change since December"):
            read(series.dropna(), "CPI")


def test_a_dash_is_no_change_only_where_zero_is_never_written():
    changes = change(monthly_index(level=2.0), 1).dropna().round(1)
    written = changes.map("{:+.1f}".format).mask(changes == 0, "-")
    assert (written == "-").sum() > 5
    assert read(written, "m/m").equals(read(changes, "m/m"))
    written[written.index[written == "-"][0]] = "0.0"
    assert read(written, "m/m").isna().any()


def test_a_weak_pattern_is_not_denied(monkeypatch):
    monkeypatch.setattr(seasons, "seasonality", lambda rates: 0.002)
    note = read(INDEX, "index").attrs["notes"][-1]
    assert "signs of a seasonal pattern (p = 0.002)" in note and "--seasonal adjust" in note


@pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
def test_real_files_whose_units_are_easily_mistaken(real_data):
    def rates(file, column):
        return read_prices(real_data / "offices" / file, column=column, seasonal="none")

    assert rates("oecd_dp_live.csv", "GRC")["2023Q2"] == pytest.approx(8.13, abs=0.01)
    assert rates("ru_dfm.csv", "CPI").mean() == pytest.approx(9.01, abs=0.01)
    germany = rates("destatis_61111-0002.csv", "previous month")
    assert germany.count() == 121 and germany.mean() == pytest.approx(1.74, abs=0.01)


def test_a_flat_index_is_no_ratio_and_a_steady_ratio_is_no_index():
    flat = monthly_index(seed=3, years=12, level=0.0)
    with pytest.warns(InputWarning, match="look like a price index.*--values year-ago-100"):
        assert read(flat * 101.5 / flat.mean(), "CPI").attrs["values"] == "index"
    steady = in_units(monthly_index(years=12, level=14.0), "year-ago-100").round(1)
    with pytest.warns(InputWarning, match="look like ratios to a year before"):
        assert read(steady, "CPI").attrs["values"] == "year-ago-100"


@pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
@pytest.mark.parametrize("seed", range(6))
def test_a_smooth_column_called_inflation_stays_annualised(seed):
    steps = np.random.default_rng(seed).normal(0, 0.2, 400)
    smooth = pd.Series(5 + np.cumsum(steps), pd.period_range("1920Q1", periods=400, freq="Q"))
    assert read(smooth, "inflation", seasonal="none").equals(smooth)
