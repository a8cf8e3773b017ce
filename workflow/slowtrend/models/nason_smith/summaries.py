"""From posterior draws to the rows of `estimates.csv` and `states.csv`."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.states import (
    STATES,
    VOLATILITIES,
    Paths,
    filtered_paths,
    smoothed_paths,
)
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.bands import PathSummary
from slowtrend.posterior.estimates import estimate_rows
from slowtrend.posterior.moments import MeanWithTest, serial_statistics, summarise_statistic
from slowtrend.posterior.monte_carlo import Interval, summarise

_BATCH = 1000


def filtered_batches(
    model: Model, theta: np.ndarray, particles: int, *seed: Any
) -> Iterable[Paths]:
    """Yield `filtered_paths` at (n, d) draws, a batch at a time so that memory stays small."""
    stream, generator = new_stream(*seed, "filter"), new_generator(*seed, "initial trend")
    for start in range(0, len(theta), _BATCH):
        yield filtered_paths(model, theta[start : start + _BATCH], particles, stream, generator)


def _has_published_mse(model: Model, state: str) -> bool:
    if state.startswith("psi"):
        return model.sticky
    return state not in VOLATILITIES


class StateSummary:
    """Bands for every state, and the statistics of Tables 4 and A.1-A.3, over batches of `Paths`.

    Args:
        as_published: add the filter's MSEs only where appendix A.3 item 11 does: to the trend,
            the gap and SI's measurement errors. Otherwise they are added to every state.
    """

    def __init__(self, model: Model, batches: Iterable[Paths], *, as_published: bool) -> None:
        self._model = model
        self._paths = {state: PathSummary() for state in STATES}
        statistics, sigma_eta = defaultdict(list), []
        for paths in batches:
            for state in STATES:
                errors = paths.variances[state]
                if as_published and not _has_published_mse(model, state):
                    errors = 0.0 * errors  # a missing value stays missing
                self._paths[state].add(paths.means[state], errors)
            series = {f"A.{h}": paths.means[f"psi_{h}"] for h in (1, 2, 3)}
            for table, values in {"4": paths.trend_innovations(), **series}.items():
                if np.count_nonzero(np.nan_to_num(values[0])) > 9:  # a horizon can be all missing
                    for name, statistic in serial_statistics(values).items():
                        statistics[table, name].append(statistic)
            sigma_eta.append(paths.sigma_eta)
        self._statistics = {key: np.concatenate(parts) for key, parts in statistics.items()}
        self._sigma_eta = np.concatenate(sigma_eta)

    def bands(
        self, coverage: float, generator: np.random.Generator, states: Iterable[str] = STATES
    ) -> pd.DataFrame:
        """Return a row for each quarter and state, with its median and two bands.

        `lower` and `upper` are the simultaneous (sup-t) band, and the other is pointwise.
        Volatility bands are formed in logs, so they stay positive.
        """
        frames = []
        for state in states:
            summary = self._paths[state]
            median, (joint, pointwise) = summary.median(), summary.half_widths(coverage, generator)
            frame = pd.DataFrame(
                {
                    "median": median,
                    "lower": median - joint,
                    "upper": median + joint,
                    "pointwise_lower": median - pointwise,
                    "pointwise_upper": median + pointwise,
                }
            )
            if state in VOLATILITIES:
                frame = np.exp(frame)
            labels = pd.DataFrame({"quarter": self._model.sample.quarters[1:], "state": state})
            frames.append(labels.join(frame))
        return pd.concat(frames, ignore_index=True)

    def estimates(self, theta: np.ndarray) -> pd.DataFrame:
        """Return rows of `estimates.csv` for the (chains, draws, d) parameters and the statistics."""
        draws = dict(zip(self._model.parameters, np.moveaxis(theta, -1, 0), strict=True))
        draws.setdefault("sigma_eta", self._sigma_eta)
        cells: dict[tuple[str, str], Interval | MeanWithTest]
        cells = {("3", name): summarise(values) for name, values in draws.items()}
        cells |= {key: summarise_statistic(key[1], x) for key, x in self._statistics.items()}
        return estimate_rows(self._model.sample.name, self._model.name, cells)


def smoothed_batches(model: Model, draws: np.ndarray, *seed: Any) -> Iterable[Paths]:
    """Yield `smoothed_paths` at (n, d + path coordinates) draws, a batch at a time."""
    generator = new_generator(*seed, "initial trend")
    for start in range(0, len(draws), _BATCH):
        yield smoothed_paths(model, draws[start : start + _BATCH], generator)
