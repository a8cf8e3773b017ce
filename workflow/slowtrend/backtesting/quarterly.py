"""The tasks of a backtest of quarterly models: listing them, and running one."""

from collections.abc import Sequence

import numpy as np

from slowtrend.backtesting.naive import NAIVE, naive_outlook
from slowtrend.backtesting.origins import RealTimeData, horizon_weights
from slowtrend.backtesting.tasks import (
    Task,
    TaskResult,
    between_refits,
    empty_result,
    origin_forecast,
)
from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.measure.window import data_for
from slowtrend.models.interface import Data, Options
from slowtrend.models.trend_models import trend_model

USUAL_MODELS = ("joint", "re", "si", "ucsv")
WITHHELD = "_withheld"  # after a model's name: it does not see the long-run forecast


def usable_models(record: RealTimeData, models: Sequence[str]) -> list[str]:
    """The quarterly models among these for which the survey has the horizons."""
    has_horizon = np.isfinite(record.inputs.sample.forecasts).any(axis=0)
    usable = []
    for model in models:
        listing = trend_model(model)
        horizons = 4 if listing.lagged else 3
        if listing.needs == "quarterly forecasts" and not has_horizon[:horizons].all():
            continue
        if not listing.is_monthly:
            usable.append(model)
    return usable


def list_tasks(
    data: RealTimeData, models: Sequence[str], origins: Sequence[int], refit_every: int
) -> list[Task]:
    """For each of `models`, and for the two rivals that have no model.

    A model that would see the survey's long-run forecast is also run without it.
    """
    names = list(models)
    if data.long_run:
        names += [model + WITHHELD for model in models if trend_model(model).needs == "survey"]
    tasks = []
    for name in names:
        tasks += [Task(name, stretch) for stretch in between_refits(origins, refit_every)]
    tasks += [Task(model, ()) for model in models]
    return tasks + [Task(name, origins) for name in NAIVE]


def run_task(data: RealTimeData, task: Task, options: Options) -> TaskResult:
    if task.model in NAIVE:
        return _without_a_model(data, task)
    if not task.origins:
        return _with_hindsight(data, task.model, options)
    return _in_real_time(data, task, options)


def _in_real_time(data: RealTimeData, task: Task, options: Options) -> TaskResult:
    name = task.model.removesuffix(WITHHELD)
    listing = trend_model(name)
    if task.model.endswith(WITHHELD):
        data = data.withheld()

    def known_at(origin: int) -> Data:
        return data_for(listing, data.known(origin), data.first, None)

    forecaster, convergence = listing.load().forecaster(name, known_at(task.origins[0]), options)
    result = empty_result(task.model)
    result["rhat"] = convergence["rhat"]
    for origin in task.origins:
        known = known_at(origin)
        last = known.sample.quarters[-1]
        outlook = forecaster(known, horizon_weights(late=origin - quarter_index(last)))
        forecast = origin_forecast(quarter_label(origin), last, outlook, data.outcomes(origin))
        result["forecasts"].append(forecast)
    return result


def _with_hindsight(data: RealTimeData, model: str, options: Options) -> TaskResult:
    listing, result = trend_model(model), empty_result(model)
    whole = data_for(listing, data.inputs.adjusted(data.seasonal), data.first, data.last)
    posterior = listing.load().fit(model, whole, options)
    if not posterior.objections:
        trend = posterior.states["trend"].smoothed.means.mean(axis=0)
        result["final_trend"] = dict(zip(whole.sample.quarters[1:], trend.tolist(), strict=True))
    return result


def _without_a_model(data: RealTimeData, task: Task) -> TaskResult:
    result = empty_result(task.model)
    for origin in task.origins:
        outlook = naive_outlook(task.model, data.known(origin))
        if outlook:
            label = quarter_label(origin)
            result["forecasts"].append(
                origin_forecast(label, label, outlook, data.outcomes(origin))
            )
    return result
