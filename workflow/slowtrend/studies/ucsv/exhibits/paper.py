"""The study's paper: its estimates file, its exhibits and its text."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from slowtrend.common.files import write_text
from slowtrend.models.ucsv.model import DIFFUSE, OPENING_QUARTERS, Model
from slowtrend.report.exhibit import Caption
from slowtrend.report.render import render, save_tables
from slowtrend.report.style import save_figure
from slowtrend.report.text import listing, number
from slowtrend.studies.numbers import Numbers
from slowtrend.studies.ucsv.estimator.catalogue import MODELS
from slowtrend.studies.ucsv.estimator.period_density import NODES
from slowtrend.studies.ucsv.exhibits import added_tables, figures, gaps, tables
from slowtrend.studies.ucsv.exhibits.cells import warnings_for
from slowtrend.studies.ucsv.exhibits.claims import judge_claims
from slowtrend.studies.ucsv.exhibits.facts import collect_facts
from slowtrend.studies.ucsv.exhibits.results import Results, collect
from slowtrend.studies.ucsv.experiments.constant_variance import LAGS
from slowtrend.studies.ucsv.records import Found
from slowtrend.studies.ucsv.setting_types import UcsvSettings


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
            "The survey's model is at the peak of its posterior that Nason and Smith report. Its "
            f"band includes uncertainty about its parameters, and UCSV's does not. {links}",
        ),
    )
    return {caption.key: caption for caption in captions}


def _headlines(results: Results) -> str:
    def listed(source: Callable[[str], float]) -> str:
        return listing([number(source(name), 2) for name in ("sigma_eta", "sigma_eps", "rho")])

    ours = listed(lambda name: results["4", "UCSV-SW", name])
    theirs = listed(partial(results.published, "4", "UCSV-SW"))
    unsound = [m for m in MODELS if results.degenerate("4", m) or results.degenerate("5", m)]
    only_one = " The data reject only their σ_η." if gaps.explain(results).only_sigma_eta else ""
    return (
        f"UCSV-SW's σ_η, σ_ε and ρ are {ours}; the published ones are {theirs}.{only_one}\n"
        f"Tables 4 and 5 rest on degenerate weights for {listing(unsound) or 'no model'}.\n"
    )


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
    explained = "profile" in found  # an earlier release has neither those jobs nor their section
    if explained:
        save_tables([gaps.profile_table(results), gaps.fit_table(results)], folder / "tables")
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
        facts=collect_facts(results, found),
        gaps=gaps.explain(results),
        claims=judge_claims(results, quarters, found["fits"]) if explained else [],
        lags=LAGS,
        captions=_captions(found),
        prices=prices,
        settings=settings,
        start=start,
    )
