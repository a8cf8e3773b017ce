"""A fitted model's estimates on other values of its series, with no new fit."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from slowtrend.measure.observed import Observed, with_observed
from slowtrend.measure.units import in_percent
from slowtrend.models.interface import Data, Mixture
from slowtrend.posterior.mixtures import mixture_quantiles


class Refilter(NamedTuple):
    """A model's `Posterior.refilter`, with the data that it was fitted to.

    Every call uses the same draws and random numbers, so results differ only as their data do.
    """

    hook: Callable[[Data], Mapping[str, Mixture]]
    data: Data

    def medians(
        self, observed: Sequence[Observed], period: pd.Period | None = None
    ) -> dict[str, float]:
        """Return each measure's median in `period`, by default the last, in ordinary percent."""
        periods_before_end = 0 if period is None else (observed[0].values.index[-1] - period).n
        column = [-1 - periods_before_end]
        medians = {}
        for measure, path in self.hook(with_observed(self.data, observed)).items():
            median = mixture_quantiles(path.means[:, column], path.variances[:, column], [0.5])
            medians[measure] = in_percent(float(median.item()), self.data.logged)
        return medians

    def mean_path(self, observed: Sequence[Observed], measure: str) -> pd.Series:
        """Return a measure's mean in each period, in the model's units."""
        means = self.hook(with_observed(self.data, observed))[measure].means.mean(axis=0)
        return pd.Series(means, observed[0].values.index[-len(means) :])
