"""The models by name. Their code is imported on demand, so that no rule depends on all of it."""

from typing import NamedTuple

from slowtrend.errors import InputError

RE_PARAMETERS = ("rho", "sigma_v", "sigma_psi_1", "sigma_psi_2", "sigma_psi_3")
SI_PARAMETERS = (*RE_PARAMETERS, "sigma_eta", "lambda")
RHO, SIGMA_V, SIGMA_PSI_1, SIGMA_PSI_2, SIGMA_PSI_3, SIGMA_ETA, LAMBDA = range(7)  # positions in θ
RE_SIZE, SI_SIZE = len(RE_PARAMETERS), len(SI_PARAMETERS)


class Entry(NamedTuple):
    package: str  # has the modules `particle` and `exact`
    parameters: tuple[str, ...]
    volatilities: tuple[str, ...]
    common_shock: bool = False
    sticky: bool = False


MODELS = {
    "re": Entry("slowtrend.models.nason_smith.rational", RE_PARAMETERS, ("v",)),
    "si": Entry("slowtrend.models.nason_smith.sticky", SI_PARAMETERS, ("v", "eta"), sticky=True),
    "si_common": Entry(
        "slowtrend.models.nason_smith.sticky",
        SI_PARAMETERS,
        ("v", "eta"),
        common_shock=True,
        sticky=True,
    ),
}


def entry(name: str) -> Entry:
    if name not in MODELS:
        raise InputError(f"unknown model {name!r}; choose from {', '.join(MODELS)}")
    return MODELS[name]


def prior_key(parameter: str) -> str:
    """The entry of the config's `priors` that governs a parameter: the three σ_ψ share one."""
    return parameter.rstrip("123").rstrip("_")
