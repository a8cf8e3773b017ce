"""The three models of Table 3, which differ in how log variances make the shocks' covariances."""

import math
from abc import abstractmethod
from itertools import product
from typing import NamedTuple

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.ucsv.model import (
    Conditional,
    Model,
    Parameter,
    correlation_parameter,
    repeated,
    scale_parameter,
)
from slowtrend.models.ucsv.smoother import exponential
from slowtrend.numerics.lanes import DOUBLES
from slowtrend.studies.ucsv.estimator import vector_filter

_SHOCKS = ("eta", "eps")


class Covariances(NamedTuple):
    """Σ_η and Σ_ε as `vector_filter` takes them, or a derivative with respect to them."""

    diagonals: np.ndarray
    vectors: np.ndarray


def _loading(name: str, start: float) -> Parameter:
    return Parameter(name, start, -100.0, 100.0)


class Multivariate(Model):
    """y = π + ε for N series. The last N pairs of log variances are the series' own."""

    def __init__(self, name: str, y: np.ndarray, parameters: list[Parameter]) -> None:
        if y.shape[1] < 2 or not np.isfinite(y).all():
            raise InputError(f"{name} needs two or more series, with no missing value")
        super().__init__(name, y, parameters)

    @abstractmethod
    def covariances(self, theta: np.ndarray, h: np.ndarray) -> Covariances: ...

    @abstractmethod
    def _chain(self, h: np.ndarray, values: Covariances, slopes: Covariances) -> np.ndarray:
        """The derivative with respect to `h`, from that with respect to the covariances."""

    def _loading_score(self, theta: np.ndarray, h: np.ndarray, slopes: Covariances) -> np.ndarray:
        """(loadings, draws); the loadings come last in `theta`."""
        return np.empty((0, h.shape[-1]))

    def opened(self, theta: np.ndarray, values: Covariances) -> Covariances:
        """Add the first trends' nearly diffuse variance to the first permanent shock, in place."""
        values.diagonals[0, 0] += self.opening.trend_variance[:, None]
        return values

    def _filter(
        self, values: Covariances, smooth: bool
    ) -> tuple[Conditional, Covariances, np.ndarray, np.ndarray]:
        """Also returns the slopes, if smoothed, and F⁻¹ and F⁻¹v of the last four draws."""
        (periods, count), draws = self.y.shape, values.diagonals.shape[-1]
        side = 3 * math.ceil(count / 3)
        inverses, scaled = np.zeros((periods, side, side, 4)), np.empty((periods, count, 4))
        result = Conditional(
            np.empty(draws), np.empty((0,) * 4), np.empty((periods, 4, draws)), np.zeros((5, draws))
        )
        slopes = Covariances(*map(np.empty_like, values))
        for first in range(0, draws, DOUBLES):
            shared = (self.y, *values, first, inverses, scaled, result.headline)
            tile = slice(first, first + DOUBLES)
            result.log_likelihood[tile] = vector_filter.filter_tile(*shared, result.end)
            if smooth:
                vector_filter.smooth_tile(*shared, *slopes)
        return result, slopes, inverses[:, :count, :count], scaled

    def given(
        self, theta: np.ndarray, h: np.ndarray, *, smooth: bool = False, score: bool = False
    ) -> Conditional:
        values = self.opened(theta, self.covariances(theta, h))
        result, slopes, _, _ = self._filter(values, smooth)
        if smooth:
            for whole, opening in zip(values, self.covariances(theta, h[:1]), strict=True):
                whole[:1] = opening
            result = result._replace(gradient=self._chain(h, values, slopes))
        if score:
            loadings = self._loading_score(theta, h, slopes)
            result = result._replace(
                score=np.pad(loadings, ((theta.size - len(loadings), 0), (0, 0)))
            )
        return result

    def period_log_densities(
        self, theta: np.ndarray, past: np.ndarray, h: np.ndarray
    ) -> np.ndarray:
        values = self.opened(theta, self.covariances(theta, repeated(past)))
        _, _, inverses, scaled = self._filter(values, False)
        variances = np.linalg.inv(inverses[..., 0])
        errors = np.einsum("tij,tj->ti", variances, scaled[..., 0])
        inherited = variances - dense(values)[..., 0].sum(axis=1)
        nodes = self.opened(theta, self.covariances(theta, h))
        return vector_filter.period_log_densities(repeated(errors), repeated(inherited), *nodes)

    def headline_variances(self, theta: np.ndarray, h: np.ndarray) -> np.ndarray:
        diagonals, vectors = self.covariances(theta, h)
        return dense(Covariances(diagonals[:, :, :1], vectors[:, :, :1]))[:, :, 0, 0]


def dense(values: Covariances) -> np.ndarray:
    """(T, 2, N, N, draws) Σ_η and Σ_ε written out."""
    outer = values.vectors[:, :, :, None] * values.vectors[:, :, None]
    matrices = np.stack([outer[:, :-1].sum(axis=1), outer[:, -1]], axis=1)
    series = np.arange(matrices.shape[2])
    matrices[:, :, series, series] += values.diagonals
    return matrices


class _CommonPair(Multivariate):
    """One pair of log variances is shared, and only its shocks are correlated."""

    def __init__(self, name: str, y: np.ndarray, loadings: list[Parameter]) -> None:
        count = y.shape[1]
        shared = [*(scale_parameter(f"sigma_{s}") for s in _SHOCKS), correlation_parameter("rho")]
        own = [scale_parameter(f"sigma_{s}_{i + 1}") for s, i in product(_SHOCKS, range(count))]
        super().__init__(name, y, [*shared, *own, *loadings])
        self.pairs = count + 1
        own_slots = np.vstack([3 + np.arange(2 * count).reshape(2, count), np.full(count, -1)])
        self.slots = np.column_stack([np.arange(3), own_slots])
        self.centres = np.repeat(self.opening.log_variance[[0, *range(count)], None], 2, axis=1)


class CommonFactor(_CommonPair):
    """MUCSV-SW, equation (5): a common and an idiosyncratic part in both shocks."""

    def __init__(self, y: np.ndarray) -> None:
        others = range(2, y.shape[1] + 1)
        loadings = [_loading(f"omega_{shock}_{i}", 1.0) for shock, i in product(_SHOCKS, others)]
        super().__init__("MUCSV-SW", y, loadings)

    def covariances(self, theta: np.ndarray, h: np.ndarray) -> Covariances:
        loadings = np.column_stack([np.ones(2), theta[2 * self.pairs + 1 :].reshape(2, -1)])
        variances = exponential(h)
        vectors = np.sqrt(variances[:, 0, :, None]) * loadings[..., None]
        return Covariances(variances[:, 1:].swapaxes(1, 2).copy(), vectors)

    def _chain(self, h: np.ndarray, values: Covariances, slopes: Covariances) -> np.ndarray:
        gradient = np.empty_like(h)
        gradient[:, 0] = 0.5 * np.einsum("tsim,tsim->tsm", values.vectors, slopes.vectors)
        np.multiply(values.diagonals, slopes.diagonals, out=gradient[:, 1:].swapaxes(1, 2))
        return gradient

    def _loading_score(self, theta: np.ndarray, h: np.ndarray, slopes: Covariances) -> np.ndarray:
        score = np.einsum("tsm,tsim->sim", np.exp(h[:, 0] / 2), slopes.vectors[:, :, 1:])
        return score.reshape(-1, h.shape[-1])


class Equicorrelated(_CommonPair):
    """MUCSV-EC: each shock has one correlation, the logistic function of a random walk."""

    def __init__(self, y: np.ndarray) -> None:
        super().__init__("MUCSV-EC", y, [])
        self.centres[0] = 0.0

    def covariances(self, theta: np.ndarray, h: np.ndarray) -> Covariances:
        levels = exponential(h)
        odds = levels[:, 0, :, None]
        diagonals = np.multiply(levels[:, 1:].swapaxes(1, 2), 1 / (1 + odds), order="C")
        return Covariances(diagonals, np.sqrt(diagonals * odds))

    def _chain(self, h: np.ndarray, values: Covariances, slopes: Covariances) -> np.ndarray:
        own, shared = values.diagonals * slopes.diagonals, 0.5 * values.vectors * slopes.vectors
        correlation = 1 / (1 + np.exp(-h[:, 0]))
        gradient = np.empty_like(h)
        gradient[:, 0] = (1 - correlation) * shared.sum(axis=2) - correlation * own.sum(axis=2)
        np.add(own, shared, out=gradient[:, 1:].swapaxes(1, 2))
        return gradient


class DynamicFactor(Multivariate):
    """MUCSV-DF: a few trends with unit lower-triangular loadings, and uncorrelated noise.

    Factor j's log variance is paired with series j's transitory one. The later pairs have an idle
    first member, on which nothing depends.
    """

    def __init__(self, y: np.ndarray, factors: int) -> None:
        count = y.shape[1]
        if not 1 <= factors < count:
            raise InputError(f"MUCSV-DF on {count} series takes 1 to {count - 1} factors")
        self.factors, self._free = factors, np.triu_indices(factors, 1, count)
        parameters = [
            *(scale_parameter("sigma_eta" + (f"_{j + 1}" if j else "")) for j in range(factors)),
            *(scale_parameter("sigma_eps" + (f"_{i + 1}" if i else "")) for i in range(count)),
            correlation_parameter("rho"),
            *(_loading(f"lambda_{i + 1}_{j + 1}", j == 0) for j, i in np.transpose(self._free)),
        ]
        super().__init__("MUCSV-DF", y, parameters)
        self.pairs, self.slots = count, np.full((3, count), -1)
        self.slots[0, :factors] = np.arange(factors)
        self.slots[1] = factors + np.arange(count)
        self.slots[2, 0] = factors + count
        self.centres = np.repeat(self.opening.log_variance[:, None], 2, axis=1)

    def _loadings(self, theta: np.ndarray) -> np.ndarray:
        """(factors, N, 1) Λ', ready to broadcast over draws."""
        loadings = np.eye(self.factors, self.pairs)
        loadings[self._free] = theta[self.factors + self.pairs + 1 :]
        return loadings[..., None]

    def covariances(self, theta: np.ndarray, h: np.ndarray) -> Covariances:
        periods, count, _, draws = h.shape
        variances = exponential(h)
        diagonals = np.zeros((periods, 2, count, draws))
        diagonals[:, 1] = variances[:, :, 1]
        vectors = np.zeros((periods, self.factors + 1, count, draws))
        deviations = np.sqrt(variances[:, : self.factors, :1])
        np.multiply(deviations, self._loadings(theta), out=vectors[:, :-1])
        return Covariances(diagonals, vectors)

    def _first_deviations(self) -> np.ndarray:
        return np.sqrt(self.opening.trend_variance[: self.factors, None])

    def opened(self, theta: np.ndarray, values: Covariances) -> Covariances:
        """Only the factors start diffuse, and the first permanent shock is lost in them."""
        values.vectors[0, :-1] = self._first_deviations()[..., None] * self._loadings(theta)
        return values

    def _chain(self, h: np.ndarray, values: Covariances, slopes: Covariances) -> np.ndarray:
        gradient = np.zeros_like(h)
        products = np.einsum("tjim,tjim->tjm", values.vectors[1:, :-1], slopes.vectors[1:, :-1])
        gradient[1:, : self.factors, 0] = 0.5 * products
        gradient[:, :, 1] = values.diagonals[:, 1] * slopes.diagonals[:, 1]
        return gradient

    def _loading_score(self, theta: np.ndarray, h: np.ndarray, slopes: Covariances) -> np.ndarray:
        deviations = np.exp(h[:, : self.factors, 0] / 2)
        deviations[0] = self._first_deviations()
        return np.einsum("tjm,tjim->jim", deviations, slopes.vectors[:, :-1])[self._free]
