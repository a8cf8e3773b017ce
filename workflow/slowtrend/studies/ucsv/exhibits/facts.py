"""The results that the paper's prose quotes."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import TypedDict

import numpy as np

from slowtrend.data.series import SERIES
from slowtrend.models.ucsv.univariate import STATIONARY
from slowtrend.studies.ucsv.estimator.catalogue import MODELS, MULTIVARIATE, UNIVARIATE
from slowtrend.studies.ucsv.estimator.particle_filters import FILTERS
from slowtrend.studies.ucsv.exhibits.results import Results
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS
from slowtrend.studies.ucsv.records import Comparison, Found, Link

Range = tuple[float, float]  # the least and the greatest


class Longest(TypedDict):
    """What Table 1 finds for σ_η on its longest series, and the shares of its replications."""

    median: float
    sd: float
    se: float
    seed_sd: float
    repeat_median: float
    repeat_sd: float
    period_sd: float
    least_sd: float
    escalated: float
    share: float  # with degenerate weights
    plain_share: float  # the same, without annealing
    degenerate: bool


class Degenerate(TypedDict):
    """The models whose weights are degenerate, under each density and in Tables 5 and A.2."""

    period: list[str]
    score: list[str]
    annealed: list[str]
    forecasts: list[str]
    agreement: list[str]


class Noisiest(TypedDict):
    """The tenth of Table 2's series on which the score density is noisiest."""

    count: int
    share: float  # of all the noise
    scale: float  # the least of their larger σs
    usual_scale: float  # the median of that over all the series


class LinkFacts(TypedDict):
    """One sample's trend from prices alone, against its trend with the survey."""

    title: str
    degenerate: bool
    distance: float  # between their medians, on average
    widths: list[float]  # of their bands, on average
    differences: Mapping[str, Sequence[str]]
    best_rmse: list[str]
    best_score: list[str]


class Facts(TypedDict):
    """A cost is noise times seconds, as a ratio. `cycle` is of the models with an ARMA cycle."""

    longest: Longest
    rho_error: bool  # whether ρ has a standard error
    univariate_degenerate: bool
    degenerate: Degenerate
    period_effective: Range
    published_gap: float  # in the log likelihood, between our estimate and the paper's
    cycle_gain: float
    largest_z: float
    filters_cost: float
    filters_cost_at_truth: float
    period_cost: float
    noisiest: Noisiest
    cycle_rmse: Range
    cycle_mpls: float
    cycle_mpls_published: float
    sector_rmse: Range
    sector_mpls: Range
    links: list[LinkFacts]


def collect_facts(results: Results, found: Found) -> Facts:
    def span(table: str, models: tuple[str, ...], *statistics: str) -> Range:
        values = [results[table, model, name] for model, name in product(models, statistics)]
        return min(values), max(values)

    def degenerate(table: str, suffix: str = "") -> list[str]:
        return [model for model in MODELS if results.degenerate(table, model, suffix)]

    gains = [("5", model, f"mpls_h{h}") for model, h in product(UNIVARIATE[1:], HORIZONS)]
    rivals = found["rivals"]
    noise = np.array(rivals["noise"]["score-200"])
    noisiest = np.argsort(noise)[-max(noise.size // 10, 1) :]
    scales = np.max(rivals["scales"], axis=1)
    likelihoods = [results["4", model, "log_likelihood"] for model in UNIVARIATE]
    return {
        "longest": _longest(results, max(map(int, found["monte_carlo"]["replications"]))),
        "rho_error": np.isfinite(results["4", "UCSV-SW", "rho_se"]),
        "univariate_degenerate": any(results.degenerate("4", model) for model in UNIVARIATE),
        "degenerate": {
            "period": degenerate("A.1", "_period"),
            "score": degenerate("A.1", "_score"),
            "annealed": degenerate("4"),
            "forecasts": degenerate("5"),
            "agreement": degenerate("A.2"),
        },
        "period_effective": span("A.1", UNIVARIATE, "effective_period"),
        "published_gap": likelihoods[0] - results["A.2", "UCSV-SW", "log_likelihood_at_published"],
        "cycle_gain": max(likelihoods[1:]) - likelihoods[0],
        "largest_z": np.abs(span("A.2", (STATIONARY, *MODELS), "z")).max(),
        "filters_cost": 1 / _over_best_filter(rivals, "score-200"),
        "filters_cost_at_truth": 1 / _over_best_filter(rivals["at_truth"], "score-200"),
        "period_cost": _over_best_filter(rivals, "period-200"),
        "noisiest": {
            "count": noisiest.size,
            "share": noise[noisiest].sum() / noise.sum(),
            "scale": scales[noisiest].min(),
            "usual_scale": np.median(scales),
        },
        "cycle_rmse": span("5", UNIVARIATE[1:], *(f"rmse_h{h}" for h in HORIZONS)),
        "cycle_mpls": max(results[key] for key in gains),
        "cycle_mpls_published": max(results.published(*key) for key in gains),
        "sector_rmse": span("5", MULTIVARIATE, *(f"rmse_h{h}" for h in HORIZONS)),
        "sector_mpls": span("5", MULTIVARIATE, *(f"mpls_h{h}" for h in HORIZONS)),
        "links": [_link_facts(*pair) for pair in found["links"].items()],
    }


def _longest(results: Results, periods: int) -> Longest:
    def value(statistic: str) -> float:
        return results["1", STATIONARY, f"{statistic}_T{periods}"]

    return {
        "median": value("sigma_eta_median"),
        "sd": value("sigma_eta_sd"),
        "se": value("sigma_eta_se"),
        "seed_sd": value("sigma_eta_seed_sd"),
        "repeat_median": value("sigma_eta_repeat_median"),
        "repeat_sd": value("sigma_eta_repeat_sd"),
        "period_sd": value("sigma_eta_period_sd"),
        "least_sd": value("sigma_eta_least_sd"),
        "escalated": value("escalated"),
        "share": value("degenerate"),
        "plain_share": value("degenerate_score"),
        "degenerate": value("degenerate") > 0,
    }


def _link_facts(sample: str, link: Link) -> LinkFacts:
    prices, survey = (np.array(link["trends"][model]) for model in ("UCSV-SW", "si"))
    # In the words that release 0.1.0's template completes: "The lowest RMSE belongs to ...".
    nobody = ["no forecaster that this table alone can name"]
    return {
        "title": SERIES[sample].title,
        "degenerate": link["degenerate"],
        "distance": np.abs(prices[0] - survey[0]).mean(),
        "widths": [np.mean(band[2] - band[1]) for band in (prices, survey)],
        "differences": link["differences"],
        "best_rmse": nobody,
        "best_score": nobody,
    }


def _over_best_filter(rivals: Comparison, method: str) -> float:
    """A method's noise times cost, over the least among the particle filters."""
    costs = {name: x["variance_times_seconds"] for name, x in rivals["methods"].items()}
    return costs[method] / min(cost for name, cost in costs.items() if name.startswith(FILTERS))
