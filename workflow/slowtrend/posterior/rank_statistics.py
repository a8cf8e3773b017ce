"""R-hat and effective sample sizes, as Vehtari and others (2021) define them, for (chains, draws).

The tests hold these to ArviZ's. Importing that takes longer than fitting RE, so it is not used here.
"""

import numpy as np

FEWEST_DRAWS = 4


def _halves(draws: np.ndarray) -> np.ndarray:
    """Split each chain in two, so that a drift within one shows as disagreement."""
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    """Equation (14). Ties, which every rejection makes, share their mean rank."""
    from scipy.special import ndtri  # slow to import, and a refused file should not wait

    _, group, sizes = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = sizes.cumsum() - (sizes - 1) / 2
    return ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[group].reshape(draws.shape)


def _variances(draws: np.ndarray) -> tuple[np.float64, np.float64]:
    """Return the within-chain variance W and the overall variance var⁺, equations (2)-(3)."""
    within = draws.var(axis=1, ddof=1).mean()
    return within, draws.var(axis=1).mean() + draws.mean(axis=1).var(ddof=1)


def _effective_size(draws: np.ndarray) -> float:
    """Equations (10)-(13): autocorrelations are summed in pairs, while the sums stay positive."""
    if np.ptp(draws) == 0:
        return draws.size
    length, (within, overall) = draws.shape[1], _variances(draws)
    padded = 2 << (length - 1).bit_length()  # a power of two, and at least twice the length
    power = np.abs(np.fft.rfft(draws - draws.mean(axis=1, keepdims=True), padded)) ** 2
    covariances = np.fft.irfft(power.mean(axis=0))[:length] / length
    correlations = np.append(1.0, 1 - (within - covariances[1:]) / overall)
    pairs = correlations[: 2 * max((length - 1) // 2, 1)].reshape(-1, 2).sum(axis=1)
    not_positive = np.flatnonzero(pairs <= 0)
    last = not_positive[0] if not_positive.size else len(pairs) - 1
    rest = correlations[2 * last] if pairs[last] >= 0 else max(correlations[2 * last], 0)
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + rest
    return float(draws.size / max(time, 1 / np.log10(draws.size)))


def rank_rhat(draws: np.ndarray) -> float:
    """Return the larger split R-hat: of the draws' ranks, or of their distances from the median."""
    halves = _halves(draws)
    rhats = []
    for values in (halves, np.abs(halves - np.median(halves))):
        within, overall = _variances(_normal_scores(values))
        rhats.append(np.sqrt(overall / within))
    return float(max(rhats))


def bulk_ess(draws: np.ndarray) -> float:
    """Return the effective sample size of the draws' ranks, which speaks for the centre."""
    return _effective_size(_normal_scores(_halves(draws)))


def tail_ess(draws: np.ndarray) -> float:
    """Return the smaller of the effective sample sizes of the 5% and the 95% quantiles."""
    edges = np.quantile(draws, (0.05, 0.95))
    return min(_effective_size(_halves(draws <= edge).astype(float)) for edge in edges)
