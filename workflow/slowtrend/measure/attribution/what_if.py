"""What underlying inflation would be after the next release, for several values of it."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from slowtrend.measure.findings import Findings
from slowtrend.models.interface import Mixture
from slowtrend.posterior.mixtures import mixture_quantiles

_STEPS_EACH_WAY = 3
_ROUND_STEPS = np.array([0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0])  # percent on the month
_RECENT_MONTHS = 24


def what_if_table(result: Findings, next_month: Callable[[float, float], Mixture]) -> pd.DataFrame:
    """Return `period, monthly_change, annualised, median, lower, upper, change`.

    In each row, headline and any core prices both rise by `monthly_change` percent on the month,
    seasonally adjusted. The other columns are in ordinary percent a year, and `change` is from
    today's estimate. The rows are round numbers around the change that today's estimate implies.
    """
    prices = [series.values for series in result.observed if series.role != "survey"]
    has_core = len(prices) > 1
    period = prices[0].last_valid_index() + 1
    now, coverage = result.current["trend"], result.settings["coverage"]

    # A step is about the distance of a typical month from the middle one.
    recent = prices[-1].dropna()[-_RECENT_MONTHS:] / 12
    wanted = (recent - recent.median()).abs().median()
    step = _ROUND_STEPS[np.abs(_ROUND_STEPS - wanted).argmin()]
    implied = 100 * ((1 + now / 100) ** (1 / 12) - 1)
    multiples = round(implied / step) + np.arange(-_STEPS_EACH_WAY, _STEPS_EACH_WAY + 1)

    rows = []
    for monthly_change in (step * multiples).round(6):
        annualised = 100 * ((1 + monthly_change / 100) ** 12 - 1)
        rate = result.in_model_units(annualised)
        mixture = next_month(rate, rate if has_core else np.nan)
        quantiles = mixture_quantiles(*mixture, (0.5, 0.5 - coverage / 2, 0.5 + coverage / 2))
        median, lower, upper = result.in_percent(quantiles[:, 0])
        rows.append((str(period), monthly_change, annualised, median, lower, upper, median - now))
    columns = ["period", "monthly_change", "annualised", "median", "lower", "upper", "change"]
    return pd.DataFrame(rows, columns=columns)
