"""What lies past the narrowed bounds, so that the paper can say what they leave out.

A second-order solution is taken around h = 0 and the steady state. The likelihood can gain by
leaving both behind. A vast σ_ξ lowers the mean real rate through the correction for risk, while a
volatility far below its mean hides the shocks. A vast σ_φ takes output to many times its steady state.
"""

import math
from collections.abc import Iterator

import numpy as np

from slowtrend.studies.dsge.records import Excursion
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.modes import climb

FARTHEST = {"xi": -3.0, "phi": -0.6}  # the log σ to which each shock is taken
_STRIDE, _SHORTEST_STRIDE = 0.3, 0.01


def excursion(
    wide: Density, mode: np.ndarray, shock: str, bound: float, generator: np.random.Generator
) -> Excursion | None:
    """Raise a shock's log σ by degrees from the position `mode`, climbing in all else at each step.

    None if the path ends before the narrowed `bound`.
    """
    column = wide.columns.index(f"log_sigma_{shock}")

    def height(position: np.ndarray) -> float:
        return wide(position) - wide.posterior.log_prior(wide.split(position).parameters)

    past = [
        x for x in _path(wide, mode, column, FARTHEST[shock]) if wide.constrain(x)[column] > bound
    ]
    if not past:
        return None
    highest = max(past, key=height)
    fit = wide.fit(highest)
    volatility = fit.volatilities[wide.posterior.model.volatilities.index(f"h_{shock}")]
    return Excursion(
        value=wide.constrain(highest)[column],
        gain=height(highest) - height(mode),
        mean_log_volatility=float(np.mean([volatility.draw(generator) for _ in range(20)])),
        largest_state=np.abs(fit.path.arguments[:, wide.states.index("y")]).max(),
    )


def _path(wide: Density, position: np.ndarray, column: int, end: float) -> Iterator[np.ndarray]:
    """Yield the highest position at each step as the parameter in `column` is raised to `end`."""
    stride = _STRIDE
    while stride > _SHORTEST_STRIDE:
        values = wide.constrain(position)
        if not values[column] < end:
            return
        values[column] += stride
        trial = wide.unconstrain(values)
        if math.isfinite(wide(trial)):
            position = climb(wide, trial, held=[column]).position
            stride = min(2 * stride, _STRIDE)
            yield position
        else:
            stride /= 2
