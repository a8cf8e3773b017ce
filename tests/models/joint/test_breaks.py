"""Data that the model finds hard: a sudden change of target, and coarsely rounded answers."""

import numpy as np
import pytest

from slowtrend.data.surveys.record import Survey
from slowtrend.models.interface import Options
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.fit import fit_history
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import TREND
from slowtrend.models.state_space.estimates import estimate_states
from slowtrend.models.state_space.particle import filter_states
from slowtrend.models.state_space.states import last_beliefs
from slowtrend.posterior.mixtures import mixture_quantiles


def history_around(level, seed, tick=None):
    generator = np.random.default_rng(seed)
    answers = {
        "y1": generator.normal(level, 0.1),
        "y6-10": generator.normal(level, 0.04),
    }
    if tick:
        answers = {code: tick * np.round(values / tick) for code, values in answers.items()}
    return History.of(generator.normal(level, 0.7), Survey.from_arrays("2010Q1", answers))


def last_band(history, fit):
    _, data = lay_out(history, fit.scales)
    trend = last_beliefs(data, fit.draws).project(np.eye(data.states)[[TREND]])
    return mixture_quantiles(*trend, [0.16, 0.5, 0.84])[:, 0]


def test_after_a_break_the_filtered_trend_agrees_with_a_fit_that_ends_there():
    history = history_around(np.repeat([4.5, 3.0], [26, 6]), seed=1)
    fit = fit_history(history, Options(150, 2), burn_in=200)
    _, data = lay_out(history, fit.scales)
    filtered = filter_states(data, fit.draws.spaced(10).theta, np.eye(data.states)[[TREND]])
    band = mixture_quantiles(*filtered.paths.measure(0), [0.16, 0.5, 0.84])[:, -2]

    shorter = History(history.inflation[:-1], history.survey.window(last="2017Q3"))
    expected = last_band(shorter, fit_history(shorter, Options(150, 2), burn_in=200))
    # Over seeds, the three gaps have standard deviations of 0.005, 0.008 and 0.014.
    assert np.all(np.abs(band - expected) < [0.025, 0.035, 0.06])
    assert expected[1] == pytest.approx(3.0, abs=0.1)
    # The collapse was seen when it happened, and not before.
    assert filtered.particles[:, 26].mean() > 3 * filtered.particles[:, :26].mean()


def test_a_filter_that_ends_away_from_the_chains_gets_more_particles_and_then_a_warning():
    history = history_around(np.full(16, 2.0), seed=5)
    fit = fit_history(history, Options(100, 1), burn_in=150)
    description, data = lay_out(history, fit.scales)
    trend = np.eye(data.states)[[TREND]]
    usual = estimate_states(description, data, fit.draws, trend, 0, 32, Options())
    assert usual.filtered.particles.min() == 32 and not usual.warnings

    # These draws put a high last price down to the trend, which the data do not bear out.
    data.values[-1] += 1.5
    fit.draws.log_variances[:, -1] += [12.0, -12.0, -12.0, 12.0]
    apart = estimate_states(description, data, fit.draws, trend, 0, 32, Options())
    assert apart.filtered.particles.min() > 32 and "two explanations" in apart.warnings[0]


def test_a_survey_rounded_to_half_a_point_gets_a_band_that_allows_for_it():
    level = np.append(np.linspace(1.0, 3.0, 16), np.full(24, 2.12))
    history = history_around(level, seed=2, tick=0.5)
    lower, _, upper = last_band(history, fit_history(history, Options(150, 2), burn_in=200))
    assert upper - lower > 0.2
    assert lower < 2.12 < upper


@pytest.mark.parametrize(
    ("long_run", "tick"),
    [([2.0, 2.0, 2.25, 2.25, 2.0, 2.0], 0.25), ([2.0] * 6, 0.5), ([4.5] * 3 + [3.0] * 3, 0.5)],
)
def test_an_answer_that_hardly_changes_is_rounded_too(long_run, tick):
    answers = {"y1": np.tile([1.5, 2.0, 2.5], 4), "y5": np.repeat(long_run, 2)}
    prices = np.random.default_rng(4).normal(2, 1, 12)
    scales = Scales.of(History.of(prices, Survey.from_arrays("2010Q1", answers)))
    assert scales.rounding * np.sqrt(12) == pytest.approx([0.5, tick])
    assert scales.lasting[0] == 0 and scales.lasting[1] > 0.8 * scales.rounding[1]


def test_answers_that_are_not_rounded_have_no_lasting_error():
    assert Scales.of(history_around(np.full(40, 2.0), seed=3)).lasting is None
