import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest

from slowtrend.inference import progress
from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.inference.sampler import POSITION, draw
from slowtrend.inference.starts import TRIAL_STEPS, screened_starts
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.streams import new_stream
from slowtrend.posterior.sampling import growing_runs, sample_until_converged

BURN_IN = 150


@compiled
def two_modes(position, depth, gradient):
    """Normals at 0 and at 100, too far apart to cross, with the second `depth` log points down."""
    far = position[0] > 50.0
    gradient[0] = 100.0 * far - position[0]
    return -0.5 * gradient[0] ** 2 - depth * far


def sampler(number, start=0.0, depth=0.0, scale=1.0, burn_in=BURN_IN):
    start, scales = np.array([start]), np.array([scale])
    return Hamiltonian(two_modes, depth, start, scales, new_stream(1, number), burn_in, 1.5)


def squared(positions):
    return positions**2


def sample(samplers, rounds, **options):
    return sample_until_converged(samplers, rounds, squared, ["square"], **options)


@pytest.mark.parametrize("threads", [1, 3])
def test_rounds_are_added_until_convergence_and_give_one_long_chains_draws(threads):
    run, convergence = sample([sampler(n) for n in range(4)], [30, 1007, 500], threads=threads)
    long_chains = np.stack([draw(sampler(n), BURN_IN + 1037) for n in range(4)])
    assert convergence["converged"] and convergence["divergences"] == 0
    np.testing.assert_array_equal(run.rows, long_chains)
    np.testing.assert_array_equal(run.monitored, long_chains[..., POSITION] ** 2)


def test_random_walks_are_carried_on_in_the_same_way():
    def walks():
        def density(position, _, stream):
            return -0.5 * position[0] ** 2

        start = np.zeros(1), np.eye(1)
        return [RandomWalk(density, None, *start, new_stream(1, n), BURN_IN) for n in range(2)]

    run, convergence = sample(walks(), [30, 4000, 500])
    assert convergence["converged"] and convergence["divergences"] == 0
    np.testing.assert_array_equal(run.rows, [draw(walk, BURN_IN + 4030) for walk in walks()])


def test_chains_in_different_modes_use_every_round_and_have_not_converged():
    run, convergence = sample([sampler(0), sampler(1, start=100.0)], [300, 300, 300])
    assert run.rows.shape[1] == 900 and not convergence["converged"]


def test_thinning_keeps_fewer_rows_but_monitors_every_draw():
    whole, _ = sample([sampler(0)], [20, 230])
    thinned, _ = sample([sampler(0)], [20, 230], every=7)
    np.testing.assert_array_equal(thinned.rows, whole.rows[:, ::7])
    np.testing.assert_array_equal(thinned.monitored, whole.monitored)


def test_divergent_draws_are_dropped_and_the_steps_halved_as_often_as_allowed():
    def runs(most_halvings):
        # With no burn-in the step is about 0.05 × 60 sds, and leapfrogs are stable below 2.
        untuned = [sampler(0, scale=60.0, burn_in=0)]
        return list(growing_runs(untuned, [200, 200, 200], squared, most_halvings=most_halvings))

    assert [run.rows.shape[1] for run in runs(0)] == [200, 400, 600]
    assert runs(0)[-1].divergences > 400
    first, second, third = runs(1)
    assert [run.rows.shape[1] for run in (first, second, third)] == [200, 200, 400]
    assert first.divergences > 100 and third.divergences == 0


@pytest.mark.parametrize(("depth", "replaced"), [(100.0, 2), (0.0, 0)])
def test_a_start_is_replaced_only_if_it_settles_far_below_the_rest(depth, replaced):
    def new_sampler(number):
        return sampler(number, start=100.0 if number in (1, 2) else 0.0, depth=depth)

    samplers, restarts = screened_starts(new_sampler, 4)
    run, convergence = sample(samplers, [1000], first_step=TRIAL_STEPS)
    assert restarts == replaced and convergence["converged"] == bool(replaced)
    uninterrupted = draw(new_sampler(0), BURN_IN + 1000)
    np.testing.assert_array_equal(run.rows[0], uninterrupted)
    assert math.isclose(run.monitored[0].mean(), 1.0, abs_tol=0.3)


def test_only_a_long_fit_shows_its_progress(monkeypatch):
    lines = []
    sample([sampler(0)], [250], progress=lines.append)
    assert lines == []
    minutes = itertools.count(0, 60)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(minutes)))
    sample([sampler(0)], [250, 200], progress=lines.append)
    assert lines[0] == "sampling: 100 of 400 (25%), 0:03:00 left"
    assert lines[-1] == "not yet converged, sampling round 2: 500 of 600 (83%), 0:01:00 left"
