"""When the samplers' particle filters may run in single precision.

A sampler sees an estimate of the log likelihood whose sd is 0.04 with 100,000 particles, and over
1 in a long chain. On the paper's samples float32 typically adds under 0.0001. That grows with the
ratio of the data's variance to σ²_ψ, so where that is large the filter keeps to float64. That choice
looks at the parameters and the data, never at the draws, which leaves the estimate unbiased. As a
last resort, a float32 run that overflows all the same is redone in float64.

Where a log variance's steps have an sd over about 0.7, an SI particle can stray so far that float32
misjudges it. That spoils a filter with a single particle. With 100 particles, we found no bias
beyond the noise.
"""

import math

import numpy as np

from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_PSI_1, SIGMA_V
from slowtrend.models.nason_smith.problem import LAGS, Problem, initial_gap_variance
from slowtrend.numerics.compiled import compiled

_LARGEST_RATIO = 2.0**18  # times float32's 2⁻²⁴, that is 0.016 if every rounding went one way
_NOISE_RANGE = (0.01, 30.0)  # of σ_ψ, whose eighth power must neither overflow nor vanish
_LARGEST_STEP = 1.5  # of a log variance's sd; past it, single particles stray out of range


@compiled
def single_suffices(theta: np.ndarray, problem: Problem, sigma_eta: float) -> bool:
    """Say whether float32's rounding is far below the Monte Carlo noise. RE's `sigma_eta` is 0."""
    noises = theta[SIGMA_PSI_1], theta[SIGMA_PSI_1 + 1], theta[SIGMA_PSI_1 + 2]
    variances = initial_gap_variance(problem, theta[RHO])
    first = math.exp(problem.initial_gap) + math.exp(problem.initial_trend)
    for t in range(problem.observed.shape[0]):
        largest = first
        for h in range(LAGS):
            if problem.observed[t, h] ** 2 > largest:
                largest = problem.observed[t, h] ** 2
        variances += largest
    return (
        0.0 < variances <= _LARGEST_RATIO * min(noises) ** 2
        and _NOISE_RANGE[0] <= min(noises) <= max(noises) <= _NOISE_RANGE[1]
        and max(theta[SIGMA_V], sigma_eta, problem.initial_sd) <= _LARGEST_STEP
    )
