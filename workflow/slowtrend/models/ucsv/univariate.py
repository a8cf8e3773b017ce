"""The models of one series: equations (1) and (2), and the Monte Carlo study's variant."""

import numpy as np

from slowtrend.models.ucsv import scalar_filter
from slowtrend.models.ucsv.model import (
    PREDICTION,
    Conditional,
    Model,
    Parameter,
    correlation_parameter,
    repeated,
    scale_parameter,
)
from slowtrend.models.ucsv.smoother import TRANSITORY, Dynamics, exponential

# Table 4 calls the model with an ARMA cycle plain "UCSV".
CYCLES = {"UCSV-SW": (), "UCSV-AR": ("phi",), "UCSV-MA": ("theta",), "UCSV": ("phi", "theta")}
STATIONARY = "UCSV-stationary"
_CYCLE_STEP = 1e-6


class Univariate(Model):
    """A random-walk trend and an ARMA cycle, with correlated random walks in the log variances.

    Attributes:
        least_noise: a constant added to the transitory variance. The paper's models have none.
    """

    least_noise = 0.0

    def __init__(self, name: str, y: np.ndarray) -> None:
        super().__init__(name, np.reshape(y, (-1, 1)), self._parameters(name))
        self.pairs, self.slots = 1, np.arange(3)[:, None]
        self.centres = np.full((1, 2), self.opening.log_variance[0])

    @staticmethod
    def _parameters(name: str) -> list[Parameter]:
        volatility = [scale_parameter("sigma_eta"), scale_parameter("sigma_eps")]
        cycle = [Parameter(coefficient, 0.0, -0.95, 0.95) for coefficient in CYCLES[name]]
        return [*volatility, correlation_parameter("rho"), *cycle]

    def cycle(self, theta: np.ndarray) -> tuple[float, float]:
        values = dict(zip(self.names, theta, strict=True))
        return float(values.get("phi", 0.0)), float(values.get("theta", 0.0))

    def first_state(self, theta: np.ndarray) -> np.ndarray:
        """A nearly diffuse trend, and the cycle's stationary law at the central variance."""
        phi, ma = self.cycle(theta)
        carry_variance = (phi + ma) ** 2 / (1 - phi**2) * np.exp(self.opening.log_variance[0])
        return np.array([0.0, 0.0, self.opening.trend_variance[0], 0.0, carry_variance])

    def _variances(self, h: np.ndarray) -> np.ndarray:
        variances = exponential(h)
        if self.least_noise:
            variances[:, :, TRANSITORY] += self.least_noise
        return variances

    def _run(self, theta: np.ndarray, variances: np.ndarray, smooth: bool) -> Conditional:
        arguments = (*self.cycle(theta), self.first_state(theta), smooth)
        return Conditional(*scalar_filter.run(self.y.ravel(), variances, *arguments))

    def given(
        self, theta: np.ndarray, h: np.ndarray, *, smooth: bool = False, score: bool = False
    ) -> Conditional:
        variances = self._variances(h)
        result = self._run(theta, variances, smooth)
        if smooth and self.least_noise:
            result.gradient[:, :, TRANSITORY] *= 1 - self.least_noise / variances[:, :, TRANSITORY]
        if not score:
            return result
        slopes = np.zeros((theta.size, h.shape[-1]))
        for position in range(self.slots.size, theta.size):
            moved = theta + _CYCLE_STEP * np.eye(theta.size)[position]
            change = self._run(moved, variances, False).log_likelihood - result.log_likelihood
            slopes[position] = change / _CYCLE_STEP
        return result._replace(score=slopes)

    def period_log_densities(
        self, theta: np.ndarray, past: np.ndarray, h: np.ndarray
    ) -> np.ndarray:
        held = repeated(past)
        mean, variance = self.given(theta, held).headline[:, PREDICTION, :1].transpose(1, 0, 2)
        inherited = np.maximum(variance - self._variances(held)[:, 0, :, :1].sum(axis=1), 0.0)
        variance = inherited + self._variances(h)[:, 0].sum(axis=1)
        log_density = -0.5 * (np.log(2 * np.pi * variance) + (self.y - mean) ** 2 / variance)
        return np.where(np.isnan(self.y), 0.0, log_density)

    def headline_variances(self, theta: np.ndarray, h: np.ndarray) -> np.ndarray:
        return np.exp(h[:, 0]) + np.array([[0.0], [self.least_noise]])


class Stationary(Univariate):
    """Section 4.1: the local level model with independent, stationary AR(1) log variances.

    `theta` holds each one's mean, α / (1 − φ), in place of α: the likelihood is a thin curved
    ridge in α and φ.
    """

    def __init__(self, y: np.ndarray) -> None:
        super().__init__(STATIONARY, y)
        self.slots = np.arange(6)[:, None]
        self.start[4:] = self.opening.log_variance[0]
        self.lower[4:] += self.start[4:]
        self.upper[4:] += self.start[4:]

    @staticmethod
    def _parameters(name: str) -> list[Parameter]:
        shocks = ("eta", "eps")
        return [
            *(scale_parameter(f"sigma_{shock}") for shock in shocks),
            *(Parameter(f"phi_{shock}", 0.8, 0.0, 0.995) for shock in shocks),
            *(Parameter(f"mean_{shock}", 0.0, -8.0, 8.0) for shock in shocks),
        ]

    def dynamics(self, theta: np.ndarray) -> Dynamics:
        return stationary_dynamics(theta)

    def other_starts(self, found: np.ndarray) -> list[np.ndarray]:
        """If a scale has collapsed, try a slow drift, which a search from φ = 0.8 can miss."""
        again, collapsed = found.copy(), collapsed_scales(self, found)
        again[collapsed], again[collapsed + 2] = 0.1, 0.96
        return [again] if collapsed.size else []


def collapsed_scales(model: Model, theta: np.ndarray) -> np.ndarray:
    """Return the positions in `theta` of those of σ_η and σ_ε that are near their lower bounds."""
    return np.flatnonzero(theta[:2] < 3 * model.lower[:2])


def stationary_dynamics(theta: np.ndarray) -> Dynamics:
    scale, phi, mean = theta.reshape(3, 1, 2)
    return Dynamics(mean * (1 - phi), phi, scale, np.zeros(1), mean, scale / np.sqrt(1 - phi**2))
