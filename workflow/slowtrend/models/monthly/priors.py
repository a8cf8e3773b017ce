"""The monthly model's priors, and its parameters' labels.

A `scaled` median is in spreads, the median size of a monthly change in headline inflation.
"""

from collections.abc import Sequence

from slowtrend.models.state_space.priors import Belief, Priors, PriorSettings, with_settings

DEFAULTS = {
    "rho": Belief(0.94, 0.4, upper=1.0),
    "lambda": Belief(0.7, 1.0, upper=1.0),
    "kappa": Belief(0.4, 1.25, upper=1.0),
    "alpha": Belief(0.9, 0.3),
    "rho_unseen": Belief(0.85, 0.15, upper=1.0),
    "psi_core": Belief(0.0, 0.3, lower=-1.0, upper=1.0),
    "psi": Belief(0.3, 0.4, lower=-1.0, upper=1.0),
    "step_trend": Belief(0.2, 0.3),
    "step_gap": Belief(0.25, 0.3),
    "step_core": Belief(0.2, 0.3),
    "step_noise": Belief(0.2, 0.3),
    "step_survey": Belief(0.25, 0.3),
    "sd_trend": Belief(0.04, 1.0, scaled=True),
    "sd_gap": Belief(0.12, 1.0, scaled=True),
    "sd_unseen": Belief(0.15, 0.7, scaled=True),
    "share_unseen": Belief(0.09, 0.2),
    "sd_core": Belief(0.4, 1.0, scaled=True),
    "sd_noise": Belief(0.7, 1.0, scaled=True),
    # These hold for each survey column, or for each one that is biased.
    "sd_error": Belief(0.06, 1.0, scaled=True),
    "phi": Belief(0.75, 1.0, upper=1.0),
    "beta": Belief(0.02, 1.0),
    "sd_offset": Belief(0.02, 0.7, scaled=True),
}

_LABELS = {
    "rho": "ρ, the gap's persistence from month to month",
    "lambda": "λ, the forecasters' stickiness from month to month",
    "kappa": "κ, the share of the headline's noise that they see",
    "alpha": "α, the share of the gap that is in core prices",
    "rho_unseen": "The persistence of the part that forecasters do not see",
    "psi_core": "The persistence of the noise in core prices",
    "psi": "ψ, the persistence of the headline's noise",
    "step_trend": "Step in the log variance of the trend",
    "step_gap": "Step in the log variance of the gap",
    "step_core": "Step in the log variance of the noise in core prices",
    "step_noise": "Step in the log variance of the headline's noise",
    "step_survey": "Step in the log variance of the surveys' errors",
    "sd_trend": "First sd of shocks to the trend",
    "sd_gap": "First sd of shocks to the gap",
    "sd_unseen": "First sd of shocks to the unseen part",
    "share_unseen": "Variance of shocks to the unseen part, over that of core's noise",
    "sd_core": "First sd of shocks to the noise in core prices",
    "sd_noise": "First sd of shocks to the headline's noise",
    "sd_offset": "Sd of a month's change in the offset of",
    "sd_error": "First sd of shocks to the error in",
    "phi": "φ, the persistence of the error in",
    "beta": "β, the loading on the headline's noise of",
}


def _split(parameter: str) -> tuple[str, int | None]:
    """A parameter's key in `DEFAULTS`, and its column's position: `phi_2` gives ("phi", 1)."""
    if parameter in DEFAULTS:
        return parameter, None
    key, _, number = parameter.rpartition("_")
    return key, int(number) - 1


def build_priors(
    parameters: Sequence[str], spread: float, settings: PriorSettings | None = None
) -> Priors:
    """`settings`, such as {"rho": {"median": 0.9, "sd": 0.3}}, are laid over `DEFAULTS`."""
    beliefs = with_settings("monthly", DEFAULTS, settings)
    return Priors.of([beliefs[_split(parameter)[0]] for parameter in parameters], spread)


def label(parameter: str, headings: Sequence[str]) -> str:
    """What a parameter is, for the report."""
    key, column = _split(parameter)
    return _LABELS[key] if column is None else f"{_LABELS[key]} {headings[column]}"
