"""The whole posterior, on data drawn from the model."""

import numpy as np
import pytest
from scipy import stats

from slow_tests import SLOW
from slowtrend.models.interface import Options
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.explain import news
from slowtrend.models.joint.fit import fit_history
from slowtrend.models.joint.forecast import forecast
from slowtrend.models.joint.history import Scales
from slowtrend.models.joint.layout import CORE, TREND
from slowtrend.models.joint.priors import build_priors
from slowtrend.models.joint.simulate import questions, simulate, typical
from slowtrend.models.state_space.draws import Origin
from slowtrend.models.state_space.particle import PICKS, filter_states
from slowtrend.models.state_space.states import smooth
from slowtrend.models.state_space.surveys import LEAST_ROUNDING
from slowtrend.posterior.mixtures import mixture_cdf


def smoothed_trend(history, fit, draws):
    _, data = lay_out(history, fit.scales)
    return smooth(data, draws, np.eye(data.states)[[TREND]]).measure(0)


@pytest.mark.whole_run
def test_simulation_based_calibration():
    generator, asked = np.random.default_rng(1), questions(["h1", "y2"], 24)
    scales, priors, ranks = Scales(2.0, 1.0, np.full(2, LEAST_ROUNDING)), build_priors(1.0, 2), []
    for seed in range(400 if SLOW else 60):
        theta = priors.draw(generator)
        simulation = simulate(theta, asked, scales, generator)
        fit = fit_history(simulation.history, Options(95, 1, seed), scales, burn_in=200)
        draws = fit.draws.spaced(19)
        means, variances = smoothed_trend(simulation.history, fit, draws)
        trend = generator.normal(means[:, -1], np.sqrt(variances[:, -1]))
        ranks.append(
            (np.column_stack([draws.theta, trend]) < [*theta, simulation.trend[-1]]).sum(axis=0)
        )
    scores = stats.norm.ppf((np.array(ranks) + generator.random(np.shape(ranks))) / 20)
    assert np.abs(scores.mean(axis=0)).max() < 3.5 / np.sqrt(len(scores))
    assert np.abs(np.mean(scores**2, axis=0) - 1).max() < 4 * np.sqrt(2 / len(scores))


def test_with_an_outlier_the_trend_is_recovered_and_its_band_holds():
    generator, held, gains = np.random.default_rng(2), [], []
    for seed in range(14):
        simulation, _ = typical(questions(["cal0", "dec1", "avg5"], 60), generator, {30: 10.0})
        fit = fit_history(simulation.history, Options(150, 1, seed), burn_in=200)
        means, variances = smoothed_trend(simulation.history, fit, fit.draws)
        held.append(np.mean(np.abs(mixture_cdf(means, variances, simulation.trend) - 0.5) < 0.34))
        gains.append(np.std(means.mean(axis=0) - simulation.trend) / simulation.trend.std())
    assert abs(np.mean(held) - 0.68) < 3 * stats.sem(held) < 0.15 and np.median(gains) < 0.5


def test_the_particle_filter_ends_where_the_chains_do_and_the_news_adds_up():
    simulation, _ = typical(questions(["h0", "y2"], 40), np.random.default_rng(3))
    fit = fit_history(simulation.history, Options(300, 2))
    (_, data), draws = lay_out(simulation.history, fit.scales), fit.draws.spaced(100)
    filtered = filter_states(data, draws.theta, np.eye(data.states), particles=128).paths
    last = smoothed_trend(simulation.history, fit, draws).means[:, -1]
    gaps = filtered.means[:, -1, TREND].reshape(-1, PICKS).mean(axis=1) - last
    assert abs(gaps.mean()) < 4 * stats.sem(gaps)
    moved = sum(points for _, points in news(simulation.history, data, draws, filtered))
    assert abs(moved - (last.mean() - filtered.means[:, -2, TREND].mean())) < 1e-8


def test_the_forecast_of_a_mean_matches_simulated_futures():
    generator, count = np.random.default_rng(4), 2000
    priors = build_priors(1.0, 1, {"sd_trend": {"median": 0.5}})
    theta, asked = priors.constrain(priors.means), questions(["h1"], 9)
    scales = Scales(0.0, 0.0, np.zeros(1))  # so that every state starts at zero
    paths = np.array(
        [simulate(theta, asked, scales, generator).history.inflation for _ in range(count)]
    )
    origin = Origin(
        np.tile(theta, (count, 1)),
        np.zeros((count, CORE)),
        np.zeros((count, CORE, CORE)),
        np.zeros((count, 4)),
    )
    weights = np.array([[0, 0, 0, 0, 0, 0.25, 0.25, 0.25, 0.25]])
    ranks = mixture_cdf(*forecast(origin, weights, generator), paths[:, 4:8].mean(axis=1))
    assert stats.kstest(ranks, "uniform").pvalue > 0.001
