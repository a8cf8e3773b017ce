"""`slowtrend.estimate`: all that is the same for every trend model."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd

from slowtrend.data.inputs import Inputs, Source, read_inputs
from slowtrend.data.monthly_files import MonthlyReading, read_monthly_inputs
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.data.sample import Sample
from slowtrend.data.tables.grid import TableSource
from slowtrend.data.user_files import Reading
from slowtrend.errors import InputError, InputWarning
from slowtrend.inference.progress import say
from slowtrend.measure.prepare import prepare
from slowtrend.models.interface import FAN, HORIZON, Options
from slowtrend.models.trend_models import TREND_MODELS, default_model, trend_model

if TYPE_CHECKING:
    from slowtrend.measure.result import Estimate
    from slowtrend.measure.saved.snapshot import Snapshot

__all__ = ["FAN", "HORIZON", "estimate"]

_FOR_EVERY_MODEL = ("draws", "chains", "seed", "threads", "progress")


def estimate(
    sample: Source | MonthlyInputs,
    model: str | None = None,
    *,
    sampler: str = "hamiltonian",
    draws: int | None = None,
    chains: int = 4,
    seed: int = 1,
    target: float = 2.0,
    coverage: float = 0.68,
    first: str | None = None,
    last: str | None = None,
    priors: Mapping[str, Any] | None = None,
    initial_log_variance: Sequence[float] | None = None,
    missing_h4: str = "skip",
    threads: int | None = None,
    seasonal: str = "auto",
    as_published: bool = False,
    core: TableSource | pd.Series | None = None,
    core_column: str | Sequence[str] | None = None,
    core_values: str | None = None,
    biased: str | Sequence[str] | None = None,
    since: "str | Path | Sequence[Snapshot] | None" = None,
    components: TableSource | None = None,
    weights: TableSource | Mapping[str, float] | None = None,
    base: str | None = None,
    **reading: Unpack[Reading],
) -> "Estimate":
    """Estimate trend inflation from prices and, for most models, a survey of forecasts.

    Args:
        sample: the survey, as a path, several paths, a DataFrame or a `Sample`. Without `prices` it
            has a column `inflation`. For `ucsv`, and for `monthly` with no survey, it is the prices.
        model: `monthly`, `joint`, `re`, `si`, `si_common` or `ucsv`. By default `re`, or `joint` if
            the survey lacks forecasts 1, 2 and 3 quarters ahead.
        sampler: under RE and SI, `hamiltonian` or the paper's `random_walk`, which is far slower.
        draws: kept from each chain. By default as many as the chains need to converge, within limits.
        chains: how many there are.
        seed: decides every random number.
        target: the inflation target to report the trend against, in ordinary percent a year.
        coverage: of the bands.
        first: the first quarter to explain, such as "1990Q1". Under `monthly` it may be a month,
            such as "1990-02".
        last: the last quarter, or month, to explain.
        priors: changes to the model's. For RE and SI they are shaped like `priors` in config.yaml.
        initial_log_variance: under RE and SI, the prior means of (ln ξ²_v, ln ξ²_η) at date 0. By
            default they come from the prices before the first survey.
        missing_h4: under SI, `skip` the equation that lacks it, or `forecast` it as the paper does.
        threads: how many chains run at once. The draws do not depend on it.
        seasonal: `auto` takes out a seasonal pattern if a test finds one; or `adjust`, or `none`.
        as_published: under RE and SI, keep the paper's first gap of zero and its prior of σ_ψ.
        core: under `monthly`, a file of core prices, read as `prices` is.
        core_column: picks core's series. Without `core`, it does so in the file of the prices.
        core_values: what that series holds, as `values` says of the prices.
        biased: under `monthly`, the headings or files of forecasts whose level is not to be
            trusted, such as households' and markets'.
        since: the folder of an earlier result. The change from it is split into new prices, new
            surveys, revised data and re-estimation.
        components: under `monthly`, a file of monthly prices by component, among which the change
            in underlying inflation is split.
        weights: their spending or shares, under the same names: by date, or as one list.
        base: the month from which that change is counted. By default a December five years back.
        reading: `prices`, a file for `read_prices`, with its `column` and `values`; `horizons`, such
            as {"Two years out": "y2"}; and `name`, `first_quarter`, `sheet`, `order` and
            `check_units`, as for `read_sample`.
    """
    options = Options(
        draws=draws,
        chains=chains,
        seed=seed,
        threads=threads or os.cpu_count() or 1,
        sampler=sampler,
        priors=priors,
        initial_log_variance=initial_log_variance,
        missing_h4=missing_h4,
        as_published=as_published,
    )
    check_options(options, model, target=target, coverage=coverage)
    monthly_reading = MonthlyReading(core, core_column, core_values, biased)
    inputs: Inputs | MonthlyInputs
    if model and trend_model(model).is_monthly:
        inputs = read_monthly_inputs(sample, monthly_reading, **reading)
    else:
        monthly_reading.refuse()
        inputs = read_inputs(sample, trend_model(model).needs if model else None, **reading)
        if model is None:
            model = default_model(inputs.has_quarterly_forecasts)
            check_options(options, model)
    listing = TREND_MODELS[model]
    trusted = not reading.get("check_units", True)
    prepared = prepare(listing, inputs, seasonal, first, last, trusted=trusted)
    data, name = prepared.data, prepared.data.sample.name
    for doubt in prepared.warnings:  # now, so that a long fit of a misread file can be stopped
        warnings.warn(f"{name}: {doubt}", InputWarning, stacklevel=2)

    # Only now, so that a file is refused without waiting for the compiler's import.
    from slowtrend.measure.attribution.complete import completed
    from slowtrend.measure.attribution.components import plan_split
    from slowtrend.measure.attribution.since import earlier_result
    from slowtrend.measure.describe import describe
    from slowtrend.measure.duration import announce
    from slowtrend.measure.findings import Choices

    earlier = None if since is None else earlier_result(since, prepared.observed, data.logged)
    split = plan_split(components, weights, base, prepared.observed, seasonal)
    options = options._replace(progress=lambda text: say(f"{name}, {listing.label}: {text}"))
    module = listing.load()
    if workload := getattr(module, "workload", None):
        announce(workload(model, data, options), options)
    posterior = module.fit(model, data, options)
    kept = next(iter(posterior.parameters.values())).draws.shape[1]
    choices = Choices(
        sampler=sampler, chains=chains, draws=kept, seed=seed, target=target, coverage=coverage
    )
    choices.update(posterior.sizes or {})
    result = describe(model, prepared.inputs, data, posterior, choices, options.threads)
    result = completed(result, prepared, posterior, earlier, split)
    if not reading.get("name") and not isinstance(sample, Sample | Inputs | MonthlyInputs):
        result = replace(result, title=inputs.prices.title)
    for doubt in result.warnings[len(prepared.warnings) :]:
        warnings.warn(f"{name}, {listing.label}: {doubt}", InputWarning, stacklevel=2)
    return result


def check_options(
    options: Options, model: str | None, *, target: float = 2.0, coverage: float = 0.68
) -> None:
    """Refuse values out of range, and options that the model would ignore."""
    if options.sampler not in ("hamiltonian", "random_walk"):
        raise _out_of_range("sampler", options.sampler, "hamiltonian or random_walk")
    if options.draws is not None and not 50 <= options.draws <= 20_000:
        raise _out_of_range("draws", options.draws, "between 50 and 20,000")
    if not 1 <= options.chains <= 16:
        raise _out_of_range("chains", options.chains, "between 1 and 16")
    if options.seed < 0:
        raise _out_of_range("seed", options.seed, "0 or more")
    if not -100 < target < np.inf:
        raise _out_of_range("target", target, "a finite number above -100")
    if not 0 < coverage < 1:
        raise _out_of_range("coverage", coverage, "between 0 and 1, such as 0.68")
    if model is None:
        return
    taken = (*_FOR_EVERY_MODEL, *trend_model(model).options)
    for name, default in Options._field_defaults.items():
        value = getattr(options, name)
        is_set = value is not None if default is None else value != default
        if is_set and name not in taken:
            takers = [key for key, listing in TREND_MODELS.items() if name in listing.options]
            raise InputError(
                f"--{name.replace('_', '-')} ({name}=) is for the models {', '.join(takers)}, not for {model}"
            )


def _out_of_range(name: str, value: object, rule: str) -> InputError:
    return InputError(f"{name} is {value!r}, and must be {rule}")
