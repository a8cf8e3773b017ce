"""Tables that the paper does not have: two checks on the estimator, and the survey comparison."""

from collections.abc import Mapping
from itertools import product

from slowtrend.backtesting.origins import HORIZONS
from slowtrend.backtesting.scores import LOSSES
from slowtrend.backtesting.wording import label
from slowtrend.data.series import SERIES
from slowtrend.models.ucsv.univariate import STATIONARY
from slowtrend.report.exhibit import Below, Caption, Heading, Row, Table
from slowtrend.report.text import TeX
from slowtrend.studies.ucsv.estimator.catalogue import MODELS
from slowtrend.studies.ucsv.estimator.estimation import PAPER_DRAWS
from slowtrend.studies.ucsv.exhibits.cells import SYMBOLS, flagged, shown, warnings_for
from slowtrend.studies.ucsv.exhibits.results import Results
from slowtrend.studies.ucsv.experiments.agreement import PAIR_QUARTERS
from slowtrend.studies.ucsv.records import Link
from slowtrend.studies.ucsv.setting_types import AgreementSettings


def densities(results: Results) -> Table:
    rows: list[Row] = []
    flags: list[bool] = []

    def add(label: str, table: str, name: str, suffix: str, digits: int, flag: bool) -> None:
        marks = [flag and results.degenerate(table, model, suffix) for model in MODELS]
        cells = [shown(results[table, model, name + suffix], digits) for model in MODELS]
        rows.append([label, *map(flagged, cells, marks)])
        flags.extend(marks)

    for title, table, suffix in (
        ("Period density (the paper's)", "A.1", "_period"),
        ("Score density", "A.1", "_score"),
        ("Score density, annealed", "4", ""),
    ):
        rows.append(Heading(title))
        add("Log likelihood", table, "log_likelihood", suffix, 1, True)
        add("Draws", table, "draws", suffix, 0, False)
        add("Effective draws", table, "effective", suffix, 1, False)
        add("Tail index", table, "tail_index", suffix, 2, False)
        add("Variance test, p", table, "variance_p", suffix, 2, False)
    rows.append(
        Heading(f"Estimates when the period density is maximised, with {PAPER_DRAWS} draws")
    )
    for name in ("sigma_eta", "sigma_eps", "rho"):
        add(SYMBOLS[name], "A.1", name, "_period_estimate", 2, True)
    note = (
        "The first three panels are at the estimates of Table 4. All three estimate the same "
        "likelihood without bias; uneven weights make its logarithm come out too low."
    )
    caption = Caption("densities", "A.1", "Three importance densities", note)
    return Table(caption, ["", *MODELS], rows, warnings=warnings_for(flags))


def agreement(results: Results, settings: AgreementSettings) -> Table:
    names = (STATIONARY, *MODELS)
    flags = [results.degenerate("A.2", model) for model in names]
    digits = {"log_likelihood": 2, "log_likelihood_se": 3, "filter": 2, "filter_se": 3, "z": 2}
    rows = []
    for model, flag in zip(names, flags, strict=True):
        cells = [shown(results["A.2", model, column], digits[column]) for column in digits]
        rows.append([flagged(model, flag), *cells])
    note = (
        f"{settings['draws']:,} draws with {settings['temperatures']} annealing steps, against the "
        f"mean of {settings['runs']} bootstrap filters of {settings['particles']:,} particles. The "
        "stationary model is on a simulated series, and the other univariate ones are at Table 4's "
        "estimates. The multivariate ones have headline and the first sector, for up to "
        f"{PAIR_QUARTERS} quarters. z is the gap over its standard error."
    )
    return Table(
        Caption("agreement", "A.2", "The simulated likelihood against a particle filter", note),
        ["Model", "Log likelihood", "Error", "Log likelihood", "Error", TeX("$z$")],
        rows,
        groups=[("", 1), ("Importance sampling", 2), ("Particle filter", 2), ("", 1)],
        align="lrrrrr",
        warnings=warnings_for(flags),
    )


def link(results: Results, links: Mapping[str, Link]) -> Table:
    rows: list[Row] = []
    warnings: list[str] = []
    for sample, found in links.items():
        warnings += found["warnings"]
        rows.append(Heading(f"{SERIES[sample].title}, origins from {found['first_origin']}"))
        for model in map(str, dict.fromkeys(found["scores"]["model"])):
            scores, tests = [], []
            for loss, horizon in product(LOSSES, HORIZONS):
                scores.append(shown(results["A.3", model, f"{loss}_{horizon}_{sample}"]))
                tests.append(shown(results["A.3", model, f"{loss}_p_{horizon}_{sample}"], 2, "[]"))
            rows.append([label(model), *scores])
            if any(tests):
                rows.append(Below(["", *tests]))
    note = (
        "Errors in forecasts of mean inflation, in percent a year; lower is better. RE and SI are "
        "Nason and Smith's models of rational expectations and sticky information, and UCSV is "
        "UCSV-SW. In square brackets are Diebold–Mariano p-values "
        "against UCSV, which allow for overlap and for the number of rivals. Parameters are drawn "
        f"from their posterior every {found['every']} quarters, on data before the origin alone, and "
        "SI is at its mode with the most mass. Prices are those of one late vintage. The survey's "
        "four-quarter forecast also serves further ahead."
    )
    return Table(
        Caption("link", "A.3", "Forecasts with and without the survey", note),
        ["Years ahead", *["1", "2", "1–5"] * 2],
        rows,
        groups=[("", 1), *((name, len(HORIZONS)) for name in LOSSES.values())],
        align="l" + "r" * 2 * len(HORIZONS),
        warnings=warnings,
    )
