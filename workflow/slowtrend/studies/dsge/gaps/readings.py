"""Three readings of the published η, the sizes of the volatility shocks (Table 4.3).

In the paper's equations η is a log volatility's unconditional standard deviation, and its innovation
has the standard deviation η √(1 − ρ²). The first reading takes the table at its word. The others are
our reconstructions, and are never the default:

    innovation   the table has the innovation's standard deviation
    rescaled     that was multiplied by √(1 − ρ²), where it should have been divided by it
"""

from collections.abc import Mapping

from slowtrend.studies.dsge.solve.business_cycle import VOLATILE_SHOCKS

POWERS = {"published": 0.0, "innovation": 0.5, "rescaled": 1.0}  # of 1 − ρ², which divides each η


def reread(printed: Mapping[str, float], reading: str) -> dict[str, float]:
    """Return the `printed` parameters with each η as one of `POWERS` reads it."""
    parameters = dict(printed)
    for shock in VOLATILE_SHOCKS:
        parameters[f"eta_{shock}"] /= (1 - printed[f"rho_sigma_{shock}"] ** 2) ** POWERS[reading]
    return parameters
