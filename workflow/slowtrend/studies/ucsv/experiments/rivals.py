"""Section 4.2: the noise and the cost of one likelihood, by importance sampling and by filters."""

import time
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.models.ucsv import importance, score_density
from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.ucsv.estimator import diagnostics, period_density
from slowtrend.studies.ucsv.estimator.annealing import anneal
from slowtrend.studies.ucsv.estimator.particle_filters import FILTERS, particle_filter
from slowtrend.studies.ucsv.experiments.monte_carlo import estimate, simulated_model, true_theta
from slowtrend.studies.ucsv.records import Comparison
from slowtrend.studies.ucsv.setting_types import RepeatSettings

PERIODS = 300


class Method(NamedTuple):
    """One of `FILTERS` with its particles, or the period or score density with its draws."""

    kind: str
    size: int

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.size}"


METHODS = (
    *(Method(kind, draws) for kind, draws in product(("period", "score"), (50, 200))),
    *(Method(kind, particles) for kind, particles in product(FILTERS, (1000, 5000))),
)


def evaluate(
    method: Method, model: Univariate, theta: np.ndarray, stream: np.ndarray
) -> tuple[float, np.ndarray]:
    """A log likelihood from nothing, the density's fit included, and its log weights."""
    if method.kind in FILTERS:
        return particle_filter(model, theta, method.size, stream, method.kind)[:2]
    sites = (
        period_density.fit(model, theta)
        if method.kind == "period"
        else score_density.fit(model, theta, stream)
    )
    weights = anneal(Proposal(model, theta, sites), stream, method.size, 0).log_weights
    return importance.log_likelihood(weights[: method.size]), weights[: method.size]


def _measure(cases: Sequence[tuple[Univariate, np.ndarray]], seeds: int, seed: int) -> np.ndarray:
    """(methods, 4, series, seeds) log likelihood, CPU seconds, tail index, and if degenerate.

    The methods take turns, so a change in the machine's speed touches all alike.
    """
    for method in METHODS:  # compile, or load the compiled code, off the clock
        evaluate(method, *cases[0], new_stream(seed))
    results = np.empty((len(METHODS), 4, len(cases), seeds))
    for series, attempt, row in np.ndindex(len(cases), seeds, len(METHODS)):
        stream = new_stream(seed, "ucsv", "rivals", series, attempt, METHODS[row].name)
        started = time.thread_time()
        value, log_weights = evaluate(METHODS[row], *cases[series], stream)
        seconds = time.thread_time() - started
        report = diagnostics.examine(log_weights)
        results[row, :, series, attempt] = value, seconds, report.tail_index, report.degenerate
    return results


def _summary(measured: np.ndarray) -> dict[str, float]:
    """Splits the variance by a one-way analysis: series differ, and so do attempts on one."""
    values, seconds, tails, degenerate = measured
    within, means = values.var(axis=1, ddof=1).mean(), values.mean(axis=1)
    across = means.var(ddof=1) - within / values.shape[1] if means.size > 1 else np.nan
    return {
        "mean": values.mean(),
        "total_variance": across + within,
        "series_variance": across,
        "monte_carlo_variance": within,
        "tail_index": np.median(tails),
        "degenerate": degenerate.mean(),
        "seconds": np.median(seconds),
        "variance_times_seconds": within * np.median(seconds),
    }


def compare(thetas: Sequence[np.ndarray], seeds: int, seed: int) -> Comparison:
    """Every method on the Monte Carlo study's first series of 300 quarters, each at its theta."""
    cases = [(simulated_model(PERIODS, n, seed), theta) for n, theta in enumerate(thetas)]
    measured = dict(zip((m.name for m in METHODS), _measure(cases, seeds, seed), strict=True))
    return {
        "series": len(cases),
        "seeds": seeds,
        "methods": {name: _summary(runs) for name, runs in measured.items()},
        "noise": {name: runs[0].var(axis=1, ddof=1) for name, runs in measured.items()},
        "scales": [theta[:2] for theta in thetas],
    }


def at_estimates(settings: RepeatSettings, seed: int) -> Comparison:
    """Table 2: `compare` at each series' own estimate, and on the same series at the truth."""
    thetas = [estimate(PERIODS, n, seed).proposal.theta for n in range(settings["series"])]
    at_truth = compare([true_theta()] * len(thetas), settings["seeds"], seed)
    return {**compare(thetas, settings["seeds"], seed), "at_truth": at_truth}


def benchmark(settings: RepeatSettings, seed: int) -> pd.DataFrame:
    """`compare` at the true parameters. Variance times cost is relative to `score-200`'s."""
    found = compare([true_theta()] * settings["series"], settings["seeds"], seed)
    table = pd.DataFrame(found["methods"]).T.rename_axis("method")
    product = table["variance_times_seconds"]
    return table.assign(
        milliseconds=1000 * table["seconds"], relative=product / product["score-200"]
    )[["milliseconds", "monte_carlo_variance", "variance_times_seconds", "relative", "degenerate"]]
