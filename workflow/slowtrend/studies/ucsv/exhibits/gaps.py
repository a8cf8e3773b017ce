"""Why the numbers differ: the tests of the published parameters, and the measures of fit."""

from typing import Literal, NamedTuple

from scipy import special

from slowtrend.report.exhibit import Below, Caption, Heading, Row, Table
from slowtrend.report.text import TeX, join, number, percent
from slowtrend.studies.ucsv.estimator.catalogue import MODELS, UNIVARIATE
from slowtrend.studies.ucsv.estimator.diagnostics import LEVEL
from slowtrend.studies.ucsv.exhibits.cells import SYMBOLS, flagged, shown, warnings_for
from slowtrend.studies.ucsv.exhibits.results import QUARTERS_A_YEAR, Results
from slowtrend.studies.ucsv.experiments.constant_variance import CONSTANT, implied_score
from slowtrend.studies.ucsv.experiments.profile import HELD, STARTS

_HALF_A_DIGIT = 0.005  # how far rounding can have moved a published RMSE or score
_SCORE_TOLERANCE = 0.1  # for the first quarters, when the filter's variance has not yet settled
_FAR_BELOW = 0.9  # a ratio of RMSEs

Outcome = Literal["rejected", "accepted", "undecided"]


class Gaps(NamedTuple):
    """What the section on the gaps quotes. Scores and errors are in percent a quarter."""

    outcomes: dict[str, dict[Outcome, list[str]]]  # by case of `HELD`, the models with each
    only_sigma_eta: bool  # whether UCSV-SW rejects the published σ_η, and accepts the other two
    sign_is_noise: bool  # whether it accepts a published ρ whose sign is not ours
    starts_agree: bool  # whether every other initial condition rejects that σ_η too
    start_falls: tuple[float, float]  # the least and greatest cost of that σ_η under them
    start_rhos: tuple[float, float]  # the least and greatest estimate of ρ under them
    our_implied: float  # the score that our benchmark's RMSE implies
    implied: float  # the score that the benchmark's published RMSE implies
    implied_annual: float  # the same, were the score of inflation in percent a year
    contradictory: bool  # whether the benchmark's published score is out of that RMSE's reach
    below_implied: list[str]  # the models whose published score is under what their RMSE implies
    ours_below_implied: list[str]
    least_rmse: float  # of the published ones
    rmse_out_of_reach: bool  # whether that is far below a long autoregression's on our series
    scores_are_lower: bool  # whether every published score is under ours
    volatility_gains: tuple[float, float]  # in score, of UCSV-SW over the benchmark: ours, theirs
    in_sample_gain: float  # the published gain in score from the best cycle with dynamics


def critical_fall(parameters: int) -> float:
    """The fall in log likelihood at which a likelihood-ratio test rejects so many restrictions."""
    return float(special.chdtri(parameters, LEVEL) / 2)


def outcome(results: Results, model: str, case: str, parameters: int) -> Outcome:
    """A test is undecided if simulation noise could turn it, or if its weights are degenerate."""
    margin = results["A.4", model, f"fall_{case}"] - critical_fall(parameters)
    clear = abs(margin) > 2 * results["A.4", model, f"fall_se_{case}"]
    if not clear or results.degenerate("A.4", model, f"_{case}"):
        return "undecided"
    return "rejected" if margin > 0 else "accepted"


def _our_fit(results: Results, model: str) -> tuple[float, float]:
    table = "A.5" if model == CONSTANT else "4"
    return results[table, model, "rmse"], results[table, model, "mpls"]


def _published_fit(results: Results, model: str) -> tuple[float, float]:
    table = "A.5" if model == CONSTANT else "4"
    return results.published(table, model, "rmse"), results.published(table, model, "mpls")


def _below_implied(rmse: float, score: float) -> bool:
    return score + _HALF_A_DIGIT < implied_score(rmse + _HALF_A_DIGIT)


def explain(results: Results) -> Gaps:
    outcomes: dict[str, dict[Outcome, list[str]]] = {}
    for case, held in HELD.items():
        outcomes[case] = {"rejected": [], "accepted": [], "undecided": []}
        for model in UNIVARIATE:
            outcomes[case][outcome(results, model, case, len(held))].append(model)
    falls = [results["A.4", "UCSV-SW", f"fall_{start}"] for start in STARTS]
    rhos = [results["A.4", "UCSV-SW", f"rho_{start}_free"] for start in STARTS]
    rmse, score = _published_fit(results, CONSTANT)
    scores = [_published_fit(results, model)[1] for model in UNIVARIATE]
    least_rmse = min(_published_fit(results, model)[0] for model in MODELS)
    rho = "4", "UCSV-SW", "rho"
    our_rmse, our_score = _our_fit(results, CONSTANT)
    others = ("sigma_eps", "rho", "sigma_eps_and_rho")
    return Gaps(
        outcomes=outcomes,
        only_sigma_eta="UCSV-SW" in outcomes["sigma_eta"]["rejected"]
        and all("UCSV-SW" in outcomes[case]["accepted"] for case in others),
        sign_is_noise="UCSV-SW" in outcomes["rho"]["accepted"]
        and results[rho] * results.published(*rho) < 0,
        starts_agree=all(outcome(results, "UCSV-SW", start, 1) == "rejected" for start in STARTS),
        start_falls=(min(falls), max(falls)),
        start_rhos=(min(rhos), max(rhos)),
        our_implied=implied_score(our_rmse),
        implied=implied_score(rmse),
        implied_annual=implied_score(rmse * QUARTERS_A_YEAR),
        contradictory=abs(score - implied_score(rmse)) > _SCORE_TOLERANCE,
        below_implied=[m for m in MODELS if _below_implied(*_published_fit(results, m))],
        ours_below_implied=[m for m in MODELS if _below_implied(*_our_fit(results, m))],
        least_rmse=least_rmse,
        rmse_out_of_reach=least_rmse < _FAR_BELOW * results["A.5", CONSTANT, "autoregression_rmse"],
        scores_are_lower=all(
            _published_fit(results, m)[1] < _our_fit(results, m)[1] for m in MODELS
        ),
        volatility_gains=(_our_fit(results, "UCSV-SW")[1] - our_score, scores[0] - score),
        in_sample_gain=max(scores[1:]) - scores[0],
    )


def profile_table(results: Results) -> Table:
    rows: list[Row] = []
    flags: list[bool] = []

    def add(label: str, case: str, parameters: int, models: tuple[str, ...]) -> None:
        falls, errors = [], []
        for model in models:
            flags.append(results.degenerate("A.4", model, f"_{case}"))
            star = "*" if outcome(results, model, case, parameters) == "rejected" else ""
            falls.append(flagged(shown(results["A.4", model, f"fall_{case}"]) + star, flags[-1]))
            errors.append(shown(results["A.4", model, f"fall_se_{case}"], 2, "()"))
        blanks = [""] * (len(UNIVARIATE) - len(models))
        rows.append([label, number(critical_fall(parameters), 2), *falls, *blanks])
        rows.append(Below(["", "", *errors, *blanks]))

    for case, held in HELD.items():
        add(join(*(SYMBOLS[name] for name in held), separator=", "), case, len(held), UNIVARIATE)
    rows.append(Heading(TeX(r"$\sigma_\eta$, with other initial conditions")))
    for case, start in STARTS.items():
        label = f"Shift {number(start.shift, 0)}, deviation {number(start.deviation, 1)}"
        add(label, case, 1, ("UCSV-SW",))
    note = (
        "The fall in log likelihood when the parameters named are held at their published values "
        "and the rest are estimated again. Monte Carlo errors are in parentheses. A fall can be "
        "slightly negative, since a search on a simulated likelihood may stop short of the maximum. "
        f"A star marks a fall that passes the critical value of a {percent(LEVEL)} "
        "likelihood-ratio test by over two such errors. The last rows shift the mean of the first "
        "log variances, and set their standard deviation."
    )
    return Table(
        Caption("profile", "A.4", "What the published parameters cost in fit", note),
        ["Held at the published value", "Critical value", *UNIVARIATE],
        rows,
        warnings=warnings_for(flags),
    )


def fit_table(results: Results) -> Table:
    models = (CONSTANT, *MODELS)
    rows: list[Row] = []
    for title, source in (("Ours", _our_fit), ("Published", _published_fit)):
        fits = [source(results, model) for model in models]
        rows += [
            Heading(title),
            ["RMSE", *(shown(rmse) for rmse, _ in fits)],
            ["Implied score", *(shown(implied_score(rmse)) for rmse, _ in fits)],
            ["Score (MPLS)", *(shown(score) for _, score in fits)],
            ["Score less implied", *(shown(score - implied_score(rmse)) for rmse, score in fits)],
        ]
    note = (
        f"In sample, one quarter ahead, in percent a quarter. {CONSTANT} is the benchmark with "
        "constant variances, whose published values are in the authors' Section 5.1. The implied "
        "score is that of normal forecasts with the same RMSE and one constant variance."
    )
    flags = [results.degenerate("4", model) for model in models]
    return Table(
        Caption("fit", "A.5", "The two measures of fit, against each other", note),
        ["", *map(flagged, models, flags)],
        rows,
        warnings=warnings_for(flags),
    )
