"""Learning a Hamiltonian sampler's step size, by Hoffman and Gelman's (2014) dual averaging.

During burn-in the step shrinks while too few trajectories are accepted, and grows while too many
are. Afterwards it is fixed at an average of those tried. The functions are plain Python, which
`hamiltonian` compiles for itself.
"""

import math

import numpy as np

# The entries of a sampler's `tuning` array. Checkpoints store it, so their order is fixed.
DENSITY = 0  # the log density at the current position
LOG_STEP = 1  # the one to try next
AVERAGE_LOG_STEP = 2  # the one to use after burn-in
_ANCHOR = 3  # the log step from which the search began
_SHORTFALL = 4  # the target less the acceptance probability, on average
_COUNT = 5  # the trajectories since the search began

_FIRST_STEP = 0.05


def new_tuning(log_density: float) -> np.ndarray:
    log_step = math.log(_FIRST_STEP)
    return np.array([log_density, log_step, log_step, log_step, 0.0, 0.0])


def adapt_step(tuning: np.ndarray, acceptance: float, target: float, caution: float) -> float:
    """Learn from one trajectory's probability of `acceptance`, and return how many there have been.

    Args:
        target: the mean probability of acceptance to aim for.
        caution: Hoffman and Gelman's γ. The larger it is, the less the step moves.
    """
    tuning[_COUNT] += 1.0
    count = tuning[_COUNT]
    tuning[_SHORTFALL] += (target - acceptance - tuning[_SHORTFALL]) / (count + 10.0)
    tuning[LOG_STEP] = tuning[_ANCHOR] - math.sqrt(count) / caution * tuning[_SHORTFALL]
    tuning[AVERAGE_LOG_STEP] += count**-0.75 * (tuning[LOG_STEP] - tuning[AVERAGE_LOG_STEP])
    return count


def restart_search(tuning: np.ndarray) -> None:
    """Search afresh from the step found so far, as a change of coordinates calls for."""
    tuning[_ANCHOR] = tuning[AVERAGE_LOG_STEP]
    tuning[_SHORTFALL] = tuning[_COUNT] = 0.0
