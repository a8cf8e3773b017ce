"""Scores of forecasts, with standard errors and Diebold-Mariano tests that allow for overlap.

The long-run variance comes from the lowest cosine frequencies, and the statistic is then Student's t
with as many degrees of freedom (Lazarus, Lewis, Stock and Watson, 2018). A test of long overlapping
horizons keeps its size that way, where a normal with Newey and West's variance rejects far too often.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.fft import dct
from scipy.special import ndtr, stdtr

from slowtrend.backtesting.origins import HORIZONS
from slowtrend.models.interface import Mixture

LEVEL = 0.05
LOSSES = {"rmse": "RMSE", "crps": "CRPS"}
_PAIRINGS = 16
_QUARTERS_A_DEGREE = 1.5  # in horizons


class Mean(NamedTuple):
    """`p` is two-sided, for a mean of zero. It and `error` are NaN if the series is too short."""

    value: float
    error: float
    p: float


def crps(forecast: Mixture, outcomes: np.ndarray) -> np.ndarray:
    """(k,) E|X − y| − E|X − X′| / 2. In a large mixture, X′ is paired with X in a few random ways."""

    def absolute(means: np.ndarray, variances: np.ndarray) -> np.ndarray:
        z = means / np.sqrt(variances)
        folded = np.sqrt(2 * variances / np.pi) * np.exp(-(z**2) / 2) + means * (2 * ndtr(z) - 1)
        return folded.mean(axis=0)

    (means, variances), generator = forecast, np.random.default_rng(0)
    rows = np.arange(len(means))
    pairings = (
        [np.roll(rows, shift) for shift in rows]
        if len(rows) <= _PAIRINGS
        else [generator.permutation(rows) for _ in range(_PAIRINGS)]
    )
    spread = np.mean(
        [absolute(means - means[x], variances + variances[x]) for x in pairings], axis=0
    )
    return absolute(means - outcomes, variances) - spread / 2


def overlapping_mean(values: np.ndarray, horizon: int) -> Mean:
    """Of a series in time order, each of whose values shares news with the next `horizon`."""
    count = values.size
    degrees = int(min(0.4 * count ** (2 / 3), count / (_QUARTERS_A_DEGREE * horizon)))
    if degrees < 2:
        return Mean(values.mean(), math.nan, math.nan)
    error = math.sqrt(np.mean(dct(values, norm="ortho")[1 : degrees + 1] ** 2) / count)
    p = 2 * stdtr(degrees, -abs(values.mean()) / error) if error > 1e-12 else math.nan
    return Mean(values.mean(), error, p)


def score_table(forecasts: pd.DataFrame, base: str) -> pd.DataFrame:
    """A row for each horizon and model, over the origins at which every model has been scored.

    `forecasts` has the columns of forecasts.csv, and `crps`. A ratio is `base`'s loss over the row's,
    and its `p` is adjusted by Holm's method for the number of rivals.
    """
    rows = [row for name in HORIZONS for row in _horizon_rows(forecasts, name, base)]
    table = pd.DataFrame(rows)
    for column in (f"{loss}_p" for loss in LOSSES if rows):
        table[column] = table.groupby("horizon")[column].transform(_holm)
    return table


def _horizon_rows(forecasts: pd.DataFrame, horizon: str, base: str) -> Iterator[dict[str, object]]:
    x, reach = forecasts[forecasts["horizon"] == horizon].dropna(), HORIZONS[horizon][1]
    x = x.assign(
        rmse=(x["actual"] - x["median"]) ** 2,
        coverage68=x["actual"].between(x["q16"], x["q84"]).astype(float),
        coverage90=x["actual"].between(x["q05"], x["q95"]).astype(float),
    )
    wide = x.pivot(
        index="origin", columns="model", values=[*LOSSES, "coverage68", "coverage90"]
    ).dropna()
    for model in x["model"].unique() if len(wide) and base in set(x["model"]) else ():
        row: dict[str, object] = {"model": model, "horizon": horizon, "forecasts": len(wide)}
        for score in wide.columns.levels[0]:
            own, root = wide[score, model].to_numpy(), 0.5 if score == "rmse" else 1.0
            mean, error, _ = overlapping_mean(own, reach)
            slope = root * mean ** (root - 1) if mean else 0.0
            row |= {score: mean**root, f"{score}_se": slope * error}
            if score in LOSSES:
                theirs = wide[score, base].to_numpy()
                row[f"{score}_ratio"] = (theirs.mean() / mean) ** root
                row[f"{score}_p"] = overlapping_mean(theirs - own, reach).p
        yield row


def _holm(p: pd.Series) -> pd.Series:
    ordered = p.dropna().sort_values()
    return (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1).reindex(p.index)
