import numpy as np
import pytest
from scipy import stats

from slowtrend.models.ucsv.model import repeated
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.estimator.particle_filters import FILTERS, particle_filter
from slowtrend.studies.ucsv.experiments import agreement, rivals
from slowtrend.studies.ucsv.experiments.monte_carlo import simulated_model, true_theta


@pytest.mark.parametrize("kind", FILTERS)
def test_with_volatility_off_a_filter_is_the_kalman_filter(case, kind):
    model, theta = case("UCSV", periods=40)
    model.start_deviation, theta[:2], model.y[7] = 0.0, 0.0, np.nan
    exact = model.given(theta, repeated(np.array([model.centres] * 40))).log_likelihood[0]
    found = particle_filter(model, theta, 13, new_stream(1), kind)
    assert found.log_likelihood == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize("kind", FILTERS)
def test_a_filter_is_right_through_an_outlier_and_a_gap(case, kind):
    model, theta = case("UCSV-MA", periods=40)
    model.y[20] += 9  # enough to make the tempered filter take several stages
    model.y[10] = np.nan
    exact = agreement.simulated_likelihood(model, theta, Effort(2000, 10), 1)
    stream = new_stream(1)
    values = [particle_filter(model, theta, 5001, stream, kind).log_likelihood for _ in range(20)]
    ratios = np.exp(np.array(values) - exact["log_likelihood"])
    assert (
        abs(ratios.mean() - 1) < 4 * np.hypot(stats.sem(ratios), exact["log_likelihood_se"]) < 0.5
    )


def test_residuals_are_standard_normal_under_the_model():
    model = simulated_model(3000, 0, 1)
    residuals = particle_filter(model, true_theta(), 500, new_stream(1), residuals=True).residuals
    assert stats.kstest(residuals[1:], "norm").pvalue > 0.01
    assert residuals[1:].var() == pytest.approx(1, abs=4 * np.sqrt(2 / 3000))


def test_noise_is_told_apart_from_variation_across_series():
    generator = np.random.default_rng(0)
    measured = np.ones((4, 4000, 3))
    measured[0] = generator.normal(0, 1, (4000, 1)) + generator.normal(0, 2, (4000, 3))
    found = rivals._summary(measured)
    assert found["series_variance"] == pytest.approx(1, abs=0.2)
    assert found["monte_carlo_variance"] == pytest.approx(4, abs=0.25)
