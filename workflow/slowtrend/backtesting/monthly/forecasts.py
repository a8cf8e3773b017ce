"""The tasks of a monthly model's backtest: listing them, and running one."""

from collections.abc import Sequence

import numpy as np

from slowtrend.backtesting.monthly.origins import MonthlyRealTimeData, targets_at
from slowtrend.backtesting.tasks import (
    Task,
    TaskResult,
    between_refits,
    empty_result,
    origin_forecast,
)
from slowtrend.data.monthly import Monthly, month_label
from slowtrend.measure.window import monthly_data
from slowtrend.models.interface import Mixture, Options, State
from slowtrend.models.trend_models import trend_model

MONTHS_BETWEEN_FITS = 48
_LEAST_VARIANCE = 1e-8  # of a quarter whose months are all out


def list_tasks(model: str, origins: Sequence[int], refit_every: int) -> list[Task]:
    tasks = [Task(model, stretch) for stretch in between_refits(origins, refit_every)]
    return [*tasks, Task(model, ())]


def run_task(data: MonthlyRealTimeData, task: Task, options: Options) -> TaskResult:
    if not task.origins:
        return _with_hindsight(data, task.model, options)
    at_fit = data.data_at(task.origins[0])
    model = trend_model(task.model).load_monthly()
    forecaster, convergence = model.forecaster(task.model, at_fit, options)
    result = empty_result(task.model)
    result["rhat"] = convergence["rhat"]
    fitted = data.known(task.origins[0])
    for origins in without_revisions(data, task.origins):
        known = data.data_at(origins[-1])
        known = known._replace(monthly=_only_series_of(fitted, data.known(origins[-1])))
        outlooks = forecaster(known, {origin: targets_at(origin) for origin in origins})
        for origin, outlook in zip(origins, outlooks, strict=True):
            means, variances = outlook.forecast
            outlook = outlook._replace(forecast=Mixture(means, variances.clip(_LEAST_VARIANCE)))
            label = month_label(origin)
            result["forecasts"].append(
                origin_forecast(label, label, outlook, data.outcomes(origin))
            )
    return result


def without_revisions(data: MonthlyRealTimeData, origins: Sequence[int]) -> list[list[int]]:
    """The origins in stretches within which the data only grow, so that one filter serves each."""
    stretches = [[origins[0]]]
    before = data.known(origins[0])
    for origin in origins[1:]:
        known = data.known(origin)
        if _are_equal(before, known.between(before.first, before.last)):
            stretches[-1].append(origin)
        else:
            stretches.append([origin])
        before = known
    return stretches


def _are_equal(one: Monthly, other: Monthly) -> bool:
    def numbers(monthly: Monthly) -> np.ndarray:
        core = np.empty(0) if monthly.core is None else monthly.core
        answers = [question.values for question in monthly.questions]
        return np.concatenate([monthly.earlier, monthly.headline, core, *answers])

    return np.array_equal(numbers(one), numbers(other), equal_nan=True)


def _only_series_of(fitted: Monthly, known: Monthly) -> Monthly:
    """A series that began after the fit has no parameters yet, and waits for the next fit."""
    known = known.between(fitted.first, known.last)
    headings = [question.heading for question in fitted.questions]
    return known._replace(
        core=None if fitted.core is None else known.core,
        questions=tuple(question for question in known.questions if question.heading in headings),
    )


def _with_hindsight(data: MonthlyRealTimeData, model: str, options: Options) -> TaskResult:
    whole = monthly_data(data.adjusted, data.first, data.last)
    posterior = trend_model(model).load_monthly().fit(model, whole, options)
    result = empty_result(model)
    result["rhat"] = posterior.convergence["rhat"]
    if posterior.objections:
        return result

    def by_month(state: State) -> dict[str, float]:
        assert whole.monthly is not None
        path = state.smoothed.means.mean(axis=0)
        return dict(zip(whole.monthly.labels, path.tolist(), strict=True))

    result["final_trend"] = by_month(posterior.states["underlying"])
    if "anchor" in posterior.states:
        result["final_anchor"] = by_month(posterior.states["anchor"])
    return result
