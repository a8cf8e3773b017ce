"""The study's results side by side with the paper's, as rows of `estimates.csv`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, product
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from slowtrend.common.files import read_json
from slowtrend.studies.dsge.application import FIXED
from slowtrend.studies.dsge.periods import (
    MOMENTS,
    SWAPS,
    TENURES,
    annualised,
    era_moments,
    moments,
    within,
)
from slowtrend.studies.dsge.records import (
    ByName,
    ChainReport,
    Counterfactual,
    Economy,
    Excursion,
    RootReport,
    Summary,
)
from slowtrend.studies.numbers import Key, judge_numbers, read_published, write_numbers
from slowtrend.studies.verdict_rule import MDD_YARDSTICK

MODELS = ("drift", "no_drift")
POINTS = ("published", "estimated")
POINT_MODELS = {"published": "drift_at_published", "estimated": "drift_at_estimates"}
_STATISTICS = ("mode", "mean", "sd", "normal_sd", "median", "lower", "upper")
_BAYES_FACTOR = ("comparison", "drift", "log_bayes_factor")


@dataclass(frozen=True)
class Results:
    """All that the study found, with the published numbers.

    Attributes:
        observed: (T, 3) the `periods.REPORTED` series, in percent a year.
        posteriors: one for each of `MODELS`.
        economies: one at each of `POINTS`.
        beyond: for each shock, what lies past its narrowed bound.
        departures: how the settings differ from the authors'.
    """

    quarters: list[str]
    observed: np.ndarray
    posteriors: Mapping[str, Summary]
    economies: Mapping[str, Economy]
    published: Mapping[Key, float]
    beyond: Mapping[str, Excursion] = field(default_factory=dict)
    departures: Sequence[str] = ()

    @cached_property
    def values(self) -> dict[Key, float]:
        parts = self._parameters(), self._fit(), self._economy(), self._swaps(), self._eras()
        return dict(chain(*parts))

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
        return self.published.get((table, model, statistic), math.nan)

    def names(self, table: str) -> list[str]:
        """The parameters of one of Tables 4.1-4.4."""
        statistics = (statistic for place, _, statistic in self.published if place == table)
        return list(dict.fromkeys(statistic.split(".")[0] for statistic in statistics))

    def save(self, path: Path) -> None:
        write_numbers(path, self.values, {key: self.printed(*key) for key in self.values})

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
            ("bic.difference", "bic"),
        ):
            if source in drift:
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
        for chair, span in TENURES.items():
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
