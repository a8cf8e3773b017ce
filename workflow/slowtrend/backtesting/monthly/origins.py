"""What was known at a monthly origin: the prices and the survey answers up to that month."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from slowtrend.backtesting import origins as quarterly
from slowtrend.data.monthly import Monthly, month_label, month_of, monthly_periods
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.data.surveys.targets import Target
from slowtrend.errors import InputError
from slowtrend.measure.window import (
    FEWEST_MONTHS,
    first_month,
    monthly_data,
    monthly_window,
)
from slowtrend.models.interface import Data

# Each horizon is the mean of inflation from one number of quarters after the origin's to another.
HORIZONS = {"quarter0": (0, 0), **quarterly.HORIZONS}
FEWEST_BEFORE = 48  # months before an origin
_USUAL_BEFORE, _FEWEST_ORIGINS = 120, 24
_UNTIL_SCORED = 14  # months from a quarter's first to the end of the year after that quarter


def targets_at(origin: int) -> list[Target]:
    """What each of `HORIZONS` means at an origin."""
    quarter = origin // 3
    return [Target.quarters(quarter + first, quarter + last) for first, last in HORIZONS.values()]


def outcomes_in(monthly: Monthly, origins: np.ndarray) -> np.ndarray:
    """The (origins, horizons) outcomes in these prices, NaN where they do not reach."""
    outcomes = np.empty((origins.size, len(HORIZONS)))
    start = origins.min() // 3
    for k, target in enumerate(targets_at(origins.min())):
        first, weights = target.monthly_weights()
        shifts = 3 * (origins // 3 - start)
        rates = monthly.headline_in(first, first + shifts.max() + weights.size - 1)
        outcomes[:, k] = np.correlate(rates, weights, "valid")[shifts]
    return outcomes


@dataclass(frozen=True, eq=False)
class MonthlyRealTimeData:
    """A monthly sample as it stands today, and any earlier vintages of its headline prices.

    Attributes:
        inputs: not seasonally adjusted.
        first: the first month or quarter that any fit explains. `last` is the last origin.
        vintages: by `quarter_index`, the monthly rates as they stood in the middle of that quarter.
    """

    inputs: MonthlyInputs
    seasonal: str = "auto"
    first: str | None = None
    last: str | None = None
    vintages: Mapping[int, pd.Series] = field(default_factory=dict)
    _cache: dict[tuple[int | None, int], MonthlyInputs] = field(default_factory=dict, init=False)

    @cached_property
    def adjusted(self) -> MonthlyInputs:
        """Today's vintage, adjusted by the seasons of the whole sample."""
        return self.inputs.adjusted(self.seasonal)

    def origins(self, first: str | None = None, earliest: str | None = None) -> list[int]:
        """The months that have prices, from `first` on.

        By default they start ten years into the sample or halfway through it, whichever is sooner,
        but not before `earliest`.
        """
        name = self.inputs.name
        window = monthly_window(name, self._as_published, self.first, self.last)
        months = window.first + np.flatnonzero(np.isfinite(window.headline))
        if months.size < FEWEST_BEFORE + _FEWEST_ORIGINS:
            raise InputError(
                f"{name}: a backtest needs {FEWEST_BEFORE + _FEWEST_ORIGINS} months of prices, "
                f"and there are {months.size}"
            )
        if first:
            start = first_month(first)
        else:
            start = months[np.clip(months.size // 2, FEWEST_BEFORE, _USUAL_BEFORE)]
            if earliest:
                start = max(start, first_month(earliest))
            start = min(start, months[-_FEWEST_ORIGINS])
        soonest = months[FEWEST_BEFORE]
        latest = min(self._as_published.last_published - _UNTIL_SCORED, months[-1])
        if not soonest <= start <= latest:
            raise InputError(
                f"{name}: the first origin is {month_label(start)}, and must be from "
                f"{month_label(soonest)}, after {FEWEST_BEFORE} months, to {month_label(latest)}, "
                "so that a forecast of the next year can be scored"
            )
        return months[months >= start].tolist()

    def known(self, origin: int) -> Monthly:
        """The prices and answers up to the origin's month, as they stood then."""
        whole = self._inputs_at(origin).by_month()
        return monthly_window(self.inputs.name, whole, self.first, month_label(origin))

    def data_at(self, origin: int) -> Data:
        """`known`, as a model takes it."""
        return monthly_data(self._inputs_at(origin), self.first, month_label(origin))

    def outcomes(self, origin: int) -> np.ndarray:
        """What followed the origin at each horizon, in today's vintage, or NaN until all of it is out.

        A single quarter is seasonally adjusted, and whole years need not be.
        """
        origins = np.array([origin])
        outcomes = outcomes_in(self._as_published, origins)[0]
        outcomes[0] = outcomes_in(self._seasonally_adjusted, origins)[0, 0]
        return outcomes

    def next_twelve_months(self, origin: int) -> float:
        """Inflation over the twelve months after the origin, in today's vintage."""
        return self._as_published.outcome(Target.month(origin + 12))

    @cached_property
    def _as_published(self) -> Monthly:
        return self.inputs.by_month()

    @cached_property
    def _seasonally_adjusted(self) -> Monthly:
        return self.adjusted.by_month()

    @cached_property
    def _first_published(self) -> pd.Series:
        """Each month's rate in the oldest vintage that has it."""
        rates = self.inputs.prices.rates
        for quarter in sorted(self.vintages, reverse=True):
            rates = self.vintages[quarter].combine_first(rates)
        return rates

    def _inputs_at(self, origin: int) -> MonthlyInputs:
        """The vintage of the origin's quarter, with seasons from the years before the origin's.

        They run on past the origin, so they must be cut. A vintage ends in or before its quarter's
        first month, and the months after that come from the first vintage that has them.
        """
        quarter, december = origin // 3, 12 * (origin // 12) - 1
        vintage = quarter if quarter in self.vintages else None
        if (vintage, december) not in self._cache:
            prices, core = self.inputs.prices, self.inputs.core
            if vintage is not None:
                rates = self.vintages[vintage].combine_first(self._first_published)
                months = monthly_periods(month_of(rates.index[0]), month_of(rates.index[-1]))
                prices = replace(prices, rates=rates.reindex(months))
            if core and core.until(month_label(december)).rates.count() < FEWEST_MONTHS:
                core = None  # too little of it is known to find its seasons
            inputs = self.inputs._replace(prices=prices, core=core)
            self._cache[vintage, december] = inputs.adjusted(self.seasonal, until=december)
        return self._cache[vintage, december]
