"""Maps from the real line to bounded parameters, and the flat prior's density on that line."""

import numpy as np
from scipy.special import expit, log_expit, logit

_LENGTH = 80.0  # of a linear map's straight part, in units of its rounded ends
_STRETCH = 13.0  # gives its position about the logit's prior spread


class Supports:
    """Each argument is (parameters,), and positions and values are (..., parameters).

    A position is the logit of a parameter's place between its bounds. Where a posterior reaches a
    bound, the logit bends its straight ridges, and a chain sticks. So a `linear` parameter's map is
    straight but for its ends: softplus(z + L/2) − softplus(z − L/2), over L. The prior stays flat.
    """

    def __init__(self, lower: np.ndarray, upper: np.ndarray, linear: np.ndarray) -> None:
        self._lower, self._width, self._linear = lower, upper - lower, linear
        self._stretch, self._half = np.where(linear, _STRETCH, 1.0), linear * _LENGTH / 2

    def constrain(self, positions: np.ndarray) -> np.ndarray:
        above, below = self._ends(positions)
        straight = (np.logaddexp(0, above) - np.logaddexp(0, -below)) / _LENGTH
        return self._lower + self._width * np.where(self._linear, straight, expit(positions))

    def unconstrain(self, values: np.ndarray) -> np.ndarray:
        shares = (values - self._lower) / self._width
        run = _LENGTH * shares
        with np.errstate(divide="ignore", invalid="ignore"):
            straight = np.log(np.expm1(run) / -np.expm1(run - _LENGTH)) - _LENGTH / 2
        return np.where(self._linear, straight / _STRETCH, logit(shares))

    def log_densities(self, position: np.ndarray) -> np.ndarray:
        above, below = self._ends(position)
        return log_expit(above) + log_expit(below) + self._linear * np.log(_STRETCH / _LENGTH)

    def pull_back(self, position: np.ndarray, gradient: np.ndarray) -> np.ndarray:
        """The gradient in the position, prior included, from a log likelihood's in the values."""
        above, below = self._ends(position)
        of_prior = self._stretch * (expit(-above) - expit(-below))
        return gradient * self._width * np.exp(self.log_densities(position)) + of_prior

    def _ends(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far above the straight part's start, and how far below its end. A logit has none."""
        z = self._stretch * positions
        return self._half + z, self._half - z
