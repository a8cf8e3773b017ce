"""Section 4.1: the estimator's sampling distribution, on series with known parameters."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from slowtrend.models.ucsv import score_density
from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.univariate import Stationary, stationary_dynamics
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.studies.ucsv.estimator import diagnostics, estimation, maximise, simulate
from slowtrend.studies.ucsv.estimator.estimation import PAPER_DRAWS, Effort
from slowtrend.studies.ucsv.records import MonteCarlo, Replication
from slowtrend.studies.ucsv.setting_types import MonteCarloSettings

# The paper's design, in the order of `Stationary`'s parameters.
TRUTH = {
    "sigma_eta": 0.2,
    "sigma_eps": 0.3,
    "phi_eta": 0.9,
    "phi_eps": 0.9,
    "alpha_eta": -0.2,
    "alpha_eps": -0.1,
}
_DIAGNOSTIC_DRAWS = 1000  # 200 weights say too little about their own tail
_BOUND_TEMPERATURES = 24
REPEAT_EVERY = 3  # one in so many of the longest series is estimated again with another seed


def true_theta() -> np.ndarray:
    theta = np.array(list(TRUTH.values()))
    theta[4:] /= 1 - theta[2:4]
    return theta


def simulated_model(periods: int, number: int, seed: int) -> Stationary:
    generator = new_generator(seed, "ucsv", "series", periods, number)
    return Stationary(simulate.one_series(stationary_dynamics(true_theta()), periods, generator))


def _with_intercepts(theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The parameters of `TRUTH`, α = mean (1 − φ) among them, and their Jacobian."""
    jacobian = np.diag([1, 1, 1, 1, *(1 - theta[2:4])])
    jacobian[[4, 5], [2, 3]] = -theta[4:]
    return np.append(theta[:4], theta[4:] * (1 - theta[2:4])), jacobian


def estimate(periods: int, number: int, seed: int, attempt: int = 0) -> maximise.Maximum:
    """Estimate on one series. Another `attempt` has the same series and other random numbers."""
    model = simulated_model(periods, number, seed)
    return estimation.maximum(model, Effort(PAPER_DRAWS), seed, "ucsv", periods, number, attempt)


def replicate(periods: int, number: int, seed: int, attempt: int = 0) -> Replication:
    """One `estimate`, in the terms of `TRUTH`, with its standard errors and diagnostics."""
    proposal, objective, gain = found = estimate(periods, number, seed, attempt)
    model, labels = proposal.model, ("ucsv", periods, number, attempt)
    assert isinstance(model, Stationary)
    theta, information = proposal.theta, objective.information(proposal.theta)
    estimates, jacobian = _with_intercepts(theta)
    free = maximise.curved(model, theta, information)
    covariance = np.linalg.inv(information[np.ix_(free, free)])
    errors = np.sqrt(np.diag(jacobian[:, free] @ covariance @ jacobian[:, free].T))
    residuals = estimation.particle_residuals(model, theta, new_stream(seed, *labels, "filter"))
    return {
        "estimates": estimates,
        "converged": estimation.settled(gain, theta.size),
        "errors": np.where(np.isin(np.arange(theta.size), free), errors, np.nan),
        "residual_tests": diagnostics.residual_tests(residuals),
        "temperatures": objective.temperatures,
        "fit_weights": estimation.fit_weights(found, new_stream(seed, *labels, "fresh")).facts(),
        "weights": estimation.compare_densities(model, theta, _DIAGNOSTIC_DRAWS, seed, *labels),
    }


def _estimates(periods: int, number: int, seed: int, attempt: int) -> np.ndarray:
    return _with_intercepts(estimate(periods, number, seed, attempt).proposal.theta)[0]


def period_estimates(periods: int, number: int, seed: int) -> np.ndarray:
    """The estimates that the paper's density and its 200 draws lead to, with no escalation."""
    model = simulated_model(periods, number, seed)
    found = estimation.period_maximum(model, seed, "ucsv", periods, number)
    return _with_intercepts(found.proposal.theta)[0]


def information_at_truth(periods: int, number: int, seed: int) -> np.ndarray:
    """One series' observed information at the true parameters."""
    model, theta = simulated_model(periods, number, seed), true_theta()
    stream = new_stream(seed, "ucsv", periods, number, "truth")
    proposal = Proposal(model, theta, score_density.fit(model, theta, stream))
    draws, _ = maximise.even_draws(
        proposal, stream, maximise.ESCALATED_DRAWS[0], _BOUND_TEMPERATURES
    )
    return maximise.SimulatedLikelihood(proposal, draws).information(theta)


def information_bound(informations: list[np.ndarray]) -> np.ndarray:
    """Cramér and Rao's least sd for unbiased estimates of `TRUTH`; NaN if too few series show it."""
    information, jacobian = np.mean(informations, axis=0), _with_intercepts(true_theta())[1]
    if np.linalg.eigvalsh(information)[0] <= 0:
        return np.full(len(TRUTH), np.nan)
    return np.sqrt(np.diag(jacobian @ np.linalg.inv(information) @ jacobian.T))


def study(settings: MonteCarloSettings, seed: int, threads: int = 1) -> MonteCarlo:
    """Every replication at each of `lengths`, and more on the longest series."""
    numbers, longest = range(settings["replications"]), max(settings["lengths"])
    with ThreadPoolExecutor(threads) as pool:
        runs = {
            str(periods): list(pool.map(lambda n, t=periods: replicate(t, n, seed), numbers))
            for periods in sorted(settings["lengths"])
        }
        others = pool.map(lambda k: replicate(longest, 0, seed, k), range(1, settings["seeds"]))
        repeats = pool.map(lambda n: _estimates(longest, n, seed, 1), numbers[::REPEAT_EVERY])
        by_period = pool.map(lambda n: period_estimates(longest, n, seed), numbers)
        informations = pool.map(lambda n: information_at_truth(longest, n, seed), numbers)
        return {
            "replications": runs,
            "attempts": [runs[str(longest)][0], *others],
            "repeats": list(repeats),
            "period_estimates": list(by_period),
            "bound": information_bound(list(informations)),
        }
