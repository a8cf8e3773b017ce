"""A model bound to a sample and to priors. Other code reaches the compiled filters through it."""

import importlib
from collections.abc import Mapping, Sequence
from itertools import product
from types import ModuleType
from typing import Any

import numpy as np

from slowtrend.data.sample import Sample
from slowtrend.errors import InputError
from slowtrend.models.nason_smith import priors as prior_maths
from slowtrend.models.nason_smith.catalogue import entry
from slowtrend.models.nason_smith.problem import (
    FILL,
    GAP_VARIANCE,
    LAGS,
    NO_RECORD,
    RECORDED,
    SPREADS,
    TREND_VARIANCE,
    Problem,
)
from slowtrend.models.volatility_paths import GAP_KAPPA, TREND_KAPPA, unfold


def arrange(sample: Sample, sticky: bool, lag: str, missing_h4: str) -> np.ndarray:
    """Lay a sample out as the (T, 7) `Problem.observed`. See `Model` for the options."""
    spreads = sample.forecasts - sample.inflation[:, None]
    observed = np.zeros((sample.observations, 7))
    current, lags = observed[:, SPREADS : SPREADS + 3], observed[:, LAGS : LAGS + 3]
    current[:] = spreads[1:, :3]
    if sticky:
        lags[:] = spreads[:-1, 1:] if lag == "next" else spreads[:-1, :3]
        absent = np.isnan(lags)
        if missing_h4 == "forecast":
            # The filter can stand in for the third regressor if last quarter's equation was used.
            for t in np.flatnonzero(absent[1:, 2]) + 1:
                if not absent[t - 1, 2] and np.isfinite(current[t - 1 : t + 1, 2]).all():
                    lags[t, 2] = current[t - 1, 2]
                    observed[t, FILL] = 1.0
                    absent[t, 2] = False
        current[absent] = np.nan  # an equation without its regressor is dropped
        lags[absent] = 0.0
    return observed


def gap_seen_by_first_survey(sample: Sample) -> float:
    """Estimate the gap at date 0: inflation less the mean of the two furthest forecasts.

    It is zero if the first row lacks inflation, or has no forecast.
    """
    forecasts = sample.forecasts[0][np.isfinite(sample.forecasts[0])][-2:]
    gap = sample.inflation[0] - forecasts.mean() if forecasts.size else 0.0
    return float(np.nan_to_num(gap))


def without_priors(
    sample: Sample,
    name: str,
    initial_log_variance: Sequence[float] | None,
    initial_log_variance_sd: float,
    lag: str,
    missing_h4: str,
) -> Problem:
    """Return as much of `Model.problem` as the likelihood needs. See `Model` for the options."""
    listed = entry(name)
    if lag not in ("next", "same") or missing_h4 not in ("skip", "forecast"):
        raise InputError("lag is 'next' or 'same', and missing_h4 is 'skip' or 'forecast'")
    if initial_log_variance is None:
        initial_log_variance = prior_maths.presample_rule(sample.presample)
    gap, trend = map(float, initial_log_variance)
    return Problem(
        observed=arrange(sample, listed.sticky, lag, missing_h4),
        priors=np.empty((0, 6)),
        initial_gap=gap,
        initial_trend=trend,
        initial_sd=float(initial_log_variance_sd),
        common=float(listed.common_shock),
        particles=1,
    )


class Model:
    """`re`, `si` or `si_common` on one sample.

    Args:
        priors: changes to `priors.DEFAULTS`.
        initial_log_variance: the prior means of (ln ξ²_v, ln ξ²_η) at date 0. By default they
            come from the pre-sample rule.
        initial_log_variance_sd: their prior standard deviation.
        lag: SI's regressor for horizon h is last quarter's forecast at the `next` horizon, as
            equation (7) implies, or at the `same` one, as equation (8)'s subscripts print.
        missing_h4: where SI lacks a lagged four-quarter forecast, `skip` that equation, or
            `forecast` the regressor as the appendix does.
        first_gap: the prior mean of SI's gap at date 0. Its equations see only changes in the
            survey, so with λ near 1 they never undo an error in this.
        prior_quarters: how many quarters the prior of σ_ψ is scaled by; the paper takes T.
    """

    def __init__(
        self,
        sample: Sample,
        name: str,
        *,
        priors: Mapping[str, Any] | None = None,
        initial_log_variance: Sequence[float] | None = None,
        initial_log_variance_sd: float = 1.0,
        lag: str = "next",
        missing_h4: str = "skip",
        first_gap: float = 0.0,
        prior_quarters: int | None = None,
    ) -> None:
        self.sample, self.name, self._entry = sample, name, entry(name)
        self.parameters, self.volatilities = self._entry.parameters, self._entry.volatilities
        self.sticky = self._entry.sticky
        problem = without_priors(
            sample, name, initial_log_variance, initial_log_variance_sd, lag, missing_h4
        )
        self.prior_quarters = prior_quarters or sample.observations
        self.priors = [
            prior_maths.build_prior(parameter, priors or {}, self.prior_quarters)
            for parameter in self.parameters
        ]
        table = np.array([prior.row() for prior in self.priors])
        self.problem = problem._replace(priors=table, first_gap=float(first_gap))

    @property
    def spreads(self) -> np.ndarray:
        """(T, 3) forecasts less inflation, NaN where the model has no equation."""
        return self.problem.observed[:, SPREADS:LAGS]

    @property
    def particle(self) -> ModuleType:
        """The module of this model's particle filter, which is imported when first used."""
        return importlib.import_module(f"{self._entry.package}.particle")

    @property
    def single(self) -> ModuleType:
        """The samplers' particle filter: `particle`'s, in single precision where that suffices."""
        return importlib.import_module(f"{self._entry.package}.single")

    @property
    def exact(self) -> ModuleType:
        """The module of this model's likelihood given the volatility paths, with its gradient."""
        return importlib.import_module(f"{self._entry.package}.exact")

    @property
    def path_coordinates(self) -> list[str]:
        """Names for the coordinates that follow θ in `exact.log_posterior`."""
        dates = range(self.sample.observations)
        return [f"z_{volatility}_{t}" for volatility, t in product(self.volatilities, dates)]

    def with_particles(self, particles: int) -> Problem:
        if particles < 1:
            raise InputError(f"particles must be at least 1, not {particles}")
        return self.problem._replace(particles=int(particles))

    def constrain(self, positions: np.ndarray) -> np.ndarray:
        """Map the leading d columns from the real line to θ, and keep any others."""
        size = len(self.parameters)
        theta = prior_maths.constrain(self.problem.priors, positions[..., :size])
        return np.concatenate([theta, positions[..., size:]], axis=-1)

    def unconstrain(self, draws: np.ndarray) -> np.ndarray:
        """The inverse of `constrain`."""
        size = len(self.parameters)
        positions = prior_maths.unconstrain(self.problem.priors, draws[..., :size])
        return np.concatenate([positions, draws[..., size:]], axis=-1)

    def log_prior(self, position: np.ndarray) -> float:
        return prior_maths.evaluate(self.problem.priors, position)[0]

    def prior_quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        """Return θ at (d,) probabilities, one for each parameter. Uniform ones give a prior draw."""
        return np.array([p.quantile(u) for p, u in zip(self.priors, probabilities, strict=True)])

    def log_likelihood(self, theta: np.ndarray, particles: int, stream: np.ndarray) -> float:
        """Return the log of the particle filter's unbiased estimate of the likelihood."""
        problem = self.with_particles(particles)
        return self.particle.log_likelihood(np.array(theta, float), problem, stream, NO_RECORD)

    def filter(self, theta: np.ndarray, particles: int, stream: np.ndarray) -> np.ndarray:
        """Return the moments of the states given the data to each date, laid out as in `problem`."""
        record = np.full((self.sample.observations, RECORDED, 2), np.nan)
        problem = self.with_particles(particles)
        self.particle.log_likelihood(np.array(theta, float), problem, stream, record)
        return record

    def smooth(self, draw: np.ndarray) -> np.ndarray:
        """Return a record of moments given all the data, at one draw of θ and the path coordinates.

        The paths end at date T − 1, the last that the data bear on, and that value is repeated.
        """
        problem, size = self.problem, len(self.parameters)
        theta = np.array(draw[:size])
        record = np.full((self.sample.observations, RECORDED, 2), np.nan)
        paths = []
        for volatility, coordinates, state, kappa, mean in zip(
            self.volatilities,
            np.array(draw[size:]).reshape(len(self.volatilities), -1),
            (GAP_VARIANCE, TREND_VARIANCE),
            (GAP_KAPPA, TREND_KAPPA),
            (problem.initial_gap, problem.initial_trend),
            strict=False,
        ):
            sigma = theta[self.parameters.index(f"sigma_{volatility}")]
            paths.append(unfold(coordinates, sigma, kappa, mean, problem.initial_sd)[1][0])
            record[:, state, 0], record[:, state, 1] = np.append(paths[-1][1:], paths[-1][-1]), 0.0
        self.exact.log_likelihood(
            theta, np.concatenate(paths), problem, np.empty(draw.size), record
        )
        return record
