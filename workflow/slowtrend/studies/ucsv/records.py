"""What the study's jobs hand on, as JSON. Arrays come back as nested lists."""

from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

import numpy as np

ByName = Mapping[str, float]


class Prices(TypedDict):
    """(T, N) `inflation` with headline first, and the row of the first forecast origin."""

    quarters: list[str]
    names: list[str]
    inflation: np.ndarray
    first_origin: int


class WeightFacts(TypedDict):
    """A `diagnostics.WeightReport`."""

    draws: int
    effective: float
    tail_index: float
    variance_p: float
    degenerate: bool


class Likelihood(WeightFacts):
    log_likelihood: float
    log_likelihood_se: float


class PeriodEstimate(TypedDict):
    parameters: ByName
    degenerate: bool


class Fit(TypedDict):
    """Each of `states` is (4, T): the mean, the median, and the ends of a pointwise 95% band."""

    model: str
    parameters: ByName
    standard_errors: ByName
    remaining_gain: float
    converged: bool
    weights: Likelihood
    degenerate: bool
    rmse: float
    mpls: float
    residual_tests: ByName
    states: Mapping[str, np.ndarray]
    densities: NotRequired[Mapping[str, Likelihood]]
    period_estimate: NotRequired[PeriodEstimate]


class Scored(TypedDict):
    """(origins, horizons) arrays; and for UCSV, counts of its fits."""

    errors: np.ndarray
    log_scores: np.ndarray
    fits: NotRequired[int]
    every: NotRequired[int]
    degenerate: NotRequired[int]
    escalated: NotRequired[int]


class Replication(TypedDict):
    """`fit_weights` are those behind the estimate, and `weights` each plain density's at it."""

    estimates: np.ndarray
    converged: bool
    errors: np.ndarray
    residual_tests: ByName
    temperatures: int
    fit_weights: WeightFacts
    weights: Mapping[str, Likelihood]


class MonteCarlo(TypedDict):
    """`replications` are by length. The rest are for the longest.

    Attributes:
        attempts: on the first series, with other seeds.
        repeats: estimates with a second seed, on every `REPEAT_EVERY`-th series.
        period_estimates: with the authors' density.
        bound: Cramér and Rao's least sd of each estimate.
    """

    replications: Mapping[str, Sequence[Replication]]
    attempts: Sequence[Replication]
    repeats: Sequence[np.ndarray]
    period_estimates: Sequence[np.ndarray]
    bound: np.ndarray


class Comparison(TypedDict):
    """`noise` is each method's Monte Carlo variance on each series, whose two σs are `scales`."""

    series: int
    seeds: int
    methods: Mapping[str, ByName]
    noise: Mapping[str, np.ndarray]
    scales: Sequence[np.ndarray]
    at_truth: NotRequired["Comparison"]


class Check(Likelihood):
    filter: float
    filter_se: float
    z: float


class Agreement(TypedDict):
    checks: Mapping[str, Check]
    at_published: Likelihood


class ProfilePoint(TypedDict):
    """The best fit with some parameters held at the published values."""

    parameters: ByName
    weights: Likelihood


class Profile(TypedDict):
    """`held` is by model, then by case. Each of `starts` is UCSV-SW free, then with σ_η held."""

    held: Mapping[str, Mapping[str, ProfilePoint]]
    starts: Mapping[str, tuple[ProfilePoint, ProfilePoint]]


class ConstantVariance(TypedDict):
    """The benchmark without stochastic volatility, in the data's units."""

    permanent_volatility: float
    transitory_volatility: float
    log_likelihood: float
    rmse: float
    mpls: float
    autoregression_rmse: float


class Link(TypedDict):
    """Each of `trends` is (3, T): the median and a pointwise 95% band.

    `scores` has the columns of the backtest's table, and `differences` those that its tests support.
    """

    quarters: Sequence[str]
    first_origin: str
    every: int
    scores: Mapping[str, Sequence[float | str]]
    differences: Mapping[str, Sequence[str]]
    warnings: Sequence[str]
    trends: Mapping[str, np.ndarray]
    degenerate: bool


class Found(TypedDict):
    """All that the jobs wrote. An earlier release's workflow lacks the last two."""

    prices: Prices
    fits: Mapping[str, Fit]
    windows: Mapping[str, Scored]
    links: Mapping[str, Link]
    monte_carlo: MonteCarlo
    rivals: Comparison
    agreement: Agreement
    profile: NotRequired[Profile]
    constant_variance: NotRequired[ConstantVariance]
