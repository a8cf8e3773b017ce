"""Screening, on a standard normal target whose noisy estimates are unbiased, as a filter's are."""

import numpy as np
import pytest
from arviz_stats.base import array_stats

from slowtrend.inference.random_walk import RandomWalk, needed_log_density
from slowtrend.inference.sampler import ACCEPTED, POSITION, draw, empty_rows
from slowtrend.inference.screening import WINDOW, Screen, ScreenedWalk, screening_record
from slowtrend.numerics.streams import new_stream, normals

FULL_SD, TRIAL_SDS = 0.04, (0.4, 0.15)
DIMENSION = 3


def noisy(position, sd, stream):
    return -0.5 * position @ position + sd * float(normals(stream, 1)[0]) - sd**2 / 2


def screened(trials=TRIAL_SDS, margin=6, recheck_every=1, density=noisy):
    start, factor = np.zeros(DIMENSION), np.eye(DIMENSION)
    screen = Screen(trials, margin, recheck_every)
    return ScreenedWalk(density, FULL_SD, start, factor, new_stream(1), 500, screen)


@pytest.fixture(scope="module")
def long_run():
    walk = screened()
    return draw(walk, 8000), screening_record(walk.state)


def test_a_step_accepts_exactly_when_it_gets_the_density_that_it_needs():
    foreseen = []

    def density(position, sd, stream):
        value = noisy(position, sd, stream)
        foreseen.append(value > needed_log_density(walk))
        return value

    walk = RandomWalk(density, 0.5, np.zeros(2), np.eye(2), new_stream(3), 0)
    accepted = draw(walk, 300)[:, ACCEPTED]
    assert np.array_equal(accepted, foreseen[1:]) and 0 < accepted.mean() < 1


def test_a_screened_walk_finds_the_target_and_keeps_its_acceptance_rate(long_run):
    rows, _ = long_run
    for values, mean in ((rows[:, POSITION], 0), (rows[:, POSITION] ** 2, 1)):
        for series in values.T:
            error = series.std() / np.sqrt(array_stats.ess(series[np.newaxis], method="mean"))
            assert series.mean() == pytest.approx(mean, abs=4 * error)
    binomial_error = np.sqrt(0.234 * 0.766 / len(rows))
    assert rows[:, ACCEPTED].mean() == pytest.approx(0.234, abs=4 * binomial_error)


def test_most_proposals_are_turned_down_early_and_none_wrongly(long_run):
    _, record = long_run
    assert record["rechecked"] == sum(record["refused"]) > 4000
    assert record["refused"][0] > record["refused"][1] > 0 and record["wrong"] == 0


def test_the_noise_is_measured(long_run):
    _, record = long_run
    tolerance = 4 / np.sqrt(2 * WINDOW)
    assert record["noise"] == pytest.approx(np.hypot(TRIAL_SDS, FULL_SD), rel=tolerance)
    useless = screened(trials=[30.0])
    draw(useless, 1000)
    assert screening_record(useless.state)["refused"] == [0]


def test_nothing_is_turned_down_before_the_noise_is_known():
    walk = screened()
    rows = empty_rows(walk, 2 * WINDOW)
    walk.advance(0, rows)
    assert rows[:, ACCEPTED].sum() < WINDOW and not walk.state["refused"].any()


def test_too_thin_a_margin_shows_as_wrong_refusals():
    walk = screened(margin=0.1)
    draw(walk, 1500)
    assert screening_record(walk.state)["wrong"] > 10


def test_rechecks_do_not_change_the_draws():
    always, never = screened(recheck_every=1), screened(recheck_every=0)
    assert np.array_equal(draw(always, 900), draw(never, 900))
    assert screening_record(never.state)["rechecked"] == 0 < sum(never.state["refused"])


def test_a_trial_whose_weights_vanish_turns_nothing_down():
    values = []

    def recorded(position, sd, stream):
        vanishes = sd != FULL_SD and position @ position > 20
        values.append((sd, -np.inf if vanishes else noisy(position, sd, stream)))
        return values[-1][1]

    draw(screened(trials=TRIAL_SDS[:1], recheck_every=0, density=recorded), 900)
    after_vanishing = [values[i + 1][0] for i, (_, value) in enumerate(values) if value == -np.inf]
    assert len(after_vanishing) > 5 and set(after_vanishing) == {FULL_SD}
