import numpy as np
import pytest
from scipy.linalg import block_diag

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.sites import anchored, convex

PERIODS = 6


def problem(seed):
    generator = np.random.default_rng(seed)
    intercept, persistence, scale, mean, deviation = generator.uniform(0.2, 1.0, (5, 2, 2))
    prior = smoother.Dynamics(intercept, persistence, scale, np.array([0.7, -0.4]), mean, deviation)
    curvatures = convex(generator.normal(size=(PERIODS, 2, 2, 2)))
    slopes = generator.normal(size=(PERIODS, 2, 2))
    return prior, anchored(0 * slopes, slopes, curvatures), curvatures


def dense_prior(prior, pair):
    """The mean and variance of the stacked path."""
    lag = np.linalg.inv(
        np.eye(2 * PERIODS) - np.kron(np.eye(PERIODS, k=-1), np.diag(prior.persistence[pair]))
    )
    rho, scale = prior.correlation[pair], prior.scale[pair]
    shock = np.outer(scale, scale) * [[1, rho], [rho, 1]]
    noise = block_diag(np.diag(prior.start_deviation[pair] ** 2), *[shock] * (PERIODS - 1))
    levels = np.concatenate([prior.start_mean[pair], *[prior.intercept[pair]] * (PERIODS - 1)])
    return lag @ levels, lag @ noise @ lag.T


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("pair", range(2))
def test_the_density_is_the_prior_times_the_sites(seed, pair):
    prior, sites, curvatures = problem(seed)
    mean, variance = dense_prior(prior, pair)
    precision, curvature = np.linalg.inv(variance), block_diag(*curvatures[:, pair])
    posterior = np.linalg.inv(precision + curvature)
    linear = precision @ mean + sites[:, pair, :2].ravel()
    log_mass = linear @ posterior @ linear - mean @ precision @ mean
    log_mass -= np.linalg.slogdet(np.eye(2 * PERIODS) + variance @ curvature)[1]

    steps, masses = smoother.tilt(prior, sites)
    means, variances = smoother.moments(steps)
    basis = np.eye(2 * PERIODS).reshape(PERIODS, 1, 2, -1).repeat(2, axis=1)
    root = (smoother.paths(steps, basis) - means[..., None])[:, pair].reshape(2 * PERIODS, -1)
    assert masses[pair] == pytest.approx(log_mass / 2)
    assert means[:, pair].ravel() == pytest.approx(posterior @ linear)
    assert root @ root.T == pytest.approx(posterior)
    assert variances[3, pair] == pytest.approx(posterior[6:8, 6:8])


def test_shocks_can_be_recovered_and_gradients_pulled_back():
    steps = smoother.tilt(*problem(0)[:2])[0]
    shocks, gradient = np.random.default_rng(1).normal(size=(2, PERIODS, 2, 2, 4))
    h = smoother.paths(steps, shocks)
    assert smoother.shocks_of(steps, h) == pytest.approx(shocks)
    change = np.sum(gradient * (h - smoother.paths(steps, 0 * shocks)))
    smoother.pull_back(steps, gradient)
    assert np.sum(gradient * shocks) == pytest.approx(change)


def test_one_step_of_the_prior_is_the_same_by_either_route():
    prior, shocks = problem(0)[0], np.random.default_rng(1).normal(size=(2, 2, 2, 4))
    h = smoother.prior_paths(prior, shocks)
    assert smoother.continued(prior, h[0], shocks[1]) == pytest.approx(h[1])


def test_convex_drops_negative_eigenvalues():
    matrices = np.random.default_rng(0).normal(size=(50, 2, 2))
    values, vectors = np.linalg.eigh((matrices + matrices.mT) / 2)
    expected = (vectors * np.maximum(values, 0)[:, None]) @ vectors.mT
    assert convex(matrices) == pytest.approx(expected)
