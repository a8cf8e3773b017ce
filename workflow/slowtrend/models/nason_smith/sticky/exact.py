"""SI's joint posterior of parameters and volatility paths, under the exact Kalman likelihood."""

import math

import numpy as np

from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.catalogue import (
    LAMBDA,
    RHO,
    SI_SIZE,
    SIGMA_ETA,
    SIGMA_PSI_1,
    SIGMA_PSI_2,
    SIGMA_PSI_3,
    SIGMA_V,
)
from slowtrend.models.nason_smith.problem import (
    FILL,
    LAGS,
    RECORDED,
    Problem,
    gap_transition,
    initial_gap_variance,
)
from slowtrend.models.nason_smith.sticky.kalman import (
    COVARIANCES,
    MOMENTS,
    Moments,
    fill_loadings,
    fill_signal,
    filter_equations,
    initial_state,
    step,
)
from slowtrend.models.volatility_paths import GAP_KAPPA, TREND_KAPPA, pull_back, unfold
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.lanes import unpack
from slowtrend.numerics.triples import (
    diagonal,
    dot,
    elementwise,
    matrix,
    outer,
    plus,
    sandwich,
    scaled,
    times,
    vector,
)


@inlined
def _stored(states: np.ndarray, t: int) -> Moments:
    """Read date t's row of `_forward`'s states."""

    def at(index: int) -> float:
        return states[t, index]

    means, gap_covariances = (at(0), at(1), at(2), at(3)), (at(4), at(5), at(6), at(7))
    return Moments(*means, *gap_covariances, at(8), at(9), at(10), at(11), at(12), at(13))


@inlined
def _error_covariances(state: Moments) -> tuple:
    return (
        (state.errors_11, state.errors_12, state.errors_13),
        (state.errors_12, state.errors_22, state.errors_23),
        (state.errors_13, state.errors_23, state.errors_33),
    )


@compiled
def _forward(
    theta: np.ndarray, variances: np.ndarray, problem: Problem
) -> tuple[float, np.ndarray]:
    """Return the log likelihood, and the (T + 1, 14) filtered states at dates 0..T."""
    quarters = problem.observed.shape[0]
    states = np.empty((quarters + 1, MOMENTS))
    state, transition = initial_state(theta, problem), gap_transition(problem, theta[RHO])
    result, product = 0.0, 1.0
    for t in range(quarters + 1):
        for moment in range(MOMENTS):
            states[t, moment] = state[moment]
        if t == quarters:
            break
        system = filter_equations(theta, problem, t)
        shift = variances[quarters + t - 1] * fill_signal(state, fill_loadings(theta, problem, t))
        q, g = variances[t], variances[quarters + t]
        state, quadratic, precision, _ = step(
            state, q, g, shift, transition, problem.common, system
        )
        if not (quadratic >= 0.0 and precision > 0.0):  # rounding has taken over
            result = -np.inf
        result -= 0.5 * (
            quadratic + LOG_TWO_PI * (system[0].seen + system[1].seen + system[2].seen)
        )
        product *= precision
        if not 1e-100 < product < 1e100:  # one logarithm serves many quarters
            result, product = result + 0.5 * math.log(product), 1.0
    return result + 0.5 * math.log(product), states


@compiled
def _smooth(entry: np.ndarray, state: Moments, adjoint: np.ndarray) -> None:
    """Write the smoothed means and variances of (ε, ζ_1, ζ_2, ζ_3) into a record's `entry`.

    `adjoint` is the log likelihood's gradient in the filtered `state`. In the means that is the
    smoother's r, and in the covariances it is (rr' − N)/2.
    """
    layout = COVARIANCES
    for i in range(4):
        pull = curvature = 0.0
        for j in range(4):
            pull += state[layout[i][j]] * adjoint[j]
            for k in range(4):
                curvature += state[layout[i][j]] * adjoint[layout[j][k]] * state[layout[i][k]]
        entry[i, 0] = state[i] + pull
        entry[i, 1] = state[layout[i][i]] + 2.0 * curvature - pull**2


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
        variances: (2T,) ξ²_v at dates 0..T−1, then ξ²_η.
        slopes: (7 + 2T,) filled with the derivatives with respect to θ and `variances`.
        record: filled with the smoothed moments of ε and ζ, unless it is empty. Smoothing takes a
            filled-in regressor as data, so `slopes` is then not the whole gradient.
    """
    result, states = _forward(theta, variances, problem)
    rho, lam, common, observed = theta[RHO], theta[LAMBDA], problem.common, problem.observed
    quarters, transition = observed.shape[0], gap_transition(problem, rho)
    shocks = matrix(((1.0, common, common), (common, 1.0, common), (common, common, 1.0)))
    zero, ones = vector((0.0, 0.0, 0.0)), vector((1.0, 1.0, 1.0))
    sd = vector((theta[SIGMA_PSI_1], theta[SIGMA_PSI_2], theta[SIGMA_PSI_3]))
    slopes[:] = 0.0

    # d_x is the derivative of the log likelihood with respect to x in `kalman.step`. The state is
    # (m, mz) with covariance blocks p, c and z, and the equations' loadings are a, b, l and s.
    d_m = d_p = d_transition = d_lam = 0.0
    d_mz = d_c = d_a = d_b = d_noise = zero
    d_z = (zero, zero, zero)
    for t in range(quarters - 1, -1, -1):
        if record.size:
            z1, z2, z3 = unpack(d_z[0]), unpack(d_z[1]), unpack(d_z[2])
            upper = (z1[0], z1[1], z1[2], z2[1], z2[2], z3[2])
            adjoint = (d_m,) + unpack(d_mz)[:3] + (d_p,) + unpack(0.5 * d_c)[:3] + upper  # noqa: RUF005
            _smooth(record[t], _stored(states, t + 1), adjoint)

        state, system = _stored(states, t), filter_equations(theta, problem, t)
        fill, g_before = fill_loadings(theta, problem, t), variances[quarters + t - 1]
        q, g, shift = variances[t], variances[quarters + t], g_before * fill_signal(state, fill)
        parts = step(state, q, g, shift, transition, common, system)[3]
        k, v, n, inverse = vector(parts[0]), vector(parts[1]), vector(parts[2]), matrix(parts[3])
        m, mz = state.gap, vector((state.error_1, state.error_2, state.error_3))
        p, c = state.gap_variance, vector((state.gap_with_1, state.gap_with_2, state.gap_with_3))
        z = matrix(_error_covariances(state))
        one, two, three = system
        seen, a = vector((one.seen, two.seen, three.seen)), vector((one.a, two.a, three.a))
        b, s, lags = vector((one.b, two.b, three.b)), seen * sd * sd, seen * lam
        x = vector((observed[t, LAGS], observed[t, LAGS + 1], observed[t, LAGS + 2]))

        # Back through the update, to the prediction errors e, their covariance f, and k.
        alpha = times(inverse, d_m * k + s * d_mz)
        beta = times(inverse, zero - d_p * k - s * d_c)
        d_e, d_k = alpha - v, d_m * v - d_p * n + beta
        cross = plus(plus(outer(d_e, v), outer(v, alpha)), plus(outer(beta, n), outer(n, beta)))
        d_f = sandwich(inverse, elementwise(d_z, outer(s, s)))
        d_f = plus(d_f, scaled(-0.5, plus(cross, inverse)))
        d_s = d_mz * v - d_c * n - 2.0 * times(elementwise(d_z, inverse), s) + diagonal(d_f)
        d_noise += seen * d_s + diagonal(d_z)

        # Back through the prediction, to the loadings and last quarter's state.
        f_a, f_b = times(d_f, a), times(d_f, b)
        d_l = 2.0 * times(elementwise(d_f, plus(z, scaled(g, shocks))), lags) + d_e * (mz - x)
        d_lam += dot(seen, d_l - c * (2.0 * f_b + transition * d_k))
        d_a += seen * q * (2.0 * f_a + d_k)
        d_b += seen * (p * (2.0 * f_b + transition * d_k) - 2.0 * times(d_f, lags * c) - m * d_e)
        d_transition += dot(d_k, b * p - lags * c) + m * d_m + 2.0 * transition * p * d_p
        d_z = elementwise(d_f, outer(lags, lags))
        slopes[SI_SIZE + t] = d_p + dot(a, f_a + d_k)
        slopes[SI_SIZE + quarters + t] += dot(ones, times(elementwise(d_z, shocks), ones))
        d_m = transition * d_m - dot(b, d_e)
        d_p = transition * transition * d_p + dot(b, f_b + transition * d_k)
        d_mz, d_c = lags * d_e, zero - lags * (2.0 * f_b + transition * d_k)

        if observed[t, FILL] > 0.0 and not record.size:
            d_shift = unpack(d_e)[2]
            terms = d_shift * g_before * vector(fill)
            d_mz += terms
            d_lam += 3.0 * d_shift * shift / lam
            d_noise -= (
                terms
                * mz
                * vector(
                    (theta[SIGMA_PSI_1] ** -2, theta[SIGMA_PSI_2] ** -2, theta[SIGMA_PSI_3] ** -2)
                )
            )
            slopes[SI_SIZE + quarters + t - 1] = d_shift * shift / g_before

    # Back from the transition and the loadings to θ.
    powers, d_rho = vector((rho, rho**2, rho**3)), d_transition
    if problem.rho_twice:  # the transition was ρ², and each b was multiplied by ρ
        b = rho * ((1.0 - lam) * powers - ones) + lam * ones
        d_rho = 2.0 * rho * d_transition + dot(d_b, b)
        d_b = rho * d_b
    d_rho += dot(d_b, (1.0 - lam) * powers - ones)
    d_a += rho * d_b
    d_rho += (1.0 - lam) * dot(d_a, vector((1.0, 2.0 * rho, 3.0 * rho**2)))
    slopes[RHO] = d_rho + d_p * initial_gap_variance(problem, rho) * 2.0 * rho / (1.0 - rho**2)
    slopes[SIGMA_PSI_1], slopes[SIGMA_PSI_2], slopes[SIGMA_PSI_3], _ = unpack(
        2.0 * sd * (d_noise + diagonal(d_z))
    )
    slopes[LAMBDA] = d_lam + dot(d_b, ones) - dot(d_a, powers)
    return result


@compiled
def log_posterior(position: np.ndarray, problem: Problem, gradient: np.ndarray) -> float:
    """The log density of (θ on the real line, both paths' coordinates), filling in its gradient."""
    log_prior, mapped = priors.evaluate(problem.priors, position)
    theta, sd, middle = mapped[0], problem.initial_sd, SI_SIZE + problem.observed.shape[0]
    log_gap, gap = unfold(
        position[SI_SIZE:middle], theta[SIGMA_V], GAP_KAPPA, problem.initial_gap, sd
    )
    log_trend, trend = unfold(
        position[middle:], theta[SIGMA_ETA], TREND_KAPPA, problem.initial_trend, sd
    )
    variances = np.concatenate((gap[0], trend[0]))
    value = log_likelihood(theta, variances, problem, gradient, np.empty((0, RECORDED, 2)))
    gradient[SIGMA_V] = pull_back(
        position[SI_SIZE:middle], theta[SIGMA_V], GAP_KAPPA, sd, gap, gradient[SI_SIZE:middle]
    )
    gradient[SIGMA_ETA] = pull_back(
        position[middle:], theta[SIGMA_ETA], TREND_KAPPA, sd, trend, gradient[middle:]
    )
    for i in range(SI_SIZE):
        gradient[i] = gradient[i] * mapped[1, i] + mapped[2, i]
    return log_prior + log_gap + log_trend + value
