"""How weak the Taylor rule's mean response to inflation may be (appendix 6.6)."""

import math
from collections.abc import Mapping

from slowtrend.studies.dsge.solve.business_cycle import business_cycle_model
from slowtrend.studies.dsge.solve.perturbation import Unsolvable, solve

_WEAKEST, _PRECISION = 0.5, 1e-5


def least_response(parameters: Mapping[str, float]) -> float:
    """Find the least γ_Π, in levels, at which the model has exactly one stable solution.

    It bisects between a half and the response in `parameters`, whose other values are held.
    The result is NaN unless there is such a solution at the upper end and none at the lower.
    """
    weak, strong = _WEAKEST, math.exp(parameters["log_gamma_Pi"])
    if _is_determinate(parameters, weak) or not _is_determinate(parameters, strong):
        return math.nan
    while strong - weak > _PRECISION:
        middle = (weak + strong) / 2
        if _is_determinate(parameters, middle):
            strong = middle
        else:
            weak = middle
    return strong


def _is_determinate(parameters: Mapping[str, float], response: float) -> bool:
    try:
        solve(business_cycle_model(), {**parameters, "log_gamma_Pi": math.log(response)})
    except Unsolvable:
        return False
    return True
