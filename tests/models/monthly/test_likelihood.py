"""The monthly model's filter, smoother, gradient and forecasts, against independent versions."""

import numpy as np
import pytest

from slowtrend.data.surveys.horizons import parse_horizon
from slowtrend.data.surveys.targets import Target
from slowtrend.models.monthly import rival
from slowtrend.models.monthly.description import lay_out
from slowtrend.models.monthly.forecast import expectations, forecast, months_back
from slowtrend.models.monthly.priors import build_priors
from slowtrend.models.monthly.simulate import design, simulate, typical
from slowtrend.models.state_space.density import dimension, log_posterior, to_draws
from slowtrend.models.state_space.draws import Origin
from slowtrend.models.state_space.fit import new_problem
from slowtrend.models.state_space.kalman import run_filter
from slowtrend.models.state_space.states import last_beliefs, smooth
from slowtrend.models.state_space.system import system_at
from slowtrend.posterior.mixtures import mixture_cdf

MONTHS = 41  # so the last quarter is unfinished
CASES = {
    "the US survey": (design(["h0", "h1", "h2", "h3", "h4", "q4avg10"], MONTHS), 0.0),
    "headline alone": (design([], MONTHS, core=False), 0.1),
    "headline and core": (design([], MONTHS), 0.1),
    "a monthly survey, no core": (design(["dec0", "m12"], MONTHS, core=False, every=1), 0.1),
    "households, with holes": (design(["cal0", "m12", "y5"], MONTHS, biased=["m12"]), 0.3),
}


@pytest.fixture(params=CASES)
def case(request):
    asked, missing = CASES[request.param]
    generator = np.random.default_rng(len(request.param))
    (history, *_), scales = typical(asked, generator)
    for values in (history.prices, *(question.values for question in history.questions)):
        values[generator.random(values.shape) < missing] = np.nan
    if missing and history.has_core:  # core starts late and ends early
        history.prices[:7, 0] = history.prices[-4:, 0] = np.nan
    layout = lay_out(history, scales)
    priors = build_priors(layout.description.parameters, scales.spread)
    problem = new_problem(layout.description, layout.data, priors)
    positions = 0.7 * generator.standard_normal((2, dimension(problem)))
    positions[:, : priors.means.size] += priors.means
    return history, scales, layout, problem, positions


def test_the_likelihood_and_the_smoother_equal_statsmodels(case):
    history, scales, layout, problem, positions = case
    draws = to_draws(positions, problem)
    smoothed = smooth(layout.data, draws, np.array([layout.underlying, layout.measure("trend")]))
    for row, (theta, multipliers) in enumerate(zip(draws.theta, draws.multipliers(), strict=True)):
        result = rival.statsmodels_filter(history, scales, theta, multipliers).smooth()
        ours, _ = run_filter(system_at(theta, layout.data), layout.data, multipliers)
        assert ours == pytest.approx(result.llf, rel=1e-9)
        sums = np.zeros((2, len(result.smoothed_state)))
        sums[0, [rival.TREND, rival.GAP, rival.UNSEEN]] = sums[1, rival.TREND] = 1.0
        variances = np.einsum("ki,ijt,kj->tk", sums, result.smoothed_state_cov, sums)
        assert smoothed.means[row] == pytest.approx((sums @ result.smoothed_state).T, abs=1e-7)
        assert smoothed.variances[row] == pytest.approx(variances, abs=1e-6)


def test_the_gradient_matches_differences(case):
    *_, problem, (position, _) = case
    gradient, unused = np.empty((2, position.size))
    log_posterior(position, problem, gradient)
    differences = [
        log_posterior(position + step, problem, unused)
        - log_posterior(position - step, problem, unused)
        for step in 1e-5 * np.eye(position.size)
    ]
    assert gradient == pytest.approx(np.array(differences) / 2e-5, rel=1e-5, abs=1e-5)


def growth_in_levels(rates, first, target):
    """A target's value from log price levels built month by month, without any weights."""
    levels = np.cumsum(rates) / 12
    now = levels[target.start - first :][: target.length]
    before = levels[target.start - target.lag - first :][: target.length]
    return 12 * (now.mean() - before.mean()) / target.lag


@pytest.mark.parametrize("code", ["h0", "h1", "y1", "cal0", "dec0", "m12", "q4avg10"])
@pytest.mark.parametrize("months", [37, 38, 39])
def test_a_forecast_is_the_growth_of_price_levels_whose_published_months_are_data(code, months):
    (history, truth, *_), scales = typical(design(["y1"], months), np.random.default_rng(1))
    history.headline[-3] = np.nan
    target = parse_horizon(code).target(history.first + months - 1)
    layout = lay_out(history, scales, months_back(history, months - 1, [target]))
    origin, generator = last_beliefs(layout.data, truth), np.random.default_rng(2)

    # statsmodels' smoother, on the history padded with empty months, gives the expected rates.
    padded, multipliers = history.until(months + 130), np.ones((months + 131, 6))
    multipliers[:months] = truth.multipliers()[0]
    result = rival.statsmodels_filter(padded, scales, truth.theta[0], multipliers).smooth()
    rates = result.smoothed_state[: rival.NOISE + 1].sum(axis=0)
    ours = forecast(history, layout, origin, months - 1, [target], generator)
    assert ours.means[0, 0] == pytest.approx(growth_in_levels(rates, history.first, target))

    p = dict(zip(layout.description.parameters, truth.theta[0], strict=True))
    state, ahead = result.smoothed_state[:, months - 1], np.arange(132)
    rates[months - 1 :] = state[rival.TREND_VIEW] + p["rho"] ** ahead * state[rival.GAP_VIEW]
    rates[months - 1 :] += p["kappa"] * p["psi"] ** ahead * state[rival.NOISE]
    theirs = expectations(history, layout, origin, [target])
    assert theirs.means[0, 0] == pytest.approx(growth_in_levels(rates, history.first, target))


def test_a_finished_quarter_is_known_exactly():
    (history, truth, *_), scales = typical(design([], 24), np.random.default_rng(3))
    layout, quarter = lay_out(history, scales), (history.first + 23) // 3
    origin, target = last_beliefs(layout.data, truth), Target.quarters(quarter, quarter)
    means, variances = forecast(history, layout, origin, 23, [target], np.random.default_rng(1))
    assert means[0, 0] == pytest.approx(history.headline[-5:] @ [1, 2, 3, 2, 1] / 9)
    assert variances[0, 0] == pytest.approx(0.0, abs=1e-9)


def test_the_forecasts_distribution_matches_simulated_futures():
    generator, count, asked = np.random.default_rng(4), 1500, design([], 25)
    (_, truth, *_), scales = typical(asked, generator)
    scales = scales._replace(centre=0.0, spread=0.0)  # so that every state starts at zero
    layout, target = lay_out(asked, scales), Target.month(asked.first + 24)
    outcomes = [
        simulate(truth.theta[0], asked, scales, generator).history.headline[-12:].mean()
        for _ in range(count)
    ]
    states = layout.data.states
    origin = Origin(
        truth.theta, np.zeros((1, states)), np.zeros((1, states, states)), np.zeros((1, 3))
    )
    mixture = forecast(asked, layout, origin.repeated(count), 0, [target], generator)
    ranks = np.sort(mixture_cdf(*mixture, np.array(outcomes)))
    assert np.abs(ranks - np.linspace(0, 1, count)).max() < 1.95 / np.sqrt(count)  # KS at 0.1%
