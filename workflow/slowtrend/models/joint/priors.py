"""The joint model's priors."""

from slowtrend.models.state_space.priors import Belief, Priors, PriorSettings, with_settings

# In the order of `layout.Parameters`. The last two hold for each survey column.
DEFAULTS = {
    "rho": Belief(0.6, 0.4, upper=1.0),  # chosen on origins up to 2009; see docs/backtest.md
    "lambda": Belief(0.4, 1.25, upper=1.0),
    "kappa": Belief(0.4, 1.25, upper=1.0),
    "psi": Belief(0.2, 0.6, lower=-1.0, upper=1.0),
    "step_trend": Belief(0.2, 0.4),
    "step_gap": Belief(0.25, 0.4),
    "step_noise": Belief(0.2, 0.4),
    "step_survey": Belief(0.25, 0.4),
    "sd_trend": Belief(0.15, 1.0, scaled=True),
    "sd_gap": Belief(0.4, 1.0, scaled=True),
    "sd_noise": Belief(0.7, 1.0, scaled=True),
    "sd_error": Belief(0.15, 1.0, scaled=True),
    "phi": Belief(0.5, 1.0, lower=-1.0, upper=1.0),
}
_FOR_EACH_COLUMN = ("sd_error", "phi")


def parameter_names(columns: int) -> list[str]:
    """Survey columns are numbered from 1, as in `phi_2`."""
    names = [key for key in DEFAULTS if key not in _FOR_EACH_COLUMN]
    for key in _FOR_EACH_COLUMN:
        names += [f"{key}_{j + 1}" for j in range(columns)]
    return names


def build_priors(spread: float, columns: int, settings: PriorSettings | None = None) -> Priors:
    """`settings`, such as {"rho": {"median": 0.5, "sd": 0.3}}, are laid over `DEFAULTS`."""
    beliefs = []
    for key, belief in with_settings("joint", DEFAULTS, settings).items():
        copies = columns if key in _FOR_EACH_COLUMN else 1
        beliefs += [belief] * copies
    return Priors.of(beliefs, spread)
