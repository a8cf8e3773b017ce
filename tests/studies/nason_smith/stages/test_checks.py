"""Marginal data densities, modes and simulation-based calibration, on the real models."""

import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import truncnorm

import yardsticks as slow
from slowtrend.data.build import build_sample
from slowtrend.inference.sampler import draw
from slowtrend.models.nason_smith.evidence import bridge_estimate, particle_estimates
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian_chains
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.modes import find_modes
from slowtrend.models.nason_smith.particle_chains import prior_median, random_walk
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.nason_smith.stages.sbc import calibration_ranks, uniformity

FAST = {"burn_in": 200, "duration": 2.5}


def test_all_three_estimators_match_the_likelihoods_mean_over_the_prior():
    model = Model(
        slow.simulated("re", 8),
        "re",
        priors={"sigma_psi": {"shape_per_quarter": 1, "scale_per_quarter": 0.2}},
    )
    stream, count = new_stream(1), 40_000
    levels = np.random.default_rng(0).uniform(size=(5, count))
    logs = np.array([model.log_likelihood(x, 16, stream) for x in model.prior_quantiles(levels).T])
    exact = logsumexp(logs) - np.log(count)
    exact_error = np.exp(logs - exact).std() / np.sqrt(count)

    rows = draw(random_walk(model, prior_median(model), 0.1 * np.eye(5), 16, 60_000, 1, 1), 60_000)
    rows[:, :5] = model.constrain(rows[:, :5])
    sizes = {
        "truncation": 0.9,
        "other_truncations": [],
        "importance_draws": 3000,
        "importance_particle_multiple": 2,
    }
    found = particle_estimates(model, rows[:, :-1], 16, sizes, 1)
    fast = hamiltonian_chains(model, FAST | {"chains": 1, "draws": 4000}, 1)[0, :, :-1]
    for estimate in (
        found["geweke"],
        found["importance"],
        bridge_estimate(model, fast, 1)._asdict(),
    ):
        assert abs(estimate["value"] - exact) < 4 * np.hypot(estimate["error"], exact_error) < 0.3


def test_the_deflators_second_mode_is_found_and_the_particle_filter_weighs_it_alike(real_data):
    spec = {"series": "pgdp", "vintage": "2019Q2", "first": "1969Q1", "last": "2018Q4"}
    sample = build_sample("pgdp", spec, {path.name: path for path in real_data.iterdir()})
    options = {"initial_log_variance": (-1.14, -2.38), "missing_h4": "forecast"}
    low, high = find_modes(Model(sample, "si", **options), FAST | {"starts": 6, "draws": 400}, 1)
    assert low["medians"]["rho"] < 0.5 < 0.95 < high["medians"]["rho"]

    # A prior that allows only the high mode must find its mass, rescaled, with no path sampled.
    confined = Model(sample, "si", priors={"rho": {"lower": 0.9}}, **options)
    theta = hamiltonian_chains(confined, FAST | {"chains": 1, "draws": 600}, 1)[0][
        :, [*range(7), -2]
    ]
    sizes = {
        "truncation": 0.9,
        "other_truncations": [],
        "importance_draws": 400,
        "importance_particle_multiple": 1,
    }
    found = particle_estimates(confined, theta, 600, sizes, 1)["importance"]
    mass = found["value"] + np.log(truncnorm(-1, 1).sf(0.9))
    assert mass == pytest.approx(high["ln_mdd"], abs=4 * np.hypot(found["error"], high["error"]))


@pytest.mark.whole_run
def test_calibration_passes_both_samplers_and_catches_the_broken_one():
    sizes = {
        "data_sets": 250,
        "quarters": 12,
        "particles": 16,
        "steps": 2500,
        "ranks": 9,
        "duration": 2.5,
    }
    priors = {"sigma_psi": {"shape_per_quarter": 0.5, "scale_per_quarter": 0.2}}
    ranks = calibration_ranks(
        "re", {"priors": priors, "initial_log_variance": slow.INITIAL}, sizes, 1
    )
    passed = {name: uniformity(each, 9)["passed"] for name, each in ranks.items()}
    assert passed == {"hamiltonian": True, "random_walk": True, "broken": False}
