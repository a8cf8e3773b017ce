"""The paper's five tables, with its values beside ours."""

from collections.abc import Sequence

from slowtrend.models.ucsv.univariate import STATIONARY
from slowtrend.report.exhibit import Below, Caption, Heading, Row, Table
from slowtrend.report.text import TeX, listing, number
from slowtrend.studies.ucsv.estimator.catalogue import MODELS, MULTIVARIATE
from slowtrend.studies.ucsv.estimator.estimation import PAPER_DRAWS
from slowtrend.studies.ucsv.exhibits.cells import (
    FLAG,
    RESIDUAL_TESTS,
    SYMBOLS,
    flagged,
    rows_of,
    shown,
    warnings_for,
)
from slowtrend.studies.ucsv.exhibits.results import Results
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS
from slowtrend.studies.ucsv.experiments.monte_carlo import TRUTH
from slowtrend.studies.ucsv.experiments.rivals import METHODS, PERIODS
from slowtrend.studies.ucsv.setting_types import MonteCarloSettings, RepeatSettings

METHOD_NAMES = {
    "period": "SML, period density",
    "score": "SML, score density",
    "bootstrap": "Bootstrap filter",
    "auxiliary": "Auxiliary filter",
    "tempered": "Tempered filter",
}
_WEIGHTS = {
    "Weights behind the estimates": "",
    "Weights from the score density alone": "_score",
    "Weights from the period density": "_period",
}
_IN_BRACKETS = "Published values are in square brackets."


def monte_carlo(results: Results, settings: MonteCarloSettings) -> Table:
    lengths = sorted(settings["lengths"])

    def pairs(
        statistic: str, periods: Sequence[int], digits: int = 2, marks: str = ""
    ) -> list[str]:
        """Return our cell and the paper's for each length of series."""
        values = []
        for length in periods:
            key = "1", STATIONARY, f"{statistic}_T{length}"
            values += [results[key], results.published(*key)]
        return [shown(value, digits, marks) for value in values]

    def rate(label: str, statistic: str) -> list[str]:
        return [label, "", *pairs(statistic, lengths), "", ""]

    rows: list[Row] = []
    for name in ("alpha_eps", "alpha_eta", "phi_eps", "phi_eta", "sigma_eps", "sigma_eta"):
        means, error = pairs(f"{name}_mean", lengths), pairs(f"{name}_se", lengths[-1:])
        rows.append([SYMBOLS[name], number(TRUTH[name], 1), *means, *error])
        noise = pairs(f"{name}_seed_sd", lengths[-1:], 3, "[]")
        rows.append(Below(["", "", *pairs(f"{name}_sd", lengths, 2, "()"), *noise]))
    rows += [rate("Search unsettled", "unsettled"), rate("Escalated", "escalated")]
    rows.append(Heading("Residual tests: share rejected at 5%"))
    rows += [rate(label, test) for test, label in RESIDUAL_TESTS.items()]
    for title, suffix in _WEIGHTS.items():
        rows.append(Heading(title))
        rows.append(rate("Tail index", f"tail_index{suffix}"))
        rows.append(rate("Variance rejected", f"variance_test{suffix}"))
        rows.append(rate("Degenerate", f"degenerate{suffix}"))
    flags = [results.degenerate("1", STATIONARY, f"_T{t}") for t in lengths]
    note = (
        f"Means over {settings['replications']:,} replications (the paper has 1,000), with "
        f"standard deviations in parentheses. A fit has {PAPER_DRAWS} draws, and is escalated to "
        "annealing and more draws unless a third of them are effective. The last pair "
        f"of columns has the median standard error at T = {lengths[-1]:,} (the paper's is a mean) "
        f"and, in square brackets, the standard deviation over {settings['seeds']} seeds on one "
        "series. Our tail indices are medians. The paper's weight diagnostics are repeated in "
        "the last panel."
    )
    columns = ["", "True"]
    for flag in (*flags, flags[-1]):  # the standard error is that of the longest series
        columns += [flagged("Ours", flag), "Paper"]
    warning = f"{FLAG} Some replications rest on degenerate weights; the table gives their share."
    return Table(
        Caption("monte_carlo", "1", "Estimates on simulated data", note),
        columns,
        rows,
        groups=[("", 2), *((f"T = {t:,}", 2) for t in lengths), ("Standard error", 2)],
        align="l" + "r" * (3 + 2 * len(lengths)),
        warnings=[warning] if any(flags) else [],
    )


def rivals(results: Results, settings: RepeatSettings) -> Table:
    rows, flags = [], []
    for method in METHODS:

        def key(statistic: str, name: str = method.name) -> tuple[str, str, str]:
            return "2", STATIONARY, f"{statistic}_{name}"

        flags.append(results[key("degenerate")] > 0)
        rows.append(
            [
                flagged(METHOD_NAMES[method.kind], flags[-1]),
                f"{method.size:,}",
                shown(results[key("series_variance")], 1),
                shown(results[key("monte_carlo_variance")], 3),
                shown(results[key("median_monte_carlo_variance")], 3),
                shown(results[key("monte_carlo_variance", f"{method.name}_at_truth")], 3),
                shown(results.published(*key("total_variance"))),
                shown(results[key("tail_index")]),
                shown(results.published(*key("tail_index"))),
                shown(results[key("degenerate")]),
                shown(1000 * results[key("seconds")], 1),
                shown(1000 * results.published(*key("seconds")), 0),
            ]
        )
    note = (
        f"{settings['series']:,} series of {PERIODS} quarters (the paper has 1,000 series), each "
        f"evaluated at its own estimate with {settings['seeds']} seeds. The paper gives one "
        "variance; ours is split into what differs across series and the Monte Carlo noise on "
        "one. The noise is a mean over series, beside which stand its median and its mean at the "
        "true parameters. Tail indices and times are medians; a filter's weights are those of its least even "
        "step. Times are CPU time, include fitting the density, and come from a different machine "
        "than the paper's. SML is simulated maximum likelihood."
    )
    warning = f"{FLAG} Some evaluations rest on degenerate weights; the table gives their share."
    both = ["Ours", "Paper"]
    return Table(
        Caption("rivals", "2", "Noise and cost of one log likelihood", note),
        [
            "Method",
            "Size",
            "Series",
            "Noise",
            "Median",
            "At truth",
            "Paper",
            *both,
            "Degenerate",
            *both,
        ],
        rows,
        groups=[("", 2), ("Variance", 5), ("Tail index", 2), ("", 1), ("Milliseconds", 2)],
        align="l" + "r" * 11,
        warnings=[warning] if any(flags) else [],
    )


def models(results: Results, series: int) -> Table:
    own, roots = r"\Omega_{\xi,t}", r"\Omega_{\xi,t}^{1/2}"
    forms = {
        "UCSV-SW": (r"$\exp h_{\xi,t}$", "white noise"),
        "UCSV-AR": (r"$\exp h_{\xi,t}$", "AR(1)"),
        "UCSV-MA": (r"$\exp h_{\xi,t}$", "MA(1)"),
        "UCSV": (r"$\exp h_{\xi,t}$", "ARMA(1,1)"),
        "MUCSV-SW": (rf"$\exp(h^c_{{\xi,t}})\,\omega_\xi\omega_\xi' + {own}$", "white noise"),
        "MUCSV-EC": (rf"${roots} R_{{\xi,t}} {roots}$", "white noise"),
        "MUCSV-DF": (
            r"$\Lambda\Omega^f_{\eta,t}\Lambda'$ and $\Omega_{\varepsilon,t}$",
            "white noise",
        ),
    }
    rows = [
        [
            model,
            str(series if model in MULTIVARIATE else 1),
            TeX(variance),
            cycle,
            shown(results["3", model, "parameters"], 0),
            shown(results.published("3", model, "parameters"), 0),
        ]
        for model, (variance, cycle) in forms.items()
    ]
    note = TeX(
        r"$\xi$ stands for $\eta$ or $\varepsilon$. Each $\Omega$ is diagonal, with a random walk "
        r"in each log entry. $R_{\xi,t}$ has one correlation, the logistic function of a random "
        r"walk. $\Lambda$ is unit lower triangular. The paper's counts are for 18 series and 3 "
        r"factors."
    )
    return Table(
        Caption("models", "3", "The seven models", note),
        ["Model", "Series", "Variance of the shocks", "Cycle", "Ours", "Paper"],
        rows,
        groups=[("", 4), ("Parameters", 2)],
        align="lrllrr",
    )


def estimates(results: Results, names: Sequence[str], caption: Caption) -> Table:
    """Table 4 for any of the models."""

    def rows_for(label: str, statistic: str, digits: int = 2, error: str = "") -> list[Row]:
        return rows_of(results, label, [("4", m, statistic) for m in names], digits, error)

    rows: list[Row] = []
    for name in ("sigma_eta", "sigma_eps", "rho", "phi", "theta", "sigma_eta_1", "sigma_eps_1"):
        if any(results.has("4", model, name) for model in names):
            rows += rows_for(SYMBOLS[name], name, error="_se")
    rows += [*rows_for("RMSE", "rmse"), *rows_for("MPLS", "mpls")]
    rows += rows_for("Log likelihood", "log_likelihood", error="_se")
    rows += [Heading("Importance weights"), *rows_for("Tail index", "tail_index")]
    rows += [*rows_for("Draws", "draws", 0), *rows_for("Effective draws", "effective", 0)]
    rows += [*rows_for("Variance test, p", "variance_p"), Heading("Residual tests, p")]
    for test, label in RESIDUAL_TESTS.items():
        rows += rows_for(label, f"{test}_p")
    flags = [results.degenerate("4", model) for model in names]
    warnings = warnings_for(flags)
    if unsettled := [model for model in names if not results["4", model, "converged"]]:
        warnings.append(f"The maximisation had not settled for {listing(unsettled)}.")
    return Table(caption, ["", *map(flagged, names, flags)], rows, warnings=warnings)


def full_sample(results: Results, quarters: Sequence[str]) -> Table:
    note = (
        f"{quarters[0]}–{quarters[-1]}; one fit a model. {_IN_BRACKETS} Standard errors are in "
        "parentheses, and absent at a bound or where the likelihood is flat; the log likelihood's "
        "is its Monte Carlo error. The first three rows are the common shocks' in MUCSV-SW, the "
        "correlations' in MUCSV-EC, and the first factor's and headline's in MUCSV-DF. RMSE and "
        "mean predictive log score (MPLS) are for headline inflation in percent a quarter, given "
        "the estimated volatilities. Multivariate likelihoods are of all the series. Residuals are "
        "a particle filter's for one series, and given the estimated volatilities for several."
    )
    return estimates(results, MODELS, Caption("estimates", "4", "Estimates on PCE inflation", note))


def forecasts(results: Results, first_origin: str) -> Table:
    rows: list[Row] = []
    for title, name in (("RMSE, ratio to UCSV-SW", "rmse"), ("MPLS, less UCSV-SW's", "mpls")):
        rows.append(Heading(title))
        for h in HORIZONS:
            rows += rows_of(results, f"h = {h}", [("5", m, f"{name}_h{h}") for m in MODELS])
    rows.append(Heading("Re-estimation (the paper's is every quarter)"))
    for label, name in (("Quarters between", "every"), ("Fits", "fits")):
        rows += rows_of(results, label, [("5", model, name) for model in MODELS], 0)
    for label, name in (("Escalated fits", "escalated"), ("Degenerate fits", "degenerate")):
        rows += rows_of(results, label, [("5", model, name) for model in MODELS], 0)
    counts = listing([shown(results["5", "UCSV-SW", f"forecasts_h{h}"], 0) for h in HORIZONS])
    note = (
        f"Headline inflation h quarters ahead, from origins {first_origin} onwards: {counts} "
        f"forecasts. {_IN_BRACKETS} Volatilities are updated at every origin. The multivariate "
        "fits use unweighted draws, so they cannot be degenerate."
    )
    flags = [results.degenerate("5", model) for model in MODELS]
    caption = Caption("forecasts", "5", "Forecasts from expanding windows", note)
    return Table(caption, ["", *map(flagged, MODELS, flags)], rows, warnings=warnings_for(flags))
