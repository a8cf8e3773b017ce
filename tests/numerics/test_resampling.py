import numpy as np
import pytest
from scipy.special import logsumexp

from slowtrend.numerics.particles import new_scratch
from slowtrend.numerics.resampling import gaussian_weights, stratified
from slowtrend.numerics.streams import new_stream
from yardsticks import within_error


def resample(weights, stream, total=None):
    count = len(weights)
    scratch = new_scratch(count, np.float64)
    scratch.weights[:count] = weights
    total = total or float(scratch.weights.sum(dtype=float))
    stratified(scratch.weights, total, count, stream, scratch.ancestors)
    assert scratch.ancestors[: scratch.weights.size].max() < count
    return scratch.ancestors[:count].astype(int)


def weigh(quadratic, precision):
    count = len(quadratic)
    scratch = new_scratch(count, np.float64)
    scratch.quadratic[:count], scratch.precision[:count] = quadratic, precision
    log_mean, total = gaussian_weights(scratch.quadratic, scratch.precision, count, scratch.weights)
    assert not scratch.weights[count:].any()
    return log_mean, scratch.weights[:count] / (total or 1)


@pytest.mark.parametrize("count", [1, 2, 7, 8, 9, 26, 64, 171, 5000, 100_000])
def test_each_ancestor_overlaps_its_stratum_and_has_weight(count):
    generator, stream = np.random.default_rng(count), new_stream(count)
    for _ in range(10):
        weights = generator.exponential(size=count) ** 3 * (generator.uniform(size=count) < 0.6)
        weights[generator.integers(count)] += 0.1
        ancestors = resample(weights, stream)
        edges = count * np.append(0, np.cumsum(weights)) / weights.sum()
        strata, rounding = np.arange(count), 3e-7 * count
        assert weights[ancestors].min() > 0
        assert np.all(edges[ancestors] <= strata + 1 + rounding)
        assert np.all(edges[ancestors + 1] >= strata - rounding)


def test_offspring_have_the_mean_and_covariance_of_stratified_resampling():
    weights, stream = np.random.default_rng(0).exponential(size=13), new_stream(1)
    counts = np.array([np.bincount(resample(weights, stream), minlength=13) for _ in range(20_000)])
    edges = 13 * np.append(0, np.cumsum(weights)) / weights.sum()
    chances = np.diff(np.clip(edges - np.arange(13)[:, None], 0, 1), axis=1)  # stratum by particle
    expected = chances.sum(axis=0)
    assert within_error(counts, expected)
    products = (counts - expected)[:, :, None] * (counts - expected)[:, None, :]
    covariance = np.diag(expected) - chances.T @ chances  # holds only if strata are independent
    assert within_error(products, covariance, errors=4.5)


def test_weights_that_stop_short_of_the_total_never_pick_a_zero_weight():
    stream = new_stream(2)
    for _ in range(200):
        assert set(resample([1.0, 1.0, 1.0, 0.0, 0.0], stream, total=3.3)) <= {0, 1, 2}


def test_one_particle_can_take_everything():
    for place in (0, 8, 19):
        assert set(resample(np.eye(20)[place], new_stream(3))) == {place}


@pytest.mark.parametrize("offset", [0.0, 1e6])  # at 1e6 every plain exp would underflow
def test_weights_match_numpy(offset):
    generator = np.random.default_rng(1)
    quadratic, precision = offset + generator.chisquare(3, 37), generator.lognormal(0, 2, 37)
    logs = 0.5 * (np.log(precision) - quadratic)
    log_mean, weights = weigh(quadratic, precision)
    assert log_mean == pytest.approx(logsumexp(logs) - np.log(37), abs=1e-6)
    np.testing.assert_allclose(weights, np.exp(logs - logsumexp(logs)), rtol=2e-6)


def test_a_nan_particle_gets_no_weight():
    log_mean, weights = weigh([np.nan, 2.0, 2.0, 2.0], [1.0, np.nan, 1.0, 1.0])
    np.testing.assert_allclose(weights, [0, 0, 0.5, 0.5], atol=1e-30)
    assert log_mean == pytest.approx(-1 + np.log(0.5))


def test_when_every_weight_vanishes_the_likelihood_is_zero():
    assert weigh([np.nan, np.inf], [1.0, 0.0])[0] == -np.inf
