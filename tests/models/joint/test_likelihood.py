"""The filter, smoother and gradient, against statsmodels, plain densities and differences."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logit

from slowtrend.models.joint import rival
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.history import History
from slowtrend.models.joint.layout import CORE, GAP, NOISE, OF_NOISE, TREND, Parameters
from slowtrend.models.joint.priors import build_priors
from slowtrend.models.joint.simulate import questions, typical
from slowtrend.models.state_space.density import dimension, log_posterior, to_draws
from slowtrend.models.state_space.description import DEGREES
from slowtrend.models.state_space.fit import new_problem
from slowtrend.models.state_space.kalman import run_filter
from slowtrend.models.state_space.states import smooth
from slowtrend.models.state_space.system import system_at

CASES = {
    "the US survey": (["h0", "h1", "h2", "h3", "h4", "avg10"], 0.0),
    "one horizon": (["y2"], 0.0),
    "rounded answers": (["cal0", "y2"], 0.1),
    "past quarters, with holes": (["cal0", "dec0", "cal1", "y1"], 0.25),
    "more states than one vector holds": ([*(f"h{h}" for h in range(9)), "cal0", "dec0"], 0.4),
}


@pytest.fixture(params=CASES)
def case(request):
    codes, missing = CASES[request.param]
    generator = np.random.default_rng(len(codes))
    simulation, scales = typical(questions(codes, 24), generator)
    prices, answers = simulation.history.inflation, simulation.history.survey.values
    for values in (prices, answers):
        values[generator.random(values.shape) < missing] = np.nan
    if missing:
        prices[[9, -1]] = answers[9] = np.nan
    history = History(prices, simulation.history.survey.with_values(answers))
    if request.param == "rounded answers":
        scales = scales._replace(lasting=np.array([0.05, 0.1]))
    problem = new_problem(*lay_out(history, scales), build_priors(1.0, len(codes)))
    positions = 0.7 * generator.standard_normal((3, dimension(problem)))
    positions[:, : problem.priors.means.size] += problem.priors.means
    return history, scales, problem, positions


def likelihoods(data, draws):
    pairs = zip(draws.theta, draws.multipliers(), strict=True)
    return np.array([run_filter(system_at(theta, data), data, m)[0] for theta, m in pairs])


def test_the_likelihood_and_the_smoother_equal_statsmodels(case):
    history, scales, problem, positions = case
    draws = to_draws(positions, problem)
    ours = likelihoods(problem.data, draws)
    smoothed = smooth(problem.data, draws, np.eye(problem.data.states))
    mine, theirs = [TREND, GAP, NOISE], [rival.TREND, rival.GAP, rival.NOISE]
    for row, multipliers in enumerate(draws.multipliers()):
        result = rival.statsmodels_filter(history, scales, draws.theta[row], multipliers).smooth()
        assert ours[row] == pytest.approx(result.llf, rel=1e-9)
        means, variances = result.smoothed_state.T, result.smoothed_state_cov.diagonal()
        assert smoothed.means[row][:, mine] == pytest.approx(means[:, theirs], abs=1e-7)
        assert smoothed.variances[row][:, mine] == pytest.approx(variances[:, theirs], abs=1e-6)
        assert smoothed.means[row, :, CORE] == pytest.approx(means[:, rival.ERRORS], abs=1e-7)


@pytest.mark.parametrize("units", [1e-4, 1e6])
def test_many_answers_in_a_quarter_do_not_overflow_the_likelihood(units):
    """A change of units moves the log density of each value by the log of the factor."""
    asked = questions([f"h{h}" for h in range(41)], 4)
    (history, truth, *_), scales = typical(asked, np.random.default_rng(1))
    _, data = lay_out(history, scales)
    system, multipliers = system_at(truth.theta[0], data), truth.multipliers()[0]
    rescaled = data._replace(values=units * data.values, rounding=units**2 * data.rounding)
    stretched = system._replace(loadings=units * system.loadings)
    expected = run_filter(system, data, multipliers)[0] - data.values.size * np.log(units)
    assert run_filter(stretched, rescaled, multipliers)[0] == pytest.approx(expected)


def test_the_gradient_matches_differences(case):
    _, _, problem, (position, *_) = case
    gradient, unused = np.empty((2, position.size))
    log_posterior(position, problem, gradient)
    differences = [
        log_posterior(position + step, problem, unused)
        - log_posterior(position - step, problem, unused)
        for step in 1e-5 * np.eye(position.size)
    ]
    assert gradient == pytest.approx(np.array(differences) / 2e-5, rel=1e-5, abs=1e-5)


def test_the_density_is_the_stated_posterior_in_other_coordinates(case):
    _, _, problem, (position, *_) = case
    priors, size = problem.priors, problem.priors.means.size
    bounded, spare = np.isfinite(priors.upper), size + 24 * np.arange(4)

    def natural(point):
        theta, paths, tails = (part[0] for part in to_draws(point[None], problem))
        real = np.log(np.abs(theta))
        real[bounded] = logit(((theta - priors.lower) / (priors.upper - priors.lower))[bounded])
        return real, np.diff(paths, axis=0), tails[:, OF_NOISE]

    def excess(point):
        """What is left once the stated posterior and the change of coordinates are taken off."""
        (real, changes, tails), draws = natural(point), to_draws(point[None], problem)
        stated = stats.norm.logpdf(real, priors.means, priors.sds).sum()
        stated += stats.norm.logpdf(changes, 0, Parameters.of(draws.theta[0]).steps).sum()
        stated += (stats.chi2.logpdf(DEGREES * np.exp(-tails), DEGREES) - tails).sum()

        def flat(x):
            levels = 0.7 * x[spare] + to_draws(x[None], problem).log_variances[0].mean(axis=0)
            return np.concatenate([*map(np.ravel, natural(x)), levels])

        stated += stats.norm.logpdf(flat(point)[-4:], 0, 1 / problem.whitening / 24**0.5).sum()
        jacobian = [flat(point + h) - flat(point - h) for h in 1e-5 * np.eye(point.size)]
        stated += np.linalg.slogdet(jacobian)[1] + likelihoods(problem.data, draws)[0]
        return log_posterior(point, problem, np.empty(point.size)) - stated

    other = position + np.random.default_rng(1).normal(0, 0.4, position.size)
    assert excess(position) == pytest.approx(excess(other), abs=1e-5)


@pytest.mark.parametrize("far", [-800.0, 800.0, np.nan])
def test_a_wild_position_has_no_finite_density(case, far):
    _, _, problem, (position, *_) = case
    position[problem.priors.means.size + 5] = 20 * far
    assert not np.isfinite(log_posterior(position, problem, np.empty(position.size)))
