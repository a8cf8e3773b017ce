"""The Hamiltonian chains on the growth model: recovery, calibration and the marginal density."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp
from sympy import symbols

from slowtrend.inference.dense_hamiltonian import DenseHamiltonian
from slowtrend.inference.sampler import ACCEPTED, POSITION, draw, empty_rows
from slowtrend.numerics.streams import new_stream
from slowtrend.posterior.marginal import geweke
from slowtrend.posterior.monte_carlo import batch_error
from slowtrend.studies.dsge.particle_filter import summary
from slowtrend.studies.dsge.particle_filter.posterior import Posterior
from slowtrend.studies.dsge.particle_filter.simulation import simulate
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.modes import find_modes, hamiltonian_chain
from slowtrend.studies.dsge.scaled.summary import harmonic_mean, summarise_scaled
from slowtrend.studies.dsge.solve.growth import CALIBRATION, growth_model
from slowtrend.studies.dsge.solve.model import Model, Shock, Volatility, variables
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import state_space

BOUNDS = {"rho_b": (0, 0.95), "log_sigma_a": (-6, -4), "eta_a": (0, 0.8)}


def growth_density(truth, periods, generator):
    system = state_space(solve(growth_model(), CALIBRATION | truth))
    data = simulate(system, periods, generator, scaled_form=True)
    fixed = {name: value for name, value in CALIBRATION.items() if name not in BOUNDS}
    return Density(Posterior(growth_model(), data, fixed, BOUNDS))


def chain_of(density, burn_in, draws, seed=1):
    mode = find_modes(density, np.zeros(len(density.posterior.names)), hops=0, seed=seed)[0]
    return draw(
        hamiltonian_chain(density, mode.position, burn_in=burn_in, seed=seed), burn_in + draws
    )


def test_a_correlated_normal_is_sampled_and_a_chain_can_be_cut_anywhere():
    generator = np.random.default_rng(1)
    root = np.linalg.qr(generator.standard_normal((12, 12)))[0] * np.geomspace(0.01, 3, 12)
    whiten = np.linalg.inv(root)

    def density(x, gradient):
        gradient[:] = -(whiten @ x) @ whiten
        return 0.5 * gradient @ x

    whole, pieces = (
        DenseHamiltonian(density, np.zeros(12), 0.1 * np.eye(12), new_stream(1), 400, 2.5)
        for _ in range(2)
    )
    rows, again = draw(whole, 2400), empty_rows(pieces, 450)
    pieces.advance(0, again[:97])
    pieces.advance(97, again[97:])
    np.testing.assert_array_equal(again[400:], rows[:50])
    assert rows[:, ACCEPTED].mean() > 0.7 and not whole.state["divergences"]
    for z in whiten @ rows[:, POSITION].T:
        assert abs(z.mean()) < 4 * batch_error(z) and abs(np.mean(z**2) - 1) < 4 * batch_error(z**2)


@pytest.mark.whole_run
def test_the_parameters_are_recovered_and_a_short_chain_gets_no_evidence():
    density = growth_density({}, 300, np.random.default_rng(1))
    rows = chain_of(density, 100, 150)
    rows[:, POSITION] = density.constrain(rows[:, POSITION])
    sizes = {"evidence": 150, "economy": 2, "roots": 1}
    found = summarise_scaled(density, rows[None], 0, sizes, 1)
    for name, (lower, upper) in BOUNDS.items():
        assert abs(found["mean"][name] - CALIBRATION[name]) < 3.5 * found["sd"][name]
        assert found["sd"][name] < 0.5 * (upper - lower) / np.sqrt(12)
    assert np.isnan(found["evidence"]["log_mdd.bridge"])


def test_the_harmonic_mean_finds_a_normals_constant_in_many_dimensions():
    positions = np.random.default_rng(1).standard_normal((2400, 100))
    heights = 7 + stats.norm.logpdf(positions).sum(axis=1)
    value, error = harmonic_mean(positions, heights)
    assert error < 0.15 and value == pytest.approx(7, abs=4 * error)
    assert geweke(positions, heights, 0.9).value < 6  # why each stretch is left out of its normal


@pytest.mark.slow
def test_simulation_based_calibration():
    generator, ranks = np.random.default_rng(1), []
    for number in range(150):
        truth = {name: generator.uniform(*bounds) for name, bounds in BOUNDS.items()}
        density = growth_density(truth, 30, generator)
        draws = density.constrain(chain_of(density, 40, 38, number)[::2, POSITION])[:, :3]
        ranks.append((draws < list(truth.values())).sum(axis=0))
    scores = stats.norm.ppf((np.array(ranks) + generator.random(np.shape(ranks))) / 20)
    count = len(scores)
    assert np.all(np.abs(scores.mean(axis=0)) < 3.3 / np.sqrt(count))
    assert abs(np.mean(scores**2) - 1) < 3.3 * np.sqrt(2 / scores.size)


@pytest.mark.whole_run
def test_the_bayes_factor_and_the_bic_for_a_drift_match_their_closed_forms(monkeypatch):
    """White noise with or without an AR(1) added: the likelihood is a normal's."""
    monkeypatch.setattr(summary, "SMALLEST_ESS", 20)  # so that a short chain gets its evidence
    monkeypatch.setattr(summary, "LARGEST_RHAT", 1.2)
    (x, z, drift), size = variables("x z drift"), symbols("size")

    def density_of(data, drifting):
        shocks = [Shock(z, 0, 1, Volatility(0, 1e-4))]
        if drifting:
            shocks.append(Shock(drift, 0.9, size))
        condition = x(0) - z(0) - (drift(0) if drifting else size * 0.1)
        model = Model("drift", [condition], {x: 0}, shocks, {"seen": x(0)}, in_levels=[x])
        return Density(Posterior(model, data[:, None], {}, {"size": (0, 1)}))

    generator, lags = np.random.default_rng(3), np.abs(np.subtract.outer(*[range(30)] * 2))

    def covariance(size):
        return np.eye(30) + size**2 * 0.9**lags / (1 - 0.9**2)

    data, grid = generator.multivariate_normal(np.zeros(30), covariance(0.5)), np.arange(200) / 200
    exact = {
        True: [stats.multivariate_normal(cov=covariance(s + 0.0025)).logpdf(data) for s in grid],
        False: [stats.norm.logpdf(data, 0.1 * (s + 0.0025)).sum() for s in grid],
    }
    assert logsumexp(exact[True]) - logsumexp(exact[False]) > 4  # zero is far in the tail
    for drifting, logs in exact.items():
        density = density_of(data, drifting)
        rows = chain_of(density, 120, 480)
        rows[:, POSITION] = density.constrain(rows[:, POSITION])
        sizes = {"evidence": len(rows), "economy": 2, "roots": 1}
        found = summarise_scaled(density, rows[None], 0, sizes, 1)
        evidence = found["evidence"]
        assert evidence["log_mdd.bridge.error"] < 0.2
        for method in ("log_mdd.bridge", "log_mdd.geweke"):
            tolerance = 4 * evidence[f"{method}.error"]
            assert evidence[method] == pytest.approx(logsumexp(logs) - np.log(200), abs=tolerance)
        at_median = np.interp(found["median"]["size"], grid + 0.0025, logs)
        assert evidence["bic"] == pytest.approx(np.log(30) - 2 * at_median, abs=0.01)
