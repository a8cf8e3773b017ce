"""On data from a known model, the backtest's forecasts are that model's conditional laws."""

import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from slowtrend.backtesting.origins import HORIZONS, RealTimeData
from slowtrend.backtesting.quarterly import run_task
from slowtrend.backtesting.result import Backtest
from slowtrend.backtesting.tasks import CHAINS, Task
from slowtrend.data.inputs import read_inputs
from slowtrend.data.quarters import quarter_index
from slowtrend.models.interface import Mixture, Options, Outlook
from slowtrend.models.trend_models import TREND_MODELS, Listing

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")

# A trend, a gap and noise, all with constant volatility, which is a case of RE and of `joint`.
RHO, TREND_SD, GAP_SD, SURVEY_SD = 0.6, 0.15, 1.5, 0.02


def simulated(quarters, seed, noise_sd=0.0):
    """A sample whose forecasters are rational, and the true trend and gap."""
    normal = np.random.default_rng(seed).standard_normal
    trend = 4 + np.cumsum(TREND_SD * normal(quarters))
    gap = np.zeros(quarters)
    for t in range(1, quarters):
        gap[t] = RHO * gap[t - 1] + GAP_SD * normal()
    table = pd.DataFrame(
        {f"h{h}": trend + RHO**h * gap + SURVEY_SD * normal(quarters) for h in (1, 2, 3, 4)}
    )
    table["inflation"] = trend + gap + noise_sd * normal(quarters)
    table["quarter"] = pd.period_range("1950Q1", periods=quarters, freq="Q").astype(str)
    return table, trend, gap


def true_law(trend, gap, first, last, noise_sd=0.0):
    """The mean and sd of mean inflation `first` to `last` quarters after these states."""
    ahead = np.arange(first, last + 1)
    since_shock = ahead[:, None] - np.arange(1, last + 1)
    of_trend = (since_shock >= 0).mean(axis=0)
    of_gap = np.where(since_shock >= 0, RHO ** np.abs(since_shock), 0.0).mean(axis=0)
    variance = TREND_SD**2 * of_trend @ of_trend + GAP_SD**2 * of_gap @ of_gap
    return trend + (RHO**ahead).mean() * gap, np.sqrt(variance + noise_sd**2 / ahead.size)


def backtest(table, model, rows):
    data = RealTimeData(read_inputs(table, "survey"), "none")
    origins = [quarter_index(quarter) for quarter in table["quarter"][rows]]
    result = run_task(data, Task(model, origins), Options(100, CHAINS, seed=1))
    return Backtest.from_results(data, [result], {})


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


# RE cannot use a survey before its quarter's prices, so it knows the states of a quarter earlier.
@pytest.mark.parametrize(
    ("model", "late", "noise_sd"),
    [pytest.param("joint", 0, 0.3, marks=pytest.mark.whole_run), ("re", 1, 0.0)],
)
def test_a_fitted_models_forecasts_are_the_true_conditional_laws(model, late, noise_sd):
    table, trend, gap = simulated(136, seed=3, noise_sd=noise_sd)
    rows = np.arange(120, 136)
    forecasts = backtest(table, model, rows).forecasts
    states = trend[rows - late], gap[rows - late]
    for horizon, (first, last) in HORIZONS.items():
        ours = forecasts[forecasts["horizon"] == horizon]
        mean, sd = true_law(*states, first + late, last + late, noise_sd)
        assert rms(ours["median"] - mean) < 0.06
        # The chance that each band holds, given the truth. The volatilities are estimated from 120
        # quarters and are free to drift, which makes an sd uncertain by about a fifth.
        law = stats.norm(mean, sd)
        assert 0.58 < np.mean(law.cdf(ours["q84"]) - law.cdf(ours["q16"])) < 0.78
        assert 0.82 < np.mean(law.cdf(ours["q95"]) - law.cdf(ours["q05"])) < 0.97

    # A forecast of the wrong quarters would have failed.
    mean, _ = true_law(*states, 1 + late, 4 + late)
    for shift in (-1, 1):
        assert rms(true_law(*states, 1 + late + shift, 4 + late + shift)[0] - mean) > 2 * 0.06


@pytest.mark.whole_run
def test_a_model_that_knows_the_truth_scores_as_it_should(monkeypatch):
    """Outcomes, bands and scores line up, over enough origins to count how often the bands held."""
    table, trend, gap = simulated(560, seed=4)

    def outlook(data, weights):
        t = table.index[table["quarter"] == data.sample.quarters[-1]][0]
        spans = [np.flatnonzero(row)[[0, -1]] + 1 for row in weights]
        means, sds = np.transpose([true_law(trend[t], gap[t], *span) for span in spans])
        return Outlook(trend[t], Mixture(means[None], sds[None] ** 2))

    oracle = SimpleNamespace(forecaster=lambda *_: (outlook, {"rhat": 1.0}))
    monkeypatch.setitem(sys.modules, "oracle", oracle)
    monkeypatch.setitem(TREND_MODELS, "oracle", Listing("Oracle", "", "survey", ("oracle",)))
    result = backtest(table, "oracle", np.arange(20, 560))
    scores = result.scores.set_index("horizon").loc["year1"]
    _, sd = true_law(0.0, 0.0, 1, 4)
    assert scores["forecasts"] == 536
    assert abs(scores["rmse"] - sd) < 3 * scores["rmse_se"] < 0.2 * sd
    assert abs(scores["crps"] - sd / np.sqrt(np.pi)) < 3 * scores["crps_se"]
    assert abs(scores["coverage68"] - 0.68) < 3 * scores["coverage68_se"] < 0.12
    assert abs(scores["coverage90"] - 0.90) < 3 * scores["coverage90_se"] < 0.08

    # An error has nothing to do with what was known, which a shifted outcome would have.
    year = result.forecasts.query("horizon == 'year1'").dropna()
    errors = (year["actual"] - year["median"]).to_numpy()
    assert abs(np.corrcoef(errors, gap[20:556])[0, 1]) < 0.15
