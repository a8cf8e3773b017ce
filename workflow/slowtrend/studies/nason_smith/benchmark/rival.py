"""The SI likelihood in the `particles` library, with the Kalman step batched in NumPy.

`particles` needs NumPy 1, so this file runs alone in an environment of its own. It answers each
line of JSON on standard input with the log likelihood and the seconds that it took.
"""

import json
import sys
import time
from typing import Any

import numpy as np
import particles

_PARTICLE = np.dtype(
    [("logs", float, 2), ("mean", float, 4), ("covariance", float, (4, 4)), ("log_weight", float)]
)


class Sticky(particles.FeynmanKac):
    """The same four carried states as ours, and the same fully adapted filter."""

    def __init__(
        self,
        theta: list[float],
        observed: list[list[float]],
        initial: list[float],
        initial_sd: float,
    ) -> None:
        super().__init__(T=len(observed))
        self.rho, sigma_v, *sigma_psi, sigma_eta, self.lam = theta
        self.sigmas, self.noise = np.array([sigma_v, sigma_eta]), np.array(sigma_psi) ** 2
        self.initial, self.initial_sd = np.array(initial), initial_sd
        self.left = np.array(observed)[:, :3] - self.lam * np.array(observed)[:, 3:6]
        self.a = (1 - self.lam) * self.rho ** np.arange(1, 4) - 1
        self.design = np.column_stack([self.rho * self.a + self.lam, -self.lam * np.eye(3)])

    def M0(self, N: int) -> np.ndarray:
        start = np.zeros(N, _PARTICLE)
        gap_variance = np.exp(self.initial[0] + self.initial_sd**2 / 2) / (1 - self.rho**2)
        start["logs"], start["covariance"] = self.initial, np.diag([gap_variance, *self.noise])
        return self.M(0, start)

    def M(self, t: int, xp: np.ndarray) -> np.ndarray:
        x = np.empty_like(xp)
        shocks = np.random.standard_normal((len(x), 2))  # noqa: NPY002 (the library's generator)
        x["logs"] = xp["logs"] + (self.sigmas if t else self.initial_sd) * shocks
        q, g = np.exp(x["logs"]).T[:, :, None, None]
        loaded = xp["covariance"] @ self.design.T
        variance = self.design @ loaded + q * np.outer(self.a, self.a)
        variance += np.diag(self.noise) + self.lam**2 * g * np.eye(3)
        cross = np.empty((len(x), 4, 3))
        cross[:, 0], cross[:, 1:] = self.rho * loaded[:, 0] + q[:, 0] * self.a, np.diag(self.noise)
        error = (self.left[t] - xp["mean"] @ self.design.T)[:, :, None]
        inverse = np.linalg.inv(variance)
        gain = cross @ inverse
        x["mean"] = (gain @ error)[:, :, 0]
        x["mean"][:, 0] += self.rho * xp["mean"][:, 0]
        x["covariance"] = np.diag([0, *self.noise]) - gain @ cross.transpose(0, 2, 1)
        x["covariance"][:, 0, 0] += self.rho**2 * xp["covariance"][:, 0, 0] + q[:, 0, 0]
        quadratic = (error * (inverse @ error)).sum(axis=(1, 2))
        x["log_weight"] = -0.5 * (np.linalg.slogdet(2 * np.pi * variance)[1] + quadratic)
        return x

    def logG(self, t: int, xp: Any, x: np.ndarray) -> np.ndarray:
        return x["log_weight"]


if __name__ == "__main__":
    np.random.seed(0)  # noqa: NPY002
    for line in sys.stdin:
        request = json.loads(line)
        count = request.pop("particles")
        smc = particles.SMC(
            fk=Sticky(**request), N=count, resampling="stratified", ESSrmin=1.0, collect="off"
        )
        started = time.perf_counter()
        smc.run()
        print(json.dumps([smc.logLt, time.perf_counter() - started]), flush=True)
