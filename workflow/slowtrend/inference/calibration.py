"""How many particles to use: the stopping rule of Doucet, Pitt, Deligiannidis and Kohn (2015)."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, NotRequired, TypedDict

import numpy as np

if TYPE_CHECKING:
    from slowtrend.inference.screening import ScreeningRecord

_LAST_SINGLE_STEP = 400  # past this, one more particle changes the noise by less than we can see


class Calibration(NamedTuple):
    """The search for a number of particles.

    Attributes:
        particles: the last of the `counts` that were tried.
        met: whether the last of `sds`, the log likelihood's standard deviations, met the target.
    """

    particles: int
    met: bool
    counts: list[int]
    sds: list[float]


class StoredCalibration(TypedDict):
    """A file under `calibration/`: a `Calibration`, and what the pilot did and found."""

    particles: int
    met: bool
    counts: list[int]
    sds: list[float]
    pilot_mean: list[float]
    proposal_factor: list[list[float]]
    pilot_acceptance: NotRequired[float]
    screening: NotRequired["ScreeningRecord | None"]


def calibrate(
    log_likelihood: Callable[[int], float],
    *,
    target_sd: float,
    first: int,
    most: int,
    replications: int,
    growth: float = 0.0,
) -> Calibration:
    """Find the first count from `first` up at which the estimate's sd is at most `target_sd`.

    Args:
        log_likelihood: a fresh estimate at fixed parameters, given a number of particles.
        growth: the share by which the count rises. At 0 it rises by one, as in the paper, and
            by a tenth once it passes 400.
    """
    counts, sds = [], []
    count = first
    while True:
        estimates = np.array([log_likelihood(count) for _ in range(replications)])
        counts.append(count)
        sds.append(float(estimates.std(ddof=1)) if np.isfinite(estimates).all() else math.inf)
        if sds[-1] <= target_sd or count >= most:
            return Calibration(count, sds[-1] <= target_sd, counts, sds)
        share = growth if count < _LAST_SINGLE_STEP else max(growth, 0.1)
        count = min(most, count + max(1, round(share * count)))
