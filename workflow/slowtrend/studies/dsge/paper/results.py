"""The study's results side by side with the paper's, as rows of two files.

`estimates.csv` has the counterparts of the paper's tables, and `explanations.csv` the checks of why
they differ.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, product
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from slowtrend.common.files import read_json
from slowtrend.studies.dsge.application import FIXED
from slowtrend.studies.dsge.gaps.implications import expected_falls, least_persistence_sd
from slowtrend.studies.dsge.gaps.readings import reread
from slowtrend.studies.dsge.paper.published import CLAIMS, modes_of
from slowtrend.studies.dsge.periods import (
    MOMENTS,
    SWAPS,
    WINDOWS,
    annualised,
    era_moments,
    moments,
    within,
)
from slowtrend.studies.dsge.records import (
    ByName,
    ChainReport,
    Checks,
    Counterfactual,
    Economy,
    Excursion,
    Revisions,
    RootReport,
    Summary,
)
from slowtrend.studies.dsge.solve.business_cycle import VOLATILE_SHOCKS
from slowtrend.studies.numbers import Key, judge_numbers, read_published, write_numbers
from slowtrend.studies.verdict_rule import MDD_YARDSTICK

MODELS = ("drift", "no_drift")
POINTS = ("published", "estimated")
POINT_MODELS = {
    "published": "drift_at_published",
    "rescaled": "drift_at_rescaled",
    "estimated": "drift_at_estimates",
}
_STATISTICS = ("mode", "mean", "sd", "normal_sd", "median", "lower", "upper")
_BAYES_FACTOR = ("comparison", "drift", "log_bayes_factor")
_EXTREMES = (".lowest", ".highest")  # of a filter's runs


@dataclass(frozen=True)
class Results:
    """All that the study found, with the published numbers.

    Attributes:
        observed: (T, 3) the `periods.REPORTED` series, in percent a year.
        posteriors: one for each of `MODELS`.
        economies: one at each of `POINTS`, and perhaps one at the `rescaled` reading.
        beyond: for each shock, what lies past its narrowed bound.
        departures: how the settings differ from the authors'.
        checks, revisions: None if they were not run.
    """

    quarters: list[str]
    observed: np.ndarray
    posteriors: Mapping[str, Summary]
    economies: Mapping[str, Economy]
    published: Mapping[Key, float]
    beyond: Mapping[str, Excursion] = field(default_factory=dict)
    departures: Sequence[str] = ()
    checks: Checks | None = None
    revisions: Revisions | None = None

    @cached_property
    def values(self) -> dict[Key, float]:
        parts = self._parameters(), self._fit(), self._economy(), self._swaps(), self._eras()
        return dict(chain(*parts)) | self._explanations

    @cached_property
    def _explanations(self) -> dict[Key, float]:
        return dict(chain(self._shocks(), self._floors(), self._checks(), self._revisions()))

    @property
    def converged(self) -> bool:
        return all(posterior["chains"]["converged"] for posterior in self.posteriors.values())

    @property
    def hamiltonian(self) -> bool:
        return "mode" not in self.posteriors["drift"]

    @property
    def centre(self) -> str:
        """Our statistic that stands beside a published mode."""
        return "median" if self.hamiltonian else "mode"

    @property
    def unjudged(self) -> list[str]:
        """Why there are no verdicts, if there are none."""
        reasons = list(self.departures)
        if not self.converged:
            reasons.append("the chains have not converged")
        return reasons

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        """A verdict on each published estimate. Fixed parameters and their count get none."""
        ours, errors = {}, {}
        for table, model, statistic in self.published:
            key = table, model, statistic
            if statistic.endswith(".mode"):
                name = statistic.removesuffix(".mode")
                ours[key] = self.values[table, model, f"{name}.{self.centre}"]
                errors[key] = self.published[table, model, f"{name}.sd"]
            elif table != "4.1" and statistic != "parameters":
                counterfactual = table, POINT_MODELS["estimated"], statistic
                ours[key] = self.values.get(key, self.values.get(counterfactual, math.nan))
        in_logs = {key: MDD_YARDSTICK for key in ours if key[0] == "comparison"}
        return judge_numbers(
            ours, self.published, errors=errors, yardsticks=in_logs, departures=self.unjudged
        )

    @property
    def convergence(self) -> pd.DataFrame:
        """A row for each model and parameter. Its `ess` is the lesser of the bulk's and the tails'."""
        rows = []
        for model, posterior in self.posteriors.items():
            for name, mean in posterior["mean"].items():
                sd, r_hat, ess = (
                    posterior["sd"][name],
                    posterior["r_hat"][name],
                    posterior["ess"][name],
                )
                rows.append((model, name, mean, sd, r_hat, ess))
        return pd.DataFrame(rows, columns=["model", "parameter", "mean", "sd", "r_hat", "ess"])

    def printed(self, table: str, model: str, statistic: str) -> float:
        """Return the paper's counterpart of one of `values`, or NaN."""
        if model in POINT_MODELS.values():
            model = "drift"
        if table == "likelihood" and statistic.endswith(".log_likelihood"):
            table, statistic = "comparison", "log_likelihood"
        statistic = statistic.replace(f".{self.centre}", ".mode")
        key = table, model, statistic
        return self.published.get(key, CLAIMS.get(key, math.nan))

    def reading(self, name: str) -> dict[str, float]:
        """The published parameters, under one of `gaps.readings`."""
        return reread(modes_of(self.published), name)

    def names(self, table: str) -> list[str]:
        """The parameters of one of Tables 4.1-4.4."""
        statistics = (statistic for place, _, statistic in self.published if place == table)
        return list(dict.fromkeys(statistic.split(".")[0] for statistic in statistics))

    def save(self, path: Path) -> None:
        """Write `estimates.csv`."""
        self._write(path, [key for key in self.values if not self._explains(key)])

    def save_explanations(self, path: Path) -> None:
        self._write(path, [key for key in self.values if self._explains(key)])

    def _explains(self, key: Key) -> bool:
        _, model, statistic = key
        reconstructed = model == POINT_MODELS["rescaled"]
        return reconstructed or key in self._explanations or statistic.endswith(_EXTREMES)

    def _write(self, path: Path, keys: Sequence[Key]) -> None:
        ours = {key: self.values[key] for key in keys}
        write_numbers(path, ours, {key: self.printed(*key) for key in keys})

    def _parameters(self) -> Iterator[tuple[Key, float]]:
        for name in self.names("4.1"):
            yield ("4.1", "drift", name), FIXED[name]
        for table in ("4.2", "4.3", "4.4"):
            for model, posterior in self.posteriors.items():
                estimated = [name for name in self.names(table) if name in posterior["sd"]]
                for name, statistic in product(estimated, _STATISTICS):
                    found = posterior.get(statistic)  # each sampler has only some of them
                    if isinstance(found, Mapping):
                        yield (table, model, f"{name}.{statistic}"), found[name]

    def _fit(self) -> Iterator[tuple[Key, float]]:
        for model, posterior in self.posteriors.items():
            yield from _entries("chains", model, posterior["chains"])
            yield from _entries("comparison", model, posterior["evidence"])
            if "roots" in posterior:
                yield from _entries("roots", model, posterior["roots"])
        for shock, found in self.beyond.items():
            yield from _entries("beyond", "no_drift", found, f"{shock}.")
        drift, fixed = (self.posteriors[model]["evidence"] for model in MODELS)
        method = "log_mdd.bridge" if self.hamiltonian else "log_mdd.geweke"
        yield _BAYES_FACTOR, drift[method] - fixed[method]
        error = math.hypot(drift[f"{method}.error"], fixed[f"{method}.error"])
        yield ("comparison", "drift", "log_bayes_factor.error"), error
        for statistic, source in (
            ("log_bayes_factor.importance", "log_mdd.importance"),
            ("log_bayes_factor.geweke", "log_mdd.geweke"),
            ("bic.difference", "bic"),
        ):
            if source in drift and source != method:
                yield ("comparison", "drift", statistic), drift[source] - fixed[source]

    def _economy(self) -> Iterator[tuple[Key, float]]:
        for point, economy in self.economies.items():
            model = POINT_MODELS[point]
            for proposal, noise in economy["likelihood"].items():
                yield from _entries("likelihood", model, noise, f"{proposal}.")
            yield ("economy", model, "replay_error"), economy["replay_error"]
            yield ("economy", model, "mean_inflation"), economy["mean_inflation"]
            yield from _entries("economy", model, economy["inflation_gaps"], "inflation_gap.")
            yield from _entries("economy", model, economy["stances"], "response.")
            for chair, band in economy["stance_bands"].items():
                ends = dict(zip(("lower", "upper"), band, strict=True))
                yield from _entries("economy", model, ends, f"response.{chair}.")

    def _swaps(self) -> Iterator[tuple[Key, float]]:
        for chair, span in WINDOWS.items():
            seen = moments(self.observed, within(self.quarters, span))
            yield from _row("6.1", "data", chair, seen)
        for point, economy in self.economies.items():
            for guest, host in SWAPS:
                name = f"{guest}_to_{host}"
                found = economy["counterfactuals"][name]
                yield from _banded("6.1", POINT_MODELS[point], name, found, host)

    def _eras(self) -> Iterator[tuple[Key, float]]:
        eras = era_moments(self.observed, self.quarters)
        for era, seen in {**eras, "ratio": eras["after"] / eras["before"]}.items():
            yield from _row("6.2", "data", era, seen)
        for point, economy in self.economies.items():
            calm = economy["counterfactuals"]["constant_volatility"]
            for era in calm["moments"]:
                yield from _banded("6.2", POINT_MODELS[point], era, calm, era)

    def _shocks(self) -> Iterator[tuple[Key, float]]:
        """The sizes of the smoothed innovations, and how often smoothed technology falls."""
        printed = self.published["4.2", "drift", "Lambda_A.mode"]
        ours = self.posteriors["drift"].get("mode", self.posteriors["drift"]["median"])["Lambda_A"]
        for point, economy in self.economies.items():
            model, shocks = POINT_MODELS[point], np.array(economy["shocks"]["A"]["mean"])
            growth = shocks + (ours if point == "estimated" else printed)
            yield from _entries("innovations", model, economy.get("innovation_sizes", {}))
            yield ("technology", model, "falls"), int((growth < 0).sum())
            yield ("technology", model, "negative_innovations"), int((shocks < 0).sum())
        sd = math.exp(self.published["4.3", "drift", "log_sigma_A.mode"])
        expected = expected_falls(printed, sd, len(self.quarters))
        yield ("technology", POINT_MODELS["published"], "expected_falls"), expected

    def _floors(self) -> Iterator[tuple[Key, float]]:
        for shock in VOLATILE_SHOCKS:
            persistence = self.published["4.3", "drift", f"rho_sigma_{shock}.mode"]
            least = least_persistence_sd(persistence, len(self.quarters))
            yield ("least_sd", POINT_MODELS["published"], f"rho_sigma_{shock}"), least

    def _checks(self) -> Iterator[tuple[Key, float]]:
        if not self.checks:
            return
        reading = "likelihood", "drift_at_innovation", "guided.log_likelihood"
        yield reading, self.checks["innovation_reading"]
        yield ("stand_in", "data", "factor"), self.checks["stand_in_factor"]
        for point, value in self.checks["stand_in"].items():
            yield ("stand_in", POINT_MODELS[point], "log_likelihood"), value
        for point, value in self.checks["least_response"].items():
            yield ("determinacy", POINT_MODELS[point], "least_response"), value

    def _revisions(self) -> Iterator[tuple[Key, float]]:
        """A `shift` is how far a median moves on today's data, in posterior standard deviations."""
        if not self.revisions:
            return
        then, today = self.posteriors["drift"], self.revisions["posterior"]
        yield from _entries("today", "data", self.revisions["correlations"], "correlation.")
        yield from _entries("today", "drift", today["chains"], "chains.")
        for name, median in today["median"].items():
            shift = (median - then["median"][name]) / then["sd"][name]
            yield ("today", "drift", f"{name}.median"), median
            yield ("today", "drift", f"{name}.shift"), shift


def _entries(
    table: str, model: str, numbers: ByName | ChainReport | RootReport | Excursion, prefix: str = ""
) -> Iterator[tuple[Key, float]]:
    for statistic, value in cast(ByName, numbers).items():  # each record holds only numbers
        yield (table, model, prefix + statistic), float(value)


def _banded(
    table: str, model: str, name: str, found: Counterfactual, period: str
) -> Iterator[tuple[Key, float]]:
    yield from _row(table, model, name, found["moments"][period])
    for end, values in zip((".lower", ".upper"), found["moment_bands"][period], strict=True):
        yield from _row(table, model, name, values, end)


def _row(
    table: str, model: str, name: str, found: np.ndarray, end: str = ""
) -> Iterator[tuple[Key, float]]:
    for moment, value in zip(MOMENTS, found, strict=True):
        yield (table, model, f"{name}.{moment}{end}"), float(value)


def read_results(
    folder: Path, published: Path, beyond: Sequence[Path] = (), departures: Sequence[str] = ()
) -> Results:
    data = read_json(folder / "observables.json")
    excursions: dict[str, Excursion | None] = {}
    for file in beyond:
        excursions |= read_json(file)
    return Results(
        data["quarters"],
        annualised(np.array(data["values"]), data["columns"]),
        {model: read_json(folder / "posterior" / f"{model}.json") for model in MODELS},
        {point: read_json(folder / "economy" / f"{point}.json") for point in POINTS},
        read_published(published),
        {shock: found for shock, found in excursions.items() if found},
        departures,
    )


def with_gaps(results: Results, rescaled: Path, checks: Path, revisions: Sequence[Path]) -> Results:
    """Add what the jobs behind `gaps/` wrote. `revisions` is empty if there was only one vintage."""
    economies = {**results.economies, "rescaled": read_json(rescaled)}
    today = read_json(revisions[0]) if revisions else None
    return replace(results, economies=economies, checks=read_json(checks), revisions=today)
