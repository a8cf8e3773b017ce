"""Trend, gap, volatilities and measurement errors at each of a batch of posterior draws."""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.nason_smith.catalogue import RHO
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.problem import ERRORS, GAP, GAP_VARIANCE, LAGS, TREND_VARIANCE

STATES = ("trend", "gap", "xi_eta", "xi_v", "psi_1", "psi_2", "psi_3")
VOLATILITIES = ("xi_eta", "xi_v")

# Appendix A.3 item 9: ln η² has mean −1.27 and variance π²/2, and the gain is fixed.
_LOG_CHI_SQUARE_MEAN = -1.27
GAIN = 2 / (2 + math.pi**2)
_INITIAL_TREND_SD = 30.0


class Paths(NamedTuple):
    """The states over T quarters, at each of n draws.

    Attributes:
        means, variances: each maps the `STATES` to (n, T) arrays. Volatilities are held as ln ξ.
        sigma_eta: (n,) the draws under SI. Under RE it is backed out of the trend.
    """

    means: dict[str, np.ndarray]
    variances: dict[str, np.ndarray]
    sigma_eta: np.ndarray

    def trend_innovations(self) -> np.ndarray:
        """Return Table 4's (n, T − 1) standardised shocks, η_{t|t} = Δτ_{t|t} / ξ_{η,t−1}."""
        return np.diff(self.means["trend"], axis=1) / np.exp(self.means["xi_eta"][:, :-1])


def filtered_paths(
    model: Model,
    theta: np.ndarray,
    particles: int,
    stream: np.ndarray,
    generator: np.random.Generator,
) -> Paths:
    """Find the states given the data to each date, at (n, d) draws.

    A volatility ξ is the square root of the filtered mean of ξ².
    """
    records = np.array([model.filter(row, particles, stream) for row in theta])
    return _paths(model, theta, records, generator, smoothed=False)


def smoothed_paths(model: Model, draws: np.ndarray, generator: np.random.Generator) -> Paths:
    """Find the states given all the data, at (n, d + path coordinates) Hamiltonian draws."""
    records = np.array([model.smooth(row) for row in draws])
    return _paths(model, draws[:, : len(model.parameters)], records, generator, smoothed=True)


def _paths(
    model: Model,
    theta: np.ndarray,
    records: np.ndarray,
    generator: np.random.Generator,
    smoothed: bool,
) -> Paths:
    """Work the trend and the survey's errors out from the filter's (n, T, 6, 2) records."""
    inflation = model.sample.inflation[1:]
    gap, gap_variance = records[:, :, GAP, 0], records[:, :, GAP, 1]
    moments = {"gap": (gap, gap_variance), "xi_v": _log_volatility(records[:, :, GAP_VARIANCE])}
    seen = np.isfinite(model.problem.observed[:, :LAGS]).any(axis=1)
    trend = np.where(seen, inflation - gap, np.nan)
    if model.sticky:
        moments["xi_eta"] = _log_volatility(records[:, :, TREND_VARIANCE])
        sigma_eta = theta[:, model.parameters.index("sigma_eta")]
    else:
        log_variance = backed_out_log_variance(model, trend, generator)
        moments["xi_eta"] = 0.5 * log_variance[:, 1:], np.zeros_like(trend)
        sigma_eta = np.sqrt(np.mean(np.diff(log_variance, axis=1) ** 2, axis=1))
    shock_variance = np.exp(2 * moments["xi_eta"][0])
    trend, trend_variance = _across_gaps(trend, gap_variance.copy(), shock_variance, smoothed)
    # With prices but no survey, split inflation by how uncertain each component is.
    alone = ~seen & np.isfinite(inflation) & np.isfinite(trend[0])
    pooled, pooled_variance = _pool(trend, trend_variance, inflation - gap, gap_variance)
    trend[:, alone] = pooled[:, alone]
    gap[:, alone] = (inflation - trend)[:, alone]
    trend_variance[:, alone] = gap_variance[:, alone] = pooled_variance[:, alone]
    moments["trend"] = trend, trend_variance

    for h in range(3):
        sd = theta[:, [model.parameters.index(f"sigma_psi_{h + 1}")]]
        if model.sticky:
            error, variance = records[:, :, ERRORS + h, 0], records[:, :, ERRORS + h, 1]
        else:
            loading = theta[:, [RHO]] ** (h + 1) - 1
            error = model.sample.forecasts[1:, h] - inflation - loading * gap
            variance = loading**2 * gap_variance
        moments[f"psi_{h + 1}"] = error / sd, variance / sd**2
    means = {state: moments[state][0] for state in STATES}
    variances = {state: moments[state][1] for state in STATES}
    return Paths(means, variances, sigma_eta)


def _log_volatility(moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the mean and variance of ξ², find ln √E[ξ²], and the variance of a normal ln ξ."""
    mean, variance = moments[..., 0], moments[..., 1]
    return 0.5 * np.log(mean), 0.25 * np.log1p(np.maximum(variance, 0.0) / mean**2)


def backed_out_log_variance(
    model: Model, trend: np.ndarray, generator: np.random.Generator, gain: float = GAIN
) -> np.ndarray:
    """Back RE's (n, T + 1) ln ξ²_η out of (n, T) trends, for dates 0..T (appendix A.3 item 9).

    The offset 1.27 belongs inside the gain, where the appendix prints it outside. A quarter with
    no change in the trend to learn from keeps the previous value.
    """
    sample, count = model.sample, len(trend)
    earlier = sample.presample if np.isfinite(sample.presample).any() else sample.inflation
    start = generator.normal(np.nanmean(earlier), _INITIAL_TREND_SD, (count, 1))
    with np.errstate(divide="ignore"):
        signals = np.log(np.diff(trend, axis=1, prepend=start) ** 2) - _LOG_CHI_SQUARE_MEAN
    path = [generator.normal(model.problem.initial_trend, model.problem.initial_sd, count)]
    for signal in signals.T:
        path.append(path[-1] + gain * np.where(np.isfinite(signal), signal - path[-1], 0.0))
    return np.column_stack(path)


def _across_gaps(
    trend: np.ndarray, variance: np.ndarray, shock_variance: np.ndarray, smoothed: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Fill in the trend where it is NaN, because no forecast was observed.

    Its random walk carries on from the last known value. If `smoothed`, the next known one counts too.
    """
    known = np.flatnonzero(np.isfinite(trend[0]))
    for t in np.flatnonzero(np.isnan(trend[0])):
        before, after = known[known < t], known[known > t]
        if not before.size:
            continue
        trend[:, t] = trend[:, before[-1]]
        variance[:, t] = variance[:, before[-1]] + shock_variance[:, before[-1] : t].sum(axis=1)
        if smoothed and after.size:
            ahead = variance[:, after[0]] + shock_variance[:, t : after[0]].sum(axis=1)
            trend[:, t], variance[:, t] = _pool(
                trend[:, t], variance[:, t], trend[:, after[0]], ahead
            )
    return trend, variance


def _pool(
    first: np.ndarray, first_variance: np.ndarray, second: np.ndarray, second_variance: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Combine two independent estimates, and return the mean and the variance."""
    share = first_variance / (first_variance + second_variance)
    return first + share * (second - first), share * second_variance
