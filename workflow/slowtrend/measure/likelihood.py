"""`slowtrend.log_likelihood`."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from importlib import import_module
from typing import Any

import numpy as np

from slowtrend.errors import InputError
from slowtrend.measure.window import as_sample
from slowtrend.models.nason_smith.catalogue import SI_PARAMETERS, entry
from slowtrend.models.nason_smith.model import without_priors
from slowtrend.models.nason_smith.problem import NO_RECORD
from slowtrend.numerics.streams import new_stream

MOST_PARTICLES = 1_000_000  # the resampler's integer weights are sized for this
_first_state = lru_cache(maxsize=1, typed=True)(new_stream)  # a search over `params` holds the seed


@cache
def _filter(package: str) -> Callable[..., float]:
    return import_module(f"{package}.particle").log_likelihood


def _allowed(name: str, value: float) -> tuple[bool, str]:
    if name == "rho":
        return -1 < value < 1, "strictly between -1 and 1"
    if name == "lambda":
        return 0 <= value <= 1, "between 0 and 1"
    if name.startswith("sigma_psi"):
        return 0 < value < math.inf, "positive"
    return 0 <= value <= 11, "between 0 and 11"


def log_likelihood(
    sample: Any,
    model: str,
    params: Mapping[str, float],
    *,
    initial_log_variance: Sequence[float] | None = None,
    particles: int = 1000,
    seed: int = 1,
    initial_log_variance_sd: float = 1.0,
    missing_h4: str = "skip",
) -> float:
    """The log of the particle filter's unbiased estimate of the likelihood, with every constant.

    Args:
        sample: a `Sample`, a path or a DataFrame. Its first row only supplies lags.
        model: `re`, `si` or `si_common`.
        params: `rho`, `sigma_v` and `sigma_psi_1..3`; for SI also `sigma_eta` and `lambda`.
        initial_log_variance: the prior means of (ln ξ²_v, ln ξ²_η) at date 0.
        particles: how many the filter has.
        seed: decides its random numbers.
        initial_log_variance_sd: the first log variances' standard deviation. With this, `sigma_v`
            and `sigma_eta` all zero, the result is the exact Kalman likelihood.
        missing_h4: `skip` the equation that lacks its regressor, or `forecast` the regressor.
    """
    problem = without_priors(
        as_sample(sample), model, initial_log_variance, initial_log_variance_sd, "next", missing_h4
    )
    listed = entry(model)
    for name in [*listed.parameters, *params]:
        if name not in SI_PARAMETERS or name not in params:
            cause = "is unknown" if name in params else "is missing"
            raise InputError(
                f"params: {name!r} {cause}; {model} takes {', '.join(listed.parameters)}"
            )
    for name in listed.parameters:
        valid, rule = _allowed(name, params[name])
        if not valid:
            raise InputError(f"params: {name} is {params[name]}, and must be {rule}")
    if not 1 <= particles <= MOST_PARTICLES:
        limit = "at least 1" if particles < 1 else f"at most {MOST_PARTICLES:,}"
        raise InputError(f"particles must be {limit}, not {particles:,}")
    theta = np.array([params[name] for name in listed.parameters], float)
    problem = problem._replace(particles=int(particles))
    return _filter(listed.package)(theta, problem, _first_state(seed).copy(), NO_RECORD)
