"""Monte Carlo standard errors of any statistic of a chain."""

from collections.abc import Callable, Mapping
from typing import TypedDict

import numpy as np

_BATCHES = 25


class Interval(TypedDict):
    """The median of some draws, their 5% and 95% quantiles, and the median's Monte Carlo error."""

    value: float
    lower: float
    upper: float
    mcse: float


Summaries = Mapping[str, Interval]  # by the parameters' names


def batch_error(values: np.ndarray, statistic: Callable[..., float] = np.mean) -> float:
    """Estimate the standard error of `statistic` over draws in chain order, by consecutive batches."""
    flat = np.ravel(values)
    batches = [statistic(batch) for batch in np.array_split(flat, min(_BATCHES, flat.size))]
    return float(np.std(batches, ddof=1) / np.sqrt(len(batches)))


def log_mean(log_values: np.ndarray) -> tuple[float, float]:
    """Return the log of the mean of exp(`log_values`), which are in chain order, and its error."""
    peak = np.max(log_values)
    values = np.exp(log_values - peak)
    return float(peak + np.log(values.mean())), batch_error(values) / float(values.mean())


def summarise(values: np.ndarray) -> Interval:
    value, lower, upper = map(float, np.quantile(values, (0.5, 0.05, 0.95)))
    return {"value": value, "lower": lower, "upper": upper, "mcse": batch_error(values, np.median)}


def largest_gap(first: Summaries, second: Summaries) -> float:
    """Return the largest difference between two runs' medians, in Monte Carlo standard errors."""
    gaps = []
    for name, one in first.items():
        other = second[name]
        gaps.append(abs(one["value"] - other["value"]) / np.hypot(one["mcse"], other["mcse"]))
    return max(gaps)
