"""A reconstruction of how the published RE estimates may have arisen. It is never the default.

A correct filter carries ε[t|t] into the next quarter and multiplies it by ρ to predict. This one
carries ρ ε[t|t], and then multiplies by ρ again. We have not seen the authors' code: the stray
transition matrix in their printed Kalman gain is what suggests the slip.

The wrong filter is the correct one for a model whose gap has the persistence ρ². It therefore has
an exact likelihood given the volatilities, and the fast sampler can be used.
"""

from typing import Any, NamedTuple, TypedDict

import numpy as np
import pandas as pd

from slowtrend.common.setting_types import CalibrationSettings, ModelSettings
from slowtrend.data.sample import Sample
from slowtrend.inference.calibration import Calibration, StoredCalibration, calibrate
from slowtrend.inference.sampler import POSITION_AND_DENSITY
from slowtrend.models.nason_smith.evidence import bridge_estimate
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.second_try import chains_with_second_try
from slowtrend.models.nason_smith.summaries import StateSummary, filtered_batches
from slowtrend.numerics.streams import new_stream
from slowtrend.posterior.estimates import estimate_rows
from slowtrend.posterior.thinning import spaced
from slowtrend.studies.nason_smith.stages.sensitivity import VariantSizes

# The search for a count of particles begins at this share of the correct filter's count. Counts
# below that would not meet the target, and trying them would double the search's time.
_FIRST_SHARE = 0.75


class Settings(ModelSettings):
    sizes: VariantSizes
    calibration: CalibrationSettings


class ReconstructionFacts(TypedDict):
    """The chains' health, the search for the number of particles, and the count of equations."""

    rhat: float
    ess: float
    converged: bool
    particles: int
    met: bool
    counts: list[int]
    sds: list[float]
    equations: int


class Reconstruction(NamedTuple):
    """`estimates` has the rows of Tables 3, 4 and A.1-A.3, as `estimates.csv` does."""

    estimates: pd.DataFrame
    facts: ReconstructionFacts


def with_rho_twice(sample: Sample, settings: ModelSettings) -> Model:
    """Return the model with every filter making the slip."""
    model = Model(sample, settings["model"], **settings["options"])
    model.problem = model.problem._replace(rho_twice=True)
    return model


def reconstruct(sample: Sample, start: StoredCalibration, settings: Settings) -> Reconstruction:
    """Estimate one model. `start` gives the number of particles that the correct filter needs."""
    model = with_rho_twice(sample, settings)
    seed = settings["seed"], sample.name, model.name, "reconstruction"
    sizes = settings["sizes"]
    rows, health = chains_with_second_try(model, sizes, sizes["second_try"], *seed)
    theta = rows[..., : len(model.parameters)]
    rule = settings["calibration"].copy()
    rule["first"] = max(rule["first"], int(_FIRST_SHARE * start["particles"]))
    search = _count_particles(model, theta.mean(axis=(0, 1)), rule, *seed)

    filtered = spaced(theta, sizes["state_draws"])
    batches = filtered_batches(model, filtered, start["particles"], *seed)
    moments = StateSummary(model, batches, as_published=True).estimates(theta)
    mass = bridge_estimate(model, spaced(rows[..., POSITION_AND_DENSITY], None), *seed)
    others = {("3", "ln_mdd"): {"value": mass.value, "mcse": mass.error}}
    if search.met:
        others["text", "particles"] = {"value": search.particles}
    facts = ReconstructionFacts(
        rhat=health["rhat"],
        ess=health["ess"],
        converged=health["converged"],
        particles=search.particles,
        met=search.met,
        counts=search.counts,
        sds=search.sds,
        equations=int(np.isfinite(model.spreads).sum()),
    )
    estimates = pd.concat([moments, estimate_rows(sample.name, model.name, others)])
    return Reconstruction(estimates, facts)


def _count_particles(
    model: Model, theta: np.ndarray, settings: CalibrationSettings, *seed: Any
) -> Calibration:
    stream = new_stream(*seed, "calibration")

    def log_likelihood(particles: int) -> float:
        return model.single.log_likelihood(theta, model.with_particles(particles), stream)

    return calibrate(log_likelihood, **settings)
