"""`backtesting.race` as release fef7af0 had it, over `backtesting.tasks` and `backtesting.quarterly`."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from slowtrend.backtesting import quarterly
from slowtrend.backtesting import tasks as today
from slowtrend.backtesting.origins import RealTimeData
from slowtrend.backtesting.quarterly import USUAL_MODELS, WITHHELD
from slowtrend.backtesting.tasks import CHAINS, QUANTILES
from slowtrend.backtesting.wording import label
from slowtrend.models.interface import Options

__all__ = [
    "CHAINS",
    "QUANTILES",
    "USUAL_MODELS",
    "WITHHELD",
    "Leg",
    "Said",
    "Task",
    "label",
    "run_task",
    "run_tasks",
    "tasks",
]


class Task(NamedTuple):
    entrant: str
    origins: Sequence[int]


class Said(TypedDict):
    origin: str
    dated: str
    trend: float
    quantiles: np.ndarray
    actual: np.ndarray
    crps: np.ndarray


class Leg(TypedDict):
    entrant: str
    said: list[Said]
    rhat: float
    final: dict[str, float]


def tasks(
    record: RealTimeData, models: Sequence[str], origins: Sequence[int], every: int
) -> list[Task]:
    return [Task(*task) for task in quarterly.list_tasks(record, models, origins, every)]


def run_task(record: RealTimeData, task: Task, options: Options) -> Leg:
    return _as_leg(quarterly.run_task(record, today.Task(*task), options))


def run_tasks(
    record: RealTimeData, work: Sequence[Task], options: Options, threads: int = 1
) -> list[Leg]:
    results = today.run_in_threads(
        lambda task: quarterly.run_task(record, task, options),
        [today.Task(*task) for task in work],
        record.inputs.sample.name,
        threads,
    )
    return [_as_leg(result) for result in results]


def _as_leg(result: today.TaskResult) -> Leg:
    said = [
        Said(
            origin=forecast["origin"],
            dated=forecast["trend_date"],
            trend=forecast["trend"],
            quantiles=forecast["quantiles"],
            actual=forecast["outcomes"],
            crps=forecast["crps"],
        )
        for forecast in result["forecasts"]
    ]
    return Leg(entrant=result["model"], said=said, rhat=result["rhat"], final=result["final_trend"])
