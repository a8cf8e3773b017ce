"""The study's tables. Numbers such as 4.2 are the paper's; lettered ones are ours."""

import math
from collections.abc import Callable
from functools import partial

from slowtrend.report.exhibit import Below, Caption, Heading, Row, Table
from slowtrend.report.text import TeX, number_or_dash
from slowtrend.studies.dsge.application import BOUNDS, NARROWED
from slowtrend.studies.dsge.paper.gap_tables import build_gap_tables
from slowtrend.studies.dsge.paper.labels import (
    CHAIRS,
    DIGITS,
    POINT_TITLES,
    RESCALED_TITLE,
    SERIES,
    chain_warnings,
    symbol,
)
from slowtrend.studies.dsge.paper.results import MODELS, POINT_MODELS, Results
from slowtrend.studies.dsge.particle_filter.filter import PROPOSALS
from slowtrend.studies.dsge.periods import MOMENTS, SWAPS, WINDOWS

_PARAMETER_TABLES = {
    "4.2": ("rigidities", "Posterior: nominal rigidities and structural shocks"),
    "4.3": ("volatility", "Posterior: the volatility processes"),
    "4.4": ("policy", "Posterior: monetary policy"),
}
_ERAS = {"all": "Whole sample", "before": "Before 1984", "after": "From 1984"}


def build_tables(results: Results) -> list[Table]:
    drift = chain_warnings(results.posteriors["drift"]["chains"])
    either = drift or chain_warnings(results.posteriors["no_drift"]["chains"])
    estimated = [_parameters(results, number) for number in _PARAMETER_TABLES]
    estimated.append(_comparison(results))
    derived = [_likelihood(results), _swaps(results), _eras(results)]
    for table in estimated:
        table.warnings = either
    for table in derived:
        table.warnings = drift
    return [_fixed(results), *estimated, *derived, *build_gap_tables(results)]


def _fixed(results: Results) -> Table:
    names = results.names("4.1")
    note = "The paper's values. As there, the response to output growth does not drift."
    return Table(
        Caption("fixed", "4.1", "Fixed parameters", note),
        [symbol(name) for name in names],
        [[f"{results.values['4.1', 'drift', name]:g}" for name in names]],
        align="c" * len(names),
    )


def _parameters(results: Results, table: str) -> Table:
    rows: list[Row] = []
    spread = "sd" if results.converged or results.hamiltonian else "normal_sd"
    verdicts = results.verdicts.query("table == @table").set_index("statistic")["verdict"]
    bounds = BOUNDS | NARROWED if results.hamiltonian else BOUNDS
    for name in results.names(table):
        digits = DIGITS.get(name, 3)
        cells = [results.printed(table, "drift", f"{name}.{x}") for x in ("mode", "sd")]
        for model in MODELS:
            keys = [(table, model, f"{name}.{x}") for x in (results.centre, spread)]
            cells += [results.values.get(key, math.nan) for key in keys]
        prior = "[{:g}, {:g}]".format(*bounds[name]).replace("-", "−")
        row = [symbol(name), prior, *(number_or_dash(cell, digits) for cell in cells)]
        rows.append([*row[:6], verdicts[f"{name}.mode"], *row[6:]])
    if results.hamiltonian:
        note = "Ours are in the scaled form, and the published ones in the authors'."
    else:
        note = "Our mode is the point of highest likelihood that we found."
    note += " The verdict is on the published mode."
    if spread == "normal_sd":
        note += " Our s.d. is that of the normal law fitted to the posterior, not the chains'."
    if table == "4.2":
        note += " The paper's prose has the two drifts the other way round; see the text."
    ours = [results.centre.title(), "s.d."]
    return Table(
        Caption(_PARAMETER_TABLES[table][0], table, _PARAMETER_TABLES[table][1], note),
        ["", "Flat prior on", "Mode", "s.d.", *ours, "Verdict", *ours],
        rows,
        groups=[("", 2), ("Published", 2), ("Ours", 3), ("Ours, no drift", 2)],
        align="lcrrrrlrr",
    )


def _likelihood(results: Results) -> Table:
    digits = {"log_likelihood": 0, "lowest": 0, "highest": 0, "sd": 1, "failures": 0}
    digits |= {"median_ess": 1, "least_ess": 1}
    rows: list[Row] = []
    for point in (point for point in POINT_MODELS if point in results.economies):
        rows.append(Heading(POINT_TITLES.get(point, RESCALED_TITLE)))
        for proposal in reversed(PROPOSALS):
            noise = results.economies[point]["likelihood"][proposal]
            label = "The paper's filter" if proposal == "paper" else "Guided filter"
            rows.append([label, *(number_or_dash(noise.get(key), n) for key, n in digits.items())])
    note = (
        "Both filters are our code, in the authors' form. A run fails when every particle's state "
        "explodes. The log likelihood is the log of the runs' mean, so the best run dominates it. "
        "The next three columns describe the logs of the runs that did not fail. "
        "Effective sample sizes are taken each quarter before resampling; the worst quarter's is a "
        "median over runs."
    )
    return Table(
        Caption("likelihood", "C", "The two filters", note),
        ["", "Log likelihood", "Lowest", "Highest", "s.d.", "Failed", "Median", "Worst quarter"],
        rows,
        groups=[("", 2), ("Single runs", 4), ("Effective sample size", 2)],
        align="lrrrrrrr",
    )


def _comparison(results: Results) -> Table:
    def row(label: str, table: str, statistic: str, digits: int) -> list[str]:
        keys = [(table, model, statistic) for model in MODELS]
        cells = [*(results.printed(*key) for key in keys), *map(results.values.get, keys)]
        return [label, *(number_or_dash(cell, digits) for cell in cells)]

    def errors(statistic: str) -> Below:
        cells = ["", "", ""]
        for model in MODELS:
            error = results.values.get(("comparison", model, f"{statistic}.error"), math.nan)
            cells.append(f"({number_or_dash(error, 2)})" if math.isfinite(error) else "")
        return Below(cells)

    estimates = {
        "log_mdd.bridge": "Log MDD, bridge sampling",
        "log_mdd.geweke": "Log MDD, harmonic mean",
        "log_mdd.importance": "Log MDD, importance sampling",
        "log_bayes_factor": "Log Bayes factor",
        "log_bayes_factor.geweke": "Log Bayes factor, harmonic mean",
        "log_bayes_factor.importance": "Log Bayes factor, importance sampling",
    }
    rows: list[Row] = [
        row("Log likelihood", "comparison", "log_likelihood", 1),
        errors("log_likelihood"),
        row("Parameters", "comparison", "parameters", 0),
        row("BIC", "comparison", "bic", 1),
    ]
    for statistic, label in estimates.items():
        if ("comparison", "drift", statistic) in results.values:
            rows += [row(label, "comparison", statistic, 1), errors(statistic)]
    rows = [row for row in rows if not isinstance(row, Below) or any(row.cells)]
    rows += [
        Heading("The chains"),
        row("Number", "chains", "count", 0),
        row("Draws kept from each", "chains", "draws", 0),
        row("Acceptance rate", "chains", "acceptance", 3),
        row("Longest run of rejections", "chains", "longest_stay", 0),
        row("Divergent trajectories", "chains", "divergences", 0),
        row(TeX(r"Largest $\hat R$"), "chains", "rhat", 3),
        row("Smallest effective sample", "chains", "ess", 0),
    ]
    withheld = (
        "The published log likelihoods are at the mode, and ours at the posterior medians. A "
        "density is withheld if the chains have not converged, or its error is over one."
        if results.hamiltonian
        else "They are too small when a few draws carry the weight. The harmonic mean, behind the "
        "first Bayes factor, is left out without three effective draws for each parameter."
    )
    note = (
        f"Monte Carlo errors are in parentheses. {withheld} The published Bayes factor is the "
        "authors' lower bound. They count the drift's fixed persistence among the parameters that "
        "the smaller model lacks; we do not."
    )
    return Table(
        Caption("comparison", "A", "Drift against no drift (the paper's section 6.8)", note),
        ["", *["Drift", "No drift"] * 2],
        rows,
        groups=[("", 1), ("Published", 2), ("Ours", 2)],
        align="lrrrr",
    )


def _moment_rows(results: Results, table: str, name: str, *, data: bool) -> list[Row]:
    def row(label: str, source: Callable[[str], float]) -> list[str]:
        return [label, *(number_or_dash(source(f"{name}.{moment}"), 2) for moment in MOMENTS)]

    def ours(model: str) -> Callable[[str], float]:
        return lambda statistic: results.values[table, model, statistic]

    if data:
        published = partial(results.printed, table, "data")
        return [row("Data: published", published), row("Data: ours", ours("data"))]
    estimated = ours(POINT_MODELS["estimated"])
    bands = []
    for moment in MOMENTS:
        lower = number_or_dash(estimated(f"{name}.{moment}.lower"), 1)
        upper = number_or_dash(estimated(f"{name}.{moment}.upper"), 1)
        bands.append(f"[{lower}, {upper}]")
    rows: list[Row] = [
        row("Counterfactual: published", partial(results.printed, table, "drift")),
        row("Ours, at the published parameters", ours(POINT_MODELS["published"])),
    ]
    if "rescaled" in results.economies:
        rows.append(
            row(TeX(r"Ours, at those with $\eta$ rescaled"), ours(POINT_MODELS["rescaled"]))
        )
    return [*rows, row("Ours, at our estimates", estimated), Below(["", *bands])]


def _moment_table(caption: Caption, rows: list[Row]) -> Table:
    return Table(
        caption,
        ["", *[name.split()[0] for name in SERIES.values()] * 2],
        rows,
        groups=[("", 1), ("Mean", 3), ("Standard deviation", 3)],
        align="l" + "r" * len(MOMENTS),
        notes=[
            "Inflation, output growth and the federal funds rate, in percent a year. Our "
            "counterfactuals are medians over histories, with 5% and 95% quantiles in brackets; a "
            "dash means that most exploded."
        ],
    )


def _swaps(results: Results) -> Table:
    rows: list[Row] = []
    for chair, (first, last) in WINDOWS.items():
        rows += [Heading(f"{CHAIRS[chair]}, {first}–{last}")]
        rows += _moment_rows(results, "6.1", chair, data=True)
        for guest in (guest for guest, host in SWAPS if host == chair):
            rows += [Heading(f"The same years under {CHAIRS[guest]}")]
            rows += _moment_rows(results, "6.1", f"{guest}_to_{chair}", data=False)
    note = "The paper does not date its rows. We chose the quarters that match its funds rate."
    return _moment_table(Caption("chairmen", "6.1", "Switching chairmen", note), rows)


def _eras(results: Results) -> Table:
    rows: list[Row] = []
    for era, title in {**_ERAS, "ratio": "The later period over the earlier"}.items():
        rows += [Heading(title), *_moment_rows(results, "6.2", era, data=True)]
        rows += _moment_rows(results, "6.2", era, data=False)
    note = "Each log volatility is held at its mean over the sample."
    return _moment_table(
        Caption("constant_volatility", "6.2", "No changes in volatility", note), rows
    )
