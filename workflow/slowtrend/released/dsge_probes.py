"""Small fixed problems that tell whether the DSGE chains still behave as the releases' did.

The numbers on record are what release fef7af0 gives. They must never be updated to fit later code.
"""

import math

import numpy as np

from slowtrend.inference.dense_hamiltonian import DenseHamiltonian
from slowtrend.inference.sampler import Sampler, empty_rows
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.dsge.application import sampled_posterior, us_posterior
from slowtrend.studies.dsge.particle_filter.posterior import Posterior, random_walk
from slowtrend.studies.dsge.scaled.density import Density

# The `probe_steps` of each model: with the particle filter, and in the scaled form.
STEPS = {"drift": (856.6039311, 333.5600861), "no_drift": (863.6240636, 361.6824219)}
_QUARTERS = 4
# The other parameters lie in the middle of their bounds.
_VALUES = {"log_sigma_d": -3.0, "log_sigma_phi": -3.0, "log_sigma_xi": -6.0, "sigma_pi": 0.05}


def _position(posterior: Posterior) -> np.ndarray:
    values = []
    for name, (lower, upper) in posterior.bounds.items():
        usual = 0.2 if name.startswith("eta_") else (lower + upper) / 2
        values.append(_VALUES.get(name, usual))
    return posterior.unconstrain(np.array(values))


def probe_steps(model: str, exact: bool) -> float:
    """The total size of a short chain's draws and log densities, on a year of made-up data."""
    means = np.array([-0.003, 0.025, 0.01, 0.004, 0.004])
    data = means + 0.002 * np.sin(np.arange(5.0 * _QUARTERS)).reshape(_QUARTERS, 5)
    if exact:
        return _size_of_steps(_hamiltonian(sampled_posterior(model, data)))
    posterior = us_posterior(model, data)
    return sum(_size_of_steps(_walk(posterior, proposal)) for proposal in ("guided", "paper"))


def _hamiltonian(posterior: Posterior) -> Sampler:
    """Its burn-in is so long that the steps end before it first changes its coordinates.

    That change, like a real chain's start, depends on the last bits of an eigendecomposition.
    """
    density = Density(posterior)
    start = np.zeros(len(density.columns))
    density.split(start).parameters[:] = _position(posterior)
    return DenseHamiltonian(density, start, 0.01 * np.eye(start.size), new_stream(1), 200, 0.2)


def _walk(posterior: Posterior, proposal: str) -> Sampler:
    centre = _position(posterior)
    root = 0.01 * np.eye(centre.size)
    return random_walk(posterior, centre, root, particles=16, steps=6, seed=1, proposal=proposal)


def _size_of_steps(chain: Sampler) -> float:
    rows = empty_rows(chain, 6)
    chain.advance(0, rows)
    return float(np.abs(rows).sum())


def passes(model: str, exact: bool) -> bool:
    """The tolerances allow for another processor's rounding. The particle filter uses float32."""
    tolerance = 1e-5 if exact else 5e-3
    return math.isclose(probe_steps(model, exact), STEPS[model][exact], abs_tol=tolerance)
