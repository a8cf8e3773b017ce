"""`slowtrend.backtest`."""

import os
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Unpack

import pandas as pd

from slowtrend.backtesting.comparators import read_comparators
from slowtrend.backtesting.origins import Record
from slowtrend.backtesting.race import CHAINS, USUAL_MODELS, Leg, Task, run_task, tasks
from slowtrend.backtesting.result import Backtest
from slowtrend.data.inputs import Reading, Source, read_inputs
from slowtrend.errors import InputError, InputWarning
from slowtrend.inference.progress import Progress
from slowtrend.measure.fit import check_options
from slowtrend.measure.window import data_for
from slowtrend.models.interface import Options
from slowtrend.models.trend_models import trend_model


def backtest(
    sample: Source,
    models: Sequence[str] | str | None = None,
    *,
    first_origin: str | None = None,
    refit_every: int = 12,
    draws: int = 400,
    seed: int = 1,
    first: str | None = None,
    last: str | None = None,
    threads: int | None = None,
    seasonal: str = "auto",
    comparators: Sequence[str | Path] | Mapping[str, pd.Series] = (),
    **reading: Unpack[Reading],
) -> Backtest:
    """Forecast from each past survey with what was known then, and score the forecasts.

    Args:
        sample: the survey, as for `estimate`.
        models: the first is tested against the rest, the survey and the past year's mean. By default
            `joint`, `re`, `si` and `ucsv`, as far as they can use the data.
        first_origin: such as "2005Q1". By default ten years into the survey, or halfway through it.
        refit_every: the origins between fits of the parameters. The states are filtered at each.
        draws: kept from each of two chains, at each fit.
        seed: decides every random number.
        first: the first quarter that any fit explains.
        last: the last origin.
        threads: how many fits run at once. The forecasts do not depend on it.
        seasonal: as for `estimate`. The test and the factors use each origin's past alone.
        comparators: files of published trends, or Series of them by name, to chart beside ours.
        reading: as for `estimate`.
    """
    options = Options(draws, CHAINS, seed)
    check_options(options, None)
    if refit_every < 1:
        raise InputError(f"refit_every is {refit_every!r}, and must be 1 or more")
    record = Record(read_inputs(sample, "survey", **reading), seasonal, first, last)
    origins, others = record.origins(first_origin), read_comparators(comparators)
    named = [models] if isinstance(models, str) else list(dict.fromkeys(models or ()))
    for model in named:
        data_for(trend_model(model), record.known(origins[0]), first, None)  # refuse it now
    for doubt in record.inputs.adjusted(seasonal).warnings:
        warnings.warn(f"{record.inputs.sample.name}: {doubt}", InputWarning, stacklevel=2)
    work = tasks(record, named or usable_models(record, USUAL_MODELS), origins, refit_every)
    return Backtest.of(
        record, run_tasks(record, work, options, threads or os.cpu_count() or 1), others
    )


def usable_models(record: Record, models: Sequence[str]) -> list[str]:
    """Those for which the survey has the horizons."""
    forecasts = pd.DataFrame(record.inputs.sample.forecasts).notna().any()

    def fits(model: str) -> bool:
        listing = trend_model(model)
        return listing.needs != "quarterly forecasts" or forecasts[: 3 + listing.lagged].all()

    return list(filter(fits, models))


def run_tasks(
    record: Record, work: Sequence[Task], options: Options, threads: int = 1
) -> list[Leg]:
    progress, legs = Progress(f"{record.inputs.sample.name}, backtest", len(work)), []
    pool = ThreadPoolExecutor(threads)
    try:
        for leg in pool.map(lambda task: run_task(record, task, options), work):
            legs.append(leg)
            progress.update(len(legs))
    finally:
        pool.shutdown(cancel_futures=True)
    return legs
