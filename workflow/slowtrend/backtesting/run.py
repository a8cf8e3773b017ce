"""`slowtrend.backtest`."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Unpack

import pandas as pd

from slowtrend.backtesting import quarterly
from slowtrend.backtesting.comparators import read_comparators
from slowtrend.backtesting.monthly import forecasts as monthly
from slowtrend.backtesting.monthly.origins import MonthlyRealTimeData
from slowtrend.backtesting.monthly.result import MonthlyBacktest
from slowtrend.backtesting.monthly.rival_files import is_known_rival, read_rivals
from slowtrend.backtesting.origins import RealTimeData
from slowtrend.backtesting.quarterly import USUAL_MODELS, usable_models
from slowtrend.backtesting.result import Backtest
from slowtrend.backtesting.tasks import CHAINS, run_in_threads
from slowtrend.backtesting.vintages import read_vintage_rates
from slowtrend.data.inputs import Source, read_inputs
from slowtrend.data.monthly_files import MonthlyReading, read_monthly_inputs
from slowtrend.data.tables.grid import TableSource
from slowtrend.data.user_files import Reading
from slowtrend.errors import InputError, InputWarning
from slowtrend.measure.fit import check_options
from slowtrend.measure.prepare import prepare
from slowtrend.measure.window import data_for
from slowtrend.models.interface import Options
from slowtrend.models.trend_models import trend_model

_QUARTERS_BETWEEN_FITS = 12

Published = Sequence[str | Path] | Mapping[str, pd.Series]


def backtest(
    sample: Source,
    models: Sequence[str] | str | None = None,
    *,
    first_origin: str | None = None,
    refit_every: int | None = None,
    draws: int = 400,
    seed: int = 1,
    first: str | None = None,
    last: str | None = None,
    threads: int | None = None,
    seasonal: str = "auto",
    comparators: Published = (),
    vintages: str | Path | None = None,
    rivals: Published = (),
    core: TableSource | pd.Series | None = None,
    core_column: str | Sequence[str] | None = None,
    core_values: str | None = None,
    biased: str | Sequence[str] | None = None,
    **reading: Unpack[Reading],
) -> Backtest:
    """Forecast from each past survey, or month, with what was known then, and score the forecasts.

    Args:
        sample: the survey, as for `estimate`.
        models: the first is tested against the rest, the survey and the past year's mean. By default
            `joint`, `re`, `si` and `ucsv`, as far as they can use the data. `monthly` runs alone,
            and its origins are months.
        first_origin: such as "2005Q1", or "2005-02" under `monthly`. By default ten years into the
            survey, or halfway through it.
        refit_every: the origins between fits of the parameters; by default 12 quarters or 48 months.
            The states are filtered at each.
        draws: kept from each of two chains, at each fit.
        seed: decides every random number.
        first: the first quarter, or month, that any fit explains.
        last: the last origin.
        threads: how many fits run at once. The forecasts do not depend on it.
        seasonal: as for `estimate`. The test and the factors use each origin's past alone.
        comparators: files of published trends, or Series of them by name, to chart beside ours.
        vintages: a real-time workbook of the prices, laid out as the Philadelphia Fed's are.
        rivals: under `monthly`, files or Series of other measures of underlying inflation, such as
            the median CPI, whose twelve-month rates are scored too.
        core: under `monthly`, as for `estimate`.
        core_column: as for `estimate`.
        core_values: as for `estimate`.
        biased: as for `estimate`.
        reading: as for `estimate`.
    """
    options, threads = Options(draws, CHAINS, seed), threads or os.cpu_count() or 1
    check_options(options, None)
    if refit_every is not None and refit_every < 1:
        raise InputError(f"refit_every is {refit_every!r}, and must be 1 or more")
    named = [models] if isinstance(models, str) else list(dict.fromkeys(models or ()))
    monthly_reading = MonthlyReading(core, core_column, core_values, biased)
    trusted = not reading.get("check_units", True)

    if any(trend_model(model).is_monthly for model in named):
        if len(named) > 1:
            raise InputError("the model monthly has origins of its own, so it is backtested alone")
        inputs = read_monthly_inputs(sample, monthly_reading, **reading)
        rates = read_vintage_rates(Path(vintages), inputs.prices) if vintages else {}
        by_month = MonthlyRealTimeData(inputs, seasonal, first, last, rates)
        origins = by_month.origins(first_origin)
        tasks = monthly.list_tasks(named[0], origins, refit_every or monthly.MONTHS_BETWEEN_FITS)
        charted, scored = _comparators_and_rivals(comparators, rivals)
        by_month.known(origins[0])  # so that data which the first fit cannot use are refused now
        checked = prepare(trend_model(named[0]), inputs, seasonal, first, last, trusted=trusted)
        _warn(inputs.name, checked.warnings)
        run = partial(monthly.run_task, by_month, options=options)
        results = run_in_threads(run, tasks, inputs.name, threads)
        record = MonthlyBacktest.from_monthly_results(by_month, results, charted, scored)
        return _with_warnings(record, checked.warnings)

    monthly_reading.refuse()
    if rivals:
        raise InputError("--rival (rivals=) is for the model monthly. Add --model monthly")
    by_quarter = read_inputs(sample, "survey", **reading)
    rates = read_vintage_rates(Path(vintages), by_quarter.prices) if vintages else {}
    data = RealTimeData(by_quarter, seasonal, first, last, rates)
    origins, charted = data.origins(first_origin), read_comparators(comparators)
    for model in named:
        data_for(trend_model(model), data.known(origins[0]), first, None)  # refuse it now
    checked = prepare(trend_model("joint"), by_quarter, seasonal, first, last, trusted=trusted)
    _warn(by_quarter.sample.name, checked.warnings)
    named = named or usable_models(data, USUAL_MODELS)
    tasks = quarterly.list_tasks(data, named, origins, refit_every or _QUARTERS_BETWEEN_FITS)
    run = partial(quarterly.run_task, data, options=options)
    results = run_in_threads(run, tasks, by_quarter.sample.name, threads)
    return _with_warnings(Backtest.from_results(data, results, charted), checked.warnings)


def _with_warnings(record: Backtest, first: Sequence[str]) -> Backtest:
    return replace(record, warnings=tuple(dict.fromkeys([*first, *record.warnings])))


def _comparators_and_rivals(
    comparators: Published, rivals: Published
) -> tuple[dict[str, pd.Series], dict[str, pd.Series]]:
    """The series to chart, and those to score. FRED's median and trimmed means are always scored."""
    if isinstance(comparators, Mapping):
        return read_comparators(comparators), read_rivals(rivals)
    charted = read_comparators([path for path in comparators if not is_known_rival(path)])
    known = read_rivals([path for path in comparators if is_known_rival(path)])
    return charted, known | read_rivals(rivals)


def _warn(name: str, doubts: Iterable[str]) -> None:
    for doubt in doubts:
        warnings.warn(f"{name}: {doubt}", InputWarning, stacklevel=3)
