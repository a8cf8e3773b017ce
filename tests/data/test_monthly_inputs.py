"""From a user's files to what a monthly model, or the joint model's nowcast, is given."""

import numpy as np
import pandas as pd
import pytest

from slowtrend.data.inputs import read_inputs
from slowtrend.data.monthly import month_index
from slowtrend.data.monthly_files import MonthlyReading, read_monthly_inputs
from slowtrend.data.quarters import quarter_index
from slowtrend.errors import InputError
from slowtrend.measure.window import data_for, monthly_data, published_months
from slowtrend.models.trend_models import TREND_MODELS

MONTHS = pd.period_range("2010-01", "2020-04", freq="M", name="month")
RATES = 3 + np.random.default_rng(1).standard_normal(len(MONTHS))
QUARTERS = pd.period_range("2012Q1", "2020Q2", freq="Q")


def index(rates=RATES, name="price index"):
    return pd.Series(100 * np.exp(np.cumsum(rates) / 1200), MONTHS, name=name)


def experts(**columns):
    return pd.DataFrame(
        {"quarter": QUARTERS.astype(str), "y1": 3.0 + np.arange(34) / 100, **columns}
    )


def households():
    return pd.DataFrame({"month": MONTHS[30:].astype(str), "m12": 5.0 + np.arange(94) / 100})


def read(source, first=None, last=None, seasonal="none", prices=None, **extra):
    reading = {} if prices is None else {"prices": prices}
    inputs = read_monthly_inputs(source, MonthlyReading(**extra), **reading)
    return monthly_data(inputs.adjusted(seasonal), first, last)


def test_surveys_of_two_frequencies_keep_their_months():
    core = index(RATES / 2)["2014-12":"2019-06"]
    data = read([experts(), households()], prices=index(), core=core, biased="m12")
    monthly = data.monthly
    assert (monthly.labels[0], monthly.labels[-1]) == ("2012-01", "2020-04")
    assert monthly.unfinished_quarter == quarter_index("2020Q2")
    np.testing.assert_allclose(np.append(monthly.earlier, monthly.headline), RATES[1:])
    has_core = np.array(monthly.labels)[np.isfinite(monthly.core)]
    assert (has_core[0], has_core[-1]) == ("2015-01", "2019-06")

    quarterly, each_month = monthly.questions
    assert (quarterly.biased, each_month.biased) == (False, True)
    assert list(quarterly.months[:2]) == [month_index("2012-01"), month_index("2012-04")]
    assert list(each_month.months[:2]) == [month_index("2012-07"), month_index("2012-08")]
    assert each_month.values[0] == pytest.approx(100 * np.log(1.05))

    by_quarter = 400 * np.log(index()).groupby(MONTHS.asfreq("Q")).mean().diff()
    np.testing.assert_allclose(data.sample.inflation[:-1], by_quarter["2011Q4":"2020Q1"])
    assert np.isnan(data.sample.inflation[-1])


def test_one_file_may_hold_the_prices_alone_or_with_core_or_forecasts(tmp_path):
    table = pd.concat([index(name="all items index"), index(RATES / 2, "core index")], axis=1)
    table.to_csv(tmp_path / "cpi.csv")
    extra = MonthlyReading(core_column="core")
    inputs = read_monthly_inputs(tmp_path / "cpi.csv", extra, column="all items")
    assert inputs.name == "cpi" and inputs.survey is None
    np.testing.assert_allclose(inputs.by_month().core, RATES[1:] / 2)

    both = pd.DataFrame({"month": MONTHS.astype(str), "inflation": RATES, "y1": RATES.round(1)})
    monthly = read_monthly_inputs(both, MonthlyReading(), values="annualised").by_month()
    np.testing.assert_allclose(monthly.headline, RATES)
    np.testing.assert_allclose(monthly.questions[0].values, RATES.round(1))


@pytest.mark.parametrize(
    ("first", "last", "ends"),
    [("2013Q2", "2018Q3", ("2013-04", "2018-09")), ("2010-06", "2018-08", ("2010-06", "2018-08"))],
)
def test_a_window_is_given_in_months_or_quarters(first, last, ends):
    data = read(experts(), first, last, prices=index())
    assert (data.monthly.labels[0], data.monthly.labels[-1]) == ends
    assert data.monthly.questions[0].months[-1] == month_index("2018-07")
    assert np.isnan(data.sample.inflation[-1]) == (last == "2018-08")


@pytest.mark.parametrize("share", [0.0, 0.5, 1.0])
def test_a_quarterly_forecast_loses_as_much_of_the_season_as_it_shows(share):
    season = np.resize([12.0, 9, 6, 0, -6, -9, -12, -9, 0, 3, 3, 3], len(MONTHS))
    prices = index(RATES + season)
    pattern = (
        400 * np.log(index(season)).groupby(MONTHS.asfreq("Q")).mean().diff()["2011Q1":"2011Q4"]
    )
    answers = 100 * np.expm1((3 + share * np.resize(pattern, 34)) / 100)
    monthly = read(
        experts(h0=answers + np.arange(34) / 1e4), seasonal="auto", prices=prices
    ).monthly
    assert np.std(monthly.headline - RATES[24:]) < 0.5 < np.std(season)
    year_ahead, nowcast = monthly.questions
    assert np.abs(nowcast.values - 3).max() < 0.4
    np.testing.assert_allclose(year_ahead.values, 100 * np.log1p(experts()["y1"] / 100))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (experts(), {}, "Give the prices with --prices"),
        ([experts(), households()], {}, "say which holds the prices"),
        (experts(), {"prices": index(), "biased": "y1"}, "marks every forecast"),
        (index(), {"biased": "y1"}, "no survey was given"),
        (index(), {"core": index()}, "the same series as the headline"),
        (index()[:"2014-12"], {"core": index(RATES / 2)["2016-01":]}, "never meet"),
        (index(), {"first": "2018-01"}, "only 28 months have inflation in the window"),
        (index().groupby(MONTHS.asfreq("Q")).mean(), {}, "monthly prices are needed"),
    ],
)
def test_what_cannot_be_used_is_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        read(source, **options)


def test_the_joint_model_is_given_the_months_that_are_out():
    def months(prices, last=None):
        inputs = read_inputs(experts(), "survey", prices=prices)
        data = data_for(TREND_MODELS["joint"], inputs, None, last)
        return published_months(inputs, data, "none", last)

    assert months(index()).labels[-1] == "2020-04"
    assert months(index()).headline[-1] == pytest.approx(RATES[-1])
    assert months(index(), "2018Q2").labels[-1] == "2018-06"
    assert months(index()[:-1].groupby(MONTHS[:-1].asfreq("Q")).mean()) is None
