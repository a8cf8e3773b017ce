"""The results that the paper's prose quotes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypedDict

import pandas as pd

from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.report.text import TeX
from slowtrend.studies.news_noise.fit import NEWS, NOISE, Fit
from slowtrend.studies.news_noise.model import Orders
from slowtrend.studies.news_noise.study import SPECIFICATIONS, Study
from slowtrend.studies.news_noise.tables import symbol
from slowtrend.studies.numbers import Numbers, judge_numbers
from slowtrend.studies.verdict_rule import QUANTILE_YARDSTICK, Tally, tally

LAST_DIGIT = 0.01  # of the published tables
_UNIT_SCALE = r"p?acf\d+|weight.*"  # exact, and printed to two decimals, like a prior's quantile


class Agreement(NamedTuple):
    """How a group of our numbers compares with the published ones."""

    cells: int
    within_last_digit: int
    largest_gap: float
    statistic: str
    ours: float
    published: float


class FitSummary(TypedDict):
    """One fit, as the prose quotes it. Its parameters' estimates are here too, under their names."""

    first: str
    last: str
    excluded: str
    noise_weights: Mapping[str, float]
    news_weights: Mapping[str, float]
    noise_now: float
    news_now: float
    noise_sd: float
    news_sd: float
    mean_gap: float


class Findings(TypedDict):
    verdicts: Tally
    everything: Agreement
    table_6: Agreement
    textbook: Agreement
    parameters: Agreement
    errors: Agreement
    weights: Agreement
    variances: Agreement
    innovations: Agreement
    last_digit: float
    worst_parameter: TeX
    worst_error: TeX
    worst_parameter_in_errors: float  # its gap, over our standard error
    likelihood_gap: float
    gain_over_static: float
    gain_from_arma: float
    best_orders: Orders
    authors_orders_are_best: bool
    bic_lead: float  # of the best orders over the next
    fits: dict[str, FitSummary]


def departures(study: Study) -> list[str]:
    """No setting touches the replication, so only the data can differ from the authors'."""
    return [] if study.paper_vintage else ["today's vintage stands in for that of September 2007"]


def verdicts(ours: Numbers, published: Numbers, reasons: Sequence[str] = ()) -> pd.DataFrame:
    """By the main paper's rule. `reasons` are the run's `departures`."""
    errors = {
        (table, model, statistic.removeprefix("se_")): value
        for (table, model, statistic), value in published.items()
        if statistic.startswith("se_")
    }
    exact = {key: QUANTILE_YARDSTICK for key in published if re.fullmatch(_UNIT_SCALE, key[-1])}
    return judge_numbers(ours, published, errors=errors, yardsticks=exact, departures=reasons)


def agreement(ours: Numbers, published: Numbers, pattern: str, prefix: str = "") -> Agreement:
    """Over the published keys that match `pattern` as "table/model/statistic".

    `prefix` goes before our statistic's name, to compare another definition.
    """
    chosen = {key: x for key, x in published.items() if re.fullmatch(pattern, "/".join(key))}
    renamed = {(t, m, statistic): ours[t, m, prefix + statistic] for t, m, statistic in chosen}
    cells = judge_numbers(renamed, chosen)
    gaps = (cells["ours"] - cells["published"]).abs()
    worst = cells.loc[gaps.idxmax(), ["statistic", "ours", "published"]]
    return Agreement(len(chosen), int((gaps <= LAST_DIGIT).sum()), gaps.max(), *worst)


def findings(study: Study, ours: Numbers, published: Numbers) -> Findings:
    fit = study.fits["dynamic"]
    parameters = agreement(ours, published, "7/dynamic/(?!se_).*")
    errors = agreement(ours, published, "7/dynamic/se_.*")
    printed = [published["7", "dynamic", name] for name in fit.parameters.index]
    at_published = replace(fit, parameters=fit.parameters.assign(estimate=printed))
    compared = {name: study.fits[name] for name in SPECIFICATIONS}
    best, runner_up, *_ = sorted(compared.values(), key=lambda each: each.bic)
    worst_parameters_error = ours["7", "dynamic", f"se_{parameters.statistic}"]
    return Findings(
        verdicts=tally(verdicts(ours, published, departures(study))),
        everything=agreement(ours, published, ".*"),
        table_6=agreement(ours, published, "6./.*"),
        textbook=agreement(ours, published, "6./.*", "textbook_"),
        parameters=parameters,
        errors=errors,
        weights=agreement(ours, published, "7/.*/weight.*"),
        variances=agreement(ours, published, "7/.*/variance.*"),
        innovations=agreement(ours, published, "7/innovation.*"),
        last_digit=LAST_DIGIT,
        worst_parameter=symbol(parameters.statistic),
        worst_error=symbol(errors.statistic.removeprefix("se_")),
        worst_parameter_in_errors=parameters.largest_gap / worst_parameters_error,
        likelihood_gap=fit.log_likelihood - at_published.log_likelihood,
        gain_over_static=fit.log_likelihood - compared["static"].log_likelihood,
        gain_from_arma=compared["arma"].log_likelihood - fit.log_likelihood,
        best_orders=best.orders,
        authors_orders_are_best=best.orders == fit.orders,
        bic_lead=runner_up.bic - best.bic,
        fits={name: _summary(each) for name, each in study.fits.items()},
    )


def _summary(fit: Fit) -> FitSummary:
    noise, news = fit.truth(NOISE), fit.truth(NEWS)
    span, rows = [*fit.periods.items()][-1]
    summary = FitSummary(
        first=fit.measures.quarters[0],
        last=fit.measures.quarters[-1],
        excluded=describe_quarters(map(quarter_index, fit.excluded)).replace("-", "–"),
        noise_weights=fit.weights(NOISE, 0).loc[span, 0].to_dict(),
        news_weights=fit.weights(NEWS, 0).loc[span, 0].to_dict(),
        noise_now=noise["estimate"].iloc[-1],
        news_now=news["estimate"].iloc[-1],
        noise_sd=noise["sd"].iloc[-1],
        news_sd=news["sd"].iloc[-1],
        mean_gap=(news - noise)["estimate"].abs()[rows & fit.included].mean(),
    )
    summary.update(fit.parameters["estimate"].to_dict())
    return summary
