"""The settings under which the main workflow estimates what Nason and Smith did."""

from collections.abc import Mapping

from slowtrend.common.setting_types import VariantSettings
from slowtrend.studies.departures import Setting, departures

# Spelt out, and not taken from the defaults, which a user may edit.
SETTINGS: Mapping[str, Setting] = {
    "samples": {
        "cpi": {
            "vintage": "2019Q2",
            "first": "1981Q4",
            "last": "2018Q4",
            "initial_log_variance": (0.08, -1.16),
        },
        "pgdp": {
            "vintage": "2019Q2",
            "first": "1969Q1",
            "last": "2018Q4",
            "initial_log_variance": (-1.14, -2.38),
        },
    },
    "readings": {"forecasts": "mean", "units": "log", "lag": "next", "missing_h4": "forecast"},
    "priors": {
        "rho": {"mean": 0.0, "sd": 1.0, "lower": -1.0, "upper": 1.0},
        "sigma_v": {"degrees": 3, "scale": 0.2},
        "sigma_eta": {"degrees": 3, "scale": 0.2},
        "sigma_psi": {"shape_per_quarter": 0.1, "scale_per_quarter": 0.045, "applies_to": "sd"},
        "lambda": {"mean": 0.5, "sd": 1.0, "lower": 0.0, "upper": 1.0},
    },
}
# Each of these decides one kind of published number, and nothing else.
TUNING: Mapping[str, Setting] = {
    "particles": {"calibration": {"target_sd": 1.2}},
    "thinning": {"thinning": {"cost_ratio": 0.3333}},
}
PRESAMPLE_VARIANCES = {"cpi": 2.57, "pgdp": 1.4}  # Table 2's note
_LATER_SAMPLE = {"first": "1981Q4", "samples": ["pgdp"]}


def run_departures(settings: object, *, simulated: bool = False) -> list[str]:
    """List the reasons why a run on `settings` cannot be held against the authors."""
    reasons = departures(settings, SETTINGS)
    if simulated:
        reasons.insert(0, "the data are simulated")
    return reasons


def retuned(settings: object) -> list[str]:
    """The statistics that `settings` chooses by another rule than the authors'."""
    return [statistic for statistic, rule in TUNING.items() if departures(settings, rule)]


def is_later_sample(variant: VariantSettings) -> bool:
    """Whether a sensitivity variant is the deflator from 1981Q4, with nothing else changed."""
    return {key: value for key, value in variant.items() if key != "title"} == _LATER_SAMPLE
