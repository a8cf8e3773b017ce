"""RE's joint posterior of parameters and volatility path, under the exact Kalman likelihood."""

import math

import numpy as np

from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.catalogue import RE_SIZE, RHO, SIGMA_PSI_1, SIGMA_V
from slowtrend.models.nason_smith.problem import (
    GAP,
    RECORDED,
    Problem,
    gap_transition,
    initial_gap_variance,
)
from slowtrend.models.nason_smith.rational.kalman import collapse, step
from slowtrend.models.volatility_paths import GAP_KAPPA, pull_back, unfold
from slowtrend.numerics.compiled import compiled


@compiled
def log_likelihood(
    theta: np.ndarray,
    variances: np.ndarray,
    problem: Problem,
    slopes: np.ndarray,
    record: np.ndarray,
) -> float:
    """ln p(Π | θ, ξ), with its gradient from one backward pass, which also smooths.

    Args:
        variances: (T,) ξ²_v at dates 0..T−1.
        slopes: (5 + T,) filled with the derivatives with respect to θ and `variances`.
        record: filled with the smoothed moments of the gap, unless it is empty.
    """
    rho, observed = theta[RHO], problem.observed
    quarters, transition = observed.shape[0], gap_transition(problem, rho)
    result, signals = collapse(theta, observed)
    states = np.empty((quarters + 1, 2))
    mean, variance = 0.0, initial_gap_variance(problem, rho)
    states[0, 0], states[0, 1] = mean, variance
    product = 1.0
    for t in range(quarters):
        mean, variance, quadratic, precision = step(
            mean, variance, variances[t], transition, signals[t, 0], signals[t, 1]
        )
        states[t + 1, 0], states[t + 1, 1] = mean, variance
        result -= 0.5 * quadratic
        product *= precision
        if product < 1e-100:  # one logarithm serves many quarters
            result, product = result + 0.5 * math.log(product), 1.0
    result += 0.5 * math.log(product)

    # r and n are the smoother's score and information about the filtered ε_t. The derivatives of
    # the measurement equation are expectations under the smoothed ε_t (Fisher's identity).
    r = n = d_transition = 0.0
    sums = np.zeros((3, 4))  # by horizon: count, Σ Π², Σ Π E[ε], Σ E[ε²]
    for t in range(quarters - 1, -1, -1):
        mean, variance = states[t + 1, 0], states[t + 1, 1]
        smoothed, error_variance = mean + variance * r, variance - variance**2 * n
        if record.size:
            record[t, GAP, 0], record[t, GAP, 1] = smoothed, error_variance
        for h in range(3):
            spread = observed[t, h]
            if not math.isnan(spread):
                sums[h, 0] += 1.0
                sums[h, 1] += spread**2
                sums[h, 2] += spread * smoothed
                sums[h, 3] += smoothed**2 + error_variance
        mean, variance, information = states[t, 0], states[t, 1], signals[t, 1]
        kept = 1.0 / (1.0 + information * (transition**2 * variance + variances[t]))
        r = kept * (information * (signals[t, 0] - transition * mean) + r)
        n = kept * (information + kept * n)
        slopes[RE_SIZE + t] = 0.5 * (r**2 - n)
        d_transition += r * mean + transition * variance * (r**2 - n)
        r, n = transition * r, transition**2 * n

    d_rho = 2.0 * rho * d_transition if problem.rho_twice else d_transition
    d_rho += (r**2 - n) * states[0, 1] * rho / (1.0 - rho**2)
    for h in range(3):
        loading, sd = rho ** (h + 1) - 1.0, theta[SIGMA_PSI_1 + h]
        d_rho += (sums[h, 2] - loading * sums[h, 3]) / sd**2 * (h + 1) * rho**h
        squares = sums[h, 1] - 2.0 * loading * sums[h, 2] + loading**2 * sums[h, 3]
        slopes[SIGMA_PSI_1 + h] = squares / sd**3 - sums[h, 0] / sd
    slopes[RHO], slopes[SIGMA_V] = d_rho, 0.0
    return result


@compiled
def log_posterior(position: np.ndarray, problem: Problem, gradient: np.ndarray) -> float:
    """The log density of (θ on the real line, path coordinates), filling in its gradient."""
    log_prior, mapped = priors.evaluate(problem.priors, position)
    theta, coordinates = mapped[0], position[RE_SIZE:]
    log_path, path = unfold(
        coordinates, theta[SIGMA_V], GAP_KAPPA, problem.initial_gap, problem.initial_sd
    )
    value = log_likelihood(theta, path[0], problem, gradient, np.empty((0, RECORDED, 2)))
    gradient[SIGMA_V] = pull_back(
        coordinates, theta[SIGMA_V], GAP_KAPPA, problem.initial_sd, path, gradient[RE_SIZE:]
    )
    for i in range(RE_SIZE):
        gradient[i] = gradient[i] * mapped[1, i] + mapped[2, i]
    return log_prior + log_path + value
