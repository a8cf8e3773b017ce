"""The joint model's forecasts of inflation, and those that it ascribes to the forecasters."""

import numpy as np

from slowtrend.models.interface import Mixture
from slowtrend.models.joint.description import FORECAST, describe
from slowtrend.models.joint.history import Scales
from slowtrend.models.joint.layout import Parameters
from slowtrend.models.state_space import forecast as shared
from slowtrend.models.state_space.description import Description
from slowtrend.models.state_space.draws import Origin


def forecast(origin: Origin, weights: np.ndarray, generator: np.random.Generator) -> Mixture:
    """Forecast k weighted sums of inflation, with (k, H) `weights` from the origin's own quarter on."""
    return shared.forecast(_description(origin), origin, weights, generator)


def expectations(origin: Origin, quarters: int) -> Mixture:
    """What forecasters expect 0 to `quarters` − 1 ahead, free of the survey's errors."""
    return shared.expected(_description(origin), FORECAST, origin, np.eye(quarters))


def _description(origin: Origin) -> Description:
    """The scales set only the prior of the first states, so any will do for looking ahead."""
    columns = Parameters.of(origin.theta).error_sds.shape[1]
    return describe(Scales(0.0, 1.0, np.zeros(columns)))
