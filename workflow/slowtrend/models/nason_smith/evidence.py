"""A model's log marginal data density, by each estimator that its draws allow."""

from typing import Any, TypedDict

import numpy as np

from slowtrend.common.setting_types import MddSettings
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.problem import LAGS
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.marginal import (
    Gaussian,
    Marginal,
    bridge,
    geweke,
    importance,
    mean_curvature,
)

_CURVATURE_DRAWS = 24


class ParticleEstimates(TypedDict):
    """Each estimate is a `Marginal` as a dict. `constants` are terms that an author might omit."""

    geweke: dict[str, float]
    truncations: dict[str, dict[str, float]]
    importance: dict[str, float]
    constants: dict[str, float]


def _split(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The draws, and the log densities that follow them in each row."""
    return rows[:, :-1], rows[:, -1]


def particle_estimates(
    model: Model, rows: np.ndarray, particles: int, settings: MddSettings, *seed: Any
) -> ParticleEstimates:
    """Geweke's estimator at each truncation, and importance sampling.

    Args:
        rows: (n, d + 1) random-walk draws in chain order: θ, then the log density carried with it.
    """
    draws, log_densities = _split(rows)
    positions = model.unconstrain(draws)
    problem = model.with_particles(particles * settings["importance_particle_multiple"])
    stream = new_stream(*seed, "importance")
    sampled = importance(
        positions,
        lambda position: model.single.log_posterior(position, problem, stream),
        settings["importance_draws"],
        new_generator(*seed, "importance"),
    )
    of_theta = Gaussian(draws).log_root_precision
    return {
        "geweke": geweke(positions, log_densities, settings["truncation"])._asdict(),
        "truncations": {
            str(coverage): geweke(positions, log_densities, coverage)._asdict()
            for coverage in settings["other_truncations"]
        },
        "importance": sampled._asdict(),
        "constants": {
            "equations": int(np.isfinite(model.problem.observed[:, :LAGS]).sum()),
            "quarters": model.sample.observations,
            "log_determinant": -2 * of_theta,
            "log_jacobian": Gaussian(positions).log_root_precision - of_theta,
            "log_prior": _log_prior_of_theta(model, positions.mean(axis=0)),
        },
    }


def _log_prior_of_theta(model: Model, position: np.ndarray) -> float:
    """Return the log prior density of θ itself, without the Jacobian of the map to the real line."""
    nudge = 1e-6
    slopes = (model.constrain(position + nudge) - model.constrain(position - nudge)) / (2 * nudge)
    return model.log_prior(position) - float(np.log(slopes).sum())


def bridge_estimate(model: Model, rows: np.ndarray, *seed: Any) -> Marginal:
    """Bridge sampling over θ and the volatility paths, which uses no particle filter.

    Args:
        rows: (n, d + paths + 1) Hamiltonian draws in chain order, each with its log density.
    """
    draws, log_densities = _split(rows)
    positions = model.unconstrain(draws)
    density, problem, slope = model.exact.log_posterior, model.problem, np.empty(draws.shape[1])

    def gradient(position: np.ndarray) -> np.ndarray:
        density(position, problem, slope)
        return slope.copy()

    half = len(rows) // 2
    chosen = np.ascontiguousarray(positions[: half : max(half // _CURVATURE_DRAWS, 1)])
    normal = Gaussian(positions[:half], mean_curvature(gradient, chosen))
    return bridge(
        positions[half:],
        log_densities[half:],
        lambda position: density(position, problem, slope),
        normal,
        new_generator(*seed, "bridge"),
    )
