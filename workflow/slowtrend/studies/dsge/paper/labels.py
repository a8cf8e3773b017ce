"""How the tables and figures name things."""

from slowtrend.report.text import TeX
from slowtrend.studies.dsge.records import ChainReport

POINT_TITLES = {"published": "At the published parameters", "estimated": "At our estimates"}
RESCALED_TITLE = TeX(r"At the published parameters, with $\eta$ rescaled")
CHAIRS = {"burns_miller": "Burns–Miller", "volcker": "Volcker", "greenspan": "Greenspan"}
SERIES = {"inflation": "Inflation", "output_growth": "Output growth", "funds_rate": "Funds rate"}
SHOCKS = {
    "d": "Intertemporal",
    "phi": "Labour supply",
    "mu": "Investment",
    "A": "Technology",
    "xi": "Monetary",
}

DIGITS = {"Lambda_mu": 5, "Lambda_A": 5, "Pi": 4}  # where three would hide the estimate

SUBSCRIPTS = {"d": "d", "phi": r"\varphi", "mu": r"\mu", "A": "A", "xi": r"\xi"}
_GREEK = ("beta", "psi", "vartheta", "delta", "alpha", "kappa", "eta", "chi", "Pi", "Phi_2")
_SYMBOLS = {
    **{name: f"\\{name}" for name in (*_GREEK, "theta_p", "theta_w", "chi_w", "gamma_R")},
    **{f"rho_{z}": rf"\rho_{{{s}}}" for z, s in SUBSCRIPTS.items()},
    **{f"Lambda_{z}": rf"\Lambda_{{{s}}}" for z, s in SUBSCRIPTS.items()},
    **{f"log_sigma_{z}": rf"\mathrm{{log}}\,\sigma_{{{s}}}" for z, s in SUBSCRIPTS.items()},
    **{f"rho_sigma_{z}": rf"\rho_{{\sigma {s}}}" for z, s in SUBSCRIPTS.items()},
    **{f"eta_{z}": rf"\eta_{{{s}}}" for z, s in SUBSCRIPTS.items()},
    "h": "h",
    "epsilon": r"\varepsilon",
    "rho_gamma_Pi": r"\rho_{\gamma\Pi}",
    "log_gamma_y": r"\mathrm{log}\,\gamma_y",
    "log_gamma_Pi": r"\mathrm{log}\,\gamma_{\Pi}",
    "sigma_pi": r"\sigma_{\pi}",
}


def symbol(parameter: str) -> TeX:
    return TeX(f"${_SYMBOLS[parameter]}$")


def chain_warnings(chains: ChainReport) -> list[str]:
    """What to say beside any result that rests on these chains."""
    warning = "Our estimates are provisional: their chains have not converged."
    return [] if chains["converged"] else [warning]
