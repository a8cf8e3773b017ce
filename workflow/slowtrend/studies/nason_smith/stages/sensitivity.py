"""Table 3 again under another reading of the paper, by the fast sampler."""

from typing import Any

import pandas as pd

from slowtrend.common.setting_types import HamiltonianSettings
from slowtrend.inference.sampler import POSITION_AND_DENSITY
from slowtrend.models.nason_smith.evidence import bridge_estimate
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.second_try import chains_with_second_try
from slowtrend.models.nason_smith.summaries import StateSummary, filtered_batches
from slowtrend.posterior.estimates import estimate_rows
from slowtrend.posterior.thinning import spaced

_PARTICLES = 100  # only RE's backed-out σ_η needs the filter


class VariantSizes(HamiltonianSettings):
    second_try: int
    state_draws: int


def table_3(model: Model, settings: VariantSizes, *seed: Any) -> pd.DataFrame:
    """Rows of `estimates.csv` for Table 3, with `mcse`, and the chains' `rhat`, `ess`, `converged`."""
    rows, health = chains_with_second_try(model, settings, settings["second_try"], *seed)
    theta = rows[..., : len(model.parameters)]
    batches = filtered_batches(model, spaced(theta, settings["state_draws"]), _PARTICLES, *seed)
    estimates = StateSummary(model, batches, as_published=True).estimates(theta)
    mass = bridge_estimate(model, spaced(rows[..., POSITION_AND_DENSITY], None), *seed)
    cell = {("3", "ln_mdd"): {"value": mass.value, "mcse": mass.error}}
    frames = [
        estimates[estimates["table"] == "3"],
        estimate_rows(model.sample.name, model.name, cell),
    ]
    return pd.concat(frames).assign(
        rhat=health["rhat"], ess=health["ess"], converged=health["converged"]
    )
