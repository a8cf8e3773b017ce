"""Scores of forecasts, with standard errors and Diebold-Mariano tests that allow for overlap.

The long-run variance comes from the lowest cosine frequencies, and the statistic is then Student's t
with as many degrees of freedom (Lazarus, Lewis, Stock and Watson, 2018). A test of long overlapping
horizons keeps its size that way, where a normal with Newey and West's variance rejects far too often.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.fft import dct
from scipy.special import stdtr

from slowtrend.backtesting.origins import HORIZONS

LEVEL = 0.05
LOSSES = {"rmse": "RMSE", "crps": "CRPS"}
SCORES = (*LOSSES, "coverage68", "coverage90")
_QUARTERLY_OVERLAPS = {horizon: last for horizon, (_, last) in HORIZONS.items()}
_OVERLAPS_A_DEGREE = 1.5  # a degree of freedom needs this many times the overlap, in origins


class Mean(NamedTuple):
    """`p` is two-sided, for a mean of zero. It and `error` are NaN if the series is too short."""

    value: float
    error: float
    p: float


def overlapping_mean(values: np.ndarray, horizon: int) -> Mean:
    """The mean of a series in time order, each of whose values shares news with the next `horizon`."""
    count = values.size
    degrees = int(min(0.4 * count ** (2 / 3), count / (_OVERLAPS_A_DEGREE * horizon)))
    if degrees < 2:
        return Mean(values.mean(), math.nan, math.nan)
    error = math.sqrt(np.mean(dct(values, norm="ortho")[1 : degrees + 1] ** 2) / count)
    p = 2 * stdtr(degrees, -abs(values.mean()) / error) if error > 1e-12 else math.nan
    return Mean(values.mean(), error, p)


def score_table(
    forecasts: pd.DataFrame,
    base: str,
    overlaps: Mapping[str, int] = _QUARTERLY_OVERLAPS,
    *,
    pairwise: bool = False,
) -> pd.DataFrame:
    """A row for each horizon and model, over the origins at which every model has been scored.

    A ratio is `base`'s loss over the row's, and its `p` is adjusted by Holm's method for the number
    of rivals.

    Args:
        forecasts: the columns of forecasts.csv, and `crps`.
        base: the model that is tested against the others.
        overlaps: by horizon, the number of later origins with which an origin shares news.
        pairwise: score each rival at every origin that it shares with `base`, so that one short
            series does not cost the others their origins.
    """
    rows = []
    for horizon, overlap in overlaps.items():
        scored = forecasts[forecasts["horizon"] == horizon].dropna()
        losses = {model: _losses(own) for model, own in scored.groupby("model", sort=False)}
        if base not in losses:
            continue
        for model, own in losses.items():
            origins = losses[base].index
            for other in [own] if pairwise else losses.values():
                origins = origins.intersection(other.index)
            if len(origins):
                scores = _scores(own.loc[origins], losses[base].loc[origins], overlap)
                rows.append(
                    {"model": model, "horizon": horizon, "forecasts": len(origins)} | scores
                )
    table = pd.DataFrame(rows)
    if rows:
        for loss in LOSSES:
            table[f"{loss}_p"] = table.groupby("horizon")[f"{loss}_p"].transform(holm)
    return table


def holm(p: pd.Series) -> pd.Series:
    """Holm's adjustment of several p-values, of which some may be missing."""
    ordered = p.dropna().sort_values()
    return (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1).reindex(p.index)


def _losses(forecasts: pd.DataFrame) -> pd.DataFrame:
    """By origin, what each of `SCORES` is the mean of. For the RMSE that is the squared error."""
    forecasts = forecasts.set_index("origin").sort_index()
    actual = forecasts["actual"]
    return pd.DataFrame(
        {
            "rmse": (actual - forecasts["median"]) ** 2,
            "crps": forecasts["crps"],
            "coverage68": actual.between(forecasts["q16"], forecasts["q84"]).astype(float),
            "coverage90": actual.between(forecasts["q05"], forecasts["q95"]).astype(float),
        }
    )


def _scores(losses: pd.DataFrame, base_losses: pd.DataFrame, overlap: int) -> dict[str, float]:
    scores = {}
    for score in SCORES:
        own, of_base = losses[score].to_numpy(), base_losses[score].to_numpy()
        mean, error, _ = overlapping_mean(own, overlap)
        power = 0.5 if score == "rmse" else 1.0
        slope = power * mean ** (power - 1) if mean else 0.0  # the delta method
        scores[score] = mean**power
        scores[f"{score}_se"] = slope * error
        if score in LOSSES:
            scores[f"{score}_ratio"] = (of_base.mean() / mean) ** power
            scores[f"{score}_p"] = overlapping_mean(of_base - own, overlap).p
    return scores
