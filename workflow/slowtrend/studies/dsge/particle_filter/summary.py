"""What the chains say about a model: Tables 4.2-4.4, and the evidence of section 6.8."""

import math
from collections.abc import Sequence

import numpy as np

from slowtrend.inference.sampler import ACCEPTED, LOG_DENSITY, POSITION
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.convergence import diagnose, longest_rejection_run
from slowtrend.posterior.marginal import geweke, importance
from slowtrend.posterior.monte_carlo import log_mean
from slowtrend.studies.dsge.particle_filter.filter import Filter
from slowtrend.studies.dsge.particle_filter.posterior import Posterior
from slowtrend.studies.dsge.records import ByName, ChainReport, Summary
from slowtrend.studies.dsge.setting_types import JobSettings
from slowtrend.studies.dsge.solve.state_space import StateSpace

LARGEST_RHAT, SMALLEST_ESS = 1.05, 100  # enough for medians and standard deviations
COVERAGE = 0.9  # of the weighting normal in Geweke's estimator
_LEADING_DRAWS = 3
_NORMAL_DRAWS = 5000


def likelihood_noise(
    system: StateSpace, data: np.ndarray, proposal: str, settings: JobSettings
) -> dict[str, float]:
    """Repeat the filter at one parameter value. `settings` has `seed` and `likelihood`.

    `log_likelihood` is the log of the runs' mean. `sd`, `lowest` and `highest` are of the logs,
    among the runs that kept a particle to the end; `failures` counts the others.
    """
    sizes, stream = settings["likelihood"], new_stream(settings["seed"], "dsge", proposal)
    ready = Filter(system, data, proposal)
    runs = [ready.run(sizes["particles"], stream) for _ in range(sizes["replications"])]
    logs, ess = np.array([run.log_likelihood for run in runs]), np.array([run.ess for run in runs])
    finite = np.isfinite(logs)
    return {
        "log_likelihood": log_mean(logs)[0] if finite.any() else math.nan,
        "sd": float(logs[finite].std(ddof=1)) if finite.sum() > 1 else math.nan,
        "lowest": float(logs[finite].min()) if finite.any() else math.nan,
        "highest": float(logs[finite].max()) if finite.any() else math.nan,
        "failures": int((~finite).sum()),
        "median_ess": float(np.median(ess)),
        "least_ess": float(np.median(ess.min(axis=1))),
    }


def describe_chains(values: np.ndarray, accepted: np.ndarray, names: Sequence[str]) -> Summary:
    """Of (chains, draws, d) parameters and (chains, draws) acceptances. It has no evidence yet."""
    draws, health = values.reshape(-1, len(names)), diagnose(values, names)
    each = health["parameters"]

    def by_name(numbers: np.ndarray) -> ByName:
        return dict(zip(names, numbers.tolist(), strict=True))

    lower, median, upper = map(by_name, np.quantile(draws, (0.05, 0.5, 0.95), axis=0))
    return Summary(
        mean=by_name(draws.mean(axis=0)),
        sd=by_name(draws.std(axis=0, ddof=1)),
        median=median,
        lower=lower,
        upper=upper,
        r_hat={name: x["rhat"] for name, x in each.items()},
        ess={name: min(x["ess_bulk"], x["ess_tail"]) for name, x in each.items()},
        chains=ChainReport(
            count=len(values),
            draws=values.shape[1],
            acceptance=accepted.mean(),
            longest_stay=max(map(longest_rejection_run, accepted)),
            rhat=health["rhat"],
            ess=health["ess"],
            converged=health["rhat"] <= LARGEST_RHAT and health["ess"] >= SMALLEST_ESS,
        ),
        evidence={},
    )


def summarise(
    posterior: Posterior,
    chains: np.ndarray,
    centre: np.ndarray,
    root: np.ndarray,
    settings: JobSettings,
) -> Summary:
    """Of the random walk.

    Args:
        chains: (chains, draws, d + 2) parameters, the log density carried, and acceptances.
        centre, root: the search's normal approximation.
        settings: `seed`, and the config's `likelihood` and `evidence`.
    """
    summary = describe_chains(chains[..., POSITION], chains[..., ACCEPTED], posterior.names)
    positions = posterior.unconstrain(chains[..., POSITION].reshape(-1, centre.size))
    log_densities = chains[..., LOG_DENSITY].ravel()
    best = _best_point(posterior, centre, positions, log_densities, settings)
    fit = likelihood_noise(posterior.system(best), posterior.data, "guided", settings)
    generator = new_generator(settings["seed"], "dsge", "spread")
    spread = posterior.constrain(_normal_draws(centre, root, generator)).std(axis=0)
    summary["mode"] = posterior.parameters(best)
    summary["normal_sd"] = dict(zip(posterior.names, spread, strict=True))
    summary["evidence"] = {
        "log_likelihood": fit["log_likelihood"],
        "parameters": centre.size,
        "bic": bic(posterior, fit["log_likelihood"]),
        **_harmonic_mean(positions, log_densities, summary["chains"]["ess"]),
        **_importance_sampling(posterior, centre, root, settings),
    }
    return summary


def bic(posterior: Posterior, log_likelihood: float) -> float:
    """Schwarz's criterion, as in section 6.8. Lower is better."""
    return len(posterior.names) * math.log(len(posterior.data)) - 2 * log_likelihood


def _best_point(
    posterior: Posterior,
    centre: np.ndarray,
    positions: np.ndarray,
    log_densities: np.ndarray,
    settings: JobSettings,
) -> np.ndarray:
    """Our stand-in for the mode. A chain's best draws owe much to luck, so all are tried afresh."""
    leading = np.unique(log_densities, return_index=True)[1][-_LEADING_DRAWS:]
    mean = positions.mean(axis=0)
    candidates = [centre, mean, (centre + mean) / 2, *positions[leading]]
    effort = posterior.effort(settings["likelihood"]["particles"], centre)
    stream = new_stream(settings["seed"], "dsge", "best point")

    def height(point: np.ndarray) -> float:
        return sum(posterior.log_likelihood(point, effort, stream) for _ in range(2))

    return candidates[np.argmax([height(point) for point in candidates])]


def _normal_draws(
    centre: np.ndarray, root: np.ndarray, generator: np.random.Generator
) -> np.ndarray:
    return centre + generator.standard_normal((_NORMAL_DRAWS, centre.size)) @ root.T


def _harmonic_mean(
    positions: np.ndarray, log_densities: np.ndarray, ess: float
) -> dict[str, float]:
    """NaN if the effective draws are too few for a covariance matrix: it would be far too low."""
    value = error = math.nan
    if np.isfinite(log_densities).all() and ess > 3 * positions.shape[1]:
        value, error = geweke(positions, log_densities, COVERAGE)
    return {"log_mdd.geweke": value, "log_mdd.geweke.error": error}


def _importance_sampling(
    posterior: Posterior, centre: np.ndarray, root: np.ndarray, settings: JobSettings
) -> dict[str, float]:
    """From the search's normal, so that it owes nothing to the chains."""
    sizes, labels = settings["evidence"], (settings["seed"], "dsge", posterior.model.name)
    generator, stream = new_generator(*labels, "proposals"), new_stream(*labels, "importance")
    effort = posterior.effort(sizes["particles"], centre)
    value, error = importance(
        _normal_draws(centre, root, generator),
        lambda position: posterior.log_density(position, effort, stream),
        sizes["importance_draws"],
        generator,
    )
    return {"log_mdd.importance": value, "log_mdd.importance.error": error}
