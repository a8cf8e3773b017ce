import numpy as np
import pytest
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from slowtrend.models.ucsv import importance, score_density
from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.model import repeated
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.ucsv.estimator import period_density
from slowtrend.studies.ucsv.estimator.annealing import anneal
from slowtrend.studies.ucsv.estimator.catalogue import MODELS, UNIVARIATE
from slowtrend.studies.ucsv.estimator.estimation import Effort, compare_densities
from slowtrend.studies.ucsv.estimator.maximise import SimulatedLikelihood
from slowtrend.studies.ucsv.estimator.multivariate import dense
from slowtrend.studies.ucsv.experiments import agreement
from slowtrend.studies.ucsv.experiments.monte_carlo import simulated_model, true_theta


def constant_variance_likelihood(model, theta):
    """By statsmodels, at the central variances."""
    count = model.y.shape[1]
    if model.name in UNIVARIATE:  # the state is (π, ψ, ε)
        (phi, ma), variance = model.cycle(theta), np.exp(model.centres[0, 0])
        space = KalmanFilter(1, 3, 2, design=[[1, 1, 0]], selection=[[1, 0], [0, 1], [0, 1]])
        space["transition"], space["state_cov"] = (
            [[1, 0, 0], [0, phi, ma], [0, 0, 0]],
            variance * np.eye(2),
        )
        cycle = (1 + ma**2 + 2 * phi * ma) / (1 - phi**2)
        first = variance * np.array([[1, 0, 0], [0, cycle, 1], [0, 1, 1]])
        first[0, 0] += model.opening.trend_variance[0]
    else:
        values = model.covariances(theta, repeated(np.array([model.centres] * 2)))
        (first, _), (permanent, transitory) = dense(model.opened(theta, values))[..., 0]
        same = dict.fromkeys(("design", "transition", "selection"), np.eye(count))
        space = KalmanFilter(count, count, state_cov=permanent, obs_cov=transitory, **same)
    space.bind(model.y.copy())
    space.initialize_known(np.zeros(len(first)), first)
    return space.loglike()


@pytest.mark.parametrize("name", MODELS)
def test_with_volatility_off_it_is_the_kalman_likelihood(case, name):
    model, theta = case(name, periods=50, series=3)
    model.start_deviation = 0.0
    theta[[parameter.startswith("sigma") for parameter in model.names]] = 0.0
    for report in compare_densities(model, theta, 16, 1).values():
        expected = constant_variance_likelihood(model, theta)
        assert report["log_likelihood"] == pytest.approx(expected, abs=1e-4)
        assert report["effective"] == pytest.approx(16)


@pytest.mark.whole_run
@pytest.mark.parametrize("name", [*MODELS, "stationary"])
def test_it_agrees_with_a_filter_of_100_000_particles(case, name):
    if name == "stationary":
        model, theta = simulated_model(60, 0, 1), true_theta()
    else:
        model, theta = case(name, periods=60 if name in UNIVARIATE else 16, series=2)
    found = agreement.check(
        model, theta, Effort(1000, 16 if model.pairs == 1 else 48), 100_000, 3, seed=1
    )
    # Three runs say little about the filter's own error, which is about 0.01.
    error = np.hypot(found["log_likelihood_se"], max(found["filter_se"], 0.01))
    assert abs(found["log_likelihood"] - found["filter"]) < 4 * error < 0.25
    assert not found["degenerate"]


def test_every_density_gives_the_same_likelihood_on_a_short_series(case):
    model, theta = case("UCSV", periods=10)
    stream = new_stream(1)
    none = np.zeros((10, 1, 5))

    def median_estimate(sites, temperatures):
        proposal = Proposal(model, theta, sites)
        runs = [anneal(proposal, stream, 20_000, temperatures).log_weights for _ in range(5)]
        return np.median([importance.log_likelihood(weights) for weights in runs])

    # The fitted densities' weights have heavy tails, so a run's own standard error is too small.
    # These tolerances come from the spread over seeds.
    expected = median_estimate(none, 0)
    assert median_estimate(none, 2) == pytest.approx(expected, abs=0.035)
    for sites, tolerance in (
        (period_density.fit(model, theta), 0.25),
        (score_density.fit(model, theta, stream), 0.08),
    ):
        for temperatures in (0, 2):
            assert median_estimate(sites, temperatures) == pytest.approx(expected, abs=tolerance)


def test_the_period_density_degenerates_where_the_score_density_does_not():
    found = compare_densities(simulated_model(1000, 0, 1), true_theta(), 1000, 1)
    assert found["period"]["degenerate"] and not found["score"]["degenerate"]


@pytest.mark.parametrize("name", [*MODELS, "stationary"])
def test_the_objective_is_smooth_under_common_random_numbers(case, name):
    model, theta = (simulated_model(40, 0, 1), true_theta()) if name == "stationary" else case(name)
    origin = Proposal(model, theta, score_density.fit(model, theta, new_stream(1)))
    draws = anneal(origin, new_stream(2), 16, 2)
    objective = SimulatedLikelihood(origin, draws)
    value, gradient = objective(theta)
    assert value == pytest.approx(importance.log_likelihood(draws.log_weights))
    for step in 2e-3 * np.random.default_rng(0).normal(size=(3, theta.size)):
        change = (objective(theta + step)[0] - objective(theta - step)[0]) / 2
        assert change == pytest.approx(gradient @ step, rel=0.01, abs=2e-5)


def test_the_correction_removes_most_of_the_logarithms_bias():
    logs = np.random.default_rng(0).normal(-0.125, 0.5, (20_000, 10))  # weights with a mean of 1
    plain = np.log(np.exp(logs).mean(axis=1)).mean()
    assert abs(np.mean([importance.log_likelihood(row) for row in logs])) < abs(plain) / 3


def test_pruning_drops_corners_and_keeps_the_moments():
    points, weights, kept = period_density.grid()
    assert 0 < kept.sum() < kept.size
    assert not kept[np.abs(points).sum(axis=1).argmax()]
    assert weights[kept] @ points[kept] ** 2 == pytest.approx([1, 1], abs=1e-4)
    assert weights[kept] @ points[kept].prod(axis=1) ** 2 == pytest.approx(1, abs=1e-3)


def test_the_period_density_recovers_a_quadratic_exactly(case):
    model, theta = case("UCSV-SW")

    def quadratic(theta, past, h):
        first, second = h[:, 0, 0], h[:, 0, 1]
        return 0.3 * first - 0.2 * second - (2 * first**2 + first * second + second**2) / 2

    model.period_log_densities = quadratic
    assert period_density.fit(model, theta)[5, 0] == pytest.approx([0.3, -0.2, 2, 0.5, 1], abs=0.05)
