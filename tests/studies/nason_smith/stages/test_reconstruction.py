"""The filter that applies ρ twice, against a plain Kalman filter that makes the same slip."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

import yardsticks as slow
from slowtrend.data.build import build_sample
from slowtrend.models.nason_smith.problem import RECORDED
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.nason_smith.stages.presample import presample_on_their_window
from slowtrend.studies.nason_smith.stages.reconstruction import with_rho_twice


def slipped_kalman(sample, name):
    """The appendix's eight states with constant volatility. The stored gap is multiplied by ρ."""
    params = slow.CALM | ({"lambda": 0.0} if name == "re" else {})
    gap_variance, trend_variance = np.exp(slow.INITIAL)
    transition, shocks = slow.printed_system(params, gap_variance)
    mean, covariance = slow.printed_start(params, gap_variance)
    step = transition @ np.diag([params["rho"], *[1] * 7])
    spreads, total = sample.forecasts - sample.inflation[:, None], 0.0
    for t in range(1, len(spreads)):
        mean, covariance = step @ mean, step @ covariance @ step.T + shocks
        design = slow.printed_design(params, spreads[t - 1, 1:])
        omega = design @ covariance @ design.T + params["lambda"] ** 2 * trend_variance * np.eye(3)
        total += multivariate_normal.logpdf(spreads[t, :3], design @ mean, omega)
        gain = covariance @ design.T @ np.linalg.inv(omega)
        mean = mean + gain @ (spreads[t, :3] - design @ mean)
        covariance = covariance - gain @ design @ covariance
    return total


@pytest.mark.parametrize("name", ["re", "si"])
def test_with_volatility_off_it_is_a_kalman_filter_that_applies_rho_twice(name):
    sample = slow.simulated(name, 60)
    options = {"initial_log_variance": slow.INITIAL, "initial_log_variance_sd": 0.0}
    model = with_rho_twice(sample, {"model": name, "options": options})
    theta, expected = slow.theta(name, slow.CALM), slipped_kalman(sample, name)
    assert abs(expected - slow.calm_kalman(sample, name).llf) > 0.5
    assert model.log_likelihood(theta, 5, new_stream(1)) == pytest.approx(expected, abs=1e-8)
    single = model.single.log_likelihood(theta, model.with_particles(5), new_stream(1))
    assert single == pytest.approx(expected, abs=1e-3)
    variances = np.repeat(np.exp(slow.INITIAL), 60)[: len(model.path_coordinates)]
    slopes, no_record = np.empty(theta.size + variances.size), np.empty((0, RECORDED, 2))
    exact = model.exact.log_likelihood(theta, variances, model.problem, slopes, no_record)
    assert exact == pytest.approx(expected, abs=1e-8)


def test_the_presample_variance_is_of_the_changes_in_the_authors_window(real_data):
    files = {file.name: file for file in real_data.iterdir()}
    spec = {"series": "pgdp", "vintage": "2019Q2"}
    earlier = build_sample("pgdp", spec | {"first": "1968Q2", "last": "2018Q4"}, files).presample
    assert len(earlier) == 40  # 1958Q1 to 1967Q4, the ten years before the lag in 1968Q1
    found = presample_on_their_window("pgdp", spec, files)
    assert found["variance"] == pytest.approx(np.diff(earlier).var(ddof=1))
