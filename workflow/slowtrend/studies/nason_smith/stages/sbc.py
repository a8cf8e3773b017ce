"""Simulation-based calibration (Talts and others, 2018).

Draw θ from the prior, data given θ, then draws from the posterior. If simulator, likelihood and
sampler all agree, the rank of θ among those draws is uniform.
"""

from typing import Any, TypedDict

import numpy as np
from scipy.special import chdtrc

from slowtrend.common.setting_types import ModelOptions, SbcSettings
from slowtrend.data.simulate import simulate_sample
from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.progress import Progress
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.inference.sampler import draw
from slowtrend.models.nason_smith.catalogue import MODELS, SI_SIZE
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.priors import build_prior
from slowtrend.models.nason_smith.problem import Problem
from slowtrend.models.nason_smith.rational import particle as rational
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.thinning import spaced

LEVEL = 0.01  # for all of a sampler's parameters together
_HAMILTONIAN_SHARE = 5
_MOST_BINS = 10


class SbcSizes(SbcSettings):
    duration: float


class Uniformity(TypedDict):
    counts: np.ndarray  # (d, bins)
    expected: np.ndarray  # (bins,)
    p_values: np.ndarray  # (d,)
    joint_p_value: float
    passed: bool


@compiled
def _counted_twice(position: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """A deliberate bug, for the test to catch."""
    return 2.0 * rational.log_posterior(position, problem, stream)


def calibration_ranks(
    name: str, options: ModelOptions, settings: SbcSizes, *seed: Any
) -> dict[str, np.ndarray]:
    """Rank the true θ among each sampler's draws, as (data sets, d) arrays.

    The samplers are `hamiltonian`, `random_walk` and, under RE, a walk that is `broken` on purpose.
    """
    progress, ranks = Progress(f"SBC of {name}", settings["data_sets"]), []
    for index in range(settings["data_sets"]):
        ranks.append(_one_data_set(name, options, settings, *seed, index))
        progress.update(index + 1)
    return {sampler: np.array([each[sampler] for each in ranks]) for sampler in ranks[0]}


def _one_data_set(
    name: str, options: ModelOptions, settings: SbcSizes, *seed: Any
) -> dict[str, np.ndarray]:
    generator, quarters, steps = new_generator(*seed), settings["quarters"], settings["steps"]
    uniforms = generator.uniform(size=SI_SIZE)  # RE uses the first five
    truth = {}
    for parameter, uniform in zip(MODELS[name].parameters, uniforms, strict=False):
        prior = build_prior(parameter, options["priors"], quarters)
        truth[parameter] = float(prior.quantile(uniform))
    initial = options["initial_log_variance"]
    assert initial is not None, "simulated data have no pre-sample to take it from"
    sample = simulate_sample(name, truth, quarters, generator, initial_log_variance=initial)
    model, size = Model(sample, name, **options), len(truth)

    # Chains start at the true θ and then burn in, so that each is tested within the right mode.
    centre, paths = model.unconstrain(np.array(list(truth.values()))), len(model.path_coordinates)
    short = steps // _HAMILTONIAN_SHARE
    exact = Hamiltonian(
        model.exact.log_posterior,
        model.problem,
        np.append(centre, np.zeros(paths)),
        np.append(np.full(size, 0.1), np.ones(paths)),
        new_stream(*seed, "hamiltonian"),
        short // 2,
        settings["duration"],
    )
    draws = {"hamiltonian": draw(exact, short)[:, :size]}
    factor = np.linalg.cholesky(np.cov(draws["hamiltonian"].T) * 3 / size + 1e-10 * np.eye(size))
    densities = {"random_walk": model.single.log_posterior}
    if name == "re":
        densities["broken"] = _counted_twice
    problem = model.with_particles(settings["particles"])
    for label, density in densities.items():
        walk = RandomWalk(density, problem, centre, factor, new_stream(*seed, label), steps // 5)
        draws[label] = draw(walk, steps)[:, :size]
    return {
        label: (spaced(x, settings["ranks"]) < centre).sum(axis=0) for label, x in draws.items()
    }


def uniformity(ranks: np.ndarray, draws: int) -> Uniformity:
    """A χ² test for each column of ranks in 0..`draws`, and a Bonferroni p-value for them all."""
    bins = min(_MOST_BINS, draws + 1, len(ranks) // 5)
    bin_of = np.arange(draws + 1) * bins // (draws + 1)
    expected = np.bincount(bin_of) * len(ranks) / (draws + 1)
    counts = np.array([np.bincount(bin_of[column], minlength=bins) for column in ranks.T])
    p_values = chdtrc(bins - 1, ((counts - expected) ** 2 / expected).sum(axis=1))
    joint = min(float(p_values.min()) * len(p_values), 1.0)
    return Uniformity(
        counts=counts,
        expected=expected,
        p_values=p_values,
        joint_p_value=joint,
        passed=joint >= LEVEL,
    )
