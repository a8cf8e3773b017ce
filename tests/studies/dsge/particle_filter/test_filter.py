import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm
from sympy import exp, symbols

from slowtrend.errors import InputError
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.dsge.particle_filter.filter import PROPOSALS, Filter
from slowtrend.studies.dsge.particle_filter.plain import plain_log_likelihood
from slowtrend.studies.dsge.particle_filter.search import linear_log_densities
from slowtrend.studies.dsge.particle_filter.simulation import replay, simulate
from slowtrend.studies.dsge.solve.growth import CALIBRATION, growth_model
from slowtrend.studies.dsge.solve.model import Model, Shock, Volatility, variables
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import RankDeficient, state_space

z, v, g = variables("z v g")


def mean_likelihood(ready, particles, runs):
    """The log of the mean estimate, which is what is unbiased, and its standard error."""
    stream = new_stream(1, "mean")
    logs = np.array([ready.run(particles, stream).log_likelihood for _ in range(runs)])
    mean = logsumexp(logs) - np.log(runs)
    return mean, np.exp(logs - mean).std() / np.sqrt(runs)


@pytest.mark.parametrize("proposal", PROPOSALS)
def test_the_filter_matches_quadrature_over_the_volatility(proposal):
    """y = exp(z) − 1 is σε(1 + h) + σ²ε²/2 to second order: given h, sum over both roots ε."""
    sigma, rho, eta = 0.08, 0.8, 0.25
    shock = Shock(z, 0, sigma, Volatility(*symbols("rho eta")))
    model = Model("convex", [v(0) - exp(z(0))], {v: 1}, [shock], {"y": v(0) - 1})
    system = state_space(solve(model, {"rho": rho, "eta": eta}))
    data = sigma * np.array([0.7, -1.1, 2.4, 0.4, -0.6, 1.5, -0.3, 0.9])

    h = np.linspace(-1.8, 1.8, 1200)
    moves = norm.pdf(h, rho * h[:, None], eta * np.sqrt(1 - rho**2)) * (h[1] - h[0])
    mass = norm.pdf(h, 0, eta) * (h[1] - h[0])
    for y in data:
        radical = np.sqrt(np.maximum((1 + h) ** 2 + 2 * y, 0)) + 1e-300
        roots = (np.array([radical, -radical]) - 1 - h) / sigma
        density = np.where(radical > 1e-9, norm.pdf(roots).sum(axis=0) / (sigma * radical), 0)
        mass = mass @ moves * density

    estimate, error = mean_likelihood(Filter(system, data[:, None], proposal), 20_000, 40)
    print(proposal, estimate, np.log(mass.sum()), error)
    assert error < 0.02
    assert estimate == pytest.approx(np.log(mass.sum()), abs=4 * error)


@pytest.mark.parametrize("proposal", PROPOSALS)
def test_the_filter_matches_quadrature_over_a_drifting_coefficient(proposal):
    """y = (1 + g) z + g/2, with g a hidden state and h independent over time."""
    sigma, eta, rho, drift = 0.5, 0.2, 0.9, 0.1
    shocks = [Shock(g, rho, drift), Shock(z, 0, sigma, Volatility(0, eta))]
    condition = v(0) - (1 + g(0)) * z(0) - g(0) / 2
    model = Model("drifting", [condition], {v: 0}, shocks, {"y": v(0)}, in_levels=[v])
    data = np.array([0.6, 0.9, -0.3, 1.2, 0.5, -0.8])

    grid, h = np.linspace(-1.4, 1.4, 561), np.linspace(-1.2, 1.2, 480)[:, None]
    step = grid[1] - grid[0]
    moves = norm.pdf(grid, rho * grid[:, None], drift) * step
    mass = norm.pdf(grid, 0, drift / np.sqrt(1 - rho**2)) * step
    for y in data:
        density = norm.pdf(y, grid / 2, sigma * np.abs(1 + grid + h) + 1e-9)
        mass = mass @ moves * np.average(density, 0, norm.pdf(h[:, 0], 0, eta))

    ready = Filter(state_space(solve(model, {})), data[:, None], proposal)
    estimate, error = mean_likelihood(ready, 20_000, 40)
    print(proposal, estimate, np.log(mass.sum()), error)
    assert error < 0.02
    assert estimate == pytest.approx(np.log(mass.sum()), abs=4 * error)


def test_both_proposals_match_a_plain_filter_on_the_growth_model():
    solution = solve(growth_model(), CALIBRATION | {"eta_a": 0.6, "eta_b": 0.6, "rho_a": 0.5})
    system, generator = state_space(solution), np.random.default_rng(3)
    data = simulate(system, 4, generator)
    logs = np.array([plain_log_likelihood(solution, data, 10_000, generator) for _ in range(16)])
    plain = logsumexp(logs) - np.log(logs.size)
    plain_error = np.exp(logs - plain).std() / np.sqrt(logs.size)
    for proposal in PROPOSALS:
        estimate, error = mean_likelihood(Filter(system, data, proposal), 50_000, 30)
        print(proposal, estimate, error, plain, plain_error)
        assert np.hypot(error, plain_error) < 0.1
        assert estimate == pytest.approx(plain, abs=4 * np.hypot(error, plain_error))


def test_with_small_shocks_and_steady_volatility_it_is_the_kalman_filter(business_cycle):
    model, parameters = business_cycle
    small = {name: value - 7 for name, value in parameters.items() if name.startswith("log_sigma")}
    small |= {name: 0.002 for name in parameters if name.startswith("eta_")} | {"sigma_pi": 1e-4}
    system = state_space(solve(model, parameters | small))
    data = simulate(system, 12, np.random.default_rng(2))
    estimate, error = mean_likelihood(Filter(system, data), 4000, 30)
    print(estimate, error, linear_log_densities(system, data).sum())
    assert error < 0.05
    assert estimate == pytest.approx(linear_log_densities(system, data).sum(), abs=4 * error + 0.05)


@pytest.mark.parametrize("proposal", PROPOSALS)
def test_a_smoothed_history_reproduces_the_data(growth, proposal):
    system, data = growth
    history = Filter(system, data, proposal).run(1000, new_stream(1), trace=True).history
    np.testing.assert_allclose(replay(system, history)[1], data, atol=1e-5)


def test_guiding_cuts_the_noise_and_raises_the_effective_sample(growth):
    stream, runs = new_stream(2), {}
    for proposal in PROPOSALS:
        ready = Filter(*growth, proposal)
        runs[proposal] = [ready.run(500, stream) for _ in range(20)]
    sd = {key: np.std([run.log_likelihood for run in each]) for key, each in runs.items()}
    ess = {key: np.median([run.ess for run in each]) for key, each in runs.items()}
    assert sd["guided"] < sd["paper"] / 4
    assert 1 <= 4 * ess["paper"] < ess["guided"] <= 500


@pytest.mark.parametrize("particles", [1, 31, 33, 100])
def test_any_number_of_particles_is_reproducible(growth, particles):
    first, again, other = (Filter(*growth).run(particles, new_stream(s)) for s in (1, 1, 2))
    assert first.log_likelihood == again.log_likelihood != other.log_likelihood
    assert first.ess.max() <= particles * (1 + 1e-6)


@pytest.mark.parametrize("proposal", PROPOSALS)
def test_data_that_no_particle_survives_have_zero_likelihood(growth, proposal):
    system, data = growth
    data = data.copy()
    data[50] = 1e30
    run = Filter(system, data, proposal).run(200, new_stream(1), trace=True)
    assert run.log_likelihood == -np.inf and run.history is None and not run.ess[50:].any()


def test_bad_data_and_settings_are_named(growth):
    system, data = growth
    holed = data.copy()
    holed[4, 1] = np.nan
    for arguments, message in [
        ((holed,), "investment is missing in row 5"),
        ((data[:, :1],), "columns output, investment"),
        ((data[:0],), "a row for each period"),
        ((data, "best"), "'best' is not one of guided, paper"),
    ]:
        with pytest.raises(InputError, match=message):
            Filter(system, *arguments)
    with pytest.raises(InputError, match="particles: 0"):
        Filter(system, data).run(0, new_stream(1))


@pytest.mark.parametrize(
    ("second", "eta", "error", "message"),
    [
        ({"b": 2 * z(0) + 2 * g(0)}, 0.3, RankDeficient, "cannot tell the volatilities apart"),
        ({"b": z(-1)}, 0.3, RankDeficient, "no volatility moves b on impact"),
        ({"b": z(0)}, 0.0, RankDeficient, "the volatility of g moves no observable"),
        ({}, 0.3, InputError, "one observable for each shock .* 1 and 2"),
    ],
)
def test_the_rank_condition_is_checked(second, eta, error, message):
    shocks = [Shock(z, 0.5, 1, Volatility(0.5, 0.3)), Shock(g, 0.5, 1, Volatility(0.5, eta))]
    observables = {"a": v(0), **second}
    model = Model("sum", [v(0) - z(0) - g(0)], {v: 0}, shocks, observables, in_levels=[v])
    with pytest.raises(error, match=message):
        Filter(state_space(solve(model, {})), np.ones((3, len(observables))))
