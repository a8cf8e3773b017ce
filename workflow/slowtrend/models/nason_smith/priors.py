"""The priors of Table 2, and the map between parameters and the real line.

Samplers move on the real line: the logit of a bounded parameter, the log of a positive one. A
`table` has a row per parameter with its log density there, Jacobian and constant included. The
row is its kind, the constant, and then the fields of its `TruncatedNormal` or its `PowerGamma`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.nason_smith.catalogue import prior_key
from slowtrend.numerics.compiled import compiled

BOUNDED, POSITIVE = 0.0, 1.0


@dataclass(frozen=True)
class TruncatedNormal:
    mean: float
    sd: float
    lower: float
    upper: float

    def row(self) -> list[float]:
        normal = NormalDist(self.mean, self.sd)
        mass = normal.cdf(self.upper) - normal.cdf(self.lower)
        constant = math.log((self.upper - self.lower) / (mass * self.sd * math.sqrt(math.tau)))
        return [BOUNDED, constant, self.mean, self.sd, self.lower, self.upper]

    def quantile(self, probability: np.ndarray) -> np.ndarray:
        from scipy.special import ndtr, ndtri

        low, high = ndtr((np.array([self.lower, self.upper]) - self.mean) / self.sd)
        return self.mean + self.sd * ndtri(low + probability * (high - low))


@dataclass(frozen=True)
class PowerGamma:
    """A positive θ whose power θ^`power` is Gamma(`shape`, `rate`).

    A χ(k) with scale s is (k/2, 1/2s², 2). An inverse gamma is (shape, scale, −1) when it is on
    θ itself and (shape, scale, −2) when it is on θ².
    """

    shape: float
    rate: float
    power: float

    def row(self) -> list[float]:
        constant = self.shape * math.log(self.rate) - math.lgamma(self.shape)
        constant += math.log(abs(self.power))
        return [POSITIVE, constant, self.shape, self.rate, self.power, 0.0]

    def quantile(self, probability: np.ndarray) -> np.ndarray:
        from scipy.special import gammaincinv

        level = probability if self.power > 0 else 1 - probability
        return (gammaincinv(self.shape, level) / self.rate) ** (1 / self.power)


Prior = TruncatedNormal | PowerGamma

DEFAULTS: dict[str, dict[str, Any]] = {
    "rho": {"mean": 0.0, "sd": 1.0, "lower": -1.0, "upper": 1.0},
    "sigma_v": {"degrees": 3, "scale": 0.2},
    "sigma_psi": {"shape_per_quarter": 0.1, "scale_per_quarter": 0.045, "applies_to": "sd"},
    "sigma_eta": {"degrees": 3, "scale": 0.2},
    "lambda": {"mean": 0.5, "sd": 1.0, "lower": 0.0, "upper": 1.0},
}

# Table 2's note: the shares of the variance of inflation's changes given to the gap and the trend.
_VARIANCE_SHARES = (0.52, 0.28)
DEFAULT_PRESAMPLE_VARIANCE = 2.0  # between the paper's two samples, 2.57 and 1.4
SHORTEST_PRESAMPLE = 12


def build_prior(parameter: str, settings: Mapping[str, Any], observations: int) -> Prior:
    """One parameter's prior, with `settings` (shaped like `DEFAULTS`) laid over the defaults."""
    key = prior_key(parameter)
    chosen = {**DEFAULTS[key], **settings.get(key, {})}
    unknown = (settings.keys() - DEFAULTS.keys()) | (chosen.keys() - DEFAULTS[key].keys())
    if unknown:
        raise InputError(f"priors: {min(unknown)!r} is not a setting; see `priors` in config.yaml")
    if key in ("rho", "lambda"):
        if not DEFAULTS[key]["lower"] <= chosen["lower"] < chosen["upper"] <= 1.0:
            raise InputError(f"priors.{key}: needs {DEFAULTS[key]['lower']:g} ≤ lower < upper ≤ 1")
        return TruncatedNormal(**chosen)
    if key == "sigma_psi":
        shape = observations * chosen["shape_per_quarter"]
        scale = observations * chosen["scale_per_quarter"]
        return PowerGamma(shape, scale, -1.0 if chosen["applies_to"] == "sd" else -2.0)
    return PowerGamma(chosen["degrees"] / 2, 0.5 / chosen["scale"] ** 2, 2.0)


def presample_variance(presample: np.ndarray) -> float | None:
    """The variance of inflation's changes before the sample, or None if there are too few."""
    changes = np.diff(presample)
    changes = changes[np.isfinite(changes)]
    if changes.size < SHORTEST_PRESAMPLE - 1 or np.ptp(changes) == 0:
        return None
    return float(changes.var(ddof=1))


def presample_rule(presample: np.ndarray) -> tuple[float, float]:
    """The prior means of (ln ξ²_v, ln ξ²_η) at date 0, by the rule of Table 2's note."""
    variance = presample_variance(presample) or DEFAULT_PRESAMPLE_VARIANCE
    gap, trend = (2 * math.log(share * variance) - 0.5 for share in _VARIANCE_SHARES)
    return gap, trend


@compiled
def evaluate(table: np.ndarray, position: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the log prior at a point z of the real line, and a (3, d) array.

    Its rows are θ, dθ/dz and the derivative of the log prior in z.
    """
    out = np.empty((3, table.shape[0]))  # θ, dθ/dz and d(log prior)/dz
    total = 0.0
    for i in range(table.shape[0]):
        z = position[i]
        total += table[i, 1]
        if table[i, 0] == BOUNDED:
            mean, sd, lower, upper = table[i, 2], table[i, 3], table[i, 4], table[i, 5]
            share = 1.0 / (1.0 + math.exp(-z))
            out[0, i] = lower + (upper - lower) * share
            out[1, i] = (upper - lower) * share * (1.0 - share)
            score = (out[0, i] - mean) / sd
            total += math.log(share * (1.0 - share)) - 0.5 * score**2
            out[2, i] = 1.0 - 2.0 * share - score / sd * out[1, i]
        else:
            shape, rate, power = table[i, 2], table[i, 3], table[i, 4]
            out[0, i] = out[1, i] = math.exp(z)
            scaled = rate * math.exp(power * z)
            total += shape * power * z - scaled
            out[2, i] = power * (shape - scaled)
    return total, out


def constrain(table: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Map (..., d) points of the real line to parameters."""
    lower, upper = table[:, 4], table[:, 5]
    bounded = lower + (upper - lower) / (1.0 + np.exp(-positions))
    return np.where(table[:, 0] == BOUNDED, bounded, np.exp(positions))


def unconstrain(table: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """The inverse of `constrain`."""
    odds = np.array(parameters, dtype=float)
    bounded = table[:, 0] == BOUNDED
    inside = odds[..., bounded]
    odds[..., bounded] = (inside - table[bounded, 4]) / (table[bounded, 5] - inside)
    return np.log(odds)
