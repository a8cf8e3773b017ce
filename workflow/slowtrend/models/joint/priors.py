"""The priors. Each parameter is normal on the real line: in logs, or in logits if it is bounded."""

from collections.abc import Mapping
from numbers import Real
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from slowtrend.errors import InputError


class Belief(NamedTuple):
    """A prior's median, and its sd on the real line. A `scaled` median is in spreads."""

    median: float
    sd: float
    lower: float = 0.0
    upper: float = np.inf
    scaled: bool = False


# In the order of `layout.Parameters`. The last two hold for each survey column.
DEFAULTS = {
    "rho": Belief(0.6, 0.4, upper=1.0),  # chosen on origins up to 2009; see docs/backtest.md
    "lambda": Belief(0.4, 1.25, upper=1.0),
    "kappa": Belief(0.4, 1.25, upper=1.0),
    "psi": Belief(0.2, 0.6, lower=-1.0, upper=1.0),
    "step_trend": Belief(0.2, 0.4),
    "step_gap": Belief(0.25, 0.4),
    "step_noise": Belief(0.2, 0.4),
    "step_survey": Belief(0.25, 0.4),
    "sd_trend": Belief(0.15, 1.0, scaled=True),
    "sd_gap": Belief(0.4, 1.0, scaled=True),
    "sd_noise": Belief(0.7, 1.0, scaled=True),
    "sd_error": Belief(0.15, 1.0, scaled=True),
    "phi": Belief(0.5, 1.0, lower=-1.0, upper=1.0),
}
_FOR_EACH_COLUMN = ("sd_error", "phi")

PriorSettings = Mapping[str, Mapping[str, float]]


class Priors(NamedTuple):
    """(d,) vectors over θ: the normal's `means` and `sds`, and the parameters' bounds."""

    means: np.ndarray
    sds: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    def constrain(self, real: np.ndarray) -> np.ndarray:
        """θ (..., d) from points of the real line."""
        bounded = self.lower + (self.upper - self.lower) * expit(real)
        return np.where(np.isfinite(self.upper), bounded, np.exp(real))

    def draw(self, generator: np.random.Generator) -> np.ndarray:
        return self.constrain(generator.normal(self.means, self.sds))


def parameter_names(columns: int) -> list[str]:
    """Survey columns are numbered from 1, as in `phi_2`."""
    shared = [key for key in DEFAULTS if key not in _FOR_EACH_COLUMN]
    return shared + [f"{key}_{j + 1}" for key in _FOR_EACH_COLUMN for j in range(columns)]


def build_priors(spread: float, columns: int, settings: PriorSettings | None = None) -> Priors:
    """`settings`, such as {"rho": {"median": 0.5, "sd": 0.3}}, are laid over `DEFAULTS`."""
    beliefs = DEFAULTS | {key: _changed(key, given) for key, given in (settings or {}).items()}
    rows = []
    for key, (median, sd, lower, upper, scaled) in beliefs.items():
        if np.isfinite(upper):
            mean = logit((median - lower) / (upper - lower))
        else:
            mean = np.log(median * spread if scaled else median)
        rows += [(mean, sd, lower, upper)] * (columns if key in _FOR_EACH_COLUMN else 1)
    return Priors(*np.array(rows, dtype=float).T.copy())


def _changed(key: str, given: Mapping[str, float]) -> Belief:
    if key not in DEFAULTS:
        raise InputError(f"priors: the joint model has no {key!r}; it has {', '.join(DEFAULTS)}")
    if not isinstance(given, Mapping) or given.keys() - {"median", "sd"}:
        raise InputError(f"priors.{key}: the joint model takes a `median`, an `sd`, or both")
    usual = DEFAULTS[key]
    median, sd = given.get("median", usual.median), given.get("sd", usual.sd)
    if not (isinstance(median, Real) and usual.lower < median < usual.upper):
        raise InputError(f"priors.{key}: needs {usual.lower:g} < median < {usual.upper:g}")
    if not (isinstance(sd, Real) and 0 < sd < np.inf):
        raise InputError(f"priors.{key}: needs a positive sd")
    return usual._replace(median=median, sd=sd)
