"""What was known at a quarterly origin: the survey of that quarter, and the prices of earlier ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from slowtrend.data.inputs import Inputs
from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.surveys.record import Survey, SurveyColumn
from slowtrend.errors import InputError

# Each horizon is the mean of inflation from one number of quarters after the origin to another.
HORIZONS = {"year1": (1, 4), "year2": (5, 8), "years1to5": (1, 20)}
LONGEST = max(last for _, last in HORIZONS.values())
FEWEST_BEFORE = 16  # quarters of the survey before an origin
_USUAL_BEFORE, _FEWEST_ORIGINS = 40, 8
_LONG_RUN = 12  # quarters to the middle of a target


def horizon_weights(late: int = 0) -> np.ndarray:
    """Each horizon's weights on the quarters after a date that is `late` quarters before the origin.

    The result is (horizons, late + `LONGEST`).
    """
    weights = np.zeros((len(HORIZONS), late + LONGEST))
    for row, (first, last) in zip(weights, HORIZONS.values(), strict=True):
        row[late + first - 1 : late + last] = 1 / (last - first + 1)
    return weights


@dataclass(frozen=True, eq=False)
class RealTimeData:
    """A sample as it stands today, and any earlier vintages of its prices.

    Attributes:
        inputs: not seasonally adjusted.
        first: the first quarter that any fit explains. `last` is the last origin.
        vintages: by `quarter_index`, the rates that were published in that quarter.
    """

    inputs: Inputs
    seasonal: str = "auto"
    first: str | None = None
    last: str | None = None
    vintages: Mapping[int, pd.Series] = field(default_factory=dict)

    @property
    def survey(self) -> Survey:
        return self.inputs.survey or Survey.from_sample(self.inputs.sample)

    @property
    def long_run(self) -> SurveyColumn | None:
        """The survey's farthest forecast, if it is far off and is not the only one."""
        columns = sorted(self.survey.columns, key=lambda column: column.centres.mean())
        return columns[-1] if len(columns) > 1 and columns[-1].centres.mean() >= _LONG_RUN else None

    def withheld(self) -> "RealTimeData":
        """The same data without the `long_run` forecast."""
        survey, heading = self.survey, self.long_run.heading if self.long_run else None
        kept = tuple(column for column in survey.columns if column.heading != heading)
        return replace(self, inputs=self.inputs._replace(survey=replace(survey, columns=kept)))

    def origins(self, first: str | None = None, earliest: str | None = None) -> list[int]:
        """The survey's quarters from `first` on.

        By default they start ten years into the survey or halfway through it, whichever is sooner,
        but not before `earliest`.
        """
        name, rates = self.inputs.sample.name, self.inputs.prices.rates
        first_priced, last_priced = (quarter_index(str(end)) for end in rates.index[[0, -1]])
        surveys = self._surveys_between(first_priced, last_priced + 1)
        if surveys.size < FEWEST_BEFORE + _FEWEST_ORIGINS:
            raise InputError(
                f"{name}: a backtest needs {FEWEST_BEFORE + _FEWEST_ORIGINS} quarters of surveys "
                f"within the span of the prices, and there are {surveys.size}"
            )
        if first:
            start = quarter_index(first)
        else:
            start = surveys[np.clip(surveys.size // 2, FEWEST_BEFORE, _USUAL_BEFORE)]
            if earliest:
                start = max(start, quarter_index(earliest))
            start = min(start, surveys[-_FEWEST_ORIGINS])
        soonest, latest = surveys[FEWEST_BEFORE], last_priced - HORIZONS["year1"][1]
        if not soonest <= start <= latest:
            raise InputError(
                f"{name}: the first origin is {quarter_label(start)}, and must be from "
                f"{quarter_label(soonest)}, after {FEWEST_BEFORE} surveys, to "
                f"{quarter_label(latest)}, a year before the prices end"
            )
        return surveys[surveys >= start].tolist()

    def known(self, origin: int) -> Inputs:
        """The inputs up to the origin's quarter, which has no price, adjusted by their own seasons."""
        sample, prices, survey = self.inputs
        prices = replace(prices, rates=self.vintages.get(origin, prices.rates))
        prices = prices.until(quarter_label(origin - 1))
        sample = sample.between(quarter_index(sample.quarters[0]), origin)
        quarters = pd.period_range(
            end=sample.quarters[-1], periods=sample.presample.size + len(sample.quarters), freq="Q"
        )
        rates = prices.rates.reindex(quarters).to_numpy(copy=True)
        presample, inflation = np.split(rates, [sample.presample.size])
        sample = replace(sample, presample=presample, inflation=inflation)
        if survey:
            survey = survey.window(last=quarter_label(origin))
        return Inputs(sample, prices, survey).adjusted(self.seasonal)

    def outcomes(self, origin: int) -> np.ndarray:
        """What followed the origin at each horizon, in today's vintage, or NaN until all of it is out.

        Whole years need no seasonal adjustment.
        """
        return later_means(self.inputs.prices.rates, np.array([origin]))[0]

    def _surveys_between(self, first: int, last: int) -> np.ndarray:
        """The quarters that have an answer, within these and within the window asked for."""
        survey = self.survey
        if not survey.columns:
            raise InputError(f"{self.inputs.sample.name}: a backtest needs a survey")
        answered = np.isfinite(survey.values).any(axis=1)
        quarters = quarter_index(survey.quarters[0]) + np.flatnonzero(answered)
        if self.first:
            first = max(first, quarter_index(self.first))
        if self.last:
            last = min(last, quarter_index(self.last))
        return quarters[(quarters >= first) & (quarters <= last)]


def later_means(rates: pd.Series, origins: np.ndarray) -> np.ndarray:
    """The (origins, horizons) means of the quarterly `rates` that followed each `quarter_index`."""
    rows = origins[:, None] + np.arange(1, LONGEST + 1) - quarter_index(str(rates.index[0]))
    is_known = (rows >= 0) & (rows < len(rates))
    ahead = np.where(is_known, rates.to_numpy()[rows.clip(0, len(rates) - 1)], np.nan)
    means = [ahead[:, first - 1 : last].mean(axis=1) for first, last in HORIZONS.values()]
    return np.column_stack(means)
