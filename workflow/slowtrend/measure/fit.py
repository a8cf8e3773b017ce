"""`slowtrend.estimate`: all that is the same for every trend model."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from slowtrend.data.inputs import Reading, Source, read_inputs
from slowtrend.errors import InputError, InputWarning
from slowtrend.measure.window import data_for
from slowtrend.models.interface import FAN, HORIZON, Options
from slowtrend.models.trend_models import TREND_MODELS, default_model, trend_model

if TYPE_CHECKING:
    from slowtrend.measure.result import Estimate

__all__ = ["FAN", "HORIZON", "estimate"]

_FOR_EVERY_MODEL = ("draws", "chains", "seed", "threads", "progress")


def estimate(
    sample: Source,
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
    **reading: Unpack[Reading],
) -> "Estimate":
    """Estimate trend inflation from prices and, for most models, a survey of forecasts.

    Args:
        sample: the survey, as a path, several paths, a DataFrame or a `Sample`. Without `prices` it
            has a column `inflation`. For `ucsv` it is the prices.
        model: `joint`, `re`, `si`, `si_common` or `ucsv`. By default `re`, or `joint` if the survey
            lacks forecasts 1, 2 and 3 quarters ahead.
        sampler: under RE and SI, `hamiltonian` or the paper's `random_walk`, which is far slower.
        draws: kept from each chain. By default as many as the chains need to converge, within limits.
        chains: how many there are.
        seed: decides every random number.
        target: the inflation target to report the trend against, percent a year.
        coverage: of the bands.
        first: the first quarter to explain, such as "1990Q1".
        last: the last quarter to explain.
        priors: changes to the model's. For RE and SI they are shaped like `priors` in config.yaml.
        initial_log_variance: under RE and SI, the prior means of (ln ξ²_v, ln ξ²_η) at date 0. By
            default they come from the prices before the first survey.
        missing_h4: under SI, `skip` the equation that lacks it, or `forecast` it as the paper does.
        threads: how many chains run at once. The draws do not depend on it.
        seasonal: `auto` takes out a seasonal pattern if a test finds one; or `adjust`, or `none`.
        as_published: under RE and SI, keep the paper's first gap of zero and its prior of σ_ψ.
        reading: `prices`, a file for `read_prices`, with its `column` and `values`; `horizons`, such
            as {"Two years out": "y2"}; and `name`, `first_quarter`, `sheet`, `order` and
            `check_units`, as for `read_sample`.
    """
    threads = threads or os.cpu_count() or 1
    options = Options(
        draws,
        chains,
        seed,
        threads,
        sampler,
        priors,
        initial_log_variance,
        missing_h4,
        as_published,
    )
    check_options(options, model, target=target, coverage=coverage)
    inputs = read_inputs(sample, trend_model(model).needs if model else None, **reading)
    inputs = inputs.adjusted(seasonal)
    if model is None:
        check_options(options, model := default_model(inputs.has_quarterly_forecasts))
    data = data_for(TREND_MODELS[model], inputs, first, last)
    for doubt in inputs.warnings:  # now, so that a long fit of a misread file can be stopped
        warnings.warn(f"{inputs.sample.name}: {doubt}", InputWarning, stacklevel=2)
    # Only now, so that a file is refused without waiting for the compiler's import.
    from slowtrend.measure.describe import describe
    from slowtrend.measure.findings import Choices

    posterior = TREND_MODELS[model].load().fit(model, data, options)
    kept = next(iter(posterior.parameters.values())).draws.shape[1]
    choices = Choices(
        sampler=sampler, chains=chains, draws=kept, seed=seed, target=target, coverage=coverage
    )
    choices.update(posterior.sizes or {})
    result = describe(model, inputs, data, posterior, choices, threads)
    for doubt in result.warnings[len(inputs.warnings) :]:
        warnings.warn(
            f"{inputs.sample.name}, {TREND_MODELS[model].label}: {doubt}",
            InputWarning,
            stacklevel=2,
        )
    return result


def check_options(
    options: Options, model: str | None, *, target: float = 2.0, coverage: float = 0.68
) -> None:
    """Refuse values out of range, and options that the model would ignore."""
    draws, given = options.draws, options._asdict() | {"target": target, "coverage": coverage}
    rules = {
        "sampler": (
            options.sampler in ("hamiltonian", "random_walk"),
            "hamiltonian or random_walk",
        ),
        "draws": (draws is None or 50 <= draws <= 20_000, "between 50 and 20,000"),
        "chains": (1 <= options.chains <= 16, "between 1 and 16"),
        "seed": (options.seed >= 0, "0 or more"),
        "target": (np.isfinite(target), "a finite number"),
        "coverage": (0 < coverage < 1, "between 0 and 1, such as 0.68"),
    }
    for name, (valid, rule) in rules.items():
        if not valid:
            raise InputError(f"{name} is {given[name]!r}, and must be {rule}")
    taken = (*_FOR_EVERY_MODEL, *trend_model(model).options) if model else Options._fields
    for name, default in Options._field_defaults.items():
        if name not in taken and (
            given[name] is not None if default is None else given[name] != default
        ):
            takers = [key for key, listing in TREND_MODELS.items() if name in listing.options]
            raise InputError(
                f"--{name.replace('_', '-')} ({name}=) is for the models {', '.join(takers)}, not for {model}"
            )
