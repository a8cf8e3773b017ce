"""What the published parameters imply by arithmetic alone, with no filter and no data."""

import math
from statistics import NormalDist


def least_persistence_sd(persistence: float, quarters: int) -> float:
    """Return the large-sample standard error of an AR(1)'s persistence, when the series is observed.

    A volatility is not observed, so the data can only say less about its persistence.
    """
    return math.sqrt((1 - persistence**2) / quarters)


def expected_falls(drift: float, sd: float, quarters: int) -> float:
    """Return the expected number of quarters in which a random walk with normal steps falls."""
    return quarters * NormalDist(drift, sd).cdf(0.0)
