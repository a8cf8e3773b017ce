"""The two filters as one would first write them in numba: a particle at a time, library maths.

They run the same algorithm as ours, on the same reduced states, for samples with no gaps.
"""

import math

import numpy as np

from slowtrend.models.nason_smith.catalogue import LAMBDA, RHO, SIGMA_ETA, SIGMA_PSI_1, SIGMA_V
from slowtrend.models.nason_smith.problem import LAGS, Problem, initial_gap_variance
from slowtrend.models.nason_smith.rational.kalman import collapse
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.constants import LOG_TWO_PI


@compiled
def _resample(log_weights: np.ndarray, generator: np.random.Generator) -> tuple[float, np.ndarray]:
    count, peak = log_weights.size, log_weights.max()
    cumulative = np.cumsum(np.exp(log_weights - peak))
    ancestors = np.empty(count, np.int64)
    parent = 0
    for child in range(count):
        point = (child + generator.random()) / count * cumulative[-1]
        while cumulative[parent] < point and parent < count - 1:
            parent += 1
        ancestors[child] = parent
    return peak + math.log(cumulative[-1] / count), ancestors


@compiled
def rational(theta: np.ndarray, problem: Problem, generator: np.random.Generator) -> float:
    rho, count = theta[RHO], problem.particles
    result, signals = collapse(theta, problem.observed)
    means, variances = np.zeros(count), np.full(count, initial_gap_variance(problem, rho))
    logs, log_weights = np.full(count, problem.initial_gap), np.empty(count)
    for t in range(signals.shape[0]):
        signal, information = signals[t, 0], signals[t, 1]
        for j in range(count):
            logs[j] += (theta[SIGMA_V] if t else problem.initial_sd) * generator.standard_normal()
            predicted = rho**2 * variances[j] + math.exp(logs[j])
            total, error = predicted + 1.0 / information, signal - rho * means[j]
            log_weights[j] = -0.5 * (math.log(total * information) + error**2 / total)
            means[j] = rho * means[j] + predicted / total * error
            variances[j] = predicted - predicted**2 / total
        increment, ancestors = _resample(log_weights, generator)
        result += increment
        means, variances, logs = means[ancestors], variances[ancestors], logs[ancestors]
    return result


@compiled
def sticky(theta: np.ndarray, problem: Problem, generator: np.random.Generator) -> float:
    rho, lam, count, observed = theta[RHO], theta[LAMBDA], problem.particles, problem.observed
    noise = theta[SIGMA_PSI_1:SIGMA_ETA] ** 2
    a = (1.0 - lam) * np.array([rho, rho**2, rho**3]) - 1.0
    b = rho * a + lam
    means, covariances = np.zeros((count, 4)), np.zeros((count, 4, 4))
    covariances[:, 0, 0] = initial_gap_variance(problem, rho)
    for h in range(3):
        covariances[:, h + 1, h + 1] = noise[h]
    gap_logs = np.full(count, problem.initial_gap)
    trend_logs = np.full(count, problem.initial_trend)
    log_weights, mean, joint = np.empty(count), np.empty(7), np.empty((7, 7))

    result = 0.0
    for t in range(observed.shape[0]):
        for j in range(count):
            gap_logs[j] += (
                theta[SIGMA_V] if t else problem.initial_sd
            ) * generator.standard_normal()
            trend_logs[j] += (
                theta[SIGMA_ETA] if t else problem.initial_sd
            ) * generator.standard_normal()
            q, g, m, p = math.exp(gap_logs[j]), math.exp(trend_logs[j]), means[j], covariances[j]
            # The joint moments of the three observations and then the four new states.
            mean[:], joint[:] = 0.0, 0.0
            mean[3], joint[3, 3] = rho * m[0], rho**2 * p[0, 0] + q
            for h in range(3):
                mean[h] = lam * observed[t, LAGS + h] + b[h] * m[0] - lam * m[h + 1]
                for k in range(h + 1):
                    cross = b[h] * p[0, k + 1] + b[k] * p[0, h + 1] - lam * p[h + 1, k + 1]
                    joint[h, k] = b[h] * b[k] * p[0, 0] - lam * cross + a[h] * a[k] * q
                joint[h, h] += noise[h] + lam**2 * g
                joint[3, h] = rho * (b[h] * p[0, 0] - lam * p[0, h + 1]) + a[h] * q
                joint[4 + h, h] = joint[4 + h, 4 + h] = noise[h]
            log_weights[j] = 0.0
            for h in range(3):
                error, variance = observed[t, h] - mean[h], joint[h, h]
                log_weights[j] -= 0.5 * (LOG_TWO_PI + math.log(variance) + error**2 / variance)
                for row in range(h + 1, 7):
                    gain = joint[row, h] / variance
                    mean[row] += gain * error
                    for column in range(h + 1, row + 1):
                        joint[row, column] -= gain * joint[column, h]
            for row in range(4):
                m[row] = mean[3 + row]
                for column in range(row + 1):
                    p[row, column] = p[column, row] = joint[3 + row, 3 + column]
        increment, ancestors = _resample(log_weights, generator)
        result += increment
        means, covariances = means[ancestors], covariances[ancestors]
        gap_logs, trend_logs = gap_logs[ancestors], trend_logs[ancestors]
    return result
