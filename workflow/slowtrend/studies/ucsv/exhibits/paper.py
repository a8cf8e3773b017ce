"""The study's paper: its exhibits, and the figures that its prose quotes."""

from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from slowtrend.common.files import write_text
from slowtrend.data.series import SERIES
from slowtrend.models.ucsv.model import DIFFUSE, OPENING_QUARTERS, Model
from slowtrend.models.ucsv.univariate import STATIONARY
from slowtrend.report.exhibit import Caption
from slowtrend.report.render import render, save_tables
from slowtrend.report.style import save_figure
from slowtrend.report.text import listing, number
from slowtrend.studies.numbers import Numbers
from slowtrend.studies.ucsv.estimator.catalogue import MODELS, MULTIVARIATE, UNIVARIATE
from slowtrend.studies.ucsv.estimator.particle_filters import FILTERS
from slowtrend.studies.ucsv.estimator.period_density import NODES
from slowtrend.studies.ucsv.exhibits import added_tables, figures, tables
from slowtrend.studies.ucsv.exhibits.cells import warnings_for
from slowtrend.studies.ucsv.exhibits.results import Results, collect
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS
from slowtrend.studies.ucsv.records import Comparison, Found, Link
from slowtrend.studies.ucsv.setting_types import UcsvSettings

_SPREADS = ("median", "sd", "se", "seed_sd", "repeat_median", "repeat_sd", "period_sd", "least_sd")


def _captions(found: Found) -> dict[str, Caption]:
    fits = "".join(warnings_for(fit["degenerate"] for fit in found["fits"].values()))
    links = "".join(warnings_for(link["degenerate"] for link in found["links"].values()))
    captions = (
        Caption(
            "grid",
            "1",
            "The Gauss–Hermite grid, whole and pruned",
            f"{NODES} nodes in each dimension. Larger points have more weight.",
        ),
        Caption(
            "trends",
            "2",
            "Trend inflation",
            f"Means given the whole sample, at the single fit of Table 4. {fits}",
        ),
        Caption(
            "volatilities",
            "3",
            "Volatility of the shocks to headline inflation",
            f"Mean standard deviations given the whole sample, at the same fit. {fits}",
        ),
        Caption(
            "link_trends",
            "A.1",
            "The trend from prices alone, and with the survey",
            "Medians and pointwise 95% bands, given the whole sample. "
            "SI is at the paper's mode. Its band includes "
            f"uncertainty about its parameters, and UCSV's does not. {links}",
        ),
    )
    return {caption.key: caption for caption in captions}


def _link_facts(sample: str, link: Link) -> dict[str, object]:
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


def _headlines(results: Results) -> str:
    def listed(source: Callable[[str], float]) -> str:
        return listing([number(source(name), 2) for name in ("sigma_eta", "sigma_eps", "rho")])

    ours = listed(lambda name: results["4", "UCSV-SW", name])
    theirs = listed(partial(results.published, "4", "UCSV-SW"))
    unsound = [m for m in MODELS if results.degenerate("4", m) or results.degenerate("5", m)]
    return (
        f"UCSV-SW's σ_η, σ_ε and ρ are {ours}; the published ones are {theirs}.\n"
        f"Tables 4 and 5 rest on degenerate weights for {listing(unsound) or 'no model'}.\n"
    )


def _facts(results: Results, found: Found) -> dict[str, object]:
    def span(table: str, models: tuple[str, ...], *statistics: str) -> tuple[float, float]:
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
    longest = f"_T{max(map(int, found['monte_carlo']['replications']))}"
    return {
        "longest": {
            **{s: results["1", STATIONARY, f"sigma_eta_{s}{longest}"] for s in _SPREADS},
            "escalated": results["1", STATIONARY, f"escalated{longest}"],
            "share": results["1", STATIONARY, f"degenerate{longest}"],
            "plain_share": results["1", STATIONARY, f"degenerate_score{longest}"],
            "degenerate": results.degenerate("1", STATIONARY, longest),
        },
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


def write(found: Found, published: Numbers, settings: UcsvSettings, folder: Path) -> None:
    """Write estimates.csv, tables/, figures/ and paper.tex from what the study's jobs `found`."""
    results, prices = collect(found, published), found["prices"]
    results.save(folder / "estimates.csv")
    write_text(folder / "headlines.txt", _headlines(results))
    quarters, headline = prices["quarters"], [row[0] for row in prices["inflation"]]
    exhibits = (
        tables.monte_carlo(results, settings["monte_carlo"]),
        tables.rivals(results, settings["rivals"]),
        tables.models(results, len(prices["names"])),
        tables.full_sample(results, quarters),
        tables.forecasts(results, settings["data"]["first_origin"]),
        added_tables.densities(results),
        added_tables.agreement(results, settings["agreement"]),
        added_tables.link(results, found["links"]),
    )
    save_tables(exhibits, folder / "tables")
    drawn = {
        "grid": figures.grid(),
        "trends": figures.trends(quarters, headline, found["fits"]),
        "volatilities": figures.volatilities(quarters, found["fits"]),
        "link_trends": figures.link(found["links"]),
    }
    for key, figure in drawn.items():
        save_figure(figure, folder / "figures" / key, formats=("pdf",))
    start = {"quarters": OPENING_QUARTERS, "diffuse": DIFFUSE, "deviation": Model.start_deviation}
    render(
        "ucsv/paper.tex.j2",
        folder / "paper.tex",
        results=results,
        facts=_facts(results, found),
        captions=_captions(found),
        prices=prices,
        settings=settings,
        start=start,
    )
