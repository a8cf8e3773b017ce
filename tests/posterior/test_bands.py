import numpy as np

from slowtrend.posterior.bands import PathSummary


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
