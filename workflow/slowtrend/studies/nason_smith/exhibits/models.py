"""Tables 1 and 2: the models and their priors."""

from collections.abc import Iterator

from slowtrend.common.settings import overlay
from slowtrend.models.nason_smith.priors import DEFAULTS
from slowtrend.report.exhibit import Heading, Row, Table
from slowtrend.report.labels import PRIORS, SAMPLES
from slowtrend.report.text import TeX, join, number
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import Results
from slowtrend.studies.nason_smith.verdicts.table_2 import QUANTILES, prior_cells

_GAP = TeX(r"$\epsilon_t = \rho\epsilon_{t-1} + \xi_{v,t-1}v_t$")


def _walk(shock: str) -> TeX:
    return TeX(
        rf"$\ln \xi^2_{{{shock},t}} = \ln \xi^2_{{{shock},t-1}} + \sigma_{{{shock}}}\phi_{{{shock},t}}$"
    )


def _equations(lag: str) -> Table:
    regressor = "h+1" if lag == "next" else "h"
    sticky = (
        rf"$\Pi_{{t,h}} = \lambda\Pi_{{t-1,{regressor}}} + [(1-\lambda)\rho^h - 1]\epsilon_t"
        r" + \lambda\epsilon_{t-1} + \zeta_{t,h} - \lambda\zeta_{t-1,h} - \lambda\xi_{\eta,t-1}\eta_{t,h}$"
    )
    rows: list[Row] = [
        Heading("Rational expectations (RE)"),
        ["Observations", TeX(r"$\Pi_{t,h} = (\rho^h - 1)\epsilon_t + \zeta_{t,h}$")],
        ["Linear state", _GAP],
        ["Volatility", _walk("v")],
        Heading("Sticky information (SI)"),
        ["Observations", TeX(sticky)],
        ["Linear states", join(_GAP, TeX(r"and $\zeta_{t,1}$, $\zeta_{t,2}$, $\zeta_{t,3}$"))],
        ["Volatilities", join(_walk("v"), "and", _walk(r"\eta"))],
        Heading("Sticky information with a common trend shock (SI-common)"),
        ["As SI, but", TeX(r"$\eta_{t,1} = \eta_{t,2} = \eta_{t,3} = \eta_t$")],
    ]
    return Table(CAPTIONS["table_1"], ["", "Equations"], rows, align="ll")


def _priors(results: Results) -> Table:
    priors = overlay(DEFAULTS, results.settings["priors"])
    samples = {
        name: (results.sample(name).observations, spec["initial_log_variance"])
        for name, spec in results.settings["samples"].items()
    }
    quantiles = prior_cells(priors, samples).set_index(["sample", "statistic"])["value"]

    def row(name: str, sample: str, family: str, *parameters: float) -> Row:
        values = (*parameters, *(quantiles[sample, f"{name}_{q}"] for q in QUANTILES))
        return [PRIORS[name], SAMPLES.get(sample, "Both"), family, *(number(x, 2) for x in values)]

    rows = []
    for name in ("rho", "lambda"):
        prior = priors[name]
        family = f"Normal on ({prior['lower']:g}, {prior['upper']:g}): mean, sd".replace("-", "−")
        rows.append(row(name, "", family, prior["mean"], prior["sd"]))
    for name in ("sigma_eta", "sigma_v"):
        rows.append(
            row(name, "", "Chi: degrees, scale", priors[name]["degrees"], priors[name]["scale"])
        )
    errors = priors["sigma_psi"]
    family = "Inverse gamma: shape, scale"
    if errors["applies_to"] == "variance":
        family = "Inverse gamma on its square: shape, scale"
    for sample, (quarters, _) in samples.items():
        shape, scale = (quarters * errors[f"{key}_per_quarter"] for key in ("shape", "scale"))
        rows.append(row("sigma_psi", sample, family, shape, scale))
    for place, name in enumerate(("initial_gap", "initial_trend")):
        for sample, (_, means) in samples.items():
            rows.append(row(name, sample, "Log-normal: mean, sd of the log", means[place], 1.0))
    columns = [
        "",
        "Sample",
        "Distribution",
        TeX(r"$\theta_1$"),
        TeX(r"$\theta_2$"),
        "5%",
        "50%",
        "95%",
    ]
    groups = [("", 3), ("Parameters", 2), ("Quantiles", 3)]
    return Table(CAPTIONS["table_2"], columns, rows, groups, align="lllrrrrr")


def build(results: Results) -> Iterator[tuple[str, Table]]:
    yield "table_1", _equations(results.settings["readings"]["lag"])
    yield "table_2", _priors(results)
