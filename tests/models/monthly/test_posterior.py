"""The monthly model's whole posterior, on data drawn from it and on the US CPI."""

import numpy as np
import pytest
from scipy import stats

from slow_tests import SLOW
from slowtrend.data.monthly_files import MonthlyReading, read_monthly_inputs
from slowtrend.measure.window import monthly_data
from slowtrend.models.interface import Options
from slowtrend.models.monthly.description import describe, lay_out
from slowtrend.models.monthly.explain import extrapolation_warnings, newest_answers, news, outliers
from slowtrend.models.monthly.fit import fit_history
from slowtrend.models.monthly.history import History
from slowtrend.models.monthly.priors import build_priors
from slowtrend.models.monthly.simulate import design, simulate, typical
from slowtrend.models.state_space.fit import Effort
from slowtrend.models.state_space.particle import PICKS, add_last_period, filter_states
from slowtrend.models.state_space.states import last_beliefs, smooth
from slowtrend.posterior.mixtures import mixture_cdf

SHORT = Effort("monthly", burn_in=150, rounds=())


def short_fit(history, scales, draws, seed=1):
    """The layout, the draws, and the (2, S) measures of underlying inflation and the anchor."""
    chains = fit_history(history, scales, Options(draws, 1, seed), SHORT).chains
    layout = lay_out(history, scales)
    return layout, chains.draws, np.array([layout.underlying, layout.measure("trend")])


@pytest.mark.whole_run
def test_simulation_based_calibration():
    generator, asked = np.random.default_rng(1), design(["h0", "m12"], 30, biased=["m12"])
    _, scales = typical(asked, generator)
    priors, ranks = build_priors(describe(asked, scales).parameters, scales.spread), []
    for seed in range(300 if SLOW else 60):
        theta = priors.draw(generator)
        simulation = simulate(theta, asked, scales, generator)
        layout, draws, measures = short_fit(simulation.history, scales, 95, seed)
        draws = draws.spaced(19)
        means, variances = last_beliefs(layout.data, draws).project(measures)
        drawn = np.hstack([draws.theta, generator.normal(means, np.sqrt(variances))])
        truth = [*theta, simulation.underlying[-1], simulation.anchor[-1]]
        ranks.append((drawn < truth).sum(axis=0))
    scores = stats.norm.ppf((np.array(ranks) + generator.random(np.shape(ranks))) / 20)
    assert np.abs(scores.mean(axis=0)).max() < 3.5 / np.sqrt(len(scores))
    assert np.abs(np.mean(scores**2, axis=0) - 1).max() < 4 * np.sqrt(2 / len(scores))


@pytest.mark.whole_run
def test_both_measures_are_recovered_and_their_bands_hold():
    generator, held, gains = np.random.default_rng(2), [], []
    for seed in range(10):
        simulation, scales = typical(design(["h1", "avg10"], 120), generator)
        layout, draws, measures = short_fit(simulation.history, scales, 100, seed)
        smoothed = smooth(layout.data, draws, measures)
        for position, truth in enumerate((simulation.underlying, simulation.anchor)):
            means, variances = smoothed.measure(position)
            held.append(np.mean(np.abs(mixture_cdf(means, variances, truth) - 0.5) < 0.34))
            gains.append(np.std(means.mean(axis=0) - truth) / truth.std())
    for position in range(2):
        own = held[position::2]
        assert abs(np.mean(own) - 0.68) < 3 * stats.sem(own) < 0.2
        assert np.median(gains[position::2]) < 0.6


@pytest.fixture(scope="module")
def with_outlier():
    """Six years, with 20 points added to both prices in one month."""
    simulation, scales = typical(design(["h1", "avg10"], 73), np.random.default_rng(3))
    simulation.history.prices[50] += 20.0
    return simulation, scales, *short_fit(simulation.history, scales, 200)


def test_the_filter_discounts_an_outlier_and_ends_where_the_chains_do(with_outlier):
    simulation, _, layout, draws, measures = with_outlier
    few = draws.spaced(40)
    filtered = filter_states(layout.data, few.theta, measures, particles=128).paths
    assert abs(np.diff(filtered.means[:, 49:51, 0].mean(axis=0))) < 1.0
    each_state = smooth(layout.data, few, np.eye(layout.data.states))
    found = max(outliers(simulation.history, layout, few, each_state), key=lambda each: each.size)
    assert found.quarter == "1984-03" and found.size == pytest.approx(20, abs=3)

    last = last_beliefs(layout.data, few).means @ layout.underlying
    gaps = filtered.means[:, -1, 0].reshape(-1, PICKS).mean(axis=1) - last
    assert abs(gaps.mean()) < 4 * stats.sem(gaps)


def test_the_news_adds_up_to_the_months_change(with_outlier):
    simulation, _, layout, draws, _ = with_outlier
    lines = dict(news(simulation.history, layout, draws, before=1.0))
    assert list(lines)[:4] == ["Headline prices", "Core prices", "h1", "avg10"]
    last = last_beliefs(layout.data, draws).means @ layout.underlying
    assert sum(lines.values()) == pytest.approx(last.mean() - 1.0)


def test_the_newest_answers_are_fitted_to_within_their_errors(with_outlier):
    simulation, _, layout, draws, _ = with_outlier
    history, few = simulation.history, draws.spaced(20)
    each_state = smooth(layout.data, few, np.eye(layout.data.states))
    answers = newest_answers(history, layout, few, each_state, (history.first + 72) // 3)
    assert [answer[:3] for answer in answers] == [("h1", 1, 1), ("avg10", 1, 40)]
    assert all(0 < abs(answer.value - answer.fitted) < 0.3 for answer in answers)


def test_a_leap_in_sticky_forecasts_is_said_to_be_extrapolated():
    (history, truth, *_), scales = typical(design(["y5"], 36, every=1), np.random.default_rng(6))
    assert not extrapolation_warnings(history, lay_out(history, scales), truth)
    history.questions[0].values[-1] += 3.0
    (warning,) = extrapolation_warnings(history, lay_out(history, scales), truth)
    assert "points above" in warning


@pytest.mark.parametrize("surprise", [2.0, 25.0])
def test_adding_a_month_to_old_draws_agrees_with_a_new_fit(with_outlier, surprise):
    simulation, scales, _, draws, _ = with_outlier
    longer = simulation.history.until(73)
    longer.prices[-1] = simulation.underlying[-1] + surprise
    layout, refitted, measures = short_fit(longer, scales, 200)
    expected = last_beliefs(layout.data, refitted).project(measures).means.mean(axis=0)
    added = add_last_period(layout.data, draws.spaced(100), measures[0], seed=1).project(measures)
    assert added.means.mean(axis=0) == pytest.approx(expected, abs=0.08)


@pytest.mark.whole_run
def test_on_the_us_cpi_lasting_news_moves_underlying_inflation_and_one_month_does_not(real_data):
    surveys = [real_data / "Mean_CPI_Level.xlsx", real_data / "Mean_CPI10_Level.xlsx"]
    core = MonthlyReading(core=real_data / "CPILFESL.csv")
    inputs = read_monthly_inputs(surveys, core, prices=real_data / "CPIAUCSL.csv")
    history = History.of(monthly_data(inputs, None if SLOW else "2010-01", "2025-09").monthly)

    def last(*added):
        longer = history._replace(prices=np.vstack([history.prices, *added]))
        layout, draws, measures = short_fit(longer, history.scales("CPI"), 100)
        return last_beliefs(layout.data, draws).project(measures).means.mean(axis=0)

    before, usual_core = last(), history.prices[-12:, 0].mean()
    underlying, anchor = last(*[(7.0, 7.0)] * 6) - before
    assert underlying > 1.5 and abs(anchor) < 0.3
    assert last(*[(usual_core, 7.0)] * 6)[0] - before[0] < underlying / 2
    assert abs(last((25.0, 25.0))[0] - before[0]) < 1.5
