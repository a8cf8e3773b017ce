"""The checks that need the model solved again, at the published parameters and at ours."""

import math
from collections.abc import Mapping

import numpy as np

from slowtrend.studies.dsge.gaps.determinacy import least_response
from slowtrend.studies.dsge.gaps.readings import reread
from slowtrend.studies.dsge.particle_filter.summary import likelihood_noise
from slowtrend.studies.dsge.records import Checks
from slowtrend.studies.dsge.setting_types import JobSettings
from slowtrend.studies.dsge.solve.business_cycle import OBSERVABLES, business_cycle_model
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import state_space


def run_checks(
    printed: Mapping[str, float], ours: Mapping[str, float], data: np.ndarray, settings: JobSettings
) -> Checks:
    """Run the checks on (T, 5) `data`. Of the settings it reads `seed` and `likelihood`."""

    def log_likelihood(parameters: Mapping[str, float], series: np.ndarray) -> float:
        system = state_space(solve(business_cycle_model(), parameters))
        return likelihood_noise(system, series, "guided", settings)["log_likelihood"]

    # Our σ_μ shrinks with the series, or the check would hold our point to data it never saw.
    factor = math.exp(printed["log_sigma_mu"] - ours["log_sigma_mu"])
    calmer = shrink_investment_price(data, factor)
    ours_calmer = {**ours, "log_sigma_mu": printed["log_sigma_mu"]}
    return Checks(
        innovation_reading=log_likelihood(reread(printed, "innovation"), data),
        stand_in_factor=factor,
        stand_in={
            "rescaled": log_likelihood(reread(printed, "rescaled"), calmer),
            "estimated": log_likelihood(ours_calmer, calmer),
        },
        least_response={"published": least_response(printed), "estimated": least_response(ours)},
    )


def shrink_investment_price(data: np.ndarray, factor: float) -> np.ndarray:
    """Return (T, 5) `data` with the stand-in series' distance from its mean multiplied by `factor`."""
    column, shrunk = OBSERVABLES.index("investment_price"), data.copy()
    mean = data[:, column].mean()
    shrunk[:, column] = mean + factor * (data[:, column] - mean)
    return shrunk
