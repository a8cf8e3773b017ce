"""Released functions whose work is done by one of today's, under other names for the arguments."""

import numpy as np

from slowtrend.posterior.thinning import spaced


def spread_draws(chains: np.ndarray, count: int) -> np.ndarray:
    return spaced(chains, count)
