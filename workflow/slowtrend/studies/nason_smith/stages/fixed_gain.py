"""What RE's backed-out σ_η measures: a simulation in which the true one is known.

Appendix A.3 items 9 and 10 smooth ln Δτ² with a fixed gain γ, and call the root mean square change
of the result σ_η. Each change is γ times a surprise that is nearly all the noise in ln η², so the
answer is about γ π / √2 whatever the truth.
"""

import math
from typing import TypedDict

import numpy as np

from slowtrend.data.simulate import ILLUSTRATIVE, simulate_sample
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.states import GAIN, backed_out_log_variance, filtered_paths
from slowtrend.numerics.streams import new_generator, new_stream

TRUTHS = (0.0, 0.1, 0.2, 0.4, 0.8)
GAIN_MULTIPLES = (0.5, 1.0, 2.0)
QUARTERS = 200
_PARTICLES = 100
_INITIAL_LOG_VARIANCE = (-0.5, -1.0)


class BackedOut(TypedDict):
    """The median and the 5% and 95% quantiles over data sets, and `formula`'s value."""

    truth: float
    gain: float
    value: float
    lower: float
    upper: float
    formula: float


class GainStudy(TypedDict):
    """`gain` is the paper's, and `cells` has each of `TRUTHS` at each of `GAIN_MULTIPLES` of it."""

    data_sets: int
    quarters: int
    gain: float
    cells: list[BackedOut]


def formula(truth: float, gain: float) -> float:
    """What comes out of a long sample whose trend is known: γ times the sd of the surprise."""
    noise = math.pi**2 / 2
    return gain * math.sqrt((2 * noise + truth**2 / gain) / (2 - gain))


def _backed_out(truth: float, seed: int, data_set: int) -> list[float]:
    """σ_η at each gain, from one RE sample that is filtered at its true parameters."""
    generator = new_generator(seed, "fixed gain", data_set)
    parameters = ILLUSTRATIVE | {"sigma_eta": truth}
    sample = simulate_sample(
        "re", parameters, QUARTERS, generator, initial_log_variance=_INITIAL_LOG_VARIANCE
    )
    model = Model(sample, "re", initial_log_variance=_INITIAL_LOG_VARIANCE)
    theta = np.array([[parameters[name] for name in model.parameters]])
    stream = new_stream(seed, "fixed gain", data_set)
    trend = filtered_paths(model, theta, _PARTICLES, stream, generator).means["trend"]
    paths = (backed_out_log_variance(model, trend, generator, k * GAIN) for k in GAIN_MULTIPLES)
    return [math.sqrt(np.mean(np.diff(path) ** 2)) for path in paths]


def gain_study(data_sets: int, seed: int) -> GainStudy:
    cells = []
    for truth in TRUTHS:
        found = np.array([_backed_out(truth, seed, data_set) for data_set in range(data_sets)])
        for multiple, values in zip(GAIN_MULTIPLES, found.T, strict=True):
            lower, value, upper = np.quantile(values, (0.05, 0.5, 0.95)).tolist()
            gain = multiple * GAIN
            expected = formula(truth, gain)
            cells.append(
                BackedOut(
                    truth=truth, gain=gain, value=value, lower=lower, upper=upper, formula=expected
                )
            )
    return GainStudy(data_sets=data_sets, quarters=QUARTERS, gain=GAIN, cells=cells)
