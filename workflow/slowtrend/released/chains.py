"""Recognising the chains of release 0.1.0, which an upgrade should not have to run again.

A checkpoint is tied to the code that wrote it, and every upgrade changes the code. But work is
good for as long as the posterior is the same, so that is tested: today's log density must give
the release's value on a small fixed problem. After an edit to a likelihood or a prior it does not.
"""

import math

import numpy as np

from slowtrend.data.sample import Sample
from slowtrend.inference.chain import EarlierCode
from slowtrend.models.nason_smith.model import Model
from slowtrend.numerics.streams import new_stream

# The release's `common.code.fingerprint` of each chain script, with RE's density and with SI's.
FINGERPRINTS = {
    "pilot": ("d71971f974a1979e", "4fbcc43180a81bf3"),
    "random_walk": ("33884c243b1ad431", "04be8f09eefa110c"),
    "hamiltonian": ("4bb86ad346fef80b", "86bdc9a803dcc282"),
}
# Its `probe` of each model: with the particle filter, and with the exact likelihood.
PROBES = {
    "re": (-48.13971, -49.681174),
    "si": (-71.656974, -67.577431),
    "si_common": (-70.776674, -68.108766),
}


def probe(name: str, exact: bool) -> float:
    """The log posterior at a fixed point, on two years of made-up data with one missing forecast."""
    values = 2.0 + np.sin(np.arange(45.0)).reshape(9, 5)
    values[3, 4] = np.nan
    quarters = tuple(f"{2000 + row // 4}Q{row % 4 + 1}" for row in range(9))
    sample = Sample("probe", quarters, values[:, 0], values[:, 1:])
    model = Model(sample, name, initial_log_variance=(0.0, -1.0), missing_h4="forecast")
    position = np.linspace(-0.5, 0.5, len(model.parameters) + exact * len(model.path_coordinates))
    if exact:
        return model.exact.log_posterior(position, model.problem, np.empty_like(position))
    return model.particle.log_posterior(position, model.with_particles(8), new_stream(1))


def equivalent_release(model: Model, sampler: str) -> EarlierCode | None:
    """The release's code for this job, if it sampled the posterior that today's code does."""
    exact = sampler == "hamiltonian"
    if sampler not in FINGERPRINTS or model.name not in PROBES:
        return None
    if not math.isclose(probe(model.name, exact), PROBES[model.name][exact], abs_tol=1e-4):
        return None
    fingerprint = FINGERPRINTS[sampler][model.sticky]
    return EarlierCode(fingerprint, facts_decide_start=sampler != "random_walk")
