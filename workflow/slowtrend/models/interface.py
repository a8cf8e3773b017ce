"""All that `estimate`, `latest` and the report need of a trend model.

A model is a module with the two functions of `TrendModel`, listed in `models.trend_models`.
It may add `workload`, so that a long fit is announced; see `models.workload`.
Reading, windows, bands, common warnings, files and the report are done for it. Rates are in percent
a year; T counts the quarters to explain, and n a number of posterior draws.

A monthly model explains the M months of `Data.monthly` instead, so its paths have M values. Its
forecasts are still of quarters.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypedDict

import numpy as np
import pandas as pd

from slowtrend.data.monthly import Monthly
from slowtrend.data.sample import Sample
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.targets import Target
from slowtrend.posterior.convergence import Convergence

MEASURES = ("trend", "underlying", "anchor")  # the states that a result can lead with
HORIZON = 12  # quarters of forecasts
FAN = {"q05": 0.05, "q16": 0.16, "q25": 0.25, "median": 0.5, "q75": 0.75, "q84": 0.84, "q95": 0.95}


class Data(NamedTuple):
    """What was read, cut to the window that the user asked for.

    Attributes:
        sample: T + 1 rows, of which the first only supplies lags and may be empty. Any value may be
            NaN. Up to 40 earlier prices are its `presample`.
        survey: forecasts at any horizon in those T quarters, for a model that asks for them.
        logged: whether the rates are known to be continuously compounded.
        monthly: all that a monthly model explains; its `sample` has the same prices by quarter.
            For `joint` it has the headline alone, if that is monthly, so that the forecast can use
            the published months of the unfinished quarter.
    """

    sample: Sample
    survey: Survey | None = None
    logged: bool = False
    monthly: Monthly | None = None


class Options(NamedTuple):
    """The user's choices; see `slowtrend.estimate`. Those after `threads` are not for every model."""

    draws: int | None = None
    chains: int = 4
    seed: int = 1
    threads: int = 1
    sampler: str = "hamiltonian"
    priors: Mapping[str, Any] | None = None  # each model has its own
    initial_log_variance: Sequence[float] | None = None
    missing_h4: str = "skip"
    as_published: bool = False
    lag: str = "next"
    progress: Callable[[str], None] | None = None  # told how far a long fit is, in a few words


class Mixture(NamedTuple):
    """For each of k quantities, an equal mixture of n normals: (n, k) means and variances."""

    means: np.ndarray
    variances: np.ndarray


class State(NamedTuple):
    """A path over the T quarters or M months, given the data to each date and given all the data.

    A volatility is `logged`: its mixtures are of the log of a standard deviation.
    """

    label: str
    filtered: Mixture
    smoothed: Mixture
    logged: bool = False


class Parameter(NamedTuple):
    """`label` may be `report.text.TeX`, and `draws` is (chains, draws)."""

    label: str
    draws: np.ndarray


class Answer(NamedTuple):
    """A question's newest answer, whose target spans `first` to `last` quarters after T."""

    heading: str
    first: int
    last: int
    value: float
    fitted: float


class Outlier(NamedTuple):
    """A quarter or month whose prices were discounted: `size` points were put down to noise."""

    quarter: str
    size: float
    probability: float


class Explanation(NamedTuple):
    """What a model may add to the report.

    Attributes:
        news: the change in the filtered trend's mean over the last period, as (source, points).
            Under a monthly model it is that of underlying inflation.
        expected: of the inflation that forecasters expect 0, 1, 2, ... quarters after T. It is None
            if there is no survey.
    """

    news: Sequence[tuple[str, float]]
    expected: Mixture | None
    answers: Sequence[Answer]
    outliers: Sequence[Outlier]


class Sizes(TypedDict, total=False):
    """Facts of a fit that are recorded with the user's choices."""

    particles: int
    calibrated_particles: int
    initial_log_variance: list[float]


class Posterior(NamedTuple):
    """What a model gives back.

    Attributes:
        parameters: by their names in `estimates.csv`.
        states: by their names in `states.csv`. `trend` comes first, with positive variances, and the
            report draws the next ones that are `logged` or named `gap`. A monthly model has no
            `trend`: `underlying` comes first, and then `anchor` if there is a survey.
        forecast: of inflation in `HORIZON` quarters, from `first_forecast` on.
        first_forecast: a quarter's label; by default the one after T. A model that is given
            `Data.monthly` starts with its `unfinished_quarter`.
        convergence: from `posterior.convergence.diagnose`.
        method: a sentence or two on how the draws were made.
        statistics: more rows for `estimates.csv`, from `posterior.estimates.estimate_rows`.
        notes: what was assumed. `warnings` are reasons for doubt that only this model can know;
            those about convergence, divergences and a trend far from the data are added for it.
        past_warnings: those that do not bear on the current trend, and so are not shown beside it.
        objections: reasons not to quote the current trend, as clauses that follow "because".
        refilter: gives the (n, T) paths of the states in `MEASURES` on other values of the same
            series and periods, any of which may be NaN, with no new fit. A path's column t must be
            the estimate for t when no later value is given. The same data give the same paths. A
            monthly model's are smoothed at fixed volatilities, so their means are affine in the data.
        next_month: gives (n, 1) underlying inflation in the month after the last with prices, if
            that month has the given headline and core rates. Core is NaN if there is none.
        offsets: by heading, the (n, T) smoothed offset of each question that is `biased`.
    """

    parameters: Mapping[str, Parameter]
    states: Mapping[str, State]
    forecast: Mixture
    convergence: Convergence
    method: str
    statistics: pd.DataFrame | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    explanation: Explanation | None = None
    sizes: Sizes | None = None
    objections: Sequence[str] = ()
    first_forecast: str | None = None
    refilter: Callable[[Data], Mapping[str, Mixture]] | None = None
    next_month: Callable[[float, float], Mixture] | None = None
    offsets: Mapping[str, Mixture] | None = None
    past_warnings: Sequence[str] = ()


class Outlook(NamedTuple):
    """What a model says in real time: the mean of the last trend, and some forecasts.

    A monthly model's `trend` is underlying inflation, and it has an `anchor` if there is a survey.
    """

    trend: float
    forecast: Mixture
    anchor: float | None = None


class Forecaster(Protocol):
    """A model with its parameters drawn, which filters data that start in the same quarter."""

    def __call__(self, data: Data, weights: np.ndarray) -> Outlook:
        """Of k means of inflation, with (k, H) `weights` on the quarters 1 to H after T."""


class TrendModel(Protocol):
    """A model's module. Both functions raise `InputError` for data that they cannot use."""

    def fit(self, name: str, data: Data, options: Options) -> Posterior: ...

    def forecaster(self, name: str, data: Data, options: Options) -> tuple[Forecaster, Convergence]:
        """For a backtest, where the chains may be shorter."""


class MonthlyForecaster(Protocol):
    """A monthly model with its parameters drawn, which filters data that start in the same month."""

    def __call__(self, data: Data, origins: Mapping[int, Sequence[Target]]) -> list[Outlook]:
        """The outlook at each origin, a month, for that origin's targets of headline inflation.

        One pass of the filter serves them all. An origin sees the prices and answers of its own
        month and earlier ones. A target's published months enter as data.
        """


class MonthlyModel(Protocol):
    """The module of a model that needs "monthly prices"; otherwise as `TrendModel`."""

    def fit(self, name: str, data: Data, options: Options) -> Posterior: ...

    def forecaster(
        self, name: str, data: Data, options: Options
    ) -> tuple[MonthlyForecaster, Convergence]: ...
