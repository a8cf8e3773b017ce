"""A plain bootstrap filter for a few series, as a check on the simulated likelihood.

It shares no Kalman code with `vector_filter`: it conditions on one series at a time.
"""

import numpy as np

from slowtrend.models.ucsv import smoother
from slowtrend.numerics.lanes import padded
from slowtrend.numerics.resampling import stratified
from slowtrend.numerics.streams import normals
from slowtrend.studies.ucsv.estimator.multivariate import Multivariate, dense


def log_likelihood(
    model: Multivariate, theta: np.ndarray, particles: int, stream: np.ndarray
) -> float:
    """The estimate from `particles`, rounded up to a multiple of eight."""
    count, size, prior = model.y.shape[1], padded(particles), model.dynamics(theta)
    trend, variance = np.zeros((count, size)), np.zeros((count, count, size))
    ancestors = np.zeros(size + 8, np.uint32)
    h, total = np.empty(0), 0.0
    for t, observed in enumerate(model.y):
        noise = normals(stream, model.pairs * 2 * size).reshape(model.pairs, 2, size).astype(float)
        h = (
            smoother.continued(prior, h, noise)
            if t
            else smoother.prior_paths(prior, noise[None])[0]
        )
        values = model.covariances(theta, h[None])
        permanent, transitory = dense(values if t else model.opened(theta, values))[0]
        variance += permanent
        errors, spread = observed[:, None] - trend, variance + transitory
        cross, logs = variance.copy(), np.zeros(size)  # Cov(y, trend), and the log density
        for i in range(count):
            precision = 1 / spread[i, i]
            logs += 0.5 * (np.log(precision / (2 * np.pi)) - errors[i] ** 2 * precision)
            gain, later = cross[i] * precision, spread[i + 1 :, i] * precision
            trend += gain * errors[i]
            variance -= gain[:, None] * cross[i]
            errors[i + 1 :] -= later * errors[i]
            cross[i + 1 :] -= later[:, None] * cross[i]
            spread[i + 1 :] -= later[:, None] * spread[i]
        weights = np.exp(logs - logs.max()).astype(np.float32)
        mass = float(weights.sum(dtype=float))
        total += logs.max() + np.log(mass / size)
        stratified(weights, mass, size, stream, ancestors)
        h, trend, variance = (x.take(ancestors[:size], axis=-1) for x in (h, trend, variance))
    return float(total)
