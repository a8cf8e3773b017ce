"""A backtest's unit of work, which runs in a thread or in a job, and what it hands back."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from slowtrend.backtesting.crps import crps
from slowtrend.inference.progress import Progress
from slowtrend.models.interface import Outlook
from slowtrend.posterior.mixtures import mixture_quantiles

QUANTILES = {"median": 0.5, "q05": 0.05, "q16": 0.16, "q84": 0.84, "q95": 0.95}
CHAINS = 2


class Task(NamedTuple):
    """Fit a model at the first of some origins, and forecast from each of them.

    A task with no origins fits the model to all the data, which shows how its trend was revised.
    """

    model: str
    origins: Sequence[int]


class OriginForecast(TypedDict):
    """What a model forecast at one origin, and what came to pass.

    Attributes:
        trend_date: the period that `trend` is for. A model that cannot use a survey before its
            quarter's prices stops a quarter short of the origin.
        anchor: a monthly model's, whose `trend` is underlying inflation.
        quantiles: (QUANTILES, horizons).
        outcomes: (horizons,) NaN until they are published, as is `crps`.
    """

    origin: str
    trend_date: str
    trend: float
    anchor: NotRequired[float]
    quantiles: np.ndarray
    outcomes: np.ndarray
    crps: np.ndarray


class TaskResult(TypedDict):
    """What a task found. The workflow's jobs store it as JSON.

    Attributes:
        rhat: of the fit, or NaN if there was none.
        final_trend: by period, given all the data. Only a task with no origins has it.
    """

    model: str
    forecasts: list[OriginForecast]
    rhat: float
    final_trend: dict[str, float]
    final_anchor: NotRequired[dict[str, float]]


def empty_result(model: str) -> TaskResult:
    return TaskResult(model=model, forecasts=[], rhat=np.nan, final_trend={})


def origin_forecast(
    origin: str, trend_date: str, outlook: Outlook, outcomes: np.ndarray
) -> OriginForecast:
    """What is kept of an outlook, whose whole distribution would be too large to store."""
    forecast = OriginForecast(
        origin=origin,
        trend_date=trend_date,
        trend=float(outlook.trend),
        quantiles=mixture_quantiles(*outlook.forecast, list(QUANTILES.values())),
        outcomes=outcomes,
        crps=crps(outlook.forecast, outcomes),
    )
    if outlook.anchor is not None:
        forecast["anchor"] = float(outlook.anchor)
    return forecast


def between_refits(origins: Sequence[int], refit_every: int) -> list[Sequence[int]]:
    """The origins in stretches, each of which shares one fit of the parameters."""
    starts = range(0, len(origins), refit_every)
    return [origins[start : start + refit_every] for start in starts]


def run_in_threads(
    run: Callable[[Task], TaskResult], tasks: Sequence[Task], name: str, threads: int = 1
) -> list[TaskResult]:
    """The tasks' results in order, with progress shown under the sample's `name`."""
    progress = Progress(f"{name}, backtest", len(tasks))
    results = []
    pool = ThreadPoolExecutor(threads)
    try:
        for result in pool.map(run, tasks):
            results.append(result)
            progress.update(len(results))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
