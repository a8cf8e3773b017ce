"""The banded normal, against a dense one whose precision is known."""

import numpy as np
import pytest
from scipy import linalg, stats

from slowtrend.posterior.banded import REACH, BandedGaussian

PARAMETERS = 2


def bordered_precision(periods, paths):
    """Paths that bear on each other for `REACH` periods, and parameters that bear on them all."""
    generator, dates = np.random.default_rng(1), np.tile(np.arange(periods), paths)
    near = np.abs(dates[:, None] - dates) < REACH
    pattern = np.pad(near, (PARAMETERS, 0), constant_values=True)
    noise = generator.normal(0, 0.02, pattern.shape)
    return pattern * (noise + noise.T) + 3 * np.eye(len(pattern))


def fitted(precision, paths):
    calls, zeros = [], np.zeros((1, len(precision)))

    def gradient(position):
        calls.append(position)
        return precision @ (1 - position)

    return BandedGaussian(zeros + 1, gradient, zeros, PARAMETERS, paths), len(calls)


@pytest.mark.parametrize("paths", [1, 2])
def test_it_recovers_a_banded_normal(paths):
    precision = bordered_precision(2 * REACH + 30, paths)
    normal, _ = fitted(precision, paths)
    points = np.random.default_rng(2).normal(1, 0.5, (3, len(precision)))
    exact = stats.multivariate_normal(normal.mean, stats.Covariance.from_precision(precision))
    assert normal.log_density(points) == pytest.approx(exact.logpdf(points), abs=1e-5)
    root = normal.colour(np.eye(len(precision))) - normal.mean
    assert np.abs(root.T @ root - linalg.inv(precision)).max() < 1e-7


def test_a_longer_path_takes_no_more_gradients():
    (_, few), (_, more) = (fitted(bordered_precision(n * REACH, 1), 1) for n in (3, 6))
    assert more == few < 3 * REACH


def test_a_density_that_curves_upward_still_gives_a_normal():
    precision = bordered_precision(3 * REACH, 1)
    precision[0, 0] = precision[50, 50] = -1.0
    normal, _ = fitted(precision, 1)
    noise = np.random.default_rng(3).standard_normal((4, len(precision)))
    assert normal.distances(normal.colour(noise)) == pytest.approx(np.square(noise).sum(axis=1))
