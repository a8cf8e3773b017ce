from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from slowtrend.data.quarters import quarter_label
from slowtrend.data.sample import Sample
from slowtrend.errors import InputError
from slowtrend.models.ucsv import score_density
from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.model import repeated
from slowtrend.numerics.streams import new_stream
from slowtrend.released import ucsv_link
from slowtrend.studies.ucsv.estimator import catalogue
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.estimator.particle_filters import particle_filter
from slowtrend.studies.ucsv.estimator.tracker import Tracker
from slowtrend.studies.ucsv.experiments import forecasts
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS


def tracker_for(model, theta):
    stream = new_stream(1)
    return Tracker(Proposal(model, theta, score_density.fit(model, theta, stream)), stream)


def test_with_volatility_off_forecasts_are_the_kalman_filters(case):
    model, theta = case("UCSV", periods=45)
    model.start_deviation, theta[:2] = 0.0, 0.0
    padded = catalogue.build("UCSV", np.append(model.y, np.full(12, np.nan)))
    expected = padded.given(theta, repeated(np.array([model.centres] * 57))).headline
    found = np.array(forecasts.predictive(tracker_for(model, theta)))[..., 0].T
    assert found == pytest.approx(expected[44 + np.array(HORIZONS), :2, 0], rel=1e-5)


def test_one_step_scores_add_up_to_the_particle_filters_likelihood(case):
    whole, theta = case("UCSV-MA", periods=80)
    y = whole.y[:, 0]
    y[60:66] += [4, -4, 3, -3, 4, -2]  # a burst of volatility that the chains must notice
    first = catalogue.build("UCSV-MA", y[:50])
    tracker, total = tracker_for(first, theta), 0.0
    for origin in range(49, 79):
        tracker.move(6)
        tracker.refit()
        realized = forecasts.outcomes(y, origin)
        total += forecasts.score_mixture(*forecasts.predictive(tracker), realized)[1][0]
        tracker.extend(catalogue.build("UCSV-MA", y[: origin + 2]))
    ends = [
        particle_filter(m, theta, 100_000, new_stream(2)).log_likelihood for m in (first, whole)
    ]
    assert total == pytest.approx(ends[1] - ends[0], abs=0.8)


def implied_forecasts(scored, inflation, first):
    realized = [forecasts.outcomes(inflation, t) for t in range(first, len(inflation) - 1)]
    return (realized - scored["errors"])[:, 0]


def assert_blind_to_the_future(forecast):
    """`forecast(shift)` gives one-step means from origins 44 on, with rows 47 on shifted."""
    before, after = forecast(0.0), forecast(5.0)
    assert after[:3] == pytest.approx(before[:3], abs=1e-12)
    assert np.all(np.abs(after[3:] - before[3:]) > 1e-3)


@pytest.mark.parametrize("name", ["UCSV-AR", "MUCSV-SW"])
def test_no_forecast_sees_the_future(case, name):
    def forecast(shift):
        y = case(name, periods=49, series=2)[0].y
        y[47:] += shift
        scored = forecasts.expanding_window(name, y, 44, 2, Effort(40, 0, 3), 1)
        return implied_forecasts(scored, y[:, 0], 44)

    assert_blind_to_the_future(forecast)


@pytest.fixture
def sample():
    generator = np.random.default_rng(0)
    trend = 3 + 0.2 * generator.normal(size=49).cumsum()
    surveyed = trend[:, None] + 0.2 * generator.normal(size=(49, 4))
    quarters = tuple(quarter_label(8000 + t) for t in range(49))
    return Sample("made up", quarters, trend + generator.normal(size=49), surveyed)


def test_no_survey_model_sees_the_future(sample):
    def forecast(shift):
        later = shift * (np.arange(49) >= 47)
        moved = {
            "inflation": sample.inflation + later,
            "forecasts": sample.forecasts + later[:, None],
        }
        options = {"initial_log_variance": [0.0, -2.0]}
        scored = ucsv_link.survey_model_forecasts(
            replace(sample, **moved), "re", options, 44, 2, 4, 1
        )
        return implied_forecasts(scored, moved["inflation"], 44)

    assert_blind_to_the_future(forecast)


def test_a_point_forecast_is_as_wide_as_the_errors_known_at_its_origin(sample):
    y = sample.inflation
    scored = ucsv_link.point_forecasts(y, y[:, None], 30)
    known = y[4:31] - y[:27]
    assert scored["errors"][0, 1] == pytest.approx(y[34] - y[30])
    expected = stats.norm(y[30], np.sqrt(np.mean(known**2))).logpdf(y[34])
    assert scored["log_scores"][0, 1] == pytest.approx(expected)


def test_a_first_origin_outside_the_sample_is_refused(sample):
    with pytest.raises(InputError, match=r"ucsv\.link\.first_origin: 2001Q1 must be"):
        ucsv_link.compare(sample, {}, {"first_origin": "2001Q1"}, Effort(), 1)
