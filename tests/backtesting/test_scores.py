import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from slowtrend.backtesting.crps import crps
from slowtrend.backtesting.naive import survey_points
from slowtrend.backtesting.scores import overlapping_mean, score_table
from slowtrend.backtesting.track_record import TrackRecord
from slowtrend.data.surveys.record import Survey
from slowtrend.models.interface import Mixture


@pytest.mark.parametrize(("components", "tolerance"), [(1, 1e-7), (3, 1e-7), (900, 0.01)])
def test_the_crps_is_its_integral(components, tolerance):
    generator = np.random.default_rng(components)
    means, sds = generator.normal(0, 1, components), np.exp(generator.normal(0, 0.5, components))

    def gap(x, step):
        return (stats.norm.cdf(x, means, sds).mean() - step) ** 2

    exact = integrate.quad(gap, -60, 0.7, 0)[0] + integrate.quad(gap, 0.7, 60, 1)[0]
    found = crps(Mixture(means[:, None], sds[:, None] ** 2), np.array([0.7]))
    assert found[0] == pytest.approx(exact, abs=tolerance)


@pytest.mark.parametrize("horizon", [4, 8, 20])
def test_the_test_keeps_its_size_when_forecasts_overlap(horizon):
    shocks = np.random.default_rng(horizon).standard_normal((2000, 120 + horizon - 1))
    p = [overlapping_mean(np.convolve(x, np.ones(horizon), "valid"), horizon).p for x in shocks]
    assert 0.03 < np.mean(np.array(p) < 0.05) < 0.085  # a plain t test rejects 30% or more
    assert np.isnan(overlapping_mean(shocks[0, : 2 * horizon], horizon).p)


def race(errors):
    origins = pd.period_range("1990Q1", periods=120, freq="Q").astype(str)
    bands = {"q05": -1.645, "q16": -1.0, "q84": 1.0, "q95": 1.645, "median": 0.0}
    return pd.concat(
        pd.DataFrame(
            {
                "origin": origins,
                "model": model,
                "horizon": "year1",
                **bands,
                "actual": x,
                "crps": abs(x),
            }
        )
        for model, x in errors.items()
    )


def test_scores_and_the_sentences_that_they_support():
    ours, twin, other = np.random.default_rng(1).standard_normal((3, 120))
    scored = race({"joint": ours, "re": twin, "past_year": 3 * other})
    table = score_table(scored, "joint").set_index("model")
    assert table["rmse"]["joint"] == pytest.approx(np.sqrt(np.mean(ours**2)))
    assert table["coverage68"]["re"] == pytest.approx(np.mean(abs(twin) <= 1))
    assert table["rmse_ratio"]["re"] == pytest.approx(table["rmse"]["joint"] / table["rmse"]["re"])
    assert table["rmse_ratio"]["re"] != 1 and table["rmse_p"]["re"] > 0.05

    def verdict(frame):
        return TrackRecord("x", frame, None, None, {}, (), ()).verdict()

    assert "better than the past year's mean over the next year" in verdict(scored)
    assert " RE" not in verdict(scored)
    assert verdict(race({"joint": ours, "re": twin})).startswith("No difference")


def test_a_horizon_that_could_not_be_tested_is_named():
    ours, twin = np.random.default_rng(1).standard_normal((2, 120))
    scored = race({"joint": ours, "re": twin})
    five_years = scored[scored["origin"] < "2000Q1"].assign(horizon="years1to5")
    record = TrackRecord("x", pd.concat([scored, five_years]), None, None, {}, (), ())
    assert record.verdict().endswith("There are too few origins for a test over five years.")


def test_a_short_rival_can_be_scored_on_its_own_origins():
    ours, short = np.random.default_rng(2).standard_normal((2, 120))
    scored = race({"joint": ours, "short": np.where(np.arange(120) < 70, np.nan, short)})
    assert list(score_table(scored, "joint")["forecasts"]) == [50, 50]
    table = score_table(scored, "joint", pairwise=True)
    assert list(table["forecasts"]) == [120, 50]
    ratio = np.sqrt(np.mean(ours[70:] ** 2) / np.mean(short[70:] ** 2))
    assert table["rmse_ratio"][1] == pytest.approx(ratio)


def test_the_surveys_own_forecast_of_each_horizon():
    quarterly = Survey.from_arrays("2000Q1", {f"h{h}": [float(h)] for h in range(5)})
    np.testing.assert_allclose(survey_points(quarterly), [[2.5, 4.0, 3.7]])
    yearly = Survey.from_arrays("2000Q1", {"cal0": [9.0], "m11": [1.0], "y2": [2.0], "avg5": [3.0]})
    np.testing.assert_allclose(survey_points(yearly), [[1.0, 2.0, 3.0]])
