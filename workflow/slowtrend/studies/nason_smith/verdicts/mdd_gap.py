"""Could a slip in the constants turn our marginal data densities into the published ones?"""

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

from slowtrend.studies.nason_smith.verdicts.records import Attempt, MddGap


def _slips(
    constants: Sequence[Mapping[str, float]], truncation: float
) -> list[dict[str, np.ndarray]]:
    """Groups of slips that exclude one another, each with what it would add to every ln MDD."""
    value = {key: np.array([each[key] for each in constants]) for key in constants[0]}
    half_log_two_pi, odds = 0.5 * math.log(math.tau), math.log((1 - truncation) / truncation)
    return [
        {
            "no 2π term in the likelihood, as printed": value["equations"] * half_log_two_pi,
            "one 2π term a quarter, not three": (value["equations"] - value["quarters"])
            * half_log_two_pi,
            "two 2π terms a quarter, not three": value["quarters"] * half_log_two_pi,
        },
        {"the determinant of Ω to the power +1/2, as printed": -value["log_determinant"]},
        {
            "the Jacobian left out": value["log_jacobian"],
            "the Jacobian counted twice": -value["log_jacobian"],
        },
        {"the prior left out": -value["log_prior"]},
        {"dividing by the probability cut off, not that kept": np.full(len(constants), odds)},
    ]


def explain(
    ours: Sequence[float],
    published: Sequence[float],
    constants: Sequence[Mapping[str, float]],
    truncation: float,
) -> MddGap:
    """Try each slip alone, and every combination. The best has the least miss in its worst model."""
    groups = _slips(constants, truncation)

    def attempt(chosen: Sequence[tuple[str, np.ndarray]]) -> Attempt:
        values = np.array(ours) + sum(shift for _, shift in chosen)
        miss = float(np.abs(values - published).max())
        return {"slips": [name for name, _ in chosen], "values": values.tolist(), "miss": miss}

    options = [[None, *group.items()] for group in groups]  # from each group, one slip or none
    attempts = []
    for choice in itertools.product(*options):
        attempts.append(attempt([slip for slip in choice if slip is not None]))
    return {
        "single": [attempt([slip]) for group in groups for slip in group.items()],
        "best": min(attempts, key=lambda each: each["miss"]),
        "tried": len(attempts) - 1,
    }
