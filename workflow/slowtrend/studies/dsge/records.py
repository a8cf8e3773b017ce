"""What the study's jobs hand on, as JSON. Arrays come back as nested lists."""

from collections.abc import Mapping
from typing import NotRequired, TypedDict

import numpy as np

ByName = Mapping[str, float]


class ChainReport(TypedDict):
    """`rhat` and `ess` are the worst over the parameters."""

    count: int
    draws: int
    acceptance: float
    longest_stay: int
    rhat: float
    ess: float
    converged: bool
    divergences: NotRequired[int]


class RootReport(TypedDict):
    """Other real roots of the measurement equations, over some posterior draws.

    Attributes:
        share: of quarters in which one was found.
        nearest: the least distance of one from the root in use, in units of the shocks' σ.
        log_odds: the largest, over draws, of the log of their summed density over that root's.
    """

    draws: int
    share: float
    nearest: float
    log_odds: float


class Summary(TypedDict):
    """One model's posterior. `lower` and `upper` are its 5% and 95% quantiles.

    Only the random walk's has a `mode`, with the fixed parameters in it, and a `normal_sd`.
    """

    mean: ByName
    sd: ByName
    median: ByName
    lower: ByName
    upper: ByName
    r_hat: ByName
    ess: ByName
    chains: ChainReport
    evidence: ByName
    mode: NotRequired[ByName]
    normal_sd: NotRequired[ByName]
    roots: NotRequired[RootReport]


class StoredMode(TypedDict):
    """A `modes.Mode`, with its position by name and in the parameters' own units."""

    values: ByName
    height: float
    mass: float


class Excursion(TypedDict):
    """The highest point found with one parameter past its narrowed bound.

    Attributes:
        gain: in the log density of the data and the first state, over the mode within the bounds.
        mean_log_volatility: of that parameter's shock, over the sample.
        largest_state: the largest log deviation of output from its steady state.
    """

    value: float
    gain: float
    mean_log_volatility: float
    largest_state: float


class Band(TypedDict):
    """Over histories: `lower` and `upper` are pointwise 5% and 95% quantiles."""

    mean: np.ndarray
    sd: np.ndarray
    median: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


class Counterfactual(TypedDict):
    """(T, 3) and (6,) medians, and their 5% and 95% quantiles along a first axis."""

    path: np.ndarray
    band: np.ndarray
    moments: Mapping[str, np.ndarray]
    moment_bands: Mapping[str, np.ndarray]
    exploded: float


class Economy(TypedDict):
    """`likelihood` is by proposal, and `stances` are each chairman's mean response to inflation.

    `inflation_gaps` are sample means, in points a year, of inflation less its steady state (`actual`)
    and of that gap's first-order terms (`linear`), which are all that a drift multiplies.
    `innovation_sizes` are the root mean squares of the smoothed ε, which the model takes to be one.
    """

    likelihood: Mapping[str, ByName]
    replay_error: float
    mean_inflation: float
    inflation_gaps: ByName
    shocks: Mapping[str, Band]
    volatilities: Mapping[str, Band]
    innovation_sizes: NotRequired[ByName]
    policy: Band
    stances: ByName
    stance_bands: Mapping[str, np.ndarray]
    responses: Mapping[str, np.ndarray]
    response_bands: Mapping[str, np.ndarray]
    exploded_futures: float
    counterfactuals: Mapping[str, Counterfactual]


class Checks(TypedDict):
    """What `gaps.checks` finds. Each log likelihood is the guided filter's, in the authors' form.

    Attributes:
        innovation_reading: the log likelihood under that one of `gaps.readings`.
        stand_in_factor: what the stand-in series is shrunk by, to suit the published σ_μ.
        stand_in: the log likelihood of the shrunken data, at the `rescaled` and `estimated` points.
        least_response: for a determinate equilibrium, at the `published` and `estimated` points.
    """

    innovation_reading: float
    stand_in_factor: float
    stand_in: ByName
    least_response: ByName


class Revisions(TypedDict):
    """The drifting model on today's vintage, whose national accounts run to `last_quarter`.

    `correlations` are those of each observable with itself in the study's own vintage.
    """

    last_quarter: str
    correlations: ByName
    posterior: Summary


class Vintage(TypedDict):
    """`vintage.json`: the vintage that was used, which may not be the one asked for.

    Attributes:
        vintage: a date, or `sources.CURRENT`.
        last_quarter: for today's vintage, the last quarter that its national accounts had.
    """

    vintage: str
    last_quarter: NotRequired[str]
