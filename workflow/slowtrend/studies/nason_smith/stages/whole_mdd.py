"""A model's marginal data density over all its modes, from that of the mode that is reported."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from slowtrend.models.nason_smith.modes import Mode
from slowtrend.posterior.marginal import Marginal


def sum_over_modes(reported: Marginal, rho: pd.Series, modes: Sequence[Mode]) -> Marginal:
    """Add the masses of the other modes to the one that the long chains measured.

    A chain stays in one mode, so what it estimates is the mass of that mode alone. The search
    for modes usually finds that one again, and it must not be counted twice.

    Args:
        reported: the log mass of the reported mode, and its Monte Carlo error.
        rho: the `value`, `lower` and `upper` of ρ at that mode. A mode whose median is within
            the width of that 90% interval, about three standard deviations, is the same one.
        modes: all that the search found.
    """
    width = rho["upper"] - rho["lower"]
    others = [mode for mode in modes if abs(mode["medians"]["rho"] - rho["value"]) > width]
    log_masses = np.array([reported.value, *(mode["ln_mdd"] for mode in others)])
    errors = np.array([reported.error, *(mode["error"] for mode in others)])
    total = np.logaddexp.reduce(log_masses)
    shares = np.exp(log_masses - total)
    return Marginal(float(total), float(np.sqrt(np.sum((shares * errors) ** 2))))
