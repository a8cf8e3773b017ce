"""Slow, independent versions of the models, and samples to try them on."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.linalg import solve_discrete_lyapunov
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from slowtrend.data.simulate import simulate_sample
from slowtrend.models.nason_smith.catalogue import MODELS

PARAMS = {
    "rho": 0.35,
    "sigma_v": 0.3,
    "sigma_psi_1": 0.25,
    "sigma_psi_2": 0.15,
    "sigma_psi_3": 0.2,
    "sigma_eta": 0.25,
    "lambda": 0.45,
}
CALM = PARAMS | {"sigma_v": 0.0, "sigma_eta": 0.0}
INITIAL = (-0.3, -1.4)


def theta(model, params=PARAMS):
    return np.array([params[name] for name in MODELS[model].parameters])


def simulated(model="si", quarters=40, seed=0, params=PARAMS):
    generator = np.random.default_rng(seed)
    sample = simulate_sample(model, params, quarters, generator, initial_log_variance=INITIAL)
    return replace(sample, simulated=False)


def with_gaps(sample):
    """A missing forecast, a missing h4, a missing survey and a missing price."""
    forecasts, inflation = sample.forecasts.copy(), sample.inflation.copy()
    forecasts[5, 1] = forecasts[9, 3] = forecasts[14] = inflation[20] = np.nan
    return replace(sample, forecasts=forecasts, inflation=inflation)


def as_frame(sample):
    columns = dict(zip(("h1", "h2", "h3", "h4"), sample.forecasts.T, strict=True))
    return pd.DataFrame({"quarter": sample.quarters, "inflation": sample.inflation, **columns})


def printed_system(params, gap_variance):
    """The appendix's eight-state 𝒜 and 𝒬, for (ε, three δ, three −λζ, λ)."""
    lam, noise = params["lambda"], np.diag([params[f"sigma_psi_{h}"] ** 2 for h in (1, 2, 3)])
    transition = np.zeros((8, 8))
    transition[0, 0], transition[1:4, 0], transition[7, 7] = params["rho"], lam, 1.0
    transition[1:4, 4:7] = np.eye(3)
    shocks = np.zeros((8, 8))
    shocks[0, 0] = gap_variance
    shocks[1:7, 1:7] = np.kron([[1, -lam], [-lam, lam**2]], noise)
    return transition, shocks


def printed_start(params, mean_gap_variance):
    transition, shocks = printed_system(params, mean_gap_variance)
    covariance = np.zeros((8, 8))
    covariance[:7, :7] = solve_discrete_lyapunov(transition[:7, :7], shocks[:7, :7])
    return np.append(np.zeros(7), params["lambda"]), covariance


def printed_design(params, regressors):
    loadings = (1 - params["lambda"]) * params["rho"] ** np.arange(1, 4) - 1
    return np.column_stack([loadings, np.eye(3), np.zeros((3, 3)), regressors])


def kalman(sample, model, params, gap, trend, mean_gap_variance, regressors=None):
    """statsmodels on the eight-state form, given (T,) variances at dates 0..T−1. RE has λ = 0."""
    params = params | ({"lambda": 0.0} if model == "re" else {})
    spreads = sample.forecasts - sample.inflation[:, None]
    observed = spreads[1:, :3].copy()
    lags = spreads[:-1, 1:] if regressors is None else regressors
    if model != "re":
        observed[np.isnan(lags)] = np.nan
    pattern = np.ones((3, 3)) if model == "si_common" else np.eye(3)
    transition, first_shocks = printed_system(params, gap[0])
    mean, covariance = printed_start(params, mean_gap_variance)

    system = KalmanSmoother(3, 8, tolerance=0)
    system.bind(np.ascontiguousarray(observed))
    system["design"] = np.dstack([printed_design(params, x) for x in np.nan_to_num(lags)])
    system["obs_cov"] = np.dstack([params["lambda"] ** 2 * g * pattern for g in trend])
    system["transition"], system["selection"] = transition, np.eye(8)
    system["state_cov"] = np.dstack([printed_system(params, q)[1] for q in np.roll(gap, -1)])
    system.initialize_known(
        transition @ mean, transition @ covariance @ transition.T + first_shocks
    )
    return system.smooth()


def calm_kalman(sample, model, **options):
    gap, trend = (np.full(sample.observations, np.exp(x)) for x in INITIAL)
    return kalman(sample, model, CALM, gap, trend, gap[0], **options)


def two_stage_filter(sample, params, count, generator):
    """Appendix A.2.c as printed: eight states, two Kalman passes and two sets of weights a quarter.

    Returns the log likelihood, the filtered gap, and the second-stage weights' widest departure from 1.
    """
    spreads, lam = sample.forecasts - sample.inflation[:, None], params["lambda"]
    mean, covariance = printed_start(params, np.exp(INITIAL[0] + 0.5))
    means, covariances = np.tile(mean, (count, 1)), np.tile(covariance, (count, 1, 1))
    logs = INITIAL + generator.standard_normal((count, 2))
    transition, steady_shocks = printed_system(params, 0.0)

    def kalman_pass(means, covariances, logs, t):
        design = printed_design(params, spreads[t - 1, 1:])
        means, covariances = (
            means @ transition.T,
            transition @ covariances @ transition.T + steady_shocks,
        )
        covariances[:, 0, 0] += np.exp(logs[:, 0])
        omega = design @ covariances @ design.T + lam**2 * np.exp(logs[:, 1, None, None]) * np.eye(
            3
        )
        errors, inverse = spreads[t, :3] - means @ design.T, np.linalg.inv(omega)
        fit = (
            np.einsum("ji,jik,jk->j", errors, inverse, errors)
            + np.linalg.slogdet(2 * np.pi * omega)[1]
        )
        gain = covariances @ design.T @ inverse
        return (
            -fit / 2,
            means + (gain @ errors[..., None])[..., 0],
            covariances - gain @ design @ covariances,
        )

    total, gaps, departure, weights = 0.0, [], 0.0, np.full(count, 1 / count)
    for t in range(1, len(spreads)):
        first_stage = kalman_pass(means, covariances, logs, t)[0]
        ahead = weights * np.exp(first_stage)
        points = (np.arange(count) + generator.uniform(size=count)) / count
        chosen = np.searchsorted(np.cumsum(ahead) / ahead.sum(), points).clip(max=count - 1)
        fit, means, covariances = kalman_pass(means[chosen], covariances[chosen], logs[chosen], t)
        second_stage = np.exp(fit - first_stage[chosen])
        total += np.log(second_stage.mean() * ahead.sum())
        weights = second_stage / second_stage.sum()
        gaps.append(weights @ means[:, 0])
        departure = max(departure, np.abs(second_stage - 1).max())
        sigmas = params["sigma_v"], params["sigma_eta"]
        logs = logs[chosen] + sigmas * generator.standard_normal((count, 2))
    return total, np.array(gaps), departure


def within_error(draws, expected, errors=4.0):
    """Whether the mean of independent draws is within so many standard errors of `expected`."""
    draws = np.asarray(draws, dtype=float)
    error = draws.std(axis=0, ddof=1) / np.sqrt(len(draws))
    return bool(np.all(np.abs(draws.mean(axis=0) - expected) <= errors * error))
