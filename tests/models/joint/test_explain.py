"""What the report says of the forecasters, against the model's equations written out."""

import numpy as np
import pytest

from slowtrend.models.joint import rival
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.explain import newest_answers, news
from slowtrend.models.joint.forecast import expectations
from slowtrend.models.joint.layout import Parameters
from slowtrend.models.joint.simulate import questions, typical
from slowtrend.models.state_space.states import last_beliefs, smooth

QUARTERS = 23  # so the last is a third quarter


@pytest.fixture
def simulated():
    return typical(questions(["h0", "h2", "cal0"], QUARTERS), np.random.default_rng(5))


def forecasters_views(history, scales, draws, quarter, horizons):
    """Means and variances of Fτ + ρ^h Fε, and κν at h = 0, from statsmodels' smoothed states."""
    theta, multipliers = draws.theta[0], draws.multipliers()[0]
    result = rival.statsmodels_filter(history, scales, theta, multipliers).smooth()
    p, loadings = Parameters.of(theta), np.zeros((horizons, len(result.smoothed_state)))
    loadings[:, rival.TREND_VIEW] = 1.0
    loadings[:, rival.GAP_VIEW] = p.rho ** np.arange(horizons)
    loadings[0, rival.NOISE] = p.kappa
    covariance = loadings @ result.smoothed_state_cov[..., quarter] @ loadings.T
    return loadings @ result.smoothed_state[:, quarter], covariance.diagonal()


def test_the_term_structure_is_the_forecasters_sticky_views(simulated):
    (history, truth, *_), scales = simulated
    ours = expectations(last_beliefs(lay_out(history, scales)[1], truth), 9)
    means, variances = forecasters_views(history, scales, truth, -1, 9)
    assert ours.means[0] == pytest.approx(means)
    assert ours.variances[0] == pytest.approx(variances)


def test_the_newest_answers_have_their_spans_and_their_values_without_error(simulated):
    (history, truth, *_), scales = simulated
    values = history.survey.values
    values[-1] = np.nan  # the newest survey is then that of a second quarter, one before the last
    history = history._replace(survey=history.survey.with_values(values))
    _, data = lay_out(history, scales)
    answers = newest_answers(history, data, truth, smooth(data, truth, np.eye(data.states)))

    views, _ = forecasters_views(history, scales, truth, -2, 3)
    year = np.append(history.inflation[-6:-2], views) @ [1, 2, 3, 4, 3, 2, 1] / 16
    assert [answer[:3] for answer in answers] == [("h0", -1, -1), ("h2", 1, 1), ("cal0", -5, 1)]
    assert [answer.value for answer in answers] == values[-2].tolist()
    assert [answer.fitted for answer in answers] == pytest.approx([views[0], views[2], year])


def test_the_sources_news_adds_up_to_what_statsmodels_learns_from_it(simulated):
    """With the last prices not out, the news spans two quarters."""
    (history, truth, *_), scales = simulated
    history.inflation[-1] = np.nan
    _, data = lay_out(history, scales)
    lines = dict(news(history, data, truth, smooth(data, truth, np.eye(data.states))))

    def trend(prices, answers):
        changed = history._replace(inflation=prices, survey=history.survey.with_values(answers))
        result = rival.statsmodels_filter(changed, scales, truth.theta[0], truth.multipliers()[0])
        return result.smooth().smoothed_state[rival.TREND, -1]

    prices, answers = history.inflation.copy(), history.survey.values.copy()
    after = trend(prices, answers)
    prices[-2] = np.nan
    answers[-1] = np.nan
    by_source = [lines[name] for name in ("Prices", "h0", "h2", "cal0")]
    assert sum(by_source) == pytest.approx(after - trend(prices, answers))
