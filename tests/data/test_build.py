import numpy as np
import pandas as pd
import pytest

from slowtrend.data.build import build_sample, recessions, ten_year_forecast
from slowtrend.data.downloads.sources import locate, source
from slowtrend.data.series import SERIES, required_files
from slowtrend.errors import InputError, InputWarning

CPI = {"series": "cpi", "vintage": "current"}


@pytest.fixture
def made_files(write_rows, write_workbook):
    """Prices that rise 4% a year (in logs) from 1990, and surveys from 2005Q1 to 2009Q4."""

    def make(last_month="2009-12", empty=()):
        months = pd.period_range("1990-01", last_month, freq="M").astype(str)
        prices = [
            (f"{month}-01", "" if month in empty else 100 * np.exp(0.04 * i / 12))
            for i, month in enumerate(months)
        ]
        surveys = [
            (year, quarter, *(range(1, 7) if year >= 2005 else ["#N/A"] * 6))
            for year in range(2003, 2010)
            for quarter in range(1, 5)
        ]
        header = ("YEAR", "QUARTER", *(f"CPI{suffix}" for suffix in range(1, 7)))
        return {
            "CPIAUCSL.csv": write_rows([("DATE", "CPIAUCSL"), *prices], name="CPIAUCSL.csv"),
            "meanLevel.xlsx": write_workbook("meanLevel.xlsx", {"CPI": [header, *surveys]}),
        }

    return make


def test_a_window_has_a_row_of_lags_and_a_presample(made_files):
    sample = build_sample("x", {**CPI, "first": "2006Q1", "last": "2008Q4"}, made_files())
    assert (sample.quarters[0], sample.observations, sample.notes) == ("2005Q4", 12, ())
    np.testing.assert_allclose(sample.inflation, 4)
    np.testing.assert_allclose(sample.presample, [4] * 40)
    np.testing.assert_allclose(sample.forecasts[0], 100 * np.log([1.03, 1.04, 1.05, 1.06]))


def test_compounded_units(made_files):
    sample = build_sample("x", {**CPI, "units": "compounded"}, made_files())
    assert (sample.quarters[0], sample.quarters[-1]) == ("2005Q1", "2009Q4")
    np.testing.assert_allclose(sample.inflation, 100 * np.expm1(0.04))
    assert sample.forecasts[0].tolist() == [3, 4, 5, 6]


def test_an_incomplete_quarter_keeps_its_survey_and_has_no_inflation(made_files):
    sample = build_sample("x", CPI, made_files(last_month="2009-11"))
    assert np.isnan(sample.inflation).nonzero()[0].tolist() == [sample.observations]
    assert np.isfinite(sample.forecasts).all()
    assert "do not yet cover 2009Q4" in sample.notes[0]


def test_inflation_after_the_last_survey_is_kept(made_files):
    sample = build_sample("x", CPI, made_files(last_month="2010-07"))
    assert sample.quarters[-1] == "2010Q2"
    assert np.isnan(sample.forecasts[-2:]).all()
    assert "does not cover 2010Q1-2010Q2" in sample.notes[0]


def test_an_empty_month_is_filled_exactly_on_a_log_linear_path(made_files):
    files = made_files(empty=["2008-10"])
    with pytest.warns(InputWarning, match="October 2008"):
        sample = build_sample("x", CPI, files)
    np.testing.assert_allclose(sample.inflation, 4)
    assert "log-linear" in sample.notes[0]
    assert build_sample("x", {**CPI, "last": "2008Q3"}, files).notes == ()


def test_a_long_gap_is_left_missing(made_files):
    sample = build_sample("x", CPI, made_files(empty=["2007-04", "2007-05", "2007-06"]))
    assert np.array(sample.quarters)[np.isnan(sample.inflation)].tolist() == ["2007Q2", "2007Q3"]
    assert "2007Q2-2007Q3" in sample.notes[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"last": "2012Q1"}, "surveys for 2005Q1-2009Q4"),
        ({"first": "1985Q1"}, "do not cover 1985Q1"),
        ({"first": "1995Q1", "last": "1999Q1"}, "do not cover"),
        ({"first": "2008Q1", "last": "2007Q1"}, "comes after"),
        ({"first": "2008"}, "first: '2008' is not a quarter"),
        ({"series": "rpi"}, "series: 'rpi' is not one of"),
        ({"series": "pce", "vintage": "2019Q2"}, 'only "current"'),
        ({"forecasts": "median"}, "needs the file Median_CPI_Level.xlsx or medianLevel.xlsx"),
    ],
)
def test_refusals(made_files, change, cause):
    with pytest.raises(InputError, match=cause):
        build_sample("x", {**CPI, **change}, made_files())


def test_recessions_cover_whole_months(write_rows):
    months = [(f"2000-{i:02d}-01", x) for i, x in enumerate([1, 0, 0, 1, 1, 1, 0, 0, 0, 1], 1)]
    expected = 2000 + np.array([[0, 1], [3, 6], [9, 10]]) / 12
    np.testing.assert_allclose(recessions(write_rows([("DATE", "USREC"), *months])), expected)


def test_the_ten_year_forecast_is_in_log_units(write_workbook):
    rows = [("YEAR", "QUARTER", "CPI10"), (1991, 3, "#N/A"), (1991, 4, 4)]
    forecast = ten_year_forecast(write_workbook("ten.xlsx", {"Mean_Level": rows}))
    assert forecast == {"1991Q4": pytest.approx(100 * np.log(1.04))}


def real_sample(folder, **spec):
    names = [name for alternatives in required_files(spec) for name in alternatives]
    assert all(source(name).publisher for name in names)
    files = {name: path for name in names if (path := locate(name, folder, folder))}
    return build_sample("x", spec, files)


def test_the_papers_samples(real_data):
    window = {"vintage": "2019Q2", "last": "2018Q4"}
    cpi = real_sample(real_data, series="cpi", first="1981Q4", **window)
    deflator = real_sample(real_data, series="pgdp", first="1969Q1", **window)
    assert (cpi.observations, deflator.observations, cpi.notes) == (149, 200, ())
    without_h4 = np.array(deflator.quarters)[np.isnan(deflator.forecasts[:, 3])]
    assert without_h4.tolist() == ["1969Q1", "1969Q2", "1969Q3", "1970Q1", "1974Q3"]

    months = pd.read_excel(real_data / "cpiQvMd.xlsx", engine="calamine", index_col="DATE")
    levels = months.loc["1981:04":"2018:12", "CPI19Q2"].to_numpy(float).reshape(-1, 3).mean(axis=1)
    np.testing.assert_allclose(cpi.inflation, 400 * np.diff(np.log(levels)), atol=1e-10)


@pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
@pytest.mark.parametrize("series", SERIES)
def test_todays_samples(real_data, series):
    sample = real_sample(real_data, series=series, vintage="current")
    assert sample.quarters[-1] > "2023Q4"
    assert np.isfinite(sample.inflation[:-2]).all()
    assert abs(np.nanmean(sample.inflation - sample.forecasts[:, 0])) < 1
