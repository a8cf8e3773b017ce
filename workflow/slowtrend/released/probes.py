"""Small fixed problems that tell whether the paper's chains still behave as the releases' did.

The numbers on record are what release fef7af0 gives. They must never be updated to fit later code.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from slowtrend.data.sample import Sample
from slowtrend.inference.sampler import Sampler, empty_rows
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.particle_chains import pilot, prior_median, random_walk
from slowtrend.numerics.streams import new_stream

# The `probe` of each model: with the particle filter, and with the exact likelihood.
PROBES = {
    "re": (-48.13971, -49.681174),
    "si": (-71.656974, -67.577431),
    "si_common": (-70.776674, -68.108766),
}
# The `probe_steps` of each sampler and model.
STEPS = {
    "pilot": {"re": 2930.5818308, "si": 3396.9855907, "si_common": 3405.1468159},
    "random_walk": {"re": 2923.9421962, "si": 3254.5747108, "si_common": 3269.4800286},
    "hamiltonian": {"re": 6130.2659604, "si": 7068.5067341, "si_common": 7068.4228604},
}
_STEP_COUNT = 24


def _made_up_sample() -> Sample:
    """Two years of data, with one missing forecast."""
    values = 2.0 + np.sin(np.arange(45.0)).reshape(9, 5)
    values[3, 4] = np.nan
    quarters = tuple(f"{2000 + row // 4}Q{row % 4 + 1}" for row in range(9))
    presample = 2.0 + 2.0 * np.cos(np.arange(40.0))
    return Sample("probe", quarters, values[:, 0], values[:, 1:], presample)


def probe(name: str, exact: bool) -> float:
    """The log posterior at a fixed point."""
    model = Model(_made_up_sample(), name, initial_log_variance=(0.0, -1.0), missing_h4="forecast")
    size = len(model.parameters)
    if exact:
        position = np.linspace(-0.5, 0.5, size + len(model.path_coordinates))
        return model.exact.log_posterior(position, model.problem, np.empty_like(position))
    position = np.linspace(-0.5, 0.5, size)
    return model.particle.log_posterior(position, model.with_particles(8), new_stream(1))


def probe_steps(name: str, sampler: str) -> float:
    """The total size of a short chain's draws and log densities, under each reading of the paper."""
    sample = _made_up_sample()
    models = (
        Model(sample, name, missing_h4="forecast"),
        Model(sample, name, lag="same", priors={"sigma_psi": {"applies_to": "variance"}}),
        Model(sample, name, initial_log_variance=(0.0, -1.0), missing_h4="skip"),
    )
    total = 0.0
    with ThreadPoolExecutor(1) as pool:
        for model in models:
            chain = _short_chain(model, sampler, pool)
            rows = empty_rows(chain, _STEP_COUNT)
            chain.advance(0, rows)
            total += np.abs(model.constrain(rows)).sum()
    return float(total)


def _short_chain(model: Model, sampler: str, pool: ThreadPoolExecutor) -> Sampler:
    """Each is long enough to adapt, and short enough for rounding errors to stay small."""
    if sampler == "hamiltonian":
        return hamiltonian(model, {"burn_in": 20, "duration": 0.5}, 1, 1)
    if sampler == "random_walk":
        centre = prior_median(model)
        return random_walk(model, centre, np.eye(centre.size) / 8, 16, _STEP_COUNT, 2, 1)
    return pilot(
        model,
        {
            "warm_start_steps": 6,
            "warm_start_particles": 8,
            "particles": 16,
            "groups": 2,
            "steps": _STEP_COUNT,
        },
        pool,
        1,
    )


def passes(name: str, sampler: str) -> bool:
    """The tolerances allow for another processor's rounding. The particle filters use float32."""
    exact = sampler == "hamiltonian"
    if not math.isclose(probe(name, exact), PROBES[name][exact], abs_tol=1e-4):
        return False
    tolerance = 1e-6 if exact else 5e-3
    return math.isclose(probe_steps(name, sampler), STEPS[sampler][name], abs_tol=tolerance)
