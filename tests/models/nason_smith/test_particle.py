import itertools
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import yardsticks as slow
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.problem import ERRORS, GAP, GAP_VARIANCE
from slowtrend.numerics.streams import new_stream
from yardsticks import CALM, INITIAL, PARAMS, within_error

MODELS = ("re", "si", "si_common")


def calm_model(sample, name, **options):
    return Model(sample, name, initial_log_variance=INITIAL, initial_log_variance_sd=0.0, **options)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("name", MODELS)
def test_with_volatility_off_the_likelihood_is_statsmodels_kalman(name, gaps):
    sample = slow.simulated(name, 200)
    sample = slow.with_gaps(sample) if gaps else sample
    expected = slow.calm_kalman(sample, name).llf
    for particles in (1, 7, 50):
        found = calm_model(sample, name).log_likelihood(
            slow.theta(name, CALM), particles, new_stream(1)
        )
        assert found == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("name", MODELS)
def test_the_record_holds_filtered_and_not_predicted_moments(name):
    sample = slow.with_gaps(slow.simulated(name))
    record = calm_model(sample, name).filter(slow.theta(name, CALM), 9, new_stream(1))
    exact = slow.calm_kalman(sample, name)
    np.testing.assert_allclose(record[:, GAP, 0], exact.filtered_state[0], atol=1e-9)
    np.testing.assert_allclose(record[:, GAP, 1], exact.filtered_state_cov[0, 0], atol=1e-9)
    if name != "re":
        errors = -exact.filtered_state[4:7].T / CALM["lambda"]
        np.testing.assert_allclose(record[:, ERRORS : ERRORS + 3, 0], errors, atol=1e-9)


@pytest.mark.parametrize("name", ["si", "si_common"])
def test_a_missing_h4_is_replaced_by_the_updated_forecast_of_the_third_spread(name):
    sample = slow.simulated(name)
    sample.forecasts[[3, 4, 5, 12], 3] = np.nan
    lags = (sample.forecasts - sample.inflation[:, None])[:-1, 1:]
    for t in (3, 4, 5, 12):  # each fill depends on those before it
        state = slow.calm_kalman(sample, name, regressors=lags).filtered_state[:, t - 1]
        lags[t, 2] = (slow.printed_design(CALM, lags[t - 1]) @ state)[2]
    model = calm_model(sample, name, missing_h4="forecast")
    found = model.log_likelihood(slow.theta(name, CALM), 5, new_stream(1))
    assert found == pytest.approx(slow.calm_kalman(sample, name, regressors=lags).llf, abs=1e-8)


def test_the_same_horizon_lag():
    sample = slow.simulated()
    lags = (sample.forecasts - sample.inflation[:, None])[:-1, :3]
    found = calm_model(sample, "si", lag="same").log_likelihood(
        slow.theta("si", CALM), 5, new_stream(1)
    )
    assert found == pytest.approx(slow.calm_kalman(sample, "si", regressors=lags).llf, abs=1e-8)


def quadrature(sample, name, params, nodes):
    """The likelihood by Gauss-Hermite over every log variance, from the spreads' joint normal."""
    quarters, lam, rho = sample.observations, params["lambda"] * (name != "re"), params["rho"]
    spreads = sample.forecasts - sample.inflation[:, None]
    left = (spreads[1:, :3] - lam * spreads[:-1, 1:]).ravel()
    powers = np.arange(quarters + 1)[:, None] - np.arange(quarters + 1)
    gaps = np.tril(rho ** np.abs(powers))  # ε_0..ε_T on ε_0 and the T shocks
    now, before = np.eye(quarters + 1)[1:], np.eye(quarters + 1)[:-1]
    a = (1 - lam) * rho ** np.arange(1, 4)[:, None] - 1
    loads = np.kron(now @ gaps, a) + np.kron(lam * before @ gaps, np.ones((3, 1)))
    noise = np.diag([params[f"sigma_psi_{h}"] ** 2 for h in (1, 2, 3)])
    errors = np.kron((now - lam * before) @ (now - lam * before).T, noise)
    pattern = lam**2 * (np.ones((3, 3)) if name == "si_common" else np.eye(3))

    points, weights = np.polynomial.hermite_e.hermegauss(nodes)
    grid = np.array(list(itertools.product(range(nodes), repeat=quarters)))
    chances = (weights / weights.sum())[grid].prod(axis=1)

    def variances(mean, sigma):
        return np.exp(mean + np.cumsum(points[grid] * [1, *[sigma] * (quarters - 1)], axis=1))

    start = np.exp(INITIAL[0] + 0.5) / (1 - rho**2)
    gap_parts = np.array(
        [loads * [start, *q] @ loads.T for q in variances(INITIAL[0], params["sigma_v"])]
    )
    trends = variances(INITIAL[1], params["sigma_eta"]) if lam else np.zeros((1, quarters))
    total = 0.0
    for chance, trend in zip(chances if lam else [1.0], trends, strict=True):
        covariances = gap_parts + errors + np.kron(np.diag(trend), pattern)
        fit = (
            np.linalg.solve(covariances, left) @ left
            + np.linalg.slogdet(2 * np.pi * covariances)[1]
        )
        total += chance * chances @ np.exp(-fit / 2)
    return total


@pytest.mark.parametrize(
    ("name", "quarters", "nodes"), [("re", 3, 20), ("si", 2, 16), ("si_common", 2, 16)]
)
def test_the_estimate_is_unbiased_against_quadrature(name, quarters, nodes):
    params = PARAMS | {"sigma_v": 0.9, "sigma_eta": 0.9}
    sample = slow.simulated(name, quarters, seed=3)
    model, stream = Model(sample, name, initial_log_variance=INITIAL), new_stream(1)
    point = slow.theta(name, params)
    ratios = np.exp([model.log_likelihood(point, 3, stream) for _ in range(30_000)])
    ratios /= quadrature(sample, name, params, nodes)
    assert within_error(ratios, 1.0)
    assert not within_error(np.log(ratios), 0.0)  # three particles are few enough to show a bias


def test_the_fast_filter_agrees_with_the_printed_two_stage_form():
    sample, generator, stream = slow.simulated("si", 25), np.random.default_rng(1), new_stream(1)
    model, runs = Model(sample, "si", initial_log_variance=INITIAL), 60
    printed = [slow.two_stage_filter(sample, PARAMS, 200, generator) for _ in range(runs)]
    assert max(departure for *_, departure in printed) < 1e-10

    ours = np.array([model.log_likelihood(slow.theta("si"), 200, stream) for _ in range(runs)])
    theirs = np.array([total for total, *_ in printed])
    assert within_error(ours - theirs, 0.0)
    assert abs(np.log(ours.std() / theirs.std())) < 4 / np.sqrt(runs)
    gaps = np.array([model.filter(slow.theta("si"), 200, stream)[:, GAP, 0] for _ in range(runs)])
    assert within_error(gaps - [gap for _, gap, _ in printed], 0.0, errors=4.5)


def test_with_no_data_the_filtered_variance_follows_its_prior():
    sample = slow.simulated("re", 6)
    model = Model(
        replace(sample, forecasts=sample.forecasts * np.nan), "re", initial_log_variance=INITIAL
    )
    stream = new_stream(1)
    means = [model.filter(slow.theta("re"), 500, stream)[:, GAP_VARIANCE, 0] for _ in range(100)]
    assert within_error(
        means, np.exp(INITIAL[0] + (1 + np.arange(1, 7) * PARAMS["sigma_v"] ** 2) / 2)
    )


@pytest.mark.parametrize("name", MODELS)
def test_outliers_and_wild_parameters_give_neither_nan_nor_an_impossible_fit(name):
    sample, generator, stream = slow.simulated(name), np.random.default_rng(2), new_stream(1)
    sample.inflation[10] = 1e4
    model = Model(sample, name)
    assert np.isfinite(model.log_likelihood(slow.theta(name), 30, stream))
    for _ in range(200):
        wild = model.constrain(generator.normal(0, 3, len(model.parameters)))
        perfect_fit = -sample.observations * np.log(np.sqrt(2 * np.pi) * wild[2:5]).sum()
        assert model.log_likelihood(wild, 30, stream) < perfect_fit


@pytest.mark.slow
def test_the_filter_is_right_on_a_processor_with_no_wide_vectors():
    test = f"{__file__}::test_with_volatility_off_the_likelihood_is_statsmodels_kalman[si-True]"
    resampling = Path(__file__).parents[2] / "numerics/test_resampling.py"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test]
    command.append(f"{resampling}::test_each_ancestor_overlaps_its_stratum_and_has_weight")
    single = Path(__file__).with_name("test_single.py")
    command.append(f"{single}::test_with_volatility_off_the_likelihood_is_statsmodels_kalman[re]")
    run = subprocess.run(
        command, env=os.environ | {"NUMBA_CPU_NAME": "generic"}, capture_output=True
    )
    assert run.returncode == 0, run.stdout.decode()
