"""The unfinished quarter's forecast, given its published months."""

import numpy as np
import pytest
from scipy import signal

from slowtrend.data.monthly import Monthly
from slowtrend.data.surveys.targets import Target
from slowtrend.models.interface import Mixture
from slowtrend.models.joint.nowcast import with_published_months

FIRST = 12 * 2000
FORECAST = Mixture(np.full((1, 4), 2.0), np.full((1, 4), 4.0))


@pytest.mark.parametrize("published", [1, 2])
def test_on_ar1_months_its_errors_have_the_size_that_it_states(published):
    generator, scores, errors = np.random.default_rng(published), [], []
    for _ in range(120):
        rates = 2.0 + signal.lfilter([1.0], [1.0, -0.4], generator.normal(0, 2.5, 123))
        whole = Monthly(FIRST, rates)
        known = whole.between(FIRST, FIRST + 119 + published)
        quarter = known.unfinished_quarter
        means, variances = with_published_months(FORECAST, known)
        errors.append(whole.outcome(Target.quarters(quarter, quarter)) - means[0, 0])
        scores.append(errors[-1] / np.sqrt(variances[0, 0]))
    best = 2.5 * {1: np.hypot(2 + 0.4, 1) / 9, 2: 1 / 9}[published]
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(best, rel=0.2)
    assert np.std(scores) == pytest.approx(1.0, abs=0.2)


def test_with_none_of_the_quarters_months_the_forecast_stands():
    rates = np.random.default_rng(3).normal(2, 2, 60)
    assert with_published_months(FORECAST, Monthly(FIRST, rates)) is FORECAST
