"""The study's estimates file, exhibits and paper."""

import math
from pathlib import Path
from statistics import NormalDist

from slowtrend.common.files import write_text
from slowtrend.report.csv_file import write_csv
from slowtrend.report.render import render, save_tables
from slowtrend.report.style import save_figure
from slowtrend.report.text import number, number_or_dash
from slowtrend.studies import verdict_rule
from slowtrend.studies.departures import no_verdict
from slowtrend.studies.dsge.application import FIXED, NARROWED
from slowtrend.studies.dsge.paper.figures import build_figures
from slowtrend.studies.dsge.paper.findings import NARROW, Findings
from slowtrend.studies.dsge.paper.labels import symbol
from slowtrend.studies.dsge.paper.published import VOLATILITY_AXIS
from slowtrend.studies.dsge.paper.results import Results
from slowtrend.studies.dsge.paper.tables import build_tables
from slowtrend.studies.dsge.setting_types import JobSettings

AUTHORS = {"vintage": "2007-09-01"}  # the settings under which the study estimates what they did
_LARGEST_MISMATCH = 3.0  # points a year, about the standard deviation of inflation
_NEAR_BOUND = 0.5  # posterior standard deviations between a bound and the 95% quantile


def write_documents(
    results: Results, folder: Path, settings: JobSettings, current_to: str | None = None
) -> None:
    """Write the estimates, the verdicts, the exhibits and the paper into `folder`.

    Args:
        settings: the config's `dsge` section with the vintage that was used, and the `scale`.
        current_to: if that vintage is today's, the last quarter that its national accounts had.
    """
    results.save(folder / "estimates.csv")
    results.save_explanations(folder / "explanations.csv")
    write_csv(folder / "convergence.csv", results.convergence)
    write_csv(folder / "verdicts.csv", results.verdicts)
    write_text(folder / "headlines.txt", "".join(f"{line}\n" for line in headlines(results)))
    save_tables(build_tables(results), folder / "tables")
    captions = {}
    for caption, figure in build_figures(results):
        save_figure(figure, folder / "figures" / caption.key, formats=["pdf"])
        captions[caption.key] = caption

    def ours(table: str, model: str, statistic: str, digits: int = 2) -> str:
        return number_or_dash(results.values[table, model, statistic], digits)

    def theirs(table: str, model: str, statistic: str, digits: int = 2) -> str:
        return number_or_dash(results.printed(table, model, statistic), digits)

    def has(table: str, model: str, statistic: str) -> bool:
        return math.isfinite(results.values.get((table, model, statistic), math.nan))

    drift, economies = results.posteriors["drift"], results.economies.values()
    findings = Findings(results)
    centre = drift.get("mode", drift["median"])
    render(
        "dsge/paper.tex.j2",
        folder / "paper.tex",
        ours=ours,
        theirs=theirs,
        has=has,
        finite=math.isfinite,
        results=results,
        findings=findings,
        symbol=symbol,
        narrow=NARROW,
        axis=VOLATILITY_AXIS,
        modes=_tally_of_modes(results),
        figures=captions,
        settings=settings,
        current_to=current_to,
        quarters=results.quarters,
        converged=results.converged,
        rule=verdict_rule,
        verdict=_verdict(results),
        bayes_factor=_bayes_factor(results),
        caution=_caution(results),
        narrowed=NARROWED,
        binding=[
            symbol(name)
            for name, (_, bound) in NARROWED.items()
            if bound - drift["upper"][name] < _NEAR_BOUND * drift["sd"][name]
        ],
        drift_sd=centre["sigma_pi"] / math.sqrt(1 - FIXED["rho_gamma_Pi"] ** 2),
        sign_changes=NormalDist().cdf(-1 / results.printed("4.3", "drift", "eta_phi.mode")),
        largest_eta=max(value for name, value in centre.items() if name.startswith("eta_")),
        has_harmonic_mean=has("comparison", "drift", "log_bayes_factor"),
        data_gaps={
            "output": findings.data_gap("6.2", "output_growth"),
            "others": findings.data_gap("6.2", "inflation", "funds_rate"),
        },
        replay_error=max(economy["replay_error"] for economy in economies),
        exploded=max(economy["exploded_futures"] for economy in economies),
    )


def headlines(results: Results) -> list[str]:
    table = results.convergence
    health = (
        f"The chains have {'' if results.converged else 'not '}converged: R-hat is at most "
        f"{table['r_hat'].max():.3f} and ESS at least {table['ess'].min():.0f}."
    )
    return [health, f"{_bayes_factor(results)} {_caution(results)}".strip(), _verdict(results)]


def _caution(results: Results) -> str:
    gaps = results.economies["estimated"]["inflation_gaps"]
    if not abs(gaps["linear"] - gaps["actual"]) > _LARGEST_MISMATCH:
        return ""
    return (
        "At our estimates the second-order solution lets the drift act much as a shifting inflation "
        "target would, so evidence for it need not be evidence of a changing response."
    )


def _verdict(results: Results) -> str:
    if results.departures:
        return no_verdict(results.departures)
    if not results.converged:
        return "The estimates are provisional, and give no verdict on the authors' results."
    return verdict_rule.describe(_tally_of_modes(results)).replace("numbers", "parameters")


def _tally_of_modes(results: Results) -> verdict_rule.Tally:
    return verdict_rule.tally(results.verdicts[results.verdicts["statistic"].str.endswith(".mode")])


def _bayes_factor(results: Results) -> str:
    key = "comparison", "drift", "log_bayes_factor"
    value = results.values[key]
    error = results.values["comparison", "drift", "log_bayes_factor.error"]
    if not (results.converged and math.isfinite(value)):
        return "These chains do not support a Bayes factor for a drifting Taylor rule."
    return (
        f"The log Bayes factor for a drifting Taylor rule is {number(value, 1)}, with a Monte Carlo "
        f"error of {number(error, 2)}; the authors report at least {number(results.printed(*key), 0)}."
    )
