import numpy as np
import pytest
from scipy import stats

import yardsticks as slow
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.problem import (
    ERRORS,
    GAP,
    GAP_VARIANCE,
    NO_RECORD,
    TREND_VARIANCE,
)
from slowtrend.models.volatility_paths import unfold
from yardsticks import INITIAL, PARAMS

MODELS = ("re", "si", "si_common")


def random_draw(model, seed=0):
    coordinates = np.random.default_rng(seed).normal(0, 0.7, len(model.path_coordinates))
    return np.append(slow.theta(model.name), coordinates)


@pytest.mark.parametrize("name", MODELS)
def test_the_likelihood_given_the_paths_is_statsmodels(name):
    sample = slow.with_gaps(slow.simulated(name, 150))
    model = Model(sample, name, initial_log_variance=INITIAL)
    gap, trend = np.random.default_rng(1).lognormal(0, 1.5, (2, 150))
    variances = gap if name == "re" else np.append(gap, trend)
    slopes = np.empty(len(model.parameters) + variances.size)
    found = model.exact.log_likelihood(
        slow.theta(name), variances, model.problem, slopes, NO_RECORD
    )
    expected = slow.kalman(sample, name, PARAMS, gap, trend, np.exp(INITIAL[0] + 0.5)).llf
    assert found == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("rho_twice", [False, True])
@pytest.mark.parametrize("missing_h4", ["skip", "forecast"])
@pytest.mark.parametrize("name", MODELS)
def test_the_gradient_matches_finite_differences(name, missing_h4, rho_twice):
    model = Model(slow.with_gaps(slow.simulated(name)), name, missing_h4=missing_h4)
    model.problem = model.problem._replace(rho_twice=rho_twice)
    position = model.unconstrain(random_draw(model))
    gradient, spare = np.empty((2, position.size))
    density = model.exact.log_posterior
    density(position, model.problem, gradient)
    differences = [
        density(position + step, model.problem, spare)
        - density(position - step, model.problem, spare)
        for step in 1e-5 * np.eye(position.size)
    ]
    np.testing.assert_allclose(gradient, np.array(differences) / 2e-5, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("name", MODELS)
def test_with_volatility_off_the_smoother_is_statsmodels(name):
    sample = slow.with_gaps(slow.simulated(name))
    model = Model(sample, name, initial_log_variance=INITIAL, initial_log_variance_sd=0.0)
    draw = random_draw(model)
    draw[: len(model.parameters)] = slow.theta(name, slow.CALM)
    record, exact = model.smooth(draw), slow.calm_kalman(sample, name)
    np.testing.assert_allclose(record[:, GAP, 0], exact.smoothed_state[0], atol=1e-9)
    np.testing.assert_allclose(record[:, GAP, 1], exact.smoothed_state_cov[0, 0], atol=1e-9)
    np.testing.assert_allclose(record[:, GAP_VARIANCE, 0], np.exp(INITIAL[0]))
    if name != "re":
        lam, variances = PARAMS["lambda"], exact.smoothed_state_cov.diagonal()[:, 4:7]
        errors = record[:, ERRORS : ERRORS + 3]
        np.testing.assert_allclose(errors[..., 0], -exact.smoothed_state[4:7].T / lam, atol=1e-9)
        np.testing.assert_allclose(errors[..., 1], variances / lam**2, atol=1e-9)
        np.testing.assert_allclose(record[:, TREND_VARIANCE, 0], np.exp(INITIAL[1]))


@pytest.mark.parametrize("kappa", [0.0, 0.1, 0.5])
def test_path_coordinates_carry_the_random_walks_density(kappa):
    coordinates = np.random.default_rng(2).normal(size=12)
    log_density, (variances, path) = unfold(coordinates, 0.4, kappa, -1.0, 1.3)
    jacobian = np.array([unfold(unit, 0.4, kappa, -1.0, 1.3)[1][1] for unit in np.eye(12)])
    expected = stats.norm(0, 1.3).logpdf(path[0]) + stats.norm(0, 0.4).logpdf(np.diff(path)).sum()
    assert log_density == pytest.approx(expected + np.linalg.slogdet(jacobian)[1])
    np.testing.assert_allclose(variances, np.exp(path - 1.0))
