"""Every number that the exhibits show, in one long table, with the published ones beside them."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from slowtrend.models.ucsv.univariate import STATIONARY
from slowtrend.studies.numbers import Key, Numbers, write_numbers
from slowtrend.studies.ucsv.estimator.diagnostics import LEVEL
from slowtrend.studies.ucsv.experiments.constant_variance import CONSTANT
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS
from slowtrend.studies.ucsv.experiments.monte_carlo import REPEAT_EVERY, TRUTH
from slowtrend.studies.ucsv.records import (
    Agreement,
    Comparison,
    ConstantVariance,
    Fit,
    Found,
    Link,
    MonteCarlo,
    Profile,
    ProfilePoint,
    Scored,
)

QUARTERS_A_YEAR = 4

Entry = tuple[str, str, str, float]  # table, model, statistic, value


class Results:
    """`results[table, model, statistic]` is our value. What is absent is NaN."""

    def __init__(self, entries: Iterable[Entry], published: Numbers) -> None:
        self._values = {entry[:3]: float(entry[3]) for entry in entries}
        self._published = published

    def __getitem__(self, key: Key) -> float:
        return self._values.get(key, np.nan)

    def has(self, *key: str) -> bool:
        return key in self._values

    def published(self, table: str, model: str, statistic: str) -> float:
        return self._published.get((table, model, statistic), np.nan)

    def degenerate(self, table: str, model: str, suffix: str = "") -> bool:
        """Whether any of the estimates behind these entries rests on degenerate weights."""
        return self[table, model, f"degenerate{suffix}"] > 0

    def save(self, path: Path) -> None:
        write_numbers(path, self._values, self._published)


def _named(
    table: str, model: str, values: Mapping[str, object], suffix: str = ""
) -> Iterator[Entry]:
    """Make an entry of each field of a record that holds only numbers."""
    for name, value in values.items():
        yield table, model, f"{name}{suffix}", cast(float, value)


def monte_carlo_entries(study: MonteCarlo) -> Iterator[Entry]:
    """Table 1. Rates are shares of replications, and tail indices medians: some are infinite."""
    for periods, runs in study["replications"].items():
        estimates = np.array([run["estimates"] for run in runs])
        errors = np.array([run["errors"] for run in runs])
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # no error at all
            summaries = {"mean": estimates.mean(axis=0), "median": np.median(estimates, axis=0)}
            summaries |= {"sd": estimates.std(axis=0, ddof=1), "se": np.nanmedian(errors, axis=0)}
        if int(periods) == max(map(int, study["replications"])):
            attempts = [attempt["estimates"] for attempt in study["attempts"]]
            summaries["seed_sd"] = np.std(attempts, axis=0, ddof=1)
            moves = np.abs(study["repeats"] - estimates[::REPEAT_EVERY]) / np.sqrt(2)
            summaries["repeat_median"] = np.median(moves, axis=0)
            summaries["repeat_sd"] = np.sqrt(np.mean(moves**2, axis=0))
            summaries["period_sd"] = np.std(study["period_estimates"], axis=0, ddof=1)
            summaries["least_sd"] = study["bound"]
        values = {}
        for kind, row in summaries.items():
            for parameter, value in zip(TRUTH, row, strict=True):
                values[f"{parameter}_{kind}"] = value
        for test in runs[0]["residual_tests"]:
            values[test] = np.mean([run["residual_tests"][test] < LEVEL for run in runs])
        values["unsettled"] = np.mean([not run["converged"] for run in runs])
        values["escalated"] = np.mean([run["temperatures"] > 0 for run in runs])
        for density, suffix in (("", ""), ("score", "_score"), ("period", "_period")):
            weights = pd.DataFrame([x["weights"].get(density, x["fit_weights"]) for x in runs])
            values[f"tail_index{suffix}"] = weights["tail_index"].median()
            values[f"variance_test{suffix}"] = (weights["variance_p"] < LEVEL).mean()
            values[f"degenerate{suffix}"] = weights["degenerate"].mean()
        yield from _named("1", STATIONARY, {**values, "replications": len(runs)}, f"_T{periods}")


def rival_entries(comparison: Comparison) -> Iterator[Entry]:
    """Table 2."""
    yield from _named(
        "2", STATIONARY, {"series": comparison["series"], "seeds": comparison["seeds"]}
    )
    for place, found in (("", comparison), ("_at_truth", comparison["at_truth"])):
        for method, summary in found["methods"].items():
            median = {"median_monte_carlo_variance": np.median(found["noise"][method])}
            yield from _named("2", STATIONARY, {**summary, **median}, f"_{method}{place}")


def fit_entries(fit: Fit, *, periods_a_year: int = QUARTERS_A_YEAR) -> Iterator[Entry]:
    """Tables 3 and 4, and A.1. The paper's RMSE suggests percent a quarter, so fit is in those."""
    model = fit["model"]
    yield "3", model, "parameters", len(fit["parameters"])
    yield from _named("4", model, fit["parameters"])
    yield from _named("4", model, fit["standard_errors"], "_se")
    yield "4", model, "rmse", fit["rmse"] / periods_a_year
    yield "4", model, "mpls", fit["mpls"] + np.log(periods_a_year)
    yield from _named("4", model, {**fit["weights"], "degenerate": fit["degenerate"]})
    yield from _named("4", model, fit["residual_tests"], "_p")
    yield "4", model, "converged", fit["converged"]
    yield "4", model, "remaining_gain", fit["remaining_gain"]
    for density, report in fit.get("densities", {}).items():
        yield from _named("A.1", model, report, f"_{density}")
    if estimate := fit.get("period_estimate"):
        values = {**estimate["parameters"], "degenerate": estimate["degenerate"]}
        yield from _named("A.1", model, values, "_period_estimate")


def _accuracy(scored: Scored) -> dict[str, np.ndarray]:
    errors = np.array(scored["errors"])
    return {
        "rmse": np.sqrt(np.nanmean(errors**2, axis=0)),
        "mpls": np.nanmean(scored["log_scores"], axis=0),
        "forecasts": np.isfinite(errors).sum(axis=0),
    }


def _by_horizon(
    table: str, model: str, values: Mapping[str, np.ndarray], suffix: str = ""
) -> Iterator[Entry]:
    for column, horizon in enumerate(HORIZONS):
        row = {name: value[column] for name, value in values.items()}
        yield from _named(table, model, row, f"_h{horizon}{suffix}")


def forecast_entries(windows: Mapping[str, Scored]) -> Iterator[Entry]:
    """Table 5: RMSE as a ratio to UCSV-SW's and MPLS as a difference, then both as they are."""
    base = _accuracy(windows["UCSV-SW"])
    for model, scored in windows.items():
        own = _accuracy(scored)
        relative = {"rmse": own["rmse"] / base["rmse"], "mpls": own["mpls"] - base["mpls"]}
        levels = {"rmse_level": own["rmse"], "mpls_level": own["mpls"]}
        yield from _by_horizon("5", model, {**own, **relative, **levels})
        yield from _named("5", model, {k: v for k, v in scored.items() if isinstance(v, int)})


def agreement_entries(agreement: Agreement) -> Iterator[Entry]:
    """Table A.2, and the likelihood at the published UCSV-SW estimate."""
    for model, check in agreement["checks"].items():
        yield from _named("A.2", model, check)
    yield from _named("A.2", "UCSV-SW", agreement["at_published"], "_at_published")


def link_entries(links: Mapping[str, Link]) -> Iterator[Entry]:
    """Table A.3, in percent a year."""
    for sample, link in links.items():
        scores = pd.DataFrame(link["scores"]).set_index(["model", "horizon"])
        for (model, horizon), row in scores.iterrows():
            yield from _named("A.3", model, row, f"_{horizon}_{sample}")


def _fall(model: str, case: str, free: Fit | ProfilePoint, held: ProfilePoint) -> Iterator[Entry]:
    """The restricted estimates, and how far their log likelihood lies under the free one."""
    above, below = free["weights"], held["weights"]
    values = {
        **held["parameters"],
        "log_likelihood": below["log_likelihood"],
        "fall": above["log_likelihood"] - below["log_likelihood"],
        "fall_se": np.hypot(above["log_likelihood_se"], below["log_likelihood_se"]),
        "degenerate": above["degenerate"] or below["degenerate"],
    }
    yield from _named("A.4", model, values, f"_{case}")


def profile_entries(profile: Profile, fits: Mapping[str, Fit]) -> Iterator[Entry]:
    """Table A.4. Each statistic ends in the name of what is held, or of the initial condition."""
    for model, points in profile["held"].items():
        for case, point in points.items():
            yield from _fall(model, case, fits[model], point)
    for case, (free, held) in profile["starts"].items():
        yield from _named("A.4", "UCSV-SW", free["parameters"], f"_{case}_free")
        yield from _fall("UCSV-SW", case, free, held)


def constant_variance_entries(fit: ConstantVariance) -> Iterator[Entry]:
    """Table A.5's benchmark. As in Table 4, only the measures of fit are in percent a quarter."""
    quarterly = {
        "rmse": fit["rmse"] / QUARTERS_A_YEAR,
        "mpls": fit["mpls"] + np.log(QUARTERS_A_YEAR),
        "autoregression_rmse": fit["autoregression_rmse"] / QUARTERS_A_YEAR,
    }
    yield from _named("A.5", CONSTANT, {**fit, **quarterly})


def collect(found: Found, published: Numbers) -> Results:
    """`found` has what the study's jobs wrote: fits, windows, monte_carlo, rivals and so on."""
    entries = [
        *monte_carlo_entries(found["monte_carlo"]),
        *rival_entries(found["rivals"]),
        *chain.from_iterable(map(fit_entries, found["fits"].values())),
        *forecast_entries(found["windows"]),
        *agreement_entries(found["agreement"]),
        *link_entries(found["links"]),
    ]
    if "profile" in found:
        entries += profile_entries(found["profile"], found["fits"])
        entries += constant_variance_entries(found["constant_variance"])
    return Results(sorted(entries, key=lambda entry: entry[0]), published)
