"""Medians and uncertainty bands of a path over posterior draws, in bounded memory."""

from statistics import NormalDist

import numpy as np

_BINS = 2000
_SIMULATIONS = 20_000


def sup_t_multiplier(
    covariance: np.ndarray,
    coverage: float,
    generator: np.random.Generator,
    simulations: int = _SIMULATIONS,
) -> float:
    """The plug-in sup-t critical value of Montiel Olea and Plagborg-Møller (2019).

    A normal path with this (T, T) covariance stays within that many standard deviations of its
    mean, at every date at once, with probability `coverage`.
    """
    sd = np.sqrt(np.maximum(np.diag(covariance), 0.0))
    varying = sd > 0
    if not varying.any():
        return 0.0
    values, vectors = np.linalg.eigh(covariance[varying][:, varying] / np.outer(*[sd[varying]] * 2))
    root = vectors * np.sqrt(np.maximum(values, 0.0)) @ vectors.T
    noise = (generator.standard_normal((simulations // 10, len(root))) for _ in range(10))
    return float(np.quantile([np.abs(block @ root).max(axis=1) for block in noise], coverage))


class PathSummary:
    """Takes draws of a path in batches, and keeps only moments and a fine histogram a date.

    The histogram spans three times the first batch's range, so the median is good to about a
    thousandth of that range. A date that is NaN in the first batch stays NaN.
    """

    def __init__(self) -> None:
        self._count = 0

    def add(self, paths: np.ndarray, variances: np.ndarray) -> None:
        """(n, T) draws of the path, and the filter's mean squared errors around them."""
        if not self._count:
            self._start(paths)
        centred = np.where(self._known, paths - self._centre, 0.0)
        self._count += len(paths)
        self._sum += centred.sum(axis=0)
        self._products += centred.T @ centred
        self._errors += np.where(self._known, variances, 0.0).sum(axis=0)
        bins = np.clip(np.floor(centred / self._width) + _BINS // 2, 0, _BINS - 1).astype(int)
        np.add.at(self._histogram, (np.arange(paths.shape[1]), bins), 1)

    def _start(self, paths: np.ndarray) -> None:
        dates = paths.shape[1]
        self._centre = (paths.max(axis=0) + paths.min(axis=0)) / 2
        self._known = np.isfinite(self._centre)
        self._width = np.maximum(np.nan_to_num(3 * np.ptp(paths, axis=0) / _BINS), 1e-12)
        self._sum, self._errors = np.zeros(dates), np.zeros(dates)
        self._products, self._histogram = np.zeros((dates, dates)), np.zeros((dates, _BINS), int)

    def median(self) -> np.ndarray:
        cumulative, dates = self._histogram.cumsum(axis=1), np.arange(len(self._centre))
        middle = (cumulative >= self._count / 2).argmax(axis=1)
        overshoot = (cumulative[dates, middle] - self._count / 2) / self._histogram[dates, middle]
        return self._centre + (middle + 1 - overshoot - _BINS // 2) * self._width

    def covariance(self) -> np.ndarray:
        """The (T, T) covariance across draws, plus the mean MSEs on the diagonal.

        This is item 11 of the paper's appendix A.3. It takes the filter's errors to be independent
        across dates. They are in fact correlated, most of all in a smoothed path, so a sup-t band
        from this covariance errs wide. Pointwise bands use only the diagonal, and are unaffected.
        """
        mean = self._sum / self._count
        return (self._products + np.diag(self._errors)) / self._count - np.outer(mean, mean)

    def half_widths(
        self, coverage: float, generator: np.random.Generator, simulations: int = _SIMULATIONS
    ) -> tuple[np.ndarray, np.ndarray]:
        """(T,) half-widths of the sup-t band, and of the pointwise band."""
        covariance = self.covariance()
        sd = np.sqrt(np.maximum(np.diag(covariance), 0.0))
        pointwise = NormalDist().inv_cdf(0.5 + coverage / 2)
        return sup_t_multiplier(covariance, coverage, generator, simulations) * sd, pointwise * sd


def long_half_widths(
    paths: np.ndarray,
    variances: np.ndarray,
    coverage: float,
    generator: np.random.Generator,
    simulations: int = _SIMULATIONS,
) -> tuple[np.ndarray, np.ndarray]:
    """`PathSummary.half_widths` for (n, T) draws of a long path, in time proportional to T.

    The (T, T) covariance is never formed. A normal path that has it is a sum of the centred draws
    with normal weights, plus an independent error at each date.
    """
    known = np.isfinite(paths).all(axis=0)
    centred = np.where(known, paths - paths.mean(axis=0), 0.0) / np.sqrt(len(paths))
    errors = np.where(known, variances, 0.0).mean(axis=0)
    sd = np.sqrt(np.square(centred).sum(axis=0) + errors)
    varying = sd > 0
    # Single precision halves the time, and its rounding is far below the simulation's error.
    loadings = (centred[:, varying] / sd[varying]).astype(np.float32)
    own_sds = (np.sqrt(errors[varying]) / sd[varying]).astype(np.float32)
    largest = []
    for _ in range(10):
        scores = generator.standard_normal((simulations // 10, len(paths)), np.float32) @ loadings
        scores += own_sds * generator.standard_normal(scores.shape, np.float32)
        largest.append(np.abs(scores).max(axis=1, initial=0.0))
    pointwise = NormalDist().inv_cdf(0.5 + coverage / 2)
    return float(np.quantile(largest, coverage)) * sd, pointwise * sd
