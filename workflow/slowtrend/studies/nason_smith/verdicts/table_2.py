"""Quantiles of priors, labelled as the cells of Table 2."""

import math
from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import pandas as pd

from slowtrend.common.setting_types import PriorSettings
from slowtrend.models.nason_smith.priors import build_prior
from slowtrend.studies.nason_smith.verdicts.cells import KEY

QUANTILES = {"q05": 0.05, "q50": 0.5, "q95": 0.95}


def prior_cells(
    priors: PriorSettings, samples: Mapping[str, tuple[int, list[float]]]
) -> pd.DataFrame:
    """Compute the priors' exact quantiles, as rows of `KEY`, `value` and `mcse`.

    `samples` maps each sample's name to its number of quarters and its `initial_log_variance`.
    """
    levels = np.array(list(QUANTILES.values()))
    shared = ("rho", "sigma_eta", "sigma_v", "lambda")
    quantiles = {("", name): build_prior(name, priors, 1).quantile(levels) for name in shared}
    for sample, (observations, means) in samples.items():
        errors = build_prior("sigma_psi", priors, observations)
        quantiles[sample, "sigma_psi"] = errors.quantile(levels)
        for name, mean in zip(("initial_gap", "initial_trend"), means, strict=True):
            normal = NormalDist(mean, 1.0)
            quantiles[sample, name] = np.array([math.exp(normal.inv_cdf(p)) for p in levels])
    rows = [
        ("2", sample, "", f"{name}_{label}", value, 0.0)
        for (sample, name), values in quantiles.items()
        for label, value in zip(QUANTILES, values, strict=True)
    ]
    return pd.DataFrame(rows, columns=[*KEY, "value", "mcse"])
