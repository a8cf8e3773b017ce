"""The seven models, by the names that Table 4 gives them."""

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.ucsv.model import Model
from slowtrend.models.ucsv.univariate import CYCLES, Univariate
from slowtrend.studies.ucsv.estimator.multivariate import (
    CommonFactor,
    DynamicFactor,
    Equicorrelated,
)

UNIVARIATE = tuple(CYCLES)
MULTIVARIATE = ("MUCSV-SW", "MUCSV-EC", "MUCSV-DF")
MODELS = UNIVARIATE + MULTIVARIATE
FACTORS = 3


def members(group: str) -> tuple[str, ...]:
    """The models that one job handles: all the quick ones together, or a single slow one."""
    return UNIVARIATE if group == "univariate" else (group,)


def build(name: str, y: np.ndarray) -> Model:
    """Bind a model to (T,) or (T, N) data. A univariate one takes the first column."""
    y = np.reshape(y, (len(y), -1))
    if name in UNIVARIATE:
        return Univariate(name, y[:, 0])
    if name == "MUCSV-SW":
        return CommonFactor(y)
    if name == "MUCSV-EC":
        return Equicorrelated(y)
    if name == "MUCSV-DF":
        return DynamicFactor(y, min(FACTORS, y.shape[1] - 1))
    raise InputError(f"unknown model {name!r}; choose from {', '.join(MODELS)}")
