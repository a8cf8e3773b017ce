from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import yardsticks as slow
from slowtrend.inference.calibration import calibrate
from slowtrend.inference.groups import group_sizes, grouped
from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.inference.sampler import draw
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian, hamiltonian_chains
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.particle_chains import pilot, prior_median, random_walk
from slowtrend.models.nason_smith.second_try import chains_with_second_try
from slowtrend.numerics.streams import new_stream, normals
from slowtrend.posterior.monte_carlo import batch_error, largest_gap, summarise

FAST = {"burn_in": 300, "duration": 2.5}


def walk(model, steps, particles=1):
    start = prior_median(model)
    return random_walk(model, start, 0.1 * np.eye(start.size), particles, steps, 1, 7)


@pytest.mark.parametrize("name", ["re", "si"])
@pytest.mark.parametrize("sampler", ["random_walk", "hamiltonian"])
def test_with_no_data_the_sampler_returns_the_prior(sampler, name):
    sample = slow.simulated(name, 30)
    model = Model(replace(sample, forecasts=sample.forecasts * np.nan), name)
    size = len(model.parameters)
    if sampler == "random_walk":
        rows = draw(walk(model, 90_000), 90_000)
    else:
        rows = draw(hamiltonian(model, FAST, 1, 7), 6000)
    theta = model.constrain(rows[:, :size])
    for level in (0.1, 0.5, 0.9):
        for below in (theta < model.prior_quantiles(np.full(size, level))).T:
            assert abs(below.mean() - level) < 4.5 * batch_error(below)


@pytest.mark.parametrize("name", ["re", "si_common"])
def test_the_two_samplers_agree(name):
    model = Model(slow.simulated(name, 40), name, initial_log_variance=slow.INITIAL)
    size = len(model.parameters)
    walked = model.constrain(draw(walk(model, 45_000, 48), 45_000)[:, :size])
    fast = hamiltonian_chains(model, FAST | {"chains": 1, "draws": 4000}, 1)[0, :, :size]
    assert largest_gap(*(dict(enumerate(map(summarise, x.T))) for x in (walked, fast))) < 4.5


def test_the_adaptation_is_equation_11_and_reaches_its_target():
    def density(position, _, stream):
        return -0.5 * np.sum((position / [0.1, 1.0, 10.0]) ** 2)

    factor = np.array([[0.1, 0, 0], [0.2, 1, 0], [0, 0.5, 2.0]])
    sampler = RandomWalk(density, None, np.zeros(3), factor, new_stream(1), 10_000)
    noise = normals(new_stream(1), 3).astype(float)
    sampler.advance(0, np.empty((1, 5)))
    gain = np.exp(density(factor @ noise, None, None)) - 0.234
    expected = factor @ (np.eye(3) + gain * np.outer(noise, noise) / (noise @ noise)) @ factor.T
    np.testing.assert_allclose(sampler.state["factor"] @ sampler.state["factor"].T, expected)

    rows = np.empty((15_000, 5))
    sampler.advance(1, rows)
    assert abs(rows[5000:, -1].mean() - 0.234) < 4 * batch_error(rows[5000:, -1])


def test_a_proposal_with_no_density_is_rejected():
    def density(position, _, stream):
        return 0.0 if abs(position[0]) < 1 else np.nan

    rows = draw(RandomWalk(density, None, np.zeros(1), np.eye(1), new_stream(1), 0), 500)
    assert np.abs(rows[:, 0]).max() < 1 and 0 < rows[:, -1].mean() < 1


@pytest.mark.parametrize(
    "make", [lambda m: walk(m, 90, 20), lambda m: hamiltonian(m, FAST | {"burn_in": 30}, 1, 7)]
)
def test_draws_do_not_depend_on_how_the_steps_are_cut(make):
    model = Model(slow.simulated(), "si")
    whole, pieces = draw(make(model), 90), make(model)
    rows = np.empty((90, whole.shape[1]))
    for first in range(0, 90, 7):
        pieces.advance(first, rows[first : first + 7])
    assert np.array_equal(rows[30:], whole)


def walled_normal(beyond):
    """A standard normal, whose log density is `beyond` past 0.3. Its context logs such visits."""

    def density(position, outside, gradient):
        gradient[:] = -position
        outside.append(position[0] > 0.3)
        return beyond if outside[-1] else -0.5 * position[0] ** 2

    return density


@pytest.mark.parametrize(
    ("beyond", "diverges"), [(-np.inf, True), (np.nan, True), (-1100.0, True), (-900.0, False)]
)
def test_divergences_after_burn_in_are_counted(beyond, diverges):
    outside, ends = [], []
    sampler = Hamiltonian(
        walled_normal(beyond), outside, np.zeros(1), np.ones(1), new_stream(1), 20, 2.0
    )
    for step in range(120):
        sampler.advance(step, np.empty((1, 3)))
        ends.append(outside[-1])
    assert sum(ends[:20]) > 0 and sum(ends[20:]) > 0
    assert sampler.divergences == (sum(ends[20:]) if diverges else 0)


def test_the_convergence_facts_hold_every_chains_divergences():
    model, sizes = Model(slow.simulated("re"), "re"), {"chains": 2, "draws": 50}
    assert chains_with_second_try(model, FAST | sizes, 1, 7)[1]["divergences"] == 0
    untuned = FAST | sizes | {"burn_in": 0}  # the first step size is far too long for these data
    sample = replace(model.sample, forecasts=model.sample.forecasts * 1e4)
    samplers = [hamiltonian(Model(sample, "re"), untuned, chain, 7) for chain in (1, 2)]
    counts = [(draw(sampler, 50), sampler.divergences)[1] for sampler in samplers]
    health = chains_with_second_try(Model(sample, "re"), untuned, 1, 7)[1]
    assert min(counts) > 0 and health["divergences"] == sum(counts)


@pytest.mark.parametrize("screened", [False, True])
def test_the_pilots_draws_do_not_depend_on_its_threads(screened):
    model = Model(slow.simulated(), "si")
    sizes = {
        "warm_start_steps": 50,
        "warm_start_particles": 20,
        "particles": 203,
        "groups": 5,
        "steps": 400,
    }
    if screened:
        sizes["screening"] = {"particles": [30, 90], "margin": 3, "recheck_every": 5}
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(3) as three:
        pilots = [pilot(model, sizes, pool, 1) for pool in (one, three)]
        first, second = (draw(each, 400) for each in pilots)
    assert np.array_equal(first, second) and first[:, -1].any()
    assert np.any(pilots[0].state.get("refused")) == screened


def test_a_pilot_given_draws_starts_at_their_mean_with_a_proposal_of_their_shape():
    model = Model(slow.simulated("re"), "re")
    spreads = np.array([0.1, 0.2, 0.3, 0.4, 0.5])
    positions = np.random.default_rng(1).normal(-1, spreads, (4000, 5))
    sizes = {"warm_start_steps": 0, "particles": 20, "groups": 1, "steps": 60}
    state = pilot(model, sizes, None, 1, draws=model.constrain(positions)).state
    assert state["position"] == pytest.approx(-np.ones(5), abs=0.03)
    assert state["factor"] == pytest.approx(np.diag(spreads) * 2.4 / np.sqrt(5), abs=0.03)


def test_groups_average_likelihoods_and_not_their_logs():
    with ThreadPoolExecutor(1) as pool:
        density = grouped(lambda position, value, stream: value, pool)
        assert density(None, [0.0, np.log(5), -np.inf], new_stream(1)) == pytest.approx(np.log(2))
    assert group_sizes(23, 4) == [5, 6, 6, 6] and group_sizes(2, 4) == [1, 1]


def test_calibration_stops_at_the_first_count_that_meets_the_target():
    signs = iter([1, -1] * 1000)
    sizes = {"target_sd": 1.2, "first": 26, "replications": 2}

    def estimate(count):  # two of these have a variance of 100 / count
        return next(signs) * np.sqrt(50 / count)

    found = calibrate(estimate, most=500, **sizes)
    assert (found.particles, found.met, found.counts) == (70, True, list(range(26, 71)))
    assert calibrate(estimate, most=40, **sizes)[:2] == (40, False)
