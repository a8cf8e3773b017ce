import numpy as np
import pytest

from slowtrend.posterior.bands import PathSummary, long_half_widths


def test_the_simultaneous_band_of_a_smoothed_path_errs_wide_and_the_pointwise_one_is_right():
    """A random walk seen with noise, whose smoothed errors have a known covariance."""
    dates, generator = np.arange(1, 41), np.random.default_rng(1)
    prior = 0.05 * np.minimum.outer(dates, dates)
    covariance = np.linalg.inv(np.linalg.inv(prior) + np.eye(dates.size))
    summary = PathSummary()
    summary.add(np.zeros((1, dates.size)), np.diag(covariance)[None])
    simultaneous, pointwise = summary.half_widths(0.68, generator)
    errors = np.abs(generator.multivariate_normal(np.zeros(dates.size), covariance, 4000))
    assert abs((errors < pointwise).mean() - 0.68) < 0.015
    assert 0.75 < (errors < simultaneous).all(axis=1).mean() < 0.85


def test_a_long_paths_bands_are_those_of_its_whole_covariance():
    generator = np.random.default_rng(2)
    paths = generator.standard_normal((30, 60)).cumsum(axis=1)
    variances = generator.uniform(0, 4, paths.shape)
    paths[:, 3], variances[:, 3] = np.nan, np.nan  # a date with no estimate
    paths[:, 7], variances[:, 7] = 1.0, 0.0  # and one that is known exactly
    summary = PathSummary()
    summary.add(paths, variances)
    expected, expected_pointwise = summary.half_widths(0.68, generator)
    simultaneous, pointwise = long_half_widths(paths, variances, 0.68, generator)
    assert pointwise == pytest.approx(expected_pointwise)
    assert simultaneous == pytest.approx(expected, rel=0.012)  # four sds of the simulations' error
