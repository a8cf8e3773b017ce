"""The scaled form's density, against differences, quadrature, a plain version and the filter."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from scipy.special import logsumexp
from sympy import symbols

from slowtrend.errors import InputError
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.dsge.application import BOUNDS
from slowtrend.studies.dsge.economy import posterior_history
from slowtrend.studies.dsge.particle_filter.filter import Filter
from slowtrend.studies.dsge.particle_filter.posterior import Posterior
from slowtrend.studies.dsge.particle_filter.simulation import draw_histories, replay, scaled
from slowtrend.studies.dsge.particle_filter.supports import Supports
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.modes import climb
from slowtrend.studies.dsge.scaled.roots import other_roots
from slowtrend.studies.dsge.scaled.volatility import VolatilityFilter
from slowtrend.studies.dsge.solve.growth import CALIBRATION, growth_model
from slowtrend.studies.dsge.solve.model import Model, Shock, Volatility, variables
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import state_space


def density_at(model, parameters, free, periods, seed=1):
    """With data from the model, and the position of the true parameters and a zero start."""
    system = state_space(solve(model, parameters))
    history = draw_histories(system, 1, periods, np.random.default_rng(seed))
    history.start[:] = system.stationary[0]
    data = replay(system, scaled(history))[1][0]
    bounds = {name: BOUNDS.get(name, (parameters[name] - 1, parameters[name] + 2)) for name in free}
    fixed = {name: value for name, value in parameters.items() if name not in free}
    density = Density(Posterior(model, data, fixed, bounds, linear=free[::2]))
    return density, density.position(parameters)


@pytest.mark.parametrize("linear", [False, True])
def test_a_flat_prior_stays_flat_on_the_real_line(linear):
    supports = Supports(np.array([-1.0]), np.array([3.0]), np.array([linear]))
    line = np.linspace(-25, 25, 200_001)[:, None]
    mass = integrate.cumulative_simpson(np.exp(supports.log_densities(line))[:, 0], x=line[:, 0])
    np.testing.assert_allclose(supports.constrain(line)[1:, 0], 4 * mass - 1, atol=1e-8)
    values = np.array([[-1 + 1e-9], [-0.99], [0.3], [2.99], [3 - 1e-9]])
    np.testing.assert_allclose(supports.constrain(supports.unconstrain(values)), values, atol=1e-12)


def test_the_gradient_matches_differences_in_every_unknown(case):
    model, parameters = case
    if "eta_phi" in parameters:  # calmer shocks, under which a path from zero stays near the truth
        parameters = parameters | {
            "eta_phi": 0.3,
            "log_sigma_d": -4,
            "log_sigma_A": -5,
            "log_gamma_Pi": 0.5,
        }
    density, position = density_at(model, parameters, list(parameters), 12)
    position[len(parameters) :] = 0.05 * np.random.default_rng(2).standard_normal(
        position.size - len(parameters)
    )
    gradient = np.empty(position.size)
    assert np.isfinite(density(position, gradient))
    steps = 1e-6 * np.eye(position.size)
    slopes = [(density(position + step) - density(position - step)) / 2e-6 for step in steps]
    np.testing.assert_allclose(gradient, slopes, rtol=2e-4, atol=2e-3)


@pytest.mark.parametrize(("persistence", "size"), [(0.9, 0.5), (-0.4, 1.5), (0.98, 0.05)])
def test_the_volatility_filter_matches_gauss_hermite_quadrature(persistence, size):
    shocks = np.array([0.3, -2.1, 0.9])
    nodes, weights = np.polynomial.hermite_e.hermegauss(90)
    u = np.stack(np.meshgrid(*[nodes] * 3, indexing="ij"), axis=-1)
    root = np.linalg.cholesky(size**2 * persistence ** np.abs(np.subtract.outer(*[range(3)] * 2)))
    h = u @ root.T
    mass = np.einsum("i,j,k->ijk", *[weights / weights.sum()] * 3)
    mass *= stats.norm.pdf(shocks, scale=np.exp(h)).prod(axis=-1)
    found = VolatilityFilter(shocks, persistence, size)
    assert found.log_density == pytest.approx(np.log(mass.sum()), abs=2e-3)
    generator = np.random.default_rng(1)
    draws = np.array([found.draw(generator) for _ in range(1500)])
    error = draws.std(axis=0) / np.sqrt(len(draws))
    assert np.all(np.abs(draws.mean(axis=0) - np.tensordot(mass, h, 3) / mass.sum()) < 4 * error)


def test_a_drawn_history_replays_the_data():
    density, position = density_at(growth_model(), CALIBRATION, ["rho_a"], 40)
    history = posterior_history(density, position - 0.1, np.random.default_rng(1))
    system = density.posterior.system(position[:1] - 0.1)
    np.testing.assert_allclose(replay(system, scaled(history))[1][0], density.posterior.data)


def test_with_small_eta_it_is_the_particle_filters_likelihood():
    parameters = CALIBRATION | {"eta_a": 0.04, "eta_b": 0.04}
    density, position = density_at(growth_model(), parameters, ["rho_a"], 40)
    peak = climb(density, position, held=[0]).position

    # The first state is integrated out by importance sampling.
    def gradient(start):
        density(np.append(peak[0], start), out := np.empty(peak.size))
        return out[1:]

    hessian = optimize.approx_fprime(peak[1:], gradient, 1e-6)
    normal = stats.multivariate_normal(peak[1:], -1.2 * np.linalg.inv(hessian + hessian.T) * 2)
    starts = normal.rvs(400, random_state=1)
    ratios = [density(np.append(peak[0], x)) for x in starts] - normal.logpdf(starts)
    ours = logsumexp(ratios) - np.log(len(starts)) - density.posterior.log_prior(peak[:1])

    ready = Filter(density.posterior.system(peak[:1]), density.posterior.data)
    runs = np.array([ready.run(8000, new_stream(run)).log_likelihood for run in range(8)])
    error = np.hypot(runs.std(ddof=1) / np.sqrt(runs.size), ratios.std() / np.sqrt(len(starts)))
    assert error < 0.1
    # The two forms differ by terms in h², of about η² in each of 80 shocks.
    assert ours == pytest.approx(logsumexp(runs) - np.log(runs.size), abs=4 * error + 80 * 0.04**2)


def test_the_second_root_of_a_parabola_is_found_and_weighed():
    (x, z), (sigma, bend) = variables("x z"), symbols("sigma bend")
    model = Model(
        "parabola",
        [x(0) - z(0) - bend * z(0) ** 2 - 0.5 * x(-1)],
        {x: 0},
        [Shock(z, 0, sigma, Volatility(0, 1e-4))],
        {"seen": x(0)},
        in_levels=[x],
    )
    data = np.array([[0.5], [-0.4], [1.0]])
    density = Density(Posterior(model, data, {"bend": 0.2}, {"sigma": (0, 2)}))
    fit = density.fit(density.position({"sigma": 1.0}))
    roots, used = other_roots(fit, np.random.default_rng(1)), fit.path.shocks
    assert list(roots.quarters) == [0, 1, 2]
    np.testing.assert_allclose(roots.shocks, -1 / 0.2 - used)
    np.testing.assert_allclose(roots.log_odds, (used**2 - roots.shocks**2)[:, 0] / 2, atol=1e-3)


def test_a_model_that_the_data_cannot_invert_is_refused():
    with pytest.raises(InputError, match="the columns output, investment"):
        Density(Posterior(growth_model(), np.zeros((5, 3)), CALIBRATION, {}))
