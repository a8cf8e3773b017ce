"""What samples, models, parameters, statistics and states are called in print."""

from collections.abc import Mapping
from typing import TypedDict

from slowtrend.report.text import TeX, number, percent

SAMPLES = {"cpi": "CPI", "pgdp": "Deflator"}
IN_PROSE = {"cpi": "CPI", "pgdp": "the deflator"}
MODELS = {"re": "RE", "si": "SI", "si_common": "SI-common"}
SAMPLERS = {"random_walk": "particle random walk", "hamiltonian": "Hamiltonian"}

# In the order of Table 3.
PARAMETERS = {
    "rho": TeX(r"$\rho$"),
    "sigma_eta": TeX(r"$\sigma_\eta$"),
    "sigma_v": TeX(r"$\sigma_v$"),
    **{f"sigma_psi_{h}": TeX(rf"$\sigma_{{\psi,{h}}}$") for h in (1, 2, 3)},
    "lambda": TeX(r"$\lambda$"),
}
MOMENTS = {
    "sd": TeX("$s$"),
    **{f"acf{lag}": f"ACF({lag})" for lag in (1, 2, 3, 4, 8)},
    **{f"q{lags}": TeX(f"$Q({lags})$") for lags in (4, 8)},
}
PRIORS = {
    **{name: PARAMETERS[name] for name in ("rho", "sigma_eta", "sigma_v", "lambda")},
    "sigma_psi": TeX(r"$\sigma_{\psi,h}$"),
    "initial_gap": TeX(r"$\xi^2_{v,0}$"),
    "initial_trend": TeX(r"$\xi^2_{\eta,0}$"),
}
STATES = {
    "trend": TeX(r"Trend, $\tau$"),
    "gap": TeX(r"Gap, $\epsilon$"),
    "xi_eta": TeX(r"Trend volatility, $\xi_\eta$"),
    "xi_v": TeX(r"Gap volatility, $\xi_v$"),
    **{f"psi_{h}": TeX(rf"Measurement error at $h = {h}$, $\psi_{h}$") for h in (1, 2, 3)},
}


class Health(TypedDict):
    """The part of a `diagnose` result that a warning quotes."""

    rhat: float
    ess: float
    converged: bool


def band_label(coverage: float, *, simultaneous: bool) -> str:
    """A pointwise band covers one date, and a simultaneous (sup-t) band the whole path at once."""
    return f"{percent(coverage)} {'simultaneous' if simultaneous else 'pointwise'} band"


def run_name(sample: str, model: str) -> str:
    return f"{SAMPLES[sample]}, {MODELS[model]}"


def unconverged(runs: Mapping[str, Health]) -> list[str]:
    """A table's warning about those of `runs` (name to `diagnose` result) that missed the bar."""
    misses = [
        f"{name} (R-hat {number(min(run['rhat'], 99.0))}, ESS {number(run['ess'], 0)})"
        for name, run in runs.items()
        if not run["converged"]
    ]
    if len(misses) > 5:
        misses[4:] = [f"and {len(misses) - 4} more"]
    if not misses:
        return []
    return [f"Not converged, so not to be quoted: {'; '.join(misses)}."]
