"""Priors under which each parameter is normal on the real line: in logs, or in logits if bounded."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from slowtrend.errors import InputError

PriorSettings = Mapping[str, Mapping[str, float]]


class Belief(NamedTuple):
    """A prior's median, and its sd on the real line. A `scaled` median is in the data's spreads."""

    median: float
    sd: float
    lower: float = 0.0
    upper: float = np.inf
    scaled: bool = False


class Priors(NamedTuple):
    """(d,) vectors over θ: the normal's `means` and `sds`, and the parameters' bounds."""

    means: np.ndarray
    sds: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def of(cls, beliefs: Sequence[Belief], spread: float) -> "Priors":
        """From one belief for each parameter."""
        rows = []
        for median, sd, lower, upper, scaled in beliefs:
            if np.isfinite(upper):
                mean = logit((median - lower) / (upper - lower))
            else:
                mean = np.log(median * spread if scaled else median)
            rows.append((mean, sd, lower, upper))
        return cls(*np.array(rows, dtype=float).T.copy())

    def constrain(self, real: np.ndarray) -> np.ndarray:
        """θ (..., d) from points of the real line."""
        bounded = self.lower + (self.upper - self.lower) * expit(real)
        return np.where(np.isfinite(self.upper), bounded, np.exp(real))

    def draw(self, generator: np.random.Generator) -> np.ndarray:
        """One θ from the prior."""
        return self.constrain(generator.normal(self.means, self.sds))


def with_settings(
    model: str, defaults: Mapping[str, Belief], settings: PriorSettings | None
) -> dict[str, Belief]:
    """Lay the user's `settings`, such as {"rho": {"median": 0.5, "sd": 0.3}}, over the defaults."""
    beliefs = dict(defaults)
    for key, given in (settings or {}).items():
        if key not in defaults:
            known = ", ".join(defaults)
            raise InputError(f"priors: the {model} model has no {key!r}; it has {known}")
        if not isinstance(given, Mapping) or given.keys() - {"median", "sd"}:
            raise InputError(f"priors.{key}: the {model} model takes a `median`, an `sd`, or both")
        usual = defaults[key]
        median, sd = given.get("median", usual.median), given.get("sd", usual.sd)
        if not (isinstance(median, Real) and usual.lower < median < usual.upper):
            raise InputError(f"priors.{key}: needs {usual.lower:g} < median < {usual.upper:g}")
        if not (isinstance(sd, Real) and 0 < sd < np.inf):
            raise InputError(f"priors.{key}: needs a positive sd")
        beliefs[key] = usual._replace(median=median, sd=sd)
    return beliefs
