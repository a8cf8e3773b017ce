import numpy as np
import pytest

from slowtrend.errors import InputError
from slowtrend.inference.sampler import draw
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.dsge.particle_filter.posterior import Effort, Posterior, random_walk
from slowtrend.studies.dsge.particle_filter.search import (
    Normal,
    find_posterior,
    linear_approximation,
    refine,
)
from slowtrend.studies.dsge.particle_filter.simulation import simulate
from slowtrend.studies.dsge.particle_filter.summary import summarise
from slowtrend.studies.dsge.solve.growth import CALIBRATION, growth_model
from slowtrend.studies.dsge.solve.perturbation import Unsolvable, solve
from slowtrend.studies.dsge.solve.state_space import state_space

BOUNDS = {
    f"{name}_{shock}": bounds
    for shock in "ab"
    for name, bounds in {
        "rho": (0, 1),
        "log_sigma": (-8, 0),
        "rho_sigma": (0, 1),
        "eta": (0, 1),
    }.items()
}


def growth_posterior(data, bounds):
    fixed = {name: value for name, value in CALIBRATION.items() if name not in bounds}
    return Posterior(growth_model(), data, fixed, bounds)


def recover(names, quarters, particles, steps):
    """Each true value's distance from the posterior mean, and the posterior's sd over the prior's."""
    system = state_space(solve(growth_model(), CALIBRATION))
    data = simulate(system, quarters, np.random.default_rng(1))
    posterior = growth_posterior(data, {name: BOUNDS[name] for name in names})
    held = {name: 0.5 for name in names if name.startswith(("eta", "rho_sigma"))}
    start = linear_approximation(posterior, {}, held, 30)
    normal = find_posterior(posterior, start, particles=particles, rounds=len(names), seed=1)
    sampler = random_walk(posterior, *normal, particles=particles, steps=steps, seed=1)
    draws = posterior.constrain(draw(sampler, steps)[:, :-2])
    truth, sds = np.array([CALIBRATION[name] for name in names]), draws.std(axis=0)
    print(*zip(names, truth, draws.mean(axis=0).round(3), sds.round(3), strict=True), sep="\n")
    widths = np.array([np.ptp(BOUNDS[name]) for name in names])
    return (draws.mean(axis=0) - truth) / sds, sds / (widths / np.sqrt(12))


@pytest.mark.whole_run
def test_three_parameters_are_recovered():
    scores, shrinkage = recover(["rho_b", "log_sigma_a", "eta_a"], 200, 128, 400)
    assert np.abs(scores).max() < 3.5 and shrinkage.max() < 0.5


@pytest.mark.slow
def test_all_the_shock_parameters_are_recovered():
    scores, shrinkage = recover(list(BOUNDS), 400, 256, 1500)
    assert np.abs(scores).max() < 3.5 and np.median(shrinkage) < 0.3


def test_a_model_with_no_solution_has_zero_likelihood(growth):
    posterior = growth_posterior(growth[1], {"rho_a": (0, 2), "beta": (0.5, 1.5), "eta_a": (-1, 1)})
    for values, possible in [
        ((0.9, 0.99, 0.3), True),
        ((1.2, 0.99, 0.3), False),  # explosive
        ((0.9, 1.2, 0.3), False),  # no steady state
        ((0.9, 0.99, 0.0), False),  # the rank condition
    ]:
        position = posterior.unconstrain(np.array(values))
        value = posterior.log_density(position, Effort(64), new_stream(1))
        assert np.isfinite(value) if possible else value == -np.inf


def test_bad_bounds_are_refused(growth):
    with pytest.raises(InputError, match="bounds of rho_a must be finite and increasing"):
        growth_posterior(growth[1], {"rho_a": (1, 0)})
    with pytest.raises(InputError, match="rho_a is both fixed and estimated"):
        Posterior(growth_model(), growth[1], CALIBRATION, {"rho_a": (0, 1)})


def test_the_proposal_stays_fixed_and_draws_do_not_depend_on_the_blocks(growth):
    posterior = growth_posterior(growth[1][:20], {"rho_a": (0, 1), "eta_a": (0, 1)})
    whole, pieces = (
        random_walk(posterior, np.zeros(2), np.eye(2), particles=32, steps=20, seed=1)
        for _ in range(2)
    )
    factor, rows = whole.state["factor"].copy(), np.empty((2, 20, 4))
    whole.advance(0, rows[0])
    pieces.advance(0, rows[1, :7])
    pieces.advance(7, rows[1, 7:])
    np.testing.assert_array_equal(*rows)
    np.testing.assert_array_equal(whole.state["factor"], factor)
    assert 0 < rows[0, :, -1].sum() < 20


@pytest.mark.whole_run
def test_the_summary_matches_quadrature_over_one_parameter(growth):
    posterior = growth_posterior(growth[1][:30], {"log_sigma_a": (-6, -3)})
    grid, stream = np.linspace(-5.4, -3.8, 33), new_stream(1)
    positions = posterior.unconstrain(grid[:, None])
    logs = np.array([posterior.log_likelihood(z, Effort(4000), stream) for z in positions])
    weights = np.exp(logs - logs.max())
    log_mdd = logs.max() + np.log(weights.sum() * (grid[1] - grid[0]) / 3)
    mean = np.average(grid, weights=weights)
    sd = np.sqrt(np.average((grid - mean) ** 2, weights=weights))

    normal = Normal(np.zeros(1), np.array([[0.3]]))
    rows = draw(random_walk(posterior, *normal, particles=128, steps=600, seed=1), 600)
    rows[:, :1] = posterior.constrain(rows[:, :1])
    sizes = {"particles": 512, "replications": 4, "importance_draws": 100}
    found = summarise(
        posterior, rows[None], *normal, {"seed": 1, "likelihood": sizes, "evidence": sizes}
    )
    evidence = found["evidence"]
    assert found["mean"]["log_sigma_a"] == pytest.approx(
        mean, abs=0.5 * sd
    )  # about 60 effective draws
    assert found["sd"]["log_sigma_a"] == pytest.approx(sd, rel=0.35)
    assert evidence["bic"] == pytest.approx(np.log(30) - 2 * logs.max(), abs=1.0)
    for key in ("log_mdd.geweke", "log_mdd.importance"):
        assert evidence[key] == pytest.approx(log_mdd, abs=4 * evidence[f"{key}.error"] + 0.05)
    # Near the middle of its bounds, which are 3 apart, the logistic function has a slope of 3/4.
    assert found["normal_sd"]["log_sigma_a"] == pytest.approx(0.3 * 3 / 4, rel=0.07)

    stuck = np.repeat(rows[[0, -1], None], 200, axis=1)
    found = summarise(
        posterior, stuck, *normal, {"seed": 1, "likelihood": sizes, "evidence": sizes}
    )
    assert np.isnan(found["evidence"]["log_mdd.geweke"])
    assert not found["chains"]["converged"]


def test_the_search_fits_a_noisy_normal():
    generator, size = np.random.default_rng(1), 12
    root = np.linalg.qr(generator.standard_normal((size, size)))[0] * np.geomspace(0.2, 3, size)
    whiten = np.linalg.inv(root)

    def density(x):
        return -0.5 * np.sum((whiten @ (x - 2)) ** 2) + 0.5 * generator.standard_normal()

    found = refine(lambda _: density, Normal(np.zeros(size), np.eye(size)), 60, generator)
    assert np.linalg.norm(whiten @ (found.centre - 2)) < 1
    assert np.abs(np.log(np.linalg.svd(whiten @ found.root, compute_uv=False))).max() < 0.4
    with pytest.raises(Unsolvable, match="zero all around"):
        refine(lambda _: lambda x: -np.inf, found, 1, generator)
