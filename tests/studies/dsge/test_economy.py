import numpy as np
import pytest

from slowtrend.errors import InputError
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.dsge.economy import describe_economy, with_drift
from slowtrend.studies.dsge.particle_filter.filter import History
from slowtrend.studies.dsge.particle_filter.simulation import (
    draw_histories,
    impulse_response,
    linear_part,
    replay,
)
from slowtrend.studies.dsge.particle_filter.smoothing import smooth
from slowtrend.studies.dsge.periods import WINDOWS, annualised, within
from slowtrend.studies.dsge.solve.growth import CALIBRATION, growth_model
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import state_space


def test_the_stationary_moments_are_those_of_a_long_simulation():
    large = {"log_sigma_a": -3.5, "log_sigma_b": -3.5, "delta": 0.2}
    system = state_space(solve(growth_model(), CALIBRATION | large))
    histories = draw_histories(system, 4000, 100, np.random.default_rng(1))
    mirrored = histories._replace(start=-histories.start, innovations=-histories.innovations)
    states, opposite = (replay(system, each)[0][:, -1] for each in (histories, mirrored))
    mean, root = system.stationary
    np.testing.assert_allclose(states.std(axis=0), np.linalg.norm(root, axis=1), rtol=0.05)
    quadratic_part = ((states + opposite) / 2)[:, system.states.index("k")]
    error = quadratic_part.std() / np.sqrt(len(states))
    assert abs(mean[0]) > 10 * error
    assert quadratic_part.mean() == pytest.approx(mean[0], abs=4 * error + 0.05 * abs(mean[0]))


def test_small_shocks_have_the_linear_impulse_response():
    system = state_space(
        solve(growth_model(), CALIBRATION | {"log_sigma_a": -9, "log_sigma_b": -9})
    )
    futures = draw_histories(system, 2000, 8, np.random.default_rng(1))
    response, exploded = impulse_response(system, futures, "a")
    capital, technology = 0.0, np.exp(-9)
    row = system.states.index("k")
    for found in response[:, 0]:
        assert found == pytest.approx(technology + CALIBRATION["alpha"] * capital, rel=0.03)
        slopes = system.transition.linear[row]
        capital = slopes[row] * capital + slopes[len(system.states)] * technology / np.exp(-9)
        technology *= CALIBRATION["rho_a"]
    assert exploded == 0


def test_an_exploding_path_turns_to_nan_and_spares_the_others(growth):
    system = growth[0]
    histories = draw_histories(system, 2, 30, np.random.default_rng(1))
    histories.innovations[0, 3] = 1e5
    observables = replay(system, histories)[1]
    assert np.isnan(observables[0, -1]).all() and np.isfinite(observables[1]).all()


def test_the_smoother_is_calibrated_on_simulated_data():
    system = state_space(solve(growth_model(), CALIBRATION | {"rho_sigma_a": 0.95}))
    truth = draw_histories(system, 12, 80, np.random.default_rng(1))
    errors, variances = [], []
    for data, h in zip(replay(system, truth)[1], truth.volatilities[..., 0], strict=True):
        draws = smooth(system, data, 256, 15, new_stream(1)).volatilities[..., 0]
        errors.append(np.mean((draws.mean(axis=0) - h) ** 2))
        variances.append(draws.var(axis=0, ddof=1).mean() * (1 + 1 / 15))
    assert np.mean(errors) < 0.5 * CALIBRATION["eta_a"] ** 2
    assert np.mean(errors) == pytest.approx(np.mean(variances), abs=4 * np.std(errors) / 12**0.5)


def test_a_smoother_that_keeps_no_particle_says_so(growth):
    with pytest.raises(InputError, match="only 0 of 10 filters"):
        smooth(growth[0], growth[1] + 1e30, 32, 2, new_stream(1))


def test_the_drift_can_be_steered_and_nothing_earlier_moves(business_cycle):
    system = state_space(solve(*business_cycle))
    history = draw_histories(system, 3, 12, np.random.default_rng(1))
    history.start[:] *= 0.1
    states, observables = replay(system, history)
    wanted = np.where(np.arange(12) >= 5, 0.4, states[..., system.states.index("drift")])
    steered, changed = replay(system, with_drift(system, history, wanted))
    np.testing.assert_allclose(steered[..., system.states.index("drift")], wanted, atol=1e-9)
    np.testing.assert_allclose(changed[:, :5], observables[:, :5], atol=1e-9)
    assert np.abs(changed - observables)[:, 5:].max() > 1e-4


def test_smoothed_shocks_return_the_us_data_through_the_whole_rule(business_cycle, us_data):
    """The rule here is the solver's own, driven by u, and not the form that the filter uses."""
    solution, data = solve(*business_cycle), us_data.to_numpy()
    system = state_space(solution)
    history = History(*(part[0] for part in smooth(system, data, 1024, 1, new_stream(1))))
    observed = [solution.model.names.index(name) for name in us_data.columns]
    state = np.r_[history.start, np.zeros(5)]
    for y, innovations, h in zip(data, history.innovations, history.volatilities, strict=True):
        w = np.r_[state, innovations, (h - system.persistence * state[-5:]) / system.step]
        values = solution.first @ w + (solution.second @ w @ w + solution.risk) / 2
        np.testing.assert_allclose((solution.steady + values)[observed], y, atol=1e-5)
        state = values[solution.states]


def test_counterfactuals_leave_the_data_only_when_policy_changes(business_cycle, us_data):
    sizes = {"likelihood": {"particles": 64, "replications": 2}, "response_draws": 20}
    sizes |= {"seed": 1, "smoother": {"particles": 512, "draws": 3}}
    quarters = list(map(str, us_data.index))
    found = describe_economy(business_cycle[1], us_data.to_numpy(), quarters, sizes)
    seen = annualised(us_data.to_numpy(), list(us_data.columns))
    gaps = np.abs(found["counterfactuals"]["volcker_to_greenspan"]["path"] - seen).max(axis=1)
    tenure = within(quarters, WINDOWS["greenspan"])
    assert gaps[: tenure.argmax()].max() < 0.01 < gaps[tenure].min()
    assert all(0.5 < size < 2 for size in found["innovation_sizes"].values())
    inflation, output, rate = found["responses"]["xi"][0]
    assert inflation < 0 < rate and output < 0


def test_the_linear_part_is_the_odd_part_of_each_quarters_observables():
    system = state_space(solve(growth_model(), CALIBRATION))
    history = draw_histories(system, 1, 5, np.random.default_rng(1))
    history.volatilities[:] = 0.0
    closing, observables = replay(system, history)
    last = history._replace(
        start=-closing[:, -2],
        innovations=-history.innovations[:, -1:],
        volatilities=history.volatilities[:, -1:],
    )
    odd = (observables[:, -1] - replay(system, last)[1][:, 0]) / 2
    np.testing.assert_allclose(linear_part(system, history, closing)[:, -1], odd, atol=1e-12)
