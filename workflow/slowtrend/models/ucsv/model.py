"""What the estimator needs from a model, and the initial conditions that all models share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.ucsv.smoother import Dynamics

OPENING_QUARTERS = 40  # the data that set the initial conditions
DIFFUSE = 100.0  # the first trend's variance, in units of the series' mean square

# Positions in `Conditional.headline`'s second axis.
PREDICTION, SMOOTHED_TREND = slice(0, 2), slice(2, 4)


class Parameter(NamedTuple):
    name: str
    start: float
    lower: float
    upper: float


def scale_parameter(name: str) -> Parameter:
    return Parameter(name, 0.2, 0.01, 1.5)


def correlation_parameter(name: str) -> Parameter:
    return Parameter(name, 0.0, -0.98, 0.98)


class Conditional(NamedTuple):
    """The Kalman filter's and smoother's results, given each of some volatility paths.

    Attributes:
        log_likelihood: (draws,) log p(y | H), equation (9).
        gradient: its derivative with respect to the paths; empty unless smoothed.
        headline: (T, 4, draws) the first series' one-step prediction and its variance, then, if
            smoothed, the mean and variance of its trend given all data.
        end: (5, draws) for the first series in the last quarter: the trend, the predictable part
            of the next cycle, and their variance, covariance and variance.
        score: (parameters, draws) the derivative with the paths held fixed, if asked for.
    """

    log_likelihood: np.ndarray
    gradient: np.ndarray
    headline: np.ndarray
    end: np.ndarray
    score: np.ndarray | None = None


class Opening(NamedTuple):
    """Per series: the centre of the first log variances, and the first trend's variance."""

    log_variance: np.ndarray
    trend_variance: np.ndarray


def opening(y: np.ndarray) -> Opening:
    """Initial conditions from the first ten years of (T, N) data, in whatever units they have.

    Var Δy = σ²_η + 2σ²_ε in the local level model, so a third of it suits both variances.
    """
    columns = [column[np.isfinite(column)][:OPENING_QUARTERS] for column in y.T]
    changes = np.array([np.mean(np.diff(c) ** 2) if c.size > 1 else 0.0 for c in columns])
    if not np.all(changes > 0):
        which = f"series {np.argmin(changes) + 1}" if changes.size > 1 else "inflation"
        raise InputError(
            f"{which} does not vary in its first {OPENING_QUARTERS} values, "
            "which set the initial volatility"
        )
    return Opening(np.log(changes / 3), DIFFUSE * np.array([np.mean(c**2) for c in columns]))


class Model(ABC):
    """A model bound to its data. Parameters travel as a vector `theta`, in natural units.

    Attributes:
        y: (T, N) inflation; the first column is the headline series.
        pairs: how many pairs of log variances there are.
        slots: (k, pairs) positions in `theta` of each pair's volatility parameters, or −1. The
            first three rows are the permanent scale, the transitory scale and their correlation.
        centres: (pairs, 2) the mean of the first quarter's log variances.
        start_deviation: their standard deviation.
    """

    pairs: int
    slots: np.ndarray
    centres: np.ndarray
    start_deviation = 1.5

    def __init__(self, name: str, y: np.ndarray, parameters: list[Parameter]) -> None:
        self.name, self.y = name, np.ascontiguousarray(y, dtype=float)
        self.names = [parameter.name for parameter in parameters]
        self.start, self.lower, self.upper = np.array([p[1:] for p in parameters]).T.copy()
        self.opening = opening(self.y)

    @property
    def periods(self) -> int:
        return len(self.y)

    def vector(self, values: Mapping[str, float]) -> np.ndarray:
        """Build `theta` from named values. A parameter left out keeps its starting value."""
        unknown = sorted(set(values) - set(self.names))
        if unknown:
            raise InputError(f"{self.name} has no parameter {unknown[0]!r}")
        starts = dict(zip(self.names, self.start, strict=True))
        return np.array([values.get(name, start) for name, start in starts.items()])

    def dynamics(self, theta: np.ndarray) -> Dynamics:
        """Return the law of the log variances, which by default is equation (2)'s random walks."""
        values = np.append(theta, 0.0)[self.slots]  # so a slot of −1 gives zero
        ones = np.ones((self.pairs, 2))
        scale, correlation = values[:2].T.copy(), values[2]
        return Dynamics(
            0 * ones, ones, scale, correlation, self.centres, self.start_deviation * ones
        )

    def other_starts(self, found: np.ndarray) -> list[np.ndarray]:
        """Say where else to search from, having `found` one maximum. ρ can have one of each sign."""
        return [self.vector({"rho": rho}) for rho in (-0.8, 0.8)]

    def cycle(self, theta: np.ndarray) -> tuple[float, float]:
        """The cycle's autoregressive and moving-average coefficients, φ and ϑ."""
        return 0.0, 0.0

    @abstractmethod
    def given(
        self, theta: np.ndarray, h: np.ndarray, *, smooth: bool = False, score: bool = False
    ) -> Conditional:
        """Run the Kalman filter on each path of `h`. `score` needs `smooth`."""

    @abstractmethod
    def period_log_densities(
        self, theta: np.ndarray, past: np.ndarray, h: np.ndarray
    ) -> np.ndarray:
        """(T, draws) log p(v[t] | h[t]), with earlier quarters held on the path `past`."""

    @abstractmethod
    def headline_variances(self, theta: np.ndarray, h: np.ndarray) -> np.ndarray:
        """(T, 2, draws) the variances of the first series' permanent and transitory shocks."""


def repeated(path: np.ndarray, draws: int = 4) -> np.ndarray:
    """One (T, pairs, 2) path as several draws, four being the fewest that the filters take."""
    return np.repeat(path[..., None], draws, axis=-1)
