"""The joint model under its released names, which are adapters over the shared filter."""

import importlib

import numpy as np
import pytest

pytestmark = pytest.mark.whole_run  # the released records are compiled for separately


def released(module):
    return importlib.import_module(f"slowtrend.joint.{module}")


@pytest.fixture(scope="module")
def case():
    simulate = released("simulate")
    asked = simulate.questions(("h0", "h1", "h2", "h3", "h4", "q4avg10"), 178)
    simulation, scales = simulate.typical(asked, np.random.default_rng(1))
    return released("observations").observations(simulation.history, scales), simulation.truth


def test_the_likelihood_is_that_of_fef7af0(case):
    data, truth = case
    system = released("system").system_at(truth.theta[0], data)
    likelihood, _ = released("kalman").run_filter(system, data, np.ones((178, 4)))
    assert likelihood == pytest.approx(318.364900066495, rel=1e-12)  # as that release gives it


def test_a_quarter_of_predict_is_the_filters(case):
    (data, truth), kalman = case, released("kalman")
    system, multipliers = released("system").system_at(truth.theta[0], data), truth.multipliers()[0]
    unseen = data._replace(values=np.full(data.values.size, np.nan))
    _, tape = kalman.run_filter(system, unseen, multipliers)
    size, beliefs = tape.beliefs.size // 179, tape.beliefs.copy()
    kalman.predict(system, data.states, multipliers, 5, beliefs, 5 * size, 0)
    assert beliefs[:size] == pytest.approx(tape.beliefs[6 * size : 7 * size])
