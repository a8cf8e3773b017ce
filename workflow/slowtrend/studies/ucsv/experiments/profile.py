"""Which published parameters do the data reject? A profile likelihood, for comparison only.

Some of a model's parameters are held at the published values, and the rest are estimated again.
The fall in the log likelihood from our own estimate is what those values cost. Nothing found here
reaches an estimate.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.models.ucsv.univariate import Univariate, collapsed_scales
from slowtrend.studies.numbers import Numbers
from slowtrend.studies.ucsv.estimator.estimation import Effort, maximum
from slowtrend.studies.ucsv.experiments.agreement import simulated_likelihood
from slowtrend.studies.ucsv.records import ByName, Profile, ProfilePoint

# The parameters that each case holds. The paper does not print the cycle's coefficients.
HELD = {
    "sigma_eta": ("sigma_eta",),
    "sigma_eps": ("sigma_eps",),
    "rho": ("rho",),
    "sigma_eps_and_rho": ("sigma_eps", "rho"),
    "all": ("sigma_eta", "sigma_eps", "rho"),
}
_SLACK = 1e-9  # the search measures its steps by the width of the bounds, which cannot be zero


class Start(NamedTuple):
    """The first log variances: the shift of their mean from ours, and their standard deviation."""

    shift: float
    deviation: float


# The authors' initial conditions are unknown, so UCSV-SW's σ_η is also tested under these.
STARTS = {"low": Start(-1.0, 0.5), "high": Start(1.0, 0.5), "vague": Start(0.0, 3.0)}


class Restricted(Univariate):
    """A model whose bounds pin the `held` parameters. The others start from `estimate`."""

    def __init__(
        self, name: str, y: np.ndarray, estimate: ByName, held: ByName, first: Start | None = None
    ) -> None:
        super().__init__(name, y)
        self.held = held
        self.neutral_start = self.vector(held)  # before `start` is replaced, as `vector` reads it
        self.start = self.vector({**estimate, **held})
        pinned = np.isin(self.names, list(held))
        self.lower[pinned] = self.start[pinned]
        self.upper[pinned] = self.start[pinned] + _SLACK
        if first:
            self.centres, self.start_deviation = self.centres + first.shift, first.deviation

    def other_starts(self, found: np.ndarray) -> list[np.ndarray]:
        """Add the neutral start if a free scale has collapsed, since a search can stall there."""
        starts = [] if "rho" in self.held else super().other_starts(found)
        collapsed = [self.names[position] for position in collapsed_scales(self, found)]
        if any(name not in self.held for name in collapsed):
            starts.append(self.neutral_start)
        return [np.clip(start, self.lower, self.upper) for start in starts]


def profile_point(model: Restricted, search: Effort, final: Effort, seed: int) -> ProfilePoint:
    """The restricted maximum, and its likelihood on `final` draws that the search has not seen."""
    theta = maximum(model, search, seed, "ucsv", "profile", model.name, *model.held).proposal.theta
    parameters = dict(zip(model.names, theta, strict=True))
    return {"parameters": parameters, "weights": simulated_likelihood(model, theta, final, seed)}


def profiles(
    y: np.ndarray,
    estimates: Mapping[str, ByName],
    published: Numbers,
    search: Effort,
    final: Effort,
    seed: int,
) -> Profile:
    """Each case of `HELD` for each model of `estimates`, and `STARTS`, on (T,) inflation `y`."""

    def point(name: str, parameters: Sequence[str], first: Start | None = None) -> ProfilePoint:
        held = {parameter: published["4", name, parameter] for parameter in parameters}
        return profile_point(Restricted(name, y, estimates[name], held, first), search, final, seed)

    return {
        "held": {name: {case: point(name, HELD[case]) for case in HELD} for name in estimates},
        "starts": {
            case: (point("UCSV-SW", [], first), point("UCSV-SW", ["sigma_eta"], first))
            for case, first in STARTS.items()
        },
    }
