"""The monthly backtest around its model, for which an AR(1) with known parameters stands in."""

import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.backtesting.monthly.forecasts import without_revisions
from slowtrend.backtesting.monthly.origins import MonthlyRealTimeData
from slowtrend.backtesting.vintages import read_vintage_rates
from slowtrend.commands.cli import main
from slowtrend.data.monthly import month_index
from slowtrend.data.monthly_files import MonthlyReading, read_monthly_inputs
from slowtrend.models.interface import Mixture, Outlook, State
from slowtrend.models.trend_models import TREND_MODELS

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
MEAN, RHO = 3.0, 0.8
MONTHS = pd.period_range("2000-01", periods=168, freq="M")
SEASON = np.tile([6.0, 3, 0, -3, -6, 0, 0, 2, -2, 4, -4, 0], 14)


def forecast(monthly, origin, target):
    first, weights = target.monthly_weights()
    ahead = first + np.arange(weights.size) - origin
    expected = MEAN + RHO ** ahead.clip(0) * (monthly.headline_in(origin, origin) - MEAN)
    rates = np.where(ahead <= 0, monthly.headline_in(first, first + weights.size - 1), expected)
    return weights @ rates, weights[ahead > 0].sum() ** 2


def outlooks(data, origins):
    found = []
    for origin, targets in origins.items():
        means, variances = np.transpose([forecast(data.monthly, origin, each) for each in targets])
        underlying = data.monthly.headline_in(origin - 5, origin).mean()
        found.append(Outlook(underlying, Mixture(means[None], variances[None]), anchor=MEAN))
    return found


def fit(name, data, options):
    path = Mixture(np.full((1, len(data.monthly.headline)), MEAN), None)
    states = dict.fromkeys(["underlying", "anchor"], State("", path, path))
    return SimpleNamespace(states=states, objections=(), convergence={"rhat": 1.0})


@pytest.fixture(autouse=True)
def stand_in(monkeypatch):
    model = SimpleNamespace(fit=fit, forecaster=lambda *_: (outlooks, {"rhat": 1.0}))
    monkeypatch.setitem(sys.modules, TREND_MODELS["monthly"].modules[0], model)


def index(rates):
    return pd.Series(100 * np.exp(np.cumsum(rates) / 1200), MONTHS, name="price index")


@pytest.fixture(scope="module")
def files():
    normal = np.random.default_rng(1).standard_normal
    rates = np.full(len(MONTHS), MEAN)
    for t in range(1, len(MONTHS)):
        rates[t] += RHO * (rates[t - 1] - MEAN) + normal()
    answers = {code: MEAN + 0.3 * normal(56) for code in ("h0", "y1")}
    survey = pd.DataFrame({"quarter": MONTHS[::3].asfreq("Q").astype(str), **answers})
    return SimpleNamespace(rates=rates, core=rates / 2 + 0.3 * normal(168), survey=survey)


def backtest(survey, rates, core, **options):
    prices = {"prices": index(rates), "core": index(core)}
    return slowtrend.backtest(survey, "monthly", first_origin="2009-01", **prices, **options)


def test_outcomes_and_forecasts_are_of_the_right_months(files):
    result = backtest(files.survey, files.rates, files.core, seasonal="none")
    rows = result.forecasts.set_index(["origin", "model", "horizon"]).sort_index()
    levels = np.log(index(files.rates)).groupby(MONTHS.asfreq("Q")).mean()
    quarters, may = 400 * levels.diff(), month_index("2010-05") - month_index("2000-01")
    for origin in ("2010-04", "2010-05", "2010-06"):
        actual = rows["actual"][origin, "monthly"]
        assert actual["quarter0"] == pytest.approx(quarters["2010Q2"])
        assert actual["year1"] == pytest.approx(quarters["2010Q3":"2011Q2"].mean())
        assert actual["year2"] == pytest.approx(quarters["2011Q3":"2012Q2"].mean())
    assert rows["median"]["2010-06", "monthly", "quarter0"] == pytest.approx(
        quarters["2010Q2"], abs=1e-3
    )

    # After May only June is unknown, and it has a ninth of the quarter's weight.
    core12 = files.core[may - 11 : may + 1].mean()
    for model, june in {
        "monthly": MEAN + RHO * (files.rates[may] - MEAN),
        "core12": core12,
    }.items():
        expected = quarters["2010Q2"] + (june - files.rates[may + 1]) / 9
        assert rows["median"]["2010-05", model, "quarter0"] == pytest.approx(expected, abs=1e-3)
    answers = 100 * np.log1p(files.survey.set_index("quarter").loc["2010Q2"] / 100)
    assert rows["median"]["2010-05", "survey", "quarter0"] == pytest.approx(answers["h0"], abs=1e-3)
    assert rows["median"]["2010-05", "survey", "year1"] == pytest.approx(answers["y1"], abs=1e-3)

    rival = rows.loc["2010-05", "core12", "year1"]
    widths = (rival["q95"] - rival["median"]) / (rival["median"] - rival["q16"])
    assert widths == pytest.approx(1.645 / 0.994, abs=0.002)

    measures = result.measures.loc["2010-05"]
    assert measures["core12"] == pytest.approx(core12)
    assert measures["core3"] == pytest.approx(files.core[may - 2 : may + 1].mean())
    assert measures["outcome"] == pytest.approx(files.rates[may + 1 : may + 13].mean())
    scores = result.scores.query("horizon == 'quarter0' and model == 'monthly'")
    assert (
        scores["forecasts"].item() == 40
    )  # of 60 origins, since a third month leaves nothing open
    nowcasts = result.nowcast_scores.query("period == 'all' and model == 'monthly'")
    assert nowcasts["rmse"].iloc[1] < 0.5 * nowcasts["rmse"].iloc[0]
    assert "later moved a finished quarter" not in repr(result)
    revisions = result.measures["underlying"] - MEAN
    assert result.trend_scores["revision"]["underlying"] == pytest.approx(
        np.sqrt(np.mean(revisions**2))
    )


def test_later_data_change_no_earlier_forecast(files):
    """The prices are seasonal, so that the factors could leak the future too."""
    later, survey = MONTHS > "2010-05", files.survey.copy()
    survey.loc[survey["quarter"] > "2010Q2", ["h0", "y1"]] += 2
    rates, core = files.rates + SEASON, files.core + SEASON
    before = backtest(files.survey, rates, core, last="2010-06")
    after = backtest(survey, rates - 3 * later * SEASON + later, core + later, last="2010-06")
    assert any("seasonally adjusted" in note for note in before.notes)
    assert "Revisions to prices and seasons later moved a finished quarter" in repr(before)
    before, after = (
        x.forecasts.drop(columns="actual").set_index("origin") for x in (before, after)
    )
    assert set(before["model"]) == {"monthly", "survey", "past_year", "core12"}
    pd.testing.assert_frame_equal(before.drop("2010-06"), after.drop("2010-06"))
    assert not before.loc["2010-06"].equals(after.loc["2010-06"])


def test_an_origin_sees_the_vintage_of_its_quarter(files, tmp_path):
    """Each February revises the past, and each vintage ends with its quarter's first month."""
    workbook = pd.DataFrame({"DATE": MONTHS.strftime("%Y:%m")})
    for quarter in pd.period_range("2009Q1", "2011Q4", freq="Q"):
        levels = index(files.rates + (2012 - quarter.year) / 10)
        workbook[quarter.strftime("P%yQ%q")] = levels.where(
            quarter.asfreq("M", "start") >= MONTHS
        ).values
    workbook.to_csv(tmp_path / "vintages.csv", index=False)
    inputs = read_monthly_inputs(index(files.rates), MonthlyReading())
    vintages = read_vintage_rates(tmp_path / "vintages.csv", inputs.prices)
    data = MonthlyRealTimeData(inputs, "none", vintages=vintages)

    def revisions(origin):
        known = data.known(month_index(origin))
        assert known.labels[-1] == origin
        return known.headline - files.rates[1 : len(known.headline) + 1]

    np.testing.assert_allclose(revisions("2010-05"), 0.2, atol=1e-6)
    np.testing.assert_allclose(revisions("2010-12")[-3:], [0.2, 0.1, 0.1], atol=1e-6)
    np.testing.assert_allclose(revisions("2012-02"), 0.0, atol=1e-6)
    origins = range(month_index("2009-07"), month_index("2011-03"))
    assert [len(stretch) for stretch in without_revisions(data, origins)] == [6, 12, 2]

    other = read_monthly_inputs(index(files.rates[::-1]), MonthlyReading())
    with pytest.raises(slowtrend.InputError, match="not of the same prices"):
        read_vintage_rates(tmp_path / "vintages.csv", other.prices)


@pytest.mark.whole_run
def test_the_command_scores_published_rivals_with_no_survey(files, tmp_path, capsys):
    index(files.rates).rename_axis("month").to_csv(tmp_path / "cpi.csv")
    index(files.core)["2009-06":].rename_axis("month").to_csv(tmp_path / "=own.csv")
    median = pd.Series(2.5, MONTHS.rename("date"), name="value") + np.arange(168) % 2
    median.to_csv(tmp_path / "MEDCPIM158SFRBCLE.csv")
    rivals = ["--rival", tmp_path / "=own.csv", "--comparator", tmp_path / "MEDCPIM158SFRBCLE.csv"]
    words = [tmp_path / "cpi.csv", "--model", "monthly", "--first-origin", "2010Q1", *rivals]
    main(["backtest", *map(str, words), "--out", str(tmp_path / "out")])
    assert "underlying inflation had an RMSE" in capsys.readouterr().out
    forecasts = pd.read_csv(tmp_path / "out/forecasts.csv")
    assert list(forecasts.iloc[0, :3]) == ["2010-01", "monthly", "quarter0"]
    assert set(forecasts["model"]) == {"monthly", "past_year", "median_cpi", "'=own"}
    measures = pd.read_csv(tmp_path / "out/measures.csv")
    np.testing.assert_allclose(measures["median_cpi"], 50 * np.log(1.025 * 1.035), rtol=1e-5)
    assert "Median CPI" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": ["monthly", "joint"]}, "backtested alone"),
        ({"models": "joint", "core": "core.csv"}, r"--core \(core=\) is for the model monthly"),
        ({"models": "monthly", "first_origin": "2002-01"}, "must be from 2004-02"),
        ({"models": "monthly", "first_origin": "2013-01"}, "to 2012-10"),
    ],
)
def test_what_cannot_be_backtested_is_refused(files, options, message):
    with pytest.raises(slowtrend.InputError, match=message):
        slowtrend.backtest(files.survey, prices=index(files.rates), **options)
