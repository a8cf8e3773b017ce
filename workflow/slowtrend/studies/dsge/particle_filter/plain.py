"""Section 3.1.2 as printed, in NumPy: the yardstick of the tests and the benchmark.

It uses the whole second-order rule, and factorises a matrix for every particle.
"""

import numpy as np
from scipy.special import logsumexp

from slowtrend.studies.dsge.solve.perturbation import Solution
from slowtrend.studies.dsge.solve.state_space import state_space


def plain_log_likelihood(
    solution: Solution, data: np.ndarray, particles: int, generator: np.random.Generator
) -> float:
    system = state_space(solution)
    observed = np.array([solution.model.names.index(name) for name in system.observables])
    mean, root = system.stationary
    n, k, f = system.sizes
    states = np.hstack(
        [
            mean + generator.standard_normal((particles, n)) @ root,
            system.volatility_sd * generator.standard_normal((particles, k)),
        ]
    )

    def slope_change(rows: np.ndarray, w: np.ndarray) -> np.ndarray:
        return np.tensordot(w, solution.second[rows], (1, 1))

    def rule(rows: np.ndarray, w: np.ndarray) -> np.ndarray:
        quadratic = (slope_change(rows, w) @ w[..., None])[..., 0]
        return w @ solution.first[rows].T + (quadratic + solution.risk[rows]) / 2

    total = 0.0
    for y in data:
        innovations = generator.standard_normal((particles, k + f))
        w = np.hstack([states, innovations, np.zeros((particles, k))])
        matrices = slope_change(observed, w)[..., -k:]
        gaps = y - solution.steady[observed] - rule(observed, w)
        u = w[:, -k:] = np.linalg.solve(matrices, gaps[..., None])[..., 0]
        logs = -0.5 * (u**2 + np.log(2 * np.pi)).sum(axis=1) - np.linalg.slogdet(matrices)[1]
        total += logsumexp(logs) - np.log(particles)
        survivors = generator.choice(w, particles, p=np.exp(logs - logsumexp(logs)))
        states = rule(solution.states, survivors)
    return total
