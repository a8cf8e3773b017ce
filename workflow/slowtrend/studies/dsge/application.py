"""What the US application fixes and what it estimates (section 4.5)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from slowtrend.studies.dsge.particle_filter.posterior import Posterior
from slowtrend.studies.dsge.solve.business_cycle import VOLATILE_SHOCKS, business_cycle_model

# Table 4.1. The response to output growth does not drift, so its two zeros are not parameters.
FIXED = {
    "beta": 0.99,
    "h": 0.9,
    "psi": 8.0,
    "vartheta": 1.17,
    "delta": 0.025,
    "alpha": 0.21,
    "kappa": 9.5,
    "epsilon": 10.0,
    "eta": 10.0,
    "Phi_2": 0.001,
    "rho_gamma_Pi": 0.95,
}


def _for_each_shock(
    parameters: Mapping[str, tuple[float, float]],
) -> dict[str, tuple[float, float]]:
    """Give the same bounds to these parameters of every volatile shock, a shock at a time."""
    return {
        f"{name}_{shock}": parameters[name] for shock, name in product(VOLATILE_SHOCKS, parameters)
    }


# The paper does not list its bounds. These are natural limits, or else meant to be out of reach.
BOUNDS = {
    **dict.fromkeys(("theta_p", "chi", "theta_w", "chi_w", "rho_d", "rho_phi"), (0.0, 1.0)),
    **dict.fromkeys(("Lambda_mu", "Lambda_A"), (-0.01, 0.015)),
    **_for_each_shock({"log_sigma": (-10, 0), "rho_sigma": (-1, 1), "eta": (0, 5)}),
    "gamma_R": (0.0, 1.0),
    "log_gamma_y": (-5.0, 2.0),
    "Pi": (0.99, 1.03),
    "log_gamma_Pi": (-0.5, 2.5),
    "sigma_pi": (0.0, 1.0),
}

# Within `BOUNDS` the likelihood is highest where a second-order solution cannot be believed; see
# `beyond.py`. So the scaled form is estimated on economies whose volatilities have a half-life under
# nine years, whose policy shocks are under 2.7 points a year, and whose taste shocks are under 30%.
NARROWED = {
    **_for_each_shock({"rho_sigma": (-1.0, 0.98)}),
    **dict.fromkeys(("log_sigma_d", "log_sigma_phi"), (-10.0, -1.2)),
    "log_sigma_xi": (-10.0, -5.0),
}

# Preference shocks start at a tenth and the others at a hundredth. The other parameters start in
# the middle of their bounds.
START = {
    f"log_sigma_{shock}": math.log(0.1 if shock in ("d", "phi") else 0.01)
    for shock in VOLATILE_SHOCKS
}

# Held while the linear model is fitted. It cannot see the volatilities or the drift. With rho_phi
# free it has a second mode, with labour-supply shocks so large that the quadratic terms explode.
HELD = {
    **{f"rho_sigma_{shock}": 0.8 for shock in VOLATILE_SHOCKS},
    **{f"eta_{shock}": 0.3 for shock in VOLATILE_SHOCKS},
    "sigma_pi": 0.1,
    "rho_phi": 0.98,
}
# The drifting model's chains start around the other model's mode, with a small drift added.
SMALL_DRIFT = {"sigma_pi": 0.02}
SCALED_START = START | {"log_sigma_xi": math.log(0.0025)}

# The kinds of parameter whose logit bends the posterior's ridges; see `Supports`.
LINEAR = (
    "chi",
    "chi_w",
    "Pi",
    *(f"log_sigma_{shock}" for shock in VOLATILE_SHOCKS),
    *(f"eta_{shock}" for shock in VOLATILE_SHOCKS),
)


def us_posterior(model: str, data: np.ndarray, *, narrowed: bool = False) -> Posterior:
    """`model` is "drift" or "no_drift"; `data` is (T, 5), from `observables.build_observables`."""
    limits = BOUNDS | NARROWED if narrowed else BOUNDS
    chosen = business_cycle_model(drifting=model == "drift")
    fixed = {name: value for name, value in FIXED.items() if name in chosen.parameters}
    bounds = {name: bounds for name, bounds in limits.items() if name in chosen.parameters}
    return Posterior(chosen, data, fixed, bounds)


def sampled_posterior(model: str, data: np.ndarray) -> Posterior:
    """The narrowed posterior, in the coordinates of the Hamiltonian chains."""
    return replace(us_posterior(model, data, narrowed=True), linear=LINEAR)
